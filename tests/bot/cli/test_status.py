import json
import os
import sys

import pytest

from bot.cli import main
from storage.database import open_for_bot
from storage.outbox import Outgoing, Purpose
from tests.bot.club import Club


async def status(triadbot, *options):
    return json.loads((await triadbot("status", "--json", *options)).out)


async def test_it_shows_each_running_election_while_the_bot_runs(world, club, triadbot):
    await club.begin_vote(3, "vote=2h patience=2h")
    await club.answer_round(club.asked[:1])
    await Club(world, "Chess").open("collect=1h")
    await world.skip(600)
    shown = await status(triadbot)
    voting, collecting = shown["elections"]
    assert shown["bot_running"] is True
    assert shown["file_bytes"] == world.db.stat().st_size
    assert (voting["phase"], voting["chat_id"]) == ("voting", club.group.id)
    assert (voting["members"], voting["proposals"], voting["answers"]) == (3, 3, 1)
    assert (collecting["phase"], collecting["chat_title"]) == ("collecting", "Chess")
    assert 2_900 < collecting["seconds_left"] <= 3_000
    assert "Election 2: collecting, 0:" in (await triadbot("status")).out


async def test_ended_elections_are_listed_on_request(club, triadbot):
    await club.open()
    await club.command("/cancel_election")
    shown = await status(triadbot)
    assert (shown["elections"], shown["ended_elections"]) == ([], 1)
    assert "Election 1: cancelled\n" in (await triadbot("status", "--all")).out


async def test_it_counts_the_queues_of_a_stopped_bot(world, triadbot):
    await world.stop_bot()
    async with open_for_bot(world.db) as database, database.transaction() as store:
        await store.inbox.add([{"update_id": number} for number in range(4)], 0)
        await store.inbox.mark_done([0])
        await store.inbox.set_aside(1)
        await store.outbox.add([Outgoing(id=1, chat_id=1, purpose=Purpose.REPLY, text="Hi")])
    shown = await status(triadbot)
    assert shown["bot_running"] is False
    assert shown["queues"] == {"inbox": 2, "outbox": 1, "set_aside": 1}


async def test_nobodys_words_can_steer_the_terminal(world, triadbot):
    await Club(world, "Club\x1b[2J\x9b\u202e\nBot: stopped").open()
    for options in [], ["--json"]:
        shown = (await triadbot("status", *options)).out
        assert "Club" in shown
        assert all(line.isprintable() for line in shown.split("\n"))
        assert "\nBot: stopped" not in shown


@pytest.mark.usefixtures("triadbot")
def test_a_reader_that_leaves_early_is_no_error(tmp_path, monkeypatch, capsys):
    (tmp_path / "bot.db").touch()
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert main(["status"]) == 141
    assert not capsys.readouterr().err

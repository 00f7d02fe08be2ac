import sqlite3
from contextlib import closing

import pytest

from tests.bot.club import Club
from tests.release.scenes import restore_database


def everything(world):
    tables = world.rows("SELECT name FROM sqlite_master WHERE type = 'table'")
    owned = [t for (t,) in tables if "election_id" in columns(world, t)]
    rows = {(t, *row) for t in owned for row in world.rows(f"SELECT election_id, * FROM {t}")}
    return rows | {("elections", *row) for row in world.rows("SELECT id, * FROM elections")}


def columns(world, table):
    return [name for (name,) in world.rows("SELECT name FROM pragma_table_info(?)", table)]


def stored_bytes(world):
    return b"".join(file.read_bytes() for file in world.db.parent.glob("bot.db*"))


@pytest.mark.parametrize("stopped", [False, True])
async def test_an_ended_election_leaves_no_row_and_no_bytes(world, club, triadbot, stopped):
    other = Club(world, "Chess")
    await other.begin_vote(3)
    await club.open()
    await club.join(proposal="Plan 9 is a secret plan")
    await club.fill(4)
    await club.command("/start_voting")
    await club.outwait(club.members)
    if stopped:
        await world.stop_bot()
    before = everything(world)
    assert {"members", "proposals", "answers"} <= {row[0] for row in before if row[1] == 2}
    assert b"secret plan" in stored_bytes(world)

    assert (await triadbot("delete", 2)).out == "Deleted election 2.\n"
    assert everything(world) == {row for row in before if row[1] != 2}
    assert not world.rows("PRAGMA foreign_key_check")
    assert b"secret plan" not in stored_bytes(world)
    assert b"Book club" not in stored_bytes(world)


async def test_the_bot_goes_on_and_an_old_card_finds_no_new_election(world, club, triadbot):
    await club.open()
    card, button = club.card, club.card.buttons[0].callback_data
    await club.command("/cancel_election")
    await triadbot("delete", 1)
    await club.begin_vote(3)
    await world.press(club.person(), card, button)
    await club.outwait(club.members)
    assert world.rows("SELECT id, phase FROM elections") == [(2, "finished")]
    assert world.rows("SELECT count(*) FROM members") == [(3,)]


async def test_a_running_or_unknown_election_is_refused(world, club, triadbot):
    await club.open()
    assert "election 1 is still running" in (await triadbot("delete", 1)).err
    for number in 2, 10**30:
        assert f"there is no election {number}" in (await triadbot("delete", number)).err
    assert world.rows("SELECT phase FROM elections") == [("collecting",)]


async def test_a_released_file_is_shown_and_deleted_from_in_its_own_format(triadbot, tmp_path):
    path = restore_database("finished", tmp_path / "bot.db")
    assert "Election 1: finished" in (await triadbot("status", "--all")).out
    assert (await triadbot("delete", 1)).status == 0
    assert "Election 1" not in (await triadbot("status", "--all")).out
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA user_version").fetchall() == [(1,)]

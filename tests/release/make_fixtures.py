"""Make the fixtures. This runs on the release's own code, never on today's:

    git archive --prefix=release/ 815cfa5 | tar -x -C /tmp
    PYTHONPATH=/tmp/release python tests/release/make_fixtures.py

Each scene leaves `NAME.sql`, the database, and `NAME.json`, what its chats showed. If the release
can then finish the vote, `NAME.record.json` is what it exports once everyone has answered.
"""

import asyncio
import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from unittest.mock import patch

from playground.api.errors import ApiError
from playground.api.faults import SENDS, Fault
from playground.api.server import api_routes, serve
from playground.tastes import Taste
from tests.bot.club import Club, on_line
from tests.bot.world import World, from_bot

FIXTURES = Path(__file__).with_name("fixtures")


async def collecting(world, club):
    """Member 0 is in two elections and has a draft; a third group waits for a question."""
    await club.open("names=shown")
    await club.fill(4)
    await world.tap(club.members[1], from_bot(club.members[1].chat)[-1], "proposals")
    await world.tap(club.organiser, club.card, "Organise")

    torn, films = club.members[0], Club(world, "Film club")
    films.group.statuses[torn.user.id] = "member"
    await films.open()
    await world.press(torn, films.card, films.card.buttons[0].callback_data)
    await world.say(torn, "Dune")
    await world.say(torn, "Plan 9")
    await Club(world, "Walking club").command("/start_election vote=2h")


async def voting(world, club):
    """One of those who have a question on screen is away."""
    await club.begin_vote(9, "patience=10m record=open")
    sleeper = club.asked[0]
    awake = [member for member in club.members if member is not sleeper]
    await world.skip(400)
    await club.answer_round(awake)
    await world.skip(250)
    assert (sleeper.user.id,) in world.rows("SELECT user_id FROM members WHERE away")


async def capped(world, club):
    """Everyone is at the cap, and has been offered to keep going."""
    await club.begin_vote(10, "effort=quick balls=20")
    while club.asked:
        await club.answer_round(club.asked)
    assert world.rows("SELECT DISTINCT offered_more FROM members") == [(1,)]


async def finished(world, club):
    """Ended early, so that seats were filled by members, by stand-ins and by lot."""
    await club.open("record=open names=shown patience=10m")
    await club.fill([*map(on_line, range(7)), Taste("Plan 3 é 🍕 'x'", on_line(3).dislike)])
    await club.command("/start_voting")
    await club.answer_round()
    await world.skip(700)
    await club.answer_round(club.members[2:])
    await club.command("/finish")
    await world.until(lambda: any(m.file and m.file.kind == "photo" for m in from_bot(club.group)))


async def cancelled(world, club):
    await club.begin_vote(5)
    await club.answer_round()
    await club.command("/cancel_election")


async def unsent_questions(world, club):
    await club.open()
    await club.fill(5)
    world.telegram.break_with(Fault(ApiError(502, "Bad Gateway"), SENDS))
    await club.command("/start_voting")


async def unsent_result(world, club):
    await club.begin_vote(5, "record=open")
    await club.answer_round()
    world.telegram.break_with(Fault(ApiError(502, "Bad Gateway"), SENDS))
    await club.command("/finish")


async def make(scene, folder):
    world = World(folder / "bot.db")
    name = FIXTURES / scene.__name__
    async with serve(api_routes(world.telegram)) as world.url:
        await world.start_bot()
        club = Club(world)
        await scene(world, club)
        await world.settle()
        await world.stop_bot()
        name.with_suffix(".sql").write_text(dump(world.db), "utf-8")
        name.with_suffix(".json").write_text(describe(world.telegram), "utf-8")

        world.telegram.faults.clear()
        await world.start_bot()
        await world.settle()
        await club.answer_all()
        await world.stop_bot()
        world.telegram.updates.set_webhook("")
    if club.result:
        name.with_suffix(".record.json").write_bytes(export(world.db))


def dump(db):
    with closing(sqlite3.connect(db)) as connection:
        pragmas = [
            f"PRAGMA {name} = {connection.execute(f'PRAGMA {name}').fetchone()[0]};"
            for name in ("application_id", "user_version", "journal_mode")
        ]
        return "\n".join([*pragmas, *connection.iterdump(), ""])


def describe(telegram):
    """One JSON list, with a line for each person, group and message of the bot's."""
    lines = [{"unix": telegram.now(), "next_update": next(telegram.updates.ids)}]
    for chat in telegram.chats.values():
        about = {"chat": chat.id, "next_message": max(chat.messages, default=0) + 1}
        if user := telegram.users.get(chat.id):
            lines.append(about | {"person": user.name, "started": chat.started})
        else:
            lines.append(about | {"group": chat.title, "statuses": list(chat.statuses.items())})
        lines += [
            {
                "message": message.id,
                "text": message.text,
                "entities": [(e.type, e.start, e.end) for e in message.entities],
                "keyboard": message.keyboard,
            }
            for message in from_bot(chat)
        ]
    return "[\n" + ",\n".join(json.dumps(line, ensure_ascii=False) for line in lines) + "\n]\n"


def export(db):
    environment = os.environ | {"TRIADBOT_DB": str(db)}
    command = [sys.executable, "-m", "bot", "export"]
    return subprocess.check_output(command, cwd=db.parent, env=environment)


if __name__ == "__main__":
    for scene in collecting, voting, capped, finished, cancelled, unsent_questions, unsent_result:
        random = Random(0)
        with (
            TemporaryDirectory() as folder,
            patch("secrets.token_bytes", lambda size, random=random: random.randbytes(size)),
            patch("bot.elections.voting.SystemRandom", return_value=random),
        ):
            asyncio.run(make(scene, Path(folder)))

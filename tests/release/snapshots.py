"""Play scenes on a release's bot, and save what they leave as fixtures. For the `make_` scripts.

Each scene leaves `NAME.sql`, the database, and `NAME.json`, what its chats showed. If the release
can then finish the vote, `NAME.record.json` is what it exports once everyone has answered. A scene
whose members do not answer in their private chats returns a function that makes them answer.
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

from playground.api.server import api_routes, serve
from tests.bot.club import Club
from tests.bot.world import World, from_bot

FIXTURES = Path(__file__).with_name("fixtures")
_PHOTO_BYTES = 16  # All of a test's photo, and little of a chart.


def make_all(scenes, destination):
    destination.mkdir(exist_ok=True)
    for scene in scenes:
        random = Random(0)
        with (
            TemporaryDirectory() as folder,
            patch("secrets.token_bytes", lambda size, random=random: random.randbytes(size)),
            patch("bot.elections.voting.SystemRandom", return_value=random),
        ):
            asyncio.run(make(scene, Path(folder), destination / scene.__name__))


async def make(scene, folder, name):
    world = World(folder / "bot.db")
    async with serve(api_routes(world.telegram)) as world.url:
        await world.start_bot()
        club = Club(world)
        go_on = await scene(world, club)
        await world.settle()
        await world.stop_bot()
        name.with_suffix(".sql").write_text(dump(world.db), "utf-8")
        name.with_suffix(".json").write_text(describe(world.telegram), "utf-8")

        world.telegram.faults.clear()
        await world.start_bot()
        await world.settle()
        if go_on:
            await go_on()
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
    """One JSON list, with a line for each person, group, photo and message of the bot's."""
    lines = [{"unix": telegram.now(), "next_update": next(telegram.updates.ids)}]
    files = getattr(telegram, "files", {})  # Version 0.1 had none.
    lines += [
        {"photo": file_id, "starts": file.content[:_PHOTO_BYTES].hex()}
        for file_id, file in files.items()
        if file.kind == "photo"
    ]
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
            | ({"file_id": message.file_id} if files and message.photo_id else {})
            | addressed
            for message, addressed in shown_in(telegram, chat)
        ]
    return "[\n" + ",\n".join(json.dumps(line, ensure_ascii=False) for line in lines) + "\n]\n"


def shown_in(telegram, chat):
    """Yield each message of the bot's, and for an ephemeral one, its id and who sees it."""
    yield from ((message, {}) for message in from_bot(chat))
    for user in telegram.users.values() if hasattr(telegram, "ephemerals") else ():
        for message in telegram.ephemerals.shown_to(user, chat):
            yield message, {"receiver": user.id, "ephemeral_id": message.ephemeral_id}


def export(db):
    environment = os.environ | {"TRIADBOT_DB": str(db)}
    command = [sys.executable, "-m", "bot", "export"]
    return subprocess.check_output(command, cwd=db.parent, env=environment)

"""Put back a database that a release left, and the chats as they then stood.

A scene of version 0.1 has a bare name, and a later one has its commit first: `e127a1f/last_call`.
"""

import json
import re
import sqlite3
from contextlib import closing
from itertools import count
from pathlib import Path

import pytest

from playground.api.chats import Button, File, Message
from playground.api.markup import Entity
from playground.crowd import Member
from playground.tastes import Taste
from tests.bot.club import Club
from tests.bot.world import World

FIXTURES = Path(__file__).with_name("fixtures")
SCENES = sorted(path.stem for path in FIXTURES.glob("*.sql"))
LATER_SCENES = sorted(f"{path.parent.name}/{path.stem}" for path in FIXTURES.glob("*/*.sql"))


def scene(*names):
    return pytest.mark.parametrize("scene", names)


def restore_database(scene, path):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript((FIXTURES / f"{scene}.sql").read_text("utf-8"))
    return path


def released_record(scene):
    return (FIXTURES / f"{scene}.record.json").read_bytes()


def released_taste(place):
    """What the member in this place answered under the release: nearer plans are better."""
    return Taste(f"Plan {place}", lambda text: abs(int(re.search(r"\d+", text)[0]) - place - 0.1))


class ReleasedWorld(World):
    def __init__(self, scene, db):
        head, *lines = json.loads((FIXTURES / f"{scene}.json").read_bytes())
        # On the day of the fixture, so that nothing in it has grown old.
        super().__init__(restore_database(scene, db), head["unix"])
        self.telegram.updates.ids = count(head["next_update"])
        self.people, self.groups, ephemeral = [], [], []
        for line in lines:
            if "photo" in line:
                content = bytes.fromhex(line["starts"])
                self.telegram.files[line["photo"]] = File("photo", "photo.jpg", content)
            elif "chat" in line:
                chat = self._add_person(line) if "person" in line else self._add_group(line)
                assert chat.id == line["chat"]
                chat.message_ids = count(line["next_message"])
            elif "receiver" in line:
                ephemeral.append((chat, line))
            else:
                chat.messages[line["message"]] = self._message(chat, line)
        for chat, line in sorted(ephemeral, key=lambda found: found[1]["ephemeral_id"]):
            message = self._message(chat, line)
            self.telegram.ephemerals.add(message, self.telegram.users[line["receiver"]])
            assert message.ephemeral_id == line["ephemeral_id"]

    def _add_person(self, line):
        place = line["person"].partition("Member ")[2]
        person = Member(self.telegram, line["person"], released_taste(int(place or 0)))
        person.chat.started = line["started"]
        self.people.append(person)
        return person.chat

    def _add_group(self, line):
        group = self.telegram.add_group(line["group"])
        group.statuses = dict(line["statuses"])
        group.bot_status, group.bot_spoke_last = "member", True
        self.groups.append(group)
        return group

    def _message(self, chat, line):
        entities = [Entity(*entity) for entity in line["entities"]]
        keyboard = [[Button(*button) for button in row] for row in line["keyboard"]]
        sender, sent = self.telegram.bot, {"id": line["message"], "date": int(self.clock.unix())}
        if file_id := line.get("file_id"):
            sent |= {"file_id": file_id, "file": self.telegram.files[file_id]}
        return Message(chat, sender, line["text"], entities, keyboard, **sent)


class ReleasedClub(Club):
    def __init__(self, world, title="Book club"):
        self.world = world
        (self.group,) = (group for group in world.groups if group.title == title)
        people = [person for person in world.people if person.user.id in self.group.statuses]
        named = {person.user.name: person for person in people}
        self.owner, self.organiser = named["Owner"], named["Organiser"]
        self.members = [person for person in people if person.user.name.startswith("Member")]

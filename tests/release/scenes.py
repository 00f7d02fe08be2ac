"""Put back a database that the release left, and the chats as they then stood."""

import json
import sqlite3
from contextlib import closing
from itertools import count
from pathlib import Path

from bot.clock import MovableClock
from playground.api.chats import Button, Message
from playground.api.markup import Entity
from playground.api.telegram import Telegram
from playground.crowd import Member
from tests.bot.club import Club, on_line
from tests.bot.world import World

FIXTURES = Path(__file__).with_name("fixtures")
SCENES = sorted(path.stem for path in FIXTURES.glob("*.sql"))


def restore_database(scene, path):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript((FIXTURES / f"{scene}.sql").read_text("utf-8"))
    return path


def released_record(scene):
    return (FIXTURES / f"{scene}.record.json").read_bytes()


class ClockFrom(MovableClock):
    """Starts on the day of the fixture, so that nothing in it has grown old."""

    def __init__(self, unix):
        super().__init__()
        self._offset = unix - super().unix()

    def unix(self):
        return super().unix() + self._offset


class ReleasedWorld(World):
    def __init__(self, scene, db):
        super().__init__(restore_database(scene, db))
        head, *lines = json.loads((FIXTURES / f"{scene}.json").read_bytes())
        self.clock = ClockFrom(head["unix"])
        self.telegram = Telegram(self.clock.unix)
        self.telegram.on_call.append(self.calls.append)
        self.telegram.updates.ids = count(head["next_update"])
        self.people, self.groups = [], []
        for line in lines:
            if "chat" in line:
                chat = self._add_person(line) if "person" in line else self._add_group(line)
                assert chat.id == line["chat"]
                chat.message_ids = count(line["next_message"])
            else:
                chat.messages[line["message"]] = self._message(chat, line)

    def _add_person(self, line):
        place = line["person"].partition("Member ")[2]
        person = Member(self.telegram, line["person"], on_line(int(place or 0)))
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
        return Message(chat, sender, line["text"], entities, keyboard, **sent)


class ReleasedClub(Club):
    def __init__(self, world, title="Book club"):
        self.world = world
        (self.group,) = (group for group in world.groups if group.title == title)
        people = [person for person in world.people if person.user.id in self.group.statuses]
        self.owner, self.organiser, *self.members = sorted(people, key=self._rank)

    @staticmethod
    def _rank(person):
        return person.user.name.startswith("Member"), person.user.id

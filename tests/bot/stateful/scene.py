"""Two groups, their people, and a trail of everything that happens to them."""

import logging
from collections import defaultdict
from typing import NamedTuple

from bot.chat.buttons import Action, parse_press
from playground.api.chats import Message
from playground.crowd import asks_favourite, is_question
from playground.person import Person

TOPIC = 77
"""Where people write, in a group that is a forum."""
CHOICES = Action.ANSWER, Action.FAVOURITE
VOTING_BUTTONS = *CHOICES, Action.NO_PREFERENCE, Action.UNDO, Action.KEEP_GOING


class Sight(NamedTuple):
    """A button as it once stood, whatever has become of its message since."""

    message: Message
    label: str
    data: str
    text: str
    quotes: list[str]
    under_favourite: bool

    @property
    def press(self):
        return parse_press(self.data)


def sights_of(message):
    shown = message.text, message.parts("blockquote"), asks_favourite(message)
    return [Sight(message, *button, *shown) for button in message.buttons]


class Scene(logging.Handler):
    def __init__(self, world, random):
        super().__init__(logging.INFO)
        self.world, self.random = world, random
        self.trail = []
        self.errors = []
        self.owner = Person(world.telegram, "Owner")
        self.stranger = Person(world.telegram, "Stranger")
        self.people = [Person(world.telegram, f"P{n}") for n in range(random.randint(3, 9))]
        for person in self.people:
            person.user.username = f"user_{person.user.name}"
        self.groups = [
            self._group("Alpha", "group", self.people[:-1]),
            self._group("Beta", "supergroup", self.people[len(self.people) // 3 :]),
        ]
        self.groups[1].username = random.choice([None, None, "beta"])
        self.groups[1].topics = random.choice([{}, {TOPIC: True}])
        if random.random() < 0.25:
            channel = self.groups[1]
            channel.type, channel.bot_status, channel.topics = "channel", "administrator", {}
            self.note("Beta is a channel, in which whatever is said is an admin's post")
        self.people.append(self.owner)
        self.seen = defaultdict(list)
        """Each chat's buttons, past and present."""
        self.untold_upgrade = None
        """The old group, if the news of its upgrade comes only when all trouble ends."""
        self.links = []
        self.written = []
        self.settings = {"pacing": random.random() < 0.2}
        world.telegram.on_message.append(self._note_message)
        world.telegram.on_ephemeral.append(self._note_message)
        world.telegram.on_call.append(self._note_call)

    def note(self, line):
        self.trail.append(line)

    def emit(self, record):
        self.note(f"      log: {self.format(record)}")
        if record.levelno >= logging.ERROR:
            self.errors.append(self.format(record))

    def name_of(self, chat_id):
        telegram = self.world.telegram
        if chat_id == telegram.bot.id:
            return "itself"
        return telegram.chats[chat_id].title if chat_id < 0 else telegram.users[chat_id].name

    def members_of(self, group):
        return [person for person in self.people if is_inside(person, group)]

    def group_of(self, chat_id):
        """Under the id that it has now."""
        return next(group for group in self.groups if group.title == self.name_of(chat_id))

    def running_in(self, group):
        """The phase and the organiser of its election, if it has one."""
        query = "SELECT phase, organiser_id FROM elections WHERE chat_id = ? AND ended_unix IS NULL"
        return next(iter(self.world.rows(query, group.id)), (None, None))

    def _group(self, title, kind, members):
        group = self.owner.create_group(title, kind)
        group.bot_status = self.random.choice(["member", "administrator"])
        group.bot_spoke_last, group.hides_members = True, self.random.random() < 0.15
        group.statuses |= {person.user.id: "member" for person in members}
        names = [person.user.name for person in members]
        self.note(f"{title}: {names}; the bot is {group.bot_status}; {group.hides_members=}")
        return group

    def _note_message(self, message):
        if message.sender is self.world.telegram.bot:
            reader, sights = message.receiver or message.chat, sights_of(message)
            self.seen[reader.id] += sights
            asks = is_question(message) or any(s.press.action in VOTING_BUTTONS for s in sights)
            if asks and reader.id < 0:
                self.errors.append(f"a whole group was shown {message.text!r}")
            where = f"{self.name_of(reader.id)} #{message.id}{' edited' * bool(message.edits)}"
            buttons = [button.callback_data for button in message.buttons]
            self.note(f"      bot to {where}: {message.text[:150]!r} {buttons or ''}")

    def _note_call(self, call):
        about = call.parameters
        where = self.name_of(about["chat_id"]) if "chat_id" in about else ""
        if call.method == "answerCallbackQuery":
            said = about.get("text") or about.get("url") or ""
            self.note(f"      bot on tap {about['callback_query_id']}: {said!r} {call.refusal}")
        elif call.refusal or call.method == "deleteMessage":
            self.note(f"      {call.method} {where} #{about.get('message_id')} {call.refusal}")


def is_inside(person, group):
    return group.statuses.get(person.user.id, "left") not in ("left", "kicked")

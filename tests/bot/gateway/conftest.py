import asyncio
from itertools import count

import pytest

from bot.clock import BotTime, MovableClock, Outage
from bot.gateway.client import make_bot
from bot.gateway.pacing import Pacer
from bot.gateway.schedule import Schedule
from bot.gateway.sender import Sender
from playground.person import Person
from storage.outbox import Outgoing
from tests.bot.schema import check_calls


class Post:
    """The real sender in front of the local server, with no elections behind it."""

    def __init__(self, bot):
        self.clock, self.outcomes, self._ids = MovableClock(), {}, count(1)
        self.time = BotTime(self.clock, 0)
        self.time.resume(Outage.RECEIVING)
        self.sender = Sender(bot, Schedule(Pacer()), self.time, self._note)

    def _note(self, message, outcome):
        self.outcomes[message.id] = outcome
        self.sender.note_recorded(message)

    def add(self, chat, purpose, **details):
        details = {"text": purpose, "election_id": 7} | details
        message = Outgoing(id=next(self._ids), chat_id=chat.id, purpose=purpose, **details)
        self.sender.update([], [message])
        return message.id

    async def send(self, chat, purpose, **details):
        message_id = self.add(chat, purpose, **details)
        await self.run_for(0)
        return self.outcomes[message_id]

    async def run_for(self, seconds):
        end = self.clock.monotonic() + seconds
        while True:
            self.sender.pump()
            while not self.sender.idle:  # noqa: ASYNC110
                await asyncio.sleep(0)
            due = self.sender.next_moment
            self.clock.advance(max(0, min(due, end) - self.clock.monotonic()))
            if due > end:
                return


@pytest.fixture
async def post(telegram, api_url):
    calls = []
    telegram.on_call.append(calls.append)
    async with make_bot(telegram.token, api_url) as bot:
        post = Post(bot)
        yield post
        await post.sender.stop(0)
    check_calls(calls)


@pytest.fixture
def guest(telegram):
    guest = Person(telegram, "Guest")
    guest.chat.started = True
    return guest


@pytest.fixture
def group(guest):
    group = guest.create_group("Club")
    group.bot_status = "member"
    return group

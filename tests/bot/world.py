"""The real bot on a real file, talking over HTTP to the local Bot API server."""

import asyncio
import sqlite3
import time
from contextlib import closing, suppress
from datetime import UTC, datetime

from bot.app import open_app
from bot.clock import MovableClock
from bot.settings import Settings
from playground.api.faults import SENDS
from playground.api.telegram import Telegram

# Longer than any message is held back in case another replaces it.
_HOLD_SECONDS = 6
_A_TUESDAY_MORNING = datetime(2027, 1, 12, 9, 20, tzinfo=UTC).timestamp()


class ClockFrom(MovableClock):
    """Starts at a given moment, so that no test depends on the day on which it runs."""

    def __init__(self, unix):
        super().__init__()
        self._offset = unix - super().unix()

    def unix(self):
        return super().unix() + self._offset


class World:
    def __init__(self, db, unix=_A_TUESDAY_MORNING):
        self.db = db
        self.clock = ClockFrom(unix)
        self.telegram = Telegram(self.clock.unix)
        self.calls = []
        self.telegram.on_call.append(self.calls.append)
        self.url = self.app = self._running = self._reader = None

    async def start_bot(self, **changes):
        settings = Settings.for_local_server(Telegram.token, self.url, self.db)
        self.app = None
        # A real restart outlasts the three seconds for which Telegram holds a repeated poll.
        self.telegram.updates._last_offset = None
        self._running = asyncio.create_task(self._run(settings.model_copy(update=changes)))
        await self.until(lambda: self.app and self.app.started.is_set() and not self.time.outages)

    async def _run(self, settings):
        async with open_app(settings, self.clock) as self.app:
            await self.app.run()

    async def stop_bot(self):
        if self._reader:
            self._reader.close()
            self._reader = None
        self._running.cancel()
        with suppress(asyncio.CancelledError):
            await self._running

    async def restart_bot(self, **changes):
        await self.stop_bot()
        await self.start_bot(**changes)
        await self.settle()

    @property
    def time(self):
        return self.app.time

    async def until(self, found):
        """Return what `found` gives once that is true, asking less often as the wait grows."""
        began = time.monotonic()
        async with asyncio.timeout(30):
            while not (result := found()):
                if self._running.done():
                    self._running.result()
                await asyncio.sleep(max(0.001, (time.monotonic() - began) / 10))
        return result

    async def settle(self, seconds=_HOLD_SECONDS):
        """Let the bot do all that it can, skipping up to `seconds` for messages that wait."""
        sender, horizon = self.app.sender, self.clock.monotonic() + seconds
        while await self.until(self._quiet) and sender.next_moment <= horizon:
            self.clock.advance(max(0, sender.next_moment - self.clock.monotonic()))
            sender.pump()

    def _quiet(self):
        return not len(self.telegram.updates) and self.app.worker.idle and self.app.sender.idle

    async def skip(self, seconds):
        """Move the clock on, stopping at each timer on the way."""
        end = self.clock.monotonic() + seconds
        while (left := end - self.clock.monotonic()) > 0:
            async with self.app.database.transaction() as store:
                due = await store.timetable.next_due()
            stopped = due is None or self.time.outages
            self.clock.advance(left if stopped else min(left, max(0, due - self.time.now())))
            self.telegram.updates.end_poll()
            await self.app.timers.wake()
            await self.settle()

    async def say(self, person, text, chat=None, **details):
        """Return what the bot then posted in that chat."""
        said = person.say(text, chat, **details)
        await self.settle()
        return [message for message in from_bot(said.chat) if message.id > said.id]

    async def reply_to(self, person, text, chat=None, **details):
        (reply,) = await self.say(person, text, chat, **details)
        return reply

    async def tap(self, person, message, label):
        """Tap the button with this label, follow any link, and return the note that it showed."""
        exact = [button.callback_data for button in message.buttons if label == button.text]
        (data,) = exact or (b.callback_data for b in message.buttons if label in b.text)
        return await self.press(person, message, data)

    async def press(self, person, message, data):
        tapped = person.tap(message, data)
        await self.settle()
        if tapped.result().url:
            person.open_link(tapped.result().url)
            await self.settle()
        return tapped.result().text

    def sends(self, chat=None):
        return [
            call
            for call in self.calls
            if call.method in SENDS and (chat is None or call.parameters.get("chat_id") == chat.id)
        ]

    def rows(self, query, *values):
        """Query the file. Connecting costs far more, so one reader lasts until the bot stops."""
        if self._running is None or self._running.done():
            return read_rows(self.db, query, *values)
        self._reader = self._reader or sqlite3.connect(self.db)
        return self._reader.execute(query, values).fetchall()

    def count(self, table):
        return self.rows(f"SELECT count(*) FROM {table}")[0][0]


def read_rows(db, query, *values):
    with closing(sqlite3.connect(db)) as connection:
        return connection.execute(query, values).fetchall()


def from_bot(chat):
    return [message for message in chat.messages.values() if message.sender.name == "Triadbot"]


def last(chat):
    return from_bot(chat)[-1]


def saying(chat, words):
    return [message for message in from_bot(chat) if words in message.text]

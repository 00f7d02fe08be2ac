"""Applies events in order. Each one's state, messages and done mark are committed together.

Events that are waiting share one transaction, and so one sync to disk. Each runs in a savepoint,
so that one which fails is undone alone.
"""

import asyncio
import logging
from collections import deque
from collections.abc import Awaitable, Callable, Coroutine, Hashable
from itertools import count
from math import inf
from typing import NoReturn

from bot.clock import BotTime, Outage, backoff
from bot.gateway.roles import Role
from bot.runtime.work import Context, Event, Handler, NotYetError, RoleNeededError, Work
from storage.database import Database
from storage.sql import StorageError
from storage.store import Store

# Nobody is answered until the commit, so a batch stays short.
_BATCH_SECONDS = 0.02
_LONG_QUEUE = 500
_TIME_PRECISION_SECONDS = 0.5
_REFETCH_SECONDS = 1

log = logging.getLogger(__name__)


class Worker:
    """The queue of events, and the one task that handles them."""

    def __init__(
        self,
        database: Database,
        context: Context,
        time: BotTime,
        look_up_role: Callable[[int, int], Awaitable[Role]],
    ) -> None:
        self._database = database
        self._context = context
        self._time = time
        self._look_up_role = look_up_role
        self._message_ids = count(1)
        self._queue: deque[Event] = deque()
        self._batch: list[Event] = []
        self._parked: list[Event] = []
        self._parked_chats: set[int] = set()
        self._lookups: set[asyncio.Task[None]] = set()
        self._waiting_for: dict[Hashable, list[Event]] = {}
        self._to_fetch: list[NotYetError] = []
        self._follow_ups: set[str] = set()
        self._has_events = asyncio.Event()
        self._drained = asyncio.Event()
        self._last_progress = time.clock.monotonic()
        self._saved_time = -inf
        self.has_room = asyncio.Event()
        self.has_room.set()

    @property
    def idle(self) -> bool:
        return not (self._queue or self._batch or self._parked)

    @property
    def seconds_stuck(self) -> float:
        """How long events have waited without a batch being finished."""
        waiting = self._queue or self._batch
        return self._time.clock.monotonic() - self._last_progress if waiting else 0

    @property
    def _is_full(self) -> bool:
        return len(self._queue) + len(self._parked) >= _LONG_QUEUE

    def number_messages_from(self, first: int) -> None:
        self._message_ids = count(first)

    def submit(self, event: Event) -> None:
        """Queue an event, and start any look-up of a role that it will need."""
        if not (self._queue or self._batch):
            self._last_progress = self._time.clock.monotonic()
        self._queue.append(event)
        if event.role_wanted:
            self._ask_telegram(event, event.role_wanted)
        if self._is_full:
            self.has_room.clear()
        self._has_events.set()

    async def drain(self) -> None:
        """Wait until every event so far is committed, but for those that wait for Telegram."""
        self._saved_time = -inf
        self._drained.clear()
        self._has_events.set()
        await self._drained.wait()

    async def run(self, publish: Callable[[list[Work]], Awaitable[None]]) -> NoReturn:
        """Commit batches of events for ever, and pass each batch's effects to `publish`."""
        try:
            while True:
                await self._has_events.wait()
                committed = await self._commit_next_batch()
                for event in self._batch:
                    if event.after:
                        event.after()
                self._follow_up(committed)
                await publish(committed)
                self._batch.clear()
                self._last_progress = self._time.clock.monotonic()
                if not self._is_full:
                    self.has_room.set()
                if not self._queue:
                    self._has_events.clear()
                    self._drained.set()
        finally:
            for lookup in self._lookups:
                lookup.cancel()

    async def _commit_next_batch(self) -> list[Work]:
        delays = backoff()
        while True:
            try:
                async with self._database.transaction() as store:
                    done = await self._apply_batch(store)
            except StorageError as error:
                if Outage.STORAGE not in self._time.outages:
                    log.error("Cannot write to the database (%s); retrying", error)
                self._time.pause(Outage.STORAGE)
                self._context.live_votes.clear()
                self._put_back(self._batch)
                self._batch.clear()
                await asyncio.sleep(next(delays))
            else:
                self._time.resume(Outage.STORAGE)
                return done

    async def _apply_batch(self, store: Store) -> list[Work]:
        done: list[Work] = []
        handled: list[int] = []
        stop_at = self._time.clock.monotonic() + _BATCH_SECONDS
        while self._queue and (not done or self._time.clock.monotonic() < stop_at):
            event = self._queue.popleft()
            if event.asking or event.chats & self._parked_chats:
                self._park(event)
                continue
            self._batch.append(event)
            self._follow_ups.discard(event.name)
            try:
                done.append(await self._apply(store, event, event.handle))
            except StorageError:
                raise
            except RoleNeededError as needed:
                event.chats |= {needed.question[0]}  # So that no deadline there overtakes it.
                self._ask_telegram(event, needed.question)
                self._park(self._batch.pop())
            except NotYetError as needed:
                self._wait_for(self._batch.pop(), needed)
            except Exception:
                log.exception("Set aside %s, which could not be handled", event.name)
                done += await self._recover(store, event)
            else:
                handled += [] if event.update_id is None else [event.update_id]
        await store.inbox.mark_done(handled)
        await self._save_time(store)
        return done

    async def _save_time(self, store: Store) -> None:
        if abs((now := self._time.now()) - self._saved_time) >= _TIME_PRECISION_SECONDS:
            await store.timetable.save_time(now, self._time.clock.unix())
            self._saved_time = now

    async def _apply(self, store: Store, event: Event, handler: Handler) -> Work:
        work = Work(store, self._context, self._time.now(), self._time.clock.unix(), event.roles)
        work.facts = event.facts
        try:
            async with store.savepoint():
                await handler(work)
                for message in work.messages:
                    message.id = next(self._message_ids)
                await store.outbox.add(work.messages)
        except Exception:
            work.drop_engines()
            raise
        return work

    async def _recover(self, store: Store, event: Event) -> list[Work]:
        if event.update_id is not None:
            await store.inbox.set_aside(event.update_id)
        try:
            return [await self._apply(store, event, event.recover)] if event.recover else []
        except StorageError:
            raise
        except Exception:
            log.exception("Could not recover from %s", event.name)
            return []

    def _put_back(self, events: list[Event]) -> None:
        self._queue = deque(sorted([*events, *self._queue], key=lambda event: event.number))

    def _park(self, event: Event) -> None:
        """Hold an event back until a look-up ends, and with it any later one in its chats."""
        self._parked.append(event)
        self._parked_chats |= event.chats

    def _ask_telegram(self, event: Event, question: tuple[int, int]) -> None:
        async def ask() -> None:
            event.roles[question] = Role.UNKNOWN
            try:
                event.roles[question] = await self._look_up_role(*question)
            finally:
                event.asking = False
                self._unpark()

        event.asking = True
        self._start(ask())

    def _wait_for(self, event: Event, needed: NotYetError) -> None:
        if needed.key not in self._waiting_for:
            self._to_fetch.append(needed)
        self._waiting_for.setdefault(needed.key, []).append(event)
        event.asking = True
        if not needed.holds_chats:
            event.chats = frozenset()
        self._park(event)

    def _follow_up(self, committed: list[Work]) -> None:
        while self._to_fetch:
            self._start(self._fetch(self._to_fetch.pop()))
        for event in (event for work in committed for event in work.follow_ups):
            if event.name not in self._follow_ups:
                self._follow_ups.add(event.name)
                self.submit(event)

    async def _fetch(self, needed: NotYetError) -> None:
        try:
            fact = await needed.fetch()
        except StorageError:
            await asyncio.sleep(_REFETCH_SECONDS)
            facts: dict[Hashable, object] = {}
        except Exception as error:
            facts = {needed.key: error}
        else:
            facts = {needed.key: fact}
        for event in self._waiting_for.pop(needed.key):
            event.facts |= facts
            event.asking = False
        self._unpark()

    def _start(self, lookup: Coroutine[None, None, None]) -> None:
        task = asyncio.create_task(lookup)
        self._lookups.add(task)
        task.add_done_callback(self._lookups.discard)

    def _unpark(self) -> None:
        """Requeue every parked event. Those that must still wait are parked again in turn."""
        self._put_back(self._parked)
        self._parked, self._parked_chats = [], set()
        self._has_events.set()

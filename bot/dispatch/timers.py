"""Wakes the worker when something falls due.

The database holds every due time, so one alarm is set for the earliest. It runs on the event loop's
steady clock, which no change to the system's can move. Housekeeping goes by the calendar, and is an
APScheduler job.
"""

import asyncio
from collections.abc import Callable
from datetime import UTC
from functools import partial
from math import inf
from typing import NoReturn

from apscheduler.schedulers.asyncio import AsyncIOScheduler

from bot.clock import BotTime, Outage
from bot.elections import phases
from bot.elections.card import refresh_card
from bot.elections.phases import Act
from bot.elections.timing import group_reminder_at, set_timer
from bot.gateway.connectivity import Contact
from bot.organising import repeats
from bot.parsing.durations import HOUR, MINUTE
from bot.runtime.work import Event, Work
from bot.voting import broadcasts, ending, reminders, vote
from storage.elections import CardState, Election, News
from triadic.running.protocol import Stage

# Each tick saves the bot time, so a crash gives a deadline at most this much extra.
_HEARTBEAT_SECONDS = 5
_RECHECK_SECONDS = 0.5
_CHANNEL_CARD_SECONDS = 5 * MINUTE


class Timers:
    """The alarm that submits an event for each deadline, repeat and sweep that is due."""

    def __init__(
        self,
        time: BotTime,
        contact: Contact,
        submit: Callable[[Event], None],
        shown_offset: float,
        retention: float,
    ) -> None:
        self._time = time
        self._contact = contact
        self._submit = submit
        self._shown_offset = shown_offset
        self._retention = retention
        self._due = inf
        self._next_sweep = self._next_channel_cards = -inf
        self._rung = asyncio.Event()
        self._alarm: asyncio.TimerHandle | None = None
        # By default a job that is a second late is dropped.
        self._scheduler = AsyncIOScheduler(timezone=UTC, job_defaults={"misfire_grace_time": None})

    async def run(self) -> NoReturn:
        self._scheduler.start()
        self._scheduler.add_job(self._ring, "interval", minutes=1)
        try:
            while True:
                await self.wake()
                await self._rung.wait()
                self._rung.clear()
        finally:
            self._scheduler.shutdown(wait=False)

    def expect(self, due: float) -> None:
        """Bring the alarm forward to this bot time, unless it rings sooner."""
        if due < self._due and self._scheduler.running:
            self._due = due
            # Bot time never outruns the steady clock, so this may be early but is never late.
            wait = max(due - self._time.now(), _RECHECK_SECONDS if self._time.outages else 0)
            if self._alarm:
                self._alarm.cancel()
            loop = asyncio.get_running_loop()
            self._alarm = loop.call_later(min(wait, _HEARTBEAT_SECONDS), self._rung.set)

    async def wake(self) -> None:
        """Submit the event that looks for everything that is due now."""
        if self._due <= self._time.now():
            await self._contact.confirm()
        self._due = inf
        tick = partial(self._tick, moment=self._time.now())
        self._submit(Event("the timers", tick, recover=_try_later))

    async def _ring(self) -> None:
        self._rung.set()

    async def _tick(self, work: Work, moment: float) -> None:
        for election_id, chat_id in await work.store.timetable.elections_due(moment):
            run = partial(run_timers, election_id=election_id)
            postpone = partial(_postpone, election_id=election_id)
            name = f"the timers of election {election_id}"
            self._submit(Event(name, run, recover=postpone, chats=frozenset([chat_id])))
        if Outage.RECEIVING not in self._time.outages:  # What waits at Telegram happened first.
            await self._open_repeats(work)
        find_next = partial(_find_next, handled_until=moment)
        self._submit(Event("the next timer", find_next, recover=_try_later))
        for election_id in await work.store.elections.with_work_left():
            work.later("the unfinished work", take_up, election_id)
        await self._correct_cards(work)
        if work.unix >= self._next_channel_cards:
            self._next_channel_cards = work.unix + _CHANNEL_CARD_SECONDS
            for election_id in await work.store.elections.running_in_channels():
                work.later("the card", _correct_card, election_id)
        if work.unix >= self._next_sweep:
            await work.store.erasure.expire(work.unix, self._retention)
            work.erased, self._next_sweep = True, work.unix + HOUR

    async def _open_repeats(self, work: Work) -> None:
        for repeat in await work.store.repeats.due(work.unix):
            open_next = partial(repeats.open_next, repeat_id=repeat.id)
            skip = partial(repeats.skip, repeat_id=repeat.id)
            chats = frozenset([(await work.store.elections.get(repeat.election_id)).chat_id])
            self._submit(Event(f"repeat {repeat.id}", open_next, recover=skip, chats=chats))

    async def _correct_cards(self, work: Work) -> None:
        """Redraw the cards after an outage, which moves every deadline on the calendar."""
        offset = self._time.unix_offset
        if not self._time.outages and abs(offset - self._shown_offset) > MINUTE:
            self._shown_offset = offset
            for election_id in await work.store.elections.running_ids():
                correct = partial(_correct_card, election_id=election_id)
                self._submit(Event(f"the card of election {election_id}", correct))


async def _find_next(work: Work, handled_until: float) -> None:
    if (due := await work.store.timetable.next_due()) is not None:
        # One that is still overdue waits behind its chat's call to Telegram.
        work.due_in(due - work.now if due > handled_until else _RECHECK_SECONDS)


async def _try_later(work: Work) -> None:
    work.due_in(MINUTE)


async def _postpone(work: Work, election_id: int) -> None:
    await work.store.timetable.postpone(election_id, work.due_in(MINUTE))


async def _correct_card(work: Work, election_id: int) -> None:
    election = await work.store.elections.get(election_id)
    is_posted = election.card_state is CardState.POSTED
    await refresh_card(work, election, at_once=election.in_channel and is_posted)


async def run_timers(work: Work, election_id: int) -> None:
    """Act on whatever is overdue in an election. If nothing is, this does no harm."""
    election = await work.store.elections.find(election_id)
    if election is None or election.due_at is None:
        return
    if election.deadline <= work.now:
        await vote.end_phase(work, election)
        return
    is_voting, reminded = phases.allows(election, Act.VOTE), _reminders_given(election)
    if is_voting:
        await vote.handle_overdue(work, election)
    reminder_at = group_reminder_at(election)
    if reminder_at is not None and reminder_at <= work.now and phases.allows(election, Act.VOTE):
        await reminders.remind_group(work, election)
    if election.running and election.warning_at is not None and election.warning_at <= work.now:
        election.warning_at = None
        if is_voting:
            await broadcasts.spread(work, election, News.LAST_REMINDER)
        else:
            reminders.warn_of_closing(work, election)
    set_timer(work, election)
    await work.store.elections.save(election)
    if election.in_channel and _reminders_given(election) != reminded:
        await _correct_card(work, election.id)


def _reminders_given(election: Election) -> tuple[bool, bool]:
    return election.group_reminded, election.warning_at is None


async def take_up(work: Work, election_id: int) -> None:
    """Resume work that a restart or a fault cut short, or that a migration left."""
    election = await work.store.elections.get(election_id)
    if election.behind and phases.allows(election, Act.PROPOSE):
        await work.store.proposals.refold(election_id)
        election.behind = False
        await work.store.elections.save(election)
    elif election.behind and election.running and election.stage is not Stage.OVER:
        work.later("the vote", vote.go_on, election_id)
    elif election.behind:
        work.later("the result", ending.go_on, election_id)
    if election.news:
        work.later("the news", broadcasts.go_on, election_id)

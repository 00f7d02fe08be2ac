"""The unit of work: an event, and the store, the time and the effects that its handler uses.

A handler can stop early in three ways, and each undoes what it has written and queued. After a
`RefusedError` its sender is told why. After `NotYetError` or `RoleNeededError` it later runs again
from its start. After any other exception the event is set aside.
"""

from collections import deque
from collections.abc import AsyncIterator, Awaitable, Callable, Hashable, Iterable
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from math import inf
from typing import Any, TypeVar

from bot.chat.language import RefusedError
from bot.chat.menus import addressed
from bot.gateway.roles import Role
from bot.gateway.sender import Ack
from bot.runtime.file_reader import FileReader
from storage.members import Member
from storage.outbox import Outgoing
from storage.store import Store
from triadic.running.protocol import Cue, Engine

T = TypeVar("T")
Fetch = Callable[[], Awaitable[T]]
Reading = Callable[[Store], Awaitable[T]]

SLICE = 50
"""The most members that one event deals with. The rest wait for a later one, behind other chats."""
_LARGE_ELECTION = 400
_POURING_IN_A_SECOND = 8


@dataclass(slots=True)
class LiveVote:
    """An election's engine, kept between events. It can always be rebuilt from the database."""

    voting: Engine
    expected_questions: int
    _answered_at: deque[float] = field(default_factory=lambda: deque(maxlen=_POURING_IN_A_SECOND))
    has_photos: bool = False
    group_counted: bool = False
    cued: list[tuple[Member, Cue]] = field(default_factory=list)
    """Used only by the released `save_changes` and `show_questions`."""

    def note_answer(self, now: float) -> None:
        self._answered_at.append(now)

    def answers_pour_in(self, now: float) -> bool:
        """Return whether the latest answers all came within a second."""
        return len(self._answered_at) == _POURING_IN_A_SECOND and now - self._answered_at[0] < 1

    def turn_seconds(self, now: float) -> float:
        """Estimate how long one answer from each voter takes, at the pace of the latest."""
        if (answers := len(self._answered_at)) < _POURING_IN_A_SECOND:
            return inf
        return len(self.voting.voters) * (now - self._answered_at[0]) / (answers - 1)


@dataclass(slots=True)
class KnownTwins:
    """The near-duplicates on a large ballot, kept so that each page need not search again."""

    pairs: list[tuple[int, int]]
    proposals: int
    """How many were on the ballot when it was searched."""
    until: float


@dataclass(slots=True)
class Context:
    """What all events share, for as long as the process runs."""

    paced: bool
    username: str = ""
    live_votes: dict[int, LiveVote] = field(default_factory=dict)
    groups: frozenset[int] | None = None
    """The groups that the operator has allowed, if not all."""
    look_up_size: Callable[[int], Awaitable[int | None]] | None = None
    read_aside: Callable[[Reading[Any]], Awaitable[Any]] | None = None
    """Reads the store in a thread, for a result that has to stay in this process."""
    read_apart: Callable[[Reading[Any]], Awaitable[Any]] | None = None
    """Reads the store in a child process."""
    count_other_bots: Callable[[int, set[int]], Awaitable[int]] | None = None
    look_up_admins: Callable[[int], Awaitable[list[int]]] | None = None
    files: FileReader | None = None
    known_twins: dict[int, KnownTwins] = field(default_factory=dict)


class NotYetError(Exception):
    """Rolls the event back, to be handled again from its start once `fetch` has run.

    `fetch` runs after the batch's commit, outside any transaction.
    """

    def __init__(self, key: Hashable, fetch: Fetch[object], *, holds_chats: bool = True) -> None:
        self.key = key
        self.fetch = fetch
        self.holds_chats = holds_chats
        """Whether later events in its chats wait too."""


class RoleNeededError(Exception):
    """Rolls the event back, to be handled again once Telegram has told a user's role."""

    def __init__(self, chat_id: int, user_id: int) -> None:
        self.question = chat_id, user_id


@dataclass(slots=True)
class Work:
    """One event's share of a transaction. Its effects happen only after the commit."""

    store: Store
    context: Context
    now: float
    unix: float
    roles: dict[tuple[int, int], Role]
    messages: list[Outgoing] = field(default_factory=list)
    withdrawn: list[int] = field(default_factory=list)
    acks: list[Ack] = field(default_factory=list)
    engines_used: set[int] = field(default_factory=set)
    next_due: float = inf
    charts: list[int] = field(default_factory=list)
    erased: bool = False
    facts: dict[Hashable, Any] = field(default_factory=dict)
    follow_ups: list["Event"] = field(default_factory=list)
    by_admin: bool = False
    """The gate has found that an admin or the organiser caused this event."""

    def send(self, *messages: Outgoing) -> None:
        """Queue messages for the outbox. Commands in those to a group gain the bot's name."""
        for message in messages:
            if message.chat_id < 0:
                message.text = addressed(message.text, self.context.username)
        self.messages += messages

    @asynccontextmanager
    async def undone_if_refused(self) -> AsyncIterator[None]:
        """Roll back what this block wrote and queued, if it raises `RefusedError`."""
        queued = self.messages[:], self.withdrawn[:], self.charts[:], self.follow_ups[:]
        changes = self.store.changes
        try:
            async with self.store.savepoint():
                yield
        except RefusedError:
            self.messages, self.withdrawn, self.charts, self.follow_ups = queued
            if self.store.changes != changes:  # A large engine is slow to load again.
                self.drop_engines()
            raise

    def drop_engines(self) -> None:
        """Drop the engines that this event used, which may be ahead of rows that were undone."""
        for election_id in self.engines_used:
            self.context.live_votes.pop(election_id, None)

    def later(self, what: str, handle: "Callable[[Work, int], Awaitable[None]]", of: int) -> None:
        """Queue an event that goes on with election `of`, unless the same one is waiting."""
        self.follow_ups.append(Event(f"{what} of election {of}", lambda work: handle(work, of)))

    def wait_for(self, key: Hashable, fetch: Fetch[T]) -> T:
        """Return what `fetch` gave, or raise `NotYetError` to have it run after the commit."""
        if key not in self.facts:
            raise NotYetError(key, fetch)
        fact: T = self.facts[key]
        if isinstance(fact, Exception):
            raise fact
        return fact

    def wait_aside(self, key: Hashable, fetch: Fetch[T]) -> T:
        """Do as `wait_for`, but let later events in the same chats go ahead meanwhile."""
        if key not in self.facts:
            raise NotYetError(key, fetch, holds_chats=False)
        return self.wait_for(key, fetch)

    async def is_large(self, election_id: int) -> bool:
        """Return whether reading all of an election's rows would hold up other chats."""
        counts = await self.store.elections.counts(election_id)
        return counts.joined + counts.proposals > _LARGE_ELECTION

    async def read_whole(self, election_id: int, reading: Reading[T], key: Hashable) -> T:
        """Run `reading` on the store, or in another process if the election is large.

        That process sees only what is committed, so call this before making any change.
        """
        if self.context.read_apart and await self.is_large(election_id):
            fact: T = self.wait_for(key, partial(self.context.read_apart, reading))
            return fact
        return await reading(self.store)

    def withdraw(self, ids: Iterable[int]) -> None:
        """Have the sender drop these messages, whose rows were removed from the outbox."""
        self.withdrawn += ids

    def due_in(self, seconds: float) -> float:
        """Return the bot time so many seconds from now, and have the timers wake for it."""
        self.next_due = min(self.next_due, self.now + seconds)
        return self.now + seconds

    def to_unix(self, bot_time: float) -> float:
        """Convert a bot time to calendar time."""
        return bot_time - self.now + self.unix

    def role_of(self, chat_id: int, user_id: int) -> Role:
        """Return a user's role in a chat, or raise `RoleNeededError` to have Telegram asked."""
        if (role := self.roles.get((chat_id, user_id))) is None:
            raise RoleNeededError(chat_id, user_id)
        return role


Handler = Callable[[Work], Awaitable[None]]


@dataclass(eq=False, slots=True)
class Event:
    """An update, a timer, or the outcome of a send."""

    name: str
    handle: Handler
    recover: Handler | None = None
    """Runs in its place if `handle` raises."""
    after: Callable[[], None] | None = None
    """Runs after the commit, whether or not the event failed."""
    update_id: int | None = None
    chats: frozenset[int] = frozenset()
    """While one event waits for Telegram, later ones that share a chat wait behind it."""
    roles: dict[tuple[int, int], Role] = field(default_factory=dict)
    asking: bool = False
    number: int = field(default_factory=count().__next__)
    """Its place in the order of arrival."""
    facts: dict[Hashable, Any] = field(default_factory=dict)
    role_wanted: tuple[int, int] | None = None
    """Asked as soon as it arrives, so that a chat's events do not take turns to ask."""

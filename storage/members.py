"""Members: one row for each person in each election."""

import dataclasses
import json
import secrets
from collections.abc import Iterable, Sequence
from enum import StrEnum
from operator import call
from typing import TYPE_CHECKING, Any, get_type_hints

from pydantic import BaseModel

from storage.elections import RESUMABLE
from storage.sql import Row, Table
from triadic.ballot import Answer, Pair
from triadic.running.protocol import Presence, VoterState
from triadic.triad import Question

_FIRST_PRESENCE = "iif(reachable AND NOT has_left AND user_id IS NOT NULL, 'new', 'gone')"
_NEW_VOTER = f"presence = {_FIRST_PRESENCE}, allowance = ?, draft = NULL"
_TOKEN_BITS = 40

# Each field of `VoterState` that an engine changes and that has a column to itself.
_COLUMNS = {
    field.name: "shown_quietly" if field.name == "quiet" else field.name
    for field in dataclasses.fields(VoterState)
    if field.name not in ("entry", "on_screen", "answers")
}
_TYPES = get_type_hints(VoterState) | {"allowance": int}  # Only a simulation's can be infinite.
_COLUMN_TYPES = [_TYPES[field] for field in _COLUMNS]
VOTER_COLUMNS = ", ".join(
    ["entry", "token", "shown_first", "shown_second", "shown_repeat", *_COLUMNS.values()]
)
# The columns that go back to their defaults when a cancelled vote is restored.
_RESET = "token", _COLUMNS["quiet"], "wait", "due_at"


class Wait(StrEnum):
    """How far the wait for a member's answer has come."""

    NONE = "none"
    SENDING = "sending"
    SENT = "sent"
    REMINDED = "reminded"


class Identity(BaseModel):
    """Who a member is, and whether they can be reached."""

    election_id: int
    user_id: int | None
    """None once forgotten."""
    ticket: str | None
    """The secret in this member's deep link."""
    language: str
    name: str | None = None
    """Kept only if they were told that names are shown."""
    told_of_names: bool = False
    """They were told so in their private chat. Until then, what they send there stays anonymous."""
    checked_unix: float = 0
    """When they were last found to be in the group."""
    joined: bool = False
    """They have opened their link or proposed, not just tapped the card."""
    reachable: bool = True
    """False once Telegram has refused a private message to them."""
    has_left: bool = False
    number_in_record: int | None = None


class Authorship(BaseModel):
    """What a member has entered, and what their next private text is for."""

    focus: bool = False
    """Their next private text is a proposal for this election."""
    draft: str | None = None
    """Format 1's one waiting text, whose buttons still work."""
    just_voting: bool = False
    proposal_id: int | None = None
    """Their entry's proposal."""
    wrote: bool = False
    """They are one of that proposal's authors."""
    proposed_in: int | None = None
    """The message in the group that it came from, if it did."""


class EngineState(BaseModel):
    """A voter's `VoterState`, and the question on their screen.

    While a vote runs, only its engine changes these. They are written directly only where there is
    no engine: by `give_entries` and `make_voters` as a vote begins, by `call_anew` as a cancelled
    one is restored, and by `clear_screen` once it is over.
    """

    entry: int | None = None
    presence: Presence | None = None
    """None unless they are a voter."""
    allowance: int = 0
    offered_more: bool = False
    sittings: int = 0
    answered_before: int = 0
    reminded: bool = False
    wave: int = 0
    shown_quietly: bool = False
    token: int | None = None
    """The secret on the buttons of the question on screen."""
    shown_first: int | None = None
    shown_second: int | None = None
    shown_repeat: bool = False

    @property
    def shown_pair(self) -> tuple[int, int]:
        """The numbers of the proposals on screen, in the order shown."""
        assert self.shown_first is not None
        assert self.shown_second is not None
        return self.shown_first, self.shown_second

    @property
    def asked(self) -> Pair | None:
        """The pair on their screen, if there is one."""
        return None if self.token is None else Pair.of(*self.shown_pair, self.shown_repeat)


def read_voter(row: Sequence[Any], answers: list[Answer]) -> VoterState:
    """Return the state that `Member.set_voter_state` stored, from the values of `VOTER_COLUMNS`.

    This makes no model, which would double the time that a large vote takes to read.
    """
    entry, token, first, second, repeat, *values = row
    stored: dict[str, Any] = dict(zip(_COLUMNS, map(call, _COLUMN_TYPES, values), strict=True))
    on_screen = None if token is None else Pair.of(first, second, bool(repeat))
    return VoterState(entry, on_screen=on_screen, answers=answers, **stored)


class Delivery(BaseModel):
    """The messages in which a voter is asked, and the wait for their answer."""

    in_group: bool = False
    """They vote in the group, where the bot can only answer their taps."""
    message_id: int | None = None
    """The one live message in their private chat."""
    cleared_up_to: int = 0
    """The last live message to be taken away. A tap on it may still come, but cannot revive it."""
    saw_picture: bool = False
    """They have been sent the photo that came with the question."""
    first_picture_id: int | None = None
    second_picture_id: int | None = None
    reminder_id: int | None = None
    wait: Wait = Wait.NONE
    due_at: float | None = None


class Member(Row, Identity, Authorship, EngineState, Delivery):
    """One person in one election: a row in four parts."""

    if not TYPE_CHECKING:  # Hidden, or mypy would stop checking the fields.

        def __init__(self, /, *, away=False, **fields):
            """Accept `away`, a field in version 0.1, unless `presence` is given too."""
            if away:
                fields.setdefault("presence", Presence.AWAY)
            super().__init__(**fields)

        # Or pydantic would pass each row that is read through it, at twice the cost.
        __init__.__pydantic_base_init__ = True

    @property
    def away(self) -> bool:
        """Whether a voter has fallen silent or cannot be reached."""
        return self.presence in (Presence.AWAY, Presence.GONE)

    @away.setter
    def away(self, away: bool) -> None:
        self.presence = Presence.AWAY if away else Presence.RESTING

    @property
    def on_screen(self) -> Question | None:
        """The pair on the member's screen as a `Question` of their entry, if they hold one."""
        if self.entry is None or self.token is None:
            return None
        return Question.of(self.entry, *self.shown_pair, self.shown_repeat)

    @property
    def address(self) -> int | None:
        """Their private chat, if the bot may write to it."""
        return self.user_id if self.reachable and not self.has_left else None

    def stop_waiting(self) -> None:
        self.wait, self.due_at = Wait.NONE, None

    def clear_screen(self) -> None:
        self.token = self.shown_first = self.shown_second = None
        self.stop_waiting()

    def set_voter_state(self, voter: VoterState) -> None:
        """Copy an engine's state of this voter. A new pair is shown in a random order."""
        for field, column in _COLUMNS.items():
            setattr(self, column, getattr(voter, field))
        self.allowance = int(voter.allowance)
        if self.away:
            self.stop_waiting()
        if voter.on_screen == self.asked:
            return
        self.clear_screen()
        if voter.on_screen:
            low, high, self.shown_repeat = voter.on_screen
            self.shown_first, self.shown_second = (
                (low, high) if secrets.randbits(1) else (high, low)
            )
            # A fresh token each time, so that a late tap can never count for the next question.
            self.token = secrets.randbits(_TOKEN_BITS)


class Members(Table[Member]):
    name = "members"
    model = Member

    async def of_user(self, election_id: int, user_id: int) -> Member | None:
        return await self._first("user_id = ? AND election_id = ?", user_id, election_id)

    async def with_ticket(self, ticket: str) -> Member | None:
        return await self._first("ticket = ?", ticket)

    async def in_running_elections(self, user_id: int) -> list[Member]:
        return await self._where(
            "user_id = ? AND (SELECT ended_unix FROM elections WHERE id = election_id) IS NULL"
            " ORDER BY id",
            user_id,
        )

    async def in_resumable_elections(self, user_id: int) -> list[Member]:
        """Return a user's rows in running elections, and in cancelled ones that can be restored."""
        return await self._where(
            f"user_id = ? AND (SELECT {RESUMABLE} FROM elections WHERE id = election_id)"
            " ORDER BY id",
            user_id,
        )

    async def all_in(self, election_id: int) -> list[Member]:
        return await self._where("election_id = ? ORDER BY entry", election_id)

    async def with_entries(self, election_id: int, entries: Iterable[int]) -> list[Member]:
        """Return the members who hold these entries. Only released callers use this."""
        if not (entries := list(entries)):
            return []
        return await self._where(
            "election_id = ? AND entry IN (SELECT value FROM json_each(?))",
            election_id,
            json.dumps(entries),
        )

    async def holding(self, proposal_id: int) -> list[Member]:
        """Return the members whose entry is this proposal."""
        return await self._where("proposal_id = ?", proposal_id)

    async def after(self, election_id: int, member_id: int, limit: int) -> list[Member]:
        return await self._where(
            "election_id = ? AND id > ? ORDER BY id LIMIT ?", election_id, member_id, limit
        )

    async def overdue(self, election_id: int, now: float, limit: int = -1) -> list[Member]:
        # The plus keeps SQLite on the index of due times, not that of the election's members.
        return await self._where(
            "due_at <= ? AND +election_id = ? LIMIT ?", now, election_id, limit
        )

    async def count_entries(self, election_id: int) -> int:
        count: int = await self._sql.value(
            "SELECT entrants FROM counts WHERE election_id = ?", election_id
        )
        return count

    async def count_departed(self, election_id: int) -> int:
        count: int = await self._sql.value(
            "SELECT count(*) FROM members WHERE election_id = ? AND has_left"
            " AND presence IS NOT NULL",
            election_id,
        )
        return count

    async def entrants(self, election_id: int, *, with_departed: bool) -> list[tuple[int, int]]:
        """Return the id of each member with an entry, and of its proposal."""
        (row,) = await self._sql.run(
            "SELECT json_group_array(id), json_group_array(proposal_id) FROM members"
            " WHERE election_id = ? AND proposal_id IS NOT NULL AND (? OR NOT has_left)",
            election_id,
            with_departed,
        )
        return list(zip(*map(json.loads, row), strict=True))

    async def give_entries(self, member_ids: Sequence[int], allowance: int) -> None:
        """Make these members voters, each holding the entry that is numbered by their place."""
        await self._sql.run(
            f"UPDATE members SET entry = key, {_NEW_VOTER}"
            " FROM json_each(?) WHERE members.id = value",
            allowance,
            json.dumps(member_ids),
        )

    async def bring_along(self, from_election_id: int, to_election_id: int) -> None:
        """Have those who took part in one election, and are still there, join another."""
        rows = await self._sql.run(
            "SELECT user_id, name, language, reachable FROM members"
            " WHERE election_id = ? AND joined AND NOT has_left AND user_id IS NOT NULL"
            # Nobody's row changes once an election is over, so a later departure is a sighting.
            " AND NOT EXISTS (SELECT 1 FROM sightings JOIN elections USING (chat_id)"
            " WHERE gone AND sightings.user_id = members.user_id AND elections.id = election_id)",
            from_election_id,
        )
        member = Member(election_id=to_election_id, user_id=None, ticket=None, language="")
        blank = member.model_dump(exclude={"id"}) | {"joined": True}
        await self._sql.run_each(
            f"INSERT INTO members ({', '.join(blank)}) VALUES ({', '.join('?' * len(blank))})",
            (
                [*(blank | dict(row) | {"ticket": secrets.token_urlsafe(16)}).values()]
                for row in rows
            ),
        )

    async def make_voters(self, election_id: int, allowance: int) -> None:
        """Make voters of the members who have joined and hold no entry."""
        await self._sql.run(
            f"UPDATE members SET {_NEW_VOTER}"
            " WHERE election_id = ? AND entry IS NULL AND joined AND NOT has_left",
            allowance,
            election_id,
        )

    async def call_anew(self, election_id: int) -> None:
        """Clear every voter's screen, and have those who had not finished called again."""
        resets = ", ".join(f"{column} = ?" for column in _RESET)
        # Someone who finishes in the group counts as gone, since the bot cannot write to them.
        finished = "(presence = 'resting' OR (in_group AND presence = 'gone'))"
        await self._sql.run(
            f"UPDATE members SET {resets}, offered_more = offered_more AND {finished}, presence ="
            f" iif({finished} AND {_FIRST_PRESENCE} = 'new', presence, {_FIRST_PRESENCE})"
            " WHERE election_id = ? AND presence IS NOT NULL",
            *(Member.model_fields[column].default for column in _RESET),
            election_id,
        )

    async def number_in_record(self, numbers: dict[int, int]) -> None:
        """Store each voter's number in the record, given by member id."""
        await self._sql.run(
            "UPDATE members SET number_in_record = value FROM json_each(?)"
            " WHERE members.id = CAST(key AS INTEGER)",
            json.dumps(numbers),
        )

    async def author_names(self, proposal_ids: Iterable[int]) -> dict[int, str]:
        """Return the name of an author who signed it, for each proposal that has one."""
        rows = await self._sql.run(
            "SELECT authors.proposal_id, name FROM authors JOIN members ON id = member_id"
            " WHERE signed AND name IS NOT NULL"
            " AND authors.proposal_id IN (SELECT value FROM json_each(?))",
            json.dumps(list(proposal_ids)),
        )
        return {row["proposal_id"]: row["name"] for row in rows}

    async def focus_on(self, user_id: int, member_id: int | None) -> None:
        """Settle which election, if any, the user's texts are for, and drop their drafts."""
        await self._sql.run(
            "UPDATE members SET focus = (id IS ?), draft = NULL WHERE user_id = ?",
            member_id,
            user_id,
        )

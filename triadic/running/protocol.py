"""The interface through which the bot and the simulator run a vote, under any rule.

An `Engine` chooses which question each voter gets and when the vote may end. The caller reports an
event, such as an answer, and calls `advance`. It then calls `take_changes`, which says what to
store and what to show to voters.

An engine never reads a clock. The caller keeps the timers, and reports their expiry with `time_out`
and `ring`. Their lengths are multiples of `patience`, the election's timeout for a silent voter.
The engine's persistent state is a `Saved`, from which it is rebuilt after a restart.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from math import inf
from typing import NamedTuple, Protocol

from triadic.ballot import Answer, Pair
from triadic.effort import Effort
from triadic.result import Evidence, Result
from triadic.running.urn import Urn, UrnChanges
from triadic.triad import Fill, Seat

QUIET_PATIENCE = 0.25
"""The timeout for a repeat vote that is sent as a silent message, as a fraction of `patience`."""


class Presence(StrEnum):
    """Whether a voter is available to answer, as far as the engine knows."""

    NEW = "new"
    """They have not yet been told that voting has begun or resumed."""
    CALLED = "called"
    """They have been sent a notification, and have not yet responded."""
    HERE = "here"
    """They are in the chat and answering questions."""
    RESTING = "resting"
    """They have no question to answer at the moment."""
    AWAY = "away"
    """They timed out: they did not respond within `patience`."""
    GONE = "gone"
    """The bot cannot reach them, for example because they left the group or blocked it."""


@dataclass(slots=True)
class VoterState:
    """One voter's state in a vote. The engine lists each changed voter in `Changes.voters`."""

    entry: int | None
    """The index of their entry in the urn, or None if they neither wrote nor back a proposal."""
    allowance: float
    """The total number of answers after which the engine stops asking them."""
    presence: Presence = Presence.NEW
    on_screen: Pair | None = None
    """The question that they are being asked, if any."""
    quiet: bool = False
    """Whether the current question is a repeat vote that was sent as a silent message."""
    offered_more: bool = False
    sittings: int = 0
    """How many sittings they have begun. A sitting is the questions of one visit to the chat."""
    answered_before: int = 0
    """How many answers they had given when their latest sitting began."""
    answers: list[Answer] = field(default_factory=list)
    """Their answers, oldest first. The first one may name their favourite proposal."""
    reminded: bool = False
    """Whether they have had the single reminder that `triadic-once` sends."""
    wave: int = 0
    """The last round in which `triadic-once` asked them to come back for more questions, or 0."""


class Cue(Enum):
    """An instruction to update a voter's chat. Showing a question restarts the voter's timeout."""

    NOTHING = auto()
    ASK = auto()
    """The voter is in the chat, so replace their current message with the question `on_screen`."""
    CALL = auto()
    """Send a notification with the question. If there is none, say that voting has begun."""
    WHISPER = auto()
    """Send the question as a silent message."""
    AWAIT = auto()
    """The question that they already see is needed again, so only restart their timeout."""
    REST = auto()
    """Replace their current message with one that says that they are done for now."""
    OFFER_MORE = auto()
    """Ask whether they are willing to answer more questions than their allowance permits."""


class Stage(StrEnum):
    """How near a vote is to its end."""

    OPEN = "open"
    HELD_UP = "held up"
    """Nobody is answering, but the vote cannot end before more people vote or its time is up."""
    LAST_CALL = "last call"
    """The vote will close when `ring` is called, unless a new voter takes part first."""
    CLOSING = "closing"
    """No more questions are asked, and the remaining draws from the urn are being made."""
    OVER = "over"


@dataclass(frozen=True, slots=True)
class Terms:
    """The settings under which a vote runs."""

    effort: Effort = Effort.NORMAL
    cap: float = Effort.NORMAL.cap
    waits_for_away: bool = True
    """Whether to wait for voters who timed out. It is false if the organiser set `patience`, or if
    the election is held in a Telegram channel."""
    winners: int = 1
    asks_favourite: bool = False
    """Whether `triadic-once` asks for a favourite, which needs a button for every proposal."""


@dataclass(slots=True)
class Saved:
    """The persistent state of a running vote.

    The caller chooses the numbers that identify voters. An entry does not need to have a voter.
    """

    urn: Urn
    terms: Terms
    voters: dict[int, VoterState]
    seats: dict[Seat, int] = field(default_factory=dict)
    stage: Stage = Stage.OPEN
    group_size: int | None = None
    """The number of people in the group, including the voters, or None if it is not known."""
    withdrawn: frozenset[int] = frozenset()
    decide: Callable[[Evidence], Result] | None = None
    """The function that computes the result. If it is None, the engine uses its default one."""

    def evidence(self) -> Evidence:
        """Return the data from which a rule computes the result."""
        voters = [(state.entry, state.answers) for state in self.voters.values()]
        budget, winners = self.terms.effort.budget, self.terms.winners
        return Evidence(self.urn.contest, self.seats, voters, budget, winners, self.withdrawn)


@dataclass(frozen=True, slots=True)
class Changes:
    """What storage must write, and what voters must be shown, since the last `take_changes`."""

    urn: UrnChanges
    seats: dict[Seat, Fill]
    voters: dict[int, Cue]
    """The cue for each voter whose state has changed, or who has something new to see."""
    alarm: float | None = None
    """If set, call `ring` after this multiple of `patience`. It replaces any earlier alarm."""


class Sitting(NamedTuple):
    """How far a voter is through their questions."""

    answered: int
    expected: int
    """The estimated number of questions in this sitting, including the current one."""


class Turnout(NamedTuple):
    """How many voters there are, how many have answered, and how many are still waited for."""

    voters: int
    answered: int
    awaited: int


class Engine(Protocol):
    """A running vote. It ignores an event that no longer applies, such as a stale `time_out`."""

    @property
    def urn(self) -> Urn: ...

    @property
    def voters(self) -> Mapping[int, VoterState]: ...

    @property
    def stage(self) -> Stage: ...

    @property
    def winner(self) -> int | None:
        """The winning proposal, once the stage is `OVER`. None then means that nobody answered."""

    @property
    def outcome(self) -> Result:
        """The full result, once the stage is `OVER`. Computing it reads every answer."""

    @property
    def turnout(self) -> Turnout: ...

    @property
    def counted(self) -> int:
        """How many voters count towards a quorum: those who have answered, or hold an entry."""

    @property
    def progress(self) -> float:
        """An estimate of how much of the vote is done, from 0 to 1."""

    def sitting(self, voter: int) -> Sitting: ...

    def is_awaited(self, voter: int) -> bool:
        """Return whether the vote needs this voter's answer enough to send them a reminder."""

    def can_undo(self, voter: int) -> bool: ...

    def join(self, voter: int) -> None:
        """Add a voter who has no entry, and who is in the chat now."""

    def arrive(self, voter: int) -> None:
        """Report that a voter is in the chat. Their next cue is `ASK` or `REST`."""

    def answer(self, voter: int, choice: int | None) -> None:
        """Record a voter's answer to their current question.

        For a pair of proposals, a `choice` of None means "no preference". For the question about
        their favourite, None skips the question and records nothing. Their next cue is `ASK` or
        `REST`, unless the vote is over.
        """

    def undo(self, voter: int) -> None:
        """Delete a voter's last answer, and ask that question again."""

    def allow_more(self, voter: int) -> None:
        """Raise the allowance of a voter who wants more. Their next cue is `ASK` or `REST`."""

    def time_out(self, voter: int) -> None:
        """Report that a voter timed out. A silent question has the shorter `QUIET_PATIENCE`."""

    def leave(self, voter: int) -> None:
        """Report that a voter cannot be reached, as when they leave the group or block the bot."""

    def come_within_reach(self, voter: int) -> None:
        """Report that an unreachable voter can be notified again, but is not in the chat now."""

    def count_group(self, size: int) -> None:
        """Report how many people the group has, including the voters."""

    def hold_open(self, *, below_quorum: bool, time_stands: bool) -> None:
        """Set the conditions that keep the vote from ending before its deadline.

        While `below_quorum` is true, only `close` ends the vote. `time_stands` means that someone
        chose the vote's length, so it ends early only once the whole group has finished voting.
        These flags are not saved, so set them before calling `advance`.
        """

    def withdraw(self, proposal: int) -> None:
        """Stop asking about a proposal. Only rules with `Rule.ranks` support this."""

    def ring(self) -> None:
        """Report that the timer requested in `Changes.alarm` has expired."""

    def close(self) -> None:
        """End the vote, because the deadline has passed or the organiser has finished it."""

    def advance(self, steps: float = inf) -> bool:
        """Process the reported events for at most `steps` steps. Return False if work remains.

        A step produces at most one cue, or does about a millisecond of other work. New events may
        be reported between calls, and the voter who caused one is served first.
        """

    def take_changes(self) -> Changes: ...

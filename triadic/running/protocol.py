"""What the bot and the simulator say to a running vote, under any rule, and what it says back.

Report an event, call `advance`, and act on `take_changes`. An engine reads no clock: time reaches
it as `time_out` and `ring`. All that it knows is in a `Saved`, so a restart builds it anew.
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
"""The share of `patience` for which a repeat vote without a sound stays open."""


class Presence(StrEnum):
    """Where a voter is, as far as the engine knows."""

    NEW = "new"
    """Not yet told that voting has begun, or that it goes on."""
    CALLED = "called"
    HERE = "here"
    """In a sitting."""
    RESTING = "resting"
    AWAY = "away"
    """Silent for `patience`."""
    GONE = "gone"
    """Out of reach: they left the group or blocked the bot."""


@dataclass(slots=True)
class VoterState:
    """One voter's place in a vote. The engine reports each change in `Changes.voters`."""

    entry: int | None
    allowance: float
    presence: Presence = Presence.NEW
    on_screen: Pair | None = None
    quiet: bool = False
    """The pair on screen is a repeat vote that came without a sound."""
    offered_more: bool = False
    sittings: int = 0
    answered_before: int = 0
    """How many answers they had given when their latest sitting began."""
    answers: list[Answer] = field(default_factory=list)
    """In the order given. The first may name a favourite."""
    reminded: bool = False
    """Under `triadic-once`, they have had their one reminder."""
    wave: int = 0
    """Under `triadic-once`, the last wave of call-backs that they were in."""


class Cue(Enum):
    """What to do in a voter's chat. A cue that shows a question starts their patience anew."""

    NOTHING = auto()
    ASK = auto()
    """They are here: show `on_screen` in place of what they see."""
    CALL = auto()
    """Notify them, with `on_screen` or, if there is none, with the news that voting has begun."""
    WHISPER = auto()
    """Show `on_screen` without a sound."""
    AWAIT = auto()
    """What they already see is needed again, so only their patience starts."""
    REST = auto()
    """Say, in place of what they see, that they are done for now."""
    OFFER_MORE = auto()


class Stage(StrEnum):
    """How near a vote is to its end."""

    OPEN = "open"
    HELD_UP = "held up"
    """The vote has gone quiet, and waits for the silent or the deadline."""
    LAST_CALL = "last call"
    """The result stands unless someone new comes before `ring`."""
    CLOSING = "closing"
    """No more is asked, and the urn is being played out."""
    OVER = "over"


@dataclass(frozen=True, slots=True)
class Terms:
    """The settings under which a vote runs."""

    effort: Effort = Effort.NORMAL
    cap: float = Effort.NORMAL.cap
    waits_for_away: bool = True
    """False if the organiser gave `patience` in so many words."""
    winners: int = 1
    asks_favourite: bool = False
    """Under `triadic-once`: there are few enough proposals, and each fits on a button."""


@dataclass(slots=True)
class Saved:
    """A running vote's whole state. An entry may have no voter, and a voter's key is any number."""

    urn: Urn
    terms: Terms
    voters: dict[int, VoterState]
    seats: dict[Seat, int] = field(default_factory=dict)
    stage: Stage = Stage.OPEN
    group_size: int | None = None
    """The people in the group, voters included, if that is known."""
    withdrawn: frozenset[int] = frozenset()
    decide: Callable[[Evidence], Result] | None = None
    """The rule's definition, set by `engine_for`. Without it, an engine uses its original one."""

    def evidence(self) -> Evidence:
        voters = [(state.entry, state.answers) for state in self.voters.values()]
        budget, winners = self.terms.effort.budget, self.terms.winners
        return Evidence(self.urn.contest, self.seats, voters, budget, winners, self.withdrawn)


@dataclass(frozen=True, slots=True)
class Changes:
    """What storage must write, and what voters must be shown, since the last `take_changes`."""

    urn: UrnChanges
    seats: dict[Seat, Fill]
    voters: dict[int, Cue]
    """Each voter whose state has changed, or who has something new to see."""
    alarm: float | None = None
    """Call `ring` after this share of `patience`, in place of any earlier alarm."""


class Sitting(NamedTuple):
    """How far a voter is through their questions."""

    answered: int
    expected: int
    """An estimate that counts the question on screen."""


class Turnout(NamedTuple):
    """How many voters there are, how many have answered, and how many are still waited for."""

    voters: int
    answered: int
    awaited: int


class Engine(Protocol):
    """A running vote. An event that does not apply, such as a stale `time_out`, changes nothing."""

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
        """What the rule's definition returns, once the stage is `OVER`. It reads every answer."""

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
        """Return whether their answer is worth a reminder."""

    def can_undo(self, voter: int) -> bool: ...

    def join(self, voter: int) -> None:
        """Enrol a voter without an entry, who is in the chat now."""

    def arrive(self, voter: int) -> None:
        """Note that a voter is in the chat. They get `ASK` or `REST`."""

    def answer(self, voter: int, choice: int | None) -> None:
        """Take their answer to `on_screen`. They get `ASK` or `REST`, unless the vote is over.

        None is "no preference" on a pair, and skips the favourite, which leaves no answer.
        """

    def undo(self, voter: int) -> None:
        """Drop their last answer, and ask that pair again."""

    def allow_more(self, voter: int) -> None:
        """Raise the allowance of a voter who agreed to keep going. They get `ASK` or `REST`."""

    def time_out(self, voter: int) -> None:
        """Note that their patience has run out, or `QUIET_PATIENCE` of it if asked quietly."""

    def leave(self, voter: int) -> None:
        """Note that a voter has left the group or blocked the bot."""

    def come_within_reach(self, voter: int) -> None:
        """Note that a voter who was gone can be called again, though not in the chat."""

    def count_group(self, size: int) -> None:
        """Note how many people the group has, voters included."""

    def hold_open(self, *, below_quorum: bool, time_stands: bool) -> None:
        """Say what keeps the vote from ending early. This is not saved, so say it before `advance`.

        Below its quorum only `close` ends a vote. If its time stands, so does everyone's voting.
        """

    def withdraw(self, proposal: int) -> None:
        """Stop asking about a proposal. Only a rule that `ranks` takes this."""

    def ring(self) -> None:
        """Note that the time asked for in `Changes.alarm` has passed."""

    def close(self) -> None:
        """Stop asking and decide, at the deadline or the organiser's word."""

    def advance(self, steps: float = inf) -> bool:
        """Work on what the events imply, and return False if `steps` were too few to finish.

        A step is at most one cue, or a millisecond of other work. Events may come between calls,
        and the voter who caused one is served first.
        """

    def take_changes(self) -> Changes: ...

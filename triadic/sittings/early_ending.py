"""When a vote may end before its deadline.

More than half of the voters must have answered, and the rule must have no more to ask. Those who
have not been heard are given a last call, unless even they could not change the winner. A minority
of the group can make no last call, unless the organiser gave `patience`.

No vote ends early below its quorum. One whose time stands ends early only once all have voted.
"""

from abc import ABC, abstractmethod
from math import inf

from triadic.running.protocol import Stage
from triadic.sittings.voter_states import Roll

GATHERING_PATIENCE = 0.5
"""The share of `patience` after a run of newcomers for which more of them are expected."""
_MANY_OUTSIDE = 0.2
_NOTABLE_GROWTH = 1.05

LONG_LAST_CALL = 3.0
"""In `patience`. For a result that hangs on a vote or two, which may well still come."""


class BaseEnding(ABC):
    """A vote's stage, and its one alarm: for a lull among newcomers, or the end of a last call."""

    def __init__(self, stage: Stage, group_size: int | None, roll: Roll) -> None:
        self.stage = stage
        self.group_size = group_size
        self._roll = roll
        self._alarm: float | None = None
        self._gathering = False
        self._voters_before = 0
        self._below_quorum = self._time_stands = False
        if stage is Stage.OPEN:
            # An alarm is not part of `Saved`, so after a restart this wait begins anew.
            self.expect_newcomers()

    @property
    def is_running(self) -> bool:
        return self.stage not in (Stage.CLOSING, Stage.OVER)

    @property
    def is_gathering(self) -> bool:
        """Whether much of the group may yet come unasked, so that call-backs should wait."""
        return self._gathering and self._many_are_outside

    def expect_newcomers(self) -> None:
        """Hold off call-backs for a while, unless this is only a trickle into a large vote."""
        if len(self._roll.states) >= _NOTABLE_GROWTH * self._voters_before:
            self._voters_before = len(self._roll.states)
            if self._many_are_outside:
                self._gathering, self._alarm = True, GATHERING_PATIENCE

    def hold_open(self, *, below_quorum: bool, time_stands: bool) -> None:
        self._below_quorum, self._time_stands = below_quorum, time_stands
        if below_quorum or time_stands:
            self.reopen()

    def reopen(self) -> None:
        if self.stage is Stage.LAST_CALL:
            self.stage = Stage.OPEN

    def ring(self) -> None:
        self._gathering, self._alarm = False, None
        if self.stage is Stage.LAST_CALL:
            self.stage = Stage.CLOSING

    def judge(self) -> bool:
        """Set the stage. True if that leaves more to do."""
        stage = self._unless_held(self._stage_now())
        if stage is Stage.LAST_CALL and self.stage is not Stage.LAST_CALL:
            self._gathering, self._alarm = False, self._last_call()
        self.stage = stage
        return stage is Stage.CLOSING

    def take_alarm(self) -> float | None:
        alarm, self._alarm = self._alarm, None
        return alarm if self.is_running else None

    @property
    def _outsiders(self) -> float:
        if self.group_size is None:
            return inf
        return max(0, self.group_size - len(self._roll.states))

    @property
    def _many_are_outside(self) -> bool:
        return self._outsiders > _MANY_OUTSIDE * len(self._roll.states)

    @property
    def _may_make_last_call(self) -> bool:
        """Whether enough have answered for a last call, or one is already announced."""
        roll = self._roll
        group_has_answered = 2 * roll.heard > len(roll.states) + self._outsiders
        return group_has_answered or not roll.terms.waits_for_away or self.stage is Stage.LAST_CALL

    @property
    def _waiting(self) -> Stage:
        """The stage of a vote that cannot end yet."""
        is_lively = self._roll.expected or self.is_gathering or not self._roll.heard
        return Stage.OPEN if is_lively else Stage.HELD_UP

    def _unless_held(self, stage: Stage) -> Stage:
        """Return the stage that the rule asks for, unless the quorum or the time forbids it."""
        if self._time_stands:
            may_close = stage is Stage.CLOSING and not (self._below_quorum or self._outsiders)
            return stage if may_close and self._roll.all_have_finished else Stage.OPEN
        is_ending = stage in (Stage.LAST_CALL, Stage.CLOSING)
        return self._waiting if is_ending and self._below_quorum else stage

    def _last_call(self) -> float:
        """Return how long a last call lasts, in `patience`."""
        return 1.0

    @abstractmethod
    def _stage_now(self) -> Stage: ...

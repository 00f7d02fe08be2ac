"""When a vote may end before its deadline: once no missing answer could change the winner.

The urn must be done, and more than half of the voters must have answered. The group's other members
are given a last call, unless even they could not change it.
"""

from math import inf

from triadic.engine import Stage
from triadic.sittings.drawing import Drawing
from triadic.sittings.roll import Roll
from triadic.sittings.standing import Standing

GATHERING_PATIENCE = 0.5
"""The share of `patience` after a run of newcomers for which more of them are expected."""

LONG_LAST_CALL = 3.0
"""In `patience`. For a result that hangs on a vote or two, when a crowd is all but complete."""

_CROWD = 10
_HANGS_ON = 2
_MANY_OUTSIDE = 0.2
_NOTABLE_GROWTH = 1.05


class Ending:
    def __init__(
        self, stage: Stage, group_size: int | None, roll: Roll, drawing: Drawing, standing: Standing
    ) -> None:
        self.stage = stage
        self.group_size = group_size
        self._roll = roll
        self._drawing = drawing
        self._standing = standing
        self._alarm: float | None = None
        self._gathering = False
        self._voters_before = 0
        if stage is Stage.OPEN:
            # An alarm is not part of `Saved`, so after a restart this wait begins anew.
            self.expect_newcomers()

    @property
    def is_running(self) -> bool:
        return self.stage not in (Stage.CLOSING, Stage.OVER)

    @property
    def is_gathering(self) -> bool:
        """Much of the group may yet come unasked, so nobody should be called back."""
        return self._gathering and self._many_are_outside

    def expect_newcomers(self) -> None:
        """A trickle into a large vote does not count, or it would hold off call-backs for ever."""
        if len(self._roll.states) >= _NOTABLE_GROWTH * self._voters_before:
            self._voters_before = len(self._roll.states)
            if self._many_are_outside:
                self._gathering, self._alarm = True, GATHERING_PATIENCE

    def reopen(self) -> None:
        if self.stage is Stage.LAST_CALL:
            self.stage = Stage.OPEN

    def ring(self) -> None:
        self._gathering, self._alarm = False, None
        if self.stage is Stage.LAST_CALL:
            self.stage = Stage.CLOSING

    def judge(self) -> bool:
        """Set the stage. True if that leaves more to do."""
        stage = self._stage_now()
        if stage is not Stage.OPEN and self._standing.is_stale:
            self._standing.review()
            return True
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

    def _last_call(self) -> float:
        """When many have come just to vote and few have not, those few are likely on their way."""
        only_voting = len(self._roll.states) - len(self._roll.holders)
        nearly_all_came = only_voting >= _CROWD and not self._many_are_outside
        is_close = self._standing.could_change(min(self._outsiders, _HANGS_ON))
        return LONG_LAST_CALL if nearly_all_came and is_close else 1.0

    def _stage_now(self) -> Stage:
        roll = self._roll
        if self._drawing.done and roll.has_quorum and not self._standing.could_change(0):
            outsiders_matter = self._standing.could_change(self._outsiders)
            return Stage.LAST_CALL if outsiders_matter else Stage.CLOSING
        if roll.expected or self.is_gathering or not roll.heard:
            return Stage.OPEN
        return Stage.HELD_UP

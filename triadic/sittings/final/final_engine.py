"""`triadic-final` behind the `Engine` protocol: it asks until the urn and the final are proved."""

from functools import cached_property

from triadic.ballot import Answer, Pair
from triadic.result import Result, decide_by_final
from triadic.running.protocol import Presence, Saved, Stage, Turnout
from triadic.sittings.base_engine import SittingsEngine
from triadic.sittings.early_ending import LONG_LAST_CALL, BaseEnding
from triadic.sittings.final.call_backs import Waves
from triadic.sittings.final.questions import Questions
from triadic.sittings.final.rivals import Standing
from triadic.sittings.final.stand_ins import Seating
from triadic.sittings.urn_seats import Drawing
from triadic.sittings.voter_states import Roll

# Of a vote's progress. The little that is left is the final's.
_FIRST_SITTINGS_SHARE = 0.7
_URNS_SHARE = 0.25

_CROWD = 10
_HANGS_ON = 2


class FinalEngine(SittingsEngine):
    """Runs a vote under `triadic-final`."""

    _seating: Seating

    def __init__(self, saved: Saved) -> None:
        super().__init__(saved, Drawing(saved.urn, saved.seats, saved.terms.effort.leaders))
        roll, drawing = self._roll, self._drawing
        self._seating = Seating(drawing, roll)
        self._standing = Standing(drawing, roll)
        self._questions = Questions(roll, drawing, self._seating, self._standing)
        self._waves = Waves(roll, drawing, self._seating, self._standing, self._questions)
        self._ending = Ending(saved.stage, saved.group_size, roll, drawing, self._standing)

    @cached_property
    def outcome(self) -> Result:
        return (self._saved.decide or decide_by_final)(self._saved.evidence())

    @property
    def turnout(self) -> Turnout:
        settled = self._roll.presences[Presence.RESTING] + self._roll.presences[Presence.GONE]
        return Turnout(len(self.voters), self._roll.heard, len(self.voters) - settled)

    @property
    def progress(self) -> float:
        if self.stage is Stage.OVER:
            return 1.0
        heard = self._roll.heard / max(1, self._roll.heard + self._roll.silent_total)
        return heard * (_FIRST_SITTINGS_SHARE + _URNS_SHARE * self.urn.narrowed)

    def is_awaited(self, voter: int) -> bool:
        state = self._state(voter)
        if not state or not state.on_screen or state.quiet or state.presence is Presence.GONE:
            return False
        if state.presence is Presence.CALLED or not state.answers:
            return True
        return self._questions.needed_of(voter) is not None

    def allow_more(self, voter: int) -> None:
        if self._state(voter) and not self._roll.has_room(voter):
            self._roll.allow_more(voter)
        self.arrive(voter)

    def time_out(self, voter: int) -> None:
        if (state := self._state(voter)) and state.on_screen and state.quiet:
            self._seating.let_first_answer_stand(voter)
            self._roll.rest(voter)
        else:
            super().time_out(voter)

    def withdraw(self, proposal: int) -> None:
        """Do nothing, since this rule allows no withdrawal."""

    def _record(self, voter: int, answer: Answer) -> None:
        self._seating.notice_facts(voter, self._roll.record(voter, answer))

    def _next_question(self, voter: int) -> Pair | None:
        return self._questions.next_for(voter)

    def _still_to_ask(self, voter: int) -> int:
        return self._questions.still_to_ask(voter)

    def _notice(self, voter: int) -> None:
        self._waves.notice_move(voter)

    def _keep_up(self) -> None:
        self._standing.keep_up()

    def _call_back(self) -> bool:
        return self._seating.whisper() or (not self._ending.is_gathering and self._waves.step())

    def _wind_up(self) -> None:
        if self._drawing.done or not self._roll.heard:
            self._ending.stage = Stage.OVER
        else:
            self._seating.play_out()


class Ending(BaseEnding):
    """`triadic-final` ends once the urn is done, and no missing answer could change the winner."""

    def __init__(
        self, stage: Stage, group_size: int | None, roll: Roll, drawing: Drawing, standing: Standing
    ) -> None:
        super().__init__(stage, group_size, roll)
        self._drawing = drawing
        self._standing = standing

    def judge(self) -> bool:
        if self._standing.is_stale and self._stage_now() is not Stage.OPEN:
            self._standing.review()
            return True
        return super().judge()

    def _last_call(self) -> float:
        """Wait longer if the result is close, and the last few of a crowd are likely coming."""
        only_voting = len(self._roll.states) - len(self._roll.holders)
        nearly_all_came = only_voting >= _CROWD and not self._many_are_outside
        is_close = self._standing.could_change(min(self._outsiders, _HANGS_ON))
        return LONG_LAST_CALL if nearly_all_came and is_close else 1.0

    def _stage_now(self) -> Stage:
        roll = self._roll
        if self._drawing.done and roll.has_quorum and not self._standing.could_change(0):
            if not self._standing.could_change(self._outsiders):
                return Stage.CLOSING
            if self._may_make_last_call:
                return Stage.LAST_CALL
        return self._waiting

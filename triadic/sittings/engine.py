"""`triadic-final` behind the `Engine` protocol: events come in here, and work is dealt out."""

from collections.abc import Mapping
from math import inf

from triadic.ballot import Answer
from triadic.engine import Changes, Presence, Saved, Sitting, Stage, Turnout, VoterState
from triadic.sittings.drawing import Drawing
from triadic.sittings.ending import Ending
from triadic.sittings.questions import Questions
from triadic.sittings.roll import Line, Roll
from triadic.sittings.seating import Seating
from triadic.sittings.standing import Standing
from triadic.sittings.waves import Waves
from triadic.urn import Urn

# Of a vote's progress. The little that is left is the final's.
_FIRST_SITTINGS_SHARE = 0.7
_URNS_SHARE = 0.25


class FinalEngine:
    def __init__(self, saved: Saved) -> None:
        roll = self._roll = Roll(saved)
        drawing = self._drawing = Drawing(saved.urn, saved.seats, saved.terms.effort.leaders)
        self._seating = Seating(drawing, roll)
        self._standing = Standing(drawing, roll)
        self._questions = Questions(roll, drawing, self._seating, self._standing)
        self._waves = Waves(roll, drawing, self._seating, self._standing, self._questions)
        self._ending = Ending(saved.stage, saved.group_size, roll, drawing, self._standing)
        self._to_serve = Line()
        self._to_call = Line()
        for voter, state in saved.voters.items():
            if state.presence is Presence.NEW:
                self._to_call[voter] = None
            elif state.presence is Presence.HERE and state.on_screen is None:
                self._to_serve[voter] = None

    @property
    def urn(self) -> Urn:
        return self._drawing.urn

    @property
    def voters(self) -> Mapping[int, VoterState]:
        return self._roll.states

    @property
    def stage(self) -> Stage:
        return self._ending.stage

    @property
    def winner(self) -> int | None:
        elected = self.stage is Stage.OVER and self._roll.heard
        return self._standing.final.winner if elected else None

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

    def sitting(self, voter: int) -> Sitting:
        answered = self._roll.answered_in_sitting(voter)
        return Sitting(answered, answered + self._questions.still_to_ask(voter))

    def is_awaited(self, voter: int) -> bool:
        state = self._state(voter)
        if not state or not state.on_screen or state.quiet or state.presence is Presence.GONE:
            return False
        if state.presence is Presence.CALLED or not state.answers:
            return True
        return self._questions.needed_of(voter) is not None

    def can_undo(self, voter: int) -> bool:
        state = self._state(voter)
        return state is not None and bool(state.answers)

    def join(self, voter: int) -> None:
        if self._ending.is_running and voter not in self.voters:
            self._roll.add(voter)
            self._ending.reopen()
            self._ending.expect_newcomers()
        self.arrive(voter)

    def arrive(self, voter: int) -> None:
        if not (state := self._state(voter)):
            return
        if state.on_screen:
            self._roll.ask(voter, state.on_screen)
        else:
            self._to_serve[voter] = None

    def answer(self, voter: int, choice: int | None) -> None:
        state = self._state(voter)
        if not state or not (pair := state.on_screen) or choice not in (None, pair.low, pair.high):
            return
        self._seating.notice_facts(voter, self._roll.record(voter, Answer(pair, choice)))
        self._to_serve[voter] = None

    def undo(self, voter: int) -> None:
        if self.can_undo(voter):
            self._roll.undo(voter)
            self._ending.reopen()

    def allow_more(self, voter: int) -> None:
        if self._state(voter) and not self._roll.has_room(voter):
            self._roll.allow_more(voter)
        self.arrive(voter)

    def time_out(self, voter: int) -> None:
        state = self._state(voter)
        if not state or not state.on_screen:
            return
        if state.quiet:
            self._seating.let_first_answer_stand(voter)
            self._roll.rest(voter)
        elif state.presence in (Presence.CALLED, Presence.HERE):
            self._roll.move(voter, Presence.AWAY)

    def leave(self, voter: int) -> None:
        if (state := self._state(voter)) and state.presence is not Presence.GONE:
            self._roll.move(voter, Presence.GONE)
            self._to_serve.pop(voter, None)

    def come_within_reach(self, voter: int) -> None:
        if not (state := self._state(voter)) or state.presence is not Presence.GONE:
            return
        if state.on_screen or not self._roll.is_heard(voter):
            self._roll.move(voter, Presence.NEW)
            self._to_call[voter] = None
        else:
            self._roll.move(voter, Presence.RESTING)

    def count_group(self, size: int) -> None:
        self._ending.group_size = size

    def ring(self) -> None:
        self._ending.ring()

    def close(self) -> None:
        if self._ending.is_running:
            self._ending.stage = Stage.CLOSING

    def advance(self, steps: float = inf) -> bool:
        # A next question is better once the urn has taken in the last answer, but cannot wait long.
        hurry_at = steps / 2
        while self.stage is not Stage.OVER:
            if steps < 1:
                return False
            steps -= 1
            if self.stage is Stage.CLOSING:
                self._wind_up()
            elif not self._step(hurry=steps < hurry_at):
                break
        return True

    def take_changes(self) -> Changes:
        if not self._ending.is_running:
            self._roll.hush()
        fills, cues = self._drawing.take_fills(), self._roll.take_cues()
        return Changes(self.urn.take_changes(), fills, cues, self._ending.take_alarm())

    def _state(self, voter: int) -> VoterState | None:
        """None if no event can apply to them."""
        return self.voters.get(voter) if self._ending.is_running else None

    def _step(self, *, hurry: bool) -> bool:
        """Do the most urgent piece of work. False if there is none."""
        if not (hurry and self._to_serve) and (self._notice_move() or self._seating.step()):
            return True
        self._standing.keep_up()
        return (
            self._serve()
            or self._call_new()
            or self._seating.whisper()
            or (not self._ending.is_gathering and self._waves.step())
            or self._ending.judge()
        )

    def _notice_move(self) -> bool:
        if not self._roll.moved:
            return False
        voter, _ = self._roll.moved.popitem()
        self._seating.notice_move(voter)
        self._waves.notice_move(voter)
        return True

    def _serve(self) -> bool:
        if not self._to_serve:
            return False
        voter, _ = self._to_serve.popitem()
        if pair := self.voters[voter].on_screen or self._questions.next_for(voter):
            self._roll.ask(voter, pair)
        else:
            self._roll.rest(voter)
        return True

    def _call_new(self) -> bool:
        if not self._to_call:
            return False
        voter, _ = self._to_call.popitem(last=False)
        if (state := self.voters[voter]).presence is Presence.NEW:
            self._roll.call(voter, state.on_screen or self._questions.next_for(voter))
        return True

    def _wind_up(self) -> None:
        if self._drawing.done or not self._roll.heard:
            self._standing.review()
            self._ending.stage = Stage.OVER
        else:
            self._seating.play_out()

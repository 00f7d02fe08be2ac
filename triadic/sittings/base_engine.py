"""The engine of a rule under which everyone votes, in sittings. A subclass adds the policy."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from math import inf

from triadic.ballot import Answer, Pair
from triadic.result import Result
from triadic.running.protocol import Changes, Presence, Saved, Sitting, Stage, VoterState
from triadic.running.urn import Urn
from triadic.sittings.early_ending import BaseEnding
from triadic.sittings.urn_seats import Drawing, MemberSeats
from triadic.sittings.voter_states import Line, Roll


class SittingsEngine(ABC):
    """Takes the events of the `Engine` protocol, and deals out the work that follows."""

    _seating: MemberSeats
    _ending: BaseEnding

    def __init__(self, saved: Saved, drawing: Drawing) -> None:
        self._saved = saved
        self._drawing = drawing
        self._roll = Roll(saved)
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
        return self.outcome.winner if self.stage is Stage.OVER else None

    @property
    @abstractmethod
    def outcome(self) -> Result: ...

    @property
    def counted(self) -> int:
        return self._roll.counted

    def sitting(self, voter: int) -> Sitting:
        answered = self._roll.answered_in_sitting(voter)
        return Sitting(answered, answered + self._still_to_ask(voter))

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
        if state and (pair := state.on_screen) and choice in (None, pair.low, pair.high):
            self._record(voter, Answer(pair, choice))
            self._to_serve[voter] = None

    def undo(self, voter: int) -> None:
        if self.can_undo(voter):
            self._roll.undo(voter)
            self._ending.reopen()

    def time_out(self, voter: int) -> None:
        state = self._state(voter)
        if state and state.on_screen and state.presence in (Presence.CALLED, Presence.HERE):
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

    def hold_open(self, *, below_quorum: bool, time_stands: bool) -> None:
        self._ending.hold_open(below_quorum=below_quorum, time_stands=time_stands)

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

    @abstractmethod
    def _record(self, voter: int, answer: Answer) -> None:
        """Store an answer in the voter's state, and update whatever is derived from answers."""

    @abstractmethod
    def _next_question(self, voter: int) -> Pair | None: ...

    @abstractmethod
    def _still_to_ask(self, voter: int) -> int:
        """Estimate the questions left in a voter's sitting, counting the one on screen."""

    @abstractmethod
    def _notice(self, voter: int) -> None:
        """Handle a change in a voter's state."""

    @abstractmethod
    def _call_back(self) -> bool:
        """Do one step of calling back voters who have left. False if there is nothing to do."""

    @abstractmethod
    def _wind_up(self) -> None:
        """Do one step of closing the vote, and set the stage to `OVER` after the last."""

    def _keep_up(self) -> None:  # noqa: B027
        """Bring up to date whatever the next question is chosen from."""

    def _rest(self, voter: int) -> None:
        self._roll.rest(voter)

    def _state(self, voter: int) -> VoterState | None:
        """Return a voter's state, or None if no event can apply to them."""
        return self.voters.get(voter) if self._ending.is_running else None

    def _step(self, *, hurry: bool) -> bool:
        """Do the most urgent piece of work. False if there is none."""
        if not (hurry and self._to_serve) and (self._notice_move() or self._seating.step()):
            return True
        self._keep_up()
        return self._serve() or self._call_new() or self._call_back() or self._ending.judge()

    def _notice_move(self) -> bool:
        if not self._roll.moved:
            return False
        voter, _ = self._roll.moved.popitem()
        self._seating.notice_move(voter)
        self._notice(voter)
        return True

    def _serve(self) -> bool:
        if not self._to_serve:
            return False
        voter, _ = self._to_serve.popitem()
        if pair := self.voters[voter].on_screen or self._next_question(voter):
            self._roll.ask(voter, pair)
        else:
            self._rest(voter)
        return True

    def _call_new(self) -> bool:
        if not self._to_call:
            return False
        voter, _ = self._to_call.popitem(last=False)
        if (state := self.voters[voter]).presence is Presence.NEW:
            self._roll.call(voter, state.on_screen or self._next_question(voter))
        return True

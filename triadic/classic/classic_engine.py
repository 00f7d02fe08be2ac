"""`rule=triadic` behind the `Engine` protocol: only entrants vote, and the urn's winner wins.

`Voting` decides what to ask, and this decides how each voter comes to see it. A question stays on
screen until it is answered. While nothing waits for that answer its voter is `RESTING`, which is
how a rebuilt engine knows whose patience is running.
"""

from collections import OrderedDict
from collections.abc import Mapping
from dataclasses import replace
from math import inf

from triadic.ballot import Answer, Pair
from triadic.classic.voting import Voting
from triadic.classic.workload import Voter
from triadic.effort import expected_questions
from triadic.result import Result, decide_by_urn
from triadic.running.protocol import (
    Changes,
    Cue,
    Presence,
    Saved,
    Sitting,
    Stage,
    Turnout,
    VoterState,
)
from triadic.running.urn import Urn
from triadic.triad import Question

# Staffing a seat, or looking at a voter who needs no cue, is far quicker than an engine's step.
_SMALL_STEP = 0.25
_ABSENT = Presence.AWAY, Presence.GONE
_RUNNING = Stage.OPEN, Stage.HELD_UP


class ClassicEngine:
    """Runs a vote under `rule=triadic`."""

    def __init__(self, saved: Saved) -> None:
        contest = saved.urn.contest
        self._saved = saved
        self.urn: Urn = saved.urn
        self.voters: Mapping[int, VoterState] = saved.voters
        self.stage = saved.stage
        self._below_quorum = False
        self._cap = saved.terms.cap
        self._expected = expected_questions(
            len(set(contest.entries)), contest.balls_each, saved.terms.effort.cap
        )
        self._entries = {v: s.entry for v, s in saved.voters.items() if s.entry is not None}
        self._holders = {entry: voter for voter, entry in self._entries.items()}
        self._voting = _rebuild(saved)
        self._cues: dict[int, Cue] = {}
        self._tappers: dict[int, None] = {}
        self._to_cue = OrderedDict.fromkeys(self._entries)
        self._to_offer: OrderedDict[int, None] = OrderedDict()
        self._passed_over: dict[int, None] = {}
        self._offered = {voter for voter, state in self.voters.items() if state.offered_more}
        if self.stage in _RUNNING:
            self._voting.advance()
        self._awaited = set(filter(self.is_awaited, self._entries))

    @property
    def winner(self) -> int | None:
        return self.urn.winner

    @property
    def outcome(self) -> Result:
        decide = self._saved.decide or decide_by_urn
        return decide(replace(self._saved.evidence(), seats=self._voting.seats))

    @property
    def turnout(self) -> Turnout:
        awaited = len(self._awaited) if self.stage in _RUNNING else 0
        return Turnout(len(self._entries), self._voting.have_answered, awaited)

    @property
    def counted(self) -> int:
        return len(self._entries)

    @property
    def progress(self) -> float:
        return self._voting.progress(self._expected)

    def sitting(self, voter: int) -> Sitting:
        """Count their questions over the whole vote, as this rule cannot foresee a sitting."""
        member = self._voting.voters[self._entries[voter]]
        return Sitting(member.answered, max(self._expected, member.burden))

    def is_awaited(self, voter: int) -> bool:
        state = self._running(voter)
        if state is None or state.on_screen is None or state.presence is Presence.GONE:
            return False
        return self._voting.is_awaited(self._entries[voter])

    def can_undo(self, voter: int) -> bool:
        return False

    def join(self, voter: int) -> None:
        """Do nothing, since only entrants vote."""

    def undo(self, voter: int) -> None:
        """Do nothing, since an answer is final."""

    def count_group(self, size: int) -> None:
        """Do nothing, since the rest of the group cannot vote."""

    def hold_open(self, *, below_quorum: bool, time_stands: bool) -> None:
        """Wait for a quorum. No time stands under this rule."""
        self._below_quorum = below_quorum

    def withdraw(self, proposal: int) -> None:
        """Do nothing, since this rule allows no withdrawal."""

    def ring(self) -> None:
        """Do nothing, since no alarm is ever set."""

    def arrive(self, voter: int) -> None:
        if not (state := self._running(voter)):
            return
        answered_since = len(state.answers) > state.answered_before
        if state.presence is not Presence.HERE and (answered_since or not state.sittings):
            state.sittings += 1
            state.answered_before = len(state.answers)
        self._tappers[voter] = None
        self._move(voter, Presence.HERE)

    def answer(self, voter: int, choice: int | None) -> None:
        state = self._running(voter)
        if not state or not (pair := state.on_screen) or choice is None:
            return
        self._voting.answer(Question(self._entries[voter], *pair), choice)
        self.arrive(voter)
        state.answers.append(Answer(pair, choice))
        state.on_screen = None

    def allow_more(self, voter: int) -> None:
        if (state := self._running(voter)) and state.offered_more:
            state.offered_more = False
            self._offered.remove(voter)
            state.allowance += self._cap
            self._voting.allow_more(self._entries[voter], self._cap)
            self.arrive(voter)

    def time_out(self, voter: int) -> None:
        if self.is_awaited(voter) and self.voters[voter].presence is not Presence.AWAY:
            self._move(voter, Presence.AWAY)

    def leave(self, voter: int) -> None:
        if (state := self._running(voter)) and state.presence is not Presence.GONE:
            self._move(voter, Presence.GONE)

    def come_within_reach(self, voter: int) -> None:
        if (state := self._running(voter)) and state.presence is Presence.GONE:
            self._move(voter, Presence.NEW)

    def close(self) -> None:
        if self.stage in _RUNNING:
            self.stage = Stage.CLOSING

    def advance(self, steps: float = inf) -> bool:
        """Draw and cue voters. An offer to someone just told to rest waits for the next call."""
        if self.stage in _RUNNING:
            settled = self._voting.advance(steps / _SMALL_STEP)
            if self.winner is None or self._below_quorum:
                return self._cue_voters(steps, settled=settled)
        plays_out = self.stage is Stage.CLOSING and self._voting.have_answered
        if plays_out and not self._voting.play_out(steps / _SMALL_STEP):
            return False
        self.stage = Stage.OVER
        return True

    def take_changes(self) -> Changes:
        self._note_touched()
        changes = self._voting.take_changes()
        cues, self._cues = self._cues, {}
        return Changes(changes.urn, changes.seats, cues)

    def _running(self, voter: int) -> VoterState | None:
        return self.voters[voter] if self.stage in _RUNNING and voter in self._entries else None

    def _move(self, voter: int, presence: Presence) -> None:
        state, away = self.voters[voter], presence in _ABSENT
        was_away, state.presence = state.presence in _ABSENT, presence
        if away != was_away:
            self._voting.set_away(self._entries[voter], away)
        if away:
            self._tappers.pop(voter, None)
        if presence is Presence.GONE or voter not in self._cues:
            self._cues[voter] = Cue.NOTHING
        self._to_cue[voter] = None
        if self._voting.quorate:
            self._to_offer.update(self._passed_over)
            self._passed_over.clear()

    def _note_touched(self) -> None:
        for entry in self._voting.take_touched():
            if entry in self._holders:
                self._to_cue[self._holders[entry]] = None

    def _cue_voters(self, steps: float, *, settled: bool) -> bool:
        tappers, self._tappers = self._tappers, {}
        for voter in tappers:
            self._serve(voter)
        if not settled:
            return False  # What is needed now may not be in a moment.
        self._note_touched()
        steps -= len(tappers)
        while self._to_cue or (self._to_offer and self._voting.stalled):
            if steps <= 0:
                return False
            cued = len(self._cues)
            if self._to_cue:
                self._look_at(self._to_cue.popitem(last=False)[0])
            elif (voter := next(iter(self._to_offer))) in tappers and self._could_help(voter):
                return False
            else:
                self._offer_more(self._to_offer.popitem(last=False)[0])
            steps -= 1 if len(self._cues) > cued else _SMALL_STEP
        self.stage = Stage.HELD_UP if self._is_held_up() else Stage.OPEN
        return True

    def _serve(self, voter: int) -> None:
        self._cues[voter] = Cue.ASK if self._show_next(voter) else Cue.REST
        if not self._voting.owes_answer(self._entries[voter]):
            self.voters[voter].presence = Presence.RESTING

    def _look_at(self, voter: int) -> None:
        state, entry = self.voters[voter], self._entries[voter]
        if state.presence not in _ABSENT:
            self._keep_in_step(voter, owes=self._voting.owes_answer(entry))
            if not state.offered_more and not self._voting.voters[entry].has_room:
                self._to_offer[voter] = None
        if self.is_awaited(voter):
            self._awaited.add(voter)
        else:
            self._awaited.discard(voter)

    def _keep_in_step(self, voter: int, *, owes: bool) -> None:
        state = self.voters[voter]
        unseen = state.on_screen is None or state.presence is Presence.NEW
        if unseen and self._show_next(voter):
            self._cues[voter] = Cue.CALL
            state.presence = Presence.CALLED if owes else Presence.RESTING
        elif owes and state.presence is Presence.RESTING:
            if self._cues.get(voter, Cue.NOTHING) is Cue.NOTHING:
                self._cues[voter] = Cue.AWAIT
            state.presence = Presence.CALLED
        elif not owes and state.presence in (Presence.CALLED, Presence.HERE):
            self._cues.setdefault(voter, Cue.NOTHING)
            state.presence = Presence.RESTING

    def _show_next(self, voter: int) -> bool:
        if question := self._voting.show_next(self._entries[voter]):
            self.voters[voter].on_screen = Pair(question.low, question.high, question.repeat)
        return question is not None

    def _offer_more(self, voter: int) -> None:
        if self._could_help(voter):
            self.voters[voter].offered_more = True
            self._offered.add(voter)
            self._passed_over.pop(voter, None)
            self._cues[voter] = Cue.OFFER_MORE
        else:
            self._passed_over[voter] = None

    def _is_held_up(self) -> bool:
        voting = self._voting
        if self.winner is not None:  # Only the quorum is missing.
            return True
        return voting.stalled and not (voting.quorate and any(map(self._could_help, self._offered)))

    def _could_help(self, voter: int) -> bool:
        return self._voting.should_keep_going(self._entries[voter])


def _rebuild(saved: Saved) -> Voting:
    members = [Voter(away=True, exists=False) for _ in saved.urn.contest.entries]
    answers: list[tuple[Question, int]] = []
    for state in saved.voters.values():
        if (entry := state.entry) is not None:
            on_screen = Question(entry, *state.on_screen) if state.on_screen else None
            members[entry] = Voter(state.allowance, state.presence in _ABSENT, on_screen)
            answers += ((Question(entry, *pair), c) for pair, c in state.answers if c is not None)
    return Voting(saved.urn, members, answers, saved.seats)

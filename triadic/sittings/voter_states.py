"""The voters: where each one is, what they see, and how many are in each position.

Every change to a `VoterState` goes through here, so that the counts and the cues keep up with it.
"""

from collections import Counter, OrderedDict, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from triadic.ballot import Answer, Pair
from triadic.running.protocol import Cue, Presence, Saved, VoterState
from triadic.sittings.preferences import Fact, Knowledge

_KEPT_FOR_FINAL = 0.2
"""The share of the cap that the urn leaves alone while it can."""

_MOST_KEPT = 20
_COMING = (Presence.NEW, Presence.CALLED, Presence.HERE)

Line = OrderedDict[int, None]
"""Voters in order of arrival. A plain dict slows down when it is emptied from the front."""


class Roll:
    """The voters' states, with counts and queues by where they are."""

    def __init__(self, saved: Saved) -> None:
        self.states = saved.voters
        self.terms = saved.terms
        self.knowledge = Knowledge()
        self.holders = {s.entry: voter for voter, s in self.states.items() if s.entry is not None}
        self.changes = 0
        """Grows whenever the final's odds may have moved, so a summary can tell if it is stale."""
        self.heard = 0
        self.counted = 0
        """Those who have answered, or who count for their own proposal."""
        self.unheard = 0
        """Those who have not answered, and can still be reached."""
        self.presences = Counter[Presence]()
        self.silent = Counter[int | None]()
        """Those who have not answered and are waited for, by their own proposal."""
        self.silent_total = 0
        self.offers_open = 0
        """How many have been offered to keep going, and may still agree."""
        self.expected = Line()
        """Those with a question whose time is still running, or about to get one."""
        self.shown: defaultdict[Pair, Line] = defaultdict(Line)
        """Those expected, by the pair that they see."""
        self.idle = Line()
        """Those who could be called back."""
        self.capped = Line()
        """Those who could be offered to keep going."""
        self.rested: list[int] = []
        """Everyone who has become idle, each time that they did."""
        self.just_left = Line()
        """Those whose sitting has ended, but who have not been told so yet."""
        self.moved: dict[int, None] = {}
        """Those whose change the seats and the call-backs have yet to take in."""
        self._cues: dict[int, Cue] = {}
        self._contest = saved.urn.contest
        self._entry_says_all = not self._contest.uses_urn
        for voter in self.states:
            self._enrol(voter)

    @property
    def has_quorum(self) -> bool:
        return 2 * self.heard > len(self.states)

    @property
    def waits_for_someone_away(self) -> bool:
        return self.terms.waits_for_away and self.presences[Presence.AWAY] > 0

    @property
    def all_have_finished(self) -> bool:
        """Whether every voter has voted, and has no question left that they could still answer."""
        return self.heard == len(self.states) and not any(
            state.on_screen and not (state.wave and state.presence is Presence.GONE)
            for state in self.states.values()
        )

    def is_heard(self, voter: int) -> bool:
        state = self.states[voter]
        return bool(state.answers) or (self._entry_says_all and state.entry is not None)

    def has_room(self, voter: int) -> bool:
        state = self.states[voter]
        return len(state.answers) < state.allowance

    def has_room_to_spare(self, voter: int) -> bool:
        state = self.states[voter]
        kept = int(min(_KEPT_FOR_FINAL * self.terms.cap, _MOST_KEPT))
        return len(state.answers) + kept < state.allowance

    def has_sat_before(self, voter: int) -> bool:
        """Return whether they have finished a sitting."""
        state = self.states[voter]
        return state.sittings > (1 if state.presence is Presence.HERE else 0)

    def answered_in_sitting(self, voter: int) -> int:
        state = self.states[voter]
        return len(state.answers) - state.answered_before if state.presence is Presence.HERE else 0

    def add(self, voter: int) -> None:
        self.states[voter] = VoterState(None, self.terms.cap)
        self._enrol(voter)
        self.changes += 1

    def move(self, voter: int, presence: Presence) -> None:
        """Set a voter's presence, without changing the question on their screen."""
        with self._changing(voter) as state:
            state.presence, state.quiet = presence, False

    def record(self, voter: int, answer: Answer) -> list[Fact]:
        with self._changing(voter) as state:
            if not state.quiet:
                _sit(state)
            state.answers.append(answer)
            state.on_screen, state.quiet = None, False
            return self.knowledge.learn(voter, state.answers)

    def undo(self, voter: int) -> None:
        with self._changing(voter, Cue.ASK) as state:
            state.on_screen, state.quiet = state.answers.pop().pair, False
            _sit(state)
            state.answered_before = min(state.answered_before, len(state.answers))
            self.knowledge.unlearn(voter, state.answers)

    def ask(self, voter: int, pair: Pair) -> None:
        with self._changing(voter, Cue.ASK) as state:
            _sit(state)
            state.on_screen, state.quiet = pair, False

    def call(self, voter: int, pair: Pair | None) -> None:
        """Notify them, unless they are still in the chat, where their sitting just goes on."""
        still_here = voter in self.just_left
        with self._changing(voter, Cue.ASK if still_here else Cue.CALL) as state:
            coming = Presence.HERE if still_here else Presence.CALLED
            state.presence = coming if pair else Presence.RESTING
            state.on_screen, state.quiet = pair, False

    def whisper(self, voter: int, pair: Pair) -> None:
        if voter in self.just_left:
            self.call(voter, pair)
            return
        with self._changing(voter, Cue.WHISPER) as state:
            state.on_screen, state.quiet = pair, True

    def rest(self, voter: int) -> None:
        """End their sitting. A silent repeat vote that lapses comes off their allowance."""
        with self._changing(voter, Cue.REST) as state:
            was_here = state.presence is Presence.HERE
            state.allowance -= state.quiet
            state.presence, state.on_screen, state.quiet = Presence.RESTING, None, False
        if was_here:
            self.just_left[voter] = None

    def amend(self, voter: int, cue: Cue | None = None, **fields: object) -> None:
        """Set these fields of a voter's state, without changing their presence."""
        with self._changing(voter, cue) as state:
            for name, value in fields.items():
                setattr(state, name, value)

    def offer_more(self, voter: int) -> None:
        with self._changing(voter, Cue.OFFER_MORE) as state:
            state.offered_more = True

    def allow_more(self, voter: int) -> None:
        with self._changing(voter) as state:
            state.allowance += self.terms.cap
            state.offered_more = False

    def hush(self) -> None:
        """Cancel every cue that is still to be shown, since the vote is over."""
        self._cues = dict.fromkeys(self._cues, Cue.NOTHING)

    def take_cues(self) -> dict[int, Cue]:
        cues, self._cues = self._cues, {}
        self.just_left.clear()
        return cues

    @contextmanager
    def _changing(self, voter: int, cue: Cue | None = None) -> Iterator[VoterState]:
        bearing = self._bearing(voter)
        self._count(voter, -1)
        yield self.states[voter]
        self._count(voter, 1)
        self.changes += self._bearing(voter) != bearing
        self._file(voter)
        self._cues[voter] = cue or self._cues.get(voter, Cue.NOTHING)
        self.just_left.pop(voter, None)
        self.moved[voter] = None

    def _bearing(self, voter: int) -> tuple[int, bool, bool]:
        """Return all about a voter that bears on the final's odds."""
        return len(self.states[voter].answers), self.has_room(voter), self._is_waited_for(voter)

    def _enrol(self, voter: int) -> None:
        state = self.states[voter]
        own = None if state.entry is None else self._contest.entries[state.entry]
        self.knowledge.add_voter(voter, own, state.answers)
        self._count(voter, 1)
        self._file(voter)

    def _count(self, voter: int, weight: int) -> None:
        state = self.states[voter]
        self.presences[state.presence] += weight
        self.counted += weight * (bool(state.answers) or state.entry is not None)
        if state.offered_more and state.presence is Presence.RESTING:
            self.offers_open += weight
        if state.on_screen and _is_expected(state):
            _keep(self.shown[state.on_screen], voter, weight > 0)
            if not self.shown[state.on_screen]:
                del self.shown[state.on_screen]
        if self.is_heard(voter):
            self.heard += weight
            return
        self.unheard += weight * (state.presence is not Presence.GONE)
        if self._is_waited_for(voter):
            self.silent[self.knowledge.of[voter].own] += weight
            self.silent_total += weight

    def _file(self, voter: int) -> None:
        state, room = self.states[voter], self.has_room(voter)
        resting = state.presence is Presence.RESTING and not state.quiet
        if resting and room and voter not in self.idle:
            self.rested.append(voter)
        _keep(self.idle, voter, resting and room)
        _keep(self.capped, voter, resting and not room and not state.offered_more)
        _keep(self.expected, voter, _is_expected(state))
        spent = bool(state.answers) and not (room and self._is_waited_for(voter))
        self.knowledge.set_spent(voter, spent=spent)

    def _is_waited_for(self, voter: int) -> bool:
        presence = self.states[voter].presence
        if presence is Presence.AWAY:
            return self.terms.waits_for_away
        return presence is not Presence.GONE


def _is_expected(state: VoterState) -> bool:
    return state.presence in _COMING or state.quiet


def _sit(state: VoterState) -> None:
    if state.presence is not Presence.HERE:
        state.presence = Presence.HERE
        state.sittings += 1
        state.answered_before = len(state.answers)


def _keep(line: Line, voter: int, belongs: bool) -> None:
    if belongs:
        line[voter] = None
    else:
        line.pop(voter, None)

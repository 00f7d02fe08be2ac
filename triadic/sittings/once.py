"""`triadic-once` behind the `Engine` protocol: each voter comes once, and may leave at any moment.

A sitting asks, in this order:

1. Which is their favourite, if they have no entry and the proposals fit on buttons.
2. Up to two of their own seats that the urn waits for, and up to two repeat votes.
3. On a call-back, the pairs that could change the leader.
4. Pairs of likely winners.

A voter's `allowance` is the number of answers at which their sitting ends.
"""

from functools import cached_property
from itertools import chain
from math import inf
from random import Random

from triadic.ballot import FAVOURITE, Answer, Pair
from triadic.once import decide_by_estimate, forfeit
from triadic.result import Result
from triadic.running.protocol import Cue, Presence, Saved, Stage, Turnout
from triadic.sittings.base_engine import SittingsEngine
from triadic.sittings.call_backs import MOST_ANSWERS, CallBacks
from triadic.sittings.early_ending import LONG_LAST_CALL, BaseEnding
from triadic.sittings.likely_pairs import SHORTLIST, LikelyPairs, RunningFit
from triadic.sittings.preferences import questions_to_sort
from triadic.sittings.urn_seats import Drawing, MemberSeats
from triadic.sittings.voter_states import Roll
from triadic.triad import Seat

A_FEW_MORE = 5

_OWN_SEATS = 2
_REPEAT_VOTES = 2
_DRAWS_AHEAD_AN_ENTRY = 2


class OnceEngine(SittingsEngine):
    _seating: "_OwnSeats"

    def __init__(self, saved: Saved) -> None:
        contest, states = saved.urn.contest, saved.voters.values()
        horizon = _DRAWS_AHEAD_AN_ENTRY * len(contest.entries)
        super().__init__(saved, Drawing(saved.urn, saved.seats, horizon=horizon))
        roll, proposals = self._roll, self._drawing.proposals
        self._seating = _OwnSeats(self._drawing, roll, saved)
        self._fit = RunningFit(
            proposals,
            favourites=(contest.entries[s.entry] for s in states if s.entry is not None),
            answers=(answer for state in states for answer in state.answers),
        )
        running = [proposal for proposal in proposals if proposal not in saved.withdrawn]
        random = Random(contest.key + roll.heard.to_bytes(4))
        self._likely = LikelyPairs(self._fit, running, saved.terms.winners, random)
        self._call_backs = CallBacks(roll, self._fit, self._likely)
        self._ending = _Ending(saved, roll, self._call_backs)
        self._to_redraw = [v for v, s in saved.voters.items() if self._is_withdrawn(s.on_screen)]

    @cached_property
    def outcome(self) -> Result:
        return (self._saved.decide or decide_by_estimate)(self._saved.evidence())

    @property
    def turnout(self) -> Turnout:
        return Turnout(len(self.voters), self._roll.heard, len(self._roll.expected))

    @property
    def progress(self) -> float:
        people = max(1, len(self.voters), self._ending.group_size or 0)
        return 1.0 if self.stage is Stage.OVER else self._roll.heard / people

    def is_awaited(self, voter: int) -> bool:
        """Nobody is: the one reminder comes as a call, when their patience runs out."""
        return False

    def answer(self, voter: int, choice: int | None) -> None:
        if not (state := self._state(voter)) or state.on_screen != FAVOURITE:
            super().answer(voter, choice)
        elif choice is None:
            if pair := self._next_pair(voter):
                self._roll.ask(voter, pair)
        elif choice in self._fit.strengths and choice not in self._saved.withdrawn:
            self._record(voter, Answer(FAVOURITE, choice))
            self._to_serve[voter] = None

    def undo(self, voter: int) -> None:
        if self.can_undo(voter):
            self._fit.add(self.voters[voter].answers[-1], weight=-1)
            super().undo(voter)
            if self._is_withdrawn(self.voters[voter].on_screen):
                self._redraw(voter)

    def allow_more(self, voter: int) -> None:
        if (state := self._state(voter)) and state.offered_more and not state.on_screen:
            answers = len(state.answers)
            allowance = min(answers + A_FEW_MORE, MOST_ANSWERS)
            self._roll.amend(voter, allowance=allowance, answered_before=answers)
        self.arrive(voter)

    def time_out(self, voter: int) -> None:
        state = self._state(voter)
        if state and voter in self._roll.expected and not (state.answers or state.reminded):
            self._roll.amend(voter, reminded=True)
            self._roll.call(voter, state.on_screen or self._next_question(voter))
        else:
            super().time_out(voter)

    def withdraw(self, proposal: int) -> None:
        saved = self._saved
        if self._ending.is_running and proposal in self._fit.strengths.keys() - saved.withdrawn:
            saved.withdrawn |= {proposal}
            self._likely.withdraw(proposal)
            self._seating.review_all()
            self._call_backs.race(anew=True)
            self._to_redraw += (
                voter
                for voter, state in self.voters.items()
                if state.on_screen == FAVOURITE or self._is_withdrawn(state.on_screen)
            )
            if len(self._likely.shortlist) < 2 and self._roll.heard:
                self.close()

    def advance(self, steps: float = inf) -> bool:
        """A wave waits for one more call if someone's sitting has just ended with thanks."""
        return super().advance(steps) and not (self._roll.just_left and self._wave_is_due)

    @property
    def _wave_is_due(self) -> bool:
        is_settled = self._ending.is_running and not self._ending.is_gathering
        return is_settled and self._call_backs.wave_is_due

    def _record(self, voter: int, answer: Answer) -> None:
        self._roll.record(voter, answer)
        self._fit.add(answer)

    def _next_question(self, voter: int) -> Pair | None:
        state = self.voters[voter]
        has_choice = self._saved.terms.asks_favourite and len(self._likely.shortlist) > 2
        is_blank = state.entry is None and not state.answers
        return FAVOURITE if has_choice and is_blank else self._next_pair(voter)

    def _next_pair(self, voter: int) -> Pair | None:
        state, known = self.voters[voter], self._roll.knowledge.of[voter]
        if not self._roll.has_room(voter):
            return None
        in_doubt = self._call_backs.pairs_for(voter) if state.wave else ()
        wanted = next(chain(self._own_seats(voter), in_doubt), None)
        return wanted or self._likely.pair_for(known, self._to_put_in_order(voter))

    def _own_seats(self, voter: int) -> list[Pair]:
        """The pairs of their own seats that may be asked now, the most telling first."""
        answers, strengths = self.voters[voter].answers, self._fit.strengths
        may_repeat = sum(pair.repeat for pair, _ in answers) < _REPEAT_VOTES
        pairs = [
            pair
            for pair in self._seating.questions_for(voter)
            if (may_repeat if pair.repeat else len(answers) < _OWN_SEATS)
            and not self._is_withdrawn(pair)
        ]
        return sorted(pairs, key=lambda p: -min(strengths[p.low], strengths[p.high]))

    def _to_put_in_order(self, voter: int) -> int:
        return SHORTLIST if self.voters[voter].offered_more else self._likely.enough

    def _still_to_ask(self, voter: int) -> int:
        state, known = self.voters[voter], self._roll.knowledge.of[voter]
        if state.on_screen is None:
            return 0
        left = int(min(state.allowance, MOST_ANSWERS)) - len(state.answers)
        if self._likely.enough < SHORTLIST:
            highest = self._likely.strongest(self._to_put_in_order(voter))
            left = min(left, questions_to_sort(known, highest))
        return max(1, left)

    def _rest(self, voter: int) -> None:
        answers, known = len(self.voters[voter].answers), self._roll.knowledge.of[voter]
        has_more = answers < MOST_ANSWERS and self._likely.has_pair_for(known)
        self._roll.amend(voter, allowance=answers, offered_more=has_more)
        self._roll.rest(voter)

    def _notice(self, voter: int) -> None:
        self._call_backs.notice(voter)

    def _call_back(self) -> bool:
        if self._to_redraw:
            self._redraw(self._to_redraw.pop())
            return True
        if not self._roll.just_left and self._wave_is_due:
            self._call_backs.begin_wave()
        return self._call_backs.step()

    def _redraw(self, voter: int) -> None:
        """Replace a question that offers a withdrawn proposal, without a sound."""
        state = self.voters[voter]
        if state.on_screen != FAVOURITE and not self._is_withdrawn(state.on_screen):
            return
        if state.presence in (Presence.NEW, Presence.GONE):
            self._roll.amend(voter, on_screen=None)
        elif question := self._next_question(voter):
            self._roll.amend(voter, Cue.ASK, on_screen=question)
        else:
            self._rest(voter)

    def _is_withdrawn(self, pair: Pair | None) -> bool:
        if pair is None or pair == FAVOURITE:
            return False
        return not self._saved.withdrawn.isdisjoint((pair.low, pair.high))

    def _wind_up(self) -> None:
        """The definition plays out the urn."""
        self._ending.stage = Stage.OVER


class _OwnSeats(MemberSeats):
    """There are no stand-ins, and nobody is called back for a seat."""

    def __init__(self, drawing: Drawing, roll: Roll, saved: Saved) -> None:
        super().__init__(drawing, roll)
        self._saved = saved

    def review_all(self) -> None:
        self._review_soon(chain.from_iterable(self._empty.values()))

    def _attend(self, seat: Seat) -> None:
        fill = forfeit(self._contest.key, seat, self._saved.withdrawn) or self._members_word(seat)
        member = self._roll.holders.get(seat.entry)
        if not fill and seat.repeat and member is not None and member not in self._roll.expected:
            fill = self._first_answer(member, seat)
        if fill:
            self.fill(seat, fill)


class _Ending(BaseEnding):
    """A vote ends once nobody is answering, and no call-back is worth making."""

    def __init__(self, saved: Saved, roll: Roll, call_backs: CallBacks) -> None:
        super().__init__(saved.stage, saved.group_size, roll)
        self._call_backs = call_backs

    @property
    def _hangs_on_the_away(self) -> bool:
        """Whether the lead is under one vote, while someone who may be just slow has a question."""
        race = self._call_backs.race()
        return bool(race.in_doubt and race.standing < 1 and self._roll.presences[Presence.AWAY])

    def _last_call(self) -> float:
        return LONG_LAST_CALL if self._hangs_on_the_away else 1.0

    def _stage_now(self) -> Stage:
        roll, call_backs = self._roll, self._call_backs
        if roll.presences[Presence.HERE] or call_backs.under_way:
            return Stage.OPEN
        if not (roll.has_quorum and self._may_make_last_call):
            return self._waiting
        if call_backs.worth_making:
            return Stage.OPEN
        unheard = self._outsiders + roll.unheard
        if not self._hangs_on_the_away and (not unheard or call_backs.race().standing > unheard):
            return Stage.CLOSING
        # Those who have just been called have their patience first.
        is_awaiting = roll.expected and self.stage is not Stage.LAST_CALL
        return Stage.OPEN if is_awaiting else Stage.LAST_CALL

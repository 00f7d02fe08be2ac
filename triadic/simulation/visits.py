"""One election as the bot would hold it: an `Engine`, its timers, and members who come and go.

Members without an entry hear of the vote as it starts, and join when they come. Whoever is
asked to keep going agrees, but nobody takes "a few more" unasked.
"""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from heapq import heappop, heappush
from itertools import count
from math import floor, inf
from random import Random

from triadic.ballot import FAVOURITE, Pair
from triadic.certainty import assess
from triadic.contest import Contest
from triadic.rule import elect_without_urn
from triadic.rules import RULES, VotingRule, engine_for
from triadic.running.protocol import QUIET_PATIENCE, Cue, Engine, Saved, Stage, Terms, VoterState
from triadic.running.urn import Urn
from triadic.simulation.electorates import Electorate
from triadic.simulation.habits import HOUR, Habits, Pace, PeoplesTiming, RoundsTiming, Timing
from triadic.simulation.runs import Attendance, Run, count_votes
from triadic.simulation.strategies import Strategy, truthful
from triadic.triad import Question, Seat

Action = Callable[[], None]
Timer = tuple[str, int]
"""What it is for, and whose it is."""

_MOST_BUTTONS = 30


class Visits:
    def __init__(
        self,
        engine: Engine,
        timing: Timing,
        *,
        choose: Callable[[int, Pair], int],
        would_change: Callable[[int, Pair], bool],
        silent: Collection[int],
        habits: Habits = Habits.IDEAL,
        random: Random | None = None,
    ) -> None:
        """Only those who `would_change` their first answer come for a silent repeat vote."""
        self._engine = engine
        self._timing = timing
        self._choose = choose
        self._would_change = would_change
        self._silent = silent
        self._habits = habits
        self._random = random or Random(0)
        self.now = 0.0
        self.sittings = Counter[int]()
        self.notifications = Counter[int]()
        self.whispers = Counter[int]()
        self.rounds: set[int] = set()
        self.seats: dict[Seat, int] = {}
        self._agenda: list[tuple[float, int, Timer | None, int, Action]] = []
        self._order = count()
        self._in_chat: set[int] = set()
        self._came: set[int] = set()
        self._asked_to_go_on: set[int] = set()
        self._latest = Counter[Timer]()
        """How often each timer has been reset, so that what it scheduled before is dropped."""

    def run(self, latecomers: Collection[int]) -> None:
        self._at(self._timing.last_reminder, self._remind_all)
        self._at(self._timing.deadline, self._engine.close)
        for member in latecomers:
            self._notify(member)
        self._follow_engine()
        while self._engine.stage is not Stage.OVER:
            self.now, _, timer, setting, action = heappop(self._agenda)
            if timer is None or self._latest[timer] == setting:
                action()
                self._follow_engine()

    def _follow_engine(self) -> None:
        caught_up = False
        while not caught_up:
            caught_up = self._engine.advance()
            changes = self._engine.take_changes()
            self.seats |= {seat: fill.choice for seat, fill in changes.seats.items()}
            for member, cue in changes.voters.items():
                self._show(member, cue)
            if changes.alarm is not None:
                self._reset("alarm", 0)
                when = self._timing.runs_out(changes.alarm, self.now)
                self._on_timer("alarm", 0, when, self._engine.ring)

    def _show(self, member: int, cue: Cue) -> None:
        if cue is Cue.NOTHING:
            return
        self._reset("patience", member)
        pair = self._engine.voters[member].on_screen
        if pair and cue not in (Cue.REST, Cue.OFFER_MORE):
            self._start_patience(member, quiet=cue is Cue.WHISPER)
        if cue is Cue.OFFER_MORE:
            self._asked_to_go_on.add(member)
        if cue in (Cue.CALL, Cue.OFFER_MORE):
            self._notify(member)
        elif cue is Cue.WHISPER and pair:
            self.whispers[member] += 1
            if self._would_change(member, pair):
                self._come(member)

    def _start_patience(self, member: int, *, quiet: bool) -> None:
        end = self._timing.runs_out(QUIET_PATIENCE if quiet else 1, self.now)
        self._on_timer("patience", member, end, partial(self._engine.time_out, member))
        if not quiet:
            half = self._timing.runs_out(0.5, self.now)
            self._on_timer("patience", member, half, partial(self._remind, member))

    def _remind_all(self) -> None:
        if self.now < self._timing.deadline:
            for member in self._engine.voters:
                self._remind(member)

    def _remind(self, member: int) -> None:
        if self._engine.is_awaited(member):
            self._notify(member)

    def _notify(self, member: int) -> None:
        self.notifications[member] += 1
        self._come(member)

    def _come(self, member: int) -> None:
        if member in self._silent:
            return
        if member not in self._came or self._habits.comes_back(self._random):
            when = self._timing.opens_chat(member, self.now)
            self._on_timer("visit", member, when, partial(self._open_chat, member))

    def _open_chat(self, member: int) -> None:
        """One visit answers every notification so far."""
        self._reset("visit", member)
        self._came.add(member)
        if member in self._in_chat:
            return
        if not (state := self._engine.voters.get(member)):
            self._engine.join(member)
        elif member in self._asked_to_go_on and state.offered_more and not state.on_screen:
            self._engine.allow_more(member)
        self._follow_engine()
        if self._reads_on(member):
            self.sittings[member] += 1

    def _tap(self, member: int) -> None:
        if pair := self._engine.voters[member].on_screen:
            self._reset("patience", member)
            self._reset("visit", member)
            self.rounds.add(floor(self.now))
            self._engine.answer(member, self._choose(member, pair))
            self._follow_engine()
            if self._habits.leaves(self._random):
                self._in_chat.discard(member)
                return
        self._reads_on(member)

    def _reads_on(self, member: int) -> bool:
        state = self._engine.voters.get(member)
        if self._engine.stage is Stage.OVER or not state or not state.on_screen:
            self._in_chat.discard(member)
            return False
        self._in_chat.add(member)
        self._at(self._timing.taps(self.now), partial(self._tap, member))
        return True

    def _reset(self, timer: str, member: int) -> None:
        self._latest[timer, member] += 1

    def _on_timer(self, timer: str, member: int, when: float, action: Action) -> None:
        setting = self._latest[timer, member]
        heappush(self._agenda, (when, next(self._order), (timer, member), setting, action))

    def _at(self, when: float, action: Action) -> None:
        heappush(self._agenda, (when, next(self._order), None, 0, action))


@dataclass(frozen=True, slots=True)
class Group:
    electorate: Electorate
    size: int
    entrants: int
    """Member n holds entry n, up to this many."""
    silent: Collection[int]
    intends: Strategy
    taps: Strategy
    habits: Habits = Habits.IDEAL
    slips: float = 0
    pledges: Mapping[int, int] = field(default_factory=dict)
    """The proposal that each tactical member puts first."""

    def favourite(self, member: int, proposals: Sequence[int], random: Random) -> int:
        """Return the button that a member taps when asked for their favourite."""
        meant = self.habits.choose(proposals, self.electorate.ranking(member), random)
        meant = self.pledges.get(member, meant)
        if random.random() < self.slips:
            return random.choice([proposal for proposal in proposals if proposal != meant])
        return meant

    def would_change(self, urn: Urn, repeat: Question) -> bool:
        return self.intends(self.electorate, urn, repeat) != truthful(self.electorate, urn, repeat)


def hold(
    contest: Contest,
    group: Group,
    rule: VotingRule,
    cap: int | None,
    pace: Pace,
    random: Random,
    winners: int = 1,
) -> Run:
    """Hold one election, from the start of voting to the result."""
    offers, proposals = RULES[rule], sorted(set(contest.entries))
    may_vote = group.size if offers.everyone_votes else group.entrants
    present = [member for member in range(may_vote) if member not in group.silent]
    if len(proposals) < (2 if offers.everyone_votes else 3):
        nobody_came = Attendance(0, 0, 0, 0) if pace is Pace.PEOPLE else None
        winner = elect_without_urn(contest)
        return Run(winner, [0] * len(present), attendance=nobody_came, elected=proposals[:1])

    asks_favourite = offers.one_visit and 3 <= len(proposals) <= _MOST_BUTTONS
    urn, terms = Urn(contest), Terms(cap=cap or inf, winners=winners, asks_favourite=asks_favourite)
    voters = {member: VoterState(member, terms.cap) for member in range(group.entrants)}
    saved = Saved(urn, terms, voters, group_size=group.habits.group_size(group.size))
    engine, taps = engine_for(rule, saved), Random(contest.key + b"favourites")

    def choose(member: int, pair: Pair) -> int:
        if pair == FAVOURITE:
            return group.favourite(member, proposals, taps)
        return group.taps(group.electorate, urn, Question(member, *pair))

    visits = Visits(
        engine,
        PeoplesTiming(group.size, random) if pace is Pace.PEOPLE else RoundsTiming(random),
        choose=choose,
        would_change=lambda member, pair: group.would_change(urn, Question(member, *pair)),
        silent=group.silent,
        habits=group.habits,
        random=Random(contest.key + b"visits"),
    )
    visits.run(latecomers=range(group.entrants, may_vote))

    result = engine.outcome
    seats = visits.seats | {seat: fill.choice for seat, fill in result.fills.items()}
    told = assess(saved.evidence(), result) if result.margins else None
    run = Run(
        result.winner,
        questions=[len(voters[member].answers) if member in voters else 0 for member in present],
        rounds=len(visits.rounds),
        rounds_one_by_one=0 if result.winner is None else count_votes(contest, seats),
        elected=result.ranking[:winners],
        urn_winner=result.urn_winner,
        sureness=told.sureness if told else None,
        kind=told.kind if told else None,
    )
    if pace is Pace.ROUNDS:
        return run
    attendance = Attendance(
        sittings=visits.sittings.total(),
        notifications=sum(visits.notifications[member] for member in present),
        silent_repeats=sum(visits.whispers[member] for member in present),
        hours=visits.now / HOUR,
    )
    return replace(run, rounds=max(visits.sittings.values(), default=0), attendance=attendance)

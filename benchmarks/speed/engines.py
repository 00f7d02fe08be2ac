"""What an event costs each rule's engine, with no bot and no database, in CPU time.

An event's cost is the mean over whole votes, and includes all the work that it sets off. Members
stand on a line and take turns in the order in which they are cued. The silent let their patience
run out, and one in eleven of them looks in once without answering. If the vote is then held up,
a few of them come back and answer, and the deadline comes.
"""

import gc
from collections import OrderedDict, defaultdict
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass, field
from functools import partial
from random import Random
from statistics import fmean
from time import thread_time

from benchmarks.speed.crowds import CROWDS, Crowd
from benchmarks.speed.sizes import LARGE, SMALL, side_by_side
from benchmarks.tables import Row
from triadic.contest import Contest
from triadic.effort import Effort, balls_each
from triadic.engine import Cue, Saved, Stage, Terms, VoterState, VotingRule
from triadic.engines import engine_for
from triadic.urn import Urn

_STEPS = 100
_LATECOMERS = 20


@dataclass(slots=True)
class Costs:
    """In seconds."""

    events: defaultdict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    longest_advance: float = 0
    longest_without_gc: float = 0


class _Collector:
    """Times Python's garbage collector, whose pauses grow with all that the process holds."""

    def __init__(self) -> None:
        self.seconds = 0.0

    def __call__(self, phase: str, _details: dict[str, int]) -> None:
        self.seconds += thread_time() if phase == "stop" else -thread_time()


_collector = _Collector()


class _Vote:
    def __init__(self, rule: VotingRule, crowd: Crowd, size: int, seed: int, costs: Costs) -> None:
        random, proposals = Random(seed), crowd.proposals or size
        self._places = [voter % proposals for voter in range(size)]
        self._entrants = crowd.entrants_among(size, rule)
        self._silent = set(random.sample(range(size), round(size * crowd.silent)))
        self._curious = set(sorted(self._silent)[::11])
        self._latecomers = random.sample(sorted(self._silent), min(_LATECOMERS, len(self._silent)))
        self._costs = costs
        self._turns: OrderedDict[int, Cue] = OrderedDict()
        entries = tuple(self._places[: self._entrants])
        balls = balls_each(len(entries), proposals, Effort.NORMAL)
        urn, terms = Urn(Contest(random.randbytes(32), entries, balls)), Terms()
        voters = {entry: VoterState(entry, terms.cap) for entry in range(len(entries))}
        self._engine = engine_for(rule, Saved(urn, terms, voters, group_size=size))

    def play(self) -> None:
        engine = self._engine
        self._settle()
        for voter in range(self._entrants, len(self._places)):
            self._time("join", partial(engine.join, voter))
        self._take_turns()
        for voter in self._latecomers:
            self._silent.remove(voter)
            self._time("late return", partial(engine.arrive, voter))
            self._take_turns(answering="late answer")
        engine.close()
        self._settle()

    def _take_turns(self, answering: str = "answer") -> None:
        engine = self._engine
        while self._turns and engine.stage is not Stage.OVER:
            voter, cue = self._turns.popitem(last=False)
            if voter in self._silent:
                self._stay_silent(voter)
            elif cue is Cue.OFFER_MORE:
                self._time("keeping going", partial(engine.allow_more, voter))
            elif cue is Cue.CALL:
                self._time("arrival", partial(engine.arrive, voter))
            elif pair := engine.voters[voter].on_screen:
                choice = min(pair.low, pair.high, key=lambda p: abs(p - self._places[voter]))
                self._time(answering, partial(engine.answer, voter, choice))

    def _stay_silent(self, voter: int) -> None:
        self._time("going away", partial(self._engine.time_out, voter))
        if voter in self._curious:
            self._curious.remove(voter)
            self._time("coming back", partial(self._engine.arrive, voter))

    def _time(self, name: str, event: Callable[[], None]) -> None:
        if self._engine.stage is not Stage.OVER:
            started = thread_time()
            event()
            self._costs.events[name].append(thread_time() - started + self._settle())

    def _settle(self) -> float:
        """Advance in slices, as the bot does, and return the time that they took."""
        total, finished, costs = 0.0, False, self._costs
        while not finished:
            started, collected = thread_time(), _collector.seconds
            finished, changes = self._engine.advance(_STEPS), self._engine.take_changes()
            took = thread_time() - started
            total += took
            costs.longest_advance = max(costs.longest_advance, took)
            without_gc = took - (_collector.seconds - collected)
            costs.longest_without_gc = max(costs.longest_without_gc, without_gc)
            for voter, cue in changes.voters.items():
                if cue not in (Cue.NOTHING, Cue.REST):
                    self._turns[voter] = cue
                if cue is Cue.ASK and voter not in self._silent:
                    self._turns.move_to_end(voter, last=False)
        return total


def measure(rule: VotingRule, crowd: Crowd, size: int, votes: int) -> Costs:
    costs = Costs()
    gc.callbacks.append(_collector)
    for seed in range(votes):
        gc.collect()
        _Vote(rule, crowd, size, seed, costs).play()
    gc.callbacks.remove(_collector)
    return costs


def compare(rule: VotingRule, crowd: Crowd) -> list[Row]:
    small, large = measure(rule, crowd, SMALL, votes=5), measure(rule, crowd, LARGE, votes=1)
    both = (event for event in large.events if event in small.events)
    seconds = {event: (fmean(small.events[event]), fmean(large.events[event])) for event in both}
    seconds[f"longest advance({_STEPS})"] = small.longest_advance, large.longest_advance
    seconds["the same, less garbage collection"] = (
        small.longest_without_gc,
        large.longest_without_gc,
    )
    return [
        {"Rule": rule, "Crowd": crowd.name, "Event": event, **side_by_side(*times, digits=3)}
        for event, times in seconds.items()
    ]


async def engines() -> AsyncIterator[Row]:
    for rule in VotingRule:
        for crowd in CROWDS:
            for row in compare(rule, crowd):
                yield row

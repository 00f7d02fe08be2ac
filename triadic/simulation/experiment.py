"""Many seeded runs of one kind of election, and their summary."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from random import Random
from statistics import fmean, median

from triadic.contest import Contest, Ties
from triadic.effort import Effort
from triadic.rule import most_entered
from triadic.rules import PAPERS_RULE, RULES, RuleName, VotingRule
from triadic.rules import Rule as Offers
from triadic.simulation import electorates, runs, strategies
from triadic.simulation.electorates import Electorate, Majorities
from triadic.simulation.habits import Habits, Pace
from triadic.simulation.runs import Run
from triadic.simulation.visits import Group, hold

__all__ = ["SHAPES", "Experiment", "Habits", "Pace", "Rule", "Summary", "Trial", "summarise"]

SHAPES: dict[str, Callable[[int, Random], Electorate]] = {
    "line": electorates.line,
    "grid": electorates.grid,
    "circle": electorates.circle,
    "plane": electorates.plane,
}


class Rule(RuleName):
    """One of the bot's rules, or one that the paper compares with its own."""

    TRIADIC = PAPERS_RULE.value
    HOT_OR_NOT = "hot-or-not"
    REMOVE_RANDOM_EXTREME = "remove-random-extreme"
    CONTRACT_EXTREMES = "contract-extremes"
    # The other constants of `VotingRule` are members too.
    vars().update({r.name: r.value for r in reversed(VotingRule) if r is not PAPERS_RULE})

    @property
    def is_the_bots(self) -> bool:
        return self not in _OTHER_RULES

    @property
    def offers(self) -> Offers:
        """What it offers. The paper's other rules are set up as its own is."""
        return RULES[self if self.is_the_bots else PAPERS_RULE]


_OTHER_RULES = {
    Rule.HOT_OR_NOT: runs.hot_or_not,
    Rule.REMOVE_RANDOM_EXTREME: runs.remove_random_extreme,
    Rule.CONTRACT_EXTREMES: runs.contract_extremes,
}


@dataclass(frozen=True, slots=True)
class Trial:
    run: Run
    condorcet_winner: int | None
    poll_leaders: list[int]
    silent_won: bool
    clear_miss: bool = False
    poll_clear_miss: bool = False
    best_found: int = 0
    """With several winners, how many of the true best are among them."""
    poll_best_found: int = 0
    sides_choice: int | None = None
    """The proposal that the tactical members try to elect."""


@dataclass(frozen=True, slots=True)
class Experiment:
    profile: str | Sequence[Sequence[int]]
    """The name of a shape, or rankings to sample from."""
    members: int
    runs: int
    seed: int = 0
    balls: int | None = None
    cap: int | None = Effort.NORMAL.cap
    absent: float = 0
    ties: Ties = Ties.REPEAT
    quasi_truthful: bool = False
    rule: Rule = Rule.TRIADIC
    distinct: bool = False
    pace: Pace = Pace.ROUNDS
    entrants: int | None = None
    """How many members enter a proposal: all if None. With 0, all of a file's are listed."""
    slips: float = 0
    habits: Habits = Habits.IDEAL
    own_ideas: bool = False
    """Each entrant enters the best of their ranking that nobody has entered yet."""
    winners: int = 1
    burying: float = 0
    """The largest share of the members who put the rightful winner last, to help its rival."""
    promoting: bool = False
    """Those who bury also put the rival first, though only a poll lets it pass their own entry."""

    def __post_init__(self) -> None:
        self._check_habits()
        self._check_rule()
        self._check_entrants()
        if self.profile == "line":
            return
        if self.rule in (Rule.REMOVE_RANDOM_EXTREME, Rule.CONTRACT_EXTREMES):
            raise ValueError(f"{self.rule} needs the two ends of a line: use the profile 'line'.")
        if self.quasi_truthful and self.ties is Ties.REMOVE:
            raise ValueError("The quasi-truthful strategy for Remove needs the profile 'line'.")

    @property
    def group_size(self) -> int:
        return self.members + (self.profile == "circle")

    @property
    def allowance(self) -> int | None:
        """The cap in force. Under a rule of one visit it can only shorten the sitting."""
        if not self.rule.offers.one_visit:
            return self.cap
        budget = self.rule.offers.allowance(Effort.NORMAL)
        return min(budget, self.cap or budget)

    def balls_each(self, entries: int, proposals: int) -> int:
        return self.rule.offers.balls_each(entries, proposals, Effort.NORMAL, self.balls)

    def trials(self) -> Iterator[Trial]:
        # Each run has its own generator, so that options cannot change who takes part in the next.
        return (self._trial(Random(f"{self.seed}/{number}")) for number in range(self.runs))

    def _check_habits(self) -> None:
        if self.own_ideas and (self.entrants == 0 or self.quasi_truthful):
            raise ValueError("--own-ideas takes no --entrants 0 or --voters quasi-truthful.")
        if self.habits is Habits.IDEAL:
            return
        if not self.rule.is_the_bots or self.quasi_truthful:
            raise ValueError("--habits real needs one of the bot's rules, and truthful voters.")
        if self.pace is not Pace.PEOPLE:
            raise ValueError("--habits real needs --pace people.")

    def _check_rule(self) -> None:
        if self.winners > 1 and not self.rule.offers.ranks:
            able = " or ".join(sorted(name for name, rule in RULES.items() if rule.ranks))
            raise ValueError(f"{self.rule} elects only one: --winners needs --rule {able}.")
        if self.rule.is_the_bots:
            return
        if self.absent or self.quasi_truthful:
            raise ValueError(f"{self.rule} has no stand-ins and no quasi-truthful strategy.")
        if self.promoting:
            raise ValueError(f"{self.rule} has no side that puts its choice first.")
        if self.pace is Pace.PEOPLE or self.entrants is not None or self.slips:
            raise ValueError(f"{self.rule} takes no --pace people, --entrants or --slips.")

    def _check_entrants(self) -> None:
        if self.entrants is None:
            return
        if self.entrants > self.group_size:
            raise ValueError(f"--entrants can be no more than the {self.group_size} members.")
        if self.quasi_truthful:
            raise ValueError("The quasi-truthful strategies need everyone to enter: no --entrants.")
        if not self.entrants and isinstance(self.profile, str):
            raise ValueError(
                "--entrants 0 lists a file's alternatives, so it needs a ranking file."
            )
        if not self.entrants and not self.rule.offers.everyone_votes:
            able = " or ".join(sorted(name for name, rule in RULES.items() if rule.everyone_votes))
            raise ValueError(f"Only entrants vote under {self.rule}: use --rule {able}.")

    def _trial(self, random: Random) -> Trial:
        electorate = self._electorate(random)
        entries = electorate.favourites
        balls = self.balls_each(len(entries), len(set(entries)))
        contest = Contest(random.randbytes(32), entries, balls, self.ties)
        silent = set(random.sample(range(self.group_size), round(self.absent * self.group_size)))
        tactical = electorates.burying(electorate, self.burying, random) if self.burying else None
        voiced = tactical or electorate
        pledges = (
            dict.fromkeys(tactical.side, tactical.rival) if tactical and self.promoting else {}
        )
        run = self._run(contest, voiced, pledges, silent, random)
        entered = entries[: self.entrants]
        winners = {entry for entry, proposal in enumerate(entered) if proposal == run.winner}
        silent_won = bool(winners) and winners <= silent
        votes, poll = self._poll(voiced, pledges, Random(contest.key + b"poll"))
        majorities = Majorities(electorate)
        best = set(majorities.best(self.winners) if self.winners > 1 else ())
        return Trial(
            run,
            electorate.condorcet_winner(),
            most_entered(votes),
            silent_won,
            clear_miss=run.winner is not None and majorities.is_clear_miss(run.winner),
            poll_clear_miss=majorities.is_clear_miss(poll[0]),
            best_found=len(best.intersection(run.elected)),
            poll_best_found=len(best.intersection(poll[: self.winners])),
            sides_choice=tactical.rival if tactical else None,
        )

    def _poll(
        self, electorate: Electorate, pledges: Mapping[int, int], random: Random
    ) -> tuple[Sequence[int], list[int]]:
        """Return each member's vote in a one-vote poll, and its order, with ties drawn by lot."""
        proposals = sorted(set(electorate.favourites))
        if self.habits is Habits.IDEAL and not self.own_ideas:
            votes = electorate.first_choices()
        else:
            own = dict(enumerate(electorate.favourites[: self.entrants]))
            votes = [
                self.habits.choose(proposals, electorate.ranking(member), random, own.get(member))
                for member in range(self.group_size)
            ]
        votes = [pledges.get(member, vote) for member, vote in enumerate(votes)]
        counts = Counter(votes)
        return votes, sorted(proposals, key=lambda proposal: (-counts[proposal], random.random()))

    def _electorate(self, random: Random) -> Electorate:
        if isinstance(self.profile, str):
            group = SHAPES[self.profile](self.members, random)
        else:
            group = electorates.sample(self.profile, self.members, random, distinct=self.distinct)
            if self.entrants == 0:
                return electorates.Entered(
                    group, list(range(self.members)), sorted(self.profile[0])
                )
        if self.own_ideas and not isinstance(self.profile, str):
            return electorates.with_own_ideas(group, self.entrants or self.members, random)
        if self.entrants is None:
            return group
        return electorates.with_entrants(group, self.entrants, random)

    def _run(
        self,
        contest: Contest,
        electorate: Electorate,
        pledges: Mapping[int, int],
        silent: set[int],
        random: Random,
    ) -> Run:
        if not self.rule.is_the_bots:
            return _OTHER_RULES[self.rule](contest, electorate, random)
        strategy = self._strategy()
        taps = Random(contest.key)
        felt = strategies.wavering(taps) if self.habits is Habits.REAL else strategy
        slipping = strategies.with_slips(strategies.with_pledges(felt, pledges), self.slips, taps)
        if not self.rule.offers.everyone_votes and self.pace is Pace.ROUNDS:
            return runs.triadic(contest, electorate, slipping, self.cap, silent, random)
        entrants = self.group_size if self.entrants is None else self.entrants
        group = Group(
            electorate,
            self.group_size,
            entrants,
            silent,
            strategy,
            slipping,
            self.habits,
            self.slips,
            pledges,
        )
        rule = VotingRule(self.rule)
        return hold(contest, group, rule, self.allowance, self.pace, random, self.winners)

    def _strategy(self) -> strategies.Strategy:
        if not self.quasi_truthful:
            return strategies.truthful
        if self.ties is Ties.REPEAT:
            return strategies.switch_on_repeat
        return strategies.back_who_fears_a_tie


@dataclass(frozen=True, slots=True)
class Summary:
    winners: list[int | None]
    condorcet_rate: float | None
    plurality_rate: float | None
    questions_mean: float
    questions_max: int
    rounds_mean: float
    rounds_one_by_one_mean: float
    silent_win_rate: float
    sittings_mean: float | None = None
    """This and the next three are known only at people's pace."""
    notifications_mean: float | None = None
    silent_repeats_mean: float | None = None
    hours_median: float | None = None
    clear_miss_rate: float = 0
    plurality_clear_miss_rate: float = 0
    best_found_mean: float = 0
    """This and the next are known only with several winners."""
    plurality_best_found_mean: float = 0


def summarise(trials: Iterable[Trial]) -> Summary:
    trials = list(trials)
    clear = [trial for trial in trials if trial.condorcet_winner is not None]
    # A poll's tie is drawn by lot, so it is counted at its chance and adds no noise.
    polls = [(t.condorcet_winner in t.poll_leaders) / len(t.poll_leaders) for t in clear]
    questions = [count for trial in trials for count in trial.run.questions] or [0]
    summary = Summary(
        winners=[trial.run.winner for trial in trials],
        condorcet_rate=fmean(t.run.winner == t.condorcet_winner for t in clear) if clear else None,
        plurality_rate=fmean(polls) if clear else None,
        questions_mean=fmean(questions),
        questions_max=max(questions),
        rounds_mean=fmean(trial.run.rounds for trial in trials),
        rounds_one_by_one_mean=fmean(trial.run.rounds_one_by_one for trial in trials),
        silent_win_rate=fmean(trial.silent_won for trial in trials),
        clear_miss_rate=fmean(trial.clear_miss for trial in trials),
        plurality_clear_miss_rate=fmean(trial.poll_clear_miss for trial in trials),
        best_found_mean=fmean(trial.best_found for trial in trials),
        plurality_best_found_mean=fmean(trial.poll_best_found for trial in trials),
    )
    if not (attendances := [t.run.attendance for t in trials if t.run.attendance]):
        return summary
    return replace(
        summary,
        sittings_mean=sum(a.sittings for a in attendances) / len(questions),
        notifications_mean=sum(a.notifications for a in attendances) / len(questions),
        silent_repeats_mean=sum(a.silent_repeats for a in attendances) / len(questions),
        hours_median=median(a.hours for a in attendances),
    )

"""The bot's rules at people's pace, among real habits and among patient people."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from math import sqrt
from random import Random
from statistics import fmean

from benchmarks.tables import Row
from triadic.certainty import Kind
from triadic.estimates import Sureness
from triadic.simulation.experiment import Experiment, Rule, Trial, summarise
from triadic.simulation.habits import Habits, Pace
from triadic.simulation.preflib import Rankings

SEED = 1

_SHORT, _MEDIUM, _LONG = 12, 20, 30
"""A file's groups depend on how many alternatives it has."""
_OLDER_RULES_RUNS = 100
_ONCE, _FINAL = Rule("triadic-once"), Rule("triadic-final")
_POPULATION = 2_000
_WHAT_RESULTS_SAY = (
    (Kind.COUNTED, None),
    *((Kind.ESTIMATED, word) for word in Sureness),
    (Kind.TIED, None),
    (Kind.CIRCLE, None),
)

Groups = Iterator[tuple[str, Experiment]]


def real_habits(files: Sequence[Rankings]) -> Iterator[Row]:
    for name, group in _groups(files):
        trials = _trials(group)
        overturned = [trial.run.winner != trial.run.urn_winner for trial in trials]
        yield {**_measure(name, group), "Urn overturned": share(overturned)}


def real_habits_with_final(files: Sequence[Rankings]) -> Iterator[Row]:
    for name, group in _groups(files):
        fewer = replace(group, runs=group.runs // 3)
        yield _measure(name, _under(_FINAL, fewer))


def sureness(files: Sequence[Rankings]) -> Iterator[Row]:
    """Measure how common each kind of result is, and how often it is right."""
    short = [rankings for rankings in files if len(rankings.orders[0]) <= _LONG]
    long = [rankings for rankings in files if len(rankings.orders[0]) > _LONG]
    for size, some in (f"Up to {_LONG}", short), (f"Over {_LONG}", long):
        # A lone proposal has no rival, and so its result is of no kind.
        trials = [trial for _, group in _groups(some) for trial in _trials(group) if trial.run.kind]
        for kind, word in _WHAT_RESULTS_SAY if trials else ():
            said = [t for t in trials if t.run.kind is kind and t.run.sureness is word]
            yield {
                "Alternatives": size,
                "The result is": f"{kind}: {word}" if word else kind,
                "Runs": len(said),
                "Of all results": f"{len(said) / len(trials):.1%}",
                "Right": _right(said),
                "Clear misses": share([trial.clear_miss for trial in said]),
                "No Condorcet winner": share([trial.condorcet_winner is None for trial in said]),
            }


def several_winners(files: Sequence[Rankings]) -> Iterator[Row]:
    for name, group in _groups(files):
        if (group.entrants == 0 or group.own_ideas) and group.members <= 60:
            summary = summarise(_trials(replace(group, runs=60, winners=3)))
            yield {
                "Group": name,
                "Found of the best 3": f"{summary.best_found_mean:.2f}",
                "Poll": f"{summary.plurality_best_found_mean:.2f}",
                "Notifications": f"{summary.notifications_mean:.2f}",
            }


def split_groups() -> Iterator[Row]:
    random = Random(SEED)
    for name, members, ranking in (("Compromise", 15, _compromise), ("Two camps", 21, _in_a_camp)):
        population = tuple(ranking(random) for _ in range(_POPULATION))
        group = replace(_real(population, members, 200), entrants=0)
        yield from _compare(f"{name}: {members}, and a list of 11", group)


def burying(files: Sequence[Rankings]) -> Iterator[Row]:
    for rankings in files:
        if len(rankings.orders[0]) <= _MEDIUM:
            group = _real(tuple(rankings.orders), 21, 120)
            for who, buriers in ("nobody", 0), ("one in seven", 1 / 7), ("the rival's side", 1):
                yield from _compare(f"{rankings.title}: {who}", replace(group, burying=buriers))


def sides(files: Sequence[Rankings]) -> Iterator[Row]:
    """Measure how often the rightful winner's closest rival wins, by what its side does."""
    random = Random(SEED)
    populations = {rankings.title: tuple(rankings.orders) for rankings in files}
    for name, ranking in ("Random, shared taste", _shared_taste), ("Random, two camps", _in_a_camp):
        populations[name] = tuple(ranking(random) for _ in range(_POPULATION))
    for name, orders in populations.items():
        group = _real(orders, 21, 120)
        if len(orders[0]) <= _LONG:
            yield _sides_wins(f"{name}: a list of {len(orders[0])}", replace(group, entrants=0))
        yield _sides_wins(f"{name}: all enter", group)


def _sides_wins(name: str, group: Experiment) -> Row:
    buries = replace(group, burying=1)
    # A run has the same members under every tactic, and so the same rival.
    rivals = {
        number: trial.sides_choice
        for number, trial in enumerate(_trials(buries))
        if trial.condorcet_winner not in (None, trial.sides_choice)
    }
    row: Row = {"Group": name, "Runs": len(rivals)}
    tactics = {"Honest": group, "Buries": buries, "Also first": replace(buries, promoting=True)}
    for tactic, experiment in tactics.items():
        runs = [(_trials(experiment)[number], rival) for number, rival in rivals.items()]
        row[tactic] = share([trial.run.winner == rival for trial, rival in runs])
        polls = [(rival in trial.poll_leaders) / len(trial.poll_leaders) for trial, rival in runs]
        row[f"{tactic}, poll"] = f"{fmean(polls):.1%}" if polls else "-"
    return row


def real_groups(files: Sequence[Rankings]) -> Iterator[Row]:
    for name, group in _groups(files):
        if group.members == 15:
            yield from _compare(name, replace(group, runs=180, habits=Habits.IDEAL))


def shapes() -> Iterator[Row]:
    line = replace(_real("line", 13, 240), habits=Habits.IDEAL)
    yield from _compare("13 on a line", line, [_FINAL, Rule.TRIADIC])


def quiet_groups(files: Sequence[Rankings]) -> Iterator[Row]:
    for rankings in files:
        if len(rankings.orders[0]) <= _MEDIUM:
            group = replace(_real(tuple(rankings.orders), 15, 120), habits=Habits.IDEAL)
            yield from _compare(f"{rankings.title}: 15, 5 silent", replace(group, absent=1 / 3))


def share(outcomes: Sequence[bool]) -> str:
    """Format the share that are true, with its standard error."""
    if not outcomes:
        return "-"
    rate = sum(outcomes) / len(outcomes)
    return f"{rate:.1%} ± {100 * sqrt(rate * (1 - rate) / len(outcomes)):.1f}"


def _groups(files: Sequence[Rankings]) -> Groups:
    for rankings in files:
        for name, group in _groups_among(tuple(rankings.orders)):
            yield f"{rankings.title}: {name}", group


def _groups_among(orders: Sequence[Sequence[int]]) -> Groups:
    """Each has runs enough for a standard error of 2 points, or of 4 in the largest."""

    def listed(members: int, runs: int) -> tuple[str, Experiment]:
        group = replace(_real(orders, members, runs), entrants=0)
        return f"{members}, and a list of {len(orders[0])}", group

    def own_ideas(members: int, ideas: int, runs: int) -> tuple[str, Experiment]:
        group = replace(_real(orders, members, runs), entrants=ideas, own_ideas=True)
        return f"{members}, and {ideas} own ideas", group

    if len(orders[0]) <= _SHORT:
        yield "15, who all enter", _real(orders, 15, 500)
        yield "31, of whom 8 enter", replace(_real(orders, 31, 400), entrants=8)
    if len(orders[0]) <= _MEDIUM:
        yield listed(15, 620)
    elif len(orders[0]) <= _LONG:
        yield listed(30, 820)
        yield own_ideas(30, 20, 820)
    else:
        yield own_ideas(60, 30, 320)
        yield own_ideas(200, 100, 230)


def _real(profile: str | Sequence[Sequence[int]], members: int, runs: int) -> Experiment:
    return Experiment(
        profile, members, runs, SEED, rule=_ONCE, pace=Pace.PEOPLE, habits=Habits.REAL
    )


def _compromise(random: Random) -> tuple[int, ...]:
    """Proposal 0 is everybody's second choice."""
    first, *rest = random.sample(range(1, 11), 10)
    return first, 0, *rest


def _shared_taste(random: Random) -> tuple[int, ...]:
    """Lower numbers are better, and each member misjudges each by a normal error of 4."""
    return tuple(sorted(range(11), key=lambda proposal: random.gauss(proposal, 4)))


def _in_a_camp(random: Random) -> tuple[int, ...]:
    """The proposals lie at 0 to 10 on a line, and the camps around 2 and 8."""
    place = random.gauss(random.choice((2, 8)), 1)
    return tuple(sorted(range(11), key=lambda proposal: abs(proposal - place)))


def _compare(name: str, group: Experiment, older: Iterable[Rule] = (_FINAL,)) -> Iterator[Row]:
    yield _measure(name, group)
    for rule in older:
        yield _measure(name, _under(rule, group))


def _under(rule: Rule, group: Experiment) -> Experiment:
    return replace(group, rule=rule, runs=min(group.runs // 2, _OLDER_RULES_RUNS))


@cache
def _trials(experiment: Experiment) -> list[Trial]:
    return list(experiment.trials())


def _right(trials: Iterable[Trial]) -> str:
    decidable = (trial for trial in trials if trial.condorcet_winner is not None)
    return share([trial.run.winner == trial.condorcet_winner for trial in decidable])


def _measure(name: str, experiment: Experiment) -> Row:
    summary = summarise(trials := _trials(experiment))
    return {
        "Group": name,
        "Rule": experiment.rule,
        "Runs": experiment.runs,
        "Right": _right(trials),
        "Clear misses": share([trial.clear_miss for trial in trials]),
        "Poll right": f"{summary.plurality_rate or 0:.1%}",
        "Poll's clear misses": f"{summary.plurality_clear_miss_rate:.1%}",
        "Taps": f"{summary.questions_mean:.2f}",
        "Visits": f"{summary.sittings_mean:.2f}",
        "Notifications": f"{summary.notifications_mean:.2f}",
        "Hours": f"{summary.hours_median:.1f}",
    }

"""Measure the figures in docs/accuracy.md, and print them as Markdown tables."""

from argparse import ArgumentParser
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from math import isqrt, sqrt
from pathlib import Path
from random import Random
from statistics import fmean, pvariance, stdev

from benchmarks import sittings
from benchmarks.laws import binomial_p_value, rank_error
from benchmarks.tables import Row, TablePrinter
from bot.cli import CommandError
from bot.cli.files import read_rankings
from triadic.contest import Contest, Ties
from triadic.running.urn import Urn
from triadic.simulation import electorates, strategies
from triadic.simulation.experiment import Experiment, Rule, Summary, summarise
from triadic.simulation.preflib import Rankings
from triadic.triad import Seat, play

SEED = 1

# Members, our runs, and the paper's figures (Goel and Lee, 2012, tables 1 and 2).
GRID_ROWS = [
    (25, 1000, "(1.96, 1.97)", 0.953, 1.966),
    (100, 1000, "(4.45, 4.5)", 1.157, 3.405),
    (400, 1000, "(9.61, 9.47)", 1.236, 4.618),
    (1600, 100, "(19.64, 19.53)", 1.594, 6.056),
    (6400, 100, "(39.57, 39.69)", 1.555, 7.293),
]
CIRCLE_ROWS = [
    (25, 1000, 0.368, 2.225),
    (100, 1000, 0.338, 4.189),
    (400, 1000, 0.305, 6.628),
    (1600, 300, 0.295, 9.224),
    (6400, 100, 0.302, 11.764),
]

PAPERS_RULES = [rule for rule in Rule if not rule.offers.everyone_votes]

Table = Iterator[Row]


def binomial_law() -> Table:
    for rule, balls in (Rule.TRIADIC, 3), *product(PAPERS_RULES, [1]):
        winners = _winners(_measure(Experiment("line", 15, 5000, SEED, balls, rule=rule)))
        yield {
            "Rule": rule,
            "k": balls,
            "Error (ranks)": f"{rank_error(winners, 15):.2f}",
            "Chi-square p": f"{binomial_p_value(winners, 15, balls):.2g}",
        }


def quasi_truthful() -> Table:
    for absent, ties in product([0, 0.3], Ties):
        truthful = Experiment("line", 21, 200, SEED, cap=None, absent=absent, ties=ties)
        expected = _winners(_measure(truthful))
        found = _winners(_measure(replace(truthful, quasi_truthful=True)))
        yield {
            "Ties": ties,
            "Silent": f"{absent:.0%}",
            "Same winner": sum(a == b for a, b in zip(expected, found, strict=True)),
            "Error (ranks)": f"{rank_error(found, 21):.2f}",
        }


def papers_example() -> Table:
    for name, strategy, ties in (
        ("truthful", strategies.truthful, Ties.REMOVE),
        ("quasi-truthful", strategies.back_who_fears_a_tie, Ties.REMOVE),
        ("quasi-truthful", strategies.switch_on_repeat, Ties.REPEAT),
    ):
        urns = {f"{who} deviates": _example_urn(strategy, ties, who) for who in (7, 0)}
        yield {"Voters": name, "Ties": ties, "As told": _example_urn(strategy, ties, None), **urns}


def _example_urn(strategy: strategies.Strategy, ties: Ties, deviant: int | None) -> list[int]:
    """The urn after the members at 0, 5 and 7 have met, while the one at 6 was not drawn."""
    places = [0, 5, 6, 7]
    electorate = electorates.Points(places, Random(SEED))
    contest = Contest(bytes(32), electorate.favourites, 1, ties)

    def vote(seat: Seat) -> int:
        choice = strategy(electorate, Urn(contest), seat)
        return seat.low + seat.high - choice if places[seat.entry] == deviant else choice

    return sorted(places[b] for b in (*play(contest, [0, 1, 3], vote), 2) if b is not None)


def grid() -> Table:
    for members, runs, papers_mean, papers_spread, papers_questions in GRID_ROWS:
        summary, questions = _beside_paper("grid", members, runs, papers_questions)
        side = isqrt(members)
        rows, columns = zip(*(divmod(winner, side) for winner in _winners(summary)), strict=True)
        yield {
            "Grid": f"{side} x {side}",
            "Runs": runs,
            "Mean winner": f"({fmean(rows):.2f}, {fmean(columns):.2f})",
            "Paper's mean": papers_mean,
            "Spread": f"{sqrt(pvariance(rows) + pvariance(columns)):.3f}",
            "Paper's spread": papers_spread,
            **questions,
        }


def circle() -> Table:
    for members, runs, papers_wins, papers_questions in CIRCLE_ROWS:
        summary, questions = _beside_paper("circle", members, runs, papers_questions)
        yield {
            "On the rim": members,
            "Runs": runs,
            "Centre wins": _share(summary.winners.count(members) / runs, runs),
            "Paper's wins": f"{papers_wins:.1%}",
            **questions,
        }


def _beside_paper(
    shape: str, members: int, runs: int, papers_questions: float
) -> tuple[Summary, Row]:
    trials = list(Experiment(shape, members, runs, SEED, balls=1, cap=None).trials())
    summary = summarise(trials)
    error = stdev(fmean(trial.run.questions) for trial in trials) / sqrt(runs)
    return summary, {
        "Questions": f"{summary.questions_mean:.3f} ± {error:.3f}",
        "Paper's questions": papers_questions,
        "Difference": f"{summary.questions_mean / papers_questions - 1:+.1%}",
    }


def real_rankings(files: Sequence[Rankings]) -> Table:
    for rankings, distinct in product(files, [False, True]):
        summary = _measure(Experiment(rankings.orders, 15, 500, SEED, distinct=distinct))
        rule, poll = summary.condorcet_rate or 0, summary.plurality_rate or 0
        yield {
            "Rankings": rankings.title,
            "Sampling": "distinct" if distinct else "with replacement",
            "Rule": f"{rule:.1%}",
            "Poll": f"{poll:.1%}",
            "Lead (points)": f"{100 * (rule - poll):.1f}",
            **_effort(summary),
        }


def silent_members() -> Table:
    for absent in 0, 0.3:
        summary = _measure(Experiment("line", 21, 500, SEED, absent=absent))
        yield {
            "Silent": round(absent * 21),
            "Error (ranks)": f"{rank_error(_winners(summary), 21):.2f}",
            "Wins for the silent": _share(summary.silent_win_rate, 500),
            **_effort(summary),
        }


def large_group() -> Table:
    summary = _measure(Experiment("line", 1001, 50, SEED))
    yield {"Error (ranks)": f"{rank_error(_winners(summary), 1001):.1f}", **_effort(summary)}


def _measure(experiment: Experiment) -> Summary:
    return summarise(experiment.trials())


def _winners(summary: Summary) -> list[int]:
    winners = [winner for winner in summary.winners if winner is not None]
    if len(winners) < len(summary.winners):
        raise RuntimeError("An election ended without a winner")
    return winners


def _share(share: float, runs: int) -> str:
    return f"{share:.1%} ± {100 * sqrt(share * (1 - share) / runs):.1f}"


def _effort(summary: Summary) -> Row:
    return {
        "Questions": f"{summary.questions_mean:.2f}",
        "Most questions": summary.questions_max,
        "Rounds": f"{summary.rounds_mean:.1f}",
        "One by one": f"{summary.rounds_one_by_one_mean:.0f}",
    }


def _print_table(name: str, table: Table) -> None:
    printer = TablePrinter(name)
    for row in table:
        printer.add(row)


def main() -> None:
    files: list[Rankings] = []
    on_files: dict[str, Callable[[Sequence[Rankings]], Table]] = {
        "habits": sittings.real_habits,
        "final": sittings.real_habits_with_final,
        "sureness": sittings.sureness,
        "winners": sittings.several_winners,
        "burying": sittings.burying,
        "groups": sittings.real_groups,
        "quiet": sittings.quiet_groups,
        "rankings": real_rankings,
    }
    checks: dict[str, Callable[[], Table]] = {
        **{name: partial(check, files) for name, check in on_files.items()},
        "sides": partial(sittings.sides, files),
        "split": sittings.split_groups,
        "shapes": sittings.shapes,
        "law": binomial_law,
        "tactics": quasi_truthful,
        "example": papers_example,
        "silent": silent_members,
        "large": large_group,
        "grid": grid,
        "circle": circle,
    }
    parser = ArgumentParser(prog="python -m benchmarks.accuracy", description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="a PrefLib file")
    parser.add_argument("--only", action="append", choices=checks, help="may be repeated")
    arguments = parser.parse_args()
    try:
        files += map(read_rankings, arguments.files)
    except CommandError as error:
        parser.error(str(error))
    for name in arguments.only or checks:
        if name in on_files and not files:
            print(f"\nThe {name} check is skipped: it needs one or more .soc files.")
        else:
            _print_table(name, checks[name]())


if __name__ == "__main__":
    main()

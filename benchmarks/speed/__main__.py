"""Measure the figures in docs/performance.md, and print them as Markdown tables."""

import asyncio
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence

from benchmarks.speed import engines, large, measures, side_by_side
from benchmarks.tables import TablePrinter
from triadic.rules import RULES, VotingRule

SECTIONS: dict[str, Callable[[Sequence[VotingRule]], measures.Table]] = {
    "unhurried": measures.unhurried,
    "memory": engines.memory,
    "result": engines.result,
    "large": large.large_elections,
    "throughput": measures.throughput,
    "paced": measures.paced,
    "chart": measures.chart,
    "latency": measures.latency,
    "many": measures.many_elections,
    "rounds": engines.rounds,
    "side-by-side": lambda _: side_by_side.compare(arguments.measure or [*side_by_side.MEASURES]),
    "engines": engines.events,
}
# Whole votes of 10,000 take the engines several minutes.
USUAL = [name for name in SECTIONS if name != "engines"]


async def print_section(name: str, rules: Sequence[VotingRule]) -> None:
    printer = TablePrinter(name)
    async for row in SECTIONS[name](rules):
        printer.add(row)


parser = ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
parser.add_argument("--only", action="append", choices=SECTIONS, help="may be repeated")
parser.add_argument(
    "--rule", action="append", type=VotingRule, choices=RULES, help="may be repeated"
)
parser.add_argument(
    "--measure",
    action="append",
    choices=side_by_side.MEASURES,
    help="one measure of side-by-side; may be repeated",
)
arguments: Namespace = parser.parse_args()
for section in arguments.only or (["side-by-side"] if arguments.measure else USUAL):
    asyncio.run(print_section(section, arguments.rule or [*map(VotingRule, RULES)]))

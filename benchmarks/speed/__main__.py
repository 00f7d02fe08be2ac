"""Measure the figures in docs/performance.md, and print them as Markdown tables."""

import asyncio
from argparse import ArgumentParser
from collections.abc import Iterable

from benchmarks.speed import engines, large, measures
from benchmarks.tables import TablePrinter

_MEASURES = {
    "rounds": measures.rounds,
    "engines": engines.engines,
    "throughput": measures.throughput,
    "unhurried": measures.unhurried,
    "latency": measures.latency,
    "paced": measures.paced,
    "many": measures.many_elections,
    "large": large.large_elections,
    "results": measures.results,
}


async def _measure(names: Iterable[str]) -> None:
    for name in names:
        printer = TablePrinter(name)
        async for row in _MEASURES[name]():
            printer.add(row)


parser = ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
parser.add_argument("--only", action="append", choices=_MEASURES, help="may be repeated")
asyncio.run(_measure(parser.parse_args().only or _MEASURES))

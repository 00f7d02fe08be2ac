"""Every measure, and the order in which they run."""

import asyncio
from collections.abc import Collection
from concurrent.futures import ProcessPoolExecutor

from benchmarks.speed import engines, large, measures
from benchmarks.tables import Row, TablePrinter

# These count things, or compare CPU times, so they can share the machine.
_SIDE_BY_SIDE = {
    "rounds": measures.rounds,
    "engines": engines.engines,
    "unhurried": measures.unhurried,
}
MEASURES = _SIDE_BY_SIDE | {
    "large": large.large_elections,
    "throughput": measures.throughput,
    "paced": measures.paced,
    "results": measures.results,
    "latency": measures.latency,
    "many": measures.many_elections,
}
# Whole votes of 10,000 take the engines several minutes.
USUAL = [name for name in MEASURES if name != "engines"]


def run(names: Collection[str]) -> None:
    together = [name for name in names if name in _SIDE_BY_SIDE]
    with ProcessPoolExecutor(len(_SIDE_BY_SIDE)) as pool:
        for name, rows in zip(together, pool.map(_rows_of, together), strict=True):
            printer = TablePrinter(name)
            for row in rows:
                printer.add(row)
    for name in names:
        if name not in together:
            asyncio.run(_print_as_measured(name))


def _rows_of(name: str) -> list[Row]:
    async def gather() -> list[Row]:
        return [row async for row in MEASURES[name]()]

    return asyncio.run(gather())


async def _print_as_measured(name: str) -> None:
    printer = TablePrinter(name)
    async for row in MEASURES[name]():
        printer.add(row)

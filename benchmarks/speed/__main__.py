"""Measure the figures in docs/performance.md, and print them as Markdown tables."""

from argparse import ArgumentParser

from benchmarks.speed.suite import MEASURES, USUAL, run

parser = ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
parser.add_argument("--only", action="append", choices=MEASURES, help="may be repeated")
run(parser.parse_args().only or USUAL)

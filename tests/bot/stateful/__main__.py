"""`make fuzz`: one run after another, going on past those that fail."""

import argparse
import asyncio
import secrets
import sys
import time
import traceback
from collections import Counter
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.bot.stateful.run import BURSTS, BrokenRunError, play


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=20, help="0 plays one seed")
    parser.add_argument("--seed", type=int, default=secrets.randbelow(10**9), help="the first")
    options = parser.parse_args()
    stop_at, figures, failed = time.monotonic() + 60 * options.minutes, Counter(), []
    for seed in count(options.seed):
        try:
            with TemporaryDirectory() as folder:
                figures += asyncio.run(play(seed, Path(folder), BURSTS))
        except BrokenRunError as broken:
            print(*traceback.format_exception(broken.__cause__), broken, sep="", flush=True)
            failed.append(seed)
        if time.monotonic() >= stop_at:
            break
    print(f"Seeds {options.seed} to {seed}: {len(failed)} failed {failed or ''}")
    for name, number in sorted(figures.items()):
        print(f"{number:>8} {name}")
    return bool(failed)


sys.exit(main())

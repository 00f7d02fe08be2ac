"""The work tree against the release. Each runs `compared.py` in a process, and they take turns."""

import json
import os
import subprocess
import sys
import tarfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from io import BytesIO
from pathlib import Path
from statistics import fmean, median
from subprocess import PIPE
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.speed.measures import Table

_RELEASE = "a5ffbbe"
_WORK_TREE = Path(__file__).resolve().parents[2]
_CALLS = "Telegram calls"


class _Measure(NamedTuple):
    rounds: int
    targets: dict[str, float]
    """The highest ratio to the release that each figure should have."""


MEASURES = {
    "answer": _Measure(25, {"CPU ms": 1.1, _CALLS: 1}),
    "result": _Measure(5, {"CPU ms": 1.1}),
    "proposal": _Measure(15, {"CPU ms": 10}),
    "start": _Measure(9, {"Longest wait, ms": 0.5}),
}


async def compare(names: Sequence[str]) -> Table:
    if not (archive := _archive()):
        print(f"Skipped: git cannot read the release, commit {_RELEASE}. It needs a full clone.")
        return
    with TemporaryDirectory() as release, tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(release, filter="data")
        for name in names:
            sides = _take_turns(name, [Path(release), _WORK_TREE])
            for figure in sides[0][0]:
                # A median would hide a call that only some answers make.
                average = fmean if figure == _CALLS else median
                before, now = (average([one[figure] for one in rounds]) for rounds in sides)
                target = MEASURES[name].targets.get(figure)
                yield {
                    "Measure": name,
                    "Figure": figure,
                    "Release": f"{before:.2f}",
                    "Work tree": f"{now:.2f}",
                    "Ratio": f"{now / before:.2f}x",
                    "Target": f"{target}x" if target else "",
                }


def _archive() -> bytes | None:
    try:
        return subprocess.check_output(["git", "archive", _RELEASE], cwd=_WORK_TREE, stderr=PIPE)
    except (FileNotFoundError, subprocess.CalledProcessError):
        return None


def _take_turns(name: str, trees: Sequence[Path]) -> list[list[dict[str, float]]]:
    """Return each tree's rounds. The trees take turns to go first, too."""
    rounds: list[list[dict[str, float]]] = [[] for _ in trees]
    with ExitStack() as stack:
        sides = list(enumerate(stack.enter_context(_side(name, tree)) for tree in trees))
        for _ in range(MEASURES[name].rounds):
            for index, process in sides:
                assert process.stdin is not None
                assert process.stdout is not None
                print(file=process.stdin, flush=True)
                if not (line := process.stdout.readline()):
                    raise SystemExit(f"The measure `{name}` failed in {trees[index]}.")
                rounds[index].append(json.loads(line))
            sides.reverse()
    return rounds


@contextmanager
def _side(name: str, tree: Path) -> Iterator[subprocess.Popen[str]]:
    command = sys.executable, "-P", str(Path(__file__).with_name("compared.py")), name
    environment = os.environ | {"PYTHONPATH": str(tree), "PYTHONHASHSEED": "0"}
    # Both databases are on the same disk, wherever the release is unpacked.
    with (
        TemporaryDirectory(prefix="bench-", dir=Path.cwd()) as folder,
        subprocess.Popen(
            command, cwd=folder, env=environment, stdin=PIPE, stdout=PIPE, text=True
        ) as process,
    ):
        yield process

"""Reading and writing the files that a command line names."""

from collections.abc import Iterator
from contextlib import contextmanager
from os.path import realpath
from pathlib import Path

from bot.cli import CommandError
from triadic import preflib


@contextmanager
def explained(action: str, path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CommandError(f"cannot {action} {path}: {error.strerror}") from error


def read_rankings(path: Path, seed: int = 0) -> preflib.Rankings:
    try:
        with explained("read", path):
            return preflib.parse(path.read_bytes(), seed)
    except preflib.RankingsError as error:
        raise CommandError(f"{path}: {error}") from error


def refuse_to_overwrite(database: Path, target: Path) -> None:
    own_files = (f"{realpath(database)}{suffix}" for suffix in ("", "-wal", "-shm", ".lock"))
    if realpath(target) in own_files:
        raise CommandError(f"{target} is the database itself; choose another file")

"""`triadbot export`: write out a finished election's record, or its spreadsheet."""

import asyncio
import re
import sys
from argparse import ArgumentParser, Namespace
from datetime import UTC, datetime
from pathlib import Path
from typing import BinaryIO

import regex

from bot.chat.language import language
from bot.cli import CommandError
from bot.cli.files import explained, holds_data, refuse_to_overwrite, refuse_unless_earlier
from bot.results.ranking import as_csv, csv_header
from bot.settings import load_settings
from storage.database import open_for_reading
from storage.elections import Election
from storage.files import written_whole
from storage.results import Figures

_RECORD_START = re.compile(rb'\{\s*"format": ?"triadbot-record"')
# The columns that every release has written.
_CSV_START = ",".join(csv_header(language()).split(",")[:6])
_LIST_LINE = re.compile(rb"""\d+\t[-\d]{10} \d\d:\d\d\t['"][^\t]*\t['"].*\n""")
# All but the tabs and line endings of the formats themselves.
_CONTROLS = regex.compile(r"(?![\t\n]|\r\n)[\p{Cc}\p{Bidi_Control}]")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "election", nargs="?", type=int, help="its number in --list (default: the last to finish)"
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="replaces only an earlier export (default: standard output)",
    )
    parser.add_argument(
        "--format",
        choices=("json", "csv"),
        default="json",
        help="json, the record that `verify` checks (default), or csv, a spreadsheet",
    )
    parser.add_argument("--list", action="store_true", help="list the finished elections instead")


def main(arguments: Namespace) -> None:
    path = load_settings().db
    if arguments.output:
        refuse_to_overwrite(path, arguments.output)
        refuse_unless_earlier("export", arguments.output, _is_export)
    exported = asyncio.run(_export(path, arguments))
    if arguments.output:
        with explained("write", arguments.output):
            _write(arguments.output, exported)
    else:
        _stream(sys.stdout.buffer, exported)


def _is_export(path: Path) -> bool:
    """Return whether the file holds a record, a spreadsheet or a list that this command wrote."""
    with path.open("rb") as file:
        start = file.peek()
        if _RECORD_START.match(start) or start.startswith(_CSV_START.encode()):
            return True
        return all(map(_LIST_LINE.fullmatch, iter(lambda: file.readline(100_000), b"")))


def _write(target: Path, exported: str) -> None:
    if target.exists() and not holds_data(target):  # Such as a pipe, or /dev/stdout.
        with target.open("wb") as stream:
            _stream(stream, exported)
    else:
        with written_whole(target) as partial:
            partial.write_bytes(exported.encode())


def _stream(stream: BinaryIO, exported: str) -> None:
    """Write the export. A terminal gets each control character as JSON would escape it."""
    if stream.isatty():
        exported = _CONTROLS.sub(lambda found: f"\\u{ord(found[0]):04x}", exported)
    stream.write(exported.encode())


async def _export(path: Path, arguments: Namespace) -> str:
    wanted = arguments.election
    async with open_for_reading(path) as database, database.transaction() as store:
        finished = await store.elections.finished()
        if not finished:
            raise CommandError(f"no election in {path} has finished yet")
        if arguments.list:
            return "".join(map(_line, finished))
        chosen = [election for election in finished if wanted in (None, election.id)]
        if not chosen:
            raise CommandError(f"there is no finished election {wanted}; see --list")
        if chosen[-1].verdict and Figures.of(chosen[-1]).quorum_missed:
            raise CommandError(f"election {chosen[-1].id} missed its quorum, so it has no result")
        if arguments.format == "csv":
            return await as_csv(store, language(), chosen[-1])
        return (await store.record(chosen[-1])).model_dump_json(indent=1) + "\n"


def _line(election: Election) -> str:
    ended = datetime.fromtimestamp(election.ended_unix or 0, UTC)
    return (
        f"{election.id}\t{ended:%Y-%m-%d %H:%M}\t{election.chat_title!r}\t{election.question!r}\n"
    )

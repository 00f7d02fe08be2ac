"""`triadbot verify`: replay a record, and say what holds or the first thing that does not."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path

import regex

from bot.cli import CommandError
from bot.cli.files import explained
from triadic.record import Record
from triadic.record_json import MAX_RECORD_BYTES, TOO_LARGE
from triadic.record_v2 import RecordV2
from triadic.standins import FilledBy
from triadic.verdict import verdict_on
from triadic.verify import RecordError, verify
from triadic.verify_final import replay_final

_CONTROLS = regex.compile(r"[\p{Cc}\p{Bidi_Control}]")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the record, or - for standard input")


def main(arguments: Namespace) -> None:
    try:
        record = verify(_read(arguments.file))
    except RecordError as error:
        # The message can quote a field's name from the file.
        raise CommandError(f"the record does not hold: {printable(str(error))}") from error
    print(_describe(record))


def printable(text: str, encoding: str = "utf-8") -> str:
    """Make someone else's text one line that cannot move the cursor or reorder its neighbours."""
    return " ".join(_CONTROLS.sub(" ", text).split()).encode(encoding, "replace").decode(encoding)


def _read(name: str) -> str:
    source, path = "standard input" if name == "-" else name, Path(name)
    with (
        explained("read", path),
        nullcontext(sys.stdin.buffer) if name == "-" else path.open("rb") as file,
    ):
        data = file.read(MAX_RECORD_BYTES + 1)
    if len(data) > MAX_RECORD_BYTES:
        raise CommandError(f"{source} is not a record: {TOO_LARGE}")
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        raise CommandError(f"{source} is not a record: it is not UTF-8 or UTF-16 text") from None


def _describe(record: Record | RecordV2) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    facts = "".join(f"{label:<12}{printable(fact, encoding)}\n" for label, fact in _facts(record))
    replayed = "seats and answers" if isinstance(record, RecordV2) else "seats"
    return (
        "The record holds: the seed matches its hash, the draws follow from the seed and\n"
        f"the entries, and replaying the {replayed} gives the recorded result.\n\n"
        f"{facts}\n"
        "Compare these with the election's card and the record's caption in the chat:\n"
        f"Seed hash:  {record.seed_hash}\n"
        f"Seats hash: {record.seats_hash}"
    )


def _facts(record: Record | RecordV2) -> Iterator[tuple[str, str]]:
    yield "Question:", record.question
    if record.winner is None:
        yield "Winner:", "none, as nobody answered" if record.entries else "none, as nobody entered"
    else:
        yield "Winner:", _proposal(record, record.winner)
    if isinstance(record, RecordV2):
        yield from _how_it_won(record)
        yield "Rule:", record.rule
        answered = sum(bool(voter.answers) for voter in record.voters)
        yield "Voters:", f"{len(record.voters)}, of whom {answered} answered"
    yield "Entries:", str(len(record.entries))
    yield "Proposals:", str(len(record.proposals))
    yield "Seats:", _seats(record)


def _how_it_won(record: RecordV2) -> Iterator[tuple[str, str]]:
    if (final := replay_final(record)) is None:
        return
    numbers = [proposal.number for proposal in record.proposals]
    for rival, won, lost, unknown in verdict_on(final.winner, numbers, record.ballots).rivals:
        unsure = f" ({unknown} not known)" if unknown else ""
        yield "", f"{won} to {lost}{unsure} against {_proposal(record, rival)}"
    if final.circle:
        yield "Final:", "the majorities ran in a circle, and the winner came round again first"
    if record.urn_winner and record.urn_winner != final.winner:
        yield "Urn chose:", _proposal(record, record.urn_winner)


def _proposal(record: Record | RecordV2, number: int) -> str:
    text = record.proposals[number - 1].text
    photo = record.proposals[number - 1].photo if isinstance(record, RecordV2) else None
    return f"proposal {number}: {text}" + (f" [photo {photo}]" if photo else "")


def _seats(record: Record | RecordV2) -> str:
    counts = Counter(seat.by for seat in record.seats)
    stand_ins = counts[FilledBy.LIKE_MINDED] + counts[FilledBy.LAST_TRIED]
    return (
        f"{counts[FilledBy.MEMBER]} filled by their members, {stand_ins} by stand-ins, "
        f"{counts[FilledBy.LOT]} by lot"
    )

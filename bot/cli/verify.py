"""`triadbot verify`: replay a record, and say what holds or the first thing that does not."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path

from bot.cli import CommandError, printable
from bot.cli.files import explained
from triadic.certainty import Assessment, assess, turnout_of
from triadic.records.schema import (
    MAX_RECORD_BYTES,
    TOO_LARGE,
    AnyRecord,
    Record,
    RecordError,
    RecordV2,
    RecordV3,
    parse_record,
)
from triadic.records.verification import MAX_KNOWN_CHOICES, check_record
from triadic.result import Result
from triadic.triad import FilledBy


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the record, or - for standard input")


def main(arguments: Namespace) -> None:
    try:
        record = parse_record(_read(arguments.file))
        result = check_record(record)
    except RecordError as error:
        # The message can quote a field's name from the file.
        raise CommandError(f"the record does not hold: {printable(str(error))}") from error
    print(_describe(record, result))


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


def _describe(record: AnyRecord, result: Result) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    facts = "".join(
        f"{label:<12}{printable(fact, encoding)}\n" for label, fact in _facts(record, result)
    )
    replayed = "seats" if isinstance(record, Record) else "seats and answers"
    return (
        "The record holds: the seed matches its hash, the draws follow from the seed and\n"
        f"the entries, and replaying the {replayed} gives the recorded result.\n\n"
        f"{facts}\n"
        "Compare these with the election's card and the record's caption in the chat:\n"
        f"Seed hash:  {record.seed_hash}\n"
        f"Seats hash: {record.seats_hash}"
    )


def _facts(record: AnyRecord, result: Result) -> Iterator[tuple[str, str]]:
    yield "Question:", record.question
    winner = _proposal(record, record.winner) if record.winner else f"none, as {_why_none(record)}"
    yield "Winner:", winner
    if not isinstance(record, Record):
        assessment = _assess(record, result)
        yield from _how_it_won(record, result, assessment)
        yield "Rule:", record.rule
        answered = sum(bool(voter.said) for voter in record.voters)
        yield "Voters:", f"{len(record.voters)}, of whom {answered} answered"
        yield "Turnout:", f"{turnout_of(record.evidence)}, including any who only hold an entry"
        yield from _kind(record, assessment) if assessment else ()
    yield "Entries:", str(len(record.entries))
    yield "Proposals:", str(len(record.proposals))
    yield "Seats:", _seats(record)


def _why_none(record: AnyRecord) -> str:
    if not record.entries:
        return "nobody entered"
    if isinstance(record, RecordV3):
        left = len(record.proposals) - len(record.withdrawn)
        if not left:
            return "every proposal was withdrawn"
        if left <= record.winners:
            return "there was a place for every proposal, and no answer to rank them by"
    return "nobody answered"


def _how_it_won(
    record: RecordV2 | RecordV3, result: Result, assessment: Assessment | None
) -> Iterator[tuple[str, str]]:
    if isinstance(record, RecordV3) and record.winners > 1:
        for counts in result.nearest_losers(record.winners):
            yield "", _against(record, *counts)
    elif assessment:
        for comparison in assessment.comparisons:
            yield "", _against(record, *comparison[1:5])
    if result.circle:
        yield "Final:", "the majorities ran in a circle, and the winner came round again first"
    if isinstance(record, RecordV3):
        for place, number in enumerate(record.elected[1:], 2):
            yield f"Place {place}:", _proposal(record, number)
        for number in record.withdrawn:
            yield "Withdrawn:", _proposal(record, number)
    if record.winner and record.urn_winner and record.urn_winner != record.winner:
        yield "Urn chose:", _proposal(record, record.urn_winner)


def _kind(record: AnyRecord, assessment: Assessment) -> Iterator[tuple[str, str]]:
    yield "Result:", ", ".join(filter(None, [assessment.kind, assessment.sureness]))
    several = isinstance(record, RecordV3) and record.winners > 1
    if several or any(each.no_preference for each in assessment.comparisons):  # Not said above.
        for proposal, *counts in assessment.comparisons:
            yield "", f"proposal {proposal} is {_against(record, *counts)}"


def _against(
    record: AnyRecord, rival: int, won: int, lost: int, unknown: int, level: int = 0
) -> str:
    rest = (unknown, "not known"), (level, "with no preference")
    unsure = "".join(f" ({count} {words})" for count, words in rest if count)
    return f"{won} to {lost}{unsure} against {_proposal(record, rival)}"


def _assess(record: RecordV2 | RecordV3, result: Result) -> Assessment | None:
    """Assess the result, unless made-up answers would make that too slow."""
    work = sum(len(voter.answers) ** 2 for voter in record.voters)
    is_bounded = isinstance(record, RecordV3) or work <= MAX_KNOWN_CHOICES
    return assess(record.evidence, result) if is_bounded else None


def _proposal(record: AnyRecord, number: int) -> str:
    text = record.proposals[number - 1].text
    photo = None if isinstance(record, Record) else record.proposals[number - 1].photo
    return f"proposal {number}: {text}" + (f" [photo {photo}]" if photo else "")


def _seats(record: AnyRecord) -> str:
    counts = Counter(seat.by for seat in record.seats)
    if isinstance(record, RecordV3):
        others = f"{counts[FilledBy.ESTIMATE]} by estimate, {counts[FilledBy.FORFEIT]} by forfeit"
    else:
        others = f"{counts[FilledBy.LIKE_MINDED] + counts[FilledBy.LAST_TRIED]} by stand-ins"
    members, lots = counts[FilledBy.MEMBER], counts[FilledBy.LOT]
    return f"{members} filled by their members, {others}, {lots} by lot"

"""Check a record, of either version, by replaying it with the plain loop and the plain final."""

from collections.abc import Sequence

from triadic.effort import MAX_URN
from triadic.record import (
    Record,
    RecordedEntry,
    RecordedProposal,
    draw_key,
    seats_hash,
    seed_hash,
)
from triadic.record_json import RecordError as RecordError
from triadic.record_json import parse_record
from triadic.record_v2 import RecordedVoter, RecordV2, draw_key_v2, seats_hash_v2
from triadic.rule import Outcome, elect
from triadic.standins import FilledBy, choose_by_lot
from triadic.triad import Seat, UndecidedError
from triadic.verify_final import check_voters, check_winner


def verify(json: str) -> Record | RecordV2:
    record = parse_record(json)
    _check_hashes(record)
    _check_entries(record)
    _check_seats(record)
    if isinstance(record, RecordV2):
        _check_numbering("voter", record.voters)
        check_voters(record)
        _check_urn(record)
        check_winner(record)
    else:
        _check_replay(record, record.winner, may_be_unfinished=not record.seats)
    if _seats_hash_of(record) != record.seats_hash:
        raise RecordError("the seats do not match seats_hash: a vote was changed, added or removed")
    return record


def _check_hashes(record: Record | RecordV2) -> None:
    if seed_hash(bytes.fromhex(record.seed)) != record.seed_hash:
        raise RecordError("the seed does not match seed_hash")
    if _key_of(record).hex() != record.key:
        raise RecordError(
            "the key does not follow from the seed, question, settings, proposal texts and entries"
            "; a text must be exactly as exported, even in how its accents are encoded"
        )


def _key_of(record: Record | RecordV2) -> bytes:
    seed, entries = bytes.fromhex(record.seed), record.contest.entries
    settings = record.ties, record.balls_each
    if isinstance(record, RecordV2):
        contents = [(proposal.text, proposal.photo) for proposal in record.proposals]
        return draw_key_v2(seed, record.question, record.rule, *settings, contents, entries)
    texts = [proposal.text for proposal in record.proposals]
    return draw_key(seed, record.question, *settings, texts, entries)


def _seats_hash_of(record: Record | RecordV2) -> str:
    key = bytes.fromhex(record.key)
    if isinstance(record, RecordV2):
        return seats_hash_v2(key, record.seats, record.voters)
    return seats_hash(key, record.seats)


def _check_entries(record: Record | RecordV2) -> None:
    _check_numbering("proposal", record.proposals)
    _check_numbering("entry", record.entries)
    if set(record.contest.entries) != {proposal.number for proposal in record.proposals}:
        raise RecordError("the entries do not hold exactly the listed proposals")
    if len(record.entries) * record.balls_each > MAX_URN:
        raise RecordError(f"the urn would hold more than {MAX_URN:,} balls")


def _check_numbering(
    name: str, items: Sequence[RecordedProposal | RecordedEntry | RecordedVoter]
) -> None:
    for expected, item in enumerate(items, start=1):
        if item.number != expected:
            raise RecordError(f"{name} {expected} is numbered {item.number}")


def _check_seats(record: Record | RecordV2) -> None:
    key, seen = bytes.fromhex(record.key), set()
    for filled in record.seats:
        seat = filled.seat
        if filled.entry > len(record.entries) or seat.high > len(record.proposals):
            raise RecordError(f"{_name(seat)} names an entry or a proposal that does not exist")
        if seat in seen:
            raise RecordError(f"{_name(seat)} is filled twice")
        if filled.choice not in filled.pair:
            raise RecordError(f"{_name(seat)} chose proposal {filled.choice}")
        if filled.by is FilledBy.LOT and filled.choice != choose_by_lot(key, seat):
            raise RecordError(f"{_name(seat)} was filled by lot, but the lot falls the other way")
        seen.add(seat)


def _check_urn(record: RecordV2) -> None:
    if not record.contest.uses_urn:
        if record.urn_winner or record.draws:
            raise RecordError(
                "with fewer than three proposals, there is no urn to win or draw from"
            )
    elif record.urn_winner or record.anyone_answered:  # Or else the urn was never played out.
        _check_replay(record, record.urn_winner)


def _check_replay(
    record: Record | RecordV2, winner: int | None, *, may_be_unfinished: bool = False
) -> None:
    try:
        outcome = elect(record.contest, record.votes.get)
    except UndecidedError as undecided:
        if winner is None and may_be_unfinished:
            return  # Nobody answered anything.
        raise RecordError(f"the replay needs {_name(undecided.seats[0])}, which is empty") from None
    if outcome != Outcome(winner, record.draws):
        raise RecordError(
            f"the replay's winner is proposal {outcome.winner} after {outcome.draws} draws, "
            f"but the record says proposal {winner} after {record.draws}"
        )


def _name(seat: Seat) -> str:
    kind = "repeat seat" if seat.repeat else "seat"
    return f"entry {seat.entry + 1}'s {kind} between proposals {seat.low} and {seat.high}"

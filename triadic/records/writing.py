"""Write an election down as a record.

Every list is sorted by what it holds, so nothing tells when a voter came or what they were asked
first.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from triadic.ballot import FAVOURITE, Answer
from triadic.contest import Contest
from triadic.records.schema import (
    Record,
    RecordedAnswer,
    RecordedEntry,
    RecordedProposal,
    RecordedProposalV2,
    RecordedSeat,
    RecordedVoter,
    RecordedVoterV3,
    RecordV2,
    RecordV3,
    seed_hash,
)
from triadic.result import Evidence, Result
from triadic.rules import DEFAULT_RULE, VotingRule
from triadic.triad import Fill, Seat

Voters = Mapping[int, tuple[int | None, Sequence[Answer]]]
"""By any key, each voter's entry, counted from 0, or None, and their answers."""

_Record = TypeVar("_Record", Record, RecordV2, RecordV3)


def make_record(
    *,
    seed: bytes,
    question: str,
    rule: VotingRule,
    contest: Contest,
    proposals: Sequence[tuple[str, str | None]],
    seats: Mapping[Seat, Fill],
    voters: Voters,
    draws: int,
    urn_winner: int | None,
    winner: int | None,
) -> tuple[RecordV2, dict[int, int]]:
    """Build a version 2 record, and return it with the voter number for each key of `voters`.

    The proposals come in the order of their numbers.
    """
    numbers = _number_voters(voters)
    record = RecordV2(
        **_common_fields(seed, question, contest, seats),
        version=2,
        winner=winner,
        draws=draws,
        proposals=_list_proposals(proposals),
        rule=rule,
        urn_winner=urn_winner if contest.uses_urn else None,
        voters=[RecordedVoter(**_voter_fields(n, *voters[key])) for key, n in numbers.items()],
    )
    return _seal(record), numbers


def make_record_v1(
    *,
    seed: bytes,
    question: str,
    contest: Contest,
    texts: Sequence[str],
    seats: Mapping[Seat, Fill],
    draws: int,
    winner: int | None,
) -> Record:
    """Build a version 1 record."""
    proposals = [RecordedProposal(number=n, text=text) for n, text in enumerate(texts, 1)]
    common = _common_fields(seed, question, contest, seats)
    return _seal(Record(**common, version=1, winner=winner, draws=draws, proposals=proposals))


def make_record_v3(
    *,
    seed: bytes,
    question: str,
    proposals: Sequence[tuple[str, str | None]],
    seats: Mapping[Seat, Fill],
    evidence: Evidence,
    result: Result,
    winner: int | None,
    rule: VotingRule = DEFAULT_RULE,
) -> tuple[RecordV3, list[int]]:
    """Build a version 3 record, and return it with the number of each of the evidence's voters.

    `seats` are those filled before the close. The result adds the rest. `winner` is the one that
    was announced, so that the record fails to verify if the result has another.
    """
    voters = dict(enumerate(evidence.voters))
    numbers = _number_voters(voters)
    record = RecordV3(
        **_common_fields(seed, question, evidence.contest, {**seats, **result.fills}),
        version=3,
        winner=winner,
        draws=result.draws,
        proposals=_list_proposals(proposals),
        rule=rule,
        urn_winner=result.urn_winner,
        voters=[
            RecordedVoterV3(
                **_voter_fields(number, *voters[key]),
                favourite=dict(voters[key][1]).get(FAVOURITE),
            )
            for key, number in numbers.items()
        ],
        budget=evidence.budget,
        winners=evidence.winners,
        withdrawn=sorted(evidence.withdrawn),
        elected=list(result.ranking[: evidence.winners]),
    )
    return _seal(record), [numbers[key] for key in voters]


def _common_fields(
    seed: bytes, question: str, contest: Contest, seats: Mapping[Seat, Fill]
) -> dict[str, Any]:
    return {
        "format": "triadbot-record",
        "question": question,
        "seed": seed.hex(),
        "seed_hash": seed_hash(seed),
        "key": contest.key.hex(),
        "seats_hash": bytes(32).hex(),  # Until the record is sealed.
        "ties": contest.ties,
        "balls_each": contest.balls_each,
        "entries": [RecordedEntry(number=n, proposal=p) for n, p in enumerate(contest.entries, 1)],
        "seats": [
            RecordedSeat(entry=entry + 1, pair=(low, high), repeat=repeat, choice=choice, by=by)
            for (entry, low, high, repeat), (choice, by) in sorted(seats.items())
        ],
    }


def _list_proposals(proposals: Iterable[tuple[str, str | None]]) -> list[RecordedProposalV2]:
    return [
        RecordedProposalV2(number=number, text=text, photo=photo)
        for number, (text, photo) in enumerate(proposals, 1)
    ]


def _number_voters(voters: Voters) -> dict[int, int]:
    """Number holders by entry, then the rest by their answers. A key orders only equal voters."""
    rows = sorted(
        (entry is None, entry, sorted((pair, choice or 0) for pair, choice in answers), key)
        for key, (entry, answers) in voters.items()
    )
    return {key: number for number, (*_, key) in enumerate(rows, 1)}


def _voter_fields(number: int, entry: int | None, answers: Iterable[Answer]) -> dict[str, Any]:
    return {
        "number": number,
        "entry": None if entry is None else entry + 1,
        "answers": [
            RecordedAnswer(pair=(pair.low, pair.high), repeat=pair.repeat, choice=choice)
            for pair, choice in sorted(answers, key=lambda answer: answer.pair)
            if pair != FAVOURITE
        ],
    }


def _seal(record: _Record) -> _Record:
    return record.model_copy(update={"seats_hash": record.derive_seats_hash()})

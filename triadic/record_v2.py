"""Version 2 of the record, which adds the rule, the voters' answers and the urn's winner.

Every list is sorted by what it holds, so nothing tells when a voter came or what they were asked
first. docs/record.md defines the format and every hash.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Literal

from pydantic import Field

from triadic.ballot import Answer, Ballot, Pair
from triadic.contest import Contest, Ties
from triadic.engine import VotingRule
from triadic.record import (
    BaseRecord,
    Items,
    Number,
    Part,
    RecordedEntry,
    RecordedProposal,
    RecordedSeat,
    hash_fields,
    seats_hash,
    seed_hash,
)
from triadic.standins import Fill
from triadic.triad import Seat


class RecordedProposalV2(RecordedProposal):
    photo: Annotated[str, Field(min_length=1)] | None = None
    """Telegram's `file_unique_id`, which names a picture but cannot fetch it."""


class RecordedAnswer(Part):
    pair: tuple[Number, Number]
    repeat: bool
    choice: Number | None

    @property
    def answer(self) -> Answer:
        return Answer(Pair.of(*self.pair, self.repeat), self.choice)

    @property
    def numbers(self) -> tuple[int, ...]:
        """What is hashed, and what answers are sorted by."""
        return *self.pair, int(self.repeat), self.choice or 0


class RecordedVoter(Part):
    number: Number
    entry: Number | None
    answers: Items[RecordedAnswer]


class RecordV2(BaseRecord[RecordedProposalV2]):
    version: Literal[2]
    rule: VotingRule
    urn_winner: Number | None
    voters: Items[RecordedVoter]

    @property
    def ballots(self) -> list[Ballot]:
        return [
            Ballot(
                voter.entry and self.entries[voter.entry - 1].proposal,
                [given.answer for given in voter.answers],
            )
            for voter in self.voters
        ]

    @property
    def anyone_answered(self) -> bool:
        return any(voter.answers for voter in self.voters)


def draw_key_v2(
    seed: bytes,
    question: str,
    rule: VotingRule,
    ties: Ties,
    balls_each: int,
    proposals: Sequence[tuple[str, str | None]],
    entries: Sequence[int],
) -> bytes:
    """Tie the draws to all that is frozen when voting starts. A proposal is a text and a photo."""
    fields = ("triadbot/2", seed.hex(), question, rule, ties, balls_each, len(proposals))
    contents = (field for text, photo in proposals for field in (text, photo or ""))
    return hash_fields(*fields, *contents, *entries)


def seats_hash_v2(
    key: bytes, seats: Sequence[RecordedSeat], voters: Iterable[RecordedVoter]
) -> str:
    """Posted with the record, so that a copy can be checked against the chat."""
    digests = (hash_fields(*_fields_of(voter)).hex() for voter in voters)
    return hash_fields(seats_hash(key, seats), *digests).hex()


def _fields_of(voter: RecordedVoter) -> Iterator[int]:
    yield voter.entry or 0
    for answer in voter.answers:
        yield from answer.numbers


def make_record(
    *,
    seed: bytes,
    question: str,
    rule: VotingRule,
    contest: Contest,
    proposals: Sequence[tuple[str, str | None]],
    seats: Mapping[Seat, Fill],
    voters: Mapping[int, tuple[int | None, Sequence[Answer]]],
    draws: int,
    urn_winner: int | None,
    winner: int | None,
) -> tuple[RecordV2, dict[int, int]]:
    """Write an election down, and give the number in the record for each key of `voters`.

    The proposals come in the order of their numbers. A voter is an entry, counted from 0, or None,
    and their answers.
    """
    filled = [
        RecordedSeat(entry=entry + 1, pair=(low, high), repeat=repeat, choice=choice, by=by)
        for (entry, low, high, repeat), (choice, by) in sorted(seats.items())
    ]
    listed = _list_voters(voters)
    record = RecordV2(
        format="triadbot-record",
        version=2,
        question=question,
        winner=winner,
        seed=seed.hex(),
        seed_hash=seed_hash(seed),
        key=contest.key.hex(),
        seats_hash=seats_hash_v2(contest.key, filled, listed.values()),
        ties=contest.ties,
        balls_each=contest.balls_each,
        draws=draws,
        proposals=[
            RecordedProposalV2(number=number, text=text, photo=photo)
            for number, (text, photo) in enumerate(proposals, 1)
        ],
        entries=[
            RecordedEntry(number=number, proposal=proposal)
            for number, proposal in enumerate(contest.entries, 1)
        ],
        seats=filled,
        rule=rule,
        urn_winner=urn_winner if contest.uses_urn else None,
        voters=list(listed.values()),
    )
    return record, {key: voter.number for key, voter in listed.items()}


def _list_voters(
    voters: Mapping[int, tuple[int | None, Sequence[Answer]]],
) -> dict[int, RecordedVoter]:
    """Holders by entry, and then the rest by their answers. A key orders only voters who agree."""
    rows = sorted(
        (entry is None, entry, sorted((pair, choice or 0) for pair, choice in answers), key)
        for key, (entry, answers) in voters.items()
    )
    return {
        key: RecordedVoter(
            number=number,
            entry=None if entry is None else entry + 1,
            answers=[
                RecordedAnswer(pair=(low, high), repeat=repeat, choice=choice or None)
                for (low, high, repeat), choice in answers
            ],
        )
        for number, (_, entry, answers, key) in enumerate(rows, 1)
    }

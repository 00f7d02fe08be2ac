"""The record's three versions, their hashes, and how to read one that anyone may have written.

docs/record.md defines the format.
"""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from hashlib import sha256
from json import loads
from typing import Annotated, ClassVar, Generic, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, FailFast, Field, ValidationError

from triadic.ballot import FAVOURITE, Answer, Ballot, Pair
from triadic.contest import Contest, Ties
from triadic.effort import MAX_BALLS_EACH
from triadic.result import Evidence
from triadic.rules import VotingRule
from triadic.triad import FilledBy, Seat

Number = Annotated[int, Field(ge=1, lt=2**32)]
Hex = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]
_Item = TypeVar("_Item")
Items = Annotated[list[_Item], FailFast()]
"""A list that is refused at its first bad item, as an error for each could fill the memory."""

# 10,000 voters with 60 answers each, and 200,000 seats, fit within both limits.
MAX_RECORD_BYTES = 100_000_000
MAX_RECORD_VALUES = 6_000_000
TOO_LARGE = f"it is larger than {MAX_RECORD_BYTES // 10**6} MB, the limit for a record"

_MOST_FIELDS = 32
_LONGEST_PLACE = 80
_NEITHER = "not a version 1 record, nor version 2 or 3"


def seed_hash(seed: bytes) -> str:
    """Hash the seed. It is published before anyone joins, so that the seed cannot change."""
    return sha256(seed).hexdigest()


def draw_key(
    seed: bytes,
    question: str,
    ties: Ties,
    balls_each: int,
    texts: Sequence[str],
    entries: Sequence[int],
) -> bytes:
    """Derive the key of version 1's draws from all that is frozen when voting starts."""
    fields = ("triadbot/1", seed.hex(), question, ties, balls_each, len(texts))
    return hash_fields(*fields, *texts, *entries)


def hash_fields(*fields: str | int) -> bytes:
    """Hash a list of fields, each with its length, so that no two lists hash alike."""
    encoded = (str(field).encode() for field in fields)
    return sha256(b"".join(len(field).to_bytes(8) + field for field in encoded)).digest()


class Part(BaseModel):
    """A part of a record: strictly typed, frozen, and with no unknown field."""

    model_config = ConfigDict(strict=True, extra="forbid", frozen=True)


class RecordedProposal(Part):
    number: Number
    text: str


class RecordedEntry(Part):
    number: Number
    proposal: Number


class RecordedSeat(Part):
    entry: Number
    pair: tuple[Number, Number]
    repeat: bool
    choice: Number
    by: FilledBy

    @property
    def seat(self) -> Seat:
        """The seat as the rule names it, counting entries from 0 where people count from 1."""
        return Seat.of(self.entry - 1, *self.pair, self.repeat)


_Proposal = TypeVar("_Proposal", bound=RecordedProposal)


class BaseRecord(Part, Generic[_Proposal]):
    """The fields of every version."""

    FILLED_BY: ClassVar[tuple[FilledBy, ...]] = (
        FilledBy.MEMBER,
        FilledBy.LIKE_MINDED,
        FilledBy.LAST_TRIED,
        FilledBy.LOT,
    )

    format: Literal["triadbot-record"]
    version: int
    question: str
    winner: Number | None
    seed: Hex
    seed_hash: Hex
    key: Hex
    seats_hash: Hex
    ties: Ties
    balls_each: int = Field(ge=1, le=MAX_BALLS_EACH)
    draws: int = Field(ge=0)
    proposals: Items[_Proposal]
    entries: Items[RecordedEntry]
    seats: Items[RecordedSeat]

    @property
    def contest(self) -> Contest:
        entries = tuple(entry.proposal for entry in self.entries)
        return Contest(bytes.fromhex(self.key), entries, self.balls_each, self.ties)

    @property
    def votes(self) -> dict[Seat, int]:
        return {filled.seat: filled.choice for filled in self.seats}

    @abstractmethod
    def derive_key(self) -> bytes:
        """Compute what `key` should be from the other fields."""

    def derive_seats_hash(self) -> str:
        """Compute what `seats_hash` should be from the other fields."""
        return seats_hash(bytes.fromhex(self.key), self.seats)


class Record(BaseRecord[RecordedProposal]):
    """Version 1: the urn's seats alone."""

    version: Literal[1]

    def derive_key(self) -> bytes:
        seed, texts = bytes.fromhex(self.seed), [proposal.text for proposal in self.proposals]
        entries = self.contest.entries
        return draw_key(seed, self.question, self.ties, self.balls_each, texts, entries)


def seats_hash(key: bytes, seats: Sequence[RecordedSeat]) -> str:
    """Hash the seats. It is posted with the record, to check a copy against the chat."""
    fields = (
        field for s in seats for field in (s.entry, *s.pair, int(s.repeat), s.choice, s.by.value)
    )
    return hash_fields(key.hex(), *fields).hex()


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
        """The fields that `seats_hash` covers."""
        return *self.pair, int(self.repeat), self.choice or 0


class RecordedVoter(Part):
    number: Number
    entry: Number | None
    answers: Items[RecordedAnswer]

    @property
    def said(self) -> list[Answer]:
        """Their answers, as a rule takes them."""
        return [given.answer for given in self.answers]

    @property
    def numbers(self) -> list[int]:
        """The fields that `seats_hash` covers."""
        return [self.entry or 0, *(number for given in self.answers for number in given.numbers)]


class RecordedVoterV3(RecordedVoter):
    favourite: Number | None

    @property
    def said(self) -> list[Answer]:
        named = [Answer(FAVOURITE, self.favourite)] if self.favourite else []
        return named + super().said

    @property
    def numbers(self) -> list[int]:
        return [self.favourite or 0, *super().numbers]


_Voter = TypeVar("_Voter", bound=RecordedVoter)


class RecordWithVoters(BaseRecord[RecordedProposalV2], Generic[_Voter]):
    """The fields that versions 2 and 3 share."""

    rule: VotingRule
    urn_winner: Number | None
    voters: Items[_Voter]

    @property
    def evidence(self) -> Evidence:
        """The rule's input: the contest, seats and answers, less the seats that it estimates."""
        seats = {s.seat: s.choice for s in self.seats if s.by is not FilledBy.ESTIMATE}
        voters = [(voter.entry and voter.entry - 1, voter.said) for voter in self.voters]
        return Evidence(self.contest, seats, voters)

    @property
    def ballots(self) -> list[Ballot]:
        return self.evidence.ballots

    @property
    def anyone_answered(self) -> bool:
        return any(voter.said for voter in self.voters)

    def derive_key(self) -> bytes:
        settings = self.question, self.rule, self.ties, self.balls_each
        contents = [(proposal.text, proposal.photo) for proposal in self.proposals]
        return draw_key_v2(bytes.fromhex(self.seed), *settings, contents, self.contest.entries)

    def derive_seats_hash(self) -> str:
        return seats_hash_v2(bytes.fromhex(self.key), self.seats, self.voters)


class RecordV2(RecordWithVoters[RecordedVoter]):
    """Version 2: the urn's seats and the voters' answers."""

    version: Literal[2]


class RecordV3(RecordWithVoters[RecordedVoterV3]):
    """Version 3: it adds favourites, estimates, withdrawals and several winners."""

    FILLED_BY = FilledBy.MEMBER, FilledBy.LOT, FilledBy.ESTIMATE, FilledBy.FORFEIT

    version: Literal[3]
    budget: Number
    winners: Number
    withdrawn: Items[Number]
    elected: Items[Number]

    @property
    def evidence(self) -> Evidence:
        base, withdrawn = super().evidence, frozenset(self.withdrawn)
        return Evidence(base.contest, base.seats, base.voters, self.budget, self.winners, withdrawn)

    def derive_seats_hash(self) -> str:
        terms = self.budget, self.winners, *self.withdrawn
        return hash_fields(super().derive_seats_hash(), *terms).hex()


AnyRecord = Record | RecordV2 | RecordV3


def draw_key_v2(
    seed: bytes,
    question: str,
    rule: VotingRule,
    ties: Ties,
    balls_each: int,
    proposals: Sequence[tuple[str, str | None]],
    entries: Sequence[int],
) -> bytes:
    """Derive the key of the draws in versions 2 and 3. A proposal is a text and a photo."""
    fields = ("triadbot/2", seed.hex(), question, rule, ties, balls_each, len(proposals))
    contents = (field for text, photo in proposals for field in (text, photo or ""))
    return hash_fields(*fields, *contents, *entries)


def seats_hash_v2(
    key: bytes, seats: Sequence[RecordedSeat], voters: Iterable[RecordedVoter]
) -> str:
    """Hash the seats and the voters' answers."""
    digests = (hash_fields(*voter.numbers).hex() for voter in voters)
    return hash_fields(seats_hash(key, seats), *digests).hex()


class RecordError(ValueError):
    """A record does not hold. The message names the first fault."""


def parse_record(json: str) -> AnyRecord:
    """Read a record of any version. Raises `RecordError` if it is too large or ill-formed."""
    if len(json) > MAX_RECORD_BYTES:
        raise RecordError(TOO_LARGE)
    # Parsing takes memory by the value, and each value follows one of these marks.
    if sum(map(json.count, ",[{")) > MAX_RECORD_VALUES:
        raise RecordError(
            f"it holds more than {MAX_RECORD_VALUES:,} values, the limit for a record"
        )
    match _outline(json):
        case {"version": 2, "rule": _}:
            return _validate(RecordV2, json, version=2)
        case {"version": 3}:
            return _validate(RecordV3, json, version=3)
        case {"version": int(version)} if version > 3:
            raise RecordError(f"it is of version {version}, which needs a newer triadbot")
        case {"version": _}:
            return _validate(Record, json, version=1)
    raise RecordError(f"{_NEITHER}: it is not a JSON object with a version")


def _outline(json: str) -> object:
    """Parse the file without its inner objects, which is cheap to hold whatever they were."""
    try:
        return loads(json, object_pairs_hook=_keep_if_versioned)
    except RecursionError:
        raise RecordError(f"{_NEITHER}: Invalid JSON: it is nested too deeply") from None
    except RecordError:
        raise
    except ValueError as error:
        raise RecordError(f"{_NEITHER}: Invalid JSON: {error}") from None


def _keep_if_versioned(fields: list[tuple[str, object]]) -> dict[str, object] | None:
    """Return a JSON object as a dict if it has a `version`, or else None.

    Refuse the two shapes on which pydantic would spend a hundred times their size, and a repeated
    key, of which a person would read the first value and pydantic the last.
    """
    if len(fields) > _MOST_FIELDS:
        raise RecordError(f"{_NEITHER}: an object in it has {len(fields):,} fields")
    if any(isinstance(value, list) and list in map(type, value) for _, value in fields):
        raise RecordError(f"{_NEITHER}: it has a list directly inside a list")
    if len(found := dict(fields)) < len(fields):
        keys = [key for key, _ in fields]
        repeated = max(keys, key=keys.count)[:_LONGEST_PLACE]
        raise RecordError(f"the key {repeated!r} is given more than once in one object")
    return found if "version" in found else None


def _validate(model: type[AnyRecord], json: str, version: int) -> AnyRecord:
    try:
        return model.model_validate_json(json)
    except ValidationError as error:
        errors = error.errors(include_url=False, include_context=False, include_input=False)
    first = next((e for e in errors if e["loc"] in (("format",), ("version",))), errors[0])
    place = ".".join(map(str, first["loc"]))[:_LONGEST_PLACE] or "the file"
    raise RecordError(f"not a version {version} record: {place}: {first['msg']}")

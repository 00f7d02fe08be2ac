"""Check what version 2 adds to a record: its voters, and the final that their answers give."""

from collections.abc import Iterator

from triadic.ballot import Ballot
from triadic.engine import VotingRule
from triadic.final import Final, elect_of_two, hold_final
from triadic.record_json import RecordError
from triadic.record_v2 import RecordedVoter, RecordV2

MAX_FINAL_ROUNDS = 100


def check_voters(record: RecordV2) -> None:
    taken: set[int] = set()
    for voter in record.voters:
        if voter.entry is not None:
            if voter.entry > len(record.entries):
                raise RecordError(f"voter {voter.number} holds an entry that does not exist")
            if voter.entry in taken:
                raise RecordError(f"two voters hold entry {voter.entry}")
            taken.add(voter.entry)
    for voter, ballot in zip(record.voters, record.ballots, strict=True):
        _check_answers(voter, ballot, len(record.proposals))


def _check_answers(voter: RecordedVoter, ballot: Ballot, proposals: int) -> None:
    seen = set()
    for pair, choice in ballot.answers:
        name = f"voter {voter.number}'s answer between proposals {pair.low} and {pair.high}"
        if not pair.low < pair.high <= proposals:
            raise RecordError(f"{name} does not name two of the listed proposals")
        if ballot.own in (pair.low, pair.high):
            raise RecordError(f"{name} is about their own entry")
        if pair in seen:
            raise RecordError(f"{name} is given twice")
        if choice not in (pair.low, pair.high, None):
            raise RecordError(f"{name} chose proposal {choice}")
        seen.add(pair)


def check_winner(record: RecordV2) -> None:
    final = replay_final(record)
    if (winner := final and final.winner) != record.winner:
        raise RecordError(
            f"the rule elects {_name(winner)}, but the record says {_name(record.winner)}"
        )


def replay_final(record: RecordV2) -> Final | None:
    """Who wins, given the urn's winner and the answers. None if nobody does."""
    contest, proposals = record.contest, range(1, len(record.proposals) + 1)
    if record.rule is VotingRule.TRIADIC and contest.uses_urn:
        return None if record.urn_winner is None else Final(record.urn_winner)
    match proposals:
        case [only]:
            return Final(only)
        case [_, _] if record.rule is VotingRule.TRIADIC_FINAL and not _anyone_chose(record):
            return None
        case [one, other]:
            return Final(elect_of_two(contest.key, one, other, record.ballots))
    if record.urn_winner is None or not record.anyone_answered:
        return None
    return hold_final(contest.key, record.urn_winner, proposals, _Rationed(record.ballots))


def _anyone_chose(record: RecordV2) -> bool:
    """An entry for one of two proposals is a vote."""
    return any(voter.answers or voter.entry is not None for voter in record.voters)


class _Rationed(list[Ballot]):
    """Ballots that can be counted only so often.

    Each round of the final counts them all, and made-up answers could lead it through every
    proposal, at a cost that grows with the square of the file's size.
    """

    _counts = 0

    def __iter__(self) -> Iterator[Ballot]:
        self._counts += 1
        if self._counts > MAX_FINAL_ROUNDS:
            raise RecordError(f"its final takes more than {MAX_FINAL_ROUNDS} rounds, the limit")
        return super().__iter__()


def _name(proposal: int | None) -> str:
    return "no proposal" if proposal is None else f"proposal {proposal}"

"""How a winner stands against its nearest rivals, and what a group should know of how it won."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from heapq import nsmallest

from triadic.ballot import Ballot
from triadic.final import HeadToHead, head_to_heads

NEAREST_RIVALS = 3


@dataclass(frozen=True, slots=True)
class Verdict:
    rivals: tuple[HeadToHead, ...]
    """The nearest first."""
    voters: int
    answered: int
    answers: int
    circle: bool = False


def verdict_on(
    winner: int, proposals: Collection[int], ballots: Sequence[Ballot], *, circle: bool = False
) -> Verdict:
    results = head_to_heads(winner, proposals, ballots)
    # A rival that few were asked about has a small margin too, so support for it counts first.
    nearest = nsmallest(
        NEAREST_RIVALS, results, lambda r: (r.won > r.lost, -r.lost, r.won, r.rival)
    )
    return Verdict(
        tuple(nearest),
        voters=len(ballots),
        answered=sum(bool(ballot.answers) for ballot in ballots),
        answers=sum(len(ballot.answers) for ballot in ballots),
        circle=circle,
    )

"""The paper's rule (its Algorithm 1), written as a plain loop.

An urn starts with k balls for each entry, that is, for each member's proposal. Three balls are
drawn at random, and each one's member votes between the other two proposals. All three balls then
count for the proposal that won. The draws go on until the urn holds only one proposal.

Suppose that the three members propose to spend 0, 5 and 7. The member at 0 prefers 5 to 7, and the
member at 7 prefers 5 to 0, so all three balls go to the proposal of 5.

The engines that run live votes are tested against this loop, and `triadbot verify` replays it.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from triadic.contest import Ball, Contest, draw, lot
from triadic.triad import Votes, play


class Outcome(NamedTuple):
    """The proposal that the urn chose, and the number of draws that it took."""

    winner: int | None
    draws: int = 0


def elect(contest: Contest, votes: Votes) -> Outcome:
    """Draw from the urn until one proposal is left, and return that proposal.

    Raises `UndecidedError` if `votes` lacks a vote that is needed to decide a draw.
    """
    if not contest.uses_urn:
        return Outcome(elect_without_urn(contest))
    urn = contest.first_balls()
    shares = Counter(proposals_of(contest, urn))
    number = 0
    while len(shares) > 1:
        slots = draw(contest.key, number, len(urn))
        number += 1
        drawn = [urn[slot] for slot in slots]
        for slot, ball in zip(slots, play(contest, drawn, votes), strict=True):
            if (old := urn[slot]) is not None:
                shares[contest.entries[old]] -= 1
            if ball is not None:
                shares[contest.entries[ball]] += 1
            urn[slot] = ball
        for proposal in proposals_of(contest, drawn):
            if shares[proposal] == 0:
                del shares[proposal]
        if not shares:
            return Outcome(elect_from_last_removed(contest, drawn), number)
        # A tie leaves empty slots, which are dropped once they make up half of the urn.
        if urn[slots[0]] is None and 2 * shares.total() <= len(urn):
            urn = [ball for ball in urn if ball is not None]
    return Outcome(next(iter(shares)), number)


def elect_without_urn(contest: Contest) -> int | None:
    """Of one or two proposals, elect the one with more entries. A tie is broken at random."""
    leaders = most_entered(contest.entries)
    return leaders[lot(contest.key, len(leaders), "dead heat")] if leaders else None


def elect_from_last_removed(contest: Contest, balls: Sequence[Ball]) -> int:
    """Pick one of the last three balls at random, when ties have removed every ball."""
    return proposals_of(contest, balls)[lot(contest.key, 3, "emptied urn")]


def most_entered(entries: Sequence[int]) -> list[int]:
    """Return the proposals that have the most entries, in ascending order."""
    counts = Counter(entries)
    most = max(counts.values(), default=0)
    return sorted(proposal for proposal, count in counts.items() if count == most)


def proposals_of(contest: Contest, balls: Sequence[Ball]) -> list[int]:
    """Return the proposal that each ball counts for, skipping empty slots."""
    return [contest.entries[ball] for ball in balls if ball is not None]

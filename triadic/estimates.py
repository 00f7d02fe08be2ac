"""Strengths and margins: what nobody said, estimated from what everybody said.

Each proposal has a Bradley-Terry strength s: A is taken to be preferred to B with chance
s[A] / (s[A] + s[B]). The fit is Hunter's MM algorithm (2004), on the first answers as given. A
favourite is one choice among all the proposals, and each proposal starts with one win and one loss
against a strength of 1.

A's margin over B is those known to prefer A, less those known to prefer B, plus the unknown times
(s[A] - s[B]) / (s[A] + s[B]). Say that five are known to prefer Sushi and three Pizza, that four
did not compare them, and that Sushi is three times as strong. Its margin is 5 - 3 + 4 * 2 / 4 = 4.
Once everyone is heard, it is the plain count.

These bits are part of the record's meaning. Only + - * / and `fsum`, which is exact whatever the
order of its terms, are used, so every machine and every order of listing gives the same ones.
"""

from array import array
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from enum import StrEnum
from math import fsum, inf, sqrt

from triadic.ballot import Ballot, Pair
from triadic.final import HeadToHead

ROUNDS = 200

_CLEAR_DEVIATIONS = 1.5
_LIKELY_DEVIATIONS = 0.5


def fit_strengths(
    proposals: Collection[int], ballots: Collection[Ballot], budget: int, rounds: int = ROUNDS
) -> dict[int, float]:
    """Return each proposal's strength. No voter's answers weigh more than `budget` in all."""
    if not proposals:
        return {}
    favourites = [ballot.own for ballot in ballots if ballot.own is not None]
    won = {proposal: [1.0] for proposal in proposals}
    meetings = {proposal: defaultdict[int, list[float]](list) for proposal in proposals}
    for favourite in favourites:
        won[favourite].append(1.0)
    for winner, loser, weight in _weighted_choices(ballots, budget):
        won[winner].append(weight)
        meetings[winner][loser].append(weight)
        meetings[loser][winner].append(weight)
    wins = {p: fsum(won[p]) for p in proposals}
    # Arrays, since lists of numbers lie all over the memory, and a large fit then waits for it.
    rivals = {p: array("L", meetings[p]) for p in proposals}
    met = {p: array("d", map(fsum, meetings[p].values())) for p in proposals}

    s = [1.0] * (max(proposals) + 1)
    for _ in range(rounds):
        among_all = len(favourites) / fsum([s[p] for p in proposals])
        before = s.copy()
        for p in proposals:
            sp = before[p]
            in_pairs = fsum([n / (sp + before[q]) for q, n in zip(rivals[p], met[p], strict=True)])
            s[p] = wins[p] / (in_pairs + 2 / (sp + 1) + among_all)
    return {p: s[p] for p in proposals}


def _weighted_choices(ballots: Iterable[Ballot], budget: int) -> Iterable[tuple[int, int, float]]:
    for ballot in ballots:
        choices = [
            (choice, low + high - choice)
            for (low, high, repeat), choice in ballot.answers
            if choice is not None and not repeat
        ]
        for winner, loser in choices:
            yield winner, loser, min(1.0, budget / len(choices))


class Sureness(StrEnum):
    """How sure a result is. It is said to the group, and is no part of the record's meaning."""

    CLEAR = "clear"
    LIKELY = "likely"
    TOO_CLOSE = "too close"


def estimate_margin(counts: HeadToHead, strength: float, rivals_strength: float) -> float:
    """Return the known lead over a rival, plus the unknown voters' share of it."""
    lean = (strength - rivals_strength) / (strength + rivals_strength)
    return counts.won - counts.lost + counts.unknown * lean


class Margins:
    """Every pair's margin, at a cost that follows the answers and not the number of pairs."""

    def __init__(self, ballots: Iterable[Ballot], strengths: Mapping[int, float]) -> None:
        self.strengths = strengths
        self._voters = 0
        self._backers = Counter[int | None]()
        self._choices = Counter[tuple[Pair, int | None]]()
        for ballot in ballots:
            self._voters += ballot.own is not None or bool(ballot.answers)
            self._backers[ballot.own] += 1
            self._choices.update(ballot.choices().items())

    def head_to_head(self, proposal: int, rival: int) -> HeadToHead:
        """Count the voters for each of two proposals, and the unknown, without estimating.

        Only voters with an entry, a favourite or an answer are counted.
        """
        pair = Pair.of(proposal, rival)
        won = self._backers[proposal] + self._choices[pair, proposal]
        lost = self._backers[rival] + self._choices[pair, rival]
        return HeadToHead(rival, won, lost, self._voters - won - lost - self._choices[pair, None])

    def margin(self, proposal: int, rival: int) -> float:
        counts = self.head_to_head(proposal, rival)
        return estimate_margin(counts, self.strengths[proposal], self.strengths[rival])

    def sureness(self, ahead: Collection[int], behind: Collection[int]) -> Sureness:
        """Say how sure it is that each of `ahead` beats each of `behind`."""
        lead = min((self._deviations(p, q) for p in ahead for q in behind), default=inf)
        if lead >= _CLEAR_DEVIATIONS:
            return Sureness.CLEAR
        return Sureness.LIKELY if lead >= _LIKELY_DEVIATIONS else Sureness.TOO_CLOSE

    def _deviations(self, proposal: int, rival: int) -> float:
        """Return the margin in standard deviations. Only the unknown voters leave any doubt."""
        counts = self.head_to_head(proposal, rival)
        if counts.beats_rival or counts.beaten_by > 0:
            return inf if counts.beats_rival else -inf
        return self.margin(proposal, rival) / sqrt(counts.unknown) if counts.unknown else 0

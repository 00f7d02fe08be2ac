"""What kind of result a vote gave: counted, estimated, tied or a circle.

The turnout is everyone who holds an entry or has answered. On any pair, each of them is known to
prefer one of the two, has no preference, or is unknown. A proposal beats another by count if more
are known to prefer it than prefer the other and are unknown together.

- Counted: every winner beats every loser by count.
- A circle: a loser beats a winner by count, and is beaten by another, and so on round.
- Tied: a winner is level with a loser, and nobody is unknown on that pair.
- Estimated: any other result, since some pair is not settled by count.

Say that of nine voters, five are known to prefer Sushi to Pizza, three Pizza, and one is unknown.
Sushi's win is counted. At four to three with two unknown, it is an estimate.

This is said to the group. It chooses no winner, and is no part of a record.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from triadic.estimates import Margins, Sureness, fit_strengths
from triadic.once import FINALISTS, URNS_ADVANTAGE
from triadic.result import NEAREST_RIVALS, Evidence, Result

# The older rules fit no strengths of their own, and a rough fit is enough to choose a word.
_ROUGH_ROUNDS = 20


class Kind(StrEnum):
    COUNTED = "counted"
    ESTIMATED = "estimated"
    TIED = "tied"
    CIRCLE = "a circle"
    DRAWN = "drawn"
    """Only under the older rules: the urn chose a winner that a rival beats by count."""


class Comparison(NamedTuple):
    """A winner against a rival, in people. The four counts add up to the turnout."""

    proposal: int
    rival: int
    won: int
    lost: int
    unknown: int
    no_preference: int


@dataclass(frozen=True, slots=True)
class Assessment:
    """How a result stands, and the counts that show it."""

    kind: Kind
    comparisons: tuple[Comparison, ...]
    """One winner against its nearest rivals, or each of several against the best loser."""
    contested: Comparison
    """The pair for a run-off: a winner that is beaten or tied, or else the last one in doubt."""
    sureness: Sureness | None = None
    """Only an estimate has one."""
    ties: tuple[Comparison, ...] = ()
    circle: tuple[int, ...] = ()
    """Each of these loses to the next, and the last to the first."""
    by_draw: bool = False
    """Chance settled the tie or the circle. Otherwise the winner's worst defeat was the least."""
    level_winners: tuple[tuple[int, int], ...] = ()
    """Winners that are tied with each other, so that their order means nothing."""

    @property
    def invites_run_off(self) -> bool:
        return (
            self.kind not in (Kind.COUNTED, Kind.ESTIMATED) or self.sureness is Sureness.TOO_CLOSE
        )


def turnout_of(evidence: Evidence) -> int:
    """Count those who hold an entry or have answered."""
    return sum(entry is not None or bool(answers) for entry, answers in evidence.voters)


def assess(evidence: Evidence, result: Result) -> Assessment | None:
    """Say what kind of result this is. Return None if it has no winner, or no loser."""
    winners = list(result.ranking[: evidence.winners])
    losers = list(result.ranking[evidence.winners :])
    if (margins := result.margins) is None and winners:
        fit = fit_strengths(evidence.proposals, evidence.ballots, evidence.budget, _ROUGH_ROUNDS)
        margins = Margins(evidence.ballots, fit)
        counts = [
            margins.head_to_head(winners[0], p) for p in evidence.proposals if p != winners[0]
        ]
        losers = [c.rival for c in sorted(counts, key=lambda c: (-c.beaten_by, c.unknown))]
    if margins is None or not (winners and losers):
        return None
    return _Standings(margins, turnout_of(evidence), winners, losers).assess(result)


@dataclass(frozen=True, slots=True)
class _Standings:
    margins: Margins
    turnout: int
    winners: Sequence[int]
    losers: Sequence[int]
    """The best first."""

    def assess(self, result: Result) -> Assessment:
        margins, near = self.margins, self.losers[:FINALISTS]
        pairs = [self._compare(winner, loser) for winner in self.winners[::-1] for loser in near]
        defeats = [pair for pair in pairs if pair.lost > pair.won + pair.unknown]
        ties = tuple(filter(_is_tie, pairs))
        circle = next(filter(None, (self._circle_from(pair.proposal) for pair in defeats)), ())
        if circle:
            kind = Kind.CIRCLE
        elif defeats and result.margins is None:
            kind = Kind.DRAWN
        elif ties and not defeats:
            kind = Kind.TIED
        else:
            kind = Kind.COUNTED if self._is_counted() else Kind.ESTIMATED
        # The pair that the kind turns on: a defeat or a tie if there is one, or else the closest.
        hardest = min(defeats or ties or pairs, key=self._margin)
        for_last_place = min(pairs[: len(near)], key=self._margin)
        is_last_in_doubt = kind is Kind.ESTIMATED and not self._beats(*for_last_place[:2])
        neighbours = (self._compare(*pair) for pair in pairwise(self.winners))
        return Assessment(
            kind,
            self._to_show(hardest),
            for_last_place if is_last_in_doubt else hardest,
            margins.sureness(self.winners, near) if kind is Kind.ESTIMATED else None,
            ties[:NEAREST_RIVALS] if kind is Kind.TIED else (),
            circle,
            self._is_by_draw(result, hardest.proposal, circle or [tie.rival for tie in ties]),
            tuple((pair.proposal, pair.rival) for pair in neighbours if _is_tie(pair)),
        )

    def _compare(self, proposal: int, rival: int) -> Comparison:
        counts = self.margins.head_to_head(proposal, rival)
        return Comparison(proposal, *counts, self.turnout - sum(counts[1:]))

    def _margin(self, pair: Comparison) -> float:
        return self.margins.margin(pair.proposal, pair.rival)

    def _beats(self, proposal: int, rival: int) -> bool:
        return self.margins.head_to_head(proposal, rival).beats_rival

    def _is_counted(self) -> bool:
        return all(self._beats(winner, loser) for loser in self.losers for winner in self.winners)

    def _contenders(self, winner: int) -> list[int]:
        """Return the proposals that were still in the running when this winner was placed."""
        return [*self.winners[self.winners.index(winner) :], *self.losers[:FINALISTS]]

    def _circle_from(self, winner: int) -> tuple[int, ...]:
        """Follow the heaviest defeats by count from a winner, and return any circle reached."""
        contenders, path = self._contenders(winner), [winner]
        if any(all(self._beats(p, q) for q in contenders if q != p) for p in contenders):
            return ()  # One proposal stands above any circle.
        while beating := [p for p in contenders if p != path[-1] and self._beats(p, path[-1])]:
            if closing := [place for place, proposal in enumerate(path) if proposal in beating]:
                return tuple(path[closing[0] :])
            path.append(min(beating, key=partial(self.margins.margin, path[-1])))
        return ()

    def _is_by_draw(self, result: Result, winner: int, rivals: Sequence[int]) -> bool:
        """Return whether one of these rivals stood as well as the winner, so that chance chose."""
        if result.margins is None:
            return bool(rivals)
        contenders = self._contenders(winner)

        def standing(proposal: int) -> float:
            return min(self.margins.margin(proposal, q) for q in contenders if q != proposal)

        slack = URNS_ADVANTAGE if winner == result.urn_winner else 0
        return any(
            standing(rival) + slack >= standing(winner) for rival in rivals if rival != winner
        )

    def _to_show(self, hardest: Comparison) -> tuple[Comparison, ...]:
        """Choose the comparisons to show, in the order of the ranking, with the hardest one."""
        if self.winners[1:]:
            each = (self._compare(winner, self.losers[0]) for winner in self.winners)
            return tuple(dict.fromkeys([*each, hardest]))
        named = [*dict.fromkeys([hardest.rival, *self.losers[:NEAREST_RIVALS]])][:NEAREST_RIVALS]
        rivals = sorted(named, key=self.losers.index)
        return tuple(self._compare(self.winners[0], rival) for rival in rivals)


def _is_tie(pair: Comparison) -> bool:
    return pair.won == pair.lost and not pair.unknown

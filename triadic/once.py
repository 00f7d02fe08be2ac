"""The default rule, `triadic-once`, which estimates missing answers from those that were given.

A model that is fitted to all the answers gives each proposal a strength. One proposal's margin over
another is its lead in votes, where the strengths stand in for voters who did not compare the two.

1. The paper's urn is run to its end. Where it needs a vote that was never cast (an empty seat), it
   uses that member's known preference, or else the proposal with the positive margin.
2. The finalists are the urn's winner and the 100 strongest proposals. A finalist's standing is its
   worst margin against any other finalist.
3. The urn's winner is elected, unless the best standing is more than half a vote above its own.
   In that case, the proposal with the best standing is elected.
4. Each later place goes to the best standing among the remaining finalists. The other proposals
   follow in order of strength. Ties are broken at random, using the election's seed.

Suppose that the urn chose Pizza, whose margins are +3 over Soup and -1.5 against Sushi, and that
Sushi leads Soup by 2. Sushi's standing is 1.5 and Pizza's is -1.5, so Sushi wins.

A proposal that is withdrawn during the vote stays in the urn and in the model, but it loses every
vote that is still missing and is not ranked. If there are three or more proposals and nobody
answered, there is no winner, unless all but one were withdrawn.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import inf

from triadic.ballot import Ballot, Pair
from triadic.contest import lot
from triadic.estimates import Margins, fit_strengths
from triadic.result import Evidence, Result, decide_by_final
from triadic.rule import elect
from triadic.triad import Fill, FilledBy, Seat, fill_as_answered, fill_by_lot

FINALISTS = 100
URNS_ADVANTAGE = 0.5
"""Another finalist must lead the urn's winner by more than this many votes to replace it."""


def decide_by_estimate(evidence: Evidence) -> Result:
    """Rank the proposals under `triadic-once`."""
    contest, ballots = evidence.contest, evidence.ballots
    is_unopposed = len(evidence.proposals) - len(evidence.withdrawn) == 1
    if contest.uses_urn and not (evidence.anyone_answered or is_unopposed):
        return Result()
    margins = Margins(ballots, fit_strengths(evidence.proposals, ballots, evidence.budget))
    result = _hold_vote(evidence, margins) if contest.uses_urn else _count_two(evidence)
    winners, others = result.ranking[: evidence.winners], result.ranking[evidence.winners :]
    sureness = margins.sureness(winners, others[:FINALISTS]) if others else None
    return replace(result, margins=margins, sureness=sureness)


def forfeit(key: bytes, seat: Seat, withdrawn: frozenset[int]) -> Fill | None:
    """Cast a seat's vote against a withdrawn proposal, or at random if both are withdrawn.

    Returns None if neither of the seat's two proposals is withdrawn.
    """
    match [proposal for proposal in (seat.low, seat.high) if proposal not in withdrawn]:
        case []:
            return fill_by_lot(key, seat)
        case [only]:
            return Fill(only, FilledBy.FORFEIT)
    return None


def _count_two(evidence: Evidence) -> Result:
    """Rank one or two proposals by a simple count, since the urn needs at least three."""
    left = [proposal for proposal in evidence.proposals if proposal not in evidence.withdrawn]
    if len(left) < 2:
        return Result(left)
    winner = decide_by_final(evidence).winner
    return Result() if winner is None else Result([winner, sum(left) - winner])


def _hold_vote(evidence: Evidence, margins: Margins) -> Result:
    """Run the urn to its end, and rank the finalists and then the other proposals."""
    key, seats = evidence.contest.key, _SeatsAtClose(evidence, margins)
    urn_winner, draws = elect(evidence.contest, seats.choice)
    left = [proposal for proposal in evidence.proposals if proposal not in evidence.withdrawn]
    by_seed = {proposal: (lot(key, 2**64, "place", proposal), proposal) for proposal in left}
    by_strength = sorted(left, key=lambda p: (-margins.strengths[p], by_seed[p]))
    finalists = {*by_strength[:FINALISTS], *(p for p in left if p == urn_winner)}
    ranking = [
        *_by_standing(sorted(finalists, key=by_seed.__getitem__), urn_winner, margins),
        *(proposal for proposal in by_strength if proposal not in finalists),
    ]
    return Result(ranking, urn_winner, draws, fills=seats.fills)


def _by_standing(finalists: Sequence[int], favoured: int | None, margins: Margins) -> Iterator[int]:
    """Yield the finalists from best to worst. A tie goes to the earlier one in `finalists`."""
    left = {p: {q: margins.margin(p, q) for q in finalists if q != p} for p in finalists}
    while left:
        standings = {p: min(against.values(), default=inf) for p, against in left.items()}
        best = max(standings, key=standings.__getitem__)
        if favoured in standings and standings[best] <= standings[favoured] + URNS_ADVANTAGE:
            best = favoured
        yield best
        favoured = None
        del left[best]
        for against in left.values():
            del against[best]


class _SeatsAtClose:
    """Gives the urn each vote that it needs: the recorded one, or else one that is worked out."""

    def __init__(self, evidence: Evidence, margins: Margins) -> None:
        self.fills: dict[Seat, Fill] = {}
        self._evidence = evidence
        self._margins = margins
        self._known: Mapping[int | None, Mapping[Pair, int | None]] = {
            entry: _all_choices(ballot)
            for (entry, _), ballot in zip(evidence.voters, evidence.ballots, strict=True)
            if entry is not None
        }

    def choice(self, seat: Seat) -> int:
        if (choice := self._evidence.seats.get(seat)) is not None:
            return choice
        if seat not in self.fills:
            self.fills[seat] = self._fill(seat)
        return self.fills[seat].choice

    def _fill(self, seat: Seat) -> Fill:
        key, known = self._evidence.contest.key, self._known.get(seat.entry, {})
        if fill := forfeit(key, seat, self._evidence.withdrawn):
            return fill
        # If the member did not answer a repeat vote, their first answer is used again.
        for pair in Pair(seat.low, seat.high, seat.repeat), Pair(seat.low, seat.high):
            if pair in known:
                return fill_as_answered(key, seat, known[pair])
        if margin := self._margins.margin(seat.low, seat.high):
            return Fill(seat.low if margin > 0 else seat.high, FilledBy.ESTIMATE)
        return fill_by_lot(key, seat)


def _all_choices(ballot: Ballot) -> dict[Pair, int | None]:
    """Return a voter's known preferences, together with their answers to repeat votes."""
    return ballot.choices() | dict(ballot.answers)

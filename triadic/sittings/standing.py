"""Who would win now, against whom, and which missing answers could still change that.

Until the urn is done, the final is tried from the proposal with the best win rate.
"""

from heapq import nlargest
from math import ceil
from typing import NamedTuple

from triadic.ballot import Pair
from triadic.final import Final, strongest, winner_of_two
from triadic.sittings.roll import Roll
from triadic.urn import Urn

STRONGEST_RIVALS = 3
LEADERS = 5
NARROW_FIELD = 40
"""Among more proposals than this, win rates rest on too few answers to tell the leaders."""

_PROPOSALS_AN_ANSWER = 16
"""A review reads every proposal, so a large field is reviewed only once in many answers."""


class Duel(NamedTuple):
    holder: int
    rival: int

    @property
    def pair(self) -> Pair:
        return Pair.of(self.holder, self.rival)


class Standing:
    def __init__(self, urn: Urn, roll: Roll) -> None:
        self._urn = urn
        self._roll = roll
        self._tally = roll.knowledge.tally
        self._proposals = sorted(set(urn.contest.entries))
        self._reviewed_at = (0, urn.winner)
        self.leaders: list[int] = []
        """The best first. Empty while the field is too wide."""
        self.final = Final(self._proposals[0])
        self._duels: list[Duel] = []
        self._near: list[int] = []
        self.review()

    def keep_up(self) -> None:
        changes, urn_winner = self._reviewed_at
        since = self._roll.knowledge.changes - changes
        due = since and since >= len(self._proposals) // _PROPOSALS_AN_ANSWER
        if due or urn_winner != self._urn.winner:
            self.review()

    def review(self) -> None:
        self._reviewed_at = (self._roll.knowledge.changes, self._urn.winner)
        if len(self._proposals) == 2:
            self._review_two(*self._proposals)
            return
        field = self._proposals if len(self._proposals) <= NARROW_FIELD else self._urn.shares
        if self._urn.winner is None and len(field) > NARROW_FIELD:
            return
        start = self._urn.winner
        if start is None:
            start = max(sorted(field), key=self._win_rate)
        passed, margins = self._walk(start)
        winner = self.final.winner
        self._near = nlargest(NARROW_FIELD, margins, key=margins.__getitem__)
        rivals = sorted(self._near, key=lambda rival: -self._share(Duel(winner, rival)))
        self._duels = [Duel(winner, rival) for rival in rivals[:STRONGEST_RIVALS]] + passed
        self.leaders = nlargest(LEADERS, [winner, *self._near], key=self._win_rate)

    def undecided(self) -> list[Duel]:
        """The duels that answers still to come could turn."""
        return [duel for duel in self._duels if self._could_turn(duel, self._askable(duel))]

    def could_change(self, newcomers: float) -> bool:
        """Whether the winner could, by the missing answers and those of so many new voters."""
        if self.final.circle and newcomers + self._roll.silent_total:
            return True
        return any(self._could_turn(d, self._askable(d), newcomers) for d in self._duels) or any(
            self._could_turn(Duel(self.final.winner, rival), 0, newcomers) for rival in self._near
        )

    def answers_wanted(self, duel: Duel) -> int:
        """About how many of those who have answered must be asked this pair to decide it."""
        askable, silent = self._askable(duel), self._silent(duel)
        margin, share = self._margin(duel), self._share(duel)
        to_hold = (margin + 2 * askable + silent) / 2 / (1 - share)
        to_fall = (silent - margin + 1) / 2 / share
        return min(askable, ceil(min(to_hold, to_fall)))

    def _review_two(self, one: int, other: int) -> None:
        """The winner must stay ahead, which is to go on beating the other."""
        winner = winner_of_two(self._urn.contest.key, one, self._tally.head_to_head(one, other))
        self.final, self._duels = Final(winner), [Duel(one + other - winner, winner)]

    def _walk(self, start: int) -> tuple[list[Duel], dict[int, int]]:
        """Hold the final. Return the duels that led to its winner, and the margins against it."""
        held = {start: self._tally.margins(start, self._proposals)}
        path = [start]
        while True:
            beating = [rival for rival, margin in held[path[-1]].items() if margin > 0]
            results = [self._tally.head_to_head(path[-1], rival) for rival in beating]
            challenger = strongest(self._urn.contest.key, path[-1], results)
            if challenger is None:
                break
            path.append(challenger)
            if challenger in held:
                break
            held[challenger] = self._tally.margins(challenger, self._proposals)
        self.final = Final(path[-1], circle=challenger is not None)
        return list(map(Duel, path, path[1:])), held[path[-1]]

    def _could_turn(self, duel: Duel, askable: int, newcomers: float = 0) -> bool:
        """An unknown choice counts for the holder, so asking it can only help the rival."""
        margin, unheard = self._margin(duel), self._silent(duel) + newcomers
        return margin <= unheard if margin > 0 else margin + 2 * askable + unheard > 0

    def _margin(self, duel: Duel) -> int:
        return self._tally.head_to_head(*duel).beaten_by

    def _askable(self, duel: Duel) -> int:
        spent = self._roll.knowledge.spent.head_to_head(*duel).unknown
        return self._tally.head_to_head(*duel).unknown - spent

    def _silent(self, duel: Duel) -> int:
        """A silent backer of either side is counted already."""
        silent = self._roll.silent
        return self._roll.silent_total - silent.get(duel.holder, 0) - silent.get(duel.rival, 0)

    def _win_rate(self, proposal: int) -> float:
        wins = self._tally.wins.get(proposal, 0) + 2 * self._tally.backers.get(proposal, 0)
        return (wins + 1) / (wins + self._tally.losses.get(proposal, 0) + 2)

    def _share(self, duel: Duel) -> float:
        """An estimate of the share of voters who prefer the rival."""
        ours, theirs = self._win_rate(duel.holder), self._win_rate(duel.rival)
        guess = theirs * (1 - ours) / (theirs * (1 - ours) + ours * (1 - theirs))
        result = self._tally.head_to_head(*duel)
        return (result.lost + 4 * guess) / (result.won + result.lost + 4)

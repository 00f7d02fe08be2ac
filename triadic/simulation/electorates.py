"""Simulated members, what each prefers, and what their majorities do."""

from abc import ABC, abstractmethod
from cmath import rect
from collections.abc import Collection, Sequence
from math import isqrt, tau
from random import Random

import numpy as np
from numpy.typing import NDArray

# Far above rounding error, and far below any real difference between two distances.
_TIE_BREAK = 1e-12
_MOST_CACHED = 2**20  # Distances, which is all of them for a thousand members.

_CLEAR_MAJORITY_PERCENT = 60
_CLEAR_GAP_PERCENT = 10


class Electorate(ABC):
    favourites: tuple[int, ...]
    """The proposal that each member enters."""

    @abstractmethod
    def dislike(self, member: int, proposal: int) -> float:
        """Lower is better."""

    @abstractmethod
    def dislikes(self, proposal: int) -> NDArray[np.float64]:
        """Every member's `dislike` of one proposal."""

    def prefers(self, member: int, one: int, other: int) -> int:
        return one if self.dislike(member, one) < self.dislike(member, other) else other

    def ranking(self, member: int) -> Sequence[int]:
        """Return all that a member ranks, entered or not, best first."""
        return sorted(set(self.favourites), key=lambda proposal: self.dislike(member, proposal))

    def first_choices(self) -> Sequence[int]:
        """What each member would vote for in a one-vote poll."""
        return self.favourites

    def condorcet_winner(self) -> int | None:
        """The entered proposal that a majority prefers to each other one, if there is one."""
        proposals = sorted(set(self.favourites))
        champion, to_beat = proposals[0], self.dislikes(proposals[0])
        for rival in proposals[1:]:
            if not _majority_prefers(to_beat, dislikes := self.dislikes(rival)):
                champion, to_beat = rival, dislikes
        rivals = (self.dislikes(rival) for rival in proposals if rival != champion)
        return champion if all(_majority_prefers(to_beat, rival) for rival in rivals) else None


def _majority_prefers(one: NDArray[np.float64], other: NDArray[np.float64]) -> bool:
    return 2 * int(np.count_nonzero(one < other)) > len(one)


class Points(Electorate):
    """Members in a plane, who each propose their own point and prefer nearer ones."""

    def __init__(self, points: Sequence[complex], random: Random) -> None:
        self.favourites = tuple(range(len(points)))
        self.points = points
        # The fraction of a product of two salts orders equal distances at random, with no table.
        self._salts = [random.uniform(1e3, 1e4) for _ in points]
        self._proposal_salts = [random.uniform(1e3, 1e4) for _ in points]
        self._point_array, self._salt_array = np.array(points), np.array(self._salts)
        self._dislikes: dict[int, NDArray[np.float64]] = {}

    def dislike(self, member: int, proposal: int) -> float:
        noise = self._salts[member] * self._proposal_salts[proposal] % 1
        return abs(self.points[member] - self.points[proposal]) + _TIE_BREAK * noise

    def dislikes(self, proposal: int) -> NDArray[np.float64]:
        if proposal in self._dislikes:
            return self._dislikes[proposal]
        salted = self._salt_array * self._proposal_salts[proposal]
        distances = np.abs(self._point_array - self.points[proposal])
        dislikes = np.asarray(distances + _TIE_BREAK * (salted - np.floor(salted)))
        if len(self._dislikes) * len(dislikes) < _MOST_CACHED:
            self._dislikes[proposal] = dislikes
        return dislikes


class Ranked(Electorate):
    """Members with complete rankings, best first, who each enter their favourite."""

    def __init__(self, rankings: Sequence[Sequence[int]]) -> None:
        self.favourites = tuple(ranking[0] for ranking in rankings)
        self._places = [{p: place for place, p in enumerate(ranking)} for ranking in rankings]
        self._rankings = rankings
        self._dislikes: dict[int, NDArray[np.float64]] = {}

    def ranking(self, member: int) -> Sequence[int]:
        return self._rankings[member]

    def dislike(self, member: int, proposal: int) -> float:
        return self._places[member][proposal]

    def dislikes(self, proposal: int) -> NDArray[np.float64]:
        if proposal not in self._dislikes:
            self._dislikes[proposal] = np.array([row[proposal] for row in self._places], np.float64)
        return self._dislikes[proposal]


class Entered(Electorate):
    """A group in which the proposals are not simply everyone's favourites."""

    def __init__(self, group: Electorate, order: Sequence[int], proposals: Sequence[int]) -> None:
        """Members are numbered anew, by `order`, so that those who enter can come first."""
        self.favourites = tuple(proposals)
        self._group = group
        self._order = np.array(order)

    def ranking(self, member: int) -> Sequence[int]:
        return self._group.ranking(self._order[member])

    def dislike(self, member: int, proposal: int) -> float:
        return self._group.dislike(self._order[member], proposal)

    def dislikes(self, proposal: int) -> NDArray[np.float64]:
        return self._group.dislikes(proposal).take(self._order)

    def first_choices(self) -> Sequence[int]:
        proposals = sorted(set(self.favourites))
        best = np.argmin([self.dislikes(proposal) for proposal in proposals], axis=0)
        return [proposals[place] for place in best]


class Majorities:
    """A proposal's **opposition** is the most members who prefer some one other proposal to it."""

    def __init__(self, electorate: Electorate) -> None:
        self._electorate = electorate
        self._proposals = sorted(set(electorate.favourites))
        self._members = len(electorate.dislikes(self._proposals[0]))
        self._counted: dict[int, NDArray[np.int64]] = {}

    def is_clear_miss(self, winner: int) -> bool:
        """Return whether its opposition is 60% or more, and 10 points above the least."""
        opposition = self._opposition(winner, self._proposals)
        if 100 * opposition < _CLEAR_MAJORITY_PERCENT * self._members:
            return False
        # A Condorcet winner is the least opposed, and is much quicker to find.
        if (best := self._electorate.condorcet_winner()) is None:
            best = self._least_opposed(self._proposals)
        least = self._opposition(best, self._proposals)
        return 100 * (opposition - least) >= _CLEAR_GAP_PERCENT * self._members

    def best(self, count: int) -> list[int]:
        """Return the least opposed proposal, then the least opposed among the rest, and so on."""
        left, order = list(self._proposals), list[int]()
        while left and len(order) < count:
            order.append(self._least_opposed(left))
            left.remove(order[-1])
        return order

    def closest_rival(self, proposal: int) -> int:
        """Return the other proposal that the most members prefer to this one."""
        counts = dict(zip(self._proposals, self._preferring_each_to(proposal), strict=True))
        return max(counts, key=lambda other: (other != proposal, counts[other]))

    def _opposition(self, proposal: int, among: Collection[int]) -> int:
        return int(self._preferring_each_to(proposal)[np.isin(self._proposals, list(among))].max())

    def _least_opposed(self, among: Collection[int]) -> int:
        """Search best first: one proposal's counts put a floor under every other's opposition."""
        running = np.isin(self._proposals, list(among))
        floors = np.where(running, 0, self._members + 1)
        exact: set[int] = set()
        while (place := int(floors.argmin())) not in exact:
            counts = self._preferring_each_to(self._proposals[place])
            floors = np.maximum(floors, self._members - counts)
            floors[place] = counts[running].max()
            exact.add(place)
        return self._proposals[place]

    def _preferring_each_to(self, proposal: int) -> NDArray[np.int64]:
        if proposal not in self._counted:
            dislikes = self._electorate.dislikes
            to_beat = dislikes(proposal)
            counts = [np.count_nonzero(dislikes(other) < to_beat) for other in self._proposals]
            self._counted[proposal] = np.array(counts)
        return self._counted[proposal]


class Tactical(Entered):
    """What a group says when one side of it acts together to elect the `rival`."""

    def __init__(
        self, said: Ranked, proposals: Sequence[int], side: Collection[int], rival: int
    ) -> None:
        super().__init__(said, range(len(said.favourites)), proposals)
        self.side = side
        self.rival = rival


def burying(group: Electorate, share: float, random: Random) -> Tactical:
    """Return what a group says if up to this share of it puts the rightful winner last.

    They are taken from those who prefer its closest rival.
    """
    majorities = Majorities(group)
    [leader] = majorities.best(1)
    rival = majorities.closest_rival(leader)
    prefers_rival = group.dislikes(rival) < group.dislikes(leader)
    members, willing = range(len(prefers_rival)), np.flatnonzero(prefers_rival).tolist()
    rankings = [group.ranking(member) for member in members]
    side = random.sample(willing, min(len(willing), round(share * len(members))))
    for member in side:
        rankings[member] = sorted(rankings[member], key=lambda proposal: proposal == leader)
    return Tactical(Ranked(rankings), group.favourites, side, rival)


def with_entrants(group: Electorate, entrants: int, random: Random) -> Entered:
    """Some members, at random, enter their favourites, and the rest only vote."""
    order = random.sample(range(len(group.favourites)), len(group.favourites))
    return Entered(group, order, [group.favourites[member] for member in order[:entrants]])


def with_own_ideas(group: Electorate, entrants: int, random: Random) -> Entered:
    """Some members, at random, each enter the best that nobody has, or else their favourite."""
    order = random.sample(range(len(group.favourites)), len(group.favourites))
    entries: list[int] = []
    taken: set[int] = set()
    for member in order[:entrants]:
        new = (proposal for proposal in group.ranking(member) if proposal not in taken)
        entries.append(next(new, group.favourites[member]))
        taken.add(entries[-1])
    return Entered(group, order, entries)


def line(members: int, random: Random) -> Points:
    """Random points, numbered from the left."""
    return Points(sorted(random.random() for _ in range(members)), random)


def plane(members: int, random: Random) -> Points:
    """Random points in a square, numbered from its centre outwards."""
    points = [complex(random.random() - 0.5, random.random() - 0.5) for _ in range(members)]
    return Points(sorted(points, key=abs), random)


def grid(members: int, random: Random) -> Points:
    """A square, numbered row by row."""
    side = isqrt(members)
    if side * side != members:
        raise ValueError(
            f"A grid needs a square number of members, such as {side**2} or {(side + 1) ** 2}."
        )
    return Points([complex(*divmod(member, side)) / side for member in range(members)], random)


def circle(members: int, random: Random) -> Points:
    """`members` points on the rim, and then one more at the centre."""
    return Points([*(rect(1, tau * member / members) for member in range(members)), 0], random)


def sample(
    rankings: Sequence[Sequence[int]], members: int, random: Random, *, distinct: bool
) -> Ranked:
    """A group like the people in the file or, if `distinct`, a group of those very people."""
    if not distinct:
        return Ranked(random.choices(rankings, k=members))
    if members > len(rankings):
        raise ValueError(f"The file holds only {len(rankings)} people.")
    return Ranked(random.sample(rankings, members))

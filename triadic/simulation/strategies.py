"""How simulated members answer: truthfully, or by one of the paper's quasi-truthful strategies.

A triad's rightful winner gets both other votes, so its own vote is free to punish tactics with.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from random import Random

import numpy as np
from numpy.typing import NDArray

from triadic.rule import proposals_of
from triadic.running.urn import Urn
from triadic.simulation.electorates import Electorate
from triadic.simulation.habits import Habits
from triadic.triad import Question

Strategy = Callable[[Electorate, Urn, Question], int]


def truthful(electorate: Electorate, urn: Urn, question: Question) -> int:
    return electorate.prefers(question.entry, question.low, question.high)


def switch_on_repeat(electorate: Electorate, urn: Urn, question: Question) -> int:
    """For RepeatThenRemove: a rightful winner who meets a tie votes the other way."""
    choice = truthful(electorate, urn, question)
    if question.repeat and _should_win(electorate, question):
        return question.low + question.high - choice
    return choice


def back_who_fears_a_tie(electorate: Electorate, urn: Urn, question: Question) -> int:
    """For Remove, on a line: the median votes for a rival who prefers its win to a tie.

    That rival could only cause a tie, and the other could only elect the far end. Utility is minus
    the distance, which is concave.
    """
    own, low, high = electorate.favourites[question.entry], question.low, question.high
    if not low < own < high:
        return truthful(electorate, urn, question)
    others = proposals_of(urn.contest, urn.balls)
    for drawn in (low, own, high):
        if drawn in others:
            others.remove(drawn)
    distances = electorate.dislikes(low)
    after_win = _expected_distance(distances, [*others, own, own, own])
    if others:
        after_tie = _expected_distance(distances, others)
    else:
        after_tie = float(distances[[low, own, high]].mean())
    return low if after_win <= after_tie else high


def wavering(random: Random) -> Strategy:
    """Return a truthful strategy that answers close calls either way, as real people do."""

    def waver(electorate: Electorate, urn: Urn, question: Question) -> int:
        shown = question.low, question.high
        return Habits.REAL.choose(shown, electorate.ranking(question.entry), random)

    return waver


def with_pledges(strategy: Strategy, pledges: Mapping[int, int]) -> Strategy:
    """The same, but a member who is pledged to a proposal chooses it whenever it is shown."""

    def pledged(electorate: Electorate, urn: Urn, question: Question) -> int:
        if pledges.get(question.entry) in (question.low, question.high):
            return pledges[question.entry]
        return strategy(electorate, urn, question)

    return pledged


def with_slips(strategy: Strategy, share: float, random: Random) -> Strategy:
    """The same, but this share of the taps land on the other button."""

    def slipping(electorate: Electorate, urn: Urn, question: Question) -> int:
        choice = strategy(electorate, urn, question)
        return question.low + question.high - choice if random.random() < share else choice

    return slipping


def _should_win(electorate: Electorate, question: Question) -> bool:
    own = electorate.favourites[question.entry]
    rival_of = {question.low: question.high, question.high: question.low}
    return all(
        electorate.prefers(member, own, rival_of[favourite]) == own
        for member, favourite in enumerate(electorate.favourites)
        if favourite in rival_of
    )


def _expected_distance(distances: NDArray[np.float64], balls: Sequence[int]) -> float:
    return float(distances[sorted(balls)] @ binomial_law(len(balls)))


@lru_cache(maxsize=16)
def binomial_law(balls: int) -> NDArray[np.float64]:
    """The paper's theorem: the chance that each ball on a line wins, from left to right."""
    steps = np.log(np.arange(balls - 1, 0, -1) / np.arange(1, balls))
    return np.asarray(np.exp(np.cumsum([0, *steps]) - (balls - 1) * np.log(2)))

"""What the side pane shows, against the rules' definitions."""

from itertools import count
from random import Random

import pytest

from playground.counting import recent_steps, support
from triadic.ballot import Answer, Pair
from triadic.contest import Contest, Ties, draw
from triadic.once import decide_by_estimate
from triadic.result import Evidence
from triadic.rule import elect
from triadic.triad import Fill, FilledBy, Seat

CIRCLE = {Seat(0, 2, 3): 2, Seat(1, 1, 3): 3, Seat(2, 1, 2): 1}


def first_draw(repeat_votes, ties=Ties.REPEAT, draws=1):
    """Draw one ball of each of three proposals, whose members' first votes run in a circle."""
    key = next(k for n in count() if draw(k := n.to_bytes(2), 0, 3) == (0, 1, 2))
    seats = {seat: Fill(choice, FilledBy.MEMBER) for seat, choice in CIRCLE.items()}
    return recent_steps(Contest(key, (1, 2, 3), 1, ties), seats | repeat_votes, draws, {0: 70})


def tied_once():
    own, by_lot = Fill(2, FilledBy.MEMBER), Fill(2, FilledBy.LOT)
    return first_draw({Seat(0, 2, 3, repeat=True): own, Seat(2, 1, 2, repeat=True): by_lot})


def test_a_tie_waits_for_its_repeat_vote_or_removes_the_balls():
    (waiting,) = first_draw({}, draws=0)
    assert (waiting.waiting, waiting.members, waiting.moved) == (True, [70, None, None], 0)
    (repeated,) = tied_once()
    assert [[vote.choice for vote in votes] for votes in repeated.rounds] == [
        [2, 3, 1],
        [2, None, 2],
    ]
    assert (repeated.winner, repeated.moved) == (2, 2)
    (removed,) = first_draw({}, Ties.REMOVE)
    assert (len(removed.rounds), removed.winner, removed.moved) == (1, None, 3)


@pytest.mark.parametrize("seed", range(10))
def test_the_steps_cover_every_draw_of_the_plain_rule(seed):
    random, seats = Random(seed), {}

    def vote(seat):
        return seats.setdefault(seat, Fill(random.choice(seat[1:3]), FilledBy.MEMBER)).choice

    contest = Contest(random.randbytes(8), (1, 2, 3, 4, 5), 3)
    draws = elect(contest, vote).draws
    steps = recent_steps(contest, seats, draws, {})
    covered = [n for step in steps for n in range(step.first_draw, step.last_draw + 1)]
    assert covered == list(range(1, draws + 1))
    assert not any(step.waiting for step in steps)


def test_a_bar_is_the_share_of_those_who_voted():
    voters = [(None, [Answer(Pair(1, 2), choice)]) for choice in (1, 1, 1, 2)]
    evidence = Evidence(Contest(b"key", (1, 2), 1), {}, [*voters, (None, [])])
    assert support(evidence, decide_by_estimate(evidence)) == {1: 0.75, 2: 0.25}

"""A side that acts together, under the default rule and in a poll."""

import pytest

from triadic.ballot import FAVOURITE
from triadic.rules import engine_for
from triadic.simulation.experiment import Experiment, Rule
from triadic.simulation.habits import Habits, Pace
from triadic.simulation.visits import hold

# 0 is the rightful winner, and leads a poll with four votes. Five of the eleven prefer 1 to it, but
# only two of those have 1 as their favourite.
RANKINGS = [
    *[(0, 1, 2, 3, 4)] * 4,
    *[(4, 0, 1, 2, 3)] * 2,
    *[(1, 0, 2, 3, 4)] * 2,
    *[(2, 1, 0, 3, 4)] * 2,
    (3, 1, 0, 2, 4),
]


def trials(runs=3, **options):
    options = {"rule": Rule.TRIADIC_ONCE, "pace": Pace.PEOPLE, "balls": 2, **options}
    return list(Experiment(RANKINGS, len(RANKINGS), runs, distinct=True, **options).trials())


@pytest.mark.parametrize("entrants", [0, None])
@pytest.mark.parametrize(("promoting", "leader"), [(False, 0), (True, 1)])
def test_a_side_takes_a_poll_only_by_putting_its_choice_first(entrants, promoting, leader):
    for trial in trials(entrants=entrants, burying=1, promoting=promoting):
        assert (trial.condorcet_winner, trial.sides_choice) == (0, 1)
        assert trial.poll_leaders == [leader]


@pytest.mark.parametrize(("entrants", "asked_for_a_favourite"), [(0, True), (None, False)])
def test_a_side_never_wavers_over_its_choice(monkeypatch, entrants, asked_for_a_favourite):
    seen = []

    def watched(rule, saved):
        seen.append(saved)
        return engine_for(rule, saved)

    def watched_hold(contest, group, *rest):
        run = hold(contest, group, *rest)
        answers.extend(a for member in group.pledges for a in seen[-1].voters[member].answers)
        return run

    answers = []
    monkeypatch.setattr("triadic.simulation.visits.engine_for", watched)
    monkeypatch.setattr("triadic.simulation.experiment.hold", watched_hold)
    trials(runs=10, entrants=entrants, burying=1, promoting=True, habits=Habits.REAL)
    assert {choice for pair, choice in answers if pair == FAVOURITE or 1 in pair[:2]} == {1}
    assert any(pair == FAVOURITE for pair, _ in answers) == asked_for_a_favourite


def test_the_papers_other_rules_refuse_a_side_that_they_would_ignore():
    with pytest.raises(ValueError, match="no side that puts its choice first"):
        Experiment("line", 5, 1, rule=Rule.HOT_OR_NOT, burying=1, promoting=True)

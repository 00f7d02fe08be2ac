"""Quick, seeded versions of the figures at people's pace in docs/accuracy.md."""

from collections import Counter
from itertools import permutations
from random import Random
from statistics import fmean

import pytest

from bot.parsing.options import Options
from tests.shared import real_rankings
from triadic.certainty import Kind
from triadic.effort import Effort, expected_final_questions
from triadic.simulation import preflib
from triadic.simulation.electorates import Majorities, Ranked, burying
from triadic.simulation.experiment import Experiment, Rule, summarise
from triadic.simulation.habits import Habits, Pace, PeoplesTiming


def simulate(*args, rule=Rule.TRIADIC_FINAL, **options):
    return summarise(Experiment(*args, seed=1, rule=rule, pace=Pace.PEOPLE, **options).trials())


@pytest.mark.parametrize("name", ["t-shirts.soc", "breakfast.soc"])
def test_real_rankings_get_the_majoritys_choice_in_about_one_sitting(name):
    summary = simulate(preflib.parse(real_rankings(name).read_bytes()).orders, 15, 15)
    assert summary.condorcet_rate == 1
    assert summary.questions_mean <= 8
    assert summary.sittings_mean <= 1.3


def test_on_a_line_the_final_finds_the_median_in_far_fewer_sittings():
    final, classic = simulate("line", 13, 10), simulate("line", 13, 10, rule=Rule.TRIADIC)
    assert final.condorcet_rate >= 0.9 > classic.condorcet_rate
    assert final.sittings_mean < 0.6 * classic.sittings_mean
    told = expected_final_questions(13, Effort.NORMAL)
    assert told == pytest.approx(final.questions_mean, rel=0.2)


def test_a_wide_field_comes_closer_to_the_median_than_the_urn_alone():
    summary = simulate("line", 101, 2)
    assert fmean(abs(winner - 50) for winner in summary.winners) < 4
    assert summary.questions_max <= Effort.NORMAL.cap


def test_the_simulated_deadline_is_the_bots_default():
    assert PeoplesTiming.deadline == Options().vote


def one_visit(*args, **options):
    """A small urn is quicker, and the final decides all the same."""
    return simulate(*args, rule=Rule.TRIADIC_ONCE, balls=2, **options)


def test_with_real_habits_one_visit_beats_a_poll_on_a_list_of_songs():
    songs = preflib.parse(real_rankings("eurovision-2019.soc").read_bytes()).orders
    summary = one_visit(songs, 30, 20, entrants=20, own_ideas=True, habits=Habits.REAL)
    assert summary.condorcet_rate >= summary.plurality_rate + 0.2
    assert summary.clear_miss_rate <= summary.plurality_clear_miss_rate / 2
    assert summary.questions_mean <= 11.5
    assert summary.notifications_mean <= 2.1


def test_with_real_habits_everybodys_second_choice_wins():
    rankings = [(first, 0, *rest) for first, *rest in permutations(range(1, 7))]
    summary = one_visit(rankings, 15, 20, entrants=0, habits=Habits.REAL)
    assert summary.winners.count(0) >= 18
    assert summary.plurality_rate < 0.4


def test_among_patient_people_one_visit_finds_the_median():
    assert one_visit("line", 13, 10).condorcet_rate >= 0.9


def test_real_people_swap_neighbours_of_sixteen_one_time_in_four():
    random = Random(1)
    swaps = [Habits.REAL.choose((7, 8), range(16), random) == 8 for _ in range(4000)]
    assert fmean(swaps) == pytest.approx(0.25, abs=0.02)


@pytest.mark.parametrize(("first", "second", "is_miss"), [(6, 4, True), (11, 9, False)])
def test_a_clear_miss_is_one_that_three_in_five_would_swap(first, second, is_miss):
    majorities = Majorities(Ranked([(1, 2)] * first + [(2, 1)] * second))
    assert majorities.is_clear_miss(2) == is_miss
    assert not majorities.is_clear_miss(1)


def test_in_an_even_circle_no_winner_is_a_clear_miss():
    majorities = Majorities(Ranked([(1, 2, 3), (2, 3, 1), (3, 1, 2)]))
    assert not any(map(majorities.is_clear_miss, (1, 2, 3)))


@pytest.mark.parametrize(("share", "buriers"), [(1 / 7, 1), (1, 3)])
def test_only_the_rivals_supporters_bury_the_leader(share, buriers):
    voiced = burying(Ranked([(1, 2, 3)] * 4 + [(2, 1, 3)] * 3), share, Random(1))
    said = Counter(tuple(voiced.ranking(member)) for member in range(7))
    assert said == Counter({(1, 2, 3): 4, (2, 1, 3): 3 - buriers, (2, 3, 1): buriers})


def test_a_simulated_run_says_what_the_group_would_be_told():
    def told(rankings):
        group = Experiment(
            rankings, len(rankings), 1, rule=Rule.TRIADIC_ONCE, distinct=True, entrants=0
        )
        [trial] = group.trials()
        return trial.run.kind, trial.run.sureness

    assert told([(1, 2, 3)] * 3) == (Kind.COUNTED, None)
    assert told([(1, 2), (2, 1)]) == (Kind.TIED, None)
    assert told([(1, 2, 3), (2, 3, 1), (3, 1, 2)]) == (Kind.CIRCLE, None)


def test_with_real_habits_only_an_estimate_has_a_sureness():
    options = {"rule": Rule.TRIADIC_ONCE, "pace": Pace.PEOPLE, "habits": Habits.REAL, "balls": 2}
    runs = [trial.run for trial in Experiment("plane", 15, 8, **options).trials()]
    assert any(run.kind is Kind.ESTIMATED for run in runs)
    assert all((run.sureness is not None) == (run.kind is Kind.ESTIMATED) for run in runs)

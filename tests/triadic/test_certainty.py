"""The kind of a result, on random electorates whose voters have answered all or part."""

from collections import Counter
from itertools import combinations
from random import Random

import pytest

from triadic.ballot import Answer, Pair
from triadic.certainty import Kind, assess, turnout_of
from triadic.contest import Contest
from triadic.estimates import Sureness
from triadic.once import decide_by_estimate
from triadic.result import Evidence, Result

TRIALS = 250


def evidence_of(random, proposals, voters, winners=1):
    contest = Contest(random.randbytes(32), tuple(range(1, proposals + 1)), 1)
    return Evidence(contest, {}, voters, winners=winners)


def answers_by(order, pairs):
    return [Answer(Pair.of(*pair), min(pair, key=order.index)) for pair in pairs]


def random_vote(random, share, indifference=0.0):
    """Return the evidence of a vote in which each pair was put to each voter with this chance."""
    count, spread = random.randint(2, 5), random.choice([0.5, 2, 9])
    everything, voters = list(combinations(range(1, count + 1), 2)), []
    for _ in range(random.randint(2, 9)):
        order = sorted(range(1, count + 1), key=lambda p: p + random.gauss(0, spread))
        answers = answers_by(order, [pair for pair in everything if random.random() < share])
        said = [a._replace(choice=None) if random.random() < indifference else a for a in answers]
        voters.append((None, said))
    return evidence_of(random, count, voters, random.randint(1, min(2, count - 1)))


def assessed(random, *arguments):
    for _ in range(TRIALS):
        evidence = random_vote(random, *arguments)
        result = decide_by_estimate(evidence)
        if assessment := assess(evidence, result):
            yield evidence, result, assessment


def completed(random, ballot, proposals):
    """Return all the answers of a random order that agrees with what the ballot holds."""
    known, order, left = ballot.choices(), [], list(proposals)
    while left:
        unbeaten = [p for p in left if all(known.get(Pair.of(p, q), p) == p for q in left)]
        order.append(random.choice(unbeaten))
        left.remove(order[-1])
    return answers_by(order, combinations(proposals, 2))


@pytest.fixture
def random(request):
    return Random(request.config.getoption("seed"))


def test_a_counted_result_has_the_same_winners_however_the_orders_are_completed(random):
    tried = 0
    for evidence, result, assessment in assessed(random, 0.75):
        for _ in range(3 if assessment.kind is Kind.COUNTED else 0):
            ballots = [ballot for ballot in evidence.ballots if ballot.answers]
            voters = [(None, completed(random, b, evidence.proposals)) for b in ballots]
            whole = evidence_of(random, len(evidence.proposals), voters, evidence.winners)
            winners = decide_by_estimate(whole).ranking[: evidence.winners]
            assert set(winners) == set(result.ranking[: evidence.winners])
            tried += 1
    assert tried > TRIALS / 2


def test_with_nothing_unknown_no_result_is_an_estimate(random):
    kinds = Counter(assessment.kind for *_, assessment in assessed(random, 1, 0.0))
    assert kinds.keys() - {Kind.CIRCLE} == {Kind.COUNTED, Kind.TIED}


def test_every_head_to_head_adds_up_to_the_turnout(random):
    indifferent = 0
    for evidence, _, assessment in assessed(random, 0.6, 0.2):
        for proposal, rival, *counts in assessment.comparisons:
            pair, missing = Pair.of(proposal, rival), "unknown"
            said = Counter(b.choices().get(pair, missing) for b in evidence.ballots if b.answers)
            assert counts == [said[proposal], said[rival], said[missing], said[None]]
            assert sum(counts) == turnout_of(evidence)
            indifferent += said[None]
    assert indifferent


def test_a_tie_is_never_shown_as_a_win(random):
    ties = 0
    for evidence, result, assessment in assessed(random, 0.9, 0.1):
        winners, losers = result.ranking[: evidence.winners], result.ranking[evidence.winners :]
        counts = [result.margins.head_to_head(w, loser) for w in winners for loser in losers]
        if any(count.won == count.lost and not count.unknown for count in counts):
            ties += 1
            assert assessment.invites_run_off
            assert any(shown.won <= shown.lost for shown in assessment.comparisons)
            assert assessment.kind is Kind.TIED or any(c.beaten_by > 0 for c in counts)
    assert ties > TRIALS / 20


def full_vote(*orders, winners=1):
    pairs = list(combinations(sorted(orders[0]), 2))
    voters = [(None, answers_by(order, pairs)) for order in orders]
    return evidence_of(Random(0), len(orders[0]), voters, winners)


@pytest.mark.parametrize(("copies", "by_draw"), [((1, 1, 1), True), ((4, 3, 2), False)])
def test_a_circle_is_named_with_what_chose_the_winner(copies, by_draw):
    orders = [1, 2, 3], [2, 3, 1], [3, 1, 2]
    evidence = full_vote(*(o for o, n in zip(orders, copies, strict=True) for _ in range(n)))
    result = decide_by_estimate(evidence)
    assessment = assess(evidence, result)
    assert (assessment.kind, assessment.by_draw) == (Kind.CIRCLE, by_draw)
    assert assessment.circle in [(1, 3, 2), (3, 2, 1), (2, 1, 3)]
    assert assessment.circle[:2] == assessment.contested[:2]


def test_winners_that_are_level_with_each_other_are_named():
    evidence = full_vote([1, 2, 3], [2, 1, 3], winners=2)
    assessment = assess(evidence, decide_by_estimate(evidence))
    assert (assessment.kind, sorted(*assessment.level_winners)) == (Kind.COUNTED, [1, 2])


def test_an_urns_winner_that_a_rival_beats_is_called_neither_counted_nor_an_estimate():
    evidence = full_vote([1, 2, 3], [1, 2, 3], [2, 1, 3])
    assert assess(evidence, Result([2], 2)).kind is Kind.DRAWN
    assert assess(evidence, Result([1], 1)).kind is Kind.COUNTED


def test_doubt_comes_only_from_those_who_did_not_say():
    pairs = [(1, 2), (1, 3), (2, 3)]
    heard = [(None, answers_by([1, 2, 3], pairs))] * 2 + [(None, answers_by([2, 1, 3], pairs))]
    evidence = evidence_of(Random(0), 3, heard)
    assert decide_by_estimate(evidence).sureness is Sureness.CLEAR
    evidence = evidence_of(Random(0), 3, [*heard, (None, answers_by([2, 3], pairs[2:]))])
    assert assess(evidence, decide_by_estimate(evidence)).kind is Kind.ESTIMATED

"""One simulated election, under Triadic Consensus or a rule that the paper sets beside it."""

from bisect import insort
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import inf
from random import Random

from triadic.certainty import Kind
from triadic.classic.voting import Voting
from triadic.classic.workload import Voter
from triadic.contest import Contest
from triadic.estimates import Sureness
from triadic.rule import elect, elect_without_urn
from triadic.running.urn import Urn
from triadic.simulation.electorates import Electorate
from triadic.simulation.strategies import Strategy
from triadic.triad import Question, Seat


@dataclass(frozen=True, slots=True)
class Attendance:
    """At people's pace. The counts are over all the present members."""

    sittings: int
    notifications: int
    silent_repeats: int
    hours: float


@dataclass(frozen=True, slots=True)
class Run:
    winner: int | None
    questions: list[int]
    """How many each present member was asked."""
    rounds: int = 0
    rounds_one_by_one: int = 0
    attendance: Attendance | None = None
    elected: Sequence[int] = ()
    """The winners in order. This and the next come from the rule's `Result`, if it has one."""
    urn_winner: int | None = None
    sureness: Sureness | None = None
    """This and the next are what the group is told, under a rule that estimates."""
    kind: Kind | None = None


def triadic(
    contest: Contest,
    electorate: Electorate,
    strategy: Strategy,
    cap: int | None,
    silent: Collection[int],
    random: Random,
) -> Run:
    """Play rounds, in each of which everyone answers all that was open for them at its start."""
    present = [entry for entry in range(len(contest.entries)) if entry not in silent]
    if not contest.uses_urn:
        return Run(elect_without_urn(contest), [0] * len(present))
    voting = Voting(Urn(contest), [Voter(cap or inf) for _ in contest.entries])
    voting.advance()
    rounds = 0
    while voting.urn.winner is None:
        if not voting.stalled:
            rounds += 1
            _play_round(voting, electorate, strategy, silent, random)
        elif cap and (helpers := list(filter(voting.should_keep_going, present))):
            for entry in helpers:
                voting.allow_more(entry, cap)
        elif voting.answers.given:
            voting.play_out()
        else:
            return Run(None, [], rounds)
        voting.advance()
    questions = [voting.voters[entry].answered for entry in present]
    return Run(voting.urn.winner, questions, rounds, count_votes(contest, voting.seats))


def _play_round(
    voting: Voting,
    electorate: Electorate,
    strategy: Strategy,
    silent: Collection[int],
    random: Random,
) -> None:
    """Members answer at the same moment, so nobody is spared a third vote by the other two."""
    sittings = [(e, list(voter.open)) for e, voter in enumerate(voting.voters) if voter.open]
    random.shuffle(sittings)
    for entry, questions in sittings:
        if entry in silent:
            voting.set_away(entry, True)
        for question in questions:
            if question in voting.voters[entry].open:
                voting.answer(question, strategy(electorate, voting.urn, question))


def count_votes(contest: Contest, seats: dict[Seat, int]) -> int:
    """Count the votes that the plain loop holds, each of which looks at three seats."""
    looks = 0

    def look(seat: Seat) -> int | None:
        nonlocal looks
        looks += 1
        return seats.get(seat)

    elect(contest, look)
    return looks // 3


def hot_or_not(contest: Contest, electorate: Electorate, random: Random) -> Run:
    """One drawn ball's member chooses between two others, and both become the chosen one."""
    balls = _balls(contest)
    shares = Counter(contest.entries[ball] for ball in balls)
    asked: set[Question] = set()
    rounds = votes = 0
    while len(shares) > 1:
        kept, lost, judge = (random.randrange(len(balls)) for _ in range(3))
        pair = contest.entries[balls[kept]], contest.entries[balls[lost]]
        if pair[0] == pair[1]:
            continue
        if contest.entries[balls[judge]] not in pair:
            question = Question.of(balls[judge], *pair)
            votes += 1
            rounds += question not in asked
            asked.add(question)
        if electorate.prefers(balls[judge], *pair) != pair[0]:
            kept, lost, pair = lost, kept, (pair[1], pair[0])
        balls[lost] = balls[kept]
        shares[pair[0]] += 1
        shares[pair[1]] -= 1
        if not shares[pair[1]]:
            del shares[pair[1]]
    counts = Counter(question.entry for question in asked)
    return Run(next(iter(shares)), [counts[e] for e in range(len(contest.entries))], rounds, votes)


def remove_random_extreme(contest: Contest, electorate: Electorate, random: Random) -> Run:
    """On a line, throw out the leftmost or the rightmost ball until one name is left."""
    balls = _balls(contest)
    while balls[0] != balls[-1]:
        balls.pop(random.choice((0, -1)))
    return Run(balls[0], [0] * len(contest.entries))


def contract_extremes(contest: Contest, electorate: Electorate, random: Random) -> Run:
    """On a line, move the leftmost and the rightmost ball to a random one."""
    balls = _balls(contest)
    while balls[0] != balls[-1]:
        target = random.choice(balls)
        del balls[0], balls[-1]
        insort(balls, target)
        insort(balls, target)
    return Run(balls[0], [0] * len(contest.entries))


def _balls(contest: Contest) -> list[int]:
    return [ball for ball in contest.first_balls() if ball is not None]

"""What the side pane shows of a vote, worked out from its stored answers by the rule's own code."""

from collections.abc import Mapping, Sequence

from pydantic import BaseModel

from triadic.contest import Ball, Contest, draw
from triadic.once import FINALISTS
from triadic.result import Evidence, Result
from triadic.rule import proposals_of
from triadic.running.urn import Urn
from triadic.triad import Fill, FilledBy, Seat, UndecidedError, play

_STEPS_SHOWN = 200


class Vote(BaseModel):
    """One member's vote between the other two proposals of a triad. It is empty until cast."""

    choice: int | None = None
    by: FilledBy | None = None


class Step(BaseModel):
    """A triad that needed a vote, or else a run of draws that needed none."""

    first_draw: int
    last_draw: int
    members: list[int | None] = []
    """The user behind each ball. An entry from the organiser's list may have none."""
    proposals: list[int] = []
    rounds: list[list[Vote]] = []
    """The three votes, and after a tie the three repeat votes."""
    waiting: bool = False
    winner: int | None = None
    moved: int = 0
    """How many balls went over to another proposal, or left the urn after a tie."""


def recent_steps(
    contest: Contest, seats: Mapping[Seat, Fill], draws: int, holders: Mapping[int, int | None]
) -> list[Step]:
    """Replay the urn's first `draws` draws, and then the triad at which it waits, if any."""
    urn, steps = Urn(contest), list[Step]()
    choices = {seat: fill.choice for seat, fill in seats.items()}
    while urn.winner is None:
        slots = draw(contest.key, urn.next_draw, len(urn.balls))
        balls = [urn.balls[slot] for slot in slots]
        step = _play(contest, urn.next_draw + 1, slots, balls, seats)
        step.members = [holders.get(ball) for ball in balls if ball is not None and step.rounds]
        if step.waiting:
            steps.append(step)
        if step.waiting or urn.next_draw >= draws:
            break
        if steps and not (step.rounds or steps[-1].rounds):
            steps[-1].last_draw = step.last_draw
            steps[-1].moved += step.moved
        else:
            steps.append(step)
        urn.step(choices.get)
    return steps[-_STEPS_SHOWN:]


def _play(
    contest: Contest,
    number: int,
    slots: Sequence[int],
    balls: Sequence[Ball],
    seats: Mapping[Seat, Fill],
) -> Step:
    """Play one draw, and record each vote that the rule asks for."""
    step, votes = Step(first_draw=number, last_draw=number), list[Vote]()

    def look_up(seat: Seat) -> int | None:
        votes.append(Vote(**seats[seat]._asdict()) if seat in seats else Vote())
        return votes[-1].choice

    try:
        after = play(contest, balls, look_up)
    except UndecidedError:
        after, step.waiting = balls, True
    # One ball may be drawn twice.
    step.moved = len(
        {slot for slot, old, new in zip(slots, balls, after, strict=True) if old != new}
    )
    if votes:
        step.proposals = proposals_of(contest, balls)
        step.rounds = [votes[start : start + 3] for start in range(0, len(votes), 3)]
        step.winner = None if step.waiting else next(iter(proposals_of(contest, after)), None)
    return step


def support(evidence: Evidence, result: Result) -> dict[int, float]:
    """Return each finalist's worst margin, as the share of voters who prefer it to that rival."""
    margins, finalists = result.margins, result.ranking[:FINALISTS]
    voters = sum(ballot.own is not None or bool(ballot.answers) for ballot in evidence.ballots)
    if margins is None or len(finalists) < 2 or not voters:
        return {}
    worst = {p: min(margins.margin(p, q) for q in finalists if q != p) for p in finalists}
    return {p: (1 + margin / voters) / 2 for p, margin in worst.items()}

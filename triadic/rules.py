"""The table of voting rules, which says how each one is run and what it supports.

This is the only list of the rules. Other code looks a rule up here, and never tests its name.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from operator import attrgetter
from typing import Self

from triadic import effort
from triadic.classic.classic_engine import ClassicEngine
from triadic.effort import Effort
from triadic.once import decide_by_estimate
from triadic.result import Evidence, Result, decide_by_final, decide_by_urn
from triadic.running.protocol import Engine, Saved
from triadic.sittings.final.final_engine import FinalEngine
from triadic.sittings.once import OnceEngine


class RuleName(StrEnum):
    """An enum that accepts the name of any row of `RULES`, as well as its own members."""

    @classmethod
    def _missing_(cls, value: object) -> Self | None:
        if not isinstance(value, str) or value not in RULES:
            return None
        name = str.__new__(cls, value)
        name._name_ = name._value_ = str(value)
        return name


class VotingRule(RuleName):
    """The name of a rule in `RULES`. To list the rules, iterate over that table."""

    TRIADIC_ONCE = "triadic-once"
    TRIADIC_FINAL = "triadic-final"
    TRIADIC = "triadic"


DEFAULT_RULE = VotingRule.TRIADIC_ONCE
PAPERS_RULE = VotingRule.TRIADIC
"""The rule as Goel and Lee published it. It is the simulator's default."""


@dataclass(frozen=True, slots=True)
class Rule:
    """One voting rule: its definition, its engine, and the features that it supports."""

    decide: Callable[[Evidence], Result]
    """The rule's definition: a pure function that computes the result from the stored answers."""
    engine: Callable[[Saved], Engine]
    """Builds the object that chooses the questions and decides when to stop asking."""
    record_version: int
    """The version of the file format in which its elections are exported."""
    balls_each: Callable[[int, int, Effort, int | None], int]
    """Returns the number of balls for each entry. It is given the number of entries, the number of
    proposals, the effort, and the organiser's `balls` option if there is one."""
    allowance: Callable[[Effort], int]
    """Returns the limit on one voter's questions, which a request for more or a call-back lifts."""
    expected_questions: Callable[[int, int, Effort], int]
    """Estimates how many questions one voter gets. It is given the number of proposals, the number
    of balls for each entry, and the effort."""
    everyone_votes: bool = False
    """If true, any member may vote, gets several questions in a row, and can undo an answer or
    choose "no preference". If false, only members who wrote or back a proposal vote, each is asked
    whenever the urn needs them, and the urn alone decides the result."""
    one_visit: bool = False
    """If true, a voter may be asked for a favourite first, and is offered more questions last."""
    ranks: bool = False
    """If true, the result ranks every proposal. The election can then have several winners, and a
    proposal can be withdrawn during the vote."""


RULES: dict[str, Rule] = {
    VotingRule.TRIADIC_ONCE: Rule(
        decide=decide_by_estimate,
        engine=OnceEngine,
        record_version=3,
        balls_each=lambda entries, _, level, wanted: effort.balls_to_fill(entries, level, wanted),
        allowance=attrgetter("budget"),
        expected_questions=lambda proposals, _, level: effort.expected_taps(proposals, level),
        everyone_votes=True,
        one_visit=True,
        ranks=True,
    ),
    VotingRule.TRIADIC_FINAL: Rule(
        decide=decide_by_final,
        engine=FinalEngine,
        record_version=2,
        balls_each=effort.balls_each,
        allowance=attrgetter("cap"),
        expected_questions=lambda proposals, _, level: effort.expected_final_questions(
            proposals, level
        ),
        everyone_votes=True,
    ),
    VotingRule.TRIADIC: Rule(
        decide=decide_by_urn,
        engine=ClassicEngine,
        record_version=2,
        balls_each=effort.balls_each,
        allowance=attrgetter("cap"),
        expected_questions=lambda proposals, balls, level: effort.expected_questions(
            proposals, balls, level.cap
        ),
    ),
}


def engine_for(rule: VotingRule, saved: Saved) -> Engine:
    """Build the engine for a saved vote. It computes the result with this rule's `decide`."""
    saved.decide = RULES[rule].decide
    return RULES[rule].engine(saved)

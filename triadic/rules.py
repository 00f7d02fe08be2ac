"""The only list of voting rules. Other code asks this table, and never tests a rule's name."""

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
"""The rule as published: the simulator's default, and the only rule of version 0.1."""


@dataclass(frozen=True, slots=True)
class Rule:
    """One voting rule: its definition, its engine, and what it lets an election do."""

    decide: Callable[[Evidence], Result]
    """The plain definition of its result."""
    engine: Callable[[Saved], Engine]
    record_version: int
    balls_each: Callable[[int, int, Effort, int | None], int]
    """From the entries, the proposals, the effort and any `balls=K`."""
    allowance: Callable[[Effort], int]
    """The most questions for one voter, unless they ask for more or are called back."""
    expected_questions: Callable[[int, int, Effort], int]
    """An estimate for one voter, from the proposals, the balls for each entry and the effort."""
    everyone_votes: bool = False
    """The whole group may vote, in sittings, with "no preference" and undo. Otherwise only entrants
    do, whenever the urn needs them, and the result is the urn's alone."""
    one_visit: bool = False
    """A sitting may begin with the favourite question, and ends with the offer of a few more."""
    ranks: bool = False
    """It ranks every proposal, so it can elect several, and do without one that is withdrawn."""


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
    """Build the engine that runs a saved vote, and have it count by this rule's definition."""
    saved.decide = RULES[rule].decide
    return RULES[rule].engine(saved)

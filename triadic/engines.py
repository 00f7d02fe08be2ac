"""The engine for each voting rule."""

from triadic.classic import ClassicEngine
from triadic.engine import Engine, Saved, VotingRule
from triadic.sittings.engine import FinalEngine


def engine_for(rule: VotingRule, saved: Saved) -> Engine:
    return FinalEngine(saved) if rule is VotingRule.TRIADIC_FINAL else ClassicEngine(saved)

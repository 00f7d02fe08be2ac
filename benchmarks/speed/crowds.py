"""What a group is made of."""

from dataclasses import dataclass

from triadic.engine import VotingRule


@dataclass(frozen=True, slots=True)
class Crowd:
    name: str
    proposals: int | None = None
    """None for a proposal each."""
    silent: float = 0
    entrants: float = 1
    """The rest only vote."""

    def entrants_among(self, size: int, rule: VotingRule) -> int:
        """Without a final only entrants vote, so there everyone enters."""
        return round(size * self.entrants) if rule is VotingRule.TRIADIC_FINAL else size


EAGER = Crowd("a proposal each")
CROWDS = (
    Crowd("a proposal each, half silent", silent=0.5),
    Crowd("10 proposals, most only vote", 10, entrants=0.1),
    Crowd("10 proposals, all silent", 10, silent=1),
)

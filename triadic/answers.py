"""What members are known to prefer.

Nothing is inferred by transitivity: the rule's defence against tactics relies on allowing cycles.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from triadic.ballot import Pair
from triadic.triad import Question, Seat


class Role(NamedTuple):
    """To choose from a pair as a backer of `proposal` would. It is all that a stand-in needs to
    know of a seat, so seats that differ only in their member share one."""

    proposal: int
    low: int
    high: int
    repeat: bool

    def put_to(self, entry: int) -> Question:
        return Question(entry, self.low, self.high, self.repeat)


Camp = tuple[int, int | None]
"""Those who have preferred one proposal to another or, with None for the other, who back it."""


class Answers:
    def __init__(self, entries: Sequence[int]) -> None:
        self._entries = entries
        self._camps: defaultdict[Camp, list[int]] = defaultdict(list)
        self._about: defaultdict[tuple[int, int], list[Question]] = defaultdict(list)
        self._speakers: defaultdict[Role, list[int]] = defaultdict(list)
        self._latest: dict[Pair, int] = {}
        self.given: dict[Question, int] = {}
        for entry, proposal in enumerate(entries):
            self._camps[proposal, None].append(entry)

    def add(self, question: Question, choice: int) -> list[Role]:
        """Return the roles in which the member is now known to be like-minded, and to choose."""
        if question in self.given or choice not in (question.low, question.high):
            raise ValueError("A question takes one answer, from its own pair")
        entry, low, high, repeat = question
        roles = [Role(proposal, low, high, repeat) for proposal in self._liked_more(question)]
        if not repeat:
            other = low + high - choice
            roles += (Role(choice, *pair) for pair in self._known_pairs(entry, other))
            self._camps[choice, other].append(entry)
        for role in roles:
            self._speakers[role].append(entry)
        self._about[entry, low].append(question)
        self._about[entry, high].append(question)
        self._latest[Pair(low, high, repeat)] = entry
        self.given[question] = choice
        return roles

    def preference(self, question: Question) -> int | None:
        """The member's answer; they are taken to prefer their own proposal without being asked."""
        own = self._entries[question.entry]
        return own if own in (question.low, question.high) else self.given.get(question)

    def role(self, seat: Seat) -> Role:
        return Role(self._entries[seat.entry], seat.low, seat.high, seat.repeat)

    def like_minded(self, seat: Seat) -> list[int]:
        """Those who back the seat's proposal, or have preferred it to one of the seat's pair."""
        return [entry for camp in camps_of(self.role(seat)) for entry in self.members(camp)]

    def is_like_minded(self, entry: int, role: Role) -> bool:
        return any(
            self.preference(Question.of(entry, role.proposal, rival)) == role.proposal
            for rival in (role.low, role.high)
        )

    def members(self, camp: Camp) -> Sequence[int]:
        """In the order in which they came to it. Nobody ever leaves a camp."""
        return self._camps.get(camp, ())

    def speakers(self, role: Role) -> Sequence[int]:
        """The like-minded whose choice is known."""
        return self._speakers.get(role, ())

    def latest_to_answer(self, role: Role) -> int | None:
        return self._latest.get(Pair(role.low, role.high, role.repeat))

    def _liked_more(self, question: Question) -> Iterable[int]:
        """The other proposals that the member is known to prefer to one of the question's."""
        liked = [self._entries[question.entry]]
        for rival in question.low, question.high:
            earlier = self._about.get((question.entry, rival), ())
            liked += (self.given[q] for q in earlier if not q.repeat)
        return dict.fromkeys(p for p in liked if p not in (question.low, question.high))

    def _known_pairs(self, entry: int, proposal: int) -> Iterator[Pair]:
        """The pairs that hold this proposal, and in which the member's choice is known."""
        for repeat in False, True:
            yield Pair.of(proposal, self._entries[entry], repeat)
        for question in self._about.get((entry, proposal), ()):
            yield Pair(question.low, question.high, question.repeat)


def camps_of(role: Role) -> tuple[Camp, Camp, Camp]:
    """Together they hold everyone who is like-minded."""
    return (role.proposal, None), (role.proposal, role.low), (role.proposal, role.high)

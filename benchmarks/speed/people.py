"""Groups of simulated members."""

import asyncio
from collections.abc import Sequence
from functools import partial
from random import Random

from benchmarks.speed.bare import QUESTION
from benchmarks.speed.crowds import EAGER, Crowd
from benchmarks.speed.rig import Rig
from playground import crowd as simulated
from playground.api.chats import Button, Group, Message
from playground.api.markup import parse_html
from playground.crowd import Member
from playground.tastes import Taste
from triadic.engine import VotingRule

_PROPOSAL = "Plan {} for the summer outing, with lunch included"


class Club:
    """A group whose members stand on a line. They do nothing by themselves until `wake`."""

    def __init__(
        self,
        rig: Rig,
        people: simulated.Crowd,
        size: int,
        rule: VotingRule = VotingRule.TRIADIC_FINAL,
        crowd: Crowd = EAGER,
    ) -> None:
        self.rule = rule
        self.group: Group = rig.telegram.add_group("Club")
        self.group.bot_status = "administrator"
        places = (index % (crowd.proposals or size) for index in range(size))
        tastes = (Taste(_PROPOSAL.format(place), partial(_distance, place)) for place in places)
        self.members = people.add(self.group, tastes)
        for member in self.members:
            member.silent = member.chat.started = True
        self.entrants = set(self.members[: crowd.entrants_among(size, rule)])
        self.silent = set(Random(1).sample(self.members, round(size * crowd.silent)))

    @property
    def card(self) -> Message:
        return next(message for message in self.group.messages.values() if message.text[0] == "🗳")

    def command(self, text: str) -> None:
        self.members[0].say(text, self.group)

    def wake(self) -> None:
        for member in self.members:
            member.silent = member in self.silent

    async def until_result(self) -> None:
        """The card loses its buttons once the result, with or without a winner, is posted."""
        while self.card.buttons:  # noqa: ASYNC110
            await asyncio.sleep(0.1)


def _distance(place: int, text: str) -> float:
    return abs(int(text.split()[1]) - place - 0.1)


def live_message(member: Member) -> Message | None:
    return next((m for m in reversed(member.chat.messages.values()) if m.buttons), None)


def put_first_questions(rig: Rig, members: Sequence[Member]) -> None:
    """The bare program starts nothing, so its first questions are put into the chats for it."""
    for member in members:
        question = Message(member.chat, rig.telegram.bot, *parse_html(QUESTION))
        question.keyboard = [[Button(side, side)] for side in "AB"]
        rig.telegram.post(question)

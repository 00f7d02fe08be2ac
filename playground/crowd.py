"""Simulated members. They know nothing of the bot but what it shows them, and tap real buttons."""

import asyncio
from collections.abc import Callable, Iterable
from itertools import cycle

from playground.api.chats import Group, Message
from playground.api.telegram import Telegram
from playground.person import Person
from playground.tastes import Taste

_NAMES = "Ash Birch Cedar Elm Fern Hazel Ivy Juniper Laurel Maple Olive Rowan Sage Willow"


def is_question(message: Message) -> bool:
    return "Which of these two?" in message.text and len(message.buttons) >= 2


def is_result(message: Message) -> bool:
    return message.text.startswith("🏆")


class Member(Person):
    def __init__(self, telegram: Telegram, name: str, taste: Taste) -> None:
        super().__init__(telegram, name)
        self.taste = taste
        self.silent = False
        self.sittings = 0
        self.answers = 0

    async def enter(self, card: Message) -> None:
        """Tap the card, follow its link and propose."""
        if await self.follow(card):
            text = self.taste.proposal
            self.say(f"/propose {text}" if text.startswith("/") else text)

    async def join_vote(self, card: Message) -> None:
        """Come to the chat unasked, which is a sitting too."""
        self.sittings += await self.follow(card)

    async def follow(self, card: Message) -> bool:
        answer = card.buttons and await self.tap(card, card.buttons[0].callback_data)
        if answer and answer.url:
            self.open_link(answer.url)
        return bool(answer and answer.url)

    def wanted_button(self, message: Message) -> str | None:
        if is_question(message):
            first, second = map(self.taste.dislike, message.parts("blockquote")[-2:])
            return message.buttons[second < first].callback_data
        offers = (button for button in message.buttons if "Keep going" in button.text)
        return next((offer.callback_data for offer in offers), None)


class Crowd:
    """Has each member answer whatever they are asked, after `thinking` seconds."""

    def __init__(self, telegram: Telegram, thinking: Callable[[], float] = lambda: 0) -> None:
        self._telegram = telegram
        self._thinking = thinking
        self._names = cycle(_NAMES.split())
        self.members: dict[int, Member] = {}
        self.taps_to_come = 0
        telegram.on_message.append(self._notice)

    def add(self, group: Group, tastes: Iterable[Taste]) -> list[Member]:
        added = [Member(self._telegram, next(self._names), taste) for taste in tastes]
        for member in added:
            group.statuses[member.user.id] = "member"
            self.members[member.user.id] = member
        return added

    def _notice(self, message: Message) -> None:
        member = self.members.get(message.chat.id)
        if member and not member.silent and (data := member.wanted_button(message)):
            member.sittings += not (message.edits or message.quiet)
            member.answers += is_question(message)
            self.taps_to_come += 1
            asyncio.get_running_loop().call_later(
                self._thinking(), self._tap, member, message, data
            )

    def _tap(self, member: Member, message: Message, data: str) -> None:
        self.taps_to_come -= 1
        member.tap(message, data)

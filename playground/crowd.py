"""Simulated members. They know nothing of the bot but what it shows them, and tap real buttons."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from itertools import cycle
from random import Random

from playground.api.chats import Group, Message
from playground.api.telegram import Telegram
from playground.person import Person
from playground.tastes import Taste
from triadic.simulation.habits import Habits

_NAMES = "Ash Birch Cedar Elm Fern Hazel Ivy Juniper Laurel Maple Olive Rowan Sage Willow"


def is_pair(message: Message) -> bool:
    return "Which of these two?" in message.text and len(message.buttons) >= 2


def asks_favourite(message: Message) -> bool:
    return "Which is your favourite?" in message.text and len(message.buttons) >= 2


def is_question(message: Message) -> bool:
    return is_pair(message) or asks_favourite(message)


def is_result(message: Message) -> bool:
    return message.text.startswith("🏆")


def choices_in(question: Message) -> list[str]:
    """List the proposals that a question offers, in the order of their buttons."""
    if is_pair(question):
        return question.parts("blockquote")[-2:]
    if numbered := question.parts("blockquote")[1:]:  # The first is the election's question.
        return [line.partition(". ")[2] for line in numbered[0].splitlines()]
    return question.shown_labels[:-1]  # The last one skips.


def _unnumbered(label: str) -> str:
    return label.partition(". ")[2] or label


class Member(Person):
    def __init__(
        self,
        telegram: Telegram,
        name: str,
        taste: Taste,
        habits: Habits = Habits.IDEAL,
        seed: float = 0,
    ) -> None:
        super().__init__(telegram, name)
        self.taste = taste
        self.silent = False
        self.sittings = self.answers = self.taps = self.notifications = 0
        self._habits = habits
        self._random = Random(seed)
        self._entered: str | None = None
        self._is_looking = self._is_backing = False
        self._replies_due = 0
        self._missed: Message | None = None

    def start_afresh(self) -> None:
        """Forget the last election, so that they come to the next one as they did to the first."""
        self.sittings = self._replies_due = 0
        self._entered = self._missed = None
        self._is_backing = False

    async def enter(self, card: Message) -> None:
        """Tap the card, follow its link and propose."""
        if await self.follow(card):
            self._entered = text = self.taste.proposal
            self.say(f"/propose {text}" if text.startswith("/") else text)

    async def back_one(self, card: Message) -> None:
        """Tap the card, open the list, and back the one that they like best on its first page."""
        self._is_backing = await self.follow(card)

    def next_tap_to_back(self, message: Message) -> tuple[Message, str] | None:
        """Return the tap that opens the list or backs a proposal, if they came to do that."""
        if not self._is_backing:
            return None
        if offered := [b for b in message.buttons if b.callback_data.startswith("b:")]:
            self._random.shuffle(offered)
            best = min(offered, key=lambda button: self.taste.dislike(_unnumbered(button.text)))
            self._is_backing, self._entered = False, _unnumbered(best.text)
            return message, best.callback_data
        lists = (button for button in message.buttons if button.callback_data.startswith("l:"))
        return next(((message, button.callback_data) for button in lists), None)

    async def join_vote(self, card: Message) -> None:
        await self.follow(card)

    async def follow(self, card: Message) -> bool:
        """Tap the card's first button, and say whether it led to the private chat."""
        answer = card.buttons and await self.tap(card, card.buttons[0].callback_data)
        if answer and answer.url:
            self.open_link(answer.url)
        return bool(answer and answer.url)

    def wanted_button(self, message: Message) -> str | None:
        """Return the data of the button that they would tap. Nobody asks for a few more."""
        if is_question(message):
            return message.buttons[self._choose(choices_in(message))].callback_data
        offers = (button for button in message.buttons if "Keep going" in button.text)
        return next((offer.callback_data for offer in offers), None)

    def react(self, message: Message) -> tuple[Message, str] | None:
        """Take in a message or an edit, and return what they tap next, if anything."""
        if message.sender is self.user:
            self._replies_due += 1
            return None
        if not self._sees(message):
            self._missed = message if message.buttons else self._missed
            return None
        # A reminder has no buttons, and brings them back to the question that they missed.
        screen, self._missed = message if message.buttons else self._missed or message, None
        if (data := self.wanted_button(screen)) is None:
            self._is_looking = False
            return None
        self.sittings += not self._is_looking
        self.taps += 1
        self.answers += is_question(screen)
        self._is_looking = not self._habits.leaves(self._random)
        return screen, data

    def _sees(self, message: Message) -> bool:
        if not message.edits and message.receiver:
            return True  # An ephemeral message answers their tap.
        if not message.edits and self._replies_due:
            self._replies_due -= 1
            return True
        if message.edits or message.quiet:
            return self._is_looking or self._habits is Habits.IDEAL
        self.notifications += "Your proposal won!" not in message.text  # That follows the vote.
        self._is_looking = False
        return not self.sittings or self._habits.comes_back(self._random)

    def _choose(self, shown: Sequence[str]) -> int:
        """Return the place of their choice among those shown."""
        taste = self.taste
        ranking = sorted(dict.fromkeys([*shown, *taste.ranking]), key=taste.dislike)
        places = [ranking.index(text) for text in shown]
        entered = self._entered
        own = ranking.index(entered) if entered and entered in shown and taste.ranking else None
        return places.index(self._habits.choose(places, range(len(ranking)), self._random, own))


class Crowd:
    """Has each member react to what the bot shows them, after `thinking` seconds."""

    def __init__(
        self,
        telegram: Telegram,
        thinking: Callable[[], float] = lambda: 0,
        habits: Habits = Habits.IDEAL,
        seed: int | None = 0,
    ) -> None:
        self._telegram = telegram
        self._thinking = thinking
        self._habits = habits
        self._random = Random(seed)
        self._names = cycle(_NAMES.split())
        self.members: dict[int, Member] = {}
        self.taps_to_come = 0
        telegram.on_message.append(self._notice)
        telegram.on_ephemeral.append(self._notice)

    def add(self, group: Group, tastes: Iterable[Taste]) -> list[Member]:
        """Add a member for each taste, and as many who never come as the habits have lurkers."""
        added = [
            Member(self._telegram, next(self._names), taste, self._habits, self._random.random())
            for taste in tastes
        ]
        self.members |= {member.user.id: member for member in added}
        lurking = self._habits.group_size(len(added)) - len(added)
        lurkers = [Person(self._telegram, "Lurker") for _ in range(lurking)]
        group.statuses |= {person.user.id: "member" for person in (*added, *lurkers)}
        return added

    def _notice(self, message: Message) -> None:
        member = self.members.get((message.receiver or message.chat).id)
        if member is None:
            return
        tap = None if member.silent else member.react(message)
        if tap := tap or member.next_tap_to_back(message):
            self.taps_to_come += 1
            asyncio.get_running_loop().call_later(self._thinking(), self._tap, member, *tap)

    def _tap(self, member: Member, message: Message, data: str) -> None:
        self.taps_to_come -= 1
        member.tap(message, data)

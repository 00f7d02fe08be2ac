"""A whole election with nobody watching, written down as the group saw it."""

import asyncio
import re
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from functools import partial
from statistics import fmean

from playground.api.chats import Message
from playground.api.telegram import Call, Telegram
from playground.crowd import Crowd, Member, is_result
from playground.person import Person
from playground.tastes import Taste

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_LULL_SECONDS = 1.0


async def hold_election(
    telegram: Telegram,
    question: str,
    tastes: Sequence[Taste],
    skip: Callable[[], Awaitable[None]] | None = None,
) -> str:
    """A third of the members propose, and the rest come once voting has begun.

    Return the group's chat, the effort that it took, and the winner once more on the last line.
    `skip` moves the bot's clock to its next timer.
    """
    organiser = Person(telegram, "Organiser")
    group = organiser.create_group("Playground")
    members = Crowd(telegram).add(group, tastes)
    proposers, latecomers = members[::3], [m for n, m in enumerate(members) if n % 3]
    chat: list[str] = []

    def note(message: Message) -> None:
        if message.chat is group and not message.file:
            chat.append(_transcribe(message))

    telegram.on_message.append(note)
    organiser.set_bot_status(group, "member")
    await telegram.until(lambda: group.messages)
    command = organiser.say(f"/start_election {question}", group)
    card = await telegram.until(lambda: group.messages.get(command.id + 1))
    await asyncio.gather(*(member.enter(card) for member in proposers))
    for member in proposers:
        await telegram.until(partial(_has_both_replies, member))
    command = organiser.say("/start_voting", group)
    await telegram.until(lambda: group.messages.get(command.id + 1))
    await asyncio.gather(*(member.join_vote(card) for member in latecomers))
    await _until_over(telegram, card, skip)
    chat.append(_effort(members, len(proposers)))
    results = filter(is_result, group.messages.values())
    chat += [f"Winner: {result.parts('blockquote')[0]}" for result in results]
    return _CONTROL_CHARACTERS.sub("", "\n\n".join(chat))


async def _until_over(
    telegram: Telegram, card: Message, skip: Callable[[], Awaitable[None]] | None
) -> None:
    """Whenever nothing stirs, only time can end the vote."""
    calls: list[Call] = []
    telegram.on_call.append(calls.append)
    while card.buttons:
        calls.clear()
        with suppress(TimeoutError):
            async with asyncio.timeout(_LULL_SECONDS):
                await telegram.until(lambda: not card.buttons)
        if skip and card.buttons and not calls:
            await skip()


def _effort(members: Sequence[Member], proposers: int) -> str:
    voters = [member for member in members if member.answers] or members
    return (
        f"{proposers} of {len(members)} members proposed, and the rest came after voting began.\n"
        f"Sittings: {fmean(member.sittings for member in voters):.2f} for each who voted, "
        f"and at most {max(member.sittings for member in voters)}.\n"
        f"Questions: {fmean(member.answers for member in voters):.1f} for each who voted, "
        f"and at most {max(member.answers for member in voters)}."
    )


def _has_both_replies(member: Person) -> bool:
    return sum(message.sender is not member.user for message in member.chat.messages.values()) >= 2


def _transcribe(message: Message) -> str:
    buttons = " ".join(f"[{button.text}]" for button in message.buttons)
    body = "\n".join(filter(None, [message.text, buttons]))
    indented = "\n".join(f"  {line}".rstrip() for line in body.split("\n"))
    return f"{message.sender.name}{' (editing its card)' if message.edits else ''}:\n{indented}"

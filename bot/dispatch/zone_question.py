"""Asks a group for its time zone, once, and then resumes the command that needed it."""

from collections.abc import Awaitable, Callable

from bot.chat import texts
from bot.chat.buttons import Action, button, in_rows
from bot.chat.language import RefusedError
from bot.dispatch import plain_messages, waiting_commands
from bot.elections.messages import Screen
from bot.elections.requests import Request, Tap, Typed
from bot.organising import commands, opening
from bot.parsing.times import ZoneNeededError
from bot.parsing.zones import more_zone_choices, zone_choices, zone_of
from storage.groups import ZoneQuestion
from storage.outbox import Button

_TIMED: dict[str, Callable[[Typed], Awaitable[None]]] = {
    "start_election": opening.start_election,
    "again": opening.again,
    "extend": commands.extend,
    "reply": plain_messages.read_reply,
}


async def with_zone(command: str, typed: Typed) -> None:
    """Run a command that reads times, or ask for the group's time zone if it needs one."""
    try:
        await _TIMED[command](typed)
    except ZoneNeededError:
        asked = await waiting_commands.put_aside(typed, command)
        more = button(typed.say(texts.OTHER_ZONE_BUTTON), Action.MORE_ZONES, asked.id)
        likely = zone_choices(typed.say.code, typed.work.unix)
        typed.show(_offer(typed, asked, likely, [more]))


async def show_more(tap: Tap, question_id: int) -> None:
    """Replace the likely zones with one for each common offset."""
    asked = await waiting_commands.own_command(tap, question_id)
    tap.show(_offer(tap, asked, more_zone_choices(tap.work.unix), []))


async def choose(
    tap: Tap, question_id: int, number: int, routes: waiting_commands.Handlers = _TIMED
) -> None:
    """Save the zone that was tapped, and run the waiting command again."""
    asked = await waiting_commands.own_command(tap, question_id)
    if (zone := zone_of(number)) is None:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    await tap.store.chats.set_zone(asked.chat_id, zone)
    tap.show(Screen(tap.say(texts.ZONE_SAVED, zone=zone), []))
    await waiting_commands.resume(tap, asked, routes)


def _offer(
    request: Request, asked: ZoneQuestion, zones: list[tuple[int, str]], more: list[Button]
) -> Screen:
    buttons = [button(name, Action.CHOOSE_ZONE, asked.id, number) for number, name in zones]
    return Screen(request.say(texts.WHICH_ZONE), in_rows(buttons + more, 2))

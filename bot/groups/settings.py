"""/settings: who may start an election, whether newcomers vote, and the options' defaults."""

from collections.abc import Sequence
from math import floor, inf
from typing import Literal
from zlib import crc32

from pydantic import BaseModel

from bot.chat import texts
from bot.chat.buttons import Action, button, in_rows
from bot.chat.language import Language, RefusedError
from bot.chat.markup import Html, code, lines, paragraphs
from bot.elections.messages import Screen
from bot.elections.places import Where
from bot.elections.requests import Request, Tap, Typed
from bot.groups.option_words import option_label, value_label
from bot.parsing.durations import describe_duration, seconds_in
from bot.parsing.election_request import PHASES, settle
from bot.parsing.options import OPTIONS, Values, choices_of, split_pairs, validate_as, values_of
from bot.parsing.voters import describe_voters
from bot.runtime.work import Work
from storage.elections import Election
from storage.outbox import Button
from storage.voter_lists import NOBODY

_UNSET = "default"
_MAIN_MENU, _DEFAULTS_MENU, _EXPERT_MENU = "", "defaults", "expert"
_MOST_BUTTONS = 11
_LONGEST_HALF_LABEL = 20
# For each setting: the line that states it, and the label of the button that chooses it.
_WORDS = {
    "starters=anyone": (texts.ANYONE_STARTS, texts.ANYONE_STARTS_BUTTON),
    "starters=admins": (texts.ADMINS_START, texts.ADMINS_START_BUTTON),
    "newcomers=vote": (texts.NEWCOMERS_VOTE, texts.NEWCOMERS_VOTE_BUTTON),
    "newcomers=wait": (texts.NEWCOMERS_WAIT, texts.NEWCOMERS_WAIT_BUTTON),
}


class Access(BaseModel):
    """Who may do what in a group."""

    starters: Literal["anyone", "admins"] = "anyone"
    newcomers: Literal["vote", "wait"] = "vote"


def _offered(name: str) -> Sequence[str]:
    """Return the values of an option that get a button, which is none if there are too many."""
    menu = OPTIONS[name].menu
    values = [*menu.values.values()] if menu else choices_of(name)
    return values if len(values) <= _MOST_BUTTONS else []


_OFFERED = {name: [*values, _UNSET] for name in OPTIONS if (values := _offered(name))}
_OFFERED_SETTINGS = [f"{name}={value}" for name, values in _OFFERED.items() for value in values]
# A button carries a checksum of its meaning, which stays the same as options come and go.
_MEANINGS = {
    crc32(meaning.encode()): meaning
    for meaning in (
        _MAIN_MENU,
        _DEFAULTS_MENU,
        _EXPERT_MENU,
        *_WORDS,
        *_OFFERED,
        *_OFFERED_SETTINGS,
    )
}


async def access_to(work: Work, chat_id: int) -> Access:
    return Access.model_validate(await work.store.chats.settings(chat_id))


async def default_options(work: Work, chat_id: int) -> Values:
    """Return the options that this group's elections have unless their organiser gives others."""
    settings = await work.store.chats.settings(chat_id)
    return {name: value for name, value in settings.items() if name in OPTIONS}


async def require_starter(request: Request) -> None:
    """Refuse someone whom the group's settings do not let start an election."""
    access = await access_to(request.work, request.chat.id)
    if access.starters == "admins" and not request.is_admin_of(request.chat.id):
        raise RefusedError(texts.ONLY_ADMINS_START)


async def note_arrival(work: Work, chat_id: int, user_id: int, unix: float = inf) -> None:
    """Record that someone who joined the group is new to the elections under way.

    The order of updates says which those are. Pass `unix` only for an earlier time on this host's
    clock, and never one of Telegram's dates, since the two clocks may differ.
    """
    for election in await _with_newcomers(work, chat_id):
        was_in = await work.store.members.of_user(election.id, user_id)
        if unix >= floor(election.opened_unix) and not was_in:
            await work.store.erasure.note_newcomer(election, user_id)


async def drop_arrival(work: Work, chat_id: int, user_id: int) -> None:
    """Stop counting someone who has left the group among its newcomers."""
    for election in await _with_newcomers(work, chat_id):
        await work.store.erasure.drop_newcomer(election, user_id)


async def _with_newcomers(work: Work, chat_id: int) -> list[Election]:
    """Return the elections under way and, if newcomers wait, those that could have a run-off."""
    elections = await work.store.elections.resumable_in_chat(chat_id)
    if await _newcomers_wait(work, chat_id):
        elections += await work.store.elections.recently_won_in(chat_id)
    return elections


async def _newcomers_wait(work: Work, chat_id: int) -> bool:
    return (await access_to(work, chat_id)).newcomers == "wait"


async def count_kept_out(work: Work, election: Election) -> int:
    """Count the members of the group who may not vote in this election."""
    if not await _newcomers_wait(work, election.chat_id):
        return 0
    # A run-off's newcomers are also those of its first vote, unless that has been erased.
    both = election, await work.store.elections.original_of(election)
    return max([await work.store.erasure.count_newcomers(each.id) for each in both])


async def refuse_newcomer(work: Work, election: Election, user_id: int) -> None:
    """Refuse someone who came after an election opened, if the group has newcomers wait.

    A run-off has the voters of its first vote, so it refuses the newcomers to that one too.
    """
    if not (election.running and await _newcomers_wait(work, election.chat_id)):
        return
    store = work.store
    for each in election, await store.elections.original_of(election):
        is_new = await store.erasure.is_newcomer(each, user_id)
        if is_new and not await store.members.of_user(election.id, user_id):  # A member stays in.
            raise RefusedError(texts.NEWCOMER_MUST_WAIT)


async def show_or_change(typed: Typed) -> None:
    """Handle /settings: apply any that follow the command, and show them all."""
    stray, pairs = split_pairs(typed.argument)
    if stray:
        raise RefusedError(texts.SETTING_UNREADABLE)
    if pairs:
        await _change(typed, values_of(pairs, [*Access.model_fields, *OPTIONS]))
    typed.show(await _screen(typed, _MAIN_MENU))


async def tap_setting(tap: Tap, checksum: int) -> None:
    """Open one of the menus of /settings, or apply a choice from one."""
    if checksum not in _MEANINGS:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    name, _, value = _MEANINGS[checksum].partition("=")
    if value:
        await _change(tap, {name: value})
    tap.show(await _screen(tap, _MAIN_MENU if value else name))


async def _change(request: Request, changes: Values) -> None:
    """Apply all of these or none. The defaults must be fit to open an election with."""
    chats, chat_id = request.store.chats, request.chat.id
    if changes.get("voters") == NOBODY:
        raise RefusedError(texts.VOTERS_UNREADABLE, value=code(NOBODY))
    merged = await chats.settings(chat_id) | changes
    settings = {name: value for name, value in merged.items() if value != _UNSET}
    access = validate_as(Access, settings).model_dump(exclude_defaults=True)
    given = {name: value for name, value in settings.items() if name in OPTIONS}
    zone, spoken = await chats.zone(chat_id), [request.say.code]
    defaults = settle({}, given, request.work.unix, zone, spoken).asked
    for name in given.keys() & PHASES:
        is_a_length = seconds_in(given[name]) is not None or seconds_in(defaults[name]) == 0
        if not is_a_length and defaults[name] != given[name]:
            raise RefusedError(texts.TIME_COMES_ONCE, value=code(given[name]))
    zone = defaults.pop("tz", None)
    if "tz" in changes:
        await chats.set_zone(chat_id, zone)
    await chats.set_settings(chat_id, access | defaults)


async def _screen(request: Request, menu: str) -> Screen:
    work, say, chat_id = request.work, request.say, request.chat.id
    chosen = [f"{name}={value}" for name, value in await access_to(work, chat_id)]
    offered = [setting for setting in _WORDS if setting not in chosen]
    if request.place is Where.CHANNEL:  # Only admins can post there, so there is nothing to choose.
        chosen, offered = ([s for s in each if "starters" not in s] for each in (chosen, offered))
    defaults = await default_options(work, chat_id)
    if zone := await work.store.chats.zone(chat_id):
        defaults["tz"] = zone
    listed = " ".join(f"{name}={_readable(say, value)}" for name, value in defaults.items())
    state = lines(
        *(say(_WORDS[setting][0]) for setting in chosen),
        say(texts.GROUP_DEFAULTS, options=code(listed)) if listed else None,
    )
    text = paragraphs(say(texts.SETTINGS_TITLE), state, say(texts.SETTINGS_HOW))
    if menu == _MAIN_MENU:
        others = [_button(say(_WORDS[s][1]), s) for s in offered]
        return Screen(
            text, in_rows([*others, _button(say(texts.DEFAULTS_BUTTON), _DEFAULTS_MENU)], 1)
        )
    if menu in _OFFERED:
        text = paragraphs(say(texts.SETTINGS_TITLE), state, Html(option_label(say, menu)))
        choices = [_button(_label(say, menu, value), f"{menu}={value}") for value in _OFFERED[menu]]
    else:
        names = (name for name in _OFFERED if OPTIONS[name].expert == (menu == _EXPERT_MENU))
        choices = [_button(option_label(say, name), name) for name in names]
        choices += [_button(say(texts.EXPERT_BUTTON), _EXPERT_MENU)] * (menu == _DEFAULTS_MENU)
    width = 1 if any(len(choice.label) > _LONGEST_HALF_LABEL for choice in choices) else 2
    return Screen(text, [*in_rows(choices, width), [_button(say(texts.RETURN_BUTTON), _MAIN_MENU)]])


def _button(label: str, meaning: str) -> Button:
    return button(label, Action.GROUP_SETTING, crc32(meaning.encode()))


def _label(say: Language, name: str, value: str) -> str:
    return say(texts.USUAL_BUTTON) if value == _UNSET else value_label(say, name, value)


def _readable(say: Language, value: str) -> str:
    seconds = seconds_in(value)
    if seconds == 0:
        return "0"
    return describe_duration(say, seconds) if seconds else describe_voters(value)

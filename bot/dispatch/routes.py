"""The routing tables, which map each command, deep link and button to its handler.

Each row is a `Route`. It also declares who may use the handler, in which kinds of chat, and how to
find the election that the request is about. `gate.py` checks this before the handler runs.
"""

import re
from collections.abc import Awaitable, Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

from telegram import Bot, Chat, Message, MessageEntity

from bot.chat import texts
from bot.chat.buttons import Action, button, parse_press
from bot.chat.language import RefusedError, Text
from bot.dispatch import plain_messages, subjects, waiting_commands, zone_question
from bot.dispatch.gate import ADVICE_LINK, Route, Who
from bot.elections.places import Where
from bot.elections.requests import JOIN_LINK, Request, Tap, Typed
from bot.groups import settings
from bot.members import forgetting, help_command, joining
from bot.organising import commands, opening, panel, repeats, run_off
from bot.parsing.styled_text import read_text
from bot.proposals import (
    consent,
    drafts,
    file_lists,
    member_commands,
    moderation,
    review,
    review_pages,
    search,
)
from bot.results import lookup, ranking
from bot.voting import answering
from storage.drafts import Shown

TypedHandler = Callable[[Typed], Awaitable[None]]

_PRIVATE = Where.PRIVATE
_MAIN_CHAT = Where.GROUP | Where.CHANNEL
_GROUP = _MAIN_CHAT | Where.COMMENTS
_ANY_CHAT = _PRIVATE | _GROUP
_LIVE_MESSAGE = _PRIVATE | Where.EPHEMERAL

_start_election = partial(zone_question.with_zone, "start_election")
_as_starter = partial(Route, who=Who.STARTER, where=_GROUP, refusal=texts.MEMBERS_ONLY)
_in_running = partial(Route, where=_GROUP, about=subjects.running_here)

_GROUP_COMMANDS: dict[str, Route] = {
    "start": Route(help_command.greet, Who.ANYONE, _GROUP),
    "help": Route(help_command.show_help, Who.ANYONE, _GROUP),
    "start_election": _as_starter(_start_election),
    "again": _as_starter(partial(zone_question.with_zone, "again"), about=subjects.last_ended_here),
    "propose": _in_running(member_commands.propose_in_group, Who.VOTER),
    "add": _in_running(member_commands.add_in_group, Who.VOTER, or_organiser=True),
    "withdraw": _in_running(review.withdraw_by_name, Who.MEMBER),
    "question": _in_running(commands.correct_question, Who.ORGANISER),
    "status": _in_running(commands.status, Who.MEMBER),
    "start_voting": _in_running(commands.start_voting, Who.ORGANISER),
    "extend": _in_running(partial(zone_question.with_zone, "extend"), Who.ORGANISER),
    "finish": _in_running(commands.finish, Who.ORGANISER),
    "cancel_election": _in_running(commands.cancel_election, Who.ORGANISER),
    "results": Route(
        lookup.results, Who.MEMBER, _GROUP, subjects.last_finished_here, texts.HISTORY_MEMBERS_ONLY
    ),
    "history": Route(lookup.history, Who.MEMBER, _MAIN_CHAT),
    "settings": Route(settings.show_or_change, Who.ADMIN, _GROUP),
    "forget_me": Route(forgetting.forget_me, Who.ANYONE, _GROUP),
}
_REPLY = _in_running(partial(zone_question.with_zone, "reply"), Who.MEMBER)
_MENTION = _in_running(help_command.answer_mention, Who.MEMBER)
_NEXT_PHOTO = _in_running(member_commands.continue_album, Who.VOTER, or_organiser=True)

_as_edit = partial(Route, who=Who.ORGANISER, where=_GROUP, about=subjects.opened_by_message)
_EDITED_GROUP_COMMANDS: dict[str, Route] = {
    "start_election": _as_edit(partial(commands.follow_edit, retry=_start_election)),
    "settings": _GROUP_COMMANDS["settings"],
    "question": _GROUP_COMMANDS["question"],
    "propose": _in_running(member_commands.follow_edit, Who.VOTER),
    "add": _in_running(member_commands.follow_edit, Who.MEMBER),
}
_EDITED_REPLY = _as_edit(plain_messages.read_edited_reply)


def _after_joining(handler: TypedHandler) -> TypedHandler:
    """Wrap a handler so that it first completes any join whose /start message never arrived."""

    async def join_and_handle(typed: Typed) -> None:
        await joining.complete_joins(typed)
        await handler(typed)

    return join_and_handle


async def _read_private(typed: Typed) -> None:
    if not await joining.complete_joins(typed):
        await plain_messages.read_private(typed)


_PRIVATE_COMMANDS: dict[str, Route] = {
    "start": Route(joining.status, Who.VOTER, _PRIVATE),
    "help": Route(_after_joining(help_command.show_help), Who.VOTER, _PRIVATE),
    "status": Route(joining.status, Who.VOTER, _PRIVATE),
    "propose": Route(_after_joining(member_commands.propose_in_private), Who.VOTER, _PRIVATE),
    "add": Route(_after_joining(member_commands.add_in_private), Who.VOTER, _PRIVATE),
    "proposals": Route(_after_joining(member_commands.list_proposals), Who.VOTER, _PRIVATE),
    "withdraw": Route(_after_joining(member_commands.withdraw), Who.VOTER, _PRIVATE),
    "forget_me": Route(forgetting.forget_me, Who.ANYONE, _PRIVATE),
}
_PRIVATE_TEXT = Route(_read_private, Who.VOTER, _PRIVATE)
_ORGANISERS_TEXT = Route(plain_messages.read_private, Who.ORGANISER, _PRIVATE, subjects.of_prompt)
_ORGANISERS_SEARCH = Route(search.search_for_organiser, Who.ORGANISER, _PRIVATE, subjects.of_prompt)
_PRIVATE_EDIT = Route(member_commands.explain_edit, Who.ANYONE, _PRIVATE)

_by_id = partial(Route, about=subjects.by_id)
_on_own = partial(Route, who=Who.VOTER, about=subjects.of_own_member)
_on_proposal = partial(Route, about=subjects.of_proposal)
_on_result = partial(Route, about=subjects.of_result, refusal=texts.HISTORY_MEMBERS_ONLY)

_LINKS: dict[str, Route] = {
    JOIN_LINK: _by_id(joining.open_election, Who.VOTER, _PRIVATE),
    ADVICE_LINK: _by_id(joining.open_election, Who.VOTER, _PRIVATE),
    panel.PANEL_LINK: _by_id(panel.open_panel, Who.ORGANISER, _PRIVATE),
    ranking.SPREADSHEET_LINK: _by_id(
        ranking.send_spreadsheet, Who.ORGANISER, _PRIVATE, refusal=texts.SPREADSHEET_FOR_ORGANISERS
    ),
}
"""The key is the first letter of a deep link's payload. Each handler receives an election's id."""

# These commands can be paused while the bot asks a question, and are resumed by a tap.
_WAITING = {**_GROUP_COMMANDS, "reply": _REPLY}

BUTTONS: dict[Action, Route] = {
    # Starting an election
    Action.AGAIN: _as_starter(opening.tap_again, about=subjects.by_id),
    Action.CONFIRM_AGAIN: _as_starter(opening.confirm_again, about=subjects.by_id),
    Action.CARRY_OVER: _by_id(opening.carry_over, Who.ORGANISER, _GROUP),
    Action.CHOOSE_ZONE: Route(partial(zone_question.choose, routes=_WAITING), Who.MEMBER, _GROUP),
    Action.MORE_ZONES: Route(zone_question.show_more, Who.MEMBER, _GROUP),
    Action.CHOOSE_ELECTION: _by_id(
        partial(waiting_commands.choose_election, routes=_WAITING), Who.MEMBER, _GROUP
    ),
    # Joining
    Action.JOIN: _by_id(joining.tap_card, Who.VOTER, _GROUP, for_subscribers=True),
    Action.VOTE_IN_PRIVATE: _by_id(partial(joining.tap_card, privately=True), Who.VOTER, _GROUP),
    Action.JUST_VOTE: _on_own(joining.just_vote, where=_PRIVATE),
    # Proposing
    Action.SETTLE_DRAFT: Route(drafts.settle, Who.MEMBER, _ANY_CHAT, subjects.of_draft),
    Action.FILE: Route(
        partial(file_lists.tap_preview, routes=_WAITING), Who.MEMBER, _ANY_CHAT, subjects.of_draft
    ),
    Action.USE_DRAFT: _on_own(member_commands.use_draft, where=_PRIVATE),
    Action.BACK: _on_proposal(member_commands.back, Who.VOTER, _PRIVATE),
    Action.BACK_TWIN: _on_proposal(member_commands.back_twin, Who.VOTER, _ANY_CHAT),
    Action.OWN_PROPOSALS: _on_own(member_commands.show_own, where=_PRIVATE),
    Action.DROP: _on_proposal(member_commands.drop, Who.VOTER, _PRIVATE),
    Action.WITHDRAW: _on_own(member_commands.tap_withdraw, where=_PRIVATE),
    Action.LIST: _by_id(member_commands.turn_page, Who.MEMBER, _ANY_CHAT),
    Action.READ: _on_proposal(member_commands.read_in_full, Who.MEMBER, _ANY_CHAT),
    Action.ANSWER_CHANGE: _on_own(consent.answer, where=_PRIVATE),
    # Reviewing proposals
    Action.LIKELY_PAIRS: _by_id(review_pages.show_more_pairs, Who.ORGANISER, _PRIVATE),
    Action.STOP_AUTHOR: _by_id(moderation.stop_author, Who.ORGANISER, _PRIVATE),
    Action.REMOVE: _on_proposal(review.remove, Who.ORGANISER, _PRIVATE),
    Action.REWORD: _on_proposal(review.reword, Who.ORGANISER, _PRIVATE),
    Action.MERGE_PAGE: _on_proposal(review.turn_merge_page, Who.ORGANISER, _PRIVATE),
    Action.MERGE: _on_proposal(review.merge, Who.ORGANISER, _PRIVATE),
    Action.WITHDRAW_FROM_VOTE: _on_proposal(review.withdraw_from_vote, Who.ORGANISER, _ANY_CHAT),
    # Voting
    Action.ANSWER: _on_own(answering.answer, where=_LIVE_MESSAGE),
    Action.FAVOURITE: _on_own(answering.name_favourite, where=_LIVE_MESSAGE),
    Action.NO_PREFERENCE: _on_own(answering.answer_neither, where=_LIVE_MESSAGE),
    Action.UNDO: _on_own(answering.undo, where=_LIVE_MESSAGE),
    Action.KEEP_GOING: _on_own(answering.keep_going, where=_LIVE_MESSAGE),
    # Organising
    Action.ORGANISE: _by_id(panel.tap_organise, Who.ORGANISER, _GROUP),
    Action.MENU: _by_id(panel.open_menu, Who.ORGANISER, _PRIVATE),
    Action.SET: _by_id(panel.choose, Who.ORGANISER, _PRIVATE),
    Action.START_VOTE: _by_id(commands.tap_start, Who.ORGANISER, _ANY_CHAT),
    Action.FINISH_VOTE: _by_id(commands.tap_finish, Who.ORGANISER, _ANY_CHAT),
    Action.RESTORE: _by_id(commands.tap_restore, Who.ORGANISER, _ANY_CHAT),
    Action.STOP_REPEATING: Route(repeats.tap_stop, Who.ORGANISER, _GROUP, subjects.of_repeat),
    Action.GROUP_SETTING: Route(settings.tap_setting, Who.ADMIN, _GROUP),
    # Results
    Action.HISTORY: _on_result(lookup.turn_history, Who.MEMBER, _PRIVATE | _MAIN_CHAT),
    Action.PAST_RESULT: _on_result(lookup.show_past_result, Who.MEMBER, _ANY_CHAT),
    Action.HIDE_RESULT: _on_result(
        lookup.hide_result, Who.ADMIN, _PRIVATE | _MAIN_CHAT, refusal=texts.ADMINS_ONLY
    ),
    Action.RUN_OFF: _by_id(run_off.open_run_off, Who.ORGANISER, _GROUP),
    Action.POST_RANKING: _on_result(ranking.post_ranking, Who.MEMBER, _GROUP),
    Action.RANKING: _on_result(ranking.turn_page, Who.MEMBER, _ANY_CHAT),
    Action.SPREADSHEET: _on_result(
        ranking.tap_spreadsheet, Who.ORGANISER, _ANY_CHAT, refusal=texts.SPREADSHEET_FOR_ORGANISERS
    ),
}
"""Each route is called with the tap, followed by the numbers in the button's callback data."""


async def _open_in_private(action: Action, tap: Tap, *numbers: int) -> None:
    tap.open_private_chat(_BUTTON_LINK + button("", action, *numbers).data.replace(":", "_"))


# In a Telegram channel, each key's button opens the private chat, where the value's action runs.
_READ_IN_PRIVATE = {
    Action.LIST: Action.LIST,
    Action.HISTORY: Action.HISTORY,
    Action.PAST_RESULT: Action.PAST_RESULT,
    Action.POST_RANKING: Action.RANKING,
    Action.RANKING: Action.RANKING,
}
_CHANNEL_BUTTONS = BUTTONS | {
    action: _by_id(
        partial(_open_in_private, there), Who.MEMBER, Where.CHANNEL, for_subscribers=True
    )
    for action, there in _READ_IN_PRIVATE.items()
}


def route_for(action: Action, place: Where) -> Route:
    """Return the route for a button that was tapped in this kind of chat."""
    return (_CHANNEL_BUTTONS if place is Where.CHANNEL else BUTTONS)[action]


def _require_declarations(*tables: Mapping[Any, object]) -> None:
    """Fail at import time if a button has no route, or a table holds a handler without one."""
    missing = [action.name for action in Action if action not in BUTTONS]
    missing += [key for table in tables for key in table if not isinstance(table[key], Route)]
    if missing:
        raise TypeError(f"no Route says who may use: {', '.join(missing)}")


_require_declarations(_GROUP_COMMANDS, _EDITED_GROUP_COMMANDS, _PRIVATE_COMMANDS, _LINKS, BUTTONS)

_BUTTON_LINK = "b"
_ELECTION_ID = re.compile(r"[0-9]{1,15}")
_COMMAND = re.compile(r"/([A-Za-z0-9_]+)(?:@([A-Za-z0-9_]+))?[:,;.!?\uff1a\uff1f\u061f]*")


def handler_for(
    message: Message, bot: Bot, *, edited: bool, aliases: Collection[str] = ()
) -> tuple[TypedHandler | None, str]:
    """Return the message's handler, and its text with any leading command removed.

    The handler is None if the message is not for this bot. `aliases` are the bot's other
    usernames, in lower case.
    """
    if message.is_automatic_forward:
        return None, ""
    private, usernames = message.chat.type == Chat.PRIVATE, {bot.username.lower(), *aliases}
    entities = message.entities or message.caption_entities
    text = read_text(message.text or message.caption or "", entities)
    if not (command := _command_in(text, entities)):
        if private:
            return _for_private_message(message, edited=edited), text.strip()
        return _for_group_message(message, bot, usernames, edited=edited), text.strip()
    name, addressee = command[1].lower(), (command[2] or "").lower()
    if message.forward_origin or addressee not in ("", *usernames):
        return None, ""
    argument = text[command.end() :].strip()
    if private:
        return _for_private_command(name, edited=edited), argument
    return _for_group_command(name, addressed=bool(addressee), edited=edited), argument


def refusing(text: Text) -> Callable[[Request], Awaitable[None]]:
    """Make a handler that refuses every request with this text."""
    return partial(raising, RefusedError(text))


async def raising(error: Exception, _: object) -> None:
    """Raise the error. `partial(raising, error)` is a handler that always fails."""
    raise error


def _command_in(text: str, entities: Sequence[MessageEntity]) -> re.Match[str] | None:
    """Match a leading command and any punctuation right after it, as in `/propose: Pizza`."""
    is_marked = any(e.type == MessageEntity.BOT_COMMAND and not e.offset for e in entities)
    command = _COMMAND.match(text)
    # Telegram does not mark a command in code formatting, so an unmarked one counts if a space or
    # the end of the text follows it. That excludes a path such as /r/python.
    return command if command and (is_marked or not text[command.end() :][:1].strip()) else None


def _for_group_command(name: str, *, addressed: bool, edited: bool) -> TypedHandler | None:
    if not (addressed or name in _GROUP_COMMANDS or name in _PRIVATE_COMMANDS):
        return None  # The command may be meant for another bot.
    if edited:
        return _EDITED_GROUP_COMMANDS.get(name) or refusing(texts.EDITED_COMMAND)
    why_not = texts.PRIVATE_ONLY if name in _PRIVATE_COMMANDS else texts.UNKNOWN_COMMAND
    return _GROUP_COMMANDS.get(name) or refusing(why_not)


def _for_private_command(name: str, *, edited: bool) -> TypedHandler:
    if edited:
        return refusing(texts.EDITED_COMMAND)
    why_not = texts.GROUPS_ONLY if name in _GROUP_COMMANDS else texts.UNKNOWN_COMMAND
    return follow_link if name == "start" else _PRIVATE_COMMANDS.get(name) or refusing(why_not)


async def follow_link(typed: Typed) -> None:
    """Route a private /start by its deep link. Without a valid link, show the open elections."""
    kind, payload = typed.argument[:1], typed.argument[1:]
    press = parse_press(payload.replace("_", ":")) if kind == _BUTTON_LINK else None
    if press and press.action in _READ_IN_PRIVATE.values():
        await BUTTONS[press.action](typed, *press.numbers)
        return
    if kind == JOIN_LINK:
        election_id = await joining.election_of_ticket(typed, payload)
    else:
        election_id = int(payload) if kind in _LINKS and _ELECTION_ID.fullmatch(payload) else None
    await (_LINKS[kind](typed, election_id) if election_id else _PRIVATE_COMMANDS["start"](typed))


def _for_group_message(
    message: Message, bot: Bot, usernames: Collection[str], *, edited: bool
) -> TypedHandler | None:
    replied_to = message.reply_to_message and message.reply_to_message.from_user
    is_reply = replied_to and replied_to.id == bot.id and (message.text or message.photo)
    if edited:
        return _EDITED_REPLY if is_reply else None
    if is_reply:
        return _REPLY
    if message.media_group_id and message.photo:
        return continue_album
    first_word = (message.text or "").lower().split()[:1]
    return _MENTION if any(first_word == [f"@{name}"] for name in usernames) else None


async def continue_album(typed: Typed) -> None:
    """Route a later photo of an album in the group, if the first photo came with a command."""
    if await typed.store.drafts.of_album(typed.user.id, typed.message.media_group_id):
        await _NEXT_PHOTO(typed)


def _for_private_message(message: Message, *, edited: bool) -> TypedHandler | None:
    if edited:
        return _PRIVATE_EDIT
    # python-telegram-bot puts unknown fields in `api_kwargs`, so new kinds of message appear there.
    has_content = message.text or message.effective_attachment or message.api_kwargs
    return _route_private_text if has_content else None


async def _route_private_text(typed: Typed) -> None:
    if await plain_messages.searches_the_review(typed):
        await _ORGANISERS_SEARCH(typed)
        return
    is_asked_for = typed.prompt and typed.prompt.kind in (
        Shown.NEW_ITEMS,
        Shown.NEW_QUESTION,
        Shown.NEW_WORDING,
    )
    await (_ORGANISERS_TEXT if is_asked_for else _PRIVATE_TEXT)(typed)

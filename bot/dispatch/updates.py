"""Turns an update into an event for the worker, and keeps one member's flood from the others.

python-telegram-bot's `Application` swallows a handler's errors, so its return would prove no
commit. Its `Update` objects are routed here instead, into the worker's transactions.
"""

from collections import OrderedDict
from collections.abc import Awaitable, Callable, Hashable
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

from telegram import Bot, CallbackQuery, Chat, Message, Update, User

from bot.chat import texts
from bot.chat.buttons import Action, Press, parse_press
from bot.chat.language import RefusedError
from bot.clock import Clock
from bot.dispatch import routes, waiting_commands
from bot.dispatch.gate import Route, Who
from bot.dispatch.routes import TypedHandler, raising, refusing
from bot.elections import allowlist
from bot.elections.requests import Request, RequestT, Tap, Typed, run
from bot.members import membership
from bot.parsing.durations import DAY
from bot.runtime.work import Event, Handler, Work
from bot.voting import presence
from storage.inbox import Novelty, RawUpdate

# The flood limits: how many of each kind one member may send in a window.
WINDOW_SECONDS = 60
GROUP_COMMANDS = 20
PRIVATE_MESSAGES = 30
TAPS = 120
TAPS_ON_ONE_ANSWER = 10

_ANSWERS = Action.ANSWER, Action.FAVOURITE, Action.NO_PREFERENCE
_ON_LIVE_MESSAGE = *_ANSWERS, Action.UNDO, Action.KEEP_GOING
# After these refusals, the sender's next text answers the same prompt.
_WORTH_ANOTHER_TRY = (
    texts.QUESTION_BLANK,
    texts.QUESTION_TOO_LONG,
    texts.PROPOSAL_BLANK,
    texts.PROPOSAL_TOO_LONG,
    texts.PROPOSAL_WAS_REMOVED,
    texts.TAP_A_BUTTON,
)
_RECENT_SECONDS = 2 * DAY


class Verdict(Enum):
    """What to do with a message or a tap, given how many came before it."""

    HANDLE = auto()
    REFUSE = auto()
    IGNORE = auto()


class FloodGuard:
    """A fixed-window rate limiter, with one window for each source."""

    def __init__(self) -> None:
        self._windows: OrderedDict[Hashable, tuple[float, int]] = OrderedDict()

    def judge(self, source: Hashable, limit: int, unix: float) -> Verdict:
        """Count one request. The first past the limit is refused, and the rest are ignored."""
        while self._windows and next(iter(self._windows.values()))[0] <= unix - WINDOW_SECONDS:
            self._windows.popitem(last=False)
        opened, count = self._windows.get(source, (unix, 0))
        if unix - opened >= WINDOW_SECONDS:
            opened, count = unix, 0
        self._windows[source] = opened, count + 1
        if count < limit:
            return Verdict.HANDLE
        return Verdict.REFUSE if count == limit else Verdict.IGNORE


async def _ignore(_: Work) -> None:
    pass


class _Route(NamedTuple):
    """The fields of an `Event` that depend on the kind of update. By default it does nothing."""

    handle: Handler = _ignore
    chats: frozenset[int] = frozenset()
    recover: Handler | None = None
    role_wanted: tuple[int, int] | None = None


class Router:
    """Makes the worker's event for each update."""

    def __init__(self, bot: Bot, clock: Clock) -> None:
        self._bot = bot
        self._clock = clock
        self._guard = FloodGuard()
        self.aliases: frozenset[str] = frozenset()
        """The bot's usernames in lower case, of which `getMe` gives only the first."""

    def event_for(self, raw: RawUpdate) -> Event:
        """Return the event that handles an update.

        This never raises: an update that cannot be parsed fails in the worker, and is set aside.
        """
        try:
            route = self._route(Update.de_json(raw, self._bot))
        except Exception as error:
            route = _Route(partial(raising, error))
        return Event(f"update {raw['update_id']}", update_id=raw["update_id"], **route._asdict())

    def _route(self, update: Update) -> _Route:
        if query := update.callback_query:
            return self._route_tap(query)
        if change := update.my_chat_member:
            handle = partial(membership.bot_status_changed, change=change)
            return _Route(handle, frozenset([change.chat.id]))
        if change := update.chat_member:
            handle = partial(membership.member_status_changed, change=change)
            return _Route(handle, frozenset([change.new_chat_member.user.id]))
        message = update.message or update.edited_message
        if message is None or message.from_user is None:
            return _Route()
        if "ephemeral_message_id" in message.api_kwargs:  # Any answer to it would be public.
            return _Route()
        return self._route_message(message, message.from_user, edited=update.message is None)

    def _route_tap(self, query: CallbackQuery) -> _Route:
        user, press = query.from_user, parse_press(query.data)
        verdict = self._judge_tap(user, press)
        if verdict is Verdict.IGNORE:
            return _Route()
        if query.message is None:
            return _Route(partial(_run_tap, query, refusing(texts.UNKNOWN_BUTTON)))
        handler = partial(_press, press) if verdict is Verdict.HANDLE else refusing(texts.SLOW_DOWN)
        chat_id = query.message.chat.id
        needs_role = press and press.action not in _ON_LIVE_MESSAGE and chat_id < 0
        return _Route(
            partial(_run_tap, query, handler),
            frozenset([user.id, chat_id]),
            recover=partial(_run_tap, query, refusing(texts.WENT_WRONG)),
            role_wanted=(chat_id, user.id) if needs_role else None,
        )

    def _route_message(self, message: Message, user: User, *, edited: bool) -> _Route:
        handler, argument = routes.handler_for(
            message, self._bot, edited=edited, aliases=self.aliases
        )
        chats = frozenset([user.id, message.chat.id, (message.left_chat_member or user).id])
        if handler is None:
            if edited or message.chat.type == Chat.PRIVATE:
                return _Route()
            return _Route(partial(membership.note_group_message, message=message), chats)
        is_album = handler is routes.continue_album
        verdict = Verdict.HANDLE if is_album else self._judge_message(user, message)
        if verdict is Verdict.IGNORE:
            return _Route()
        if verdict is Verdict.REFUSE:
            handler = refusing(texts.SLOW_DOWN)

        async def handle(work: Work) -> None:
            await _run_typed(handler, Typed(work, user, message, argument), edited=edited)

        async def apologise(work: Work) -> None:
            Typed(work, user, message, argument).refuse(RefusedError(texts.WENT_WRONG))

        is_checked = isinstance(handler, Route) and handler.who is Who.VOTER and not edited
        needs_role = is_checked and message.chat.id < 0 and message.sender_chat is None
        return _Route(handle, chats, apologise, (message.chat.id, user.id) if needs_role else None)

    def _judge_tap(self, user: User, press: Press | None) -> Verdict:
        """Count a tap. Each distinct answer has its own limit, so that no vote is dropped."""
        if press and press.action in _ANSWERS:
            return self._guard.judge((user.id, press), TAPS_ON_ONE_ANSWER, self._clock.unix())
        return self._guard.judge((user.id, "taps"), TAPS, self._clock.unix())

    def _judge_message(self, user: User, message: Message) -> Verdict:
        """Count a message at its own date, so that a day's backlog is not taken for a flood."""
        limit = PRIVATE_MESSAGES if message.chat.type == Chat.PRIVATE else GROUP_COMMANDS
        sent = (message.edit_date or message.date).timestamp()
        return self._guard.judge((user.id, message.chat.id), limit, sent)


async def _run_tap(
    query: CallbackQuery, handler: Callable[[Tap], Awaitable[None]], work: Work
) -> None:
    """Handle a tap, and queue its acknowledgement."""
    message = query.message
    chat = message.chat if message else Chat(query.from_user.id, Chat.PRIVATE)
    tap = Tap(work, query, chat, message.message_id if message else 0)
    await run(handler, tap)
    work.acks.append(tap.ack._replace(election_id=tap.election.id if tap.election else None))


async def _press(press: Press | None, tap: Tap) -> None:
    """Call the handler of the button that was tapped."""
    if press is None:
        raise RefusedError(texts.UNKNOWN_BUTTON)

    async def handle(_: Request) -> None:
        await routes.route_for(press.action, tap.place)(tap, *press.numbers)

    if tap.in_private and press.action not in _ON_LIVE_MESSAGE:
        await _run_in_private(handle, tap)
    else:
        await handle(tap)


async def _run_typed(handler: TypedHandler, typed: Typed, *, edited: bool) -> None:
    """Handle a message, unless its group is not served or it is an edit that changes nothing."""
    if not (typed.in_private or await allowlist.is_served(typed.work, typed.chat.id)):
        await allowlist.refuse_group(typed.work, typed.chat.id, typed.language_code)
        return
    novelty = await _note_content(typed)
    if edited and not _is_real_edit(typed, novelty):
        return
    typed.is_second_try = edited and novelty is Novelty.CHANGED and _is_recent(typed)
    if typed.in_private:
        await _run_in_private(handler, typed)
        return
    if not edited:
        await membership.note_group_message(typed.work, typed.message)
    await _share_language(typed)
    await run(partial(waiting_commands.asking_which, handler), typed)


async def _run_in_private(
    handler: Callable[[RequestT], Awaitable[None]], request: RequestT
) -> None:
    """Handle a request in the private chat, which also shows that its sender is present."""
    work, user_id = request.work, request.user.id
    await presence.note_reachable(work, user_id, request.language_code)
    request.prompt = await work.store.prompts.take(user_id)
    await run(partial(_keeping_prompt, handler), request)
    await presence.wake(work, user_id)


async def _keeping_prompt(
    handler: Callable[[RequestT], Awaitable[None]], request: RequestT
) -> None:
    try:
        await handler(request)
    except RefusedError as refusal:
        if request.prompt and refusal.text in _WORTH_ANOTHER_TRY:
            await request.store.prompts.note(request.user.id, request.prompt, request.work.unix)
        raise


async def _note_content(typed: Typed) -> Novelty:
    """Fingerprint a message's command, styled text and photo."""
    message = typed.message
    command = (message.text or message.caption or "").removesuffix(typed.argument)
    photo = message.photo[-1].file_unique_id if message.photo else ""
    content = f"{command}{typed.argument}\n{photo}"
    return await typed.store.fingerprints.note(typed.chat.id, message.id, content, typed.work.unix)


def _is_real_edit(typed: Typed, novelty: Novelty) -> bool:
    """Return whether the sender changed it: Telegram reports a reaction or a preview as an edit."""
    if novelty is Novelty.NEW:  # There is nothing to compare it with, so go by its age.
        return _is_recent(typed)
    return novelty is Novelty.CHANGED


def _is_recent(typed: Typed) -> bool:
    return typed.message.date.timestamp() >= typed.work.unix - _RECENT_SECONDS


async def _share_language(typed: Typed) -> None:
    """Record the sender's language as the group's, or use the group's if Telegram names none."""
    if typed.language_code:
        await typed.store.chats.note_language(typed.chat.id, typed.language_code)
    elif not typed.user.language_code:
        typed.language_code = await typed.store.chats.language(typed.chat.id) or ""

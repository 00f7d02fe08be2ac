"""Commands that wait for a tap, because the bot had to ask something before it could act."""

import json
from collections.abc import Awaitable, Callable, Mapping

from telegram import Message

from bot.chat import texts
from bot.chat.buttons import Action, button
from bot.chat.language import RefusedError
from bot.chat.markup import label, quote
from bot.elections.messages import Screen
from bot.elections.requests import Tap, Typed, WhichElectionError, run
from storage.elections import Election
from storage.groups import ZoneQuestion

Handlers = Mapping[str, Callable[[Typed], Awaitable[None]]]
"""The handlers that can take a waiting command up again, by its name."""

_LABEL_LENGTH = 32


async def put_aside(typed: Typed, command: str) -> ZoneQuestion:
    """Store a command, in place of any other that its sender has waiting in this chat."""
    return await typed.store.zone_questions.replace(
        ZoneQuestion(
            chat_id=typed.chat.id,
            user_id=typed.user.id,
            message=typed.message.to_json(),
            request=typed.argument,
            command=command,
            asked_unix=typed.work.unix,
        )
    )


async def own_command(tap: Tap, waiting_id: int) -> ZoneQuestion:
    """Find a waiting command. Refuse all but its sender and the admins."""
    waiting = await tap.store.zone_questions.find(waiting_id)
    if waiting is None or waiting.chat_id != tap.chat.id:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    if tap.user.id != waiting.user_id and not tap.is_admin_of(waiting.chat_id):
        raise RefusedError(texts.ORGANISERS_ONLY)
    return waiting


async def resume(
    tap: Tap, waiting: ZoneQuestion, routes: Handlers, election: Election | None = None
) -> None:
    """Handle a waiting command again, as its sender's."""
    message = Message.de_json(json.loads(waiting.message))
    if message.from_user is None or waiting.command not in routes:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    await tap.store.zone_questions.delete(waiting.id)
    typed = Typed(tap.work, message.from_user, message, waiting.request)
    typed.election = election
    await run(routes[waiting.command], typed)


async def asking_which(handler: Callable[[Typed], Awaitable[None]], typed: Typed) -> None:
    """Handle a command or, if it could mean several elections, ask which."""
    try:
        await handler(typed)
    except WhichElectionError as which:
        if typed.may_be_a_comment or not typed.command:
            raise
        waiting = await put_aside(typed, typed.command)
        rows = [
            [button(label(e.question, _LABEL_LENGTH), Action.CHOOSE_ELECTION, e.id, waiting.id)]
            for e in which.elections
        ]
        typed.reply(typed.say(which.text), buttons=rows, key=None)


async def choose_election(tap: Tap, election_id: int, waiting_id: int, routes: Handlers) -> None:
    """Apply a waiting command to the election that was tapped."""
    waiting, election = await own_command(tap, waiting_id), await tap.about(election_id)
    if not election.running:
        raise RefusedError(texts.ELECTION_OVER)
    tap.show(Screen(quote(election.question), []))
    await resume(tap, waiting, routes, election)

"""Tracks who comes and goes: members, the bot itself, and a group that becomes a supergroup."""

from collections.abc import Sequence

from telegram import Chat, ChatMemberUpdated, Message, User

from bot.chat import texts
from bot.chat.language import known_code, language
from bot.elections import allowlist
from bot.elections.card import refresh_card, replace_card
from bot.elections.messages import start_command
from bot.elections.places import may_be_a_comment
from bot.gateway.roles import Role, may_post
from bot.groups.settings import note_arrival
from bot.parsing.durations import HOUR
from bot.runtime.work import Work
from bot.voting import ending, presence, vote
from storage.outbox import Outgoing, Purpose


async def bot_status_changed(work: Work, change: ChatMemberUpdated) -> None:
    """Handle the bot being blocked by a user, added to a group, or given other rights there."""
    chat, is_in = change.chat, Role.of(change.new_chat_member) is not Role.OUTSIDER
    if chat.type == Chat.PRIVATE:
        if not is_in:
            await presence.lose_contact(work, chat.id)
    elif is_in and (chat.type != Chat.CHANNEL or may_post(change.new_chat_member)):
        for election in await work.store.elections.owing_results(chat.id):
            await ending.announce_late(work, election)
        running = await work.store.elections.running_in_chat(chat.id)
        for election in running:
            await refresh_card(work, election, at_once=True)
        is_new = Role.of(change.old_chat_member) is Role.OUTSIDER
        if is_new and not running and chat.type != Chat.CHANNEL:  # It would reach every subscriber.
            await _greet(work, chat, change.from_user.language_code)


async def _greet(work: Work, chat: Chat, language_code: str | None) -> None:
    """Greet a group that has added the bot, unless it has only become a supergroup.

    An upgrade looks like a join, and the news of it may come just after.
    """
    if not await allowlist.is_allowed(work, chat.id):
        await allowlist.refuse_group(work, chat.id, language_code)
    elif not await work.store.chats.moved_since(chat.id, work.unix - HOUR):
        if code := known_code(language_code):
            await work.store.chats.note_language(chat.id, code)
        text = language(code)(texts.GREETING, command=start_command(work))
        has_namesake = await work.store.elections.is_running_under(chat.title or "")
        hold = allowlist.UPGRADE_SECONDS if has_namesake else 0
        key = allowlist.greeting_key(chat.id)
        work.send(Outgoing(chat_id=chat.id, purpose=Purpose.REPLY, text=text, key=key, hold=hold))


async def member_status_changed(work: Work, change: ChatMemberUpdated) -> None:
    """Record that someone has joined or left a group."""
    gone = Role.of(change.new_chat_member) is Role.OUTSIDER
    if await allowlist.is_served(work, change.chat.id):
        is_new = not gone and Role.of(change.old_chat_member) is Role.OUTSIDER
        await _follow(work, change.chat.id, change.new_chat_member.user, is_new=is_new, gone=gone)


async def _follow(
    work: Work, chat_id: int, user: User, *, is_new: bool = False, gone: bool = False
) -> None:
    """Record that a person or a bot is in a group, and whether it `is_new` there, or is `gone`."""
    if user.is_bot:
        await work.store.chats.note_bot(chat_id, user.id, is_in=not gone)
        for election in await work.store.elections.running_in_chat(chat_id):
            vote.recount_group(work, election)
    elif gone:
        await presence.leave_group(work, chat_id, user.id)
    else:
        await presence.rejoin_group(work, chat_id, user.id)
        if is_new:
            await note_arrival(work, chat_id, user.id)


async def note_group_message(work: Work, message: Message) -> None:
    """Learn what any message in a group tells about who is there."""
    chat_id, sender = message.chat.id, message.from_user
    if message.migrate_to_chat_id:
        await move_chat(work, chat_id, message.migrate_to_chat_id)
    elif message.migrate_from_chat_id:
        await move_chat(work, message.migrate_from_chat_id, chat_id)
    elif not await allowlist.is_served(work, chat_id):
        return
    elif message.forum_topic_closed or message.forum_topic_reopened:
        is_open = message.forum_topic_reopened is not None
        await work.store.elections.note_topic(chat_id, message.message_thread_id, is_open=is_open)
    elif message.left_chat_member:
        await _follow(work, chat_id, message.left_chat_member, gone=True)
    elif arrivals := _arrivals(message):
        for user in arrivals:
            await _follow(work, chat_id, user, is_new=True)
    elif (
        sender
        and not sender.is_bot
        and message.sender_chat is None
        and not may_be_a_comment(message)
    ):
        await work.store.groups.note_sighting(chat_id, sender.id, work.unix)


def _arrivals(message: Message) -> Sequence[User]:
    """Return those whom a service message names as having joined, in any way."""
    if "community_chat_joined" in message.api_kwargs and message.from_user:
        return [message.from_user]
    return message.new_chat_members


async def move_chat(work: Work, old_chat_id: int, new_chat_id: int) -> None:
    """Move a group's elections and settings to the supergroup that it has become.

    An election stays behind for as long as another runs in its place in the new chat.
    """
    store = work.store
    resumable = await store.elections.resumable_in_chat(old_chat_id)
    owing = await store.elections.owing_results(old_chat_id)
    await store.elections.move(old_chat_id, new_chat_id)
    await store.chats.note_move(old_chat_id, new_chat_id, work.unix)
    work.withdraw(await store.outbox.remove_key(allowlist.greeting_key(new_chat_id)))
    for election in await store.elections.with_ids([election.id for election in resumable]):
        if election.chat_id == new_chat_id:
            await replace_card(work, election)
    for election in await store.elections.with_ids([election.id for election in owing]):
        await ending.announce_late(work, election)

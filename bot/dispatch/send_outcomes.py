"""Follows up on a message that Telegram has delivered, or has refused for good."""

from telegram.error import BadRequest, ChatMigrated, Forbidden, TelegramError

from bot.chat import texts
from bot.chat.language import language
from bot.chat.markup import Html, paragraphs
from bot.elections import card, phases
from bot.elections.messages import group_command, heading, take_away, tell_organiser, to_group
from bot.elections.phases import Act
from bot.elections.timing import wait_for_answer
from bot.gateway.calls import Delivered
from bot.gateway.failures import is_topic_lost
from bot.members.membership import move_chat
from bot.proposals.receipts import invite_to_private_chat
from bot.results.chart_queue import request_chart
from bot.runtime.work import Event, Work
from bot.voting import broadcasts, engine_cache, presence, private_chat
from bot.voting.reminders import quiet_notice_key, reminder_key, retire_quiet_notice
from storage.elections import CardState, Election, Phase
from storage.members import Member, Wait
from storage.outbox import Outgoing, Purpose

_NOT_WORTH_A_NEW_MESSAGE = Purpose.REST, Purpose.CLOSING, Purpose.DELETE


def delivery_event(message: Outgoing, outcome: int | TelegramError) -> Event:
    """Make the event that takes a message out of the outbox, and acts on its id or its error."""

    async def cross_off(work: Work) -> None:
        await work.store.outbox.remove(message)

    async def follow_up(work: Work) -> None:
        still_wanted = await work.store.outbox.remove(message)
        work.erased = message.purpose is Purpose.FAREWELL
        if isinstance(outcome, int):
            await _delivered(work, message, outcome)
        elif still_wanted:
            await follow_refusal(work, message, outcome)

    return Event(f"the outcome of message {message.id}", follow_up, recover=cross_off)


async def _delivered(work: Work, message: Outgoing, message_id: int) -> None:
    if message.edits is not None and message.token is None:
        return
    if (election := await work.store.elections.find(message.election_id or 0)) is None:
        return
    if member := await work.store.members.find(message.member_id or 0):
        await _reached_member(work, election, member, message, message_id)
        await work.store.members.save(member)
    elif message.purpose is Purpose.CARD and message.chat_id == election.chat_id:
        await card.card_posted(work, election, message_id, message.text)
    elif message.purpose is Purpose.CHART and isinstance(message_id, Delivered):
        election.chart_file = message_id.file_id
        await work.store.elections.save(election)
    elif message.key == quiet_notice_key(election):
        election.quiet_notice_id = message_id
        election.quiet_notice_group = message.chat_id if message.chat_id < 0 else None
        if not phases.allows(election, Act.VOTE):  # The vote ended while it was on its way.
            await retire_quiet_notice(work, election)
        await work.store.elections.save(election)


async def _reached_member(
    work: Work, election: Election, member: Member, message: Outgoing, message_id: int
) -> None:
    """Record a private message's delivery, and start the wait for an answer to it.

    Silence counts only from delivery, so a long outbox makes nobody away.
    """
    is_current = message.token == member.token and election.running
    if member.user_id is None:
        return
    if message.key == private_chat.screen_key(member):
        if message.edits is None and not private_chat.make_live(work, member, message_id):
            return  # A tap on it, or on a later one, has come first.
        if not is_current and message.edits is None:
            await _redraw(work, election, member)
        elif is_current and member.wait is Wait.SENDING:
            wait_for_answer(work, election, member, Wait.SENT)
    elif message.token is not None and not is_current:
        take_away(work, member, message_id)
    elif message.side is not None:
        private_chat.put_on_side(work, member, message.side, message_id)
    elif message.key == reminder_key(member):
        take_away(work, member, member.reminder_id)
        member.reminder_id = message_id
        if member.wait is Wait.REMINDED and member.due_at is None:
            wait_for_answer(work, election, member, Wait.REMINDED)


async def _redraw(work: Work, election: Election, member: Member) -> None:
    """Bring a member's chat up to date, after a message that went stale on its way."""
    if not election.running:
        await broadcasts.close_chats(work, election, [member])
    elif phases.allows(election, Act.VOTE):
        await _ask_again(work, election, member)


async def _ask_again(work: Work, election: Election, member: Member) -> None:
    live = await engine_cache.live_vote(work, election)
    await private_chat.send_questions(work, election, live, [member])


async def follow_refusal(work: Work, message: Outgoing, error: TelegramError) -> None:
    """Recover from a message that Telegram refused: send it another way, or give it up."""
    election = await work.store.elections.find(message.election_id or 0)
    if message.photo and isinstance(error, BadRequest) and "file" in error.message.lower():
        if election:
            await _lose_picture(work, election, message)
    elif message.chat_id < 0:
        await _refused_in_group(work, election, message, error)
    elif isinstance(error, Forbidden) or "chat not found" in error.message.lower():
        await _lose_reader(work, message)
    elif message.fallback:
        work.send(message.fallback)
    elif message.edits is not None and message.purpose not in _NOT_WORTH_A_NEW_MESSAGE:
        work.send(message.model_copy(update={"edits": None}))
    elif election and message.token is not None and message.side is None:
        await _wait_all_the_same(work, election, message)


async def _lose_picture(work: Work, election: Election, message: Outgoing) -> None:
    """Do without a photo whose file id no longer works: redraw a chart, or ask in words."""
    if message.purpose is Purpose.CHART:
        election.chart_file = None
        await request_chart(work, election)
    elif proposal := await work.store.proposals.find(message.proposal_id or 0):
        proposal.photo_lost = True
        await work.store.proposals.save(proposal)
        member = await work.store.members.find(message.member_id or 0)
        if member and member.token == message.token and presence.is_voting(election, member):
            await _ask_again(work, election, member)


async def _lose_reader(work: Work, message: Outgoing) -> None:
    """Mark a member as unreachable, and turn to the group where that helps."""
    await presence.lose_contact(work, message.chat_id)
    if message.fallback and message.fallback.chat_id != message.chat_id:
        work.send(message.fallback)
    elif message.purpose is Purpose.RECEIPT:
        election = await work.store.elections.find(message.election_id or 0)
        if election and election.running:
            await invite_to_private_chat(work, election)


async def _wait_all_the_same(work: Work, election: Election, message: Outgoing) -> None:
    """Start the timer of a voter whose question was refused, or the vote would hang."""
    member = await work.store.members.find(message.member_id or 0)
    if member and member.token == message.token and member.due_at is None and election.running:
        wait = Wait.REMINDED if member.wait is Wait.REMINDED else Wait.SENT
        wait_for_answer(work, election, member, wait)
        await work.store.members.save(member)


async def _refused_in_group(
    work: Work, election: Election | None, message: Outgoing, error: TelegramError
) -> None:
    """Resend a message to the supergroup or the main chat, or else give up on the group."""
    is_card, is_new = message.purpose is Purpose.CARD, message.edits is None
    if isinstance(error, ChatMigrated):
        await move_chat(work, message.chat_id, error.new_chat_id)
        if is_new and not is_card:
            work.send(message.model_copy(update={"chat_id": error.new_chat_id, "reply_to": None}))
    elif is_new and message.thread_id is not None and is_topic_lost(error):
        work.send(message.model_copy(update={"thread_id": None, "reply_to": None}))
        if election:
            election.topic_lost = True
            await work.store.elections.save(election)
    elif election and message.chat_id == election.chat_id:
        await _give_up_on_group(work, election, message, error)


async def _give_up_on_group(
    work: Work, election: Election, message: Outgoing, error: TelegramError
) -> None:
    """Replace a deleted card, or tell the organiser what the group would not take."""
    say = language(election.language)
    if message.purpose is Purpose.RESULT:
        election.result_owed |= election.phase is Phase.FINISHED and not message.attachment
        text = paragraphs(say(texts.POSTED_HERE_INSTEAD), Html(message.text))
        tell_organiser(work, election, message.model_copy(update={"text": text, "buttons": []}))
    elif message.purpose is Purpose.CARD and message.edits in (None, election.card_id):
        if message.edits is None or _is_muted(error):
            election.card_state = CardState.REFUSED
            if election.running:
                words = texts.CANNOT_POST_IN_CHANNEL if election.in_channel else texts.CANNOT_POST
                advice = say(words, command=group_command(work, "status"))
                text = paragraphs(heading(election), advice)
                tell_organiser(work, election, to_group(election, Purpose.NOTICE, text))
        else:
            await card.replace_card(work, election)
    await work.store.elections.save(election)


def _is_muted(error: TelegramError) -> bool:
    refusal = error.message.lower()
    return isinstance(error, Forbidden) or "rights" in refusal or "write access" in refusal

"""Telling every member something, a few at a time, so that a large election holds up no other.

The election's row says how far the news has come, so a restart goes on from there. Newer news
takes the place of older.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import filterfalse

from bot.chat import texts
from bot.chat.language import language
from bot.chat.markup import Html, lines, paragraphs, quote, shorten
from bot.elections.messages import heading, language_of, tell, to_group, wording
from bot.parsing.greetings import is_small_talk
from bot.results.announcement import render_outcome
from bot.runtime.work import SLICE, Work
from bot.voting import engine_cache, private_chat, reminders
from bot.voting.private_chat import close_question
from storage.drafts import Intent
from storage.elections import Election, News, Phase
from storage.members import Member
from storage.outbox import Purpose
from storage.proposals import Content
from storage.results import winners_of
from triadic.running.protocol import Presence

_DRAFT_LENGTH = 60
_FALLBACK_SECONDS = 5  # Refusals of private notices come one by one, and the group is told once.


async def spread(work: Work, election: Election, news: News) -> None:
    """Begin to tell every member this news."""
    election.news, election.told_up_to = news, 0
    await _tell_some(work, election)


async def go_on(work: Work, election_id: int) -> None:
    """Tell the next few members the news that is being spread."""
    if election := await work.store.elections.find(election_id):
        await _tell_some(work, election)


async def tell_of_untapped_drafts(work: Work, election_id: int, after_id: int = 0) -> None:
    """Tell those whose drafts missed the ballot, or the group if they cannot be reached."""
    store, election = work.store, await work.store.elections.get(election_id)
    drafts = await store.drafts.unanswered(election_id, after_id, SLICE)
    missed: defaultdict[int | None, list[Content]] = defaultdict(list)
    for draft in filterfalse(is_small_talk, drafts):
        if not await store.proposals.with_folded_text(election_id, draft.items[0].folded):
            missed[None if draft.intent is Intent.LIST else draft.user_id].append(draft.items[0])
    for user_id, contents in missed.items():
        notice = language(election.language)(texts.SOME_NEVER_TAPPED)
        in_group = to_group(
            election,
            Purpose.REPLY,
            notice,
            quiet=True,
            key=f"late:{election_id}",
            hold=_FALLBACK_SECONDS,
        )
        member = await store.members.of_user(election_id, user_id or 0)
        fallback = None if election.in_channel else in_group
        if member is None or member.address is None:
            work.send(*filter(None, [fallback]))
            continue
        say = language_of(member, election)
        quoted = (quote(shorten(wording(say, each), _DRAFT_LENGTH)) for each in contents)
        text = paragraphs(heading(election), lines(say(texts.NEVER_TAPPED), *quoted))
        tell(work, member, Purpose.NOTICE, text, quiet=True, fallback=fallback)
    if len(drafts) == SLICE:
        rest = partial(tell_of_untapped_drafts, after_id=drafts[-1].id)
        work.later("the drafts", rest, election_id)


async def _tell_some(work: Work, election: Election) -> None:
    if election.news is None:
        return
    members = await work.store.members.after(election.id, election.told_up_to, SLICE)
    await _TELLERS[election.news](work, election, members)
    await work.store.members.save(*members)
    if len(members) < SLICE:
        election.news = None
    else:
        election.told_up_to = members[-1].id
        work.later("the news", go_on, election.id)
    await work.store.elections.save(election)


async def _tell_new_question(work: Work, election: Election, members: Sequence[Member]) -> None:
    for member in members:
        if member.proposal_id is not None:
            text = lines(language_of(member, election)(texts.QUESTION_CHANGED), heading(election))
            tell(work, member, Purpose.NOTICE, text, key=f"question:{member.id}")


async def _tell_missed_start(work: Work, election: Election, members: Sequence[Member]) -> None:
    for member in members:
        if member.joined and member.presence is None:
            missed = language_of(member, election)(texts.MISSED_THE_START)
            tell(work, member, Purpose.NOTICE, paragraphs(heading(election), missed))


async def _remind(work: Work, election: Election, members: Sequence[Member]) -> None:
    voting = (await engine_cache.live_vote(work, election)).voting
    for member in members:
        reminders.remind_of_deadline(work, election, voting, member)


async def _thank_again(work: Work, election: Election, members: Sequence[Member]) -> None:
    """Silently put back the thanks that the news of a cancellation replaced."""
    finished = [
        member
        for member in members
        if member.presence is Presence.RESTING and member.token is None and member.message_id
    ]
    live = await engine_cache.live_vote(work, election)
    await private_chat.send_questions(work, election, live, finished)


async def _tell_ending(work: Work, election: Election, members: Sequence[Member]) -> None:
    await _congratulate(work, election, members)
    await close_chats(work, election, members)
    if election.phase is Phase.FINISHED and election.record_open and election.winner is not None:
        for member in members:
            _tell_numbers(work, election, member)


async def _congratulate(work: Work, election: Election, members: Sequence[Member]) -> None:
    """Send the winners' authors the outcome as a new message, so that they are notified."""
    winners = await work.store.proposals.numbered(election.id, winners_of(election))
    authors = {id_ for winner in winners.values() for id_ in await work.store.authors.of(winner.id)}
    for member in members:
        if member.id in authors:
            say = language_of(member, election)
            outcome = await render_outcome(work, say, election)
            text = paragraphs(heading(election), say(texts.YOURS_WON), outcome)
            await private_chat.clear_chat(work, member)
            tell(work, member, Purpose.NOTICE, text)


async def close_chats(work: Work, election: Election, members: Sequence[Member]) -> None:
    """Turn each one's live message into the outcome, and take away what stood around it."""
    outcomes: dict[str, Html | None] = {}
    has_photos = await work.store.proposals.any_photo(election.id)
    for member in members:
        if member.reminder_id is not None:
            await reminders.withdraw_reminder(work, member)
        if has_photos:
            await private_chat.take_pair_away(work, member)
        if member.message_id is not None:
            say = language_of(member, election)
            if say.code not in outcomes:
                outcomes[say.code] = await render_outcome(work, say, election)
            close_question(work, election, member, member.message_id, outcomes[say.code])
        member.clear_screen()
        member.draft = None


def _tell_numbers(work: Work, election: Election, member: Member) -> None:
    say, number = language_of(member, election), member.number_in_record
    if numbers := lines(
        None if member.entry is None else say(texts.ENTRY_NUMBER, number=member.entry + 1),
        None if number is None else say(texts.VOTER_NUMBER, number=number),
    ):
        tell(work, member, Purpose.NOTICE, paragraphs(heading(election), numbers), quiet=True)


_TELLERS = {
    News.NEW_QUESTION: _tell_new_question,
    News.MISSED_THE_START: _tell_missed_start,
    News.LAST_REMINDER: _remind,
    News.ENDING: _tell_ending,
    News.RESTORED: _thank_again,
}

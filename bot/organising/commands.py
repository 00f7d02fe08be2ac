"""The commands that steer and end an election in a group."""

import logging
from collections.abc import Awaitable, Callable
from functools import partial
from math import floor

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.chat.markup import lines, paragraphs, quote
from bot.elections import phases
from bot.elections.card import refresh_card, render_card
from bot.elections.messages import Screen, deadline_line, group_command, start_command, to_group
from bot.elections.phases import Act
from bot.elections.requests import Request, Tap, Typed, running_election
from bot.elections.timing import patience_of, set_deadline
from bot.organising.creating import asked_for
from bot.organising.opening import read_request, start_election
from bot.organising.repeats import MOST_SERIES
from bot.parsing.durations import LONGEST, MINUTE
from bot.parsing.election_request import Opening
from bot.parsing.times import Length, read_time
from bot.proposals import ballot, draft_screens
from bot.runtime.work import Work
from bot.voting import ending, vote
from bot.voting.reminders import finish_button
from storage.elections import CardState, Election
from storage.outbox import Purpose
from storage.proposals import Content

_CANCELLATION = "cancellation"

log = logging.getLogger(__name__)


async def status(typed: Typed) -> None:
    """Handle /status: show the card again or, between repeats, the last one."""
    if await _show_series(typed):
        return
    election = await running_election(typed)
    if election.card_state is CardState.POSTED:
        typed.show(await render_card(typed.work, election))
    # An edit is the only way to learn that the card was deleted.
    await refresh_card(typed.work, election, at_once=election.card_state is CardState.REFUSED)


async def _show_series(typed: Typed) -> bool:
    """Between elections, show each series' latest card. Return whether any was shown."""
    if await typed.store.elections.running_in_chat(typed.chat.id):
        return False
    series = await typed.store.repeats.in_chat(typed.chat.id)
    latest = [await typed.about(repeat.election_id) for repeat in series[-MOST_SERIES:]]
    if any(election.anchor_id is None for election in latest) and typed.may_be_a_comment:
        typed.keep_out_of_comments()
    for election in latest:
        typed.election = election
        typed.show(await render_card(typed.work, election))
    return bool(latest)


async def start_voting(typed: Typed) -> None:
    """Handle /start_voting. With an empty ballot, first offer any lines that may be proposals."""
    election = await _running(typed, Act.START_VOTING)
    is_empty = not (await typed.store.elections.counts(election.id)).proposals
    if is_empty and (unsettled := await typed.store.drafts.lines_of(election.id)):
        typed.show(draft_screens.lines_as_proposals(typed.say, unsettled))
        return
    await vote.start_voting(typed.work, election)
    if phases.allows(election, Act.VOTE) and not election.offers.everyone_votes:
        typed.reply(typed.say(texts.VOTING_STARTED))


async def finish(typed: Typed) -> None:
    """Handle /finish: end whichever phase its sender had in view."""
    if phases.allows(await running_election(typed), Act.START_VOTING):
        await start_voting(typed)
        return
    election = await _running(typed, Act.VOTE)
    if await _has_just_begun(typed, election):
        log.info("Election %d has just begun, so /finish waits for a confirmation", election.id)
        typed.show(Screen(typed.say(texts.FINISH_SO_SOON), [[finish_button(typed.say, election)]]))
    else:
        await vote.close_voting(typed.work, election)


async def tap_start(tap: Tap, election_id: int) -> None:
    """Start the vote from the button under the organiser's list."""
    election = await tap.about(election_id, Act.START_VOTING)
    await vote.start_voting(tap.work, election)
    tap.note(tap.say_privately(texts.VOTE_STARTED_NOTE))


async def tap_finish(tap: Tap, election_id: int) -> None:
    """End a vote from a button that offers to."""
    election = await tap.about(election_id)
    phases.require(election, Act.VOTE)
    tap.show(Screen(lines(tap.say(texts.ENDED_BY_ORGANISER), quote(election.question)), []))
    await vote.close_voting(tap.work, election)


async def extend(typed: Typed) -> None:
    """Handle /extend: move this phase's deadline on by a length, or to a later moment."""
    work, election = typed.work, await _running(typed, Act.STEER)
    if not typed.argument:
        raise RefusedError(texts.EXTEND_HOW_MUCH, command=group_command(work, "extend"))
    zone = await typed.store.chats.zone(typed.chat.id)
    spoken = [election.language, typed.language_code or election.language]
    time = read_time(typed.argument, unix=work.unix, zone=zone, languages=spoken)
    left = election.deadline - work.now
    seconds = left + time.seconds if isinstance(time, Length) else time.unix - work.unix
    if seconds < left:
        raise RefusedError(texts.NOT_AN_EXTENSION)
    await extend_phase(typed, election, seconds)
    await refresh_card(work, election)
    typed.reply(deadline_line(work, typed.say, election))


async def extend_phase(request: Request, election: Election, seconds: float) -> None:
    """Move this phase's deadline. A vote's new end counts as a time that somebody chose."""
    before = election.deadline
    move_deadline(request, election, seconds)
    if phases.allows(election, Act.VOTE):
        election.vote_length += election.deadline - before
        election.note_time_chosen()
        await vote.advance(request.work, election)  # This calls off a last call.


def move_deadline(request: Request, election: Election, seconds: float) -> None:
    """End this phase in so many seconds, unless that would overrule an admin."""
    request.require_say_in(election, "collect" if phases.allows(election, Act.PROPOSE) else "vote")
    set_deadline(request.work, election, min(seconds, LONGEST))


async def correct_question(typed: Typed) -> None:
    """Handle /question."""
    election = await _running(typed, Act.PROPOSE)
    if not typed.argument:
        raise RefusedError(texts.QUESTION_HOW, command=group_command(typed.work, "question"))
    await _correct(typed, election, await read_request(typed, typed.argument))


async def follow_edit(
    typed: Typed, retry: Callable[[Typed], Awaitable[None]] = start_election
) -> None:
    """Correct the question of the election that an edited message opened.

    If the message was refused instead, `retry` it.
    """
    election = await typed.store.elections.opened_by(typed.chat.id, typed.message.id)
    if election is None:
        if typed.is_second_try:
            await retry(typed)
        return
    typed.election = election
    phases.require(election, Act.PROPOSE)
    await _correct(typed, election, await read_request(typed, typed.argument))


async def cancel_election(typed: Typed) -> None:
    """Handle /cancel_election, which also drops a /start_election that lacks its question."""
    await typed.store.groups.stop_awaiting(typed.chat.id, typed.thread_id, typed.user.id)
    if await _show_series(typed):  # Its card has the button that stops it.
        return
    if await typed.store.elections.guests_in(typed.chat.id, typed.thread_id):
        await cancel(typed, await _running(typed, Act.CANCEL))
    else:
        typed.reply(typed.say(texts.NO_ELECTION, command=start_command(typed.work)))


async def cancel(request: Request, election: Election) -> None:
    """Cancel an election, and record whether it takes an admin to undo that."""
    election.decided_by_admins = election.decided_by_admins.replace(_CANCELLATION, "")
    await request.decide(election, _CANCELLATION)
    await ending.cancel(request.work, election)


async def tap_restore(tap: Tap, election_id: int) -> None:
    """Undo a cancellation."""
    election = await tap.about(election_id)
    tap.require_say_in(election, _CANCELLATION)
    await restore(tap.work, election)
    tap.show(Screen(lines(tap.say(texts.RESTORED), quote(election.question)), []))


async def _running(typed: Typed, act: Act) -> Election:
    election = await running_election(typed)
    phases.require(election, act)
    return election


async def _has_just_begun(typed: Typed, election: Election) -> bool:
    if typed.message.date.timestamp() < floor(election.voting_since_unix):
        return True
    answered = await typed.store.answers.any_in(election.id)
    return not answered and typed.work.unix - election.voting_since_unix < patience_of(election)


async def _correct(typed: Typed, election: Election, opening: Opening) -> None:
    is_listed = (await typed.store.elections.counts(election.id)).listed
    lines_were_split = is_listed and "\n" not in election.question
    question = opening.headline if lines_were_split else opening.question
    has_more = question != opening.question or await _has_news(typed, election, opening)
    question, changed = ballot.checked_question(question), None
    if question != election.question:
        await typed.decide(election, "question")
        await ballot.correct_question(typed.work, election, question)
        changed = lines(typed.say(texts.QUESTION_CHANGED), quote(election.question))
    rest = typed.say(texts.ONLY_QUESTION_FOLLOWS) if has_more else None
    typed.reply(paragraphs(changed, rest) or typed.say(texts.NOTHING_CHANGED))


async def _has_news(typed: Typed, election: Election, opening: Opening) -> bool:
    """Return whether a request has options or proposals that the election lacks."""
    if not opening.asked.items() <= asked_for(election).items():
        return True
    find = partial(typed.store.proposals.with_folded_text, election.id)
    return not all([await find(Content(text).folded) for text in opening.proposals])


async def restore(work: Work, election: Election) -> None:
    """Resume a cancelled election where it stood, with the time that each phase had left."""
    act = Act.RESTORE_VOTING if election.key else Act.RESTORE_COLLECTING
    phases.require(election, act)
    if election.seconds_left is None:
        raise RefusedError(texts.TOO_LATE_TO_RESTORE)
    if await work.store.elections.running_in(election.chat_id, election.thread_id):
        raise RefusedError(texts.ANOTHER_IS_RUNNING)
    if election.run_off_of and await work.store.elections.run_off_for(election.run_off_of):
        raise RefusedError(texts.RUN_OFF_HELD)
    seconds, election.seconds_left, election.news = election.seconds_left, None, None
    await phases.move(work, election, act)
    seconds = max(seconds, MINUTE)
    if election.vote_ends_at is not None:
        election.vote_ends_at += work.now + seconds - election.deadline
    set_deadline(work, election, seconds)
    if election.card_id is not None and not election.in_channel:
        work.send(to_group(election, Purpose.PIN, edits=election.card_id))
    if act is Act.RESTORE_VOTING:
        await vote.resume(work, election)
    else:
        await refresh_card(work, election, at_once=True)

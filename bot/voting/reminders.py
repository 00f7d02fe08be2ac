"""Reminders to voters, calls to the group, and the organiser's notice of a stalled vote."""

from bot.chat import texts
from bot.chat.buttons import Action, button
from bot.chat.language import Language, language
from bot.chat.markup import lines, moment, paragraphs, quote
from bot.elections.card import join_buttons, last_call, quorum_line, turnout_lines
from bot.elections.messages import (
    deadline_line,
    heading,
    language_of,
    record_warning,
    take_away,
    tell,
    to_group,
)
from bot.elections.rule_words import rule_words
from bot.runtime.work import Work
from storage.elections import Election, Voters
from storage.members import Member, Wait
from storage.outbox import Button, Outgoing, Purpose
from triadic.running.protocol import Engine, Stage


def warn_of_closing(work: Work, election: Election) -> None:
    if election.proposals_each:
        _call_group(work, election, language(election.language)(texts.PROPOSALS_CLOSING))


def announce_voting(work: Work, election: Election) -> None:
    call = (
        texts.VOTING_IS_OPEN if election.voters is Voters.ANYONE else texts.VOTING_IS_OPEN_TO_SOME
    )
    work.send(_call(work, election, language(election.language)(call)))


async def remind_group(work: Work, election: Election) -> None:
    """Tell the group the turnout, unless everyone has voted. The caller saves the election."""
    election.group_reminded = True
    if election.group_size is not None and election.answered >= election.people:
        return
    say, counts = language(election.language), await work.store.elections.counts(election.id)
    is_last_call = election.stage is Stage.LAST_CALL
    call = lines(
        last_call(work, say, election) if is_last_call else say(texts.STILL_TIME_TO_VOTE),
        turnout_lines(say, election, counts),
        quorum_line(say, election),
    )
    _call_group(work, election, call, timed=not is_last_call)


def announce_stage(work: Work, election: Election, voting: Engine) -> None:
    """Say so if the vote has stalled, or has come to its last call."""
    if election.stage is Stage.HELD_UP:
        tell_organiser_of_hold_up(work, election, voting)
    elif election.stage is Stage.LAST_CALL and election.group_size is not None:
        post_last_call(work, election)


def post_last_call(work: Work, election: Election) -> None:
    """Post the last call in the group, once. An edit of the card would make no sound."""
    if not election.last_call_posted:
        election.last_call_posted = True
        call = last_call(work, language(election.language), election)
        _call_group(work, election, call, timed=False)


def _call_group(work: Work, election: Election, call: str, *, timed: bool = True) -> None:
    """Post a reminder, unless in a channel, whose card says it instead."""
    if not election.in_channel:
        work.send(_call(work, election, call, timed=timed))


def _call(work: Work, election: Election, call: str, *, timed: bool = True) -> Outgoing:
    say = language(election.language)
    warning = record_warning(say, election)
    deadline = deadline_line(work, say, election) if timed else None
    text = lines(call, quote(election.question), deadline, warning)
    return to_group(
        election, Purpose.NOTICE, text, buttons=[join_buttons(say, election)], quiet=False
    )


def tell_organiser_of_hold_up(work: Work, election: Election, voting: Engine) -> None:
    """Tell the organiser once that the vote has stalled: in private, or else in the group."""
    if election.organiser_told or election.in_channel:
        return
    election.organiser_told = True
    say = language(election.language)
    voters, answered, awaited = voting.turnout
    people = max(voters, election.group_size or 0)
    is_nearly_done = 2 * answered > people or not election.offers.everyone_votes
    if awaited and is_nearly_done and not election.short_of_quorum:
        news = say(texts.HELD_UP, n=awaited)
    else:
        news = say(texts.GONE_QUIET, voted=answered, members=people)
    text = paragraphs(heading(election), lines(news, quorum_line(say, election)))
    buttons, key = [[finish_button(say, election)]], quiet_notice_key(election)
    notice = to_group(election, Purpose.NOTICE, text, buttons=buttons, key=key)
    if election.organiser_id is not None:
        private = {"chat_id": election.organiser_id, "thread_id": None, "reply_to": None}
        notice = notice.model_copy(update=private | {"fallback": notice})
    work.send(notice)


def quiet_notice_key(election: Election) -> str:
    return f"quiet:{election.id}"


async def retire_quiet_notice(work: Work, election: Election) -> None:
    """Take back the notice of a stalled vote, sent or not. The caller saves the election."""
    work.withdraw(await work.store.outbox.remove_key(quiet_notice_key(election)))
    chat_id = election.quiet_notice_group or election.organiser_id
    message_id, election.quiet_notice_id = election.quiet_notice_id, None
    was_tapped = any((m.chat_id, m.edits) == (chat_id, message_id) for m in work.messages)
    if chat_id and message_id and not was_tapped:  # A tap on its button has its own answer.
        text = lines(language(election.language)(texts.NO_LONGER_WAITING), quote(election.question))
        work.send(Outgoing(chat_id=chat_id, purpose=Purpose.CLOSING, text=text, edits=message_id))


def finish_button(say: Language, election: Election) -> Button:
    return button(say(texts.FINISH_BUTTON), Action.FINISH_VOTE, election.id)


def remind(work: Work, election: Election, member: Member) -> None:
    """Remind a voter of their question. The second half of their patience starts on delivery."""
    member.wait, member.due_at = Wait.REMINDED, None
    text = rule_words(election).reminder
    _nudge(work, election, member, language_of(member, election)(text))


def remind_of_deadline(work: Work, election: Election, voting: Engine, member: Member) -> None:
    """Warn a voter whose answer is still needed that the vote ends soon."""
    is_asked = member.token is not None and not (member.shown_quietly or member.in_group)
    if is_asked and member.wait is not Wait.SENDING and voting.is_awaited(member.id):
        deadline = moment(work.to_unix(election.deadline), work.unix)
        text = language_of(member, election)(texts.LAST_REMINDER, moment=deadline)
        _nudge(work, election, member, text)


async def withdraw_reminder(work: Work, member: Member) -> None:
    """Delete a voter's reminder, sent or not."""
    work.withdraw(await work.store.outbox.remove_key(reminder_key(member)))
    if member.reminder_id is not None:
        take_away(work, member, member.reminder_id)
        member.reminder_id = None
        await work.store.members.save(member)


def reminder_key(member: Member) -> str:
    return f"reminder:{member.id}"


def _nudge(work: Work, election: Election, member: Member, text: str) -> None:
    about = {"reply_to": member.message_id, "token": member.token, "key": reminder_key(member)}
    tell(work, member, Purpose.NUDGE, paragraphs(heading(election), text), **about)

"""Elections that open again by themselves, each day, week or month.

The database holds when each series is next due. A time that passes while the bot is down, or while
another election runs, is taken late or skipped, so elections never pile up.
"""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from apscheduler.triggers.combining import OrTrigger
from apscheduler.triggers.cron import CronTrigger

from bot.chat import texts
from bot.chat.language import RefusedError, Text, language
from bot.chat.markup import lines, moment, quote
from bot.elections import allowlist
from bot.elections.card import refresh_card
from bot.elections.messages import to_group
from bot.elections.requests import Tap
from bot.elections.voter_list import copy_voters, is_erased
from bot.gateway.roles import Role
from bot.groups.settings import access_to
from bot.organising.creating import asked_for, create_election, next_ballot, question_of, venue_of
from bot.parsing.durations import HOUR, MINUTE
from bot.parsing.election_request import settle
from bot.proposals import ballot
from bot.results.announcement import figures_of
from bot.runtime.work import Work
from bot.voting import vote
from storage.elections import Election, Phase, Voters
from storage.outbox import Purpose
from storage.timetable import Repeat

MOST_UNVOTED = 3
MOST_SERIES = 5

_SHORTEST_MONTH, _LONGEST_MONTH = 28, 31


def next_time(period: str, first_unix: float, zone: str, after: float) -> float:
    """Return the next moment with the first's local time, and its day of the week or month.

    A month that lacks that day has its last day instead.
    """
    first = datetime.fromtimestamp(first_unix, ZoneInfo(zone))
    days: list[dict[str, object]] = [{}]
    if period == "weekly":
        days = [{"day_of_week": first.weekday()}]
    elif period == "monthly":
        days = [{"day": "last" if first.day == _LONGEST_MONTH else first.day}]
        if first.day > _SHORTEST_MONTH:
            days.append({"month": 2, "day": "last"})
    # The triggers run on the wall clock's figures. Given a zone, they can miss the day after a
    # change of the clocks, and fire twice in an hour that comes twice.
    clock = {"hour": first.hour, "minute": first.minute, "second": first.second, "timezone": UTC}
    trigger = OrTrigger([CronTrigger(**day, **clock) for day in days])
    wall = datetime.fromtimestamp(after, first.tzinfo).replace(tzinfo=UTC)
    while True:
        wall = trigger.get_next_fire_time(None, wall + timedelta(microseconds=1))
        if (following := wall.replace(tzinfo=first.tzinfo, fold=0).timestamp()) > after:
            return float(following)


async def begin(work: Work, election: Election, period: str) -> None:
    """Make an election the first of a series, in place of any that it is a second try at."""
    for earlier in await work.store.repeats.in_chat(election.chat_id):
        last = await work.store.elections.get(earlier.election_id)
        if _is_second_try(election, last):
            await _stop(work, earlier, last, texts.REPEAT_REPLACED)
    if len(await work.store.repeats.in_chat(election.chat_id)) >= MOST_SERIES:
        raise RefusedError(texts.TOO_MANY_SERIES, limit=MOST_SERIES)
    repeat = Repeat(
        election_id=election.id,
        period=period,
        zone=await work.store.chats.zone(election.chat_id),
        first_unix=work.unix,
        due_unix=work.unix,
        by_anonymous_admin=election.organiser_id is None and election.organiser_channel is None,
    )
    _wake_at(work, repeat, await _following(work, repeat, election))
    await work.store.repeats.add(repeat)


async def open_next(work: Work, repeat_id: int) -> None:
    """Open a series' next election if it is due, or else put it off, or stop the series."""
    repeat = await work.store.repeats.find(repeat_id)
    if repeat is None or repeat.due_unix > work.unix:
        return
    last = await work.store.elections.get(repeat.election_id)
    following = await _following(work, repeat, last)
    unvoted = repeat.skipped + (0 if await _had_a_voter(work, last) else repeat.unvoted + 1)
    running = await work.store.elections.running_in(last.chat_id, last.thread_id)
    if not await _may_start(work, repeat, last):
        await _stop(work, repeat, last, texts.STOPPED_FOR_ORGANISER)
    elif unvoted >= MOST_UNVOTED and not last.running:
        await _stop(work, repeat, last, texts.STOPPED_FOR_SILENCE)
    elif work.unix - repeat.due_unix > following - work.unix:  # The next is nearer by now.
        await skip(work, repeat_id)
    elif running and _is_worth_waiting_for(work, running):
        left = max(running.deadline - work.now, 0)
        _wake_at(work, repeat, work.unix + min(left, HOUR) + MINUTE)
        await work.store.repeats.save(repeat)
    elif running:
        repeat.skipped += not last.running  # While its own election runs, it is in use.
        await _put_off(work, repeat, last)
        await refresh_card(work, last, at_once=last.in_channel)
    elif await is_erased(work, last):
        await _stop(work, repeat, last, texts.STOPPED_FOR_VOTERS)
    elif not last.collect and len(await next_ballot(work, last)) < 2:
        await _stop(work, repeat, last, texts.STOPPED_FOR_LIST)
    else:
        repeat.unvoted, repeat.skipped = unvoted, 0
        _wake_at(work, repeat, following)
        await _copy(work, repeat, last)


async def skip(work: Work, repeat_id: int, reason: Text = texts.REPEAT_MISSED) -> None:
    """Put a series off until its next time, and tell the group that the bot missed this one."""
    repeat = await work.store.repeats.get(repeat_id)
    last = await work.store.elections.get(repeat.election_id)
    await _put_off(work, repeat, last)
    await _announce(work, last, reason, moment=moment(repeat.due_unix, work.unix))


async def _put_off(work: Work, repeat: Repeat, last: Election) -> None:
    _wake_at(work, repeat, await _following(work, repeat, last))
    await work.store.repeats.save(repeat)


async def tap_stop(tap: Tap, repeat_id: int) -> None:
    """Stop a series from the button on its card. An election that is running goes on."""
    repeat = await tap.store.repeats.get(repeat_id)
    last = await tap.about(repeat.election_id)
    await _stop(tap.work, repeat, last, texts.REPEAT_STOPPED)


async def _copy(work: Work, repeat: Repeat, last: Election) -> None:
    """Open an election with the last one's question, options and list, as the series' latest."""
    zone = repeat.zone or await work.store.chats.zone(last.chat_id)
    settled = settle({}, asked_for(last), work.unix, zone, [last.language])
    election = await create_election(
        work, venue_of(last), question_of(last), settled, last.language
    )
    if last.voters is Voters.LISTED:
        await copy_voters(work, last, election)
    repeat.election_id = election.id
    await work.store.repeats.save(repeat)
    await refresh_card(work, last, at_once=last.in_channel)
    await ballot.add_to_list(work, election, await next_ballot(work, last))  # This posts the card.
    await vote.start_if_not_collecting(work, election)


async def _had_a_voter(work: Work, election: Election) -> bool:
    if election.verdict and (await figures_of(work, election)).voted:
        return True
    return await work.store.answers.any_in(election.id)  # It may have been cancelled.


async def _may_start(work: Work, repeat: Repeat, last: Election) -> bool:
    """Return whether the series' organiser could start an election by hand."""
    if not await allowlist.is_allowed(work, last.chat_id):
        return False
    admins_only = (await access_to(work, last.chat_id)).starters == "admins"
    if last.organiser_id is None:  # If they were neither of these, they have been forgotten.
        return repeat.by_anonymous_admin or bool(last.organiser_channel and not admins_only)
    role = work.role_of(last.chat_id, last.organiser_id)
    if admins_only:
        return role is Role.ADMIN
    if role is Role.UNKNOWN:
        return not await work.store.groups.was_seen_leaving(last.chat_id, last.organiser_id)
    return role is not Role.OUTSIDER


def _is_worth_waiting_for(work: Work, running: Election) -> bool:
    """Return whether a series waits for this election: a run-off, or a vote that is ending."""
    is_ending = running.phase is Phase.VOTING and running.deadline - work.now < HOUR
    return is_ending or running.run_off_of is not None


def _is_second_try(new: Election, old: Election) -> bool:
    """Return whether one organiser has asked the same again, or begun anew after cancelling."""
    same_hands = (new.thread_id, new.organiser_id) == (old.thread_id, old.organiser_id)
    return same_hands and (new.question == old.question or old.phase is Phase.CANCELLED)


async def _following(work: Work, repeat: Repeat, last: Election) -> float:
    zone = repeat.zone or await work.store.chats.zone(last.chat_id) or "UTC"
    return next_time(repeat.period, repeat.first_unix, zone, after=work.unix)


def _wake_at(work: Work, repeat: Repeat, unix: float) -> None:
    repeat.due_unix = unix
    work.due_in(unix - work.unix)


async def _stop(work: Work, repeat: Repeat, last: Election, reason: Text) -> None:
    await work.store.repeats.delete(repeat.id)
    await _announce(work, last, reason)


async def _announce(work: Work, last: Election, news: Text, **values: object) -> None:
    text = lines(language(last.language)(news, **values), quote(last.question))
    work.send(to_group(last, Purpose.REPLY, text, quiet=True))
    await refresh_card(work, last, at_once=True)

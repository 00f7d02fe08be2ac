"""The second phase: telling the engine what happens, and doing what it says."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from random import Random, SystemRandom
from typing import TypeVar

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.elections import phases, voter_list
from bot.elections.card import PROGRESS_STEP, refresh_card
from bot.elections.phases import Act
from bot.elections.timing import set_deadline, set_timer, wait_for_answer
from bot.groups.settings import count_kept_out
from bot.runtime.work import SLICE, Work
from bot.voting import broadcasts, ending, engine_cache, lost_entries, reminders
from bot.voting.channels import Channel, follow_cues
from bot.voting.dealing import deal
from bot.voting.private_chat import PRIVATE_CHAT
from storage.elections import CardState, Election, News, Voters
from storage.members import Member, Wait
from storage.proposals import Proposal
from triadic.ballot import FAVOURITE, Answer
from triadic.contest import Contest
from triadic.running.protocol import Engine, Stage
from triadic.running.urn import Urn

# Playing out the urn writes no messages, so more of it fits in one event.
_CLOSING_SPEED = 4
# Each may need a new question and a message, and other chats wait for several such events.
_OVERDUE_AT_ONCE = 10

T = TypeVar("T")


@asynccontextmanager
async def engine_events(
    work: Work, election: Election, tapped: Member | None = None, channel: Channel = PRIVATE_CHAT
) -> AsyncIterator[Engine]:
    """Lend the engine for reporting events, and then store and show all that follows from them.

    Every event goes through here. `tapped` is the voter who caused it, if one did: their row is
    saved, and they are answered in `channel`.
    """
    yield (await engine_cache.live_vote(work, election)).voting
    await advance(work, election, tapped, channel)


async def end_phase(work: Work, election: Election) -> None:
    """Start the vote if proposals are being collected, or else close it."""
    if phases.allows(election, Act.START_VOTING):
        await start_voting(work, election)
    else:
        await close_voting(work, election)


async def start_voting(work: Work, election: Election) -> None:
    """Fix the ballot and call the voters, or finish at once if there is nothing to decide."""
    phases.require(election, Act.START_VOTING)
    await voter_list.fix(work, election)
    await lost_entries.restore_entries(work, election)
    contest = await freeze(work, election, SystemRandom())
    await phases.move(work, election, Act.START_VOTING)
    await broadcasts.tell_of_untapped_drafts(work, election.id)
    if not await _needs_a_vote(work, election, contest):
        await work.store.proposals.store_numbers(election.id)
        await ending.finish(work, election)
        return
    election.voting_since_unix = work.unix
    if election.vote_ends_at is not None and election.vote_ends_at > work.now:
        election.vote = election.vote_ends_at - work.now
    election.vote_length = election.vote
    set_deadline(work, election, election.vote)
    await work.store.votes.replace_urn(election.id, Urn(contest))
    # A card that is yet to be posted is itself the announcement.
    if election.offers.everyone_votes and election.card_state is not CardState.MISSING:
        reminders.announce_voting(work, election)
    await call_voters(work, election)
    if phases.allows(election, Act.VOTE) and not election.offers.everyone_votes:
        await broadcasts.spread(work, election, News.MISSED_THE_START)


async def start_if_not_collecting(work: Work, election: Election) -> None:
    """Start the vote of a new election that has `collect=0`, or refuse if its list is too short."""
    if not election.collect:
        if (await work.store.elections.counts(election.id)).proposals < 2:
            raise RefusedError(texts.NEEDS_A_LIST)
        await start_voting(work, election)


async def _needs_a_vote(work: Work, election: Election, contest: Contest) -> bool:
    if election.offers.everyone_votes:
        return len(set(contest.entries)) > election.winners
    return contest.uses_urn and await work.store.members.count_entries(election.id) > 0


async def call_voters(work: Work, election: Election) -> None:
    """Send the first questions of a vote that has just begun or been restored."""
    if await work.is_large(election.id):
        election.behind = True
        work.later("the vote", go_on, election.id)
    else:
        await advance(work, election)
    if election.running:
        await refresh_card(work, election, at_once=True)


async def resume(work: Work, election: Election) -> None:
    """Go on with a vote whose cancellation was undone. A last call or a stall is announced anew."""
    election.stage = Stage.OPEN
    election.last_call_posted = election.organiser_told = False
    election.news, election.told_up_to = News.RESTORED, 0
    await work.store.members.call_anew(election.id)
    await call_voters(work, election)
    work.later("the news", broadcasts.go_on, election.id)


async def close_voting(work: Work, election: Election) -> None:
    """Stop asking, and decide from the answers so far."""
    phases.require(election, Act.VOTE)
    async with engine_events(work, election) as engine:
        await reminders.retire_quiet_notice(work, election)
        engine.close()


async def withdraw_proposal(work: Work, election: Election, proposal: Proposal) -> None:
    """Take a proposal out of a running vote, and quietly redraw the questions that offered it."""
    assert election.offers.ranks
    assert proposal.number is not None
    async with engine_events(work, election) as engine:
        proposal.withdrawn = True
        await work.store.proposals.save(proposal)
        engine.withdraw(proposal.number)


async def receive_voter(
    work: Work, election: Election, member: Member, channel: Channel = PRIVATE_CHAT
) -> None:
    """Show a member who has just come their question, making them a voter if they are none."""
    async with engine_events(work, election, member, channel) as engine:
        (engine.join if member.presence is None else engine.arrive)(member.id)


async def take_choice(
    work: Work,
    election: Election,
    member: Member,
    choice: int | None,
    channel: Channel = PRIVATE_CHAT,
) -> None:
    """Count a choice of the proposal with this number. A skipped favourite leaves no answer."""
    assert member.asked is not None
    (await engine_cache.live_vote(work, election)).note_answer(work.now)
    async with engine_events(work, election, member, channel) as engine:
        await reminders.withdraw_reminder(work, member)
        if choice is not None or member.asked != FAVOURITE:
            await work.store.answers.add(election.id, member.id, Answer(member.asked, choice))
        engine.answer(member.id, choice)


async def undo_answer(
    work: Work, election: Election, member: Member, channel: Channel = PRIVATE_CHAT
) -> None:
    """Drop a voter's last answer, and ask that question again."""
    async with engine_events(work, election, member, channel) as engine:
        await reminders.withdraw_reminder(work, member)
        await work.store.answers.remove(member.id, engine.voters[member.id].answers[-1].pair)
        engine.undo(member.id)


async def keep_going(
    work: Work, election: Election, member: Member, channel: Channel = PRIVATE_CHAT
) -> None:
    """Ask a voter the further questions that they have agreed to."""
    async with engine_events(work, election, member, channel) as engine:
        engine.allow_more(member.id)


async def handle_overdue(work: Work, election: Election) -> None:
    """Remind or time out the voters whose patience has run out, and ring the engine's alarm."""
    async with engine_events(work, election) as engine:
        members = await work.store.members.overdue(election.id, work.now, _OVERDUE_AT_ONCE)
        for member in members:
            _handle_silence(work, election, engine, member)
        await work.store.members.save(*members)
        if len(members) == _OVERDUE_AT_ONCE:
            work.later("the patience", _handle_more_overdue, election.id)
        if election.alarm_at is not None and election.alarm_at <= work.now:
            election.alarm_at = None
            engine.ring()


async def _handle_more_overdue(work: Work, election_id: int) -> None:
    election = await work.store.elections.find(election_id)
    if election and phases.allows(election, Act.VOTE):
        await handle_overdue(work, election)


def _handle_silence(work: Work, election: Election, engine: Engine, member: Member) -> None:
    if member.in_group:
        member.stop_waiting()
        _let_go(election, engine, member)
    elif (
        member.wait is Wait.REMINDED
        or member.shown_quietly
        or _is_unheard(election, engine, member)
    ):
        member.stop_waiting()
        engine.time_out(member.id)
    elif engine.is_awaited(member.id):
        reminders.remind(work, election, member)
    else:
        wait_for_answer(work, election, member, Wait.REMINDED)


def _is_unheard(election: Election, engine: Engine, member: Member) -> bool:
    """Return whether a voter has answered nothing, under a rule that asks for one visit.

    The engine itself reminds such voters.
    """
    return election.offers.one_visit and not engine.voters[member.id].answers


def _let_go(election: Election, engine: Engine, member: Member) -> None:
    """Have the engine neither call nor wait for a voter in the group, until their next tap."""
    # The unheard are never called back, and still count among those whom a last call may bring.
    (engine.time_out if _is_unheard(election, engine, member) else engine.leave)(member.id)


def recount_group(work: Work, election: Election) -> None:
    """Ask Telegram for the group's size, which decides whether a vote may end early."""
    if _needs_group_size(election):
        work.later("the group's size", _count_group, election.id)


def _needs_group_size(election: Election) -> bool:
    if election.quorum_is_share:
        return phases.allows(election, Act.JOIN)
    return election.offers.everyone_votes and phases.allows(election, Act.VOTE)


async def _count_group(work: Work, election_id: int) -> None:
    election = await work.store.elections.find(election_id)
    if not (election and _needs_group_size(election)):
        return
    if (size := await measure_group(work, election)) is None:
        return
    before, election.group_size = election.group_size, size
    if phases.allows(election, Act.VOTE):
        (await engine_cache.live_vote(work, election)).group_counted = True
        async with engine_events(work, election) as engine:
            engine.count_group(size)
    if election.running and size != before:
        await refresh_card(work, election)


async def measure_group(work: Work, election: Election) -> int | None:
    """Count the people who could vote, or return None if Telegram does not tell."""
    if election.voters is not Voters.ANYONE:
        return await voter_list.measure(work, election)
    if (look_up := work.context.look_up_size) is None:
        return None
    if not (size := work.wait_for(("size", election.chat_id), partial(look_up, election.chat_id))):
        return None
    bots = await _count_bots(work, election.chat_id)
    # Telegram counts bots, and the engine counts voters who have left.
    departed = await work.store.members.count_departed(election.id)
    return size - bots + departed - await count_kept_out(work, election)


async def _count_bots(work: Work, chat_id: int) -> int:
    """Count the bots that are known to be in a group, including this one."""
    if (count := work.context.count_other_bots) is None:
        return 1
    seen = await work.store.chats.bots(chat_id)
    return 1 + work.wait_for(("bots", chat_id), partial(count, chat_id, seen))


async def go_on(work: Work, election_id: int) -> None:
    """Continue the engine's work that was too much for one event."""
    election = await work.store.elections.find(election_id)
    if election and phases.allows(election, Act.FINISH) and election.stage is not Stage.OVER:
        await advance(work, election)


async def advance(
    work: Work, election: Election, tapped: Member | None = None, channel: Channel = PRIVATE_CHAT
) -> None:
    """Draw as far as the answers allow, and then ask the next questions or announce the winner."""
    live = await engine_cache.live_vote(work, election)
    if tapped:
        await work.store.members.save(tapped)
    on_card = _on_card(election)
    election.voter_count, election.turnout = len(live.voting.voters), live.voting.counted
    below_quorum = election.short_of_quorum > 0
    live.voting.hold_open(below_quorum=below_quorum, time_stands=election.time_stands)
    steps = SLICE * (_CLOSING_SPEED if live.voting.stage is Stage.CLOSING else 1)
    election.behind = not live.voting.advance(steps)
    cued = await engine_cache.write_changes(work, election, live.voting)
    if tapped and not phases.allows(election, Act.VOTE):
        channel.close(election, tapped)
    if election.stage is Stage.OVER:
        await ending.finish(work, election)
        return
    if election.behind:
        work.later("the vote", go_on, election.id)
    if not live.group_counted:
        live.group_counted = True
        recount_group(work, election)
    election.answered = live.voting.turnout.answered
    election.percent_done = max(election.percent_done, min(int(100 * live.voting.progress), 99))
    out_of_reach = await follow_cues(work, election, live, cued, tapped, channel)
    reminders.announce_stage(work, election, live.voting)
    set_timer(work, election)
    if _on_card(election) != on_card:
        await refresh_card(work, election)
    await work.store.elections.save(election)
    if out_of_reach:
        async with engine_events(work, election, tapped, channel) as engine:
            for member in out_of_reach:
                _let_go(election, engine, member)


def _on_card(election: Election) -> tuple[object, ...]:
    """Return what the card shows of a vote, to tell when it needs an edit."""
    turnout = (election.answered, election.turnout) if election.offers.everyone_votes else None
    progress = election.percent_done // PROGRESS_STEP
    return progress, turnout, election.short_of_quorum, election.stage is Stage.LAST_CALL


async def freeze(work: Work, election: Election, random: Random) -> Contest:
    """Number the proposals, deal out the entries and enrol the voters. Return what was fixed."""
    store, rule = work.store, election.offers
    proposal_ids, member_ids, contest = await deal(work, election, random)
    election.has_entrants = bool(member_ids)
    election.balls_each, election.key = contest.balls_each, contest.key
    # A long ballot's numbers are stored with the engine's first changes, to keep this event short.
    if not await work.is_large(election.id):
        await store.proposals.give_numbers(proposal_ids)
    await store.votes.add_entries(election.id, contest)
    allowance = rule.allowance(election.effort)
    await store.members.give_entries(member_ids, allowance)
    if rule.everyone_votes:
        await store.members.make_voters(election.id, allowance)
    return contest

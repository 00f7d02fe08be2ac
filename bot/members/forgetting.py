"""/forget_me: taking someone out of their elections, and erasing their identity."""

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.chat.markup import paragraphs
from bot.elections.card import refresh_card
from bot.elections.requests import Typed
from bot.proposals import ballot
from bot.runtime.work import Work
from bot.voting import presence
from storage.elections import Election
from storage.members import Member
from storage.outbox import Purpose
from storage.proposals import Proposal


async def forget(work: Work, user_id: int) -> None:
    """Take a user out of their elections, erase their identity, and drop their unsent messages."""
    store = work.store
    for member in await store.members.in_resumable_elections(user_id):
        election = await store.elections.get(member.election_id)
        if member.presence is None:
            # Once voting has begun the ballot is fixed, even if its author has no vote.
            wrote = await store.proposals.written_by(member.id)
            if not (election.key and (member.proposal_id or wrote)):
                await _erase_whole(work, election, member)
            continue
        if election.offers.everyone_votes:  # Their answers stay, so they may not vote again.
            await store.erasure.note_spent_vote(election, user_id)
        member.reachable = False
        await presence.mark_away(work, election, member)
    await store.erasure.forget_user(user_id)
    work.withdraw(await store.outbox.remove_for_chat(user_id))
    work.messages = [message for message in work.messages if message.chat_id != user_id]


async def _erase_whole(work: Work, election: Election, member: Member) -> None:
    """Delete a member with their proposals, or they could join again and have twice as many."""
    for proposal in await work.store.proposals.written_by(member.id):
        await ballot.drop(work, election, member, proposal.id)
    if member.proposal_id is not None:
        await ballot.drop(work, election, member, member.proposal_id)
    if not election.key:
        await ballot.drop_changes(work, election, member.id)
    await work.store.members.delete(member.id)
    await refresh_card(work, election)


async def _open_proposals(work: Work, user_id: int) -> list[Proposal]:
    """Return what a user wrote in the elections whose ballots are not yet fixed."""
    return [
        proposal
        for member in await work.store.members.in_resumable_elections(user_id)
        for proposal in await work.store.proposals.written_by(member.id)
        if proposal.number is None
    ]


async def forget_me(typed: Typed) -> None:
    """Handle /forget_me."""
    if typed.anonymous:
        raise RefusedError(texts.PRIVATE_ONLY)
    organises = await typed.store.elections.is_running_for(typed.user.id)
    written = await _open_proposals(typed.work, typed.user.id)
    named_in = await typed.store.voter_lists.naming(typed.user.id, typed.user.username)
    await typed.store.erasure.unlist_user(typed.user.id, typed.user.username)
    await forget(typed.work, typed.user.id)
    for election in await typed.store.elections.with_ids(named_in):
        await refresh_card(typed.work, election)
    any_stays = any([await typed.store.proposals.find(proposal.id) for proposal in written])
    farewell = texts.FORGOTTEN_BUT_KEPT if any_stays else texts.FORGOTTEN
    handed_over = typed.say(texts.ADMINS_TAKE_OVER) if organises else None
    typed.reply(paragraphs(typed.say(farewell), handed_over), Purpose.FAREWELL)

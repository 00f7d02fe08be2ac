"""Stopping the author of a removed proposal from proposing, without saying who they are."""

from bot.chat import texts
from bot.chat.buttons import Action, button
from bot.chat.language import RefusedError
from bot.chat.markup import paragraphs
from bot.elections.messages import Screen, heading, language_of, tell
from bot.elections.requests import Tap
from bot.proposals import ballot
from bot.proposals.review_pages import show_review
from storage.elections import Election
from storage.outbox import Purpose
from storage.proposals import Proposal


async def remove_and_offer(tap: Tap, election: Election, proposal: Proposal) -> None:
    """Remove a proposal. If a member wrote it, offer to stop them."""
    store, say = tap.store, tap.say
    changes = await store.proposal_changes.waiting_on(proposal.id)
    reworded = (change.member_id for change in changes if change.wrote and not change.merged)
    authors = await store.members.with_ids({*await store.authors.of(proposal.id), *reworded})
    user_ids = [author.user_id for author in authors if author.user_id is not None]
    for user_id in user_ids:
        await store.erasure.note_removed_author(election, proposal.id, user_id)
    await ballot.remove(tap.work, election, proposal, by_admin=not tap.is_organiser_of(election))
    # Both are always offered, or the buttons would tell something about the author.
    rows = [
        [button(say(words), Action.STOP_AUTHOR, election.id, proposal.id, with_others)]
        for words, with_others in ((texts.STOP_BUTTON, False), (texts.STOP_AND_CLEAR_BUTTON, True))
    ]
    offer = Screen(say(texts.OFFER_TO_STOP), rows) if user_ids else None
    await show_review(tap, election, proposal.id, above=offer)


async def stop_author(tap: Tap, election_id: int, proposal_id: int, with_others: int) -> None:
    """Stop whoever wrote a removed proposal from proposing, and perhaps remove their others."""
    election, erasure = await tap.about(election_id), tap.store.erasure
    ballot.require_collecting(election)
    member_ids = await erasure.removed_authors(election, proposal_id)
    authors = await tap.store.members.with_ids(member_ids)
    untold = [
        author for author in authors if not await ballot.is_stopped(tap.work, election, author)
    ]
    if not await erasure.stop_authors(election, proposal_id):
        raise RefusedError(texts.UNKNOWN_BUTTON)
    for author in untold:
        news = language_of(author, election)(texts.STOPPED_FROM_PROPOSING)
        tell(tap.work, author, Purpose.NOTICE, paragraphs(heading(election), news))
    for member_id in member_ids if with_others else ():
        await _remove_others(tap, election, member_id)
    outcome = texts.STOPPED_AND_CLEARED if with_others else texts.AUTHOR_STOPPED
    await show_review(tap, election, proposal_id, above=Screen(tap.say(outcome), []))


async def _remove_others(tap: Tap, election: Election, member_id: int) -> None:
    """Remove what the member wrote. What someone else also wrote or listed stays, without them."""
    work, store = tap.work, tap.store
    for proposal in await store.proposals.written_by(member_id):
        if proposal.listed or len(await store.authors.of(proposal.id)) > 1:
            author = await store.members.get(member_id)
            await store.authors.remove(member_id, proposal.id)
            author.wrote = author.wrote and author.proposal_id != proposal.id
            await store.members.save(author)
        else:
            await ballot.remove(work, election, proposal)
    await ballot.drop_changes(work, election, member_id)

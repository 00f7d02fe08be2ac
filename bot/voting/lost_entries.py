"""Entries that the organiser's changes took away, under a rule where only entrants vote."""

from bot.chat import texts
from bot.chat.markup import lines, paragraphs, quote
from bot.elections.messages import heading, language_of, tell, wording
from bot.runtime.work import Work
from storage.elections import Election
from storage.outbox import Purpose


async def restore_entries(work: Work, election: Election) -> None:
    """Give their own wording back to those who never accepted a change, or they could not vote."""
    if election.offers.everyone_votes:
        return
    store = work.store
    for change in await store.proposal_changes.lost_entries(election.id):
        member = await store.members.get(change.member_id)
        proposal = await store.proposals.with_folded_text(election.id, change.agreed.folded)
        if not member.joined or member.proposal_id or (proposal and proposal.removed):
            continue
        if change.wrote and await store.erasure.is_stopped(election, member.user_id or 0):
            continue
        proposal = proposal or await store.proposals.create(election.id, change.agreed)
        if change.wrote:
            await store.authors.add(member, proposal.id, signed=change.signed)
        member.proposal_id = proposal.id
        member.wrote = member.id in await store.authors.of(proposal.id)
        await store.members.save(member)
        say = language_of(member, election)
        news = lines(say(texts.WORDING_CAME_BACK), quote(wording(say, proposal)))
        tell(work, member, Purpose.NOTICE, paragraphs(heading(election), news))

"""The ballot while proposals are open: its limits, and every change to it.

A member may write several proposals, and one proposal is their entry. Nothing that they wrote
leaves the ballot unless they, or the organiser, say so. The organiser's own list needs no authors.
"""

import secrets
from collections.abc import Sequence
from typing import NamedTuple

from bot.chat import texts
from bot.chat.buttons import Action, button
from bot.chat.language import RefusedError, Text
from bot.chat.markup import lines, paragraphs, quote
from bot.elections import phases
from bot.elections.card import refresh_card
from bot.elections.messages import heading, language_of, not_inside, tell, wording
from bot.elections.phases import Act
from bot.proposals import twins
from bot.runtime.work import Work
from bot.voting import broadcasts
from storage.elections import Election, News
from storage.members import Member
from storage.outbox import Purpose
from storage.proposals import Content, Proposal
from triadic.proposals import is_blank, length

MAX_QUESTION = 300
MAX_PROPOSAL = 1_000
MAX_MEMBERS = 10_000
MAX_PROPOSALS = 10_000
MAX_LISTED = 1_000


class Entered(NamedTuple):
    """The outcome of writing a proposal, for its receipt."""

    verdict: Text
    proposal: Proposal
    replaced: Proposal | None = None
    """What they had written, and is no longer theirs."""


async def enrol(work: Work, election: Election, user_id: int, language: str) -> Member:
    """Find or make the member. They have no entry until they propose or back something."""
    members = work.store.members
    return await members.of_user(election.id, user_id) or await members.add(
        Member(
            election_id=election.id,
            user_id=user_id,
            ticket=secrets.token_urlsafe(16),
            language=language,
            checked_unix=work.unix,
        )
    )


async def admit(work: Work, election: Election, member: Member) -> None:
    """Count the member as taking part, or refuse if the election is full."""
    is_new = not member.joined
    if is_new and await is_full(work, election):
        raise RefusedError(texts.ELECTION_FULL, limit=MAX_MEMBERS)
    member.joined, member.has_left = True, False
    await work.store.members.save(member)
    if is_new and election.offers.everyone_votes:
        await refresh_card(work, election)


async def is_full(work: Work, election: Election) -> bool:
    return (await work.store.elections.counts(election.id)).joined >= MAX_MEMBERS


def require_collecting(election: Election) -> None:
    phases.require(election, Act.PROPOSE)


def checked(content: Content) -> Content:
    """Return a proposal's content trimmed, or refuse it if it is blank or too long."""
    text = "" if is_blank(content.text) else content.text.strip()
    if not (text or content.photo_id):
        raise RefusedError(texts.PROPOSAL_BLANK)
    if length(text) > MAX_PROPOSAL:
        raise RefusedError(texts.PROPOSAL_TOO_LONG, length=length(text), limit=MAX_PROPOSAL)
    return content._replace(text=text)


async def is_stopped(work: Work, election: Election, member: Member) -> bool:
    """Return whether the organiser has stopped the member from proposing."""
    user_id = member.user_id
    return user_id is not None and await work.store.erasure.is_stopped(election, user_id)


async def require_not_stopped(work: Work, election: Election, member: Member) -> None:
    if await is_stopped(work, election, member):
        raise RefusedError(texts.STOPPED_FROM_PROPOSING)


async def room_for(work: Work, election: Election, member: Member) -> int:
    """Return how many more proposals the member may write."""
    if await is_stopped(work, election, member):
        return 0
    return election.proposals_each - len(await work.store.proposals.written_by(member.id))


async def replace_entry(
    work: Work, election: Election, member: Member, content: Content, *, unsigned: bool = False
) -> Entered:
    """Make this the member's entry. If they wrote their last one, they give that up."""
    before = await work.store.proposals.find(member.proposal_id or 0)
    replaced = before if member.wrote else None
    proposal, shared = await _write(
        work, election, member, content, freed=bool(replaced), unsigned=unsigned
    )
    await set_entry(work, member, proposal.id, wrote=True)
    if replaced and replaced.id != proposal.id:
        await work.store.authors.remove(member.id, replaced.id)
        await work.store.proposals.delete_if_abandoned(replaced.id)
    else:
        replaced = None
    await refresh_card(work, election)
    verdict = texts.PROPOSAL_REPLACED if before else texts.PROPOSAL_SAVED
    return Entered(texts.PROPOSAL_SHARED if shared else verdict, proposal, replaced)


async def add(
    work: Work, election: Election, member: Member, content: Content, *, unsigned: bool = False
) -> Entered:
    """Add a proposal of the member's. It becomes their entry only if they have none."""
    is_first = member.proposal_id is None
    proposal, shared = await _write(work, election, member, content, unsigned=unsigned)
    if is_first or proposal.id == member.proposal_id:
        await set_entry(work, member, proposal.id, wrote=True)
    await refresh_card(work, election)
    verdict = texts.PROPOSAL_SAVED if is_first else texts.PROPOSAL_ADDED
    return Entered(texts.PROPOSAL_SHARED if shared else verdict, proposal)


async def back(work: Work, election: Election, member: Member, proposal: Proposal) -> None:
    """Make a proposal that is already on the ballot the member's entry."""
    _require_member(election, member)
    own = await work.store.proposals.written_by(member.id)
    wrote = any(written.id == proposal.id for written in own)
    if not wrote:
        await work.store.proposal_changes.note_agreement(member.id, proposal.id)
    await set_entry(work, member, proposal.id, wrote=wrote)
    await refresh_card(work, election)


async def drop(work: Work, election: Election, member: Member, proposal_id: int) -> None:
    """End the member's writing or backing of a proposal, which goes if nobody else holds it."""
    await work.store.authors.remove(member.id, proposal_id)
    if proposal_id == member.proposal_id:
        await _fall_back_on_own(work, member)
    await work.store.proposals.delete_if_abandoned(proposal_id)
    await refresh_card(work, election)


async def drop_changes(work: Work, election: Election, member_id: int) -> None:
    """Forget a member's earlier wordings, and any proposal that only waited for their answer."""
    for change in await work.store.proposal_changes.of_member(member_id):
        await work.store.proposal_changes.delete(change.id)
        await work.store.proposals.delete_if_abandoned(change.proposal_id)
    await refresh_card(work, election)


async def remove(
    work: Work, election: Election, proposal: Proposal, *, by_admin: bool = False
) -> None:
    """Take a proposal off the ballot for the organiser, and tell its authors and backers."""
    require_collecting(election)
    store = work.store
    asked = {change.member_id for change in await store.proposal_changes.waiting_on(proposal.id)}
    held = {member.id for member in await supporters(work, proposal)}
    concerned = await store.members.with_ids(asked | held)
    await store.proposal_changes.delete_about(proposal.id)
    await store.authors.remove_all(proposal.id)
    # Its words are barred, unless the organiser has only taken them off their own list.
    proposal.removed, proposal.listed = by_admin or not proposal.listed, False
    await store.proposals.save(proposal)
    for member in concerned:
        await _part_from_removed(work, election, member, proposal)
        if member.user_id is not None and not member.focus:
            await store.members.focus_on(member.user_id, None)
    await store.proposals.delete_if_abandoned(proposal.id)
    await refresh_card(work, election)


async def _part_from_removed(
    work: Work, election: Election, member: Member, proposal: Proposal
) -> None:
    """Tell a member of a removal. Their other proposal is entered only if their vote needs it."""
    say, was_entry = language_of(member, election), member.proposal_id == proposal.id
    own = await work.store.proposals.written_by(member.id)
    stopped = await is_stopped(work, election, member)
    removed = texts.REMOVED_TOO if stopped else texts.REMOVED_BY_ORGANISER
    news, advice = lines(say(removed), quote(wording(say, proposal))), None
    if was_entry and own and not election.offers.everyone_votes:
        await _fall_back_on_own(work, member)
        advice = lines(say(texts.OTHER_IS_ENTRY), quote(wording(say, own[0])))
    elif was_entry:
        await set_entry(work, member, None, wrote=False)
        advice = say(texts.CHOOSE_FAVOURITE_AGAIN) if own and not stopped else None
    buttons = [[button(say(texts.OWN_BUTTON), Action.OWN_PROPOSALS, member.id)]] if advice else []
    tell(work, member, Purpose.NOTICE, paragraphs(heading(election), news, advice), buttons=buttons)


async def reword(work: Work, proposal: Proposal, content: Content) -> None:
    """Give a proposal the words of `content`, which must duplicate no other."""
    proposal.text, proposal.folded = content.text, content.folded
    proposal.edited = True
    await work.store.proposals.save(proposal)
    for member in await work.store.members.holding(proposal.id):
        member.proposed_in = None  # Or an edit of their /propose would undo this unasked.
        await work.store.members.save(member)


async def merge(work: Work, election: Election, proposal: Proposal, into: Proposal) -> None:
    """Move a proposal's authors, backers and place on the list to another, and delete it."""
    store = work.store
    into.listed, proposal.listed = into.listed or proposal.listed, False
    await store.proposals.save(proposal, into)
    for author in await store.members.with_ids(await store.authors.remove_all(proposal.id)):
        await store.authors.add(author, into.id, signed=False)
    authors = await store.authors.of(into.id)
    for member in await store.members.holding(into.id) + await store.members.holding(proposal.id):
        await set_entry(work, member, into.id, wrote=member.id in authors)
    await store.proposals.delete_if_abandoned(proposal.id)
    await refresh_card(work, election)


async def supporters(work: Work, *proposals: Proposal) -> list[Member]:
    """Return the members who wrote or back any of these."""
    ids: set[int] = set()
    for proposal in proposals:
        ids.update(await work.store.authors.of(proposal.id))
        ids.update(member.id for member in await work.store.members.holding(proposal.id))
    return await work.store.members.with_ids(ids)


async def find(work: Work, proposal_id: int) -> Proposal:
    """Find the proposal that a button names, or refuse if it has left the ballot."""
    proposal = await work.store.proposals.find(proposal_id)
    if proposal is None or proposal.removed:
        raise RefusedError(texts.PROPOSAL_GONE)
    return proposal


async def find_same(work: Work, election: Election, content: Content) -> Proposal | None:
    """Find the proposal that this would duplicate. Refuse what may not go on the ballot."""
    if content.photo_id and election.record_version == 1:
        raise RefusedError(texts.NO_PHOTOS_HERE)
    same = await work.store.proposals.with_folded_text(election.id, content.folded)
    if same and not same.removed:
        return same
    removed = await work.store.proposals.removed_contents(election.id)
    if same or any(twins.are_same_words(content, each) for each in removed):
        raise RefusedError(texts.PROPOSAL_WAS_REMOVED)
    return None


async def require_room_on_ballot(work: Work, election: Election, more: int) -> None:
    if (await work.store.elections.counts(election.id)).proposals + more > MAX_PROPOSALS:
        raise RefusedError(texts.BALLOT_FULL, limit=MAX_PROPOSALS)


def _require_member(election: Election, member: Member) -> None:
    require_collecting(election)
    if member.has_left:
        raise not_inside(election)


async def _write(
    work: Work,
    election: Election,
    member: Member,
    content: Content,
    *,
    freed: bool = False,
    unsigned: bool = False,
) -> tuple[Proposal, bool]:
    """Make the member an author. Return the proposal, and whether another had the idea first."""
    _require_member(election, member)
    await require_not_stopped(work, election, member)
    store, same = work.store, await find_same(work, election, content)
    own = {proposal.id for proposal in await store.proposals.written_by(member.id)}
    await _cover_if_asked(work, same, content)
    if same and same.id in own:
        if not (same.listed or await store.authors.concerns_others(member.id, same.id)):
            same.text = content.text  # Its only author is mending its case or spacing.
            await store.proposals.save(same)
        return same, False
    if len(own) - freed >= election.proposals_each:
        raise RefusedError(texts.OWN_LIMIT, limit=election.proposals_each)
    if same is None:
        await require_room_on_ballot(work, election, 1 - freed)
    proposal = same or await store.proposals.create(election.id, content)
    signed = election.keeps_names and member.name is not None and not (same or unsigned)
    await store.authors.add(member, proposal.id, signed=signed)
    if same:
        await store.proposal_changes.note_agreement(member.id, same.id)
    return proposal, same is not None


async def _cover_if_asked(work: Work, same: Proposal | None, content: Content) -> None:
    """Cover a photo on the ballot that is sent again as a spoiler. Nothing uncovers one."""
    if same and content.has_spoiler:
        same.has_spoiler = True
        await work.store.proposals.save(same)


async def _fall_back_on_own(work: Work, member: Member) -> None:
    own = await work.store.proposals.written_by(member.id)
    await set_entry(work, member, own[0].id if own else None, wrote=bool(own))


async def set_entry(work: Work, member: Member, proposal_id: int | None, *, wrote: bool) -> None:
    """Store the member's entry, and delete their last one if nobody else holds it."""
    if proposal_id is not None:
        await work.store.proposal_changes.note_new_entry(member.id)
    before, member.proposal_id, member.wrote = member.proposal_id, proposal_id, wrote
    if before != proposal_id:
        member.proposed_in = None
    await work.store.members.save(member)
    if before is not None:
        await work.store.proposals.delete_if_abandoned(before)


def checked_list(contents: Sequence[Content]) -> list[Content]:
    """Return the list without repeats, or refuse it if it, or an item, is out of bounds."""
    return list(_by_folded_text(contents).values())


def _by_folded_text(contents: Sequence[Content]) -> dict[str, Content]:
    distinct: dict[str, Content] = {}
    for content in map(checked, contents):
        distinct.setdefault(content.folded, content)
    if len(distinct) > MAX_LISTED:
        raise RefusedError(texts.LIST_TOO_LONG, count=len(distinct), limit=MAX_LISTED)
    return distinct


def checked_question(question: str) -> str:
    """Return the question trimmed, or refuse it if it is blank or too long."""
    question = question.strip()
    if is_blank(question):
        raise RefusedError(texts.QUESTION_BLANK)
    if length(question) > MAX_QUESTION:
        raise RefusedError(texts.QUESTION_TOO_LONG, length=length(question), limit=MAX_QUESTION)
    return question


async def add_to_list(
    work: Work, election: Election, contents: Sequence[Content], instead_of: Sequence[Content] = ()
) -> list[Content]:
    """Put all of these on the organiser's list, or none. Return those new to the ballot.

    Those that they are `instead_of` leave it, but stay on the ballot while a member holds them.
    """
    require_collecting(election)
    by_text = _by_folded_text(contents)
    taken = await work.store.proposals.taken_texts(election.id, by_text)
    doubtful = [c for text, c in by_text.items() if text in taken or c.photo_id]
    found = [(c, await find_same(work, election, c)) for c in doubtful]
    new = {text: content for text, content in by_text.items() if text not in taken}
    adopted = [same for _, same in found if same and not same.listed]
    leaving = {c.folded for c in instead_of} - by_text.keys()
    earlier = [await work.store.proposals.with_folded_text(election.id, key) for key in leaving]
    unlisted = [proposal for proposal in earlier if proposal and proposal.listed]
    listed = (await work.store.elections.counts(election.id)).listed
    if (count := listed + len(new) + len(adopted) - len(unlisted)) > MAX_LISTED:
        raise RefusedError(texts.LIST_TOO_LONG, count=count, limit=MAX_LISTED)
    await require_room_on_ballot(work, election, len(new))
    for content, same in found:
        await _cover_if_asked(work, same, content)
    await work.store.proposals.create_listed(election.id, new)
    for proposal in *adopted, *unlisted:
        proposal.listed = not proposal.listed
    await work.store.proposals.save(*adopted, *unlisted)
    for proposal in unlisted:
        await work.store.proposals.delete_if_abandoned(proposal.id)
    await refresh_card(work, election)
    return list(new.values())


async def correct_question(work: Work, election: Election, question: str) -> None:
    """Change the question, and tell those who have proposed."""
    require_collecting(election)
    if (question := checked_question(question)) != election.question:
        election.question = question
        await refresh_card(work, election, at_once=True)
        await broadcasts.spread(work, election, News.NEW_QUESTION)

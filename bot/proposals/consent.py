"""Rewording and merging, without moving anyone's vote or name unasked.

The ballot changes at once. Authors and backers follow by themselves only while the new words are a
near-duplicate of those that they last agreed to. Otherwise they hold nothing until they tap.
"""

from enum import IntEnum
from zlib import crc32

from bot.chat import texts
from bot.chat.buttons import Action, button
from bot.chat.language import Language, RefusedError, Text
from bot.chat.markup import Html, lines, paragraphs, quote
from bot.elections.card import refresh_card
from bot.elections.messages import Screen, heading, language_of, pictures_of, tell, wording
from bot.elections.requests import Tap
from bot.proposals import ballot, receipts
from bot.proposals.twins import are_twins
from bot.runtime.work import Work
from storage.changes import Change
from storage.drafts import Prompt, Shown
from storage.elections import Election
from storage.members import Member
from storage.outbox import Button, Purpose
from storage.proposals import Content, Proposal


class _Answer(IntEnum):
    """These go on buttons, so a number never changes its meaning."""

    FOLLOW = 0
    KEEP_OWN = 1


async def reword(work: Work, election: Election, proposal: Proposal, content: Content) -> None:
    """Give a proposal new words, and tell those who wrote or back it."""
    new = proposal.model_copy(update={"text": content.text})
    await _pass_on(work, election, texts.REWORDED, proposal, new)
    await ballot.reword(work, proposal, content)
    await refresh_card(work, election)


async def merge(work: Work, election: Election, proposal: Proposal, into: Proposal) -> None:
    """Let `into` take the place of a proposal, and tell those who wrote or back either."""
    hosts = await ballot.supporters(work, into)
    told = await _pass_on(work, election, texts.MERGED, proposal, into)
    for member in hosts:
        if member.id not in told:
            say = language_of(member, election)
            text = _notice(say, election, texts.MERGED, proposal.content, into, texts.IF_YOU_AGREE)
            tell(work, member, Purpose.NOTICE, text, buttons=[[_withdraw_button(say, into)]])
    await ballot.merge(work, election, proposal, into)


async def answer(tap: Tap, member_id: int, change_id: int, choice: int, checksum: int) -> None:
    """Follow a change, or take back the words from before it."""
    work, (election, member) = tap.work, await tap.own_membership(member_id)
    ballot.require_collecting(election)
    change = await tap.store.proposal_changes.find(change_id)
    if change is None or change.member_id != member.id or choice not in list(_Answer):
        raise RefusedError(texts.DRAFT_GONE)
    if choice == _Answer.KEEP_OWN and change.wrote:
        await tap.store.proposal_changes.delete(change.id)
        proposal, verdict = await _take_back(work, election, member, change), texts.WORDING_IS_BACK
    else:
        proposal, verdict = await ballot.find(work, change.proposal_id), texts.CHANGE_ACCEPTED
        if checksum != _checksum(proposal):  # They have not seen what it says now.
            tap.show(_offer(tap.say, election, texts.REWORDED, change, proposal))
            return
        await tap.store.proposal_changes.delete(change.id)
        await _follow(work, election, member, change, proposal)
    await tap.store.proposals.delete_if_abandoned(change.proposal_id)
    await refresh_card(work, election)
    news = lines(tap.say(verdict), quote(wording(tap.say, proposal)))
    receipt = await receipts.standing(tap, election, member, news, proposal)
    await receipts.confirm(tap, election, member, receipt)


async def _pass_on(
    work: Work, election: Election, news: Text, old: Proposal, new: Proposal
) -> set[int]:
    """Part from `old` those who must be asked about `new`. Tell them all, and return their ids."""
    store, is_merge = work.store, old.id != new.id
    changes = await store.proposal_changes.waiting_on(old.id)
    hosts = {member.id for member in await ballot.supporters(work, new)} if is_merge else set()
    leaving = []
    for member in await ballot.supporters(work, old):
        theirs = await _agreements(work, member, old)
        if not all(are_twins(change.agreed, new.content) for change in theirs):
            leaving.append(member)
            for change in theirs:
                change.waiting, change.was_entry = True, member.proposal_id == old.id
        elif member.id in hosts:
            await _agreements(work, member, new)
        changes += theirs
    for change in changes:
        change.proposal_id, change.merged = new.id, change.merged or is_merge
    await store.proposal_changes.save(*changes)
    for member in leaving:
        await store.authors.remove(member.id, old.id)
        if member.proposal_id == old.id:
            member.proposal_id, member.wrote, member.proposed_in = None, False, None
            await store.members.save(member)
    for change in changes:
        await _tell(work, election, news, change, new)
    return {change.member_id for change in changes}


async def _agreements(work: Work, member: Member, proposal: Proposal) -> list[Change]:
    """Return what a supporter last agreed to. If nothing is recorded, it is the present words."""
    store = work.store
    if earlier := await store.proposal_changes.followed(member.id, proposal.id):
        return earlier
    authors = await store.authors.of(proposal.id)
    change = Change(
        election_id=member.election_id,
        member_id=member.id,
        proposal_id=proposal.id,
        words=Change.words_for(proposal.content),
        wrote=member.id in authors,
        signed=authors.get(member.id, False),
    )
    return [await store.proposal_changes.add(change)]


async def _tell(work: Work, election: Election, news: Text, change: Change, new: Proposal) -> None:
    member = await work.store.members.get(change.member_id)
    say = language_of(member, election)
    if new.photo_key != change.agreed.photo_key:
        for caption, details in pictures_of(say, [("", new)]):
            tell(work, member, Purpose.PICTURE, caption, **details)
    text, buttons = _offer(say, election, news, change, new)
    tell(work, member, Purpose.NOTICE, text, buttons=buttons)
    if change.waiting and member.address is not None:
        # They may have no entry now, and a typed "ok" must not become one.
        await work.store.prompts.note(member.address, Prompt(election.id, Shown.PANEL), work.unix)


def _offer(say: Language, election: Election, news: Text, change: Change, new: Proposal) -> Screen:
    """Build the notice of a change, with the member's choices."""

    def choice(words: Text, answer: _Answer) -> list[Button]:
        numbers = change.member_id, change.id, answer, _checksum(new)
        return [button(say(words), Action.ANSWER_CHANGE, *numbers)]

    rows = [choice(texts.MY_WORDING_BUTTON, _Answer.KEEP_OWN)] if change.wrote else []
    if not change.waiting:
        advice, rows = texts.IF_YOU_AGREE, [*rows, [_withdraw_button(say, new)]]
    else:
        comes_back = change.was_entry and not election.offers.everyone_votes
        advice = texts.FOLLOW_OR_IT_COMES_BACK if comes_back else texts.FOLLOW_BY_TAPPING
        rows.insert(0, choice(texts.FOLLOW_BUTTON, _Answer.FOLLOW))
    return Screen(_notice(say, election, news, change.agreed, new, advice), rows)


def _notice(
    say: Language, election: Election, news: Text, old: Content, new: Proposal, advice: Text
) -> Html:
    before, after = quote(wording(say, old)), quote(wording(say, new))
    change = lines(say(news), before, say(texts.IT_NOW_READS), after)
    return paragraphs(heading(election), change, say(advice))


def _withdraw_button(say: Language, proposal: Proposal) -> Button:
    return button(say(texts.WITHDRAW_BUTTON), Action.DROP, proposal.id)


def _checksum(proposal: Proposal) -> int:
    return crc32(f"{proposal.id} {proposal.text}".encode())


async def _follow(
    work: Work, election: Election, member: Member, change: Change, proposal: Proposal
) -> None:
    """Make the member an author or a backer of the new words, as they were of the old."""
    store = work.store
    if is_author := change.wrote and await ballot.room_for(work, election, member) > 0:
        # A name goes with an edit of its owner's words, but not onto someone else's proposal.
        await store.authors.add(member, proposal.id, signed=change.signed and not change.merged)
    if not is_author or change.was_entry or member.proposal_id in (None, proposal.id):
        await _enter(work, member, proposal)


async def _take_back(work: Work, election: Election, member: Member, change: Change) -> Proposal:
    """Put an author's own words back on the ballot, in place of any that they followed."""
    store, is_entry = work.store, change.was_entry
    if not (change.waiting or await store.proposal_changes.followed(member.id, change.proposal_id)):
        is_entry = member.proposal_id == change.proposal_id
        await ballot.drop(work, election, member, change.proposal_id)
    added = await ballot.add(work, election, member, change.agreed, unsigned=not change.signed)
    if is_entry:
        await _enter(work, member, added.proposal)
    return added.proposal


async def _enter(work: Work, member: Member, proposal: Proposal) -> None:
    wrote = member.id in await work.store.authors.of(proposal.id)
    await ballot.set_entry(work, member, proposal.id, wrote=wrote)

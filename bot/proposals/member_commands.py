"""The commands and buttons by which a member proposes, browses, backs and withdraws."""

from zlib import crc32

from bot.chat import texts
from bot.chat.buttons import Action
from bot.chat.language import RefusedError
from bot.chat.markup import lines, quote
from bot.elections import phases
from bot.elections.messages import (
    Screen,
    group_command,
    heading,
    language_of,
    not_inside,
    start_command,
    wording,
)
from bot.elections.phases import Act
from bot.elections.places import Where
from bot.elections.proposal_pages import Reader, show_in_full, show_page
from bot.elections.requests import Request, Tap, Typed, running_election
from bot.proposals import ballot, draft_screens, drafts, file_lists, receipts, twins
from bot.proposals.review_pages import show_review
from storage.drafts import Draft, Intent
from storage.elections import Election
from storage.members import Member
from storage.proposals import Content, Proposal


async def propose_in_group(typed: Typed) -> None:
    await _from_group(typed, Intent.PROPOSE)


async def add_in_group(typed: Typed) -> None:
    await _from_group(typed, Intent.ADD)


async def propose_in_private(typed: Typed) -> None:
    await open_memberships(typed)
    await place_in_private(typed, await drafts.draft_of(typed, Intent.PROPOSE))


async def add_in_private(typed: Typed) -> None:
    if file_lists.file_of(typed):
        if await file_lists.preview_in_private(typed):
            return
        await open_memberships(typed)
        raise RefusedError(texts.FILES_FOR_ORGANISERS)
    await open_memberships(typed)
    _require_content(typed, "/add")
    await place_in_private(typed, await drafts.draft_of(typed, Intent.ADD))


async def place_in_private(typed: Typed, draft: Draft, *, doubtful: bool = False) -> None:
    """Find which election a private message is for, or ask, and place its draft there."""
    memberships = await open_memberships(typed)
    if (press := typed.replied_to_button(Action.LIST)) and draft.election_id is None:
        draft.election_id = press.numbers[0]
    for election, member in memberships:
        if election.id == draft.election_id or (member.focus and draft.election_id is None):
            typed.election = election
            await drafts.place_in_private(typed, election, member, draft, doubtful=doubtful)
            return
    # Never guess: it could land in the wrong election.
    await typed.store.drafts.keep(draft)
    await drafts.ask(typed, draft, draft_screens.which_election(typed.say, draft, memberships))


async def continue_album(typed: Typed) -> None:
    """Take a further photo of an album in the group, where only one carries the command."""
    if await typed.store.drafts.of_album(typed.user.id, typed.message.media_group_id):
        await _from_group(typed, Intent.UNSAID)


async def explain_edit(typed: Typed) -> None:
    if await typed.store.members.in_running_elections(typed.user.id):
        typed.reply(typed.say(texts.EDITS_ARE_IGNORED))


async def follow_edit(typed: Typed) -> None:
    """Change their entry if they edited the /propose that made it. Explain any other edit."""
    election = await running_election(typed)
    member = await typed.store.members.of_user(election.id, typed.user.id)
    if member is None or member.proposed_in != typed.message.message_id:
        raise RefusedError(texts.EDITS_ARE_IGNORED)
    entry = await typed.store.proposals.get(member.proposal_id or 0)
    if entry.text != typed.argument:  # Telegram reports a link's new preview as an edit too.
        await propose_in_group(typed)


async def use_draft(tap: Tap, member_id: int, checksum: int) -> None:
    """Enter the text behind a button of format 1, which asked which election it was for."""
    election, member = await tap.own_membership(member_id)
    ballot.require_collecting(election)
    if member.draft is None or crc32(member.draft.encode()) != checksum:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    await receipts.replace_and_confirm(tap, election, member, Content(member.draft))


async def back(tap: Tap, proposal_id: int) -> None:
    election, member, proposal = await _tapped_proposal(tap, proposal_id)
    await ballot.back(tap.work, election, member, proposal)
    verdict = texts.FAVOURITE_CHOSEN if member.wrote else texts.PROPOSAL_BACKED
    news = lines(tap.say(verdict), quote(wording(tap.say, proposal)))
    receipt = await receipts.standing(tap, election, member, news, proposal)
    await receipts.confirm(tap, election, member, receipt)


async def back_twin(tap: Tap, twin_id: int, own_id: int) -> None:
    """Back a proposal in place of the member's own near-duplicate of it."""
    twin = await ballot.find(tap.work, twin_id)
    election = await tap.about(twin.election_id, Act.PROPOSE)
    member = await (
        tap.membership(election) if tap.in_private else drafts.member_in_group(tap, election)
    )
    own = next((p for p in await tap.store.proposals.written_by(member.id) if p.id == own_id), None)
    if own is None:
        # The second of two taps, or in the group, someone else's.
        is_theirs = tap.in_private or await tap.store.proposals.find(own_id) is None
        raise RefusedError(texts.DRAFT_GONE if is_theirs else texts.NOT_YOUR_BUTTON)
    if own.id == twin.id or not twins.look_alike(own.content, twin.content):
        raise RefusedError(texts.TWINS_CHANGED)
    await ballot.back(tap.work, election, member, twin)
    await ballot.drop(tap.work, election, member, own.id)
    say = language_of(member, election)
    news = lines(
        say(texts.FAVOURITE_CHOSEN if member.wrote else texts.PROPOSAL_BACKED),
        quote(wording(say, twin)),
        say(texts.TAKEN_BACK),
        quote(wording(say, own)),
        say(texts.KEPT_FOR_OTHERS) if await tap.store.proposals.find(own.id) else None,
    )
    receipt = await receipts.standing(tap, election, member, news, twin)
    await receipts.confirm(tap, election, member, receipt)


async def show_own(tap: Tap, member_id: int) -> None:
    election, member = await tap.own_membership(member_id)
    ballot.require_collecting(election)
    await receipts.show_own_proposals(tap, election, member)


async def drop(tap: Tap, proposal_id: int) -> None:
    election, member, proposal = await _tapped_proposal(tap, proposal_id)
    await _withdraw(tap, election, member, proposal.id)


async def withdraw(typed: Typed) -> None:
    """Take back the member's entry, or ask from which election."""
    try:
        memberships = await open_memberships(typed)
    except RefusedError:
        # In the group, an organiser can withdraw from a vote.
        if await typed.store.elections.is_running_for(typed.user.id):
            raise RefusedError(texts.GROUPS_ONLY) from None
        raise
    entered = [pair for pair in memberships if pair[1].proposal_id is not None]
    if not entered:
        raise RefusedError(texts.NO_ENTRY)
    for election, member in entered:
        typed.election = election
        if len(entered) == 1:
            await _withdraw(typed, election, member, member.proposal_id)
        else:
            typed.show(
                Screen(heading(election), receipts.entry_buttons(typed.say, election, member))
            )


async def tap_withdraw(tap: Tap, member_id: int) -> None:
    election, member = await tap.own_membership(member_id)
    ballot.require_collecting(election)
    if len(await tap.store.proposals.written_by(member.id)) > 1 and member.wrote:
        await show_own(tap, member_id)  # The button does not say which, and may be tapped twice.
    else:
        await _withdraw(tap, election, member, member.proposal_id)


async def open_memberships(request: Request) -> list[tuple[Election, Member]]:
    """Return the elections that still take this member's proposals, or refuse with why not."""
    running = await request.memberships()
    if still_open := [pair for pair in running if phases.allows(pair[0], Act.PROPOSE)]:
        return still_open
    if running:
        raise RefusedError(texts.PROPOSALS_CLOSED)
    for member in await request.store.members.in_running_elections(request.user.id):
        election = await request.about(member.election_id)
        if member.has_left:
            raise not_inside(election)
        if await ballot.is_full(request.work, election):
            raise RefusedError(texts.ELECTION_FULL, limit=ballot.MAX_MEMBERS)
    raise RefusedError(texts.HOW_TO_BEGIN, command=start_command(request.work))


async def _from_group(typed: Typed, intent: Intent) -> None:
    election = await running_election(typed)
    ballot.require_collecting(election)
    if intent is Intent.ADD and file_lists.file_of(typed):
        await file_lists.preview(typed, election)
        return
    if intent is not Intent.UNSAID:
        _require_content(typed, group_command(typed.work, intent))
    draft = await drafts.draft_of(typed, intent)
    if await drafts.list_if_organiser(typed, election, draft):
        return
    if typed.anonymous:
        is_post = typed.place is Where.CHANNEL
        raise RefusedError(texts.POST_HAS_NO_AUTHOR if is_post else texts.NEEDS_OWN_ACCOUNT)
    await drafts.place(typed, election, await drafts.member_in_group(typed, election), draft)


def _require_content(typed: Typed, command: str) -> None:
    if not (typed.argument or drafts.content_of(typed, Intent.PROPOSE).photo_id):
        raise RefusedError(texts.NEEDS_A_PROPOSAL, command=command)


async def _tapped_proposal(tap: Tap, proposal_id: int) -> tuple[Election, Member, Proposal]:
    proposal = await ballot.find(tap.work, proposal_id)
    election = await tap.about(proposal.election_id)
    member = await tap.membership(election)
    ballot.require_collecting(election)
    return election, member, proposal


async def _withdraw(
    request: Request, election: Election, member: Member, proposal_id: int | None
) -> None:
    if proposal_id is None:
        raise RefusedError(texts.NO_ENTRY)
    say, proposal = request.say, await request.store.proposals.get(proposal_id)
    await ballot.drop(request.work, election, member, proposal_id)
    await request.store.members.focus_on(request.user.id, member.id)
    advice = texts.MAY_STILL_VOTE if election.offers.everyone_votes else texts.WITHDRAWN
    news = lines(
        say(texts.TAKEN_BACK),
        quote(wording(say, proposal)),
        say(texts.KEPT_FOR_OTHERS) if await request.store.proposals.find(proposal_id) else None,
        say(advice) if member.proposal_id is None else None,
    )
    request.show(await receipts.standing(request, election, member, news))


async def list_proposals(typed: Typed) -> None:
    memberships = await open_memberships(typed)
    if len(memberships) > 1:
        await typed.store.members.focus_on(typed.user.id, None)
    for election, _ in memberships:
        typed.election = election
        await show_page(typed, election, Reader.MEMBER)


async def turn_page(tap: Tap, election_id: int, reader: int, anchor: int, backwards: int) -> None:
    election = await tap.about(election_id)
    if await _admitted(tap, election, reader) is Reader.ORGANISER:
        await show_review(tap, election, anchor, backwards=bool(backwards))
    else:
        await show_page(tap, election, Reader(reader), anchor, backwards=bool(backwards))


async def read_in_full(tap: Tap, proposal_id: int, reader: int) -> None:
    """Show the whole of a proposal that its page had shortened."""
    proposal = await ballot.find(tap.work, proposal_id)
    election = await tap.about(proposal.election_id)
    await show_in_full(tap, election, await _admitted(tap, election, reader), proposal)


async def _admitted(tap: Tap, election: Election, reader: int) -> Reader:
    """Return the reader that a button names, or refuse if the tapper is not one."""
    if reader == Reader.ORGANISER and tap.in_private:
        phases.require(election, Act.STEER)
        tap.require_organiser(election)
    elif reader == Reader.MEMBER:
        member = await tap.membership(election)
        if phases.allows(election, Act.PROPOSE):
            await tap.store.members.focus_on(tap.user.id, member.id)
    elif reader != Reader.GROUP or election.running or (tap.in_private and not election.in_channel):
        raise RefusedError(texts.UNKNOWN_BUTTON)
    return Reader(reader)

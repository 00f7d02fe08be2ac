"""Receipts: changing the ballot for someone, and showing them what changed and what they have."""

from collections.abc import Sequence
from typing import NamedTuple

from bot.chat import texts
from bot.chat.buttons import Action, button
from bot.chat.language import Language, RefusedError, language
from bot.chat.markup import Html, label, lines, paragraphs, quote, shorten
from bot.elections.card import join_button
from bot.elections.messages import (
    Screen,
    deadline_line,
    heading,
    language_of,
    pictures_of,
    privacy_terms,
    tell,
    to_group,
    wording,
)
from bot.elections.proposal_pages import Reader, list_button
from bot.elections.requests import Request, Tap, Typed
from bot.proposals import ballot, twins
from bot.proposals.ballot import Entered
from bot.proposals.draft_screens import Choice, choice_button, sample_of, second_thoughts
from bot.runtime.work import Work
from storage.drafts import Intent
from storage.elections import Election, Phase
from storage.members import Member
from storage.outbox import Button, Purpose
from storage.proposals import Content, Proposal
from triadic.proposals import END_SPOILER, SPOILER, unmarked

_LABEL_LENGTH = 28
_OTHERS_LENGTH = 120
_TWIN_LENGTH = 300

_INVITE_EVERY_SECONDS = 60


class _Twins(NamedTuple):
    """A member's new proposal, and its near-duplicate on the ballot."""

    own: Proposal
    other: Proposal


async def welcome(request: Request, election: Election, member: Member) -> Screen:
    """Build the screen for a member who opens the election: its terms, and their entry."""
    say = request.say
    entered = await request.store.proposals.find(member.proposal_id or 0)
    terms = lines(deadline_line(request.work, say, election), privacy_terms(say, election))
    if entered:
        entry = lines(say(texts.YOUR_ENTRY), quote(wording(say, entered)))
        return await standing(request, election, member, paragraphs(terms, entry), entered)
    buttons = entry_buttons(say, election, member)
    is_stopped = await ballot.is_stopped(request.work, election, member)
    may_propose = election.proposals_each and not is_stopped
    if not (may_propose or election.offers.everyone_votes):
        return Screen(paragraphs(heading(election), terms, say(texts.BACK_ONE_TO_VOTE)), buttons)
    if member.just_voting or not may_propose:
        return Screen(paragraphs(heading(election), terms, say(texts.JUST_VOTING)), buttons)
    if election.offers.everyone_votes:
        buttons.append([button(say(texts.JUST_VOTE_BUTTON), Action.JUST_VOTE, member.id)])
    no_idea = say(texts.MAY_JUST_VOTE) if election.offers.everyone_votes else None
    return Screen(paragraphs(heading(election), terms, say(texts.WELCOME), no_idea), buttons)


async def standing(
    request: Request, election: Election, member: Member, news: Html, *named: Proposal
) -> Screen:
    """Build a receipt: the news, and then their proposals other than those `named` in it."""
    say = language_of(member, election)
    own = await request.store.proposals.written_by(member.id)
    others = [proposal for proposal in own if proposal.id not in {p.id for p in named}]
    quoted = (quote(_starred(say, member, proposal, _OTHERS_LENGTH)) for proposal in others)
    text = paragraphs(
        heading(election),
        news,
        lines(say(texts.STILL_ON_BALLOT), *quoted) if others else None,
        say(texts.WHAT_NEXT) if member.proposal_id and election.proposals_each else None,
    )
    buttons = entry_buttons(say, election, member)
    if len(own) > member.wrote:
        buttons.append([button(say(texts.OWN_BUTTON), Action.OWN_PROPOSALS, member.id)])
    return Screen(text, buttons)


async def show_own_proposals(request: Request, election: Election, member: Member) -> None:
    """List what the member wrote, with buttons to favour or withdraw each."""
    say, own = request.say, await request.store.proposals.written_by(member.id)
    numbered = [(f"{number}.", proposal) for number, proposal in enumerate(own, start=1)]
    quoted = (quote(f"{n} {_starred(say, member, p, _OTHERS_LENGTH)}") for n, p in numbered)
    text = lines(*quoted, say(texts.OWN_HINT)) if own else say(texts.WELCOME)
    rows = [
        [
            button(f"{n} ⭐ {label(wording(say, p), _LABEL_LENGTH)}", Action.BACK, p.id),
            button(say(texts.WITHDRAW_BUTTON), Action.DROP, p.id),
        ]
        for n, p in numbered
    ]
    everyones = list_button(say(texts.LIST_BUTTON), election, Reader.MEMBER)
    request.show_pictures(pictures_of(say, numbered))
    request.show(Screen(paragraphs(heading(election), text), [*rows, [everyones]]))


def entry_buttons(say: Language, election: Election, member: Member) -> list[list[Button]]:
    row = [list_button(say(texts.LIST_BUTTON), election, Reader.MEMBER)]
    if member.proposal_id is not None:
        row.append(button(say(texts.WITHDRAW_BUTTON), Action.WITHDRAW, member.id))
    return [row]


async def confirm(
    request: Request,
    election: Election,
    member: Member,
    receipt: Screen,
    in_public: Screen | None = None,
) -> None:
    """Send the receipt to their private chat. Failing that, show the group `in_public`."""
    await _settle_focus(request, member)
    if request.in_private:
        request.show(receipt)
        return
    work, fallback = request.work, None
    if in_public:
        text = paragraphs(in_public.text, request.say(texts.OPEN_THE_CHAT))
        buttons = [[join_button(request.say, election)], *in_public.buttons]
        fallback = to_group(election, Purpose.REPLY, text, buttons=buttons)
    if isinstance(request, Tap):
        request.show(Screen(request.say(texts.ON_THE_BALLOT), []))
    tell(work, member, Purpose.RECEIPT, receipt.text, buttons=receipt.buttons, fallback=fallback)
    if not member.reachable and fallback:
        work.send(fallback)
    elif not member.reachable:
        await invite_to_private_chat(work, election)


async def _settle_focus(request: Request, member: Member) -> None:
    """Direct their next text to this election, unless it could be for another."""
    memberships = await request.memberships()
    only_one = sum(election.phase is Phase.COLLECTING for election, _ in memberships) == 1
    await request.store.members.focus_on(request.user.id, member.id if only_one else None)


def _starred(say: Language, member: Member, proposal: Proposal, length: int) -> str:
    star = "⭐ " if proposal.id == member.proposal_id else ""
    return star + shorten(wording(say, proposal), length)


async def invite_to_private_chat(work: Work, election: Election) -> None:
    """Ask those who proposed in the group to open the private chat, at most once a minute."""
    if election.in_channel:  # Nobody proposes there, and no subscriber may cause a post.
        return
    if election.invited_at is None or work.now - election.invited_at > _INVITE_EVERY_SECONDS:
        election.invited_at = work.now
        await work.store.elections.save(election)
        say = language(election.language)
        buttons = [[join_button(say, election)]]
        work.send(to_group(election, Purpose.REPLY, say(texts.OPEN_THE_CHAT), buttons=buttons))


async def replace_and_confirm(
    request: Request, election: Election, member: Member, content: Content
) -> None:
    """Make this the member's entry, and send a receipt that offers to keep the old one too."""
    was_public = member.proposed_in is not None
    was_signed = await request.store.authors.has_signed(member.id, member.proposal_id or 0)
    entered = await ballot.replace_entry(
        request.work, election, member, content, unsigned=_is_anonymous(request, member)
    )
    if isinstance(request, Typed) and not request.in_private:
        member.proposed_in = request.message.message_id
        await request.store.members.save(member)
    own_say = language_of(member, election)
    pair = await _first_twins(request.work, [entered])
    news = paragraphs(_news(own_say, entered), _same_idea(own_say, pair))
    receipt = await standing(request, election, member, news, entered.proposal)
    await _offer_to_rewrite(request, election, member, receipt, [content], content.text)
    in_public = None
    if entered.replaced or pair:
        # What they sent in private stays private, even when only the group can be told.
        news = _news(request.say, entered, quote_replaced=was_public)
        in_public = Screen(paragraphs(news, _same_idea(request.say, pair)), [])
        in_public.buttons.extend(_twin_buttons(request.say, pair))
        receipt.buttons[:0] = _twin_buttons(own_say, pair)
        if entered.replaced and await ballot.room_for(request.work, election, member) > 0:
            draft = request.draft([entered.replaced.content], Intent.RESTORE, election)
            draft.unsigned = not was_signed
            await request.store.drafts.keep(draft)
            for say, screen in (own_say, receipt), (request.say, in_public):
                keep_both = choice_button(say(texts.KEEP_BOTH_BUTTON), draft, Choice.ADD)
                screen.buttons.insert(0, [keep_both])
    await confirm(request, election, member, receipt, in_public)


async def add_and_confirm(
    request: Request,
    election: Election,
    member: Member,
    contents: Sequence[Content],
    *,
    unsigned: bool | None = None,
    typed: str = "",
    instead_of: Sequence[Content] = (),
) -> None:
    """Add all of these or none, and send a receipt. `typed` is the text they were read from.

    Unless `unsigned` says, they are anonymous if one that they come `instead_of` was.
    """
    work, contents = request.work, [ballot.checked(content) for content in contents]
    own = await work.store.proposals.written_by(member.id)
    leaving = [p for p in own if p.folded in {content.folded for content in instead_of}]
    for content in contents:
        await ballot.find_same(work, election, content)
    if len(contents) > 1:
        await ballot.require_room_on_ballot(work, election, len(contents))
        if len(contents) > await ballot.room_for(work, election, member) + len(leaving):
            raise RefusedError(texts.OWN_LIMIT, limit=election.proposals_each)
    loses_entry = any(proposal.id == member.proposal_id for proposal in leaving)
    if unsigned is None:
        unsigned = not all([await work.store.authors.has_signed(member.id, p.id) for p in leaving])
    for proposal in leaving:
        await ballot.drop(work, election, member, proposal.id)
    unsigned = unsigned or _is_anonymous(request, member)
    added = [await ballot.add(work, election, member, c, unsigned=unsigned) for c in contents]
    if loses_entry and added:
        await ballot.back(work, election, member, added[0].proposal)
    say = language_of(member, election)
    pair = await _first_twins(work, added)
    if len(added) == 1:
        news, named = _news(say, added[0]), [added[0].proposal]
    else:
        news, named = say(texts.ON_THE_BALLOT), []
    news = paragraphs(news, _same_idea(say, pair))
    receipt = await standing(request, election, member, news, *named)
    receipt.buttons[:0] = _twin_buttons(say, pair)
    earlier = [p.content for p in own]
    await _offer_to_rewrite(request, election, member, receipt, contents, typed, earlier)
    in_public = None
    if isinstance(request, Typed):  # A tap in the group is answered in its own message.
        news = lines(*(_news(request.say, each) for each in added))
        text = paragraphs(news, _same_idea(request.say, pair))
        in_public = Screen(text, _twin_buttons(request.say, pair))
    await confirm(request, election, member, receipt, in_public)


async def list_and_confirm(
    request: Request,
    election: Election,
    contents: Sequence[Content],
    *,
    typed: str = "",
    instead_of: Sequence[Content] = (),
) -> None:
    """List all of these or none, and show a receipt. `typed` is the text they were read from."""
    new = await ballot.add_to_list(request.work, election, contents, instead_of)
    request.show(await list_receipt(request, election, contents, new, typed))


async def list_receipt(
    request: Request,
    election: Election,
    contents: Sequence[Content],
    new: Sequence[Content],
    typed: str,
) -> Screen:
    """Build the receipt for the organiser's list, of which `new` were not on the ballot yet."""
    say, repeats = request.say, len(contents) - len(new)
    text = paragraphs(
        lines(say(texts.LISTED, n=len(new)), sample_of(say, contents)),
        say(texts.ALREADY_LISTED, n=repeats) if repeats else None,
    )
    draft = request.draft(new, Intent.RELIST, election)
    draft.heading = typed
    if not election.collect:  # The vote is starting, so the list can no longer change.
        return Screen(text, [])
    rows = await second_thoughts(request, say, draft, contents, ballot.MAX_LISTED)
    count = (await request.store.elections.counts(election.id)).proposals
    if election.offers.everyone_votes and count > 1:
        rows.append([button(say(texts.START_NOW_BUTTON), Action.START_VOTE, election.id)])
    return Screen(text, rows)


async def _offer_to_rewrite(
    request: Request,
    election: Election,
    member: Member,
    receipt: Screen,
    taken: Sequence[Content],
    typed: str,
    earlier: Sequence[Content] = (),
) -> None:
    """Put the text's other reading on the receipt. What they had `earlier` is never replaced."""
    if taken[0].photo_id is None:
        kept = {content.folded for content in earlier}
        new = [content for content in taken if content.folded not in kept]
        draft = request.draft(new, Intent.REWRITE, election)
        draft.heading, say = typed, language_of(member, election)
        room = await ballot.room_for(request.work, election, member) + len(new)
        receipt.buttons.extend(await second_thoughts(request, say, draft, taken, room))


async def _first_twins(work: Work, entered: Sequence[Entered]) -> _Twins | None:
    """Find the first of these that is new to the ballot and has a near-duplicate there."""
    for new in (each.proposal for each in entered if each.verdict is not texts.PROPOSAL_SHARED):
        if twin := await twins.twin_of(work, new):
            return _Twins(new, twin)
    return None


def _same_idea(say: Language, pair: _Twins | None) -> Html | None:
    if pair is None:
        return None
    shown = shorten(wording(say, pair.other), _TWIN_LENGTH)
    if SPOILER in pair.own.text:  # The other may say openly what theirs hides.
        shown = SPOILER + unmarked(shown) + END_SPOILER
    return lines(say(texts.SAME_IDEA), quote(shown))


def _twin_buttons(say: Language, pair: _Twins | None) -> list[list[Button]]:
    if pair is None:
        return []
    return [[button(say(texts.BACK_TWIN_BUTTON), Action.BACK_TWIN, pair.other.id, pair.own.id)]]


def _is_anonymous(request: Request, member: Member) -> bool:
    """Return whether the member writes in private, and was never told that names are shown."""
    return request.in_private and not member.told_of_names


def _news(say: Language, entered: Entered, *, quote_replaced: bool = True) -> Html:
    """Say what was entered, and what it replaced."""
    news = lines(say(entered.verdict), quote(wording(say, entered.proposal)))
    if entered.replaced is None:
        return news
    earlier = wording(say, entered.replaced) if quote_replaced else "…"
    return lines(news, say(texts.IT_REPLACES), quote(earlier))

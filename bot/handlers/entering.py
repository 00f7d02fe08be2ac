"""Putting what a member sent on the ballot, and telling them what that changed."""

from collections.abc import Sequence

from bot.chat import texts
from bot.chat.language import Language, RefusedError
from bot.chat.markup import Html, lines, paragraphs, quote
from bot.elections import collecting, curating
from bot.elections.collecting import Entered
from bot.elections.messages import Screen, language_of, wording
from bot.handlers import receipts
from bot.handlers.offers import Choice, choice_button, sample_of
from bot.handlers.requests import Request, Typed
from storage.drafts import Draft, Intent
from storage.elections import Election
from storage.members import Member
from storage.proposals import Content


async def replace_entry(
    request: Request, election: Election, member: Member, content: Content
) -> None:
    was_public = member.proposed_in is not None
    was_signed = await request.store.authors.has_signed(member.id, member.proposal_id or 0)
    entered = await collecting.replace_entry(
        request.work, election, member, content, unsigned=_is_anonymous(request, member)
    )
    if isinstance(request, Typed) and not request.in_private:
        member.proposed_in = request.message.message_id
        await request.store.members.save(member)
    own_say = language_of(member, election)
    receipt = await receipts.standing(
        request, election, member, _news(own_say, entered), entered.proposal
    )
    in_public = None
    if entered.replaced:
        # What they sent in private stays private, even when only the group can be told.
        in_public = Screen(_news(request.say, entered, quote_replaced=was_public), [])
        if await collecting.room_for(request.work, election, member) > 0:
            draft = await _keep(request, election, entered.replaced.content, was_signed)
            for say, screen in (own_say, receipt), (request.say, in_public):
                keep_both = choice_button(say(texts.KEEP_BOTH_BUTTON), draft, Choice.ADD)
                screen.buttons.insert(0, [keep_both])
    await receipts.confirm(request, election, member, receipt, in_public)


async def add(
    request: Request,
    election: Election,
    member: Member,
    contents: Sequence[Content],
    *,
    unsigned: bool = False,
) -> None:
    """Add all of these or none."""
    work, contents = request.work, [collecting.checked(content) for content in contents]
    for content in contents:
        await collecting.find_same(work, election, content)
    if len(contents) > 1:
        await collecting.require_room_on_ballot(work, election, len(contents))
        if len(contents) > await collecting.room_for(work, election, member):
            raise RefusedError(texts.OWN_LIMIT, limit=election.proposals_each)
    unsigned = unsigned or _is_anonymous(request, member)
    added = [await collecting.add(work, election, member, c, unsigned=unsigned) for c in contents]
    say = language_of(member, election)
    if len(added) == 1:
        news = _news(say, added[0])
        receipt = await receipts.standing(request, election, member, news, added[0].proposal)
    else:
        receipt = await receipts.standing(request, election, member, say(texts.ON_THE_BALLOT))
    await receipts.confirm(request, election, member, receipt)


async def put_on_list(request: Request, election: Election, contents: Sequence[Content]) -> None:
    new = await curating.list_proposals(request.work, election, contents)
    say = request.say
    repeats = say(texts.ALREADY_LISTED, n=len(contents) - new) if new < len(contents) else None
    text = paragraphs(lines(say(texts.LISTED, n=new), sample_of(say, contents)), repeats)
    request.show(Screen(text, []))


def _is_anonymous(request: Request, member: Member) -> bool:
    return request.in_private and not member.told_of_names


def _news(say: Language, entered: Entered, *, quote_replaced: bool = True) -> Html:
    news = lines(say(entered.verdict), quote(wording(say, entered.proposal)))
    if entered.replaced is None:
        return news
    earlier = wording(say, entered.replaced) if quote_replaced else "…"
    return lines(news, say(texts.IT_REPLACES), quote(earlier))


async def _keep(request: Request, election: Election, content: Content, signed: bool) -> Draft:
    draft = request.draft([content], Intent.ADD, election)
    draft.unsigned = not signed
    await request.store.drafts.keep(draft)
    return draft

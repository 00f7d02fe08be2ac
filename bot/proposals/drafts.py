"""Drafts: what a member sent, until it goes on the ballot, at once or by their choice.

A first text acts at once unless it is a greeting, and so do /propose and /add. Anything else could
be small talk, and changes nothing until they say what it is.
"""

import re
from collections.abc import Sequence
from functools import partial

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.chat.markup import lines, quote
from bot.elections.messages import Screen
from bot.elections.requests import Request, Tap, Typed
from bot.parsing.greetings import is_small_talk
from bot.parsing.lists import line_items, read_list
from bot.parsing.styled_text import read_text
from bot.parsing.tables import proposals_beside_contacts
from bot.proposals import ballot, draft_screens, receipts
from bot.proposals.draft_screens import Choice
from bot.voting.eligibility import require_voter
from storage.drafts import Draft, Intent, Shown
from storage.elections import Election
from storage.members import Member
from storage.outbox import Button
from storage.proposals import Content
from triadic.proposals import unmarked

# An album's photos come one by one, and the offer waits for the rest.
_ALBUM_SECONDS = 1.0
_FOR_ANY_ORGANISER = Intent.LIST, Intent.RELIST, Intent.QUESTION

_LEADING_COMMAND = re.compile(r"^/[\w@]+(\s+|$)")


async def draft_of(typed: Typed, intent: Intent) -> Draft:
    """Make a draft of the message, not yet stored, or add it to its album's draft."""
    content, album = content_of(typed, intent), typed.message.media_group_id
    if draft := await typed.store.drafts.of_album(typed.user.id, album):
        draft.items = [*draft.items, ballot.checked(content)]
        return draft
    draft = typed.draft([content], intent)
    draft.album = album
    for part in draft_screens.parts_of(draft):
        ballot.checked(part)
    return draft


def content_of(typed: Typed, intent: Intent) -> Content:
    """Return what a message proposes. A command in reply to a photo proposes that photo."""
    other, election = typed.message.reply_to_message, typed.election
    if intent is Intent.UNSAID or typed.message.photo or not (other and other.photo):
        return typed.content()
    # The bot's pictures, the question's, and the post that every comment replies to.
    is_backdrop = (
        other.is_automatic_forward
        or (other.from_user and other.from_user.username == typed.work.context.username)
        or (election and other.id == election.command_id)
    )
    if is_backdrop:
        return typed.content()
    caption = _LEADING_COMMAND.sub("", read_text(other.caption or "", other.caption_entities))
    return Typed(typed.work, typed.user, other, typed.argument or caption).content()


async def place(
    request: Request,
    election: Election,
    member: Member,
    draft: Draft,
    *,
    doubtful: bool = False,
    other: Sequence[Button] = (),
) -> None:
    """Put the draft on the ballot, or ask what was meant.

    `doubtful`: it may answer what the bot had just shown, as the `other` buttons may offer.
    """
    if not election.proposals_each:
        is_organiser = request.is_organiser_of(election)
        raise RefusedError(texts.USE_ADD if is_organiser else texts.ONLY_THE_ORGANISER_ADDS)
    await ballot.require_not_stopped(request.work, election, member)
    draft.election_id = election.id
    if len(draft_screens.parts_of(draft)) > 1:
        screen = await draft_screens.one_or_several(request, election, member, draft)
        await ask(request, draft, screen)
    else:
        arriving = bool(draft.album) and isinstance(request, Typed)
        await _place_whole(request, election, member, draft, doubtful or arriving, other)


async def place_in_private(
    request: Request, election: Election, member: Member, draft: Draft, *, doubtful: bool = False
) -> None:
    """List or place a draft that was sent in private."""
    if not await list_if_organiser(request, election, draft):
        await place(request, election, member, draft, doubtful=doubtful)


async def list_if_organiser(request: Request, election: Election, draft: Draft) -> bool:
    """Put an organiser's /add on their list, and return whether it was one."""
    if draft.intent is not Intent.ADD or not request.may_organise(election):
        return False
    # An album's photos are listed as they come, unless they have waited for an election.
    items = draft.items if draft.election_id is None else draft.items[-1:]
    if items[0].photo_id is None:
        await _list_text(request, election, items[0].text)
    else:
        await receipts.list_and_confirm(request, election, items)
    if not draft.album:
        await request.store.drafts.delete(draft.id)
        return True
    draft.election_id = election.id
    await request.store.drafts.keep(draft)
    if len(draft.items) == 1 and not request.in_private:
        request.reply(request.say(texts.ALBUMS_IN_PRIVATE))
    return True


async def ask(request: Request, draft: Draft, screen: Screen) -> None:
    """Show a screen that asks about the draft. For an album, wait for its last photo."""
    await request.store.drafts.keep(draft)
    await request.note_shown(Shown.DRAFT, draft.election_id)
    if draft.album and isinstance(request, Typed):
        key = f"album:{draft.id}"
        request.reply(screen.text, buttons=screen.buttons, key=key, hold=_ALBUM_SECONDS)
    else:
        request.show(screen)


async def settle(tap: Tap, draft_id: int, number: int, member_id: int) -> None:
    """Do with a draft what the tapped button says."""
    draft = await tap.store.drafts.find(draft_id)
    if draft is None or number not in list(Choice):
        raise RefusedError(texts.DRAFT_GONE)
    choice, is_organisers = Choice(number), draft.intent in _FOR_ANY_ORGANISER
    if is_organisers:
        tap.require_organiser(await _still_collecting(tap, draft))
    elif draft.user_id != tap.user.id:
        raise RefusedError(texts.NOT_YOUR_BUTTON)
    if choice is Choice.LEAVE:
        await tap.store.drafts.delete(draft.id)
        tap.show(Screen(tap.say(texts.NOTHING_CHANGED), []))
    elif is_organisers or choice is Choice.LIST:
        await _settle_for_organiser(tap, await _still_collecting(tap, draft), draft, choice)
    elif choice is Choice.ELECTION:
        election, member = await tap.own_membership(member_id)
        ballot.require_collecting(election)
        await place_in_private(tap, election, member, draft)
    else:
        await _settle_for_member(tap, await _still_collecting(tap, draft), draft, choice)


async def member_in_group(request: Request, election: Election) -> Member:
    """Admit someone who proposes in the group, and return them as a member."""
    await require_voter(request, election)
    member = await ballot.enrol(request.work, election, request.user.id, request.language_code)
    await ballot.admit(request.work, election, member)
    if election.keeps_names:
        member.name = request.user.full_name
        await request.store.members.save(member)
    return member


async def _list_text(request: Request, election: Election, text: str) -> None:
    if cells := proposals_beside_contacts(text):
        await receipts.list_and_confirm(request, election, [*map(Content, cells)])
        return
    listed = read_list(text)
    contents = [*map(Content, listed.items or line_items(text))]
    await receipts.list_and_confirm(request, election, contents, typed=listed.typed or text)
    if listed.items:
        await draft_screens.ask_about_lines(request, election, listed.asides)


async def _settle_for_member(tap: Tap, election: Election, draft: Draft, choice: Choice) -> None:
    member = await (tap.membership(election) if tap.in_private else member_in_group(tap, election))
    if choice is Choice.MEANT:
        draft.intent = Intent.UNSAID if member.proposal_id else Intent.PROPOSE
        await place(tap, election, member, draft)
        return
    if choice is Choice.WHOLE:
        await _place_whole(tap, election, member, draft, doubtful=False)
        return
    add = partial(receipts.add_and_confirm, tap, election, member)
    parts, typed = draft_screens.parts_of(draft), draft.text
    if draft.intent is Intent.REWRITE:
        await add(draft_screens.other_reading(draft.heading, choice), instead_of=draft.items)
    elif choice is Choice.REPLACE:
        await receipts.replace_and_confirm(tap, election, member, ballot.checked(draft.items[0]))
    elif choice is Choice.ADD:
        giving_way = draft.items[1:] if draft.intent is Intent.RESTORE else []
        await add(draft.items[:1], unsigned=draft.unsigned, typed=typed, instead_of=giving_way)
    elif choice is Choice.AS_TYPED:
        await add(draft_screens.other_reading(typed, choice) or parts)
    else:
        room = await ballot.room_for(tap.work, election, member)
        await add(parts[: max(room, 1)], typed=typed if len(parts) <= room else "")
    await tap.store.drafts.delete(draft.id)


async def _place_whole(
    request: Request,
    election: Election,
    member: Member,
    draft: Draft,
    doubtful: bool,
    other: Sequence[Button] = (),
) -> None:
    """Enter the draft as one proposal, or ask first if it could be small talk."""
    content = ballot.checked(draft.items[0])
    same = await ballot.find_same(request.work, election, content)
    is_first = member.proposal_id is None and not member.just_voting
    replaces_nothing = is_first or (same is not None and same.id == member.proposal_id)
    if doubtful or is_small_talk(draft) or (draft.intent is Intent.UNSAID and not replaces_nothing):
        screen = await draft_screens.replace_or_add(request, election, member, draft, other)
        await ask(request, draft, screen)
        return
    if draft.intent is Intent.ADD:
        await receipts.add_and_confirm(request, election, member, [content], typed=content.text)
    else:
        await receipts.replace_and_confirm(request, election, member, content)
    await request.store.drafts.delete(draft.id)


async def _settle_for_organiser(tap: Tap, election: Election, draft: Draft, choice: Choice) -> None:
    tap.require_organiser(election)
    put_on_list = partial(receipts.list_and_confirm, tap, election)
    if draft.intent is Intent.QUESTION:
        await tap.decide(election, "question")
        await ballot.correct_question(tap.work, election, draft.heading)
        tap.show(Screen(lines(tap.say(texts.QUESTION_CHANGED), quote(election.question)), []))
    elif draft.intent is Intent.RELIST:
        contents = draft_screens.other_reading(draft.heading, choice)
        await put_on_list(contents, instead_of=draft.items)
    elif draft.intent is not Intent.LIST:
        await put_on_list(draft_screens.parts_of(draft), typed=draft.text)
    elif _is_part_of(election.question, draft):
        below = election.question.removeprefix(draft.heading)
        await put_on_list(draft.items, typed=below if below.startswith("\n") else "")
        await ballot.correct_question(tap.work, election, draft.heading)
    else:
        await put_on_list(draft.items)
    await tap.store.drafts.delete(draft.id)


def _is_part_of(question: str, draft: Draft) -> bool:
    """Return whether the question still holds the lines that the draft would take out of it."""
    return bool(draft.heading) and all(
        unmarked(line) in unmarked(question)
        for text in (draft.heading, *(item.text for item in draft.items))
        for line in text.splitlines()
    )


async def _still_collecting(tap: Tap, draft: Draft) -> Election:
    election = await tap.about(draft.election_id or 0)
    ballot.require_collecting(election)
    return election

"""The list of proposals, shortened and shown a page at a time, and what a search finds in it."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

from bot.chat import texts
from bot.chat.buttons import MAIN_MENU, Action, button
from bot.chat.language import Language, Text
from bot.chat.markup import Html, label, lines, paragraphs, quote, shorten, unstyled, visible
from bot.elections.messages import (
    Picture,
    Screen,
    authors,
    heading,
    pictures_of,
    signed,
    wording,
)
from bot.elections.requests import Request, Typed
from bot.runtime.work import Work
from storage.drafts import Prompt, Shown
from storage.elections import Election, Phase
from storage.outbox import Button
from storage.proposals import Proposal
from triadic.proposals import unmarked

PAGE_SIZE = 20
# Of Telegram's 4,096 characters and 100 entities, these leave enough for the heading and hints.
_PAGE_LENGTH = 2_500
_PAGE_ENTITIES = 70
_ITEM_LENGTH = 80
_PAGE_PHOTOS = 5
_LABEL_LENGTH = 32
_HINT_LENGTH = 60


class Reader(IntEnum):
    """Who a page is for, which decides what a tap on a proposal does."""

    MEMBER = 0
    ORGANISER = 1
    GROUP = 2


class Page(NamedTuple):
    screen: Screen
    pictures: list[Picture]


class _Picker(NamedTuple):
    """What a tap on one of a page's proposals does."""

    hint: Text | None = None
    button_for: Callable[[str, int], Button] | None = None
    """Makes its button, from a label and the proposal's id."""
    shows_in_full: bool = True
    """The tap shows the whole proposal before it changes anything."""


async def read_page(
    work: Work,
    say: Language,
    election: Election,
    reader: Reader,
    anchor: int = 0,
    *,
    backwards: bool = False,
    merging: Proposal | None = None,
) -> Page:
    """Build the page after, or before, the proposal with the id `anchor`.

    Pages are found by id, not by position, so that a change to the list skips nothing. While the
    organiser is `merging` a proposal, a tap picks the one that it goes into.
    """
    proposals = work.store.proposals
    fetch = proposals.before if backwards else proposals.after
    found = await fetch(election.id, anchor, PAGE_SIZE)
    found = found or await proposals.after(election.id, 0, PAGE_SIZE)
    names = await authors(work, election, [proposal.id for proposal in found])
    page = sorted(_fit(say, found, names), key=lambda proposal: proposal.id)
    if not page:
        return Page(Screen(paragraphs(heading(election), say(texts.LIST_EMPTY)), []), [])
    total = (await work.store.elections.counts(election.id)).proposals
    first = await proposals.count(election.id, before_id=page[0].id) + 1
    last = first + len(page) - 1
    numbered = [(f"{number}.", proposal) for number, proposal in enumerate(page, first)]
    title = say(texts.LIST_HEADING, first=first, last=last, total=total)
    text, rows = _listing(say, election, reader, title, numbered, names, merging)
    is_members = reader is Reader.MEMBER and election.phase is Phase.COLLECTING
    if total > PAGE_SIZE and (is_members or reader is Reader.ORGANISER):
        text = lines(text, say(texts.TYPE_TO_SEARCH))
    turn = (Action.MERGE_PAGE, merging.id) if merging else (Action.LIST, election.id, reader)
    paging = [
        button(say(way), *turn, edge.id, back)
        for way, edge, back, wanted in (
            (texts.PREVIOUS_BUTTON, page[0], True, first > 1),
            (texts.NEXT_BUTTON, page[-1], False, last < total),
        )
        if wanted
    ]
    return Page(Screen(text, [*rows, paging] if paging else rows), pictures_of(say, numbered))


async def show_page(
    request: Request,
    election: Election,
    reader: Reader,
    anchor: int = 0,
    *,
    backwards: bool = False,
    merging: Proposal | None = None,
    above: Screen | None = None,
) -> None:
    """Show a page below its photos, and below any lines and buttons that go `above` it."""
    work, say = request.work, request.say
    (text, rows), pictures = await read_page(
        work, say, election, reader, anchor, backwards=backwards, merging=merging
    )
    if above:
        text, rows = paragraphs(above.text, text), [*above.buttons, *rows]
    if reader is Reader.ORGANISER:
        rows.append([back_to_review(say, merging) if merging else return_button(say, election)])
    await _show(request, election, reader, Page(Screen(text, rows), pictures), merging)


async def show_matches(
    typed: Typed,
    election: Election,
    reader: Reader,
    found: list[Proposal],
    *,
    merging: Proposal | None = None,
    below: Screen | None = None,
) -> None:
    """Show what a search has found, each under its number in the whole list."""
    say, words = typed.say, unstyled(typed.argument)
    names = await authors(typed.work, election, [proposal.id for proposal in found])
    page = _fit(say, found[:PAGE_SIZE], names)
    count = typed.store.proposals.count
    numbered = [(f"{await count(election.id, before_id=p.id) + 1}.", p) for p in page]
    title = say(texts.MATCHES, words=words)
    text, rows = _listing(say, election, reader, title, numbered, names, merging)
    if not page:
        text = paragraphs(heading(election), say(texts.NO_MATCHES, words=words))
    elif len(found) > len(page):
        text = lines(text, say(texts.MORE_MATCHES))
    if below:
        text, rows = paragraphs(text, below.text), [*rows, *below.buttons]
    rows.append([list_button(say(texts.RETURN_BUTTON), election, reader)])
    pictures = pictures_of(say, numbered)
    await _show(typed, election, reader, Page(Screen(text, rows), pictures), merging)


async def show_in_full(
    request: Request, election: Election, reader: Reader, proposal: Proposal
) -> None:
    """Show the whole of one proposal. A member can back it from here."""
    say = request.say
    author = (await authors(request.work, election, [proposal.id])).get(proposal.id)
    text = paragraphs(heading(election), signed(wording(say, proposal), author))
    page = election.id, reader, proposal.id - 1, False
    rows = [[button(say(texts.RETURN_BUTTON), Action.LIST, *page)]]
    if reader is Reader.MEMBER and election.phase is Phase.COLLECTING:
        rows.insert(0, [button(say(texts.BACK_IT_BUTTON), Action.BACK, proposal.id)])
    pictures = pictures_of(say, [("", proposal)])
    await _show(request, election, reader, Page(Screen(text, rows), pictures))


def list_button(label: str, election: Election, reader: Reader) -> Button:
    """Make a button that opens the first page."""
    return button(label, Action.LIST, election.id, reader, 0, False)


def return_button(say: Language, election: Election) -> Button:
    """Make the button that leads back to the organiser's panel."""
    return button(say(texts.RETURN_BUTTON), Action.MENU, election.id, MAIN_MENU)


def back_to_review(say: Language, proposal: Proposal) -> Button:
    """Make the button that leads back to the organiser's page that begins with this proposal."""
    page = proposal.election_id, Reader.ORGANISER, proposal.id - 1, False
    return button(say(texts.RETURN_BUTTON), Action.LIST, *page)


async def _show(
    request: Request,
    election: Election,
    reader: Reader,
    page: Page,
    merging: Proposal | None = None,
) -> None:
    """Show a page, and record that a word typed next searches it."""
    if request.in_private:
        shown = Shown.LIST if reader is Reader.MEMBER else Shown.REVIEW
        prompt = Prompt(election.id, shown, merging.id if merging else 0)
        await request.store.prompts.note(request.user.id, prompt, request.work.unix)
    request.show_pictures(page.pictures)
    request.show(page.screen)


def _listing(
    say: Language,
    election: Election,
    reader: Reader,
    title: Html,
    numbered: list[tuple[str, Proposal]],
    names: dict[int, str],
    merging: Proposal | None,
) -> Screen:
    """List these proposals, with a button for each that can be picked or must be read in full."""
    hint, button_for, shows_in_full = _picker(election, reader, merging)
    rows, any_to_read = [], False
    for number, proposal in numbered:
        if proposal == merging:
            continue
        words = f"{number} {label(wording(say, proposal), _LABEL_LENGTH)}"
        pick = button_for(words, proposal.id) if button_for and not proposal.withdrawn else None
        if _is_cut(say, proposal) and not (pick and shows_in_full):
            pick, any_to_read = button(words, Action.READ, proposal.id, reader), True
        rows += [[pick]] if pick else []
    merged = quote(shorten(wording(say, merging), _HINT_LENGTH)) if merging else None
    text = paragraphs(
        heading(election),
        lines(title, *(_item(say, n, p, names.get(p.id)) for n, p in numbered)),
        lines(say(hint) if hint else None, merged, say(texts.TAP_TO_READ) if any_to_read else None),
    )
    return Screen(text, rows)


def _fit(say: Language, proposals: list[Proposal], names: dict[int, str]) -> list[Proposal]:
    """Return as many of the first proposals as fit in one message."""
    page, room, entities, photos = [], _PAGE_LENGTH, 0, 0
    for proposal in proposals:
        item = _item(say, "10000.", proposal, names.get(proposal.id))
        room -= len(visible(item).encode("utf-16-le")) // 2 + len("\n")
        entities += item.count("</")
        photos += proposal.photo_id is not None
        if room < 0 or entities > _PAGE_ENTITIES or photos > _PAGE_PHOTOS:
            break
        page.append(proposal)
    return page


def _is_cut(say: Language, proposal: Proposal) -> bool:
    return len(unmarked(wording(say, proposal))) > _ITEM_LENGTH


def _item(say: Language, number: str, proposal: Proposal, author: str | None) -> Html:
    mark = f"{say(texts.WITHDRAWN_MARK)} " if proposal.withdrawn else ""
    words = wording(say, proposal)
    shown = shorten(words, _ITEM_LENGTH) if _is_cut(say, proposal) else words
    return signed(f"{number} {mark}{shown}", author)


def _picker(election: Election, reader: Reader, merging: Proposal | None) -> _Picker:
    if merging:
        return _Picker(
            texts.TAP_TO_MERGE, lambda w, key: button(w, Action.MERGE, merging.id, key, False)
        )
    match reader, election.phase:
        case Reader.MEMBER, Phase.COLLECTING:
            return _Picker(
                texts.LIST_TAP_TO_BACK if election.proposals_each else texts.TAP_TO_BACK,
                lambda w, key: button(w, Action.BACK, key),
                shows_in_full=False,
            )
        case Reader.ORGANISER, Phase.COLLECTING:
            return _Picker(texts.TAP_TO_REVIEW, lambda w, key: button(w, Action.REMOVE, key, False))
        case Reader.ORGANISER, Phase.VOTING if election.offers.ranks:
            return _Picker(
                texts.TAP_TO_WITHDRAW,
                lambda w, key: button(w, Action.WITHDRAW_FROM_VOTE, key, False),
            )
        case Reader.ORGANISER, Phase.VOTING:
            return _Picker(texts.RULE_CANNOT_WITHDRAW)
    return _Picker()

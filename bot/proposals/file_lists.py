"""The organiser's list from a file: its preview, and the taps on that.

Only the command is stored, as a draft, and with it the file's id. The buttons carry the column and
the rows to skip, so no cell is stored until it becomes a proposal.
"""

import json
from collections.abc import Awaitable, Callable, Mapping
from enum import IntEnum
from functools import partial
from pathlib import PurePath
from string import ascii_uppercase
from typing import NamedTuple

from telegram import Document, Message
from telegram.constants import CallbackQueryLimit

from bot.chat import texts
from bot.chat.buttons import Action, button, in_rows
from bot.chat.language import RefusedError
from bot.chat.markup import label, lines, paragraphs, quote, shorten
from bot.elections import phases
from bot.elections.messages import Screen, heading
from bot.elections.phases import Act
from bot.elections.requests import Request, Tap, Typed
from bot.gateway.downloads import MOST_FILE_BYTES
from bot.parsing.tables import Column
from bot.proposals import ballot, receipts
from bot.proposals.draft_screens import sample_of
from bot.runtime.file_reader import ListFile
from bot.voting import eligibility
from storage.drafts import Draft, Intent
from storage.elections import Election
from storage.outbox import Button
from storage.proposals import Content

_SUFFIXES = ".txt", ".csv", ".tsv", ".xlsx"
_MOST_COLUMN_BUTTONS = 12
_LABEL_LENGTH = 28
_CELL_LENGTH = 40


class _Step(IntEnum):
    """What a button does. These go on buttons, so a number never changes its meaning."""

    LEAVE = 0
    ADD = 1
    SHOW = 2
    ELECTION = 3
    """The button's next number is an election's id, and not a column."""


class _Choice(NamedTuple):
    """One reading of a file."""

    column: Column
    skipped: int
    proposals: list[Content]
    too_long: int


def file_of(request: Request) -> Document | None:
    """Find the file that a command comes with, or that it replies to and is meant for."""
    if not isinstance(request, Typed):
        return None
    message, other = request.message, request.message.reply_to_message
    if message.document and not message.animation:
        return message.document
    if message.photo or not (other and other.document):
        return None
    if request.command == "add":
        return None if request.argument else other.document
    # A question may be about a document, or stand under a channel's post or a result's file.
    is_ours = other.from_user and other.from_user.username == request.work.context.username
    is_backdrop = other.is_automatic_forward or is_ours
    return None if is_backdrop or _suffix(other.document) not in _SUFFIXES else other.document


async def preview(typed: Typed, election: Election | None = None) -> None:
    """Show what a command's file would add to an election, or to the one that it would open."""
    if election:
        typed.require_organiser(election, texts.FILES_FOR_ORGANISERS)
    found = _read(typed)
    await _show(typed, await _keep(typed, election), found)


async def preview_in_private(typed: Typed) -> bool:
    """Preview a file for the election that its sender runs, and return whether there is one."""
    if not (elections := await _organised_by(typed)):
        return False
    if len(elections) == 1:
        typed.election = elections[0]
        await preview(typed, typed.election)
        return True
    draft, rows = await _keep(typed, None), []
    for election in elections:
        name = " · ".join(label(p, _LABEL_LENGTH) for p in (election.chat_title, election.question))
        rows.append([_button(name, draft, _Step.ELECTION, election.id)])
    typed.show(Screen(typed.say(texts.WHICH_ELECTION), rows))
    return True


async def tap_preview(
    tap: Tap,
    draft_id: int,
    step: int,
    number: int,
    skipped: int,
    routes: Mapping[str, Callable[[Typed], Awaitable[None]]],
) -> None:
    """Handle a tap on a preview. `routes` has the commands that open an election."""
    draft, typed = await _waiting(tap, draft_id)
    if step == _Step.LEAVE:
        await tap.store.drafts.delete(draft.id)
        tap.show(Screen(tap.say(texts.NOTHING_CHANGED), []))
        return
    if step == _Step.ELECTION and tap.in_private:
        tap.election = next((e for e in await _organised_by(tap) if e.id == number), None)
        draft.election_id = tap.election.id if tap.election else None
        await tap.store.drafts.save(draft)
    if tap.election:
        ballot.require_collecting(tap.election)
    elif typed.command == "add":
        raise RefusedError(texts.PROPOSALS_CLOSED)
    found = _read(typed)
    if step == _Step.ADD:
        proposals = _choose(found, number, skipped).proposals
        await tap.store.drafts.delete(draft.id)
        if tap.election:
            await _add(tap, tap.election, proposals)
            return
        tap.remove_message()  # The card and the list's receipt take its place.
        typed.from_file = [content.text for content in proposals]
        await routes[typed.command](typed)
    elif step == _Step.SHOW:
        await _show(tap, draft, found, _choose(found, number, skipped))
    else:
        await _show(tap, draft, found)


async def _waiting(tap: Tap, draft_id: int) -> tuple[Draft, Typed]:
    """Find a preview's draft and its command. Refuse all but the organiser and the admins."""
    draft = await tap.store.drafts.find(draft_id)
    if draft is None or draft.intent is not Intent.FILE:
        raise RefusedError(texts.DRAFT_GONE)
    message = Message.de_json(json.loads(draft.heading))
    if message.chat.id != tap.chat.id or message.from_user is None:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    if tap.election:
        tap.require_organiser(tap.election)
    elif tap.user.id != draft.user_id and not tap.is_admin_of(tap.chat.id):
        raise RefusedError(texts.ORGANISERS_ONLY)
    return draft, Typed(tap.work, message.from_user, message, draft.text)


async def _keep(typed: Typed, election: Election | None) -> Draft:
    draft = typed.draft([Content(typed.argument)], Intent.FILE, election)
    draft.heading = typed.message.to_json()
    await typed.store.drafts.keep(draft)
    return draft


async def _organised_by(request: Request) -> list[Election]:
    """Return the elections whose list the sender of a private request may add to."""
    joined = [election for election, _ in await request.memberships()]
    own = await request.store.elections.organised_by(request.user.id)
    return [
        election
        for election in {election.id: election for election in (*joined, *own)}.values()
        if phases.allows(election, Act.PROPOSE)
        and await eligibility.belongs(request, election.chat_id, election)
        and request.may_organise(election)
    ]


def _suffix(document: Document) -> str:
    return PurePath(document.file_name or "").suffix.lower()


def _read(typed: Typed) -> ListFile:
    """Return the command's file, or have it read while other events go ahead."""
    document, reader = file_of(typed), typed.work.context.files
    if document is None or reader is None:
        raise RefusedError(texts.FILES_UNAVAILABLE)
    if _suffix(document) not in _SUFFIXES:
        raise RefusedError(texts.FILE_OF_ANOTHER_KIND)
    if (document.file_size or 0) > MOST_FILE_BYTES:
        raise RefusedError(texts.FILE_TOO_LARGE)
    read = partial(reader.read, document.file_id, _suffix(document), typed.language_code)
    return reader.recent.get(document.file_id) or typed.work.wait_aside(document.file_id, read)


def _choose(found: ListFile, number: int, skipped: int) -> _Choice:
    """Take the distinct proposals of a column, or refuse if the list could not hold them."""
    column = next((column for column in found.table.columns if column.number == number), None)
    if column is None:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    cells = [cell for cell in dict.fromkeys(column.cells[skipped:]) if cell]
    fitting = [Content(cell) for cell in cells if len(cell) <= ballot.MAX_PROPOSAL]
    if len(fitting) > 2 * ballot.MAX_LISTED:  # Looking for repeats would hold other chats up.
        raise RefusedError(texts.LIST_TOO_LONG, count=len(fitting), limit=ballot.MAX_LISTED)
    if cells and not fitting:
        raise RefusedError(texts.FILE_ROWS_TOO_LONG, limit=ballot.MAX_PROPOSAL)
    if not cells:
        raise RefusedError(texts.FILE_EMPTY)
    return _Choice(column, skipped, ballot.checked_list(fitting), len(cells) - len(fitting))


async def _add(tap: Tap, election: Election, proposals: list[Content]) -> None:
    """List the proposals, but for any whose words are barred, which would refuse them all."""
    barred = await tap.store.proposals.removed_texts(election.id)
    allowed = [content for content in proposals if not (barred and content.folded in barred)]
    await receipts.list_and_confirm(tap, election, allowed or proposals)


async def _show(
    request: Request, draft: Draft, found: ListFile, choice: _Choice | None = None
) -> None:
    """Show the preview of this reading of the file, or else of the likeliest."""
    say, table, likeliest = request.say, found.table, found.table.columns[0]
    choice = choice or _choose(found, likeliest.number, table.header_rows)
    column, count = choice.column, len(choice.proposals)
    skipped = column.cells[choice.skipped - 1] if choice.skipped else ""
    # A column is chosen unseen, and may hold names or addresses, so only its chooser sees it.
    if request.in_private or (column is likeliest and not column.has_contacts):
        sample = lines(
            sample_of(say, choice.proposals),
            skipped and lines(say(texts.FILE_HEADER), quote(shorten(skipped, _CELL_LENGTH))),
        )
    else:
        sample = say(texts.FILE_COLUMN_HIDDEN)
        if isinstance(request, Tap):
            _show_to_tapper(request, choice)
    intro = texts.FILE_COLUMN_HOLDS if len(table.columns) > 1 else texts.FILE_HOLDS
    too_long = say(texts.FILE_LEFT_OUT, n=choice.too_long, limit=ballot.MAX_PROPOSAL)
    text = paragraphs(
        heading(request.election) if request.in_private and request.election else None,
        lines(say(intro, n=count, column=_letter(column)), sample),
        too_long if choice.too_long else None,
        say(texts.FILE_ENCODING_GUESSED) if found.is_guess else None,
        say(texts.FILE_AWAITS_TAP if draft.election_id else texts.FILE_AWAITS_START),
    )
    request.show(Screen(text, _buttons(request, draft, found, choice)))


def _show_to_tapper(tap: Tap, choice: _Choice) -> None:
    shown = "\n".join(f"• {label(c.text, _CELL_LENGTH)}" for c in choice.proposals[:4])
    while len(shown.encode("utf-16-le")) > 2 * CallbackQueryLimit.ANSWER_CALLBACK_QUERY_TEXT_LENGTH:
        shown = shown.rpartition("\n")[0]
    tap.ack = tap.ack._replace(note=shown, alert=True)


def _buttons(
    request: Request, draft: Draft, found: ListFile, choice: _Choice
) -> list[list[Button]]:
    say, number, skipped = request.say, choice.column.number, choice.skipped
    add = texts.FILE_ADD_BUTTON if draft.election_id else texts.FILE_START_BUTTON
    offered = sorted(found.table.columns[:_MOST_COLUMN_BUTTONS])
    columns = [
        _button(say(texts.COLUMN_BUTTON, column=_letter(c)), draft, _Step.SHOW, c.number, skipped)
        for c in offered
        if c is not choice.column
    ]
    toggle = texts.KEEP_FIRST_ROW_BUTTON if skipped else texts.SKIP_FIRST_ROW_BUTTON
    toggled = 0 if skipped else found.table.header_rows or 1
    return [
        [_button(say(add, n=len(choice.proposals)), draft, _Step.ADD, number, skipped)],
        *in_rows(columns, 2 if len(columns) == 4 else 3),
        [_button(say(toggle), draft, _Step.SHOW, number, toggled)],
        [_button(say(texts.LEAVE_BUTTON), draft, _Step.LEAVE)],
    ]


def _button(words: str, draft: Draft, step: _Step, number: int = 0, skipped: int = 0) -> Button:
    return button(words, Action.FILE, draft.id, step, number, skipped)


def _letter(column: Column) -> str:
    """Name a column as a spreadsheet does."""
    first, last = divmod(column.number, len(ascii_uppercase))
    return (ascii_uppercase[first - 1] if first else "") + ascii_uppercase[last]

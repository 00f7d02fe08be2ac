"""An election's ranking: page by page in its group, and as a spreadsheet for its organiser.

Both show the same counts, so the spreadsheet tells nothing that the chat does not.
"""

import csv
import zlib
from collections.abc import Iterator
from functools import partial
from io import StringIO

import regex

from bot.chat import texts
from bot.chat.buttons import Action, button
from bot.chat.language import Language, RefusedError, language
from bot.chat.markup import Html, lines, paragraphs, plain, quote, shorten
from bot.elections.messages import Screen, heading, pictures_of, wording
from bot.elections.proposal_pages import Page
from bot.elections.requests import Request, Tap
from bot.results import announcement
from storage.elections import Election, Phase
from storage.history import Place
from storage.outbox import Attachment
from storage.proposals import Proposal
from storage.results import Figures, decide, winners_of
from storage.store import Store

SPREADSHEET_LINK = "s"

_PAGE_SIZE, _PHOTO_PAGE_SIZE = 8, 5
_TEXT_LENGTH = 200
# Where a cell could begin with a formula. Some locales' Excel also starts a cell at `;` or a break.
_BEFORE_FORMULA = regex.compile(r"""(?<=^|[;\t\n])(?=[\s"]*[-=+@\uff0d\uff1d\uff0b\uff20])""")
# No number, date, time or sum of money is written without a digit, whatever the locale.
_DIGIT = regex.compile(r"\p{N}")
# The only values without one: an error such as #N/A, and true or false in the bot's languages.
_OTHER_VALUES = regex.compile(
    r"#\S+|true|false|wahr|falsch|verdadero|verdadeiro|falso|vrai|faux|benar|salah"
    r"|doğru|yanl[ıi]ş|истина|ложь|істина|хибність|درست|نادرست",  # noqa: RUF001
    regex.IGNORECASE,
)
_CONTROLS = regex.compile(r"[^\P{Cc}\t\n]")

Row = tuple[int | str | None, ...]


async def finished_here(tap: Tap, election_id: int) -> Election:
    """Find the election that a button names, if it has finished in the group of the tap."""
    election = await tap.store.elections.find(election_id)
    if election is None or election.chat_id != tap.chat.id or election.phase is not Phase.FINISHED:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    tap.election = election
    return election


async def post_ranking(tap: Tap, election_id: int, skipped: int) -> None:
    """Post a page under a result, which loses the button so that no crowd repeats it."""
    election = await finished_here(tap, election_id)
    screen, pictures = await _read_page(tap, election, skipped)
    result = await announcement.render_result(tap.work, election)
    tap.show(Screen(result, [[announcement.again_button(election)]]))
    tap.show_pictures(pictures)
    tap.reply_below(screen, "ranking")
    tap.note(tap.say_privately(texts.RANKING_IS_BELOW))


async def turn_page(tap: Tap, election_id: int, skipped: int) -> None:
    """Turn the tapped message into the page that follows the first `skipped` places."""
    screen, pictures = await _read_page(tap, await finished_here(tap, election_id), skipped)
    tap.show_pictures(pictures)
    tap.show(screen)


async def _read_page(tap: Tap, election: Election, skipped: int) -> Page:
    say, store = tap.say, tap.store
    size = _PHOTO_PAGE_SIZE if await store.proposals.any_photo(election.id) else _PAGE_SIZE
    if not (places := await store.history.ranking(election.id, skipped, size)):
        raise RefusedError(texts.UNKNOWN_BUTTON)
    proposals = await store.proposals.numbered(election.id, (place.proposal for place in places))
    total, last = (await announcement.figures_of(tap.work, election)).left, places[-1].place
    text = paragraphs(
        announcement.title("📊", election),
        lines(
            say(texts.RANKING_HEADING, first=skipped + 1, last=last, total=total),
            *(_render_place(say, election, place, proposals[place.proposal]) for place in places),
        ),
        say(texts.TOO_CLOSE_KEY) if any(place.too_close for place in places) else None,
    )
    paging = [
        button(say(way), Action.RANKING, election.id, start)
        for way, start, wanted in (
            (texts.PREVIOUS_BUTTON, max(skipped - size, 0), skipped > 0),
            (texts.NEXT_BUTTON, last, last < total),
        )
        if wanted
    ]
    others = [
        button(say(texts.RESULT_BUTTON), Action.PAST_RESULT, election.id),
        button(say(texts.SPREADSHEET_BUTTON), Action.SPREADSHEET, election.id),
    ]
    pictures = pictures_of(say, ((f"{p.place}.", proposals[p.proposal]) for p in places))
    return Page(Screen(text, [paging, others] if paging else [others]), pictures)


def _render_place(say: Language, election: Election, place: Place, proposal: Proposal) -> Html:
    marks = "🥇 " * (place.place <= election.winners) + "≈ " * place.too_close
    name = quote(f"{place.place}. {marks}{shorten(wording(say, proposal), _TEXT_LENGTH)}")
    if place.place == 1:
        return name
    score = say(texts.AGAINST_FIRST, won=place.for_proposal, lost=place.for_winner)
    if place.unknown:
        score = say(texts.AND_UNCOMPARED, score=score, n=place.unknown)
    return lines(name, score)


async def tap_spreadsheet(tap: Tap, election_id: int) -> None:
    """Lead the organiser to the private chat, where the file troubles nobody else."""
    await finished_here(tap, election_id)
    tap.open_private_chat(f"{SPREADSHEET_LINK}{election_id}")


async def send_spreadsheet(request: Request, election_id: int) -> None:
    """Send the spreadsheet to whoever followed that link."""
    election = await request.store.elections.find(election_id)
    if election is None or election.phase is not Phase.FINISHED:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    say, key = request.say, ("spreadsheet", election.id)
    file = await request.work.read_whole(election.id, partial(_as_file, election, say.code), key)
    caption = paragraphs(heading(election), say(texts.SPREADSHEET_CAPTION))
    request.reply(caption, attachment=file, key=f"spreadsheet:{request.chat.id}:{election.id}")


async def _as_file(election: Election, language_code: str, store: Store) -> Attachment:
    content = zlib.compress((await as_csv(store, language(language_code), election)).encode())
    return Attachment(filename=f"result-{election.id}.csv", content=content, packed=True)


async def as_csv(store: Store, say: Language, election: Election) -> str:
    """Return a finished election's spreadsheet as CSV, with a row for each proposal."""
    proposals = await store.proposals.all_in(election.id)
    ranking = await store.history.ranking(election.id)
    if ranking:
        rows = dict(_ranked_rows(say, election, ranking))
    elif election.verdict:
        rows = dict(_unranked_rows(say, election, Figures.model_validate_json(election.verdict)))
    else:
        rows = dict(_unranked_rows(say, election, (await decide(election, store)).figures))
    order = {number: index for index, number in enumerate(rows)}
    file = StringIO()
    file.write(csv_header(say))
    writer = csv.writer(file)
    for proposal in sorted(proposals, key=lambda p: order.get(p.number or 0, len(order))):
        unplaced = None, None, None, None, say(texts.NOTE_WITHDRAWN) if proposal.withdrawn else None
        place, *rest = rows.get(proposal.number or 0, unplaced)
        writer.writerow([place, _as_text(plain(wording(say, proposal))), *rest])
    return file.getvalue()


def csv_header(say: Language) -> str:
    """Return the CSV header, after the byte order mark by which Excel knows that it is UTF-8."""
    counts = texts.COLUMN_FOR_PROPOSAL, texts.COLUMN_FOR_WINNER, texts.COLUMN_UNKNOWN
    line = StringIO()
    csv.writer(line).writerow(
        map(say, (texts.COLUMN_PLACE, texts.COLUMN_PROPOSAL, *counts, texts.COLUMN_NOTE))
    )
    return "\ufeff" + line.getvalue()


def _ranked_rows(
    say: Language, election: Election, ranking: list[Place]
) -> Iterator[tuple[int, Row]]:
    """Give each proposal's number, and its row without the text."""
    for place, proposal, for_winner, for_proposal, unknown, too_close in ranking:
        notes = [texts.NOTE_WINNER] if place <= election.winners else []
        notes += [texts.NOTE_TOO_CLOSE] if too_close else []
        counts = (for_proposal, for_winner, unknown) if place > 1 else (None, None, None)
        yield proposal, (place, *counts, ". ".join(map(say, notes)))


def _unranked_rows(
    say: Language, election: Election, figures: Figures
) -> Iterator[tuple[int, Row]]:
    """Give the rows of the winner and the rivals that the result names, as the older rules do."""
    for winner in winners_of(election):
        yield winner, (1, None, None, None, say(texts.NOTE_WINNER))
    for rival, won, lost, _ in figures.compared:
        yield rival, (None, lost, won, None, None)


def _as_text(cell: str) -> str:
    """Put an apostrophe before all but plain words, which no spreadsheet works out or converts.

    A control character becomes a space, since the file may be printed in a terminal.
    """
    cell = _BEFORE_FORMULA.sub("'", _CONTROLS.sub(" ", cell))
    may_be_a_value = _DIGIT.search(cell) or _OTHER_VALUES.fullmatch(cell.strip())
    return f"'{cell}" if may_be_a_value and not cell.startswith("'") else cell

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
from bot.chat.markup import Html, lines, moment, paragraphs, plain, quote, shorten
from bot.elections.messages import Screen, heading, pictures_of, wording
from bot.elections.proposal_pages import Page
from bot.elections.requests import Request, Tap
from bot.results import announcement, explanation
from storage.elections import Election, Phase
from storage.history import Place, unpack_ranking
from storage.outbox import Attachment
from storage.proposals import Proposal
from storage.results import Figures, decide, is_outdated
from storage.store import Store
from triadic.certainty import Comparison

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

_COLUMNS = (
    texts.COLUMN_PLACE,
    texts.COLUMN_PROPOSAL,
    texts.COLUMN_FOR_PROPOSAL,
    texts.COLUMN_FOR_WINNER,
    texts.COLUMN_UNKNOWN,
    texts.COLUMN_NOTE,
    texts.COLUMN_NO_PREFERENCE,
    texts.COLUMN_OVER_NEXT,
    texts.COLUMN_UNDER_NEXT,
    texts.COLUMN_UNKNOWN_WITH_NEXT,
    texts.COLUMN_LEVEL_WITH_NEXT,
)

Row = tuple[int | str | None, ...]


async def finished_here(tap: Request, election_id: int) -> Election:
    """Find the election that a button names, if it has finished and is no other group's."""
    election = await tap.store.elections.find(election_id)
    is_here = election and (tap.in_private or election.chat_id == tap.chat.id)
    if not (election and is_here and election.phase is Phase.FINISHED):
        raise RefusedError(texts.UNKNOWN_BUTTON)
    tap.election = election
    return election


async def post_ranking(tap: Tap, election_id: int, skipped: int) -> None:
    """Post a page under a result, which loses the button so that no crowd repeats it."""
    election = await finished_here(tap, election_id)
    screen, pictures = await _read_page(tap, election, skipped)
    result = await announcement.render_result(tap.work, election)
    run_off = await announcement.run_off_rows(tap.work, election)
    tap.show(Screen(result, [[announcement.again_button(election)], *run_off]))
    tap.show_pictures(pictures)
    tap.reply_below(screen, "ranking")
    tap.note(tap.say_privately(texts.RANKING_IS_BELOW))


async def turn_page(tap: Request, election_id: int, skipped: int) -> None:
    """Turn the tapped message into the page that follows the first `skipped` places."""
    screen, pictures = await _read_page(tap, await finished_here(tap, election_id), skipped)
    tap.show_pictures(pictures)
    tap.show(screen)


async def _read_page(tap: Request, election: Election, skipped: int) -> Page:
    say, store, figures = tap.say, tap.store, await announcement.figures_of(tap.work, election)
    size = _PHOTO_PAGE_SIZE if await store.proposals.any_photo(election.id) else _PAGE_SIZE
    if not (places := await store.history.ranking(election.id, skipped, size)):
        raise RefusedError(texts.UNKNOWN_BUTTON)
    proposals = await store.proposals.numbered(election.id, (place.proposal for place in places))
    total, last = figures.left, places[-1].place
    text = paragraphs(
        announcement.title("📊", election),
        lines(
            say(texts.RANKING_HEADING, first=skipped + 1, last=last, total=total),
            *(_render_place(say, figures, place, proposals[place.proposal]) for place in places),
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


def _render_place(say: Language, figures: Figures, place: Place, proposal: Proposal) -> Html:
    marks = "🥇 " * (place.place <= len(figures.winners)) + "≈ " * place.too_close
    name = quote(f"{place.place}. {marks}{shorten(wording(say, proposal), _TEXT_LENGTH)}")
    if place.place == figures.left:
        return name
    counts = place.over_next, place.under_next, place.unknown_with_next
    with_next = Comparison(place.proposal, 0, *counts, figures.voted - sum(counts))
    return lines(name, explanation.score(say, with_next, say(texts.THE_NEXT)))


async def tap_spreadsheet(tap: Tap, election_id: int) -> None:
    """Lead the organiser to the private chat, where the file troubles nobody else."""
    await finished_here(tap, election_id)
    tap.open_private_chat(f"{SPREADSHEET_LINK}{election_id}")


async def send_spreadsheet(request: Request, election_id: int) -> None:
    """Send the spreadsheet to whoever followed that link."""
    election = await request.store.elections.find(election_id)
    if election is None or election.phase is not Phase.FINISHED:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    figures = await announcement.figures_of(request.work, election)
    if figures.quorum_missed:
        raise RefusedError(texts.QUORUM_MISSED, needed=election.quorum_needed)
    say, key = request.say, ("spreadsheet", election.id)
    file = await request.work.read_whole(election.id, partial(_as_file, election, say.code), key)
    assessment = None if figures.is_withheld else figures.assessment
    minutes = lines(
        say(texts.CLOSED_AT, moment=moment(election.ended_unix or 0, now_unix=0)),
        explanation.turnout_line(say, election, figures),
        explanation.kind_in_brief(say, assessment) if assessment else None,
    )
    caption = paragraphs(heading(election), minutes, say(texts.SPREADSHEET_CAPTION))
    request.reply(caption, attachment=file, key=f"spreadsheet:{request.chat.id}:{election.id}")


async def _as_file(election: Election, language_code: str, store: Store) -> Attachment:
    content = zlib.compress((await as_csv(store, language(language_code), election)).encode())
    return Attachment(filename=f"result-{election.id}.csv", content=content, packed=True)


async def as_csv(store: Store, say: Language, election: Election) -> str:
    """Return a finished election's spreadsheet as CSV, with a row for each proposal."""
    proposals = await store.proposals.all_in(election.id)
    if is_outdated(election):
        outcome = await decide(election, store)
        figures, ranking = outcome.figures, unpack_ranking(outcome.ranking)
    else:
        figures = Figures.of(election)
        ranking = await store.history.ranking(election.id)
    rows = dict(_ranked_rows(say, figures, ranking) if ranking else _unranked_rows(say, figures))
    order = {number: index for index, number in enumerate(rows)}
    file = StringIO()
    file.write(csv_header(say))
    writer = csv.writer(file)
    for proposal in sorted(proposals, key=lambda p: order.get(p.number or 0, len(order))):
        unplaced = None, None, None, None, say(texts.NOTE_WITHDRAWN) if proposal.withdrawn else None
        place, *rest = rows.get(proposal.number or 0, unplaced)
        row = [place, _as_text(plain(wording(say, proposal))), *rest]
        writer.writerow(row + [None] * (len(_COLUMNS) - len(row)))
    return file.getvalue()


def csv_header(say: Language) -> str:
    """Return the CSV header, after the byte order mark by which Excel knows that it is UTF-8."""
    line = StringIO()
    csv.writer(line).writerow(map(say, _COLUMNS))
    return "\ufeff" + line.getvalue()


def _ranked_rows(
    say: Language, figures: Figures, ranking: list[Place]
) -> Iterator[tuple[int, Row]]:
    """Give each proposal's number, and its row without the text."""

    def with_the_rest(*counts: int) -> Row:
        return *counts, figures.voted - sum(counts)

    tied = {tie.rival for tie in figures.assessment.ties} if figures.assessment else set()
    for place, proposal, for_winner, for_proposal, unknown, too_close, *by_next in ranking:
        notes = [texts.NOTE_WINNER] if place <= len(figures.winners) else []
        notes += [texts.NOTE_TIED] if proposal in tied else [texts.NOTE_TOO_CLOSE] * too_close
        first = with_the_rest(for_proposal, for_winner, unknown) if place > 1 else (None,) * 4
        following = with_the_rest(*by_next) if place < len(ranking) else ()
        yield proposal, (place, *first[:3], ". ".join(map(say, notes)), first[3], *following)


def _unranked_rows(say: Language, figures: Figures) -> Iterator[tuple[int, Row]]:
    """Give the rows of the winners and the rivals that the result names, without a ranking."""
    for winner in figures.winners:
        yield winner, (1, None, None, None, say(texts.NOTE_WINNER))
    for _, rival, won, lost, unknown, no_preference in figures.comparisons:
        yield rival, (None, lost, won, unknown, None, no_preference)


def _as_text(cell: str) -> str:
    """Put an apostrophe before all but plain words, which no spreadsheet works out or converts.

    A control character becomes a space, since the file may be printed in a terminal.
    """
    cell = _BEFORE_FORMULA.sub("'", _CONTROLS.sub(" ", cell))
    may_be_a_value = _DIGIT.search(cell) or _OTHER_VALUES.fullmatch(cell.strip())
    return f"'{cell}" if may_be_a_value and not cell.startswith("'") else cell

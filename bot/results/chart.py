"""The picture of a result: the winner against each rival, in people.

Under the paper's rule, where the urn is the election, its course is drawn below. Its only words are
the proposals' own, so that it serves every language. A proposal has one colour throughout, which
makes the head-to-heads the key to the urn. The bot never imports this module: `chart_queue` runs
it.
"""

import asyncio
import sys
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any

import matplotlib
import regex
from matplotlib import ft2font
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, get_font
from matplotlib.textpath import text_to_path

from bot.chat.markup import plain
from storage.database import open_for_reading
from storage.results import Figures, decide, is_outdated, winners_of
from triadic.final import HeadToHead
from triadic.running.urn import share_history

# Okabe and Ito's colours, which stay distinct for colour-blind readers.
_COLOURS = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00"
_OTHERS, _INK, _FAINT_INK = "#E3E6EA", "#1B1F24", "#59636E"

# Lengths are in points. The picture is as wide as a phone, where a point is about a pixel.
_WIDTH, _MARGIN = 400, 16
_INNER_WIDTH = _WIDTH - 2 * _MARGIN
_TITLE_HEIGHT, _RIVAL_HEIGHT, _URN_HEIGHT = 58, 62, 210
_TITLE_STEP, _BAR_HEIGHT = 32, 22
_TITLE_SIZE, _COUNT_SIZE, _NAME_SIZE, _SCALE_SIZE = 23, 20, 16, 13
_POINTS_PER_INCH, _PIXELS_PER_POINT = 72, 3

# The font that comes with matplotlib, so that a picture is the same on every host.
_FONT_FILE = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")
# Before 3.11, matplotlib draws every letter unjoined and from left to right.
_CAN_SHAPE = hasattr(ft2font, "__libraqm_version__")
_NEEDS_SHAPING = regex.compile(r"[\p{Bidi_Class=R}\p{Bidi_Class=AL}\p{Mark}]")
_CONTROLS = regex.compile(r"[\p{Cc}\p{Bidi_Control}]")
_EMOJI = regex.compile(r"[\p{Extended_Pictographic}\p{Regional_Indicator}]")
_INVISIBLE = regex.compile(r"(?V1)[\p{Default_Ignorable_Code_Point}--\p{Join_Control}]")
_MOST_LETTERS = 60
_MOST_MARKS = 3

_SAMPLES = 120

_Namer = Callable[[int, float, float], str]
"""From a proposal's number, a size and a width, to its label."""


def draw_result(
    history: Sequence[dict[int, float]],
    winner: int,
    rivals: Sequence[HeadToHead],
    names: Mapping[int, str],
    urn_winner: int | None = None,
    above: Sequence[int] = (),
    places: Mapping[int, int] | None = None,
    *,
    leaders: Sequence[int] = (),
    turnout: int = 0,
    tied: Collection[int] = (),
) -> bytes:
    """Draw a PNG with up to three rivals. A proposal without a name goes by its number.

    `history` shows the urn's winner, unless the urn was emptied and a lot chose `urn_winner`.
    Of several winners, `winner` is the last, and the others are named `above` it.
    With `places`, those stand in for the numbers, and a withdrawn proposal has a cross.
    `leaders` names the winner in each of `rivals`, where each of several has a bar of its own.
    A bar is `turnout` people long. A winner that is `tied` has an equals sign for its star.
    """
    course = [shares for shares in history if shares]
    if course and urn_winner is None and len(course[-1]) == 1:
        (urn_winner,) = course[-1]
    shown = [winner, *(result.rival for result in rivals), *filter(None, [urn_winner])]
    colours = dict(zip(dict.fromkeys(shown), _COLOURS, strict=False))

    def name_of(number: int, points: float, width: float) -> str:
        mark = places.get(number, "✕") if places else number
        return label(mark, names.get(number, ""), points, width)

    titles_height = _TITLE_HEIGHT + _TITLE_STEP * len(above)
    top_height = titles_height + _RIVAL_HEIGHT * len(rivals)
    height = top_height + (_URN_HEIGHT if course else _MARGIN)
    figure = Figure(figsize=(_WIDTH / _POINTS_PER_INCH, height / _POINTS_PER_INCH))
    page = figure.add_axes((0, 0, 1, 1), xlim=(0, _WIDTH), ylim=(height, 0))
    page.set_axis_off()
    for row, number in enumerate([*above, winner]):
        mark = "=" if number in tied else "★"
        _draw_title(page, row * _TITLE_STEP, mark, partial(name_of, number))
    _draw_head_to_heads(page, titles_height, rivals, name_of, colours, leaders, turnout)
    if course:
        _draw_urn(page, top_height, course, colours)
    if course and urn_winner:
        _mark_urn_winner(page, top_height, urn_winner, name_of)
    picture = BytesIO()
    figure.savefig(picture, format="png", dpi=_POINTS_PER_INCH * _PIXELS_PER_POINT)
    return picture.getvalue()


def _draw_title(page: Axes, top: float, mark: str, fitted: Callable[[float, float], str]) -> None:
    name_left = _MARGIN + 1.3 * _TITLE_SIZE
    name = fitted(_TITLE_SIZE, _WIDTH - _MARGIN - name_left)
    for x, text in (_MARGIN, mark), (name_left, name):
        _write(page, x, top + _TITLE_HEIGHT / 2 + 4, text, _TITLE_SIZE, color=_COLOURS[0])


def _draw_head_to_heads(
    page: Axes,
    start: float,
    rivals: Sequence[HeadToHead],
    name_of: _Namer,
    colours: Mapping[int, str],
    leaders: Sequence[int],
    turnout: int,
) -> None:
    """Draw a bar for each rival: the winner's people from the left, the rival's from the right."""
    people = max([1, turnout, *(result.won + result.lost + result.unknown for result in rivals)])
    count_width = 0.65 * _COUNT_SIZE * len(str(people)) + 8
    left, right = _MARGIN + count_width, _WIDTH - _MARGIN - count_width
    person = (right - left) / people
    for row, (rival, won, lost, _) in enumerate(rivals):
        top = start + row * _RIVAL_HEIGHT
        room = (right - left) / 2 - 4 if leaders else right - _MARGIN
        if leaders:
            leader = name_of(leaders[row], _NAME_SIZE, room)
            _write(page, left, top + 14, leader, _NAME_SIZE, color=_COLOURS[0])
        name = name_of(rival, _NAME_SIZE, room)
        _write(page, right, top + 14, name, _NAME_SIZE, ha="right")
        _write(page, right + 6, top + 13, "●", _NAME_SIZE, color=colours[rival])
        y = top + 27 + _BAR_HEIGHT / 2
        widths = right - left, won * person, -lost * person
        page.barh(
            y,
            widths,
            _BAR_HEIGHT,
            (left, left, right),
            color=(_OTHERS, _COLOURS[0], colours[rival]),
        )
        page.vlines(_WIDTH / 2, y - _BAR_HEIGHT / 2, y + _BAR_HEIGHT / 2, "white", linewidth=1.5)
        _write(page, left - 7, y, str(won), _COUNT_SIZE, ha="right", color=_COLOURS[0])
        _write(page, right + 7, y, str(lost), _COUNT_SIZE)


def _draw_urn(
    page: Axes, top: float, course: Sequence[dict[int, float]], colours: Mapping[int, str]
) -> None:
    """Stack the shares, the winner's lowest, under one grey band for all the others."""
    frame = _MARGIN + 40, top + 22, _INNER_WIDTH - 40, _URN_HEIGHT - 54
    urn = page.inset_axes(frame, transform=page.transData, facecolor=_OTHERS, zorder=0)
    moments = course if len(course) > 1 else [*course, *course]
    bands = [[shares.get(proposal, 0.0) for shares in moments] for proposal in colours]
    urn.stackplot(range(len(moments)), bands, colors=list(colours.values()), linewidth=0)
    urn.set(xlim=(0, len(moments) - 1), ylim=(0, 1), xticks=[])
    urn.set_yticks([0, 0.5, 1], ["0%", "50%", "100%"], fontproperties=font(_SCALE_SIZE))
    urn.tick_params(length=0, labelcolor=_FAINT_INK)
    urn.set_xlabel("⟶", fontproperties=font(_TITLE_SIZE), color=_FAINT_INK, labelpad=0)
    urn.spines[:].set_visible(False)


def _mark_urn_winner(page: Axes, top: float, urn_winner: int, name_of: _Namer) -> None:
    """Label the end of the urn's chart with the name of the urn's winner."""
    name = name_of(urn_winner, _NAME_SIZE, _INNER_WIDTH / 2)
    tag = {"boxstyle": "round", "facecolor": "white", "linewidth": 0}
    x, y = _WIDTH - _MARGIN - 12, top + _URN_HEIGHT / 2 - 5
    _write(page, x, y, name, _NAME_SIZE, ha="right", bbox=tag)


def _write(page: Axes, x: float, y: float, text: str, points: float, **style: Any) -> None:
    style = {"color": _INK, "va": "center_baseline"} | style
    page.text(x, y, text, fontproperties=font(points), parse_math=False, usetex=False, **style)


def font(points: float) -> FontProperties:
    """Return the chart's one font, at this size."""
    return FontProperties(fname=_FONT_FILE, size=points)


def label(number: int | str, name: str, points: float, width: float) -> str:
    """Name a proposal on one line of at most `width` points, as `3. Sushi` or else `#3`."""
    letters = _letters(name)
    for length in range(min(len(letters), _MOST_LETTERS), 0, -1):
        if all(map(_can_draw, shown := letters[:length])):
            text = f"{number}. {''.join(shown).rstrip()}{'…' if length < len(letters) else ''}"
            if _width(text, points) <= width:
                return text
        elif _width(f"{number}. {'n' * length}", points) <= width:
            break  # What cannot be drawn would be in view.
    return f"#{number}"


def _letters(name: str) -> list[str]:
    """Split a name into letters with their marks, dropping the emoji that the font lacks."""
    plain = _INVISIBLE.sub("", _CONTROLS.sub(" ", unicodedata.normalize("NFC", name)))
    kept = (g for g in regex.findall(r"\X", plain) if _can_draw(g) or not _EMOJI.match(g))
    return regex.findall(r"\X", " ".join("".join(kept).split()))


def _can_draw(letter: str) -> bool:
    has_glyphs = all(map(get_font(_FONT_FILE).get_char_index, map(ord, letter)))
    can_shape = _CAN_SHAPE or not _NEEDS_SHAPING.search(letter)
    return has_glyphs and can_shape and len(letter) <= 1 + _MOST_MARKS


def _width(text: str, points: float) -> float:
    return text_to_path.get_text_width_height_descent(text, font(points), ismath=False)[0]


async def chart_of(path: Path, election_id: int) -> bytes:
    """Read a finished election from the database, and draw its chart."""
    async with open_for_reading(path) as database, database.transaction() as store:
        election = await store.elections.get(election_id)
        *above, winner = winners_of(election)
        figures = Figures.of(election)
        if is_outdated(election):
            figures = (await decide(election, store)).figures
        history: Sequence[dict[int, float]] = []
        if election.next_draw and not election.offers.everyone_votes:
            contest = await store.votes.contest(election)
            seats = await store.votes.choices_at_close(election)
            history = share_history(contest, seats.get, election.next_draw, _SAMPLES)
        rivals = [HeadToHead(*each[1:5]) for each in figures.comparisons]
        numbers = *above, winner, *(result.rival for result in rivals)
        proposals = await store.proposals.numbered(election_id, numbers)
        places = {place.proposal: place.place for place in await store.history.ranking(election_id)}
    return draw_result(
        history,
        winner,
        rivals,
        {number: plain(proposal.text) for number, proposal in proposals.items()},
        winner if history else None,
        above,
        places,
        leaders=[each.proposal for each in figures.comparisons if above],
        turnout=figures.voted,
        tied={tie.proposal for tie in figures.assessment.ties} if figures.assessment else (),
    )


def main() -> None:
    """Write a chart to standard output, for `python -m bot.results.chart DATABASE ELECTION`."""
    sys.stdout.buffer.write(asyncio.run(chart_of(Path(sys.argv[1]), int(sys.argv[2]))))


if __name__ == "__main__":
    main()

"""What the picture of a result shows, read from its pixels and from the texts that were drawn."""

from io import BytesIO

import numpy as np
import pytest
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.image import imread

from bot.results.chart import chart_of, draw_result, label
from triadic.final import HeadToHead

pytestmark = pytest.mark.filterwarnings("error")  # matplotlib warns of each missing glyph.

BLUE, ORANGE, VERMILION = (0x00, 0x72, 0xB2), (0xE6, 0x9F, 0x00), (0xD5, 0x5E, 0x00)
RIVALS = [HeadToHead(2, 8, 7, 0), HeadToHead(3, 11, 4, 0), HeadToHead(4, 9, 2, 4)]
NAMES = {1: "Pizza", 2: "Sushi", 3: "", 4: "寿司", 5: "Soup"}
START = dict.fromkeys(NAMES, 0.2)


@pytest.fixture
def written(monkeypatch):
    texts, draw_text = [], RendererAgg.draw_text

    def note(renderer, context, x, y, text, *arguments, ismath=False, **options):
        assert not ismath
        texts.append(text)
        draw_text(renderer, context, x, y, text, *arguments, **options)

    monkeypatch.setattr(RendererAgg, "draw_text", note)
    return texts


def where(png, colour):
    pixels = np.rint(imread(BytesIO(png))[..., :3] * 255)
    return (pixels == colour).all(axis=-1)


def test_a_bar_is_as_long_as_its_people_and_two_proposals_have_no_urn(written):
    png = draw_result([], 1, [HeadToHead(2, 4, 12, 4)], NAMES)
    blue, orange = (where(png, colour).sum(axis=1) for colour in (BLUE, ORANGE))
    bar = orange == orange.max()
    assert blue[bar].min() == pytest.approx(orange.max() / 3, rel=0.03)
    assert sorted(written) == sorted(["★", "1. Pizza", "●", "2. Sushi", "4", "12"])


async def test_several_winners_each_have_a_bar_against_the_best_loser(world, hold, written):
    await hold(["Pizza", "Sushi", "Soup", "Tacos"], "winners=2")
    await chart_of(world.db, 1)
    names = [text for text in written if text[-1].isalpha() or text == "★"]
    assert names == ["★", "1. Pizza", "★", "2. Sushi", "1. Pizza", "3. Soup", "2. Sushi", "3. Soup"]
    assert "100%" not in written


def test_only_the_tied_one_of_several_winners_loses_its_star(written):
    draw_result([], 2, [], NAMES, above=[1], tied={1})
    assert written == ["=", "1. Pizza", "★", "2. Sushi"]


def test_a_withdrawn_proposal_that_won_the_urn_is_given_no_place(written):
    draw_result([START, {5: 1.0}], 2, [], NAMES, places={2: 1})
    assert (written[-1], "1. Sushi" in written) == ("✕. Soup", True)


def test_the_only_words_are_the_proposals_own(written):
    draw_result([START, {1: 1.0}], 1, RIVALS, NAMES)
    assert {text for text in written if any(map(str.isalpha, text))} == {"1. Pizza", "2. Sushi"}
    assert {"#3", "#4", "8", "7", "11", "4", "9", "2"} <= set(written)


@pytest.mark.parametrize(
    ("end", "urn_winner", "name", "colour"),
    [
        ({1: 1.0}, None, "1. Pizza", BLUE),
        ({2: 1.0}, None, "2. Sushi", ORANGE),
        ({5: 1.0}, None, "5. Soup", VERMILION),
        ({}, 5, "5. Soup", VERMILION),
    ],
    ids=["the winner", "a rival", "another", "emptied"],
)
def test_the_urns_winner_is_named_and_has_its_band(written, end, urn_winner, name, colour):
    png = draw_result([START, end], 1, RIVALS, NAMES, urn_winner)
    assert written[-1] == name
    last_column = where(png, colour)[-630:, -55]
    assert last_column.sum() / 468 == pytest.approx(1 if end else 0.2, abs=0.02)


def test_no_text_is_read_as_mathematics_or_runs_off_the_picture(written):
    names = {1: "W" * 500, 2: r"$\frac$ or $5", 3: "Ш" * 500, 4: "x" + "\u0301" * 50}
    png = draw_result([START, {1: 1.0}], 1, [r._replace(won=10_000) for r in RIVALS], names)
    assert r"2. $\frac$ or $5" in written
    white = where(png, (255, 255, 255))
    assert white[:, :20].all()
    assert white[:, -20:].all()


def test_a_vote_without_answers_or_rivals_can_be_drawn(written):
    draw_result([], 1, [HeadToHead(2, 0, 0, 0)], {})
    draw_result([], 1, [], {})
    assert written.count("#1") == 2


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("Борщ", "7. Борщ"),
        ("Cre\u0302pes", "7. Crêpes"),
        ("Pizza 🍕 🇮🇹 night 👩\u200d🍳", "7. Pizza night"),
        ("Two\nlines\u202e", "7. Two lines"),
        ("The Lord of the Rings: The Two Towers", "7. The Lord of the Ring…"),
        ("The Lord of the Rings, or else 七人の侍", "7. The Lord of the Ring…"),
        ("Sushi 寿司", "#7"),
        ("समोसा", "#7"),
        ("🍕", "#7"),
        ("", "#7"),
    ],
)
def test_a_label_is_the_words_that_the_font_has_or_else_the_number(name, shown):
    assert label(7, name, points=16, width=200) == shown


@pytest.mark.parametrize("name", ["قورمه\u200cسبزی", "שקשוקה"])
def test_right_to_left_words_are_shown_only_where_they_can_be_shaped(name, monkeypatch):
    assert label(7, name, points=16, width=200) == f"7. {name}"
    monkeypatch.setattr("bot.results.chart._CAN_SHAPE", False)
    assert label(7, name, points=16, width=200) == "#7"

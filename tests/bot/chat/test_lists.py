import pytest

from bot.chat.lists import line_items, marked_items, split_heading
from tests.bot.chat.reading import stored

FOOD = ["Pizza", "Sushi", "Tacos"]
BULLETS = [*"-\u2013—*+•◦▪●→>☐✅👉🔹🍕", "▪️", "☑️", "👉🏽", "->", "[ ]", "[x]", "- [ ]", "\uf0b7"]
COUNTS = [
    *(" ".join(form.format(n) for n in "123") for form in ("{}.", "{})", "({})", "{}-", "{}:")),
    *["#1 #2 #3", "1. 1. 1.", "9. 10. 11.", "1️⃣ 2️⃣ 🔟", "① ② ③", "۱. ۲. ۳.", "۱- ۲- ۳-"],  # noqa: RUF001
    *["a) b) c)", "A. B. C.", "(a) (b) (c)", "i. ii. iii.", "а) б) в)", "الف) ب) ج)"],  # noqa: RUF001
]


@pytest.mark.parametrize("marks", [*([mark] * 3 for mark in BULLETS), *map(str.split, COUNTS)])
def test_a_list_reads_the_same_whatever_marks_its_lines(marks):
    for indent, gap, end in ("", " ", "\n"), ("  ", "\t", "\r\n"), ("\u200f", "\u00a0", "\n\n"):
        text = end.join(indent + mark + gap + food for mark, food in zip(marks, FOOD, strict=True))
        assert marked_items(text) == line_items(text) == FOOD


@pytest.mark.parametrize(
    ("text", "items"),
    [
        ("-Pizza\n•Sushi\n3.Tacos", FOOD),
        ("- Pizza\n  with olives\n- Sushi", ["Pizza\nwith olives", "Sushi"]),
        ("- -5 degrees\n- 2001: A Space Odyssey", ["-5 degrees", "2001: A Space Odyssey"]),
        ("1. 1. FC Köln\n2. 1.5 litres", ["1. FC Köln", "1.5 litres"]),
        ("🍕 Pizza\n🍣 Sushi", ["🍕 Pizza", "🍣 Sushi"]),
        ("~~- Pizza~~\n- ||Sushi||", ["~~Pizza~~", "||Sushi||"]),
        ("My ideas:\n- Sushi\n- Tacos", FOOD[1:]),
        ("Pizza\n- Sushi\n- Tacos\n\nSoup", [*FOOD, "Soup"]),
        ("- Pizza\n- Sushi\n- ", FOOD[:2]),
        ("- Pizza\n-\n- Sushi", FOOD[:2]),
        ("12. March\n19. April", ["12. March", "19. April"]),
        ("1. March\n2. March", ["1. March", "2. March"]),
        ("> 100\n> 500", ["> 100", "> 500"]),
        ("- 5%\n+ 5%", ["- 5%", "+ 5%"]),
    ],
)
def test_items_keep_their_own_text(text, items):
    assert marked_items(stored(text)) == list(map(stored, items))


@pytest.mark.parametrize(
    "text",
    [
        "Pizza\nSushi",
        "-5 degrees\n-10 degrees",
        "2001: A Space Odyssey\n2010: The Year We Make Contact",
        "300: Rise of an Empire\n9 - the film",
        "J. Edgar\nM. Butterfly",
        "1.5 litres\n2.5 litres",
        "9:00 Breakfast\n10:00 Walk",
        "1-2 days\n2-3 days",
        "*so* good\n*very* bad",
        "1. FC Köln",
    ],
)
def test_lines_that_only_look_marked_keep_their_text(text):
    assert marked_items(text) == []
    assert split_heading(text) == (text, [])
    assert line_items(text) == text.splitlines()


def test_the_lines_around_a_list_are_its_heading():
    text = "🎬 Film night?\nBring snacks\n- Dune\n- Alien\n\nThanks!"
    assert split_heading(text) == ("🎬 Film night?\nBring snacks\nThanks!", ["Dune", "Alien"])


def test_every_line_is_an_item_whether_marked_or_not():
    assert line_items("- Pizza\n\n Sushi \n3. Tacos") == FOOD
    assert line_items("- Pizza") == ["Pizza"]

from random import Random

import pytest

from bot.parsing.lists import inline_items, line_items, read_list
from tests.bot.parsing.reading import stored
from triadbot_legacy.functions import marked_items, split_heading
from triadic.proposals import fold

FOOD = ["Pizza", "Sushi", "Tacos"]
BULLETS = [*"-\u2013—*+•◦▪●→>☐✅👉🔹🍕", "▪️", "☑️", "👉🏽", "->", "[ ]", "[x]", "- [ ]", "\uf0b7"]
COUNTS = [
    *(" ".join(form.format(n) for n in "123") for form in ("{}.", "{})", "({})", "{}-", "{}:")),
    *["#1 #2 #3", "1. 1. 1.", "一、 二、 三、", "1️⃣ 2️⃣ 3️⃣", "① ② ③", "۱. ۲. ۳.", "۱- ۲- ۳-"],  # noqa: RUF001
    *["a) b) c)", "A) B) C)", "(a) (b) (c)", "i. ii. iii.", "а) б) в)", "الف) ب) ج)"],  # noqa: RUF001
]


@pytest.mark.parametrize("marks", [*([mark] * 3 for mark in BULLETS), *map(str.split, COUNTS)])
def test_a_list_reads_the_same_whatever_marks_its_lines(marks):
    for indent, gap, end in ("", " ", "\n"), ("  ", "\t", "\r\n"), ("\u200f", "\u00a0", "\n\n"):
        text = end.join(indent + mark + gap + food for mark, food in zip(marks, FOOD, strict=True))
        assert marked_items(text) == line_items(text) == FOOD


@pytest.mark.parametrize(
    ("text", "items"),
    [
        ("-Pizza\n•Sushi\n3.Tacos", ["-Pizza", "•Sushi", "3.Tacos"]),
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
        ("- 1917\n- Dune", ["1917", "Dune"]),
        ("- 10:00\n- 11:00", ["10:00", "11:00"]),
        ("- 5°\n- 10°", ["5°", "10°"]),
        ("- $5\n\u2013 10 €\n— 40%", ["$5", "10 €", "40%"]),
        ("- -5\n- 5", ["-5", "5"]),
        ("Adults:\n- $10\nChildren:\n- $5", ["Adults: $10", "Children: $5"]),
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
        "⌀ 10 cm\n⌀ 12 cm",
        "♭ major\n♭ minor",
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
    assert line_items("- Pizza\n\n Sushi \n3. Tacos") == ["- Pizza", "Sushi", "3. Tacos"]
    assert line_items("- Pizza") == ["Pizza"]


@pytest.mark.parametrize(
    "text",
    [
        "1. March\n2. April\n3. May",
        "1. März\n2. Mai",
        "1. maja\n2. czerwca",
        "1. мая\n2. июня",
        "۱- بهمن\n۲- اسفند",  # noqa: RUF001
        "1. 3. 2027\n2. 4. 2027",
        "1. bis 3. Mai\n2. bis 5. Juni",
        "1 - 3\n2 - 4",
        "9 - 11\n14 - 16",
        "9. Pizza\n10. Sushi",
        "1. Liga\n2. Liga\n3. Pokal",
        "A. Lincoln\nB. Franklin",
        "⭐ Pizza\n⭐⭐ Sushi",
        "⭐ Pizza\nSushi\n⭐ Tacos",
        "🍕 Pizza\n★ Sushi\n● Tacos",
        "🇫🇷 Paris\n🇺🇸 Paris",
        "👍🏻 Yes\n👍🏿 No",
        "[x] Pizza\n[ ] Sushi",
        "\u2212 5°\n\u2212 10°",
        "+ 5\n+ 10",
        "💲5\n💲10",
        "⭐ 4.5\n⭐ 3",
        "👍\n👍 Yes\n👍 Sure",
        "1. [x] Pizza\n2. [ ] Sushi",
        "1. de mayo\n2. de junio",
        "1. 5. 27\n2. 6. 27",
        "1. III.\n2. IV.",
    ],
)
def test_marks_that_could_mean_something_stay(text):
    assert read_list(text).items == line_items(text) == text.splitlines()


@pytest.mark.parametrize(
    ("text", "items", "asides"),
    [
        ("- Lake\n  - €40\n- Hills\n  - €25", ["Lake\n- €40", "Hills\n- €25"], []),
        ("1. Lake\n - €40\n2. Hills", ["Lake\n- €40", "Hills"], []),
        ("1. Lake\n💶 40\n2. Hills\n💶 25\nVote!", ["Lake\n💶 40", "Hills\n💶 25"], ["Vote!"]),
        ("1. Lake\n\n  €40\n2. Hills\n\n  €25", ["Lake\n€40", "Hills\n€25"], []),
        ("- Pizza\n  - Sushi\n  - Tacos", FOOD, []),
        ("📅 Friday\n- Pizza\n- Sushi\n🙏 Vote!", FOOD[:2], ["📅 Friday", "🙏 Vote!"]),
        ("🍽 Ideas:\n👉 Pizza\n👉 Sushi", FOOD[:2], []),
        ("- Pizza\n- Sushi\nhttps://a.example", ["Pizza", "Sushi\nhttps://a.example"], []),
    ],
)
def test_details_go_with_their_item_and_remarks_with_none(text, items, asides):
    reading = read_list(text)
    assert (reading.items, reading.asides) == (items, asides)


@pytest.mark.parametrize(
    ("text", "items"),
    [
        (
            "Saturday:\n- noon\n- night\n\nSunday:\n- noon\n- night",
            ["Saturday: noon", "Saturday: night", "Sunday: noon", "Sunday: night"],
        ),
        (
            "🏖 Sea:\n1. Nice\n  €40\n2. Split\n⛰ Hills:\n\n1. Alps\n2. Tatra",
            ["🏖 Sea: Nice\n€40", "🏖 Sea: Split", "⛰ Hills: Alps", "⛰ Hills: Tatra"],
        ),
        ("- Soup\n- Curry\nIf it's hot:\n- Salad", ["Soup", "Curry", "If it's hot: Salad"]),
        ("1. Lake\nWith:\n- tea\n2. Hills", ["Lake\nWith:\n- tea", "Hills"]),
    ],
)
def test_items_keep_the_heading_of_their_section(text, items):
    assert read_list(text) == ("", items, "", text)


@pytest.mark.parametrize(
    ("line", "items"),
    [
        ("Soup (hot, red), 1,5 pies or Salad", ["Soup (hot, red)", "1,5 pies", "Salad"]),
        ("Soup, hot | Salad", ["Soup, hot", "Salad"]),
        ("a) Soup, b) Salad", ["Soup", "Salad"]),
        ("7. March, 8. March", ["7. March", "8. March"]),
        ("سوپ، کباب", ["سوپ", "کباب"]),
        ("寿司、拉麺", ["寿司", "拉麺"]),
        ("«Суп» «Плов»", ["Суп", "Плов"]),
        ("||Ann, Bob||", ["||Ann||", "||Bob||"]),
        ("See https://a.example/b,c", []),
        ("'Soup' 'Bob's pie'", ["Soup", "Bob's pie"]),
        ("Soup/Salad", ["Soup", "Salad"]),
        ("9 - 11", []),
        ("$5 - $10", []),
        ("Mon - Fri, Sat - Sun", ["Mon - Fri", "Sat - Sun"]),
        ("Soup - Salad", ["Soup", "Salad"]),
    ],
)
def test_a_list_on_one_line_is_found(line, items):
    assert inline_items(stored(line)) == list(map(stored, items))


def random_list(random):
    """Return its lines, and whether the rule lets its marks go."""
    size = random.randint(2, 5)
    words = random.choices(["Pizza", "pizza", "Суп", "寿司", "کباب", "11", "March", "5%"], k=size)
    form, first = random.choice(["{}.", "{})", "{} -", "{}:"]), random.choice([1, 1, 2, 7])
    counted = [form.format(first + n) for n in range(size)]
    mixed = random.choices([*BULLETS, *counted, "🔴", "🔵", "⭐", "⭐⭐", ""], k=size)
    marks = random.choice([counted, mixed, [random.choice(BULLETS)] * size])
    lines = [f"{mark} {word}".strip() for mark, word in zip(marks, words, strict=True)]
    is_date = form in ("{}.", "{} -") and "March" in words
    is_range = form in ("{} -", "{}:") and "11" in words
    counts = marks == counted and first == 1 and not (is_date or is_range)
    return lines, words, counts or len(set(marks)) == 1 or set(marks) <= set("-\u2013—")


def test_no_meaning_is_dropped_and_lines_that_differ_stay_apart():
    random, stripped = Random(1), 0
    for _ in range(1_500):
        lines, words, may_strip = random_list(random)
        items = line_items("\n".join(lines))
        assert items == lines or (may_strip and items == words), lines
        assert len(set(map(fold, items))) == len(set(map(fold, lines))), lines
        stripped += items != lines
    assert stripped > 200


def test_every_line_of_any_text_is_kept_in_order():
    random = Random(2)
    for _ in range(1_500):
        lines, words, may_strip = random_list(random)
        indents = random.choices(["", "", "", " ", "   ", "\n"], k=len(lines))
        text = "\n".join(map(str.__add__, indents, lines))
        above, items, below, typed = read_list(text)
        assert f"{above} {typed} {below}".split() == text.split()
        kept = [
            line.strip() for line in "\n".join([above, *items, below]).split("\n") if line.strip()
        ]
        assert all(k in pair for k, *pair in zip(kept, lines, words, strict=True)), text
        if not any(indents) and not (above or below or may_strip):
            assert kept == lines

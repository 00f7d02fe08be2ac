# ruff: noqa: RUF001
import csv
import subprocess
import sys
from datetime import date
from io import BytesIO, StringIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.parsing.list_files import read_file
from bot.parsing.lists import line_items, read_list
from bot.parsing.rows import split_rows

IDEAS = ["Café, with a terrace", 'A "quiet" room', "Bikes\nand helmets", "Trees; many", "Café, too"]


def form(ideas=IDEAS, header=("Timestamp", "Email Address", "Response", "Name", "What to build?")):
    return [
        header,
        *(
            (
                f"2027/01/0{n % 9 + 1} 9:{n % 60:02}:00 AM",
                f"p{n}@example.org",
                f"R_{n}x",
                f"P {n}",
                idea,
            )
            for n, idea in enumerate(ideas)
        ),
    ]


def as_text(rows, separator=",", **details):
    csv.writer(text := StringIO(), delimiter=separator, **details).writerows(rows)
    return text.getvalue()


def as_workbook(rows, cells=()):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for place, value in cells:
        book.active[place] = value
    book.save(saved := BytesIO())
    return saved.getvalue()


def with_entry(workbook, name, change):
    with ZipFile(BytesIO(workbook)) as old, ZipFile(saved := BytesIO(), "w", ZIP_DEFLATED) as new:
        for entry in old.namelist():
            new.writestr(entry, change(old.read(entry)) if name in entry else old.read(entry))
    return saved.getvalue()


def proposals(content, suffix=".csv", language="en"):
    content = content.encode() if isinstance(content, str) else content
    table, _ = read_file(content, suffix, language)
    return [cell for cell in table.columns[0].cells[table.header_rows :] if cell]


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("above", [[], [[], ["Ideas for 2027"], ["", "", ""]]])
def test_a_forms_export_gives_its_ideas_however_it_was_saved(separator, encoding, above):
    assert proposals(as_text([*above, *form(), [], [""] * 5], separator).encode(encoding)) == IDEAS


def test_ids_and_addresses_are_passed_over_though_they_are_the_most_distinct():
    ideas = ["Tea", "Tea", "Pie", "Tea", "Pie", "Jam"]
    assert proposals(as_text(form(ideas))) == ideas
    assert proposals(as_text(form(ideas, ("Zeit", "Post", "Kennung", "Autor", "Was?")))) == ideas
    assert proposals(as_text([row[:3] + row[4:] for row in form(ideas)[1:]])) == ideas
    streets = [("Street address", "Dish"), *((f"{n} Long Lane", i) for n, i in enumerate(ideas))]
    assert proposals(as_text(streets)) == ideas


@pytest.mark.parametrize(
    ("text", "suffix", "expected"),
    [
        ("Soup, hot\nPie, cold\n", ".txt", ["Soup, hot", "Pie, cold"]),
        ("Soup, hot\nPie, cold\n", ".csv", ["Soup, hot", "Pie, cold"]),
        ("1,000 trees\nPie\nTea", ".csv", ["1,000 trees", "Pie", "Tea"]),
        ('"Emma" by Austen\n"Open\nTea', ".csv", ['"Emma" by Austen', '"Open', "Tea"]),
        ("Dinner\n1. Soup\n2. Pie\n", ".txt", ["Soup", "Pie"]),
        ("Our club\n\nTitle\rDune\rEmma", ".csv", ["Dune", "Emma"]),
        ("Film\nDinner\nBowling", ".txt", ["Film", "Dinner", "Bowling"]),
        ("Crème brûlée\nFish and chips\0\n", ".txt", ["Crème brûlée", "Fish and chips"]),
        ("```csv\nTitle,Year\n\x1b[32mDune\x1b[0m,1965\n```", ".csv", ["Dune"]),
        ("Why?\nHow?", ".txt", ["Why?", "How?"]),
        ("Which one?\nTea\nPie", ".csv", ["Tea", "Pie"]),
        ("sep=;\nTitle;Author\nDune;Frank Herbert\nEmma;Jane Austen", ".csv", ["Dune", "Emma"]),
        ("Book\nDune\nEmma", ".csv", ["Dune", "Emma"]),
        ("Film,Director\nHeat,Michael Mann\nUp,Pete Docter", ".csv", ["Heat", "Up"]),
        ("Your name,Name of your idea\nAnnabel,Tea\nRoderick,Pie", ".csv", ["Tea", "Pie"]),
        ("Id,Where?,What?\n1,4 Long Lane,Tea\n2,9 Mill Road,Pie", ".csv", ["Tea", "Pie"]),
        ("Dune,1965\nEmma,1815", ".csv", ["Dune", "Emma"]),
        ("Name,Note\nAnn,\nBob,Away until the spring\nCy,", ".csv", ["Ann", "Bob", "Cy"]),
        ("Tea,a@example.org\nPie\nJam", ".csv", ["Tea", "Pie", "Jam"]),
        ("2027-03-01\n2027-03-08", ".txt", ["2027-03-01", "2027-03-08"]),
    ],
)
def test_lists_as_people_write_them(text, suffix, expected):
    assert proposals(text, suffix) == expected


@pytest.mark.parametrize("language", ["en", "ru"])
@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", "Café\nTea"),
        ("cp1252", "Crème brûlée\nPiña\nKäse – 5 €"),
        ("cp1252", "Ann’s idea\n“Tea”"),
        ("cp1251", "Чай\nКофе"),
        ("cp1251", "Їжак\nЄнот\nDune"),
        ("cp1254", "Şiş köfte\nAğaç"),
        ("cp1250", "Łódź\nGdańsk"),
        ("cp1256", "شاي\nقهوة"),
        ("mac_roman", "Café\nCrème"),
        ("utf-16-le", "Чай\nКофе"),
        ("utf-16-be", "Чай\nКофе"),
        ("utf-16-le", "寿司\n拉面"),
        ("utf-16-le", "Tea\nPie"),
    ],
)
def test_a_short_file_in_an_older_encoding(encoding, text, language):
    assert proposals(text.encode(encoding), ".txt", language) == text.split("\n")


def test_a_workbook_gives_what_its_cells_show():
    assert proposals(as_workbook([["Survey"], [], *form()]), ".xlsx") == IDEAS
    rows = [["Title"], [1984], ["Dune"], [2.5], [date(2027, 3, 1)]]
    assert proposals(as_workbook(rows), ".xlsx") == ["1984", "Dune", "2.5", "2027-03-01"]
    sparse = as_workbook([["Tea"], ["Pie"]], [("XFD50000", "Far away")])
    assert proposals(sparse, ".xlsx") == ["Tea", "Pie"]


def bomb():
    return with_entry(as_workbook([["Tea"]]), "sheet1", lambda xml: xml + b" " * 21 * 2**20)


def with_entities():
    declared = b'<!DOCTYPE w [<!ENTITY a "aaaa">]><worksheet'
    return with_entry(
        as_workbook([["Tea"]]), "sheet1", lambda x: x.replace(b"<worksheet", declared)
    )


@pytest.mark.parametrize(
    ("content", "suffix", "refusal"),
    [
        (lambda: b"", ".xlsx", texts.FILE_EMPTY),
        (lambda: b" \n\n", ".txt", texts.FILE_EMPTY),
        (lambda: b",,\n,,\n", ".csv", texts.FILE_EMPTY),
        (lambda: b"Timestamp,Email,Idea\n", ".csv", texts.FILE_EMPTY),
        (lambda: b"%PDF-1.7\n", ".csv", texts.FILE_UNREADABLE),
        (lambda: bytes(range(256)) * 4, ".txt", texts.FILE_UNREADABLE),
        (lambda: as_workbook([["Tea"]])[:-200], ".xlsx", texts.FILE_UNREADABLE),
        (lambda: b"\xd0\xcf\x11\xe0\xa1\xb1", ".xlsx", texts.FILE_LOCKED),
        (lambda: b"a\n" * 10_001, ".txt", texts.FILE_HOLDS_TOO_MUCH),
        (bomb, ".xlsx", texts.FILE_HOLDS_TOO_MUCH),
        (with_entities, ".xlsx", texts.FILE_UNREADABLE),
    ],
)
def test_a_file_without_a_list_is_refused_with_the_cause(content, suffix, refusal):
    with pytest.raises(RefusedError) as caught:
        read_file(content(), suffix)
    assert caught.value.text is refusal


@pytest.mark.parametrize(("cells", "expected"), [(0, '"Tea"'), (4_000_000, "FILE_HOLDS_TOO_MUCH")])
def test_under_a_cap_on_memory_a_file_is_read_or_refused_with_the_cause(cells, expected):
    """The crowded workbook is within the limits of size, so only the cap can stop it."""
    crowded = b"<c/>" * cells + b"</row>"
    content = with_entry(as_workbook([["Tea"]]), "sheet1", lambda x: x.replace(b"</row>", crowded))
    capped = 'ulimit -v 150000 && exec "$0" -m bot.parsing.list_files .xlsx en'
    answer = subprocess.check_output(["sh", "-c", capped, sys.executable], input=content)
    assert expected in answer.decode()


@given(st.lists(st.lists(st.text('a ,"\n'), min_size=2, max_size=3), min_size=1, max_size=3))
def test_rows_are_split_as_the_csv_module_writes_them(rows):
    assert split_rows(as_text(rows, lineterminator="\n")[:-1], ",") == rows


def test_pasted_rows_follow_the_same_quoting():
    pasted = 'Tea\n"Bikes\n- red\n- blue"\n"A ""quiet"" room"\n"Emma"\n"Open'
    assert read_list(pasted).items == []
    assert line_items(pasted) == [
        "Tea",
        "Bikes\n- red\n- blue",
        'A "quiet" room',
        '"Emma"',
        '"Open',
    ]

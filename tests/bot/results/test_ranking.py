"""The ranking's pages, and the spreadsheet."""

import csv
import re
from io import StringIO

import pytest

from playground.tastes import Taste
from tests.bot.club import Club
from tests.bot.looking import labels, photo, photos, ranking
from tests.bot.world import last, saying

DISHES = ["Pizza", "Sushi", "Soup", "Tacos", "Salad", "Ramen", "Curry", "Pasta", "Stew", "Wraps"]
GAMES = ["Azul", "Catan", "Chess", "Dixit", "Risk", "Uno"]
LISTED = "".join(f"\n- {game}" for game in GAMES)
CONVERTED = [
    "1984",
    "March 5",
    "7pm",
    "10:30 AM",
    "$5",
    ".5",
    "(5)",
    "5 €",
    "1. März",
    "۱۲",
    "TRUE",
    "false",
    "Wahr",
    "#N/A",
]


def rows_of(content):
    assert content.startswith("\ufeff")
    return list(csv.reader(StringIO(content[1:], newline="")))


async def open_ranking(world, club):
    await world.tap(club.members[0], club.result, "Ranking")
    return saying(club.group, "Places 1 to")[-1]


async def spreadsheet(world, person, message):
    await world.tap(person, message, "Spreadsheet")
    return rows_of(last(person.chat).file.content.decode())


async def test_the_ranking_is_posted_once_under_its_result(world, club, hold):
    orders = (
        [["Pizza", "Sushi", "Soup"]] * 3
        + [["Pizza", "Soup", "Sushi"]] * 2
        + [["Soup", "Sushi", "Pizza"]]
    )
    result = await hold(DISHES[:3], orders=orders)
    announced = result.text
    note = await world.tap(club.members[0], result, "Ranking")
    (page,) = saying(club.group, "Places")
    assert note == "You'll find the ranking at the end of this chat."
    assert re.fullmatch(
        "📊 Lunch\\?\n\nPlaces 1 to 3 of 3\n1. 🥇 Pizza\n✅ 5 to 1 over the next\n"
        "2. (Sushi|Soup)\n🟰 3 to 3, level with the next\n3. ≈ (Sushi|Soup)\n\n"
        "≈ means too close to call between that place and one above it.",
        page.text,
    )
    assert (page.reply_to, page.quiet) == (result, True)
    assert (result.text, labels(result)) == (announced, ["🔁 Hold it again"])
    await world.tap(club.members[1], page, "Result")
    assert page.text == announced


async def test_the_pages_and_both_spreadsheets_agree(world, club, hold, triadbot, monkeypatch):
    monkeypatch.setattr("storage.history._PLACES_IN_A_ROW", 3)
    await hold(DISHES, "winners=2", [DISHES] * 3 + [DISHES[::-1]], withdrawn=["Soup"])
    await world.restart_bot()
    monkeypatch.delattr("storage.votes.Votes.evidence")  # Nothing is worked out again.
    page = await open_ranking(world, club)
    first = page.text
    await world.tap(club.members[1], page, "Next")
    assert "Places 9 to 9 of 9" in page.text
    assert labels(page) == ["◀️ Previous", "🏆 Result", "📎 Spreadsheet"]
    assert "0 to 0" not in first + page.text
    unseen = "few compared it with the next: only 0 of 4 voters"
    shown = re.findall(
        r"(?m)^(\d)\. (🥇 )?(≈ )?(\w+)(?:\n. (\d) to (\d).*? the next(?:, and (\d) did not)?)?",
        f"{first}\n{page.text}".replace(unseen, "0 to 0 with the next, and 4 did not"),
    )
    await world.tap(club.members[1], page, "Previous")
    assert page.text == first

    header, *rows = await spreadsheet(world, club.organiser, page)
    assert "a row for each proposal" in last(club.organiser.chat).text
    assert header[:6] == [
        "Place",
        "Proposal",
        "Prefer it",
        "Prefer the first",
        "Did not compare them",
        "Note",
    ]
    assert rows[-1] == ["", "Soup", "", "", "", "Withdrawn", *[""] * 5]
    assert [row[1] for row in rows[:2]] == club.result.parts("blockquote")
    for (place, won, close, name, *counts), row in zip(shown, rows[:-1], strict=True):
        assert row[:2] + row[7:9] == [place, name, *counts[:2]]
        assert int(row[9] or 0) == int(counts[2] or 0)
        for cells in row[2:5] + row[6:7], row[7:]:
            assert not any(cells) or sum(map(int, cells)) == 4
        assert ("Winner" in row[5], "Too close" in row[5]) == (bool(won), bool(close))
    assert rows_of((await triadbot("export", "--format", "csv")).out) == [header, *rows]


async def test_a_page_of_photos_comes_with_them(world, club):
    await club.open()
    for name in DISHES[:6]:
        (member,) = await club.let_in(ranking(name, *DISHES))
        member.send_photo(photo(name), name)
    await world.settle()
    await club.command("/start_voting")
    await club.answer_all()
    page = await open_ranking(world, club)
    captions = [m.text for m in photos(club.group) if re.match(r"\d\. 🖼", m.text)]
    assert captions == [re.sub("🥇 |≈ ", "", line) for line in page.parts("blockquote")]
    assert "Places 1 to 5 of 6" in page.text
    assert club.winner == "🖼 Pizza"


async def test_only_the_organiser_and_admins_get_the_spreadsheet(world, club, hold):
    await hold(DISHES[:3])
    page, member = await open_ranking(world, club), club.members[0]
    assert "only the organiser" in await world.tap(member, page, "Spreadsheet")
    for person in member, Club(world, "Chess club").owner:
        refusal = await world.reply_to(person, "/start s1")
        assert ("only the organiser" in refusal.text, refusal.file) == (True, None)
    assert len(await spreadsheet(world, club.owner, page)) == 4
    await club.open()
    for link in "s2", "s3":  # One that is running, and one that does not exist.
        assert "no longer" in (await world.reply_to(club.organiser, f"/start {link}")).text


async def test_a_large_elections_ranking_comes_from_another_process(world, club, hold, monkeypatch):
    monkeypatch.setattr("bot.runtime.work._LARGE_ELECTION", 2)
    monkeypatch.delattr("storage.results._places")
    monkeypatch.delattr("bot.results.ranking.as_csv")
    await hold(DISHES[:3])
    rows = await spreadsheet(world, club.organiser, await open_ranking(world, club))
    assert [row[:2] for row in rows[1:]] == [["1", "Pizza"], ["2", "Sushi"], ["3", "Soup"]]


@pytest.mark.parametrize("stored", [True, False], ids=["with figures", "from the first release"])
async def test_an_older_rules_spreadsheet_has_only_the_results_counts(world, club, hold, stored):
    result = await hold(DISHES[:5], "rule=triadic-final")
    assert labels(result) == ["🔁 Hold it again", "📎 Spreadsheet"]
    assert "no longer" in await world.press(club.organiser, result, "R:1:0")
    if not stored:
        async with world.app.database.transaction() as store:
            election = await store.elections.get(1)
            election.verdict = None
            await store.elections.save(election)
    rows = await spreadsheet(world, club.organiser, result)
    _, winner, *rivals, unnamed = (row[:6] for row in rows)
    assert winner == ["1", "Pizza", "", "", "", "Winner"]
    scores = re.findall(r"(\d) to (\d) over (\w+)", result.text)
    assert rivals == [["", name, lost, won, "0", ""] for won, lost, name in scores]
    assert unnamed == ["", *({*DISHES[1:5]} - {name for *_, name in scores}), "", "", "", ""]


async def test_a_spreadsheet_keeps_texts_as_text_and_tells_no_secret(world, club, triadbot):
    cells = {
        "=1+1": "'=1+1",
        "+49 30": "'+49 30",
        "-2+3": "'-2+3",
        "@SUM(A1)": "'@SUM(A1)",
        "\uff1d2+2": "'\uff1d2+2",
        "Tea;=3+3": "'Tea;'=3+3",
        "Tea;=PI()": "Tea;'=PI()",
        "007": "'007",
        "3/4": "'3/4",
        **{text: f"'{text}" for text in CONVERTED},
        "True Grit": "True Grit",
        'Fish, "chips"': 'Fish, "chips"',
        "寿司 قورمه Борщ 🍕": "寿司 قورمه Борщ 🍕",
        "It was <tg-spoiler>the butler</tg-spoiler>": "It was ▒▒▒",
    }
    await club.open("names=shown")
    for text in cells:
        (member,) = await club.let_in(Taste("", len))
        await world.say(member, f"/propose {text}", html=True)
    await club.command("/start_voting")
    await club.answer_round()
    await club.command("/finish")
    exported = (await triadbot("export", "--format", "csv")).out
    assert {row[1] for row in rows_of(exported)[1:]} == set(cells.values())
    assert "Member" not in exported


async def test_an_export_replaces_its_own_spreadsheet_and_no_other(hold, triadbot, tmp_path):
    await hold(DISHES[:3])
    file = tmp_path / "lunch.csv"
    for kind in "csv", "json", "csv":
        assert (await triadbot("export", "--format", kind, "-o", file)).status == 0
    assert rows_of(file.read_bytes().decode())[1][:2] == ["1", "Pizza"]
    file.write_text("\ufeffPlace,Rent\r\n")
    assert "not an earlier export" in (await triadbot("export", "--format", "csv", "-o", file)).err


async def test_a_rival_that_is_ahead_is_named_however_low_its_place(world, club):
    await club.command(f"/start_election Game? effort=thorough{LISTED}")
    await club.let_in(*(ranking(*GAMES[n:], *GAMES[:n]) for n in range(6)))
    await club.command("/start_voting")
    await club.answer_all()
    assert "behind" in club.result.text
    assert "ran in a circle" in club.result.text
    await world.tap(club.members[0], club.result, "Ranking")
    assert "≈ " in saying(club.group, "Places 1 to")[0].text.partition("\n\n≈")[0]

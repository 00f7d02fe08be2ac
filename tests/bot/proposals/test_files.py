"""A list from a file, through the real bot."""

import asyncio
import logging

import pytest

from playground.api.faults import Fault, bad_gateway
from playground.api.server import DOWNLOAD
from tests.bot.club import Club
from tests.bot.parsing.test_list_files import IDEAS, as_text, as_workbook, bomb, form
from tests.bot.world import from_bot, last, saying

EXPORT = as_text(form()).encode()


async def send(club, content=EXPORT, caption="/add", name="ideas.csv", by=None, chat=None):
    sent = (by or club.organiser).send_document(name, content, caption, chat or club.group)
    await club.world.settle()
    return last(sent.chat)


def ballot(world):
    return {text for (text,) in world.rows("SELECT text FROM proposals WHERE NOT removed")}


def stored(world):
    return b"".join(path.read_bytes() for path in world.db.parent.glob("bot.db*"))


async def test_a_tap_adds_the_previewed_column_even_after_a_restart(world, club):
    await club.open()
    preview = await send(club)
    assert (preview.buttons[0].text, ballot(world)) == ("✅ Add 5 proposals", set())
    assert "only the organiser" in await world.tap(club.person(), preview, "Add 5")
    await world.restart_bot()
    add = preview.buttons[0].callback_data
    await world.press(club.organiser, preview, add)
    assert ballot(world) == set(IDEAS)
    assert "Added 5 proposals" in preview.text
    assert "already settled" in await world.press(club.organiser, preview, add)


async def test_another_column_is_shown_only_to_its_chooser_and_never_stored(world, club):
    await club.open()
    preview = await send(club)
    assert "p0@example.org" in await world.tap(club.organiser, preview, "Column B")
    assert "Email Address" in await world.tap(club.organiser, preview, "Keep the first row")
    await world.tap(club.organiser, preview, "Column E")
    await world.tap(club.organiser, preview, "Add 6")
    assert ballot(world) == {"What to build?", *IDEAS}
    assert "example.org" not in str([call.parameters for call in world.sends()])
    await world.stop_bot()
    assert b"example.org" not in stored(world)


async def test_the_vote_starts_at_the_tap_on_a_replys_preview(world, club):
    file = club.person().send_document("Ideas.XLSX", as_workbook(form()), chat=club.group)
    preview = await club.reply_to("/start_election Build? collect=0", reply_to=file)
    assert world.count("elections") == 0
    assert "only the organiser" in await world.tap(club.person(), preview, "Start with 5")
    await world.tap(club.organiser, preview, "Start with 5")
    assert (world.rows("SELECT phase FROM elections"), ballot(world)) == ([("voting",)], set(IDEAS))
    await club.command("/cancel_election")
    preview = await send(club, b"Tea\nPie", "/again collect=1h", "list.txt")
    await world.tap(club.organiser, preview, "Start with 2")
    assert world.rows("SELECT count(*) FROM proposals WHERE election_id = 2") == [(2,)]


async def test_a_question_about_a_document_opens_as_usual(club):
    file = club.person().send_document("budget.pdf", b"%PDF-", chat=club.group)
    await club.open(reply_to=file)
    assert "What next?" in club.card.text


async def test_in_private_the_organiser_says_which_election_and_a_member_is_refused(world, club):
    other = Club(world, "Choir")
    other.organiser, other.group.statuses[club.organiser.user.id] = club.organiser, "member"
    await club.open()
    await other.open()
    member = await club.join()
    for chat in member.chat, club.group:
        assert "Only the organiser and admins" in (await send(club, by=member, chat=chat)).text
    preview = await send(club, chat=club.organiser.chat)
    await world.tap(club.organiser, preview, "Choir")
    await world.tap(club.organiser, preview, "Add 5")
    assert world.rows("SELECT election_id, count(*) FROM proposals") == [(2, 5)]


async def test_the_list_holds_a_thousand_and_skips_what_was_removed(world, club):
    await club.open()
    ideas = [f"Idea {number}" for number in range(1_001)]
    assert "limit is 1000" in (await send(club, "\n".join(ideas).encode())).text
    await club.command("/add Idea 0")
    async with world.app.database.transaction() as store:
        (removed,) = await store.proposals.all_in(1)
        removed.removed, removed.listed = True, False
        await store.proposals.save(removed)
    preview = await send(club, "\n".join([*ideas[:1_000], "x" * 1_001]).encode())
    assert "left out 1 row" in preview.text
    await world.tap(club.organiser, preview, "Add 1000")
    assert ballot(world) == set(ideas[1:1_000])


async def test_a_refused_file_names_the_cause_and_opens_nothing(world, club, caplog):
    caplog.set_level(logging.DEBUG, "bot")

    async def refusal(content=EXPORT, name="ideas.csv", caption="/start_election Build?"):
        return (await send(club, content, caption, name)).text

    assert "with the question too" in await refusal(caption="/start_election")
    assert "only from a .txt" in await refusal(name="ideas.pdf")
    assert "limit is 1 MB" in await refusal(b"a" * (2**20 + 1))
    assert not world.telegram.downloads
    assert "too large once" in await refusal(bomb(), "ideas.xlsx")
    for method in "getFile", DOWNLOAD:
        world.telegram.break_with(Fault(bad_gateway(), [method], times=1))
        assert "couldn't download" in await refusal()
    sent = club.organiser.send_document("ideas.csv", b"Tea", "/start_election Build?", club.group)
    world.telegram.files[sent.file_id] = sent.file._replace(content=b"a" * 2**21)
    await world.settle()
    assert "limit is 1 MB" in last(club.group).text
    world.telegram.local_mode = True
    assert "paste the list" in await refusal()
    assert (world.count("elections"), world.count("drafts")) == (0, 0)
    assert "status 502" in caplog.text
    assert world.telegram.token not in caplog.text
    assert "documents/" not in caplog.text


@pytest.mark.parametrize("method", ["getFile", DOWNLOAD])
async def test_a_download_that_hangs_holds_nobody_up_and_outlasts_a_restart(
    world, club, monkeypatch, method
):
    await club.open()
    hang = world.telegram.break_with(Fault(methods=[method], hangs_until=asyncio.Event()))
    club.organiser.send_document("ideas.csv", EXPORT, "/add", club.group)
    await world.until(lambda: hang.strikes)
    club.organiser.say("/add Tea", club.group)
    await world.until(lambda: ballot(world) == {"Tea"})
    assert not saying(club.group, "download")
    monkeypatch.setattr("bot.gateway.downloads._DOWNLOAD_SECONDS", 0.05)
    await world.restart_bot()
    assert [m for m in from_bot(club.group) if "couldn't download" in m.text]


async def test_addresses_in_pasted_rows_stay_off_the_ballot(world, club):
    await club.open()
    rows = "Email\tIdea\nann@example.org\tSwings\nben@example.org\tBenches"
    receipt = await club.reply_to(f"/add {rows}")
    assert (ballot(world), "example.org" in receipt.text) == ({"Benches", "Swings"}, False)

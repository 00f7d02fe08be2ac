"""Finding, merging and removing among many proposals, and stopping an author."""

import pytest

from playground.tastes import Taste
from tests.bot.looking import ballot, entry_of
from tests.bot.proposals.test_review import back, review
from tests.bot.world import last


async def test_among_120_ideas_a_removal_or_a_merge_takes_four_taps_from_the_card(world, club):
    ideas = "\n- ".join(f"Idea {number}" for number in range(116))
    await club.command(f"/start_election What next?\n- {ideas}")
    for text in "Piranesi", "Piranezi", "A café [night]", "Long " * 50:
        await club.join(proposal=text)
    organiser = club.organiser
    page = await review(world, club)  # Two taps.
    assert "1 to 20 of 120" in page.text
    await world.tap(organiser, page, "≈")
    await world.tap(organiser, page, "Yes")
    assert sum("Piran" in text for text in ballot(world)) == 1

    await review(world, club)
    found = await world.reply_to(organiser, "CAFE [")
    await world.tap(organiser, found, "café")
    await world.tap(organiser, found, "Remove")
    assert len(ballot(world)) == 118

    menu = await world.reply_to(organiser, "piran")
    for label in "Piran", "Merge":
        await world.tap(organiser, menu, label)
    target = await world.reply_to(organiser, "idea 115")
    for label in "Idea 115", "Yes":
        await world.tap(organiser, target, label)
    assert not any("Piran" in text for text in ballot(world))

    reader = await club.join()
    await world.say(reader, "/proposals")
    found = await world.reply_to(reader, "long")
    await world.tap(reader, found, "Long")
    assert ("Long " * 50).strip() in found.text
    await world.tap(reader, await world.reply_to(reader, "Sushi"), "Propose it")
    assert entry_of(world, reader) == "Sushi"


async def test_a_page_of_heavy_proposals_keeps_within_telegrams_limits(world, club):
    await club.open("names=shown")
    await club.fill(Taste(f"{n} @abc /abc @def " + "😀" * 200, len) for n in range(21))
    page = await review(world, club)
    assert len(page.entities) <= 100
    assert len(page.text.encode("utf-16-le")) // 2 <= 4_096


async def test_a_stopped_author_can_back_but_not_propose_even_once_forgotten(world, club):
    await club.open()
    troll = await club.join("Zed", "Rude")
    await world.say(troll, "/add Nasty")
    await club.join(proposal="Kind")
    page = await review(world, club, "Rude", "Remove", "remove their others")
    assert (ballot(world), "Zed" in page.text) == (["Kind"], False)
    await world.say(troll, "/forget_me")
    await world.tap(troll, club.card, "Take part")
    await world.say(troll, "Worse")
    assert "stopped you" in last(troll.chat).text
    await back(world, troll, "Kind")
    assert (ballot(world), entry_of(world, troll)) == (["Kind"], "Kind")


@pytest.mark.parametrize(
    ("word", "text"),
    [("istanbul", "İstanbul"), ("kahvalti", "Kahvaltı"), ("ann's", "Ann’s pool")],  # noqa: RUF001
)
async def test_a_search_finds_a_word_as_another_keyboard_types_it(world, club, word, text):
    await club.open(f"\n- {text}\n- Soup")
    await club.steer(club.organiser, "Review")
    found = await world.reply_to(club.organiser, word)
    assert (text in found.text, "Soup" in found.text) == (True, False)


async def test_the_author_of_a_reworded_insult_can_still_be_stopped(world, club):
    await club.open("rule=triadic\n- Soup\n- Tea")
    troll = await club.join(proposal="You are all fools")
    await world.say(troll, "/add And cheats")
    for word, wording in ("cheats", "Cake"), ("fools", "Pie"):
        await club.steer(club.organiser, "Review", word, "Reword")
        await world.tap(club.organiser, await world.reply_to(club.organiser, wording), "Yes")
    await club.steer(club.organiser, "Review", "Cake", "Remove", "🚫 Stop its author")
    await club.join(proposal="Soup")
    await club.command("/start_voting")
    assert ballot(world) == ["Pie", "Soup", "Tea"]

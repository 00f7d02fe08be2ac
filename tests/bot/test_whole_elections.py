"""Whole elections, held as people would hold them."""

import csv
import re
from io import StringIO

from tests.bot.club import open_question
from tests.bot.looking import ballot, entry_of, photo, photos, ranking, since
from tests.bot.organising.calendar import go_to
from tests.bot.world import from_bot, last, saying

FILMS = "Dune", "Alien", "Heat", "Up", "Jaws"


def winners_in(result):
    return re.findall("|".join(FILMS), result.text.partition("Winner")[2])[:2]


async def test_lunch_with_small_talk_and_wrong_taps(world, club):
    await club.command("/start_election Where shall we have lunch? collect=20m vote=half an hour")
    ana = await club.join("Ana", "Tacos", taste=ranking("Tacos", "Ramen", "Pizza", "Salad"))
    await world.tap(ana, await world.reply_to(ana, "thanks!"), "Leave it")
    ben = await club.join("Ben", "Pizza", taste=ranking("Pizza", "Ramen", "Salad", "Tacos"))
    await world.tap(ben, await world.reply_to(ben, "Salad"), "Add")
    cem = club.person("Cem", taste=ranking("Ramen", "Tacos", "Pizza", "Salad"))
    await world.tap(cem, await club.reply_to("Ramen", by=cem, reply_to=club.card), "Propose it")
    await world.tap(cem, club.card, "Take part")
    dee = await club.join("Dee", taste=ranking("Salad", "Ramen", "Tacos", "Pizza"))
    await world.tap(dee, last(dee.chat), "just vote")
    await world.say(dee, "ok")
    assert ballot(world) == ["Pizza", "Ramen", "Salad", "Tacos"]
    assert (entry_of(world, ana), entry_of(world, dee)) == ("Tacos", None)

    await world.skip(1_201)
    assert len(saying(club.group, "Proposals close soon")) == 1
    eli = club.person("Eli", taste=ranking("Tacos", "Ramen", "Salad", "Pizza"))
    eli.join(club.group)
    await world.tap(eli, saying(club.group, "Voting has begun")[0], "Vote")
    question = open_question(dee)
    (wrong,) = {b.callback_data for b in question.buttons[:2]} - {dee.wanted_button(question)}
    await world.press(dee, question, wrong)
    await world.tap(dee, question, "Undo")
    assert "type A or B" in (await world.reply_to(ana, "hmm, tough one")).text
    club.members = [ana, ben, cem, dee, eli]
    await club.answer_all()
    await world.skip(1_800)

    assert club.winner == "Ramen"
    assert "3 to 2 over Tacos" in club.result.text
    assert "5 of 7 members voted" in club.result.text
    for member in club.members:
        assert [m.parts("blockquote")[1] for m in saying(member.chat, "Winner")] == ["Ramen"]
        assert not saying(member.chat, "all for now")
    assert (await club.record()).winner


async def test_a_film_night_from_a_pasted_list_and_the_next_weeks(world, club):
    await club.command(
        "/start_election Film night? until tomorrow 18:00 vote=2h\n"
        "1. Dune\n2. Alien\n3. 2001: A Space Odyssey\n4. Heat"
    )
    await world.tap(club.organiser, last(club.group), "London")
    await club.command("/add Amélie")
    await club.command("/start_voting")
    await club.let_in(
        ranking("Alien", "Heat", "Dune", "2001", "Amélie"),
        ranking("Dune", "Alien", "Heat", "Amélie", "2001"),
        ranking("Amélie", "Alien", "Heat", "2001", "Dune"),
        ranking("Heat", "Alien", "2001", "Dune", "Amélie"),
        ranking("2001", "Alien", "Heat", "Amélie", "Dune"),
    )
    await club.answer_all()
    await world.skip(7_200)
    assert club.winner == "Alien"

    await world.skip(7 * 86_400)
    _, offer = (await club.command("/again"))[-2:]
    await world.tap(club.organiser, offer, "Bring back 4")
    assert club.card.parts("blockquote") == ["Film night?"]
    assert "2 hours" in club.card.text
    await club.command("/start_voting")
    for member in club.members:
        await world.tap(member, club.card, "Vote")
    await club.answer_all()
    await world.skip(7_200)
    assert club.winner == "Heat"
    carried = {proposal.text for proposal in (await club.record()).proposals}
    assert carried == {"Dune", "2001: A Space Odyssey", "Heat", "Amélie"}


async def test_a_logo_contest_of_photos(world, club):
    await club.command("/start_election Which logo?")
    fox = await club.join("Ana", taste=ranking("Fox", "Owl", "Keep", "Bee"))
    fox.send_photo(photo("fox"), "Fox")
    owl = await club.join("Ben", taste=ranking("Owl", "Bee", "Fox", "Keep"))
    owl.send_photo(photo("owl"), "Owl", album="1")
    owl.send_photo(photo("bee"), "Bee", album="1")
    await world.settle()
    await world.tap(owl, last(owl.chat), "2 separate")
    keep = await club.join("Cem", "Keep the old one", taste=ranking("Keep", "Owl", "Fox", "Bee"))
    await world.tap(club.organiser, await club.panel(), "Review")
    assert len(photos(club.organiser.chat)) == 3

    club.members = [fox, owl, keep]
    await club.command("/start_voting")
    while club.asked:
        for member in club.asked:
            *above, question = from_bot(member.chat)[-3:]
            pair = zip("🅰🅱", question.parts("blockquote")[1:], strict=True)
            wanted = [(mark, photo(name[-3:].lower())) for mark, name in pair if "🖼" in name]
            shown = [(m.text[1], m.file.content) for m in above if m.photo_id]
            assert shown == wanted
            assert len(photos(member.chat)) == len(wanted)
        await club.answer_round()
    await club.answer_all()

    assert club.winner == "🖼 Owl"
    assert since(club.group, club.result)[0].file.content == photo("owl")
    assert not [member for member in club.members if photos(member.chat)]
    assert len({proposal.photo for proposal in (await club.record()).proposals} - {None}) == 3


async def test_a_weekly_film_night(world, club, triadbot):
    admin = club.owner
    await go_to(world, "Mon 18:00")
    await club.command("/settings starters=admins tz=Berlin", by=admin)
    assert "admin" in (await club.reply_to("/start_election Mine?")).text
    assert not world.count("elections")

    listed = "".join(f"\n- {film}" for film in FILMS)
    await club.command(f"/start_election Film night? repeat=weekly winners=2{listed}", by=admin)
    assert "Repeats every week" in club.card.text
    await club.let_in(*[ranking(*FILMS)] * 4, ranking(*FILMS[::-1]))
    await club.command("/start_voting", by=admin)
    await club.answer_round(club.members[:2])
    await club.command("/withdraw Dune", by=admin)
    assert saying(club.group, "Owner withdrew")
    await world.restart_bot()
    sent = len(world.sends())
    await club.answer_all()
    assert winners_in(club.result) == ["Alien", "Heat"]
    assert "Dune" not in str([call.parameters for call in world.sends()[sent:]])
    record = await club.record()
    assert [record.proposals[number - 1].text for number in record.withdrawn] == ["Dune"]

    await world.tap(admin, club.result, "Ranking")
    (page,) = saying(club.group, "Places 1 to 4 of 4")
    places = re.findall("|".join(FILMS), page.text)
    await world.tap(admin, page, "Spreadsheet")
    sheet = last(admin.chat).file.content.decode()
    rows = [row[:2] for row in csv.reader(StringIO(sheet, newline=""))][1:]
    assert rows == [*([str(n), film] for n, film in enumerate(places, 1)), ["", "Dune"]]
    assert places == ["Alien", "Heat", "Up", "Jaws"]
    assert (await triadbot("export", "--format", "csv")).out == sheet

    await go_to(world, "Sun 18:00")
    await go_to(world, "Mon 18:01")
    assert "Proposals wanted\nFilm night?" in club.card.text
    for member in club.members:
        await world.tap(member, club.card, "Take part")
    await world.skip(86_400)
    await club.answer_all()
    assert winners_in(club.result) == ["Dune", "Alien"]

    history = await club.reply_to("/history", by=club.members[0])
    assert re.findall("🥇 (.*)", history.text) == ["Dune · Alien", "Alien · Heat"]
    await world.tap(club.members[0], history, "2. Film night?")
    assert winners_in(history) == ["Alien", "Heat"]

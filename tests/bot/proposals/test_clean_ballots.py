"""Two whole stories: a book club over three months, and a fund that starts from a form's export."""

from itertools import islice, product

from bot.parsing.durations import DAY
from playground.tastes import Taste
from tests.bot.looking import ballot, ranking
from tests.bot.parsing.test_list_files import as_text, form
from tests.bot.world import last, saying

BOOKS = ["Piranesi", "Dune", "Emma", "Beloved", "Middlemarch"]


def proposals_in(world, election_id):
    query = "SELECT text FROM proposals WHERE election_id = ? AND NOT removed"
    return sorted(text for (text,) in world.rows(query, election_id))


async def test_a_book_club_never_elects_a_book_twice(world, club):
    await club.command("/start_election Next book? repeat=monthly carry=rest\n- Dune\n- Emma")
    readers = [club.person(taste=Taste("", _rank_of_book)) for _ in range(4)]
    for reader in readers:
        await world.tap(reader, club.card, "Take part")
    ann, ben, cat, dan = readers
    await world.say(ann, "Piranesi")
    receipt = await world.reply_to(ben, '"Piranesi"')
    assert "Same idea?" in receipt.text
    await world.tap(ben, receipt, "Back that one")
    assert "Same idea?" in (await world.reply_to(cat, "Piranezi")).text
    assert "Is that a proposal?" in (await world.reply_to(dan, "hi!")).text
    await world.say(dan, "Beloved")
    panel = await club.panel()
    for label in "Review", "≈", "Yes":
        await world.tap(club.organiser, panel, label)
    assert proposals_in(world, 1) == sorted(BOOKS[:4])

    winners = []
    for month in 1, 2, 3:
        assert not set(proposals_in(world, month)) & set(winners)
        for reader in readers:
            await world.tap(reader, club.card, "Take part")
        if month == 2:
            await world.say(dan, "Middlemarch")
        await club.command("/start_voting")
        await club.outwait(readers, step=DAY)
        winners.append(club.winner)
        await world.stop_bot()
        world.clock.advance(world.rows("SELECT due_unix FROM repeats")[0][0] - world.clock.unix())
        await world.start_bot()
        await world.skip(60)
    assert winners == BOOKS[:3]
    assert proposals_in(world, 4) == BOOKS[3:]


def _rank_of_book(text):
    return [name[:5] in text for name in BOOKS].index(True)


async def test_a_fund_goes_from_a_forms_export_to_five_winners(world, club):
    things = "Benches", "Lights", "Trees", "Murals", "Bins", "Swings"
    places = product(("North", "South", "Church", "Market", "River"), range(1, 11))
    ideas = [f"{thing} on {a} Street {b}" for (a, b), thing in islice(product(places, things), 300)]
    export = as_text(form(ideas), ";").encode("utf-8-sig")
    caption = "/start_election What should we fund? winners=5"
    club.organiser.send_document("ideas.csv", export, caption, club.group)
    await world.settle()
    await world.tap(club.organiser, last(club.group), "300")
    assert ballot(world) == sorted(ideas)

    favourites = ["Dog run", "Skate park", "Tool library", "Orchard", "Bike racks"]
    tastes = [ranking(*favourites[n:], *favourites[:n], "") for n in range(5)]
    await club.fill(tastes)
    await club.join(proposal="Dog run!")
    await club.join(proposal="Tool libary")
    troll = await club.join("Zed", "Everyone here is a fool")
    await world.say(troll, "/add Burn it all")
    panel = await club.panel()
    for label in "Review", "Dog run", "Yes", "≈", "Yes":
        await world.tap(club.organiser, panel, label)
    found = await world.reply_to(club.organiser, "fool")
    for label in "fool", "Remove", "remove their others":
        await world.tap(club.organiser, found, label)
    assert "stopped you" in (await world.reply_to(troll, "Fools again")).text
    assert "removed" in last((await club.join(proposal="everyone here is a FOOL!!")).chat).text
    assert len(ballot(world)) == len(ideas) + len(favourites)

    await club.command("/start_voting")
    assert "Which of these two" in last(troll.chat).text
    await club.let_in(*tastes * 2)
    while await club.answer_round():
        pass
    await club.command("/finish")
    await world.until(lambda: club.result)
    winners = club.result.parts("blockquote")
    record = await club.record()
    assert winners == [record.proposals[number - 1].text for number in record.elected]
    assert len(winners) == 5
    assert not saying(club.group, "example.org") + saying(club.organiser.chat, "Zed")

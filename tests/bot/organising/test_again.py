"""Holding an election again."""

import pytest

from tests.bot.looking import ballot
from tests.bot.organising.calendar import go_to, times_on
from tests.bot.world import last

LUNCH = "/start_election Lunch? until Friday 11:00, vote until Friday 12:00 tz=Berlin"
LIST = "\n- Soup\n- Curry\n- Salad"
TOPIC = 77


async def test_the_results_button_opens_it_again_and_carried_proposals_have_no_author(world, club):
    assert "No election" in (await club.reply_to("/again")).text
    await club.begin_vote(5, "names=shown effort=quick each=1 collect=2h vote=3h")
    await club.answer_all()
    await world.skip(3 * 3_600)
    newcomer, winner = club.person(), club.winner
    await world.tap(newcomer, club.result, "again")
    await world.tap(newcomer, last(club.group), "Yes")
    assert "already running" in await world.tap(newcomer, club.result, "again")
    settings = "question, names_shown, effort, proposals_each, collect, vote, rule"
    assert len(world.rows(f"SELECT DISTINCT {settings} FROM elections")) == 1

    await world.tap(newcomer, last(club.group), "Bring back 4")
    assert ballot(world).count(winner) == 1
    listing = await world.reply_to(await club.join(), "/proposals")
    assert (len(listing.parts("blockquote")), "Member" in listing.text) == (5, False)


async def test_what_follows_again_takes_the_place_of_the_last_settings(world, club):
    await club.begin_vote(1, "effort=quick vote=3h")
    await club.command("/again vote=1h")
    assert world.rows("SELECT effort, vote FROM elections WHERE id = 2") == [("quick", 3_600)]


@pytest.mark.parametrize(("when", "days"), [("Wed 16:00", 2), ("Fri 11:30", 9), ("Sat 10:00", 9)])
async def test_again_keeps_the_clock_times_that_were_asked_for(world, club, when, days):
    wednesday = await go_to(world, "Wed 15:00")
    await club.command(LUNCH + LIST)
    await club.command("/start_voting")
    await world.tap(club.organiser, await club.reply_to("/finish"), "Finish now")
    await go_to(world, when)
    await club.command("/again")
    assert times_on(club.card, since=wednesday) == [f"+{days} 11:00", f"+{days} 12:00"]


async def test_again_keeps_the_length_of_a_time_that_comes_only_once(world, club):
    await go_to(world, "Wed 15:00")
    await club.open("collect=today 17:00 tz=Berlin")
    evening = await go_to(world, "Wed 19:00")
    await club.command("/again")
    assert times_on(club.card, since=evening) in (["+0 20:59"], ["+0 21:00"])


@pytest.mark.parametrize("is_announced", [True, False])
async def test_again_in_a_reopened_topic_opens_there_once(world, club, is_announced):
    club.group.topics = {TOPIC: True}
    await club.open(thread_id=TOPIC)
    world.telegram.set_topic_open(club.group, TOPIC, club.owner.user, is_open=False)
    await club.command("/cancel_election")
    if is_announced:
        world.telegram.set_topic_open(club.group, TOPIC, club.owner.user, is_open=True)
    club.group.topics[TOPIC] = True
    await club.command("/again", thread_id=TOPIC)
    assert "already running" in (await club.reply_to("/again", thread_id=TOPIC)).text
    assert (club.card.thread_id, world.count("elections")) == (TOPIC, 2)

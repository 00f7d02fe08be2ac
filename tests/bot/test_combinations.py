"""Features that each work alone, used together."""

import re

from bot.chat.buttons import Action, button
from bot.parsing.durations import DAY
from playground.tastes import Taste
from tests.bot.looking import labels, ranking
from tests.bot.world import from_bot, last, saying

LIST = "\n- Pizza\n- Sushi"
PIZZA, SUSHI = ranking("Pizza", "Sushi"), ranking("Sushi", "Pizza")


async def finish(club):
    while await club.answer_round():
        pass
    await club.command("/finish")
    return club.result


async def test_a_run_off_still_says_that_the_organiser_edited_the_winner(world, club):
    await club.open("names=after")
    club.members.append(await club.join("Ann", "Pizza with olive", taste=PIZZA))
    ((proposal_id,),) = world.rows("SELECT id FROM proposals")
    reword = button("", Action.REWORD, proposal_id, 0)
    await world.press(club.organiser, await club.panel(), reword.data)
    question = await world.reply_to(club.organiser, "Pizza with olives")
    await world.tap(club.organiser, question, "Yes")
    await club.command("/add Sushi")
    await club.let_in(PIZZA, SUSHI, SUSHI)
    await club.command("/start_voting")
    await world.tap(club.organiser, await finish(club), "Run-off")
    await club.let_in(PIZZA)
    assert "Ann (edited by the organiser)" in (await finish(club)).text


async def test_undo_gives_a_result_no_second_run_off(world, club):
    await club.command(f"/start_election Lunch? collect=0{LIST}")
    await club.let_in(PIZZA, PIZZA, SUSHI, SUSHI)
    tie = await finish(club)
    await world.tap(club.organiser, tie, "Run-off")
    cancellation = await club.reply_to("/cancel_election")
    await world.tap(club.organiser, tie, "Run-off")
    await finish(club)
    assert "already has a run-off" in await world.tap(club.organiser, cancellation, "Undo")


async def test_a_series_stops_once_its_voters_are_all_forgotten(world, club):
    voter = club.person()
    voter.user.username = "annie"
    await club.command(f"/start_election Lunch? collect=0 vote=1h repeat=daily voters=@annie{LIST}")
    await world.say(voter, "/forget_me")
    await world.skip(DAY + 60)
    assert (world.count("elections"), world.count("repeats")) == (1, 0)
    assert "Nobody is left on the voter list" in last(club.group).text


async def test_nobody_is_blamed_for_a_quorum_if_no_vote_was_held(club):
    await club.command(f"/start_election Board? collect=0 winners=2 quorum=3{LIST}")
    text = last(club.group).text
    assert "too few proposals to hold a vote, so the quorum of 3" in text
    assert "0 of 0" not in text


async def test_a_result_with_an_open_record_promises_no_secrecy(club):
    await club.command(f"/start_election Lunch? collect=0 record=open{LIST}")
    await club.let_in(PIZZA)
    assert "secret" not in (await finish(club)).text
    assert saying(club.group, "The full record")


async def test_a_reply_to_the_card_is_not_offered_as_a_proposal_under_each_0(club):
    await club.command(f"/start_election Lunch? each=0{LIST}")
    reply = await club.reply_to("Tacos", club.person(), reply_to=club.card)
    assert labels(reply) == ["✍️ Take part"]


async def test_ten_long_winners_with_long_names_fit_in_one_message(club):
    await club.command(f"/start_election {'Why' * 99}? winners=10 names=shown quorum=2")
    taste = Taste("", lambda text: int(re.search(r"Plan (\d+)", text)[1]))
    for number in range(11):
        proposal = f"Plan {number} " + "and so on " * 20
        club.members.append(await club.join("N" * 128, proposal, taste=taste))
    await club.command("/start_voting")
    await club.answer_round()
    await club.command("/finish")
    assert len(club.result.parts("blockquote")) == 10


async def test_a_channel_is_given_no_advice_that_only_works_in_a_group(channel):
    await channel.command(f"/start_election Lunch?{LIST}")
    assert "use /add" in (await channel.reply_to("/propose Tacos")).text
    settings = await channel.reply_to("/settings")
    assert "may start" not in settings.text
    assert "Only admins start" not in labels(settings)
    await channel.command("/start_voting")
    assert "Every subscriber can vote" in channel.card.text
    before = len(from_bot(channel.group))
    await channel.command("/finish")
    for post in channel.card, *from_bot(channel.group)[before:]:
        assert "@triad_bot" not in post.text


async def test_collect_0_can_be_a_groups_default(club):
    assert "start with: collect=0" in (await club.reply_to("/settings collect=0", club.owner)).text
    await club.command(f"/start_election Lunch?{LIST}")
    assert "Voting is under way" in club.card.text

"""The default rule: the favourite, one sitting, call-backs, the ending and the result's words."""

import re

import pytest

from playground.crowd import choices_in
from playground.tastes import Taste
from tests.bot.club import on_line, open_question
from tests.bot.looking import labels, ranking
from tests.bot.world import from_bot, last, saying

DISHES = "Pizza", "Sushi", "Soup", "Curry", "Salad"
HOUR = 3_600


async def vote_on(club, dishes=DISHES, voters=5, options="", lurkers=0):
    """Open a vote on the organiser's list, among members who have joined just to vote."""
    for _ in range(lurkers):
        club.person()
    await club.command(f"/start_election Lunch? {options}\n" + "\n".join(f"- {d}" for d in dishes))
    members = await club.let_in(*[ranking(*dishes)] * voters)
    await club.command("/start_voting")
    return members


def notifications(world, member):
    sent = [call for call in world.sends(member.chat) if call.method == "sendMessage"]
    return [call for call in sent if not call.parameters.get("disable_notification")]


async def test_a_voter_without_an_entry_first_names_a_favourite(world, club):
    voter, *others = await vote_on(club)
    asked = last(voter.chat)
    assert "Which is your favourite?" in asked.text
    assert sorted(labels(asked)[:5]) == sorted(DISHES)
    assert labels(asked)[5:] == ["🤷 Skip"]
    assert len({tuple(labels(last(member.chat))) for member in others}) > 1

    await world.tap(voter, asked, "Soup")
    assert last(voter.chat) is asked
    assert "Which of these two?" in asked.text
    assert "Soup" not in asked.text
    assert "Have voted: 1 of 7" in club.card.text

    await world.tap(voter, asked, "Undo")
    assert "Which is your favourite?" in asked.text
    assert world.count("answers") == 0


async def test_a_favourite_can_be_skipped_or_typed_and_a_double_tap_counts_once(world, club):
    skipper, typist, tapper, *_ = await vote_on(club)
    await world.tap(skipper, last(skipper.chat), "Skip")
    await world.restart_bot()
    assert "Which of these two?" in last(skipper.chat).text
    assert world.count("answers") == 0

    assert "tap one of the buttons" in (await world.reply_to(typist, "A")).text
    assert "Which of these two?" in (await world.reply_to(typist, "sushi")).text

    asked = last(tapper.chat)
    first, second = (button.callback_data for button in asked.buttons[:2])
    await world.press(tapper, asked, first)
    assert "already settled" in await world.press(tapper, asked, second)
    assert world.count("answers") == 2


@pytest.mark.parametrize(
    "dishes",
    [DISHES[:2], (*DISHES, "A stew " * 8 + "too long"), [f"Dish {n}" for n in range(31)]],
    ids=["two", "one is long", "too many"],
)
async def test_there_is_no_favourite_question_unless_all_fit_on_buttons(club, dishes):
    (voter,) = await vote_on(club, dishes, voters=1)
    assert "Which of these two?" in last(voter.chat).text


async def test_an_entrant_is_not_asked_for_a_favourite(club):
    await club.begin_vote(5)
    assert all("Which of these two?" in last(member.chat).text for member in club.members)


async def test_a_sitting_keeps_to_its_budget_and_offers_a_few_more(world, club):
    dishes = [f"Dish {letter}" for letter in "ABCDEFGHIJKLMNO"]
    voter, *_ = await vote_on(club, dishes, options="effort=quick")
    before = len(notifications(world, voter))
    while await club.answer_round([voter]):
        pass
    thanks = last(voter.chat)
    assert "Thank you" in thanks.text
    assert world.count("answers") == 6

    await world.tap(voter, thanks, "A few more")
    assert thanks.text.endswith("Question 1")
    while await club.answer_round([voter]):
        pass
    assert world.count("answers") == 11
    assert len(notifications(world, voter)) == before


async def test_someone_silent_is_reminded_once_and_someone_who_left_midway_never(world, club):
    silent, bored, *_ = await vote_on(club, lurkers=9)
    before = len(notifications(world, silent))
    await club.answer_round([bored])
    await world.skip(23.5 * HOUR)
    assert len(notifications(world, silent)) == before + 1
    assert "waiting for your vote" in open_question(silent).text
    assert len(notifications(world, bored)) == before


async def test_a_close_race_calls_back_and_whoever_ignores_that_is_left_in_peace(world, club):
    members = await vote_on(club, voters=6)
    for member, dish in zip(members, DISHES[:3] * 2, strict=True):
        await world.tap(member, last(member.chat), dish)
    before = [len(notifications(world, member)) for member in members]
    await world.skip(23.5 * HOUR)
    assert [len(notifications(world, member)) for member in members] == [n + 1 for n in before]
    assert len([call for call in world.sends() if "It's close" in call.parameters["text"]]) == 6


@pytest.mark.parametrize("rule", ["triadic-once", "triadic-final"])
async def test_two_voters_of_twenty_cannot_end_a_vote_but_the_organiser_is_told(world, club, rule):
    await world.say(club.organiser, "/start")
    await vote_on(club, voters=2, options=f"rule={rule}", lurkers=16)
    await club.answer_all()
    await world.skip(23 * HOUR)
    assert not club.result
    assert not saying(club.group, "Last call")
    (told,) = saying(club.organiser.chat, "gone quiet: 2 of 20 have voted")
    await world.tap(club.organiser, told, "Finish")
    assert "ended early" in told.text
    assert club.winner == "Pizza"
    assert "Few voted" in club.result.text


async def test_with_patience_a_last_call_names_its_time_and_ends_the_vote_then(world, club):
    await vote_on(club, voters=2, options="patience=10m", lurkers=16)
    while await club.answer_round():
        pass
    await world.skip(301)
    call = last(club.group)
    (ends,) = (entity.unix for entity in call.entities if entity.unix)
    assert "Last call" in call.text
    await world.skip(ends - world.clock.unix() - 10)
    assert not club.result
    await world.skip(20)
    assert club.winner == "Pizza"


async def test_the_result_counts_real_people_and_says_how_sure_it_is(world, club):
    *keen, idle = await vote_on(club, voters=8)
    await world.tap(idle, last(idle.chat), "Salad")
    while await club.answer_round(keen):
        pass
    await club.command("/finish")
    text = club.result.text
    assert club.winner == "Pizza"
    assert "7 to 0 over Sushi, and 1 did not compare them" in text
    assert "beat every other" in text
    assert "8 of 10 members voted" in text
    assert all("Winner" in last(member.chat).text for member in club.members)


async def test_a_split_group_is_told_that_it_was_a_tie(world, club):
    await club.command("/start_election Lunch?\n- Pizza\n- Sushi\n- Soup")
    await club.let_in(*[ranking("Pizza", "Sushi", "Soup"), ranking("Sushi", "Pizza", "Soup")] * 2)
    await club.command("/start_voting")
    await club.answer_all()
    assert re.search(r"2 to 2, level with (Pizza|Sushi)", club.result.text)
    assert "It is a tie" in club.result.text


@pytest.mark.draws_charts
async def test_the_winner_is_the_records_and_its_chart_is_drawn(world, club):
    await club.open("record=open")
    await club.fill(7)
    await club.let_in(on_line(3), Taste("", len))
    await club.command("/start_voting")
    await club.answer_round()
    await world.restart_bot()
    await club.answer_round()
    await club.command("/finish")
    record = await club.record()
    assert (record.version, record.rule) == (3, "triadic-once")
    assert record.proposals[record.winner - 1].text == club.winner
    await world.until(lambda: [m for m in from_bot(club.group) if m.photo_id])


async def test_a_large_urn_is_played_out_in_another_process_even_across_a_restart(world, club):
    await vote_on(club, options="effort=thorough")
    await club.answer_round()
    club.organiser.say("/finish", club.group)
    await world.until(lambda: world.rows("SELECT 1 FROM elections WHERE stage = 'over'"))
    assert not club.result
    await world.restart_bot()
    await world.until(lambda: club.result)
    assert club.winner == "Pizza"


@pytest.mark.parametrize(
    "start",
    [
        "The Lord of the Rings, extended: part",
        "指輪物語の特別拡大版を最初から見る",
        "Part",
        "Episode number",
    ],
)
async def test_each_favourite_can_be_read_whole_on_a_phone(world, club, start):
    films = [f"{start} {n}" for n in "123"]
    await club.command("\n- ".join(["/start_election Film?", *films]))
    (voter,) = await club.let_in(ranking(films[1], *films))
    await club.command("/start_voting")
    question = open_question(voter)
    assert sorted(choices_in(question)) == films
    assert len(set(question.shown_labels)) == 4
    await club.answer_round()
    await club.command("/finish")
    assert club.winner == films[1]


@pytest.mark.parametrize("in_private", [True, False])
@pytest.mark.parametrize("ending", ["deadline", "/finish", "/cancel_election"])
async def test_the_notice_of_a_quiet_vote_is_replaced_at_its_end(world, club, ending, in_private):
    club.organiser.chat.started = in_private
    await vote_on(club, voters=1, lurkers=4)
    await club.answer_all()
    (told,) = saying(club.organiser.chat if in_private else club.group, "gone quiet")
    await world.restart_bot()
    await (world.skip(24 * HOUR) if ending == "deadline" else club.command(ending))
    assert "no longer waiting" in told.text
    assert not told.buttons

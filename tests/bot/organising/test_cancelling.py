"""Cancelling an election, and undoing that."""

import pytest

from tests.bot.club import open_question
from tests.bot.looking import labels, ranking
from tests.bot.voting.in_group import open_vote, sit
from tests.bot.world import last, saying


@pytest.mark.parametrize("rule", ["triadic-once", "triadic-final", "triadic"])
async def test_a_cancelled_vote_goes_on_with_its_answers(world, club, rule):
    await club.begin_vote(7, f"rule={rule}")
    await club.answer_round()
    answers, notice = world.count("answers"), await club.reply_to("/cancel_election")
    assert not club.asked
    await world.tap(club.organiser, notice, "Undo")
    assert world.count("answers") == answers
    assert not open_question(club.asked[0]).quiet
    await club.answer_all()
    assert (await club.record()).winner


async def test_a_cancellation_stays_once_another_has_begun_or_a_day_has_passed(world, club):
    await club.begin_vote(5)
    notice = await club.reply_to("/cancel_election")
    await club.open("collect=2h")
    assert "Another election" in await world.tap(club.organiser, notice, "Undo")
    await world.skip(90_000)
    assert "too late" in await world.tap(club.organiser, notice, "Undo")
    assert not world.count("balls")


@pytest.mark.parametrize("how", ["command", "anonymously", "panel"])
async def test_only_an_admin_undoes_an_admins_cancellation(world, club, how):
    await club.open()
    if how == "panel":
        await club.steer(club.owner, "Cancel", "Yes")
    else:
        await club.command("/cancel_election", by=club.owner, anonymously=how == "anonymously")
    (notice,) = saying(club.group, "was cancelled:")
    assert "only an admin" in await world.tap(club.organiser, notice, "Undo")
    await world.tap(club.owner, notice, "Undo")
    await world.tap(club.organiser, await club.reply_to("/cancel_election"), "Undo")
    assert "Proposals wanted" in club.card.text


async def test_voters_hear_of_a_cancellation_and_a_forgotten_organiser_of_the_handover(world, club):
    await club.begin_vote(3)
    assert "admins run" in (await world.reply_to(club.organiser, "/forget_me")).text
    await club.command("/cancel_election", by=club.owner)
    assert "was cancelled" in last(club.members[0].chat).text


async def _vote_on_a_list(club, options=""):
    dishes = [f"Dish {letter}" for letter in "ABCDEFGHIJKL"]
    await club.command("\n- ".join([f"/start_election Lunch? {options}", *dishes]))
    voters = await club.let_in(ranking(*dishes), ranking(*dishes))
    await club.command("/start_voting")
    return voters


@pytest.mark.parametrize("rule", ["triadic-once", "triadic-final"])
async def test_undoing_a_cancellation_leaves_those_who_had_finished_alone(world, club, rule):
    finished, slow = await _vote_on_a_list(club, f"rule={rule}")
    while await club.answer_round([finished]):
        pass
    thanks = last(finished.chat)
    before = thanks.text, labels(thanks)
    notice = await club.reply_to("/cancel_election")
    await world.restart_bot()
    await world.tap(club.organiser, notice, "Undo")
    assert last(finished.chat) is thanks
    assert (thanks.text, labels(thanks)) == before
    assert not open_question(slow).quiet
    if rule == "triadic-once":
        await world.tap(finished, thanks, "A few more")
        assert open_question(finished)


async def test_a_voter_who_finished_in_the_group_keeps_a_few_more_after_an_undo(world, club):
    voter, *_ = await open_vote(club, dishes=[f"Dish {letter}" for letter in "ABCDEFGHIJKL"])
    thanks = await sit(club, voter)
    await world.tap(club.organiser, await club.reply_to("/cancel_election"), "Undo")
    await world.tap(voter, thanks, "A few more")
    assert "Which of these two?" in thanks.text


async def test_a_last_call_that_was_cancelled_is_made_anew(world, club):
    for _ in range(6):
        club.person()
    await _vote_on_a_list(club, "patience=10m")
    while await club.answer_round():
        pass
    await world.skip(310)
    (first,) = saying(club.group, "Last call")[1:]  # The card says so too.
    notice = await club.reply_to("/cancel_election")
    await world.skip(5 * 3_600)
    await world.tap(club.organiser, notice, "Undo")
    await world.skip(310)
    (second,) = (call for call in saying(club.group, "Last call") if call.id > first.id)
    assert second.text != first.text
    assert not club.result
    await world.skip(600)
    assert club.result

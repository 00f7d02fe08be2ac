"""`ask=group`: voting in ephemeral messages, and moving between them and the private chat."""

import pytest

from bot.runtime.work import Event
from bot.voting import vote
from playground.crowd import is_question
from tests.bot.club import open_question
from tests.bot.looking import labels, photo, photos, ranking
from tests.bot.voting.in_group import (
    DISHES,
    ephemeral_calls,
    open_vote,
    seen_by,
    sit,
    tap,
    tap_card,
)
from tests.bot.world import from_bot, last, saying

HOUR = 3_600


async def test_the_card_asks_in_one_message_that_each_tap_edits(world, club):
    voter, other, _ = await open_vote(club, dishes=[f"Dish {letter}" for letter in "ABCDEFGHIJKL"])
    assert not (await tap_card(club, voter)).url
    screen = seen_by(club, voter)
    assert "Which is your favourite?" in screen.text
    assert not seen_by(club, other)

    assert await tap(club, voter, screen, "Dish C") == ("Saved ✓", "", False)
    assert "Which of these two?" in screen.text
    assert "Have voted: 1 of 5" in club.card.text
    await tap(club, voter, screen, "Undo")
    assert "Which is your favourite?" in screen.text
    assert world.count("answers") == 0

    await world.restart_bot()
    while is_question(screen):
        await tap(club, voter, screen)
    assert screen.text.endswith("that's all! Watch this group for the result.")
    assert labels(screen)[1:] == ["↩️ Undo"]
    answers = world.count("answers")
    await tap(club, voter, screen, "A few more")
    await tap(club, voter, screen, "No preference")
    assert world.count("answers") == answers + 1
    assert world.telegram.ephemerals.shown_to(voter.user, club.group) == [screen]
    assert not world.sends(voter.chat)


async def test_it_is_opt_in_and_proposing_stays_private(world, club):
    await club.open("ask=group")
    assert len(club.card.buttons) == 2
    await club.fill(3)
    assert world.count("proposals") == 3
    await club.command("/start_voting")
    assert labels(club.card) == ["👆 Vote", "💬 Vote in private", "⚙️ Organise"]
    assert labels(saying(club.group, "Voting has begun")[0]) == labels(club.card)[:2]
    await club.command("/cancel_election")

    await club.begin_vote(3)
    assert len(club.card.buttons) == 2
    assert (await tap_card(club, club.person())).url
    assert not ephemeral_calls(world)


async def test_a_question_comes_in_its_topic_and_in_its_readers_language(world, club):
    club.group.topics = {77: True}
    await club.begin_vote(3, "ask=group", thread_id=77)
    await tap_card(club, voter := club.person(language="de"))
    screen = seen_by(club, voter)
    assert screen.thread_id == 77
    assert "Saved" not in (await tap(club, voter, screen, "Plan 1")).text
    assert "Which of these" not in screen.text


async def test_only_the_member_who_was_shown_a_question_can_answer_it(world, club):
    voter, other, _ = await open_vote(club)
    await tap_card(club, voter)
    await tap_card(club, other)
    screen = seen_by(club, voter)
    data, before = screen.buttons[0].callback_data, len(ephemeral_calls(world))
    for person, message in (other, screen), (other, seen_by(club, other)), (voter, club.card):
        assert "isn't yours" in await world.press(person, message, data)
    assert world.count("answers") == 0
    assert len(ephemeral_calls(world)) == before


async def test_nothing_done_with_an_ephemeral_message_is_answered_in_public(world, club):
    await open_vote(club)
    await tap_card(club, club.organiser)
    screen, before = seen_by(club, club.organiser), len(world.sends())
    await world.press(club.organiser, screen, "f:1")  # "Finish", which edits its message.
    reply = screen.as_json() | {"from": club.organiser.user.as_json(), "text": "/status"}
    world.telegram.updates.add("message", reply)
    await world.settle()
    assert len(world.sends()) == before


async def test_a_double_tap_counts_once_and_a_vanished_message_comes_back(world, club):
    voter, *_ = await open_vote(club)
    await tap_card(club, voter)
    screen = seen_by(club, voter)
    first, second = (button.callback_data for button in screen.buttons[:2])
    await world.press(voter, screen, first)
    assert "already settled" in await world.press(voter, screen, second)
    for lose in world.telegram.ephemerals.vanish, world.telegram.ephemerals.expire:
        lose(seen_by(club, voter))
        await tap_card(club, voter)
        assert seen_by(club, voter).text == screen.text
    assert world.count("answers") == 1


async def test_an_app_that_shows_nothing_has_the_second_button(world, club):
    voter, *_ = await open_vote(club)
    voter.user.sees_ephemeral = False
    await tap_card(club, voter)
    await world.tap(voter, club.card, "Vote in private")
    await club.answer_round([voter])
    assert world.count("answers") == 1


async def test_a_voter_may_change_back_and_forth_and_is_counted_once(world, club):
    voter, *_ = await open_vote(club, dishes=[f"Dish {letter}" for letter in "ABCDEFGH"])
    await tap_card(club, voter)
    in_group = seen_by(club, voter)
    await world.tap(voter, club.card, "Vote in private")
    in_private = last(voter.chat)
    assert in_private.text == in_group.text

    await tap(club, voter, in_private)
    assert "already settled" in (await tap(club, voter, in_group)).text
    assert in_group.text == in_private.text
    assert not from_bot(voter.chat)
    await tap(club, voter, in_group)
    assert world.count("answers") == 2

    await world.say(voter, "A")  # It cannot be meant for a question that this chat has not shown.
    assert open_question(voter).text == in_group.text
    await world.say(voter, "A")
    assert world.rows("SELECT count(*), count(DISTINCT member_id) FROM answers") == [(3, 1)]


async def test_the_old_question_tells_a_voter_who_finished_in_private_where_they_are(world, club):
    voter, *_ = await open_vote(club)
    await tap_card(club, voter)
    old = seen_by(club, voter)
    await world.tap(voter, club.card, "Vote in private")
    while await club.answer_round([voter]):
        pass
    thanks, answers = last(voter.chat), world.count("answers")
    assert "private chat" in (await tap(club, voter, old)).text
    assert "private chat" in old.text
    assert not old.buttons
    assert (from_bot(voter.chat), world.count("answers")) == ([thanks], answers)


async def test_a_private_voter_who_only_looks_at_the_group_is_still_reminded(world, club):
    await club.begin_vote(4, "ask=group")
    looker, mover, *_ = club.members
    for member in looker, mover:
        await tap_card(club, member)
    assert open_question(looker).text == seen_by(club, looker).text
    await tap(club, mover, seen_by(club, mover))
    assert not open_question(mover)
    before = len(world.sends(mover.chat))
    await world.skip(23 * HOUR)
    assert "waiting for your vote" in open_question(looker).text
    assert len(world.sends(mover.chat)) == before


async def test_a_pair_with_a_photo_goes_to_the_private_chat(world, club):
    await club.open("ask=group")
    for name in "cat", "dog", "owl":
        (await club.join()).send_photo(photo(name), name)
        await world.settle()
    await club.command("/start_voting")
    await world.tap(voter := club.person(), club.card, "👆 Vote")
    assert not ephemeral_calls(world)
    assert len(photos(voter.chat)) == 2


@pytest.mark.parametrize(("length", "fits"), [(430, True), (500, False)])
async def test_a_pair_too_long_for_an_edit_goes_to_the_private_chat(world, club, length, fits):
    await club.open("ask=group")
    for letter in "abc":
        await club.join(proposal=f"{letter}&" * (length // 2))
    await club.command("/start_voting")
    await world.tap(voter := club.person(), club.card, "👆 Vote")
    assert (bool(seen_by(club, voter)), bool(open_question(voter))) == (fits, not fits)


@pytest.mark.parametrize("options", ["", "rule=triadic-final", "rule=triadic-final patience=2d"])
async def test_a_voter_in_the_group_is_never_reminded_or_called_back(world, club, options):
    *split, silent = await open_vote(club, voters=7, options=options)
    for voter in *split, silent:
        await tap_card(club, voter)
    for n, voter in enumerate(split):
        voter.taste = ranking(*DISHES[n % 3 :], *DISHES[: n % 3])
        await tap(club, voter, seen_by(club, voter))
    before = len(ephemeral_calls(world))
    await world.skip(23.9 * HOUR)
    assert len(ephemeral_calls(world)) == before
    assert not [call for voter in (*split, silent) for call in world.sends(voter.chat)]


async def test_a_close_race_ends_with_its_last_sitting_as_nobody_can_be_called_back(world, club):
    dishes = [f"Dish {letter}" for letter in "ABCDEFGHIJKL"]
    voters = await open_vote(club, 4, dishes, "effort=quick")
    for person in club.owner, club.organiser:
        person.leave(club.group)
    for n, voter in enumerate(voters):
        voter.taste = ranking(*dishes[3 * n :], *dishes[: 3 * n])
        assert not club.result
        screen = await sit(club, voter)
    await world.until(lambda: club.result)
    assert "Voting is over" in screen.text
    assert not screen.buttons

    earlier = seen_by(club, voters[0])
    answer = await tap(club, voters[0], earlier, "Undo")
    assert "is over" in answer.text
    assert (answer.url, earlier.buttons) == ("", [])


async def test_someone_who_only_looked_holds_up_the_end_no_more_than_one_who_never_came(
    world, club
):
    looker, *voters = await open_vote(club, voters=6, options="patience=10m")
    await tap_card(club, looker)
    for voter in voters:
        await sit(club, voter)
    assert not club.result
    await world.skip(301)
    await world.until(lambda: club.result)
    assert club.winner == "Pizza"


async def test_someone_who_only_looked_is_still_owed_a_last_call_in_a_close_race(world, club):
    looker, first, second = await open_vote(club, options="patience=10m")
    for person in club.owner, club.organiser:
        person.leave(club.group)
    second.taste = ranking(*reversed(DISHES))
    await tap_card(club, looker)
    await sit(club, first)
    await sit(club, second)
    await world.skip(301)
    assert labels(saying(club.group, "Last call")[-1]) == ["👆 Vote", "💬 Vote in private"]
    assert not club.result


async def test_a_voter_who_was_let_go_can_go_on_even_after_a_cancellation_is_undone(world, club):
    voter, *_ = await open_vote(club)
    await tap_card(club, voter)
    screen = seen_by(club, voter)
    await world.skip(2 * HOUR)
    await tap(club, voter, screen)
    await world.tap(club.organiser, await club.reply_to("/cancel_election"), "Undo")
    assert "already settled" in (await tap(club, voter, screen)).text
    await tap(club, voter, screen)
    assert world.count("answers") == 2
    assert not world.sends(voter.chat)


async def test_a_withdrawn_proposal_leaves_private_screens_at_once_and_others_at_a_tap(world, club):
    in_group, in_private, _ = await open_vote(club)
    await tap_card(club, in_group)
    await world.tap(in_private, club.card, "Vote in private")
    asked, screen = last(in_private.chat), seen_by(club, in_group)

    async def withdraw(work):
        election = await work.store.elections.newest()
        soup = await work.store.proposals.with_folded_text(election.id, "soup")
        await vote.withdraw_proposal(work, election, soup)

    world.app.worker.submit(Event("a withdrawal", withdraw))
    await world.settle()
    assert from_bot(in_private.chat) == [asked]
    await tap(club, in_group, screen, "Soup")
    assert set(labels(asked)) == set(labels(screen)) == {*DISHES, "🤷 Skip"} - {"Soup"}
    assert world.count("answers") == 0


async def test_under_the_entrants_rule_the_card_asks_them_alone(world, club):
    await club.begin_vote(5, "ask=group rule=triadic")
    refusal = await tap_card(club, club.person())
    assert "only those who entered" in refusal.text
    assert (refusal.url, ephemeral_calls(world)) == ("", [])
    assert "tap the card later" in (await sit(club, club.asked[0])).text
    assert world.count("answers")

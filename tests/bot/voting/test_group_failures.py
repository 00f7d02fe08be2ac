"""`ask=group` fails closed: every failure leads to the private chat, and nothing is made public."""

import asyncio
from random import Random

import pytest

from bot.gateway.ephemeral import Ephemeral
from bot.gateway.sender import Ack
from playground.api.faults import ApiError, Fault, bad_request, too_many_requests
from playground.crowd import is_question
from tests.bot.club import Club, on_line, open_question
from tests.bot.voting.in_group import OLD_SERVER, ephemeral_calls, open_vote, seen_by, tap, tap_card

ERRORS = bad_request("NO"), too_many_requests(5), ApiError(502, "Bad Gateway")


def test_a_send_names_its_tap_and_no_chat():
    method, parameters = Ephemeral("Which?", [], tapped_unix=0).call("17")
    assert (method, parameters["ephemeral_message_parameters"]) == (
        "sendMessage",
        {"callback_query_id": "17"},
    )
    assert not parameters.keys() & {"chat_id", "receiver_user_id"}


@pytest.mark.parametrize("version", [OLD_SERVER, (10, 2), (10, 3)])
async def test_an_old_server_is_tried_once_in_a_while_and_each_tap_gets_the_link(
    world, club, version
):
    world.telegram.version = version
    first, second, third = await open_vote(club)
    for voter in first, second:
        await world.tap(voter, club.card, "👆 Vote")
        assert open_question(voter)
    assert len(ephemeral_calls(world)) == 1

    world.telegram.version = 10, 5
    await world.skip(601)
    assert not (await tap_card(club, third)).url


@pytest.mark.parametrize("error", ERRORS, ids=["refused", "flooded", "down"])
async def test_a_failed_edit_keeps_the_answer_and_goes_on_in_private(world, club, error, caplog):
    caplog.set_level("INFO", "bot.gateway.ephemeral")
    voter, *_ = await open_vote(club)
    await tap_card(club, voter)
    fault = world.telegram.break_with(Fault(error, only_ephemeral=True))
    await world.tap(voter, seen_by(club, voter), "Soup")
    assert "Question 2" in open_question(voter).text
    await world.skip(60)
    assert (fault.strikes, world.count("answers")) == (1, 1)
    (logged,) = (r.message for r in caplog.records if r.name == "bot.gateway.ephemeral")
    assert logged.startswith("Election 1 asks")


@pytest.mark.parametrize("label", ["Undo", "No preference", "stale"])
async def test_every_tap_whose_edit_is_refused_opens_the_private_chat(world, club, label, caplog):
    caplog.set_level("INFO", "bot.gateway.ephemeral")
    voter, *_ = await open_vote(club)
    await tap_card(club, voter)
    screen = seen_by(club, voter)
    stale = screen.buttons[0].callback_data
    await tap(club, voter, screen)
    world.telegram.break_with(Fault(bad_request("EDIT_REFUSED"), only_ephemeral=True))
    await (
        world.press(voter, screen, stale) if label == "stale" else world.tap(voter, screen, label)
    )
    assert open_question(voter)
    assert "edit_refused" in caplog.text.lower()


def test_an_answer_to_a_tap_never_holds_both_a_note_and_a_link():
    link = Ack("1", url="link")
    assert Ack("1", "note", "link") == link._replace(note="note") == link
    assert Ack("1", "note")._replace(url="link") == link


async def test_one_expired_message_or_tap_sends_nobody_else_to_the_private_chat(world, club):
    unlucky, slow, lucky = await open_vote(club)
    await tap_card(club, unlucky)
    world.telegram.ephemerals.expire(screen := seen_by(club, unlucky))
    assert (await tap(club, unlucky, screen)).url

    await world.stop_bot()
    slow.tap(club.card, club.card.buttons[0].callback_data)
    world.clock.advance(20)
    await world.start_bot()
    assert not (await tap_card(club, lucky)).url
    assert not seen_by(club, slow)


async def test_a_call_that_hangs_leaves_time_for_the_link(world, club, monkeypatch):
    monkeypatch.setattr("bot.gateway.ephemeral._CALL_SECONDS", 0.05)
    first, second, _ = await open_vote(club)
    fault = world.telegram.break_with(Fault(hangs_until=asyncio.Event(), only_ephemeral=True))
    assert (await tap_card(club, first)).url
    assert (await tap_card(club, second)).url
    assert fault.strikes == 1


@pytest.mark.parametrize("restarts", [False, True])
async def test_a_tap_that_is_handled_too_late_is_not_sent_a_question(world, club, restarts):
    voter, *_ = await open_vote(club)
    slow = world.telegram.break_with(Fault(None, ["getChatMember"], hangs_until=asyncio.Event()))
    answer = voter.tap(club.card, club.card.buttons[0].callback_data)
    await world.until(lambda: slow.strikes)
    if restarts:
        await world.stop_bot()
    world.clock.advance(11)
    slow.hangs_until.set()
    if restarts:
        await world.start_bot()
    await world.settle()
    assert answer.result().url
    assert not ephemeral_calls(world)


async def test_a_question_goes_ahead_of_a_group_that_must_wait(world, club):
    voter, *_ = await open_vote(club)
    world.telegram.break_with(Fault(too_many_requests(40), ["sendMessage"], times=1))
    assert not await club.command("/status")
    await tap_card(club, voter)
    assert is_question(seen_by(club, voter))


async def test_a_429_delays_neither_the_card_nor_another_group_and_is_soon_over(
    world, club, caplog
):
    first, second, third = await open_vote(club)
    elsewhere = Club(world, "Chess club")
    stranger, *_ = await open_vote(elsewhere)
    await tap_card(club, first)
    world.telegram.break_with(Fault(too_many_requests(60), only_ephemeral=True, times=1))
    assert (await tap(club, first, seen_by(club, first))).url
    assert "Have voted: 1 of" in club.card.text
    assert not (await tap_card(elsewhere, stranger)).url
    assert (await tap_card(club, second)).url
    assert not world.time.outages
    assert not [record for record in caplog.records if record.levelname == "WARNING"]
    await world.skip(60)
    assert not (await tap_card(club, third)).url


async def take_turn(club, person, random):
    """Tap a question in either chat or, now and then, the card. Follow any link."""
    screens = seen_by(club, person), open_question(person)
    questions = [screen for screen in screens if screen and is_question(screen)]
    if questions and random.random() < 0.9:
        message = random.choice(questions)
        data = person.wanted_button(message)
    else:
        message, data = club.card, club.card.buttons[random.random() < 0.2].callback_data
    await club.world.press(person, message, data)


def make_trouble(club, person, random):
    """Fail the next ephemeral call, or lose its reply, and perhaps take their message away."""
    telegram = club.world.telegram
    error, lost_reply = random.choice([*((error, False) for error in ERRORS), (ERRORS[-1], True)])
    telegram.break_with(Fault(error, times=1, only_ephemeral=True, after_effect=lost_reply))
    if random.random() < 0.3 and (screen := seen_by(club, person)):
        random.choice([telegram.ephemerals.vanish, telegram.ephemerals.expire])(screen)


@pytest.mark.parametrize("rule", ["triadic-once", "triadic-final", "triadic"])
@pytest.mark.parametrize("version", [OLD_SERVER, (10, 5)], ids=["old", "new"])
async def test_a_whole_election_with_faults_shows_the_group_nothing_private(
    world, club, rule, version
):
    random, telegram, timeline = Random(rule), world.telegram, []
    telegram.version = version
    await world.say(club.organiser, "/start")  # Or news of a quiet vote would go to the group.
    await club.open(f"ask=group rule={rule}")
    await club.fill(4)
    visitors = [] if rule == "triadic" else [club.person(taste=on_line(n)) for n in (1, 2)]
    telegram.on_message.append(
        lambda m: m.chat is club.group and timeline.append((m.text, list(m.buttons)))
    )
    await club.command("/start_voting")
    await world.tap(club.members[0], club.card, "👆")
    await world.skip(601)
    telegram.break_with(Fault(too_many_requests(5), times=1, only_ephemeral=True))
    await world.tap(club.members[1], club.card, "👆")
    for turn in range(36):
        if turn % 6 == 0:  # Each of these ends the pause after a failure.
            await (world.restart_bot() if turn == 12 else world.skip(601))
        if not club.card.buttons:
            break
        person = random.choice(club.members + visitors)
        if turn % 6 == 3:
            make_trouble(club, person, random)
        await take_turn(club, person, random)
    while_voting = timeline[: next((n for n, (t, _) in enumerate(timeline) if "🏆" in t), None)]
    await club.command("/finish")
    await world.until(lambda: club.result)

    record = await club.record()
    assert record.proposals[record.winner - 1].text == club.winner
    assert {call.status for call in ephemeral_calls(world)} > {
        400 if version == OLD_SERVER else 200
    }
    assert not [text for text, _ in while_voting if "Plan " in text]
    assert not [text for text, _ in timeline if "👥" in text]  # The heading of all that is private.
    actions = {button.callback_data[0] for _, buttons in timeline for button in buttons}
    assert not actions & set("aqnuk")

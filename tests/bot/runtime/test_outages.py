"""Telegram failing, the bot being down, and updates that make no sense."""

import asyncio
from itertools import count, pairwise

import pytest

from bot.clock import Outage
from playground.api.faults import (
    SENDS,
    ApiError,
    Fault,
    bad_gateway,
    bad_request,
    too_many_requests,
)
from storage.inbox import Inbox
from storage.sql import StorageError
from tests.bot.club import Club, open_question
from tests.bot.world import from_bot, saying

DAY = 86_400


def nobody_is_away(world):
    return not world.rows("SELECT 1 FROM members WHERE away")


async def test_a_server_error_is_retried_with_growing_waits(world, club):
    world.telegram.break_with(Fault(bad_gateway(), SENDS, times=4))
    await club.command("/help")
    calls = world.sends()
    assert [call.status for call in calls] == [502, 502, 502, 502, 200]
    waits = [later.unix - earlier.unix for earlier, later in pairwise(calls)]
    assert all(wait >= least for wait, least in zip(waits, [0.2, 0.4, 0.8, 1.6], strict=True))


async def test_a_timeout_is_retried(world, club, monkeypatch):
    monkeypatch.setattr("bot.gateway.client._TIMEOUT_SECONDS", 0.5)
    world.telegram.break_with(Fault(methods=SENDS, times=1, hangs_until=asyncio.Event()))
    await club.open()
    assert "Proposals wanted" in club.card.text


async def test_a_permanent_error_is_never_retried(world, club):
    fault = world.telegram.break_with(Fault(bad_request("CHAT_RESTRICTED"), SENDS))
    await club.command("/help")
    await world.skip(600)
    assert fault.strikes == 1
    assert world.count("outbox") == 0


async def test_a_429_is_obeyed_and_holds_up_no_other_chat(world, club):
    other = Club(world)
    world.telegram.break_with(Fault(too_many_requests(40), SENDS, club.group.id, times=1))
    await club.open()
    await other.open()
    assert (len(from_bot(club.group)), len(from_bot(other.group))) == (0, 1)
    await world.settle(60)
    refused, sent = world.sends(club.group)
    assert sent.unix - refused.unix >= 40


async def test_a_question_whose_fate_was_unknown_is_harmless_when_repeated(world, club):
    await club.open()
    await club.fill(5)
    member = club.members[0]
    lost_reply = Fault(bad_gateway(), SENDS, member.user.id, times=1, after_effect=True)
    world.telegram.break_with(lost_reply)
    await club.command("/start_voting")
    copies = saying(member.chat, "Which of these two?")
    assert len(copies) == 2
    for question, side in zip(copies, (0, 1), strict=True):
        member.tap(question, question.buttons[side].callback_data)
    await world.settle()
    assert world.count("answers") == 1


async def test_a_slow_call_for_one_election_holds_up_no_other(world, club):
    other, release = Club(world), asyncio.Event()
    await club.open()
    hang = world.telegram.break_with(Fault(chat_id=club.group.id, hangs_until=release))
    club.owner.say("/cancel_election", club.group)  # The bot must ask who this is.
    club.organiser.say("/status", club.group)
    await world.until(lambda: hang.strikes)
    other.organiser.say("/start_election Meanwhile?", other.group)
    await world.until(lambda: from_bot(other.group))

    release.set()
    await world.settle()
    assert saying(club.group, "No election is running")  # Its own events kept their order.


async def test_time_for_which_the_bot_was_down_counts_against_nothing(world, club):
    await club.begin_vote(5, "vote=1h patience=10m")
    (before,) = (entity.unix for entity in club.card.entities if entity.unix)
    await world.stop_bot()
    club.asked[0].tap(question := open_question(club.asked[0]), question.buttons[0].callback_data)
    world.clock.advance(3 * DAY)  # Telegram drops that tap.
    await world.start_bot()
    await world.skip(60)

    assert nobody_is_away(world)
    (after,) = (entity.unix for entity in club.card.entities if entity.unix)
    assert after - before == pytest.approx(3 * DAY, abs=10)
    await club.answer_all()
    assert club.result


async def test_time_for_which_the_bot_was_cut_off_counts_against_nothing(world, club):
    await club.begin_vote(5, "vote=1h patience=10m")
    world.telegram.break_with(Fault(bad_gateway()))
    await world.until(lambda: world.time.outages)
    await world.skip(DAY)
    assert world.app.problems() == ["receiving is stuck"]

    world.telegram.faults.clear()
    await world.until(lambda: not world.time.outages)
    assert not world.app.problems()
    await world.skip(60)
    assert nobody_is_away(world)
    assert "under way" in club.card.text


@pytest.mark.parametrize("error", [bad_gateway(), too_many_requests(900)])
async def test_while_nothing_can_be_sent_no_deadline_passes(world, club, error):
    await club.open("vote=10m")
    await club.fill(5)
    world.telegram.break_with(Fault(error, SENDS))
    await club.command("/start_voting")
    assert world.time.outages == {Outage.SENDING}
    await world.skip(1_800)
    assert "sending is stuck" in world.app.problems()

    world.telegram.faults.clear()
    await world.settle(900)
    await club.answer_all()
    await world.skip(600)
    assert "lot" not in club.result.text


async def test_messages_that_were_committed_but_not_sent_go_out_after_a_restart(world, club):
    world.telegram.break_with(Fault(bad_gateway(), SENDS))
    await club.open()
    await world.stop_bot()
    world.telegram.faults.clear()
    await world.start_bot()
    await world.settle()
    assert from_bot(club.group) == [club.card]


async def test_an_update_that_was_stored_but_not_handled_is_handled_after_a_restart(world, club):
    world.app.worker.submit = lambda _: None  # As if the bot were killed before it got that far.
    club.organiser.say("/start_election Lunch?", club.group)
    await world.until(lambda: not len(world.telegram.updates))
    assert not world.count("elections")
    await world.restart_bot()
    assert club.card.parts("blockquote") == ["Lunch?"]


async def test_a_redelivered_update_is_handled_once_even_after_a_restart(world, club):
    message = club.organiser.say("hello", club.group).as_json() | {"text": "/help"}
    update = world.telegram.updates.add("message", message)
    await world.settle()
    await world.stop_bot()
    world.telegram.updates.deliver_again(update)
    await world.start_bot()
    await world.settle()
    assert len(from_bot(club.group)) == 1


async def test_update_ids_may_start_again_lower_after_an_idle_week(world, club):
    world.telegram.updates.ids = count(900_000)
    await club.command("/help")
    await world.skip(8 * DAY)
    world.telegram.updates.ids = count(5)
    assert await club.command("/status")


@pytest.mark.logs_errors
async def test_an_update_that_cannot_be_parsed_is_set_aside_and_blocks_no_other(
    world, club, caplog
):
    world.telegram.updates.add("message", {"text": "private words", "chat": 5})
    world.telegram.updates.add("callback_query", [])
    await club.open()
    await world.restart_bot()
    assert "Proposals wanted" in club.card.text
    assert world.rows("SELECT update_id FROM inbox WHERE set_aside") == [(1,), (2,)]
    assert caplog.text.count("Set aside update 1") == 1


@pytest.mark.logs_errors
async def test_a_handler_that_fails_changes_nothing_and_apologises(world, club, monkeypatch):
    await club.begin_vote(7)
    member, urn = club.asked[0], world.rows("SELECT * FROM balls")
    with monkeypatch.context() as patch:
        patch.setattr("bot.voting.vote.follow_cues", None)
        question = open_question(member)
        assert "went wrong" in await world.press(member, question, member.wanted_button(question))
    assert (world.count("answers"), world.rows("SELECT * FROM balls")) == (0, urn)

    await club.answer_all()
    record = await club.record()
    assert club.winner == record.proposals[record.winner - 1].text


async def test_a_proposal_sent_while_the_bot_was_down_beats_the_deadline(world, club):
    await club.open("collect=1m")
    member = await club.join()
    await world.stop_bot()
    member.say("Just in time")
    world.clock.advance(3_600)
    await world.start_bot()
    await world.skip(70)
    assert club.winner == "Just in time"
    assert "is in" in from_bot(member.chat)[-2].text


async def test_a_deadline_does_not_pass_on_a_connection_that_has_died_unnoticed(world, club):
    await club.open("collect=1m")
    member, revived = await club.join(), asyncio.Event()
    hang = world.telegram.break_with(Fault(methods=["getUpdates"], hangs_until=revived))
    member.say("Just in time")
    await world.until(lambda: hang.strikes == 1)
    world.clock.advance(61)
    waking = asyncio.create_task(world.app.timers.wake())
    await world.until(lambda: hang.strikes == 2)
    revived.set()
    await waking
    await world.settle()
    assert club.winner == "Just in time"


async def test_a_deadline_waits_behind_its_groups_slow_call(world, club):
    await club.open("collect=1m")
    release = asyncio.Event()
    hang = world.telegram.break_with(Fault(methods=["getChatMember"], hangs_until=release))
    club.person().say("/finish", club.group)
    club.person().say("/propose Just in time", club.group)
    await world.until(lambda: hang.strikes)
    world.clock.advance(61)
    await world.app.timers.wake()
    await world.app.worker.drain()
    release.set()
    await world.settle()
    assert club.winner == "Just in time"


@pytest.mark.logs_errors
async def test_events_keep_their_order_when_a_commit_fails(world, club, monkeypatch):
    await club.open()
    mark_done, errors = Inbox.mark_done, [StorageError("database or disk is full")]

    async def fail_once(inbox, update_ids):
        if update_ids and errors:
            raise errors.pop()
        await mark_done(inbox, update_ids)

    monkeypatch.setattr(Inbox, "mark_done", fail_once)
    club.person().say("/propose Just in time", club.group)
    await club.command("/start_voting", by=club.owner)  # The bot must ask who this is.
    assert club.winner == "Just in time"


async def test_time_runs_again_when_the_failing_message_is_withdrawn(world, club):
    await club.open("collect=10m")
    member, other = await club.join(proposal="Pizza"), await club.join()
    for person in member, other:
        world.telegram.break_with(Fault(bad_gateway(), SENDS, person.user.id))
        await world.say(person, "/help")
    assert world.time.outages == {Outage.SENDING}
    member.block_bot()
    await world.settle()
    await world.skip(601)
    assert club.winner == "Pizza"


async def test_chats_that_fail_for_ever_stop_time_for_an_hour_at_most(world, club):
    await club.open("collect=10m")
    for member in await club.join(proposal="Pizza"), await club.join():
        world.telegram.break_with(Fault(bad_gateway(), SENDS, member.user.id))
        await world.say(member, "/help")
    assert world.time.outages == {Outage.SENDING}
    await world.skip(3_601)
    await world.skip(601)
    assert club.winner == "Pizza"


async def test_a_passing_404_is_retried(world, club):
    world.telegram.break_with(Fault(ApiError(404, "Not Found"), ["getUpdates"], times=1))
    assert await club.command("/help")

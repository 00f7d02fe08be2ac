"""A large election is handled a few members at a time, and read aside. Here twelve are large."""

import pytest

from playground.api.faults import Fault, too_many_requests
from tests.bot.club import on_line
from tests.bot.world import saying


@pytest.fixture(autouse=True)
def twelve_are_large(monkeypatch):
    monkeypatch.setattr("bot.runtime.work._LARGE_ELECTION", 5)
    monkeypatch.setattr("bot.voting.ending._WITHDRAWN_AT_ONCE", 4)
    monkeypatch.setattr("bot.voting.vote._OVERDUE_AT_ONCE", 4)
    for module in "vote", "broadcasts":
        monkeypatch.setattr(f"bot.voting.{module}.SLICE", 4)


@pytest.mark.parametrize("rule", ["triadic-once", "triadic-final", "triadic"])
@pytest.mark.parametrize("ending", ["answers", "deadline"])
async def test_everyone_is_asked_and_told_across_restarts(world, club, rule, ending):
    await club.open(f"rule={rule} record=open {'vote=2h' if ending == 'deadline' else ''}")
    await club.fill(map(on_line, range(12)))
    club.organiser.say("/start_voting", club.group)
    await world.until(lambda: club.asked)
    await world.restart_bot()
    assert len(club.asked) > 8
    await club.answer_round()
    await world.restart_bot()
    await (club.answer_all() if ending == "answers" else world.skip(7_300))

    record = await club.record()
    assert saying(club.group, "Winner") == [club.result]
    assert club.winner == record.proposals[record.winner - 1].text
    assert not club.asked
    assert all(len(saying(member.chat, "You are entry")) == 1 for member in club.members)


async def test_cancelling_withdraws_every_unsent_question(world, club):
    await club.open()
    await club.fill(map(on_line, range(12)))
    for member in club.members:
        world.telegram.break_with(Fault(too_many_requests(600), chat_id=member.chat.id))
    await club.command("/start_voting")
    questions = "SELECT 1 FROM outbox WHERE purpose = 'question'"
    assert len(world.rows(questions)) == 12
    await club.command("/cancel_election")
    assert not world.rows(questions)


async def test_the_result_is_read_in_a_thread_if_no_process_can_start(world, club, monkeypatch):
    monkeypatch.setattr("sys.executable", "/no/such/python")
    await club.begin_vote(4, "record=open")
    await club.answer_all()
    assert saying(club.group, "Winner") == [club.result]

"""A large election is handled a few members at a time, and read aside. Here twelve are large."""

import pytest

from tests.bot.club import on_line
from tests.bot.world import saying


@pytest.fixture(autouse=True)
def twelve_are_large(monkeypatch):
    monkeypatch.setattr("bot.work._LARGE_ELECTION", 5)
    for module in "voting", "news", "deadlines":
        monkeypatch.setattr(f"bot.elections.{module}.SLICE", 4)


@pytest.mark.parametrize("rule", ["triadic-final", "triadic"])
@pytest.mark.parametrize("ending", ["answers", "deadline"])
async def test_everyone_is_asked_and_told_across_restarts(world, club, rule, ending):
    await club.open(f"rule={rule} record=open vote=2h")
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

"""A large election is dealt aside, and its numbers are stored later. Here six are large."""

import asyncio
import threading

import pytest

from bot.voting import dealing, engine_cache
from storage.database import open_for_reading
from tests.bot.club import on_line
from tests.bot.world import saying

_NUMBERS = "SELECT number FROM proposals WHERE NOT removed ORDER BY id"


@pytest.fixture(autouse=True)
async def collected(monkeypatch, club):
    monkeypatch.setattr("bot.runtime.work._LARGE_ELECTION", 5)
    await club.open("record=open")
    await club.fill(map(on_line, range(6)))


@pytest.fixture
async def go_on_dealing(monkeypatch, club, collected):
    """Start the vote, and hold its deal in the thread until the event is set."""
    loop, began, go_on = asyncio.get_running_loop(), asyncio.Event(), threading.Event()
    deal = dealing._deal

    def held(*arguments):
        if not began.is_set():
            loop.call_soon_threadsafe(began.set)
            assert go_on.wait(10)
        return deal(*arguments)

    monkeypatch.setattr(dealing, "_deal", held)
    club.organiser.say("/start_voting", club.group)
    await began.wait()
    yield go_on
    go_on.set()


async def _finish(world, club, proposals):
    await world.settle()
    assert world.rows(_NUMBERS) == [(number,) for number in range(1, proposals + 1)]
    await club.answer_all()
    record = await club.record()
    assert len(record.proposals) == proposals
    assert club.winner == record.proposals[record.winner - 1].text


async def test_a_ballot_that_changes_during_the_deal_is_dealt_again(world, club, go_on_dealing):
    leaver = club.members.pop()
    leaver.say("/forget_me")
    await world.until(lambda: world.count("proposals") == 5)
    go_on_dealing.set()
    await _finish(world, club, 5)
    assert world.count("entries") == 5


async def test_a_restart_during_the_deal_starts_the_vote_once(world, club, go_on_dealing):
    await world.stop_bot()
    assert world.rows("SELECT phase FROM elections") == [("collecting",)]
    assert not world.count("entries")
    await world.start_bot()
    await _finish(world, club, 6)


async def test_numbers_can_be_read_before_they_are_stored(world, club, monkeypatch):
    loading = asyncio.Event()

    async def never_load(*_):
        loading.set()
        await asyncio.Event().wait()

    with monkeypatch.context() as patch:
        patch.setattr(engine_cache, "_load_aside", never_load)
        club.organiser.say("/start_voting", club.group)
        await loading.wait()
        await world.stop_bot()
    assert world.rows(_NUMBERS) == [(None,)] * 6
    async with open_for_reading(world.db) as database, database.transaction() as store:
        listed = await store.proposals.all_in(1)
        assert [proposal.number for proposal in listed] == [1, 2, 3, 4, 5, 6]
        assert await store.proposals.numbered(1, [0, 2, 6, 7]) == {2: listed[1], 6: listed[5]}

    await world.start_bot()
    await _finish(world, club, 6)
    assert len(saying(club.group, "Winner")) == 1


async def test_a_large_list_starts_its_vote_in_the_event_that_opens_it(club):
    await club.command("/cancel_election")
    await club.command("\n- Plan ".join(["/start_election What next? collect=0", *"1234567"]))
    assert "Voting is under way" in club.card.text
    assert club.world.count("entries") == 7

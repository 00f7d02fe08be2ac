"""Dealing out a ballot's entries, and deriving the key that binds the draws to them."""

from collections.abc import Sequence
from functools import partial
from random import Random
from typing import NamedTuple, TypeVar

from bot.runtime.work import Work
from storage.elections import Election
from storage.records import key_for
from storage.store import Store
from triadic.contest import Contest

_T = TypeVar("_T")


class Deal(NamedTuple):
    """What is to be stored when voting starts."""

    proposal_ids: list[int]
    """In the order of their numbers."""
    member_ids: list[int]
    """In the order of their entries."""
    contest: Contest


async def deal(work: Work, election: Election, random: Random) -> Deal:
    """Deal out the entries of the ballot as it is now, and store nothing.

    A large election is dealt in a thread while it goes on collecting. If it has changed by the time
    the event runs again, it is dealt anew in place, so that a busy ballot cannot put off its vote.
    """
    read_aside = work.context.read_aside

    async def deal_aside(store: Store) -> tuple[object, Deal] | None:
        if (committed := await store.elections.find(election.id)) is None:
            return None
        return await _terms(store, committed), await _deal(store, committed, random)

    if read_aside and await work.is_large(election.id):
        found = work.wait_for(("deal", election.id), partial(read_aside, deal_aside))
        if found and found[0] == await _terms(work.store, election):
            dealt: Deal = found[1]
            return dealt
    return await _deal(work.store, election, random)


async def _terms(store: Store, election: Election) -> tuple[object, ...]:
    """Return what identifies all that a deal follows from, except chance."""
    own = key_for(election, (), ()), election.rule, election.effort, election.balls_wanted
    return *own, await store.elections.ballot_revision(election.id)


async def _deal(store: Store, election: Election, random: Random) -> Deal:
    contents = await store.proposals.contents(election.id)
    # Where everyone votes an entry is a vote, which someone who has left the group does not have.
    with_departed = not election.offers.everyone_votes
    holders = await store.members.entrants(election.id, with_departed=with_departed)
    numbers = {proposal_id: number for number, proposal_id in enumerate(contents, start=1)}
    # Shuffled, or an entry's number would tell who it is from the order in which people joined.
    entrants = _shuffled(holders, random)
    held = [numbers[proposal_id] for _, proposal_id in entrants]
    entries = (*held, *sorted(set(numbers.values()).difference(held)))

    wanted = election.balls_wanted
    balls_each = election.offers.balls_each(len(entries), len(contents), election.effort, wanted)
    key = key_for(
        election.model_copy(update={"balls_each": balls_each}), contents.values(), entries
    )
    contest = Contest(key, entries, balls_each, election.ties)
    return Deal(list(contents), [member_id for member_id, _ in entrants], contest)


def _shuffled(items: Sequence[_T], random: Random) -> list[_T]:
    """Shuffle with one draw, where `shuffle` would call the operating system for each item."""
    lots = memoryview(random.randbytes(8 * len(items))).cast("Q")
    return [items[index] for index in sorted(range(len(items)), key=lots.__getitem__)]

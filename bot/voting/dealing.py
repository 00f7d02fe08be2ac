"""Dealing out a ballot's entries, and deriving the key that binds the draws to them."""

import asyncio
from collections.abc import Sequence
from random import Random
from typing import NamedTuple, TypeVar

from bot.runtime.work import Work
from storage.elections import Election
from storage.members import unpack_entrants
from storage.proposals import unpack_contents
from storage.records import key_for
from triadic.contest import Contest

_T = TypeVar("_T")


class _Source(NamedTuple):
    """All that a deal follows from, except chance. The rows are packed, so they compare quickly."""

    election: Election
    contents: tuple[str, ...]
    entrants: tuple[str, ...]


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
    # Where everyone votes an entry is a vote, which someone who has left the group does not have.
    with_departed = not election.offers.everyone_votes
    source = _Source(
        election.model_copy(),
        await work.store.proposals.packed_contents(election.id),
        await work.store.members.packed_entrants(election.id, with_departed=with_departed),
    )

    async def deal_aside() -> tuple[_Source, Deal]:
        return source, await asyncio.to_thread(_deal, source, random)

    if work.context.read_aside and await work.is_large(election.id):
        dealt_from, dealt = work.wait_for(("deal", election.id), deal_aside)
        # Most of an election's fields have no bearing on the deal, and may change meanwhile.
        if dealt_from[1:] == source[1:] and _terms(dealt_from.election) == _terms(election):
            return dealt
    return _deal(source, random)


def _terms(election: Election) -> tuple[object, ...]:
    """Return what an election's own fields add to a deal. A key covers most of them."""
    return key_for(election, (), ()), election.rule, election.effort, election.balls_wanted


def _deal(source: _Source, random: Random) -> Deal:
    election, contents = source.election, unpack_contents(source.contents)
    numbers = {proposal_id: number for number, proposal_id in enumerate(contents, start=1)}
    # Shuffled, or an entry's number would tell who it is from the order in which people joined.
    entrants = _shuffled(unpack_entrants(source.entrants), random)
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

"""Fixing the proposals, the entries and the voters as voting starts."""

from random import Random

from bot.work import Work
from storage.elections import Election
from storage.records import key_for
from triadic.contest import Contest
from triadic.effort import balls_each


async def freeze(work: Work, election: Election, random: Random) -> Contest:
    store = work.store
    contents = await store.proposals.contents(election.id)
    numbers = {proposal_id: number for number, proposal_id in enumerate(contents, start=1)}
    entrants = await store.members.entrants(election.id)
    # Shuffled, or an entry's number would tell who it is from the order in which people joined.
    random.shuffle(entrants)
    held = [numbers[proposal_id] for _, proposal_id in entrants]
    entries = (*held, *sorted(set(numbers.values()).difference(held)))

    wanted = election.balls_wanted
    election.balls_each = balls_each(len(entries), len(contents), election.effort, wanted)
    election.key = key_for(election, contents.values(), entries)
    contest = Contest(election.key, entries, election.balls_each, election.ties)

    await store.proposals.give_numbers(contents)
    await store.votes.add_entries(election.id, contest)
    await store.members.give_entries([member_id for member_id, _ in entrants])
    cap = election.effort.cap
    await store.members.make_voters(election.id, cap, entrants_only=not election.has_final)
    return contest

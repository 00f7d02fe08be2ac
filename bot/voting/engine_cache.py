"""Moving a vote's engine between memory and the database."""

from functools import partial

from bot.chat.markup import label
from bot.elections.timing import set_alarm
from bot.runtime.work import Context, LiveVote, Work
from storage.elections import Election
from storage.members import Member
from storage.store import Store
from triadic.rules import engine_for
from triadic.running.protocol import Cue, Engine, Saved, Terms

_MOST_BUTTONS = 30
_BUTTON_LENGTH = 48


async def live_vote(work: Work, election: Election) -> LiveVote:
    """Return an election's engine, loading it if need be.

    Every change to the rows that it is built from goes through it, so while a large one loads
    aside, those rows stand still.
    """
    context, key = work.context, ("engine", election.id)
    while election.id not in context.live_votes:
        if context.read_aside and await work.is_large(election.id):
            work.wait_for(key, partial(_load_aside, context, election.id))
            del work.facts[key]  # It was loaded for this event, and has been dropped since.
        else:
            context.live_votes[election.id] = await _load(work.store, election)
    work.engines_used.add(election.id)
    return context.live_votes[election.id]


async def _load_aside(context: Context, election_id: int) -> None:
    async def load(store: Store) -> LiveVote:
        return await _load(store, await store.elections.get(election_id))

    assert context.read_aside is not None
    # If the election has shrunk meanwhile, one was loaded in place, and may have moved on.
    context.live_votes.setdefault(election_id, await context.read_aside(load))


async def _load(store: Store, election: Election) -> LiveVote:
    rule, effort = election.offers, election.effort
    terms = Terms(
        effort,
        rule.allowance(effort),
        waits_for_away=election.patience is None and not election.in_channel,
        winners=election.winners,
        asks_favourite=rule.one_visit and await _fit_on_buttons(store, election),
    )
    saved = Saved(
        await store.votes.urn(election),
        terms,
        await store.answers.voters(election.id),
        await store.votes.choices(election.id),
        election.stage,
        election.group_size,
        await store.proposals.withdrawn(election.id),
    )
    proposals = len(set(saved.urn.contest.entries))
    return LiveVote(
        engine_for(election.rule, saved),
        rule.expected_questions(proposals, election.balls_each, effort),
        has_photos=await store.proposals.any_photo(election.id),
    )


async def _fit_on_buttons(store: Store, election: Election) -> bool:
    """Return whether one message can offer every proposal, whole, on a button of its own."""
    proposals = await store.proposals.after(election.id, 0, _MOST_BUTTONS + 1)
    return len(proposals) <= _MOST_BUTTONS and all(
        proposal.photo_id is None and label(proposal.text, _BUTTON_LENGTH) == proposal.text
        for proposal in proposals
    )


async def write_changes(work: Work, election: Election, voting: Engine) -> list[tuple[Member, Cue]]:
    """Store what has changed in the engine, and return the voters whom it has cued."""
    changes, urn = voting.take_changes(), voting.urn
    await work.store.votes.save_changes(election.id, urn, changes)
    await work.store.proposals.store_numbers(election.id)
    await work.store.proposals.mark_out(election.id, changes.urn.eliminated)
    election.next_draw, election.urn_winner = urn.next_draw, urn.winner
    election.stage = voting.stage
    if changes.alarm is not None:
        set_alarm(work, election, changes.alarm)
    members = await work.store.members.with_ids(changes.voters)
    for member in members:
        member.set_voter_state(voting.voters[member.id])
    await work.store.members.save(*members)
    return [(m, cue) for m in members if (cue := changes.voters[m.id]) is not Cue.NOTHING]

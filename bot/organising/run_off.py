"""The run-off: a plain vote between the winner of a close result and its nearest rival."""

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.elections.requests import Tap
from bot.elections.voter_list import copy_voters, require_names
from bot.organising.creating import asked_for, create_election, question_of, venue_of
from bot.organising.opening import require_free
from bot.parsing.election_request import settle
from bot.parsing.options import Values
from bot.results import announcement
from bot.results.ranking import finished_here
from bot.voting import vote
from storage.elections import Election
from storage.proposals import Proposal
from storage.store import Store

_NOT_HANDED_ON = "repeat", "tz", "collect", "winners", "carry", "each"


async def open_run_off(tap: Tap, election_id: int) -> None:
    """Open a run-off with the same voters and settings, and start its vote at once."""
    work, first = tap.work, await finished_here(tap, election_id)
    figures = await announcement.figures_of(work, first)
    if await tap.store.elections.run_off_for(first.id):
        raise RefusedError(texts.RUN_OFF_HELD)
    if not (figures.assessment and figures.invites_run_off):
        raise RefusedError(texts.UNKNOWN_BUTTON)
    await require_free(tap)
    await require_names(work, first)
    numbers = figures.assessment.contested[:2]
    proposals = await tap.store.proposals.numbered(first.id, numbers)

    settled = settle({}, _options(first), work.unix, None, [first.language])
    venue = venue_of(first)
    venue.thread_id = tap.thread_id  # If its topic was closed, the result stands in the main chat.
    venue.add_contact(tap.user.id)
    election = await create_election(work, venue, question_of(first), settled, first.language)
    election.run_off_of = first.id
    await copy_voters(work, first, election)
    await tap.store.members.bring_along(first.id, election.id)
    for number in numbers:
        await _put_on_ballot(tap.store, election, proposals[number])
    await vote.start_voting(work, election)


async def _put_on_ballot(store: Store, election: Election, earlier: Proposal) -> None:
    """List a proposal with its authors, who are named and told of a win as in the first vote."""
    proposal = await store.proposals.create(election.id, earlier.content, listed=True)
    proposal.edited = earlier.edited
    await store.proposals.save(proposal)
    signatures = await store.authors.of(earlier.id)
    for author in await store.members.with_ids(signatures):
        if member := await store.members.of_user(election.id, author.user_id or 0):
            await store.authors.add(member, proposal.id, signed=signatures[author.id])


def _options(first: Election) -> Values:
    options = asked_for(first, but=_NOT_HANDED_ON)
    if "vote" in options or first.time_stands:  # A moment such as Friday would be a week away.
        options["vote"] = f"{first.vote:f}s"
    if not first.offers.everyone_votes:  # That rule asks nobody about two proposals.
        options.pop("rule", None)
    return options

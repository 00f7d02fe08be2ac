"""Creating an election from what its organiser asked for, and keeping that for the next time."""

import secrets
from collections.abc import Sequence
from itertools import islice

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.elections import phases
from bot.elections.timing import set_deadline
from bot.elections.voter_list import set_voters
from bot.parsing.election_request import Settled
from bot.parsing.options import OPTIONS, Options, Values, read_values, validate, write_values
from bot.proposals import ballot
from bot.proposals.twins import are_same_words
from bot.runtime.work import Work
from bot.voting.vote import measure_group
from storage.elections import Election, Venue
from storage.proposals import Content
from storage.results import losers_of
from storage.voter_lists import people_in
from triadic.rules import RULES

_OF_ONE_ELECTION = {"topic_lost", "command_id", "anonymised"}


async def create_election(
    work: Work, venue: Venue, question: Content, settled: Settled, language: str
) -> Election:
    """Store a new election. It is in `language`, unless its options name another.

    `asked_for` leaves out a list of voters, which `copy_voters` hands on.
    """
    options, vote_ends, asked = settled
    language = options.lang or language
    if people_in(options.voters or ""):
        asked = {name: value for name, value in asked.items() if name != "voters"}
    election = Election(
        **dict(venue),
        **options.columns() | {"language": language},
        asked=write_values(asked | {"lang": language}),
        time_chosen="vote" in asked,
        question=question.text,
        picture_id=question.photo_id,
        picture_has_spoiler=question.has_spoiler,
        vote_ends_at=vote_ends and vote_ends - work.unix + work.now,
        record_version=RULES[options.rule].record_version,
        seed=secrets.token_bytes(32),
        opened_unix=work.unix,
    )
    set_deadline(work, election, options.collect)
    await work.store.elections.add(election)
    if options.voters:
        await set_voters(work, election, options.voters)
    if election.quorum_is_share:  # It may end without a vote, in which the group is counted.
        election.group_size = await measure_group(work, election)
        if election.group_size is None:
            raise RefusedError(texts.GROUP_NOT_COUNTED)
        await work.store.elections.save(election)
    await work.store.groups.stop_awaiting(venue.chat_id, venue.thread_id)
    await phases.log_phase(work, election)
    return election


def venue_of(election: Election) -> Venue:
    """Return where an election is held and who runs it, for one that follows it."""
    return Venue(**election.model_dump(include=Venue.model_fields.keys() - _OF_ONE_ELECTION))


async def next_ballot(work: Work, last: Election) -> list[Content]:
    """Return the proposals with which the election after this one starts."""
    proposals = await work.store.proposals.all_in(last.id)
    if Options.of(last).carry == "list":
        return [proposal.content for proposal in proposals if proposal.listed]
    losers = {p.id: p.content for p in await losers_of(work.store, last)}
    gone = [p.content for p in proposals if p.id not in losers]
    # A winner in quotation marks is still the winner.
    rest = (each for each in losers.values() if not any(are_same_words(each, g) for g in gone))
    return list(islice(rest, ballot.MAX_LISTED))


def question_of(election: Election) -> Content:
    """Return the question with its picture."""
    return Content(election.question, election.picture_id, has_spoiler=election.picture_has_spoiler)


def asked_for(election: Election, but: Sequence[str] = ()) -> Values:
    """Return the options that the organiser gave or, if they were not kept, those in force."""
    if election.asked is not None:
        values = read_values(election.asked)
    else:
        values = Options.of(election).as_values()
        if election.record_version == 1:  # There was no choice of rule yet.
            del values["rule"]
        if election.vote == Options().vote:  # As far as can be known, nobody chose it.
            del values["vote"]
    return {name: value for name, value in values.items() if name not in but}


def change_option(election: Election, name: str, value: str) -> None:
    """Put an option in force, as if the organiser had asked for it at the start."""
    election.asked = write_values(asked_for(election) | {name: value})
    if name == "vote":
        election.note_time_chosen()
    if column := OPTIONS[name].column:
        setattr(election, column, validate({name: value}).columns()[column])

"""Who can vote in an election: anyone in the group, its admins, or the people on a list.

A list is stored when the election opens, and the admins when voting starts. Until then, or until
Telegram next answers, whoever is an admin at the moment takes part.
"""

from functools import partial

from bot.chat import texts
from bot.chat.language import Language, RefusedError
from bot.chat.markup import Html, code, paragraphs, shorten
from bot.elections.messages import heading, language_of, tell
from bot.runtime.work import Work
from storage.elections import Election, Voters
from storage.outbox import Purpose
from storage.voter_lists import NOBODY, Listed, people_in

_MOST_NAMES = 12
_LONGEST_NAME = 33


async def voters_line(work: Work, say: Language, election: Election) -> Html | None:
    """Say who can vote, unless anyone can. Only a running election names them."""
    if election.voters is Voters.ANYONE:
        return None
    if election.voters is Voters.ADMINS:
        return say(texts.VOTERS_ADMINS)
    people = await work.store.voter_lists.of(election.id)
    names = [shorten(person.shown, _LONGEST_NAME) for person in people if person.shown]
    if election.running and 0 < len(names) == len(people) <= _MOST_NAMES:
        return say(texts.VOTERS_NAMED, names=code(", ".join(names)))  # In code, nobody is pinged.
    return say(texts.VOTERS_COUNTED, n=len(people))


async def set_voters(work: Work, election: Election, value: str) -> None:
    """Put a value of the option `voters` in force in a new election."""
    if value == NOBODY:
        raise RefusedError(texts.VOTERS_ERASED)
    if people := people_in(value):
        if not election.quorum_is_share and (needed := election.quorum_needed) > len(people):
            raise RefusedError(texts.QUORUM_ABOVE_LIST, needed=needed, size=len(people))
        await work.store.voter_lists.replace(election.id, people)
    election.voters = Voters.LISTED if people else Voters(value)
    await work.store.elections.save(election)


async def copy_voters(work: Work, from_election: Election, to_election: Election) -> None:
    """Give a new election the same voters, bound to the same accounts, less any who were erased.

    Call this before its card is posted.
    """
    people = await work.store.voter_lists.of(from_election.id)
    await work.store.voter_lists.replace(to_election.id, filter(any, people))
    to_election.voters = from_election.voters
    if to_election.quorum_is_share and (size := await work.store.voter_lists.size(to_election.id)):
        to_election.group_size = size  # The card shows the quorum from the start.
    await work.store.elections.save(to_election)


async def is_erased(work: Work, election: Election) -> bool:
    """Return whether the election has a list of which every name has been erased."""
    people = await work.store.voter_lists.of(election.id)
    return election.voters is Voters.LISTED and not any(map(any, people))


async def require_names(work: Work, election: Election) -> None:
    """Refuse to hand on a list that has no name left."""
    if await is_erased(work, election):
        raise RefusedError(texts.VOTERS_ERASED)


async def is_fixed(work: Work, election: Election) -> bool:
    """Return whether the stored list says who can vote."""
    return election.voters is Voters.LISTED or await work.store.voter_lists.size(election.id) > 0


async def fix(work: Work, election: Election) -> None:
    """Settle who votes, and how many they are, as voting starts. The caller saves the election."""
    if election.voters is Voters.ANYONE:
        return
    if not await is_fixed(work, election) and (admins := _admins(work, election)):
        await _store_admins(work, election, admins)
    election.group_size = await work.store.voter_lists.size(election.id) or election.group_size


async def measure(work: Work, election: Election) -> int | None:
    """Count the voters, or return None if Telegram does not say who the admins are."""
    if not await is_fixed(work, election):
        admins = _admins(work, election)
        if not (admins and election.key):
            return len(admins) or None
        await _store_admins(work, election, admins)  # Telegram was silent when voting started.
    return await work.store.voter_lists.size(election.id)


def _admins(work: Work, election: Election) -> list[int]:
    if (look_up := work.context.look_up_admins) is None:
        return []
    return work.wait_for(("admins", election.chat_id), partial(look_up, election.chat_id))


async def _store_admins(work: Work, election: Election, admins: list[int]) -> None:
    """Store the list, and take out those who joined as admins and are no longer."""
    store, people = work.store, [Listed(user_id=user_id) for user_id in admins]
    for member in await store.members.with_ids(await store.voter_lists.others(election.id, admins)):
        if member.presence is not None:  # Voting began without the list, and they have a vote.
            people.append(Listed(user_id=member.user_id))
            continue
        if member.joined:
            news = language_of(member, election)(texts.NOT_A_VOTING_ADMIN)
            tell(work, member, Purpose.NOTICE, paragraphs(heading(election), news))
        await store.erasure.dismiss(member.id)
    await store.voter_lists.replace(election.id, people)

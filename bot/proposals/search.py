"""Searching the proposals by a word that is typed under their list."""

from bot.chat import texts
from bot.elections import phases
from bot.elections.messages import Screen
from bot.elections.phases import Act
from bot.elections.proposal_pages import PAGE_SIZE, Reader, show_matches
from bot.elections.requests import Typed
from bot.proposals import drafts
from bot.proposals.draft_screens import Choice, choice_button
from storage.drafts import Intent
from storage.elections import Election
from storage.proposals import Proposal
from triadic.proposals import is_blank

_LONGEST_SEARCH = 60
_MOST_WORDS = 3
_LONGEST_PLACE = 5


def may_be_a_search(typed: Typed) -> bool:
    """Return whether a message is a few words on one line."""
    text = typed.argument if typed.message.text else ""
    is_short = len(text) <= _LONGEST_SEARCH and len(text.split()) <= _MOST_WORDS
    return is_short and "\n" not in text and not is_blank(text)


async def search_for_organiser(typed: Typed) -> None:
    """Search the review, or the list from which the other half of a merge is being picked."""
    assert typed.prompt is not None
    election = await typed.about(typed.prompt.election_id, Act.STEER)
    merging = await typed.store.proposals.find(typed.prompt.proposal_id)
    if merging and (merging.removed or not phases.allows(election, Act.PROPOSE)):
        merging = None
    found = [match for match in await _matches(typed, election) if match != merging]
    offer = None if merging else await _offer_to_propose(typed, election, Intent.SEARCH)
    await show_matches(typed, election, Reader.ORGANISER, found, merging=merging, below=offer)


async def search_for_member(typed: Typed, election: Election) -> bool:
    """Search a member's list, and return whether the text was taken as a search.

    Under a list of one page, where nobody is invited to search, a text that matches nothing is not.
    """
    found = await _matches(typed, election)
    if not found and (await typed.store.elections.counts(election.id)).proposals <= PAGE_SIZE:
        return False
    offer = await _offer_to_propose(typed, election, Intent.SEARCH if found else Intent.UNSAID)
    await show_matches(typed, election, Reader.MEMBER, found, below=offer)
    return True


async def _matches(typed: Typed, election: Election) -> list[Proposal]:
    """Return the proposal at this place in the list, if it is a number, and those that match."""
    proposals, number = typed.store.proposals, typed.argument.rstrip(".")
    found = await proposals.matching(election.id, typed.argument, PAGE_SIZE + 2)
    is_place = number.isdecimal() and len(number) <= _LONGEST_PLACE
    placed = await proposals.at_place(election.id, int(number)) if is_place else None
    return [placed, *(match for match in found if match.id != placed.id)] if placed else found


async def _offer_to_propose(typed: Typed, election: Election, intent: Intent) -> Screen | None:
    """Keep the text as a draft, since it may have been meant as a proposal."""
    is_member = any(joined.id == election.id for joined, _ in await typed.memberships())
    if not (is_member and election.proposals_each and phases.allows(election, Act.PROPOSE)):
        return None
    draft = await drafts.draft_of(typed, intent)
    draft.election_id = election.id
    await typed.store.drafts.keep(draft)
    propose = choice_button(typed.say(texts.PROPOSE_IT_BUTTON), draft, Choice.MEANT)
    return Screen(typed.say(texts.MEANT_AS_PROPOSAL), [[propose]])

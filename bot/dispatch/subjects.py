"""Finds the election that a command, a button or a link is about, for the gate."""

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.elections.card import refresh_card
from bot.elections.requests import Request, Tap, Typed
from bot.proposals import ballot
from storage.elections import Election


async def running_here(typed: Typed) -> Election | None:
    """Find the election that is running where a command was sent."""
    elections = typed.store.elections
    election = typed.election or await elections.living_in(typed.chat.id, typed.thread_id)
    if election is None:
        for elsewhere in await elections.running_in_chat(typed.chat.id):
            await refresh_card(typed.work, elsewhere)  # If its topic is gone, this brings it here.
    return election if election and election.running else None


async def last_finished_here(typed: Typed) -> Election | None:
    return await typed.store.elections.last_finished_in(typed.chat.id, typed.thread_id)


async def last_ended_here(typed: Typed) -> Election | None:
    return await typed.store.elections.last_ended_in(typed.chat.id, typed.thread_id)


async def opened_by_message(typed: Typed) -> Election | None:
    return await typed.store.elections.opened_by(typed.chat.id, typed.message.id)


async def of_prompt(typed: Typed) -> Election:
    """Find the election for which the private chat has just asked for a text."""
    return await typed.about(typed.prompt.election_id if typed.prompt else 0)


async def by_id(request: Request, election_id: int, *_: int) -> Election:
    return await request.about(election_id)


async def of_result(request: Request, election_id: int, *_: int) -> Election:
    """Find the election whose result a button names. Only a channel's is read in private."""
    election = await request.about(election_id)
    if request.in_private and not election.in_channel:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    return election


async def of_own_member(tap: Tap, member_id: int, *_: int) -> Election:
    """Find the election of the member whom a button names, who must be the tapper."""
    return (await tap.own_membership(member_id))[0]


async def of_proposal(tap: Tap, proposal_id: int, *_: int) -> Election:
    return await tap.about((await ballot.find(tap.work, proposal_id)).election_id)


async def of_draft(tap: Tap, draft_id: int, *_: int) -> Election | None:
    if (draft := await tap.store.drafts.find(draft_id)) is None:
        raise RefusedError(texts.DRAFT_GONE)
    return await tap.about(draft.election_id) if draft.election_id else None


async def of_repeat(tap: Tap, repeat_id: int) -> Election:
    if (repeat := await tap.store.repeats.find(repeat_id)) is None:
        raise RefusedError(texts.NO_LONGER_REPEATS)
    return await tap.about(repeat.election_id)

"""Released checks that handlers made for themselves, before the gate made them."""

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.dispatch.routes import follow_link
from bot.elections import phases
from bot.elections.phases import Act
from bot.elections.requests import Request, Typed
from bot.gateway.roles import Role
from bot.groups.settings import refuse_newcomer
from bot.voting import eligibility
from storage.elections import Election


async def start(typed: Typed) -> None:
    """Handle a private /start: follow its deep link, or else show what is open."""
    await follow_link(typed)


async def is_member(request: Request, election: Election, *, shown_inside: bool) -> bool:
    """Return whether the sender is in the group. `shown_inside` counts if Telegram will not say."""
    place = election.chat_id, request.user.id
    if shown_inside and request.work.role_of(*place) is Role.UNKNOWN:
        return not await request.store.groups.was_seen_leaving(*place)
    return await eligibility.belongs(request, election.chat_id, election)


async def require_member(request: Request, election: Election, *, shown_inside: bool) -> None:
    """Refuse anyone who is outside the group, and a newcomer whom the group has wait."""
    await refuse_newcomer(request.work, election, request.user.id)
    if not await is_member(request, election, shown_inside=shown_inside):
        raise eligibility.way_in(request, election.chat_id, election)


def is_closed_to_readers(election: Election) -> bool:
    """Return whether only members can see the card, unlike in a public group or in comments."""
    return not (election.chat_is_public or election.in_comments)


async def organised_election(request: Request, election_id: int) -> Election:
    """Return a running election that the sender may organise. Refuse outside the private chat."""
    if not request.in_private:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    return await steerable_election(request, election_id)


async def steerable_election(request: Request, election_id: int) -> Election:
    """Return a running election that the sender may organise, or refuse the request."""
    election = await request.about(election_id)
    phases.require(election, Act.STEER)
    request.require_organiser(election)
    return election

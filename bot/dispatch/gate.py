"""The gate: every route declares who may use it and where, and `Route` enforces that.

A handler runs only after the gate has let its request through. If the handler then refuses, all
that it wrote is rolled back. What the gate has learned, such as that someone has left, is kept.
"""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from bot.chat import texts
from bot.chat.language import RefusedError, Text
from bot.elections.places import Where
from bot.elections.requests import Request, Tap, Typed
from bot.groups.settings import require_starter
from bot.voting import eligibility
from storage.elections import Election

ADVICE_LINK = "g"
"""The first letter of a deep link that tells someone in private why they were not let in."""

Finder = Callable[..., Awaitable[Election | None]]


class Who(Enum):
    """Who may use a route. All but `ANYONE` must be in the group."""

    ANYONE = auto()
    MEMBER = auto()
    STARTER = auto()
    """A member whom the group's settings let start an election."""
    VOTER = auto()
    """A member who may take part in the election."""
    ORGANISER = auto()
    """The election's organiser, or an admin."""
    ADMIN = auto()


_IN_CHARGE = {Who.ORGANISER: texts.ORGANISERS_ONLY, Who.ADMIN: texts.SETTINGS_FOR_ADMINS}


@dataclass(frozen=True, slots=True)
class Route:
    """A handler behind the gate. Call it with a request, and then any button's numbers."""

    handler: Callable[..., Awaitable[None]]
    who: Who
    where: Where
    about: Finder | None = None
    """Finds the election, given what the handler is given. Without one, a request is about the
    group that it was made in or, in private, about each election that its sender has joined."""
    refusal: Text | None = None
    """What to tell someone who may not use it, in place of the usual text."""
    for_subscribers: bool = False
    """It writes nothing where it is tapped. Every other route in a channel is for admins."""
    or_organiser: bool = False
    """Whether a voters' route also serves an organiser or an admin who has no vote."""

    async def __call__(self, request: Request, *numbers: Any) -> None:
        await request.locate()
        await _admit(self, request, numbers)
        async with request.work.undone_if_refused():
            await self.handler(request, *numbers)


async def _admit(route: Route, request: Request, numbers: tuple[Any, ...]) -> None:
    """Refuse a request that its route does not allow."""
    election = request.election = await route.about(request, *numbers) if route.about else None
    if election and not (request.in_private or election.chat_id == request.chat.id):
        request.election = None
        raise RefusedError(texts.UNKNOWN_BUTTON)
    if request.place not in route.where:
        is_wrong_thread = request.place is Where.COMMENTS and Where.GROUP in route.where
        raise RefusedError(
            texts.HISTORY_NOT_IN_COMMENTS if is_wrong_thread else texts.UNKNOWN_BUTTON
        )
    if request.place is Where.CHANNEL and not route.for_subscribers:
        if not request.is_admin_of(request.chat.id):
            raise RefusedError(texts.CHANNEL_ADMINS_ONLY)
        request.work.by_admin = True
    if route.who is Who.ANYONE:
        return
    if election or not request.in_private:
        await _require_who(route, request, election)
    else:
        await _check_memberships(request)
    if request.place is Where.COMMENTS and election and election.anchor_id is None:
        request.keep_out_of_comments()


async def _require_who(route: Route, request: Request, election: Election | None) -> None:
    if (
        isinstance(request, Tap)
        and request.own
        and eligibility.is_in_sitting(request, *request.own)
    ):
        return
    chat_id = election.chat_id if election else request.chat.id
    # Only a member can write in the group, but for a vote Telegram's word is taken too.
    is_shown = isinstance(request, Typed) and request.proves_presence and route.who is not Who.VOTER
    if not is_shown and not await eligibility.belongs(request, chat_id, election):
        raise _refusal_of_outsider(route, request, chat_id, election)
    if route.who is Who.STARTER:
        await require_starter(request)
    elif route.who is Who.VOTER and election:
        if not (route.or_organiser and request.may_organise(election)):
            await eligibility.require_voter(request, election)
    elif route.who is Who.ORGANISER and election:
        request.require_organiser(election, route.refusal)
        request.work.by_admin = True
    elif route.who is Who.ADMIN and not request.is_admin_of(chat_id):
        raise RefusedError(route.refusal or texts.SETTINGS_FOR_ADMINS)


def _refusal_of_outsider(
    route: Route, request: Request, chat_id: int, election: Election | None
) -> RefusedError:
    refusal = eligibility.way_in(request, chat_id, election)
    if election and election.in_channel:
        return refusal
    if route.who is Who.VOTER and election and not (request.in_private or request.proves_presence):
        refusal.link = f"{ADVICE_LINK}{election.id}"  # The advice is too long for a notification.
    elif refusal.text is not texts.NOT_SEEN_IN_GROUP and (route.refusal or route.who in _IN_CHARGE):
        return RefusedError(route.refusal or _IN_CHARGE[route.who])
    return refusal


async def _check_memberships(request: Request) -> None:
    """Check the sender of a private message in each group whose election they have joined.

    Those that they have left are then missing from `Request.memberships`.
    """
    for member in await request.store.members.in_running_elections(request.user.id):
        election = await request.store.elections.get(member.election_id)
        if not eligibility.is_in_sitting(request, election, member):
            await eligibility.belongs(request, election.chat_id, election)

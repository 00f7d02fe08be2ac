"""Decides whether someone is in a group. Anyone who is let in may vote, so Telegram is asked."""

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.elections import phases, voter_list
from bot.elections.card import refresh_card
from bot.elections.messages import group_command
from bot.elections.phases import Act
from bot.elections.places import Where
from bot.elections.requests import Request, Typed
from bot.gateway.roles import Role
from bot.groups.settings import refuse_newcomer
from bot.voting import presence, vote
from storage.elections import Election, Voters
from storage.members import Member
from triadic.running.protocol import Presence

_TRUSTED_SECONDS = 300


async def belongs(request: Request, chat_id: int, election: Election | None) -> bool:
    """Return whether the sender is in the group, and record what is learned of that."""
    if isinstance(request, Typed) and request.anonymous:
        return _may_speak_as_chat(request)
    work, place = request.work, (chat_id, request.user.id)
    role = work.role_of(*place)
    member = election and await work.store.members.of_user(election.id, request.user.id)
    has_left = bool(member and member.has_left)
    if role is Role.UNKNOWN and not await _is_proven(request, chat_id):
        if not member or has_left or await work.store.groups.was_seen_leaving(*place):
            return False
        request.doubted_in.add(chat_id)  # They were let in earlier, and may go on taking part.
    elif role is Role.OUTSIDER:
        organises = election and election.organiser_id == request.user.id
        if (member and not has_left) or organises or await work.store.groups.was_seen(*place):
            await presence.leave_group(work, *place)
        return False
    elif has_left:
        await presence.rejoin_group(work, *place)
    elif role is not Role.UNKNOWN or request.proves_presence:
        await work.store.groups.note_sighting(*place, work.unix)
    if member:
        member.checked_unix = work.unix
        await work.store.members.save(member)
    return True


async def require_voter(request: Request, election: Election) -> None:
    """Refuse a member of the group who may not vote or hold an entry in this election."""
    work, user = request.work, request.user
    if election.voters is Voters.ANYONE:
        await refuse_newcomer(work, election, user.id)
    elif isinstance(request, Typed) and request.anonymous:
        return  # No list can name them, and the handler tells them to take part as themselves.
    elif await voter_list.is_fixed(work, election):
        times_listed = await work.store.voter_lists.claim(election.id, user.id, user.username)
        if not times_listed:
            is_list = election.voters is Voters.LISTED
            raise RefusedError(texts.NOT_ON_VOTER_LIST if is_list else texts.NOT_A_VOTING_ADMIN)
        if times_listed > 1:
            vote.recount_group(work, election)
            await refresh_card(work, election)
    elif not await _takes_part_as_admin(request, election):
        raise RefusedError(texts.NOT_A_VOTING_ADMIN)


async def _takes_part_as_admin(request: Request, election: Election) -> bool:
    """Judge someone while the admins are not yet stored. If Telegram is silent, members go on."""
    role = request.work.role_of(election.chat_id, request.user.id)
    if role is not Role.UNKNOWN and phases.allows(election, Act.VOTE):
        vote.recount_group(request.work, election)  # Telegram answers again.
    member = await request.store.members.of_user(election.id, request.user.id)
    stays = member is not None and (role is Role.UNKNOWN or member.presence is not None)
    return role is Role.ADMIN or stays


def is_in_sitting(request: Request, election: Election, member: Member) -> bool:
    """Return whether a voter is answering questions, and was checked within five minutes."""
    if member.has_left or request.work.unix - member.checked_unix >= _TRUSTED_SECONDS:
        return False
    has_sittings = election.offers.everyone_votes
    return member.presence is Presence.HERE if has_sittings else member.presence is not None


def way_in(request: Request, chat_id: int, election: Election | None) -> RefusedError:
    """Make the refusal for someone who was not found in the group, which says how to get in."""
    if not (isinstance(request, Typed) and request.anonymous):
        is_unknown = request.work.role_of(chat_id, request.user.id) is Role.UNKNOWN
        if election and election.in_channel:
            return RefusedError(texts.SUBSCRIPTION_UNKNOWN if is_unknown else texts.SUBSCRIBE_FIRST)
        if is_unknown:
            command = group_command(request.work, "status")
            return RefusedError(texts.NOT_SEEN_IN_GROUP, command=command)
        if election and election.in_comments:
            return RefusedError(texts.JOIN_THE_DISCUSSION)
    return RefusedError(texts.NOT_IN_GROUP)


async def _is_proven(request: Request, chat_id: int) -> bool:
    """Return whether the request itself, or one just before it, shows that they are inside."""
    groups, place = request.store.groups, (chat_id, request.user.id)
    if request.proves_presence:
        return not await groups.was_seen_leaving(*place)
    return await groups.was_seen_since(*place, request.work.unix - _TRUSTED_SECONDS)


def _may_speak_as_chat(typed: Typed) -> bool:
    """Return whether a message in a chat's name comes from inside.

    Anyone may comment in the name of a channel of their own, and Telegram does not say who did.
    """
    post = typed.message.reply_to_message
    own = typed.chat, post.sender_chat if post and post.is_automatic_forward else None
    return typed.place is not Where.COMMENTS or typed.message.sender_chat in own

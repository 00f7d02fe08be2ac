"""Members who vanish, and members who come back."""

from bot.elections import phases
from bot.elections.phases import Act
from bot.groups.settings import drop_arrival
from bot.runtime.work import Work
from bot.voting import vote
from bot.voting.private_chat import clear_chat
from storage.elections import Election
from storage.members import Member
from triadic.running.protocol import Presence


async def lose_contact(work: Work, user_id: int) -> None:
    """Stop writing to a user who blocked the bot, deleted their account or never started it."""
    work.withdraw(await work.store.outbox.remove_for_chat(user_id))
    for member in await work.store.members.in_resumable_elections(user_id):
        member.reachable = False
        await mark_away(work, await work.store.elections.get(member.election_id), member)


async def leave_group(work: Work, chat_id: int, user_id: int) -> None:
    """Take a user who has left a group out of its votes. Their answers stay."""
    await work.store.groups.note_departure(chat_id, user_id, work.unix)
    await drop_arrival(work, chat_id, user_id)
    for election in await work.store.elections.resumable_in_chat(chat_id):
        if user_id in election.contacts:
            election.remove_contact(user_id)
            await work.store.elections.save(election)
        if member := await work.store.members.of_user(election.id, user_id):
            member.has_left = True
            await mark_away(work, election, member)
        vote.recount_group(work, election)


async def rejoin_group(work: Work, chat_id: int, user_id: int) -> None:
    """Let a user who has joined a group back into any of its votes that they had left."""
    await work.store.groups.note_sighting(chat_id, user_id, work.unix)
    for election in await work.store.elections.resumable_in_chat(chat_id):
        member = await work.store.members.of_user(election.id, user_id)
        if member and member.has_left:
            member.has_left = False
            await work.store.members.save(member)
            await _take_back(work, election, member)
        vote.recount_group(work, election)


async def _take_back(work: Work, election: Election, member: Member) -> None:
    if member.address is None or not phases.allows(election, Act.VOTE):
        return
    if member.presence is not None:
        async with vote.engine_events(work, election) as engine:
            engine.come_within_reach(member.id)
    elif election.offers.everyone_votes and member.joined:  # They were out when voting began.
        await repeat_question(work, election, member)


async def mark_away(work: Work, election: Election, member: Member) -> None:
    """Save a member, and tell the engine not to expect them."""
    await work.store.members.save(member)
    if is_voting(election, member) and member.presence is not Presence.GONE:
        async with vote.engine_events(work, election) as engine:
            (engine.leave if member.address is None else engine.time_out)(member.id)


async def note_reachable(work: Work, user_id: int, language: str) -> None:
    """Note that a user's private chat is open, and which language they read."""
    members = await work.store.members.in_resumable_elections(user_id)
    for member in members:
        member.reachable, member.language = True, language
    await work.store.members.save(*members)


async def wake(work: Work, user_id: int) -> None:
    """Bring a user who is in their private chat back into each vote that they were away from."""
    for member in await work.store.members.in_running_elections(user_id):
        # Someone who votes in the group is moved here only if they have a question to answer.
        is_missed = member.token is not None if member.in_group else member.away
        if is_missed and member.address is not None:
            election = await work.store.elections.get(member.election_id)
            if is_voting(election, member):
                missed_messages = member.presence is Presence.GONE
                in_place_of = None if missed_messages else member.message_id
                await repeat_question(work, election, member, in_place_of)


async def repeat_question(
    work: Work, election: Election, member: Member, in_place_of: int | None = None
) -> None:
    """Show a voter their question in private, by default at the bottom of the chat."""
    if in_place_of != member.message_id or in_place_of is None:
        await clear_chat(work, member)
        member.message_id = in_place_of
    await vote.receive_voter(work, election, member)


def is_voting(election: Election, member: Member) -> bool:
    return member.presence is not None and phases.allows(election, Act.VOTE)

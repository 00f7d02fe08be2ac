"""Joining an election: by a tap on its card, by the deep link that this opens, or by /status."""

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.chat.markup import paragraphs
from bot.elections import phases
from bot.elections.card import asks_in_group, summary
from bot.elections.messages import heading, start_command
from bot.elections.phases import Act
from bot.elections.requests import Request, Tap, Typed
from bot.proposals import ballot, receipts
from bot.voting import engine_cache, presence, vote
from bot.voting.group_chat import GroupChat
from bot.voting.private_chat import show_question_picture
from storage.elections import Election
from storage.members import Member


async def tap_card(tap: Tap, election_id: int, *, privately: bool = False) -> None:
    """Enrol whoever tapped the card, and open their private chat or ask them in the group."""
    election = await tap.about(election_id)
    phases.require(election, Act.JOIN)
    election.chat_is_public = tap.chat.username is not None
    await tap.store.elections.save(election)
    member = await _enrol(tap, election)
    if _is_too_late(election, member):
        raise RefusedError(texts.NOT_AN_ENTRANT)
    if asks_in_group(election) and not privately:
        await _ask_in_group(tap, election, member)
    else:
        tap.invite(member)


async def _ask_in_group(tap: Tap, election: Election, member: Member) -> None:
    channel = GroupChat(tap)
    if not (member.joined and member.reachable):  # They have no private chat to fall back on.
        await channel.follow_tap(tap.work, member)
    await ballot.admit(tap.work, election, member)
    await _recount_if_all_came(tap, election)
    await vote.receive_voter(tap.work, election, member, channel)


async def _recount_if_all_came(request: Request, election: Election) -> None:
    """Count the group again if it seems complete, since Telegram does not always say who joins."""
    if (await request.store.elections.counts(election.id)).joined >= (election.group_size or 0):
        vote.recount_group(request.work, election)


async def election_of_ticket(typed: Typed, ticket: str) -> int | None:
    """Return the id of the election that a member's link leads to, if it can still be joined."""
    if (holder := await typed.store.members.with_ticket(ticket)) is None:
        return None
    if phases.allows(election := await typed.about(holder.election_id), Act.JOIN):
        return election.id
    if holder.user_id == typed.user.id:
        typed.reply(paragraphs(heading(election), typed.say(texts.ELECTION_OVER)))
    return None


async def status(typed: Typed) -> None:
    """Handle a private /status: show each election that is open to the sender."""
    open_for_them = [
        member.election_id
        for member in await typed.store.members.in_running_elections(typed.user.id)
        if not member.has_left and phases.allows(await typed.about(member.election_id), Act.JOIN)
    ]
    for election_id in open_for_them:
        await open_election(typed, election_id)
    if len(open_for_them) > 1:
        await typed.store.members.focus_on(typed.user.id, None)
    elif not open_for_them:
        typed.election = None
        how_to_begin = typed.say(texts.HOW_TO_BEGIN, command=start_command(typed.work))
        typed.reply(paragraphs(typed.say(texts.HOW_IT_WORKS), how_to_begin))


async def complete_joins(typed: Typed) -> bool:
    """Let in someone who tapped a card but whose `/start` was lost on the way.

    Return whether that has led them to a vote, and nothing else is open for their message.
    """
    members = await typed.store.members.in_running_elections(typed.user.id)
    has_begun_voting = False
    for member in (member for member in members if not member.joined):
        election = await typed.store.elections.get(member.election_id)
        if not await _may_complete(typed, election, member):
            continue
        if phases.allows(election, Act.VOTE):
            await open_election(typed, election.id)
            has_begun_voting = True
        else:
            await ballot.admit(typed.work, election, member)
            await typed.store.members.focus_on(typed.user.id, None if members[1:] else member.id)
    return has_begun_voting and not members[1:]


async def _may_complete(typed: Typed, election: Election, member: Member) -> bool:
    return (
        phases.allows(election, Act.JOIN)
        and not member.has_left
        and not _is_too_late(election, member)
        and not await ballot.is_full(typed.work, election)
    )


async def just_vote(tap: Tap, member_id: int) -> None:
    """Record that a member will vote without proposing."""
    election, member = await tap.own_membership(member_id)
    phases.require(election, Act.PROPOSE)
    member.just_voting = True
    await tap.store.members.save(member)
    tap.show(await receipts.welcome(tap, election, member))


async def _enrol(request: Request, election: Election) -> Member:
    if await request.store.erasure.has_spent_vote(election, request.user.id):
        raise RefusedError(texts.VOTE_IS_SPENT)
    return await ballot.enrol(request.work, election, request.user.id, request.language_code)


def _is_too_late(election: Election, member: Member) -> bool:
    """Return whether voting has begun under a rule that gives this member no vote."""
    may_vote = election.offers.everyone_votes or member.entry is not None
    return phases.allows(election, Act.VOTE) and not may_vote


async def open_election(typed: Typed, election_id: int) -> None:
    """Admit the sender to an election, and show them its welcome or their question."""
    work, election = typed.work, await typed.about(election_id)
    phases.require(election, Act.JOIN)
    if is_voting := phases.allows(election, Act.VOTE):
        await engine_cache.live_vote(work, election)
    member = await _enrol(typed, election)
    await ballot.admit(work, election, member)
    await show_question_picture(work, election, member)
    if _is_too_late(election, member):
        state = await summary(work, typed.say, election)
        typed.reply(paragraphs(heading(election), state, typed.say(texts.NOT_AN_ENTRANT)))
    elif is_voting:
        await _recount_if_all_came(typed, election)
        await presence.repeat_question(work, election, member)
    else:
        if election.keeps_names and member.proposal_id is None:
            member.name, member.told_of_names = typed.user.full_name, True  # The welcome says so.
            await typed.store.members.save(member)
        await typed.store.members.focus_on(typed.user.id, member.id)
        typed.show(await receipts.welcome(typed, election, member))

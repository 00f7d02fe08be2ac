"""Taps on a voter's live message, and answers typed in place of a tap."""

from math import inf

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.elections import phases
from bot.elections.phases import Act
from bot.elections.requests import Tap, Typed
from bot.voting import engine_cache, private_chat, vote
from bot.voting.channels import Channel
from bot.voting.group_chat import GroupChat
from bot.voting.private_chat import PrivateChat, clear_chat
from storage.elections import Election
from storage.members import Member, Wait
from triadic.ballot import FAVOURITE
from triadic.proposals import fold

# Cyrillic А and Б too. Cyrillic В looks like B, and so means it.  # noqa: RUF003
_SIDE_NAMES = {"a", "1", "🅰", "\u0430", "\u06f1"}, {"b", "2", "🅱", "б", "в", "\u06f2"}  # noqa: RUF001


async def answer(tap: Tap, member_id: int, token: int, side: int | None) -> None:
    """Count a tap on the first proposal of a pair (side 0), the second (1) or neither (None)."""
    election, member = await _voter(tap, member_id)
    sides: list[int | None] = [] if member.asked == FAVOURITE else [0, 1]
    sides += [None] if election.offers.everyone_votes else []
    if not (
        channel := await _accept(
            tap, election, member, fits=token == member.token and side in sides
        )
    ):
        return
    choice = None if side is None else member.shown_pair[side]
    await vote.take_choice(tap.work, election, member, choice, channel)
    may_go = await private_chat.hold_rest(tap.work, election, member)
    tap.note(tap.say_privately(texts.ALL_FOR_NOW if may_go else texts.ANSWER_SAVED))


async def name_favourite(tap: Tap, member_id: int, token: int, number: int) -> None:
    """Count a tap on the proposal with this number, in answer to "Which is your favourite?"."""
    election, member = await _voter(tap, member_id)
    proposal = (await tap.store.proposals.numbered(election.id, [number])).get(number)
    is_offered = member.asked == FAVOURITE and proposal is not None and not proposal.withdrawn
    if not (
        channel := await _accept(tap, election, member, fits=token == member.token and is_offered)
    ):
        return
    await vote.take_choice(tap.work, election, member, number, channel)
    tap.note(tap.say_privately(texts.ANSWER_SAVED))


async def answer_neither(tap: Tap, member_id: int, token: int) -> None:
    """Count "No preference" on a pair, or skip the favourite."""
    await answer(tap, member_id, token, None)


async def undo(tap: Tap, member_id: int, answers: int) -> None:
    """Take back a voter's last answer, if they still have as many as the button says."""
    election, member = await _voter(tap, member_id)
    engine = (await engine_cache.live_vote(tap.work, election)).voting
    fits = len(engine.voters[member.id].answers) == answers and engine.can_undo(member.id)
    if not (channel := await _accept(tap, election, member, fits=fits)):
        return
    await vote.undo_answer(tap.work, election, member, channel)
    tap.note(tap.say_privately(texts.ANSWER_UNDONE))


async def keep_going(tap: Tap, member_id: int) -> None:
    """Take up the offer of more questions."""
    election, member = await _voter(tap, member_id)
    if not (channel := await _accept(tap, election, member, fits=member.offered_more)):
        return
    await vote.keep_going(tap.work, election, member, channel)
    tap.note(tap.say_privately(texts.THANKS_FOR_MORE))


async def side_named(typed: Typed, election: Election, member: Member) -> int | None:
    """Return the side of the voter's pair that a text names, by `A`, `B` or its own words."""
    if member.asked == FAVOURITE:
        return None
    said = fold(typed.argument).strip(".!) ")
    pair = await typed.store.proposals.numbered(election.id, member.shown_pair)
    words = [fold(pair[number].text).strip(".!) ") for number in member.shown_pair]
    sides = [side for side, names in enumerate(_SIDE_NAMES) if said in {*names, words[side]} - {""}]
    return sides[0] if len(sides) == 1 else None


async def take_typed_answer(typed: Typed, election: Election, member: Member) -> bool:
    """Count a text as the answer to the voter's question, and return whether it was one."""
    if (choice := await _choice_named(typed, election, member)) is None:
        return False
    if not _follows_question(typed, member):
        raise RefusedError(texts.TAP_TO_ANSWER)
    await clear_chat(typed.work, member)
    await vote.take_choice(typed.work, election, member, choice)
    return True


async def _choice_named(typed: Typed, election: Election, member: Member) -> int | None:
    if member.asked == FAVOURITE:
        named = await typed.store.proposals.with_folded_text(election.id, fold(typed.argument))
        return named.number if named and not named.withdrawn else None
    side = await side_named(typed, election, member)
    return None if side is None else member.shown_pair[side]


def _follows_question(typed: Typed, member: Member) -> bool:
    """Return whether the text came after the question, so that "A" sent twice counts once."""
    return member.wait is not Wait.SENDING and (member.message_id or inf) < typed.message.message_id


async def _voter(tap: Tap, member_id: int) -> tuple[Election, Member]:
    """Return the voter whom a button names, or refuse a tapper who may not vote as them."""
    election, member = await tap.own_membership(member_id)
    if not phases.allows(election, Act.VOTE):
        _channel_of(tap).close(election, member)
    phases.require(election, Act.VOTE)
    if member.presence is None:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    member.language = tap.language_code
    member.reachable |= tap.in_private
    return election, member


def _channel_of(tap: Tap) -> Channel:
    return PrivateChat(tap.message_id) if tap.in_private else GroupChat(tap)


async def _accept(tap: Tap, election: Election, member: Member, *, fits: bool) -> Channel | None:
    """Return the channel of a tap that `fits` the voter's screen. Any other counts for nothing."""
    channel = _channel_of(tap)
    if not fits:
        if await channel.follow_stale_tap(tap.work, election, member):
            await vote.receive_voter(tap.work, election, member, channel)
        tap.refuse(RefusedError(texts.STALE_QUESTION))  # Not raised, or the redraw would be undone.
        return None
    await channel.follow_tap(tap.work, member)
    return channel

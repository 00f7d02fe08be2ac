"""Opening an election: from a question, or as the last one again."""

from collections.abc import Sequence
from dataclasses import replace

from bot.chat import texts
from bot.chat.buttons import Action, button
from bot.chat.language import ENGLISH, RefusedError, language, language_codes
from bot.chat.markup import code, lines, paragraphs, quote, shorten
from bot.elections import allowlist, voter_list
from bot.elections.messages import Screen, start_command, to_group
from bot.elections.places import Where
from bot.elections.requests import Request, Tap, Typed
from bot.groups import settings
from bot.organising import repeats
from bot.organising.creating import asked_for, create_election, next_ballot, question_of
from bot.parsing.durations import DAY, HOUR
from bot.parsing.election_request import Opening, read_opening
from bot.parsing.options import Values, end_of_question, read_values, write_values
from bot.parsing.times import is_time
from bot.proposals import ballot, draft_screens, file_lists, receipts
from bot.proposals.ballot import MAX_QUESTION
from bot.voting import vote
from storage.elections import Election, Venue, Voters
from storage.outbox import Purpose
from storage.proposals import Content
from storage.results import losers_of
from triadic.proposals import is_blank, length

ELECTIONS_A_DAY = 50

# /again starts no second series, and does not take the group back to an earlier zone.
_NOT_HANDED_ON = "repeat", "tz"


async def start_election(typed: Typed) -> None:
    """Handle /start_election: open an election, or ask for its question."""
    await require_free(typed)
    defaults = await settings.default_options(typed.work, typed.chat.id)
    await _open_as_typed(typed, _venue(typed), defaults)


async def take_question(typed: Typed) -> None:
    """Open an election if this reply is the question that a bare /start_election asked for."""
    replied_to = typed.message.reply_to_message
    assert replied_to is not None
    if replied_to.text not in {language(code)(texts.ASK_QUESTION) for code in language_codes()}:
        return
    place = typed.chat.id, typed.thread_id, typed.user.id
    awaited = await typed.store.groups.awaited(*place, replied_to.message_id)
    is_late = typed.work.unix - replied_to.date.timestamp() > DAY
    if not (awaited or is_late or end_of_question(typed.argument)):
        return  # It is a remark.
    await require_free(typed)
    if awaited is None:
        command = f"{start_command(typed.work)} {shorten(typed.argument, MAX_QUESTION)}"
        raise RefusedError(texts.SEND_AS_COMMAND, command=code(command))
    venue = _venue(typed, in_comments=awaited.in_comments)
    await _open_as_typed(typed, venue, read_values(awaited.options), awaited.picture)


async def again(typed: Typed) -> None:
    """Handle /again: open an election like the last, but for whatever follows the command."""
    await require_free(typed)
    last = await typed.store.elections.last_ended_in(typed.chat.id, typed.thread_id)
    if last is None:
        raise RefusedError(texts.NO_RESULTS)
    names_a_time = is_time(typed.argument, unix=typed.work.unix, languages=[last.language])
    changes = ("collect=" if names_a_time else "") + typed.argument
    await _open_again(typed, _venue(typed), last, changes)


async def tap_again(tap: Tap, election_id: int) -> None:
    """Hold an election again for its organiser or an admin. Anyone else is asked first."""
    last = await _ended(tap, election_id)
    if tap.may_organise(last):
        await _open_from_tap(tap, last)
        return
    if tap.work.unix < last.again_asked_unix + HOUR:  # Or each nameless tap would post a message.
        tap.note(tap.say_privately(texts.ALREADY_ASKED))
        return
    say, last.again_asked_unix = tap.say, tap.work.unix
    await tap.store.elections.save(last)
    row = [
        button(say(words), Action.CONFIRM_AGAIN, last.id, confirmed)
        for words, confirmed in ((texts.YES_BUTTON, True), (texts.LEAVE_BUTTON, False))
    ]
    tap.reply_below(Screen(lines(say(texts.CONFIRM_AGAIN), quote(last.question)), [row]), "again")


async def confirm_again(tap: Tap, election_id: int, confirmed: int) -> None:
    last = await tap.about(election_id)
    last.again_asked_unix = 0
    await tap.store.elections.save(last)
    if confirmed:
        await _open_from_tap(tap, await _ended(tap, election_id))
    tap.remove_message()


async def _ended(tap: Tap, election_id: int) -> Election:
    """Return an election that could be held again in the place of the tap, or refuse."""
    last = await tap.about(election_id)
    if last.running:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    await require_free(tap)
    return last


async def _open_from_tap(tap: Tap, last: Election) -> None:
    venue = _venue(tap, in_comments=last.in_comments)
    venue.anchor_id = last.anchor_id
    await _open_again(tap, venue, last, "")


async def carry_over(tap: Tap, election_id: int, earlier_id: int) -> None:
    """Put an earlier election's proposals, less its winners, on the organiser's list."""
    earlier, election = await tap.about(earlier_id), await tap.about(election_id)
    if earlier.running or earlier.chat_id != election.chat_id:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    losers = await _losers(tap, earlier)
    await receipts.list_and_confirm(tap, election, losers[: ballot.MAX_LISTED])


async def read_request(typed: Request, request: str, defaults: Values | None = None) -> Opening:
    """Read a request to open an election, in the group's zone and its sender's languages."""
    zone = await typed.store.chats.zone(typed.chat.id)
    spoken = [typed.say.code, typed.language_code or ENGLISH]
    unix = typed.work.unix
    return read_opening(request, unix=unix, zone=zone, languages=spoken, defaults=defaults)


async def require_free(request: Request) -> None:
    """Refuse unless the sender may start an election here, and none is running."""
    work, chat_id = request.work, request.chat.id
    if running := await request.store.elections.running_in(chat_id, request.thread_id):
        request.election = running
        raise RefusedError(texts.ALREADY_RUNNING)
    if not await allowlist.is_allowed(work, chat_id):
        raise RefusedError(texts.GROUP_NOT_SERVED, chat_id=chat_id)
    await settings.require_starter(request)  # A reply or an edit may open one too.
    opened = await request.store.elections.count_opened(chat_id, request.user.id, work.unix - DAY)
    if opened >= ELECTIONS_A_DAY:
        raise RefusedError(texts.TOO_MANY_ELECTIONS, limit=ELECTIONS_A_DAY)


def _venue(request: Request, *, in_comments: bool = False) -> Venue:
    """Work out where an election that this request opens is held, and who runs it."""
    chat = request.chat
    venue = Venue(
        chat_id=chat.id,
        thread_id=request.thread_id,
        chat_title=chat.title or "",
        chat_is_public=chat.username is not None,
        in_comments=in_comments,
        organiser_id=request.user.id,
    )
    if request.place is Where.CHANNEL:  # Its admins run the election, and none is its organiser.
        venue.in_channel, venue.organiser_id = True, None
    if not isinstance(request, Typed):
        venue.add_contact(request.user.id)
        return venue
    message = request.message
    venue.command_id = message.id
    if sender := message.sender_chat:
        venue.organiser_id = None
        venue.organiser_channel = None if sender == chat else sender.id
    if request.is_answered_in_comments:
        post = message.reply_to_message
        venue.in_comments |= bool(post and post.is_automatic_forward)
        venue.anchor_id = message.message_thread_id if venue.in_comments else message.id
    return venue


def _picture(request: Request) -> Content | None:
    """Find the photo that comes with a question: its own, or a member's that it replies to."""
    if not isinstance(request, Typed):
        return None
    for message in request.message, request.message.reply_to_message:
        is_a_members = message and (
            message.sender_chat or not (message.from_user and message.from_user.is_bot)
        )
        if message and message.photo and is_a_members:
            largest = max(message.photo, key=lambda size: size.width)
            return Content("", largest.file_id, has_spoiler=bool(message.has_media_spoiler))
    return None


async def _open_as_typed(
    typed: Typed, venue: Venue, defaults: Values, picture: Content | None = None
) -> None:
    opening = await read_request(typed, typed.argument, defaults)
    picture = _picture(typed) or picture
    if not is_blank(opening.question):
        if with_file := await _with_file(typed, opening):
            await _open(typed, venue, with_file, picture)
        return
    if file_lists.file_of(typed):
        raise RefusedError(texts.FILE_NEEDS_QUESTION, command=start_command(typed.work))
    if opening.proposals:
        raise RefusedError(texts.QUESTION_BLANK)
    if venue.in_channel:  # A reply there would be just another post.
        raise RefusedError(texts.QUESTION_HOW, command=start_command(typed.work))
    command = typed.chat.id, typed.thread_id, typed.user.id, typed.message.id
    await typed.store.groups.await_question(
        *command, write_values(opening.asked), typed.work.unix, venue.in_comments, picture
    )
    say = language(opening.options.lang, typed.language_code)
    typed.reply(say(texts.ASK_QUESTION), asks_for_reply=True, key=None)


async def _open_again(request: Request, venue: Venue, last: Election, changes: str) -> None:
    last = await request.store.elections.original_of(last)
    opening = await read_request(request, changes, asked_for(last, but=_NOT_HANDED_ON))
    picture = _picture(request)
    if is_blank(opening.question):
        opening, picture = replace(opening, question=last.question), picture or question_of(last)
    if (with_file := await _with_file(request, opening)) is None:
        return
    opening = with_file
    keeps_list = last.voters is Voters.LISTED and "voters" not in opening.asked
    # With no time to collect, there is none to offer the last proposals either.
    carried = [] if opening.options.collect else await next_ballot(request.work, last)
    election = await _open(request, venue, opening, picture, last if keeps_list else None, carried)
    if election.collect and (count := len(await _losers(request, last))):
        say, room = request.say, min(count, ballot.MAX_LISTED)
        carry = button(say(texts.CARRY_BUTTON, n=room), Action.CARRY_OVER, election.id, last.id)
        limit = say(texts.CARRY_LIMIT, limit=room, count=count) if room < count else ""
        text = f"{say(texts.CARRY_OFFER)} {limit}".strip()
        request.work.send(to_group(election, Purpose.REPLY, text, buttons=[[carry]], quiet=True))


async def _with_file(request: Request, opening: Opening) -> Opening | None:
    """Add the proposals of a command's file, or show its preview and return None until a tap."""
    if not (isinstance(request, Typed) and file_lists.file_of(request)):
        return opening
    if request.from_file:
        return replace(opening, proposals=[*opening.proposals, *request.from_file], typed_list="")
    ballot.checked_question(opening.headline or opening.question)
    await file_lists.preview(request)
    return None


async def _open(
    request: Request,
    venue: Venue,
    opening: Opening,
    picture: Content | None,
    voters_of: Election | None = None,
    carried: Sequence[Content] = (),
) -> Election:
    work, options = request.work, opening.options
    if not (options.collect or opening.proposals) and opening.possible_list[1]:
        headline, lines_below = opening.possible_list  # There will be no time to ask about them.
        opening = replace(opening, question=headline, proposals=lines_below, loose_lines=[])
    too_long = length(opening.question) > MAX_QUESTION
    text = ballot.checked_question(opening.possible_list[0] if too_long else opening.question)
    question = picture._replace(text=text) if picture else Content(text)
    listed = ballot.checked_list([Content(text) for text in opening.proposals])
    election = request.election = await create_election(
        work, venue, question, opening.settled, request.language_code or ENGLISH
    )
    if voters_of:
        await voter_list.require_names(work, voters_of)
        await voter_list.copy_voters(work, voters_of, election)
    if options.tz:
        await request.store.chats.set_zone(venue.chat_id, options.tz)
    if options.repeat != "never":
        await repeats.begin(work, election, options.repeat)
    await ballot.add_to_list(work, election, listed or carried)  # This posts the card.
    await _say_what_was_read(request, election, opening, listed)
    await vote.start_if_not_collecting(work, election)
    return election


async def _say_what_was_read(
    request: Request, election: Election, opening: Opening, listed: list[Content]
) -> None:
    """Tell the group what the card does not: the list, and whatever was not taken as meant."""
    say, has_album = request.say, isinstance(request, Typed) and request.message.media_group_id
    left_out = election.question != opening.question.strip()
    repeat = await request.store.repeats.of(election.id)
    read = [*map(Content, opening.proposals)]
    receipt = await receipts.list_receipt(request, election, read, listed, opening.typed_list)
    if notes := paragraphs(
        receipt.text if listed and not election.in_channel else None,
        opening.query(say),
        say(texts.PHOTOS_NOT_LISTED) if has_album else None,
        say(texts.LINES_LEFT_OUT, limit=MAX_QUESTION) if left_out else None,
        say(texts.REPEAT_NEEDS_ZONE) if repeat and not repeat.zone else None,
    ):
        request.work.send(
            to_group(election, Purpose.REPLY, notes, buttons=receipt.buttons, quiet=True)
        )
    question, items = opening.possible_list
    await draft_screens.ask_about_lines(request, election, items, question)


async def _losers(request: Request, election: Election) -> list[Content]:
    return [proposal.content for proposal in await losers_of(request.store, election)]

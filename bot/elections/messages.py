"""Helpers that address an election's messages, and the lines and pictures that many share."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from bot.chat import texts
from bot.chat.language import Language, RefusedError, language
from bot.chat.markup import Html, code, inert, lines, moment, quote, shorten, visible
from bot.gateway.roles import Role
from bot.runtime.work import Work
from storage.elections import Election, Phase
from storage.members import Member
from storage.outbox import Button, Outgoing, Purpose
from storage.proposals import Content, Proposal
from triadic.proposals import is_blank
from triadic.records.schema import seed_hash

_CAPTION_LENGTH = 200


class Screen(NamedTuple):
    """A message's text, and its rows of buttons."""

    text: Html
    buttons: list[list[Button]]


def to_group(election: Election, purpose: Purpose, text: str = "", **details: Any) -> Outgoing:
    """Make a message to the election's group, in its topic or thread.

    In a channel, only the card and those that ask for it come with a notification.
    """
    is_quiet = election.in_channel and purpose is not Purpose.CARD
    return Outgoing(
        chat_id=election.chat_id,
        thread_id=election.thread_id,
        election_id=election.id,
        purpose=purpose,
        text=text,
        **{"reply_to": election.anchor_id, "quiet": is_quiet, **details},
    )


def tell(work: Work, member: Member, purpose: Purpose, text: str, **details: Any) -> None:
    """Write to a member in private, unless they cannot be reached."""
    if member.address is not None:
        work.send(
            Outgoing(
                chat_id=member.address,
                election_id=member.election_id,
                member_id=member.id,
                purpose=purpose,
                text=text,
                **details,
            )
        )


def take_away(work: Work, member: Member, message_id: int | None) -> None:
    """Delete a private message. Telegram refuses that after two days, but still takes an edit."""
    if message_id is not None and member.address is not None:
        emptied = Outgoing(chat_id=member.address, purpose=Purpose.REST, text="✓", edits=message_id)
        tell(work, member, Purpose.DELETE, "", edits=message_id, fallback=emptied)


def language_of(member: Member, election: Election) -> Language:
    return language(member.language, election.language)


def heading(election: Election) -> Html:
    """Render the group's title and the question, since a member may be in several elections."""
    return lines(Html(f"👥 {inert(election.chat_title)}"), quote(election.question))


def wording(say: Language, proposal: Proposal | Content) -> str:
    """Return a proposal as text. A photo goes by its caption, or else by its number."""
    if proposal.photo_id is None:
        return proposal.text
    if isinstance(proposal, Content):
        return f"🖼 {proposal.text or say(texts.PHOTO)}"
    name = proposal.text or f"{say(texts.PHOTO)} {proposal.number or ''}".strip()
    return f"🖼 {name} ({say(texts.PHOTO_LOST)})" if proposal.photo_lost else f"🖼 {name}"


def signed(text: str, author: str | None) -> Html:
    """Quote a text, with its author's name below it if there is one."""
    return lines(quote(text), author and Html(f"✍️ {inert(author)}"))


async def authors(
    work: Work, election: Election, proposal_ids: list[int], *, won: bool = False
) -> dict[int, str]:
    """Return the authors' names by proposal id, if they may be shown. Pass `won` for winners."""
    if not (election.names_shown or (election.names_after and won)):
        return {}
    say = language(election.language)
    found = await work.store.members.author_names(proposal_ids)
    names = {key: say(texts.NAMELESS) if is_blank(name) else name for key, name in found.items()}
    for key in await work.store.proposals.edited_among(names):
        names[key] = f"{names[key]} ({visible(say(texts.EDITED_BY_ORGANISER))})"
    return names


def deadline_line(work: Work, say: Language, election: Election) -> Html:
    if election.phase is Phase.COLLECTING and not election.proposals_each:
        return say(texts.VOTING_BEGINS, moment=moment(work.to_unix(election.deadline), work.unix))
    if election.phase is not Phase.COLLECTING:
        return voting_ends_line(work, say, election, election.deadline)
    return say(texts.PROPOSALS_CLOSE, moment=moment(work.to_unix(election.deadline), work.unix))


def voting_ends_line(work: Work, say: Language, election: Election, ends_at: float) -> Html:
    text = texts.VOTING_ENDS_AS_CHOSEN if election.time_stands else texts.VOTING_ENDS
    return say(text, moment=moment(work.to_unix(ends_at), work.unix))


def privacy_terms(say: Language, election: Election) -> Html:
    """Render the lines on whether names are shown, and who can see a voter's answers."""
    names = texts.NAMES_ARE_SHOWN if election.names_shown else texts.NAMES_ARE_HIDDEN
    has_authors = election.proposals_each and election.collect and not election.run_off_of
    return lines(
        say(texts.NAMES_COME_AFTER if election.names_after else names) if has_authors else None,
        record_warning(say, election) or say(texts.ANSWERS_ARE_SECRET),
    )


def record_warning(say: Language, election: Election) -> Html | None:
    """Say what an open record will show of a voter's answers, or return None if it is private."""
    if not election.record_open:
        return None
    return say(texts.RECORD_IS_OPEN if election.has_entrants else texts.RECORD_IS_NUMBERED)


def seed_line(say: Language, election: Election) -> Html | None:
    """Render the line with the seed's hash, or None if the record will not be published."""
    if election.record_open:
        return say(texts.SEED_HASH, hash=code(seed_hash(election.seed)))
    return None


def group_command(work: Work, name: str) -> str:
    """Format a command with the bot's name, without which a bot in privacy mode may not see it."""
    return f"/{name}@{work.context.username}"


def start_command(work: Work) -> str:
    return group_command(work, "start_election")


class Picture(NamedTuple):
    """A photo to send, with its caption."""

    caption: Html
    details: dict[str, Any]
    """The fields of its `Outgoing`."""


def question_picture(election: Election) -> dict[str, Any]:
    """Return the fields of an `Outgoing` that shows the photo that came with the question."""
    return {
        "photo": election.picture_id,
        "has_spoiler": election.picture_has_spoiler,
        "quiet": True,
    }


def can_show(proposal: Proposal) -> bool:
    """Return whether a proposal has a photo that Telegram still serves."""
    return proposal.photo_id is not None and not proposal.photo_lost


def pictures_of(say: Language, marked: Iterable[tuple[str, Proposal]]) -> list[Picture]:
    """Make a picture of each proposal that is a photo, captioned with its mark in the text."""
    return [
        Picture(
            inert(f"{mark} {shorten(wording(say, proposal), _CAPTION_LENGTH)}".strip()),
            {
                "photo": proposal.photo_id,
                "has_spoiler": proposal.has_spoiler,
                "proposal_id": proposal.id,
                "quiet": True,
            },
        )
        for mark, proposal in marked
        if can_show(proposal)
    ]


def not_inside(election: Election) -> RefusedError:
    """Make the refusal for someone who is not in an election's group or channel."""
    return RefusedError(texts.SUBSCRIBE_FIRST if election.in_channel else texts.NOT_IN_GROUP)


def tell_organiser(work: Work, election: Election, message: Outgoing) -> None:
    """Send a message in private to the organiser, or to the admins who stand in for one.

    Anyone who Telegram says has lost that role is left out.
    """
    lost = {Role.OUTSIDER} if election.organiser_id else {Role.OUTSIDER, Role.MEMBER}
    for user_id in election.contacts:
        if work.role_of(election.chat_id, user_id) not in lost:
            private = {"chat_id": user_id, "thread_id": None, "reply_to": None}
            work.send(message.model_copy(update=private))

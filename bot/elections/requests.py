"""A member's message or tap: who sent it, what they may do, and how to answer it."""

import logging
import re
from collections.abc import Awaitable, Callable, Sequence
from typing import Any, TypeVar
from zlib import crc32

from telegram import CallbackQuery, Chat, Message, User
from telegram.constants import CallbackQueryLimit

from bot.chat import texts
from bot.chat.buttons import Action, Press, parse_press
from bot.chat.language import Language, RefusedError, Text, known_code, language
from bot.chat.markup import paragraphs, shorten, visible
from bot.chat.texts import name_of
from bot.elections import phases
from bot.elections.messages import (
    Picture,
    Screen,
    group_command,
    heading,
    not_inside,
    start_command,
    tell_organiser,
    to_group,
)
from bot.elections.phases import Act
from bot.elections.places import Where, may_be_a_comment, topic_of
from bot.gateway.ephemeral import EphemeralId
from bot.gateway.roles import Role
from bot.gateway.sender import Ack
from bot.runtime.work import Work
from storage.drafts import Draft, Intent, Prompt, Shown
from storage.elections import Election
from storage.members import Member
from storage.outbox import Outgoing, Purpose
from storage.proposals import Content

RequestT = TypeVar("RequestT", bound="Request")

JOIN_LINK = "j"
"""The first letter of a deep link's payload, when a member's ticket follows."""

_COMMAND_NAME = re.compile(r"/(\w+)", re.ASCII)
# A double tap is no mistake, so these refusals raise no alert.
_AFTER_A_DOUBLE_TAP = texts.STALE_QUESTION, texts.DRAFT_GONE, texts.ALREADY_RESTORED

log = logging.getLogger(__name__)


class WhichElectionError(RefusedError):
    """A command could mean any of several elections, whose own topics are closed or gone."""

    def __init__(self, elections: list[Election]) -> None:
        super().__init__(texts.WHICH_OF_THESE_ELECTIONS)
        self.elections = elections


class Request:
    """What a message and a tap have in common: a sender, a chat, and perhaps an election."""

    def __init__(self, work: Work, user: User, chat: Chat) -> None:
        self.work = work
        self.store = work.store
        self.user = user
        self.chat = chat
        self.language_code = known_code(user.language_code) or ""
        self.thread_id: int | None = None
        self.election: Election | None = None
        self.prompt: Prompt | None = None
        """What the private chat showed last, by which a plain text is understood."""
        self.place = Where.of(chat)
        self.doubted_in: set[int] = set()
        """The groups in which nothing recent shows that the sender is still a member."""
        self._message: Message | None = None
        self._kept_out_of_comments = False

    async def locate(self) -> None:
        """Work out whether a request in a group may have been made in a post's comments."""
        message, threads = self._message, self.store.fingerprints
        if self.place is not Where.GROUP or not message or message.is_topic_message:
            return
        if (start := message.message_thread_id) is None:
            return
        if not may_be_a_comment(message):
            await threads.note_thread(self.chat.id, start, self.work.unix)
        elif not await threads.is_known(self.chat.id, start):
            self.place = Where.COMMENTS

    def keep_out_of_comments(self) -> None:
        """Post whatever answers this request in the group itself, and not in its thread."""
        self._kept_out_of_comments = True

    @property
    def is_answered_in_comments(self) -> bool:
        return self.place is Where.COMMENTS and not self._kept_out_of_comments

    @property
    def proves_presence(self) -> bool:
        """Whether only someone who is in the group could have made this request."""
        return self.place in Where.GROUP | Where.CHANNEL

    @property
    def in_private(self) -> bool:
        return self.chat.type == Chat.PRIVATE

    @property
    def say(self) -> Language:
        """The language of replies: the election's in a group, and the member's own in private."""
        shared = self.election.language if self.election else None
        if self.in_private:
            return language(self.language_code, shared)
        return language(shared, self.language_code)

    async def about(self, election_id: int, act: Act | None = None) -> Election:
        """Load the request's election as `self.election`. Refuse if its phase forbids the act."""
        self.election = await self.store.elections.find(election_id)
        if self.election is None:
            raise RefusedError(texts.UNKNOWN_BUTTON)
        if act:
            phases.require(self.election, act)
        return self.election

    async def memberships(self) -> list[tuple[Election, Member]]:
        """Return each running election that the sender is in, with their row in it."""
        members = await self.store.members.in_running_elections(self.user.id)
        present = (member for member in members if member.joined and not member.has_left)
        return [(await self.store.elections.get(m.election_id), m) for m in present]

    async def membership(self, election: Election) -> Member:
        """Return the sender's row in an election. Refuse unless they are in it, and in private."""
        member = await self.store.members.of_user(election.id, self.user.id)
        if member is None or not member.joined or member.has_left or not self.in_private:
            raise not_inside(election)
        return member

    def is_admin_of(self, chat_id: int) -> bool:
        return self.work.role_of(chat_id, self.user.id) is Role.ADMIN

    def is_organiser_of(self, election: Election) -> bool:
        return self.user.id == election.organiser_id

    def may_organise(self, election: Election) -> bool:
        is_organiser = self.is_organiser_of(election) and election.chat_id not in self.doubted_in
        return is_organiser or self.is_admin_of(election.chat_id)

    def require_organiser(self, election: Election, refusal: Text | None = None) -> None:
        """Refuse all but the group's admins, and an organiser who is known to be in the group."""
        if self.may_organise(election):
            return
        if self.is_organiser_of(election):
            raise RefusedError(texts.NOT_SEEN_IN_GROUP, command=group_command(self.work, "status"))
        raise RefusedError(refusal or texts.ORGANISERS_ONLY)

    def require_say_in(self, election: Election, matter: str) -> None:
        """Refuse whoever may not change a matter, such as the question.

        Admins always may. The organiser may, unless an admin has decided it.
        """
        self.require_organiser(election)
        if matter in election.decided_by_admins.split() and not self.is_admin_of(election.chat_id):
            raise RefusedError(texts.ADMIN_DECIDED)

    async def decide(self, election: Election, matter: str) -> None:
        """Check that the sender may change a matter, and record whether an admin decided it."""
        self.require_say_in(election, matter)
        decided = set(election.decided_by_admins.split()) - {matter}
        if not self.is_organiser_of(election):
            decided.add(matter)
        election.decided_by_admins = " ".join(sorted(decided))
        await self.store.elections.save(election)

    def draft(
        self, contents: Sequence[Content], intent: Intent, election: Election | None = None
    ) -> Draft:
        """Make an unsaved draft of these contents, in the sender's name."""
        election_id, unix = election.id if election else None, self.work.unix
        draft = Draft(user_id=self.user.id, election_id=election_id, intent=intent, sent_unix=unix)
        draft.items = contents
        return draft

    async def note_shown(self, shown: Shown, election_id: int | None) -> None:
        """Record what a private chat now shows, so that its next text can be understood."""
        if self.in_private and election_id is not None:
            await self.store.prompts.note(self.user.id, Prompt(election_id, shown), self.work.unix)

    def reply(self, text: str, purpose: Purpose = Purpose.REPLY, **details: Any) -> None:
        """Send a message to the request's chat. `details` are fields of `Outgoing`."""
        self._send(text, purpose, **details)

    def show(self, screen: Screen) -> None:
        """Send a text with its buttons."""
        self.reply(screen.text, buttons=screen.buttons)

    def show_pictures(self, pictures: Sequence[Picture]) -> None:
        """Send photos, to stand above the next screen."""
        for caption, details in pictures:
            key = f"picture:{self.chat.id}:{details['proposal_id']}"
            self._send(caption, Purpose.PICTURE, key=key, **self._in_thread, **details)

    def refuse(self, refusal: RefusedError) -> None:
        """Tell the sender why the request was refused."""
        self.reply(self.say(refusal.text, **refusal.values))

    @property
    def _in_thread(self) -> dict[str, Any]:
        """The fields of an `Outgoing` that keep it in the request's topic or comment thread."""
        if self.in_private or self.election is None:
            return {}
        anchor = self.election.anchor_id if self.election.thread_id == self.thread_id else None
        return {"thread_id": self.thread_id, "reply_to": anchor}

    def _send(self, text: str, purpose: Purpose, **details: Any) -> None:
        election_id = self.election.id if self.election else None
        if self.place is Where.CHANNEL:
            details["quiet"] = True
        if self._kept_out_of_comments:
            if purpose is Purpose.DELETE:
                return
            details |= {"reply_to": None, "edits": None}
        self.work.send(
            Outgoing(
                chat_id=self.chat.id, election_id=election_id, purpose=purpose, text=text, **details
            )
        )


class Typed(Request):
    """A message from a member. `argument` is its text, less any command."""

    def __init__(self, work: Work, user: User, message: Message, argument: str) -> None:
        super().__init__(work, user, message.chat)
        self.message = self._message = message
        self.argument = argument
        self.thread_id = topic_of(message)
        self.is_second_try = False
        """It is an edit of a message that the bot has handled before."""
        self.from_file: list[str] = []
        """The proposals in its file, once a tap on the preview has confirmed them."""

    @property
    def command(self) -> str:
        """The name of the command that it begins with, if any."""
        found = _COMMAND_NAME.match(self.message.text or self.message.caption or "")
        return found[1].lower() if found else ""

    @property
    def anonymous(self) -> bool:
        """Whether it was sent as the group or a channel, whose senders all share one user id."""
        return self.message.sender_chat is not None

    @property
    def may_be_a_comment(self) -> bool:
        return self.place is Where.COMMENTS

    def is_admin_of(self, chat_id: int) -> bool:
        sender = self.message.sender_chat  # Only an admin can write as the group.
        return sender.id == self.chat.id if sender else super().is_admin_of(chat_id)

    def is_organiser_of(self, election: Election) -> bool:
        if sender := self.message.sender_chat:
            return sender.id == election.organiser_channel
        return super().is_organiser_of(election)

    def replied_to_button(self, *actions: Action) -> Press | None:
        """Find a button with one of these actions on the message that this one replies to."""
        markup = self.message.reply_to_message and self.message.reply_to_message.reply_markup
        rows = markup.inline_keyboard if markup else ()
        presses = (parse_press(str(button.callback_data)) for row in rows for button in row)
        return next((press for press in presses if press and press.action in actions), None)

    def content(self) -> Content:
        """Return the text or photo as a proposal's content. Refuse any other kind of message."""
        if self.message.photo:
            largest = max(self.message.photo, key=lambda size: size.width)
            has_spoiler = bool(self.message.has_media_spoiler)
            return Content(self.argument, largest.file_id, largest.file_unique_id, has_spoiler)
        if self.message.text is not None:
            return Content(self.argument)
        is_known = self.message.effective_attachment
        raise RefusedError(texts.PROPOSAL_NOT_TEXT if is_known else texts.UNKNOWN_KIND_OF_MESSAGE)

    def reply(self, text: str, purpose: Purpose = Purpose.REPLY, **details: Any) -> None:
        if not self.in_private:
            # A group may be sent little, so equal replies that are still waiting become one.
            same = f"reply:{self.chat.id}:{self.thread_id}:{crc32(text.encode())}"
            details = {"key": same, "reply_to": self.message.message_id} | details
        self._send(text, purpose, thread_id=self.thread_id, **details)


class Tap(Request):
    """A tap on a button. Its acknowledgement, `ack`, may carry a note or open a link."""

    def __init__(self, work: Work, query: CallbackQuery, chat: Chat, message_id: int) -> None:
        super().__init__(work, query.from_user, chat)
        self.message_id = message_id
        if isinstance(query.message, Message):
            self._message, self.thread_id = query.message, topic_of(query.message)
        elif self.place is Where.GROUP:  # Telegram no longer says where so old a message stands.
            self.place = Where.COMMENTS
        self.ack = Ack(query.id)
        self.received_unix: float = query.api_kwargs.get("received_unix", 0)
        number = query.message.api_kwargs.get("ephemeral_message_id") if query.message else None
        self.ephemeral_id = None if number is None else EphemeralId(chat.id, self.user.id, number)
        if self.ephemeral_id:
            self.place = Where.EPHEMERAL
        self.own: tuple[Election, Member] | None = None
        """What `own_membership` has found, so that the gate and the handler read it once."""
        self._below_pictures = False

    @property
    def proves_presence(self) -> bool:
        return super().proves_presence and self.chat.username is None  # Anyone reads a public one.

    @property
    def say_privately(self) -> Language:
        """The language of a note, which only the tapper sees."""
        return language(self.language_code, self.election.language if self.election else None)

    def show(self, screen: Screen) -> None:
        """Replace the tapped message with this screen."""
        key = f"edit:{self.chat.id}:{self.message_id}"
        if self._kept_out_of_comments:
            self.note(self.say_privately(texts.ANSWERED_IN_GROUP))
        if self._below_pictures:
            self.reply(screen.text, buttons=screen.buttons, quiet=True, **self._in_thread)
            self.remove_message()
        else:
            self.reply(screen.text, buttons=screen.buttons, edits=self.message_id, key=key)

    def show_pictures(self, pictures: Sequence[Picture]) -> None:
        super().show_pictures(pictures)
        self._below_pictures = bool(pictures)

    def reply_below(self, screen: Screen, topic: str) -> None:
        """Post a screen as a silent reply to the tapped message, once for a burst of taps."""
        key = f"{topic}:{self.chat.id}:{self.message_id}"
        place: dict[str, Any] = {"thread_id": self.thread_id, "reply_to": self.message_id}
        self.reply(screen.text, buttons=screen.buttons, key=key, quiet=True, **place)

    def remove_message(self) -> None:
        """Delete the tapped message."""
        key = f"edit:{self.chat.id}:{self.message_id}"
        self.reply("", Purpose.DELETE, edits=self.message_id, key=key)

    def note(self, text: str) -> None:
        """Show the tapper a brief notification."""
        self.ack = self.ack._replace(note=text)

    def invite(self, member: Member) -> None:
        """Open the member's own link to the private chat."""
        self.open_private_chat(f"{JOIN_LINK}{member.ticket}")

    def open_private_chat(self, payload: str) -> None:
        """Open the private chat by a deep link, which sends `/start payload`."""
        url = f"https://t.me/{self.work.context.username}?start={payload}"
        self.ack = self.ack._replace(url=url)

    def refuse(self, refusal: RefusedError) -> None:
        """Show the reason in an alert, since a phone shows a mere note for about a second."""
        if refusal.link:
            self.open_private_chat(refusal.link)
            return
        plain = visible(self.say_privately(refusal.text, **refusal.values))
        self.note(shorten(plain, CallbackQueryLimit.ANSWER_CALLBACK_QUERY_TEXT_LENGTH))
        self.ack = self.ack._replace(alert=refusal.text not in _AFTER_A_DOUBLE_TAP)

    async def own_membership(self, member_id: int) -> tuple[Election, Member]:
        """Return the member that a button names, with their election. Refuse anyone else's tap."""
        if self.own and self.own[1].id == member_id:
            return self.own
        member = await self.store.members.find(member_id)
        for_their_eyes = self.in_private or self.ephemeral_id
        if member is None or member.user_id != self.user.id or not for_their_eyes:
            raise RefusedError(texts.NOT_YOUR_BUTTON)
        election = await self.about(member.election_id)
        if member.has_left:
            raise not_inside(election)
        self.own = election, member
        return self.own


async def run(handler: Callable[[RequestT], Awaitable[None]], request: RequestT) -> None:
    """Handle a request, and tell its sender of any refusal."""
    try:
        await handler(request)
    except RefusedError as refusal:
        if request.election and not await request.store.elections.find(request.election.id):
            request.election = None  # The handler had created it, and that was rolled back.
        request.refuse(refusal)
        if refusal.text is texts.ELECTION_FULL and request.election:
            await _tell_of_limit(request.work, request.election.id, refusal)
        where = ""
        if election := request.election:
            where = f" in election {election.id} ({await phases.counted(request.work, election)})"
        log.info("Refused a request%s: %s", where, name_of(refusal.text))


async def _tell_of_limit(work: Work, election_id: int, refusal: RefusedError) -> None:
    """Tell the organiser, once, that their election is turning people away."""
    election = await work.store.elections.get(election_id)
    if election.contacts and not election.told_of_limit:
        election.told_of_limit = True
        await work.store.elections.save(election)
        news = language(election.language)(texts.TURNING_AWAY, **refusal.values)
        text = paragraphs(heading(election), news)
        tell_organiser(work, election, to_group(election, Purpose.NOTICE, text))


async def running_election(typed: Typed) -> Election:
    """Return the election that the gate found running where a command was sent, or refuse."""
    elections = typed.store.elections
    typed.election = typed.election or await elections.living_in(typed.chat.id, typed.thread_id)
    if typed.election is None:
        if guests := await elections.guests_in(typed.chat.id, typed.thread_id):
            raise WhichElectionError(guests)
        raise RefusedError(texts.NO_ELECTION, command=start_command(typed.work))
    return typed.election

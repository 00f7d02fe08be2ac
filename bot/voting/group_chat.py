"""Asking a voter in the group (`ask=group`), in an ephemeral message that only they see."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.chat.markup import paragraphs, visible
from bot.elections.messages import Screen, heading, language_of
from bot.elections.requests import Tap
from bot.elections.timing import wait_for_answer
from bot.gateway.ephemeral import LONGEST_TEXT, Ephemeral
from bot.runtime.work import LiveVote, Work
from bot.voting import private_chat, reminders, screens
from storage.elections import Election
from storage.members import Member, Wait
from triadic.running.protocol import Cue


@dataclass(frozen=True, slots=True)
class GroupChat:
    """The `Channel` that lasts for one tap, on the card or on an ephemeral message.

    The tap's answer carries the link to the private chat, which opens unless the screen is shown.
    """

    tap: Tap

    async def follow_tap(self, work: Work, member: Member) -> None:
        if not member.in_group:
            member.in_group = True
            await reminders.withdraw_reminder(work, member)
            await private_chat.take_pair_away(work, member)
            await private_chat.clear_chat(work, member)

    async def follow_stale_tap(self, work: Work, election: Election, member: Member) -> bool:
        if member.token is None and member.message_id is not None and not member.in_group:
            # They finished in private, which is where a call-back and the result can reach them.
            news = language_of(member, election)(texts.WENT_ON_IN_PRIVATE)
            self._answer_with(Screen(paragraphs(heading(election), news), []))
            raise RefusedError(texts.WENT_ON_IN_PRIVATE)
        await self.follow_tap(work, member)
        return True

    async def show(
        self,
        work: Work,
        election: Election,
        live: LiveVote,
        members: Sequence[Member],
        cues: Mapping[int, Cue],
    ) -> None:
        (view,) = await screens.render(work, election, live.voting, members)
        member = view.member
        self.tap.invite(member)
        if not view.has_pictures and len(visible(view.screen.text)) <= LONGEST_TEXT:
            self._answer_with(view.screen)
        if not member.in_group:
            # Their app may show nothing here, so the private chat serves until they tap this.
            await private_chat.send_questions(work, election, live, members, cues)
        elif member.token is not None:
            wait_for_answer(work, election, member, Wait.SENT)
            await work.store.members.save(member)

    def close(self, election: Election, member: Member) -> None:
        self.tap.ack = self.tap.ack._replace(url=None)
        self._answer_with(screens.closed(election, member))

    def _answer_with(self, screen: Screen) -> None:
        ephemeral = Ephemeral(*screen, self.tap.received_unix, edits=self.tap.ephemeral_id)
        self.tap.ack = self.tap.ack._replace(ephemeral=ephemeral)

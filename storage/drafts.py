"""Drafts, which wait for their sender's tap, and prompts, which wait for their next text."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from pydantic import TypeAdapter

from storage.proposals import Content
from storage.sql import Queries, Row, Table

MOST_DRAFTS = 20
_CONTENTS = TypeAdapter(list[Content])


class Intent(StrEnum):
    """What a draft was sent for."""

    UNSAID = "unsaid"
    PROPOSE = "propose"
    ADD = "add"
    LIST = "list"
    """Lines under an organiser's question."""
    QUESTION = "question"
    RELIST = "relist"
    """What was just put on the organiser's list, and may yet be read another way."""
    REWRITE = "rewrite"
    """The same, for a member's own proposals."""
    RESTORE = "restore"
    """A former proposal that its author may bring back, and any that would then give way to it."""
    REWORD = "reword"
    """The organiser's new words for a proposal."""
    FILE = "file"
    """A command with a file. Its `heading` is the message, as Telegram's JSON."""
    SEARCH = "search"
    """Words that the list was searched for, which may yet be proposed."""


class Draft(Row):
    """Something that was sent, kept until a button says what to do with it."""

    user_id: int
    election_id: int | None
    """None until they say which election it is for."""
    intent: Intent
    contents: str = "[]"
    heading: str = ""
    """The question that it would make, or the text that `items` were read from."""
    album: str | None = None
    unsigned: bool = False
    """It was first sent as anonymous, and stays so."""
    sent_unix: float

    @property
    def items(self) -> list[Content]:
        return _CONTENTS.validate_json(self.contents)

    @items.setter
    def items(self, items: Sequence[Content]) -> None:
        self.contents = _CONTENTS.dump_json(list(items)).decode()

    @property
    def text(self) -> str:
        """The text that was sent, or nothing if it was photos."""
        return next((item.text for item in self.items if item.photo_id is None), "")


class Drafts(Table[Draft]):
    name = "drafts"
    model = Draft

    async def keep(self, draft: Draft) -> None:
        """Save a draft, and delete its sender's oldest if they have too many."""
        if draft.id:
            await self.save(draft)
            return
        await self.add(draft)
        await self._sql.run(
            "DELETE FROM drafts WHERE id IN"
            " (SELECT id FROM drafts WHERE user_id = ? ORDER BY id DESC LIMIT -1 OFFSET ?)",
            draft.user_id,
            MOST_DRAFTS,
        )

    async def of_album(self, user_id: int, album: str | None) -> Draft | None:
        return await self._first("user_id = ? AND album = ?", user_id, album)

    async def unanswered(self, election_id: int, after_id: int, limit: int) -> list[Draft]:
        """Return the drafts that might yet have gone on this ballot by a tap, oldest first."""
        return await self._where(
            "intent IN ('unsaid', 'propose', 'add', 'list') AND id > ?2 AND (election_id = ?1"
            " OR election_id IS NULL AND user_id IN"
            " (SELECT user_id FROM members WHERE election_id = ?1 AND joined))"
            " ORDER BY id LIMIT ?3",
            election_id,
            after_id,
            limit,
        )

    async def lines_of(self, election_id: int) -> Draft | None:
        """Find the lines that the organiser has yet to confirm as proposals."""
        return await self._first("election_id = ? AND intent = ?", election_id, Intent.LIST)


class Shown(StrEnum):
    """The kinds of screen that change how a private chat's next text is read."""

    DRAFT = "draft"
    LIST = "list"
    PANEL = "panel"
    REVIEW = "review"
    NEW_QUESTION = "new question"
    NEW_ITEMS = "new items"
    NEW_WORDING = "new wording"


class Prompt(NamedTuple):
    """What a private chat last showed, by which its next text is understood."""

    election_id: int
    kind: Shown
    proposal_id: int = 0


class Prompts(Queries):
    """Each user's one prompt."""

    async def note(self, user_id: int, prompt: Prompt, unix: float) -> None:
        await self._sql.run(
            "REPLACE INTO prompts (user_id, election_id, kind, proposal_id, shown_unix)"
            " VALUES (?, ?, ?, ?, ?)",
            user_id,
            *prompt,
            unix,
        )

    async def take(self, user_id: int) -> Prompt | None:
        """Return the user's prompt, if they have one, and forget it."""
        rows = await self._sql.run(
            "DELETE FROM prompts WHERE user_id = ? RETURNING election_id, kind, proposal_id",
            user_id,
        )
        return Prompt(rows[0][0], Shown(rows[0][1]), rows[0][2]) if rows else None

"""Every query, grouped by subject. A `Store` is used inside a transaction."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from storage.changes import Changes
from storage.drafts import Drafts, Prompts
from storage.elections import Election, Elections
from storage.erasure import Erasure
from storage.groups import Chats, Groups, ZoneQuestions
from storage.history import History
from storage.inbox import Fingerprints, Inbox
from storage.members import Members
from storage.outbox import Outbox
from storage.proposals import Authors, Proposals
from storage.records import Records
from storage.sql import Sql, StorageError
from storage.timetable import Repeats, Timetable
from storage.voter_lists import VoterLists
from storage.votes import Answers, Votes
from triadic.records.schema import AnyRecord


class Store:
    """The entry point to the queries, with one attribute for each subject."""

    def __init__(self, sql: Sql) -> None:
        self._sql = sql
        self.elections = Elections(sql)
        self.proposals = Proposals(sql)
        self.members = Members(sql)
        self.voter_lists = VoterLists(sql)
        self.votes = Votes(sql)
        self.answers = Answers(sql)
        self.authors = Authors(sql)
        self.drafts = Drafts(sql)
        self.proposal_changes = Changes(sql)
        self.prompts = Prompts(sql)
        self.records = Records(self.proposals, self.votes, self.answers)
        self.chats = Chats(sql)
        self.zone_questions = ZoneQuestions(sql)
        self.groups = Groups(sql)
        self.history = History(sql)
        self.inbox = Inbox(sql)
        self.fingerprints = Fingerprints(sql)
        self.outbox = Outbox(sql)
        self.timetable = Timetable(sql)
        self.repeats = Repeats(sql)
        self.erasure = Erasure(sql)

    @property
    def changes(self) -> int:
        """How many rows have been written so far, including those that were rolled back."""
        return self._sql.changes

    @asynccontextmanager
    async def savepoint(self) -> AsyncIterator[None]:
        """Undo this block alone if it raises, so that many events can share one commit."""
        await self._sql.run("SAVEPOINT event")
        try:
            yield
        except StorageError:
            raise  # The whole transaction is lost, and the savepoint with it.
        except Exception:
            await self._sql.run("ROLLBACK TO event")
            await self._sql.run("RELEASE event")
            raise
        await self._sql.run("RELEASE event")

    async def record(self, election: Election) -> AnyRecord:
        """Build a finished election's public record."""
        return (await self.records.numbered(election))[0]

"""The people who may vote in an election that is not open to the whole group."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from storage.sql import Queries

NOBODY = "nobody"
"""The value of `voters` once every name in it has been erased."""


class Listed(NamedTuple):
    """One person on a voter list. Erasing them leaves an empty row, so the list keeps its size."""

    username: str | None = None
    user_id: int | None = None
    name: str | None = None

    @classmethod
    def read(cls, word: str) -> "Listed":
        """Read back what `written` gave."""
        if word.startswith("@"):
            return cls(word[1:])
        user_id, _, name = word[1:].partition(":")
        return cls(None, int(user_id), bytes.fromhex(name).decode(errors="ignore"))

    @property
    def written(self) -> str:
        """The person as one word of an option's value, which has no spaces or capitals."""
        if self.username:
            return f"@{self.username}"
        return f"#{self.user_id}:{(self.name or '').encode().hex()}"

    @property
    def shown(self) -> str | None:
        return f"@{self.username}" if self.username else self.name


def people_in(value: str) -> list[Listed]:
    """Return the people whom a value of `voters` names, which is none for a word like `admins`."""
    return [Listed.read(word) for word in value.split(",") if word.startswith(("@", "#"))]


class VoterLists(Queries):
    """Each election's voter list. No other row of an election holds these names."""

    async def of(self, election_id: int) -> list[Listed]:
        query = "SELECT username, user_id, name FROM voter_lists WHERE election_id = ? ORDER BY id"
        return [Listed(*row) for row in await self._sql.run(query, election_id)]

    async def size(self, election_id: int) -> int:
        query = "SELECT count(*) FROM voter_lists WHERE election_id = ?"
        size: int = await self._sql.value(query, election_id)
        return size

    async def replace(self, election_id: int, people: Iterable[Listed]) -> None:
        await self._sql.run("DELETE FROM voter_lists WHERE election_id = ?", election_id)
        insert = (
            "INSERT INTO voter_lists (election_id, username, user_id, name) VALUES (?, ?, ?, ?)"
        )
        for person in people:
            await self._sql.run(insert, election_id, *person)

    async def claim(self, election_id: int, user_id: int, username: str | None) -> int:
        """Bind an unclaimed username to this account, and merge the rows that are the account's.

        Return how many there were, which is 0 for someone who is not on the list.
        """
        rows = await self._sql.run(
            "SELECT id, user_id FROM voter_lists WHERE election_id = ?"
            " AND (user_id = ? OR (user_id IS NULL AND username = ?)) ORDER BY user_id IS NULL",
            election_id,
            user_id,
            username and username.lower(),
        )
        if rows and rows[0][1] is None:
            await self._sql.run(
                "UPDATE voter_lists SET user_id = ? WHERE id = ?", user_id, rows[0][0]
            )
        for row_id, _ in rows[1:]:
            await self._sql.run("DELETE FROM voter_lists WHERE id = ?", row_id)
        return len(rows)

    async def naming(self, user_id: int, username: str | None) -> list[int]:
        """Return the ids of the running elections whose lists have this user."""
        rows = await self._sql.run(
            "SELECT DISTINCT election_id FROM voter_lists WHERE (user_id = ? OR username = ?)"
            " AND election_id IN (SELECT id FROM elections WHERE ended_unix IS NULL)",
            user_id,
            username and username.lower(),
        )
        return [row[0] for row in rows]

    async def others(self, election_id: int, user_ids: Collection[int]) -> list[int]:
        """Return the ids of an election's members who are none of these users."""
        query = "SELECT id, user_id FROM members WHERE election_id = ? AND user_id IS NOT NULL"
        return [row[0] for row in await self._sql.run(query, election_id) if row[1] not in user_ids]

"""Who wrote which proposal. A proposal stays while it has an author or a backer, or is listed."""

from storage.members import Member
from storage.sql import Queries


class Authors(Queries):
    async def add(self, member: Member, proposal_id: int, *, signed: bool) -> None:
        row = member.election_id, member.id, proposal_id, signed
        await self._sql.run("INSERT OR IGNORE INTO authors VALUES (?, ?, ?, ?)", *row)

    async def remove(self, member_id: int, proposal_id: int) -> None:
        await self._sql.run(
            "DELETE FROM authors WHERE member_id = ? AND proposal_id = ?", member_id, proposal_id
        )

    async def remove_all(self, proposal_id: int) -> list[int]:
        """Return the members who were its authors."""
        rows = await self._sql.run(
            "DELETE FROM authors WHERE proposal_id = ? RETURNING member_id", proposal_id
        )
        return [row[0] for row in rows]

    async def has_signed(self, member_id: int, proposal_id: int) -> bool:
        return bool(
            await self._sql.value(
                "SELECT signed FROM authors WHERE member_id = ? AND proposal_id = ?",
                member_id,
                proposal_id,
            )
        )

    async def concerns_others(self, member_id: int, proposal_id: int) -> bool:
        return bool(
            await self._sql.value(
                "SELECT EXISTS (SELECT 1 FROM authors WHERE proposal_id = ?2 AND member_id != ?1)"
                " OR EXISTS (SELECT 1 FROM members WHERE proposal_id = ?2 AND id != ?1)",
                member_id,
                proposal_id,
            )
        )

"""The organiser's changes to proposals, as they stand for each member who wrote or backed one."""

from pydantic import TypeAdapter

from storage.proposals import Content
from storage.sql import Row, Table

_CONTENT = TypeAdapter(Content)


class Change(Row):
    """The words that a member last agreed to, and the proposal that has taken their place."""

    election_id: int
    member_id: int
    proposal_id: int
    words: str
    wrote: bool
    signed: bool
    merged: bool = False
    """The proposal is someone else's, and not an edit of theirs."""
    waiting: bool = False
    """The new words are too different, so the member does not hold them until they tap."""
    was_entry: bool = False
    """It cost the member their entry, and they have chosen no other since."""

    @property
    def agreed(self) -> Content:
        return _CONTENT.validate_json(self.words)

    @staticmethod
    def words_for(content: Content) -> str:
        return _CONTENT.dump_json(content).decode()


class Changes(Table[Change]):
    name = "changes"
    model = Change

    async def of_member(self, member_id: int) -> list[Change]:
        return await self._where("member_id = ?", member_id)

    async def followed(self, member_id: int, proposal_id: int) -> list[Change]:
        """Return the changes by which the member came to hold this proposal without a tap."""
        return await self._where(
            "member_id = ? AND proposal_id = ? AND NOT waiting", member_id, proposal_id
        )

    async def waiting_on(self, proposal_id: int) -> list[Change]:
        return await self._where("proposal_id = ? AND waiting", proposal_id)

    async def lost_entries(self, election_id: int) -> list[Change]:
        return await self._where("election_id = ? AND was_entry", election_id)

    async def note_new_entry(self, member_id: int) -> None:
        query = "UPDATE changes SET was_entry = false WHERE member_id = ? AND was_entry"
        await self._sql.run(query, member_id)

    async def note_agreement(self, member_id: int, proposal_id: int) -> None:
        """Forget the member's earlier words, since they have chosen the proposal as it reads."""
        query = "DELETE FROM changes WHERE member_id = ? AND proposal_id = ? AND NOT waiting"
        await self._sql.run(query, member_id, proposal_id)

    async def delete_about(self, proposal_id: int) -> None:
        await self._sql.run("DELETE FROM changes WHERE proposal_id = ?", proposal_id)

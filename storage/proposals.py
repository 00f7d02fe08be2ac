"""Proposals, and who wrote them: one row for each distinct text or photo in an election.

Ids are random, so that no list, number or button tells when a proposal arrived.
"""

import json
import secrets
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from storage.members import Member
from storage.sql import Queries, Row, Table
from triadic.proposals import fold

# Few enough for a button's 15 digits.
_ID_BYTES = 6
# The Latin, Greek and Cyrillic letters that may carry an accent.
_ACCENTED = [*map(chr, (*range(0xC0, 0x500), *range(0x1E00, 0x1F00)))]
# Each is typed in place of the others: the apostrophes, and the Turkish i without its dot.
_TYPED_ALIKE = "'\u2019\u02bc", "i\u0131"
_DOT_ABOVE = "\u0307"  # Folding the case of a Turkish capital I leaves this behind.


class Content(NamedTuple):
    """A text, or a photo with a caption that may be empty."""

    text: str
    photo_id: str | None = None
    photo_key: str | None = None
    """Telegram's unique id, which unlike `photo_id` is the same each time."""
    has_spoiler: bool = False
    """The photo is shown covered, until it is tapped."""

    @property
    def folded(self) -> str:
        """The normalised key by which duplicates are found."""
        return f"{self.photo_key}\n{fold(self.text)}" if self.photo_key else fold(self.text)


class Proposal(Row):
    election_id: int
    text: str
    folded: str
    removed: bool = False
    """A removed proposal keeps its row, so that the same text cannot come back."""
    number: int | None = None
    """Its place in the list, counted from 1, once voting has started.

    A long ballot's numbers are stored a moment later. Until then they are worked out on reading.
    """
    out_at_draw: int | None = None
    listed: bool = False
    """The organiser put it on the ballot, so it needs neither author nor backer."""
    photo_id: str | None = None
    photo_key: str | None = None
    has_spoiler: bool = False
    photo_lost: bool = False
    withdrawn: bool = False
    """It was withdrawn in mid-vote, so it keeps its number but can no longer win."""
    edited: bool = False
    """The organiser has reworded it."""

    @property
    def content(self) -> Content:
        return Content(self.text, self.photo_id, self.photo_key, self.has_spoiler)


def _new_id() -> int:
    return int.from_bytes(secrets.token_bytes(_ID_BYTES))


class Proposals(Table[Proposal]):
    name = "proposals"
    model = Proposal

    async def create(self, election_id: int, content: Content, *, listed: bool = False) -> Proposal:
        return await self.add(
            Proposal(
                id=_new_id(),
                election_id=election_id,
                folded=content.folded,
                listed=listed,
                **content._asdict(),
            )
        )

    async def create_listed(self, election_id: int, contents: Mapping[str, Content]) -> None:
        """Add many proposals to the organiser's list at once. They are given by folded text."""
        usual = Proposal(election_id=election_id, text="", folded="", listed=True).model_dump()
        rows = (
            usual | content._asdict() | {"id": _new_id(), "folded": folded}
            for folded, content in contents.items()
        )
        await self._sql.run_each(
            f"INSERT INTO proposals ({', '.join(usual)}) VALUES ({', '.join('?' * len(usual))})",
            ([*row.values()] for row in rows),
        )

    async def taken_texts(self, election_id: int, folded: Iterable[str]) -> set[str]:
        """Return those of these folded texts that a proposal has, even a removed one."""
        rows = await self._sql.run(
            "SELECT folded FROM proposals"
            " WHERE election_id = ? AND folded IN (SELECT value FROM json_each(?))",
            election_id,
            json.dumps(list(folded)),
        )
        return {row[0] for row in rows}

    async def removed_texts(self, election_id: int) -> set[str]:
        """Return the folded texts that may not come back."""
        query = "SELECT folded FROM proposals WHERE election_id = ? AND removed"
        return {row[0] for row in await self._sql.run(query, election_id)}

    async def written_by(self, member_id: int) -> list[Proposal]:
        return await self._where(
            "id IN (SELECT proposal_id FROM authors WHERE member_id = ?) ORDER BY id", member_id
        )

    async def at_place(self, election_id: int, place: int) -> Proposal | None:
        """Find the proposal at this place in the list, counting from 1."""
        found = await self._where(
            "election_id = ? AND NOT removed ORDER BY id LIMIT 1 OFFSET ?", election_id, place - 1
        )
        return found[0] if found and place > 0 else None

    async def withdrawn(self, election_id: int) -> frozenset[int]:
        """Return the numbers of the proposals that were withdrawn in mid-vote."""
        query = "SELECT number FROM proposals WHERE election_id = ? AND withdrawn"
        return frozenset(row[0] for row in await self._sql.run(query, election_id))

    async def any_photo(self, election_id: int) -> bool:
        return bool(await self._first("election_id = ? AND photo_id IS NOT NULL", election_id))

    async def contents(self, election_id: int) -> dict[int, Content]:
        """Return each proposal's content by its id, in the order of the list."""
        names = "id", *Content._fields
        arrays = ", ".join(f"json_group_array({name})" for name in names)
        (row,) = await self._sql.run(  # One row is much quicker than thousands.
            f"SELECT {arrays} FROM (SELECT {', '.join(names)} FROM proposals"
            " WHERE election_id = ? AND NOT removed ORDER BY id)",
            election_id,
        )
        ids, *fields = map(json.loads, row)
        return dict(zip(ids, map(Content, *fields), strict=True))

    async def refold(self, election_id: int) -> None:
        """Recompute the keys by which duplicate texts are found."""
        rows = await self._sql.run(
            "SELECT id, text FROM proposals WHERE election_id = ? AND photo_id IS NULL", election_id
        )
        await self._sql.run_each(
            "UPDATE OR IGNORE proposals SET folded = ?2 WHERE id = ?1 AND folded != ?2",
            ((proposal_id, fold(text)) for proposal_id, text in rows),
        )

    async def give_numbers(self, proposal_ids: Iterable[int]) -> None:
        """Number these proposals from 1, in the order given."""
        await self._sql.run(
            "UPDATE proposals SET number = key + 1 FROM json_each(?) WHERE proposals.id = value",
            json.dumps(list(proposal_ids)),
        )

    async def store_numbers(self, election_id: int) -> None:
        """Store a fixed ballot's numbers, if that is yet to be done."""
        if ids := await self._unnumbered(election_id):
            await self.give_numbers(ids)

    async def _unnumbered(self, election_id: int) -> list[int]:
        """Return the ids in order if the ballot is fixed and its numbers are not yet stored."""
        query = (
            "SELECT EXISTS (SELECT 1 FROM entries WHERE election_id = ?1)"
            " AND NOT EXISTS (SELECT 1 FROM proposals WHERE election_id = ?1 AND number = 1)"
        )
        if not await self._sql.value(query, election_id):
            return []
        query = "SELECT json_group_array(id) FROM proposals WHERE election_id = ? AND NOT removed"
        return sorted(json.loads(await self._sql.value(query, election_id)))

    async def _where(self, condition: str, *values: object) -> list[Proposal]:
        found = await super()._where(condition, *values)
        lacking = [each for each in found if each.number is None and not each.removed]
        for election_id in {each.election_id for each in lacking}:
            numbers = dict(zip(await self._unnumbered(election_id), count(1)))
            for proposal in lacking:
                proposal.number = numbers.get(proposal.id, proposal.number)
                proposal.model_fields_set.clear()  # They are stored all at once, or not at all.
        return found

    async def ends_of_texts(self, election_id: int, length: int) -> tuple[list[int], list[str]]:
        """Return the ballot's ids and folded texts, each cut to `length` at either end."""
        ((ids, texts),) = await self._sql.run(  # One row is much quicker than thousands.
            "SELECT json_group_array(id), json_group_array(iif(length(folded) <= 2 * ?2, folded,"
            " substr(folded, 1, ?2) || substr(folded, -?2)))"
            " FROM proposals WHERE election_id = ?1"
            # This way the indexes hold all that is needed, and no row is read.
            " AND id NOT IN (SELECT id FROM proposals WHERE election_id = ?1 AND removed)",
            election_id,
            length,
        )
        return json.loads(ids), json.loads(texts)

    async def removed_contents(self, election_id: int) -> list[Content]:
        query = "SELECT text, photo_id, photo_key FROM proposals WHERE election_id = ? AND removed"
        return [Content(*row) for row in await self._sql.run(query, election_id)]

    async def still_on_ballot(self, proposal_ids: Iterable[int]) -> set[int]:
        rows = await self._sql.run(
            "SELECT id FROM proposals WHERE id IN (SELECT value FROM json_each(?)) AND NOT removed",
            json.dumps(list(proposal_ids)),
        )
        return {row[0] for row in rows}

    async def backers(self, proposal_id: int) -> int:
        """Count the members whose entry it is."""
        query = "SELECT count(*) FROM members WHERE proposal_id = ?"
        count: int = await self._sql.value(query, proposal_id)
        return count

    async def with_folded_text(self, election_id: int, folded: str) -> Proposal | None:
        return await self._first("election_id = ? AND folded = ?", election_id, folded)

    async def containing(self, election_id: int, words: str, limit: int) -> list[Proposal]:
        """Return the proposals whose text holds these words in any case, the shortest first."""
        return await self._where(
            "election_id = ? AND NOT removed"
            " AND instr(substr(folded, instr(folded, char(10)) + 1), ?)"  # Past a photo's key.
            " ORDER BY length(text), id LIMIT ?",
            election_id,
            fold(words),
            limit,
        )

    async def matching(self, election_id: int, words: str, limit: int) -> list[Proposal]:
        """Return the proposals that hold all these words, whatever their case and accents."""
        wanted = fold(words).replace(_DOT_ABOVE, "").split()
        patterns = [f"*{''.join(map(_any_accent, word))}*" for word in wanted]
        past_photo_key = (
            f" AND replace(substr(folded, instr(folded, char(10)) + 1), '{_DOT_ABOVE}', '') GLOB ?"
        )
        return await self._where(
            f"election_id = ? AND NOT removed{past_photo_key * len(patterns)}"
            " ORDER BY length(text), id LIMIT ?",
            election_id,
            *patterns,
            limit,
        )

    async def edited_among(self, proposal_ids: Iterable[int]) -> set[int]:
        query = "SELECT id FROM proposals WHERE edited AND id IN (SELECT value FROM json_each(?))"
        return {row[0] for row in await self._sql.run(query, json.dumps(list(proposal_ids)))}

    async def numbered(self, election_id: int, numbers: Iterable[int]) -> dict[int, Proposal]:
        """Return the proposals with these numbers, by number."""
        numbers = list(numbers)
        found = await self._where(
            "election_id = ? AND number IN (SELECT value FROM json_each(?))",
            election_id,
            json.dumps(numbers),
        )
        if numbers and not found:
            ids = dict(enumerate(await self._unnumbered(election_id), start=1))
            found = await self.with_ids([ids[number] for number in numbers if number in ids])
        return {proposal.number: proposal for proposal in found if proposal.number is not None}

    async def all_in(self, election_id: int) -> list[Proposal]:
        return await self._where("election_id = ? AND NOT removed ORDER BY id", election_id)

    async def after(self, election_id: int, proposal_id: int, limit: int) -> list[Proposal]:
        return await self._where(
            "election_id = ? AND NOT removed AND id > ? ORDER BY id LIMIT ?",
            election_id,
            proposal_id,
            limit,
        )

    async def before(self, election_id: int, proposal_id: int, limit: int) -> list[Proposal]:
        """Return the proposals before this one, the nearest first."""
        return await self._where(
            "election_id = ? AND NOT removed AND id < ? ORDER BY id DESC LIMIT ?",
            election_id,
            proposal_id,
            limit,
        )

    async def count(self, election_id: int, before_id: int = 2**62) -> int:
        count: int = await self._sql.value(
            "SELECT count(*) FROM proposals WHERE election_id = ? AND NOT removed AND id < ?",
            election_id,
            before_id,
        )
        return count

    async def last_out(self, election_id: int, winner: int, limit: int) -> list[Proposal]:
        """Return the losers that stayed longest in the urn. Only released callers use this."""
        return await self._where(
            "election_id = ? AND number != ? ORDER BY out_at_draw DESC, number LIMIT ?",
            election_id,
            winner,
            limit,
        )

    async def mark_out(self, election_id: int, draws: Mapping[int, int]) -> None:
        """Record the draw at which each of these numbers left the urn."""
        await self._sql.run_each(
            "UPDATE proposals SET out_at_draw = ? WHERE election_id = ? AND number = ?",
            ((draw, election_id, number) for number, draw in draws.items()),
        )

    async def delete_if_abandoned(self, proposal_id: int) -> None:
        """Delete a proposal that nobody has listed, written or backed, or is being asked about."""
        await self._sql.run(
            "DELETE FROM proposals WHERE id = ? AND NOT removed AND NOT listed"
            " AND NOT EXISTS (SELECT 1 FROM authors WHERE proposal_id = proposals.id)"
            " AND NOT EXISTS (SELECT 1 FROM members WHERE proposal_id = proposals.id)"
            " AND NOT EXISTS (SELECT 1 FROM changes WHERE proposal_id = proposals.id AND waiting)",
            proposal_id,
        )


@lru_cache(maxsize=1_024)
def _any_accent(character: str) -> str:
    """Return a GLOB pattern for a character, which matches a letter with any accent or none."""
    base = unicodedata.normalize("NFD", character)[0]
    alike = "".join(c for c in _ACCENTED if unicodedata.normalize("NFD", c)[0] == base)
    alike += "".join(group for group in _TYPED_ALIKE if base in group)
    return f"[{base}{alike}]" if alike or character in "*?[" else character


class Authors(Queries):
    """Who wrote each proposal, and whether their name may be shown with it."""

    async def add(self, member: Member, proposal_id: int, *, signed: bool) -> None:
        row = member.election_id, member.id, proposal_id, signed
        await self._sql.run("INSERT OR IGNORE INTO authors VALUES (?, ?, ?, ?)", *row)

    async def remove(self, member_id: int, proposal_id: int) -> None:
        await self._sql.run(
            "DELETE FROM authors WHERE member_id = ? AND proposal_id = ?", member_id, proposal_id
        )

    async def remove_all(self, proposal_id: int) -> list[int]:
        """Remove a proposal's authors, and return their ids."""
        rows = await self._sql.run(
            "DELETE FROM authors WHERE proposal_id = ? RETURNING member_id", proposal_id
        )
        return [row[0] for row in rows]

    async def of(self, proposal_id: int) -> dict[int, bool]:
        """Return the ids of a proposal's authors, and whether each has signed it."""
        query = "SELECT member_id, signed FROM authors WHERE proposal_id = ?"
        return {row[0]: bool(row[1]) for row in await self._sql.run(query, proposal_id)}

    async def has_signed(self, member_id: int, proposal_id: int) -> bool:
        return bool(
            await self._sql.value(
                "SELECT signed FROM authors WHERE member_id = ? AND proposal_id = ?",
                member_id,
                proposal_id,
            )
        )

    async def concerns_others(self, member_id: int, proposal_id: int) -> bool:
        """Return whether anyone else wrote or backs the proposal."""
        return bool(
            await self._sql.value(
                "SELECT EXISTS (SELECT 1 FROM authors WHERE proposal_id = ?2 AND member_id != ?1)"
                " OR EXISTS (SELECT 1 FROM members WHERE proposal_id = ?2 AND id != ?1)",
                member_id,
                proposal_id,
            )
        )

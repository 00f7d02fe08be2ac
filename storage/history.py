"""Looking up finished elections: which ones a group has held, and their rankings."""

import json
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from storage.sql import Queries

# With a row for each place, storing a ranking of 10,000 would hold up every other chat.
_PLACES_IN_A_ROW = 100


class Place(NamedTuple):
    """One line of a ranking, with its head-to-heads against the winner and the next, in people."""

    place: int
    proposal: int
    """Its number."""
    for_winner: int
    for_proposal: int
    unknown: int
    too_close: bool
    """It is too close to call between this place and the one above."""
    over_next: int = 0
    under_next: int = 0
    unknown_with_next: int = 0


def pack_ranking(places: Sequence[Place]) -> list[str]:
    """Encode a ranking as the rows that `History.add_ranking` stores."""
    starts = range(0, len(places), _PLACES_IN_A_ROW)
    return [json.dumps(places[start : start + _PLACES_IN_A_ROW]) for start in starts]


def unpack_ranking(packed: Iterable[str]) -> list[Place]:
    return [Place(*place) for row in packed for place in json.loads(row)]


class History(Queries):
    """Queries for a group's finished elections and their rankings."""

    async def finished_in(self, chat_id: int) -> list[int]:
        """Return the ids of a group's finished elections, in every topic, the newest first."""
        rows = await self._sql.run(
            "SELECT id FROM elections WHERE chat_id = ? AND phase = 'finished' AND NOT hidden"
            " ORDER BY ended_unix DESC, id DESC",
            chat_id,
        )
        return [row[0] for row in rows]

    async def add_ranking(self, election_id: int, packed: Sequence[str]) -> None:
        """Store what `pack_ranking` returned, in place of any earlier ranking."""
        await self._sql.run("DELETE FROM rankings WHERE election_id = ?", election_id)
        rows = ((election_id, part, places) for part, places in enumerate(packed))
        await self._sql.run_each("INSERT INTO rankings VALUES (?, ?, ?)", rows)

    async def ranking(self, election_id: int, after: int = 0, limit: int = 2**31) -> list[Place]:
        """Read the places after the given one. The older rules store none."""
        first, skipped = divmod(after, _PLACES_IN_A_ROW)
        rows = await self._sql.run(
            "SELECT places FROM rankings WHERE election_id = ? AND part BETWEEN ? AND ?"
            " ORDER BY part",
            election_id,
            first,
            (after + limit) // _PLACES_IN_A_ROW,
        )
        return unpack_ranking(row[0] for row in rows)[skipped : skipped + limit]

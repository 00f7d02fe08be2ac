"""A vote as it is stored: the voters' answers, the entries, the urn and the filled seats."""

import json
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from storage.elections import Election, Phase
from storage.members import VOTER_COLUMNS, read_voter
from storage.proposals import Proposals
from storage.sql import Queries
from triadic.ballot import Answer, Ballot, Pair
from triadic.classic.voting import Changes
from triadic.classic.workload import Voter
from triadic.contest import Contest
from triadic.result import Evidence
from triadic.running import protocol
from triadic.running.protocol import Presence, VoterState
from triadic.running.urn import Urn
from triadic.triad import Fill, FilledBy, Question, Seat

_QUESTION = "entry, low, high, repeat"
_ANSWERS_IN_ELECTION = "members JOIN answers ON member_id = id WHERE members.election_id = ?"


class Tally(NamedTuple):
    """Counts of an election's answers, and of those that involve its winner."""

    answers: int
    members_who_answered: int
    comparisons_with_winner: int
    won_by_winner: int


class Votes(Queries):
    """Queries for an election's entries, urn and seats."""

    async def contest(self, election: Election) -> Contest:
        rows = await self._sql.run(
            "SELECT proposal FROM entries WHERE election_id = ? ORDER BY entry", election.id
        )
        entries = tuple(row[0] for row in rows)
        return Contest(election.key, entries, election.balls_each, election.ties)

    async def evidence(self, election: Election) -> Evidence:
        """Read all that the election's result follows from."""
        voters = await Answers(self._sql).voters(election.id)
        return Evidence(
            await self.contest(election),
            await self.choices(election.id),
            [(voter.entry, voter.answers) for voter in voters.values()],
            election.effort.budget,
            election.winners,
            await Proposals(self._sql).withdrawn(election.id),
        )

    async def choices_at_close(self, election: Election) -> dict[Seat, int]:
        """Return the stored seats' choices, and those that the rule fills in at the close."""
        evidence = await self.evidence(election)
        fills = election.offers.decide(evidence).fills
        return {**evidence.seats, **{seat: fill.choice for seat, fill in fills.items()}}

    async def add_entries(self, election_id: int, contest: Contest) -> None:
        await self._insert_list("entries", election_id, contest.entries)

    async def voters(self, election_id: int) -> list[Voter]:
        """Return the entrants' states, as `Voting` takes them. Only released callers use this."""
        states = (await Answers(self._sql).voters(election_id)).values()
        holders = {state.entry: state for state in states if state.entry is not None}
        return [
            Voter(
                state.allowance,
                state.presence in (Presence.AWAY, Presence.GONE),
                Question(entry, *state.on_screen) if state.on_screen else None,
            )
            for entry, state in sorted(holders.items())
        ]

    async def urn(self, election: Election) -> Urn:
        """Load the urn. A finished election keeps none, so its draws are replayed."""
        if election.phase is Phase.FINISHED and election.next_draw:
            return await self._replay(election)
        rows = await self._sql.run(
            "SELECT entry FROM balls WHERE election_id = ? ORDER BY slot", election.id
        )
        return Urn(await self.contest(election), [row[0] for row in rows], election.next_draw)

    async def replace_urn(self, election_id: int, urn: Urn) -> None:
        await self.drop_urn(election_id)
        await self._insert_list("balls", election_id, urn.balls)

    async def drop_urn(self, election_id: int) -> None:
        await self._sql.run("DELETE FROM balls WHERE election_id = ?", election_id)

    async def save_changes(
        self, election_id: int, urn: Urn, changes: Changes | protocol.Changes
    ) -> None:
        """Store the seats that an engine has filled, and the balls that have changed."""
        await self._sql.run_each(
            f"INSERT INTO seats (election_id, {_QUESTION}, choice, filled_by)"
            " VALUES (?, ?, ?, ?, ?, ?, ?)",
            ((election_id, *seat, *fill) for seat, fill in changes.seats.items()),
        )
        if changes.urn.renumbered:
            await self.replace_urn(election_id, urn)
        else:
            await self._sql.run_each(
                "UPDATE balls SET entry = ? WHERE election_id = ? AND slot = ?",
                ((urn.balls[slot], election_id, slot) for slot in changes.urn.slots),
            )

    async def add_answer(self, election_id: int, question: Question, choice: int) -> None:
        """Store the answer of an entry's holder. Only released callers use this."""
        member_id = await self._sql.value(
            "SELECT id FROM members WHERE election_id = ? AND entry = ?",
            election_id,
            question.entry,
        )
        await Answers(self._sql).add(election_id, member_id, Answer(Pair(*question[1:]), choice))

    async def answers(self, election_id: int) -> list[tuple[Question, int]]:
        """Return the choices of the voters who hold an entry."""
        rows = await self._sql.run(
            f"SELECT {_QUESTION}, choice FROM {_ANSWERS_IN_ELECTION}"
            " AND entry IS NOT NULL AND choice IS NOT NULL ORDER BY low, high, entry, repeat",
            election_id,
        )
        return [(Question(e, low, high, bool(r)), choice) for e, low, high, r, choice in rows]

    async def choices(self, election_id: int) -> dict[Seat, int]:
        """Return the proposal that each filled seat chose."""
        return {seat: fill.choice for seat, fill in (await self.seats(election_id)).items()}

    async def seats(self, election_id: int) -> dict[Seat, Fill]:
        rows = await self._sql.run(
            f"SELECT {_QUESTION}, choice, filled_by FROM seats WHERE election_id = ?"
            f" ORDER BY {_QUESTION}",
            election_id,
        )
        return {
            Seat(entry, low, high, bool(repeat)): Fill(choice, FilledBy(by))
            for entry, low, high, repeat, choice, by in rows
        }

    async def count_seats(self, election_id: int) -> dict[FilledBy, int]:
        rows = await self._sql.run(
            "SELECT filled_by, count(*) FROM seats WHERE election_id = ? GROUP BY 1", election_id
        )
        return dict.fromkeys(FilledBy, 0) | {FilledBy(by): count for by, count in rows}

    async def tally(self, election: Election) -> Tally:
        (row,) = await self._sql.run(
            "SELECT count(*), count(DISTINCT id), count(*) FILTER (WHERE ? IN (low, high)),"
            f" count(*) FILTER (WHERE choice = ?) FROM {_ANSWERS_IN_ELECTION}",
            election.winner,
            election.winner,
            election.id,
        )
        return Tally(*row)

    async def _replay(self, election: Election) -> Urn:
        urn, choices = Urn(await self.contest(election)), await self.choices_at_close(election)
        while urn.next_draw < election.next_draw:
            urn.step(choices.get)
        return urn

    async def _insert_list(self, table: str, election_id: int, items: Sequence[int | None]) -> None:
        await self._sql.run(
            f"INSERT INTO {table} SELECT ?, key, value FROM json_each(?)",
            election_id,
            json.dumps(items),
        )


class Answers(Queries):
    """Queries for each voter's answers, in the order in which they were given."""

    async def add(self, election_id: int, member_id: int | None, answer: Answer) -> None:
        await self._sql.run(
            "INSERT INTO answers VALUES (?1, ?2, ?3, ?4, ?5, ?6,"
            " (SELECT ifnull(max(position), 0) + 1 FROM answers WHERE member_id = ?1))",
            member_id,
            *answer.pair,
            election_id,
            answer.choice,
        )

    async def remove(self, member_id: int, pair: Pair) -> None:
        await self._sql.run(
            "DELETE FROM answers WHERE member_id = ? AND low = ? AND high = ? AND repeat = ?",
            member_id,
            *pair,
        )

    async def any_in(self, election_id: int) -> bool:
        query = f"SELECT 1 FROM {_ANSWERS_IN_ELECTION} LIMIT 1"
        return bool(await self._sql.run(query, election_id))

    async def voters(self, election_id: int) -> dict[int, VoterState]:
        """Return each voter's state and answers, by member id."""
        answers = await self._by_member(election_id)
        rows = await self._sql.run(
            f"SELECT id, {VOTER_COLUMNS} FROM members"
            " WHERE election_id = ? AND presence IS NOT NULL",
            election_id,
        )
        return {row[0]: read_voter(row[1:], answers[row[0]]) for row in rows}

    async def ballots(self, election_id: int, entries: tuple[int, ...]) -> list[Ballot]:
        return [
            Ballot.of(None if voter.entry is None else entries[voter.entry], voter.answers)
            for voter in (await self.voters(election_id)).values()
        ]

    async def _by_member(self, election_id: int) -> defaultdict[int, list[Answer]]:
        rows = await self._sql.run(
            f"SELECT member_id, low, high, repeat, choice FROM {_ANSWERS_IN_ELECTION}"
            " ORDER BY id, position",
            election_id,
        )
        answers = defaultdict[int, list[Answer]](list)
        for member_id, low, high, repeat, choice in rows:
            answers[member_id].append(Answer(Pair(low, high, bool(repeat)), choice))
        return answers

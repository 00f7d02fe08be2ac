"""Erasing identities, on request and with age, and erasing an ended election whole."""

import hmac
import re

from storage.elections import Election
from storage.inbox import Fingerprints
from storage.sql import Queries, StorageError
from storage.voter_lists import NOBODY, people_in

UNDO_SECONDS = 86_400
"""How long a cancellation can be undone."""

_ANONYMOUS = (
    "user_id = NULL, ticket = NULL, name = NULL, draft = NULL, language = '', message_id = NULL,"
    " reachable = false, proposed_in = NULL, first_picture_id = NULL, second_picture_id = NULL,"
    " reminder_id = NULL, cleared_up_to = 0"
)
_UNLISTED = "username = NULL, user_id = NULL, name = NULL"
# The value of `voters`, in options as they are typed or in a group's settings.
_VOTERS = re.compile(r'(?:(?<=voters=)|(?<="voters": "))[@#][^\s"]+')
# Telegram redelivers for a day, so two days of ids are enough to recognise any duplicate.
_INBOX_SECONDS = 2 * 86_400
_OPENING_SECONDS = 86_400
_DRAFT_SECONDS = 7 * 86_400
_FINGERPRINT_SECONDS = 31 * 86_400
# A running election keeps its group's sightings past a short retention, but not past this.
_SIGHTING_SECONDS = 7 * 86_400

_LARGEST_ID = 2**63 - 1


class Erasure(Queries):
    """Erases identities and old rows, and keeps the keyed hashes that outlast /forget_me."""

    async def forget_user(self, user_id: int) -> None:
        for statement in (
            "DELETE FROM changes WHERE member_id IN (SELECT id FROM members WHERE user_id = ?)",
            f"UPDATE members SET {_ANONYMOUS} WHERE user_id = ?",
            "UPDATE elections SET organiser_id = NULL WHERE organiser_id = ?",
            "UPDATE elections SET contact_ids = trim(replace(' ' || contact_ids || ' ',"
            " ' ' || ?1 || ' ', ' ')) WHERE contact_ids != '' AND instr(contact_ids, ?1)",
            "DELETE FROM drafts WHERE user_id = ?",
            "DELETE FROM prompts WHERE user_id = ?",
            "DELETE FROM zone_questions WHERE user_id = ?",
            "DELETE FROM sightings WHERE user_id = ?",
            "DELETE FROM openings WHERE user_id = ?",
            "UPDATE inbox SET payload = NULL WHERE set_aside AND instr(payload, ?)",
        ):
            await self._sql.run(statement, user_id)

    async def unlist_user(self, user_id: int, username: str | None) -> None:
        """Erase a user from every voter list, and from the options that would make one."""
        current = username and username.lower()
        theirs = "user_id = ? OR (user_id IS NULL AND username = ?)"
        rows = await self._sql.run(
            f"SELECT username FROM voter_lists WHERE {theirs}", user_id, current
        )
        await self._sql.run(f"UPDATE voter_lists SET {_UNLISTED} WHERE {theirs}", user_id, current)
        keys = {user_id, current, *(row[0] for row in rows)} - {None}

        def without(value: re.Match[str]) -> str:
            kept = (one for one in people_in(value[0]) if (one.username or one.user_id) not in keys)
            return ",".join(one.written for one in kept) or NOBODY

        for table, column in ("chats", "settings"), ("openings", "options"):
            query = f"SELECT DISTINCT {column} FROM {table} WHERE instr({column}, 'voters')"
            for (options,) in await self._sql.run(query):
                if (changed := _VOTERS.sub(without, options)) != options:
                    update = f"UPDATE {table} SET {column} = ? WHERE {column} = ?"
                    await self._sql.run(update, changed, options)
        for key in keys:
            word = f"#{key}" if key == user_id else f"@{key}"
            for statement in (
                "DELETE FROM zone_questions WHERE lower(request || ' ') GLOB ?",
                "DELETE FROM drafts WHERE intent = 'file' AND lower(contents) GLOB ?",
                "UPDATE inbox SET payload = NULL WHERE set_aside AND lower(payload) GLOB ?",
            ):
                await self._sql.run(statement, f"*voters*{word}[^a-z0-9_]*")

    async def dismiss(self, member_id: int) -> None:
        """Take a member out of an election before they have a vote. What they wrote stays."""
        await self._sql.run(
            f"UPDATE members SET {_ANONYMOUS}, joined = false, proposal_id = NULL, wrote = false"
            " WHERE id = ?",
            member_id,
        )

    async def note_spent_vote(self, election: Election, user_id: int) -> None:
        """Record that a user who is being forgotten has had their vote in this election."""
        mark = _mark(election, user_id)
        await self._sql.run("INSERT OR IGNORE INTO spent_votes VALUES (?, ?)", election.id, mark)

    async def has_spent_vote(self, election: Election, user_id: int) -> bool:
        query = "SELECT 1 FROM spent_votes WHERE election_id = ? AND mark = ?"
        return bool(await self._sql.run(query, election.id, _mark(election, user_id)))

    async def note_newcomer(self, election: Election, user_id: int) -> None:
        """Record that a user joined the group mid-election, in a form that outlasts /forget_me."""
        mark = _mark(election, user_id)
        await self._sql.run("INSERT OR IGNORE INTO newcomers VALUES (?, ?)", election.id, mark)

    async def drop_newcomer(self, election: Election, user_id: int) -> None:
        query = "DELETE FROM newcomers WHERE election_id = ? AND mark = ?"
        await self._sql.run(query, election.id, _mark(election, user_id))

    async def count_newcomers(self, election_id: int) -> int:
        query = "SELECT count(*) FROM newcomers WHERE election_id = ?"
        count: int = await self._sql.value(query, election_id)
        return count

    async def is_newcomer(self, election: Election, user_id: int) -> bool:
        query = "SELECT 1 FROM newcomers WHERE election_id = ? AND mark = ?"
        return bool(await self._sql.run(query, election.id, _mark(election, user_id)))

    async def note_removed_author(self, election: Election, proposal_id: int, user_id: int) -> None:
        """Record who wrote a proposal that is being removed, in a form that outlasts /forget_me."""
        query = "INSERT OR IGNORE INTO removed_authors VALUES (?, ?, ?, false)"
        await self._sql.run(query, election.id, _mark(election, user_id), proposal_id)

    async def removed_authors(self, election: Election, proposal_id: int) -> list[int]:
        """Return the ids of the present members who wrote a removed proposal."""
        query = "SELECT mark FROM removed_authors WHERE election_id = ? AND proposal_id = ?"
        marks = {row[0] for row in await self._sql.run(query, election.id, proposal_id)}
        query = "SELECT id, user_id FROM members WHERE election_id = ? AND user_id IS NOT NULL"
        members = await self._sql.run(query, election.id)
        return [key for key, user_id in members if _mark(election, user_id) in marks]

    async def stop_authors(self, election: Election, proposal_id: int) -> bool:
        """Stop a removed proposal's authors from proposing, and return whether it had any."""
        query = (
            "UPDATE removed_authors SET stopped = true"
            " WHERE election_id = ? AND proposal_id = ? RETURNING 1"
        )
        return bool(await self._sql.run(query, election.id, proposal_id))

    async def is_stopped(self, election: Election, user_id: int) -> bool:
        query = "SELECT 1 FROM removed_authors WHERE election_id = ? AND mark = ? AND stopped"
        return bool(await self._sql.run(query, election.id, _mark(election, user_id)))

    async def forget_names(self, election_id: int) -> None:
        """Erase an election's names, and its authors' consent to be named."""
        for table, columns in (
            ("members", "name = NULL, told_of_names = 0"),
            ("authors", "signed = 0"),
        ):
            await self._sql.run(f"UPDATE {table} SET {columns} WHERE election_id = ?", election_id)

    async def expire(self, unix: float, retention: float) -> None:
        """Erase the identities that are past their retention, and rows that have served."""
        expired = "SELECT id FROM elections WHERE ended_unix <= ? AND NOT anonymised"
        # Once a cancellation can no longer be undone, its vote can never go on.
        settled = "SELECT id FROM elections WHERE seconds_left IS NULL AND ended_unix <= ?"
        for statement, age in (
            (
                "UPDATE elections SET seconds_left = NULL"
                " WHERE seconds_left IS NOT NULL AND ended_unix <= ?",
                min(retention, UNDO_SECONDS),
            ),
            (f"DELETE FROM balls WHERE election_id IN ({settled})", 0),
            (f"DELETE FROM spent_votes WHERE election_id IN ({settled})", 0),
            (f"DELETE FROM newcomers WHERE election_id IN ({settled} AND winner IS NULL)", 0),
            # A result may have a run-off, which keeps the same people out.
            (f"DELETE FROM newcomers WHERE election_id IN ({settled})", retention),
            (f"DELETE FROM removed_authors WHERE election_id IN ({settled})", 0),
            (f"DELETE FROM changes WHERE election_id IN ({settled})", 0),
            (f"DELETE FROM drafts WHERE election_id IN ({settled})", 0),
            ("DELETE FROM drafts WHERE sent_unix <= ?", _DRAFT_SECONDS),
            (f"DELETE FROM prompts WHERE election_id IN ({settled})", 0),
            ("DELETE FROM prompts WHERE shown_unix <= ?", _OPENING_SECONDS),
            ("DELETE FROM zone_questions WHERE asked_unix <= ?", _OPENING_SECONDS),
            (f"UPDATE members SET {_ANONYMOUS} WHERE election_id IN ({expired})", retention),
            (
                f"UPDATE voter_lists SET {_UNLISTED} WHERE election_id IN ({expired})"
                " AND election_id NOT IN (SELECT election_id FROM repeats JOIN elections"
                " ON elections.id = election_id WHERE voters = 'listed')",  # They vote in the next.
                retention,
            ),
            (
                "UPDATE elections SET organiser_id = NULL, organiser_channel = NULL,"
                " contact_ids = '',"
                f" anonymised = true WHERE id IN ({expired})"
                " AND id NOT IN (SELECT election_id FROM repeats)",  # They organise the next.
                retention,
            ),
            (
                "DELETE FROM sightings WHERE seen_unix <= ? AND chat_id NOT IN"
                " (SELECT chat_id FROM elections WHERE ended_unix IS NULL)",
                retention,
            ),
            ("DELETE FROM sightings WHERE seen_unix <= ?", max(retention, _SIGHTING_SECONDS)),
            ("DELETE FROM openings WHERE asked_unix <= ?", _OPENING_SECONDS),
            ("DELETE FROM fingerprints WHERE seen_unix <= ?", _FINGERPRINT_SECONDS),
            (
                "DELETE FROM inbox WHERE received_unix <= ? AND (payload IS NULL OR set_aside)",
                _INBOX_SECONDS,
            ),
        ):
            await self._sql.run(statement, unix - age)


def _mark(election: Election, user_id: int) -> bytes:
    """Hash a user's id with the election's seed, so that the id itself need not be kept."""
    return hmac.digest(election.seed, b"%d" % user_id, "sha256")


class Deletion(Queries):
    """Deletes elections from a file of any format. Foreign keys must be off meanwhile."""

    async def delete_election(self, election_id: int) -> None:
        """Delete an ended election and all its rows. Its id is never given out again."""
        ended = 0 < election_id <= _LARGEST_ID and await self._sql.run(
            "SELECT ended_unix IS NOT NULL FROM elections WHERE id = ?", election_id
        )
        if not ended:
            raise StorageError(f"there is no election {election_id}; see `triadbot status --all`")
        if not ended[0][0]:
            raise StorageError(
                f"election {election_id} is still running; "
                "its organiser or an admin can end it with /cancel_election"
            )
        tables = await self._sql.run(
            "SELECT tables.name FROM sqlite_master AS tables, pragma_table_info(tables.name) AS c"
            " WHERE tables.type = 'table' AND c.name = 'election_id'"
        )
        if await self._sql.run("SELECT 1 FROM sqlite_master WHERE name = 'fingerprints'"):
            # Or an edit of the command that opened it would pass for a second try.
            query = "SELECT chat_id, command_id FROM elections WHERE id = ?"
            await Fingerprints(self._sql).ignore_edits(
                *(await self._sql.run(query, election_id))[0]
            )
        for (table,) in tables:
            await self._sql.run_in_thread(f"DELETE FROM {table} WHERE election_id = ?", election_id)
        await self._sql.run("DELETE FROM elections WHERE id = ?", election_id)

    async def wipe_traces(self) -> bool:
        """Rebuild the file and empty its log, outside a transaction. Say whether both worked.

        Deleting zeroes a row, but not the copies left in pages that it was once moved out of.
        """
        try:
            await self._sql.run_in_thread("VACUUM")
            (outcome,) = await self._sql.run_in_thread("PRAGMA wal_checkpoint(TRUNCATE)")
        except StorageError:
            return False
        return not outcome["busy"]

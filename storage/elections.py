"""An election as it is stored, and the queries that find one."""

from enum import StrEnum
from math import ceil
from typing import NamedTuple

from pydantic import BaseModel

from storage.sql import Row, Table
from triadic.contest import Ties
from triadic.effort import Effort
from triadic.rules import PAPERS_RULE, RULES, Rule, VotingRule
from triadic.running.protocol import Stage

RESUMABLE = "(ended_unix IS NULL OR seconds_left IS NOT NULL)"
# An election lives in its topic, and in the main chat too while that topic is closed or gone.
_LIVES_IN = "chat_id = ?1 AND (thread_id IS ?2 OR (topic_lost AND ?2 IS NULL))"


class Phase(StrEnum):
    COLLECTING = "collecting"
    VOTING = "voting"
    FINISHED = "finished"
    CANCELLED = "cancelled"


class Voters(StrEnum):
    """Who can vote."""

    ANYONE = "anyone"
    ADMINS = "admins"
    LISTED = "listed"


class CardState(StrEnum):
    """Whether the group has the election's card."""

    MISSING = "missing"
    SENDING = "sending"
    POSTED = "posted"
    REFUSED = "refused"


class News(StrEnum):
    """What every member is told, a few of them at a time."""

    NEW_QUESTION = "new question"
    MISSED_THE_START = "missed the start"
    LAST_REMINDER = "last reminder"
    ENDING = "ending"
    RESTORED = "restored"


class Counts(NamedTuple):
    """An election's size, which triggers keep up to date."""

    proposals: int
    listed: int
    joined: int
    entrants: int


class Venue(BaseModel):
    """Where an election is held, and who runs it."""

    chat_id: int
    thread_id: int | None
    topic_lost: bool = False
    """The topic refused a message, so the group's main chat now serves too."""
    chat_title: str
    chat_is_public: bool
    in_comments: bool = False
    in_channel: bool = False
    anchor_id: int | None = None
    """The message to reply to, since only a reply lands in a thread that is no topic."""
    command_id: int | None = None
    """The message that opened it, an edit of which corrects the question."""
    organiser_id: int | None
    """None for an anonymous admin, or an organiser who has been forgotten."""
    organiser_channel: int | None = None
    contact_ids: str = ""
    """The admins who have steered an election that has no organiser, separated by spaces."""
    anonymised: bool = False
    decided_by_admins: str = ""
    """The matters, such as `question`, in which an admin has overruled the organiser."""

    @property
    def contacts(self) -> list[int]:
        """The users to whom notices for the organiser go."""
        return [self.organiser_id] if self.organiser_id else [*map(int, self.contact_ids.split())]

    def add_contact(self, user_id: int) -> None:
        """Have an admin get the organiser's notices, if there is no organiser."""
        if not (self.organiser_id or user_id in self.contacts):
            self.contact_ids = f"{self.contact_ids} {user_id}".strip()

    def remove_contact(self, user_id: int) -> None:
        """Take the election out of the hands of its organiser, or of one of those admins."""
        self.contact_ids = " ".join(str(each) for each in self.contacts if each != user_id)
        self.organiser_id = None


class Brief(BaseModel):
    """The question, and the options in force."""

    question: str
    picture_id: str | None = None
    """The file id of a photo that came with the question."""
    picture_has_spoiler: bool = False
    language: str
    rule: VotingRule = PAPERS_RULE
    record_version: int = 1
    winners: int = 1
    collect: float = 86_400
    vote: float
    patience: float | None
    effort: Effort
    balls_wanted: int | None
    ties: Ties
    proposals_each: int = 3
    run_off_of: int | None = None
    """The election whose close result this one settles."""
    names_shown: bool
    record_open: bool
    quorum: str | None = None
    """The least turnout for a result: a number of people such as `15`, or a share such as `40%`."""
    time_chosen: bool | None = None
    """Whether somebody chose when the vote ends. None if an earlier release opened it."""
    voters: Voters = Voters.ANYONE
    asked: str | None = None
    """The options as the organiser gave them, such as `vote=friday 12:00 ask=group`, whatever
    became of them since. None for an election from before these were kept. A list of voters
    is left out, so that its names can be erased."""


class Timeline(BaseModel):
    """Its phase and its timers. Names in `_at` are in bot time, and in `_unix` by the calendar."""

    phase: Phase = Phase.COLLECTING
    deadline: float = 0
    vote_ends_at: float | None = None
    """Set if the organiser named a moment, which then holds whenever voting starts."""
    vote_length: float = 0
    """The vote's seconds with all extensions. Zero until it starts."""
    warning_at: float | None = None
    alarm_at: float | None = None
    due_at: float | None = None
    """The earliest of `deadline`, `warning_at`, `alarm_at` and the group's reminder."""
    seconds_left: float | None = None
    """What was left of the phase at its cancellation, for as long as that can be undone."""
    opened_unix: float = 0
    voting_since_unix: float = 0
    ended_unix: float | None = None


class Progress(BaseModel):
    """How far its vote has come, and how it ended."""

    seed: bytes
    key: bytes = b""
    balls_each: int = 1
    has_entrants: bool = True
    """False once voting has begun with no member holding an entry."""
    next_draw: int = 0
    stage: Stage = Stage.OPEN
    group_size: int | None = None
    answered: int = 0
    """How many voters have answered so far."""
    voter_count: int = 0
    """How many voters there are, whether or not they have answered."""
    turnout: int = 0
    """How many voters are counted so far: those who have answered, or who hold an entry."""
    percent_done: int = 0
    urn_winner: int | None = None
    winner: int | None = None
    verdict: str | None = None
    """Its `Figures` as JSON, since it takes every answer to work them out."""


class Notices(BaseModel):
    """What has been posted for it, so that nothing is posted twice."""

    card_state: CardState = CardState.MISSING
    card_id: int | None = None
    invited_at: float | None = None
    organiser_told: bool = False
    """The organiser has been told that the vote has gone quiet."""
    quiet_notice_id: int | None = None
    """The message that told them, for as long as it offers to finish the vote."""
    quiet_notice_group: int | None = None
    """The group that holds that message, or None if the organiser's private chat does."""
    last_call_posted: bool = False
    told_of_limit: bool = False
    """The organiser has been told that someone was turned away because it is full."""
    group_reminded: bool = False
    again_asked_unix: float = 0
    """When a member was asked whether to hold it again, if that question is still open."""
    chart_file: str | None = None
    hidden: bool = False
    """An admin has taken its result out of the group's history."""


class Backlog(BaseModel):
    """The work that it still owes, which a restart takes up."""

    behind: bool = False
    """Its phase's own work was too much for one event, and goes on in a later one."""
    news: News | None = None
    told_up_to: int = 0
    """The id of the last member who has had the news."""
    result_owed: bool = False
    """The group refused the result, which is posted once the bot may write there."""
    chart_due: bool = False


class Election(Row, Venue, Brief, Timeline, Progress, Notices, Backlog):
    """One election: a row in six parts."""

    @property
    def offers(self) -> Rule:
        """What its voting rule offers."""
        return RULES[self.rule]

    @property
    def has_final(self) -> bool:
        """The released name of `offers.everyone_votes`."""
        return self.offers.everyone_votes

    @property
    def names_after(self) -> bool:
        """Whether judging is blind, and the result names the winners' authors."""
        return "names=after" in (self.asked or "").split()

    @property
    def keeps_names(self) -> bool:
        return self.names_shown or self.names_after

    @property
    def running(self) -> bool:
        return self.phase in (Phase.COLLECTING, Phase.VOTING)

    def note_time_chosen(self) -> None:
        """Record that somebody chose the vote's end, unless an earlier release opened it."""
        if self.time_chosen is not None:
            self.time_chosen = True

    @property
    def time_can_stand(self) -> bool:
        """Whether choosing the vote's end would make that time stand."""
        return self.time_chosen is not None and self.offers.one_visit and self.patience is None

    @property
    def time_stands(self) -> bool:
        """Whether the vote runs until its deadline, unless every member has voted."""
        return self.time_can_stand and bool(self.time_chosen)

    @property
    def people(self) -> int:
        """The number of people that the turnout is measured against."""
        return max(self.group_size or 0, self.voter_count)

    @property
    def quorum_is_share(self) -> bool:
        return self.quorum is not None and self.quorum.endswith("%")

    @property
    def quorum_needed(self) -> int:
        """The least turnout for a result, or 0 if there is no quorum. A share is rounded up."""
        number = int((self.quorum or "0").removesuffix("%"))
        return ceil(number * self.people / 100) if self.quorum_is_share else number

    @property
    def short_of_quorum(self) -> int:
        """How many more voters a running vote needs for its quorum."""
        return max(self.quorum_needed - self.turnout, 0)


class Elections(Table[Election]):
    name = "elections"
    model = Election

    async def living_in(self, chat_id: int, thread_id: int | None) -> Election | None:
        """Find the running election that a command sent here is about, if there is just one."""
        if own := await self.running_in(chat_id, thread_id):
            return own
        guests = await self.guests_in(chat_id, thread_id)
        return guests[0] if len(guests) == 1 else None

    async def guests_in(self, chat_id: int, thread_id: int | None) -> list[Election]:
        """Return the elections that run here, including those whose own topic is lost."""
        return await self._where(f"{_LIVES_IN} AND ended_unix IS NULL", chat_id, thread_id)

    async def note_topic(self, chat_id: int, thread_id: int | None, *, is_open: bool) -> None:
        """Record that a topic was closed or reopened, which moves its elections out or back."""
        await self._sql.run(
            "UPDATE elections SET topic_lost = ? WHERE chat_id = ? AND thread_id = ?"
            " AND (? OR ended_unix IS NULL)",
            not is_open,
            chat_id,
            thread_id,
            is_open,
        )

    async def opened_by(self, chat_id: int, message_id: int) -> Election | None:
        return await self._first("chat_id = ? AND command_id = ?", chat_id, message_id)

    async def running_in(self, chat_id: int, thread_id: int | None) -> Election | None:
        """Find the election that takes up this topic's, or the main chat's, one place."""
        return await self._first(
            "chat_id = ? AND thread_id IS ? AND ended_unix IS NULL", chat_id, thread_id
        )

    async def running_in_chat(self, chat_id: int) -> list[Election]:
        return await self._where("chat_id = ? AND ended_unix IS NULL", chat_id)

    async def is_running_under(self, chat_title: str) -> bool:
        """Return whether an election is running in any group with this title."""
        return bool(await self._first("ended_unix IS NULL AND chat_title = ?", chat_title))

    async def is_running_for(self, organiser_id: int) -> bool:
        return bool(await self._first("organiser_id = ? AND ended_unix IS NULL", organiser_id))

    async def organised_by(self, organiser_id: int) -> list[Election]:
        """Return the running elections that this user organises."""
        return await self._where("organiser_id = ? AND ended_unix IS NULL", organiser_id)

    async def resumable_in_chat(self, chat_id: int) -> list[Election]:
        """Return a chat's running elections, and the cancelled ones that can be restored."""
        return await self._where(f"chat_id = ? AND {RESUMABLE}", chat_id)

    async def recently_won_in(self, chat_id: int) -> list[Election]:
        """Return a chat's elections that had a winner, and still know who took part."""
        return await self._where("chat_id = ? AND winner IS NOT NULL AND NOT anonymised", chat_id)

    async def running_ids(self) -> list[int]:
        rows = await self._sql.run("SELECT id FROM elections WHERE due_at IS NOT NULL")
        return [row[0] for row in rows]

    async def running_in_channels(self) -> list[int]:
        """Return the ids of the elections whose cards stand in channels."""
        query = (
            "SELECT id FROM elections WHERE due_at IS NOT NULL AND in_channel AND card_state = ?"
        )
        return [row[0] for row in await self._sql.run(query, CardState.POSTED)]

    async def last_finished_in(self, chat_id: int, thread_id: int | None) -> Election | None:
        return await self._first(
            f"{_LIVES_IN} AND phase = 'finished' AND NOT hidden ORDER BY ended_unix DESC, id DESC",
            chat_id,
            thread_id,
        )

    async def last_ended_in(self, chat_id: int, thread_id: int | None) -> Election | None:
        return await self._first(
            f"{_LIVES_IN} AND ended_unix IS NOT NULL ORDER BY ended_unix DESC, id DESC",
            chat_id,
            thread_id,
        )

    async def run_off_for(self, election_id: int) -> Election | None:
        """Find an election's run-off, unless it was cancelled or had no winner."""
        return await self._first(
            "run_off_of = ? AND (ended_unix IS NULL OR winner IS NOT NULL)", election_id
        )

    async def run_offs_won_after(self, election: Election) -> list[Election]:
        """Return the run-offs that followed an election in turn, and had a winner."""
        run_off = await self.run_off_for(election.id)
        if run_off is None or run_off.winner is None:
            return []
        return [run_off, *await self.run_offs_won_after(run_off)]

    async def original_of(self, election: Election) -> Election:
        """Return the election that led to a run-off, or any other election itself."""
        while first := await self.find(election.run_off_of or 0):
            election = first
        return election

    async def counts(self, election_id: int) -> Counts:
        (row,) = await self._sql.run(
            f"SELECT {', '.join(Counts._fields)} FROM counts WHERE election_id = ?", election_id
        )
        return Counts(*row)

    async def ballot_revision(self, election_id: int) -> int:
        """Return a number that rises whenever a proposal or a member's entry changes."""
        query = "SELECT revision FROM counts WHERE election_id = ?"
        revision: int = await self._sql.value(query, election_id)
        return revision

    async def count_opened(self, chat_id: int, organiser_id: int | None, since_unix: float) -> int:
        """Count the elections opened since then in this chat, or by this organiser anywhere."""
        count: int = await self._sql.value(
            "SELECT count(*) FROM elections WHERE (chat_id = ? OR organiser_id = ?)"
            " AND opened_unix > ?",
            chat_id,
            organiser_id,
            since_unix,
        )
        return count

    async def with_work_left(self) -> list[int]:
        """Return the ids of the elections with work or a broadcast to finish."""
        rows = await self._sql.run("SELECT id FROM elections WHERE behind OR news IS NOT NULL")
        return [row[0] for row in rows]

    async def finished(self) -> list[Election]:
        return await self._where("phase = 'finished' ORDER BY ended_unix, id")

    async def newest(self) -> Election | None:
        return await self._first("true ORDER BY id DESC")

    async def owing_results(self, chat_id: int) -> list[Election]:
        """Return the elections whose result this group refused."""
        return await self._where("chat_id = ? AND result_owed ORDER BY id", chat_id)

    async def awaiting_charts(self) -> list[Election]:
        return await self._where("chart_due")

    async def move(self, old_chat_id: int, new_chat_id: int) -> None:
        """Move a group's rows to its supergroup, less message ids, which mean nothing there."""
        await self._sql.run(
            "UPDATE OR IGNORE elections SET chat_id = ?, card_state = 'missing', card_id = NULL,"
            " command_id = NULL, anchor_id = NULL WHERE chat_id = ?",
            new_chat_id,
            old_chat_id,
        )
        for table in "sightings", "openings":
            await self._sql.run(
                f"UPDATE OR IGNORE {table} SET chat_id = ? WHERE chat_id = ?",
                new_chat_id,
                old_chat_id,
            )

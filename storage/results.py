"""Working out an election's result from its rows, with all that announcing it takes."""

import zlib
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from pydantic import BaseModel

from storage.elections import Election, Voters
from storage.history import Place, pack_ranking
from storage.outbox import Attachment
from storage.proposals import Proposal
from storage.store import Store
from storage.votes import Tally
from triadic.certainty import Assessment, Comparison, Kind, assess, turnout_of
from triadic.estimates import Sureness
from triadic.final import HeadToHead
from triadic.once import FINALISTS
from triadic.result import Evidence, Result, Verdict
from triadic.rule import elect_without_urn
from triadic.running.protocol import Stage
from triadic.triad import FilledBy, UndecidedError

_FEWEST_FOR_COUNTS = 3


class Figures(BaseModel, frozen=True):
    """The counts that a result's words are made from. `Election.verdict` keeps them as JSON."""

    verdict: Verdict
    tally: Tally
    seats: dict[FilledBy, int]
    proposals: int
    sureness: Sureness | None = None
    winners: tuple[int, ...] = ()
    """Earlier releases stored none: read them with `winners_of`."""
    withdrawn: int = 0
    turnout: int | None = None
    """Those who hold an entry or have answered. Earlier releases stored none, and no assessment."""
    assessment: Assessment | None = None
    comparisons: tuple[Comparison, ...] = ()
    """Those of the assessment's that are worth showing."""
    urn_emptied: bool = False
    quorum_missed: bool = False
    is_withheld: bool = False
    """So few took part that any count would publish their answers."""

    @classmethod
    def of(cls, election: Election) -> "Figures":
        """Read the figures that were stored when an election finished."""
        return cls.model_validate_json(election.verdict or "")

    @property
    def left(self) -> int:
        """How many proposals could still win at the close."""
        return self.proposals - self.withdrawn

    @property
    def voted(self) -> int:
        """The turnout: everyone who is counted in a head-to-head."""
        return self.verdict.answered if self.turnout is None else self.turnout

    @property
    def compared(self) -> list[HeadToHead]:
        """The last winner's nearest rivals, less any that nobody set against it."""
        return [result for result in self.verdict.rivals if result.won or result.lost]

    @property
    def invites_run_off(self) -> bool:
        return bool(self.assessment and self.assessment.invites_run_off and not self.is_withheld)

    def people(self, election: Election) -> int:
        """Return the number of people that the turnout is measured against."""
        return max(self.verdict.voters, self.voted, election.group_size or 0)


class OpenRecord(NamedTuple):
    """The record as a file to post, with what members need to check it."""

    file: Attachment
    seed_hash: str
    seats_hash: str
    numbers: dict[int, int]
    """Each voter's number in it, by their member's id."""


class Outcome(NamedTuple):
    """All that announcing a result takes. It pickles, so another process can work it out."""

    winner: int | None
    urn_winner: int | None
    draws: int
    figures: Figures
    ranking: list[str]
    """Packed for storing, and empty under the older rules."""
    record: OpenRecord | None


def winners_of(election: Election) -> tuple[int, ...]:
    """Return the numbers of an election's winning proposals, the best first.

    If each had a place and nobody voted, they are in no order, and `election.winner` is None.
    """
    if election.winners > 1 and election.verdict:
        return Figures.of(election).winners
    return () if election.winner is None else (election.winner,)


async def losers_of(store: Store, election: Election) -> list[Proposal]:
    """Return the proposals that were neither withdrawn nor, after any run-off, elected."""
    proposals, winners = await store.proposals.all_in(election.id), winners_of(election)
    elected = {p.folded for p in proposals if p.number in winners}
    for run_off in await store.elections.run_offs_won_after(election):
        pair = await store.proposals.all_in(run_off.id)
        elected -= {p.folded for p in pair}
        elected |= {p.folded for p in pair if p.number == run_off.winner}
    return [p for p in proposals if p.folded not in elected and not p.withdrawn]


async def decide(election: Election, store: Store) -> Outcome:
    """Apply the rule's definition, and change nothing. A finished election keeps its winner."""
    evidence = await store.votes.evidence(election)
    turnout = (
        len(evidence.contest.entries) if election.record_version == 1 else turnout_of(evidence)
    )
    quorum_missed = bool(evidence.proposals) and turnout < election.quorum_needed
    result = Result() if quorum_missed else _apply_rule(election, evidence)
    if election.running:
        election = election.model_copy()
        election.winner, election.urn_winner = result.winner, result.urn_winner
        election.next_draw = result.draws or election.next_draw
    left = [number for number in evidence.proposals if number not in evidence.withdrawn]
    # With no answer the rule ranks nothing, but none is needed if there is a place for each.
    unopposed = left if len(left) <= election.winners and not quorum_missed else []
    assessment = assess(_as_counted(election, evidence), result)
    # With a voter list, the rest of the group reads the result too.
    is_whole_group = election.voters is Voters.ANYONE and turnout == election.group_size
    is_few = turnout < _FEWEST_FOR_COUNTS and not is_whole_group
    is_withheld = is_few and bool(turnout or assessment)
    comparisons = () if is_withheld else _worth_showing(election, assessment, turnout)
    answers = [len(answers) for _, answers in evidence.voters if answers]
    last = result.ranking[: election.winners][-1:]
    rivals = tuple(HeadToHead(*each[1:5]) for each in comparisons if each.proposal in last)
    winner = await store.proposals.numbered(election.id, filter(None, [election.winner]))
    figures = Figures(
        verdict=Verdict(rivals, len(evidence.voters), len(answers), sum(answers), result.circle),
        tally=await store.votes.tally(election),
        seats=await store.votes.count_seats(election.id),
        proposals=len(evidence.proposals),
        sureness=result.sureness,
        winners=tuple(result.ranking[: election.winners] or unopposed),
        withdrawn=len(evidence.withdrawn),
        turnout=turnout,
        assessment=assessment,
        comparisons=comparisons,
        urn_emptied=any(proposal.out_at_draw is not None for proposal in winner.values()),
        quorum_missed=quorum_missed,
        is_withheld=is_withheld,
    )
    ranking = [] if is_withheld else pack_ranking(list(_places(result, election.winners)))
    record = await _open_record(election, store, result)
    return Outcome(
        election.winner, election.urn_winner, election.next_draw, figures, ranking, record
    )


def is_outdated(election: Election) -> bool:
    """Return whether an earlier release stored too little to show a finished election's result."""
    if election.verdict is None:
        return True
    return bool(election.winner and Figures.of(election).turnout is None)


def _places(result: Result, winners: int) -> Iterator[Place]:
    """Yield each place in the ranking, compared with the winner and with the next place."""
    ranking, margins = result.ranking, result.margins
    if margins is None:
        return
    too_close = False
    for place, (proposal, below) in enumerate(zip_longest(ranking, ranking[1:]), 1):
        by_winner = margins.head_to_head(ranking[0], proposal)[1:] if place > 1 else (0, 0, 0)
        by_next = margins.head_to_head(proposal, below)[1:] if below else (0, 0, 0)
        yield Place(place, proposal, *by_winner, too_close, *by_next)
        if below:
            # As in the result's own words, a finalist that lost is held against every winner.
            elected = ranking[:winners] if winners <= place < winners + FINALISTS else []
            too_close = margins.sureness([proposal, *elected], [below]) is Sureness.TOO_CLOSE


def _worth_showing(
    election: Election, assessment: Assessment | None, turnout: int
) -> tuple[Comparison, ...]:
    """Leave out of an estimate the pairs on which too few are known for a count to tell."""
    if assessment is None or assessment.kind is not Kind.ESTIMATED or election.winners > 1:
        return assessment.comparisons if assessment else ()
    # The urn alone asks few about any one pair.
    least = 0 if election.offers.everyone_votes else turnout / 2
    return tuple(each for each in assessment.comparisons if each.won + each.lost > least)


def _as_counted(election: Election, evidence: Evidence) -> Evidence:
    """Make each entry a voter where format 1, which counted entries alone, made none."""
    if _counts_entries(election, evidence):
        return replace(evidence, voters=[(e, ()) for e in range(len(evidence.contest.entries))])
    return evidence


def _counts_entries(election: Election, evidence: Evidence) -> bool:
    """Return whether entries alone decide, as they do between two proposals in format 1."""
    return election.record_version == 1 and not evidence.contest.uses_urn


def _apply_rule(election: Election, evidence: Evidence) -> Result:
    if not _counts_entries(election, evidence):
        try:
            return election.offers.decide(evidence)
        except UndecidedError:
            if election.running and election.stage is Stage.OVER:
                raise
            return Result()  # The vote is under way, or was cancelled.
    winner = elect_without_urn(evidence.contest)
    return Result() if winner is None else Result([winner])


async def _open_record(election: Election, store: Store, result: Result) -> OpenRecord | None:
    if not election.record_open or election.winner is None:
        return None
    record, numbers = await store.records.numbered(election, result)
    content = zlib.compress(record.model_dump_json().encode())
    file = Attachment(filename="record.json", content=content, packed=True)
    return OpenRecord(file, record.seed_hash, record.seats_hash, numbers)

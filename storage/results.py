"""Working out an election's result from its rows, with all that announcing it takes."""

import zlib
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from pydantic import BaseModel

from storage.elections import Election
from storage.history import Place, pack_ranking
from storage.outbox import Attachment
from storage.store import Store
from storage.votes import Tally
from triadic.estimates import Sureness
from triadic.final import HeadToHead, hold_final
from triadic.once import FINALISTS
from triadic.result import NEAREST_RIVALS, Evidence, Result, Verdict, verdict_on
from triadic.rule import elect_without_urn
from triadic.running.protocol import Stage
from triadic.triad import FilledBy, UndecidedError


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

    @property
    def left(self) -> int:
        """How many proposals could still win at the close."""
        return self.proposals - self.withdrawn

    @property
    def voted(self) -> int:
        """How many people voted. An entry for one of two proposals is a vote."""
        of_two = self.verdict.rivals if self.proposals == 2 else ()
        return max([self.verdict.answered, *(result.won + result.lost for result in of_two)])

    @property
    def compared(self) -> list[HeadToHead]:
        """The last winner's nearest rivals, less any that nobody set against it."""
        return [result for result in self.verdict.rivals if result.won or result.lost]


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
        return Figures.model_validate_json(election.verdict).winners
    return () if election.winner is None else (election.winner,)


async def decide(election: Election, store: Store) -> Outcome:
    """Apply the rule's definition, and change nothing. A finished election keeps its winner."""
    evidence = await store.votes.evidence(election)
    result = _apply_rule(election, evidence)
    if election.running:
        election = election.model_copy()
        election.winner, election.urn_winner = result.winner, result.urn_winner
        election.next_draw = result.draws or election.next_draw
    left = [number for number in evidence.proposals if number not in evidence.withdrawn]
    # With no answer the rule ranks nothing, but none is needed if there is a place for each.
    unopposed = left if len(left) <= election.winners else []
    figures = Figures(
        verdict=_verdict(election, evidence, result),
        tally=await store.votes.tally(election),
        seats=await store.votes.count_seats(election.id),
        proposals=len(evidence.proposals),
        sureness=result.sureness,
        winners=tuple(result.ranking[: election.winners] or unopposed),
        withdrawn=len(evidence.withdrawn),
    )
    ranking = pack_ranking(list(_places(result, election.winners)))
    record = await _open_record(election, store, result)
    return Outcome(
        election.winner, election.urn_winner, election.next_draw, figures, ranking, record
    )


def _places(result: Result, winners: int) -> Iterator[Place]:
    """Yield each place in the ranking, compared with the winner and with the place above."""
    ranking, margins = result.ranking, result.margins
    if margins is None or not ranking:
        return
    yield Place(1, ranking[0], 0, 0, 0, too_close=False)
    for place, (above, proposal) in enumerate(pairwise(ranking), 2):
        # As in the result's own words, a finalist that lost is held against every winner.
        elected = ranking[:winners] if winners < place <= winners + FINALISTS else []
        too_close = margins.sureness([above, *elected], [proposal]) is Sureness.TOO_CLOSE
        yield Place(place, *margins.head_to_head(ranking[0], proposal), too_close)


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


def _verdict(election: Election, evidence: Evidence, result: Result) -> Verdict:
    """Build the `Verdict`: the turnout, and the lowest-placed winner's counts against rivals."""
    winner, proposals, voters = election.winner, evidence.proposals, len(evidence.voters)
    if winner is None:
        return Verdict((), voters, 0, 0)
    if _counts_entries(election, evidence):
        count = evidence.contest.entries.count
        rivals = (HeadToHead(p, count(winner), count(p), 0) for p in proposals if p != winner)
        return Verdict(tuple(rivals), voters, 0, 0)
    if margins := result.margins:
        last_winner = result.ranking[: evidence.winners][-1]
        losers = result.ranking[evidence.winners :]
        # In the order of the ranking, but never leaving out one that is ahead of the winner.
        ahead = [loser for loser in losers if margins.margin(last_winner, loser) < 0]
        named = [*dict.fromkeys([*ahead[:1], *losers])][:NEAREST_RIVALS]
        nearest = sorted(named, key=losers.index)
        answers = [len(answers) for _, answers in evidence.voters if answers]
        rivals = (margins.head_to_head(last_winner, rival) for rival in nearest)
        return Verdict(tuple(rivals), voters, len(answers), sum(answers))
    verdict = verdict_on(winner, proposals, evidence.ballots, circle=result.circle)
    if election.offers.everyone_votes or not evidence.contest.uses_urn:
        return verdict
    # The urn alone asks few about any one pair, and a few prove nothing.
    final = hold_final(evidence.contest.key, winner, proposals, evidence.ballots)
    telling = (rival for rival in verdict.rivals if 2 * (rival.won + rival.lost) > voters)
    return replace(verdict, rivals=tuple(telling), circle=final == (winner, True))


async def _open_record(election: Election, store: Store, result: Result) -> OpenRecord | None:
    if not election.record_open or election.winner is None:
        return None
    record, numbers = await store.records.numbered(election, result)
    content = zlib.compress(record.model_dump_json().encode())
    file = Attachment(filename="record.json", content=content, packed=True)
    return OpenRecord(file, record.seed_hash, record.seats_hash, numbers)

"""The figures behind a result. They take every answer to work out, so they are kept."""

from dataclasses import replace

from pydantic import BaseModel

from storage.elections import Election
from storage.store import Store
from storage.votes import Tally
from triadic.final import HeadToHead, hold_final
from triadic.standins import FilledBy
from triadic.verdict import Verdict, verdict_on


class Figures(BaseModel, frozen=True):
    verdict: Verdict
    tally: Tally
    seats: dict[FilledBy, int]
    proposals: int

    @property
    def compared(self) -> list[HeadToHead]:
        """The nearest rivals, less any that nobody set against the winner."""
        return [result for result in self.verdict.rivals if result.won or result.lost]


async def work_out(election: Election, store: Store) -> Figures:
    contest, winner = await store.votes.contest(election), election.winner
    proposals = set(contest.entries)
    ballots = await store.answers.ballots(election.id, contest.entries)
    if winner is None:
        verdict = Verdict((), len(ballots), 0, 0)
    elif contest.uses_urn:
        final = hold_final(contest.key, election.urn_winner or winner, proposals, ballots)
        verdict = verdict_on(winner, proposals, ballots, circle=final == (winner, True))
        if not election.has_final:  # It asks few about any one pair, and a few prove nothing.
            telling = (r for r in verdict.rivals if 2 * (r.won + r.lost) > verdict.voters)
            verdict = replace(verdict, rivals=tuple(telling))
    elif election.record_version == 1:  # Its rule counts entries, with a member or without.
        count = contest.entries.count
        rivals = (HeadToHead(p, count(winner), count(p), 0) for p in proposals - {winner})
        verdict = Verdict(tuple(rivals), len(ballots), 0, 0)
    else:
        verdict = verdict_on(winner, proposals, ballots)
    return Figures(
        verdict=verdict,
        tally=await store.votes.tally(election),
        seats=await store.votes.count_seats(election.id),
        proposals=len(proposals),
    )

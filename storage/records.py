"""An election's rows as its public record, and as the key that binds its draws to that record."""

from collections.abc import Iterable, Sequence

from storage.answers import Answers
from storage.elections import Election
from storage.proposals import Content, Proposals
from storage.votes import Votes
from triadic import record
from triadic.proposals import spelt_out
from triadic.record_v2 import RecordV2, draw_key_v2, make_record


def key_for(election: Election, contents: Iterable[Content], entries: Sequence[int]) -> bytes:
    seed, question, recorded = election.seed, spelt_out(election.question), _recorded(contents)
    ties, balls = election.ties, election.balls_each
    if election.record_version == 1:
        return record.draw_key(seed, question, ties, balls, [text for text, _ in recorded], entries)
    return draw_key_v2(seed, question, election.rule, ties, balls, recorded, entries)


def _recorded(contents: Iterable[Content]) -> list[tuple[str, str | None]]:
    return [(spelt_out(content.text), content.photo_key) for content in contents]


class Records:
    def __init__(self, proposals: Proposals, votes: Votes, answers: Answers) -> None:
        self._proposals = proposals
        self._votes = votes
        self._answers = answers

    async def numbered(self, election: Election) -> tuple[record.Record | RecordV2, dict[int, int]]:
        """The record, and the number that it gives each voter, by their member's id."""
        if election.record_version == 1:
            return await self._version_1(election), {}
        voters = await self._answers.voters(election.id)
        return make_record(
            seed=election.seed,
            question=spelt_out(election.question),
            rule=election.rule,
            contest=await self._votes.contest(election),
            proposals=_recorded((await self._proposals.contents(election.id)).values()),
            seats=await self._votes.seats(election.id),
            voters={key: (voter.entry, voter.answers) for key, voter in voters.items()},
            draws=election.next_draw,
            urn_winner=election.urn_winner,
            winner=election.winner,
        )

    async def _version_1(self, election: Election) -> record.Record:
        contest = await self._votes.contest(election)
        seats = [
            record.RecordedSeat(
                entry=entry + 1, pair=(low, high), repeat=repeat, choice=choice, by=by
            )
            for (entry, low, high, repeat), (choice, by) in (
                await self._votes.seats(election.id)
            ).items()
        ]
        return record.Record(
            format="triadbot-record",
            version=1,
            question=spelt_out(election.question),
            winner=election.winner,
            seed=election.seed.hex(),
            seed_hash=record.seed_hash(election.seed),
            key=election.key.hex(),
            seats_hash=record.seats_hash(election.key, seats),
            ties=election.ties,
            balls_each=election.balls_each,
            draws=election.next_draw,
            proposals=[
                record.RecordedProposal(number=number, text=spelt_out(proposal.text))
                for number, proposal in enumerate(await self._proposals.all_in(election.id), 1)
            ],
            entries=[
                record.RecordedEntry(number=number, proposal=proposal)
                for number, proposal in enumerate(contest.entries, 1)
            ],
            seats=seats,
        )

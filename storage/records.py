"""Builds an election's public record from its rows, and the key that binds the draws to it."""

from collections.abc import Iterable, Sequence

from storage.elections import Election
from storage.proposals import Content, Proposals
from storage.votes import Answers, Votes
from triadic.proposals import spelt_out
from triadic.records.schema import AnyRecord, draw_key, draw_key_v2
from triadic.records.writing import make_record, make_record_v1, make_record_v3
from triadic.result import Result


def key_for(election: Election, contents: Iterable[Content], entries: Sequence[int]) -> bytes:
    """Derive the key of an election's draws from its seed, its proposals and its entries."""
    seed, question, recorded = election.seed, spelt_out(election.question), _recorded(contents)
    ties, balls = election.ties, election.balls_each
    if election.record_version == 1:
        return draw_key(seed, question, ties, balls, [text for text, _ in recorded], entries)
    return draw_key_v2(seed, question, election.rule, ties, balls, recorded, entries)


def _recorded(contents: Iterable[Content]) -> list[tuple[str, str | None]]:
    return [(spelt_out(content.text), content.photo_key) for content in contents]


class Records:
    def __init__(self, proposals: Proposals, votes: Votes, answers: Answers) -> None:
        self._proposals = proposals
        self._votes = votes
        self._answers = answers

    async def numbered(
        self, election: Election, result: Result | None = None
    ) -> tuple[AnyRecord, dict[int, int]]:
        """Build the election's record, and return it with each voter's number by member id.

        Version 3 holds the seats that the rule fills at the close. Pass the rule's `result`, if it
        is at hand, to save deciding again.
        """
        seed, question = election.seed, spelt_out(election.question)
        proposals = _recorded((await self._proposals.contents(election.id)).values())
        seats = await self._votes.seats(election.id)
        if election.record_version == 1:
            return make_record_v1(
                seed=seed,
                question=question,
                contest=await self._votes.contest(election),
                texts=[text for text, _ in proposals],
                seats=seats,
                draws=election.next_draw,
                winner=election.winner,
            ), {}
        voters = await self._answers.voters(election.id)
        if election.record_version == 2:
            return make_record(
                seed=seed,
                question=question,
                rule=election.rule,
                contest=await self._votes.contest(election),
                proposals=proposals,
                seats=seats,
                voters={key: (voter.entry, voter.answers) for key, voter in voters.items()},
                draws=election.next_draw,
                urn_winner=election.urn_winner,
                winner=election.winner,
            )
        evidence = await self._votes.evidence(election)
        record, numbers = make_record_v3(
            seed=seed,
            question=question,
            proposals=proposals,
            seats=seats,
            evidence=evidence,
            result=result or election.offers.decide(evidence),
            winner=election.winner,
            rule=election.rule,
        )
        return record, dict(zip(voters, numbers, strict=True))

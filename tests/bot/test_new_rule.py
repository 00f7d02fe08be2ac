"""One row in the table of rules is all that a new way of counting needs."""

import json
from dataclasses import replace

import pytest

from triadic.rules import DEFAULT_RULE, RULES

USUAL = RULES[DEFAULT_RULE]


def decide_backwards(evidence):
    result = USUAL.decide(evidence)
    return replace(result, ranking=result.ranking[::-1])


@pytest.fixture(autouse=True)
def backwards(monkeypatch):
    monkeypatch.setitem(RULES, "backwards", replace(USUAL, decide=decide_backwards))


async def test_an_election_is_held_exported_and_verified_under_it(world, club, triadbot, tmp_path):
    await club.begin_vote(5, "rule=backwards")
    await club.answer_round()
    await world.stop_bot()
    await world.start_bot()
    await club.answer_all()

    record = await club.record()
    usual = USUAL.decide(record.evidence).ranking
    assert (record.rule, record.winner) == ("backwards", usual[-1])
    assert club.winner == record.proposals[usual[-1] - 1].text

    file = tmp_path / "record.json"
    file.write_text((await triadbot("export")).out, "utf-8")
    verified = await triadbot("verify", file)
    assert (verified.status, verified.err) == (0, "")
    assert "Rule:       backwards\n" in verified.out
    assert f"Winner:     proposal {usual[-1]}: {club.winner}\n" in verified.out

    del RULES["backwards"]
    refused = await triadbot("verify", file)
    assert refused.status == 1
    assert "record: rule:" in refused.err


async def test_the_simulator_counts_by_it(triadbot):
    async def accuracy(rule):
        run = await triadbot(
            "simulate", "line", "--members=5", "--runs=5", "--json", "--rule", rule
        )
        assert (run.status, run.err) == (0, "")
        return json.loads(run.out)["condorcet_rate"]

    assert await accuracy("backwards") == 0 < await accuracy(DEFAULT_RULE)


async def test_it_is_offered_wherever_the_rules_are_listed(club, triadbot):
    assert "backwards" in (await club.reply_to("/start_election Lunch? rule=borda")).text
    for mistake in "--rule=borda", "--winners=2":
        assert "backwards" in (await triadbot("simulate", "line", mistake)).err

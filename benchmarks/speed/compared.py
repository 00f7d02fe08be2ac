"""One side of `side_by_side`: for each line of input, it measures a round and prints it as JSON.

This file is run as a script against both versions. Its imports, the benchmark's helpers among
them, come from the version under test, so it may use only what the release has too.
"""

import asyncio
import gc
import inspect
import json
import os
import sys
from collections.abc import AsyncGenerator, Callable, Iterator
from contextlib import aclosing
from dataclasses import replace
from itertools import accumulate, cycle, islice
from pathlib import Path
from random import Random
from time import process_time

from benchmarks.speed.backstage import open_elections, play_on
from benchmarks.speed.people import LARGE, Club, live_message
from benchmarks.speed.rig import Rig, open_rig
from benchmarks.speed.stopwatches import Bystanders
from bot.runtime.process import tune_interpreter
from playground.crowd import Crowd, Member, is_question
from storage.results import decide
from triadic.rules import DEFAULT_RULE

_Rounds = AsyncGenerator[dict[str, float], None]

_VOTERS, _ANSWERS_A_ROUND = 200, 40
_LATECOMERS, _PROPOSALS_A_ROUND = 301, 20
_ANSWERS_EACH = 5
_LONGEST_SECONDS = 600
_TWINS = 0.1
_COMMON_WORDS = """the a and to for in of we with on at our more new should every let's have go make
open free park club day night trip school community local weekend summer garden library lunch
dinner music film bike street market children members build start buy plant repair visit share
organise hold paint clean museum river beach picnic concert workshop festival football coffee
pizza books games trees benches lights kitchen station evening morning Friday Saturday monthly
small better cheaper outdoor together near after before instead because budget volunteers"""


async def _answer(rig: Rig) -> _Rounds:
    """Members answer one at a time, and none of these answers starts or ends a sitting."""
    club = Club(rig, Crowd(rig.telegram), _VOTERS, DEFAULT_RULE)
    await open_elections(rig, [club])
    await rig.start_bot()
    club.command("/start_voting")
    await rig.until_quiet()
    for member in club.members:
        await _answer_once(rig, member)
    await rig.until_quiet()
    members = cycle(club.members)
    while True:
        seconds, calls = await rig.skip(0), rig.calls.copy()
        for member in islice(members, _ANSWERS_A_ROUND):
            await _answer_once(rig, member)
        await rig.until_quiet()
        seconds, calls = await rig.skip(0) - seconds, rig.calls - calls
        yield {
            "CPU ms": 1_000 * seconds / _ANSWERS_A_ROUND,
            "Telegram calls": (calls.total() - calls["getUpdates"]) / _ANSWERS_A_ROUND,
        }


async def _answer_once(rig: Rig, member: Member) -> None:
    message = live_message(member)
    assert message is not None
    edits = message.edits
    await member.tap(message, member.wanted_button(message) or "")
    await rig.telegram.until(lambda: message.edits > edits)
    assert is_question(message), "The sitting has ended."


async def _result(rig: Rig) -> _Rounds:
    club = Club(rig, Crowd(rig.telegram), LARGE, DEFAULT_RULE)
    await open_elections(rig, [club])
    await rig.start_bot(pacing=True)  # Nobody needs the first questions to be sent.
    await _start_voting(rig, club)
    await play_on(rig, club, _ANSWERS_EACH)
    tune_interpreter()
    async with rig.backstage() as work:
        (election,) = await work.store.elections.running_in_chat(club.group.id)
        while True:
            gc.collect()
            started = process_time()
            outcome = await decide(election, work.store)
            seconds = process_time() - started
            assert outcome.winner is not None
            assert outcome.figures.proposals == LARGE
            yield {"CPU ms": 1_000 * seconds}


async def _proposal(rig: Rig) -> _Rounds:
    """The last members fill the ballot. The first of them is not timed, as it may fill a cache."""
    club = Club(rig, Crowd(rig.telegram), LARGE, DEFAULT_RULE)
    for member, text in zip(club.members, _varied_texts(), strict=False):
        member.taste = replace(member.taste, proposal=text)
    latecomers = club.members[-_LATECOMERS:]
    await open_elections(rig, [club], absent=set(latecomers))
    await rig.start_bot()
    for member in latecomers:
        await member.follow(club.card)
    await rig.until_quiet()
    await _propose(rig, latecomers.pop())
    await rig.until_quiet()
    while True:
        started = await rig.skip(0)
        for _ in range(_PROPOSALS_A_ROUND):
            await _propose(rig, latecomers.pop())
        await rig.until_quiet()
        yield {"CPU ms": 1_000 * (await rig.skip(0) - started) / _PROPOSALS_A_ROUND}


async def _propose(rig: Rig, member: Member) -> None:
    said = member.say(member.taste.proposal)
    await rig.telegram.until(lambda: max(member.chat.messages) > said.id)
    receipt = member.chat.messages[max(member.chat.messages)]
    assert member.taste.proposal in receipt.text, "The proposal was not taken."


def _varied_texts() -> Iterator[str]:
    """Yield distinct texts whose words follow Zipf's law. Some are an earlier one with a typo."""
    random = Random(1)
    onsets, vowels = "b br c ch d f g h k l m n p pl r s sh st t tr v w", "a e i o u ea ou ar en il"
    syllables = [onset + vowel for onset in onsets.split() for vowel in vowels.split()]
    rare = ("".join(random.choices(syllables, k=random.randint(2, 3))) for _ in range(8_000))
    words = [*_COMMON_WORDS.split(), *rare]
    weights = list(accumulate(1 / (rank + 2) for rank in range(len(words))))
    texts: list[str] = []
    seen: set[str] = set()
    while True:
        if texts and random.random() < _TWINS:
            text = random.choice(texts)
            lost = random.randrange(len(text))
            text = " ".join((text[:lost] + text[lost + 1 :]).split())
        else:
            length = min(2 + round(random.lognormvariate(1.8, 0.7)), 25)
            text = " ".join(random.choices(words, cum_weights=weights, k=length)).capitalize()
        if (key := text.lower()) not in seen:
            seen.add(key)
            texts.append(text)
            yield text


async def _start(rig: Rig) -> _Rounds:
    """Every round starts the same vote, from a copy of the database."""
    club = Club(rig, Crowd(rig.telegram), LARGE, DEFAULT_RULE)
    await open_elections(rig, [club])
    (database,) = Path.cwd().glob("bench-*/triadbot.db")
    collected, bystanders = database.read_bytes(), Bystanders(rig)
    while True:
        await rig.start_bot()
        await rig.until_quiet()
        async with bystanders.waiting_through("Start"):
            await _start_voting(rig, club)
        await rig.stop()
        for suffix in "-wal", "-shm":
            database.with_name(database.name + suffix).unlink(missing_ok=True)
        database.write_bytes(collected)
        wait = bystanders.longest_waits["Start"]
        yield {"Longest wait, ms": 1_000 * wait.seconds, "CPU ms in it": 1_000 * wait.cpu_seconds}


async def _start_voting(rig: Rig, club: Club) -> None:
    """Return once every first question is queued."""
    asked = asyncio.Event()
    rig.telegram.on_message.append(lambda message: asked.set() if is_question(message) else None)
    club.command("/start_voting")
    await asked.wait()
    rig.telegram.on_message.pop()
    await rig.until_quiet(sending=False)


async def _main(measure: Callable[[Rig], _Rounds]) -> None:
    async with open_rig() as rig, aclosing(measure(rig)) as rounds:
        while await asyncio.to_thread(sys.stdin.readline):
            async with asyncio.timeout(_LONGEST_SECONDS):
                print(json.dumps(await anext(rounds)), flush=True)


if __name__ == "__main__":
    assert Path(inspect.getfile(decide)).is_relative_to(os.environ["PYTHONPATH"]), "Wrong version."
    measures = {"answer": _answer, "result": _result, "proposal": _proposal, "start": _start}
    asyncio.run(_main(measures[sys.argv[1]]))

"""One run: bursts of moves and trouble, a check after each, and then time enough to end it all."""

import asyncio
import logging
import secrets
import sys
from collections import Counter
from contextlib import asynccontextmanager, contextmanager
from random import Random

import pytest

from bot.chat import texts
from bot.chat.language import RefusedError, language
from bot.parsing.durations import DAY
from bot.runtime.work import Work
from playground.api.server import api_routes, serve
from storage.database import read_aside
from storage.outbox import Purpose
from tests.bot.stateful.ledger import Ledger
from tests.bot.stateful.moves import Moves
from tests.bot.stateful.outcomes import check_outcomes, check_rows
from tests.bot.stateful.scene import Scene
from tests.bot.stateful.screens import Screens
from tests.bot.stateful.troubles import Troubles
from tests.bot.world import World, from_bot

BURSTS = 60
_LONGEST_RUN_SECONDS = 100
_LONGEST_RETRY_SECONDS = 4_000
_REVIEW_STEPS = 7
_UNTOUCHED = "elections", "proposals", "authors", "answers"
_STOPPED = language("en")(texts.STOPPED_FOR_SILENCE)
_STILL_TO_END = "SELECT 1 FROM elections WHERE ended_unix IS NULL UNION SELECT 1 FROM repeats"


class BrokenRunError(AssertionError):
    """Its text is the trail, and its cause is what was found."""


async def play(seed, folder, bursts):
    """Return how much happened."""
    world = World(folder / "bot.db")
    scene = Scene(world, Random(seed))
    with _staged(scene, seed):
        try:
            async with serve(api_routes(world.telegram)) as world.url:
                await world.start_bot(**scene.settings)
                try:
                    async with asyncio.timeout(_LONGEST_RUN_SECONDS):
                        return await Run(scene).play(bursts)
                finally:
                    await world.stop_bot()
        except Exception as error:
            raise BrokenRunError("\n".join([*scene.trail, f"Seed {seed}: {error!r}"])) from error


class Run:
    def __init__(self, scene):
        self.scene, self.world, self.random = scene, scene.world, scene.random
        self.ledger = Ledger(scene)
        self.screens = Screens(scene, self.ledger)
        self.moves = Moves(scene, self.ledger)
        self.troubles = Troubles(scene)
        self.figures = Counter()
        self._trouble_rate = self.random.choice([0.03, 0.1, 0.2])

    async def play(self, bursts):
        for _ in range(bursts):
            await self._burst()
            self.troubles.release()
            await self.world.settle(self.random.choice([0, 6, 6, 60]))
            self._check()
            if self.random.random() < 0.1:
                await self._review()
            if self.random.random() < 0.3:
                await self.world.skip(self.random.choice([5, 5, 30, 30, 200, 1_000]))
        self.troubles.end_all()
        await self._drain()
        for _ in range(20):
            if self.world.rows(_STILL_TO_END):
                await self.world.skip(2 * DAY)
                await self._drain()
        await check_outcomes(self.scene)
        endings = self.world.rows("SELECT phase || ' under ' || rule FROM elections")
        ((withdrawn,),) = self.world.rows("SELECT count(*) FROM proposals WHERE withdrawn")
        self.figures["withdrawn in mid-vote"] += withdrawn
        refusals = (call.refusal for call in self.world.calls)
        self.figures["refused by a closed topic"] += sum("TOPIC_CLOSED" in r for r in refusals)
        self.figures["run-offs"] += len(self.world.rows("SELECT 1 FROM elections WHERE run_off_of"))
        self.figures["series stopped for silence"] += sum(
            _STOPPED in message.text for group in self.scene.groups for message in from_bot(group)
        )
        return self.figures + self.ledger.figures + Counter(ending for (ending,) in endings)

    async def _burst(self):
        for _ in range(self.random.choice([1, 1, 2, 4, 8, 12])):
            is_trouble = self.random.random() < self._trouble_rate
            self.figures["troubles" if is_trouble else "moves"] += 1
            if is_trouble:
                await self.troubles.cause_one()
            else:
                self.moves.make_one()
            # From no time at all, through the midst of the bot's work, to the end of it.
            pause = self.random.choice([0, 0, 3, 10, 30, None])
            if pause is None:
                await self.world.until(self._has_caught_up)
            for _ in range(pause or 0):
                await asyncio.sleep(0)

    async def _review(self):
        """Wait for each screen, since hasty taps seldom get to the end of a review."""
        group = self.random.choice(self.scene.groups)
        for _ in range(_REVIEW_STEPS):
            if self.scene.running_in(group)[0]:
                self.moves.review(group)
                await self.world.settle()
                self._check()

    def _has_caught_up(self):
        return not len(self.world.telegram.updates) and not self.world.app.worker.seconds_stuck

    async def _drain(self):
        await self.world.settle(_LONGEST_RETRY_SECONDS)
        assert not self.world.count("outbox"), "messages are left unsent"
        self._check()

    def _check(self):
        self.scene.note("-")
        assert not self.scene.errors, self.scene.errors[0]
        assert not self.world.rows("SELECT 1 FROM inbox WHERE set_aside"), "an update is set aside"
        self.ledger.audit()
        check_rows(self.world)
        if not self.world.count("outbox"):
            self.screens.check()


@contextmanager
def _staged(scene, seed):
    """Seed the bot's own chances, hear its log and, in half the runs, make small count as large."""
    chance, logger = Random(f"the bot's {seed}"), logging.getLogger("bot")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(secrets, "token_bytes", chance.randbytes)
        patch.setattr(secrets, "randbits", chance.getrandbits)
        patch.setattr("bot.voting.vote.SystemRandom", lambda: chance)
        # Starting a process takes about as much CPU as a whole run.
        patch.setattr("bot.results.chart_queue.output_of", _blank_chart)
        patch.setattr("bot.app.read_apart", read_aside)
        patch.setattr(Work, "undone_if_refused", _checking_refusals(scene))
        if seed % 2:
            _shrink(patch, scene)
        level = logger.level
        logger.setLevel(logging.INFO)
        logging.root.addHandler(scene)
        try:
            yield
        finally:
            logging.root.removeHandler(scene)
            logger.setLevel(level)


def _checking_refusals(scene):
    """Wrap the handlers' rollback, to compare the rows after each refusal with those before."""
    undone_if_refused = Work.undone_if_refused

    async def rows(work):
        query = work.store._sql.run
        return [[*map(tuple, await query(f"SELECT * FROM {name}"))] for name in _UNTOUCHED]

    @asynccontextmanager
    async def check(work):
        before, queued = await rows(work), work.messages[:]
        try:
            async with undone_if_refused(work):
                yield
        except RefusedError as refusal:
            if (await rows(work), work.messages) != (before, queued):
                scene.errors.append(f"the refusal {texts.name_of(refusal.text)} changed something")
            raise
        channels = {group.id for group in scene.groups if group.is_channel}
        sent = [m for m in work.messages[len(queued) :] if m.chat_id in channels]
        if sent and not work.by_admin and Purpose.RESULT not in {m.purpose for m in sent}:
            scene.errors.append(f"a subscriber caused a {sent[0].purpose} in a channel")

    return check


def _shrink(patch, scene):
    large, slice_size = scene.random.choice([0, 4, 8]), scene.random.choice([1, 2, 3])
    scene.note(f"An election is large above {large}, and a slice is {slice_size}")
    patch.setattr("bot.runtime.work._LARGE_ELECTION", large)
    patch.setattr("bot.voting.vote._OVERDUE_AT_ONCE", slice_size)
    for name, module in list(sys.modules.items()):
        if name.startswith("bot.") and hasattr(module, "SLICE"):
            patch.setattr(module, "SLICE", slice_size)


async def _blank_chart(*_, **__):
    return b"\x89PNG"

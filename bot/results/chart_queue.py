"""Requesting and posting charts, which are drawn one at a time in a process of their own.

matplotlib takes a second of CPU and more memory than the rest of the bot, and gives none back.
"""

import asyncio
import logging
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from bot.chat import texts
from bot.chat.language import language
from bot.elections.messages import to_group
from bot.runtime.subprocesses import output_of
from bot.runtime.work import Event, Work
from storage.elections import Election
from storage.outbox import Attachment, Purpose
from storage.results import Figures

log = logging.getLogger(__name__)


async def request_chart(work: Work, election: Election) -> None:
    """Post the election's chart: at once if Telegram has it, or else when it has been drawn."""
    if election.chart_file:
        _send(work, election, photo=election.chart_file, key=f"chart:{election.id}", quiet=True)
    elif _has_something_to_show(election):
        election.chart_due = True
        work.charts.append(election.id)
        await work.store.elections.save(election)


def _has_something_to_show(election: Election) -> bool:
    if election.winner is None or not (election.next_draw or election.voting_since_unix):
        return False
    figures = Figures.of(election)
    return bool(figures.comparisons) or not (election.offers.everyone_votes or figures.is_withheld)


class Painter:
    """The queue of charts to draw. Each finished one becomes an event that posts it."""

    def __init__(self, database: Path, submit: Callable[[Event], None]) -> None:
        self._database = database.resolve()
        self._submit = submit
        self._wanted: asyncio.Queue[int] = asyncio.Queue()
        self._pending: set[int] = set()

    def request(self, election_id: int) -> None:
        """Queue an election's chart, unless it is already waiting."""
        if election_id not in self._pending:
            self._pending.add(election_id)
            self._wanted.put_nowait(election_id)

    async def run(self) -> NoReturn:
        """Draw the queued charts until cancelled."""
        while True:
            election_id = await self._wanted.get()
            try:
                picture = await output_of(
                    "bot.results.chart", self._database, str(election_id), nice=True
                )
            except OSError as error:
                log.warning("No chart for election %d: %r", election_id, error)
                picture = None
            self._pending.remove(election_id)
            post = partial(_post, election_id=election_id, picture=picture)
            self._submit(Event(f"the chart of election {election_id}", post))


async def _post(work: Work, election_id: int, picture: bytes | None) -> None:
    if (election := await work.store.elections.find(election_id)) is None:
        return
    if election.chart_due and picture:
        _send(work, election, attachment=Attachment(filename="chart.png", content=picture))
    election.chart_due = False
    await work.store.elections.save(election)


def _send(work: Work, election: Election, **details: Any) -> None:
    text = texts.RIVALS_CHART_CAPTION if election.offers.everyone_votes else texts.CHART_CAPTION
    text = texts.RANKED_CHART_CAPTION if election.offers.ranks else text
    caption = language(election.language)(text)
    work.send(to_group(election, Purpose.CHART, caption, **details))

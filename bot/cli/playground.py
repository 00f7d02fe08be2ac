"""`triadbot playground`: the real bot, on a local Bot API server and a throwaway database."""

import asyncio
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Coroutine, Sequence, Sized
from contextlib import AsyncExitStack
from functools import partial
from math import inf
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from aiohttp import web

from bot.app import App, open_app
from bot.cli import CommandError
from bot.cli.files import read_rankings
from bot.clock import MovableClock
from bot.parsing.options import Options
from bot.proposals.ballot import MAX_MEMBERS, MAX_QUESTION
from bot.runtime import process
from bot.runtime.process import until_signalled
from bot.settings import Settings
from playground.api.server import api_routes, serve
from playground.api.telegram import Telegram
from playground.counting import recent_steps, support
from playground.crowd import Crowd
from playground.headless import hold_election
from playground.page import Page
from playground.stage import Share, Stage, UrnView
from playground.tastes import EXAMPLE_QUESTION, Taste, example_tastes, ranked_tastes
from storage.elections import Election, Phase
from storage.store import Store
from triadic.proposals import unmarked
from triadic.result import Evidence
from triadic.simulation.habits import Habits
from triadic.simulation.preflib import Rankings

_USUAL_PORT = 8765
_EXAMPLE_MEMBERS = 12
_BEFORE_EPHEMERAL_MESSAGES = 10, 0


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=int, help=f"on 127.0.0.1 (default: {_USUAL_PORT}; 0 takes any free one)"
    )
    parser.add_argument(
        "--headless", action="store_true", help="hold one election with no page, and print the chat"
    )
    parser.add_argument(
        "--rankings", type=Path, metavar="FILE", help="a PrefLib .soc file of members' rankings"
    )
    parser.add_argument(
        "--speed", type=float, default=1, help="how much faster than usual members act on the page"
    )
    parser.add_argument(
        "--habits",
        type=Habits,
        choices=Habits,
        default=Habits.REAL,
        help="real members waver, leave, ignore notifications and lurk (default: %(default)s)",
    )
    parser.add_argument("--seed", type=int, help="fixes the members' tastes and chances")
    parser.add_argument(
        "--ask", choices=("private", "group"), help="open the election with this `ask=` option"
    )
    parser.add_argument(
        "--old-server",
        action="store_true",
        help="act as a Bot API server that has no ephemeral messages",
    )


def main(arguments: Namespace) -> None:
    usual = 0 if arguments.headless else _USUAL_PORT
    port = usual if arguments.port is None else arguments.port
    if not 0 <= port <= 65_535:
        raise CommandError(f"--port must be from 0 to 65535, not {port}")
    if not 0.1 <= arguments.speed <= 100:
        raise CommandError(f"--speed must be from 0.1 to 100, not {arguments.speed:g}")
    rankings = read_rankings(arguments.rankings) if arguments.rankings else None
    process.configure_logs("WARNING", Telegram.token)
    telegram = Telegram()
    if arguments.old_server:
        telegram.version = _BEFORE_EPHEMERAL_MESSAGES
    question = _question(rankings) + (f" ask={arguments.ask}" if arguments.ask else "")
    play = _run_headless if arguments.headless else _serve_page
    asyncio.run(until_signalled(play(telegram, port, question, rankings, arguments)))


async def _run_headless(
    telegram: Telegram, port: int, question: str, rankings: Rankings | None, arguments: Namespace
) -> None:
    if rankings and len(rankings.orders) > MAX_MEMBERS:
        raise CommandError(f"an election takes at most {MAX_MEMBERS:,} members")
    clock, random = MovableClock(), Random(arguments.seed)
    tastes = ranked_tastes(rankings) if rankings else example_tastes(_EXAMPLE_MEMBERS, random)
    random.shuffle(tastes)  # A file lists its commonest rankings first, and the first propose.
    crowd = Crowd(telegram, habits=arguments.habits, seed=arguments.seed)

    async def hold() -> None:
        skip = partial(skip_to_next_timer, app, clock, telegram.updates)
        print(await hold_election(telegram, question, tastes, skip, crowd))

    async with AsyncExitStack() as stack:
        _, app = await _start(stack, api_routes(telegram), port, clock)
        await _run_beside(app, hold())


async def _serve_page(
    telegram: Telegram, port: int, question: str, rankings: Rankings | None, arguments: Namespace
) -> None:
    clock, random = MovableClock(), Random(arguments.seed)
    people = ranked_tastes(rankings) if rankings else None

    def tastes(members: int) -> list[Taste]:
        return random.choices(people, k=members) if people else example_tastes(members, random)

    stage = Stage(telegram, question, tastes, arguments.speed, arguments.habits, arguments.seed)
    async with AsyncExitStack() as stack:
        url, app = await _start(stack, [*api_routes(telegram), *Page(stage).routes()], port, clock)
        backstage = backstage_routes(app, clock, telegram.updates)
        backstage_url = await stack.enter_async_context(serve(backstage))
        print(f"The playground is at {url} (Ctrl-C stops it).", flush=True)
        await _run_beside(app, stage.run(backstage_url))


async def _start(
    stack: AsyncExitStack, routes: Sequence[web.RouteDef], port: int, clock: MovableClock
) -> tuple[str, App]:
    try:
        url = await stack.enter_async_context(serve(routes, port))
    except OSError:
        raise CommandError(f"port {port} is taken or barred; choose another with --port") from None
    database = Path(stack.enter_context(TemporaryDirectory())) / "playground.db"
    settings = Settings.for_local_server(Telegram.token, url, database)
    return url, await stack.enter_async_context(open_app(settings, clock))


async def _run_beside(app: App, play: Coroutine[None, None, None]) -> None:
    async with asyncio.TaskGroup() as tasks:
        bot = tasks.create_task(app.run())
        await play
        bot.cancel()


def _question(rankings: Rankings | None) -> str:
    if rankings is None:
        return EXAMPLE_QUESTION
    # The closing mark keeps any equals sign in the title from being read as an option.
    topic = f" ({rankings.title[: MAX_QUESTION // 2]})" if rankings.title else ""
    return f"Which shall we choose{topic}?"


def backstage_routes(app: App, clock: MovableClock, updates: Sized = ()) -> list[web.RouteDef]:
    """Serve what only the playground gets: a look into the urn, and a way to skip waiting."""

    watcher = _Watcher()

    async def urn(request: web.Request) -> web.Response:
        async with app.database.transaction() as store:
            view = await watcher.look(store, int(request.query["visitor"]))
        return web.json_response(text=view.model_dump_json())

    async def skip(request: web.Request) -> web.Response:
        if "spare" in request.query:
            await _skip_for_others(app, clock, updates, watcher, int(request.query["spare"]))
        else:
            await skip_to_next_timer(app, clock, updates)
        return web.Response()

    return [web.get("/urn", urn), web.post("/skip", skip)]


async def skip_to_next_timer(app: App, clock: MovableClock, updates: Sized = ()) -> None:
    """Move the clock on, unless the bot has work or `updates` to come: a tap would then expire."""
    async with app.database.transaction() as store:
        due = await store.timetable.next_due()
    if app.worker.idle and app.sender.idle and not len(updates):
        clock.advance(max(0, (due or 0) - app.time.now()))
        await app.timers.wake()


async def _skip_for_others(
    app: App, clock: MovableClock, updates: Sized, watcher: "_Watcher", visitor_id: int
) -> None:
    """Move the clock to the next simulated member's timeout, and put off the visitor's as far.

    The second half of the vote's time is kept for the visitor.
    """
    async with app.database.transaction() as store:
        election = await watcher.current(store)
        if not (election and app.worker.idle and app.sender.idle) or len(updates):
            return
        members = await store.members.all_in(election.id)
        due = min((m.due_at for m in members if m.due_at and m.user_id != visitor_id), default=inf)
        if due > election.deadline - election.vote_length / 2:
            return
        seconds = max(0, due - app.time.now())
        if (visitor := await store.members.of_user(election.id, visitor_id)) and visitor.due_at:
            visitor.due_at += seconds
            await store.members.save(visitor)
    clock.advance(seconds)
    await app.timers.wake()


class _Watcher:
    """Reads the current election, and counts it again only when something has changed."""

    def __init__(self) -> None:
        self._election_id = self._newest_id = 0
        self._counted: object = None
        self._count = UrnView()

    async def look(self, store: Store, visitor_id: int) -> UrnView:
        if (election := await self.current(store)) is None:
            return UrnView()
        members = await store.members.all_in(election.id)
        visitor = await store.members.of_user(election.id, visitor_id)
        proposals = await store.proposals.all_in(election.id)
        backers = Counter(member.proposal_id for member in members)
        shares = [
            Share(number=number, text=unmarked(p.text), balls=backers[p.id], withdrawn=p.withdrawn)
            for number, p in enumerate(proposals, start=1)
        ]
        if election.key:
            evidence = await store.votes.evidence(election)
            if self._counted != (now := (election.phase, election.next_draw, evidence)):
                self._counted, self._count = now, await _count(store, election, evidence, shares)
        count = self._count if election.key else UrnView(shares=shares)
        return UrnView(
            election=election.id,
            phase=election.phase,
            question=election.question,
            card=election.card_id,
            follows_urn=not election.offers.ranks,
            everyone_votes=election.offers.everyone_votes,
            asks_in_group=Options.of(election).ask == "group",
            has_list=any(p.listed for p in proposals) or not election.proposals_each,
            list_in_doubt=not election.key and bool(await store.drafts.lines_of(election.id)),
            shares=count.shares,
            steps=count.steps,
            leaders=[] if election.short_of_quorum else count.leaders,
            joined=[member.user_id for member in members if member.joined and member.user_id],
            voted=election.answered,
            short_of_quorum=election.short_of_quorum,
            away=sum(member.away and not member.in_group for member in members),
            visitor_joined=bool(visitor and visitor.joined),
            visitor_entered=bool(visitor and visitor.proposal_id),
            visitor_just_votes=bool(visitor and visitor.just_voting),
            winner=election.winner,
            urn_winner=election.urn_winner,
        )

    async def current(self, store: Store) -> Election | None:
        """Find the election that ran last. After an undone cancellation, it may be an older one."""
        if (newest := await store.elections.newest()) is None:
            return None
        if newest.id != self._newest_id:
            self._election_id = self._newest_id = newest.id
        if running := await store.elections.running_in(newest.chat_id, None):
            self._election_id = running.id
        return await store.elections.find(self._election_id)


async def _count(
    store: Store, election: Election, evidence: Evidence, shares: list[Share]
) -> UrnView:
    """Apply the rule's definition to the answers so far, or else read the stored urn."""
    if election.offers.ranks:
        result = election.offers.decide(evidence)
        bars = support(evidence, result)
        for share in shares:
            share.support = bars.get(share.number)
        leaders = [] if election.phase is Phase.CANCELLED else result.ranking[: election.winners]
        return UrnView(shares=shares, leaders=list(leaders))
    if not evidence.contest.uses_urn:
        return UrnView(shares=shares)
    urn = await store.votes.urn(election)
    for share in shares:
        share.balls = urn.shares[share.number]
    members = await store.members.all_in(election.id)
    holders = {member.entry: member.user_id for member in members if member.entry is not None}
    seats = await store.votes.seats(election.id)
    steps = recent_steps(evidence.contest, seats, election.next_draw, holders)
    return UrnView(shares=shares, steps=[s for s in steps if election.running or not s.waiting])

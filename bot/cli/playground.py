"""`triadbot playground`: the real bot, on a local Bot API server and a throwaway database."""

import asyncio
from argparse import ArgumentParser, Namespace
from collections.abc import Coroutine, Sequence
from contextlib import AsyncExitStack
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from aiohttp import web

from bot import logs
from bot.app import App, open_app
from bot.cli import CommandError
from bot.cli.backstage import backstage_routes, skip_to_next_timer
from bot.cli.files import read_rankings
from bot.cli.signals import until_signalled
from bot.clock import MovableClock
from bot.elections.collecting import MAX_MEMBERS, MAX_QUESTION
from bot.settings import Settings
from playground.api.server import api_routes, serve
from playground.api.telegram import Telegram
from playground.headless import hold_election
from playground.page import Page
from playground.stage import Stage
from playground.tastes import EXAMPLE_QUESTION, example_tastes, ranked_tastes
from triadic.preflib import Rankings

_USUAL_PORT = 8765
_EXAMPLE_MEMBERS = 12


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


def main(arguments: Namespace) -> None:
    usual = 0 if arguments.headless else _USUAL_PORT
    port = usual if arguments.port is None else arguments.port
    if not 0 <= port <= 65_535:
        raise CommandError(f"--port must be from 0 to 65535, not {port}")
    if not 0.1 <= arguments.speed <= 100:
        raise CommandError(f"--speed must be from 0.1 to 100, not {arguments.speed:g}")
    rankings = read_rankings(arguments.rankings) if arguments.rankings else None
    logs.configure("WARNING", Telegram.token)
    if arguments.headless:
        asyncio.run(until_signalled(_run_headless(port, rankings)))
    else:
        asyncio.run(until_signalled(_serve_page(port, rankings, arguments.speed)))


async def _run_headless(port: int, rankings: Rankings | None) -> None:
    if rankings and len(rankings.orders) > MAX_MEMBERS:
        raise CommandError(f"an election takes at most {MAX_MEMBERS:,} members")
    tastes = ranked_tastes(rankings) if rankings else example_tastes(_EXAMPLE_MEMBERS, Random())
    telegram, clock = Telegram(), MovableClock()

    async def hold() -> None:
        skip = partial(skip_to_next_timer, app, clock)
        print(await hold_election(telegram, _question(rankings), tastes, skip))

    async with AsyncExitStack() as stack:
        _, app = await _start(stack, api_routes(telegram), port, clock)
        await _run_beside(app, hold())


async def _serve_page(port: int, rankings: Rankings | None, speed: float) -> None:
    telegram, clock, random = Telegram(), MovableClock(), Random()
    if rankings:
        people = ranked_tastes(rankings)
        stage = Stage(telegram, _question(rankings), lambda n: random.choices(people, k=n), speed)
    else:
        stage = Stage(telegram, EXAMPLE_QUESTION, partial(example_tastes, random=random), speed)
    async with AsyncExitStack() as stack:
        url, app = await _start(stack, [*api_routes(telegram), *Page(stage).routes()], port, clock)
        backstage_url = await stack.enter_async_context(serve(backstage_routes(app, clock)))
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

import asyncio
import shutil
from types import SimpleNamespace

import pytest

from bot.cli import main
from storage.database import open_for_bot
from tests.bot.club import Club
from tests.bot.process import BotProcess
from tests.bot.running import running
from tests.bot.world import World


@pytest.fixture(scope="session")
def empty_database(tmp_path_factory):
    """A file that the bot has created. To copy it is far quicker than to migrate another."""

    async def create(path):
        async with open_for_bot(path):
            return path

    with asyncio.Runner(loop_factory=asyncio.new_event_loop) as runner:
        return runner.run(create(tmp_path_factory.mktemp("empty") / "bot.db"))


@pytest.fixture
async def world(request, tmp_path, empty_database):
    world = World(shutil.copy(empty_database, tmp_path / "bot.db"))
    async with running(world, request):
        yield world


@pytest.fixture
def club(world):
    return Club(world)


@pytest.fixture
def channel(world):
    """A club in a channel, whose members are its subscribers. Its owner posts the commands."""
    club = Club(world, "News", "channel")
    club.group.bot_status = "administrator"
    del club.group.statuses[club.organiser.user.id]
    club.organiser = club.owner
    return club


@pytest.fixture
def triadbot(tmp_path, monkeypatch, capsys):
    """Run a command beside the bot, on its database."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TRIADBOT_DB", str(tmp_path / "bot.db"))

    async def run(*arguments):
        status = await asyncio.to_thread(main, [str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
async def bot(request, api_url, tmp_path):
    bot = BotProcess(api_url, tmp_path, f"{request.config.getoption('seed')}/{request.node.name}")
    yield bot
    await bot.kill()

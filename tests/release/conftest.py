from random import Random

import pytest

from tests.bot.running import running
from tests.release.scenes import ReleasedClub, ReleasedWorld


@pytest.fixture
async def world(request, scene, tmp_path, monkeypatch):
    """Today's bot, started on what a release left. A test names the `scene` as a parameter."""
    # The fixtures were made with seed 0, which would draw their proposals' ids a second time.
    later = Random(f"after the release {request.config.getoption('seed')}")
    monkeypatch.setattr("random._urandom", later.randbytes)
    async with running(world := ReleasedWorld(scene, tmp_path / "bot.db"), request):
        await world.settle()
        yield world


@pytest.fixture
def club(world):
    return ReleasedClub(world)

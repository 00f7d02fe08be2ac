import pytest

from tests.bot.stateful.run import play


@pytest.mark.parametrize("seed", range(4))
async def test_nothing_that_people_or_telegram_do_breaks_a_promise(request, tmp_path, seed):
    figures = await play(4 * request.config.getoption("seed") + seed, tmp_path, bursts=25)
    assert figures["moves"] > 25

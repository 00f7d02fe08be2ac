import pytest
from playwright.async_api import expect

from tests.playground.visit import chromium, open_page, running_playground

expect.set_options(timeout=30_000)


@pytest.fixture
async def browser():
    async with chromium() as browser:
        yield browser


@pytest.fixture
def flags():
    return []


@pytest.fixture
async def playground_url(flags, tmp_path):
    async with running_playground(tmp_path, *flags) as url:
        yield url


@pytest.fixture
async def page(browser, playground_url, request):
    async with open_page(browser, playground_url, **getattr(request, "param", {})) as page:
        yield page

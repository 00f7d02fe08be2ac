"""Starting Chromium and the playground, and opening its page."""

import os
import shutil
from contextlib import asynccontextmanager

import pytest
from playwright.async_api import async_playwright

from tests.bot.process import BotProcess

QUIET = "background-networking", "component-update", "sync", "quic"


@asynccontextmanager
async def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    async with async_playwright() as playwright:
        yield await playwright.chromium.launch(
            executable_path=path, args=[f"--disable-{feature}" for feature in QUIET]
        )


@asynccontextmanager
async def running_playground(folder, *flags):
    playground = BotProcess("", folder)
    await playground.start("--port=0", "--speed=20", "--seed=1", *flags, command="playground")
    yield (await playground.until_logged("The playground is at")).split()[4]
    playground.process.terminate()
    status, output = await playground.ending()
    assert status == 0, output


@asynccontextmanager
async def open_page(browser, url, **options):
    page, errors = await browser.new_page(**options), []
    page.on("pageerror", lambda error: errors.append(error))
    await page.goto(url)
    yield page
    await page.close()
    assert not errors

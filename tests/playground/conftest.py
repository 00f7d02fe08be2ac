import os
import shutil

import pytest
from playwright.async_api import async_playwright

QUIET = "background-networking", "component-update", "sync", "quic"


@pytest.fixture
async def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    async with async_playwright() as playwright:
        yield await playwright.chromium.launch(
            executable_path=chromium, args=[f"--disable-{feature}" for feature in QUIET]
        )

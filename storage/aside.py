"""Reading much of the file without holding up the bot."""

import asyncio
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import TypeVar

from storage.database import open_for_reading
from storage.store import Store

T = TypeVar("T")


async def read_aside(path: Path, reading: Callable[[Store], Awaitable[T]]) -> T:
    """Run `reading` in a thread, with a connection of its own, on what is committed."""

    async def read() -> T:
        async with open_for_reading(path) as database, database.transaction() as store:
            return await reading(store)

    return await asyncio.to_thread(lambda: asyncio.run(read()))

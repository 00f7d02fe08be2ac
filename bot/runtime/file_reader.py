"""Downloads members' files and has them parsed in a child process, while the worker goes on."""

import asyncio
import json
import logging
from collections.abc import Awaitable, Callable
from typing import NamedTuple

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.parsing.tables import Column, Table
from bot.runtime.subprocesses import output_of

_PARSE_SECONDS = 10
# Far fewer than fill the worker's queue, which would stop all other updates.
_MOST_AT_ONCE = 30
_MOST_REMEMBERED = 4

log = logging.getLogger(__name__)


class ListFile(NamedTuple):
    table: Table
    is_guess: bool
    """Its encoding had to be guessed."""


class FileReader:
    """Reads files, and keeps the last few in memory for the taps on their previews."""

    def __init__(self, download: Callable[[str], Awaitable[bytes]]) -> None:
        self._download = download
        self._one_parser = asyncio.Lock()
        self._under_way = 0
        self.recent: dict[str, ListFile] = {}
        """By file id."""

    async def read(self, file_id: str, suffix: str, language: str) -> ListFile:
        """Download and parse a file, or refuse with the cause."""
        if self._under_way >= _MOST_AT_ONCE:
            raise RefusedError(texts.FILE_NOT_FETCHED)
        self._under_way += 1
        try:
            content = await self._download(file_id)
            async with self._one_parser:
                found = await _parse(content, suffix, language)
        finally:
            self._under_way -= 1
        self.recent = dict([*self.recent.items(), (file_id, found)][-_MOST_REMEMBERED:])
        return found


async def _parse(content: bytes, suffix: str, language: str) -> ListFile:
    try:
        async with asyncio.timeout(_PARSE_SECONDS):
            output = await output_of("bot.parsing.list_files", suffix, language, given=content)
    except TimeoutError:
        raise RefusedError(texts.FILE_HOLDS_TOO_MUCH) from None
    except OSError as error:
        log.warning("Could not parse a file: %r", error)
        raise RefusedError(texts.FILE_UNREADABLE) from None
    if isinstance(answer := json.loads(output), str):
        raise RefusedError(getattr(texts, answer))
    (columns, header_rows), is_guess = answer
    return ListFile(Table([Column(*column) for column in columns], header_rows), is_guess)

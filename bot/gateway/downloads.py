"""Downloading a member's file. Its link holds the token, so no error here ever quotes it."""

import asyncio
import logging
from pathlib import PureWindowsPath
from urllib.parse import quote

from telegram import Bot
from telegram.error import TelegramError

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.gateway.client import describe
from bot.gateway.network import CONNECTION_ERRORS, Route, explain

MOST_FILE_BYTES = 2**20
# A tap that waits for a download can still be answered after this long.
_DOWNLOAD_SECONDS = 10

log = logging.getLogger(__name__)


async def download(bot: Bot, route: Route, file_id: str) -> bytes:
    """Return a file's content, or refuse if it is too large or does not arrive in time."""
    try:
        async with asyncio.timeout(_DOWNLOAD_SECONDS):
            path = await _path_of(bot, file_id)
            return await _fetch(route, f"{bot.base_file_url}/{quote(path)}")
    except TelegramError as error:
        if "too big" in error.message:
            raise RefusedError(texts.FILE_TOO_LARGE) from None
        cause = describe(error)
    except TimeoutError:
        cause = "it took too long"
    except CONNECTION_ERRORS as error:
        cause = explain(error)
    log.warning("Could not download a file: %s", cause)
    raise RefusedError(texts.FILE_NOT_FETCHED)


async def _path_of(bot: Bot, file_id: str) -> str:
    found = await bot.do_api_request("getFile", {"file_id": file_id})
    path = found.get("file_path") if isinstance(found, dict) else None
    if not (path and isinstance(path, str)):
        raise TelegramError("the reply names no file")
    if PureWindowsPath(path).root:  # This knows both kinds of absolute path.
        log.warning("Cannot download files from a Bot API server that runs with --local")
        raise RefusedError(texts.FILES_UNAVAILABLE)
    return path


async def _fetch(route: Route, link: str) -> bytes:
    content = bytearray()
    async with route.open_session() as session, session.get(link, allow_redirects=False) as reply:
        if reply.status != 200:
            raise TelegramError(f"status {reply.status}")
        async for chunk in reply.content.iter_chunked(2**16):
            content += chunk
            if len(content) > MOST_FILE_BYTES:
                raise RefusedError(texts.FILE_TOO_LARGE)
    return bytes(content)

"""python-telegram-bot's `Bot`, over aiohttp.

Its default transport, httpx, costs more CPU for each call than the rest of an answer's work.
"""

import warnings
from datetime import timedelta
from email.utils import parsedate_to_datetime

import aiohttp
from telegram import Bot
from telegram.error import (
    BadRequest,
    Conflict,
    EndPointNotFound,
    InvalidToken,
    NetworkError,
    RetryAfter,
    TelegramError,
    TimedOut,
)
from telegram.request import BaseRequest, RequestData
from telegram.warnings import PTBUserWarning

from bot.gateway.network import CONNECTION_ERRORS, Route, explain
from bot.gateway.replies import checked_body

_TOKEN_ERRORS = (InvalidToken, EndPointNotFound)
_TIMEOUT_SECONDS = 10.0
_UPLOAD_SECONDS = 60.0


def make_bot(token: str, api_url: str) -> Bot:
    """Create a client for the Bot API server with this root URL."""
    # One warning is for our raw calls, the other for `retry_after`, which we take either way.
    warnings.filterwarnings("ignore", r".*(do_api_request|retry_after)", PTBUserWarning)
    transport, root = _Transport(Route(api_url)), api_url.rstrip("/")
    return Bot(token, f"{root}/bot", f"{root}/file/bot", transport, transport)


async def server_time(bot: Bot, api_url: str) -> float | None:
    """Return the Unix time in the server's `Date` header, or None if there is none to be had."""
    timeout = aiohttp.ClientTimeout(_TIMEOUT_SECONDS)
    try:
        async with (
            Route(api_url).open_session() as session,
            session.get(f"{bot.base_url}/getMe", timeout=timeout) as reply,
        ):
            return parsedate_to_datetime(reply.headers.get("Date", "")).timestamp()
    except (ValueError, OverflowError, *CONNECTION_ERRORS):
        return None


def is_transient(error: TelegramError) -> bool:
    """Return whether the same call might work later. `BadRequest` is a `NetworkError` too."""
    unreadable_reply = type(error) is TelegramError
    retryable = isinstance(error, (NetworkError, RetryAfter, Conflict, *_TOKEN_ERRORS))
    return unreadable_reply or (retryable and not isinstance(error, BadRequest))


def is_unauthorised(error: TelegramError) -> bool:
    """Return whether Telegram answered 401. The library raises the same errors for a 404."""
    return isinstance(error, _TOKEN_ERRORS) and "Unauthorized" in str(error.__cause__ or error)


def is_not_found(error: TelegramError) -> bool:
    return isinstance(error, _TOKEN_ERRORS) and not is_unauthorised(error)


def asked_wait(error: TelegramError) -> float:
    """Return the seconds that a 429 asks for, or 0 for any other error."""
    wait = error.retry_after if isinstance(error, RetryAfter) else 0
    return wait.total_seconds() if isinstance(wait, timedelta) else wait


def describe(error: TelegramError) -> str:
    """Describe an error for the log, without the token or any text that Telegram quotes."""
    kind = type(error).__name__
    description = (
        "" if isinstance(error, _TOKEN_ERRORS) else error.message.removeprefix(f"{kind}: ")
    )
    return f"{kind}: {description.partition(':')[0].partition('. ')[0]}"


class _Transport(BaseRequest):
    def __init__(self, route: Route) -> None:
        self._route = route
        self._session: aiohttp.ClientSession | None = None

    @property
    def read_timeout(self) -> float:
        return _TIMEOUT_SECONDS

    async def initialize(self) -> None:
        if self._session is None:
            self._session = self._route.open_session()

    async def shutdown(self) -> None:
        if session := self._session:
            self._session = None
            await session.close()

    async def do_request(
        self,
        url: str,
        method: str,
        request_data: RequestData | None = None,
        read_timeout: object = None,
        write_timeout: object = None,
        connect_timeout: object = None,
        pool_timeout: object = None,
    ) -> tuple[int, bytes]:
        if self._session is None:
            raise NetworkError("not connected")
        data = request_data or RequestData()
        usual = _UPLOAD_SECONDS if data.contains_files else _TIMEOUT_SECONDS
        timeout = aiohttp.ClientTimeout(read_timeout if isinstance(read_timeout, float) else usual)
        try:
            async with self._session.request(method, url, data=_body(data), timeout=timeout) as got:
                status, body = got.status, await got.read()
        except TimeoutError:
            raise TimedOut from None
        except CONNECTION_ERRORS as error:
            raise NetworkError(explain(error)) from None
        is_file = method == "GET"
        return status, body if is_file else checked_body(url.rpartition("/")[2], status, body)


def _body(data: RequestData) -> aiohttp.Payload | aiohttp.FormData:
    if not data.contains_files:
        encoded = data.url_encoded_parameters().encode()
        return aiohttp.BytesPayload(encoded, content_type="application/x-www-form-urlencoded")
    form = aiohttp.FormData(data.json_parameters)
    for name, (filename, content, mimetype) in data.multipart_data.items():
        form.add_field(name, content, filename=filename, content_type=mimetype)
    return form

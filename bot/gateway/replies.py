"""Telling a Bot API server's reply from whatever else a wrong URL or a proxy may send.

python-telegram-bot trusts a reply's shape, and would fail on another with any kind of exception.
"""

import json
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field
from telegram.error import TelegramError

_Seconds = Annotated[int, Field(ge=0, lt=2**32)]


class _Shape(BaseModel):
    model_config = ConfigDict(strict=True)


class _Parameters(_Shape):
    retry_after: _Seconds = 0
    migrate_to_chat_id: int = 0


class _Refusal(_Shape):
    description: str = ""
    parameters: _Parameters | None = None


class _Success(_Shape):
    result: bool | int | str | list[object] | dict[str, object]


class _Updates(_Shape):
    result: list[object]


class _User(_Shape):
    id: int
    is_bot: bool
    first_name: str
    username: str


class _Me(_Shape):
    result: _User


class _WebhookInfo(_Shape):
    url: str
    has_custom_certificate: bool
    pending_update_count: int
    allowed_updates: list[str] | None = None
    last_error_date: _Seconds = 0
    last_synchronization_error_date: _Seconds = 0


class _Webhook(_Shape):
    result: _WebhookInfo


_SUCCESSES: dict[str, type[_Shape]] = {
    "getMe": _Me,
    "getUpdates": _Updates,
    "getWebhookInfo": _Webhook,
}


def checked_body(method: str, status: int, body: bytes) -> bytes:
    """Return a body that the library can read, or raise `TelegramError` for a false success.

    An unreadable refusal loses its body, so that it is judged by its HTTP status alone.
    """
    succeeded = 200 <= status < 300
    shape = _SUCCESSES.get(method, _Success) if succeeded else _Refusal
    try:
        shape.model_validate(json.loads(body.decode(errors="replace")))
    except (ValueError, RecursionError):
        if succeeded:
            raise TelegramError("the reply is not that of a Bot API server") from None
        return b"{}"
    return body

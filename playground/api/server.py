"""The Bot API over HTTP, on 127.0.0.1 only."""

import json
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from email.utils import formatdate
from inspect import isawaitable

from aiohttp import web
from pydantic.alias_generators import to_snake

from playground.api.chats import File, Json
from playground.api.faults import SENDS, ApiError, Fault, bad_request
from playground.api.methods import Methods
from playground.api.telegram import Call, Telegram

DOWNLOAD = "download"
"""The name by which a `Fault` strikes downloads, which are no method."""

_LARGEST_UPLOAD = 50 * 2**20
_FIRST_WITH_EPHEMERAL = 10, 2
# A form carries these as they are, and every other field as JSON.
_TEXT_FIELDS = {
    "callback_query_id",
    "caption",
    "description",
    "file_id",
    "language_code",
    "parse_mode",
    "photo",
    "secret_token",
    "short_description",
    "text",
    "url",
}


class BotApi:
    def __init__(self, telegram: Telegram) -> None:
        self._telegram = telegram
        self._methods = Methods(telegram)

    async def handle(self, request: web.Request) -> web.Response:
        method, parameters = request.match_info["method"], {}
        try:
            if request.match_info["token"] != self._telegram.token:
                raise ApiError(401, "Unauthorized")
            parameters = await _read_parameters(request)
            status, body = 200, {"ok": True, "result": await self._call(method, parameters)}
        except ApiError as error:
            status, body = error.code, error.body
        refusal = str(body.get("description", ""))
        self._telegram.record(Call(method, parameters, status, refusal, self._telegram.now()))
        date = formatdate(self._telegram.now(), usegmt=True)
        return web.json_response(body, status=status, headers={"Date": date})

    async def download(self, request: web.Request) -> web.Response:
        """Serve a file at the path that `getFile` gave."""
        file = self._telegram.downloads.get(request.match_info["path"])
        try:
            if file is None or request.match_info["token"] != self._telegram.token:
                raise ApiError(404, "Not Found")
            await self._strike(DOWNLOAD, {}, after_effect=False)
        except ApiError as error:
            return web.json_response(error.body, status=error.code)
        return web.Response(body=file.content, content_type="application/octet-stream")

    async def _call(self, method: str, parameters: Json) -> object:
        implementation = getattr(self._methods, to_snake(method), None)
        too_new = "Ephemeral" in method and self._telegram.version < _FIRST_WITH_EPHEMERAL
        if implementation is None or method.startswith("_") or too_new:
            raise ApiError(404, "Not Found")
        await self._strike(method, parameters, after_effect=False)
        if limits := self._telegram.flood_limits:
            counts = (
                limits.count_ephemeral if _is_ephemeral(method, parameters) else method in SENDS
            )
            if counts:
                limits.admit(self._chat_id(parameters) or 0, self._telegram.now())
        try:
            result = implementation(**parameters)
        except (TypeError, KeyError) as error:
            raise bad_request(f"wrong parameters: {error}") from error
        if isawaitable(result):
            result = await result
            await self._strike(method, parameters, after_effect=False)  # It began while we waited.
        await self._strike(method, parameters, after_effect=True)
        return result

    async def _strike(self, method: str, parameters: Json, *, after_effect: bool) -> None:
        for fault in self._faults(method, parameters):
            if fault.after_effect == after_effect:
                self._telegram.count_strike(fault)
                if fault.hangs_until:
                    await fault.hangs_until.wait()
                if fault.error:
                    raise fault.error

    def _faults(self, method: str, parameters: Json) -> list[Fault]:
        return [
            fault
            for fault in self._telegram.faults
            if fault.matches(method, self._chat_id(parameters))
            and (_is_ephemeral(method, parameters) or not fault.only_ephemeral)
        ]

    def _chat_id(self, parameters: Json) -> int | None:
        """Return the chat that a call names, or else the chat of the tap that it replies to."""
        match parameters:
            case {"ephemeral_message_parameters": {"callback_query_id": tap_id}}:
                if tap := self._telegram.ephemerals.recent_tap(tap_id):
                    return tap.chat_id
        return parameters.get("chat_id")


def _is_ephemeral(method: str, parameters: Json) -> bool:
    return "Ephemeral" in method or "ephemeral_message_parameters" in parameters


async def _read_parameters(request: web.Request) -> Json:
    try:
        if request.content_type == "application/json":
            return dict(await request.json())
        parameters: Json = {}
        for name, value in (*request.query.items(), *(await request.post()).items()):
            if isinstance(value, web.FileField):
                with value.file as upload:
                    parameters[name] = File(name, value.filename, upload.read())
            else:
                parameters[name] = value if name in _TEXT_FIELDS else json.loads(value)
    except ValueError:
        raise bad_request("can't parse JSON object") from None
    return parameters


@asynccontextmanager
async def serve(routes: Iterable[web.AbstractRouteDef], port: int = 0) -> AsyncIterator[str]:
    """Serve these routes on localhost, and yield the root URL. Port 0 takes any free one."""
    site = web.Application(client_max_size=_LARGEST_UPLOAD)
    site.add_routes(routes)
    runner = web.AppRunner(site, access_log=None, shutdown_timeout=0.05, handler_cancellation=True)
    await runner.setup()
    try:
        await web.TCPSite(runner, "127.0.0.1", port, backlog=1_024).start()
        yield f"http://127.0.0.1:{runner.addresses[0][1]}"
    finally:
        await runner.cleanup()


def api_routes(telegram: Telegram) -> list[web.RouteDef]:
    api = BotApi(telegram)
    return [
        web.route("*", "/bot{token}/{method}", api.handle),
        web.get("/file/bot{token}/{path:.+}", api.download),
    ]

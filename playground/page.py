"""The chat page, and the routes through which it acts as the visitor."""

import asyncio
from collections.abc import Awaitable, Callable
from importlib.resources import files
from itertools import pairwise, starmap
from mimetypes import guess_type
from typing import Annotated, Literal, TypeVar
from uuid import uuid4

from aiohttp import web
from pydantic import AfterValidator, Base64Bytes, BaseModel, Field, ValidationError
from telegram.constants import FileSizeLimit, MediaGroupLimit, MessageLimit

from playground.api.chats import PHOTO_SIGNATURES, Chat, Json, Message
from playground.api.markup import Entity
from playground.stage import Stage

MOST_MEMBERS = 100
_ASSETS = {
    "index.html": "text/html",
    "style.css": "text/css",
    "chat.js": "text/javascript",
    "guide.js": "text/javascript",
    "count.js": "text/javascript",
    "main.js": "text/javascript",
}
_NO_FOREIGN_CONTENT = {"Content-Security-Policy": "default-src 'self'; img-src 'self' data:"}
_MESSAGES_SHOWN = 200
_ANSWER_SECONDS = 5
_TOO_LONG = {
    "text": f"A message can have at most {MessageLimit.MAX_TEXT_LENGTH:,} characters.",
    "caption": f"A caption can have at most {MessageLimit.CAPTION_LENGTH:,} characters.",
    "photos": f"You can send at most {MediaGroupLimit.MAX_MEDIA_LENGTH} photos at a time.",
}

Handler = Callable[[web.Request], Awaitable[web.Response]]
ModelT = TypeVar("ModelT", bound=BaseModel)


class _Say(BaseModel):
    chat: Literal["group", "private"]
    text: str = Field(min_length=1, max_length=MessageLimit.MAX_TEXT_LENGTH)


def _check_photo(content: bytes) -> bytes:
    if not content.startswith(PHOTO_SIGNATURES):
        raise ValueError("A photo must be a PNG or a JPEG.")
    if len(content) > FileSizeLimit.PHOTOSIZE_UPLOAD:
        raise ValueError(f"A photo can be at most {FileSizeLimit.PHOTOSIZE_UPLOAD // 10**6} MB.")
    return content


class _Photos(BaseModel):
    chat: Literal["group", "private"]
    caption: str = Field("", max_length=MessageLimit.CAPTION_LENGTH)
    photos: list[Annotated[Base64Bytes, AfterValidator(_check_photo)]] = Field(
        min_length=1, max_length=MediaGroupLimit.MAX_MEDIA_LENGTH
    )


class _Tap(BaseModel):
    chat: Literal["group", "private"]
    message: int | str
    data: str


class _CrowdSize(BaseModel):
    members: int = Field(ge=0, le=MOST_MEMBERS)
    silent: int = Field(ge=0, le=MOST_MEMBERS)


class Page:
    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._chats: dict[str, Chat] = {"group": stage.group, "private": stage.visitor.chat}

    def routes(self) -> list[web.RouteDef]:
        return [
            web.get("/", _asset("index.html")),
            *(web.get(f"/{name}", _asset(name)) for name in _ASSETS),
            web.get("/state", self._state),
            web.get(r"/file/{message:\d{1,9}}", self._file),
            web.get(r"/file/{chat:group|private}/{message:\d{1,9}}", self._file),
            web.post("/say", self._say),
            web.post("/photos", self._send_photos),
            web.post("/tap", self._tap),
            web.post("/crowd", self._resize_crowd),
        ]

    async def _state(self, _: web.Request) -> web.Response:
        stage = self._stage
        chats = {
            name: list(starmap(self._describe, self._on_screen(name).items()))[-_MESSAGES_SHOWN:]
            for name in self._chats
        }
        users = {member for step in stage.urn.steps for member in step.members if member}
        question = stage.open_question
        return web.json_response(
            {
                "chats": chats,
                "urn": stage.urn.model_dump(),
                "sentence": stage.sentence,
                "question": stage.question,
                "crowd": {"members": stage.members, "silent": stage.silent},
                "onlookers": stage.onlookers,
                "crowd_proposes": stage.crowd_proposes,
                "names": {user: stage.telegram.users[user].name for user in users},
                "arriving": stage.arriving,
                "asked": stage.visitor_is_asked,
                "asked_in": stage.asked_in,
                "open_question": question and _key(question),
                "vote_from_card": stage.awaits_vote_from_card,
            }
        )

    async def _file(self, request: web.Request) -> web.Response:
        chat = self._chats[request.match_info.get("chat", "group")]
        message = chat.messages.get(int(request.match_info["message"]))
        if message is None or message.file is None:
            raise web.HTTPNotFound
        return web.Response(
            body=message.file.content, content_type=guess_type(message.file.name)[0]
        )

    async def _say(self, request: web.Request) -> web.Response:
        said = await _read(request, _Say)
        chat = self._chats[said.chat]
        last = next(reversed(chat.messages.values()), None)
        reply_to = last if last and last.asks_for_reply else None
        self._stage.visitor.say(said.text, chat, reply_to=reply_to)
        return web.json_response({})

    async def _send_photos(self, request: web.Request) -> web.Response:
        """Several go as an album, whose first photo has the caption."""
        sent = await _read(request, _Photos)
        caption, album = sent.caption, uuid4().hex if len(sent.photos) > 1 else None
        for photo in sent.photos:
            self._stage.visitor.send_photo(photo, caption, self._chats[sent.chat], album)
            caption = ""
        return web.json_response({})

    async def _tap(self, request: web.Request) -> web.Response:
        tap, visitor = await _read(request, _Tap), self._stage.visitor
        if (message := self._on_screen(tap.chat).get(tap.message)) is None:
            raise web.HTTPNotFound(text="There is no such message.")
        try:
            async with asyncio.timeout(_ANSWER_SECONDS):
                answer = await visitor.tap(message, tap.data)
        except TimeoutError:
            raise web.HTTPGatewayTimeout(text="The bot did not answer that tap.") from None
        if answer.url:
            visitor.open_link(answer.url)
        return web.json_response({"note": answer.text, "opened": bool(answer.url)})

    async def _resize_crowd(self, request: web.Request) -> web.Response:
        size = await _read(request, _CrowdSize)
        self._stage.members, self._stage.silent = size.members, min(size.silent, size.members)
        return web.json_response({})

    def _on_screen(self, chat: str) -> dict[int | str, Message]:
        """Return what the visitor sees in a chat, oldest first. An ephemeral id is like `e1`."""
        ephemerals = self._stage.ephemerals if chat == "group" else []
        messages = sorted([*self._chats[chat].messages.values(), *ephemerals], key=lambda m: m.date)
        return {_key(message): message for message in messages}

    def _describe(self, key: int | str, message: Message) -> Json:
        return {
            "id": key,
            "ephemeral": message.receiver is not None,
            "edits": message.edits,
            "mine": message.sender is self._stage.visitor.user,
            "blocks": blocks_of(message),
            "keyboard": message.keyboard,
            "file": message.file and {"kind": message.file.kind, "name": message.file.name},
        }


def _key(message: Message) -> int | str:
    return message.id or f"e{message.ephemeral_id}"


async def _read(request: web.Request, model: type[ModelT]) -> ModelT:
    # Another site's page cannot send this content type without the browser asking us first.
    if request.content_type != "application/json":
        raise web.HTTPUnsupportedMediaType(text="Send JSON.")
    try:
        return model.model_validate_json(await request.read())
    except ValidationError as error:
        raise web.HTTPBadRequest(text=_explain(error)) from None
    except web.HTTPRequestEntityTooLarge:
        raise web.HTTPBadRequest(text="That is too much to send at once.") from None


def _explain(error: ValidationError) -> str:
    """Return a sentence for whatever the page can send, and the plain cause for anything else."""
    first = error.errors()[0]
    field = "".join(map(str, first["loc"][:1]))
    if first["type"].endswith("too_long") and field in _TOO_LONG:
        return _TOO_LONG[field]
    if first["type"] == "value_error":
        return first["msg"].removeprefix("Value error, ")
    return ": ".join(filter(None, [field, first["msg"]]))


def _asset(name: str) -> Handler:
    content = (files("playground") / "static" / name).read_text("utf-8")

    async def serve(_: web.Request) -> web.Response:
        return web.Response(text=content, content_type=_ASSETS[name], headers=_NO_FOREIGN_CONTENT)

    return serve


def blocks_of(message: Message) -> list[Json]:
    """Cut a message's text into runs of one style, so that the page has nothing to parse."""
    edges = {0, len(message.text), *(at for e in message.entities for at in (e.start, e.end))}
    quote_ends = {entity.end for entity in message.entities if entity.type == "blockquote"}
    blocks: list[Json] = []
    for start, end in pairwise(sorted(edges)):
        styles = {e.type: e for e in message.entities if e.start <= start < e.end}
        quote = styles.pop("blockquote", None)
        if not blocks or blocks[-1]["quote"] != bool(quote) or (quote and quote.start == start):
            blocks.append({"quote": bool(quote), "runs": []})
        time, link = styles.get("date_time"), styles.get("text_link") or styles.get("url")
        text = message.text[start:end]
        if start in quote_ends and not quote:
            text = text.removeprefix("\n")  # The end of a block is a line break already.
        run = {"text": text, "styles": list(styles), "unix": time and time.unix}
        blocks[-1]["runs"].append(run | {"url": link and _address(link, message.text)})
    return blocks


def _address(link: Entity, text: str) -> str | None:
    """Only a web address opens: any other kind could run a script in the page."""
    address = link.url or text[link.start : link.end]
    if address.lower().startswith(("http://", "https://")):
        return address
    return None if ":" in address.partition("/")[0] else f"http://{address}"

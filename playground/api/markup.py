"""Telegram's HTML: a text becomes plain characters and the entities that style them."""

import re
from dataclasses import dataclass
from html import unescape
from typing import Any

from playground.api.faults import ApiError, bad_request

_TYPES = {
    "a": "text_link",
    "b": "bold",
    "blockquote": "blockquote",
    "code": "code",
    "em": "italic",
    "i": "italic",
    "pre": "pre",
    "s": "strikethrough",
    "strong": "bold",
    "tg-spoiler": "spoiler",
    "tg-time": "date_time",
    "u": "underline",
}
_USER_LINK = re.compile(r"tg://user\?id=([0-9]+)")
_PIECE = re.compile(r"<(/?)([^\s<>]*)([^<>]*)(>?)|[^<]+")
_CHARACTER = re.compile(r"&(?:lt|gt|amp|quot|#[0-9]+|#x[0-9a-fA-F]+);")
_ATTRIBUTE = re.compile(r'([\w-]+)="([^"]*)"')
_COMMAND = r"(?<![<>])/[A-Za-z0-9_]{1,64}(?:@[A-Za-z0-9_]{3,32}|(?!@))(?![\w/<>])"
_DETECTED = re.compile(
    rf"(?<![\w/])(?:(?P<bot_command>{_COMMAND})|(?P<mention>@\w{{4,}})"
    r"|(?P<hashtag>#[^\W\d]\w*)"
    r"|(?P<url>https?://(?:[^\s()]|\([^\s()]*\))+|[\w-]+\.(?:com|org|net|me)\b\S*))"
    r"(?<![.:;,('?!`])"  # Punctuation after a link is no part of it.
)


@dataclass(frozen=True, slots=True)
class Entity:
    type: str
    start: int
    end: int
    unix: int | None = None
    style: str | None = None
    url: str | None = None

    def as_json(self, text: str) -> dict[str, Any]:
        """Return the entity as the Bot API gives it, with offsets in UTF-16 units."""
        offset, end = (len(text[:at].encode("utf-16-le")) // 2 for at in (self.start, self.end))
        time = {"unix_time": self.unix, "date_time_format": self.style} if self.unix else {}
        link: dict[str, Any] = {"url": self.url} if self.url else {}
        if self.type == "text_mention":
            user_id, name = int((self.url or "").partition("=")[2]), text[self.start : self.end]
            link = {"user": {"id": user_id, "is_bot": False, "first_name": name}}
        return {"type": self.type, "offset": offset, "length": end - offset, **time, **link}


def parse_html(source: str) -> tuple[str, list[Entity]]:
    text, entities = "", []
    opened: list[tuple[str, int, dict[str, str]]] = []
    for piece in _PIECE.finditer(source):
        closing, tag, attributes, ended = piece.groups()
        if tag is None:
            text += _unescape(piece[0])
        elif not closing:
            if tag not in _TYPES or not ended:
                raise _unparsable(f'Unsupported start tag "{tag}"', source, piece)
            opened.append((tag, len(text), dict(_ATTRIBUTE.findall(attributes))))
        elif not opened or opened[-1][0] != tag:
            raise _unparsable("Unmatched end tag", source, piece)
        else:
            _, start, given = opened.pop()
            unix = int(given["unix"]) if "unix" in given else None
            url = _unescape(given["href"]) if "href" in given else None
            kind = "text_mention" if _USER_LINK.fullmatch(url or "") else _TYPES[tag]
            entities.append(Entity(kind, start, len(text), unix, given.get("format"), url))
    if opened:
        cause = f'Can\'t find end tag corresponding to start tag "{opened[-1][0]}"'
        raise bad_request(f"can't parse entities: {cause}")
    return text, with_detected(text, entities)


def with_detected(text: str, entities: list[Entity]) -> list[Entity]:
    """Add the commands, mentions and links that Telegram finds by itself outside code and links."""
    taken = [entity for entity in entities if entity.type in ("code", "pre") or entity.url]
    found = [
        Entity(str(match.lastgroup), *match.span())
        for match in _DETECTED.finditer(text)
        if not any(span.start <= match.start() < span.end for span in taken)
    ]
    return sorted([*reversed(entities), *found], key=lambda entity: (entity.start, -entity.end))


def _unescape(source: str) -> str:
    return _CHARACTER.sub(lambda match: unescape(match[0]), source)


def _unparsable(cause: str, source: str, piece: re.Match[str]) -> ApiError:
    offset = len(source[: piece.start()].encode())
    return bad_request(f"can't parse entities: {cause} at byte offset {offset}")

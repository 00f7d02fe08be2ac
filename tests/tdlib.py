"""Telegram's own parser, TDLib. Only `td_execute` is used: a client would go to the network."""

import json
from functools import cache
from typing import NamedTuple

import tdjson


class Entity(NamedTuple):
    type: str
    """TDLib's name without its prefix: `Bold`, `TextUrl`, `Mention`, `BotCommand`, `Url`."""
    text: str
    url: str | None = None


class Parsed(NamedTuple):
    text: str
    entities: tuple[Entity, ...]


@cache
def parse_html(text):
    """What Telegram makes of a bot's HTML. Raises `ValueError` if it would refuse it."""
    parsed = _execute("parseTextEntities", text=text, parse_mode={"@type": "textParseModeHTML"})
    return Parsed(parsed["text"], _entities(parsed["text"], parsed))


@cache
def find_entities(text):
    """The links, mentions and commands that Telegram finds by itself in plain text."""
    return _entities(text, _execute("getTextEntities", text=text))


def _entities(text, reply):
    units = text.encode("utf-16-le")
    return tuple(
        Entity(
            entity["type"]["@type"].removeprefix("textEntityType"),
            units[2 * entity["offset"] :][: 2 * entity["length"]].decode("utf-16-le"),
            entity["type"].get("url"),
        )
        for entity in reply["entities"]
    )


def _execute(method, **fields):
    reply = json.loads(tdjson.td_execute(json.dumps({"@type": method, **fields}).encode()))
    if reply["@type"] == "error":
        raise ValueError(reply["message"])
    return reply


_execute("setLogVerbosityLevel", new_verbosity_level=0)

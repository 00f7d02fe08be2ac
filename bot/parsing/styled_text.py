"""Turning a message into the text that is stored, with the formatting that carries meaning."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate

from telegram import MessageEntity

from bot.chat.styled_characters import Character, marked
from bot.parsing.voters import is_in_list
from storage.voter_lists import Listed
from triadic.proposals import MARKS

_COMMAND = re.compile(r"/[\w@]+", re.ASCII)
_SCHEME = re.compile(r"^https?://")


def read_text(text: str, entities: Sequence[MessageEntity]) -> str:
    """Write each hidden link's address after its words, and mark strike-outs and spoilers.

    A mention without a username, in the option `voters`, becomes a word that holds its user's id.
    """
    spans = list(_spans(text, entities))
    command = range(match.end() if (match := _COMMAND.match(text)) else 0)
    struck, hidden = (
        {at for entity, span in spans if entity.type == style for at in span}.difference(command)
        for style in (MessageEntity.STRIKETHROUGH, MessageEntity.SPOILER)
    )
    addresses = _addresses(text, spans)
    voters = _voters(text, spans)
    return marked(
        Character(character, at in struck, at in hidden)
        for at, typed in enumerate(text)
        for character in voters.get(at, typed) + addresses.get(at, "")
        if character not in MARKS
    )


def _spans(text: str, entities: Sequence[MessageEntity]) -> Iterator[tuple[MessageEntity, range]]:
    """Convert entities' offsets from UTF-16, in which most emoji take two places."""
    offsets = list(accumulate(1 + (character > "\uffff") for character in text))
    offsets = [0, *offsets][:-1]
    for entity in entities:
        start, end = entity.offset, entity.offset + entity.length
        yield entity, range(bisect_left(offsets, start), bisect_left(offsets, end))


def _addresses(text: str, spans: list[tuple[MessageEntity, range]]) -> dict[int, str]:
    """Find which address to write after which character. Adjoining parts are one link."""
    links: list[tuple[str, range]] = []
    for entity, span in sorted(spans, key=lambda pair: pair[1].start):
        if entity.type == MessageEntity.TEXT_LINK and entity.url:
            adjoins = links and links[-1][0] == entity.url and links[-1][1].stop == span.start
            start = links.pop()[1].start if adjoins else span.start
            links.append((entity.url, range(start, span.stop)))
    addresses = {}
    for url, span in links:
        words = text[span.start : span.stop]
        if words and _bare(words) != _bare(url):
            addresses[span.start + len(words.rstrip() or words) - 1] = f" ({url})"
    return addresses


def _voters(text: str, spans: list[tuple[MessageEntity, range]]) -> dict[int, str]:
    """Find what to write in place of each character of the mentions that name voters."""
    written: dict[int, str] = {}
    before, end = "", 0
    for entity, span in sorted(spans, key=lambda pair: pair[1].start):
        if not (entity.user and span and span.start >= end):
            continue
        before, end = before + text[end : span.start], span.stop
        word = text[span.start : end]
        if is_in_list(before, text[end:]):
            gap = word[len(word.rstrip()) :]
            word = Listed(None, entity.user.id, entity.user.first_name).written + gap
            written |= dict.fromkeys(span, "") | {span.start: word}
        before += word
    return written


def _bare(address: str) -> str:
    return _SCHEME.sub("", address.strip()).removesuffix("/")

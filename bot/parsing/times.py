"""Reading a time as people say it: a length such as `half an hour`, or a moment.

A day alone means its end, and a time of day alone the next time that the clock shows it.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime
from functools import partial
from typing import NamedTuple
from zoneinfo import ZoneInfo

from bot.chat import texts
from bot.chat.language import ENGLISH, RefusedError, base_code
from bot.chat.markup import code, shorten
from bot.parsing.durations import DAY, LONGEST, LONGEST_PHRASE, parse_duration, seconds_in
from bot.parsing.moments import AmbiguousError, read_moment
from bot.parsing.time_words import (
    LANGUAGES,
    Words,
    moment_words,
    split_words,
    translate,
    until_words,
)
from bot.parsing.zones import parse_zone

_OWN_ZONE = re.compile(r"\s(?:tz ?[=:]|(?=(?:utc|gmt)\b))(.+)", re.IGNORECASE)
_NUMBER_ALONE = re.compile(r"\d+(?:,\d+)?")
_PUNCTUATION = frozenset(":!;")
# An English abbreviation that means another unit in this language, and the two units' names.
_FALSE_FRIENDS = {
    "id": (re.compile(r"(\d+(?:[.,]\d+)?) ?hr\b", re.IGNORECASE), "jam", "hari"),
    "tr": (re.compile(r"\b(1?\d|2[0-4]) ?s\b", re.IGNORECASE), "saniye", "saat"),
}


class Length(NamedTuple):
    """A time that was given as a duration."""

    seconds: float


class Moment(NamedTuple):
    """A time that was given as a day or an hour."""

    unix: float


class ZoneNeededError(RefusedError):
    """The time can be read, but not placed until the group's zone is known."""


def read_time(
    text: str, *, unix: float, zone: str | None, languages: Sequence[str]
) -> Length | Moment:
    """Read a length or a future moment. A zone at its end, as `UTC+2`, overrides `zone`."""
    if seconds_in(text) is not None or _NUMBER_ALONE.fullmatch(text.strip()):
        refuse_false_friends(text, languages)
        return Length(parse_duration(text))
    shown = code(shorten(text, 40))
    text, own_zone = _split_zone(text)
    zone = parse_zone(own_zone) if own_zone else zone
    try:
        moments = _moments(text, datetime.fromtimestamp(unix, ZoneInfo(zone or "UTC")), languages)
    except AmbiguousError as error:
        read = partial(read_time, unix=unix, zone=zone or "UTC", languages=languages)
        raise _ambiguity(shown, error.args, read) from None
    if not moments:
        raise RefusedError(texts.TIME_UNREADABLE, value=shown)
    if zone is None:
        raise ZoneNeededError(texts.TIME_NEEDS_ZONE, value=shown)
    end = next((end for end in map(datetime.timestamp, moments) if end >= unix + 1), None)
    if end is None:
        raise RefusedError(texts.TIME_PASSED, value=shown)
    if end - unix > LONGEST:
        raise RefusedError(texts.DURATION_OUT_OF_RANGE, value=shown, days=LONGEST // DAY)
    return Moment(end)


def is_time(text: str, *, unix: float, languages: Sequence[str]) -> bool:
    """Return whether all of the text is meant as a time, though `read_time` may refuse it."""
    if seconds_in(text) is not None:
        return True
    try:
        return bool(_moments(_split_zone(text)[0], datetime.fromtimestamp(unix, UTC), languages))
    except AmbiguousError:
        return True


def refuse_false_friends(length: str, languages: Sequence[str]) -> None:
    """Refuse a length such as `2 hr`, which is two days in Indonesian."""
    for spoken, (pattern, *units) in _FALSE_FRIENDS.items():
        if spoken in map(base_code, languages) and (match := pattern.search(length)):
            readings = [f"{match[1]} {unit}" for unit in units]
            raise _ambiguity(code(shorten(match[0], 40)), readings, parse_duration)


def says_until(text: str) -> bool:
    """Return whether it starts with a word for `until` or, as in Turkish, ends with one."""
    if len(text) > LONGEST_PHRASE:
        return False
    words = translate(split_words(text), until_words())
    return "until" in words[:1] + words[-1:]


def _ambiguity(shown: str, readings: Sequence[str], read: Callable[[str], object]) -> RefusedError:
    """Make the refusal for a time with two readings. It offers only those that `read` accepts."""
    usable, refusals = [], []
    for reading in readings:
        try:
            read(reading)
        except RefusedError as refusal:
            refusals.append(refusal)
        else:
            usable.append(code(reading))
    if not usable:
        return RefusedError(refusals[0].text, **refusals[0].values | {"value": shown})
    if refusals:
        return RefusedError(texts.TIME_UNCLEAR, value=shown, examples=usable[0])
    return RefusedError(texts.TIME_AMBIGUOUS, value=shown, one=usable[0], other=usable[1])


def _split_zone(text: str) -> tuple[str, str | None]:
    match = _OWN_ZONE.search(text)
    return (text[: match.start()], match[1]) if match else (text, None)


def _moments(text: str, now: datetime, languages: Sequence[str]) -> list[datetime]:
    if len(text) > LONGEST_PHRASE:
        return []
    words = tuple(word for word in split_words(text) if word not in _PUNCTUATION)
    solar = "fa" in map(base_code, languages)
    for translated, month_languages in _translations(words, languages):
        said = [word for word in translated if word != "until"]
        if moments := read_moment(said, now, month_languages, solar=solar):
            return moments
    return []


def _translations(words: Words, languages: Sequence[str]) -> Iterator[tuple[list[str], list[str]]]:
    """Yield the words as read in English and the given languages, and then in the rest."""
    given = [known for known in dict.fromkeys(map(base_code, languages)) if known in LANGUAGES]
    for spoken in dict.fromkeys([ENGLISH, *given]):
        glossary = {**moment_words(ENGLISH), **moment_words(spoken)}
        yield translate(words, glossary), list(dict.fromkeys([spoken, ENGLISH]))
    for spoken in LANGUAGES:
        yield translate(words, moment_words(spoken)), []

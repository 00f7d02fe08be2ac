"""Lengths of time, as people type and read them in any of the bot's languages."""

import re
from typing import NoReturn

from babel.units import format_unit

from bot.chat import texts
from bot.chat.language import Language, RefusedError
from bot.chat.markup import Html, code, shorten
from bot.parsing.time_words import length_words, lone_units, noon_words, split_words, translate

MINUTE, HOUR, DAY = 60, 3_600, 86_400
LONGEST = 365 * DAY
LONGEST_PHRASE = 100  # In characters. Nothing longer is read as a time.

_LONGEST_NUMBER = 12
_UNITS = {
    "second": 1,
    "minute": MINUTE,
    "hour": HOUR,
    "day": DAY,
    "week": 7 * DAY,
    "month": 30 * DAY,
}
_NUMBER = r"(?:\d+(?:[.,]\d+)?|\.\d+)"
# These read the words of time_words.toml.
_PART = re.compile(
    rf"(?:(?P<count>{_NUMBER})(?P<half> (?:and )?half)?|(?P<half_alone>half)) "
    rf"(?P<unit>{'|'.join(_UNITS)})\b(?P<half_after> and half(?= and|$))?(?: and)? ?"
)
_ARTICLE_AT_HALF = re.compile(r"(?<!\S)1 half\b|\bhalf 1(?!\S)")
_HOURS_AND_MINUTES = re.compile(r"\d hour [0-5]\d")
# In some countries 1,500 is one and a half, and in others fifteen hundred.
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_HOUR_OR_YEAR = ("1", "год")  # In Ukrainian and in Russian.

_JOINERS = " \t\u00a0,;&+/|-\u2013\u2014\u060c\u061b"
_LAST_UNIT = re.compile(r"(?<![^\W\d_])([^\W\d_]+)(?P<comma>,(?: ?and)?)?$")
_NEXT_PART = re.compile(
    rf" +(?:(?P<link>[^\W\d_]+) +)?{_NUMBER} *(?P<unit>[^\W\d_]+)(?:\d+[^\W\d_]+)*,?(?!\S)"
)


def parse_duration(text: str) -> float:
    """Read `90s`, `1h30m`, `1,5h`, `2 days` or `half an hour` as seconds."""
    shown = code(shorten(text, 40))
    if re.fullmatch(_NUMBER, text.strip()):
        _refuse_bare_number(text.strip())
    if (seconds := seconds_in(text)) is None:
        raise RefusedError(texts.DURATION_UNREADABLE, value=shown)
    if not 1 <= seconds <= LONGEST:
        raise RefusedError(texts.DURATION_OUT_OF_RANGE, value=shown, days=LONGEST // DAY)
    return seconds


def _refuse_bare_number(number: str) -> NoReturn:
    """Ask for a unit, and suggest only those with which the number would be accepted."""
    shown = code(shorten(number, 40))
    lengths = {number + unit: seconds_in(number + unit) for unit in "mhd"}
    usable = [length for length, seconds in lengths.items() if 1 <= (seconds or 0) <= LONGEST]
    if len(number) > _LONGEST_NUMBER or None in lengths.values():
        raise RefusedError(texts.DURATION_UNREADABLE, value=shown)
    if not usable:
        raise RefusedError(texts.DURATION_OUT_OF_RANGE, value=shown, days=LONGEST // DAY)
    if len(usable) < len(lengths):
        examples = Html(" / ".join(map(code, usable)))
        raise RefusedError(texts.TIME_UNCLEAR, value=shown, examples=examples)
    raise RefusedError(texts.DURATION_NEEDS_UNIT, value=number)


def seconds_in(text: str) -> float | None:
    """Return the length of time that all of this text spells, in or out of range, or None."""
    if len(text) > LONGEST_PHRASE:
        return None
    if (words := split_words(text))[-2:] == _HOUR_OR_YEAR or words[:2] in noon_words():
        return None
    said = _ARTICLE_AT_HALF.sub("half", " ".join(translate(words, length_words())))
    if said.partition(" ")[0] in _UNITS and not lone_units().isdisjoint(words):
        said = f"1 {said}"
    if _HOURS_AND_MINUTES.fullmatch(said):
        said += " minute"
    if not said or _PART.sub("", said) or _THOUSANDS.search(said):
        return None
    return sum(_count(part) * _UNITS[part["unit"]] for part in _PART.finditer(said))


def split_continuation(time: str, text: str) -> tuple[str, str]:
    """Move the `30 minutes` that follows `1 hour` from the start of `text` to the end of `time`.

    Units only get smaller, so the `3 days in Rome` that follows `1 hour` stays in the text. So
    does the `2 Hours Later` that follows `1d`, whose capital starts a title.
    """
    while (last := _LAST_UNIT.search(time)) and (more := _NEXT_PART.match(text)):
        is_title = more["unit"].istitle() and last[1].islower()
        is_linked = last["comma"] or _meaning(more["link"] or "") == "and"
        if (is_title or more["link"]) and not is_linked:
            break
        if not 0 < _UNITS.get(_meaning(more["unit"]), 0) < _UNITS.get(_meaning(last[1]), 0):
            break
        time, text = time + more[0], text[more.end() :]
    return time, text


def describe_duration(say: Language, seconds: float) -> str:
    """Format a length of time in words, such as `1 hour 30 minutes`."""
    left, parts, locale = round(seconds), [], say.code.replace("-", "_")
    for name, length in ("day", DAY), ("hour", HOUR), ("minute", MINUTE), ("second", 1):
        count, left = divmod(left, length)
        if count:
            parts.append(format_unit(count, f"duration-{name}", locale=locale))
    return " ".join(parts)


def without_conjunction(text: str) -> str:
    """Remove what joins a text to the next, such as the `, and` of `until Friday, and`."""
    text = text.rstrip(_JOINERS)
    for _ in range(2):  # As in `and then`.
        before, _space, word = text.rpartition(" ")
        # `ET` is a time zone, though `et` is French for `and`.
        if before and word != "ET" and (_meaning(word) == "and" or word.lower() == "then"):
            text = before.rstrip(_JOINERS)
    return text


def _count(part: re.Match[str]) -> float:
    halves = sum(map(bool, part.group("half", "half_alone", "half_after")))
    return float((part["count"] or "0").replace(",", ".")) + halves / 2


def _meaning(word: str) -> str:
    return " ".join(length_words().get(split_words(word), ()))

"""Noticing that a question ends in a schedule or a time, as `Lunch? every Monday` does.

Such words may well belong to the question, so they stay there. The bot only names the option.
"""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from bot.chat import texts
from bot.chat.language import ENGLISH, Language, RefusedError
from bot.chat.markup import code
from bot.parsing.durations import LONGEST, LONGEST_PHRASE, describe_duration, seconds_in
from bot.parsing.lists import inline_items
from bot.parsing.options import end_of_question
from bot.parsing.time_words import (
    LANGUAGES,
    WEEKDAYS,
    Glossary,
    length_words,
    moment_words,
    repeat_words,
    split_words,
    translate,
)
from bot.parsing.times import read_time

_END_OF_SENTENCE = re.compile(r"[.!,]\s|\s[-\u2013\u2014]\s|[\n(]")
_EDGES = " \n,.!()-\u2013\u2014"
# The first that a schedule has a word for is its period.
_PERIODS = {
    "monthly": {"month"},
    "weekly": {"week", *WEEKDAYS},
    "daily": {"day", "am", "pm", "midday", "afternoon", "night"},
}
_SCHEDULE_WORDS = {"every", "and", "at", "oclock", "hour", "until"}.union(*_PERIODS.values())


class Hint(NamedTuple):
    """Words at the end of a question, and what they would mean as an option."""

    words: str
    period: str | None = None
    seconds: float | None = None

    def describe(self, say: Language) -> str:
        """Say that the words are part of the question, and name the option to use."""
        words = code(self.words)
        if self.period:
            option = code(f"repeat={self.period}")
            return say(texts.SCHEDULE_IN_QUESTION, words=words, option=option)
        time = describe_duration(say, self.seconds) if self.seconds else self.words
        collect, vote = code(f"collect={time}"), code(f"vote={time}")
        return say(texts.TIME_IN_QUESTION, words=words, collect=collect, vote=vote)


def find_hint(question: str, unix: float, languages: Sequence[str]) -> Hint | None:
    """Find a schedule or a time at the end of a question. A list of choices is neither."""
    end = end_of_question(question)
    tail = question[end:].rstrip(_EDGES)
    # With no question mark, only a later sentence stands apart from the question.
    apart = 0 if end else max((m.end() for m in _END_OF_SENTENCE.finditer(tail)), default=len(tail))
    _, *choices = inline_items(tail[-LONGEST_PHRASE:]) or [""]
    starts = re.compile(r"(?<![^\s(])\w").finditer(tail, max(len(tail) - LONGEST_PHRASE, 0))
    for start in (match.start() for match in starts):
        words = tail[start:]
        is_first = not tail[:start].strip(_EDGES)
        if (period := _period(words)) and (start >= apart or " " in words):
            is_choice = choices and (_period(choices[-1]) if is_first else end)
            return None if is_choice else Hint(words, period=period)
        if start < apart or (end and choices):
            continue
        if 1 <= (seconds := seconds_in(words) or 0) <= LONGEST:
            return Hint(words, seconds=seconds)
        if (is_first or start == apart) and _is_exact_moment(words, unix, languages):
            return Hint(words)
    return None


def _period(text: str) -> str | None:
    """Return the value of `repeat` that is nearest to a schedule, if all of the text is one."""
    words = split_words(text)
    is_english = not set(words).isdisjoint(WEEKDAYS)  # `her Monday` is not Turkish.
    for spoken in [ENGLISH] if is_english else LANGUAGES:
        if "every" not in translate(words, repeat_words(spoken)):
            continue
        said = {word for word in translate(words, _glossary(spoken)) if word.isalpha()}
        if "every" in said and said <= _SCHEDULE_WORDS:
            return next((period for period, signs in _PERIODS.items() if said & signs), None)
    return None


@cache
def _glossary(spoken: str) -> Glossary:
    moments = {**moment_words(ENGLISH), **moment_words(spoken)}
    # In a date `dia` adds nothing, but in a schedule it is the period.
    units = {words: unit for words, unit in length_words().items() if unit in (["day"], ["month"])}
    fillers = {words: meaning for words, meaning in moments.items() if not meaning}
    meant = {words: meaning for words, meaning in moments.items() if meaning}
    return {**length_words(), **fillers, **units, **meant, **repeat_words(spoken)}


def _is_exact_moment(text: str, unix: float, languages: Sequence[str]) -> bool:
    """Return whether it is a usable deadline with a number in it, unlike a bare `Friday`."""
    if not any(map(str.isdecimal, text)):
        return False
    try:
        read_time(text, unix=unix, zone="UTC", languages=languages)
    except RefusedError:
        return False
    return True

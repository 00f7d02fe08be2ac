"""Reading all that an organiser types to open an election: question, list, options and times.

    Film night? until Friday 18:00
    - Dune
    - Alien
    vote=2h

`until Friday` sets `collect` only where it is a sentence of its own, so that `Who has the keys
until Friday?` keeps its text.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from bot.chat import texts
from bot.chat.durations import DAY, LONGEST_PHRASE, seconds_in
from bot.chat.language import RefusedError
from bot.chat.lists import line_items, split_heading
from bot.chat.options import (
    Options,
    Pairs,
    end_of_question,
    refuse_options_inside,
    split_leading,
    split_trailing,
    validate,
    values_of,
)
from bot.chat.styles import characters, marked
from bot.chat.times import Length, Moment, ZoneNeededError, is_time, read_time, says_until
from triadic.proposals import is_blank, unmarked

__all__ = ["Opening", "ZoneNeededError", "read_opening"]

_PHASES = ("collect", "vote")
_NAME = "|".join(Options.model_fields)
_OPTION = re.compile(rf"(?<!\S)({_NAME}) ?([=:])", re.IGNORECASE)
_LEADING_OPTIONS = re.compile(rf"(?:\s*+(?:{_NAME})[=:]\S++)*+", re.IGNORECASE)
_SENTENCE_START = re.compile(r"(?<=[?!\uff1f\u061f])|(?<=\.\s)|(?<=,\s)(?=vot)")
_PHASE_FIRST = re.compile(r"(collect|vot)(?:e|ing)? +", re.IGNORECASE)
_MOST_TRIES = 50  # At reading a time, so that a text of 400 near misses holds up no other chat.


@dataclass(frozen=True, slots=True)
class Opening:
    question: str
    options: Options
    proposals: list[str]
    loose_lines: list[str]  # Part of `question` too. There are none beside a list.
    headline: str
    vote_ends: float | None

    @property
    def unread(self) -> str | None:
        """Words after the question that look like a deadline or an option, but were not one."""
        line = unmarked(self.headline)
        tail = line[end_of_question(line) or len(line) :].strip(" ,()")
        first_word = tail.partition(" ")[0]
        return tail if tail and (says_until(tail) or first_word in Options.model_fields) else None


def read_opening(text: str, *, unix: float, zone: str | None, languages: Sequence[str]) -> Opening:
    """Raise `ZoneNeededError` if only the zone is missing, or else `RefusedError`."""
    spoken = re.findall(r"(?i)\blang ?[=:] ?([a-z]{2})", text)[:1]
    reader = _Reader(unix, [*spoken, *languages])
    question, proposals = reader.read(text)
    refuse_options_inside(unmarked(question))
    options, vote_ends = _settle(values_of(reader.pairs), unix, zone, reader.languages)
    headline, _, below = (question, "", "") if proposals else question.partition("\n")
    return Opening(question, options, proposals, line_items(below), headline.strip(), vote_ends)


@dataclass(slots=True)
class _Reader:
    """Takes the options out of a request, line by line, and keeps them in `pairs`."""

    unix: float
    languages: list[str]
    pairs: Pairs = field(default_factory=list)
    tries_left: int = _MOST_TRIES

    def read(self, text: str) -> tuple[str, list[str]]:
        first, *below = self._without_leading(text).splitlines() or [""]
        while below and self._take_line(below[-1]):
            below.pop()
        heading, items = _split_list(first, below)
        if items and (option := _OPTION.search(last := unmarked(items[-1]))) and option.start():
            kept = last[: option.start()] + self._take_trailing(last[option.start() :])
            items[-1] = _slice(items[-1], 0, len(kept)).strip()
        return self._without_trailing(heading), items

    def _without_leading(self, text: str) -> str:
        typed = unmarked(text)
        run = _LEADING_OPTIONS.match(typed)
        end = run.end() if run else 0
        pairs, rest = split_leading(self._with_equals(typed[:end]) + typed[end:], self._fits)
        self.pairs += pairs
        return _slice(text, len(typed) - len(rest), len(typed)).strip()

    def _without_trailing(self, heading: str) -> str:
        lines, kept = heading.splitlines(), []
        asked = next((at for at, line in enumerate(lines) if end_of_question(line)), 0)
        for at, line in enumerate(lines):
            if is_blank(line) or (at < asked and not self._has_option(unmarked(line))):
                kept.append(line)
            elif not (at and self._take_line(line)):
                kept.append(_slice(line, 0, len(self._take_trailing(unmarked(line)))))
        return "\n".join(kept).strip()

    def _has_option(self, line: str) -> bool:
        if not (option := _OPTION.search(line)):
            return False
        return self._fits(option[1].lower(), line[option.end() :].partition(" ")[0])

    def _take_line(self, line: str) -> bool:
        """Take the options from a line that has nothing else."""
        if is_blank(line):
            return True
        if end_of_question(line):
            return False
        rest, pairs = self._split("? " + unmarked(line).strip())
        if rest == "?":
            self.pairs += pairs
        return rest == "?"

    def _take_trailing(self, line: str) -> str:
        rest, pairs = self._split(line)
        self.pairs += pairs
        return rest

    def _split(self, line: str) -> tuple[str, Pairs]:
        end = end_of_question(line)
        rest, pairs = split_trailing(line[:end] + self._with_equals(line[end:], is_last=True))
        rest = rest.rstrip() if pairs else rest
        for start in _SENTENCE_START.finditer(rest, max(end, len(rest) - LONGEST_PHRASE)):
            sentence = rest[start.end() :].strip(" ,()")
            phase = _PHASE_FIRST.match(sentence)
            name = "vote" if phase and phase[1].lower() == "vot" else "collect"
            time = sentence[phase.end() if phase else 0 :]
            if says_until(time) and self._fits(name, time) and seconds_in(time) is None:
                before, earlier = self._split(rest[: start.end()].rstrip(", "))
                return before, [*earlier, (name, time), *pairs]
        return rest, pairs

    def _with_equals(self, text: str, *, is_last: bool = False) -> str:
        """Read `collect:10m` as `collect=10m`, but leave `Rule: no pizza` alone."""
        options = list(_OPTION.finditer(text))[-len(Options.model_fields) :]
        end = len(text)
        for option in reversed(options):
            value = text[option.end() : end].rstrip(" ,;.")
            is_one_word = is_last and option[1].islower() and value.split() == [value]
            if option[2] == ":" and (is_one_word or self._fits(option[1].lower(), value)):
                text = f"{text[: option.start(2)]}={text[option.end() :]}"
            end = option.start()
        return text

    def _fits(self, name: str, value: str) -> bool:
        if name in _PHASES:
            self.tries_left -= 1
            return self.tries_left >= 0 and is_time(value, unix=self.unix, languages=self.languages)
        try:
            validate(values_of([(name, value)]))
        except RefusedError:
            return False
        return True


def _split_list(first: str, below: list[str]) -> tuple[str, list[str]]:
    """The first line is the question, unless it asks nothing and is marked like the rest."""
    heading, items = split_heading("\n".join([first, *below]))
    if items and not heading and not end_of_question(first) and not items[0].startswith(first):
        return "", items
    heading, items = split_heading("\n".join(below))
    return f"{first}\n{heading}", items


def _slice(text: str, start: int, end: int) -> str:
    """Counted in the characters that are shown."""
    return marked(characters(text)[start:end])


def _settle(
    values: dict[str, str], unix: float, zone: str | None, languages: list[str]
) -> tuple[Options, float | None]:
    """The options with both phases in seconds, and the vote's end if it was given as a moment."""
    typed = {name: values.pop(name) for name in _PHASES if name in values}
    zone = validate(values).tz or zone
    times = {
        name: read_time(value, unix=unix, zone=zone, languages=languages)
        for name, value in typed.items()
    }
    seconds = {
        name: time.seconds if isinstance(time, Length) else time.unix - unix
        for name, time in times.items()
    }
    vote = times.get("vote")
    if isinstance(vote, Moment):
        if seconds["vote"] < 2 * DAY:  # Or a day of collecting could leave a minute to vote.
            seconds.setdefault("collect", seconds["vote"] / 2)
        seconds["vote"] -= seconds.get("collect", DAY)
        if seconds["vote"] < 1:
            raise RefusedError(texts.VOTE_ENDS_TOO_SOON)
    options = validate(values | {name: f"{length:f}s" for name, length in seconds.items()})
    return options, vote.unix if isinstance(vote, Moment) else None

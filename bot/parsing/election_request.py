"""Reading all that an organiser types to open an election: question, list, options and times.

    Film night? until Friday 18:00
    - Dune
    - Alien
    vote=2h

`until Friday` sets `collect` only where it is a sentence of its own, so that `Who has the keys
until Friday?` keeps its text.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import NamedTuple

from bot.chat import texts
from bot.chat.language import Language, RefusedError
from bot.chat.markup import code, shorten
from bot.parsing.durations import DAY, HOUR, LONGEST_PHRASE, seconds_in, without_conjunction
from bot.parsing.lists import Reading, inline_items, line_items, read_list, sliced
from bot.parsing.options import (
    OPTIONS,
    Options,
    Pairs,
    Spelling,
    Values,
    end_of_question,
    is_no_time,
    refuse_options_inside,
    split_leading,
    split_trailing,
    validate,
    values_of,
)
from bot.parsing.schedules import Hint, find_hint
from bot.parsing.times import (
    Length,
    Moment,
    is_time,
    read_time,
    refuse_false_friends,
    says_until,
)
from bot.parsing.voters import with_lists_joined
from triadic.proposals import is_blank, unmarked

PHASES = ("collect", "vote")
_NAME = "|".join(OPTIONS)
_OPTION = re.compile(rf"(?<!\S)({_NAME}) ?([=:])", re.IGNORECASE)
_LEADING_OPTIONS = re.compile(rf"(?:\s*+(?:{_NAME})[=:]\S++)*+", re.IGNORECASE)
_DASHES = r"(?<!\S)(?:--|[\u2013\u2014])"  # A phone turns two hyphens into a dash.
_FLAG = re.compile(rf"{_DASHES}({_NAME})[ =:]+(?=(\S+)( \S+)?)", re.IGNORECASE)
_ANY_FLAG = re.compile(rf"{_DASHES}[a-z].*")
_LEADING_FLAGS = re.compile(rf"(?:\s*+(?:{_DASHES}\w++ |\w++=)\S++)*+\s*")
_END_OF_ASKING = re.compile(r"[?\uff1f\u061f]+[\"”»]?|:(?=\s)|\uff1a")
_PHASE_FIRST = re.compile(r"\b(collect|propos|vot)(?:als|e|ing)? +", re.IGNORECASE)
_SENTENCE_START = re.compile(
    r"(?<=[?!\uff1f\u061f])|(?<=\.\s)|(?<=,\s)(?=vot)"
    rf"|(?P<run_on>(?=(?i:{_PHASE_FIRST.pattern})))"  # Only after another deadline.
)
_RECURS_WITHIN = 15 * DAY  # As `next Friday` does.
_MOST_WORDS_IN_A_VALUE = 8
_DAILY_LENGTH = 22 * HOUR
_MOST_TRIES = 50  # At reading a time, so that a text of 400 near misses holds up no other chat.


class Settled(NamedTuple):
    """An election's options, worked out for the moment at which it opens."""

    options: Options
    """Both phases are in seconds."""
    vote_ends: float | None
    """The vote's end, if it was given as a moment."""
    asked: Values
    """The options to keep. A moment that comes round again, as `Friday` does, stays in words."""


@dataclass(frozen=True, slots=True)
class Opening:
    """A request to open an election, as it was read."""

    question: str
    options: Options
    proposals: list[str]
    loose_lines: list[str]  # Part of `question` too. There are none beside a list.
    headline: str
    vote_ends: float | None
    typed_list: str = ""  # The lines that `proposals` were read from.
    asked: Values = field(default_factory=dict)
    hint: Hint | None = None  # The end of `question`, if it looks like a time or a schedule.

    @property
    def settled(self) -> Settled:
        return Settled(self.options, self.vote_ends, self.asked)

    @property
    def possible_list(self) -> tuple[str, list[str]]:
        """The question without what may be an unmarked list, and that list's items."""
        if self.proposals or len(self.loose_lines) > 1:
            return self.headline, self.loose_lines
        if self.loose_lines and (items := inline_items(self.loose_lines[0])):
            return self.headline, items
        asked, items = _split_inline(self.headline)
        if items and not (self.unread or self.hint):
            return "\n".join([asked, *self.loose_lines]), items
        return self.headline, self.loose_lines

    @property
    def unread(self) -> str | None:
        """Words after the question that look like a deadline or an option, but were not one."""
        line = unmarked(self.headline)
        tail = line[end_of_question(line) or len(line) :].strip(" ,()")
        if tail and (says_until(tail) or _begins_like_an_option(tail)):
            return tail
        flag = _ANY_FLAG.search(question := unmarked(self.question), end_of_question(question))
        return flag[0] if flag else None

    def query(self, say: Language) -> str | None:
        """Point out words that stayed in the question, but may have been meant as an option."""
        if self.hint:
            return self.hint.describe(say)
        return self.unread and say(texts.NOT_READ_AS_SETTING, words=code(self.unread))


def read_opening(
    text: str,
    *,
    unix: float,
    zone: str | None,
    languages: Sequence[str],
    defaults: Mapping[str, str] | None = None,
) -> Opening:
    """Read a request. Options that it does not give are taken from `defaults`.

    Raise `ZoneNeededError` if only the zone is missing, or else `RefusedError`.
    """
    spoken = re.findall(r"(?i)\blang ?[=:] ?([a-z]{2})", text)[:1]
    reader = _Reader(unix, [*spoken, *languages])
    question, listed = reader.read(with_lists_joined(text))
    refuse_options_inside(unmarked(question))
    typed = values_of(reader.pairs)
    options, vote_ends, asked = settle(typed, defaults or {}, unix, zone, reader.languages)
    headline, _, below = (question, "", "") if listed.items else question.partition("\n")
    loose = line_items(below)
    # Several loose lines may be a list of times to choose from.
    hint = find_hint(unmarked(headline if len(loose) > 1 else question), unix, reader.languages)
    headline = headline.strip()
    return Opening(
        question, options, listed.items, loose, headline, vote_ends, listed.typed, asked, hint
    )


@dataclass(slots=True)
class _Reader:
    """Takes the options out of a request, line by line, and keeps them in `pairs`."""

    unix: float
    languages: list[str]
    pairs: Pairs = field(default_factory=list)
    tries_left: int = _MOST_TRIES

    def read(self, text: str) -> tuple[str, Reading]:
        first, *below = self._without_leading(_FLAG.sub(self._as_option, text)).splitlines() or [""]
        while below and self._take_line(below[-1]):
            below.pop()
        listed = _split_list(first, below)
        heading = "\n".join(filter(None, (listed.above, listed.below)))
        before, _, last = listed.typed.rpartition("\n")
        option = _OPTION.search(line := unmarked(last))
        if option and not _OPTION.match(unmarked(listed.items[-1])):
            kept = line[: option.start()] + self._take_trailing(line[option.start() :])
            listed = read_list(f"{before}\n{sliced(last, 0, len(kept))}")
        return self._without_trailing(heading), listed

    def _as_option(self, flag: re.Match[str]) -> str:
        """Read `--vote 2h` as `vote=2h`, unless it is in the question or its value does not fit."""
        name, text = flag[1].lower(), flag.string
        is_asked = end_of_question(text[flag.end() :].partition("\n")[0])
        if is_asked and not _LEADING_FLAGS.fullmatch(text, 0, flag.start()):
            return flag[0]
        fits = self._fits(name, flag[2]) or self._fits(name, flag[2] + (flag[3] or ""))
        return f"{name}=" if fits else flag[0]

    def _without_leading(self, text: str) -> str:
        typed = unmarked(text)
        run = _LEADING_OPTIONS.match(typed)
        end = run.end() if run else 0
        pairs, rest = split_leading(self._with_equals(typed[:end]) + typed[end:], self._fits)
        self.pairs += pairs
        return sliced(text, len(typed) - len(rest), len(typed)).strip()

    def _without_trailing(self, heading: str) -> str:
        lines, kept = heading.splitlines(), []
        asked = next((at for at, line in enumerate(lines) if end_of_question(line)), 0)
        for at, line in enumerate(lines):
            if is_blank(line) or (at < asked and not self._has_option(unmarked(line))):
                kept.append(line)
            elif not (at and self._take_line(line)):
                kept.append(sliced(line, 0, len(self._take_trailing(unmarked(line)))))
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

    def _split(self, line: str, *, is_followed: bool = False) -> tuple[str, Pairs]:
        end = end_of_question(line)
        rest, typed = split_trailing(
            line[:end] + self._with_equals(line[end:], asked=bool(end), is_last=True)
        )
        rest = rest.rstrip() if typed else rest
        typed[:-1] = [(name, without_conjunction(value) or value) for name, value in typed[:-1]]
        pairs = [parted for name, value in typed for parted in self._part(name, value)]
        said = without_conjunction(rest) if pairs or is_followed else rest
        for start in _SENTENCE_START.finditer(said, max(end, len(said) - LONGEST_PHRASE)):
            sentence = said[start.end() :].strip(" ,()")
            phase = _PHASE_FIRST.match(sentence)
            name = "vote" if phase and phase[1].lower() == "vot" else "collect"
            time = sentence[phase.end() if phase else 0 :]
            if says_until(time) and self._fits(name, time) and seconds_in(time) is None:
                before, earlier = self._split(said[: start.end()].rstrip(", "), is_followed=True)
                if earlier or start["run_on"] is None:
                    return before, [*earlier, (name, time), *pairs]
        return rest, pairs

    def _part(self, name: str, value: str) -> Pairs:
        """End an option at its value. Read deadlines that follow it, and refuse any other words."""
        spaces = list(islice(re.finditer(r"(?<=\S)\s+(?=\S)", value), _MOST_WORDS_IN_A_VALUE))
        if not spaces or self._fits(name.lower(), value.strip().rstrip(",;.")):
            return [(name, value)]
        refusal = None
        for space in spaces:
            own, after = without_conjunction(value[: space.start()]), value[space.end() :].strip()
            if self._fits(name.lower(), own):
                rest, times = self._split(f"? {after}")
                if rest == "?":
                    return [(name, own), *times]
                option, words = code(shorten(f"{name}={own}", 40)), code(shorten(after, 40))
                refusal = RefusedError(texts.OPTION_FOLLOWED, option=option, words=words)
        if refusal:
            raise refusal
        return [(name, value)]

    def _with_equals(self, text: str, *, asked: bool = False, is_last: bool = False) -> str:
        """Read `collect:10m` as `collect=10m`, but leave `Rule: no pizza` alone."""
        options = list(_OPTION.finditer(text))[-len(OPTIONS) :]
        end = len(text)
        for option in reversed(options):
            value = text[option.end() : end].rstrip(" ,;.")
            name = option[1].lower()
            is_one_word = is_last and option[1].islower() and value.split() == [value]
            may_be_prose = _is_strict(name) and not asked and value[:1].isspace()
            if option[2] == ":" and (is_one_word or (not may_be_prose and self._fits(name, value))):
                text = f"{text[: option.start(2)]}={text[option.end() :]}"
            end = option.start()
        return text

    def _fits(self, name: str, value: str) -> bool:
        if name in PHASES:
            if _PHASE_FIRST.search(value):  # Or `18:00 UTC vote until…` would pass for a zone.
                return False
            if _is_length_and_deadline(value):
                return False
            if name == "collect" and is_no_time(value):
                return True
            self.tries_left -= 1
            return self.tries_left >= 0 and is_time(value, unix=self.unix, languages=self.languages)
        return _is_valid(name, value)


def _is_length_and_deadline(value: str) -> bool:
    """Return whether it is like `12h until Friday`, which would pass for noon on Friday."""
    words = value.split(maxsplit=_MOST_WORDS_IN_A_VALUE)
    return any(
        says_until(word) and seconds_in(without_conjunction(" ".join(words[:at]))) is not None
        for at, word in enumerate(words[1:-1], start=1)
    )


def _is_valid(name: str, value: str) -> bool:
    try:
        validate(values_of([(name, value)]))
    except RefusedError:
        return False
    return True


def _is_strict(name: str) -> bool:
    return OPTIONS[name].spelling is Spelling.STRICT


def _begins_like_an_option(words: str) -> bool:
    name, value, *_ = *words.lstrip("-/").split(" "), ""
    return name in OPTIONS and (not _is_strict(name) or _is_valid(name, value))


def _split_list(first: str, below: list[str]) -> Reading:
    """Find the list. The first line is no item, unless it asks nothing and is marked as one."""
    whole = read_list("\n".join([first, *below]))
    is_bare_list = whole.items and not (whole.above or end_of_question(first))
    if is_bare_list and not whole.items[0].startswith(first):
        return whole
    listed = read_list("\n".join(below))
    return listed._replace(above=f"{first}\n{listed.above}".rstrip())


def _split_inline(line: str) -> tuple[str, list[str]]:
    """Split `Lunch? Soup, Curry` or `Lunch | Soup | Curry` into a question and its choices."""
    shown = unmarked(line)
    for end in islice(_END_OF_ASKING.finditer(shown), 2):
        if items := inline_items(sliced(line, end.end(), len(shown.rstrip("?\uff1f\u061f.")))):
            return sliced(line, 0, end.end()), items
    asked, *items = inline_items(line) or [line]
    is_set_apart = re.search(r'\||["”»]\W+["“«]|\s\d[.)]\s', shown)  # Not by commas alone.
    return asked, line_items("\n".join(items)) if is_set_apart and len(items) > 1 else []


def settle(
    typed: Values,
    defaults: Mapping[str, str],
    unix: float,
    zone: str | None,
    languages: Sequence[str],
) -> Settled:
    """Work out the options for an election that opens at `unix`, or refuse them."""
    values = {**defaults, **typed}
    said = {name: values.pop(name) for name in PHASES if name in values}
    refuse_false_friends(values.get("patience", ""), languages)
    read = partial(read_time, zone=validate(values).tz or zone, languages=languages)
    times = {
        name: Length(0) if name == "collect" and is_no_time(words) else read(words, unix=unix)
        for name, words in said.items()
    }
    seconds = {
        name: time.seconds if isinstance(time, Length) else time.unix - unix
        for name, time in times.items()
    }
    vote = times.get("vote")
    if isinstance(vote, Moment):
        # If it is near, a day of collecting could leave a minute to vote.
        closes = unix + seconds.setdefault("collect", min(seconds["vote"] / 2, DAY))
        if vote.unix < closes + 1 and "vote" not in typed:
            vote = Moment(*read(said["vote"], unix=closes))  # Last time's Friday, a week on.
        if (length := vote.unix - closes) < 1:
            raise RefusedError(texts.VOTE_ENDS_TOO_SOON)
        seconds["vote"] = length
    spare, unsaid = _DAILY_LENGTH - sum(seconds.values()), [p for p in PHASES if p not in seconds]
    if values.get("repeat") == "daily" and spare >= HOUR:  # Or each would run into the next.
        seconds |= {name: spare / len(unsaid) for name in unsaid}
    options = validate(values | {name: f"{length:f}s" for name, length in seconds.items()})
    asked = {name: value for name, value in options.as_values().items() if name in values | said}
    for name, time in times.items():
        if isinstance(time, Moment) and _recurs(partial(read, said[name]), time):
            asked[name] = said[name]
    return Settled(options, vote.unix if isinstance(vote, Moment) else None, asked)


def _recurs(read: Callable[..., Length | Moment], moment: Moment) -> bool:
    """Return whether the words for a moment, read just after it, name another that is near."""
    try:
        (following,) = read(unix=moment.unix + 1)
    except RefusedError:
        return False
    return following - moment.unix < _RECURS_WITHIN

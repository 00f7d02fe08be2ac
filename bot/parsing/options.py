"""An election's options: the one declaration of each, and reading them from a request.

Options come before or after the question. Anything up to the last question mark is the question,
and so is an equation such as `x=2` whose name is nothing like an option's.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher, get_close_matches
from enum import Enum, auto
from functools import lru_cache
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, Field, TypeAdapter, ValidationError

from bot.chat import texts
from bot.chat.language import Language, RefusedError, Text, known_code, language_codes
from bot.chat.markup import code, shorten
from bot.parsing.durations import (
    DAY,
    HOUR,
    MINUTE,
    describe_duration,
    parse_duration,
    seconds_in,
    split_continuation,
)
from bot.parsing.voters import WORDS, parse_voters
from bot.parsing.zones import parse_zone
from storage.elections import Election
from triadic.contest import Ties
from triadic.effort import MAX_BALLS_EACH, Effort
from triadic.rules import DEFAULT_RULE, RULES, VotingRule

MOST_EACH = 10
MOST_WINNERS = 10
USUAL_LENGTHS = 2 * MINUTE, 10 * MINUTE, 30 * MINUTE, HOUR, 4 * HOUR, DAY, 3 * DAY, 7 * DAY

Duration = Annotated[float, BeforeValidator(parse_duration)]
Names = Literal["hidden", "shown", "after"]
RecordMode = Literal["private", "open"]
Period = Literal["never", "daily", "weekly", "monthly"]
Pairs = list[tuple[str, str]]
Values = dict[str, str]  # Options by name, as they could be typed.
Fits = Callable[[str, str], bool]  # Whether an option of this name can take this value.
ModelT = TypeVar("ModelT", bound=BaseModel)

_ASSIGNMENT = re.compile(r"(?<!\S)(?:--|—)?(\w+)\s*=\s*")
_LEADING_TIME = re.compile(
    r"\s*(collect|vote|patience)\s*=\s*((?:[\d.,]++\s*+[^\W\d]++)+,?)(?=\s|$)", re.IGNORECASE
)
_LEADING = re.compile(r"\s*(\w+)\s*=\s*([^\s?]+)(?=\s|$)")
# A link counts as a whole, since the question mark in it ends no question.
_QUESTION_MARK_OR_LINK = re.compile(r"\w\.\w+/\S*|[?\uff1f\u061f]")
_AFTER_QUESTION_MARK = re.compile(r"[?\uff1f\u061f]\s+(\w+)\s*=")
_MORE_WORDS = re.compile(r" +[^\s?=]+(?!\S)")
_QUORUM = re.compile(r"(\d{1,6})\s?(%?)")
_SHORTEST_NAME = 3
_MOST_WORDS = 8
_MOST_OPTIONS = 30
_ALL_BUT_EXACT = 0.9  # `winner` is this like `winners`, and `task` is less like `ask`.
_LENGTHS = {seconds: f"{seconds:f}s" for seconds in USUAL_LENGTHS}
_NAMES = {
    "hidden": texts.HIDE_NAMES_BUTTON,
    "shown": texts.SHOW_NAMES_BUTTON,
    "after": texts.NAMES_AFTER_BUTTON,
}
_EFFORTS = {
    Effort.QUICK: texts.EFFORT_QUICK,
    Effort.NORMAL: texts.EFFORT_NORMAL,
    Effort.THOROUGH: texts.EFFORT_THOROUGH,
}


class Spelling(Enum):
    """How readily a word in a request is taken for an option's name."""

    LOOSE = auto()
    """Also when it is misspelt, so that the slip can be pointed out."""
    EXACT = auto()
    """It is so short that `z=2` or `beach=yes` would pass for a slip."""
    STRICT = auto()
    """It is also a word that questions end in, as in `Whom to ask: Ann`."""


@dataclass(frozen=True, eq=False)
class OptionMenu:
    """An option's menu in the organiser's panel. Buttons in chats carry its numbers for ever."""

    number: int
    label: Text
    prompt: Text
    values: Mapping[int, str]
    describe: "Callable[[Language, Options], str]"
    """Names the option's value, for a button."""


@dataclass(frozen=True, eq=False)
class Option:
    """All that there is to say of an option besides its type and its default."""

    column: str | None = None
    """The field of `Election` that holds it, if any. `Election.asked` holds every option."""
    flag: tuple[str, str] | None = None
    """Its values for false and for true, if the column is a flag."""
    choices: Collection[str] = ()
    """The values to offer, if its type does not list them."""
    example: str | None = None
    """The value with which /help shows it, if it does."""
    menu: OptionMenu | None = None
    spelling: Spelling = Spelling.LOOSE
    expert: bool = False
    """No refusal lists it, and /settings keeps it behind a further tap."""


def is_no_time(typed: str) -> bool:
    """Return whether a length of time is zero, which needs no unit."""
    return typed.strip() == "0" or seconds_in(typed) == 0


def _parse_collect(typed: str) -> float:
    return 0 if is_no_time(typed) else parse_duration(typed)


def _language_code(tag: str) -> str:
    if (known := known_code(tag)) is None:
        raise ValueError("no such catalogue")
    return known


def _parse_quorum(typed: str) -> str:
    match = _QUORUM.fullmatch(typed)
    if not match or (match[2] and int(match[1]) > 100):
        raise RefusedError(texts.QUORUM_INVALID, option=code(f"quorum={shorten(typed, 40)}"))
    return f"{int(match[1])}{match[2]}" if int(match[1]) else "0"


def describe_effort(say: Language, options: "Options") -> str:
    """Name the effort, with the number of questions that it allows under the rule."""
    return say(_EFFORTS[options.effort], cap=RULES[options.rule].allowance(options.effort))


_COLLECT_MENU = OptionMenu(
    1,
    texts.COLLECT_BUTTON,
    texts.COLLECT_PROMPT,
    _LENGTHS,
    lambda say, options: describe_duration(say, options.collect),
)
_VOTE_MENU = OptionMenu(
    2,
    texts.VOTE_TIME_BUTTON,
    texts.VOTE_TIME_PROMPT,
    _LENGTHS,
    lambda say, options: describe_duration(say, options.vote),
)
_EFFORT_MENU = OptionMenu(
    3, texts.EFFORT_BUTTON, texts.EFFORT_PROMPT, {e.cap: e for e in Effort}, describe_effort
)
_NAMES_MENU = OptionMenu(
    4,
    texts.NAMES_BUTTON,
    texts.NAMES_PROMPT,
    {0: "hidden", 1: "shown", 2: "after"},
    lambda say, options: say(_NAMES[options.names]),
)


class Options(BaseModel, frozen=True):
    """Every option. Reading, storing, the panel, /help, /settings and /again follow from this."""

    collect: Annotated[
        float, BeforeValidator(_parse_collect), Option("collect", example="2h", menu=_COLLECT_MENU)
    ] = DAY
    vote: Annotated[Duration, Option("vote", example="1d", menu=_VOTE_MENU)] = DAY
    patience: Annotated[Duration | None, Option("patience", expert=True)] = None
    effort: Annotated[Effort, Option("effort", example="quick", menu=_EFFORT_MENU)] = Effort.NORMAL
    balls: Annotated[
        int | None, Field(ge=1, le=MAX_BALLS_EACH), Option("balls_wanted", expert=True)
    ] = None
    ties: Annotated[Ties, Option("ties", expert=True)] = Ties.REPEAT
    names: Annotated[
        Names, Option("names_shown", ("hidden", "shown"), example="shown", menu=_NAMES_MENU)
    ] = "hidden"
    record: Annotated[RecordMode, Option("record_open", ("private", "open"), example="open")] = (
        "private"
    )
    lang: Annotated[
        Annotated[str, BeforeValidator(_language_code)] | None,
        Option("language", choices=language_codes(), example="es"),
    ] = None
    rule: Annotated[
        VotingRule, Option("rule", choices=RULES, spelling=Spelling.EXACT, expert=True)
    ] = DEFAULT_RULE
    each: Annotated[
        int,
        Field(ge=0, le=MOST_EACH),
        Option("proposals_each", example="1", spelling=Spelling.EXACT),
    ] = 3
    tz: Annotated[
        Annotated[str, BeforeValidator(parse_zone)] | None, Option(spelling=Spelling.EXACT)
    ] = None
    winners: Annotated[
        int, Field(ge=1, le=MOST_WINNERS), Option("winners", spelling=Spelling.STRICT)
    ] = 1
    quorum: Annotated[
        Annotated[str, BeforeValidator(_parse_quorum)] | None,
        Option("quorum", spelling=Spelling.EXACT),
    ] = None
    voters: Annotated[
        Annotated[str, BeforeValidator(parse_voters)] | None,
        Option(choices=WORDS, spelling=Spelling.STRICT),
    ] = None
    ask: Annotated[Literal["private", "group"], Option(spelling=Spelling.STRICT)] = "private"
    repeat: Annotated[Period, Option(spelling=Spelling.STRICT)] = "never"
    carry: Annotated[Literal["list", "rest"], Option(spelling=Spelling.STRICT)] = "list"

    @staticmethod
    def of(election: Election) -> "Options":
        """Return the options that are in force in an election."""
        in_force = {}
        for name, option in OPTIONS.items():
            if option.column:
                stored = getattr(election, option.column)
                in_force[name] = option.flag[stored] if option.flag else stored
        if election.names_after:
            in_force["names"] = "after"
        return _without_columns(election.asked or "").model_copy(update=in_force)

    def columns(self) -> dict[str, Any]:
        """Return the fields of an `Election` that hold these options."""
        return {
            option.column: value == option.flag[True] if option.flag else value
            for name, value in self
            if (option := OPTIONS[name]).column
        }

    def as_values(self) -> Values:
        """Return the options that were given, each as it could be typed."""
        return {
            name: f"{value:f}s" if isinstance(value, float) else str(value)
            for name, value in self.model_dump(exclude_unset=True, exclude_none=True).items()
        }

    def as_typed(self) -> str:
        """Format the options that were given as they could be typed."""
        return write_values(self.as_values())


OPTIONS: dict[str, Option] = {
    name: next(note for note in field.metadata if isinstance(note, Option))
    for name, field in Options.model_fields.items()
}
EXAMPLES = " ".join(f"{name}={o.example}" for name, o in OPTIONS.items() if o.example)


@lru_cache
def _without_columns(asked: str) -> Options:
    return validate({n: value for n, value in read_values(asked).items() if not OPTIONS[n].column})


def write_values(values: Mapping[str, str]) -> str:
    return " ".join(f"{name}={value}" for name, value in values.items())


def read_values(written: str) -> Values:
    """Read back what `write_values` wrote."""
    return dict(split_pairs(written)[1])


def split_pairs(text: str) -> tuple[str, Pairs]:
    """Split a text into whatever comes before its first `name=value`, and all of those."""
    before, *parts = map(str.strip, _ASSIGNMENT.split(text))
    return before, list(zip(parts[::2], parts[1::2], strict=True))


def choices_of(name: str, model: type[BaseModel] = Options) -> Sequence[str]:
    """Return every value that an option can take, or none if they cannot be listed."""
    if name in OPTIONS and OPTIONS[name].choices:
        return list(OPTIONS[name].choices)
    schema = TypeAdapter(model.model_fields[name].rebuild_annotation()).json_schema()
    schema = schema.get("anyOf", [schema])[0]
    numbers = range(schema.get("minimum", 1), schema.get("maximum", 0) + 1)
    return schema.get("enum") or [*map(str, numbers)]


def split_leading(text: str, fits: Fits | None = None) -> tuple[Pairs, str]:
    """Split off the options before the question. With `fits`, a value may be several words."""
    pairs: Pairs = []
    while match := _LEADING_TIME.match(text) or _LEADING.match(text):
        if len(pairs) == _MOST_OPTIONS or not _is_like_an_option(match[1].lower(), likeness=0.8):
            break
        value, text = split_continuation(match[2], text[match.end() :])
        if fits and value == match[2]:
            value, text = _longest_value(match[1].lower(), value, text, fits)
        if value != match[2] and _is_mid_sentence(text):  # As in `vote=1h 5 minutes or 6?`.
            raise RefusedError(texts.OPTION_MISPLACED, name=code(match[1]))
        pairs.append((match[1], value))
    return pairs, text


def split_trailing(text: str) -> tuple[str, Pairs]:
    """Split a text into its question and the options after it."""
    question, pairs = _split_trailing(text)
    refuse_options_inside(question)
    return question, pairs


def refuse_options_inside(question: str) -> None:
    """Refuse a question that has an option in its middle, after a question mark."""
    for match in _AFTER_QUESTION_MARK.finditer(question):
        if match[1].lower() in OPTIONS:
            raise RefusedError(texts.OPTION_MISPLACED, name=code(match[1]))


def end_of_question(text: str) -> int:
    """Return where the last question mark or link ends, or 0."""
    return max((match.end() for match in _QUESTION_MARK_OR_LINK.finditer(text)), default=0)


def values_of(pairs: Pairs, names: Sequence[str] = tuple(OPTIONS)) -> Values:
    """Return each option's tidied value. Refuse a name that is not one of `names`."""
    values: Values = {}
    for typed, raw in pairs:
        name, value = typed.lower(), raw.strip().rstrip(",;.").strip("\"'“”«»").lower()
        if name not in names:
            shown = code(shorten(typed, 40))
            # `votes=2h` is nearest to `voters`, and means `vote`.
            likely = [n for n in names if n != "voters" or value.startswith(("@", *WORDS))]
            if nearest := get_close_matches(name, likely, n=1, cutoff=0.66):
                raise RefusedError(texts.OPTION_MISSPELT, name=shown, nearest=code(nearest[0]))
            everyday = (n for n in names if not (n in OPTIONS and OPTIONS[n].expert))
            raise RefusedError(texts.OPTION_UNKNOWN, name=shown, names=", ".join(everyday))
        if values.setdefault(name, value) != value:
            raise RefusedError(texts.OPTION_TWICE, name=code(name))
        if not value:
            raise RefusedError(texts.OPTION_EMPTY, name=code(name))
    return values


def validate(values: Values) -> Options:
    """Turn values into options. Refuse one that is not allowed, or that the rule cannot serve."""
    options = validate_as(Options, values)
    if options.winners > 1 and not RULES[options.rule].ranks:
        one, other = code("winners=1"), code(f"rule={DEFAULT_RULE}")
        raise RefusedError(texts.ONE_WINNER_ONLY, rule=code(options.rule), one=one, other=other)
    if not (options.collect or RULES[options.rule].everyone_votes):
        one, other = code("collect=1h"), code(f"rule={DEFAULT_RULE}")
        raise RefusedError(texts.RULE_NEEDS_ENTRIES, rule=code(options.rule), one=one, other=other)
    return options


def validate_as(model: type[ModelT], values: Values) -> ModelT:
    """Fill a model from values. Refuse one that does not fit, and name those that would."""
    try:
        return model.model_validate(values)
    except ValidationError as error:
        name = str(error.errors()[0]["loc"][0])
        choices = choices_of(name, model)
        raise RefusedError(
            texts.OPTION_INVALID,
            option=code(f"{name}={shorten(values[name], 40)}"),
            allowed=f"{choices[0]}…{choices[-1]}" if choices[0].isdigit() else ", ".join(choices),
        ) from None


def _longest_value(name: str, value: str, text: str, fits: Fits) -> tuple[str, str]:
    """Extend a value by the words that fit it, as `18:00` does `Friday`. Return it and the rest."""
    seconds = seconds_in(value)
    if seconds is not None and text.lstrip(" ")[:1].isdecimal():
        return value, text  # `split_continuation` has judged that number.
    end, longest, is_whole = 0, 0, fits(name, value)
    for _ in range(_MOST_WORDS):
        word = _MORE_WORDS.match(text, end)
        if not word or (is_whole and word[0].istitle()):
            break
        end = word.end()
        is_whole = fits(name, value + text[:end])
        if is_whole and (seconds is None or seconds != seconds_in(value + text[:end])):
            longest = end
    return value + text[:longest], text[longest:]


def _is_mid_sentence(rest: str) -> bool:
    return rest.lstrip(" ")[:1].islower() and not _LEADING.match(rest)


def _split_trailing(text: str) -> tuple[str, Pairs]:
    after_mark = end_of_question(text)
    tail = text[after_mark:]
    found = list(_ASSIGNMENT.finditer(tail))[-_MOST_OPTIONS:]
    while found and not _starts_options(found[0], tail, follows_mark=bool(after_mark)):
        del found[0]
    if not found:
        return text, []
    ends = [*(match.start() for match in found[1:]), len(tail)]
    pairs = [(match[1], tail[match.end() : end]) for match, end in zip(found, ends, strict=True)]
    return text[: after_mark + found[0].start()], pairs


def _starts_options(match: re.Match[str], tail: str, *, follows_mark: bool) -> bool:
    name = match[1].lower()
    straight_after_question = follows_mark and not tail[: match.start()].strip()
    ends_the_text = len(tail[match.end() :].split()) == 1 and not tail[match.end(1)].isspace()
    unlike_algebra = len(name) >= _SHORTEST_NAME and (straight_after_question or ends_the_text)
    return unlike_algebra or _is_like_an_option(name)


def _is_like_an_option(word: str, likeness: float = 0.66) -> bool:
    return any(
        SequenceMatcher(None, name, word).ratio()
        >= (likeness if option.spelling is Spelling.LOOSE else _ALL_BUT_EXACT)
        for name, option in OPTIONS.items()
    )

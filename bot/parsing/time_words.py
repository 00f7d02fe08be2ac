"""Putting a time, said in any of the bot's languages, into a few English words.

>>> translate(split_words("до пятницы, 18:00"), moment_words("ru"))
['until', 'friday', '18:00']
"""

import tomllib
import unicodedata
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from itertools import product

import regex
from babel.dates import get_day_names, get_month_names
from babel.units import format_unit

Words = tuple[str, ...]
Glossary = Mapping[Words, list[str]]

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_UNITS = ("second", "minute", "hour", "day", "week", "month")
_OF_EVERY_PLURAL_FORM = (1, 2, 5, 1.5)
_LONGEST_PHRASE = 5
# These write `7. March` too, and a list may be typed in a language that the bot does not speak.
_DOTTED_DATES = ("cs", "da", "et", "fi", "hr", "lv", "nb", "pl", "sk", "sl", "sr")

_ACCENTS_AND_DIRECTIONS = regex.compile(r"(?!\u200c)[\p{Mn}\p{Cf}]")
_DIGIT = regex.compile(r"\d")
# Arabic keyboards' yeh and kaf, the Persian decimal point, and a letter that is an apostrophe.
_VARIANTS = str.maketrans("\u064a\u0643\u066b\u02bc", "\u06cc\u06a9.'")
_WORD = regex.compile(
    r"(?:(?<!\w)\.)?[0-9]+(?:[:.,/-][0-9]+)*|\p{L}+|(?<=\p{L})-(?=\p{L})(*SKIP)(*FAIL)"
    r"|[^\s,.'`\u2019\u060c\u200c]"
)
_TABLES = tomllib.loads((files("bot.parsing") / "time_words.toml").read_text(encoding="utf-8"))
LANGUAGES = tuple(_TABLES)


def split_words(text: str) -> Words:
    """Split a text into words and numbers, without case, accents or commas, in ASCII digits."""
    text = _ACCENTS_AND_DIRECTIONS.sub("", unicodedata.normalize("NFKD", text.lower()))
    text = _DIGIT.sub(lambda digit: str(unicodedata.decimal(digit[0], digit[0])), text)
    return tuple(_WORD.findall(text.translate(_VARIANTS)))


def translate(words: Words, glossary: Glossary) -> list[str]:
    """Replace the phrases that the glossary has, longest first, and leave the rest."""
    translated: list[str] = []
    while words:
        size = next((n for n in range(_LONGEST_PHRASE, 1, -1) if words[:n] in glossary), 1)
        translated += glossary.get(words[:size], words[:1])
        words = words[size:]
    return translated


@cache
def length_words() -> Glossary:
    """Return one glossary of lengths for all languages, whose words do not clash."""
    glossary: dict[Words, list[str]] = {}
    for code in LANGUAGES:
        table = dict(_TABLES[code]["length"])
        table.pop("alone", None)
        for number, spellings in enumerate(table.pop("numbers").split(","), start=1):
            table[str(number)] = spellings.replace("/", ",")
        for unit, count in product(_UNITS, _OF_EVERY_PLURAL_FORM):
            _, *name = split_words(format_unit(count, f"duration-{unit}", locale=code))
            glossary[tuple(name)] = [unit]
        glossary |= _glossary(table)
    return glossary


@cache
def lone_units() -> frozenset[str]:
    """Return the units that mean one of them when no number is said."""
    units = (table["length"].get("alone", "") for table in _TABLES.values())
    return frozenset(split_words(" ".join(units)))


@cache
def moment_words(code: str) -> Glossary:
    """Return one language's glossary of days and times of day."""
    weekdays = {
        split_words(name): [WEEKDAYS[number]]
        for width in ("abbreviated", "wide")
        for number, name in get_day_names(width, locale=code).items()
    }
    return weekdays | _glossary(_TABLES[code]["moment"])


@cache
def until_words() -> Glossary:
    """Return a glossary of every language's words for `until`."""
    return _in_every_language("until")


@cache
def noon_words() -> Glossary:
    """Return a glossary of every language's names for noon. `meio-dia` also spells half a day."""
    return _in_every_language("12:00")


@cache
def repeat_words(code: str) -> Glossary:
    """Return one language's glossary of the words that say how often."""
    return _glossary(_TABLES[code]["repeat"])


@cache
def month_numbers(code: str) -> dict[str, int]:
    """Number one language's names for the months, in full and abbreviated."""
    names = [
        (number, name)
        for width in ("abbreviated", "wide")
        for context in ("format", "stand-alone")
        for number, name in get_month_names(width, context, code).items()
    ]
    for number, spellings in _TABLES[code].get("months", {}).items():
        names += [(int(number), name) for name in spellings.split(",")]
    return {split_words(name)[0]: number for number, name in names}


def starts_with_month(text: str) -> bool:
    words = split_words(text)
    return bool(words) and words[0] in _month_names()


@cache
def _month_names() -> frozenset[str]:
    tables = [get_month_names("wide", locale=code) for code in LANGUAGES + _DOTTED_DATES]
    tables += [get_month_names("abbreviated", locale=code) for code in LANGUAGES]
    names = [name for table in tables for name in table.values()]
    return frozenset([*(split_words(name)[0] for name in names), *solar_months()])


@cache
def solar_months() -> Mapping[str, int]:
    """Number the months of the Solar Hijri calendar, which Iran uses."""
    names = _TABLES["fa"]["solar"]["months"].split(",")
    return {split_words(name)[0]: number for number, name in enumerate(names, start=1)}


def _in_every_language(meaning: str) -> Glossary:
    return _glossary({meaning: ",".join(table["moment"][meaning] for table in _TABLES.values())})


def _glossary(table: Mapping[str, str]) -> dict[Words, list[str]]:
    return {
        split_words(phrase): meaning.split()
        for meaning, phrases in table.items()
        for phrase in phrases.split(",")
    }

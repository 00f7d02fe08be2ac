"""Reading a day and a time of day from the words of time_words.toml."""

import re
from collections import ChainMap
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from bot.parsing.time_words import WEEKDAYS, month_numbers, solar_months

_DAYS_AHEAD = {"yesterday": -1, "today": 0, "tomorrow": 1, "overmorrow": 2, "nextweek": 7}
_END_OF_DAY = timedelta(days=1, seconds=-1)
# What each means when no hour is given.
_PARTS_OF_DAY = {
    "am": timedelta(hours=12),
    "midday": timedelta(hours=12),
    "afternoon": timedelta(hours=18),
    "pm": _END_OF_DAY,
    "night": _END_OF_DAY,
}
_PART = "|".join(_PARTS_OF_DAY)
_HOUR, _MINUTE = r"(?P<hour>[01]?\d|2[0-3]|24(?![:.](?!00)))", r"(?P<minute>[0-5]\d)"
_CLOCKS = [
    re.compile(rf"(?<!\S){pattern}(?!\S)")
    for pattern in (
        rf"{_HOUR}:{_MINUTE}(?::00)?",
        rf"{_HOUR} oclock {_MINUTE}(?! (?!{_PART}))",
        rf"{_HOUR}(?:\.{_MINUTE})?(?= (?:oclock|{_PART}))",
        rf"(?:at|{_PART}) {_HOUR}(?:\.{_MINUTE})?",
        rf"{_HOUR}\.(?P<minute>00|1[3-9]|[2-5]\d)",  # No month has such a number.
    )
]
_DOTTED_CLOCK = re.compile(rf"{_HOUR}\.(?P<minute>05|10)")
_ISO_DATE = re.compile(r"(2\d{3})[./-](\d\d?)[./-](\d\d?)")
_NUMERIC_DATE = re.compile(r"(\d\d?)[./-](\d\d?)(?:[./-](?:20)?(\d\d))?")
_DAY_NUMBER = re.compile(r"\d\d?")
_SMALL_HOURS = range(1, 7)
_SOLAR_DATE = re.compile(r"(1[34]\d\d)[./-](\d\d?)[./-](\d\d?)")
_SOLAR_NAMED_DATE = re.compile(r"(\d\d?) (\w+)(?: (1[34]\d\d))?")
_SOLAR_EPOCH = date(622, 3, 21)


class AmbiguousError(Exception):
    """A time has two readings. Its arguments are those, each in a form that has only one."""


class _Clock(NamedTuple):
    since_midnight: timedelta | None
    other_words: list[str]


def read_moment(
    words: list[str], now: datetime, languages: list[str], *, solar: bool = False
) -> list[datetime]:
    """List the moments that the words may mean, nearest first. Months are in `languages`.

    `solar`: the writer may count by the Solar Hijri calendar.
    """
    clock, rest = _read_clock(words)
    if clock is None and not rest and not set(words) & set(_PARTS_OF_DAY):
        return []
    days = _read_days(rest, now.date(), languages)
    if solar and days and rest:
        _refuse_two_calendars(rest[-1], days[0], now.date())
    if clock is None:
        clock = next((_PARTS_OF_DAY[word] for word in words if word in _PARTS_OF_DAY), _END_OF_DAY)
    if days and not set(words) & set(_PARTS_OF_DAY):
        _refuse_small_hour(" ".join(words))
    # An hour comes twice when the clocks go back.
    starts = (datetime.combine(day, time(), now.tzinfo) for day in days)
    return [(start + clock).replace(fold=fold) for start in starts for fold in (0, 1)]


def _read_clock(words: list[str]) -> _Clock:
    said, clock = " ".join(words), None
    if match := _find_clock(said):
        hour = _hour_of_day(int(match["hour"]), words)
        clock = timedelta(hours=hour, minutes=int(match["minute"] or 0))
        said = said[: match.start()] + said[match.end() :]
    return _Clock(clock, [w for w in said.split() if w not in ("at", "oclock", *_PARTS_OF_DAY)])


def _find_clock(said: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.search(said) for pattern in _CLOCKS)), None)


def _hour_of_day(hour: int, words: list[str]) -> int:
    """Count the hour from the named day's start, so that two on Friday night is 26."""
    if hour > 12:
        return hour
    if "am" in words:
        return hour % 12
    if "night" in words:
        return hour % 12 + (24 if hour % 12 < 6 else 12)
    if "pm" in words or "afternoon" in words or ("midday" in words and hour in _SMALL_HOURS):
        return hour % 12 + 12
    return hour


def _refuse_small_hour(said: str) -> None:
    """Refuse a time such as 5:30 as ambiguous: few mean the night by it, but some do."""
    match = _find_clock(said)
    if match and len(match["hour"]) == 1 and (hour := int(match["hour"])) in _SMALL_HOURS:
        minute = match["minute"] or "00"
        raise AmbiguousError(f"{hour:02}:{minute}", f"{hour + 12}:{minute}")


def _refuse_two_calendars(word: str, gregorian: date, today: date) -> None:
    if (match := _NUMERIC_DATE.fullmatch(word)) and len(word) <= len("05/11/25"):
        one, other = int(match[1]), int(match[2])
        for day in _solar_dates(other, one, None, today) + _solar_dates(one, other, None, today):
            raise AmbiguousError(gregorian.isoformat(), day.isoformat())


def _read_days(words: list[str], today: date, languages: list[str]) -> list[date]:
    fortnight = [today + timedelta(days=ahead) for ahead in range(14)]
    match words:
        case []:
            return [today - timedelta(days=1), *fortnight[:2]]
        case [word] if word in _DAYS_AHEAD:
            return [today + timedelta(days=_DAYS_AHEAD[word])]
        case [word] if word in WEEKDAYS:
            return _falling_on(word, fortnight)
        case ["next", word] | [word, "next"] if word in WEEKDAYS:
            return _falling_on(word, fortnight[1:])
        case ["nextweek", word] | [word, "nextweek"] if word in WEEKDAYS:
            return _falling_on(word, fortnight[7 - today.weekday() :])
        case [word, *rest] if word in WEEKDAYS:
            return _falling_on(word, _read_date(rest, today, languages))
    return _read_date(words, today, languages)


def _falling_on(weekday: str, days: list[date]) -> list[date]:
    return [day for day in days if WEEKDAYS[day.weekday()] == weekday]


def _read_date(words: list[str], today: date, languages: list[str]) -> list[date]:
    said = " ".join(words)
    if match := _ISO_DATE.fullmatch(said):
        return list(_dates(int(match[3]), int(match[2]), int(match[1]), today))
    if match := _SOLAR_DATE.fullmatch(said):
        return _solar_dates(int(match[3]), int(match[2]), int(match[1]), today)
    if (match := _SOLAR_NAMED_DATE.fullmatch(said)) and match[2] in solar_months():
        return _solar_dates(int(match[1]), solar_months()[match[2]], int(match[3] or 0), today)
    if match := _NUMERIC_DATE.fullmatch(said):
        one, other = int(match[1]), int(match[2])
        year = 2000 + int(match[3]) if match[3] else None
        days = sorted({*_dates(one, other, year, today), *_dates(other, one, year, today)})
        if len(days) > 1:
            raise AmbiguousError(*map(date.isoformat, days))
        if days and _DOTTED_CLOCK.fullmatch(said):
            raise AmbiguousError(days[0].isoformat(), said.replace(".", ":"))
        return days
    return _read_named_month(words, today, languages)


def _dates(day: int, month: int, year: int | None, today: date) -> Iterator[date]:
    """Yield that date, if it exists. With no year, take the next to come."""
    with suppress(ValueError):
        yield date(year or today.year + ((month, day) < (today.month, today.day)), month, day)


def _solar_dates(day: int, month: int, year: int | None, today: date) -> list[date]:
    """Convert a Solar Hijri date, if there is one. With no year, take the next to come."""
    if not (1 <= month <= 12 and 1 <= day <= (31 if month <= 6 else 30)):
        return []
    into_year = timedelta(days=30 * (month - 1) + min(month - 1, 6) + day - 1)
    if not year:
        year = today.year - _SOLAR_EPOCH.year
        while _nowruz(year) + into_year < today:
            year += 1
    found = _nowruz(year) + into_year
    return [found] if found < _nowruz(year + 1) else []


def _nowruz(year: int) -> date:
    """Find the year's first day by the cycle of 8 leap years in 33, as ICU does."""
    return _SOLAR_EPOCH + timedelta(days=365 * (year - 1) + (8 * year + 21) // 33)


def _read_named_month(words: list[str], today: date, languages: list[str]) -> list[date]:
    """Read a date like `5 March 2027`, in any order."""
    numbers = [word for word in words if _DAY_NUMBER.fullmatch(word)]
    years = [int(word) for word in words if re.fullmatch(r"2\d{3}", word)]
    known = ChainMap(*map(month_numbers, languages))
    months = [known[word] for word in words if word in known]
    if not len(numbers) == len(months) == len(words) - len(years[:1]) - 1 == 1:
        return []
    return list(_dates(int(numbers[0]), months[0], next(iter(years), None), today))

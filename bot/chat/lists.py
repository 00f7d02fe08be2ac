"""Reading a list as people type or paste it.

A list has two or more marked lines. An unmarked line continues the item above it, unless it
stands before the list or, after a blank line, at its end: those lines are the list's heading.
"""

from itertools import pairwise
from typing import NamedTuple

import regex

from bot.chat.styles import characters, marked
from triadic.proposals import is_blank, unmarked

_INDENT = r"[\s\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]*+"
_BOX = r"\[[ xX✓]?\]"
_BULLET = (
    r"[•◦‣⁃∙·\u25a0-\u25ff☐-☒✓✔✅❌➔-➿→⇒⬛⬜⚪⚫⭐★☆👉🔘🔲-🔹🟠-🟫🅰🅱\uf0a7\uf0b7]"  # noqa: RUF001
    r"[\ufe0f\p{Emoji_Modifier}]?"
    r"|(?:[\p{Pd}\u2212*+]|--|[-=]?>)(?=\s)"
    r"|\p{Pd}(?=[\p{L}\p{Extended_Pictographic}\"«“])"
    r"|\*(?=\p{L}[^*]*+$)"
)
_NUMBER = (
    r"\(?\d{1,3}(?:\.?\)|\.-|\.(?!\d)|\uff09|\u3001)|\[\d{1,3}\]|(?:\d\ufe0f?\u20e3)++|[🔟①-⒛❶-➓]"
)
_SURE_MARK = regex.compile(
    rf"{_INDENT}(?:(?:{_BULLET}|(?P<number>{_NUMBER}))(?:\s*+{_BOX})?|{_BOX}){_INDENT}"
)
# These also start `J. Edgar` and `300: Rise of an Empire`, so they must count up to be marks.
_COUNTING_MARK = regex.compile(
    rf"{_INDENT}(?:#?(?P<count>\d{{1,3}})\s?[\p{{Pd}}:](?!\d)|#(?P<count>\d{{1,3}})\s"
    rf"|\(?(?P<count>\p{{L}}|[ivx]{{2,5}}|[IVX]{{2,5}}|الف)(?:\)|\.\s|\s?[\p{{Pd}}:]\s)){_INDENT}"
)
_EMOJI_MARK = regex.compile(
    rf"{_INDENT}(?=[\p{{Extended_Pictographic}}\p{{Regional_Indicator}}])(?P<emoji>\X){_INDENT}"
)
_SIGNED_NUMBER = regex.compile(r"\s*+(?:>\s\d|\+\s\d+%)")
_LINK_ALONE = regex.compile(r"https?://\S++")
_MARK_ALONE = regex.compile(r"[\p{Pd}*•]|\d{1,3}[.)]")
_ALPHABETS = (
    list("abcdefghijklmnopqrstuvwxyz"),
    list("абвгдежзиклмн"),
    list("abcçdefg"),
    ["الف", *"بجده"],
    ["الف", *"بپتث"],
    ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"],
)
_NEIGHBOURS = frozenset(pair for alphabet in _ALPHABETS for pair in pairwise(alphabet))
_FEWEST_ITEMS = 2


class _Parts(NamedTuple):
    above: str
    items: list[str]
    below: str


def split_heading(text: str) -> tuple[str, list[str]]:
    """The unmarked lines around a list, and its items. With no list, the text and no items."""
    above, items, below = _split(text)
    return "\n".join(filter(None, (above, below))), items


def marked_items(text: str) -> list[str]:
    """A list's items, or none. Lines around it are items too, but for an opening `Ideas:`."""
    above, items, below = _split(text)
    if unmarked(above).endswith((":", "\uff1a")):
        above = ""
    return list(filter(None, (above, *items, below))) if items else []


def line_items(text: str) -> list[str]:
    """Every line that is not blank, without its mark. A link goes with the name above it."""
    lines = [line for line in _lines(text) if not is_blank(line)]
    widths = _mark_widths(lines)
    items: list[str] = []
    for at, line in enumerate(lines):
        if items and _LINK_ALONE.fullmatch(line.strip()) and not _LINK_ALONE.search(items[-1]):
            items[-1] += f"\n{line.strip()}"
        else:
            items.append(_without_mark(line, widths.get(at, 0)))
    return items


def _lines(text: str) -> list[str]:
    """Without the dash or number that an editor puts on a line where nothing was then typed."""
    return [line for line in text.splitlines() if not _MARK_ALONE.fullmatch(line.strip())]


def _split(text: str) -> _Parts:
    lines = _lines(text)
    widths = _mark_widths(lines)
    if len(widths) < _FEWEST_ITEMS:
        return _Parts(text, [], "")
    starts = sorted(widths)
    end = next((at for at in range(starts[-1], len(lines)) if is_blank(lines[at])), len(lines))
    items = []
    for start, stop in pairwise([*starts, end]):
        more = (line.strip() for line in lines[start + 1 : stop] if not is_blank(line))
        items.append("\n".join([_without_mark(lines[start], widths[start]), *more]))
    return _Parts("\n".join(lines[: starts[0]]).strip(), items, "\n".join(lines[end:]).strip())


def _mark_widths(lines: list[str]) -> dict[int, int]:
    """How many characters to take off each marked line, by the surest kind that makes a list."""
    sure = _matches(_SURE_MARK, lines)
    if len(lines) == 1 and sure and sure[0]["number"]:  # As in `1. FC Köln`.
        return {}
    if len(sure) >= _FEWEST_ITEMS:
        return dict.fromkeys(sure, 0) if _say_something(sure) else _ends(sure)
    if counting := _counting_up(_matches(_COUNTING_MARK, lines)):
        return _ends(counting)
    emoji = _matches(_EMOJI_MARK, lines)
    if len(emoji) < _FEWEST_ITEMS:
        return _ends(sure)
    if len({match["emoji"] for match in emoji.values()}) == 1:
        return _ends(emoji)
    return dict.fromkeys(emoji, 0)  # Each says something of its own item, as in `🍕 Pizza`.


def _matches(mark: regex.Pattern[str], lines: list[str]) -> dict[int, regex.Match[str]]:
    return {
        at: match
        for at, line in enumerate(map(unmarked, lines))
        if (match := mark.match(line)) and not is_blank(line[match.end() :])
    }


def _say_something(marks: dict[int, regex.Match[str]]) -> bool:
    """Whether they are part of their items, as in `12. March` and `19. March`, or `> 100`."""
    found = list(marks.values())
    items = {match.string[match.end() :].strip().casefold() for match in found}
    digits = (regex.fullmatch(r"(\d+)\.", match["number"] or "") for match in found)
    numbers = [int(match[1]) for match in digits if match]
    jumps = len(numbers) > 1 and numbers[0] > 1 and numbers[1] != numbers[0] + 1
    signs = any(_SIGNED_NUMBER.match(match.string) for match in found)
    return jumps or signs or (len(items) == 1 and len({match[0] for match in found}) > 1)


def _ends(matches: dict[int, regex.Match[str]]) -> dict[int, int]:
    return {at: match.end() for at, match in matches.items()}


def _counting_up(matches: dict[int, regex.Match[str]]) -> dict[int, regex.Match[str]]:
    counting: dict[int, regex.Match[str]] = {}
    for one, other in pairwise(matches.items()):
        first, second = one[1]["count"].lower(), other[1]["count"].lower()
        numbers = first.isdecimal() and second.isdecimal()
        if int(first) + 1 == int(second) if numbers else (first, second) in _NEIGHBOURS:
            counting.update((one, other))
    return counting


def _without_mark(line: str, width: int) -> str:
    return marked(characters(line)[width:]).strip()

"""Reading a list as people type or paste it.

One rule holds: no character that could mean something is dropped, and no two lines that differ
become the same proposal. So marks come off only where they say nothing, because every item has the
same one, or because they count from the start and begin no date or range. A dash and
a space before every item is always a mark, even before an amount.
"""

import unicodedata
from collections.abc import Sequence
from itertools import groupby, pairwise, takewhile
from typing import NamedTuple

import regex

from bot.chat.styled_characters import characters, marked
from bot.parsing.rows import pasted_lines, unquoted
from bot.parsing.time_words import starts_with_month
from triadic.proposals import fold, is_blank, unmarked

_SPACE = r"[\s\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]*+"
_BOX = r"\[[ xX✓]?\]"
_BULLET = (
    r"[•◦‣⁃∙·・※→⇒\uf0a7\uf0b7]"  # noqa: RUF001
    r"|(?![♭♮♯\p{Emoji}])[\u25a0-\u27bf\u2b00-\u2bff]"  # Shapes, stars, ticks and arrows
    r"|(?:[\p{Pd}\u2212*+]|--|[-=]?>)(?!\S)"
    r"|\p{Pd}(?=[\p{L}\p{Extended_Pictographic}\"«“])|\*(?=\p{L}[^*]*+$)"
)
_EMOJI = r"(?:(?=[\p{Extended_Pictographic}\p{Regional_Indicator}])\X)++"
_COUNT = r"(?P<count>\d{1,3}|[一二三四五六七八九十])"
_LETTER = r"(?P<count>\p{L}|[ivx]{2,5}|[IVX]{2,5}|الف)"
_NUMBER = (
    rf"[(\[\uff08]?{_COUNT}(?:\.?\)|\.-|\.(?!\d)|[\]\uff09\uff0e\u3001])|\(?{_LETTER}\)"
    r"|(?P<count>(?:\d\ufe0f?\u20e3)++|[🔟①-⒛❶-➓])"
)
# These also start `J. Edgar` and `300: Rise of an Empire`, so one alone is no mark.
_DOUBTFUL = rf"#?{_COUNT}\s?[\p{{Pd}}:](?!\d)|#{_COUNT}(?=\s)|{_LETTER}(?:\.|\s?[\p{{Pd}}:])(?=\s)"
_LINE = regex.compile(
    rf"(?P<indent>{_SPACE})(?P<mark>(?:{_NUMBER}|(?P<emoji>{_EMOJI})|{_BULLET}"
    rf"|(?P<doubtful>{_DOUBTFUL}))(?:\s*+(?P<box>{_BOX}))?|{_BOX})?{_SPACE}"
)
_MARK_WITH_A_MEANING = regex.compile(
    r"[+>\u2212]\s*\p{Sc}?\d|\p{Pd}\s*\d[\d.,]*\s?[%°]"  # A sign: > 100, - 5%
    r"|\d+\.?\s*[\p{Pd}:]\s*\d|\d+\.\s*[^\d\s]{1,4}\s?\d\d?\.(?!\d)"  # A range: 1 - 3, 1. to 3. May
    r"|\d+\.\s*\d\d?\.\s*(?:\d{4}|\d\d$|$|[,(])|\d+\.\s*[IVX]{1,4}\.(?:\s*\d|$)"  # 1. 3. 2027
    r"|\p{Lu}\.\s"  # An initial: A. Lincoln
)
_DASH_AND_SPACE = regex.compile(rf"{_SPACE}(?:\p{{Pd}}|--)(?!\S)")
_AMOUNT = regex.compile(r"\p{Sc}?\s?\d[\d.,]*\s?(?:\p{Sc}|\p{L})?")
_BEFORE_A_MONTH = regex.compile(r"^(?:of|de|di)\s")
_ALPHABETS = (
    "abcdefghijklmnopqrstuvwxyz",
    "абвгдежзиклмн",
    "abcçdefg",
    ["الف", *"بجده"],
    ["الف", *"بپتث"],
    ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"],
)
_LINK = regex.compile(r"https?://\S++")
_COLONS = ":", "\uff1a"
_FEWEST_ITEMS = 2

_QUOTED = regex.compile(
    r"""(?|["“„«「]([^"“”„«»「」]+)["”“»」]|(?<!\w)['\u2018](.+?)['\u2019](?!\w))"""
)
_BETWEEN_QUOTES = regex.compile(r"[\s,;|\u060c\u3001]*")
_OR = r"\s(?:or|o|ou|oder|или|або|чи|veya|atau|یا)\s"  # noqa: RUF001
# The surest first. Brackets and links are passed over.
_SEPARATORS = [
    regex.compile(rf"(?:\([^()]*\)|\S+\.\w+/\S*)(*SKIP)(*FAIL)|{separator}")
    for separator in (
        r"[|\uff5c]",
        r"(?<!\S)(?=\d{1,2}[.)]\s|\p{Ll}\)\s|[•·]\s)",
        r"[;\uff1b\u061b]|\s/\s(?=\D)",
        rf",?{_OR}|(?<!\d),|,(?!\d)|[\u060c\u3001\uff0c]",
        r"\s\p{Pd}\s(?![\d\p{Sc}])",
        r"(?<=\p{L})/(?=\p{L})",
    )
]


class Reading(NamedTuple):
    """A text, taken apart into a list and the lines around it."""

    above: str
    items: list[str]
    below: str
    typed: str
    """The list's own lines, untouched."""

    @property
    def asides(self) -> list[str]:
        """The lines around the list, but for an opening `Ideas:`."""
        above = "" if unmarked(self.above).endswith(_COLONS) else self.above
        return typed_lines(f"{above}\n{self.below}")


class _Line(NamedTuple):
    """A line, taken apart into its indent, its list mark and the rest."""

    typed: str
    indent: int
    mark: str
    rest: str
    ordinal: str
    """The mark's number or letter."""
    box: str | None
    """The mark's checkbox."""
    is_emoji: bool
    is_doubtful: bool
    heading: str = ""
    """That of its section, such as `Sunday:`, if the list has several."""

    @property
    def shape(self) -> str:
        """The mark without its number, so that `1)` and `2)` are equal."""
        return self.mark.replace(self.ordinal, "0").replace(" ", "") if self.ordinal else self.mark


def read_list(text: str) -> Reading:
    """Find the list that two or more marked lines make. Without one, all the text is `above`."""
    lines = [_parse(line) for line in pasted_lines(text)]
    starts = _item_starts(lines)
    if not starts:
        return Reading(text, [], "", "")
    headings = _headings(lines, starts)
    groups, end = _with_details(_under(headings, lines), starts)
    begin = min(*starts, *headings)
    above, typed, below = (
        "\n".join(line.typed for line in part).strip()
        for part in (lines[:begin], lines[begin:end], lines[end:])
    )
    sections = groupby(groups, lambda group: group[0].heading)
    dashed = _are_dashed(groups)
    items = [f"{name} {item}".strip() for name, own in sections for item in _items([*own], dashed)]
    return Reading(above, items, below, typed)


def typed_lines(text: str) -> list[str]:
    """Return the lines that are not blank, changed in nothing but the space around them."""
    return [line.strip() for line in text.splitlines() if not is_blank(line)]


def line_items(text: str) -> list[str]:
    """Make an item of every line, marked or not. A link goes with the name above it."""
    groups: list[list[_Line]] = []
    typed = (unquoted(line).strip() for line in pasted_lines(text))
    for line in (_parse(line) for line in typed if not is_blank(line)):
        if groups and _LINK.fullmatch(line.typed) and not _LINK.search(groups[-1][-1].typed):
            groups[-1].append(line)
        else:
            groups.append([line])
    return _items(groups, _are_dashed(groups))


def inline_items(line: str) -> list[str]:
    """Find what may be a list on one line. It may be prose too, so it is only ever offered."""
    shown, styled = unmarked(line), characters(line)
    quoted = _QUOTED.split(shown)
    splits = [separator.split(shown) for separator in _SEPARATORS]
    if all(map(_BETWEEN_QUOTES.fullmatch, quoted[::2])):
        splits.insert(0, quoted[1::2])
    for parts in splits:
        # A spoiler may span several parts, and each must stay hidden.
        items, start = [], 0
        for part in filter(None, (part.strip(" ,;") for part in parts)):
            start = shown.index(part, start) + len(part)
            items.append(marked(styled[start - len(part) : start]))
        if len(items := line_items("\n".join(items))) >= _FEWEST_ITEMS:
            return items
    return []


def sliced(text: str, start: int, end: int | None = None) -> str:
    """Slice a text by its visible characters, keeping its strike-outs and spoilers."""
    return marked(characters(text)[start:end])


def _parse(typed: str) -> _Line:
    match = _LINE.match(unmarked(typed))
    assert match is not None
    indent = sum(map(str.isspace, match["indent"].expandtabs(4)))
    mark, count, rest = match["mark"] or "", match["count"] or "", sliced(typed, match.end())
    is_emoji, is_doubtful = bool(match["emoji"]), bool(match["doubtful"])
    return _Line(typed, indent, mark, rest.strip(), count, match["box"], is_emoji, is_doubtful)


def _item_starts(lines: list[_Line]) -> list[int]:
    """Find the marked lines that are not indented under another."""
    doubtful = [line for line in lines if line.is_doubtful]
    alike = len({line.shape for line in doubtful}) < len(doubtful)
    believed = alike and (_count_up(doubtful) or not any(d.ordinal.isalpha() for d in doubtful))
    found = {at: n for at, n in enumerate(lines) if n.mark and (believed or not n.is_doubtful)}
    if len(found) < _FEWEST_ITEMS:
        return []
    # The second lowest, since Telegram trims the first line of a message.
    level = sorted(line.indent for line in found.values())[1]
    top = next(line for line in found.values() if line.indent <= level)
    found = {at: n for at, n in found.items() if n.indent <= level + (n.shape == top.shape)}
    plain = {at: line for at, line in found.items() if not line.is_emoji}
    if len(plain) >= _FEWEST_ITEMS and len({line.shape for line in plain.values()}) == 1:
        found = plain  # Beside such a list, an emoji only adorns its line.
    elif top.is_emoji and [n for n in found.values() if n.rest.endswith(_COLONS)] == [top]:
        del found[lines.index(top)]
    counted = {at: line for at, line in found.items() if line.ordinal}
    first, second, *_ = *found.values(), None, None
    has_details = second and first and first.ordinal and not second.ordinal
    if has_details and len(counted) >= _FEWEST_ITEMS and _count_up([*counted.values()]):
        found = counted  # On a phone, the dashes under numbered items are seldom indented.
    has_words = sum(not is_blank(line.rest) for line in found.values())
    return list(found) if has_words >= _FEWEST_ITEMS else []


def _headings(lines: list[_Line], starts: list[int]) -> list[int]:
    """Find the lines such as `Sunday:` that divide a list. One above it all divides nothing."""
    filled = [at for at, line in enumerate(lines) if not is_blank(line.typed)]
    found = [
        at
        for at, below in pairwise(filled)
        if below in starts
        and at not in starts
        and lines[at].indent <= lines[below].indent
        and unmarked(lines[at].rest).endswith(_COLONS)
    ]
    return found if found and found[-1] > starts[0] else []


def _under(headings: list[int], lines: list[_Line]) -> list[_Line]:
    """Blank out each heading, and give it to the lines of its section."""
    moved, heading = [], ""
    for at, line in enumerate(lines):
        heading = line.typed.strip() if at in headings else heading
        moved.append(_parse("") if at in headings else line._replace(heading=heading))
    return moved


def _with_details(lines: list[_Line], starts: list[int]) -> tuple[list[list[_Line]], int]:
    """Group each item with the lines that belong to it, and find where the list ends."""

    def is_attached(line: _Line, item: _Line) -> bool:
        return line.indent > item.indent or bool(_LINK.fullmatch(line.typed.strip()))

    blocks = [[n for n in lines[a:b] if not is_blank(n.typed)] for a, b in pairwise(starts)]
    last, *after = lines[starts[-1] :]
    # If every item has a line flush beneath it, that is how this list gives its details.
    usual = min(sum(not is_attached(n, item) for n in more) for item, *more in blocks)
    usual = len(list(takewhile(lambda line: not is_blank(line.typed), after[:usual])))
    groups = []
    for item, *more in blocks:
        groups.append([item])
        for line in more:
            if usual or item.ordinal or is_attached(line, item):
                groups[-1].append(line)
            else:
                groups.append([line])
    tail = after[:usual]
    tail += takewhile(lambda n: is_blank(n.typed) or is_attached(n, last), after[usual:])
    groups.append([last, *(line for line in tail if not is_blank(line.typed))])
    return groups, starts[-1] + 1 + len(tail)


def _are_dashed(groups: list[list[_Line]]) -> bool:
    """Return whether there are several items, and each starts with a dash and a space."""
    return len(groups) >= _FEWEST_ITEMS and all(
        _DASH_AND_SPACE.match(unmarked(item.typed)) and not item.box for item, *_ in groups
    )


def _items(groups: list[list[_Line]], dashed: bool) -> list[str]:
    """Join each group of lines into an item, without the list marks if they carry no meaning."""
    typed = ["\n".join(line.typed.strip() for line in group) for group in groups]
    if not (dashed or _say_nothing([group[0] for group in groups])):
        return typed
    bare = ["\n".join([item.rest, *(n.typed.strip() for n in more)]) for item, *more in groups]
    if len(set(map(fold, bare))) < len(set(map(fold, typed))):
        return typed
    return [item.strip() for item in bare if not is_blank(item)] or typed


def _say_nothing(items: Sequence[_Line]) -> bool:
    """Return whether these lines' marks only show that they are a list."""
    if not items or any(not item.mark or _means_something(item) for item in items):
        return False
    if all(_may_be_a_sign(item) for item in items) or len({item.box for item in items}) > 1:
        return False
    if len(items) < _FEWEST_ITEMS:  # As in `1. FC Köln` and `🔴 with logo`.
        return items[0].mark in "-•*"
    is_same = len({item.mark for item in items}) == 1
    return _count_up(items) or (is_same and items[0].ordinal in ("", "1"))


def _means_something(item: _Line) -> bool:
    """Return whether the mark is part of a date, a range or a name, or is an emoji on its own."""
    if item.is_emoji:
        return is_blank(item.rest)
    may_be_a_day = item.ordinal.isdecimal() and item.mark[-1] in ".-"
    is_date = may_be_a_day and starts_with_month(_BEFORE_A_MONTH.sub("", item.rest))
    return is_date or bool(_MARK_WITH_A_MEANING.match(f"{item.mark} {unmarked(item.rest)}"))


def _may_be_a_sign(item: _Line) -> bool:
    """Return whether the mark may belong to an amount, as in `+ 5` or `⭐ 4.5`."""
    return not (item.ordinal or item.mark in "•*") and bool(_AMOUNT.fullmatch(unmarked(item.rest)))


def _count_up(items: Sequence[_Line]) -> bool:
    """Return whether the items are numbered 1, 2, 3 or a, b, c, from the start."""
    counts = [item.ordinal.lower() for item in items]
    is_lettered = any(counts == list(alphabet[: len(counts)]) for alphabet in _ALPHABETS)
    return is_lettered or list(map(_value, counts)) == list(range(1, len(counts) + 1))


def _value(count: str) -> float:
    """Read a number in any script, or as a keycap. Anything else is 0."""
    digits = count.replace("🔟", "10").replace("\ufe0f", "").replace("\u20e3", "")
    return int(digits) if digits.isdecimal() else unicodedata.numeric(digits[:1] or " ", 0)

"""Read complete rankings in PrefLib's `.soc` format, as editors and spreadsheets save them."""

import codecs
import re
from dataclasses import dataclass

MOST_VOTERS = 1_000_000

_HEADER = re.compile(r"#\s*([A-Za-z ]+?)\s*([0-9]{1,9})?\s*:\s*(.*)")
_NUMBER = re.compile(r"[0-9]{1,9}")
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class RankingsError(ValueError):
    """The message names the line and the cause."""


@dataclass(frozen=True, slots=True)
class Rankings:
    title: str
    names: dict[int, str]
    orders: list[tuple[int, ...]]
    """One for each person, best first."""


def parse(data: bytes, seed: int = 0) -> Rankings:
    title, names = "", {}
    declared: dict[str, tuple[int, int]] = {}
    rows: list[tuple[int, str]] = []
    for number, raw in enumerate(re.split(r"\r\n|\r|\n", _decode(data)), start=1):
        line = raw.strip().strip("\ufeff\x1a")
        if header := _HEADER.fullmatch(line):
            key, value = " ".join(header[1].upper().split()), header[3]
            if key == "TITLE":
                title = value
            elif key == "ALTERNATIVE NAME" and header[2]:
                names[int(header[2])] = value
            elif key in ("NUMBER VOTERS", "NUMBER ALTERNATIVES"):
                declared[key] = number, _number(value, number)
        elif line and not line.startswith("#"):
            rows.append((number, line))
    orders = _read_orders(rows, set(names))
    for key, found in ("NUMBER VOTERS", len(orders)), ("NUMBER ALTERNATIVES", len(orders[0])):
        number, stated = declared.get(key, (0, found))
        if stated != found:
            raise RankingsError(f"line {number}: {key} is {stated}, but the file holds {found}")
    return Rankings(title, {a: names.get(a) or f"Option {a}" for a in sorted(orders[0])}, orders)


def _decode(data: bytes) -> str:
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark))
    encoding = next(marked, "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise RankingsError(
            f"line {line}: this is not {encoding.upper()} text; save the file as UTF-8"
        ) from None


def _read_orders(rows: list[tuple[int, str]], alternatives: set[int]) -> list[tuple[int, ...]]:
    orders: list[tuple[int, ...]] = []
    for number, line in rows:
        count, colon, rest = line.partition(":")
        if not colon:
            raise RankingsError(f"line {number}: expected a count and a ranking, like '2: 3,1,2'")
        if "{" in rest:
            raise RankingsError(f"line {number}: a ranking has a tie, which .soc does not allow")
        order = tuple(_number(item, number) for item in rest.rstrip(", \t").split(","))
        alternatives = alternatives or set(order)
        _check_complete(order, alternatives, number)
        people = _number(count, number)
        if len(orders) + people > MOST_VOTERS:
            raise RankingsError(f"line {number}: more than {MOST_VOTERS:,} voters")
        orders += [order] * people
    if not orders:
        raise RankingsError("no line holds a ranking, like '2: 3,1,2'")
    return orders


def _check_complete(order: tuple[int, ...], alternatives: set[int], line: int) -> None:
    if unknown := set(order) - alternatives:
        raise RankingsError(f"line {line}: there is no alternative {min(unknown)}")
    if len(set(order)) < len(order):
        raise RankingsError(
            f"line {line}: alternative {max(order, key=order.count)} is ranked twice"
        )
    if missing := alternatives - set(order):
        raise RankingsError(f"line {line}: alternative {min(missing)} is missing from the ranking")


def _number(text: str, line: int) -> int:
    if not _NUMBER.fullmatch(text.strip()):
        raise RankingsError(f"line {line}: expected a whole number, found {text.strip()[:20]!r}")
    return int(text)

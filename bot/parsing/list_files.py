"""Reading a .txt, .csv, .tsv or .xlsx file as a table.

The bot runs this module in a child process, with the file as its input, so that no file can use
up the bot's memory or time.
"""

import json
import re
import sys
from collections import Counter
from contextlib import suppress
from datetime import datetime, time
from io import BytesIO
from itertools import islice
from zipfile import ZipFile

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.parsing.encodings import decode
from bot.parsing.lists import read_list, typed_lines
from bot.parsing.rows import split_rows
from bot.parsing.tables import Table, count_header_rows, has_contact, table_of
from triadic.proposals import MARKS, is_blank

_MOST_UNPACKED_BYTES = 20 * 2**20
_MOST_MEMORY_BYTES = 512 * 2**20
_MOST_ROWS = 10_000
_MOST_COLUMNS = 52
_MOST_CHARACTERS = 4 * 2**20
_LAST_ROW_IN_EXCEL = 2**20
_LONGEST_MARKED_LIST = 200_000
_SAMPLE_CHARACTERS = 50_000

_SEPARATORS = "\t;,|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_EMPTY_ROW = re.compile(r"^(?:[,;]++|```\w*)$", re.MULTILINE)
_UNPRINTABLE = re.compile(f"\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\ufeff\ud800-\udfff{MARKS}]")
_OTHER_FORMAT = re.compile(rb"(?i)%PDF-|\{\\rtf|\s*<(?:\?xml|!doctype|html|table)")
_ZIP, _OLD_OR_LOCKED_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_file(content: bytes, suffix: str, language: str = "") -> tuple[Table, bool]:
    """Return a file's table, and whether its encoding was guessed. Refuse if it has no list."""
    if content.startswith(_OLD_OR_LOCKED_EXCEL):
        raise RefusedError(texts.FILE_LOCKED)
    if content.startswith(_ZIP):
        table, is_guess = table_of(_cleaned(_sheet_rows(content))), False
    elif not _OTHER_FORMAT.match(content) and (decoded := decode(content, language)):
        if suffix == ".xlsx" and content:
            raise RefusedError(texts.FILE_UNREADABLE)
        table, is_guess = _text_table(decoded.text, is_plain=suffix == ".txt"), decoded.is_guess
    else:
        raise RefusedError(texts.FILE_UNREADABLE)
    if not table.columns:
        raise RefusedError(texts.FILE_EMPTY)
    return table, is_guess


def _text_table(text: str, *, is_plain: bool) -> Table:
    text = _EMPTY_ROW.sub("", re.sub(r"\r+\n|\r", "\n", text))
    if named := _SEPARATOR_LINE.match(text):
        return table_of(_cleaned(split_rows(text[named.end() :], named[1])))
    sample = text[:_SAMPLE_CHARACTERS]
    fits = {separator: _fit(sample, separator, is_plain=is_plain) for separator in _SEPARATORS}
    separator = max(fits, key=fits.__getitem__)
    rows = _cleaned(split_rows(text, separator if fits[separator] else "\0"))
    if is_plain and not fits[separator] and len(text) <= _LONGEST_MARKED_LIST:
        listed = read_list(text)
        above = typed_lines(listed.above)
        if len(listed.items) * 3 > len(rows) and len(above) < min(len(listed.items), 3):
            marked = [*above, *listed.items, *typed_lines(listed.below)]
            return table_of(_cleaned([[line] for line in marked]), len(above))
    return table_of(rows)


def _fit(text: str, separator: str, *, is_plain: bool) -> float:
    """Return the share of rows that a separator splits alike, or 0 if it is only punctuation."""
    rows = [row for row in split_rows(text, separator) if "".join(row).strip()]
    if not (split := [row for row in rows if len(row) > 1]):
        return 0
    share = Counter(map(len, split)).most_common(1)[0][1] / len(rows)
    trimmed = [[cell.strip() for cell in row] for row in rows]
    top = count_header_rows(trimmed)
    if any(map(has_contact, split)) or (top and len(rows[top - 1]) > 1):
        return 1 + share
    is_prose = all(cell.startswith(" ") for row in split for cell in row[1:])
    is_indent = not any(row[0] for row in split) and len(split) < len(rows)
    if is_indent or (separator != "\t" and (is_plain or is_prose)):
        return 0
    return share if len(split) * 2 > len(rows) else 0


def _sheet_rows(content: bytes) -> list[list[str]]:
    """Read the sheet that was open when the workbook was saved, or else the first with a value."""
    from openpyxl import load_workbook  # It takes longer to import than a text file does to read.

    try:
        with ZipFile(BytesIO(content)) as archive:  # It never unpacks more than an entry declares.
            if sum(entry.file_size for entry in archive.infolist()) > _MOST_UNPACKED_BYTES:
                raise RefusedError(texts.FILE_HOLDS_TOO_MUCH)
        book = load_workbook(BytesIO(content), read_only=True, data_only=True, keep_links=False)
        shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for sheet in sorted(shown, key=lambda sheet: sheet is not book.active):
            # The size that a sheet declares may be wrong, so both bounds are given here.
            found = sheet.iter_rows(1, _LAST_ROW_IN_EXCEL, 1, _MOST_COLUMNS, values_only=True)
            filled = (row for row in found if row.count(None) < len(row))
            if rows := [[*map(_shown, row)] for row in islice(filled, _MOST_ROWS + 1)]:
                return rows
    except (RefusedError, MemoryError):
        raise
    except Exception:  # A damaged workbook can raise nearly anything.
        raise RefusedError(texts.FILE_UNREADABLE) from None
    return []


def _shown(value: object) -> str:
    """Write a cell's value much as a spreadsheet shows it."""
    match value:
        case None:
            return ""
        case float():
            return f"{value:.15g}"
        case datetime() if value.time() == time():
            return str(value.date())
        case datetime() | time() if not value.second:
            return str(value.replace(microsecond=0)).removesuffix(":00")
    return str(value).replace("_x000D_", "")


def _cleaned(rows: list[list[str]]) -> list[list[str]]:
    """Trim each cell, and drop the empty rows. Refuse a table that is too large for a list."""
    rows = [row[:_MOST_COLUMNS] for row in rows if any(row)]
    if len(rows) > _MOST_ROWS or sum(len(c) for row in rows for c in row) > _MOST_CHARACTERS:
        raise RefusedError(texts.FILE_HOLDS_TOO_MUCH)
    trimmed = ([_trimmed(cell) if cell else "" for cell in row] for row in rows)
    return [row for row in trimmed if any(row)]


def _trimmed(cell: str) -> str:
    cell = "\n".join(line.strip() for line in _UNPRINTABLE.sub("", cell).strip().splitlines())
    return "" if is_blank(cell) else cell


def _main(suffix: str, language: str) -> None:
    # openpyxl would load these if it could, and numpy reserves much memory for its threads.
    for unused in "numpy", "PIL":
        sys.modules.setdefault(unused, None)  # type: ignore[arg-type]
    with suppress(ImportError, ValueError, OSError):  # There may be a lower limit already.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY_BYTES, _MOST_MEMORY_BYTES))
    answer: object
    try:
        answer = read_file(sys.stdin.buffer.read(), suffix, language)
    except RefusedError as refusal:
        answer = texts.name_of(refusal.text)
    except MemoryError:
        answer = texts.name_of(texts.FILE_HOLDS_TOO_MUCH)
    sys.stdout.buffer.write(json.dumps(answer, ensure_ascii=False).encode())


if __name__ == "__main__":
    _main(*sys.argv[1:])

"""Splitting text into rows and cells, by the quoting rules of spreadsheets.

A cell is quoted only if its closing quote ends it. The `csv` module would instead drop the quotes
of `"Emma" by Austen`, and let one stray quote swallow every row below it.
"""

import re

_QUOTED = r'"((?:[^"]|"")*+)"'
_PASTED_CELL = re.compile(rf"(?<![^\t\n]){_QUOTED}(?![^\t\r\n])")
_PASTED_ROW = re.compile(rf"(?:{_PASTED_CELL.pattern}|[^\n])*+(?:\n|\Z)")


def split_rows(text: str, separator: str) -> list[list[str]]:
    """Split a text whose lines end in a line feed into rows of cells."""
    between = re.escape(separator)
    cell = re.compile(rf"(?: *+{_QUOTED} *+|([^{between}\n]*+))({between}|\n|\Z)")
    rows: list[list[str]] = [[]]
    for found in cell.finditer(text):
        quoted, bare, end = found.groups()
        rows[-1].append(bare if quoted is None else quoted.replace('""', '"'))
        if not end:
            break
        if end == "\n":
            rows.append([])
    return rows


def pasted_lines(text: str) -> list[str]:
    """Split a text into lines, but keep together those of a quoted cell."""
    if '"' not in text:
        return text.splitlines()
    rows = (found[0] for found in _PASTED_ROW.finditer(text))
    return [
        line
        for row in rows
        for line in ([row.rstrip("\r\n")] if _PASTED_CELL.search(row) else row.splitlines())
    ]


def unquoted(line: str) -> str:
    """Take off the quotes that a spreadsheet adds to a copied cell. Any others were typed."""

    def bare(cell: re.Match[str]) -> str:
        return cell[1].replace('""', '"') if re.search(r'[\n\t"]', cell[1]) else cell[0]

    return _PASTED_CELL.sub(bare, line)

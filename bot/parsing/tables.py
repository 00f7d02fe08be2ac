"""Finding the list in a table: which rows are its header, and which column holds the proposals."""
# ruff: noqa: RUF001

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import regex

from bot.parsing.rows import split_rows
from triadic.proposals import fold

Rows = Sequence[Sequence[str]]

_TOP_ROWS = 8
_SAMPLE_ROWS = 200
_SAMPLE_LENGTH = 120
_NEARLY_AS_MANY = 0.8

_OF_PROPOSALS = (
    r"idea|proposal|suggestion|title|option|candidate|nominee|nomination|entry|entries|choice"
    r"|propuesta|sugerencia|título|opción|proposta|sugestão|ideia|opção|titolo|idée|proposition"
    r"|titre|idee|ideen|vorschlag|vorschläge|titel|öneri|fikir|başlık|usulan|judul"
    r"|идея|идеи|предложение|предложения|название|вариант|ідея|ідеї|пропозиція|назва"
    r"|پیشنهاد|ایده|عنوان|suggested|proposed|book|buch|libro|livre|livro|kitap|buku|книга|کتاب"
)
# These may head a column, but at the top of a plain list they are more likely its first item.
_OF_OUTINGS = r"film|movie|restaurant|song|game|película|filme|фильм|фільм"
_OF_PEOPLE = (
    r"surname|username|author|by|who|member|respondent|nombre|nome|nom|autor|auteur|autore"
    r"|vorname|isim|soyad|nama|имя|фамилия|фио|автор|ім.я|прізвище|نام"
)
_OF_CONTACTS = (
    r"e-?mail|mail|address|phone|mobile|correo|dirección|teléfono|endereço|telefone|adresse"
    r"|téléphone|telefon|anschrift|indirizzo|telefono|adres|e-posta|alamat|адрес|адреса|почта"
    r"|postcode|пошта|телефон|آدرس|ایمیل|تلفن"
)
_OF_THE_REST = r"timestamp|date|time|id|no\.?|nr\.?|number|#|№|note|comment|description|votes"
_PROPOSALS, _NAME, _PEOPLE, _CONTACTS = (
    regex.compile(rf"(?i)\b(?:{words})s?\b")
    for words in (f"{_OF_PROPOSALS}|{_OF_OUTINGS}", "name", _OF_PEOPLE, _OF_CONTACTS)
)
_LIST_HEADING = regex.compile(rf"(?i)(?:(?:your|the|book|film) )?(?:{_OF_PROPOSALS}|name)s?")
_COLUMN_HEADING = regex.compile(
    rf"(?i)(?:\w+ )?(?:(?:{_OF_PROPOSALS}|{_OF_OUTINGS}|name|{_OF_PEOPLE}|{_OF_CONTACTS}"
    rf"|{_OF_THE_REST})s?[ :]?)+"
)
_CONTACT = regex.compile(
    r"(?:[^<\n]{0,60}<)?[^\s@]*@[\w.-]+>?|(?=(?:\D*\d){9})\+?[\d ()-]{9,20}"  # E-mail, or phone
)
_STREET_ADDRESS = regex.compile(r"(?s)\d+\w?,? \p{L}.*")
_NOT_WORDS = regex.compile(
    r"[\W\d_]*\d[\W\d_]*"  # A number or a date
    r"|.{0,30}\d:\d\d:\d\d.{0,30}|[\d./-]{6,10},?[ T]\d\d?[:.]\d\d.{0,14}"  # A timestamp
    r"|(?=[^\d]*\d)[A-Za-z0-9_#-]+|https?://\S+|(?i:true|false)"  # An id, or a link
)


class Column(NamedTuple):
    number: int
    """Counted from 0, as it stands in the file."""
    cells: list[str]
    """One for each row that is not empty."""
    has_contacts: bool


class Table(NamedTuple):
    columns: list[Column]
    """Those that are not empty, with the likeliest to hold the proposals first."""
    header_rows: int
    """How many rows are a header, or a title above it."""


def table_of(rows: Rows, header_rows: int | None = None) -> Table:
    """Arrange rows, none of them empty, in columns. Unless it is given, find the header."""
    top = count_header_rows(rows) if header_rows is None else header_rows
    columns = []
    for number in range(max(map(len, rows), default=0)):
        cells = [row[number] if number < len(row) else "" for row in rows]
        if any(cells[top:]):
            named = top and _is_heading(cells[top - 1]) and _CONTACTS.search(cells[top - 1])
            columns.append(Column(number, cells, bool(named) or _mostly(_CONTACT, cells[top:])))
    distinct = {column.number: _distinct_words(column, top) for column in columns}
    most = max(map(len, distinct.values()), default=0)

    def promise(column: Column) -> tuple[int, ...]:
        heading, texts = column.cells[top - 1] if top else "", distinct[column.number]
        is_personal = bool(_CONTACTS.search(heading) or _PEOPLE.search(heading))
        is_named = bool(_PROPOSALS.search(heading)) and not is_personal
        is_personal |= bool(_NAME.search(heading)) and not is_named  # Unlike "Name of the idea".
        is_filled = sum(map(bool, column.cells[top:])) * 2 > len(rows) - top
        return (
            not column.has_contacts,
            bool(texts),
            is_named and len(texts) > 1,
            # Optional remarks beside a column of names mean that the names are the list.
            not is_personal and is_filled and len(texts) * 4 > most,
            len(texts) >= most * _NEARLY_AS_MANY,
            not _mostly(_STREET_ADDRESS, column.cells[top:]),
            sum(map(len, texts)),
        )

    return Table(sorted(columns, key=promise, reverse=True), top)


def proposals_beside_contacts(pasted: str) -> list[str]:
    """Return the proposals in pasted rows that also hold addresses, or none for any other text."""
    if "\t" not in pasted:
        return []
    rows = [[cell.strip() for cell in row] for row in split_rows(pasted, "\t")]
    columns, top = table_of([row for row in rows if any(row)])
    if not any(column.has_contacts for column in columns[1:]):
        return []
    return [cell for cell in columns[0].cells[top:] if cell]


def count_header_rows(rows: Rows) -> int:
    """Count the rows down to the header, or return 0 if there seems to be none."""
    widths = [sum(map(bool, row)) for row in rows[:_SAMPLE_ROWS]]
    if max(widths, default=0) <= 1:
        return _count_headings([max(row) for row in rows[:_SAMPLE_ROWS]])
    usual = Counter(width for width in widths if width > 1).most_common(1)[0][0]
    full = [at for at, width in enumerate(widths[:_TOP_ROWS]) if width > max(1, usual / 2)]
    for at in full:
        row, below = [cell[:_SAMPLE_LENGTH] for cell in rows[at]], rows[at + 1 : _SAMPLE_ROWS]
        if has_contact(row):
            break
        if sum(map(_is_heading, row)) > (at != full[0] or not below):
            return at + 1
        if at == full[0] and _stands_out(row, below):
            return at + 1
    return 0


def has_contact(row: Sequence[str]) -> bool:
    """Return whether any cell is an e-mail address, a username or a phone number."""
    return any(_CONTACT.fullmatch(cell.strip()[:_SAMPLE_LENGTH]) for cell in row)


def _count_headings(cells: list[str]) -> int:
    """Count the rows above a list of one column."""
    for at, cell in enumerate(cells[:-1][:3]):
        ending = cell[-1]
        introduces = ending in ":?" and not any(other.endswith(ending) for other in cells[at + 1 :])
        if _LIST_HEADING.fullmatch(cell) or (introduces and not at):
            return at + 1
    return 0


def _is_heading(cell: str) -> bool:
    return len(cell) < 40 and bool(_COLUMN_HEADING.fullmatch(cell))


def _stands_out(row: Sequence[str], below: Rows) -> bool:
    """Return whether the row has only words, some of them above numbers, dates or addresses."""
    return not any(regex.fullmatch(r"[\W\d]*\d[\W\d]*", cell) for cell in row) and any(
        cell and not _NOT_WORDS.fullmatch(cell) and _mostly(kind, under)
        for at, cell in enumerate(row)
        for under in [[other[at] for other in below if at < len(other)]]
        for kind in (_CONTACT, _NOT_WORDS)
    )


def _mostly(kind: regex.Pattern[str], cells: Sequence[str]) -> bool:
    filled = [cell[:_SAMPLE_LENGTH] for cell in cells if cell][:_SAMPLE_ROWS]
    return sum(bool(kind.fullmatch(cell)) for cell in filled) * 2 > len(filled)


def _distinct_words(column: Column, top: int) -> set[str]:
    """Return a column's distinct texts, or none if it holds numbers, dates, ids or addresses."""
    cells = column.cells[top:]
    if column.has_contacts or _mostly(_NOT_WORDS, cells):
        return set()
    return {fold(cell) for cell in set(cells) if cell}

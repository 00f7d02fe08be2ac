"""Looking for damage in a database file."""

import sqlite3
from collections.abc import Sequence
from contextlib import closing

_COLUMNS = (
    "SELECT tables.name, columns.name FROM sqlite_master AS tables,"
    " pragma_table_info(tables.name) AS columns WHERE tables.type = 'table'"
)


def find_damage(
    connection: sqlite3.Connection, migrations: Sequence[str], version: int
) -> str | None:
    """Read the whole of a file that claims this format version, and name its first fault."""
    if connection.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
        return "it fails SQLite's integrity check"
    with closing(sqlite3.connect(":memory:")) as sound:
        sound.executescript(";".join(migrations[:version]))
        expected = set(sound.execute(_COLUMNS))
        sound.executescript(";".join(migrations[version:]))
        later = set(sound.execute(_COLUMNS)) - expected
    found = set(map(tuple, connection.execute(_COLUMNS)))
    if found & later:
        return f"its tables are newer than its format number, {version}"
    if missing := expected - found:
        return f"the column {'.'.join(min(missing))} is missing"
    if orphan := connection.execute("PRAGMA foreign_key_check").fetchone():
        return f"a row of {orphan[0]} refers to a missing row of {orphan[2]}"
    return None

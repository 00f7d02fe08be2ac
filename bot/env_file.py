"""Reading `.env` as shells and editors leave it. No message quotes a value."""

import json
import re
from collections.abc import Callable
from io import StringIO
from pathlib import Path

from dotenv.main import resolve_variables
from dotenv.parser import Original, parse_stream

PREFIX = "TRIADBOT_"
MOST_BYTES = 100_000

# PowerShell's >> appends UTF-16 to whatever the file holds. UTF-8 text has no zero byte.
_UTF_16_LINE = re.compile(rb"(?=\xff\xfe|[^\0]\0)(?:..)*?(?:\n\0|.?\Z)", re.DOTALL)
_ASSIGNMENT = re.compile(
    rf"""(?:export\s+|set\s+|\$env:)? (?P<quote>["']?) (?P<name>{PREFIX}\w*)
    (?P<closed>["']?) \s* (?:=|:\s) (?P<value>.*)""",
    re.VERBOSE | re.IGNORECASE,
)
_PLAIN_QUOTES = str.maketrans("\u201c\u201d\u201e\u00ab\u00bb\u2018\u2019", '"""""\'\'')


class EnvFileError(Exception):
    """The message names the line and the cause."""


def read_env_file(path: Path, warn: Callable[[str], None]) -> dict[str, str]:
    """Every variable in the file, which may be missing."""
    if not path.exists() or path.is_dir():  # A virtual environment is often called .env too.
        return {}
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise EnvFileError(f"{path} is larger than the limit of {MOST_BYTES // 1_000} kB")
    text = "\n".join(map(_mend, re.split(r"\r\n?|\n", _decode(data))))
    values: dict[str, str] = {}
    for name, value, original, failed in parse_stream(StringIO(text)):
        ours = PREFIX in (name or (original.string if failed else "")).upper()
        if name and value is not None:
            if ours and re.search(r"[\ud800-\udfff]", value):
                raise EnvFileError(f"{_place(path, original)} is not UTF-8 text; save it as UTF-8")
            if ours and values.get(name, "") not in ("", value):
                warn(f"{_place(path, original)} sets {name} again, and the last value counts")
            values[name] = value
        elif ours and not (name and name.isidentifier()):
            raise EnvFileError(f"{_place(path, original)} is not NAME=value, or a quote is open")
        elif failed or name:
            warn(f"{_place(path, original)} is not NAME=value, and is ignored")
    resolved = resolve_variables(values.items(), override=True)
    return {name: value or "" for name, value in resolved.items()}


def _decode(data: bytes) -> str:
    """Keep bytes that are no text as surrogates, since they do no harm in a comment."""
    encoding = json.detect_encoding(data)
    if "32" in encoding or encoding.endswith("be") or data.startswith(b"\xfe\xff"):
        return data.decode(encoding, "replace")
    return _UTF_16_LINE.sub(_as_utf_8, data).decode("utf-8", "surrogateescape")


def _as_utf_8(line: re.Match[bytes]) -> bytes:
    starts_a_line = line.start() == 0 or line.string.endswith((b"\n", b"\n\0"), 0, line.start())
    return (b"" if starts_a_line else b"\n") + line[0].decode("utf-16-le", "replace").encode()


def _mend(line: str) -> str:
    """Rewrite one of our settings as python-dotenv expects it, keeping the line's number."""
    line = re.sub(r"[\ufeff\u200b\x1a]", "", line).strip()
    if not (assignment := _ASSIGNMENT.fullmatch(line)):
        return line
    value = assignment["value"].strip()
    if value.startswith("#") and assignment["value"] != value:
        value = ""
    elif assignment["quote"] and not assignment["closed"]:
        value = assignment["quote"] + value
    elif value[:1].translate(_PLAIN_QUOTES) != value[:1]:
        value = value.translate(_PLAIN_QUOTES)
    # A lone backslash is part of a Windows path, and never the start of a tab or a line break.
    if value.startswith(('"', "'")) and "\\" in re.sub(r"""\\(\\|["'](?!$))""", "", value):
        value = value.replace("\\", "\\\\")
    return f"{assignment['name'].upper()}={value}"


def _place(path: Path, original: Original) -> str:
    blank = original.string.removesuffix(original.string.lstrip())
    return f"line {original.line + blank.count(chr(10))} of {path}"

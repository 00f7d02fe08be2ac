"""Settings, as people type them and as their tools save them."""

import os
from pathlib import Path

import pytest

from bot.settings import SettingsError, load_settings

TOKEN = "123456:ABC-def_9"
LINE = f"TRIADBOT_TOKEN={TOKEN}\r\n"


@pytest.fixture
def warnings():
    return []


@pytest.fixture
def load(tmp_path, monkeypatch, warnings):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("TRIADBOT_")]:
        monkeypatch.delenv(name)

    def load(content, name=".env"):
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_settings(warnings.append)

    return load


@pytest.mark.parametrize(
    "content",
    [
        *(LINE.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        b"# Copy me\nTRIADBOT_TOKEN=\n" + LINE.encode("utf-16-le"),
        b"# No line break" + LINE.encode("utf-16"),
        "# Мой бот\r\n".encode("utf-16") + LINE.encode(),
        "# Café\n".encode("cp1252") + LINE.encode(),
        f'"TRIADBOT_TOKEN={TOKEN}" \r\n',
        f"'TRIADBOT_TOKEN={TOKEN}'",
        f"TRIADBOT_TOKEN=\u201c{TOKEN}\u201d",
        f"TRIADBOT_TOKEN=bot{TOKEN}",
        f"TRIADBOT_TOKEN=<{TOKEN}>",
        f"TRIADBOT_TOKEN: {TOKEN}",
        f"\xa0triadbot_token\xa0=\xa0{TOKEN} # mine",
        f"export TRIADBOT_TOKEN='{TOKEN}'",
        f'set "TRIADBOT_TOKEN={TOKEN}"',
        f'$env:TRIADBOT_TOKEN = "{TOKEN}"',
        f"MINE={TOKEN}\nTRIADBOT_TOKEN=${{MINE}}\nTRIADBOT_PORT= # none",
    ],
)
def test_the_token_is_read_as_meant(load, warnings, content):
    assert load(content).token.get_secret_value() == TOKEN
    assert not warnings


@pytest.mark.parametrize(
    ("typed", "path"),
    [
        (r"data\triadbot.db", r"data\triadbot.db"),
        (r'"data\triadbot.db"', r"data\triadbot.db"),
        (r'"data\\triadbot.db"', r"data\triadbot.db"),
        (r"'\\nas\bots\new.db' # shared", r"\\nas\bots\new.db"),
        ('"клуб #1.db"', "клуб #1.db"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_path_is_taken_as_typed(load, typed, path, encoding):
    assert load(f"TRIADBOT_DB={typed}\n".encode(encoding)).db == Path(path)


@pytest.mark.parametrize(
    "typed", ["-1,-1002", "-1 -1002", "-1; -1002;", "[-1, -1002]", '"-1,\n-1002"', "\u22121, -1002"]
)
def test_groups_are_separated_in_any_way(load, typed):
    assert load(f"TRIADBOT_GROUPS={typed}").groups == {-1, -1002}


def test_the_environment_wins_unless_it_is_empty(load, monkeypatch):
    monkeypatch.setenv("TRIADBOT_PORT", "2")
    monkeypatch.setenv("TRIADBOT_DB", "")
    settings = load("TRIADBOT_PORT=1\nTRIADBOT_DB=club.db\nTRIADBOT_GROUPS=")
    assert (settings.port, settings.db, settings.groups) == (2, Path("club.db"), None)


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        ("TRIADBOT_DATABASE=club.db", ".env", "the nearest is TRIADBOT_DB"),
        ("TRIADBOT_DB_PATH=club.db", ".env", "the nearest is TRIADBOT_DB"),
        ("TRIADBOT_ALLOWED_GROUPS=-1", ".env", "the nearest is TRIADBOT_GROUPS"),
        ("TRIAD_BOT_PORT=1", ".env", "the nearest is TRIADBOT_PORT"),
        (f"BOT_TOKEN={TOKEN}", ".env", "only TRIADBOT_TOKEN is read"),
        (f"\n\n{TOKEN}", ".env", "line 3 of .env is not NAME=value"),
        ("TRIADBOT_PORT=1\nTRIADBOT_PORT=2", ".env", "line 2 of .env sets TRIADBOT_PORT again"),
        (LINE, ".env.txt", ".env.txt holds TRIADBOT_TOKEN, but is not read; rename it"),
    ],
)
def test_what_is_ignored_gets_a_warning(load, warnings, content, name, words):
    load(content, name)
    (warning,) = warnings
    assert words in warning
    assert TOKEN not in warning


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f'\nTRIADBOT_TOKEN="{TOKEN}', "line 2 of .env is not NAME=value, or a quote is open"),
        (f"TRIADBOT_TOKEN {TOKEN}", "line 1 of .env is not NAME=value"),
        (f"TRIADBOT_TOKEN:{TOKEN}", "line 1 of .env is not NAME=value"),
        ("TRIADBOT_DB=café.db".encode("cp1252"), "line 1 of .env is not UTF-8"),
        ("TRIADBOT_GROUPS=-1, @club", "TRIADBOT_GROUPS: item 2 is not a group's id"),
        ("TRIADBOT_GROUPS=1002", "a negative number"),
        ("TRIADBOT_GROUPS=,", "it names no group"),
        pytest.param("#" * 100_001, "larger than the limit of 100 kB", id="huge"),
    ],
)
def test_what_cannot_be_read_names_its_cause(load, content, words):
    with pytest.raises(SettingsError, match=words) as refusal:
        load(content)
    assert TOKEN not in str(refusal.value)

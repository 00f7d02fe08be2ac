import io
import json
import re
import sys

import pytest

from bot.cli import main
from tests.triadic.records import test_version_2 as v2
from tests.triadic.records import test_version_3 as v3
from tests.triadic.records.test_version_1 import recorded
from triadic.records.schema import MAX_RECORD_BYTES


@pytest.fixture
def verify(tmp_path, capsys):
    def run(content, encoding="utf-8"):
        if isinstance(content, dict):
            content = json.dumps(content, ensure_ascii=False).encode(encoding)
        (tmp_path / "record.json").write_bytes(content)
        return main(["verify", str(tmp_path / "record.json")]), *capsys.readouterr()

    return run


def test_a_good_record_shows_its_winner_and_the_hashes_to_compare(verify):
    record = recorded()
    status, out, err = verify(record)
    winner = record["proposals"][record["winner"] - 1]
    assert (status, err) == (0, "")
    assert f"Winner:     proposal {winner['number']}: {winner['text']}\n" in out
    assert f"{len(record['seats'])} filled by their members, 0 by stand-ins, 0 by lot" in out
    assert f"Seed hash:  {record['seed_hash']}\n" in out
    assert f"Seats hash: {record['seats_hash']}\n" in out


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_record_reads_the_same_however_a_shell_saved_it(verify, encoding):
    assert verify(recorded(), encoding) == verify(recorded())


def test_a_dash_reads_standard_input(verify, monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(json.dumps(recorded()).encode())))
    assert (main(["verify", "-"]), *capsys.readouterr()) == verify(recorded())


def test_an_election_without_a_winner_says_so(verify):
    assert "Winner:     none, as nobody entered\n" in verify(recorded(texts=()))[1]


def test_texts_cannot_control_the_terminal_or_fake_a_line(verify):
    _, out, _ = verify(recorded(texts=["Tea\x1b[2J\x9b\u202e\nSeed hash:  00"]))
    _, _, err = verify(recorded() | {"\x1b[2J": 1})
    assert "proposal 1: Tea [2J Seed hash: 00\n" in out
    assert "[2J: Extra inputs" in err
    assert "\x1b" not in err


def test_a_terminal_without_unicode_still_gets_the_result(verify, monkeypatch):
    terminal = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    monkeypatch.setattr(sys, "stdout", terminal)
    assert verify(recorded(texts=["Crêpes"]))[0] == 0
    assert b"Cr?pes" in terminal.buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (recorded() | {"seed": "1" * 64, "winner": 1}, "the seed does not match seed_hash"),
        (recorded() | {"winner": 1}, "but the record says proposal 1"),
        (b"", "Invalid JSON"),
        (b"[" * 100_000, "Invalid JSON"),
        (b"[]", "not a version 1 record"),
        (b"\x89PNG\r\n", "not UTF-8 or UTF-16 text"),
    ],
    ids=["seed", "winner", "empty", "nested", "list", "picture"],
)
def test_a_bad_record_gets_one_line_with_the_first_fault(verify, content, cause):
    status, out, err = verify(content)
    assert (status, out, len(err.splitlines())) == (1, "", 1)
    assert cause in err


@pytest.mark.parametrize("record", [recorded(), v2.recorded(), v3.recorded()], ids="123")
def test_a_key_that_is_given_twice_is_refused_at_any_depth(verify, record):
    text = json.dumps(record)
    # The last of each name is the deepest, as `choice` is in a voter's answer.
    places = {found[1]: found.start() for found in re.finditer(r'"(\w+)": ', text)}
    assert {"winner", "text", "choice"} <= places.keys()
    for key, place in places.items():
        escaped = f"\\u{ord(key[0]):04x}{key[1:]}"
        status, out, err = verify(f'{text[:place]}"{escaped}": 7, {text[place:]}'.encode())
        assert (status, out) == (1, "")
        assert f"the key '{key}' is given more than once" in err


def test_a_missing_file_is_named(tmp_path, capsys):
    assert main(["verify", str(tmp_path / "gone.json")]) == 1
    assert "gone.json: No such file" in capsys.readouterr().err


def test_version_2_shows_the_head_to_heads_and_what_the_urn_chose(verify):
    status, out, _ = verify(v2.recorded())
    assert status == 0
    assert (
        "Winner:     proposal 3: Crêpes [photo AQADabc]\n"
        "            5 to 2 against proposal 1: Pizza\n"
        "            5 to 2 (1 not known) against proposal 2: Sushi\n"
        "            6 to 1 (1 not known) against proposal 4: [photo AQADdef]\n"
        "Urn chose:  proposal 1: Pizza\n"
        "Rule:       triadic-final\n"
        "Voters:     8, of whom 8 answered\n"
    ) in out


def test_a_circle_is_called_a_circle(verify):
    voters = [
        v2.ranks(1, 2, 3),
        v2.ranks(2, 3, 1),
        v2.ranks(3, 1, 2),
    ]
    _, out, _ = verify(v2.recorded(proposals=v2.MENU[:3], voters=voters, winner=v2.URNS))
    assert "ran in a circle" in out
    assert "Urn chose" not in out


def test_a_huge_file_is_refused_with_the_limit(tmp_path, capsys):
    with (tmp_path / "huge.json").open("wb") as sparse:
        sparse.truncate(2 * MAX_RECORD_BYTES)
    assert main(["verify", sparse.name]) == 1
    assert "larger than 100 MB" in capsys.readouterr().err


def test_version_3_shows_every_place_and_how_the_seats_were_filled(verify):
    status, out, _ = verify(v3.recorded())
    assert status == 0
    assert (
        "Winner:     proposal 3: Crêpes\n"
        "            3 to 1 (2 not known) against proposal 1: Pizza\n"
        "            3 to 1 (3 not known) against proposal 4: Soup\n"
        "Place 2:    proposal 2: Sushi\n"
        "Withdrawn:  proposal 5: Tacos\n"
        "Rule:       triadic-once\n"
        "Voters:     7, of whom 6 answered\n"
    ) in out
    assert "3 filled by their members, 8 by estimate, 4 by forfeit, 1 by lot" in out


def test_version_3_says_when_nothing_was_left_to_win(verify):
    _, out, _ = verify(v3.recorded(withdrawn=range(1, 6)))
    assert "Winner:     none, as every proposal was withdrawn\n" in out

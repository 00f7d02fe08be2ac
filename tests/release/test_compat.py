"""`make compat` fails on what would break a user's code, and on nothing else."""

import subprocess

import pytest

from tools.compat import main

LIMIT = "LIMIT = 3\n"
COUNT = "def count(votes, start=0): ...\n"
MOVED = "from vote.moved import count\n"


@pytest.fixture
def repository(tmp_path):
    (tmp_path / "vote").mkdir()
    (tmp_path / "vote/__init__.py").write_text(f"import os\n{LIMIT}{COUNT}_private = 1")
    git = "git", "-c", "user.name=Test", "-c", "user.email=test@example.org"
    for command in ["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message", "Release"]:
        subprocess.run([*git, *command], cwd=tmp_path, check=True, capture_output=True)
    return tmp_path


@pytest.mark.parametrize(
    ("source", "moved", "complaint"),
    [
        (LIMIT + COUNT, "", None),
        ("LIMIT = 4\n" + COUNT, "", None),
        (LIMIT + "def count(votes, start=0, step=1): ...", "", None),
        (LIMIT + MOVED, COUNT, None),
        (COUNT, "", "vote.LIMIT: Public object was removed"),
        (LIMIT, COUNT, "vote.count: Public object was removed"),
        (LIMIT + "def count(ballots, start=0): ...", "", "count(votes): Parameter was removed"),
        (LIMIT + "def count(votes, start): ...", "", "count(start): Parameter is now required"),
        (LIMIT + MOVED, "def count(votes): ...", "count(start): Parameter was removed"),
    ],
)
def test_only_a_breaking_change_fails(repository, capsys, source, moved, complaint):
    (repository / "vote/__init__.py").write_text(source)
    (repository / "vote/moved.py").write_text(moved)
    assert main(repository, "HEAD", ["vote"]) == bool(complaint)
    assert (complaint or "no longer work: 0") in capsys.readouterr().out


def test_a_clone_without_the_release_is_told_how_to_get_it(repository, capsys):
    assert main(repository, "815cfa5", ["vote"]) == 2
    assert "git fetch --unshallow" in capsys.readouterr().err

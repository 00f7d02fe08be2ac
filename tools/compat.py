"""`make compat`: check that every public Python name of the release still works.

A name may move if it is still imported in its old place, a constant may change its value, and a
function may gain an argument that has a default.
"""

import subprocess
import sys
import tarfile
from collections.abc import Iterator, Sequence
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import griffe

RELEASE = "815cfa5"
PACKAGES = "bot", "playground", "storage", "triadic"


def main(repository: Path, release: str, packages: Sequence[str]) -> int:
    archive = subprocess.run(
        ["git", "archive", release, *packages], cwd=repository, capture_output=True, check=False
    )
    if archive.returncode:
        print(
            f"Cannot read the release, commit {release}: {archive.stderr.decode().strip()}\n"
            "A shallow clone needs `git fetch --unshallow` first.",
            file=sys.stderr,
        )
        return 2
    with TemporaryDirectory() as released, tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
        files.extractall(released, filter="data")
        broken = list(breakages(Path(released), repository, packages))
    print(*broken, f"Public names of {release} that no longer work: {len(broken)}", sep="\n")
    return 1 if broken else 0


def breakages(released: Path, current: Path, packages: Sequence[str]) -> Iterator[str]:
    for old, new in zip(_load(released, packages), _load(current, packages), strict=True):
        _follow_moves(old, new)
        for breakage in griffe.find_breaking_changes(old, new):
            if breakage.kind is not griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE:
                yield _explain(breakage)


def _load(folder: Path, packages: Sequence[str]) -> list[griffe.Object | griffe.Alias]:
    """With one loader, so that a name can be followed from one package into another."""
    loader = griffe.GriffeLoader(search_paths=[folder], allow_inspection=False)
    return [loader.load(package, try_relative_path=False) for package in packages]


def _follow_moves(old: griffe.Object | griffe.Alias, new: griffe.Object | griffe.Alias) -> None:
    """Put each moved name back in its old place, as griffe does not compare it where it went."""
    current = new.all_members
    for name, released in old.members.items():
        if name in current and not released.is_alias:
            if isinstance(member := current[name], griffe.Alias):
                try:
                    member = new.members[name] = member.final_target
                except griffe.AliasResolutionError:
                    continue  # It now comes from a library.
            _follow_moves(released, member)


def _explain(breakage: griffe.Breakage) -> str:
    values = breakage.old_value, breakage.new_value
    parameter = next((f"({v.name})" for v in values if isinstance(v, griffe.Parameter)), "")
    return f"{breakage.obj.path}{parameter}: {breakage.kind.value}"


if __name__ == "__main__":
    sys.exit(main(Path(__file__).parents[1], RELEASE, PACKAGES))

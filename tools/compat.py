"""`make compat`: check that every public Python name of each release still works.

One process imports a release, and lists its modules, names, class members and signatures. Another
imports each from the work tree, so a name may move as long as its old import works. A constant or
a default may change its value, and a function may gain a parameter that has a default.
"""

import dis
import inspect
import pickle
import subprocess
import symtable
import sys
import tarfile
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from importlib import import_module
from inspect import Parameter
from io import BytesIO
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import Any, NamedTuple

RELEASES = "815cfa5", "e127a1f", "a5ffbbe"
PACKAGES = "bot", "playground", "storage", "triadic"

_POSITIONAL = Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD
_NAMED = Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY
_STARS = {Parameter.VAR_POSITIONAL: "*", Parameter.VAR_KEYWORD: "**"}
_OPERATORS = {
    f"__{name}__"
    for name in (
        *("call", "len", "iter", "next", "contains", "getitem", "setitem", "delitem"),
        *("enter", "exit", "aenter", "aexit", "aiter", "anext", "await"),
    )
}


class Name(NamedTuple):
    """A module's name, and the path of attributes that leads from it to a value."""

    module: str
    attributes: tuple[str, ...] = ()

    def __str__(self) -> str:
        return ".".join((self.module, *self.attributes))

    def load(self) -> Any:
        return reduce(getattr, self.attributes, import_module(self.module))

    def child(self, attribute: str) -> "Name":
        return Name(self.module, (*self.attributes, attribute))


@dataclass(frozen=True)
class Shape:
    """All that a caller may rely on."""

    kind: str
    parameters: Sequence[Parameter] | None = None
    writable: bool = False
    needs_instance: bool = False
    bases: Sequence[Name] = ()


def main(repository: Path, releases: Sequence[str], packages: Sequence[str]) -> int:
    """Check the work tree against each release, and return the exit status."""
    return max(_compare(repository, release, packages) for release in releases)


def _compare(repository: Path, release: str, packages: Sequence[str]) -> int:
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
    with TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
        listing, report = Path(folder, "names.pickle"), Path(folder, "broken.txt")
        for step in ("list", folder, listing, *packages), ("check", repository, listing, report):
            if subprocess.run([sys.executable, __file__, *map(str, step)], check=False).returncode:
                print(f"Cannot {step[0]} the names of {release}.", file=sys.stderr)
                return 2
        broken = report.read_text("utf-8").splitlines()
    print(*broken, f"Public names of {release} that no longer work: {len(broken)}", sep="\n")
    return 1 if broken else 0


def _run_step(step: str, root: str, listing: str, *rest: str) -> None:
    """List or check names, in a process of its own, since two versions cannot share one."""
    sys.path[0] = root
    warnings.simplefilter("ignore", DeprecationWarning)
    if step == "list":
        Path(listing).write_bytes(pickle.dumps(dict(_public_names(Path(root), rest))))
    else:
        broken = _breakages(pickle.loads(Path(listing).read_bytes()))
        Path(rest[0]).write_text("\n".join(broken), "utf-8")


# What a release offers.


def _public_names(root: Path, packages: Sequence[str]) -> Iterator[tuple[Name, Shape]]:
    for file in sorted(file for package in packages for file in (root / package).rglob("*.py")):
        parts = file.relative_to(root).with_suffix("").parts
        parts = parts[:-1] if file.stem == "__init__" else parts
        if any(part.startswith("_") for part in parts):
            continue
        module = Name(".".join(parts))
        yield module, Shape("a module")
        for attribute in _defined_in(module.load(), file):
            yield from _with_members(module.child(attribute), packages)


def _defined_in(module: ModuleType, file: Path) -> list[str]:
    """List a module's public names. One that it merely imports counts only if in `__all__`."""
    symbols = symtable.symtable(file.read_text("utf-8"), str(file), "exec").get_symbols()
    own = {symbol.get_name() for symbol in symbols if symbol.is_assigned()} & vars(module).keys()
    return sorted({*(n for n in own if not n.startswith("_")), *getattr(module, "__all__", ())})


def _with_members(name: Name, packages: Sequence[str]) -> Iterator[tuple[Name, Shape]]:
    value = name.load()
    yield name, _shape(value)
    if not inspect.isclass(value):
        return
    ours = [base for base in value.__mro__ if base.__module__.partition(".")[0] in packages]
    members = {member for base in ours for member in (*vars(base), *_attributes(base))}
    for member in sorted(members | set(getattr(value, "__members__", ()))):
        if member.startswith("_") and member not in _OPERATORS:
            continue
        shape = _member_shape(value, member)
        if inspect.isclass(inner := vars(value).get(member)) and "." in inner.__qualname__:
            yield from _with_members(name.child(member), packages)
        elif shape:
            yield name.child(member), shape


@cache
def _attributes(cls: type) -> set[str]:
    """Find a class's fields and `self.x` attributes, which only an instance has."""
    found = set(inspect.get_annotations(cls))
    for method in filter(inspect.isfunction, vars(cls).values()):
        for load, store in pairwise(dis.get_instructions(inspect.unwrap(method))):
            # Since Python 3.13, one instruction may load two variables.
            target = load.argval[-1:] if isinstance(load.argval, tuple) else (load.argval,)
            if store.opname == "STORE_ATTR" and target == ("self",):
                found.add(store.argval)
    return found


def _shape(value: Any) -> Shape:
    if inspect.isclass(value):
        bases = [
            Name(base.__module__, tuple(base.__qualname__.split(".")))
            for base in value.__mro__[1:-1]
            if base.__qualname__.isidentifier() and not base.__name__.startswith("_")
            if base.__module__ not in ("abc", "typing")
        ]
        has_no_constructor = hasattr(value, "__members__") or getattr(value, "_is_protocol", False)
        return Shape("a class", None if has_no_constructor else _parameters(value), bases=bases)
    if not (callable(value) and inspect.isroutine(inspect.unwrap(value))):
        return Shape("a value", _parameters(value) if callable(value) else None)
    layers = value, inspect.unwrap(value)
    if any(map(inspect.iscoroutinefunction, layers)):
        return Shape("an async function", _parameters(value))
    if any(map(inspect.isasyncgenfunction, layers)):
        return Shape("an async generator", _parameters(value))
    return Shape("a function", _parameters(value))


def _member_shape(cls: type, member: str) -> Shape | None:
    found: Any = inspect.getattr_static(cls, member, None)
    if isinstance(found, property | cached_property):
        writable = isinstance(found, cached_property) or found.fset is not None
        return Shape("a value", writable=writable)
    if any(member in _attributes(base) for base in cls.__mro__):
        return Shape("a value", writable=not _is_frozen(cls))
    if not hasattr(cls, member):
        return None
    shape = _shape(getattr(cls, member))
    if shape.kind in ("a class", "a value") or isinstance(found, staticmethod | classmethod):
        return shape
    parameters = [
        parameter
        for place, parameter in enumerate(shape.parameters or ())
        if place or parameter.kind in _STARS
    ]
    return Shape(shape.kind, parameters, needs_instance=True)


def _is_frozen(cls: Any) -> bool:
    if options := getattr(cls, "__dataclass_params__", None):
        return bool(options.frozen)
    return issubclass(cls, tuple) or bool(getattr(cls, "model_config", {}).get("frozen"))


def _parameters(function: Any) -> list[Parameter]:
    """List parameters without annotations or defaults, which another process could not load."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # Written in C, as the constructor of an exception is.
        return [Parameter("args", Parameter.VAR_POSITIONAL)]
    return [
        Parameter(p.name, p.kind, default=p.empty if p.default is p.empty else None)
        for p in parameters
    ]


# What has become of it.


def _breakages(released: dict[Name, Shape]) -> Iterator[str]:
    lost: set[Name] = set()
    for name, old in released.items():
        if name.attributes and Name(name.module, name.attributes[:-1]) in lost:
            lost.add(name)
            continue
        try:
            new = _current_shape(name)
        except Exception as error:  # Importing runs code, which may raise anything.
            lost.add(name)
            yield f"{name}: cannot be imported ({error!r})"
            continue
        if new is None:
            lost.add(name)
            yield f"{name}: was removed"
        elif changes := list(_changes(name, old, new)):
            yield f"{name}: {'; '.join(changes)}"


def _current_shape(name: Name) -> Shape | None:
    if not name.attributes:
        name.load()
        return Shape("a module")
    *path, attribute = name.attributes
    owner = Name(name.module, tuple(path)).load()
    if inspect.isclass(owner):
        return _member_shape(owner, attribute)
    return _shape(getattr(owner, attribute)) if hasattr(owner, attribute) else None


def _changes(name: Name, old: Shape, new: Shape) -> Iterator[str]:
    is_constant = old.kind == "a value" and len(name.attributes) == 1
    still_called = old.kind == "a function" and new.kind in ("a class", "a value")
    if old.kind != new.kind and not (is_constant or (still_called and new.parameters is not None)):
        yield f"was {old.kind}, and is now {new.kind}"
        return
    if old.writable and not new.writable:
        yield "is now read-only"
    if new.needs_instance and not old.needs_instance:
        yield "now needs an instance"
    yield from (f"is no longer a {base}" for base in old.bases if not _inherits(name, base))
    if old.kind != "a value" and old.parameters is not None and new.parameters is not None:
        yield from _lost_arguments(old.parameters, new.parameters)
        yield from _new_demands(old.parameters, new.parameters)


def _inherits(name: Name, base: Name) -> bool:
    try:
        return issubclass(name.load(), base.load())
    except (ImportError, AttributeError):
        return False


def _lost_arguments(old: Sequence[Parameter], new: Sequence[Parameter]) -> Iterator[str]:
    """Describe each argument of an old call that would no longer reach the same parameter."""
    kinds = {p.kind for p in new}
    by_place = [p.name for p in new if p.kind in _POSITIONAL]
    by_name = {p.name for p in new if p.kind in _NAMED}
    for place, p in enumerate(old):
        if p.kind in _STARS:
            if p.kind not in kinds:
                yield f"no longer takes {_STARS[p.kind]}{p.name}"
        elif p.kind in _NAMED and p.name not in by_name and Parameter.VAR_KEYWORD not in kinds:
            yield f"no longer takes {p.name}="
        elif p.kind in _POSITIONAL and place < len(by_place):
            if p.kind in _NAMED and by_place[place] != p.name:
                yield f"{p.name} is no longer argument {place + 1}"
        elif p.kind in _POSITIONAL and (p.name in by_name or Parameter.VAR_POSITIONAL not in kinds):
            yield f"{p.name} is no longer argument {place + 1}"


def _new_demands(old: Sequence[Parameter], new: Sequence[Parameter]) -> Iterator[str]:
    """Describe each parameter that is now required, and that an old call could leave out."""
    required = [p for p in old if p.default is p.empty and p.kind not in _STARS]
    names = {p.name for p in required}
    unnamed = sum(p.kind is Parameter.POSITIONAL_ONLY for p in required)
    for place, p in enumerate(new):
        always_given = p.name in names or (p.kind in _POSITIONAL and place < unnamed)
        if p.default is p.empty and p.kind not in _STARS and not always_given:
            yield f"now requires {p.name}"


if __name__ == "__main__":
    if sys.argv[1:]:
        _run_step(*sys.argv[1:])
    else:
        sys.exit(main(Path(__file__).parents[1], RELEASES, PACKAGES))

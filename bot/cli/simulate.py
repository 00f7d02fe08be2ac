"""`triadbot simulate`: run many elections on the bot's engine, and report how they went."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from math import nan
from pathlib import Path
from random import Random
from tempfile import TemporaryFile
from typing import TypeVar

import regex
from rich.console import Console
from rich.progress import track

from bot.cli import CommandError
from bot.cli.files import explained, read_rankings
from bot.cli.simulate_report import Report, print_json, print_tables
from triadic.contest import Ties
from triadic.effort import MAX_BALLS_EACH, Effort
from triadic.rules import PAPERS_RULE, RULES
from triadic.simulation.experiment import SHAPES, Experiment, Rule, Trial, summarise
from triadic.simulation.habits import Habits, Pace
from triadic.simulation.preflib import Rankings

_MOST_MEMBERS = 10_000
_MOST_RUNS = 1_000_000
_MOST_WINNERS = 10
_LARGEST_SEED = 2**64 - 1
_WHOLE_NUMBER = regex.compile(r"[0-9]{1,20}")
_VOTERS = ("truthful", "quasi-truthful")
_PROFILES = f"{', '.join(SHAPES)} or a PrefLib file (.soc, .soi, .toc or .toi)"
_PICTURES = {
    ".png": regex.compile(rb"\x89PNG"),
    ".svg": regex.compile(rb"(?s)(\xef\xbb\xbf|\s|<!--.*?-->|<[?!][^>]*>)*+<svg\b"),
    ".pdf": regex.compile(rb"%PDF"),
}
_PICTURE_HEAD = 4096

# Values are read in `main`, because argparse would bury the cause under its usage text.
_OPTIONS = [
    ("--members", "N", "25", "members in each election; for a grid, a square number"),
    ("--runs", "R", "200", "how many elections to run"),
    ("--seed", "S", "0", "the same seed gives the same results"),
    ("--balls", "K", None, "balls for each entry (default: as the bot chooses)"),
    ("--cap", "C|none", str(Effort.NORMAL.cap), "the most questions for one member"),
    ("--absent", "SHARE", "0", "members who never answer, as in 0.3 or 30%%"),
    ("--ties", "|".join(Ties), Ties.REPEAT, "what follows a 1-1-1 vote"),
    ("--voters", "|".join(_VOTERS), _VOTERS[0], "how members answer"),
    ("--rule", "NAME", PAPERS_RULE, ", ".join(dict.fromkeys([*Rule, *RULES]))),
    ("--pace", "|".join(Pace), None, "all at once, or with delays (default: as the habits need)"),
    ("--habits", "|".join(Habits), Habits.IDEAL, "real people leave, waver and seldom come back"),
    ("--entrants", "N", None, "members who propose; 0 lists a file's alternatives (default: all)"),
    ("--slips", "SHARE", "0", "taps that land on the wrong button"),
    ("--winners", "N", "1", "how many to elect, under a rule that ranks the proposals"),
]

_Name = TypeVar("_Name", bound=str)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("profile", metavar="PROFILE", help=_PROFILES)
    for option, metavar, default, meaning in _OPTIONS:
        text = meaning if default is None else f"{meaning} (default: {default})"
        parser.add_argument(option, metavar=metavar, default=default, help=text)
    parser.add_argument(
        "--distinct", action="store_true", help="sample a file's people without replacement"
    )
    parser.add_argument(
        "--own-ideas", action="store_true", help="each entrant enters what nobody has yet"
    )
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help=f"draw the winners ({', '.join(_PICTURES)})"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object, not tables")


def main(arguments: Namespace) -> None:
    try:
        seed = _number("--seed", arguments.seed, 0, _LARGEST_SEED)
        rankings = _read_profile(arguments.profile, seed)
        experiment = _experiment(arguments, rankings, seed)
        _check_group(experiment)
    except ValueError as error:
        raise CommandError(str(error)) from error
    if arguments.plot:
        _check_plot_file(arguments.plot)
    report = Report(experiment, summarise(_with_progress(experiment)), rankings)
    if arguments.json:
        print_json(report)
    else:
        print_tables(report)
    if arguments.plot:
        # Importing matplotlib takes longer than a small simulation does.
        from bot.cli.simulate_plot import save_plot

        with explained("write", arguments.plot):
            save_plot(report, arguments.plot)


def _read_profile(profile: str, seed: int) -> Rankings | None:
    if profile.lower() in SHAPES:
        return None
    path = Path(profile)
    with explained("read", path):
        if not path.suffix and not path.exists():
            raise CommandError(f"unknown profile {profile!r}: use {_PROFILES}")
    return read_rankings(path, seed)


def _experiment(arguments: Namespace, rankings: Rankings | None, seed: int) -> Experiment:
    balls, entrants = arguments.balls, arguments.entrants
    habits = _choice("--habits", arguments.habits, Habits)
    usual_pace = Pace.PEOPLE if habits is Habits.REAL else Pace.ROUNDS
    return Experiment(
        profile=rankings.orders if rankings else arguments.profile.lower(),
        members=_number("--members", arguments.members, 1, _MOST_MEMBERS),
        runs=_number("--runs", arguments.runs, 1, _MOST_RUNS),
        seed=seed,
        balls=None if balls is None else _number("--balls", balls, 1, MAX_BALLS_EACH),
        cap=_cap(arguments.cap),
        absent=_share("--absent", arguments.absent),
        ties=_choice("--ties", arguments.ties, Ties),
        quasi_truthful=_choice("--voters", arguments.voters, _VOTERS) == "quasi-truthful",
        rule=Rule(_choice("--rule", arguments.rule, [*Rule, *RULES])),
        distinct=arguments.distinct,
        pace=usual_pace if arguments.pace is None else _choice("--pace", arguments.pace, Pace),
        entrants=None if entrants is None else _number("--entrants", entrants, 0, _MOST_MEMBERS),
        slips=_share("--slips", arguments.slips),
        habits=habits,
        own_ideas=arguments.own_ideas,
        winners=_number("--winners", arguments.winners, 1, _MOST_WINNERS),
    )


def _check_group(experiment: Experiment) -> None:
    if isinstance(experiment.profile, str):
        if experiment.distinct:
            raise ValueError(f"--distinct needs a ranking file, not {experiment.profile!r}")
        SHAPES[experiment.profile](experiment.members, Random())  # Refuses a size it cannot take.
    elif experiment.distinct and experiment.members > (people := len(experiment.profile)):
        raise ValueError(f"--distinct needs --members {people} or fewer, as the file has no more")


def _number(option: str, text: str, least: int, most: int) -> int:
    if not _WHOLE_NUMBER.fullmatch(text) or not least <= int(text) <= most:
        raise ValueError(f"{option} must be a whole number from {least} to {most:,}, not {text!r}")
    return int(text)


def _cap(text: str) -> int | None:
    if text.lower() == "none":
        return None
    if not _WHOLE_NUMBER.fullmatch(text) or int(text) < 1:
        raise ValueError(f"--cap must be none or a whole number from 1 up, not {text!r}")
    return int(text)


def _share(option: str, text: str) -> float:
    number, percent, rest = text.strip().partition("%")
    try:
        share = float(number) / (100 if percent else 1)
    except ValueError:
        share = nan
    if rest or not 0 <= share <= 1:
        raise ValueError(f"{option} must be a share from 0 to 1, such as 0.3 or 30%, not {text!r}")
    return share


def _choice(option: str, text: str, names: Iterable[_Name]) -> _Name:
    by_letters = {_letters(name): name for name in names}
    if _letters(text) not in by_letters:
        raise ValueError(f"{option} must be one of {', '.join(by_letters.values())}, not {text!r}")
    return by_letters[_letters(text)]


def _letters(name: str) -> str:
    return regex.sub(r"[-_\s]", "", name).casefold()


def _check_plot_file(path: Path) -> None:
    """Fail now rather than after a long run, and leave the file as it is."""
    if path.suffix.lower() not in _PICTURES:
        raise CommandError(f"--plot must end in one of {', '.join(_PICTURES)}, not {path}")
    with (
        explained("write", path),
        path.open("r+b") if path.exists() else TemporaryFile(dir=path.parent) as file,
    ):
        head = file.read(_PICTURE_HEAD)
    if head and not _PICTURES[path.suffix.lower()].match(head):
        raise CommandError(f"{path} exists and is not a {path.suffix} picture; choose another file")


def _with_progress(experiment: Experiment) -> Iterable[Trial]:
    if not sys.stderr.isatty():
        return experiment.trials()
    console = Console(stderr=True)
    return track(experiment.trials(), "Voting", experiment.runs, console=console, transient=True)

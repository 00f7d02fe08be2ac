"""The `triadbot` command. Each subcommand is a module with `add_arguments` and `main`."""

import os
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

import regex

from bot.settings import SettingsError
from storage.sql import StorageError

_COMMANDS = {
    "run": "run the bot on Telegram",
    "doctor": "check the token, the bot's settings at Telegram, the database and the clock",
    "playground": "try the bot in a browser, with simulated members",
    "simulate": "measure the rule on simulated or real rankings",
    "status": "show the running elections, the queues and the database's size",
    "export": "write a finished election's record as JSON",
    "verify": "check a record by replaying it",
    "backup": "copy the database, even while the bot runs",
    "delete": "erase an ended election from the database",
}
_INTERRUPTED = 130
_PIPE_CLOSED = 141
_CONTROLS = regex.compile(r"[\p{Cc}\p{Bidi_Control}]")


class CommandError(Exception):
    """A command cannot go on. The message names the cause, and is all that the user sees."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the subcommand that the arguments name, and return the exit status."""
    argv = sys.argv[1:] if argv is None else argv
    parser = ArgumentParser(
        prog="triadbot", description="Let a Telegram group choose one of its own proposals."
    )
    parser.add_argument("--version", action="version", version=f"triadbot {version('triadbot')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"triadbot: {summary}.")
        # Only the chosen one is imported, so that the bot never carries the simulator's libraries.
        if name in argv[:1]:
            module = import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(main=module.main)
    arguments = parser.parse_args(argv)
    try:
        arguments.main(arguments)
        sys.stdout.flush()
    except (CommandError, SettingsError, StorageError) as error:
        print(f"triadbot: {printable(str(error), sys.stderr.encoding or 'utf-8')}", file=sys.stderr)
        return 1
    except BrokenPipeError:  # A reader such as `head` has seen enough.
        # Python flushes once more as it exits, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except OSError as error:
        print(f"triadbot: {error.filename or 'cannot go on'}: {error.strerror}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 0


def printable(text: str, encoding: str = "utf-8") -> str:
    """Make someone else's text one line that cannot move the cursor or reorder its neighbours."""
    return " ".join(_CONTROLS.sub(" ", text).split()).encode(encoding, "replace").decode(encoding)

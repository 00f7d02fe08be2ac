"""Migrate copies of a database, and SIGKILL each migration one statement later than the last.

Usage: killed_migrations.py DATABASE FOLDER. The last copy in the folder was not killed.
"""

import asyncio
import os
import shutil
import signal
import sqlite3
import sys
from itertools import count
from multiprocessing import get_context
from pathlib import Path
from unittest.mock import patch

from storage.database import open_for_bot


async def migrate(path, fatal_statement):
    connect, statements = sqlite3.connect, count()

    def before_statement(_):
        if next(statements) == fatal_statement:
            os.kill(os.getpid(), signal.SIGKILL)

    def connect_doomed(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA cache_size = 1")  # So that uncommitted pages reach the disk.
        connection.set_trace_callback(before_statement)
        return connection

    with patch("sqlite3.connect", connect_doomed):
        async with open_for_bot(path):
            pass


def run_migration(path, fatal_statement):
    asyncio.run(migrate(path, fatal_statement))


if __name__ == "__main__":
    database, folder = map(Path, sys.argv[1:])
    for number in count():
        copy = shutil.copy(database, folder / f"{number}.db")
        child = get_context("fork").Process(target=run_migration, args=(copy, number))
        child.start()
        child.join()
        if child.exitcode != -signal.SIGKILL:
            sys.exit(child.exitcode)

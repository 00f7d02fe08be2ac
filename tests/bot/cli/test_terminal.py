"""No command lets a member's text drive the operator's terminal."""

import asyncio
import io
import os
import sys

import pytest
import regex

from bot.cli import main
from tests.bot.club import Club
from tests.bot.looking import ranking
from triadic.records.verification import verify

HOSTILE = "a\x1b[2J\x07\x08\x7f\x9b2J\u202ez"
CONTROLS = regex.compile(r"(?![\t\n]|\r+\n)[\p{Cc}\p{Bidi_Control}]")


@pytest.fixture
async def finished(world):
    club, proposals = Club(world, f"Club {HOSTILE}"), [f"Tea {HOSTILE}", f"Cake {HOSTILE}"]
    await club.command(f"/start_election Why {HOSTILE}?\n- {proposals[0]}\n- {proposals[1]}")
    await club.let_in(*[ranking(*proposals)] * 3)
    await club.command("/start_voting")
    for member in club.asked:
        question = max(member.chat.messages.values(), key=lambda message: message.id)
        await world.press(member, question, question.buttons[0].callback_data)
    await club.command("/finish")


async def on_a_terminal(monkeypatch, *arguments):
    """Run a command with a pseudo-terminal as its output, and return what that was sent."""
    screen, device = os.openpty()
    arguments = [os.ttyname(device) if word == "TTY" else word for word in arguments]
    with io.TextIOWrapper(io.FileIO(device, "w"), "utf-8") as out, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", out)
        assert await asyncio.to_thread(main, arguments) == 0
        os.write(device, b"THE END")
        shown = b""
        while not shown.endswith(b"THE END"):
            shown += os.read(screen, 65_536)
    os.close(screen)
    return shown.decode().removesuffix("THE END")


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
async def test_no_command_sends_a_terminal_a_control_character(finished, triadbot, monkeypatch):
    await triadbot("export", "-o", "record.json")
    for command in (
        "export --format csv",
        "export --format csv -o TTY",
        "export",
        "export --list",
        "status --all",
        "status --all --json",
        "verify record.json",
    ):
        shown = await on_a_terminal(monkeypatch, *command.split())
        assert "[2J" in shown, command
        assert not CONTROLS.search(shown), command
    record = verify(await on_a_terminal(monkeypatch, "export"))
    assert record == verify((await triadbot("export")).out)
    assert HOSTILE in record.question


async def test_a_spreadsheet_is_safe_to_print_later(finished, triadbot):
    sheet = (await triadbot("export", "--format", "csv")).out
    assert "Tea a [2J" in sheet
    assert not regex.search(r"[^\P{Cc}\r\n]", sheet)


async def test_an_error_that_quotes_a_file_name_is_safe(triadbot):
    complaint = (await triadbot("verify", HOSTILE)).err
    assert ("[2J" in complaint, CONTROLS.search(complaint)) == (True, None)

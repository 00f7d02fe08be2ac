"""`triadbot doctor`, against the local server."""

import json
import os
import shutil
import sqlite3
import time
from contextlib import closing
from types import SimpleNamespace

import pytest
from aiohttp import web
from telegram import WebhookInfo

from bot.cli.doctor import _check_webhook
from bot.settings import Settings
from playground.api.faults import Fault, bad_gateway
from playground.api.server import serve
from storage.database import open_for_bot
from tests.release.scenes import restore_database

HOOK = "https://bot.example.org/hook"


@pytest.fixture
def doctor(triadbot, telegram, api_url, monkeypatch):
    """Run it with these settings, and return each check's verdict and advice."""

    async def run(**settings):
        for name, value in ({"token": telegram.token, "api_url": api_url} | settings).items():
            monkeypatch.setenv(f"TRIADBOT_{name.upper()}", str(value))
        ran = await triadbot("doctor")
        lines = {line[5:21].strip(): (line[:5].strip(), line[21:]) for line in ran.out.splitlines()}
        assert len(ran.out.splitlines()) == len(lines) == 6
        assert ran.status == any(verdict == "FIX" for verdict, _ in lines.values())
        assert "local-playground-only" not in ran.out + ran.err
        return lines

    return run


def not_ok(lines):
    return {name: verdict for name, (verdict, _) in lines.items() if verdict != "ok"}


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.mark.parametrize("has_run", [False, True])
async def test_a_sound_setup_passes_and_nothing_changes(doctor, telegram, tmp_path, has_run):
    if has_run:
        async with open_for_bot(tmp_path / "bot.db"):
            pass
    before, calls = contents(tmp_path), []
    telegram.on_call.append(calls.append)
    lines = await doctor()
    assert not not_ok(lines)
    assert "@triad_bot" in lines["Token"][1]
    assert {call.method for call in calls} == {"getMe", "getWebhookInfo"}
    assert contents(tmp_path) == before


async def test_it_passes_beside_a_running_bot(world, doctor):
    world.telegram.now = time.time
    assert not not_ok(await doctor(api_url=world.url))


@pytest.mark.parametrize(("token", "advice"), [("", "/newbot"), ("1:wrong", "/token")])
async def test_without_a_good_token_the_database_is_still_checked(doctor, token, advice):
    lines = await doctor(token=token)
    assert advice in lines["Token"][1]
    assert [verdict for verdict, _ in lines.values()] == ["FIX", "-", "-", "-", "ok", "-"]


async def test_a_wrong_address_is_not_blamed_on_the_token_alone(doctor, api_url):
    assert "TRIADBOT_API_URL" in (await doctor(api_url=f"{api_url}/bot"))["Token"][1]


@pytest.mark.parametrize(("method", "check"), [("getMe", "Token"), ("getWebhookInfo", "Webhook")])
async def test_a_failing_server_is_named(doctor, telegram, method, check):
    telegram.break_with(Fault(bad_gateway(), [method]))
    verdict, advice = (await doctor())[check]
    assert (verdict, "Bad Gateway" in advice) == ("FIX", True)


async def test_botfathers_switches_come_with_their_commands(doctor, telegram):
    telegram.privacy_mode = telegram.may_join_groups = False
    lines = await doctor()
    assert not_ok(lines) == {"Privacy mode": "note", "Joining groups": "FIX"}
    assert "/setprivacy" in lines["Privacy mode"][1]
    assert "/setjoingroups" in lines["Joining groups"][1]


@pytest.mark.parametrize(
    ("wanted", "is_registered", "waiting", "verdict"),
    [
        (HOOK, False, False, "ok"),
        (HOOK, True, False, "ok"),
        (HOOK, True, True, "FIX"),
        (f"{HOOK}2", True, False, "note"),
        ("", True, False, "note"),
    ],
)
async def test_the_webhook(doctor, telegram, wanted, is_registered, waiting, verdict):
    telegram.updates.webhook_url = HOOK if is_registered else ""  # Reported, and never called.
    telegram.updates.webhook_error = {"last_error_message": "Connection refused"}
    if waiting:
        telegram.updates.add("message", {})
    found, advice = (await doctor(webhook_url=wanted, port=8080))["Webhook"]
    assert (found, "Connection refused" in advice, HOOK in advice) == (verdict, waiting, False)


@pytest.mark.parametrize(
    ("url", "verdict"),
    [(HOOK, "ok"), ("http://example.org", "FIX"), ("https://example.org:8080", "FIX")],
)
def test_telegram_itself_takes_only_some_webhooks(url, verdict):
    settings = Settings(_env_file=None, webhook_url=url, port=8080)
    assert _check_webhook(WebhookInfo("", False, 0), settings).verdict == verdict


@pytest.mark.parametrize(("drift", "words"), [(300, "ahead of"), (-300, "behind")])
async def test_a_wrong_clock(doctor, telegram, drift, words):
    telegram.now = lambda: time.time() - drift
    lines = await doctor()
    assert (not_ok(lines), words in lines["Clock"][1]) == ({"Clock": "FIX"}, True)


async def test_a_server_that_tells_no_time_fails_no_clock(doctor, monkeypatch):
    monkeypatch.setattr("playground.api.server.formatdate", lambda *_, **__: "")
    assert not_ok(await doctor()) == {"Clock": "-"}


@pytest.mark.parametrize(
    ("db", "cause"),
    [
        ("missing/bot.db", "no folder"),
        (".", "is a folder"),
        ("notes.txt", "not a database"),
        ("other.db", "another program"),
        pytest.param("x" * 300, "too long", id="long"),
    ],
)
async def test_a_database_that_cannot_be_used(doctor, tmp_path, db, cause):
    (tmp_path / "notes.txt").write_text("Not a database at all.\n" * 9)
    with closing(sqlite3.connect(tmp_path / "other.db")) as other:
        other.execute("CREATE TABLE theirs (a)")
    lines = await doctor(db=db)
    assert (not_ok(lines), cause in lines["Database"][1]) == ({"Database": "FIX"}, True)


async def test_a_folder_that_takes_no_writes(doctor, monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=0))
    assert "is full" in (await doctor())["Database"][1]
    monkeypatch.setattr(os, "access", lambda *_: False)  # A mode would not stop root.
    assert "cannot write" in (await doctor())["Database"][1]


@pytest.mark.parametrize("scene", ["voting", "e127a1f/voting_final", "a5ffbbe/finished"])
async def test_an_older_format_is_not_damage(doctor, tmp_path, scene):
    restore_database(scene, tmp_path / "bot.db")
    assert not not_ok(await doctor())


async def test_a_killed_bots_log_is_read_and_left_alone(world, club, doctor, tmp_path):
    await club.begin_vote(3)
    (disk := tmp_path / "disk").mkdir()
    for name in "bot.db", "bot.db-wal":
        shutil.copy(tmp_path / name, disk)
    before = contents(disk)
    assert (await doctor(db=disk / "bot.db"))["Database"][0] == "ok"
    assert contents(disk) == before


DAMAGE = {
    "zeroed after 40 kB": lambda data: data[:40_000].ljust(len(data), b"\0"),
    "cut short": lambda data: data[:-4_096],
    "one page overwritten": lambda data: data[:8_192] + b"\xa5" * 4_096 + data[12_288:],
    "garbled schema": lambda data: data.replace(b"CREATE TABLE seats", b"CREATE \xff\xfeBLE seats"),
    "unknown schema format": lambda data: data[:47] + b"\x09" + data[48:],
    "format number lost": "PRAGMA user_version = 0",
    "missing table": "DROP TABLE outbox",
    "missing column": "ALTER TABLE members DROP COLUMN wave",
    "missing rows": "DELETE FROM elections",
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
async def test_a_damaged_database(doctor, triadbot, tmp_path, damage):
    db = restore_database("a5ffbbe/voting_once", tmp_path / "bot.db")
    if callable(damage):
        db.write_bytes(damage(db.read_bytes()))
    else:
        with closing(sqlite3.connect(db)) as connection:
            connection.executescript(damage)
    before, lines = contents(tmp_path), await doctor()
    assert not_ok(lines) == {"Database": "FIX"}
    assert "restore a backup" in lines["Database"][1]
    assert contents(tmp_path) == before
    if callable(damage):
        assert len((await triadbot("status")).err.splitlines()) <= 1


NONSENSE = (
    b"<html>Welcome</html>",
    b"",
    b"\xff\xfe\0",
    b"[" * 100_000,
    b"[]",
    b"null",
    b'{"status":"up"}',
    b'{"ok":false,"description":[5]}',
    b'{"ok":false,"parameters":{"retry_after":"soon"}}',
    b'{"ok":true,"result":null}',
    b'{"ok":true,"result":true}',
    b'{"ok":true,"result":{"id":1,"url":1}}',
)
ME = {"id": 1, "is_bot": True, "first_name": "Bot", "username": "a_bot", "can_join_groups": True}


@pytest.mark.parametrize("status", [200, 400, 503])
@pytest.mark.parametrize(("method", "check"), [("getMe", "Token"), ("getWebhookInfo", "Webhook")])
async def test_a_server_that_answers_nonsense_gets_one_line(doctor, caplog, status, method, check):
    async def answer(request):
        if request.path.endswith(method):
            return web.Response(status=status, body=body)
        return web.Response(text=json.dumps({"ok": True, "result": ME}))

    async with serve([web.route("*", "/{path:.*}", answer)]) as url:
        for body in NONSENSE:
            lines = await doctor(api_url=url)
            assert [name for name, (verdict, _) in lines.items() if verdict == "FIX"] == [check], (
                body
            )
            assert "TRIADBOT_API_URL" in lines[check][1]
    assert not caplog.records

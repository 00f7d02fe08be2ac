"""`triadbot doctor`: check what a first start depends on, and change nothing."""

import asyncio
import os
import shutil
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import AsyncIterator
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from telegram import Bot, Chat, User, WebhookInfo
from telegram.error import TelegramError

from bot.cli import CommandError, printable
from bot.gateway.client import describe, is_not_found, is_unauthorised, make_bot, server_time
from bot.gateway.roles import may_post
from bot.settings import Settings, load_settings
from storage.database import check_format
from storage.sql import StorageError

_TOLERATED_DRIFT_SECONDS = 10
_WEBHOOK_PORTS = 443, 80, 88, 8443
_CHECKS = "Token", "Webhook", "Privacy mode", "Joining groups", "Database", "Clock"


class Verdict(StrEnum):
    OK = "ok"
    NOTE = "note"
    """The bot will run, but perhaps not as its operator expects."""
    FIX = "FIX"
    UNCHECKED = "-"


class Finding(NamedTuple):
    verdict: Verdict
    advice: str


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = "It changes nothing, and exits with status 1 if a line says FIX."


def main(_: Namespace) -> None:
    findings = asyncio.run(_examine(load_settings()))
    for name in _CHECKS:
        verdict, advice = findings.get(
            name, (Verdict.UNCHECKED, "Not checked; see the first line.")
        )
        print(f"{verdict:<5}{name:<16}{printable(advice, sys.stdout.encoding or 'utf-8')}")
    if any(finding.verdict is Verdict.FIX for finding in findings.values()):
        raise CommandError("mend what is marked FIX, and run this again")


async def _examine(settings: Settings) -> dict[str, Finding]:
    findings = {"Database": await _check_database(settings.db)}
    if settings.token is None:
        advice = "Not set. Send /newbot to @BotFather, and put the token in TRIADBOT_TOKEN."
        return findings | {"Token": Finding(Verdict.FIX, advice)}
    bot = make_bot(settings.token.get_secret_value(), str(settings.api_url))
    try:
        return findings | {name: found async for name, found in _ask_telegram(bot, settings)}
    finally:
        await bot.request.shutdown()


async def _ask_telegram(bot: Bot, settings: Settings) -> AsyncIterator[tuple[str, Finding]]:
    try:
        await bot.initialize()
    except TelegramError as error:
        yield "Token", _explain_failure(error)
        return
    yield "Token", Finding(Verdict.OK, f"Accepted, for @{bot.username}.")
    yield "Privacy mode", _check_privacy(bot.bot)
    yield "Joining groups", await _check_channels(bot, settings) or _check_joining(bot.bot)
    yield "Clock", _check_clock(await server_time(bot, str(settings.api_url)))
    try:
        yield "Webhook", _check_webhook(await bot.get_webhook_info(), settings)
    except TelegramError as error:
        yield "Webhook", _explain_failure(error)


async def _check_channels(bot: Bot, settings: Settings) -> Finding | None:
    """Find an allowed channel in which the bot may not post. Telegram lists no others."""
    for chat_id in sorted(settings.groups or ()):
        with suppress(TelegramError):  # An id may be listed before the bot is added there.
            chat = await bot.do_api_request("getChat", {"chat_id": chat_id})
            is_channel = chat.get("type") == Chat.CHANNEL
            if is_channel and not may_post(await bot.get_chat_member(chat_id, bot.id)):
                advice = f"The bot may not post in channel {chat_id}. Give it that admin right."
                return Finding(Verdict.FIX, advice)
    return None


def _explain_failure(error: TelegramError) -> Finding:
    if is_unauthorised(error):
        advice = "Rejected. Send /token to @BotFather, and put its answer in TRIADBOT_TOKEN."
    elif is_not_found(error):
        advice = "No such bot. Check TRIADBOT_TOKEN, and that TRIADBOT_API_URL has no /bot."
    else:
        advice = f"No answer ({describe(error)}). Check the network and any TRIADBOT_API_URL."
    return Finding(Verdict.FIX, advice)


def _check_webhook(info: WebhookInfo, settings: Settings) -> Finding:
    """Judge the registered webhook. Its URL is never shown, since it may hold a token."""
    wanted = settings.webhook_url
    at_telegram = settings.api_url == Settings.model_fields["api_url"].default
    if wanted and at_telegram and not (wanted.scheme == "https" and wanted.port in _WEBHOOK_PORTS):
        advice = "Telegram needs https, on port 443, 80, 88 or 8443. Change TRIADBOT_WEBHOOK_URL."
        return Finding(Verdict.FIX, advice)
    if not info.url:
        plan = "the bot will register yours as it starts" if wanted else "the bot will poll"
        return Finding(Verdict.OK, f"None is registered; {plan}.")
    if info.url != str(wanted):
        advice = "Another is registered, which the bot will remove. Stop any program that uses it."
        return Finding(Verdict.NOTE, advice)
    if info.pending_update_count and info.last_error_message:
        advice = (
            f"Telegram cannot deliver ({info.last_error_message}). Start the bot, and check that "
            f"TRIADBOT_WEBHOOK_URL leads to port {settings.port}."
        )
        return Finding(Verdict.FIX, advice)
    return Finding(Verdict.OK, "Yours is registered, and no failed delivery is waiting.")


def _check_privacy(me: User) -> Finding:
    if me.can_read_all_group_messages:
        advice = (
            "Off, so the bot is sent all that its groups say. Send /setprivacy to @BotFather, "
            "choose Enable, and add the bot to its groups again."
        )
        return Finding(Verdict.NOTE, advice)
    return Finding(
        Verdict.OK, f"On. In a group, add @{me.username} to a command that goes unheard."
    )


def _check_joining(me: User) -> Finding:
    if me.can_join_groups:
        return Finding(Verdict.OK, "Allowed. In a channel, make it an admin that may post.")
    return Finding(Verdict.FIX, "Forbidden. Send /setjoingroups to @BotFather, and choose Enable.")


def _check_clock(server_unix: float | None) -> Finding:
    if server_unix is None:
        return Finding(Verdict.UNCHECKED, "The server does not tell its time. Compare `date`.")
    if abs(drift := time.time() - server_unix) <= _TOLERATED_DRIFT_SECONDS:
        return Finding(Verdict.OK, "Agrees with Telegram's.")
    gap = f"{abs(drift):,.0f} seconds {'ahead of' if drift > 0 else 'behind'} Telegram's"
    return Finding(Verdict.FIX, f"{gap}, so deadlines would be wrong. Turn on network time (NTP).")


async def _check_database(given: Path) -> Finding:
    path = Path(os.path.realpath(given))  # noqa: ASYNC240
    try:
        if problem := _obstacle_to_writing(path):
            return Finding(Verdict.FIX, f"{problem}, or change TRIADBOT_DB.")
        if not path.exists():  # noqa: ASYNC240
            return Finding(Verdict.OK, f"{path} will be created.")
        await check_format(path)
    except (StorageError, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        return Finding(
            Verdict.FIX, f"Cannot use {path} ({cause}). Check TRIADBOT_DB, or restore a backup."
        )
    return Finding(Verdict.OK, f"{path} can be written.")


def _obstacle_to_writing(path: Path) -> str | None:
    folder = path.parent
    if not folder.is_dir():
        return f"There is no folder {folder}. Create it"
    if path.is_dir():
        return f"{path} is a folder. Move it away"
    for place, rights in (folder, os.W_OK | os.X_OK), (path, os.R_OK | os.W_OK):
        if place.exists() and not os.access(place, rights):
            return f"This user cannot write to {place}. Change its owner or mode"
    if not shutil.disk_usage(folder).free:
        return f"The disk of {folder} is full. Make room"
    return None

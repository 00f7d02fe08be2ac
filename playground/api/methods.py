"""The Bot API methods that the bot uses, under their own names in snake case."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import PurePath
from typing import Any, NamedTuple

from telegram.constants import (
    BotCommandLimit,
    BotDescriptionLimit,
    CallbackQueryLimit,
    MessageLimit,
)

from playground.api.chats import (
    PHOTO_SIGNATURES,
    Chat,
    File,
    Group,
    Json,
    Message,
    User,
    member_json,
)
from playground.api.content import Content, check_length, read_caption, read_keyboard, read_text
from playground.api.ephemeral import STALE_TAP, TAP_SECONDS
from playground.api.faults import bad_request
from playground.api.telegram import Answer, Telegram

_DELETABLE_SECONDS = 48 * 3_600
_LARGEST_DOWNLOAD = 20 * 2**20


class _Address(NamedTuple):
    """Where a new message goes and, if it is ephemeral, who sees it."""

    chat: Chat
    thread_id: int | None
    receiver: User | None = None


class Methods:
    def __init__(self, telegram: Telegram) -> None:
        self._telegram = telegram

    def get_me(self) -> Json:
        return self._telegram.bot.as_json() | {
            "can_join_groups": self._telegram.may_join_groups,
            "can_read_all_group_messages": not self._telegram.privacy_mode,
        }

    async def get_updates(
        self,
        offset: int = 0,
        limit: int = 100,
        timeout: float = 0,  # noqa: ASYNC109
        allowed_updates: list[str] | None = None,
    ) -> list[Json]:
        if allowed_updates is not None:
            self._telegram.updates.allowed = allowed_updates
        return await self._telegram.updates.poll(offset, limit, timeout)

    def set_webhook(
        self, url: str, secret_token: str = "", allowed_updates: Sequence[str] = (), **_: Any
    ) -> bool:
        if not url.startswith("http://127.0.0.1:"):  # This server calls no other machine.
            raise bad_request("bad webhook: Failed to resolve host: Name or service not known")
        self._telegram.updates.allowed = list(allowed_updates)
        self._telegram.updates.set_webhook(url, secret_token)
        return True

    def delete_webhook(self) -> bool:
        self._telegram.updates.set_webhook("")
        return True

    def get_webhook_info(self) -> Json:
        updates = self._telegram.updates
        state = {"url": updates.webhook_url, "pending_update_count": len(updates)}
        return state | updates.webhook_error | {"has_custom_certificate": False}

    def get_my_commands(self, scope: Json, language_code: str = "") -> object:
        return self._telegram.profile.get(("commands", scope["type"], language_code), [])

    def get_my_description(self, language_code: str = "") -> Json:
        return {"description": self._telegram.profile.get(("description", language_code), "")}

    def get_my_short_description(self, language_code: str = "") -> Json:
        text = self._telegram.profile.get(("short_description", language_code), "")
        return {"short_description": text}

    def set_my_commands(self, commands: list[Json], scope: Json, language_code: str = "") -> bool:
        for command in commands:
            check_length(
                command["description"],
                BotCommandLimit.MAX_DESCRIPTION,
                "command description is too long",
            )
        self._telegram.profile["commands", scope["type"], language_code] = commands
        return True

    def set_my_description(self, description: str = "", language_code: str = "") -> bool:
        check_length(description, BotDescriptionLimit.MAX_DESCRIPTION_LENGTH, "BOT_DESC_INVALID")
        self._telegram.profile["description", language_code] = description
        return True

    def set_my_short_description(
        self, short_description: str = "", language_code: str = ""
    ) -> bool:
        most = BotDescriptionLimit.MAX_SHORT_DESCRIPTION_LENGTH
        check_length(short_description, most, "BOT_SHARETEXT_INVALID")
        self._telegram.profile["short_description", language_code] = short_description
        return True

    def send_message(
        self, chat_id: int | None = None, text: str = "", parse_mode: str = "", **options: Any
    ) -> Json:
        return self._send(chat_id, read_text(text, parse_mode), None, **options)

    def send_photo(
        self, chat_id: int | None = None, photo: File | str = "", **options: Any
    ) -> Json:
        if isinstance(photo, str):
            photo = self._stored_file(photo)
        elif not photo.content.startswith(PHOTO_SIGNATURES):
            raise bad_request("IMAGE_PROCESS_FAILED")
        return self._send_file(chat_id, photo, **options)

    def send_document(self, chat_id: int, document: File, **options: Any) -> Json:
        return self._send_file(chat_id, document, **options)

    def get_file(self, file_id: str) -> Json:
        telegram = self._telegram
        if (file := telegram.files.get(file_id)) is None:
            raise bad_request("invalid file_id")
        path = f"{file.kind}s/file_{len(telegram.downloads)}{PurePath(file.name).suffix}"
        if telegram.local_mode:
            path = f"/var/lib/telegram-bot-api/{telegram.token}/{path}"
        elif file.size > _LARGEST_DOWNLOAD:
            raise bad_request("file is too big")
        else:
            telegram.downloads[path] = file
        ids = {"file_id": file_id, "file_unique_id": file.unique_id}
        return ids | {"file_size": file.size, "file_path": path}

    def edit_message_text(
        self,
        chat_id: int,
        message_id: int,
        text: str,
        parse_mode: str = "",
        reply_markup: Json | None = None,
        link_preview_options: Json | None = None,
    ) -> Json:
        chat = self._chat(chat_id)
        content, keyboard = read_text(text, parse_mode), read_keyboard(reply_markup)
        chat.check_bot_may_write(None)
        if (message := chat.messages.get(message_id)) is None:
            raise bad_request("message to edit not found")
        if message.sender is not self._telegram.bot or message.asks_for_reply:
            raise bad_request("message can't be edited")
        if message.file:
            raise bad_request("there is no text in the message to edit")
        if (*content, keyboard) == (message.text, message.entities, message.keyboard):
            raise bad_request(
                "message is not modified: specified new message content and reply markup are "
                "exactly the same as a current content and reply markup of the message"
            )
        message.previews_links = not (link_preview_options or {}).get("is_disabled")
        self._rewrite(message, content, reply_markup)
        return message.as_json()

    def delete_message(self, chat_id: int, message_id: int) -> bool:
        chat = self._group(chat_id) if chat_id < 0 else self._chat(chat_id)
        if (message := chat.messages.get(message_id)) is None:
            raise bad_request("message to delete not found")
        may_delete_any = not isinstance(chat, Group) or chat.bot_status == "administrator"
        if not (may_delete_any or message.sender is self._telegram.bot):
            raise bad_request("message can't be deleted")
        if self._telegram.now() - message.date > _DELETABLE_SECONDS:
            raise bad_request("message can't be deleted for everyone")
        self._telegram.delete(message)
        return True

    def edit_ephemeral_message_text(
        self,
        text: str,
        parse_mode: str = "",
        reply_markup: Json | None = None,
        link_preview_options: Json | None = None,
        **which: int,
    ) -> bool:
        message, content = self._ephemeral(**which), read_text(text, parse_mode)
        if message.file:
            raise bad_request("there is no text in the message to edit")
        # Telegram checks this text as if it were a caption (tdlib/telegram-bot-api#881).
        check_length(content[0], MessageLimit.CAPTION_LENGTH, "MEDIA_CAPTION_TOO_LONG")
        message.previews_links = not (link_preview_options or {}).get("is_disabled")
        return self._rewrite(message, content, reply_markup)

    def edit_ephemeral_message_caption(
        self,
        caption: str = "",
        parse_mode: str = "",
        reply_markup: Json | None = None,
        **which: int,
    ) -> bool:
        if not (message := self._ephemeral(**which)).file:
            raise bad_request("there is no caption in the message to edit")
        return self._rewrite(message, read_caption(caption, parse_mode), reply_markup)

    def edit_ephemeral_message_media(
        self, media: Json, reply_markup: Json | None = None, **which: int
    ) -> bool:
        message, file = self._ephemeral(**which), self._stored_file(media["media"])
        caption = read_caption(media.get("caption", ""), media.get("parse_mode", ""))
        self._telegram.attach(message, file)
        message.spoiler = media.get("has_spoiler", False)
        return self._rewrite(message, caption, reply_markup)

    def edit_ephemeral_message_reply_markup(
        self, reply_markup: Json | None = None, **which: int
    ) -> bool:
        message = self._ephemeral(**which)
        return self._rewrite(message, (message.text, message.entities), reply_markup)

    def delete_ephemeral_message(self, **which: int) -> bool:
        self._telegram.ephemerals.expire(self._ephemeral(**which))
        return True

    def answer_callback_query(
        self, callback_query_id: str, text: str = "", url: str = "", show_alert: bool = False
    ) -> bool:
        check_length(text, CallbackQueryLimit.ANSWER_CALLBACK_QUERY_TEXT_LENGTH, "MESSAGE_TOO_LONG")
        if url and not url.startswith(f"https://t.me/{self._telegram.bot.bot_username}?start="):
            raise bad_request("URL_INVALID")
        with suppress(KeyError):
            tapped, answer = self._telegram.open_taps.pop(callback_query_id)
            if self._telegram.now() - tapped <= TAP_SECONDS and not answer.done():
                # Desktop, iOS and Android open the link only if the answer has no text.
                answer.set_result(Answer(text, "" if text else url, show_alert))
                return True
        raise bad_request(STALE_TAP)

    def pin_chat_message(self, chat_id: int, message_id: int, **_: Any) -> bool:
        self._group_to_pin_in(chat_id).pinned = message_id
        return True

    def unpin_chat_message(self, chat_id: int, message_id: int) -> bool:
        if (group := self._group_to_pin_in(chat_id)).pinned == message_id:
            group.pinned = None
        return True

    def get_chat(self, chat_id: int) -> Json:
        if chat_id == (bot := self._telegram.bot).id:
            usernames = [bot.bot_username, *self._telegram.other_bot_usernames]
            return {"id": chat_id, "type": "private", "active_usernames": usernames}
        return self._group(chat_id).as_json()

    def get_chat_member(self, chat_id: int, user_id: int) -> Json:
        group = self._group(chat_id)
        if user_id == (bot := self._telegram.bot).id:
            return member_json(bot, group.bot_status) | group.rights_of_admins
        if group.hides_members and group.bot_status != "administrator":
            raise bad_request("CHAT_ADMIN_REQUIRED")
        if user_id not in self._telegram.users:
            raise bad_request("PARTICIPANT_ID_INVALID")
        return member_json(self._telegram.users[user_id], group.reported_status(user_id))

    def get_chat_member_count(self, chat_id: int) -> int:
        statuses = self._group(chat_id).statuses.values()
        return 1 + sum(status not in ("left", "kicked") for status in statuses)  # With the bot.

    def get_chat_administrators(self, chat_id: int, return_bots: bool = False) -> list[Json]:
        group = self._group(chat_id)
        return [
            member_json(self._telegram.users[user_id], status)
            for user_id in group.statuses
            if (status := group.reported_status(user_id)) in ("creator", "administrator")
            and (return_bots or not self._telegram.users[user_id].bot_username)
        ]

    def _send_file(
        self,
        chat_id: int | None,
        file: File,
        caption: str = "",
        parse_mode: str = "",
        **options: Any,
    ) -> Json:
        return self._send(chat_id, read_caption(caption, parse_mode), file, **options)

    def _send(
        self,
        chat_id: int | None,
        content: Content,
        file: File | None,
        *,
        message_thread_id: int | None = None,
        reply_markup: Json | None = None,
        reply_parameters: Json | None = None,
        link_preview_options: Json | None = None,
        disable_notification: bool = False,
        has_spoiler: bool = False,
        **options: Any,
    ) -> Json:
        chat, thread_id, receiver = self._address(chat_id, message_thread_id, options)
        if not (isinstance(chat, Group) and chat.is_forum):
            thread_id = None  # Outside a forum, only a reply gets into a thread.
        chat.check_bot_may_write(thread_id)
        if file and isinstance(chat, Group):
            chat.check_bot_may_attach(file)
        message = Message(chat, self._telegram.bot, *content, read_keyboard(reply_markup))
        if reply_parameters:
            message.reply_to = chat.messages.get(reply_parameters["message_id"])
            if not (message.reply_to or reply_parameters.get("allow_sending_without_reply")):
                raise bad_request("message to be replied not found")
        message.thread_id, message.file, message.spoiler = thread_id, file, has_spoiler
        message.quiet = disable_notification
        message.asks_for_reply = bool((reply_markup or {}).get("force_reply"))
        if message.asks_for_reply and isinstance(chat, Group) and chat.is_channel:
            raise bad_request("inline keyboard expected")
        message.previews_links = not (file or (link_preview_options or {}).get("is_disabled"))
        if receiver:
            return self._telegram.post_ephemeral(message, receiver).as_json()
        if isinstance(chat, Group):
            chat.bot_spoke_last = True
        return self._telegram.post(message).as_json()

    def _address(self, chat_id: int | None, thread_id: int | None, options: Json) -> _Address:
        """Work out who gets a message. A server that misses its receiver posts it to everyone."""
        version, users = self._telegram.version, self._telegram.users
        # Version 10.2 took these beside the other parameters, and 10.3 moved them into an object.
        asked = options.get("ephemeral_message_parameters", {}) if version >= (10, 3) else options
        tap_id, user_id = asked.get("callback_query_id"), asked.get("receiver_user_id")
        if version < (10, 2) or not (tap_id or user_id):
            return _Address(self._chat(chat_id), thread_id)
        if version < (10, 4):  # The short form is newer, so a missing chat is refused.
            self._chat(chat_id)
        if tap_id:
            tap = self._telegram.ephemerals.recent_tap(tap_id)
            if not tap or user_id not in (None, tap.user_id) or chat_id not in (None, tap.chat_id):
                raise bad_request(STALE_TAP)
            return _Address(self._chat(tap.chat_id), tap.thread_id, users[tap.user_id])
        if (
            not isinstance(group := self._chat(chat_id), Group)
            or group.bot_status != "administrator"
        ):
            raise bad_request("BOT_NOT_ADMIN")
        return _Address(group, thread_id, users[asked["receiver_user_id"]])

    def _ephemeral(self, chat_id: int, receiver_user_id: int, ephemeral_message_id: int) -> Message:
        self._chat(chat_id).check_bot_may_write(None)
        return self._telegram.ephemerals.find(chat_id, receiver_user_id, ephemeral_message_id)

    def _rewrite(self, message: Message, content: Content, reply_markup: Json | None) -> bool:
        message.keyboard = read_keyboard(reply_markup)
        message.text, message.entities = content
        message.edits += 1
        self._telegram.announce(message)
        return True

    def _stored_file(self, file_id: str) -> File:
        if file_id not in self._telegram.files:
            raise bad_request("wrong file identifier/HTTP URL specified")
        return self._telegram.files[file_id]

    def _chat(self, chat_id: int | None) -> Chat:
        if chat_id is None:
            raise bad_request("chat_id is empty")
        if chat_id not in self._telegram.chats:
            raise bad_request("chat not found")
        return self._telegram.chats[chat_id]

    def _group(self, chat_id: int) -> Group:
        if not isinstance(group := self._chat(chat_id), Group):
            raise bad_request("method is available only for groups")
        group.check_bot_is_in()
        return group

    def _group_to_pin_in(self, chat_id: int) -> Group:
        if not (group := self._group(chat_id)).bot_may_pin:
            raise bad_request("not enough rights to manage pinned messages in the chat")
        return group

"""The Bot API methods that the bot uses, under their own names in snake case."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from telegram.constants import BotCommandLimit, BotDescriptionLimit, CallbackQueryLimit

from playground.api.chats import PHOTO_SIGNATURES, Chat, File, Group, Json, Message, member_json
from playground.api.content import Content, check_length, read_caption, read_keyboard, read_text
from playground.api.errors import bad_request
from playground.api.telegram import Answer, Telegram

_DELETABLE_SECONDS = 48 * 3_600
_TAP_SECONDS = 15


class Methods:
    def __init__(self, telegram: Telegram) -> None:
        self._telegram = telegram

    def get_me(self) -> Json:
        return self._telegram.bot.as_json()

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
        return state | {"has_custom_certificate": False}

    def set_my_commands(self, commands: list[Json], scope: Json, language_code: str = "") -> bool:
        for command in commands:
            check_length(
                command["description"],
                BotCommandLimit.MAX_DESCRIPTION,
                "command description is too long",
            )
        self._telegram.profile["commands", scope["type"], language_code] = commands
        return True

    def set_my_description(self, description: str, language_code: str = "") -> bool:
        check_length(description, BotDescriptionLimit.MAX_DESCRIPTION_LENGTH, "BOT_DESC_INVALID")
        self._telegram.profile["description", language_code] = description
        return True

    def set_my_short_description(self, short_description: str, language_code: str = "") -> bool:
        most = BotDescriptionLimit.MAX_SHORT_DESCRIPTION_LENGTH
        check_length(short_description, most, "BOT_SHARETEXT_INVALID")
        self._telegram.profile["short_description", language_code] = short_description
        return True

    def send_message(self, chat_id: int, text: str, parse_mode: str = "", **options: Any) -> Json:
        return self._send(chat_id, read_text(text, parse_mode), None, **options)

    def send_photo(self, chat_id: int, photo: File | str, **options: Any) -> Json:
        if isinstance(photo, str):
            if photo not in self._telegram.files:
                raise bad_request("wrong file identifier/HTTP URL specified")
            photo = self._telegram.files[photo]
        elif not photo.content.startswith(PHOTO_SIGNATURES):
            raise bad_request("IMAGE_PROCESS_FAILED")
        return self._send_file(chat_id, photo, **options)

    def send_document(self, chat_id: int, document: File, **options: Any) -> Json:
        return self._send_file(chat_id, document, **options)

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
        content = (*read_text(text, parse_mode), read_keyboard(reply_markup))
        chat.check_bot_may_write(None)
        if (message := chat.messages.get(message_id)) is None:
            raise bad_request("message to edit not found")
        if message.sender is not self._telegram.bot or message.asks_for_reply:
            raise bad_request("message can't be edited")
        if message.file:
            raise bad_request("there is no text in the message to edit")
        if content == (message.text, message.entities, message.keyboard):
            raise bad_request(
                "message is not modified: specified new message content and reply markup are "
                "exactly the same as a current content and reply markup of the message"
            )
        message.text, message.entities, message.keyboard = content
        message.previews_links = not (link_preview_options or {}).get("is_disabled")
        message.edits += 1
        self._telegram.announce(message)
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

    def answer_callback_query(self, callback_query_id: str, text: str = "", url: str = "") -> bool:
        check_length(text, CallbackQueryLimit.ANSWER_CALLBACK_QUERY_TEXT_LENGTH, "MESSAGE_TOO_LONG")
        if url and not url.startswith(f"https://t.me/{self._telegram.bot.bot_username}?start="):
            raise bad_request("URL_INVALID")
        with suppress(KeyError):
            tapped, answer = self._telegram.open_taps.pop(callback_query_id)
            if self._telegram.now() - tapped <= _TAP_SECONDS and not answer.done():
                answer.set_result(Answer(text, url))
                return True
        raise bad_request("query is too old and response timeout expired or query ID is invalid")

    def pin_chat_message(self, chat_id: int, message_id: int, **_: Any) -> bool:
        self._group_to_pin_in(chat_id).pinned = message_id
        return True

    def unpin_chat_message(self, chat_id: int, message_id: int) -> bool:
        if (group := self._group_to_pin_in(chat_id)).pinned == message_id:
            group.pinned = None
        return True

    def get_chat_member(self, chat_id: int, user_id: int) -> Json:
        group = self._group(chat_id)
        if group.hides_members and group.bot_status != "administrator":
            raise bad_request("CHAT_ADMIN_REQUIRED")
        if user_id not in self._telegram.users:
            raise bad_request("PARTICIPANT_ID_INVALID")
        return member_json(self._telegram.users[user_id], group.statuses.get(user_id, "left"))

    def get_chat_member_count(self, chat_id: int) -> int:
        statuses = self._group(chat_id).statuses.values()
        return 1 + sum(status not in ("left", "kicked") for status in statuses)  # With the bot.

    def get_chat_administrators(self, chat_id: int) -> list[Json]:
        return [
            member_json(self._telegram.users[user_id], status)
            for user_id, status in self._group(chat_id).statuses.items()
            if status in ("creator", "administrator")
        ]

    def _send_file(
        self, chat_id: int, file: File, caption: str = "", parse_mode: str = "", **options: Any
    ) -> Json:
        return self._send(chat_id, read_caption(caption, parse_mode), file, **options)

    def _send(
        self,
        chat_id: int,
        content: Content,
        file: File | None,
        *,
        message_thread_id: int | None = None,
        reply_markup: Json | None = None,
        reply_parameters: Json | None = None,
        link_preview_options: Json | None = None,
        disable_notification: bool = False,
        **_: Any,
    ) -> Json:
        chat = self._chat(chat_id)
        if not (isinstance(chat, Group) and chat.topics):
            message_thread_id = None  # Outside a forum, only a reply gets into a thread.
        chat.check_bot_may_write(message_thread_id)
        message = Message(chat, self._telegram.bot, *content, read_keyboard(reply_markup))
        if reply_parameters:
            message.reply_to = chat.messages.get(reply_parameters["message_id"])
            if not (message.reply_to or reply_parameters.get("allow_sending_without_reply")):
                raise bad_request("message to be replied not found")
        message.thread_id, message.file = message_thread_id, file
        message.quiet = disable_notification
        message.asks_for_reply = bool((reply_markup or {}).get("force_reply"))
        message.previews_links = not (file or (link_preview_options or {}).get("is_disabled"))
        if isinstance(chat, Group):
            chat.bot_spoke_last = True
        return self._telegram.post(message).as_json()

    def _chat(self, chat_id: int) -> Chat:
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

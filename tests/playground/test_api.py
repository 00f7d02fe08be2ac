"""The local server must be as strict as Telegram, or the other tests prove little."""

import asyncio
from itertools import count

import pytest
from telegram import InlineKeyboardButton, InlineKeyboardMarkup, Update
from telegram.error import BadRequest, ChatMigrated, Conflict, Forbidden, InvalidToken, RetryAfter

from bot.gateway.client import make_bot
from playground.api.faults import FloodLimits
from playground.api.markup import with_detected
from playground.person import Person
from tests.tdlib import find_entities


@pytest.fixture
async def bot(telegram, api_url):
    async with make_bot(telegram.token, api_url) as bot:
        yield bot


@pytest.fixture
def guest(telegram):
    guest = Person(telegram, "Guest")
    guest.say("/start")
    return guest


async def test_an_update_is_delivered_again_until_an_offset_confirms_it(bot, guest):
    (first,), (again,) = await bot.get_updates(), await bot.get_updates()
    assert first.update_id == again.update_id
    assert await bot.get_updates(first.update_id + 1) == await bot.get_updates() == ()


async def test_a_tap_expires_long_before_a_message(bot, guest):
    now = guest.telegram.now()
    guest.tap(guest.chat.messages[1], "data")
    guest.telegram.updates._now = lambda: now + 151
    assert [bool(update.message) for update in await bot.get_updates()] == [True]


async def test_a_second_poll_ends_the_first(bot):
    polls = [asyncio.create_task(bot.get_updates(timeout=5)) for _ in range(2)]
    (ended,), (waiting,) = await asyncio.wait(polls, return_when=asyncio.FIRST_COMPLETED)
    waiting.cancel()
    assert isinstance(ended.exception(), Conflict)


async def test_a_wrong_token_is_refused(api_url):
    with pytest.raises(InvalidToken):
        async with make_bot("1:wrong", api_url):
            pass


async def test_no_private_message_before_start_or_after_a_block(bot, telegram, guest):
    with pytest.raises(Forbidden, match="can't initiate conversation"):
        await bot.send_message(Person(telegram, "Stranger").user.id, "Hi")
    guest.block_bot()
    with pytest.raises(Forbidden, match="blocked by the user"):
        await bot.send_message(guest.user.id, "Hi")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 < 2", "parse entities"),
        ("<b>open", "parse entities"),
        ("<b><i>crossed</b></i>", "parse entities"),
        ("<marquee>no</marquee>", "parse entities"),
        ("x" * 4_097, "too long"),
        ("<b> </b>", "is empty"),
    ],
)
async def test_a_bad_text_is_refused(bot, guest, text, cause):
    with pytest.raises(BadRequest, match=cause):
        await bot.send_message(guest.user.id, text, "HTML")


async def test_length_is_counted_after_parsing_and_offsets_in_utf_16(bot, guest):
    sent = await bot.send_message(guest.user.id, "😀" * 4_095 + "<b>&lt;</b>", "HTML")
    assert list(sent.parse_entities().values()) == ["<"]


async def test_callback_data_is_limited_in_bytes(bot, guest):
    keyboard = InlineKeyboardMarkup([[InlineKeyboardButton("Tap", callback_data="é" * 33)]])
    with pytest.raises(BadRequest, match="Button_data_invalid"):
        await bot.send_message(guest.user.id, "Hi", reply_markup=keyboard)


async def test_an_edit_must_change_something(bot, guest):
    sent = await bot.send_message(guest.user.id, "Hi")
    with pytest.raises(BadRequest, match="not modified"):
        await sent.edit_text("Hi")


async def test_an_upgraded_group_names_its_new_id(bot, guest):
    group = guest.create_group("Club", "group")
    new = guest.upgrade(group)
    with pytest.raises(ChatMigrated) as caught:
        await bot.send_message(group.id, "Hi")
    assert caught.value.new_chat_id == new.id


async def test_sends_and_edits_share_a_chats_flood_limit(bot, telegram, guest):
    telegram.flood_limits, telegram.now = FloodLimits(), lambda: 1_000
    sent = await bot.send_message(guest.user.id, "Hi")
    with pytest.raises(RetryAfter):
        await sent.edit_text("Hello")


async def test_a_poll_that_repeats_an_offset_waits_whatever_its_timeout(bot, telegram):
    await bot.get_updates(5)
    again = asyncio.create_task(bot.get_updates(5))
    while telegram.updates._poll is None:  # noqa: ASYNC110
        await asyncio.sleep(0)
    telegram.updates.ids = count(5)
    Person(telegram, "Late").say("Hi")
    assert len(await again) == 1


async def test_only_a_reply_gets_among_a_channel_posts_comments(bot, telegram, guest):
    group, channel = guest.create_group("Talk"), telegram.add_channel("News")
    group.bot_status = "administrator"
    post = telegram.post_from_channel(channel, group, "Read this")
    comment = guest.say("Well", group, reply_to=post, as_channel=channel)
    _, forward, heard = (update.message for update in await bot.get_updates())
    assert (forward.is_automatic_forward, forward.sender_chat.id) == (True, channel.id)
    assert (heard.from_user.id, heard.sender_chat.id) == (136817688, channel.id)
    stray = await bot.send_message(group.id, "Hi", message_thread_id=post.id)
    reply = await bot.send_message(group.id, "Hi", reply_to_message_id=comment.id)
    assert (stray.message_thread_id, reply.message_thread_id) == (None, post.id)


@pytest.mark.parametrize(("status", "heard"), [("member", 1), ("administrator", 4)])
async def test_only_an_admin_bot_hears_of_bans_and_of_small_talk(bot, guest, status, heard):
    group, other = guest.create_group("Club"), Person(guest.telegram, "Other")
    group.bot_status, guest.telegram.updates.allowed = status, Update.ALL_TYPES
    guest.edit(guest.send_photo(b"photo", "Look", group), "Look at this")
    guest.ban(group, other)
    assert len(await bot.get_updates()) == heard
    assert (await bot.get_chat_member(group.id, other.user.id)).status == "kicked"


async def test_a_formatted_link_keeps_its_address(bot, guest):
    guest.say('<a href="https://example.org/?a=1&amp;b=2">This</a>', html=True)
    (link,) = (await bot.get_updates())[-1].message.entities
    assert link.url == "https://example.org/?a=1&b=2"


def test_a_link_ends_where_telegram_ends_it():
    text = "(https://a.org/x) https://a.org/y. https://a.org/Dune_(film), b.com!"
    found = [text[link.start : link.end] for link in with_detected(text, [])]
    assert found == [link.text for link in find_entities(text)]

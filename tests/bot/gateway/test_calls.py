"""What each kind of outgoing message does in a chat."""

from telegram.error import BadRequest

from bot.gateway.client import make_bot
from bot.gateway.roles import look_up_size
from storage.database import open_for_bot
from storage.outbox import Attachment, Button, Outgoing, Purpose

PNG = b"\x89PNG, or near enough"


async def test_a_photo_goes_by_its_id_with_a_caption_and_buttons(post, guest, group):
    original, asked = guest.send_photo(PNG), guest.say("Which?", group)
    sent = await post.send(
        group,
        Purpose.PICTURE,
        photo=original.photo_id,
        text="<b>A</b>",
        buttons=[[Button(label="Pick", data="a")]],
        reply_to=asked.id,
        quiet=True,
    )
    shown = group.messages[sent]
    assert (shown.file.content, shown.parts("bold"), shown.reply_to) == (PNG, ["A"], asked)
    assert (shown.buttons, shown.quiet, shown.photo_id) == ([("Pick", "a")], True, sent.file_id)


async def test_an_upload_can_be_a_reply_and_be_sent_again_by_its_id(post, guest, group):
    text = await post.send(group, Purpose.RESULT)
    chart = Attachment(filename="chart.png", content=PNG)
    uploaded = await post.send(group, Purpose.CHART, attachment=chart, reply_to=text)
    again = await post.send(guest.chat, Purpose.PICTURE, photo=uploaded.file_id)
    assert (text.file_id, group.messages[text].quiet) == (None, False)
    assert group.messages[uploaded].reply_to.id == text
    assert guest.chat.messages[again].file.content == PNG


async def test_a_photo_that_telegram_has_lost_is_refused(post, guest, telegram):
    telegram.lose_photo(photo := guest.send_photo(PNG).photo_id)
    assert isinstance(await post.send(guest.chat, Purpose.PICTURE, photo=photo), BadRequest)


async def test_a_message_that_is_already_gone_counts_as_deleted(post, guest):
    sent = await post.send(guest.chat, Purpose.QUESTION)
    for _ in range(2):
        assert await post.send(guest.chat, Purpose.DELETE, edits=sent) == sent
        assert not guest.chat.messages


async def test_a_message_cannot_be_deleted_after_two_days(post, guest):
    sent = await post.send(guest.chat, Purpose.QUESTION)
    guest.chat.messages[sent].date -= 48 * 3_600 + 1
    assert isinstance(await post.send(guest.chat, Purpose.DELETE, edits=sent), BadRequest)


async def test_a_groups_size_counts_the_bot_and_is_unknown_once_it_has_left(
    group, guest, api_url, caplog
):
    caplog.set_level("INFO", "bot")
    async with make_bot(guest.telegram.token, api_url) as bot:
        assert await look_up_size(bot, group.id) == 2
        guest.set_bot_status(group, "kicked")
        assert await look_up_size(bot, group.id) is None
    assert "bot was kicked" in caplog.text


async def test_a_questions_pictures_are_withdrawn_with_it_and_no_others(tmp_path):
    picture = Outgoing(chat_id=1, election_id=1, purpose=Purpose.PICTURE, photo="id")
    kept = picture.model_copy(update={"id": 1, "fallback": picture})
    async with open_for_bot(tmp_path / "bot.db") as database, database.transaction() as store:
        await store.outbox.add([kept, picture.model_copy(update={"id": 2, "token": 0})])
        assert await store.outbox.remove_questions(1) == [2]
        assert await store.outbox.unsent() == [kept]

"""A whole election in each language. Like every test's, its messages go through TDLib's parser."""

import re

import pytest

from bot.chat import texts
from bot.chat.language import language, language_codes
from tests.bot.looking import photo
from tests.bot.world import from_bot, last


async def tap_first(world, person, message, row=0):
    return await world.press(person, message, message.keyboard[row][0].callback_data)


@pytest.mark.parametrize("code", language_codes())
async def test_an_election_speaks_it_from_the_card_to_the_result(world, club, code):
    say = language(code)
    club.organiser.user.language = code
    await club.command("/help")
    await club.command("/start_election ناهار؟ record=open patience=90m\n- کباب\n- Pizza")
    members = [await club.join(proposal=text, language=code) for text in ("آش", "@all /help")]
    members[0].send_photo(photo("soup"))
    await world.settle()
    await tap_first(world, members[0], last(members[0].chat), row=1)
    await world.say(members[1], "/proposals")
    await tap_first(world, club.organiser, club.card)
    await world.press(club.organiser, club.card, club.card.buttons[1].callback_data)
    await club.command("/start_voting")

    question = last(members[0].chat)
    assert re.sub("</?b>", "", say(texts.WHICH_OF_TWO)) in question.text
    assert [button.text[:2] for button in question.buttons[:2]] == ["\u200e🅰", "\u200e🅱"]
    for member in members * 2:
        await tap_first(world, member, last(member.chat))
    await club.command("/finish")
    assert re.sub("</?b>", "", say(texts.WINNER)) in club.result.text
    commands = [part for message in from_bot(club.group) for part in message.parts("bot_command")]
    assert all(command.endswith("@triad_bot") for command in commands)
    for chat in club.group, *(member.chat for member in members):
        assert not [message.text for message in from_bot(chat) if "{" in message.text]

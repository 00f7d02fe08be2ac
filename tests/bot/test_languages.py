"""A whole election in each language. Like every test's, its messages go through TDLib's parser."""

import re

import pytest

from bot.chat import texts
from bot.chat.language import language, language_codes
from bot.chat.markup import visible
from tests.bot.chat.test_catalogues import TRANSLATED, catalogue
from tests.bot.looking import photo
from tests.bot.world import from_bot, last, saying


async def tap_first(world, person, message, row=0):
    return await world.press(person, message, message.keyboard[row][0].callback_data)


def words_in(*phrases):
    """Their words, less tags, placeholders, commands and options, which are never translated."""
    prose = re.sub(r"<.*?>|\{\w+\}|/\w+|\w+=\S*", " ", " ".join(phrases))
    return set(re.findall(r"[^\W\d]{2,}", prose.lower()))


def only_english(code):
    """The words of the English texts that no translation into this language uses."""
    english, translated = set(), set()
    for entry in list(catalogue(code))[1:]:
        english |= words_in(*(entry.id if entry.pluralizable else [entry.id]))
        translated |= words_in(*(entry.string if entry.pluralizable else [entry.string]))
    return english - translated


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
    assert visible(say(texts.WHICH_OF_TWO)) in question.text
    assert [button.text[:2] for button in question.buttons[:2]] == ["\u200e🅰", "\u200e🅱"]
    for member in members * 2:
        await tap_first(world, member, last(member.chat))
    await club.command("/finish")
    assert visible(say(texts.WINNER)) in club.result.text
    commands = [part for message in from_bot(club.group) for part in message.parts("bot_command")]
    assert all(command.endswith("@triad_bot") for command in commands)
    for chat in club.group, *(member.chat for member in members):
        assert not [message.text for message in from_bot(chat) if "{" in message.text]


@pytest.mark.parametrize("code", TRANSLATED)
async def test_no_english_is_left_from_the_favourite_question_to_the_history(world, club, code):
    say, shown = language(code), []
    club.organiser.user.language = code
    world.telegram.on_message.append(
        lambda message: shown.extend([message.text, *(button.text for button in message.buttons)])
    )
    await club.command("/start_election 🍽?\n- 🍕\n- 🍣\n- 🍜\n- 🥗")
    await club.command("/start_voting")
    for _ in range(3):
        voter = await club.join(language=code)
        question = last(voter.chat)
        assert visible(say(texts.WHICH_FAVOURITE)) in question.text
        shown.append(await tap_first(world, voter, question))
        while visible(say(texts.WHICH_OF_TWO)) in question.text:
            shown.append(await tap_first(world, voter, question))
    await club.command("/finish")
    shown.append(await world.tap(voter, club.result, say(texts.RANKING_BUTTON)))
    assert saying(club.group, visible(say(texts.RANKING_HEADING, first=1, last=4, total=4)))

    history = await club.reply_to("/history")
    assert say(texts.HISTORY_HINT) in history.text
    await tap_first(world, voter, history)
    assert visible(say(texts.WINNER)) in history.text
    assert words_in(*filter(None, shown)) & only_english(code) == set()

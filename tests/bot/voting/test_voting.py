"""Questions and taps."""

import re
from collections import Counter
from statistics import fmean

import pytest

from playground.api.faults import Fault, bad_request
from playground.tastes import Taste
from tests.bot.club import Club, open_question
from tests.bot.world import from_bot, last, saying

CYCLE = [
    Taste(order[0], order.index)
    for order in (
        ("Rock", "Paper", "Knife"),
        ("Paper", "Knife", "Rock"),
        ("Knife", "Rock", "Paper"),
    )
]


@pytest.fixture
def entrants_rule(club):
    club.rule = "triadic"


@pytest.mark.usefixtures("entrants_rule")
async def test_a_whole_election_ends_with_the_plain_loops_winner(world, club):
    await club.begin_vote(9)
    await club.answer_all()
    record = await club.record()
    assert club.winner == record.proposals[record.winner - 1].text
    assert {seat.by for seat in record.seats} <= {"member", "like-minded", "last-tried"}
    assert not club.asked
    assert not club.card.buttons
    assert club.group.pinned is None
    assert not [call for call in world.calls if call.status != 200]


async def test_the_collecting_deadline_starts_the_vote(world, club):
    await club.open("collect=10m")
    await club.fill(5)
    await world.skip(540)
    assert not club.asked
    await world.skip(61)
    assert club.asked
    assert "Voting is under way" in club.card.text


async def test_the_scheduler_wakes_by_itself_at_a_deadline(world, club):
    club.organiser.say("/start_election Quick? collect=1s", club.group)
    assert await world.until(lambda: saying(club.group, "Nobody proposed anything"))


async def test_a_question_shows_both_proposals_in_full_and_its_buttons_follow_them(world, club):
    texts = [f"Plan {n} " + "long " * 198 + "!" for n in range(5)]
    await club.begin_vote([Taste(text, texts.index) for text in texts])
    member = club.asked[0]
    question = open_question(member)
    topic, _, second = shown = question.parts("blockquote")
    assert "Book club" in question.text
    assert topic == "What next?"
    assert set(shown[1:]) < set(texts) - {member.taste.proposal}

    await world.press(member, question, question.buttons[1].callback_data)
    assert world.rows("SELECT text FROM answers JOIN proposals ON number = choice") == [(second,)]


async def test_pairs_are_shuffled_and_nobody_is_asked_one_twice(world, club):
    shown = []

    def note(message):
        if "Which of these two?" in message.text:
            shown.append((message.chat.id, *message.parts("blockquote")[1:]))

    world.telegram.on_message.append(note)
    await club.begin_vote(12)
    await club.answer_all()
    assert {int(first[5:]) < int(second[5:]) for _, first, second in shown} == {True, False}
    assert max(Counter((chat, frozenset(pair)) for chat, *pair in shown).values()) == 1


@pytest.mark.usefixtures("entrants_rule")
async def test_a_tap_edits_the_message_and_a_question_after_a_rest_is_a_new_one(world, club):
    await club.begin_vote(9)
    first = {member: open_question(member) for member in club.asked}
    await club.answer_round()
    assert all(question.edits for question in first.values())

    member = club.asked[0]
    await club.answer_all([member])
    resting = last(member.chat)
    assert "all for now" in resting.text
    await club.answer_all([other for other in club.members if other is not member])
    assert "all for now" in resting.text


@pytest.mark.usefixtures("entrants_rule")
async def test_a_tie_is_voted_on_again_with_the_reason_in_plain_words(world, club):
    await club.begin_vote(CYCLE)
    await club.answer_round()
    assert all("tied with one vote each" in open_question(m).text for m in club.members)
    await club.answer_all()
    assert sum(seat.repeat for seat in (await club.record()).seats) == 3


@pytest.mark.usefixtures("entrants_rule")
async def test_with_ties_remove_there_is_no_repeat_vote(world, club):
    await club.begin_vote(CYCLE, "ties=remove")
    await club.answer_round()
    assert [seat.repeat for seat in (await club.record()).seats] == [False] * 3


async def test_of_four_quick_taps_one_counts_and_none_for_the_next_question(world, club):
    await club.begin_vote()
    member = club.asked[0]
    question = open_question(member)
    first, second = (button.callback_data for button in question.buttons[:2])
    taps = [member.tap(question, data) for data in (first, first, second, second)]
    await world.settle()
    assert ["already settled" in tap.result().text for tap in taps] == [False, True, True, True]
    assert "already settled" in await world.press(member, question, first)
    assert world.count("answers") == 1


async def test_data_that_was_never_on_this_members_button_counts_for_nothing(world, club):
    await club.begin_vote()
    member, other = club.asked[:2]
    question = open_question(member)
    own = question.buttons[0].callback_data
    forged = [
        open_question(other).buttons[0].callback_data,
        own[:-1] + "2",
        re.sub(r"\d+:0$", "1:0", own),
        *("a:999:1:0", "a:1", "", "z:1", "a:-1:1:1", "a:" + "9" * 40 + ":1:0"),
        *("b:1", "r:1:1", "s:1:8:1", "k:1", "d:1:0", "w:1", "l:1:2:0:0", "l:9:0:0:0", "j:1"),
    ]
    for data in forged:
        assert await world.press(member, question, data), data
    assert world.count("answers") == 0
    assert world.rows("SELECT phase FROM elections") == [("voting",)]
    assert open_question(member).buttons[0].callback_data == own


async def test_a_tap_after_the_end_gets_a_short_note(world, club):
    await club.begin_vote()
    member = club.asked[0]
    question = open_question(member)
    data = question.buttons[0].callback_data
    await club.command("/cancel_election")
    assert "Voting is over" in question.text
    assert "is over" in await world.press(member, question, data)


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        ("answerCallbackQuery", "query is too old and response timeout expired"),
        ("editMessageText", "message is not modified: specified new message content"),
    ],
)
async def test_the_vote_stands_when_its_acknowledgement_or_edit_fails(world, club, method, cause):
    await club.begin_vote()
    member = club.asked[0]
    chat_id = member.user.id if method == "editMessageText" else None
    fault = world.telegram.break_with(Fault(bad_request(cause), [method], chat_id))
    await club.answer_round([member])
    assert (world.count("answers"), fault.strikes) == (1, 1)


async def test_a_member_who_deleted_the_question_gets_the_next_as_a_new_message(world, club):
    await club.begin_vote(9, "effort=thorough")
    for member in club.asked:
        question = open_question(member)
        member.tap(question, member.wanted_button(question))
        del member.chat.messages[question.id]
    await world.settle()
    await club.answer_all()
    assert club.result


async def test_an_open_question_sent_again_counts_once(world, club):
    await club.begin_vote()
    member = club.asked[0]
    first = open_question(member)
    again = await world.reply_to(member, "/status")
    assert again.buttons == first.buttons
    await world.press(member, again, again.buttons[0].callback_data)
    await world.press(member, first, first.buttons[1].callback_data)
    assert world.count("answers") == 1


async def test_a_question_sent_again_takes_the_place_of_the_one_above(world, club):
    await club.begin_vote()
    for answers, member in enumerate(club.asked[:3], start=1):
        upper = open_question(member)
        lower = await world.reply_to(member, "/status")
        for copy in upper, lower:
            await world.press(member, copy, upper.buttons[0].callback_data)
        assert world.count("answers") == answers
        assert upper not in from_bot(member.chat)
        assert lower.edits == 1


@pytest.mark.usefixtures("entrants_rule")
async def test_members_see_the_effort_and_the_progress_but_no_standings(world, club):
    await club.begin_vote(12)
    assert re.search(r"About \d+ quick questions each", club.card.text)
    assert re.search(r"Question 1 · election \d+% done", open_question(club.asked[0]).text)
    assert (await club.reply_to("/status")).text == club.card.text
    del club.group.messages[club.card.id]
    percents = []
    while await club.answer_round() and not club.result:
        percents.append(int(re.search(r"(\d+)%", club.card.text)[1]))
        assert not [message for message in from_bot(club.group) if "Plan" in message.text]
    assert percents == sorted(percents)
    assert percents[-1] > 0


@pytest.mark.usefixtures("entrants_rule")
async def test_progress_is_near_the_share_of_answers_that_are_in(world, club):
    await club.begin_vote(12)
    shown = {}
    while await club.answer_round() and not club.result:
        shown[world.count("answers")] = world.rows("SELECT percent_done FROM elections")[0][0]
    total = world.count("answers")
    assert fmean(abs(percent - 100 * given / total) for given, percent in shown.items()) < 25


async def test_a_member_in_two_votes_is_told_which_each_question_is_for(world, club):
    choir = Club(world, title="Choir")
    await club.open()
    await choir.open()
    await club.fill(5)
    for member in club.members:
        choir.group.statuses[member.user.id] = "member"
        await member.enter(choir.card)
    choir.members = club.members
    await world.settle()
    await club.command("/start_voting")
    await choir.command("/start_voting")
    asked = saying(club.members[0].chat, "Which of these two?")
    assert [question.text.splitlines()[0] for question in asked] == ["👥 Book club", "👥 Choir"]
    await club.answer_all()
    assert club.result
    assert choir.result


@pytest.mark.usefixtures("entrants_rule")
async def test_a_restart_goes_on_from_the_stored_urn_and_old_buttons_work(world, club):
    await club.begin_vote(9)
    while await club.answer_round():
        urn, sends = world.rows("SELECT * FROM balls"), len(world.sends())
        if not club.result:
            await world.restart_bot()
            assert (world.rows("SELECT * FROM balls"), len(world.sends())) == (urn, sends)
    record = await club.record()
    assert club.winner == record.proposals[record.winner - 1].text

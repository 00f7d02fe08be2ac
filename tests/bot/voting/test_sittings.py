"""The rules under which everyone votes: who may vote, what a sitting is, and when it ends."""

import pytest

from playground.crowd import is_question
from tests.bot.club import on_line, open_question
from tests.bot.looking import labels, ranking, since
from tests.bot.world import from_bot, last, saying

TEA_AND_MILK = ranking("Tea", "Milk"), ranking("Milk", "Tea")


def only_voters_are_in(club):
    for person in club.owner, club.organiser:
        del club.group.statuses[person.user.id]


async def test_someone_with_nothing_to_propose_is_told_they_may_vote_and_is_asked(world, club):
    await club.open()
    voter = await club.join()
    assert "Nothing to propose?" in last(voter.chat).text
    await club.fill(4)
    await club.command("/start_voting")
    assert not open_question(voter).quiet


async def test_the_start_is_announced_with_a_button_by_which_anyone_votes(world, club):
    await club.open("collect=1m")
    await club.fill(5)
    await world.skip(61)
    (announcement,) = saying(club.group, "Voting has begun")
    latecomer = club.person(taste=on_line(2))
    await world.tap(latecomer, announcement, "Vote")
    await club.answer_round([latecomer])
    (voter,) = world.rows("SELECT entry, user_id FROM answers JOIN members ON id = member_id")
    assert voter == (None, latecomer.user.id)


async def test_a_sitting_shows_how_far_it_has_come_and_undo_after_the_first(world, club):
    await club.begin_vote(9)
    member = club.asked[0]
    question = open_question(member)
    assert labels(question)[2:] == ["🤷 No preference"]
    assert question.text.endswith("Question 1")
    await club.answer_round([member])
    assert labels(question)[2:] == ["🤷 No preference", "↩️ Undo"]
    assert question.text.endswith("Question 2")


async def test_undo_asks_again_and_a_double_tap_undoes_one_answer(world, club):
    await club.begin_vote(9)
    member = club.asked[0]
    await club.answer_round([member])
    question = open_question(member)
    pair = set(question.parts("blockquote"))
    await club.answer_round([member])
    await world.restart_bot()
    member.tap(question, question.buttons[-1].callback_data)
    assert "already settled" in await world.tap(member, question, "Undo")
    assert (set(question.parts("blockquote")), world.count("answers")) == (pair, 1)


async def test_the_last_answer_of_a_sitting_can_be_undone_and_the_new_one_counts(world, club):
    await club.begin_vote([ranking("Tea", "Milk"), ranking("Milk", "Tea")])
    (voter,) = await club.let_in(ranking("Tea", "Milk"))
    await world.tap(voter, last(voter.chat), "Milk")
    await world.tap(voter, last(voter.chat), "Undo")
    await club.answer_all()
    assert club.winner == "Tea"
    assert "2 to 1 over Milk" in club.result.text
    assert "Turnout: 3 of" in club.result.text


async def test_no_preference_counts_on_neither_side(world, club):
    await club.begin_vote([ranking("Tea", "Milk"), ranking("Milk", "Tea")])
    assert "counted you for the one you entered" in last(club.members[0].chat).text
    (voter,) = await club.let_in(ranking("Tea", "Milk"))
    await world.tap(voter, last(voter.chat), "No preference")
    await club.answer_all()
    assert "1 to 1, level with" in club.result.text
    assert "picked in a draw" in club.result.text
    assert [a.choice for v in (await club.record()).voters for a in v.answers] == [None]


async def test_a_private_chat_holds_one_live_message_which_ends_as_the_result(world, club):
    await club.open("rule=triadic-final")  # It is sure to call someone back.
    await club.fill(13)
    receipts = {member: last(member.chat) for member in club.members}
    await club.command("/start_voting")
    while await club.answer_round():
        assert {len(since(member.chat, receipt)) for member, receipt in receipts.items()} == {1}
    await club.answer_all()
    assert [call for call in world.calls if call.method == "deleteMessage"], (
        "nobody was called back"
    )
    for member, receipt in receipts.items():
        (live,) = since(member.chat, receipt)
        assert (live.parts("blockquote")[1], live.buttons) == (club.winner, [])


async def test_a_reminder_goes_once_it_is_answered(world, club):
    await club.begin_vote(5)
    await world.skip(1_900)
    member = club.asked[0]
    assert saying(member.chat, "waiting for your vote")
    await club.answer_round([member])
    assert not saying(member.chat, "waiting for your vote")


async def test_a_repeat_vote_comes_without_a_sound_and_the_first_answer_stands(world, club):
    club.rule = "triadic-final"
    only_voters_are_in(club)
    cycle = ["Rock", "Paper", "Knife"]
    await club.begin_vote([ranking(*cycle[n:], *cycle[:n]) for n in range(3)])
    for member in club.members:
        await club.answer_round([member])
    early, _, late = club.members
    assert open_question(early).quiet
    assert "first answer stands" in open_question(early).text
    await club.answer_round([late])
    await world.skip(3_600 / 4 + 1)
    assert not club.asked
    assert "ran in a circle" in club.result.text


async def test_the_result_leaves_out_the_urn_that_the_final_overturned(world, club):
    entrants = [ranking("Soda", "Tea", "Milk"), ranking("Tea", "Soda", "Milk")]
    await club.begin_vote([ranking("Milk", "Tea", "Soda")] * 4 + entrants, "balls=20")
    await club.let_in(*[ranking("Tea", "Soda", "Milk")] * 5)
    await club.answer_all()
    assert club.winner == "Tea"
    assert "7 to 4 over Milk" in club.result.text
    assert "first rounds" not in club.result.text


async def test_one_member_who_is_awake_ends_nothing_and_the_result_says_few_voted(world, club):
    await club.begin_vote(7)
    await club.answer_all(club.members[:1])
    await world.skip(80_000)
    assert not club.result
    await world.skip(7_000)
    assert "7 of 9 members voted.\n6 of them only proposed" in club.result.text
    assert "Few voted" in club.result.text


async def test_a_vote_ends_at_once_when_nobody_else_could_change_it(world, club):
    only_voters_are_in(club)
    await club.begin_vote(5)
    while await club.answer_round():
        pass
    assert club.winner == "Plan 2"


@pytest.mark.parametrize("rule", [None, "triadic-final"])
async def test_a_last_call_waits_for_the_rest_of_the_group_and_a_newcomer_renews_it(
    world, club, rule
):
    club.rule = rule
    del club.group.statuses[club.owner.user.id]  # So that two are a majority.
    await club.begin_vote([ranking("Tea", "Milk"), ranking("Milk", "Tea")])
    assert "Last call" in club.card.text
    await world.skip(3_000)
    (voter,) = await club.let_in(ranking("Milk", "Tea"))
    await club.answer_round([voter])
    await world.restart_bot()
    await world.skip(3_000)
    assert not club.result
    await world.skip(700)
    assert club.winner == "Milk"


@pytest.mark.parametrize("has_private_chat", [True, False])
async def test_the_organiser_is_told_once_when_only_the_silent_hold_it_up(
    world, club, has_private_chat
):
    club.rule, club.organiser.chat.started = "triadic-final", has_private_chat
    await club.begin_vote([ranking("Tea", "Milk"), ranking("Milk", "Tea")] * 2)
    await club.let_in(ranking("Tea", "Milk"))
    await world.skip(6 * 3_600)
    (notice,) = saying(club.organiser.chat if has_private_chat else club.group, "holds up")
    assert not club.result
    assert "only the organiser" in await world.tap(club.members[0], notice, "Finish now")
    await world.tap(club.organiser, notice, "Finish now")
    assert club.result


async def test_with_patience_in_so_many_words_the_silent_are_not_waited_for(world, club):
    await club.begin_vote([ranking("Tea", "Milk"), ranking("Milk", "Tea")], "patience=10m")
    assert "won't wait for anyone who is silent for 10 minutes" in club.card.text
    await club.let_in(ranking("Tea", "Milk"))
    await world.skip(1_300)
    assert club.result


async def test_the_panel_shows_how_many_have_voted_and_are_awaited(world, club):
    await club.begin_vote(7)
    panel = await club.panel()
    assert "Have voted: 0 · still awaited: 7" in panel.text
    while club.members[0] in club.asked:
        await club.answer_round(club.members[:1])
    await world.tap(club.organiser, panel, "Refresh")
    assert "Have voted: 1 · still awaited: 6" in panel.text


async def test_being_forgotten_in_mid_vote_gives_no_second_vote(world, club):
    await club.begin_vote(5)
    (voter,) = await club.let_in(on_line(1))
    await club.answer_round([voter])
    await world.say(voter, "/forget_me")
    assert "can't vote in it again" in await world.tap(voter, club.card, "Vote")
    assert not is_question(from_bot(voter.chat)[-1])


async def test_each_voter_finds_their_own_answers_in_an_open_record(world, club):
    await club.begin_vote(4, "record=open")
    (voter,) = await club.let_in(on_line(3))
    await club.answer_all()
    record = await club.record()
    number = int(saying(voter.chat, "those of voter")[0].parts("bold")[0])
    assert record.voters[number - 1].entry is None
    assert record.voters[number - 1].answers


async def test_no_number_or_list_tells_who_came_first(world, club):
    await club.open()
    await club.fill(8)
    listing = await world.reply_to(club.members[0], "/proposals")
    await club.command("/start_voting")
    await club.answer_round()
    await club.command("/finish")
    record, arrival = await club.record(), [member.taste.proposal for member in club.members]
    by_number = [proposal.text for proposal in record.proposals]
    by_entry = [by_number[entry.proposal - 1] for entry in record.entries]
    assert [part.partition(". ")[2] for part in listing.parts("blockquote")[1:]] == by_number
    assert sorted(by_number) == sorted(by_entry) == arrival
    assert len({tuple(by_number), tuple(by_entry), tuple(arrival)}) == 3


async def test_the_group_hears_the_last_call_once(world, club):
    await club.begin_vote(TEA_AND_MILK)
    await club.answer_round(await club.let_in(TEA_AND_MILK[0]))
    (call,) = (m for m in saying(club.group, "Last call") if m is not club.card)
    assert (labels(call), call.quiet) == (["👆 Vote"], False)

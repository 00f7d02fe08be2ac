"""Results that the losing side can accept: ties, run-offs, quorums and very few voters."""

import csv
import re
from io import StringIO

import pytest

from bot.parsing.durations import DAY
from playground.person import Person
from tests.bot.club import open_question
from tests.bot.looking import labels, ranking
from tests.bot.world import from_bot, last, saying

FOOD = ["Pizza", "Sushi", "Soup"]
OTHER_WAY = ["Sushi", "Pizza", "Soup"]
TIED = [FOOD, FOOD, OTHER_WAY, OTHER_WAY]


async def vote(club, *people):
    for person in people:
        await club.world.tap(person, club.card, "Vote")
    while await club.answer_round(people):
        pass


def friends(club, *orders):
    """Make the owner, the organiser and these people the whole group."""
    people = [club.person(f"Friend {n}", taste=ranking(*order)) for n, order in enumerate(orders)]
    del club.group.statuses[club.owner.user.id], club.group.statuses[club.organiser.user.id]
    club.organiser = people[0]
    return people


async def test_six_friends_tie_in_ten_minutes_and_a_run_off_decides(world, club):
    *early, fifth, sixth = everyone = friends(club, *[FOOD] * 3, *[OTHER_WAY] * 3)
    await club.command("/start_election Dinner? vote=10m\n- Pizza\n- Sushi\n- Soup")
    await club.command("/start_voting")
    await vote(club, *early)
    await world.skip(8 * 60)
    await world.restart_bot()
    assert (club.result, "at the latest" in club.card.text) == (None, False)
    await vote(club, fifth, sixth)

    tie = club.result
    assert re.search(r"3 to 3, level with .*It is a tie .* picked in a draw", tie.text, re.DOTALL)
    assert "Turnout: 6 of 6" in tie.text
    assert "only the organiser" in await world.tap(sixth, tie, "Run-off")
    await world.tap(club.organiser, tie, "Run-off")
    assert "already has a run-off" in await world.tap(club.organiser, tie, "Run-off")
    assert all(open_question(friend) for friend in everyone)
    early[1].taste = ranking(*OTHER_WAY)
    while await club.answer_round(everyone):
        pass

    assert club.winner == "Sushi"
    for words in "run-off", "4 to 2 over Pizza", "beat every other", "Turnout: 6 of 6":
        assert words in club.result.text
    history = await club.reply_to("/history")
    assert "A run-off followed, and it chose Sushi" in history.text
    await world.tap(sixth, history, "1. Dinner?")
    await world.tap(sixth, history, "See the first vote")
    assert ("It is a tie" in history.text, "⚖️ Run-off" in labels(history)) == (True, False)
    await world.tap(club.organiser, club.result, "Hold it again")
    await world.tap(club.organiser, last(club.group), "Bring back 2")
    assert world.rows("SELECT text FROM proposals WHERE election_id = 3 ORDER BY text") == [
        ("Pizza",),
        ("Soup",),
    ]


async def test_an_association_misses_its_quorum_and_votes_again(world, club, triadbot, tmp_path):
    names = ["Ann", "Ben", "Cat"]
    orders = [names] * 4 + [names[::-1]] * 2 + [names]
    board = [club.person(f"Voter {n}", taste=ranking(*order)) for n, order in enumerate(orders)]
    for number, voter in enumerate(board):
        voter.user.username = f"voter_{number}"
    listed = ",".join(f"@{voter.user.username}" for voter in board)
    candidates = "".join(f"\n- {name}" for name in names)
    await club.command(f"/start_election Chair? vote=2d quorum=5 voters={listed}{candidates}")
    await club.command("/start_voting")
    await vote(club, *board[:4])
    await world.skip(2 * DAY + 1)

    (missed,) = saying(club.group, "nothing was chosen")
    assert "Turnout: 4 of 7" in missed.text
    assert not re.search(r"Winner|\d to \d|Ann", missed.text)
    assert labels(missed) == ["🔁 Hold it again"]
    for kind in "json", "csv":
        assert "missed its quorum" in (await triadbot("export", "--format", kind)).err
    assert "nothing was chosen" in (await world.reply_to(club.organiser, "/start s1")).text

    await world.tap(club.organiser, missed, "Hold it again")
    await world.tap(club.organiser, last(club.group), "Bring back 3")
    await club.command("/start_voting")
    await vote(club, *board[:3])
    await world.restart_bot()
    await vote(club, *board[3:6])
    await world.skip(2 * DAY + 1)

    text = club.result.text
    for words in "beat every other", "Turnout: 6 of 7", "Quorum: 5", "Voting closed":
        assert words in text
    scores = re.findall(r"(\d) to (\d) over (\w+)", text)
    assert (club.winner, len(scores)) == ("Ann", 2)
    await world.say(club.organiser, "/start s2")
    sheet = last(club.organiser.chat)
    assert all(words in sheet.text for words in ("Chair?", "Turnout: 6 of 7", "counted", "2027"))
    rows = list(csv.reader(StringIO(sheet.file.content.decode())))[2:]
    assert [(row[3], row[2], row[1]) for row in rows] == scores
    await triadbot("export", "-o", tmp_path / "chair.json")
    checked = (await triadbot("verify", tmp_path / "chair.json")).out
    assert re.findall(r"(\d) to (\d) against proposal \d: (\w+)", checked) == scores
    assert re.search(r"Turnout: +6,.*\nResult: +counted", checked)


async def test_one_voters_ballot_is_not_published(world, club, hold, triadbot):
    result = await hold(FOOD, "", [FOOD])
    assert not re.search(r"\d to \d|Sushi|Soup|estimate|beat", result.text)
    assert ("Turnout: 1 of 3" in result.text, labels(result)) == (True, ["🔁 Hold it again"])
    assert "no longer" in await world.press(club.organiser, result, "R:1:0")
    rows = list(csv.reader(StringIO((await triadbot("export", "--format", "csv")).out)))[1:]
    assert [cell for row in rows for cell in row if cell.isdigit()] == ["1"]
    assert not world.rows("SELECT 1 FROM elections WHERE chart_due OR chart_file")


async def test_two_voters_who_are_the_whole_group_get_their_counts(club):
    couple = friends(club, FOOD, FOOD)
    await club.command("/start_election Dinner?\n- Pizza\n- Sushi\n- Soup")
    await club.command("/start_voting")
    await vote(club, *couple)
    assert "2 to 0 over Sushi" in club.result.text


async def test_those_with_no_preference_are_mentioned(world, club):
    await club.command("/start_election Drink?\n- Tea\n- Coffee")
    await club.command("/start_voting")
    await vote(club, *(club.person(taste=ranking("Tea", "Coffee")) for _ in range(2)))
    undecided = await club.join()
    await world.tap(undecided, open_question(undecided), "No preference")
    await club.command("/finish")
    assert "2 to 0 over Coffee, and 1 had no preference" in club.result.text


async def test_level_winners_are_said_to_be_level_and_need_no_run_off(hold):
    result = await hold(FOOD, "winners=2", TIED)
    assert re.search(r"(Pizza and Sushi|Sushi and Pizza) are level", result.text)
    assert "⚖️ Run-off" not in labels(result)


async def test_a_run_off_among_several_winners_is_for_the_last_place(world, club, hold):
    orders = [["Tacos", *order] for order in TIED]
    await world.tap(club.owner, await hold(orders[0], "winners=2", orders), "Run-off")
    assert set(world.rows("SELECT text FROM proposals WHERE election_id = 2")) == {
        ("Pizza",),
        ("Sushi",),
    }
    assert world.rows("SELECT winners, phase FROM elections WHERE id = 2") == [(1, "voting")]


async def test_a_run_off_is_for_the_tied_winner_and_never_for_a_safe_one(world, club, hold):
    orders = [FOOD, FOOD, *[["Sushi", "Soup", "Pizza"]] * 2]
    while "Winners\nPizza" not in (result := await hold(FOOD, "winners=2", orders)).text:
        assert world.count("elections") < 12  # The order of the level winners is drawn.
    assert "tie between Pizza and Soup" in result.text
    await world.tap(club.organiser, result, "Run-off")
    query = "SELECT text FROM proposals JOIN elections e ON e.id = election_id WHERE run_off_of"
    assert sorted(world.rows(query)) == [("Pizza",), ("Soup",)]
    await vote(club, club.person(taste=ranking("Soup", "Pizza")))
    await club.command("/finish")
    await world.tap(club.organiser, club.result, "Hold it again")
    await world.tap(club.organiser, last(club.group), "Bring back 1")
    assert "• Pizza" in last(club.group).text


async def test_the_history_names_the_winner_of_the_last_run_off(world, club, hold):
    await world.tap(club.organiser, await hold(FOOD, "", TIED), "Run-off")
    await club.answer_round()
    await club.command("/finish")
    unlucky = next(order for order in TIED if order[0] != club.winner)
    for member in club.members:
        member.taste = ranking(*unlucky)
    await world.tap(club.organiser, club.result, "Run-off")
    await club.answer_round()
    await club.command("/finish")
    history = await club.reply_to("/history")
    assert re.findall(r"it chose (\w+)", history.text) == [unlucky[0]] * 2

    for label in "1. Lunch?", "Hide", "Yes", "1. Lunch?":
        await world.tap(club.owner, history, label)
    assert [label for label in labels(history) if "See" in label] == ["⚖️ See the first vote"]


async def test_a_run_off_with_no_winner_leaves_the_first_result(world, club, hold):
    await world.tap(club.organiser, await hold(FOOD, "quorum=4", TIED), "Run-off")
    await world.skip(DAY + 1)
    assert "the first result stands" in saying(club.group, "nothing was chosen")[0].text


async def test_a_short_voter_list_does_not_publish_its_ballots_to_the_group(world, club):
    pair = [club.person(taste=ranking(*FOOD)) for _ in range(2)]
    voters = " ".join(person.mention for person in pair)
    command = f"/start_election Lunch? collect=0 voters={voters}\n- Pizza\n- Sushi\n- Soup"
    await club.command(command, html=True)
    await vote(club, *pair)
    assert "Turnout: 2 of 2" in club.result.text
    assert not re.search(r"\d to \d|Sushi|Soup", club.result.text)
    assert labels(club.result) == ["🔁 Hold it again"]


async def test_an_older_rule_does_not_call_its_urn_a_draw(hold):
    orders = [FOOD] * 3 + [["Sushi", "Soup", "Pizza"]] * 2 + [["Soup", "Pizza", "Sushi"]] * 2
    text = (await hold(FOOD, "rule=triadic-final", orders)).text
    assert ("ran in a circle" in text, "settled it for" in text) == (True, True)
    assert "picked in a draw" not in text


async def test_a_counted_result_of_entries_has_no_warning_of_few_voters(club):
    await club.open()
    for proposal in *["Pizza"] * 6, "Sushi":
        await club.join(proposal=proposal)
    voter = await club.join(proposal="Soup", taste=ranking("Soup", "Pizza", "Sushi"))
    await club.command("/start_voting")
    await club.answer_round([voter])
    await club.command("/finish")
    assert "beat every other" in club.result.text
    assert ("Turnout: 8 of 10" in club.result.text, "Few" in club.result.text) == (True, False)


async def test_a_run_off_does_not_ask_someone_who_has_left_since(world, club, hold):
    result = await hold(FOOD, "", TIED)
    club.members[0].leave(club.group)
    await world.tap(club.organiser, result, "Run-off")
    assert club.asked == club.members[1:]


async def test_newcomers_who_must_wait_cannot_pack_a_run_off(world, club):
    during, after, leaver = (Person(world.telegram, "New") for _ in range(3))
    await club.command("/settings newcomers=wait", by=club.owner)
    await club.command("/start_election Dinner? collect=0\n- Pizza\n- Sushi")
    during.join(club.group)
    await vote(club, *(club.person(taste=ranking(*order)) for order in TIED))
    await club.command("/finish")
    await world.skip(3 * DAY)
    for person in after, leaver:
        person.join(club.group)
    leaver.leave(club.group)
    await world.tap(club.organiser, club.result, "Run-off")
    for person in during, after:
        assert "before you joined" in await world.tap(person, club.card, "Vote")
    assert "Have voted: 0 of 6" in club.card.text
    await world.tap(club.owner, club.card, "Vote")
    assert "Which of these two?" in last(club.owner.chat).text
    await world.skip(33 * DAY)
    assert not world.count("newcomers")


async def test_a_run_off_is_held_where_its_button_stands(world, club, hold):
    club.group.topics = {7: True}
    await hold(FOOD, "", TIED, thread_id=7)
    await club.open(thread_id=7)
    history = await club.reply_to("/history")
    for label in "Lunch?", "Run-off":
        await world.tap(club.organiser, history, label)
    assert world.rows("SELECT thread_id FROM elections WHERE run_off_of") == [(None,)]


async def test_a_series_waits_for_a_run_off_and_then_repeats_its_own_list(world, club, hold):
    result = await hold(FOOD, "repeat=daily vote=5h", TIED)
    await world.skip(DAY - 3_600)
    await world.tap(club.organiser, result, "Run-off")
    await world.skip(6 * 3_600)
    assert world.rows("SELECT election_id, skipped FROM repeats") == [(3, 0)]
    assert len(world.rows("SELECT 1 FROM proposals WHERE election_id = 3")) == len(FOOD)


async def test_few_who_saw_a_proposal_are_not_given_as_a_count(world, club):
    await club.begin_vote(24, "effort=quick")
    await club.answer_round(club.members[:3])
    await club.command("/finish")
    await world.tap(club.organiser, club.result, "Ranking")
    assert re.search(r"few compared it with the next: only \d of 24", last(club.group).text)


@pytest.mark.parametrize(("entry", "words"), [(None, "only they know"), ("Pizza", "is yours")])
async def test_the_card_says_who_can_see_a_voters_answers(club, entry, words):
    await club.open()
    assert "Nobody here sees your answers" in club.card.text
    await club.command("/cancel_election")
    await club.command("/start_election Dinner? record=open\n- Pizza\n- Sushi\n- Soup")
    await club.join(proposal=entry)
    await club.command("/start_voting")
    assert all(
        words in message.text for message in from_bot(club.group) if "Vote" in str(labels(message))
    )
    assert words in club.card.text

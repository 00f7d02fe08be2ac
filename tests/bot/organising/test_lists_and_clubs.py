"""A list alone, contests with blind judging, clubs, and the words on the settings' buttons."""

import re

import pytest

from bot.parsing.durations import DAY
from tests.bot.looking import ballot, labels, ranking
from tests.bot.world import from_bot, last, saying

FOOD = ["Pizza", "Sushi", "Soup"]
LIST = "".join(f"\n- {name}" for name in FOOD)


@pytest.mark.parametrize(
    "rest", [f"collect=0{LIST}", f"collect=0m vote=10m{LIST}", "collect=0\nPizza\nSushi\nSoup"]
)
async def test_one_message_takes_friends_to_their_first_question(world, club, rest):
    await club.command(f"/start_election Dinner? {rest}")
    assert (sorted(ballot(world)), club.card.edits <= 1) == (sorted(FOOD), True)
    assert not re.search(
        "(?i)proposals (wanted|close|sent)", str([c.parameters for c in world.calls])
    )
    assert "Which is your favourite" in last((await club.join()).chat).text
    assert last(club.group) is club.card


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ("", "two or more"),
        ("\n- Tea\n- tea", "two or more"),
        (f"rule=triadic{LIST}", "first enter"),
    ],
)
async def test_a_vote_cannot_start_at_once_on_nothing(world, club, rest, cause):
    assert cause in (await club.reply_to(f"/start_election Dinner? collect=0 {rest}")).text
    assert not world.count("elections")


async def test_a_vote_that_started_at_once_is_held_again_on_its_list(world, club):
    await club.command(f"/start_election Dinner? collect=0{LIST}")
    await club.command("/cancel_election")
    await club.command("/again")
    assert world.rows("SELECT count(*) FROM proposals WHERE election_id = 2") == [(3,)]
    assert "Voting is under way" in club.card.text


async def test_each_0_keeps_members_from_adding_and_asks_for_nothing(world, club):
    await club.command(f"/start_election Chair? each=0 collect=2h{LIST}")
    member = await club.join()
    for refusal in await world.say(member, "Joke") + await club.command("/propose Joke", by=member):
        assert "only the organiser adds" in refusal.text
    await club.command("/add Tacos")
    await world.skip(2 * 3_600 - 60)
    said = " ".join(m.text for m in from_bot(club.group) + from_bot(member.chat))
    assert not re.search("wanted|Got one|to propose|Send me|Proposals close", said)
    assert sorted(ballot(world)) == sorted([*FOOD, "Tacos"])


async def test_the_lists_receipt_starts_the_vote_for_the_organiser_alone(world, club):
    receipt = (await club.command(f"/start_election Dinner?{LIST}"))[-1]
    assert "only the organiser" in await world.tap(club.person(), receipt, "Start the vote")
    await world.tap(club.organiser, receipt, "Start the vote")
    assert "already begun" in await world.tap(club.organiser, receipt, "Start the vote")
    assert "Voting is under way" in club.card.text


async def contest(club, options):
    await club.open(options)
    await club.fill([ranking(name, *FOOD) for name in FOOD])
    await club.let_in(ranking(*FOOD))


async def test_a_contest_is_judged_blind_and_names_only_the_winners_author(world, club):
    await contest(club, "names=after")
    assert all(saying(member.chat, "result names those who win") for member in club.members)
    await club.command("/start_voting")
    await club.answer_all()
    await club.command("/results")
    await world.tap(club.owner, club.result, "Ranking")
    assert "Pizza\n✍️ Member 0" in club.result.text
    shown = [call.parameters.get("text", "") for call in world.sends()]
    assert all("Winner" in text for text in shown if "Member" in text)
    assert not [text for text in shown if re.search("Member [12]", text)]


async def test_showing_names_later_names_nobody_who_entered_a_blind_contest(world, club):
    await contest(club, "names=after")
    await club.steer(club.organiser, "Names", "Show names")
    await club.command("/add Tacos", by=club.members[1])
    listing = await world.reply_to(club.members[2], "/proposals")
    assert "Sushi\n✍️" not in listing.text
    assert "Member 0" not in listing.text


async def test_a_winners_author_is_notified_in_private(club):
    await contest(club, "")
    await club.command("/start_voting")
    await club.answer_all()
    told = [bool(saying(member.chat, "Your proposal won")) for member in club.members]
    assert (told, last(club.members[0].chat).quiet) == ([True, False, False, False], False)
    assert "Member 0" not in club.result.text


async def test_a_series_that_carries_the_rest_stops_when_its_list_runs_out(world, club):
    await club.command(f"/start_election Book? collect=0 vote=1h repeat=weekly carry=rest{LIST}")
    voters = [club.person(taste=ranking(*FOOD)) for _ in range(3)]
    for expected in FOOD[:2]:
        for voter in voters:
            await world.tap(voter, club.card, "Vote")
        await club.answer_all(voters)
        await world.skip(3_601)
        assert club.winner == expected
        await world.skip(7 * DAY - 3_500)
    assert "Fewer than two proposals are left" in last(club.group).text


async def test_settings_speak_in_everyday_words_and_hide_the_machinery(world, club):
    screen = await club.reply_to("/settings", by=club.owner)
    await world.tap(club.owner, screen, "Defaults")
    everyday = labels(screen)
    assert not re.search(r"\b(ties|each|ask|rule|balls|patience|lang|carry)\b", str(everyday))
    for option in everyday[:-2]:
        await world.tap(club.owner, screen, option)
        assert "=" not in str(labels(screen))
        for label in labels(screen)[1], "Defaults":
            await world.tap(club.owner, screen, label)
    assert "carry=rest" in screen.text
    refusal = await club.reply_to("/start_election Lunch? colour=red")
    assert not re.search("ties|balls|patience|rule", refusal.text)
    await club.open("ties=remove balls=2 patience=1h")
    assert world.rows("SELECT ties, balls_wanted FROM elections") == [("remove", 2)]


async def test_a_winner_is_not_carried_over_in_other_punctuation(world, club):
    await club.command('/start_election Book? repeat=daily carry=rest\n- Dune\n- "Dune"\n- Emma')
    await club.let_in(*[ranking("Dune", "Emma")] * 3)
    await club.command("/start_voting")
    await club.outwait(club.members)
    await world.skip(DAY)
    assert world.rows("SELECT text FROM proposals WHERE election_id = 2") == [("Emma",)]


async def test_with_each_0_nobody_is_advised_to_send_what_would_be_refused(world, club):
    await club.open("each=0\n- Tea\n- Pie")
    member = await club.join()
    await world.tap(member, last(member.chat), "See the proposals")
    assert last(member.chat).text.endswith("Tap one to back it.")
    assert "/add" in (await club.reply_to("/propose Jam")).text

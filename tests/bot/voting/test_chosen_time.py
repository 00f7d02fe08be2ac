"""A time that somebody chose, the group's one reminder, and the quorum."""

import pytest

from tests.bot.club import open_question
from tests.bot.looking import ranking
from tests.bot.world import last, saying

DISHES = "Pizza", "Sushi", "Soup"
LISTED = "".join(f"\n- {dish}" for dish in DISHES)
MINUTE, HOUR = 60, 3_600


async def vote_on(club, options="", voters=5):
    """The owner and the organiser are in the group too, and have not joined."""
    await club.command(f"/start_election Lunch? {options}{LISTED}")
    await club.let_in(*[ranking(*DISHES)] * voters)
    await club.command("/start_voting")


async def answer(club, members=None):
    while await club.answer_round(members):
        pass


def reminders(club):
    return saying(club.group, "still time to vote")


@pytest.mark.parametrize("way", ["typed", "default", "panel", "extended", "again"])
async def test_a_chosen_time_stands_against_a_safe_lead(world, club, way):
    if way == "default":
        await club.command("/settings vote=30m", by=club.owner)
    elif way == "again":
        await club.command("/start_election Lunch? vote=30m")
        await club.command("/cancel_election")
    command = "/again" if way == "again" else "/start_election"
    await club.command(f"{command} Lunch? {'vote=30m' if way == 'typed' else ''}{LISTED}")
    if way == "panel":
        await club.steer(club.organiser, "Voting time")
        panel = last(club.organiser.chat)
        assert "only if everyone has voted" in panel.text
        await world.tap(club.organiser, panel, "30 minutes")
    assert ("at most" in club.card.text) == (way == "extended")
    await club.let_in(*[ranking(*DISHES)] * 5)
    await club.command("/start_voting")
    if way == "extended":
        assert "Voting ends: " in (await club.reply_to("/extend 30m")).text
    await answer(club)
    await world.restart_bot()
    await world.skip(28 * MINUTE + 24 * HOUR * (way == "extended"))
    assert not club.result
    assert "Voting ends: " in club.card.text
    assert not saying(club.group, "Last call") + saying(club.group, "💤")
    await world.skip(2 * MINUTE)
    assert club.winner == "Pizza"


@pytest.mark.parametrize("options", ["", "vote=30m patience=1m", "vote=30m rule=triadic-final"])
async def test_any_other_vote_ends_on_a_safe_lead(world, club, options):
    await vote_on(club, options)
    assert "at the latest" in club.card.text
    began = world.time.now()
    await club.answer_all()
    assert club.winner == "Pizza"
    assert world.time.now() - began < 10 * MINUTE


async def test_a_vote_from_an_earlier_release_ends_as_it_did_even_if_extended(world, club):
    await vote_on(club, "vote=30m")
    async with world.app.database.transaction() as store:
        election = await store.elections.newest()
        election.time_chosen = None
        await store.elections.save(election)
    assert "at the latest" in (await club.reply_to("/extend 1h")).text
    await answer(club)
    assert club.winner == "Pizza"


async def test_an_extension_calls_off_a_last_call(world, club):
    await club.command(f"/start_election Lunch?{LISTED}")
    await club.let_in(*[ranking(*DISHES)] * 2, ranking(*reversed(DISHES)))
    await club.command("/start_voting")
    await answer(club)
    await world.skip(31 * MINUTE)
    await answer(club)
    assert "Last call" in club.card.text
    await club.command("/extend 1h")
    await world.skip(6 * HOUR)
    assert "Last call" not in club.card.text
    assert not club.result


async def test_a_chosen_time_ends_once_the_last_member_has_finished(world, club):
    del club.group.statuses[club.owner.user.id]
    await vote_on(club, "vote=30m")
    await answer(club)
    slow = club.organiser
    slow.taste = ranking(*DISHES)
    await world.press(slow, club.card, club.card.buttons[0].callback_data)
    await club.answer_round([slow])
    await world.skip(10 * MINUTE)
    assert "Have voted: 6 of 6" in club.card.text
    assert open_question(slow)
    assert not club.result
    await answer(club, [slow])
    assert club.winner == "Pizza"


async def test_the_group_is_reminded_once_when_a_quarter_of_the_time_is_left(world, club):
    await vote_on(club, "vote=40m quorum=4")
    await answer(club, club.members[:2])
    await world.skip(35 * MINUTE)
    await club.command("/extend 40m")
    await world.restart_bot()
    await world.skip(23 * MINUTE)
    assert not reminders(club)
    await world.skip(3 * MINUTE)
    (reminder,) = reminders(club)
    for words in "Have voted: 2 of 7", "It needs 2 more":
        assert words in reminder.text
        assert words in club.card.text
    assert "Member" not in reminder.text
    await club.command("/extend 4h")
    await world.restart_bot()
    await world.skip(4 * HOUR)
    assert len(reminders(club)) == 1


async def test_an_entry_counts_towards_the_quorum(world, club):
    await club.begin_vote(3, "vote=1h quorum=4")
    await world.skip(46 * MINUTE)
    for message in club.card, *reminders(club):
        assert "the turnout is 3 of 5" in message.text
        assert "It needs 1 more" in message.text
    assert reminders(club)


@pytest.mark.parametrize("rule", ["triadic-once", "triadic-final", "triadic"])
async def test_no_vote_ends_early_below_its_quorum(world, club, rule):
    await club.begin_vote(5, f"rule={rule} quorum=80% patience=1m vote=50m")
    assert "Quorum: 80%, or 6 voters. It needs 1 more" in club.card.text
    await club.answer_all()
    await world.restart_bot()
    await world.skip(30 * MINUTE)
    await club.answer_all()
    assert world.rows("SELECT phase FROM elections") == [("voting",)]
    assert not saying(club.group, "Last call")
    (quiet,) = saying(club.group, "gone quiet")
    assert "It needs 1 more" in quiet.text
    club.owner.leave(club.group)  # Now five are enough.
    await world.settle()
    await club.answer_all()
    assert club.winner
    await club.record()


async def test_the_card_shows_a_default_quorum_from_the_start(club):
    await club.command("/settings quorum=40%", by=club.owner)
    for _ in range(4):
        club.person()
    await club.open()
    assert "Quorum: 40%, or 3 voters. With fewer, nobody wins." in club.card.text
    await club.command("/cancel_election")
    await club.open("quorum=0")
    assert "Quorum" not in club.card.text


async def test_a_share_is_of_the_voter_list(club):
    for _ in range(8):
        club.person()
    await club.open("quorum=50% voters=@anna,@benno,@carla")
    assert "50%, or 2 voters" in club.card.text
    await club.command("/cancel_election")
    await club.command("/again")
    assert "50%, or 2 voters" in club.card.text


@pytest.mark.parametrize("command", ["/settings", "/start_election Lunch?"])
async def test_a_bad_quorum_is_refused(world, club, command):
    for value in "101%", "-1", "2.5", "half", "%", "9" * 30:
        refusal = await club.reply_to(f"{command} quorum={value}", by=club.owner)
        assert "whole number of people" in refusal.text
    assert not world.count("elections")

"""/settings: who starts, who votes, and the group's defaults."""

import pytest

from playground.person import Person
from tests.bot.club import Club
from tests.bot.looking import ballot, labels
from tests.bot.organising.calendar import DAY, go_to, times_on
from tests.bot.world import last

GAMES = ["Azul", "Catan", "Chess", "Dixit", "Risk", "Uno"]
LISTED = "".join(f"\n- {game}" for game in GAMES)


async def set_up(club, settings, **details):
    return await club.reply_to(f"/settings {settings}", by=club.owner, **details)


async def arrive(world, club):
    newcomer = Person(world.telegram, "Newcomer")
    newcomer.join(club.group)
    await world.settle()
    return newcomer


async def test_only_admins_change_settings(world, club):
    assert "Only an admin" in (await club.reply_to("/settings starters=admins")).text
    screen = await set_up(club, "")
    assert "Only an admin" in await world.tap(club.organiser, screen, "Only admins start")
    assert "Anyone may start" in screen.text
    assert "Only admins may" in (await set_up(club, "starters=admins", anonymously=True)).text


async def test_starters_admins_guards_every_way_to_start(world, club):
    await club.begin_vote(1)
    prompt = await club.reply_to("/start_election")
    await set_up(club, "starters=admins")
    channel = world.telegram.add_channel("Own")
    refusals = [
        (await club.reply_to("/start_election Lunch?")).text,
        (await club.reply_to("/start_election Lunch?", as_channel=channel)).text,
        (await club.reply_to("Lunch?", reply_to=prompt)).text,
        (await club.reply_to("/again")).text,
        await world.tap(club.organiser, club.result, "again"),
    ]
    assert ["only admins start" in refusal for refusal in refusals] == [True] * 5
    await club.open(by=club.owner)
    assert world.count("elections") == 2


async def test_buttons_set_access_and_defaults_and_take_them_back(world, club):
    screen = await set_up(club, "")
    taps = "Only admins start", "Newcomers wait", "Defaults", "expert", "rule", "triadic-final"
    for label in *taps, "Defaults", "Voting time", "4 hours":
        await world.tap(club.owner, screen, label)
    assert labels(screen)[:2] == ["Let anyone start", "Let newcomers vote"]
    assert "rule=triadic-final" in screen.text
    for label in "Defaults", "expert", "rule", "As usual", "Let anyone start":
        await world.tap(club.owner, screen, label)
    await club.open()
    assert world.rows("SELECT rule, vote FROM elections") == [("triadic-once", 14_400)]
    assert "no longer" in await world.press(club.owner, screen, "A:1")


async def test_an_option_is_the_default_until_an_organiser_gives_another(world, club):
    await set_up(club, "rule=triadic each=1 patience=2 minutes")
    await world.restart_bot()
    await club.open("each=2")
    await club.command("/cancel_election")
    assert "does not rank" in (await club.reply_to("/start_election Two? winners=2")).text
    await set_up(club, "each=default")
    await club.command("Lunch?", reply_to=await club.reply_to("/start_election"))
    await Club(world).open()
    assert world.rows("SELECT rule, proposals_each, patience FROM elections") == [
        ("triadic", 2, 120),
        ("triadic", 3, 120),
        ("triadic-once", 3, None),
    ]


async def test_clock_times_as_defaults_are_read_for_each_election(world, club):
    await set_up(club, "collect=Friday 11:00 vote=Friday 12:00 tz=Berlin")
    friday = await go_to(world, "Fri 11:30")
    await club.open()
    assert times_on(club.card, since=friday) == ["+7 11:00", "+7 12:00"]


async def test_a_bad_setting_is_refused_with_its_cause_and_nothing_is_kept(club):
    for settings, cause in [
        ("starters admins", "no setting there"),
        ("starter=admins", "Did you mean starters?"),
        ("starters=me", "anyone, admins"),
        ("starters=admins winners=11", "1…10"),
        ("starters=admins winners=2 rule=triadic", "does not rank"),
        ("collect=Friday 18:00", "Which time zone"),
        ("tz=Berlin collect=1 March", "comes only once"),
    ]:
        assert cause in (await set_up(club, settings)).text
    text = (await set_up(club, "")).text
    assert "Anyone may start" in text
    assert "start with" not in text


async def test_newcomers_wait_for_the_next_election(world, club):
    await set_up(club, "newcomers=wait")
    early = await arrive(world, club)
    await club.open()
    late = await arrive(world, club)
    await world.restart_bot()
    await world.say(late, "/forget_me")
    assert "before you joined" in await world.tap(late, club.card, "Take part")
    assert "before you joined" in (await club.reply_to("/propose Mine", by=late)).text
    await club.command("/propose Ours", by=early)
    await club.command("/add Theirs")
    await club.command("/start_voting")
    assert "before you joined" in await world.tap(late, club.card, "Vote")
    assert ballot(world) == ["Ours", "Theirs"]

    await club.command("/cancel_election")
    await club.open("collect=7d")
    await world.tap(late, club.card, "Take part")
    assert "Send me your proposal" in last(late.chat).text
    await world.skip(90_000)
    assert not world.count("newcomers")


@pytest.mark.parametrize("error", [-7_200, 7_200])
async def test_a_wrong_clock_does_not_change_who_is_a_newcomer(world, club, monkeypatch, error):
    await set_up(club, "newcomers=wait")
    early = await arrive(world, club)
    true_time = world.clock.unix
    monkeypatch.setattr(world.clock, "unix", lambda: true_time() + error)
    await club.open()
    late = await arrive(world, club)
    await club.command("/propose Soup", by=early)
    await club.command("/propose Curry", by=late)
    assert ballot(world) == ["Soup"]


async def test_whoever_joined_during_an_outage_votes_in_the_next_of_a_series(world, club):
    await set_up(club, "newcomers=wait")
    await club.open("repeat=daily collect=1h vote=1h tz=UTC")
    await world.skip(DAY / 2)
    await world.stop_bot()
    early = Person(world.telegram, "Early")
    early.join(club.group)
    world.clock.advance(DAY / 2 + 600)
    await world.start_bot()
    await world.skip(60)
    await club.command("/propose Soup", by=early)
    assert world.rows("SELECT election_id FROM proposals WHERE text = 'Soup'") == [(2,)]


async def test_newcomers_vote_by_default_and_whoever_is_in_stays_in(world, club):
    await club.open()
    first, second = await arrive(world, club), await arrive(world, club)
    await club.command("/propose Soup", by=first)
    await set_up(club, "newcomers=wait")
    first.leave(club.group)
    first.join(club.group)
    await club.command("/propose Curry", by=first)
    await club.command("/propose Salad", by=second)
    assert ballot(world) == ["Curry"]


@pytest.mark.parametrize(("status", "is_known"), [("administrator", True), ("member", False)])
async def test_only_an_admin_bot_knows_of_an_unannounced_newcomer(world, club, status, is_known):
    club.group.bot_status = status
    await set_up(club, "newcomers=wait")
    await club.open()
    late = Person(world.telegram, "Late")
    late._move(club.group, late.user, "member")
    await club.command("/propose Mine", by=late)
    assert ballot(world) == ([] if is_known else ["Mine"])


async def test_settings_and_newcomers_follow_a_group_that_becomes_a_supergroup(world):
    club = Club(world, kind="group")
    await club.open()
    await set_up(club, "starters=admins newcomers=wait effort=quick")
    late = await arrive(world, club)
    club.group = club.owner.upgrade(club.group)
    await world.settle()
    assert "before you joined" in await world.tap(late, club.card, "Take part")
    text = (await club.reply_to("/settings@triad_bot", by=club.owner)).text
    assert "Only admins may" in text
    assert "effort=quick" in text


async def test_newcomers_who_must_wait_are_not_counted_in_the_turnout(world, club):
    await club.command("/settings newcomers=wait", by=club.owner)
    await club.command(f"/start_election Game?{LISTED}")
    *_, leaver = newcomers = [Person(world.telegram, "New") for _ in range(4)]
    for person in newcomers:
        person.join(club.group)
    leaver.leave(club.group)
    await club.command("/start_voting")
    assert "Have voted: 0 of 2" in club.card.text


async def test_the_groups_zone_can_be_taken_back(club):
    assert "Berlin" in (await club.reply_to("/settings tz=Berlin", by=club.owner)).text
    assert "Berlin" not in (await club.reply_to("/settings tz=default", by=club.owner)).text

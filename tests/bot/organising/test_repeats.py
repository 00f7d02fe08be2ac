"""Elections that open again by themselves."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from bot.organising.repeats import next_time
from tests.bot.club import Club, on_line
from tests.bot.looking import labels
from tests.bot.organising.calendar import BERLIN, DAY, go_to, times_on
from tests.bot.world import last, saying

BRIEF = "collect=1h vote=1h tz=UTC"
GAMES = ["Azul", "Catan", "Chess", "Dixit", "Risk", "Uno"]
LISTED = "".join(f"\n- {game}" for game in GAMES)


@pytest.mark.parametrize(
    ("period", "first", "following"),
    [
        ("weekly", "2027-03-22 18:00", ["03-29 18:00", "04-05 18:00"]),
        ("daily", "2027-03-27 02:30", ["03-28 03:30", "03-29 02:30"]),
        ("daily", "2027-10-30 18:00", ["10-31 18:00", "11-01 18:00"]),
        ("monthly", "2027-01-31 09:00", ["02-28 09:00", "03-31 09:00", "04-30 09:00"]),
        ("monthly", "2028-01-30 09:00", ["02-29 09:00", "03-30 09:00"]),
        ("monthly", "2027-01-29 09:00", ["02-28 09:00", "03-29 09:00"]),
        ("monthly", "2027-02-28 09:00", ["03-28 09:00", "04-28 09:00"]),
    ],
)
def test_the_local_time_holds_through_clock_changes_and_short_months(period, first, following):
    unix = start = datetime.fromisoformat(first).replace(tzinfo=BERLIN).timestamp()
    for expected in following:
        unix = next_time(period, start, "Europe/Berlin", after=unix + 1)
        assert f"{datetime.fromtimestamp(unix, BERLIN):%m-%d %H:%M}" == expected


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Santiago", "Australia/Lord_Howe"])
@pytest.mark.parametrize("hour", [0, 1, 2, 23])
def test_every_day_of_a_year_has_one_time(zone, hour):
    unix = first = datetime(2027, 1, 1, hour, 15, tzinfo=ZoneInfo(zone)).timestamp()
    for _ in range(365):
        unix = next_time("daily", first, zone, after=unix)
    assert datetime.fromtimestamp(unix, ZoneInfo(zone)).timetuple()[:5] == (2028, 1, 1, hour, 15)


async def test_next_weeks_election_has_the_organisers_list_and_settings(world, club):
    monday = await go_to(world, "Mon 09:00")
    await club.command(
        "/start_election Film? until Friday 11:00, vote until Friday 12:00\n- Dune\n- Heat\n"
        "repeat=weekly winners=2 tz=Berlin"
    )
    first_card = club.card
    assert "Repeats every week, until the organiser stops it" in first_card.text
    await club.join(proposal="Alien")
    await world.tap(club.organiser, panel := await club.panel(), "Effort")
    await world.tap(club.organiser, panel, "quick")
    await club.command("/start_voting")
    await world.restart_bot()
    await go_to(world, "Mon 08:59")
    assert world.count("elections") == 1
    await go_to(world, "Mon 09:01")
    assert times_on(club.card, since=monday) == ["+11 11:00", "+11 12:00", "+14 09:00"]
    assert (
        world.rows("SELECT question, winners, effort FROM elections") == [("Film?", 2, "quick")] * 2
    )
    listed = world.rows("SELECT text FROM proposals WHERE election_id = 2 ORDER BY text")
    assert listed == [("Dune",), ("Heat",)]
    assert not first_card.buttons


async def test_the_organiser_stops_it_from_the_card_even_between_elections(world, club):
    await club.open(f"repeat=daily {BRIEF}")
    await world.skip(DAY / 2)
    assert labels(club.card) == ["⏹ Stop repeating"]
    data = club.card.buttons[0].callback_data
    assert "only the organiser" in await world.press(club.person(), club.card, data)
    await world.press(club.organiser, club.card, data)
    assert "no longer repeat" in last(club.group).text
    assert "Repeats" not in club.card.text
    assert "no longer repeats" in await world.press(club.organiser, club.card, data)
    await world.skip(DAY)
    assert world.count("elections") == 1


@pytest.mark.parametrize(("period", "days", "opened"), [("daily", 7, 0), ("weekly", 7, 1)])
async def test_a_long_outage_gives_one_election_or_none(world, club, period, days, opened):
    await club.open(f"repeat={period} {BRIEF}")
    await world.skip(3 * 3_600)
    await world.stop_bot()
    world.clock.advance(days * DAY)
    await world.start_bot()
    await world.skip(60)
    assert world.count("elections") == 1 + opened
    assert len(saying(club.group, "couldn't open this election on time")) == 1 - opened
    await world.skip(days * DAY if opened else DAY)
    assert world.count("elections") == 2 + opened


async def test_a_time_is_skipped_while_an_election_runs(world, club):
    await club.open("repeat=daily collect=36h tz=UTC")
    await world.skip(DAY + 60)
    assert last(club.group) is club.card
    await world.skip(DAY - 3_600)
    assert world.count("elections") == 1
    await world.skip(3_600)
    assert world.count("elections") == 2


async def test_a_vote_that_is_just_ending_is_waited_for(world, club):
    await club.open("repeat=daily collect=12h vote=12h10m tz=UTC\n- Soup\n- Curry")
    await world.skip(DAY + 900)
    assert world.rows("SELECT phase FROM elections") == [("finished",), ("collecting",)]


async def test_it_stops_after_three_in_a_row_without_a_voter(world, club):
    await club.open(f"repeat=daily {BRIEF}\n- Plan 1\n- Plan 2\n- Plan 3")
    await world.skip(DAY + 60)
    await club.let_in(on_line(1))
    await club.command("/start_voting")
    await club.answer_round()
    await world.skip(6 * DAY)
    assert world.count("elections") == 5
    assert "Nobody voted three times" in last(club.group).text


async def test_an_entry_for_one_of_two_keeps_a_series_going(world, club):
    await club.open(f"repeat=daily {BRIEF}\n- Soup\n- Curry")
    for _ in range(3):
        await club.join(proposal="Soup")
        await world.skip(DAY + 60)
    assert (world.count("answers"), club.winner) == (0, "Soup")
    assert world.count("elections") == 4


@pytest.mark.parametrize("change", ["leaves", "is forgotten", "is no admin"])
async def test_it_stops_when_its_organiser_may_no_longer_start_one(world, club, change):
    await club.open(f"repeat=daily {BRIEF}")
    if change == "leaves":
        club.organiser.leave(club.group)
    elif change == "is forgotten":
        club.organiser.say("/forget_me")
    else:
        await club.command("/settings starters=admins", by=club.owner)
    await world.skip(2 * DAY)
    assert (world.count("elections"), world.count("repeats")) == (1, 0)
    assert "may no longer start" in last(club.group).text


@pytest.mark.parametrize("anonymously", [False, True])
async def test_an_admins_series_outlasts_retention_and_an_upgrade(world, anonymously):
    await world.restart_bot(retention_days=0)
    club = Club(world, kind="group")
    await club.command("/settings starters=admins", by=club.owner)
    await club.open(f"repeat=daily {BRIEF}", by=club.owner, anonymously=anonymously)
    await world.skip(DAY / 2)
    club.group = club.owner.upgrade(club.group)
    await world.skip(DAY / 2 + 60)
    assert "Proposals wanted" in club.card.text


async def test_a_second_try_or_again_starts_no_second_series(world, club):
    await club.command("/start_election Flm? repeat=weekly")
    assert "don't know this group's time zone" in last(club.group).text
    await club.command("/cancel_election")
    await club.command("/start_election Film? repeat=weekly")
    assert saying(club.group, "in place of")[0].parts("blockquote") == ["Flm?"]
    await club.command("/finish")
    await club.command("/again")
    assert world.rows("SELECT election_id FROM repeats") == [(2,)]


@pytest.mark.parametrize(("question", "series"), [("Film?", [(2,)]), ("Food?", [(1,), (2,)])])
async def test_a_new_series_replaces_only_one_with_the_same_question(world, club, question, series):
    await club.command("/start_election Film? repeat=weekly tz=UTC")
    await club.command("/finish")
    await club.command(f"/start_election {question} repeat=weekly")
    assert world.rows("SELECT election_id FROM repeats ORDER BY 1") == series


async def test_a_daily_election_with_no_times_ends_before_the_next(world, club):
    await club.command(f"/start_election Game? repeat=daily tz=UTC{LISTED}")
    await world.skip(23 * 3_600)
    for command in "/status", "/cancel_election":
        assert "Stop repeating" in labels(await club.reply_to(command))[0]
    await world.skip(2 * 3_600)
    assert world.count("elections") == 2

"""The option `voters`, through the real bot."""

import pytest

from playground.api.faults import Fault, bad_gateway
from tests.bot.club import open_question
from tests.bot.world import from_bot, last

BALLOT = "\n- Plan 1\n- Plan 2"
NOT_LISTED, NOT_ADMIN = "you are not on it", "is for the group's admins"


def named(club, name, username=None):
    person = club.person(name)
    person.user.username = username or name
    return person


def admin(club, name):
    person = club.person(name)
    club.group.statuses[person.user.id] = "administrator"
    return person


async def refusal(club, person):
    """Tap the card, and return the refusal, or "" for someone who is let in."""
    return await club.world.press(person, club.card, club.card.buttons[0].callback_data) or ""


def size(world):
    return world.rows("SELECT group_size FROM elections ORDER BY id")[-1][0]


def stored(world, *words):
    """Return the tables that hold any of these words."""
    tables = [name for (name,) in world.rows("SELECT name FROM sqlite_master WHERE type = 'table'")]
    dumps = {table: str(world.rows(f"SELECT * FROM {table}")).lower() for table in tables}
    return {table for table, dump in dumps.items() if any(str(word) in dump for word in words)}


@pytest.mark.parametrize(
    "typed",
    [
        "Chair? voters=@anna,@benno,{cleo}",
        "Chair? VOTERS = @Anna @BENNO, {cleo} @anna {cleo} vote=2h",
        "voters=@Anna @Benno and {cleo} Chair?",
        "Chair? --voters @anna; @benno {cleo}",
        "Chair?\nvoters=@anna,\n@benno, {cleo}",
    ],
)
async def test_a_list_is_read_however_it_is_typed(world, club, typed):
    cleo = club.person("Cléo 🌻 Day")
    await club.command("/start_election " + typed.format(cleo=cleo.mention), html=True)

    assert club.card.parts("blockquote") == ["Chair?"]
    assert "Voters: only @anna, @benno, Cléo 🌻 Day" in club.card.text
    assert not club.card.parts("mention") + club.card.parts("text_mention")
    assert stored(world, "anna") == {"voter_lists"}
    assert not await refusal(club, cleo)


async def test_a_mention_in_the_question_stays_text(club):
    cleo = club.person("Cleo")
    await club.command(f"/start_election Is voters={cleo.mention} fair?", html=True)
    assert club.card.parts("blockquote") == ["Is voters=Cleo fair?"]


@pytest.mark.parametrize("value", ["anna,benno", "@anna,benno", "admins,@anna", "@", "nobody"])
async def test_a_list_that_cannot_be_read_changes_nothing(world, club, value):
    for command in "/start_election Chair?", "/settings":
        reply = await club.reply_to(f"{command} voters={value}", by=club.owner)
        assert "voters=@ann,@ben" in reply.text
    assert not world.count("elections")


async def test_only_the_listed_take_part_and_the_organiser_still_organises(world, club):
    anna, benno, other = named(club, "Anna"), named(club, "Benno"), named(club, "Other")
    await club.open("voters=@anna,@benno")
    await club.command("/add Plan 1")
    await club.command("/propose Plan 2", by=anna)
    ((ticket,),) = world.rows("SELECT ticket FROM members")

    for person, text in (
        (other, "/add Tea"),
        (other, "/propose Tea"),
        (club.organiser, "/propose X"),
    ):
        assert NOT_LISTED in (await club.reply_to(text, by=person)).text
    assert NOT_LISTED in (await club.reply_to("Tea", by=other, reply_to=club.card)).text
    assert NOT_LISTED in (await world.reply_to(other, f"/start j{ticket}")).text
    assert NOT_LISTED in await refusal(club, other)
    assert (world.count("members"), world.count("proposals")) == (1, 2)

    await club.command("/start_voting")
    await world.restart_bot()
    assert "of 2" in club.card.text
    assert not [m for m in from_bot(club.group) if "Everyone" in m.text]
    for person in anna, benno:
        assert not await refusal(club, person)
    await club.answer_all([anna, benno])
    assert "Turnout: 2 of 2" in club.result.text
    assert "anna" not in repr(await club.record()).lower()


async def test_a_name_stays_with_its_first_account_also_in_the_next_election(world, club):
    anna = named(club, "Anna")
    await club.open("voters=@anna,@benno")
    assert not await refusal(club, anna)
    anna.user.username, taker = None, named(club, "Taker", "anna")
    for _ in range(2):
        assert NOT_LISTED in await refusal(club, taker)
        assert not await refusal(club, anna)
        await club.command("/finish" if world.count("elections") > 1 else "/start_voting")
        await club.command("/again")
    assert world.count("elections") == 3


async def test_an_account_that_is_listed_twice_counts_once(world, club):
    anna = named(club, "Anna")
    await club.open(f"voters=@anna,{anna.mention},@benno{BALLOT}", html=True)
    await club.command("/start_voting")
    assert not await refusal(club, anna)
    assert size(world) == 2


async def test_the_admins_are_fixed_when_voting_starts(world, club):
    early, late, promoted = admin(club, "Early"), admin(club, "Late"), club.person("Promoted")
    club.owner.add_other_bot(club.group, "Helper", "administrator")
    await club.open(f"voters=admins{BALLOT}")
    assert NOT_ADMIN in await refusal(club, promoted)
    assert not await refusal(club, early)
    await world.say(early, "Plan 3")
    club.group.statuses[early.user.id] = "member"
    await club.command("/start_voting")
    club.group.statuses |= {late.user.id: "member", promoted.user.id: "administrator"}

    assert NOT_ADMIN in last(early.chat).text
    assert world.rows("SELECT count(*) FROM members WHERE presence IS NOT NULL") == [(0,)]
    for person in early, promoted:
        assert NOT_ADMIN in await refusal(club, person)
    assert not await refusal(club, late)
    assert open_question(late)
    assert (size(world), world.count("proposals")) == (2, 3)


async def test_if_telegram_is_silent_the_admins_are_fixed_when_it_answers(world, club, monkeypatch):
    monkeypatch.setattr("bot.gateway.roles._RETRY_SECONDS", 0)
    await club.open(f"voters=admins{BALLOT}")
    admin(club, "Second")
    fault = Fault(bad_gateway(), ["getChatAdministrators"], times=2)
    world.telegram.break_with(fault)
    await club.command("/start_voting")
    assert (size(world), world.count("voter_lists")) == (None, 0)

    assert NOT_ADMIN in await refusal(club, club.person())
    assert size(world) == 2
    assert NOT_ADMIN in await refusal(club, admin(club, "Promoted"))


async def test_forgetting_erases_a_name_everywhere_and_opens_nothing(world, club):
    anna, cleo = named(club, "Anna"), club.person("Cleo")
    await club.command(f"/settings voters=@anna {cleo.mention}", by=club.owner, html=True)
    assert "voters=@anna,Cleo" in last(club.group).text
    await club.open()
    assert not await refusal(club, anna)
    anna.user.username = "renamed"
    for person in anna, cleo:
        await world.say(person, "/forget_me")

    assert not stored(world, "anna", "cleo", anna.user.id, cleo.user.id) - {"fingerprints"}
    assert "a list of 2 people" in club.card.text
    assert NOT_LISTED in await refusal(club, club.person())
    await club.command("/start_voting")
    for command in "/again", "/start_election Tea?":
        assert "have been erased" in (await club.reply_to(command)).text
    await club.command("/again voters=anyone")
    assert not await refusal(club, club.person())


@pytest.mark.parametrize("repeats", [False, True])
async def test_retention_erases_a_list_unless_a_series_needs_it(world, club, repeats):
    await world.restart_bot(retention_days=1)
    await club.open(f"voters=@anna {'repeat=weekly' * repeats}")
    await club.command("/start_voting")
    await world.skip(7 * 86_400 + 7_200)
    await world.skip(7_200)

    assert (
        world.rows("SELECT username FROM voter_lists ORDER BY id")
        == [(None,), ("anna",)][: 1 + repeats]
    )
    if repeats:
        assert NOT_LISTED in await refusal(club, club.person())
        assert not await refusal(club, named(club, "Anna"))


async def test_a_command_that_waits_keeps_its_list_less_the_forgotten(world, club):
    prompt = await club.reply_to("/start_election voters=@anna @benno")
    await club.command("/start_election Tea? until Friday 18:00 voters=@anna", by=club.owner)
    assert stored(world, "anna") == {"openings", "zone_questions"}
    await world.say(named(club, "Anna"), "/forget_me")

    assert not stored(world, "anna")
    await club.command("Chair?", reply_to=prompt)
    assert "Voters: only @benno" in club.card.text


async def test_a_quorum_that_the_list_cannot_reach_is_refused(world, club):
    refused = await club.reply_to("/start_election Chair? quorum=3 voters=@anna,@benno")
    assert "A quorum of 3 can never be reached, because the voter list has only 2" in refused.text
    assert not world.count("elections")
    await club.command("/start_election Chair? quorum=2 voters=@anna,@benno")
    assert world.count("elections") == 1


async def test_a_share_for_a_quorum_is_of_the_voters_and_does_not_fix_the_admins(world, club):
    await club.open(f"voters=admins quorum=100%{BALLOT}")
    second = admin(club, "Second")
    await club.command("/start_voting")
    for person in club.owner, second:
        assert not await refusal(club, person)
    assert size(world) == 2


@pytest.mark.parametrize(("slip", "meant"), [("votes=2h", "vote"), ("voter=@anna", "voters")])
async def test_a_slip_is_told_from_vote_by_its_value(club, slip, meant):
    assert (await club.reply_to(f"/start_election Tea? {slip}")).parts("code")[-1] == meant

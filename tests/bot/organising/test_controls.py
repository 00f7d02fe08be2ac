"""What the organiser and the admins can do, by command and by button."""

import pytest

from tests.bot.club import Club
from tests.bot.world import last


async def open_panel(world, club, person=None):
    person = person or club.organiser
    await world.tap(person, club.card, "Organise")
    return last(person.chat)


async def choose(world, club, panel, *labels):
    for label in labels:
        await world.tap(club.organiser, panel, label)


def seconds_left(world, club):
    (deadline,) = (entity for entity in club.card.entities if entity.type == "date_time")
    return deadline.unix - world.clock.unix()


@pytest.mark.parametrize("command", ["/start_voting", "/finish", "/cancel_election", "/extend 1h"])
async def test_an_ordinary_member_is_refused_politely(world, club, command):
    await club.open()
    before = world.rows("SELECT phase, deadline FROM elections")
    assert "Sorry, only the organiser" in (await club.reply_to(command, by=club.person())).text
    assert world.rows("SELECT phase, deadline FROM elections") == before


@pytest.mark.parametrize("hides_members", [False, True])
async def test_an_admin_may_run_someone_elses_election(club, hides_members):
    club.group.hides_members = hides_members
    await club.open()
    await club.command("/cancel_election", by=club.owner)
    assert "cancelled" in club.card.text


async def test_an_anonymous_admin_runs_the_election_and_is_never_enrolled(world, club):
    await club.open(by=club.owner, anonymously=True)
    refusal = await club.reply_to("/propose Mine", by=club.owner, anonymously=True)
    assert "anonymously" in refusal.text
    await club.fill(1)
    await club.command("/start_voting", by=club.owner, anonymously=True)
    assert club.winner == "Plan 0"
    assert world.rows("SELECT user_id FROM members") == [(club.members[0].user.id,)]
    assert world.rows("SELECT organiser_id FROM elections") == [(None,)]


async def test_an_organiser_who_leaves_the_group_loses_the_panel(world, club):
    await club.open()
    panel = await open_panel(world, club)
    club.organiser.leave(club.group)
    assert "only the organiser" in await world.tap(club.organiser, panel, "Cancel")


async def test_the_panel_is_closed_to_members_even_by_its_link(world, club):
    await club.open()
    member = await club.join(proposal="Pizza")
    assert "only the organiser" in await world.tap(member, club.card, "Organise")
    assert "only the organiser" in (await world.reply_to(member, "/start o1")).text
    [(proposal_id,)] = world.rows("SELECT id FROM proposals")
    for data in "s:1:8:1", f"r:{proposal_id}:1", "l:1:1:0:0":
        assert "only the organiser" in await world.press(member, last(member.chat), data)
    assert world.rows("SELECT phase, removed FROM elections, proposals") == [("collecting", 0)]


async def test_times_effort_and_names_are_set_with_buttons(world, club):
    await club.open()
    panel = await open_panel(world, club)
    await choose(world, club, panel, "Proposal time", "30 minutes", "Voting time", "4 hours")
    await choose(world, club, panel, "Effort", "quick", "Names", "Show names")
    assert world.rows("SELECT vote, effort, names_shown FROM elections") == [(14_400, "quick", 1)]
    assert seconds_left(world, club) == pytest.approx(1_800, abs=60)
    assert "4 hours" in panel.text
    assert "with their authors' names" in club.card.text


async def test_showing_names_later_never_names_someone_who_joined_anonymously(world, club):
    await club.open()
    early = await club.join("Early", "Pizza")
    await choose(world, club, await open_panel(world, club), "Names", "Show names")
    await club.join("Late", "Sushi")
    listing = await world.reply_to(early, "/proposals")
    assert "Late" in listing.text
    assert "Early" not in listing.text


async def test_a_phase_is_extended_by_command_or_button_and_a_double_tap_counts_once(world, club):
    await club.begin_vote(5, "vote=1h")
    await club.command("/extend 90 minutes")
    assert seconds_left(world, club) == pytest.approx(9_000, abs=60)
    assert "how much" in (await club.reply_to("/extend")).text

    panel = await open_panel(world, club)
    await choose(world, club, panel, "Extend")
    (hour,) = (button for button in panel.buttons if button.text == "+ 1 hour")
    club.organiser.tap(panel, hour.callback_data)
    await world.press(club.organiser, panel, hour.callback_data)
    assert seconds_left(world, club) == pytest.approx(12_600, abs=60)


async def test_the_panel_starts_and_finishes_the_vote_and_a_double_tap_does_not_do_both(
    world, club
):
    await club.open()
    await club.fill(6)
    panel = await open_panel(world, club)
    await choose(world, club, panel, "Start voting")
    club.organiser.tap(panel, panel.buttons[0].callback_data)
    await choose(world, club, panel, "Yes")
    await club.answer_round()
    assert "under way" in club.card.text
    await choose(world, club, panel, "Finish now", "Yes")
    assert club.result
    assert not panel.buttons


async def test_a_trolls_proposal_is_removed_in_private_and_cannot_come_back(world, club):
    await club.open()
    trolls = [await club.join(proposal="Rude") for _ in range(2)]
    await club.join(proposal="Kind")
    panel = await open_panel(world, club)
    await choose(world, club, panel, "Review", "Rude", "Remove")

    assert all("organiser removed" in last(troll.chat).text for troll in trolls)
    assert "has removed that" in (await world.reply_to(trolls[0], "RUDE")).text
    assert "1 proposal · 3 members" in club.card.text
    await choose(world, club, panel, "Kind")
    await club.command("/start_voting")
    assert club.winner == "Kind"


async def test_an_organiser_has_no_power_over_another_groups_election(world, club):
    other = Club(world, title="Choir")
    await club.open()
    await other.open()
    panel = await open_panel(world, club)
    assert "only the organiser" in await world.press(club.organiser, panel, "s:2:8:1")


async def test_no_switching_of_names_unmasks_a_text_sent_as_anonymous(world, club):
    await club.open("names=shown")
    member = await club.join("Zebediah")
    panel = await open_panel(world, club)
    await choose(world, club, panel, "Names", "Hide names")
    await world.say(member, "Sack the boss")
    await choose(world, club, panel, "Names", "Show names")
    await world.say(member, "/status")
    await choose(world, club, panel, "Review")
    assert "Sack the boss" in panel.text
    assert "Zebediah" not in panel.text


@pytest.mark.parametrize("invitation", ["removal", "lists"])
async def test_an_invitation_to_propose_never_leads_into_another_election(world, club, invitation):
    choir = Club(world, title="Choir")
    await club.open()
    await choir.open()
    member = await club.join(proposal="Rude")
    choir.group.statuses[member.user.id] = "member"
    await world.tap(member, choir.card, "Take part")
    if invitation == "removal":
        await choose(world, club, await open_panel(world, club), "Review", "Rude", "Remove")
    else:
        await world.say(member, "/proposals")
    assert "Which election" in (await world.reply_to(member, "Dune")).text


async def test_an_organiser_who_posts_as_their_channel_steers_as_that_channel(world, club):
    own, other = world.telegram.add_channel("Own"), world.telegram.add_channel("Other")
    await club.open(as_channel=own)
    assert "only the organiser" in (await club.reply_to("/finish", as_channel=other)).text
    await club.command("/cancel_election", as_channel=own)
    assert "cancelled" in club.card.text


async def test_what_an_admin_has_set_is_no_longer_the_organisers_to_change(world, club):
    command = club.organiser.say("/start_election Rude? names=shown", club.group)
    await club.command("/question Kind?", by=club.owner)
    await club.steer(club.owner, "Names", "Hide", "Proposal time", "10 minutes")
    club.organiser.edit(command, "/start_election Ruder?")
    await world.settle()
    await club.steer(club.organiser, "Question")
    refusals = [
        last(club.group).text,
        (await world.reply_to(club.organiser, "Rude?")).text,
        (await club.reply_to("/question Rude?")).text,
        (await club.reply_to("/extend 7d")).text,
        await club.steer(club.organiser, "Names", "Show"),
        await club.steer(club.organiser, "Proposal time", "7 days"),
    ]
    assert ["only an admin" in refusal for refusal in refusals] == [True] * 6
    await club.steer(club.organiser, "Effort", "quick")
    assert world.rows("SELECT question, names_shown, collect, effort FROM elections") == [
        ("Kind?", False, 600, "quick")
    ]

"""Other bots in a group cannot vote, so they do not count towards its size."""

import pytest

from tests.bot.looking import ranking


async def _two_people_vote(world, club, meanwhile=lambda: None):
    await club.command("/start_election Drink?\n- Tea\n- Milk\n- Juice")
    club.owner.leave(club.group)
    club.organiser.taste = ranking("Tea", "Milk", "Juice")
    await club.let_in(club.organiser.taste)
    await club.command("/start_voting")
    meanwhile()
    await world.tap(club.organiser, club.card, "Vote")
    while await club.answer_round([club.organiser, *club.members]):
        pass


async def test_admin_bots_and_bots_that_were_seen_joining_are_not_waited_for(world, club):
    club.group.bot_status = "left"
    club.owner.add_other_bot(club.group, "Earlier", "administrator")
    club.group.bot_status = "member"
    club.owner.add_other_bot(club.group, "Seen")
    club.owner.add_other_bot(club.group, "Both", "administrator")
    await world.settle()
    club.group = club.owner.upgrade(club.group)
    club.group.bot_spoke_last = True
    await world.restart_bot()
    await _two_people_vote(world, club)
    await world.until(lambda: club.result)
    assert club.result.text.endswith("Turnout: 2 of 2 members voted.")


@pytest.mark.parametrize("status", ["member", "administrator"])
async def test_a_bot_that_comes_or_goes_never_takes_a_persons_place(world, club, status):
    club.group.bot_status = status
    await club.command("/settings newcomers=wait", by=club.owner)
    club.person("Lurker")
    leaver, banned = (club.owner.add_other_bot(club.group, name) for name in ("Leaver", "Banned"))
    leaver.leave(club.group)
    club.owner.ban(club.group, banned)
    await _two_people_vote(world, club, lambda: club.organiser.add_other_bot(club.group, "Late"))
    await club.command("/finish")
    assert "Turnout: 2 of 3 " in club.result.text

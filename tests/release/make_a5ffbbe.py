"""Make the fixtures of version 0.3. This runs on that release's own code, never on today's:

git archive --prefix=a5ffbbe/ a5ffbbe | tar -x -C /tmp
PYTHONPATH=/tmp/a5ffbbe python tests/release/make_a5ffbbe.py
"""

from make_e127a1f import add_voters, by_place, chart_is_posted
from snapshots import FIXTURES, make_all

from tests.bot.club import open_question
from tests.bot.looking import photo
from tests.bot.voting.in_group import seen_by, sit, tap, tap_card
from tests.bot.world import last


def listed(count):
    return "".join(f"\n- Plan {number}" for number in range(count))


async def collecting(world, club):
    """With a listed item, a photo, a member who only votes, a draft and an open panel."""
    await club.open("names=shown")
    await club.fill(map(by_place, range(3)))
    photographer, _ = await add_voters(club, 2)
    photographer.send_photo(photo("fox"), "Plan 3")
    await club.command("/add Plan 6")
    await world.say(club.members[0], "Plan 9")
    await club.panel()
    assert world.count("drafts") == 1


async def voting_once(world, club):
    """Some have yet to name a favourite, one has no preference, and the rest are at a pair."""
    await club.begin_vote(7, "record=open")
    await add_voters(club, 3)
    await club.answer_round(club.members[:8])
    await world.tap(club.members[1], open_question(club.members[1]), "No preference")
    await club.answer_round(club.members[4:8])


async def voting_final(world, club):
    await club.begin_vote(5, "rule=triadic-final")
    await add_voters(club, 2)
    await club.answer_round(club.members[1:])


async def voting_triadic(world, club):
    await club.begin_vote(6, "rule=triadic")
    await club.answer_round(club.members[1:])


async def several_winners(world, club):
    """The proposal that would have won is withdrawn in mid-vote."""
    await club.command(f"/start_election What next? winners=2 record=open{listed(6)}")
    await club.command("/start_voting")
    await add_voters(club, 7)
    await club.answer_round()
    await club.command("/withdraw Plan 3")
    await club.answer_round(club.members[:3])
    assert world.rows("SELECT text FROM proposals WHERE withdrawn") == [("Plan 3",)]


async def series(world, club):
    """The first election of a weekly series is over."""
    await club.command(f"/start_election What next? repeat=weekly tz=Berlin{listed(3)}")
    await club.command("/start_voting")
    await add_voters(club, 3)
    await club.answer_all()
    await chart_is_posted(world, club)
    assert world.count("repeats") == 1


async def group_settings(world, club):
    """Someone has joined since an election opened under them, and their menu is on screen."""
    settings = "starters=admins newcomers=wait effort=quick winners=2"
    await club.command(f"/settings {settings}", by=club.owner)
    await club.open(by=club.owner)
    latecomer = club.person("Latecomer")
    del club.group.statuses[latecomer.user.id]
    latecomer.join(club.group)
    await club.command("/settings", by=club.owner)
    assert world.count("newcomers") == 1
    assert last(club.group).buttons


async def in_group(world, club):
    """Three have a question that only they can see, and two have yet to tap the card."""
    await club.command(f"/start_election What next? ask=group{listed(5)}")
    await club.command("/start_voting")
    club.members += [club.person(f"Member {place}", taste=by_place(place)) for place in range(5)]
    for member in club.members[:3]:
        await tap_card(club, member)
    for member in club.members[:2]:
        await tap(club, member, seen_by(club, member))

    async def go_on():
        for member in club.members:
            await sit(club, member)

    return go_on


async def finished(world, club):
    await club.begin_vote(5, "record=open names=shown")
    await add_voters(club, 2)
    await club.answer_all()
    await chart_is_posted(world, club)
    await club.command("/history")


if __name__ == "__main__":
    voting = voting_once, voting_final, voting_triadic, several_winners, in_group
    make_all((collecting, *voting, group_settings, series, finished), FIXTURES / "a5ffbbe")

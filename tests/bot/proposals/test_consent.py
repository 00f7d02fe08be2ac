"""Nobody's vote or name follows the organiser's change without them."""

from tests.bot.looking import ballot, entry_of
from tests.bot.proposals.test_review import back, review, reword
from tests.bot.world import last


async def test_a_name_and_a_vote_follow_a_rewording_only_by_a_tap(world, club):
    await club.open("names=shown")
    ann = await club.join("Ann", "Pizza")
    await reword(world, club, "Pizza", "Salad")
    notice = last(ann.chat)
    await world.say(ann, "ok")
    assert (ballot(world), entry_of(world, ann)) == (["Salad"], None)
    assert "Ann" not in (await review(world, club)).text

    await reword(world, club, "Salad", "Soup")
    await world.tap(ann, notice, "Accept")
    assert (entry_of(world, ann), "Soup" in notice.text) == (None, True)
    await world.tap(ann, notice, "Accept")
    assert entry_of(world, ann) == "Soup"
    assert "Soup\n✍️ Ann (edited by the organiser)" in (await review(world, club)).text


async def test_small_changes_do_not_add_up_to_a_large_one(world, club):
    await club.open()
    author = await club.join(proposal="Paint")
    await reword(world, club, "Paint", "Point")
    assert entry_of(world, author) == "Point"
    await reword(world, club, "Point", "Joint")
    assert entry_of(world, author) is None
    await world.say(author, "/forget_me")
    assert not ballot(world)


async def test_where_only_entrants_vote_the_silent_get_their_wording_back(world, club):
    await club.open("rule=triadic")
    author, other = await club.join(proposal="Tea"), await club.join(proposal="Beer")
    backer = await club.join()
    await back(world, backer, "Tea")
    await review(world, club, "Tea", "Merge", "Beer", "Yes")
    assert ballot(world) == ["Beer"]
    await club.command("/start_voting")
    assert [entry_of(world, m) for m in (author, backer, other)] == ["Tea", "Tea", "Beer"]


async def test_a_removal_chooses_no_other_favourite(world, club):
    await club.open()
    author = await club.join(proposal="Tea")
    await world.say(author, "/add Beer")
    await review(world, club, "Tea", "Remove")
    assert (ballot(world), entry_of(world, author)) == (["Beer"], None)
    await world.say(author, "/forget_me")
    assert not ballot(world)

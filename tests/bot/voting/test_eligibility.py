"""Who is let in."""

import pytest

from playground.person import Person
from tests.bot.looking import ballot, ranking

TEA_AND_MILK = ranking("Tea", "Milk"), ranking("Milk", "Tea")


async def test_a_banned_member_cannot_use_the_card_or_their_old_link(world, club):
    await club.begin_vote(4)
    member = club.members[0]
    link = next(iter(member.chat.messages.values())).text
    club.owner.ban(club.group, member)
    assert "only for the members" in await world.tap(member, club.card, "Vote")
    assert "only for the members" in (await world.reply_to(member, link)).text
    await club.answer_round([member])
    assert not world.count("answers")


async def test_someone_seen_leaving_stays_out_where_telegram_will_not_say(world, club):
    club.group.hides_members = True
    await club.open()
    (leaver := club.person()).leave(club.group)
    assert "only for the members" in await world.tap(leaver, club.card, "Take part")
    leaver.join(club.group)
    assert not await world.tap(leaver, club.card, "Take part")


@pytest.mark.parametrize("hides_members", [False, True])
async def test_an_election_in_comments_stays_there_and_is_for_members(world, club, hides_members):
    club.group.hides_members = hides_members
    post = world.telegram.post_from_channel(world.telegram.add_channel("News"), club.group, "Hi")
    await club.command("/status")  # Where Telegram will not say, this shows that they are inside.
    await club.open(reply_to=post)
    commenter, member = Person(world.telegram, "Commenter"), club.person()
    refusal = await club.reply_to("/propose Mine", by=commenter, reply_to=post)
    assert "only for the members" in refusal.text
    await world.tap(commenter, club.card, "Take part")
    await world.say(commenter, "Mine")
    await club.command("/propose Ours", by=member)
    await club.command("/start_voting")
    assert ballot(world) == ["Ours"]
    assert club.card.reply_to is club.result.reply_to is post


async def test_a_ban_that_nobody_told_the_bot_of_stops_proposals_and_votes(world, club):
    await club.open()
    await club.fill(4)
    early = await club.join()
    club.owner.ban(club.group, early)
    assert "only for the members" in (await world.reply_to(early, "Spam")).text
    await club.command("/start_voting")
    club.owner.ban(club.group, club.members[0])
    await club.answer_round(club.members[:1])
    assert (world.count("answers"), "Spam" in ballot(world)) == (0, False)


async def test_someone_who_left_before_the_vote_keeps_their_proposal_but_has_no_vote(club):
    await club.open()
    await club.fill([*TEA_AND_MILK, TEA_AND_MILK[1]])
    for member in club.members[1:]:
        member.leave(club.group)
    await club.command("/start_voting")
    await club.world.skip(86_401)
    assert (club.winner, "Turnout: 1 of 3" in club.result.text) == ("Tea", True)

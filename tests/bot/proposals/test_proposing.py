"""Joining, proposing, backing and withdrawing."""

import pytest

from playground.person import Person
from playground.tastes import Taste
from tests.bot.club import Club, open_question
from tests.bot.world import from_bot, last, saying

AWKWARD = [
    "<b>bold</b> &amp; & </blockquote>",
    "_*[not](markdown)*_ {braces} %s",
    "\u202eשבת מברך",
    "👨‍👩‍👧‍👦" * 9,
    "@everyone look",
    "see https://example.com/x or /finish #now",
    "'); DROP TABLE proposals; --",
]


def entries(world):
    query = "SELECT text FROM members JOIN proposals ON proposals.id = proposal_id"
    return [text for (text,) in world.rows(f"{query} ORDER BY members.id")]


async def link_for(world, person, card):
    tapped = person.tap(card, card.buttons[0].callback_data)
    await world.settle()
    return tapped.result().url


async def test_the_next_text_is_the_proposal_and_another_can_replace_it(world, club):
    await club.open()
    member = await club.join(proposal="Pizza")
    assert last(member.chat).parts("blockquote") == ["What next?", "Pizza"]
    await world.tap(member, await world.reply_to(member, "Sushi"), "Replace")
    assert world.rows("SELECT text FROM proposals") == [("Sushi",)]
    assert "1 proposal · 1 member" in club.card.text


async def test_a_member_backs_a_proposal_which_outlives_its_authors_withdrawal(world, club):
    await club.open()
    author, backer = await club.join(proposal="Pizza"), await club.join()
    await world.tap(backer, last(backer.chat), "See the proposals")
    await world.tap(backer, last(backer.chat), "Pizza")
    assert "1 proposal · 2 members" in club.card.text

    await world.tap(author, last(author.chat), "Withdraw")
    assert entries(world) == ["Pizza"]
    await world.say(backer, "/withdraw")
    assert world.count("proposals") == 0
    assert "no entry" in (await world.reply_to(backer, "/withdraw")).text


async def test_equal_texts_are_one_proposal_and_near_matches_are_not(world, club):
    await club.open()
    for text in "Pizza", " pizza ", "PIZZA", "Pizzas":
        await club.join(proposal=text)
    assert entries(world) == ["Pizza", "Pizza", "Pizza", "Pizzas"]


async def test_a_bad_proposal_is_refused_with_the_cause_and_the_earlier_one_stays(world, club):
    await club.open()
    member = await club.join(proposal="x" * 1_000)
    assert "no visible text" in (await world.reply_to(member, " \u200b\u3164\u2800 ")).text
    assert "1001 of 1000" in (await world.reply_to(member, "y" * 1_001)).text
    file = {"file_id": "1", "file_unique_id": "1"}
    sticker = {"type": "regular", "width": 1, "height": 1, "is_animated": False, "is_video": False}
    for kind, details in ("voice", {"duration": 3}), ("sticker", sticker):
        member.send_media(kind, file | details)
    await world.settle()
    assert len(saying(member.chat, "has to be text")) == 2
    assert entries(world) == ["x" * 1_000]


async def test_editing_a_proposal_is_explained_rather_than_lost_in_silence(world, club):
    await club.open()
    member = await club.join()
    member.edit(member.say("Pizza"), "Sushi")
    await world.settle()
    assert "send it anew" in last(member.chat).text
    assert entries(world) == ["Pizza"]


async def test_texts_and_names_are_shown_as_typed_and_cause_no_mention(world):
    club = Club(world, title="<i>@admins</i>")
    await club.open("names=shown")
    for text in AWKWARD:
        club.members.append(await club.join(name=text, proposal=text))
        club.members[-1].taste = Taste(text, AWKWARD.index)
    await club.command("/start_voting")
    await club.answer_all()
    _, listing = (await club.command("/results"))[:2]

    recorded = [proposal.text for proposal in (await club.record()).proposals]
    assert listing.parts("blockquote")[1:] == [f"{n}. {t}" for n, t in enumerate(recorded, 1)]
    assert all(f"✍️ {name}" in listing.text for name in AWKWARD)
    assert sorted(recorded) == sorted(AWKWARD)
    for chat in club.group, *(member.chat for member in club.members):
        for message in from_bot(chat):
            assert not {entity.type for entity in message.entities} & {"mention", "text_link"}
            assert "/finish" not in message.parts("bot_command")
            assert not message.previews_links


async def test_a_burst_of_proposals_costs_the_group_a_few_edits_and_no_message(world, club):
    await club.open()
    await club.fill(40)
    assert from_bot(club.group) == [club.card]
    assert club.card.edits <= 10
    assert "40 proposals · 40 members" in club.card.text


async def test_300_proposals_are_paged_by_twenty_within_the_length_limit(world, club):
    texts = [f"{n} " + "😀" * (995 if n % 10 == 0 else 20) for n in range(300)]
    await club.open("names=shown")
    await club.fill(Taste(text, len) for text in texts)
    reader = await club.join()
    page, seen = await world.reply_to(reader, "/proposals"), []
    while True:
        seen += [part.partition(". ")[2] for part in page.parts("blockquote")[1:]]
        if "Next" not in page.buttons[-1].text:
            break
        await world.tap(reader, page, "Next")
    assert sorted(text[:24] for text in seen) == sorted(text[:24] for text in texts)
    assert "281 to 300" in page.text
    await world.tap(reader, page, "Previous")
    assert "of 300" in page.text
    assert "Next" in page.buttons[-1].text


async def test_a_full_election_refuses_a_newcomer_but_not_a_change(world, club, monkeypatch):
    monkeypatch.setattr("bot.proposals.ballot.MAX_MEMBERS", 2)
    await club.open()
    await club.fill(2)
    assert "is full" in last((await club.join(proposal="Late")).chat).text
    await world.say(club.members[0], "/propose Changed")
    assert entries(world) == ["Changed", "Plan 1"]


async def test_a_proposal_in_the_group_counts_before_its_author_starts_the_bot(world, club):
    await club.open()
    stranger = club.person()
    invitation = await club.reply_to("/propose Plan 9", by=stranger)
    await club.fill(4)
    await club.command("/start_voting")
    assert world.rows("SELECT user_id FROM members WHERE away") == [(stranger.user.id,)]
    assert [call.status for call in world.sends(stranger.chat)] == [403]

    await world.tap(stranger, invitation, "Take part")
    assert not world.rows("SELECT 1 FROM members WHERE away")
    assert open_question(stranger)


async def test_a_proposal_in_the_group_is_confirmed_in_private_where_possible(world, club):
    await club.open()
    member = await club.join()
    assert not await club.command("/propose Pizza", by=member)
    assert last(member.chat).parts("blockquote")[-1] == "Pizza"


async def test_a_bare_start_says_what_is_open_or_how_to_begin(world, club):
    assert "Nothing is open" in (await world.reply_to(club.person(), "/start")).text
    await club.open()
    member = await club.join(proposal="Pizza")
    assert (await world.reply_to(member, "/start")).parts("blockquote") == ["What next?", "Pizza"]


async def test_a_link_to_an_ended_election_says_so_and_how_to_begin(world, club):
    await club.open()
    member = club.person()
    link = await link_for(world, member, club.card)
    await club.command("/cancel_election")
    member.open_link(link)
    await world.settle()
    over, advice = from_bot(member.chat)
    assert "is over" in over.text
    assert "/start_election" in advice.text


@pytest.mark.parametrize("hides_members", [False, True])
async def test_a_forwarded_link_admits_members_of_the_group_alone(world, club, hides_members):
    club.group.hides_members = hides_members
    await club.open()
    link = await link_for(world, club.person(), club.card)
    outsider, lurker, seen = Person(world.telegram, "Outsider"), club.person(), club.person()
    await club.command("/status", by=seen)
    for person in outsider, lurker, seen:
        person.open_link(link)
        person.say(f"Idea of {person.user.id}")
    await world.settle()

    assert "only for the members" in from_bot(outsider.chat)[0].text
    admitted = [seen] if hides_members else [lurker, seen]
    assert sorted(entries(world)) == [f"Idea of {person.user.id}" for person in admitted]


async def test_reading_a_public_group_does_not_make_someone_a_member(world, club):
    club.group.username = "open_club"
    await club.open()
    reader = Person(world.telegram, "Reader")
    await world.tap(reader, club.card, "Take part")
    await world.say(reader, "Mine")
    await club.join(proposal="Ours")
    assert entries(world) == ["Ours"]


async def test_in_two_elections_a_text_never_lands_in_the_wrong_one(world, club):
    other = Club(world, title="Choir")
    await club.open()
    await other.command("/start_election Which song?")
    member = await club.join(proposal="Dune")
    other.group.statuses[member.user.id] = "member"
    await world.tap(member, other.card, "Take part")
    assert "Choir" in (await world.reply_to(member, "Hallelujah")).text

    choice = await world.reply_to(member, "Emma")
    assert entries(world) == ["Dune", "Hallelujah"]
    await world.tap(member, choice, "Book club")
    await world.tap(member, choice, "Replace")
    assert entries(world) == ["Emma", "Hallelujah"]


async def test_a_text_for_an_election_that_has_just_closed_goes_to_no_other(world, club):
    other = Club(world, title="Choir")
    await club.open()
    await other.open()
    member = await club.join(proposal="Dune")
    other.group.statuses[member.user.id] = "member"
    await world.tap(member, other.card, "Take part")
    await other.command("/cancel_election")
    assert "Which election" in (await world.reply_to(member, "Hallelujah")).text
    assert entries(world) == ["Dune"]


async def test_texts_are_frozen_once_voting_starts(world, club):
    await club.open("rule=triadic")
    idler = await club.join()
    await club.fill(4)
    member = club.members[0]
    receipt = last(member.chat)
    await club.command("/start_voting")

    assert "began before you entered" in last(idler.chat).text
    assert "no longer" in (await world.reply_to(member, "Something else")).text
    assert "no longer" in (await club.reply_to("/propose Else", by=member)).text
    assert "no longer" in await world.tap(member, receipt, "Withdraw")
    assert "only those who entered" in await world.tap(club.person(), club.card, "my questions")
    assert entries(world) == [f"Plan {place}" for place in range(4)]

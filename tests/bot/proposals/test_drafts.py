"""What people really send. Nothing may vanish, or change its meaning, without their knowing."""

import pytest

from playground.api.chats import Message
from tests.bot.club import open_question
from tests.bot.looking import ballot, entry_of, labels, ranking
from tests.bot.world import from_bot, last, saying

LISTS = ["- Pizza\n- Sushi\n- Tacos", "1) Pizza\n2) Sushi\n\n3) Tacos", "• Pizza\n• Sushi\n• Tacos"]
DISHES = ["Pizza", "Sushi", "Tacos"]


@pytest.fixture
async def member(club):
    await club.open()
    return await club.join(proposal="Tacos")


@pytest.mark.parametrize(
    ("choice", "on_ballot", "entry"),
    [
        ("Leave it", ["Tacos"], "Tacos"),
        ("Add", ["Tacos", "thanks!"], "Tacos"),
        ("Replace", ["thanks!"], "thanks!"),
    ],
)
async def test_a_second_text_changes_nothing_until_they_choose(
    world, member, choice, on_ballot, entry
):
    offer = await world.reply_to(member, "thanks!")
    assert ballot(world) == ["Tacos"]
    await world.restart_bot()
    (data,) = (button.callback_data for button in offer.buttons if choice in button.text)
    await world.press(member, offer, data)
    assert "already settled" in await world.press(member, offer, data)
    assert (ballot(world), entry_of(world, member)) == (on_ballot, entry)


async def test_a_buttons_word_typed_at_the_offer_is_pointed_to_the_button(world, member):
    await world.say(member, "Sushi")
    for word in "replace", "Add", "yes":
        assert "tap one of the buttons" in (await world.reply_to(member, word)).text
    assert world.count("drafts") == 1


async def test_a_member_writes_at_most_each_and_is_told_the_limit(world, club):
    await club.open("each=2")
    member = await club.join(proposal="Tacos")
    await world.say(member, "/add Pizza")
    assert "at most 2" in (await world.reply_to(member, "/add Sushi")).text
    offer = await world.reply_to(member, "Sushi")
    assert "at most 2" in offer.text
    assert not [label for label in labels(offer) if "Add" in label]
    assert ballot(world) == ["Pizza", "Tacos"]


async def test_a_member_chooses_their_favourite_and_withdraws_one(world, member):
    screen = await world.reply_to(member, "/add Pizza")
    await world.tap(member, screen, "My proposals")
    await world.tap(member, screen, "⭐ Pizza")
    assert (ballot(world), entry_of(world, member)) == (["Pizza", "Tacos"], "Pizza")
    receipt = await world.reply_to(member, "/withdraw")
    assert receipt.parts("blockquote")[1:] == ["Pizza", "⭐ Tacos"]
    assert (ballot(world), entry_of(world, member)) == (["Tacos"], "Tacos")


@pytest.mark.parametrize("has_private_chat", [True, False])
async def test_a_second_propose_says_what_it_replaced_and_can_keep_both(
    world, club, has_private_chat
):
    await club.open()
    member = await club.join() if has_private_chat else club.person()
    await club.command("/propose Pizza", by=member)
    await club.command("/propose Sushi", by=member)
    assert ballot(world) == ["Sushi"]
    notice = last(member.chat if has_private_chat else club.group)
    assert notice.parts("blockquote")[-2:] == ["Sushi", "Pizza"]
    assert "isn't yours" in await world.tap(club.person(), notice, "Keep both")
    await world.tap(member, notice, "Keep both")
    assert (ballot(world), entry_of(world, member)) == (["Pizza", "Sushi"], "Sushi")


async def test_what_was_sent_in_private_is_never_quoted_or_signed_in_the_group(world, club, member):
    await world.say(member, "/add Sack the boss")
    panel = await club.panel()
    for label in "Names", "Show names":
        await world.tap(club.organiser, panel, label)
    member.block_bot()
    await club.command("/propose Sushi", by=member)
    await world.tap(member, last(club.group), "Keep both")
    assert not saying(club.group, "Tacos")
    await world.tap(club.organiser, panel, "Review")
    assert (len(panel.parts("blockquote")), panel.text.count("✍️")) == (4, 1)
    assert "Sushi\n✍️ Guest" in panel.text


async def test_an_author_who_backs_another_keeps_their_own_on_the_ballot(world, club, member):
    await club.join(proposal="Pizza")
    listing = await world.reply_to(member, "/proposals")
    await world.tap(member, listing, "Pizza")
    assert "Yours on the ballot:\nTacos" in listing.text
    await club.command("/start_voting")
    await world.skip(86_401)
    assert (club.winner, ballot(world)) == ("Pizza", ["Pizza", "Tacos"])


async def test_a_number_typed_under_the_list_is_offered_as_a_choice_from_it(world, club, member):
    reader = await club.join()
    await world.say(reader, "/proposals")
    await world.tap(reader, await world.reply_to(reader, "1"), "1. Tacos")
    assert (ballot(world), entry_of(world, reader)) == (["Tacos"], "Tacos")


@pytest.mark.parametrize(("choice", "on_ballot"), [("3 separate", DISHES), ("One prop", LISTS[:1])])
async def test_a_members_list_is_asked_about(world, club, choice, on_ballot):
    await club.open()
    member = await club.join(proposal=LISTS[0])
    assert not ballot(world)
    await world.tap(member, last(member.chat), choice)
    assert ballot(world) == on_ballot


async def test_a_list_past_the_limit_says_so_and_offers_what_fits(world, member):
    offer = await world.reply_to(member, "- A\n- B\n- C")
    assert "at most 3" in offer.text
    await world.tap(member, offer, "first 2")
    assert ballot(world) == ["A", "B", "Tacos"]


@pytest.mark.parametrize("lines", LISTS)
async def test_a_list_under_the_question_is_the_ballot(world, club, lines):
    await club.command(f"/start_election Lunch?\n{lines}")
    assert (club.card.parts("blockquote"), ballot(world)) == (["Lunch?"], DISHES)


async def test_unmarked_lines_stay_in_the_question_with_an_offer(world, club):
    _, offer = await club.command("/start_election Lunch?\nPizza\nSushi\nTacos")
    assert (club.card.parts("blockquote"), ballot(world)) == (["Lunch?\nPizza\nSushi\nTacos"], [])
    assert "only the organiser" in await world.tap(club.person(), offer, "3 separate")
    await world.tap(club.organiser, offer, "3 separate")
    assert (club.card.parts("blockquote"), ballot(world)) == (["Lunch?"], DISHES)


async def test_the_organiser_and_admins_list_up_to_the_limit(world, club, monkeypatch):
    monkeypatch.setattr("bot.proposals.ballot.MAX_LISTED", 100)
    films = [f"- Film {number}" for number in range(101)]
    assert (
        "limit is 100" in (await club.reply_to("\n".join(["/start_election Film?", *films]))).text
    )
    await club.command("\n".join(["/start_election Film?", *films[:98]]))
    reply = await club.reply_to("/add Dune\nfilm 7", by=club.owner)
    assert "Added 1 proposal" in reply.text
    assert "1 of these was there already" in reply.text
    assert "None was added" in (await club.reply_to("/add Alien\nHeat")).text
    assert "99 proposals" in club.card.text


async def test_a_listed_proposal_that_was_removed_can_be_listed_again(world, club):
    await club.command("/start_election Film?\n- dune\n- Heat")
    panel = await club.panel()
    for label in "Review", "dune", "Remove":
        await world.tap(club.organiser, panel, label)
    await club.command("/add Dune")
    assert ballot(world) == ["Dune", "Heat"]


async def test_under_the_released_rule_an_unbacked_listed_proposal_is_nobodys_vote(world, club):
    await club.command("/start_election Film? rule=triadic\n- Dune\n- Heat")
    await club.join(proposal="Heat")
    await club.command("/start_voting")
    assert (club.winner, "Turnout: 1 of" in club.result.text) == ("Heat", True)
    assert (await club.record()).winner


@pytest.mark.parametrize("typed", ["b", "B.", "2", "its words"])
async def test_an_answer_typed_in_place_of_a_tap_counts(world, club, typed):
    await club.begin_vote(7)
    member = club.asked[0]
    second = open_question(member).parts("blockquote")[2]
    following = await world.reply_to(member, second.lower() if typed == "its words" else typed)
    assert world.rows("SELECT text FROM answers JOIN proposals ON number = choice") == [(second,)]
    assert saying(member.chat, "Which of these two?") == [following]


async def test_a_reply_to_the_card_changes_nothing_by_itself(world, club, member):
    assert "tap to put it" in (await club.reply_to("nice!", by=member, reply_to=club.card)).text
    assert ballot(world) == ["Tacos"]
    await club.join(proposal="Pizza")
    await club.command("/start_voting")
    assert labels(await club.reply_to("Pizza", reply_to=club.card)) == ["👆 Vote"]


async def test_a_link_is_part_of_a_proposal_and_its_address_shows(world, club):
    await club.open()
    for address in "https://example.com/Ab", "https://example.com/aB":
        member = await club.join()
        receipt = await world.reply_to(member, f'<a href="{address}">This one</a>', html=True)
        assert (receipt.parts("url"), receipt.previews_links) == ([address], False)
    assert len(ballot(world)) == 2


async def test_struck_out_words_and_spoilers_are_kept_and_plain_words_look_plain(world, club):
    await club.open()
    await world.say(await club.join(), "<s>No</s> pizza, <tg-spoiler>hot</tg-spoiler>", html=True)
    await club.join(proposal="and/or $20, 24/7")
    await club.command("/start_voting")
    question = open_question(await club.join())
    assert (question.parts("strikethrough"), question.parts("spoiler")) == (["No"], ["hot"])
    assert not question.parts("code")
    assert "hot" not in "".join(labels(question))
    await club.command("/finish")
    await world.tap(club.organiser, last(club.group), "Finish now")
    assert "~~No~~ pizza, ||hot||" in [p.text for p in (await club.record()).proposals]


async def test_a_kind_of_message_that_the_library_does_not_know_is_refused(world, member):
    message = Message(member.chat, member.user, "")
    world.telegram.tell_bot("message", world.telegram.post(message), {"rich_message": {"a": 1}})
    await world.settle()
    assert "can't read this kind of message" in last(member.chat).text


async def test_an_edit_of_a_propose_in_the_group_is_applied_or_explained(world, club):
    await club.open()
    member = await club.join()
    first = member.say("/propose Piza", club.group)
    member.edit(first, "/propose Pizza")
    await world.settle()
    assert ballot(world) == ["Pizza"]
    await world.say(member, "/propose Sushi")
    member.edit(first, "/propose Pasta")
    await world.settle()
    assert (ballot(world), "send it anew" in last(club.group).text) == (["Sushi"], True)


async def test_only_a_reply_to_the_prompt_is_the_question(world, club):
    prompt = await club.reply_to("/start_election")
    assert not await club.command("never mind", reply_to=await club.reply_to("/help"))
    await club.command("Lunch?", reply_to=prompt)
    assert club.card.parts("blockquote") == ["Lunch?"]


async def test_a_name_of_invisible_characters_gets_a_label(club):
    await club.open("names=shown")
    await club.join("\u3164\u200b", "Tacos")
    await club.command("/start_voting")
    assert "✍️ A member" in club.result.text


async def test_every_command_that_a_group_is_shown_names_the_bot(world, club):
    for command in "/help", "/start_election A?", "/start_election B?", "/extend", "/propose":
        await club.command(command)
    await club.fill([ranking("see /status")])
    await club.command("/start_voting")
    commands = [part for message in from_bot(club.group) for part in message.parts("bot_command")]
    assert len(commands) > 10
    assert all(command.endswith("@triad_bot") for command in commands)
    assert club.winner == "see /status"


async def test_a_reply_to_the_card_replaces_no_entry_unasked(world, club):
    await club.open()
    member = await club.join(proposal="Pho")
    offer = await club.reply_to("Dal", by=member, reply_to=club.card)
    await world.tap(member, offer, "Propose it")
    assert "Pho" not in offer.text + "".join(labels(offer))
    await world.tap(member, offer, "Add")
    assert (ballot(world), entry_of(world, member)) == (["Dal", "Pho"], "Pho")

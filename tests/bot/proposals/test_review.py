"""The organiser rewords and merges proposals, and withdraws one from a vote."""

import pytest

from tests.bot.club import open_question
from tests.bot.looking import ballot, entry_of, labels, photo, ranking
from tests.bot.world import last, saying

FILMS = "Alien", "Dune", "Dune 2", "Heat"


async def review(world, club, *taps):
    """Tap these labels, from the first page of the review on, and return what is then shown."""
    await club.panel()
    for label in "Review", *taps:
        await world.tap(club.organiser, last(club.organiser.chat), label)
    return last(club.organiser.chat)


async def reword(world, club, old, new):
    await review(world, club, old, "Reword")
    await world.tap(club.organiser, (await world.say(club.organiser, new))[-1], "Yes")


async def back(world, member, text):
    await world.tap(member, await world.reply_to(member, "/proposals"), text)


async def double_tap(world, person, message, label):
    """Return the note that the second tap shows."""
    (data,) = (button.callback_data for button in message.buttons if label in button.text)
    person.tap(message, data)
    return await world.press(person, message, data)


async def film_vote(club, options="", films=FILMS, voters=3):
    """Every voter likes the films in the order given."""
    await club.command("\n- ".join([f"/start_election Film? {options}", *films]))
    await club.let_in(*[ranking(*films)] * voters)
    await club.command("/start_voting")


async def test_a_reworded_proposal_keeps_its_backers_and_its_author_can_have_it_back(world, club):
    await club.open()
    author, backer = await club.join(proposal="Piza"), await club.join()
    await world.say(author, "/add Soup")
    await back(world, backer, "Piza")
    await review(world, club, "Piza", "Reword")
    await world.restart_bot()
    question = await world.reply_to(club.organiser, "Pizza")
    assert ballot(world) == ["Piza", "Soup"]
    assert "already settled" in await double_tap(world, club.organiser, question, "Yes")
    assert [entry_of(world, member) for member in (author, backer)] == ["Pizza"] * 2
    (to_author,), (to_backer,) = (saying(m.chat, "reworded") for m in (author, backer))
    assert to_author.parts("blockquote")[1:] == ["Piza", "Pizza"]
    assert labels(to_backer) == ["🗑 Withdraw"]

    await world.tap(author, to_author, "Keep my wording")
    assert (ballot(world), entry_of(world, author)) == (["Piza", "Pizza", "Soup"], "Piza")
    await world.tap(backer, to_backer, "Withdraw")
    assert ballot(world) == ["Piza", "Soup"]


async def test_a_wording_that_cannot_be_used_changes_nothing(world, club):
    await club.command("/start_election Film?\n- Alien\n- Dnue")
    await club.join(proposal="Rude")
    await review(world, club, "Rude", "Remove")
    await review(world, club, "Dnue", "Reword")
    for text, reply in ("x" * 1_001, "too long"), ("rude", "removed"), ("ALIEN", "Merge these"):
        assert reply in (await world.reply_to(club.organiser, text)).text
    assert "tap one of the buttons" in (await world.reply_to(club.organiser, "thanks")).text
    assert ballot(world) == ["Alien", "Dnue"]
    await reword(world, club, "Dnue", "Dune")
    assert world.rows("SELECT text FROM proposals WHERE listed ORDER BY 1") == [
        ("Alien",),
        ("Dune",),
    ]


async def test_rewording_a_photo_changes_only_its_caption(world, club):
    await club.open()
    author = await club.join()
    author.send_photo(photo("fox"), "Fxo")
    await reword(world, club, "Fxo", "Fox")
    (await club.join()).send_photo(photo("fox"), "fox")
    await world.settle()
    assert world.rows("SELECT text, photo_id IS NOT NULL FROM proposals") == [("Fox", 1)]


async def test_merged_proposals_share_their_supporters_until_an_author_objects(world, club):
    await club.open("names=shown")
    ann, bob = await club.join("Ann", "Pizza"), await club.join("Bob", "Margherita")
    backer = await club.join()
    await back(world, backer, "Margherita")
    question = await review(world, club, "Margherita", "Merge", "Pizza")
    assert "no longer there" in await double_tap(world, club.organiser, question, "Yes")
    assert [entry_of(world, member) for member in (ann, bob, backer)] == ["Pizza", None, None]
    assert "1 proposal ·" in club.card.text
    assert "Bob" not in question.text
    notices = [notice for m in (ann, bob, backer) for notice in saying(m.chat, "merged")]
    assert [len(notice.buttons) for notice in notices] == [1, 2, 1]

    await world.restart_bot()
    await world.tap(bob, notices[1], "Keep my wording")
    await world.tap(backer, notices[2], "Accept")
    assert [entry_of(world, m) for m in (ann, bob, backer)] == ["Pizza", "Margherita", "Pizza"]
    assert "Margherita\n✍️ Bob" in (await world.reply_to(ann, "/proposals")).text


async def test_an_author_of_both_gets_both_back(world, club):
    await club.open()
    author = await club.join(proposal="Tea")
    await world.say(author, "/add Chai")
    await review(world, club, "Chai", "Merge", "Tea", "Yes")
    assert ballot(world) == ["Tea"]
    await world.tap(author, last(author.chat), "Keep my wording")
    assert ballot(world) == ["Chai", "Tea"]


async def test_a_merge_reaches_across_pages(world, club):
    letters = "ABCDEFGHIJKLMNOPQRSTU"
    await club.command("\n- ".join(["/start_election Film?", *letters]))
    first, *_, final = (text for (text,) in world.rows("SELECT text FROM proposals ORDER BY id"))
    await review(world, club, f"1. {first}", "Merge", "Next", f"21. {final}", "Yes")
    assert set(letters) - set(ballot(world)) == {first}


async def test_a_merge_keeps_a_place_on_the_organisers_list(world, club):
    await club.command("/start_election Drink?\n- Chai\n- Milk")
    author = await club.join(proposal="Tea")
    await review(world, club, "Chai", "Merge", "Tea", "Yes")
    await world.tap(author, last(author.chat), "Withdraw")
    assert (ballot(world), entry_of(world, author)) == (["Milk", "Tea"], None)
    assert "stays on the ballot" in last(author.chat).text


@pytest.mark.parametrize("kept_by", ["the list", "another member", None])
async def test_forget_me_says_whether_a_proposal_stays(world, club, kept_by):
    await club.command("/start_election Drink?\n- Chai\n- Milk")
    author = await club.join(proposal="Tea")
    if kept_by == "the list":
        await review(world, club, "Chai", "Merge", "Tea", "Yes")
    elif kept_by:
        await club.join(proposal="Tea")
    farewell = (await world.reply_to(author, "/forget_me")).text
    stays = "Tea" in ballot(world)
    assert stays == bool(kept_by)
    assert ("stays on the ballot" in farewell, "withdrawn" in farewell) == (stays, not stays)


async def test_the_organiser_cannot_reverse_what_an_admin_did(world, club):
    await club.command("/start_election Film?\n- Alien\n- Rude\n- Dnue")
    organiser, club.organiser = club.organiser, club.owner
    await review(world, club, "Rude", "Remove")
    await reword(world, club, "Dnue", "Dune")
    await world.tap(club.owner, await club.panel(), "Question")
    await world.tap(club.owner, await world.reply_to(club.owner, "Which film?"), "Yes")
    club.organiser = organiser
    assert "removed" in (await club.reply_to("/add Rude")).text
    await reword(world, club, "Dune", "Dnue")
    await review(world, club, "Dune", "Merge", "Alien", "Yes")
    await club.command("/question Film?")
    assert (club.card.parts("blockquote"), ballot(world)) == (["Which film?"], ["Alien", "Dune"])


async def test_only_an_organiser_reviews_and_old_buttons_change_nothing_in_a_vote(world, club):
    await club.command("/start_election Film?\n- Alien\n- Dune\n- Heat")
    member = await club.join()
    removal = await review(world, club, "Dune")
    old = [button.callback_data for button in removal.buttons if "Back" not in button.text]
    for data in old:
        assert "only the organiser" in await world.press(member, last(member.chat), data)
    assert "tap ⚙️" in (await club.reply_to("/withdraw Dune")).text
    await club.command("/start_voting")
    for data in old:
        assert "Voting has begun" in await world.press(club.organiser, removal, data)
    assert world.rows("SELECT count(*) FROM proposals WHERE NOT withdrawn") == [(3,)]


async def test_a_withdrawn_proposal_is_never_asked_about_again_and_cannot_win(world, club):
    await film_vote(club, "record=open", voters=5)
    while await club.answer_round(club.members[:3]):
        pass
    question = await review(world, club, "Alien")
    assert "already withdrawn" in await double_tap(world, club.organiser, question, "Yes")
    (notice,) = saying(club.group, "Organiser withdrew")
    assert notice.parts("blockquote") == ["Alien"]
    assert "🚫 Withdrawn: Alien" in question.text
    assert not any("Alien" in label for label in labels(question))

    calls = len(world.calls)
    await world.restart_bot()
    assert all(
        "Alien" not in " ".join([q.text, *labels(q)]) for q in map(open_question, club.asked)
    )
    await club.let_in(ranking(*FILMS))
    await club.answer_all()
    chats = {member.chat.id for member in club.members}
    shown = [c.parameters for c in world.calls[calls:] if c.parameters.get("chat_id") in chats]
    assert any("Heat" in str(message) for message in shown)
    assert not any("Alien" in str(message) for message in shown)
    assert club.winner == "Dune"
    record = await club.record()
    assert world.rows("SELECT text FROM proposals WHERE number = ?", *record.withdrawn) == [
        ("Alien",)
    ]
    await club.command("/results")
    assert saying(club.group, "🚫 Withdrawn: Alien")


async def test_the_command_withdraws_what_it_names_and_asks_about_the_rest(world, club):
    await film_vote(club, films=(*FILMS, "Jaws", "Up"))
    assert "only the organiser" in (await club.reply_to("/withdraw Up", by=club.members[0])).text
    for command in "/withdraw", "/withdraw Rocky":
        assert "Name a proposal" in (await club.reply_to(command)).text
    assert "Organiser withdrew" in (await club.reply_to("/withdraw dune")).text
    assert "already withdrawn" in (await club.reply_to("/withdraw Dune")).text

    choice = await club.reply_to("/withdraw a")
    assert sorted(label[3:] for label in labels(choice)) == ["Alien", "Heat", "Jaws"]
    await world.tap(club.organiser, choice, "Jaws")
    assert "only the organiser" in await world.tap(club.members[0], choice, "Yes")
    await world.tap(club.owner, choice, "Yes")
    assert saying(club.group, "Owner withdrew")
    assert not choice.buttons

    ((number,),) = world.rows("SELECT number FROM proposals WHERE text = 'Heat'")
    by_number = await club.reply_to(f"/withdraw {number}")
    assert "Heat" in " ".join([by_number.text, *labels(by_number)])
    assert (
        "Book club withdrew"
        in (await club.reply_to("/withdraw Heat", by=club.owner, anonymously=True)).text
    )
    withdrawn = world.rows("SELECT text FROM proposals WHERE withdrawn ORDER BY 1")
    assert withdrawn == [("Dune",), ("Heat",), ("Jaws",)]


@pytest.mark.parametrize("answered", [True, False])
async def test_withdrawing_all_but_one_is_confirmed_and_ends_the_vote(world, club, answered):
    await film_vote(club, films=("Alien", "Dune", "Heat"))
    if answered:
        await club.answer_round(club.members[:1])
    await club.command("/withdraw Alien")
    question = await club.reply_to("/withdraw Dune")
    assert "would end at once" in question.text
    await world.tap(club.organiser, question, "Yes")
    assert club.winner == "Heat"
    assert len((await club.record()).withdrawn) == 2


@pytest.mark.parametrize("rule", ["triadic", "triadic-final"])
async def test_an_older_rule_refuses_with_the_reason(world, club, rule):
    await club.begin_vote(4, f"rule={rule}")
    assert "no ranking" in (await club.reply_to("/withdraw Plan 1")).text
    page = await review(world, club)
    assert "no ranking" in page.text
    assert labels(page) == ["↩️ Back"]
    assert not world.rows("SELECT 1 FROM proposals WHERE withdrawn")


async def test_an_organiser_who_withdraws_in_private_is_sent_to_the_group(world, club):
    await film_vote(club)
    assert "works in a group" in (await world.reply_to(club.organiser, "/withdraw Dune")).text
    assert not world.rows("SELECT 1 FROM proposals WHERE withdrawn")

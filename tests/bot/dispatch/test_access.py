"""Outsiders, comments, bans and refusals, through the real handlers."""

import pytest

from bot.parsing.durations import DAY
from playground.api.chats import Message
from playground.api.faults import Fault, bad_gateway
from playground.person import Person
from tests.bot.world import from_bot, last, saying


@pytest.fixture
def post(world, club):
    return world.telegram.post_from_channel(world.telegram.add_channel("News"), club.group, "Hi")


@pytest.fixture(params=["answering", "refusing", "down"])
def make_telegram(request, world, club, monkeypatch):
    def make():
        monkeypatch.setattr("bot.gateway.roles._RETRY_SECONDS", 0)
        club.group.hides_members = request.param == "refusing"
        if request.param == "down":
            world.telegram.break_with(Fault(bad_gateway(), ["getChatMember"]))

    return make


def comments_on(post):
    return [m for m in from_bot(post.chat) if m.thread_start is post]


def look_ups(world):
    return sum(call.method.startswith("getChat") for call in world.calls)


async def decide(club, question="Chair?", **details):
    await club.command(f"/start_election {question}", **details)
    await club.command("/add Ann", **details)
    await club.command("/finish", **details)


async def test_an_outsider_in_the_comments_gets_no_card_and_no_vote(
    world, club, post, make_telegram
):
    await club.open()
    make_telegram()
    outsider = Person(world.telegram, "Outsider")
    comment = outsider.say("Hello", club.group, reply_to=post)
    for parent in post, comment:
        refusal = await club.reply_to("/status", by=outsider, reply_to=parent)
        assert "only for the members" in refusal.text
        await world.press(outsider, refusal, "j:1")
        assert "only for the members" in last(outsider.chat).text
    assert not [m for m in comments_on(post) if "What next?" in m.text]
    assert not world.count("members")


async def test_a_member_who_asks_in_the_comments_is_answered_in_the_group(world, club, post):
    await decide(club)
    member = club.person()
    for command in "/results", "/again", "/status":
        replies = await club.command(command, by=member, reply_to=post)
        assert any("Chair?" in reply.text for reply in replies)
    in_comments = await club.reply_to("/help", by=member, reply_to=post)
    assert "in the group itself" in await world.press(member, in_comments, "N:1")
    assert "Ann" in last(club.group).text
    assert not [m for m in comments_on(post) if "Chair?" in m.text]


async def test_an_outsider_reads_no_result_and_becomes_no_organiser(
    world, club, post, make_telegram
):
    await decide(club, reply_to=post)
    make_telegram()
    outsider, result = Person(world.telegram, "Outsider"), club.result
    assert "members" in (await club.reply_to("/results", by=outsider, reply_to=post)).text
    own_channel = world.telegram.add_channel("Mine")
    refusal = await club.reply_to("/results", by=outsider, reply_to=post, as_channel=own_channel)
    assert "members" in refusal.text
    before = len(world.sends())
    for data in "O:1:0", "R:1:0", "N:1", "M:1", "g:1", "G:1:1", "l:1:2:0:0":
        assert "member" in await world.press(outsider, result, data)
    assert (len(world.sends()), world.count("elections")) == (before, 1)


async def test_a_banned_organiser_loses_the_panel(world, club, make_telegram):
    await club.open()
    await club.join(proposal="Secret plan")
    await world.tap(club.organiser, club.card, "Take part")
    panel = await club.panel()
    await world.press(club.organiser, panel, "m:1:9")
    club.owner.ban(club.group, club.organiser)
    make_telegram()
    await world.skip(301)
    await world.say(club.organiser, "A new question?")
    await world.say(club.organiser, "/start s1")
    ((plan,),) = world.rows("SELECT id FROM proposals")
    for data in "l:1:1:0:0", f"r:{plan}:1", f"S:{plan}:0", "s:1:8:1":
        assert "only" in await world.press(club.organiser, panel, data)
    assert not saying(club.organiser.chat, "Secret plan") + saying(club.organiser.chat, "new ques")
    assert world.rows("SELECT phase, question FROM elections") == [("collecting", "What next?")]


async def test_a_doubted_organiser_gets_back_in_by_the_way_that_is_named(world, club):
    club.group.hides_members = True
    await club.open()
    panel = await club.panel()
    await world.skip(301)
    assert "send /status" in await world.tap(club.organiser, panel, "Cancel")
    await club.command("/status")
    assert not await world.tap(club.organiser, panel, "Cancel")


async def test_a_card_in_a_chain_of_replies_still_proves_membership(world, club):
    club.group.hides_members = True
    await club.command("Lunch?", reply_to=await club.reply_to("/start_election"))
    await club.join(proposal="Soup")
    assert world.count("proposals") == 1


@pytest.mark.parametrize("rule", ["triadic-once", "triadic-final", "triadic"])
async def test_answers_in_a_sitting_ask_telegram_nothing_for_five_minutes(world, club, rule):
    club.rule = rule
    await club.begin_vote(9)
    await club.answer_round()
    before, answers = look_ups(world), world.count("answers")
    await club.answer_round(club.asked[:3])
    assert (look_ups(world), world.count("answers") > answers) == (before, True)
    voter, answers = club.asked[0], world.count("answers")
    club.owner.ban(club.group, voter)
    await world.skip(301)
    await club.answer_round([voter])
    assert world.count("answers") == answers
    assert world.rows("SELECT has_left FROM members WHERE user_id = ?", voter.user.id) == [(1,)]


async def test_a_sixth_series_is_refused_and_leaves_nothing_behind(world, club):
    for number in range(5):
        await decide(club, f"Q{number}? repeat=daily")
    refusal = await club.reply_to("/start_election Q6? repeat=daily")
    assert "already has 5 repeating" in refusal.text
    assert (world.count("elections"), world.count("repeats")) == (5, 5)
    assert len(await club.command("/status")) == 5


async def test_a_skipped_time_posts_nothing_and_counts_as_unused(world, club):
    await decide(club, "Daily? repeat=daily")
    await club.open("collect=20d")
    before = len(from_bot(club.group))
    await world.skip(2 * DAY + 60)
    assert len(from_bot(club.group)) == before
    await world.skip(DAY)
    assert (len(from_bot(club.group)), world.count("repeats")) == (before + 1, 0)


async def test_a_member_is_asked_before_an_election_is_held_again(world, club):
    await decide(club)
    member = club.person()
    await world.tap(member, club.result, "Hold it again")
    await world.tap(member, last(club.group), "Leave it")
    assert (world.count("elections"), saying(club.group, "Open a new election")) == (1, [])
    await world.tap(member, club.result, "Hold it again")
    await world.tap(member, last(club.group), "Yes")
    assert world.rows("SELECT organiser_id FROM elections WHERE id = 2") == [(member.user.id,)]


async def test_taps_on_hold_it_again_post_one_question_an_hour(world, club):
    await decide(club)
    member = club.person()
    notes = [await world.tap(member, club.result, "Hold it again") for _ in range(5)]
    assert "already asked" in notes[-1]
    assert len(saying(club.group, "Open a new election")) == 1
    await world.skip(3_601)
    await world.tap(member, club.result, "Hold it again")
    assert len(saying(club.group, "Open a new election")) == 2


async def test_a_banned_organiser_is_not_sent_the_result_that_the_group_refused(world, club):
    await club.begin_vote(3, "vote=1h")
    await club.answer_round()
    club.owner.ban(club.group, club.organiser)
    club.owner.set_bot_status(club.group, "restricted")
    await world.skip(3_601)
    assert world.rows("SELECT result_owed FROM elections") == [(1,)]
    assert not saying(club.organiser.chat, "Winner")


async def test_a_refused_spoiler_covers_nothing(world, club):
    await club.open("each=1")
    author, other = await club.join(), await club.join(proposal="Soup")
    author.send_photo(b"\x89PNG sunset")
    await world.settle()
    other.user.covers_photos = True
    other.send_photo(b"\x89PNG sunset", "/add")
    await world.settle()
    assert "at most 1" in last(other.chat).text
    assert not world.rows("SELECT 1 FROM proposals WHERE has_spoiler")


async def test_someone_who_joins_from_a_community_waits_like_any_newcomer(world, club):
    await club.command("/settings newcomers=wait", by=club.owner)
    await club.open()
    newcomer = Person(world.telegram, "Newcomer")
    newcomer.join_from_community(club.group)
    assert "began before you joined" in await world.tap(newcomer, club.card, "Take part")


async def test_a_subscriber_is_told_to_join_the_discussion_group(world, club, post):
    await club.open(reply_to=post)
    subscriber = Person(world.telegram, "Subscriber")
    await world.tap(subscriber, club.card, "Take part")
    assert "Join the discussion group first" in last(subscriber.chat).text


async def test_an_admin_hides_a_result_after_being_asked(world, club):
    await decide(club, "Real?")
    await decide(club, "Test?")
    history = await club.reply_to("/history")
    await world.tap(club.owner, history, "Test?")
    assert "Only an admin" in await world.tap(club.organiser, history, "Hide")
    await world.tap(club.owner, history, "Hide")
    assert "Test?" in (await club.reply_to("/history")).text
    await world.tap(club.owner, history, "Yes")
    for shown in history, await club.reply_to("/history"), (await club.command("/results"))[0]:
        assert ("Test?" in shown.text, "Real?" in shown.text) == (False, True)
    assert world.count("elections") == 2


async def test_a_command_to_the_bots_second_username_is_handled(world, club):
    world.telegram.other_bot_usernames = ["vote_bot"]
    await world.restart_bot()
    await club.command("/start_election@Vote_bot Lunch?")
    assert "Lunch?" in club.card.text
    club.group.bot_status = "administrator"  # Or Telegram would not pass a mention on.
    assert await club.command("@vote_bot hi")


async def test_a_tap_without_a_message_is_answered(world, club):
    person = club.person()
    tapped = person.tap(Message(person.chat, world.telegram.bot, ""), "j:1", inline=True)
    await world.settle()
    assert "no longer does anything" in tapped.result().text


async def test_commands_ask_which_of_two_elections_whose_topics_are_gone(world, club):
    club.group.topics = {10: True, 20: True}
    for topic, question in (10, "Film?"), (20, "Lunch?"):
        await club.command(f"/start_election {question}", thread_id=topic)
        world.telegram.delete_topic(club.group, topic)
    await club.command("/status")
    which = await club.reply_to("/cancel_election")
    assert [button.text for button in which.buttons] == ["Film?", "Lunch?"]
    assert "only the organiser" in await world.tap(club.person(), which, "Lunch?")
    await world.tap(club.organiser, which, "Lunch?")
    assert world.rows("SELECT phase FROM elections") == [("collecting",), ("cancelled",)]


async def test_the_choice_of_an_election_gives_a_member_no_power_over_it(world, club):
    club.group.topics = {10: True, 20: True}
    for topic in 10, 20:
        await club.command(f"/start_election Topic {topic}?", thread_id=topic)
        club.owner.close_topic(club.group, topic)
    member = club.person()
    await world.tap(member, await club.reply_to("/cancel_election", by=member), "Topic 10")
    assert "only the organiser" in last(club.group).text
    assert not world.rows("SELECT 1 FROM elections WHERE ended_unix")


async def test_editing_the_command_of_a_deleted_election_does_nothing(world, club, triadbot):
    command = club.organiser.say("/start_election Lunch?", club.group)
    await club.command("/cancel_election")
    assert (await triadbot("delete", 1)).status == 0
    for text in "/start_election Dinner?", "/start_election Tea?":
        club.organiser.edit(command, text)
        await world.settle()
    assert not world.count("elections")

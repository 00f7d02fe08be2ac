"""Elections in a channel, where every post reaches every subscriber."""

import re

import pytest

from bot.parsing.durations import DAY, HOUR
from playground.person import Person
from tests.bot.club import Club
from tests.bot.looking import ballot, labels, ranking
from tests.bot.world import from_bot, last, saying

FOOD = ["Pizza", "Sushi", "Soup", "Tacos"]
LIST = "".join(f"\n- {name}" for name in FOOD[:3])


def writes_to(world, chat):
    """Count the calls that post, edit, pin or delete in a chat."""
    calls = (call for call in world.calls if call.parameters.get("chat_id") == chat.id)
    return sum(not call.method.startswith("get") for call in calls)


async def hold(channel, options=""):
    await channel.command(f"/start_election Lunch? collect=0 {options}{LIST}")
    await channel.let_in(*[ranking(*FOOD)] * 3)
    while await channel.answer_round():
        pass
    await channel.command("/finish")


@pytest.mark.draws_charts
async def test_a_channel_with_a_discussion_group_gets_three_posts(world, channel):
    discussion = channel.group.discussion = Club(world, "Comments").group
    discussion.bot_status = "administrator"
    for _ in range(40):
        channel.person("Reader")
    await channel.command("Good morning, everyone")
    await channel.command(f"/start_election Lunch? collect=2h vote=4h{LIST}")
    assert world.rows("SELECT chat_id FROM elections") == [(channel.group.id,)]

    outsider = Person(world.telegram, "Outsider")
    assert "Subscribe first" in await world.tap(outsider, channel.card, "Take part")
    before = writes_to(world, channel.group)
    channel.members.append(await channel.join("Ann", "Tacos", taste=ranking(*FOOD[::-1])))
    await world.say(channel.members[0], "Or rice")
    await channel.let_in(*[ranking(*FOOD)] * 3)
    channel.members[0].block_bot()
    assert writes_to(world, channel.group) == before
    await world.skip(2 * HOUR - 60)
    assert "4 proposals" in channel.card.text
    assert "Proposals close soon" in channel.card.text
    await world.skip(120)

    await channel.answer_round(channel.members[1:])
    await world.restart_bot()
    while await channel.answer_round(channel.members[1:]):
        pass
    await world.skip(3 * HOUR + 60)
    assert "still time to vote" in channel.card.text
    await world.skip(HOUR)
    await world.until(lambda: last(channel.group).file)

    card, begun, result, chart = from_bot(channel.group)
    assert (card.text[0], "Voting has begun" in begun.text, channel.winner) == ("🗳", True, "Pizza")
    assert [post.quiet for post in (card, begun, result, chart)] == [False, False, False, True]
    assert ("Turnout: 4 of 45" in result.text, "Few voted" in result.text) == (True, False)
    assert (from_bot(discussion), channel.group.pinned) == ([], None)


async def test_other_posts_are_not_stored(world, channel, monkeypatch):
    monkeypatch.setattr("storage.inbox.Inbox.mark_done", lambda *_: world.until(lambda: True))
    post = channel.owner.say("Tomorrow's secret plan", channel.group)
    channel.owner.edit(post, "Today's secret plan")
    await world.settle()
    assert world.count("inbox") == 2
    assert not world.rows("SELECT 1 FROM inbox WHERE instr(payload, 'secret')")
    assert not world.count("fingerprints") + len(from_bot(channel.group))


async def test_the_ranking_the_lists_and_the_history_open_in_private(world, channel):
    await hold(channel)
    result, listing = (await channel.command("/results"))[:2]
    history = await channel.reply_to("/history")
    assert all(reply.quiet for reply in (result, listing, history))
    reader, before = channel.person(), writes_to(world, channel.group)
    await world.tap(reader, result, "Ranking")
    assert "Places 1 to 3" in last(reader.chat).text
    await world.tap(reader, last(reader.chat), "Result")
    await world.tap(reader, last(reader.chat), "Past results")
    assert "Past results, 1 to 1" in last(reader.chat).text
    await world.tap(reader, history, "Lunch?")
    assert "Winner" in last(reader.chat).text
    await world.press(reader, listing, "l:1:2:0:0")
    assert "Proposals 1 to 3" in last(reader.chat).text
    assert "only an admin" in await world.tap(reader, result, "Hold it again")
    assert writes_to(world, channel.group) == before
    outsider = Person(world.telegram, "Outsider")
    assert "Subscribe first" in (await world.reply_to(outsider, "/start bR_1_0")).text


async def test_the_panel_does_what_the_commands_do_and_names_no_admin(world, channel):
    await channel.open("voters=admins")
    await channel.steer(channel.owner, "Add proposals")
    await world.say(channel.owner, "Pizza\nSushi\nSoup")
    await channel.command("/add Tacos")
    assert (ballot(world), "4 proposals" in channel.card.text) == (sorted(FOOD), True)
    await channel.steer(channel.owner, "Start voting", "Yes")
    ((soup,),) = world.rows("SELECT id FROM proposals WHERE text = 'Soup'")
    await world.press(channel.owner, await channel.panel(), f"V:{soup}:1")
    assert (last(channel.group).text.startswith("🚫 News withdrew"), last(channel.group).quiet) == (
        True,
        True,
    )


async def test_a_bare_command_is_told_to_bring_its_question(channel):
    assert "Put the question after" in (await channel.reply_to("/start_election")).text


async def test_nobody_waits_for_the_subscribers_who_never_vote(world, channel):
    for _ in range(40):
        channel.person("Reader")
    await channel.command(f"/start_election Lunch? collect=0 ask=group{LIST}")
    await channel.let_in(*[ranking(*FOOD)] * 3)
    while await channel.answer_round():
        pass
    await world.skip(DAY / 4)
    assert [post.text[0] for post in from_bot(channel.group) if not post.file] == ["🗳", "🏆"]


@pytest.mark.parametrize("removed", [False, True])
async def test_an_admin_gets_the_result_that_the_bot_may_not_post(world, channel, removed):
    await channel.command(f"/start_election Lunch? collect=0 vote=1h{LIST}")
    await channel.panel()
    await channel.let_in(*[ranking(*FOOD)] * 3)
    if removed:
        channel.owner.set_bot_status(channel.group, "kicked")
    else:
        channel.owner.set_bot_may_post(channel.group, allowed=False)
    await world.skip(600)
    while await channel.answer_round():
        pass
    await world.skip(HOUR)
    (passed_on,) = saying(channel.owner.chat, "Winner")
    assert "3 to 0 over Sushi" in passed_on.text
    channel.owner.set_bot_may_post(channel.group, allowed=True)
    await world.settle()
    assert channel.winner == "Pizza"


async def test_each_admin_who_opened_the_panel_and_still_is_one_gets_the_result(world, channel):
    await channel.command(f"/start_election Lunch? collect=0 vote=1h{LIST}")
    second, demoted, forgotten = others = [channel.person() for _ in range(3)]
    channel.group.statuses |= {person.user.id: "administrator" for person in others}
    for admin in channel.owner, forgotten, second, demoted, second:
        await world.tap(admin, channel.card, "Organise")
    channel.group.statuses[demoted.user.id] = "member"
    await world.say(forgotten, "/forget_me")
    await channel.let_in(*[ranking(*FOOD)] * 3)
    await channel.answer_round()
    channel.owner.set_bot_may_post(channel.group, allowed=False)
    await world.skip(HOUR + 1)
    assert [len(saying(a.chat, "Winner")) for a in (channel.owner, *others)] == [1, 1, 0, 0]
    assert not saying(second.chat, "/status")


async def test_a_voter_who_has_unsubscribed_is_told_to_subscribe(world, channel):
    await channel.command(f"/start_election Lunch? collect=0{LIST}")
    voter = await channel.join()
    question = last(voter.chat)
    voter.leave(channel.group)
    assert "Subscribe" in await world.press(voter, question, question.buttons[0].callback_data)
    assert "Subscribe" in (await world.reply_to(voter, "hello")).text


async def test_one_subscriber_too_many_is_refused_and_an_admin_told_once(
    world, channel, monkeypatch
):
    monkeypatch.setattr("bot.proposals.ballot.MAX_MEMBERS", 2)
    await channel.open()
    await channel.panel()
    people = [await channel.join() for _ in range(4)]
    assert ["is full" in last(person.chat).text for person in people] == [False, False, True, True]
    assert len(saying(channel.owner.chat, "turning people away")) == 1
    assert from_bot(channel.group) == [channel.card]


async def test_an_admin_holds_a_run_off_and_does_not_become_its_organiser(world, channel):
    await channel.command("/start_election Drink? collect=0\n- Tea\n- Coffee")
    await channel.let_in(*[ranking("Tea", "Coffee"), ranking("Coffee", "Tea")] * 2)
    await channel.answer_round()
    await channel.command("/finish")
    assert "⚖️ Run-off" in labels(channel.result)
    await world.tap(channel.owner, channel.result, "Run-off")
    assert world.rows("SELECT in_channel, organiser_id FROM elections") == [(1, None)] * 2


async def test_the_allowlist_and_doctor_know_about_channels(world, channel, triadbot, monkeypatch):
    await world.restart_bot(groups=frozenset([-1]))
    refusal = await channel.reply_to("/start_election Lunch?")
    assert (str(channel.group.id) in refusal.text, refusal.quiet) == (True, True)
    assert not await channel.command("/start_election Lunch?")
    settings = {"TOKEN": world.telegram.token, "API_URL": world.url, "GROUPS": channel.group.id}
    for name, value in settings.items():
        monkeypatch.setenv(f"TRIADBOT_{name}", str(value))
    assert re.search(r"ok +Joining groups .*channel", (await triadbot("doctor")).out)
    channel.group.bot_may_post = False
    assert re.search(rf"FIX +Joining groups .*{channel.group.id}", (await triadbot("doctor")).out)


async def test_a_subscriber_who_is_forgotten_edits_no_cancelled_card(world, channel):
    await channel.open()
    subscriber = await channel.join(proposal="Tacos")
    await channel.command("/cancel_election")
    before = writes_to(world, channel.group)
    await world.say(subscriber, "/forget_me")
    assert (writes_to(world, channel.group), ballot(world)) == (before, [])


async def test_only_the_latest_card_of_a_series_can_stop_it(world, channel):
    await hold(channel, "repeat=daily")
    await world.skip(DAY + 60)
    cards = [post for post in from_bot(channel.group) if post.text.startswith("🗳")]
    assert ["Stop repeating" in str(labels(card)) for card in cards] == [False, True]

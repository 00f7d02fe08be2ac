"""Telegram's flood limits, and members who flood the bot."""

from playground.api.faults import FloodLimits
from tests.bot.club import Club
from tests.bot.world import from_bot, last, saying


async def pace(world):
    await world.restart_bot(pacing=True)
    world.telegram.flood_limits = FloodLimits()
    world.clock.advance(60)


async def test_a_paced_election_meets_no_429(world, club):
    await club.open("effort=quick")
    await club.fill(40)
    await pace(world)
    await club.command("/start_voting")
    for _ in range(3):
        await club.answer_round()
    await club.command("/finish")
    assert club.result
    assert 429 not in {call.status for call in world.calls}


async def test_a_group_is_sent_at_most_20_a_minute_and_in_order(world, club):
    await pace(world)
    for number in range(1, 26):
        club.person().say(f"/start_election Lunch? vote={number}", club.group)
    await world.settle(120)
    assert [int(reply.text.split()[2]) for reply in from_bot(club.group)] == list(range(1, 26))
    assert {call.status for call in world.sends()} == {200}


async def test_a_small_election_is_not_stuck_behind_a_large_ones_backlog(world, club):
    small = Club(world)
    await club.open()
    await club.fill(100)
    await small.open()
    await small.fill(4)
    await pace(world)
    before = len(world.sends())
    club.organiser.say("/start_voting", club.group)
    await small.command("/start_voting")
    order = [call.parameters["chat_id"] for call in world.sends()[before:]]
    assert len(order) > 40
    assert max(order.index(member.user.id) for member in small.asked) < len(order) / 2


async def test_a_flooding_member_gets_one_refusal_and_costs_the_rest_nothing(world, club):
    await club.open()
    flooder = await club.join()
    for number in range(300):
        flooder.say(f"Spam {number}")
    other = await club.join(proposal="Pizza")
    assert len(saying(flooder.chat, "too much at once")) == 1
    assert len(from_bot(flooder.chat)) <= 32
    assert saying(other.chat, "Your proposal is in")

    await world.skip(61)
    assert "You sent" in (await world.reply_to(flooder, "Sorry")).text


async def test_a_flood_of_one_command_leaves_the_group_its_message_budget(world, club):
    await club.open()
    await pace(world)
    flooder = club.person()
    for _ in range(200):
        flooder.say("/status", club.group)
    await world.settle(120)
    assert len(from_bot(club.group)) <= 6


async def test_a_flood_of_taps_gets_one_refusal(world, club):
    await club.open()
    flooder = club.person()
    taps = [flooder.tap(club.card, "z:1") for _ in range(200)]
    await world.settle()
    assert sum("too much" in tap.result().text for tap in taps if tap.done()) == 1
    assert not taps[-1].done()


async def test_a_minute_takes_20_commands_30_private_messages_and_120_taps(world, club):
    await club.open()
    member = club.person()
    for _ in range(20):
        member.say("/help", club.group)
    for _ in range(30):
        member.say("/help")
    taps = [member.tap(club.card, "z:1") for _ in range(121)]
    await world.settle()
    assert ["too much" in tap.result().text for tap in taps] == [False] * 120 + [True]
    for chat in club.group, member.chat:
        assert not saying(chat, "too much")
        assert "too much" in (await world.reply_to(member, "/help", chat)).text


async def test_a_burst_waits_at_telegram_and_no_deadline_overtakes_it(world, club, monkeypatch):
    # One event a commit, so that updates arrive faster than they are handled on any machine.
    monkeypatch.setattr("bot.runtime.worker._BATCH_SECONDS", 0)
    club.group.bot_status = "administrator"
    await club.open("collect=1h")
    for number in range(1_000):
        club.person().say(f"/propose Plan {number}", club.group)
    await world.until(lambda: world.time.outages)
    assert world.rows("SELECT count(*) FROM inbox WHERE payload IS NOT NULL")[0][0] <= 600
    world.clock.advance(2 * 3_600)
    await world.app.timers.wake()
    await world.until(lambda: not world.time.outages)
    await world.settle()
    assert world.count("proposals") == 1_000


async def test_one_stranger_can_make_the_bot_keep_only_so_much(world, club, monkeypatch):
    monkeypatch.setattr("bot.organising.opening.ELECTIONS_A_DAY", 2)
    await club.open()
    member = await club.join(proposal="First")
    for number in range(25):
        member.say(f"Thought {number}")
    await world.settle()
    assert world.count("drafts") == 20
    for _ in range(2):
        other = Club(world)
        other.organiser = club.organiser
        await other.open()
    assert "limit of new elections" in last(other.group).text

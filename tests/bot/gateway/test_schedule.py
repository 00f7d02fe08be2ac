"""The order and pace of sending, on made-up time."""

from heapq import heappop, heappush
from itertools import count
from math import inf
from random import Random

import pytest

from bot.gateway.pacing import FloodPacer, Pacer
from bot.gateway.schedule import Schedule
from playground.api.faults import FloodLimits
from storage.outbox import Outgoing, Purpose

ids = count(1)


def message(chat_id, purpose=Purpose.QUESTION, election_id=1, **details):
    return Outgoing(
        id=next(ids), chat_id=chat_id, purpose=purpose, election_id=election_id, **details
    )


def send_all(messages, pacer=None, one_way=lambda: 0.001):
    """Return each message with the moment at which it reached Telegram."""
    schedule, now, replies, arrivals = Schedule(pacer or FloodPacer()), 0.0, [], []
    for outgoing in messages:
        schedule.add(outgoing, now)
    while now < inf:
        while replies and replies[0][0] <= now:
            schedule.finish(answered := heappop(replies)[2], now)
            schedule.release(answered)
        while outgoing := schedule.take(now):
            arrivals.append((now + one_way(), outgoing))
            heappush(replies, (arrivals[-1][0] + one_way(), outgoing.id, outgoing))
        now = min(schedule.next_moment(), replies[0][0] if replies else inf)
    return sorted(arrivals, key=lambda arrival: arrival[0])


def order(messages, pacer=None):
    return [outgoing for _, outgoing in send_all(messages, pacer)]


@pytest.mark.parametrize("seed", range(5))
def test_no_limit_is_passed_and_each_chat_keeps_its_order_whatever_the_delays(seed):
    random, limits = Random(seed), FloodLimits()
    chats = [-1] * 20 + list(range(1, 200))
    messages = [
        message(random.choice(chats), random.choice(list(Purpose)), random.randrange(4))
        for _ in range(600)
    ]
    arrivals = send_all(messages, one_way=lambda: 0.02 + random.expovariate(20))
    for moment, outgoing in arrivals:
        limits.admit(outgoing.chat_id, moment)
    by_chat = sorted((outgoing for _, outgoing in arrivals), key=lambda m: m.chat_id)
    assert by_chat == sorted(messages, key=lambda m: m.chat_id)


def test_a_backlog_goes_out_at_nine_tenths_of_the_limit_over_a_slow_link():
    arrivals = send_all([message(chat) for chat in range(1, 901)], one_way=lambda: 0.075)
    assert len(arrivals) / arrivals[-1][0] >= 27


def test_elections_take_turns():
    large = [message(chat) for chat in range(1, 100)]
    small = [message(chat, election_id=2) for chat in range(100, 103)]
    assert [m.election_id for m in order(large + small)[:6]] == [1, 2] * 3


def test_a_newcomer_goes_ahead_of_the_election_that_had_the_last_turn():
    schedule, small = Schedule(FloodPacer()), message(999, election_id=2)
    for chat in range(1, 100):
        schedule.add(message(chat), 0)
    schedule.take(0)
    schedule.add(small, 0.01)
    assert schedule.take(schedule.next_moment()) is small


def test_an_election_waits_for_its_sends_to_be_recorded_and_others_do_not():
    schedule, other = Schedule(Pacer()), message(999, election_id=2)
    for chat in range(1, 100):
        schedule.add(message(chat), 0)
    sent = list(iter(lambda: schedule.take(0), None))
    assert len(sent) == Pacer.window
    for outgoing in sent:
        schedule.finish(outgoing, 0)
    schedule.add(other, 0)
    assert (schedule.take(0), schedule.take(0)) == (other, None)
    schedule.release(sent[0])
    assert schedule.take(0).election_id == 1


def test_a_members_next_question_goes_ahead_of_news_and_card_edits():
    card, first = message(-1, Purpose.CARD, edits=1), message(1)
    following = message(2, edits=5)
    assert order([card, first, following])[0] is following


def test_an_edit_replaces_an_unsent_one_without_waiting_any_longer():
    schedule = Schedule(Pacer())
    edits = [message(-1, Purpose.CARD, key="card", edits=1, hold=5) for _ in range(5)]
    for second, edit in enumerate(edits):
        schedule.add(edit, second)
        assert schedule.take(second) is None
    assert (schedule.take(5), schedule.take(5)) == (edits[-1], None)


def test_a_question_takes_the_place_of_a_rest_that_was_never_shown():
    rest = message(1, Purpose.REST, key="screen", edits=7, hold=2)
    (sent,) = order([rest, message(1, key="screen")])
    assert (sent.purpose, sent.edits) == (Purpose.QUESTION, 7)


def test_a_question_notifies_someone_who_was_told_of_the_rest_in_a_note():
    rest = message(1, Purpose.REST, key="screen", edits=7, hold=20, foretold=True)
    (sent,) = order([rest, message(1, key="screen")])
    assert (sent.purpose, sent.edits) == (Purpose.QUESTION, None)


def test_a_message_replaced_while_under_way_is_not_retried():
    schedule, (old, new) = Schedule(Pacer()), (message(1, key="screen") for _ in range(2))
    schedule.add(old, 0)
    assert schedule.take(0) is old
    schedule.add(new, 0)
    assert schedule.take(0) is None
    schedule.retry(old, 1, at_least=3)
    assert (schedule.take(3), schedule.take(4)) == (None, new)


def test_chores_use_up_no_flood_limit():
    purposes = [Purpose.DELETE, Purpose.PIN, Purpose.UNPIN] * 20
    chores, question = [message(-1, purpose, edits=1) for purpose in purposes], message(-1)
    arrivals = send_all([*chores, question])
    assert [m for _, m in arrivals if m is not question] == chores
    assert arrivals[-1][0] < 0.5


def test_a_quiet_question_and_its_pictures_go_as_fast_as_their_chat_allows():
    news = [message(chat) for chat in range(2, 200)]
    pictures = [message(1, Purpose.PICTURE, photo="id", quiet=True) for _ in range(2)]
    arrivals = send_all([*news, *pictures, message(1, quiet=True, token=1)])
    assert [round(moment) for moment, m in arrivals if m.chat_id == 1] == [0, 1, 2]


def test_closings_wait_for_everything_else_in_every_election():
    closings = [message(chat, Purpose.CLOSING, edits=1) for chat in range(1, 5)]
    others = [message(chat, election_id=2) for chat in range(5, 30)]
    others.append(message(30, Purpose.REST, election_id=3, edits=1))
    assert order(closings + others)[-4:] == closings

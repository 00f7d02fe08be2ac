"""Near-duplicates are offered and never merged unasked, and a greeting is not a proposal."""

import sqlite3
from contextlib import closing
from pathlib import Path
from random import Random
from string import ascii_lowercase

import pytest

from bot.parsing.greetings import is_greeting
from bot.proposals import twins
from bot.runtime.work import Context, Work
from storage.database import read_aside
from storage.proposals import Content
from tests.bot.looking import ballot, entry_of, labels
from tests.bot.world import last, saying

SAME, BACK = "Same idea?", "Back that one"


def share_offered(sign, name="twin_pairs.txt"):
    text = Path(__file__).with_name(name).read_text(encoding="utf-8")
    pairs = [line.split(f" {sign} ") for line in text.splitlines() if f" {sign} " in line]
    assert len(pairs) >= 50
    return sum(twins.look_alike(*map(Content, pair)) for pair in pairs) / len(pairs)


def test_most_twins_are_offered_and_few_near_misses():
    assert share_offered("=") >= 0.85
    assert share_offered("≠") <= 0.10


def test_pairs_in_looser_words_are_offered_as_often_as_the_manual_says():
    shares = [share_offered(sign, "unseen_pairs.txt") for sign in "=≠"]
    manual = (Path(__file__).parents[3] / "docs/accuracy.md").read_text("utf-8")
    assert "| {:.0%} | {:.0%} |".format(*shares) in manual


@pytest.mark.parametrize(
    ("one", "other", "is_offered", "needs_no_consent"),
    [
        ("Benches on Mill Lane", "Benches at Mill Lane", True, True),
        ("Benches for the park", "For the park: benchs", True, False),
        ("Plant an orchard", "Let's plant an orchard", True, False),
        ("Plant an orchard", "Don't plant an orchard", False, False),
        ("Lights on at night", "Lights off at night", False, False),
        ("Hiring a coach", "Firing a coach", False, False),
        ("Benches on Mill Lane", "Benches on Mill Road", False, False),
    ],
)
def test_more_is_offered_than_may_be_merged_unasked(one, other, is_offered, needs_no_consent):
    pair = Content(one), Content(other)
    assert (twins.look_alike(*pair), twins.are_twins(*pair)) == (is_offered, needs_no_consent)


async def test_reordered_words_are_offered_and_their_author_is_asked_about_a_merge(world, club):
    await club.open()
    ada = await club.join(proposal="Ursula Le Guin, The Dispossessed")
    bob = await club.join(proposal="The Dispossessed (Ursula Le Guin)")
    assert SAME in last(bob.chat).text
    panel = await club.panel()
    for label in "Review", "≈", "Yes":
        await world.tap(club.organiser, panel, label)
    assert len(ballot(world)) == 1
    assert sum("Accept" in str(labels(last(author.chat))) for author in (ada, bob)) == 1
    assert world.rows("SELECT count(proposal_id) FROM members") == [(1,)]


def test_different_photos_are_never_twins():
    sunset = Content("Sunset", "id", "one")
    assert twins.are_twins(sunset, Content("sunset!", "id", "one"))
    assert not twins.are_twins(sunset, Content("Sunset", "id", "other"))
    assert not twins.are_twins(sunset, Content("Sunset"))


def twin_data(message):
    return next(button.callback_data for button in message.buttons if BACK in button.text)


async def test_one_tap_backs_the_twin_and_withdraws_only_that_proposal(world, club):
    await club.open("names=shown")
    await club.join("Ada", proposal="Piranesi")
    bob = await club.join(proposal="Emma")
    receipt = await world.reply_to(bob, '/add "Piranesi"')
    assert SAME in receipt.text
    assert "Ada" not in receipt.text
    assert ballot(world) == ['"Piranesi"', "Emma", "Piranesi"]
    data = twin_data(receipt)
    for _ in range(2):
        await world.press(bob, receipt, data)
        assert ballot(world) == ["Emma", "Piranesi"]
        assert entry_of(world, bob) == "Piranesi"


async def test_theirs_stays_if_the_twin_has_gone(world, club):
    await club.open()
    ada, bob = await club.join(proposal="Piranesi"), await club.join(proposal="Piranessi")
    await world.say(ada, "/withdraw")
    await world.tap(bob, last(bob.chat), BACK)
    assert ballot(world) == ["Piranessi"] == [entry_of(world, bob)]


@pytest.mark.parametrize("command", ["/propose", "/add"])
async def test_someone_with_no_private_chat_is_asked_in_the_group(world, club, command):
    await club.open()
    ada, bob = await club.join(proposal="Piranesi"), club.person()
    reply = await club.reply_to(f"{command} piranesi!", by=bob)
    assert SAME in reply.text
    await world.tap(ada, reply, BACK)
    assert len(ballot(world)) == 2
    await world.tap(bob, reply, BACK)
    assert ballot(world) == ["Piranesi"] == [entry_of(world, bob)]


@pytest.mark.parametrize("hidden", [0, 1])
async def test_the_offer_keeps_a_spoiler_in_either_proposal_covered(world, club, hidden):
    await club.open()
    sent = ["The butler did it", "The butler did it!"]
    sent[hidden] = sent[hidden].replace("butler", "<tg-spoiler>butler</tg-spoiler>")
    await world.say(await club.join(), sent[0], html=True)
    receipt = await world.reply_to(await club.join(), sent[1], html=True)
    assert SAME in receipt.text
    assert sum("butler" in part for part in receipt.parts("spoiler")) == 1 + hidden
    assert not any("butler" in label for label in labels(receipt))


async def test_removed_words_stay_out_however_they_are_punctuated(world, club):
    await club.open()
    troll = await club.join(proposal="Bob is a moron")
    ((proposal_id,),) = world.rows("SELECT id FROM proposals")
    panel = await club.panel()
    await world.press(club.organiser, panel, f"r:{proposal_id}:1")
    for text in "Bob is a moron!!", "BOB, is a mörön", "«Bob is a m.o.r.o.n»":
        assert "has removed" in (await world.reply_to(troll, text)).text
    await world.say(troll, "Bob is a Mormon")
    assert ballot(world) == ["Bob is a Mormon"]


async def test_a_large_ballot_is_searched_once_and_its_twins_are_still_offered(world, club):
    await club.open()
    random = Random(1)
    texts = ["".join(random.choices(ascii_lowercase, k=12)) for _ in range(450)]
    await world.stop_bot()
    add = "INSERT INTO proposals (election_id, text, folded, removed, listed) VALUES (1,?,?,0,1)"
    with closing(sqlite3.connect(world.db)) as connection, connection:
        connection.executemany(add, [(text, text) for text in [*texts, "piranesi"]])
    await world.start_bot()
    assert SAME in last((await club.join(proposal="Piranessi!")).chat).text

    context = Context(paced=False)

    async def pairs(store):
        found = await twins.likely_pairs(
            Work(store, context, 0, 0, {}), await store.elections.get(1), 5
        )
        return [(away.text, kept.text) for away, kept in found]

    assert await read_aside(world.db, pairs) == [("Piranessi!", "piranesi")]
    context.read_apart = pytest.fail  # A second search would be made with this.
    assert await read_aside(world.db, pairs) == [("Piranessi!", "piranesi")]


@pytest.mark.parametrize(
    "text",
    [
        *("hi!", "Thanks 🙏", "Hiii everyone", "start", "👋🏽", "Hallo zusammen", "¡Buenos días!"),
        *("سلام دوستان", "Merci beaucoup", "Terima kasih", "Olá, bom dia", "Всем привет"),
        *("TEŞEKKÜRLER", "Дякую!", "Hi :D", "Hello @triad_bot"),
    ],
)
def test_greetings_are_known_in_each_language(text):
    assert is_greeting(text)


@pytest.mark.parametrize("text", ["Hello Kitty", "Hi, pizza please", "Friends", "🍕", "👍🍕", "?"])
def test_a_proposal_is_no_greeting(text):
    assert not is_greeting(text)


async def test_a_greeting_is_asked_about_and_the_real_proposal_goes_straight_in(world, club):
    await club.open()
    ada, bob = await club.join(proposal="hi!"), await club.join(proposal="Hello")
    assert "Is that a proposal?" in last(ada.chat).text
    assert ballot(world) == []
    await world.say(ada, "Piranesi")
    await world.say(ada, "Thanks 🙏")
    await world.tap(bob, last(bob.chat), "Propose it")
    await club.join(proposal="/propose Help!")
    assert ballot(world) == ["Hello", "Help!", "Piranesi"]
    await club.command("/start_voting")
    assert not saying(ada.chat, "not on the ballot")

"""Every route, tried by each kind of person, in each kind of place, whatever Telegram says.

The expected outcomes are written out here, and not read from the routes. Each try is a real update
to the running bot. Only the handlers are replaced, by one that records that it was reached, so that
thousands of tries can share one election. `test_access.py` tries the handlers themselves.
"""

from itertools import chain, product

import pytest

from bot.chat.buttons import Action
from bot.dispatch import routes
from bot.dispatch.gate import Route
from playground.api.chats import Message
from playground.api.faults import Fault, bad_gateway
from playground.person import Person
from tests.bot.world import from_bot

MEMBERS = {"admin", "organiser", "member", "newcomer", "unlisted"}
EVERYONE = MEMBERS | {"banned organiser", "outsider"}
VOTERS = {"admin", "organiser", "member"}
IN_CHARGE = {"admin", "organiser"}
ADMINS = {"admin"}
PRIVATE, GROUP, COMMENTS = "private", "group", "comments"
IN_GROUP, ANYWHERE = {GROUP, COMMENTS}, {PRIVATE, GROUP, COMMENTS}

# Who gets through when Telegram answers, and where. Braces stand for the ids of the scene.
EXPECTED = {
    "/start": (EVERYONE, ANYWHERE),
    "/help": (EVERYONE, ANYWHERE),
    "/forget_me": (EVERYONE, ANYWHERE),
    "/start_election Tea?": (MEMBERS, IN_GROUP),
    "/again": (MEMBERS, IN_GROUP),
    "/propose Tea": (VOTERS, IN_GROUP),
    "/add Tea": (VOTERS, IN_GROUP),
    "/withdraw Tea": (MEMBERS, IN_GROUP),
    "/question Tea?": (IN_CHARGE, IN_GROUP),
    "/status": (MEMBERS, IN_GROUP),
    "/start_voting": (IN_CHARGE, IN_GROUP),
    "/extend 1h": (IN_CHARGE, IN_GROUP),
    "/finish": (IN_CHARGE, IN_GROUP),
    "/cancel_election": (IN_CHARGE, IN_GROUP),
    "/results": (MEMBERS, IN_GROUP),
    "/history": (MEMBERS, {GROUP}),
    "/settings": (ADMINS, IN_GROUP),
    "/proposals": (set(), set()),
    "/start j{ticket}": (VOTERS, {PRIVATE}),
    "/start g{election}": (VOTERS, {PRIVATE}),
    "/start o{election}": (IN_CHARGE, {PRIVATE}),
    "/start s{election}": (IN_CHARGE, {PRIVATE}),
    "g:{election}": (MEMBERS, IN_GROUP),
    "G:{election}:1": (MEMBERS, IN_GROUP),
    "y:{election}:1": (IN_CHARGE, IN_GROUP),
    "z:1:1": (MEMBERS, IN_GROUP),
    "h:1": (MEMBERS, IN_GROUP),
    "E:{election}:1": (MEMBERS, IN_GROUP),
    "j:{election}": (VOTERS, IN_GROUP),
    "I:{election}": (VOTERS, IN_GROUP),
    "v:{own}": (VOTERS, {PRIVATE}),
    "c:{draft}:0:0": (MEMBERS, ANYWHERE),
    "i:{draft}:0:0:0": (MEMBERS, ANYWHERE),
    "d:{own}:1": (VOTERS, {PRIVATE}),
    "b:{proposal}": (VOTERS, {PRIVATE}),
    "e:{own}": (VOTERS, {PRIVATE}),
    "Y:{proposal}:1": (VOTERS, ANYWHERE),
    "x:{proposal}": (VOTERS, {PRIVATE}),
    "w:{own}": (VOTERS, {PRIVATE}),
    "l:{election}:0:0:0": (MEMBERS, ANYWHERE),
    "X:{proposal}:0": (MEMBERS, ANYWHERE),
    "Q:{own}:1:0:0": (VOTERS, {PRIVATE}),
    "L:{election}:0": (IN_CHARGE, {PRIVATE}),
    "Z:{election}:1:0": (IN_CHARGE, {PRIVATE}),
    "r:{proposal}:1": (IN_CHARGE, {PRIVATE}),
    "S:{proposal}:0": (IN_CHARGE, {PRIVATE}),
    "T:{proposal}:0:0": (IN_CHARGE, {PRIVATE}),
    "U:{proposal}:1:1": (IN_CHARGE, {PRIVATE}),
    "V:{proposal}:1": (IN_CHARGE, ANYWHERE),
    "a:{own}:1:0": (VOTERS, {PRIVATE}),
    "q:{own}:1:1": (VOTERS, {PRIVATE}),
    "n:{own}:1": (VOTERS, {PRIVATE}),
    "u:{own}:1": (VOTERS, {PRIVATE}),
    "k:{own}": (VOTERS, {PRIVATE}),
    "o:{election}": (IN_CHARGE, IN_GROUP),
    "m:{election}:0": (IN_CHARGE, {PRIVATE}),
    "s:{election}:8:1": (IN_CHARGE, {PRIVATE}),
    "W:{election}": (IN_CHARGE, ANYWHERE),
    "f:{election}": (IN_CHARGE, ANYWHERE),
    "t:{election}": (IN_CHARGE, ANYWHERE),
    "B:1": (IN_CHARGE, IN_GROUP),
    "A:1": (ADMINS, IN_GROUP),
    "M:{election}": (MEMBERS, {GROUP}),
    "N:{election}": (MEMBERS, IN_GROUP),
    "H:{election}:1": (ADMINS, {GROUP}),
    "F:{election}": (IN_CHARGE, IN_GROUP),
    "O:{election}:0": (MEMBERS, IN_GROUP),
    "R:{election}:0": (MEMBERS, IN_GROUP),
    "P:{election}": (IN_CHARGE, IN_GROUP),
}
# In private these name no election. The gate drops those that the sender has left instead.
ABOUT_OWN_ELECTIONS = "/status", "/propose Tea", "/add Tea", "/withdraw Tea", "/proposals"


def gets_through(request, person, place, telegram):
    people, places = EXPECTED[request]
    if place == PRIVATE and request in ABOUT_OWN_ELECTIONS:
        return True
    if place not in places or people == EVERYONE:
        return place in places
    if "{own}" in request and person not in ENROLLED:
        return False
    if telegram == "answering":
        return person in people
    if person == "admin" and telegram == "refusing":  # Any bot may list the admins.
        return True
    role = {"admin": "member", "banned organiser": "organiser"}.get(person, person)
    if place == GROUP:  # Only those inside can act there.
        return role in people
    # Those who were let in go on taking part, but nobody is in charge without proof.
    names_election = "{" in request or request in ON_RUNNING
    return person in ENROLLED and "member" in people and names_election


ENROLLED = {"admin", "organiser", "member", "banned organiser"}
ON_RUNNING = "/propose Tea", "/add Tea", "/withdraw Tea", "/status"


@pytest.fixture
def reached():
    """Replace every handler with one that notes the id of the message or tap that reached it."""
    found = set()

    async def note(request, *_):
        found.add(request.ack.query_id if hasattr(request, "ack") else key_of(request.message))

    declared = [[*v.values()] if isinstance(v, dict) else [v] for v in vars(routes).values()]
    handlers = [(route, route.handler) for route in chain(*declared) if type(route) is Route]
    assert len(handlers) > len(Action)

    def replace():
        for route, _ in handlers:
            object.__setattr__(route, "handler", note)
        return found

    yield replace
    for route, handler in handlers:
        object.__setattr__(route, "handler", handler)


def key_of(message):
    return message.chat.id, message.id


def test_the_table_covers_every_route():
    assert {request[0] for request in EXPECTED if request[0] != "/"} == set(Action)
    commands = {request.split()[0][1:] for request in EXPECTED if request[0] == "/"}
    assert commands == {*routes._GROUP_COMMANDS, *routes._PRIVATE_COMMANDS}
    assert {r.split()[1][0] for r in EXPECTED if r.startswith("/start ")} == set(routes._LINKS)


def test_a_handler_without_a_declaration_does_not_load():
    with pytest.raises(TypeError, match="who may use: new"):
        routes._require_declarations({"new": routes.follow_link})
    with pytest.raises(TypeError, match="where"):
        Route(routes.follow_link, routes.Who.ANYONE)


async def set_scene(world, club, kind):
    """Return the person of this kind, and the ids that the requests name."""
    await club.command("/settings newcomers=wait", by=club.owner)
    member = club.person()
    voters = " ".join(person.mention for person in (member, club.owner, club.organiser))
    await club.open("repeat=weekly" + f" voters={voters}" * (kind == "unlisted"), html=True)
    await world.tap(member, club.card, "Take part")
    await world.say(member, "Soup")
    await world.say(member, "Or rice")
    for person in club.owner, club.organiser:
        await world.tap(person, club.card, "Take part")
    newcomer = Person(world.telegram, "Newcomer")
    newcomer.join(club.group)
    await world.settle()
    await world.skip(301)
    if kind == "banned organiser":
        club.owner.ban(club.group, club.organiser)
    people = {"admin": club.owner, "member": member, "newcomer": newcomer}
    if kind == "unlisted":
        people[kind] = club.person("Unlisted")
    person = people.get(kind, club.organiser if "organiser" in kind else None)
    person = person or Person(world.telegram, "Outsider")
    ((ticket,),) = world.rows("SELECT ticket FROM members WHERE user_id = ?", member.user.id)
    own = world.rows("SELECT id FROM members WHERE user_id = ?", person.user.id) or [(1,)]
    ((draft,),) = world.rows("SELECT max(id) FROM drafts")
    return person, {
        "election": 1,
        "proposal": world.rows("SELECT id FROM proposals")[0][0],
        "draft": draft,
        "ticket": ticket,
        "own": own[0][0],
    }


@pytest.mark.parametrize("telegram", ["answering", "refusing", "down"])
@pytest.mark.parametrize("kind", sorted(EVERYONE))
async def test_each_route_lets_in_exactly_those_whom_it_should(
    world, club, reached, monkeypatch, kind, telegram
):
    monkeypatch.setattr("bot.gateway.roles._RETRY_SECONDS", 0)
    for limit in "GROUP_COMMANDS", "PRIVATE_MESSAGES", "TAPS":
        monkeypatch.setattr(f"bot.dispatch.updates.{limit}", 1_000)
    person, ids = await set_scene(world, club, kind)
    post = world.telegram.post_from_channel(world.telegram.add_channel("News"), club.group, "Hi")
    club.group.hides_members = telegram == "refusing"
    if telegram == "down":
        world.telegram.break_with(Fault(bad_gateway(), ["getChatMember", "getChatAdministrators"]))
    found, tries, posts_before = reached(), {}, len(from_bot(club.group))
    # The group comes last, since a request there proves membership for the next five minutes.
    places = [PRIVATE, COMMENTS, *([GROUP] if kind in MEMBERS else [])]
    for place, request in product(places, EXPECTED):
        chat = person.chat if place == PRIVATE else club.group
        reply_to, text = post if place == COMMENTS else None, request.format(**ids)
        if text.startswith("/start ") and place != PRIVATE:
            continue
        if text.startswith("/"):
            tries[request, place] = key_of(person.say(text, chat, reply_to=reply_to))
        else:
            person.tap(Message(chat, world.telegram.bot, "", id=1, date=1, reply_to=reply_to), text)
            tries[request, place] = max(world.telegram.open_taps, key=int)
    await world.settle()

    wrong = [
        (request, place)
        for (request, place), key in tries.items()
        if (key in found) != gets_through(request, kind, place, telegram)
    ]
    assert not wrong
    assert not [m for m in from_bot(club.group)[posts_before:] if "What next?" in m.text]


# In a channel only admins can post, and a subscriber's tap may only join or open a private page.
FOR_SUBSCRIBERS = "j:", "l:", "M:", "N:", "O:", "R:"


@pytest.mark.parametrize("telegram", ["answering", "down"])
@pytest.mark.parametrize("kind", ["admin", "subscriber", "outsider"])
async def test_each_route_in_a_channel_lets_in_exactly_those_whom_it_should(
    world, channel, reached, monkeypatch, kind, telegram
):
    monkeypatch.setattr("bot.gateway.roles._RETRY_SECONDS", 0)
    monkeypatch.setattr("bot.dispatch.updates.GROUP_COMMANDS", 1_000)
    channel.group.username = "news"  # So anyone can read it, and a tap proves nothing.
    await channel.open("repeat=weekly")
    await world.say(await channel.join(proposal="Soup"), "Or rice")
    ((proposal, draft),) = world.rows("SELECT proposals.id, max(drafts.id) FROM proposals, drafts")
    ids = {"election": 1, "proposal": proposal, "draft": draft, "ticket": "", "own": 1}
    people = {"admin": channel.owner, "subscriber": channel.person()}
    person = people.get(kind) or Person(world.telegram, "Outsider")
    if telegram == "down":
        world.telegram.break_with(Fault(bad_gateway(), ["getChatMember", "getChatAdministrators"]))
    found, card, tries = reached(), channel.card, {}
    for request, (_, places) in EXPECTED.items():
        if not request.startswith("/"):
            person.tap(card, request.format(**ids))
            is_meant = kind == "admin" or (
                kind == "subscriber" and request.startswith(FOR_SUBSCRIBERS)
            )
            key = max(world.telegram.open_taps, key=int)
            tries[request] = key, is_meant and GROUP in places and telegram == "answering"
        elif kind == "admin" and not request.startswith("/start "):
            tries[request] = key_of(person.say(request, channel.group)), GROUP in places
    await world.settle()
    assert not [request for request, (key, passes) in tries.items() if (key in found) != passes]

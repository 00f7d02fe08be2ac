"""The playground's one group: a visitor, the bot and a crowd that comes to each election."""

import asyncio
from collections.abc import Callable, Sequence
from random import Random
from typing import Literal, NoReturn

import aiohttp
from pydantic import BaseModel

from playground.api.chats import Message
from playground.api.telegram import Call, Telegram
from playground.counting import Step
from playground.crowd import Crowd, Member
from playground.person import Person
from playground.tastes import Taste
from triadic.simulation.habits import Habits

_ARRIVAL_SECONDS = 5.0
_THINKING_SECONDS = 0.4, 1.3
_LOOK_EVERY_SECONDS = 0.25
_LOOK_AT_MOST_EVERY_SECONDS = 0.03
_LULL_SECONDS = 1.5
_RUNNING = "collecting", "voting"


class Share(BaseModel):
    number: int
    text: str
    balls: int
    """Its balls in the urn or, before the vote, the members who back it."""
    support: float | None = None
    """Under the default rule, the share of voters who prefer it to its toughest rival."""
    withdrawn: bool = False


class UrnView(BaseModel):
    """What the bot's playground-only `/urn` route tells of the current election."""

    election: int = 0
    phase: str = "none"
    question: str = ""
    card: int | None = None
    follows_urn: bool = True
    """False under the default rule, which plays its urn out only at the close."""
    everyone_votes: bool = True
    asks_in_group: bool = False
    has_list: bool = False
    """The organiser gave a list, or does not let members propose."""
    list_in_doubt: bool = False
    """The bot has asked the organiser whether some lines are a list."""
    shares: list[Share] = []
    steps: list[Step] = []
    leaders: list[int] = []
    """Who would win if the vote closed now, under the default rule."""
    joined: list[int] = []
    voted: int = 0
    short_of_quorum: int = 0
    away: int = 0
    visitor_joined: bool = False
    visitor_entered: bool = False
    visitor_just_votes: bool = False
    winner: int | None = None
    urn_winner: int | None = None


class Stage:
    def __init__(
        self,
        telegram: Telegram,
        question: str,
        tastes: Callable[[int], Sequence[Taste]],
        speed: float = 1,
        habits: Habits = Habits.IDEAL,
        seed: int | None = None,
    ) -> None:
        self.telegram = telegram
        self.question = question
        self.visitor = Person(telegram, "You")
        self.group = self.visitor.create_group("Friends")
        self.members, self.silent = 9, 1
        self.urn = UrnView()
        self.sentence = "Start an election, and follow the count here."
        self._tastes = tastes
        self._speed = speed
        self._habits = habits
        random = Random(seed)
        self._crowd = Crowd(
            telegram, lambda: random.uniform(*_THINKING_SECONDS) / speed, habits, seed
        )
        self._crowd_size: tuple[int, int] | None = None
        self._have_tried: set[Member] = set()
        self._questions_with_lists: set[str] = set()
        self._last_stir = 0.0
        self.arriving = False
        telegram.on_call.append(self._notice)
        self.visitor.set_bot_status(self.group, "member")

    @property
    def ephemerals(self) -> list[Message]:
        """What the visitor alone sees in the group."""
        return self.telegram.ephemerals.shown_to(self.visitor.user, self.group)

    @property
    def onlookers(self) -> int:
        """How many more members the group has, who never take part."""
        return self._habits.group_size(self.members) - self.members

    @property
    def crowd_proposes(self) -> bool:
        """False if there is a list, or if the visitor's own question had one the last time."""
        return not self.urn.has_list and self.urn.question not in self._questions_with_lists

    @property
    def open_question(self) -> Message | None:
        """The message that waits for the visitor's answer."""
        if self.urn.phase != "voting":
            return None
        messages = [*self.visitor.chat.messages.values(), *self.ephemerals]
        return next(filter(_wants_a_tap, reversed(messages)), None)

    @property
    def asked_in(self) -> Literal["group", "private"] | None:
        """The chat in which a question waits for the visitor."""
        if (question := self.open_question) is None:
            return None
        return "group" if question.chat is self.group else "private"

    @property
    def visitor_is_asked(self) -> bool:
        return self.asked_in is not None

    @property
    def awaits_vote_from_card(self) -> bool:
        """The visitor has not joined, and can vote all the same by tapping the card."""
        urn = self.urn
        is_due = urn.phase == "voting" or urn.asks_in_group
        return is_due and urn.everyone_votes and not urn.visitor_joined

    async def run(self, backstage_url: str) -> None:
        self._seat_crowd()
        async with aiohttp.ClientSession(backstage_url) as backstage:
            await asyncio.gather(self._bring_members(), self._watch(backstage))

    def _notice(self, call: Call) -> None:
        if call.method != "getUpdates":
            self._last_stir = call.unix

    def _seat_crowd(self) -> None:
        """Fill the group with a new crowd, if the visitor has asked for another size."""
        if self._crowd_size == (self.members, self.silent):
            return
        self._crowd_size = self.members, self.silent
        self.group.statuses = {self.visitor.user.id: "creator"}
        self._crowd.members.clear()
        for number, member in enumerate(self._crowd.add(self.group, self._tastes(self.members))):
            member.silent = number < self.silent

    def _still_to_come(self) -> list[Member]:
        """List the members who have yet to tap the card in this phase."""
        urn, members = self.urn, list(self._crowd.members.values())
        if urn.phase == "collecting" and urn.everyone_votes:
            del members[3::3]  # They come only once voting has begun.
        elif urn.phase not in _RUNNING or (urn.phase == "voting" and not urn.everyone_votes):
            return []
        return [m for m in members if m not in self._have_tried and m.user.id not in urn.joined]

    async def _bring_members(self) -> NoReturn:
        while True:
            await asyncio.sleep(_ARRIVAL_SECONDS / max(len(self._crowd.members), 9) / self._speed)
            card = self.group.messages.get(self.urn.card or 0)
            if card and not self.urn.list_in_doubt and (members := self._still_to_come()):
                self._have_tried.add(members[0])
                await self._bring(members[0], card)

    async def _bring(self, member: Member, card: Message) -> None:
        urn = self.urn
        if urn.phase == "collecting" and self.crowd_proposes:
            await member.enter(card)
        elif urn.phase == "collecting" and urn.shares and not urn.everyone_votes:
            await member.back_one(card)  # Or they would have no vote.
        elif urn.everyone_votes:
            await member.join_vote(card)
        else:
            self._have_tried.discard(member)  # There is nothing to back yet.

    async def _watch(self, backstage: aiohttp.ClientSession) -> NoReturn:
        while True:
            async with backstage.get("/urn", params={"visitor": self.visitor.user.id}) as response:
                self._take_in(UrnView.model_validate_json(await response.read()))
            if self._only_the_silent_are_awaited():
                self._last_stir = self.telegram.now()
                spare = {"spare": self.visitor.user.id} if self.visitor_is_asked else {}
                async with backstage.post("/skip", params=spare):
                    pass
            await asyncio.sleep(max(_LOOK_EVERY_SECONDS / self._speed, _LOOK_AT_MOST_EVERY_SECONDS))

    def _take_in(self, urn: UrnView) -> None:
        before, self.urn = self.urn, urn
        self.sentence = narrate(before, urn) or self.sentence
        is_new = urn.election != before.election
        if is_new or urn.phase != before.phase:
            self._have_tried.clear()
            self._last_stir = self.telegram.now()
        if is_new:
            for message in self.ephemerals:
                self.telegram.ephemerals.vanish(message)
            for member in self._crowd.members.values():
                member.start_afresh()
        if is_new or urn.phase in ("none", "finished"):  # A cancellation may yet be undone.
            self._seat_crowd()
        if urn.has_list and not self.question.startswith(urn.question):
            self._questions_with_lists.add(urn.question)
        is_backing = urn.phase == "collecting" and self._crowd.taps_to_come
        self.arriving = bool(self._still_to_come() or is_backing)

    def _only_the_silent_are_awaited(self) -> bool:
        lull = self.telegram.now() - self._last_stir > _LULL_SECONDS / self._speed
        # An urn that waits for someone else must move on, even while the visitor has a question.
        waits_for_others = any(
            step.waiting and self.visitor.user.id not in _yet_to_vote(step)
            for step in self.urn.steps[-1:]
        )
        is_asked = self.visitor_is_asked and not waits_for_others
        visitors_turn = is_asked or self.awaits_vote_from_card
        busy = self._crowd.taps_to_come or self.arriving or visitors_turn
        return self.urn.phase == "voting" and lull and not busy


def _yet_to_vote(step: Step) -> list[int | None]:
    return [m for m, vote in zip(step.members, step.rounds[-1], strict=True) if not vote.choice]


def _wants_a_tap(message: Message) -> bool:
    """Recognise a question or a call to keep going, in any language. A few more are optional."""
    actions = {button.callback_data[0] for button in message.buttons}
    return bool(actions & {"a", "q"}) or (actions == {"k"} and not (message.edits or message.quiet))


def narrate(before: UrnView, after: UrnView) -> str | None:
    """Say in a sentence what has just happened in the count, if anything is worth one."""
    if before == after:
        return None
    match after.phase:
        case "collecting":
            return _collecting(after)
        case "voting" if not after.follows_urn:
            return _standing(after)
        case "voting" if before.phase == "voting" and before.election == after.election:
            return _voting(before, after)
        case "voting":
            balls = sum(share.balls for share in after.shares)
            return f"Voting has begun, with {balls} balls in the urn, drawn three at a time."
        case "finished" if after.winner is not None:
            return _outcome(after, after.leaders or [after.winner])
        case "cancelled":
            return "The election was cancelled."
        case _:
            return "The election ended with no winner."


def _collecting(urn: UrnView) -> str:
    if not urn.shares:
        return "Nothing has been proposed yet."
    if not urn.follows_urn:
        return f"Proposals so far: {len(urn.shares)}."
    entries = sum(share.balls for share in urn.shares)
    return (
        f"Backers so far: {entries}. Each puts the same number of balls in the urn, "
        "and so does a proposal that nobody backs."
    )


def _standing(urn: UrnView) -> str:
    voted = f"Voted so far: {urn.voted}."
    if urn.short_of_quorum:
        return f"{voted} The quorum needs {urn.short_of_quorum} more before anything can win."
    if not urn.leaders:
        return "Nobody has voted yet."
    return f"{voted} If the vote closed now, {_names(urn, urn.leaders)} would win.{_why(urn)}"


def _outcome(urn: UrnView, winners: list[int]) -> str:
    won = f"{_names(urn, winners)} {'have' if winners[1:] else 'has'} won"
    if urn.follows_urn and urn.urn_winner not in (None, urn.winner):
        return f"{won}, by overturning the urn."
    return f"{won}.{_why(urn)}"


def _why(urn: UrnView) -> str:
    """Explain a leader whose bar is not the longest."""
    bars = [share.support or 0 for share in urn.shares]
    if urn.leaders and bars[urn.leaders[0] - 1] < max(bars):
        return " It is within half a vote of the longest bar, and the urn settles so close a call."
    return ""


def _voting(before: UrnView, after: UrnView) -> str | None:
    if after.urn_winner and not before.urn_winner:
        chosen = _name(after.shares[after.urn_winner - 1])
        return f"The urn has chosen {chosen}, which now faces its rivals in the final."
    if after.away > before.away:
        return "A member has gone silent, and the vote goes on without them."
    if after.urn_winner:
        return None
    left = sum(share.balls > 0 for share in after.shares)
    draws = max((step.last_draw - step.waiting for step in after.steps), default=0)
    return f"Draws so far: {draws}. Proposals that still have balls: {left}."


def _names(urn: UrnView, numbers: Sequence[int]) -> str:
    return " and ".join(_name(urn.shares[number - 1]) for number in numbers)


def _name(share: Share) -> str:
    text = " ".join(share.text.split())
    return f"“{text if len(text) <= 40 else text[:39] + '…'}”"

"""Handles messages that are not commands: proposals, small talk, and words in place of a tap."""

import re

from bot.chat import texts
from bot.chat.buttons import Action, button
from bot.chat.language import RefusedError
from bot.chat.markup import code, label, lines, shorten
from bot.elections import phases
from bot.elections.card import join_button
from bot.elections.messages import Screen, wording
from bot.elections.phases import Act
from bot.elections.requests import Typed
from bot.organising import commands, opening, panel
from bot.proposals import ballot, draft_screens, drafts, member_commands, review, search
from bot.voting import answering, presence
from bot.voting.eligibility import require_voter
from storage.drafts import Intent, Prompt, Shown
from storage.elections import Election
from storage.members import Member
from triadic.ballot import FAVOURITE
from triadic.proposals import fold

_LABEL_LENGTH = 28
_LONGEST_SIDE_NAME = 2
# The menu sends a command bare, and its hint shows what should have followed.
_HINT = re.compile(r"(/(?:propose|add|extend|question))@(\w+) (?!·)\S")
_DRAFT_BUTTONS = (
    texts.ADD_BUTTON,
    texts.LEAVE_BUTTON,
    texts.ONE_PROPOSAL_BUTTON,
    texts.PROPOSE_IT_BUTTON,
    texts.REPLACE_BUTTON,
    texts.YES_BUTTON,
)
_ORGANISERS_SCREENS = Shown.PANEL, Shown.REVIEW
_WAIT_FOR_A_TAP = (
    Action.CHOOSE_ZONE,
    Action.FINISH_VOTE,
    Action.SETTLE_DRAFT,
    Action.CARRY_OVER,
    Action.FILE,
)


async def read_private(typed: Typed) -> None:
    """Handle a private message as what was just asked for, an answer, or else a proposal."""
    shown, memberships = typed.prompt and typed.prompt.kind, await typed.memberships()
    if typed.prompt and shown is Shown.NEW_QUESTION:
        await panel.take_new_question(typed, typed.prompt.election_id)
        return
    if typed.prompt and shown is Shown.NEW_ITEMS:
        await panel.take_new_items(typed, typed.prompt.election_id)
        return
    if typed.prompt and shown is Shown.NEW_WORDING:
        await review.take_wording(typed, typed.prompt.proposal_id)
        return
    if await _answer_if_meant(typed, memberships):
        return
    if not _any_collects(memberships):
        await _point_to_buttons(typed, memberships)
        return
    if typed.prompt and shown is Shown.DRAFT and _names_a_button(typed):
        raise RefusedError(texts.TAP_A_BUTTON)
    if typed.prompt and shown is Shown.LIST and await _offer_to_back(typed, typed.prompt):
        return
    if shown is Shown.LIST and await _search_list(typed, memberships):
        return
    draft = await drafts.draft_of(typed, Intent.UNSAID)
    doubtful = (
        shown in _ORGANISERS_SCREENS
        or _is_label(typed, typed.say(texts.JUST_VOTE_BUTTON))
        or await _names_a_side(typed, memberships)
    )
    await member_commands.place_in_private(typed, draft, doubtful=doubtful)


async def searches_the_review(typed: Typed) -> bool:
    """Return whether a private text is a search of the organiser's list, and no answer."""
    if not (typed.prompt and typed.prompt.kind is Shown.REVIEW and search.may_be_a_search(typed)):
        return False
    election = await typed.store.elections.get(typed.prompt.election_id)
    may_answer = typed.message.reply_to_message or len(typed.argument) <= _LONGEST_SIDE_NAME
    is_answer = may_answer and _asked(await typed.memberships())
    return phases.allows(election, Act.STEER) and not is_answer


async def _search_list(typed: Typed, memberships: list[tuple[Election, Member]]) -> bool:
    """Search the list that a member was just shown, unless it was one of several."""
    collecting = [pair for pair in memberships if phases.allows(pair[0], Act.PROPOSE)]
    for election, member in collecting if search.may_be_a_search(typed) else ():
        is_shown = typed.prompt and typed.prompt.election_id == election.id
        if is_shown and (member.focus or len(collecting) == 1):
            typed.election = election
            return await search.search_for_member(typed, election)
    return False


async def read_reply(typed: Typed) -> None:
    """Handle a reply, in the group, to one of the bot's messages."""
    replied_to = typed.message.reply_to_message
    assert replied_to is not None
    if typed.replied_to_button(*_WAIT_FOR_A_TAP):
        raise RefusedError(texts.TAP_A_BUTTON)
    running = await typed.store.elections.living_in(typed.chat.id, typed.thread_id)
    if running is None and (press := typed.replied_to_button(Action.JOIN)):
        guests = await typed.store.elections.guests_in(typed.chat.id, typed.thread_id)
        running = next((guest for guest in guests if guest.id == press.numbers[0]), None)
    hint = _HINT.search(replied_to.text or "")
    if running and (typed.replied_to_button(Action.JOIN) or replied_to.id == running.card_id):
        typed.election = running
        await _answer_reply_to_card(typed, running)
    elif running and hint and hint[2] == typed.work.context.username:
        command = f"{hint[1]}@{hint[2]} {shorten(typed.argument, ballot.MAX_QUESTION)}"
        raise RefusedError(texts.SEND_AS_COMMAND, command=code(command))
    else:
        await opening.take_question(typed)


async def read_edited_reply(typed: Typed) -> None:
    """Handle an edit of a reply to the bot, which may correct an election's question."""
    if typed.replied_to_button(Action.JOIN):
        raise RefusedError(texts.EDITS_ARE_IGNORED)
    await commands.follow_edit(typed, retry=opening.take_question)


async def _answer_reply_to_card(typed: Typed, election: Election) -> None:
    """Offer to propose a reply to the card. It may be a mere remark, so nothing is entered yet."""
    say, join = typed.say, join_button(typed.say, election)
    if typed.anonymous or not (election.proposals_each and phases.allows(election, Act.PROPOSE)):
        typed.show(Screen(say(texts.TAP_TO_TAKE_PART), [[join]]))
        return
    await require_voter(typed, election)
    draft = await drafts.draft_of(typed, Intent.UNSAID)
    draft.election_id = election.id
    await typed.store.drafts.keep(draft)
    propose = draft_screens.choice_button(
        say(texts.PROPOSE_IT_BUTTON), draft, draft_screens.Choice.MEANT
    )
    typed.show(Screen(say(texts.REPLY_TO_CARD), [[propose], [join]]))


async def _answer_if_meant(typed: Typed, memberships: list[tuple[Election, Member]]) -> bool:
    """Count the text as an answer if it is one, and return whether it was.

    Of several open questions, it answers the one that it replies to, or else the latest that fits.
    """
    replied_to = typed.message.reply_to_message
    asked = sorted(_asked(memberships), key=lambda pair: -(pair[1].message_id or 0))
    if replied_to and replied_to.from_user != typed.user:
        asked = [pair for pair in asked if pair[1].message_id == replied_to.id] or (
            [] if typed.replied_to_button(Action.LIST) else asked
        )
    elif _any_collects(memberships) and len(typed.argument) > _LONGEST_SIDE_NAME:
        return False
    for election, member in asked if typed.message.text else ():
        if await answering.take_typed_answer(typed, election, member):
            return True
    return False


async def _names_a_side(typed: Typed, memberships: list[tuple[Election, Member]]) -> bool:
    sides = [await answering.side_named(typed, *pair) for pair in _asked(memberships)]
    return any(side is not None for side in sides)


def _asked(memberships: list[tuple[Election, Member]]) -> list[tuple[Election, Member]]:
    """Keep the memberships in which a question awaits their answer."""
    return [
        (election, member)
        for election, member in memberships
        if presence.is_voting(election, member) and member.token is not None
    ]


def _any_collects(memberships: list[tuple[Election, Member]]) -> bool:
    return any(phases.allows(election, Act.PROPOSE) for election, _ in memberships)


async def _point_to_buttons(typed: Typed, memberships: list[tuple[Election, Member]]) -> None:
    """Explain what they can do instead, when no election takes proposals."""
    if typed.prompt and typed.prompt.kind in _ORGANISERS_SCREENS:
        raise RefusedError(texts.TAP_A_BUTTON)
    if asked := _asked(memberships):
        typed.election, member = asked[-1]
        how = texts.TAP_A_BUTTON if member.asked == FAVOURITE else texts.TAP_TO_ANSWER
        text = lines(typed.say(how), typed.say(texts.PROPOSALS_CLOSED))
        typed.reply(text, reply_to=member.message_id)
    elif memberships:
        typed.reply(lines(typed.say(texts.NOTHING_TO_ANSWER), typed.say(texts.PROPOSALS_CLOSED)))
    else:
        await member_commands.open_memberships(typed)


async def _offer_to_back(typed: Typed, prompt: Prompt) -> bool:
    """Offer to back the proposal whose number was typed under the list, if there is one."""
    number = typed.argument.rstrip(".")
    if not (number.isdecimal() and len(number) < 6):
        return False
    election = await typed.about(prompt.election_id)
    member = await typed.store.members.of_user(election.id, typed.user.id)
    listed = await typed.store.proposals.at_place(election.id, int(number))
    if not (member and listed):
        return False
    ballot.require_collecting(election)
    name = label(wording(typed.say, listed), _LABEL_LENGTH)
    back = button(f"👍 {int(number)}. {name}", Action.BACK, listed.id)
    draft = await drafts.draft_of(typed, Intent.UNSAID)
    await drafts.place(typed, election, member, draft, doubtful=True, other=[back])
    return True


def _names_a_button(typed: Typed) -> bool:
    return any(_is_label(typed, typed.say(text)) for text in _DRAFT_BUTTONS)


def _is_label(typed: Typed, words: str) -> bool:
    """Return whether the text, up to any comma, is the start or the end of a button's label."""
    said = fold(typed.argument).partition(",")[0].strip(".!").split()
    shown = [word for word in fold(words).split() if word[0].isalpha()]
    return bool(said) and said in (shown[: len(said)], shown[-len(said) :])

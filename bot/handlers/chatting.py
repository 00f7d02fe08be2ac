"""Messages that are no command: proposals, small talk, and words typed in place of a tap."""

from telegram import Message

from bot.chat import texts
from bot.chat.buttons import Action, button, parse_press
from bot.chat.language import RefusedError
from bot.chat.markup import label, lines
from bot.elections import collecting, phases, presence
from bot.elections.card import join_button
from bot.elections.messages import Screen, wording
from bot.elections.phases import Act
from bot.handlers import answering, drafting, gate, offers, opening, organising, proposing
from bot.handlers.requests import Typed
from storage.drafts import Intent, Prompt, Shown
from storage.elections import Election
from storage.members import Member
from triadic.proposals import fold

_LABEL_LENGTH = 28
_DRAFT_BUTTONS = (
    texts.ADD_BUTTON,
    texts.LEAVE_BUTTON,
    texts.ONE_PROPOSAL_BUTTON,
    texts.PROPOSE_IT_BUTTON,
    texts.REPLACE_BUTTON,
    texts.YES_BUTTON,
)
_WAIT_FOR_A_TAP = Action.CHOOSE_ZONE, Action.FINISH_VOTE, Action.SETTLE_DRAFT, Action.CARRY_OVER


async def read_private(typed: Typed) -> None:
    shown, memberships = typed.prompt and typed.prompt.kind, await typed.memberships()
    if typed.prompt and shown is Shown.NEW_QUESTION:
        await organising.take_new_question(typed, typed.prompt.election_id)
        return
    if await _answer_if_meant(typed, memberships):
        return
    if not any(phases.allows(election, Act.PROPOSE) for election, _ in memberships):
        await _point_to_buttons(typed, memberships)
        return
    if typed.prompt and shown is Shown.DRAFT and _names_a_button(typed):
        await typed.note_shown(Shown.DRAFT, typed.prompt.election_id)
        raise RefusedError(texts.TAP_A_BUTTON)
    if typed.prompt and shown is Shown.LIST and await _offer_to_back(typed, typed.prompt):
        return
    draft = await drafting.draft_of(typed, Intent.UNSAID)
    doubtful = shown is Shown.PANEL or _is_label(typed, typed.say(texts.JUST_VOTE_BUTTON))
    await proposing.place_in_private(typed, draft, doubtful=doubtful)


async def read_reply(typed: Typed) -> None:
    """A reply in the group to one of the bot's messages."""
    replied_to = typed.message.reply_to_message
    assert replied_to is not None
    action = _first_action(replied_to)
    if action in _WAIT_FOR_A_TAP:
        raise RefusedError(texts.TAP_A_BUTTON)
    running = await typed.store.elections.running_in(typed.chat.id, typed.thread_id)
    if running and (action is Action.JOIN or replied_to.message_id == running.card_id):
        typed.election = running
        await _answer_reply_to_card(typed, running)
    else:
        await opening.take_question(typed)


async def _answer_reply_to_card(typed: Typed, election: Election) -> None:
    """It may be a proposal or a remark, so it changes nothing by itself."""
    say, join = typed.say, join_button(typed.say, election)
    if typed.anonymous or not phases.allows(election, Act.PROPOSE):
        typed.show(Screen(say(texts.TAP_TO_TAKE_PART), [[join]]))
        return
    await gate.require_member(typed, election, shown_inside=not typed.may_be_a_comment)
    draft = await drafting.draft_of(typed, Intent.UNSAID)
    draft.election_id = election.id
    await typed.store.drafts.keep(draft)
    propose = offers.choice_button(say(texts.PROPOSE_IT_BUTTON), draft, offers.Choice.AS_COMMAND)
    typed.show(Screen(say(texts.REPLY_TO_CARD), [[propose], [join]]))


async def _answer_if_meant(typed: Typed, memberships: list[tuple[Election, Member]]) -> bool:
    """With several things open, only a reply to the question says which one is meant."""
    replied_to = typed.message.reply_to_message and typed.message.reply_to_message.message_id
    asked = [
        (election, member)
        for election, member in memberships
        if presence.is_voting(election, member) and member.token is not None and not member.has_left
    ]
    meant = [pair for pair in asked if replied_to and pair[1].message_id == replied_to]
    is_collecting = any(phases.allows(election, Act.PROPOSE) for election, _ in memberships)
    if not meant and len(asked) == 1 and not (is_collecting and len(typed.argument) > 2):
        meant = asked
    return bool(meant and typed.message.text) and await answering.take_typed_answer(
        typed, *meant[0]
    )


async def _point_to_buttons(typed: Typed, memberships: list[tuple[Election, Member]]) -> None:
    if typed.prompt and typed.prompt.kind is Shown.PANEL:
        raise RefusedError(texts.TAP_A_BUTTON)
    for election, member in memberships:
        if member.token is not None and presence.is_voting(election, member):
            typed.election = election
            text = lines(typed.say(texts.TAP_TO_ANSWER), typed.say(texts.PROPOSALS_CLOSED))
            typed.reply(text, reply_to=member.message_id)
            return
    if memberships:
        typed.reply(lines(typed.say(texts.NOTHING_TO_ANSWER), typed.say(texts.PROPOSALS_CLOSED)))
    else:
        await proposing.open_memberships(typed)


async def _offer_to_back(typed: Typed, prompt: Prompt) -> bool:
    """A number typed under the list may be a choice from it."""
    number = typed.argument.rstrip(".")
    if not (number.isdecimal() and len(number) < 6):
        return False
    election = await typed.about(prompt.election_id)
    member = await typed.store.members.of_user(election.id, typed.user.id)
    listed = await typed.store.proposals.at_place(election.id, int(number))
    if not (member and listed):
        return False
    collecting.require_collecting(election)
    name = label(wording(typed.say, listed), _LABEL_LENGTH)
    back = button(f"👍 {int(number)}. {name}", Action.BACK, listed.id)
    draft = await drafting.draft_of(typed, Intent.UNSAID)
    await drafting.place(typed, election, member, draft, doubtful=True, other=[back])
    return True


def _names_a_button(typed: Typed) -> bool:
    return any(_is_label(typed, typed.say(text)) for text in _DRAFT_BUTTONS)


def _is_label(typed: Typed, words: str) -> bool:
    """Whether they typed the start or the end of a button's label."""
    said = fold(typed.argument).strip(".!").split()
    shown = [word for word in fold(words).split() if word[0].isalpha()]
    return bool(said) and said in (shown[: len(said)], shown[-len(said) :])


def _first_action(message: Message) -> Action | None:
    rows = message.reply_markup.inline_keyboard if message.reply_markup else ()
    press = parse_press(str(rows[0][0].callback_data)) if rows else None
    return press.action if press else None

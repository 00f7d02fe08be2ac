"""The organiser's private panel: every setting and command as a button."""

from enum import IntEnum

from bot.chat import texts
from bot.chat.buttons import MAIN_MENU, Action, button, in_rows
from bot.chat.language import Language, Text
from bot.chat.markup import Html, lines, paragraphs
from bot.elections import phases
from bot.elections.card import quorum_line, refresh_card, summary
from bot.elections.messages import Screen, heading, privacy_terms
from bot.elections.phases import Act
from bot.elections.proposal_pages import Reader, list_button, return_button
from bot.elections.requests import Request, Tap, Typed
from bot.elections.rule_words import rule_words
from bot.elections.timing import set_deadline
from bot.organising import commands
from bot.organising.creating import change_option
from bot.parsing.durations import describe_duration
from bot.parsing.options import OPTIONS, USUAL_LENGTHS, Options, describe_effort, validate
from bot.proposals import ballot, draft_screens, drafts
from bot.runtime.work import Work
from bot.voting import engine_cache, vote
from storage.drafts import Intent, Shown
from storage.elections import Election, Phase

PANEL_LINK = "o"


class Menu(IntEnum):
    """The numbers of the panel's menus. A further option needs only its `OptionMenu`."""

    MAIN = MAIN_MENU
    COLLECT = 1
    VOTE = 2
    EFFORT = 3
    NAMES = 4
    EXTEND = 5
    START_VOTING = 6
    FINISH = 7
    CANCEL = 8
    QUESTION = 9
    ADD = 10


_OPTION_MENUS = {o.menu.number: (name, o.menu) for name, o in OPTIONS.items() if o.menu}
_LABELS_AND_PROMPTS: dict[int, tuple[Text, Text]] = {
    **{menu.number: (menu.label, menu.prompt) for _, menu in _OPTION_MENUS.values()},
    Menu.QUESTION: (texts.QUESTION_BUTTON, texts.QUESTION_PROMPT),
    Menu.ADD: (texts.ADD_ITEMS_BUTTON, texts.ADD_ITEMS_PROMPT),
    Menu.EXTEND: (texts.EXTEND_BUTTON, texts.EXTEND_PROMPT),
    Menu.START_VOTING: (texts.START_VOTING_BUTTON, texts.START_VOTING_PROMPT),
    Menu.FINISH: (texts.FINISH_BUTTON, texts.FINISH_PROMPT),
    Menu.CANCEL: (texts.CANCEL_BUTTON, texts.CANCEL_PROMPT),
}
_MENUS: dict[Phase, list[int]] = {
    Phase.COLLECTING: [menu for menu in _LABELS_AND_PROMPTS if menu != Menu.FINISH],
    Phase.VOTING: [Menu.EXTEND, Menu.FINISH, Menu.CANCEL],
}
_AWAITS_TEXT: dict[int, Shown] = {Menu.QUESTION: Shown.NEW_QUESTION, Menu.ADD: Shown.NEW_ITEMS}
_LONGEST_HALF_LABEL = 20


async def tap_organise(tap: Tap, election_id: int) -> None:
    """Lead an organiser from the card to the panel."""
    await tap.about(election_id, Act.STEER)
    tap.open_private_chat(f"{PANEL_LINK}{election_id}")


async def open_panel(request: Request, election_id: int) -> None:
    election = await request.about(election_id, Act.STEER)
    election.add_contact(request.user.id)
    await request.store.elections.save(election)
    request.show(await _panel(request, election))


async def take_new_items(typed: Typed, election_id: int) -> None:
    """Put a private message on the organiser's list, as /add does."""
    election = await typed.about(election_id, Act.PROPOSE)
    await drafts.list_if_organiser(typed, election, await drafts.draft_of(typed, Intent.ADD))


async def take_new_question(typed: Typed, election_id: int) -> None:
    """Offer to make a private message the question."""
    election = await typed.about(election_id, Act.STEER)
    phases.require(election, Act.PROPOSE)
    typed.require_say_in(election, "question")
    draft = typed.draft([], Intent.QUESTION, election)
    draft.heading = ballot.checked_question(typed.argument)
    await typed.store.drafts.keep(draft)
    await typed.note_shown(Shown.DRAFT, election.id)
    typed.show(draft_screens.new_question(typed.say, draft))


async def open_menu(tap: Tap, election_id: int, number: int) -> None:
    election, say = await tap.about(election_id, Act.STEER), tap.say
    if number not in _MENUS[election.phase]:
        tap.show(await _panel(tap, election))
        return
    await tap.note_shown(_AWAITS_TEXT.get(number, Shown.PANEL), election.id)
    labels = _choices(say, election, number)
    choices = [button(label, Action.SET, election.id, number, n) for n, label in labels.items()]
    is_wide = any(len(label) > _LONGEST_HALF_LABEL for label in labels.values())
    rows = [*in_rows(choices, 1 if is_wide else 2), [return_button(say, election)]]
    tap.show(Screen(paragraphs(heading(election), _prompt(say, election, number)), rows))


def _prompt(say: Language, election: Election, number: int) -> Html:
    if number == Menu.FINISH:
        warning = quorum_line(say, election) if election.short_of_quorum else None
        return lines(say(rule_words(election).finish_prompt), warning)
    if number == Menu.VOTE and election.time_can_stand:
        return say(texts.VOTE_TIME_STANDS_PROMPT)
    extends_vote = number == Menu.EXTEND and election.phase is Phase.VOTING
    note = say(texts.EXTENSION_STANDS) if extends_vote and election.time_can_stand else None
    return lines(say(_LABELS_AND_PROMPTS[number][1]), note)


async def choose(tap: Tap, election_id: int, number: int, value: int) -> None:
    """Apply a choice from one of the menus, and show the panel again."""
    election = await tap.about(election_id, Act.STEER)
    if number in _MENUS[election.phase] and value in _choices(tap.say, election, number):
        await _apply(tap, election, number, value)
    else:
        tap.note(tap.say(texts.UNKNOWN_BUTTON))
    tap.show(await _panel(tap, election))


def _choices(say: Language, election: Election, number: int) -> dict[int, str]:
    """Return the label of each choice in a menu, by the number that its button carries."""
    if number in _OPTION_MENUS:
        name, menu = _OPTION_MENUS[number]
        return {
            choice: menu.describe(say, validate({"rule": election.rule, name: value}))
            for choice, value in menu.values.items()
        }
    if number == Menu.EXTEND:
        # The button names the new deadline, so a double tap cannot extend twice.
        deadline = int(election.deadline)
        return {deadline + more: f"+ {describe_duration(say, more)}" for more in USUAL_LENGTHS}
    return {} if number in _AWAITS_TEXT else {True: say(texts.YES_BUTTON)}


async def _apply(tap: Tap, election: Election, number: int, choice: int) -> None:
    work = tap.work
    match number:
        case Menu.START_VOTING:
            return await vote.start_voting(work, election)
        case Menu.FINISH:
            return await vote.close_voting(work, election)
        case Menu.CANCEL:
            return await commands.cancel(tap, election)
        case Menu.EXTEND:
            await commands.extend_phase(tap, election, choice - work.now)
        case _:
            name, menu = _OPTION_MENUS[number]
            await tap.decide(election, name)
            was_blind = election.names_after
            change_option(election, name, menu.values[choice])
            await _follow_option(work, election, name, was_blind=was_blind)
    return await refresh_card(work, election)


async def _follow_option(work: Work, election: Election, name: str, *, was_blind: bool) -> None:
    """Do what a change of this option means for an election that is already open."""
    if name == "collect":
        set_deadline(work, election, election.collect)
    elif name == "vote":
        election.vote_ends_at = None
    elif name == "names" and (not election.keeps_names or (was_blind and election.names_shown)):
        # Or showing them would name those who were promised otherwise.
        await work.store.erasure.forget_names(election.id)


async def _panel(request: Request, election: Election) -> Screen:
    say = request.say
    top = lines(say(texts.PANEL), heading(election))
    if not phases.allows(election, Act.STEER):
        return Screen(paragraphs(top, say(texts.ELECTION_OVER)), [])
    await request.note_shown(Shown.PANEL, election.id)
    buttons = [
        button(say(_LABELS_AND_PROMPTS[menu][0]), Action.MENU, election.id, menu)
        for menu in _MENUS[election.phase]
        if menu != Menu.ADD or election.in_channel  # In a group, /add troubles nobody.
    ]
    buttons.insert(-2, list_button(say(texts.REVIEW_BUTTON), election, Reader.ORGANISER))
    details: Html | None
    if phases.allows(election, Act.PROPOSE):
        effort = describe_effort(say, Options.of(election))
        details = lines(say(texts.PANEL_EFFORT, effort=effort), privacy_terms(say, election))
    else:
        buttons.append(button(say(texts.REFRESH_BUTTON), Action.MENU, election.id, Menu.MAIN))
        details = await _turnout(request, election)
    text = paragraphs(top, lines(await summary(request.work, say, election), details))
    return Screen(text, in_rows(buttons, 2))


async def _turnout(request: Request, election: Election) -> Html | None:
    if election.behind:  # A large vote that is just starting cannot be read before the commit.
        return None
    turnout = (await engine_cache.live_vote(request.work, election)).voting.turnout
    return request.say(texts.PANEL_TURNOUT, voted=turnout.answered, awaited=turnout.awaited)

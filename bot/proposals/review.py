"""The organiser's review: removing, rewording and merging proposals, and withdrawing from a vote.

Each change is confirmed first. Those who wrote or back a changed proposal are told, and an author
can have their own wording back.
"""

from bot.chat import texts
from bot.chat.buttons import Action, button
from bot.chat.language import Language, RefusedError, Text, language
from bot.chat.markup import Html, inert, label, lines, paragraphs, quote
from bot.elections import phases
from bot.elections.messages import (
    Screen,
    group_command,
    heading,
    language_of,
    pictures_of,
    tell,
    to_group,
    wording,
)
from bot.elections.phases import Act
from bot.elections.proposal_pages import Reader, back_to_review, show_page
from bot.elections.requests import (
    Request,
    Tap,
    Typed,
    running_election,
)
from bot.proposals import ballot
from bot.proposals.draft_screens import Choice, choice_button
from bot.voting import vote
from storage.drafts import Intent, Prompt, Shown
from storage.elections import Election
from storage.outbox import Button, Purpose
from storage.proposals import Content, Proposal
from triadic.proposals import fold, is_blank

_LABEL_LENGTH = 32
_MATCHES_OFFERED = 8


async def remove(tap: Tap, proposal_id: int, confirmed: int) -> None:
    """Take a proposal off the ballot. Before that, ask, and offer to reword or merge it."""
    election, proposal = await _under_review(tap, proposal_id)
    if confirmed:
        await ballot.remove(
            tap.work, election, proposal, by_admin=not tap.is_organiser_of(election)
        )
        await show_page(tap, election, Reader.ORGANISER, proposal.id)
        return
    say = tap.say
    instead = [button(say(texts.REWORD_BUTTON), Action.REWORD, proposal.id, 0)]
    if (await tap.store.elections.counts(election.id)).proposals > 1:
        instead.append(button(say(texts.MERGE_BUTTON), Action.MERGE_PAGE, proposal.id, 0, False))
    rows = [_yes_or_back(say, proposal, Action.REMOVE, True), instead]
    await _ask(tap, election, say(texts.CONFIRM_REMOVAL), [proposal], rows)


async def reword(tap: Tap, proposal_id: int, draft_id: int) -> None:
    """Give a proposal the wording in a draft. With no draft yet, ask for the wording."""
    election, proposal = await _under_review(tap, proposal_id)
    if not draft_id:
        back = back_to_review(tap.say, proposal)
        await _ask(tap, election, tap.say(texts.REWORD_PROMPT), [proposal], [[back]])
        await _await_wording(tap, proposal)
        return
    draft = await tap.store.drafts.find(draft_id)
    if draft is None or (draft.user_id, draft.intent) != (tap.user.id, Intent.REWORD):
        raise RefusedError(texts.DRAFT_GONE)
    new = proposal.content._replace(text=draft.text)
    if await _offer_merge_if_taken(tap, election, proposal, new):
        return
    await tap.decide(election, f"proposal:{proposal.id}")
    await tap.store.drafts.delete(draft.id)
    if new.text != proposal.text:
        before = proposal.model_copy()
        await ballot.reword(tap.work, proposal, new)
        await _tell_supporters(tap, election, texts.REWORDED, before, proposal)
    await show_page(tap, election, Reader.ORGANISER, proposal.id - 1)


async def take_wording(typed: Typed, proposal_id: int) -> None:
    """Ask whether the text that the organiser has sent is the proposal's new wording."""
    election, proposal = await _under_review(typed, proposal_id)
    new = proposal.content._replace(text=ballot.checked(Content(typed.argument)).text)
    if not await _offer_merge_if_taken(typed, election, proposal, new):
        draft = typed.draft([Content(new.text)], Intent.REWORD, election)
        await typed.store.drafts.keep(draft)
        row = _yes_or_back(typed.say, proposal, Action.REWORD, draft.id)
        await _ask(typed, election, typed.say(texts.CONFIRM_REWORDING), [proposal, new], [row])


async def turn_merge_page(tap: Tap, proposal_id: int, anchor: int, backwards: int) -> None:
    """Show a page from which to pick the proposal that this one is merged into."""
    election, merging = await _under_review(tap, proposal_id)
    await show_page(
        tap, election, Reader.ORGANISER, anchor, backwards=bool(backwards), merging=merging
    )


async def merge(tap: Tap, proposal_id: int, into_id: int, confirmed: int) -> None:
    """Make two proposals one, in the wording of the second."""
    election, proposal = await _under_review(tap, proposal_id)
    into = await ballot.find(tap.work, into_id)
    if into.election_id != election.id or into.id == proposal.id:
        raise RefusedError(texts.UNKNOWN_BUTTON)
    if not confirmed:
        await _ask_to_merge(tap, election, proposal, into)
        return
    tap.require_say_in(election, f"proposal:{proposal.id}")
    await _tell_supporters(tap, election, texts.MERGED, proposal, into)
    await ballot.merge(tap.work, election, proposal, into)
    await show_page(tap, election, Reader.ORGANISER, into.id - 1)


async def withdraw_by_name(typed: Typed) -> None:
    """Withdraw the proposal that /withdraw names in full, or else offer those that it may mean."""
    if not (typed.argument or await typed.store.elections.running_in_chat(typed.chat.id)):
        raise RefusedError(texts.PRIVATE_ONLY)
    election, name = await running_election(typed), typed.argument
    if phases.allows(election, Act.PROPOSE):
        means_removal = name and typed.may_organise(election)
        raise RefusedError(texts.REMOVE_IN_PANEL if means_removal else texts.PRIVATE_ONLY)
    typed.require_organiser(election)
    _require_withdrawals(election)
    matches = [] if is_blank(name) else await _matches(typed, election, name)
    exact = [proposal for proposal in matches if fold(proposal.text) == fold(name)]
    standing = [proposal for proposal in exact or matches if not proposal.withdrawn]
    if not standing:
        why = texts.ALREADY_WITHDRAWN if matches else texts.WITHDRAW_HOW
        raise RefusedError(why, command=group_command(typed.work, "withdraw"))
    if len(standing) > 1:
        names = {
            p.id: f"{p.number}. {label(wording(typed.say, p), _LABEL_LENGTH)}" for p in standing
        }
        rows = [[button(n, Action.WITHDRAW_FROM_VOTE, key, False)] for key, n in names.items()]
        typed.show(Screen(typed.say(texts.WHICH_TO_WITHDRAW), rows))
    elif exact and await _left_in_vote(typed, election) > 2:
        sender = typed.message.sender_chat
        await _withdraw(typed, election, standing[0], sender.title if sender else None)
    else:
        await _ask_to_withdraw(typed, election, standing[0])


async def withdraw_from_vote(tap: Tap, proposal_id: int, confirmed: int) -> None:
    """Take a proposal out of the running vote, from the panel or from a button in the group."""
    proposal = await ballot.find(tap.work, proposal_id)
    election = await tap.about(proposal.election_id, Act.STEER)
    _require_withdrawals(election)
    if proposal.withdrawn:
        raise RefusedError(texts.ALREADY_WITHDRAWN)
    if not confirmed:
        await _ask_to_withdraw(tap, election, proposal)
        return
    await _withdraw(tap, election, proposal)
    if tap.in_private and phases.allows(election, Act.VOTE):
        await show_page(tap, election, Reader.ORGANISER, proposal.id - 1)
    else:
        tap.show(Screen(lines(tap.say(texts.TAKEN_BACK), quote(wording(tap.say, proposal))), []))


async def _under_review(request: Request, proposal_id: int) -> tuple[Election, Proposal]:
    """Find a proposal and its election, or refuse if the vote has begun."""
    proposal = await ballot.find(request.work, proposal_id)
    election = await request.about(proposal.election_id, Act.STEER)
    ballot.require_collecting(election)
    return election, proposal


def _yes_or_back(say: Language, proposal: Proposal, action: Action, *more: int) -> list[Button]:
    return [
        button(say(texts.YES_BUTTON), action, proposal.id, *more),
        back_to_review(say, proposal),
    ]


async def _ask(
    request: Request,
    election: Election,
    question: Html,
    about: list[Proposal | Content],
    rows: list[list[Button]],
) -> None:
    """Show a question above the proposals that it is about."""
    say = request.say
    text = lines(question, *(quote(wording(say, each)) for each in about))
    await request.note_shown(Shown.PANEL, election.id)
    request.show_pictures(pictures_of(say, [("", p) for p in about if isinstance(p, Proposal)]))
    request.show(Screen(paragraphs(heading(election) if request.in_private else None, text), rows))


async def _await_wording(request: Request, proposal: Proposal) -> None:
    prompt = Prompt(proposal.election_id, Shown.NEW_WORDING, proposal.id)
    await request.store.prompts.note(request.user.id, prompt, request.work.unix)


async def _offer_merge_if_taken(
    request: Request, election: Election, proposal: Proposal, new: Content
) -> bool:
    """Offer a merge if another proposal has the new wording, and return whether one has."""
    same = await ballot.find_same(request.work, election, new)
    if same is None or same.id == proposal.id:
        return False
    await _ask_to_merge(request, election, proposal, same)
    return True


async def _ask_to_merge(
    request: Request, election: Election, proposal: Proposal, into: Proposal
) -> None:
    row = _yes_or_back(request.say, proposal, Action.MERGE, into.id, True)
    await _ask(request, election, request.say(texts.CONFIRM_MERGE), [proposal, into], [row])


async def _tell_supporters(
    tap: Tap, election: Election, news: Text, old: Proposal, new: Proposal
) -> None:
    """Tell those who wrote or back either that `old` becomes `new`, and offer them a way out."""
    store = tap.store
    signed, keep_new = await store.authors.of(old.id), await store.authors.of(new.id)
    for member in await ballot.supporters(tap.work, old, new):
        if member.user_id is None:
            continue
        say = language_of(member, election)
        row = [button(say(texts.WITHDRAW_BUTTON), Action.DROP, new.id)]
        if member.id in signed:
            wrote_both = old.id != new.id and member.id in keep_new
            contents = [old.content] if wrote_both else [old.content, new.content]
            draft = tap.draft(contents, Intent.RESTORE, election)
            draft.user_id, draft.unsigned = member.user_id, not signed[member.id]
            await store.drafts.keep(draft)
            row.insert(0, choice_button(say(texts.MY_WORDING_BUTTON), draft, Choice.ADD))
        change = lines(
            say(news), quote(wording(say, old)), say(texts.IT_NOW_READS), quote(wording(say, new))
        )
        text = paragraphs(heading(election), change, say(texts.IF_YOU_AGREE))
        tell(tap.work, member, Purpose.NOTICE, text, buttons=[row])


def _require_withdrawals(election: Election) -> None:
    phases.require(election, Act.VOTE)
    if not election.offers.ranks:
        raise RefusedError(texts.RULE_CANNOT_WITHDRAW)


async def _matches(typed: Typed, election: Election, name: str) -> list[Proposal]:
    """Return the proposal with this number, if it is one, and those that hold these words."""
    proposals = typed.store.proposals
    numbers = [int(name)] if name.isdecimal() else []
    found = [
        *(await proposals.numbered(election.id, numbers)).values(),
        *await proposals.containing(election.id, name, _MATCHES_OFFERED),
    ]
    return list({proposal.id: proposal for proposal in found}.values())


async def _left_in_vote(request: Request, election: Election) -> int:
    counts = await request.store.elections.counts(election.id)
    return counts.proposals - len(await request.store.proposals.withdrawn(election.id))


async def _ask_to_withdraw(request: Request, election: Election, proposal: Proposal) -> None:
    say, ends_vote = request.say, await _left_in_vote(request, election) == 2
    yes, back = _yes_or_back(say, proposal, Action.WITHDRAW_FROM_VOTE, True)
    question = lines(
        say(texts.CONFIRM_WITHDRAWAL), say(texts.ONE_WOULD_BE_LEFT) if ends_vote else None
    )
    await _ask(
        request, election, question, [proposal], [[yes, back] if request.in_private else [yes]]
    )


async def _withdraw(
    request: Request, election: Election, proposal: Proposal, signature: str | None = None
) -> None:
    """Tell the group, and withdraw the proposal. An anonymous admin goes by a `signature`."""
    work, say = request.work, language(election.language)
    name = signature or request.user.full_name
    who = say(texts.NAMELESS) if is_blank(name) else inert(name)
    news = lines(say(texts.WITHDRAWN_BY, name=who), quote(wording(say, proposal)))
    work.send(to_group(election, Purpose.NOTICE, news))
    await vote.withdraw_proposal(work, election, proposal)
    if phases.allows(election, Act.VOTE) and await _left_in_vote(request, election) == 1:
        await vote.close_voting(work, election)

"""The organiser's review: removing, rewording and merging proposals, and withdrawing from a vote.

Each change is confirmed first. `consent` decides who follows a changed proposal.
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
    pictures_of,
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
from bot.proposals import ballot, consent, moderation
from bot.proposals.review_pages import show_review
from bot.proposals.twins import are_twins, look_alike
from bot.voting import vote
from storage.drafts import Intent, Prompt, Shown
from storage.elections import Election
from storage.outbox import Button, Purpose
from storage.proposals import Content, Proposal
from triadic.proposals import fold, is_blank

_LABEL_LENGTH = 32
_MATCHES_OFFERED = 8


async def remove(tap: Tap, proposal_id: int, confirmed: int) -> None:
    """Take a proposal off the ballot. Before that, show it in full above a menu."""
    election, proposal = await _under_review(tap, proposal_id)
    if confirmed:
        await moderation.remove_and_offer(tap, election, proposal)
        return
    say = tap.say
    changes = [button(say(texts.REWORD_BUTTON), Action.REWORD, proposal.id, 0)]
    if (await tap.store.elections.counts(election.id)).proposals > 1:
        changes.append(button(say(texts.MERGE_BUTTON), Action.MERGE_PAGE, proposal.id, 0, False))
    removal = button(say(texts.REMOVE_BUTTON), Action.REMOVE, proposal.id, True)
    rows = [changes, [removal], [back_to_review(say, proposal)]]
    await _ask(tap, election, say(texts.PROPOSAL_MENU), [proposal], rows)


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
        await consent.reword(tap.work, election, proposal, new)
    await show_page(tap, election, Reader.ORGANISER, proposal.id - 1)


async def take_wording(typed: Typed, proposal_id: int) -> None:
    """Ask whether the text that the organiser has sent is the proposal's new wording."""
    election, proposal = await _under_review(typed, proposal_id)
    new = proposal.content._replace(text=ballot.checked(Content(typed.argument)).text)
    if not await _offer_merge_if_taken(typed, election, proposal, new):
        draft = typed.draft([Content(new.text)], Intent.REWORD, election)
        await typed.store.drafts.keep(draft)
        row = _yes_or_back(typed.say, proposal, Action.REWORD, draft.id)
        question = await _with_warning(typed, texts.CONFIRM_REWORDING, proposal, new)
        await _ask(typed, election, question, [proposal, new], [row])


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
    await consent.merge(tap.work, election, proposal, into)
    was_likely_pair = look_alike(proposal.content, into.content)  # Then the next pair is wanted.
    await show_review(tap, election, 0 if was_likely_pair else into.id - 1)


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
    say = request.say
    row = _yes_or_back(say, proposal, Action.MERGE, into.id, True)
    other_way = button(say(texts.OTHER_WORDING_BUTTON), Action.MERGE, into.id, proposal.id, False)
    question = await _with_warning(request, texts.CONFIRM_MERGE, proposal, into.content)
    await _ask(request, election, question, [proposal, into], [row, [other_way]])


async def _with_warning(request: Request, question: Text, old: Proposal, new: Content) -> Html:
    """Add to a question that the proposal's authors and backers would have to agree."""
    must_ask = not are_twins(old.content, new) and await ballot.supporters(request.work, old)
    return lines(request.say(question), request.say(texts.WILL_BE_ASKED) if must_ask else None)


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
    name = election.chat_title if election.in_channel else signature or request.user.full_name
    who = say(texts.NAMELESS) if is_blank(name) else inert(name)
    news = lines(say(texts.WITHDRAWN_BY, name=who), quote(wording(say, proposal)))
    work.send(to_group(election, Purpose.NOTICE, news))
    await vote.withdraw_proposal(work, election, proposal)
    if phases.allows(election, Act.VOTE) and await _left_in_vote(request, election) == 1:
        await vote.close_voting(work, election)

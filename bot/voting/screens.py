"""What a voter sees, in any channel: a question, a rest, or the offer to keep going."""

from collections.abc import Mapping, Sequence
from random import Random
from typing import NamedTuple
from unicodedata import east_asian_width

from bot.chat import texts
from bot.chat.buttons import Action, button, in_rows
from bot.chat.language import Language
from bot.chat.markup import Html, label, lines, paragraphs, quote, side_mark
from bot.elections.messages import Screen, authors, can_show, heading, language_of, signed, wording
from bot.elections.rule_words import rule_words
from bot.runtime.work import Work
from storage.elections import Election
from storage.members import Member
from storage.outbox import Button
from storage.proposals import Proposal
from triadic.ballot import FAVOURITE
from triadic.running.protocol import Engine, Presence

_LABEL_LENGTH = 32
# Apps cut a row of buttons at about this width, and never wrap a label.
_ROW_COLUMNS = 30


class View(NamedTuple):
    """One voter's screen, and the pair of proposals on it, if any."""

    member: Member
    screen: Screen
    pair: Sequence[Proposal] = ()

    @property
    def has_pictures(self) -> bool:
        return any(map(can_show, self.pair))


async def render(
    work: Work, election: Election, voting: Engine, members: Sequence[Member]
) -> list[View]:
    """Render what the engine has on each member's screen."""
    numbers = {n for member in members if member.token is not None for n in member.shown_pair}
    proposals = await work.store.proposals.numbered(election.id, numbers)
    names = await authors(work, election, [proposal.id for proposal in proposals.values()])
    offers_all = any(member.asked == FAVOURITE for member in members)
    ballot = await work.store.proposals.all_in(election.id) if offers_all else []

    def view(member: Member) -> View:
        if is_offer(election, member):
            return View(member, offer(election, member))
        if member.token is None:
            return View(member, rest(election, voting, member))
        if member.asked == FAVOURITE:
            return View(member, favourite(election, member, ballot))
        pair = [proposals[number] for number in member.shown_pair]
        return View(member, question(election, voting, member, pair, names), pair)

    return [view(member) for member in members]


def is_offer(election: Election, member: Member) -> bool:
    """Return whether a voter's screen is the offer to keep going, which only older rules make."""
    return member.token is None and member.offered_more and not election.offers.one_visit


def favourite(election: Election, member: Member, proposals: Sequence[Proposal]) -> Screen:
    """Build the screen that asks for a favourite, shuffled for each voter against order bias.

    If an app would cut any label, the proposals are numbered, and listed whole in the text too.
    """
    assert member.token is not None
    say = language_of(member, election)
    shuffled = Random(election.seed + member.id.to_bytes(8)).sample(proposals, len(proposals))
    offered = [proposal for proposal in shuffled if not proposal.withdrawn]
    labels, numbered = [proposal.text for proposal in offered], None
    widest = max(map(_columns, labels), default=0)
    if widest > _ROW_COLUMNS:
        labels = [f"{number}. {text}" for number, text in enumerate(labels, start=1)]
        numbered = quote("\n".join(labels))
    choices = [
        button(text, Action.FAVOURITE, member.id, member.token, proposal.number or 0)
        for text, proposal in zip(labels, offered, strict=True)
    ]
    width = 2 if 2 * widest <= _ROW_COLUMNS else 1
    skip = button(say(texts.SKIP_BUTTON), Action.NO_PREFERENCE, member.id, member.token)
    ask = lines(say(texts.WHICH_FAVOURITE), say(texts.THEN_A_FEW_PAIRS))
    text = paragraphs(heading(election), _why_called(say, member), ask, numbered)
    return Screen(text, [*in_rows(choices, width), [skip]])


def question(
    election: Election,
    voting: Engine,
    member: Member,
    pair: Sequence[Proposal],
    names: Mapping[int, str],
) -> Screen:
    """Build the screen that asks which of two is preferred. `names` has authors by proposal id."""
    assert member.token is not None
    say = language_of(member, election)
    ask = lines(
        _why_called(say, member),
        say(texts.WHICH_OF_TWO),
        say(texts.REPEAT_VOTE) if member.shown_repeat else None,
        say(texts.FIRST_ANSWER_STANDS) if member.shown_quietly else None,
    )
    sides = [_side(say, side, p, names.get(p.id)) for side, p in enumerate(pair)]
    stands_alone = member.shown_quietly or not voting.urn.contest.uses_urn
    progress = None if stands_alone else _progress(say, election, voting, member)
    if any(map(can_show, pair)):  # Tight, so that the pictures fit on a phone with the buttons.
        text = lines(heading(election), ask, *sides, progress)
    else:
        text = paragraphs(heading(election), ask, *sides, progress)
    choices = [
        button(_label(say, side, proposal), Action.ANSWER, member.id, member.token, side)
        for side, proposal in enumerate(pair)
    ]
    rows = in_rows(choices, 2 if all(map(can_show, pair)) else 1)
    if election.offers.everyone_votes:
        neither = button(say(texts.NO_PREFERENCE), Action.NO_PREFERENCE, member.id, member.token)
        rows.append([neither, *_undo(say, voting, member)])
    return Screen(text, rows)


def rest(election: Election, voting: Engine, member: Member) -> Screen:
    """Build the screen that tells a voter that nothing is left to answer for now."""
    say, voter = language_of(member, election), voting.voters[member.id]
    if voter.answers:
        news = rule_words(election).thanks
    elif voter.entry is not None and not voting.urn.contest.uses_urn:
        news = texts.COUNTED_FOR_OWN
    else:
        news = texts.NOTHING_TO_ANSWER
    if member.in_group and news is not texts.COUNTED_FOR_OWN:  # The others promise to write.
        news = texts.DONE_IN_GROUP if election.offers.one_visit else texts.LOOK_AGAIN_LATER
    more = button(say(texts.A_FEW_MORE_BUTTON), Action.KEEP_GOING, member.id)
    row = [*([more] if member.offered_more else []), *_undo(say, voting, member)]
    return Screen(paragraphs(heading(election), say(news)), [row] if row else [])


def offer(election: Election, member: Member) -> Screen:
    """Build the screen that asks a voter who has used up their allowance to keep going."""
    say = language_of(member, election)
    agree = button(say(texts.KEEP_GOING_BUTTON), Action.KEEP_GOING, member.id)
    return Screen(paragraphs(heading(election), say(texts.OFFER_MORE)), [[agree]])


def closed(election: Election, member: Member, outcome: Html | None = None) -> Screen:
    """Build the screen that gives the outcome, or else says that voting is over."""
    ending = outcome or language_of(member, election)(texts.VOTING_IS_OVER)
    return Screen(paragraphs(heading(election), ending), [])


def _columns(text: str) -> int:
    """Estimate a label's width. An emoji or a Chinese character takes two columns."""
    return sum(2 if east_asian_width(letter) in "WF" else 1 for letter in text)


def _why_called(say: Language, member: Member) -> Html | None:
    if member.presence is not Presence.CALLED:
        return None
    if member.wave:
        return say(texts.IT_IS_CLOSE)
    return say(texts.GENTLE_REMINDER) if member.reminded else None


def _side(say: Language, side: int, proposal: Proposal, author: str | None) -> Html:
    if can_show(proposal):
        return signed(f"{side_mark(side)} {wording(say, proposal)}", author)
    return lines(side_mark(side), signed(wording(say, proposal), author))


def _label(say: Language, side: int, proposal: Proposal) -> str:
    return f"{side_mark(side)} {label(wording(say, proposal), _LABEL_LENGTH)}"


def _undo(say: Language, voting: Engine, member: Member) -> list[Button]:
    """Return any Undo button. It carries the number of answers, so a double tap undoes one."""
    answers = len(voting.voters[member.id].answers)
    undo = button(say(texts.UNDO_BUTTON), Action.UNDO, member.id, answers)
    return [undo] if voting.can_undo(member.id) else []


def _progress(say: Language, election: Election, voting: Engine, member: Member) -> Html:
    """Number the question. How many will follow depends on the answers, so no total is given."""
    number = voting.sitting(member.id).answered + 1
    if election.offers.everyone_votes:
        return say(texts.SITTING_PROGRESS, number=number)
    return say(texts.QUESTION_PROGRESS, number=number, percent=election.percent_done)

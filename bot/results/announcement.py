"""The result, in words that a group understands."""

from collections.abc import Iterator, Mapping
from functools import partial

from bot.chat import texts
from bot.chat.buttons import Action, button
from bot.chat.language import Language, Text, language
from bot.chat.markup import Html, code, inert, lines, paragraphs, plain, quote, shorten
from bot.elections.messages import (
    Picture,
    Screen,
    authors,
    pictures_of,
    signed,
    start_command,
    to_group,
    wording,
)
from bot.elections.rule_words import rule_words
from bot.results.chart_queue import request_chart
from bot.runtime.work import Work
from storage.elections import Election, Phase
from storage.outbox import Button, Purpose
from storage.proposals import Proposal
from storage.results import Figures, Outcome, decide, winners_of
from triadic.estimates import Sureness
from triadic.final import HeadToHead
from triadic.triad import FilledBy

# Several winners share the room that one proposal may take.
_RIVAL_LENGTH, _WINNERS_LENGTH = 200, 1_000
# Telegram drops a message's styles after the 100th, which would uncover a spoiler.
_MOST_STYLED_WINNERS = 4
_SURENESS = {
    Sureness.CLEAR: texts.RESULT_IS_CLEAR,
    Sureness.LIKELY: texts.RESULT_IS_LIKELY,
    Sureness.TOO_CLOSE: texts.RESULT_IS_TOO_CLOSE,
}


async def announce(work: Work, election: Election, outcome: Outcome) -> None:
    """Store a finished election's outcome, and post it with its photos, record and chart."""
    if election.verdict is None:  # Not if the group refused it, and it is announced once more.
        await work.store.history.add_ranking(election.id, outcome.ranking)
    election.winner, election.urn_winner = outcome.winner, outcome.urn_winner
    election.next_draw, election.verdict = outcome.draws, outcome.figures.model_dump_json()
    await work.store.elections.save(election)
    text, buttons = await result_screen(work, election)
    work.send(to_group(election, Purpose.RESULT, text, buttons=buttons))
    for caption, details in await result_pictures(work, election):
        work.send(to_group(election, Purpose.PICTURE, caption, **details))
    if record := outcome.record:
        hashes = {"seed_hash": code(record.seed_hash), "seats_hash": code(record.seats_hash)}
        caption = language(election.language)(texts.RECORD_CAPTION, **hashes)
        work.send(to_group(election, Purpose.RESULT, caption, attachment=record.file))
        await work.store.members.number_in_record(record.numbers)
    await request_chart(work, election)


async def figures_of(work: Work, election: Election) -> Figures:
    """Read a finished election's figures. The first release stored none, so count those once."""
    if election.verdict is None:
        key = "figures", election.id
        outcome = await work.read_whole(election.id, partial(decide, election), key)
        election.verdict = outcome.figures.model_dump_json()
        await work.store.elections.save(election)
    return Figures.model_validate_json(election.verdict)


async def result_screen(work: Work, election: Election) -> Screen:
    """Build the group's result message, with its buttons."""
    more = await buttons_for_more(work, election, Action.POST_RANKING)
    return Screen(await render_result(work, election), [[again_button(election), *more]])


def again_button(election: Election) -> Button:
    """Make the button that opens a new election like this one."""
    return button(language(election.language)(texts.AGAIN_BUTTON), Action.AGAIN, election.id)


async def buttons_for_more(work: Work, election: Election, ranking: Action) -> list[Button]:
    """Offer the ranking, which leads on to the spreadsheet, or else the spreadsheet itself."""
    say, figures = language(election.language), await figures_of(work, election)
    if not winners_of(election) or figures.left < 2:
        return []
    if election.offers.ranks and not _all_won_unasked(election, figures):
        return [button(say(texts.RANKING_BUTTON), ranking, election.id, 0)]
    return [button(say(texts.SPREADSHEET_BUTTON), Action.SPREADSHEET, election.id)]


def title(mark: str, election: Election) -> Html:
    """Render the question on one line, so that no part of it can pass for the bot's own words."""
    return Html(f"{mark} {inert(shorten(election.question, len(election.question)))}")


async def render_result(work: Work, election: Election) -> Html:
    """Render the result for the group: the question, the outcome and the turnout."""
    say, figures = language(election.language), await figures_of(work, election)
    outcome = await render_outcome(work, say, election)
    if not winners_of(election):
        again = say(texts.TRY_AGAIN, command=start_command(work))
        return paragraphs(lines(quote(election.question), outcome), again)
    return paragraphs(title("🏆", election), outcome, lines(*_turnout(say, election, figures)))


async def render_outcome(work: Work, say: Language, election: Election) -> Html | None:
    """Say who won and how, for the group or a private chat. Return None until it is announced."""
    if election.phase is Phase.CANCELLED:
        return say(texts.VOTE_CANCELLED)
    if election.verdict is None:
        return None
    figures = await figures_of(work, election)
    if not (numbers := winners_of(election)):
        return say(texts.NO_ANSWERS if figures.proposals else texts.NO_PROPOSALS)
    proposals = await _named(work, election, figures)
    winners = [proposals[number] for number in numbers]
    names = await authors(work, election, [winner.id for winner in winners])
    several = texts.WINNERS_IN_NO_ORDER if _all_won_unasked(election, figures) else texts.WINNERS
    top = lines(
        say(several if winners[1:] else texts.WINNER),
        *(signed(wording(say, winner), names.get(winner.id)) for winner in winners),
    )
    if figures.left == len(winners):
        return lines(top, say(_why_no_loser(figures)))
    if figures.proposals == 2 and not election.offers.everyone_votes:
        return lines(top, _why_by_entries(say, figures.verdict.rivals[0]))
    scores = [_score(say, election, result, proposals[result.rival]) for result in figures.compared]
    versus = texts.LAST_WINNERS_HEAD_TO_HEAD if winners[1:] else texts.HEAD_TO_HEAD
    return paragraphs(
        top,
        lines(say(versus, winner=_name(say, winners[-1])), *scores) if scores else None,
        lines(*_remarks(say, election, figures, proposals)),
    )


async def result_pictures(work: Work, election: Election) -> list[Picture]:
    """Return the photos among the winners and the rivals that the result names."""
    if not winners_of(election):
        return []
    proposals = await _named(work, election, figures := await figures_of(work, election))
    winners = (("🥇", proposals[number]) for number in winners_of(election))
    rivals = (("", proposals[result.rival]) for result in figures.compared)
    return pictures_of(language(election.language), [*winners, *rivals])


async def _named(work: Work, election: Election, figures: Figures) -> dict[int, Proposal]:
    """Read the proposals that the result names, by number, cut to fit in one message."""
    winners = winners_of(election)
    numbers = *winners, election.urn_winner, *(result.rival for result in figures.verdict.rivals)
    proposals = await work.store.proposals.numbered(election.id, filter(None, numbers))
    room = _WINNERS_LENGTH // len(winners)
    for proposal in proposals.values():
        if len(winners) > _MOST_STYLED_WINNERS:
            proposal.text = plain(proposal.text)
        if winners[1:] and len(proposal.text) > room:
            proposal.text = shorten(proposal.text, room)
    return proposals


def _all_won_unasked(election: Election, figures: Figures) -> bool:
    """Return whether there was a place for every proposal, and no answer put them in order."""
    return 1 < figures.left <= election.winners and not figures.verdict.answered


def _why_no_loser(figures: Figures) -> Text:
    if figures.left > 1:
        return texts.ROOM_FOR_ALL
    return texts.OTHERS_WITHDRAWN if figures.withdrawn else texts.WON_UNOPPOSED


def _score(say: Language, election: Election, result: HeadToHead, rival: Proposal) -> Html:
    if result.won == result.lost:
        text = texts.LEVEL_WITH
    else:
        text = texts.AHEAD_OF if result.won > result.lost else texts.BEHIND
    score = say(text, won=result.won, lost=result.lost, rival=_name(say, rival))
    if election.offers.one_visit and result.unknown:
        return say(texts.AND_UNCOMPARED, score=score, n=result.unknown)
    return score


def _name(say: Language, proposal: Proposal) -> Html:
    return inert(shorten(wording(say, proposal), _RIVAL_LENGTH))


def _why_by_entries(say: Language, result: HeadToHead) -> Html:
    if result.won == result.lost:
        return say(texts.WON_DEAD_HEAT)
    return say(texts.WON_MORE_ENTRIES, won=result.won, lost=result.lost)


def _remarks(
    say: Language, election: Election, figures: Figures, proposals: Mapping[int, Proposal]
) -> Iterator[Html]:
    """Say how sure the result is, and whatever makes it less than a plain win."""
    if figures.sureness and figures.proposals > 2:
        yield say(_SURENESS[figures.sureness])
    if caveat := _caveat(election, figures, proposals[election.winner or 0]):
        yield say(caveat)
    if election.urn_winner not in (None, *winners_of(election)) and not figures.verdict.circle:
        leader = proposals[election.urn_winner or 0]
        if not leader.withdrawn:
            yield say(texts.OVERTURNED, leader=_name(say, leader))


def _caveat(election: Election, figures: Figures, winner: Proposal) -> Text | None:
    """Choose the sentence, if any, that says why this is less than a plain win."""
    margins = [result.won - result.lost for result in figures.compared]
    if figures.verdict.circle:
        return texts.RAN_IN_A_CIRCLE
    if figures.proposals == 2 and not any(margins) and figures.verdict.rivals:
        return texts.WON_DEAD_HEAT
    if min(margins, default=1) < 0:
        return rule_words(election).rival_ahead
    if election.offers.ranks:
        return None  # Its sureness says the rest.
    if 0 in margins:
        return texts.WAS_LEVEL
    if election.offers.everyone_votes:
        return None if margins else texts.CHANCE_DECIDED
    if winner.out_at_draw is not None:
        return texts.WON_EMPTIED_URN
    return None if margins or figures.tally.comparisons_with_winner else texts.WON_UNCOMPARED


def _turnout(say: Language, election: Election, figures: Figures) -> Iterator[Html]:
    """Say how many took part, and warn if they were few."""
    verdict = figures.verdict
    if figures.proposals < (2 if election.offers.everyone_votes else 3):
        return
    if _all_won_unasked(election, figures) or (figures.proposals == 2 and not verdict.rivals):
        return
    voted, people = figures.voted, max(verdict.voters, election.group_size or 0)
    if election.offers.everyone_votes:
        yield say(texts.VOTERS, voted=voted, members=people)
    else:
        yield say(texts.TURNOUT, answered=voted, members=people, answers=verdict.answers)
    if any(result.won + result.lost > voted for result in figures.compared):
        yield say(texts.ENTRIES_COUNT)
    if 2 * voted <= people:
        yield say(texts.FEW_VOTED)
    if not election.offers.everyone_votes:
        yield from _votes_in_urn(say, election, figures)


def _votes_in_urn(say: Language, election: Election, figures: Figures) -> Iterator[Html]:
    """Say how the winner did in the draws, and who cast the votes that were missing."""
    tally, seats = figures.tally, figures.seats
    if tally.comparisons_with_winner:
        won = say(texts.WON_COMPARISONS, won=tally.won_by_winner, n=tally.comparisons_with_winner)
        yield Html(f"{won} {say(texts.ITS_NUMBER, number=election.winner)}")
    if by_stand_ins := seats[FilledBy.LIKE_MINDED] + seats[FilledBy.LAST_TRIED]:
        yield say(texts.BY_STAND_INS, n=by_stand_ins)
    if seats[FilledBy.LOT]:
        yield say(texts.BY_LOT, n=seats[FilledBy.LOT])

"""The result, in words that a group understands."""

from functools import partial

from bot.chat import texts
from bot.chat.buttons import Action, button
from bot.chat.language import Language, Text, language
from bot.chat.markup import (
    Html,
    code,
    inert,
    lines,
    moment,
    paragraphs,
    plain,
    quote,
    shorten,
    unstyled,
    visible,
)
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
from bot.elections.voter_list import voters_line
from bot.results import explanation
from bot.results.chart_queue import request_chart
from bot.runtime.work import Work
from storage.elections import Election, Phase
from storage.outbox import Button, Purpose
from storage.proposals import Proposal
from storage.results import Figures, Outcome, decide, is_outdated, winners_of

# Several winners share the room that one proposal may take.
_WINNERS_LENGTH = 1_000
_NAME_LENGTH, _NAME_LENGTH_AMONG_SEVERAL = 100, 40
# Of Telegram's 4,096 characters, this leaves enough for the question, the turnout and the minutes.
_OUTCOME_LENGTH = 3_000
# Telegram drops a message's styles after the 100th, which would uncover a spoiler.
_MOST_STYLED_WINNERS = 4


async def announce(work: Work, election: Election, outcome: Outcome) -> None:
    """Store a finished election's outcome, and post it with its photos, record and chart."""
    await work.store.history.add_ranking(election.id, outcome.ranking)
    election.winner, election.urn_winner = outcome.winner, outcome.urn_winner
    election.next_draw, election.verdict = outcome.draws, outcome.figures.model_dump_json()
    await work.store.elections.save(election)
    text, buttons = await result_screen(work, election)
    work.send(to_group(election, Purpose.RESULT, text, buttons=buttons, quiet=False))
    for caption, details in await result_pictures(work, election):
        work.send(to_group(election, Purpose.PICTURE, caption, **details))
    if record := outcome.record:
        hashes = {"seed_hash": code(record.seed_hash), "seats_hash": code(record.seats_hash)}
        caption = language(election.language)(texts.RECORD_CAPTION, **hashes)
        work.send(to_group(election, Purpose.RESULT, caption, attachment=record.file))
        await work.store.members.number_in_record(record.numbers)
    await request_chart(work, election)


async def figures_of(work: Work, election: Election) -> Figures:
    """Read a finished election's figures. If an earlier release stored too few, count them once."""
    if is_outdated(election):
        key = "figures", election.id
        outcome = await work.read_whole(election.id, partial(decide, election), key)
        election.verdict, election.chart_file = outcome.figures.model_dump_json(), None
        await work.store.history.add_ranking(election.id, outcome.ranking)
        await work.store.elections.save(election)
    return Figures.of(election)


async def result_screen(work: Work, election: Election) -> Screen:
    """Build the group's result message, with its buttons."""
    more = await buttons_for_more(work, election, Action.POST_RANKING)
    rows = [[again_button(election), *more], *await run_off_rows(work, election)]
    return Screen(await render_result(work, election), rows)


async def run_off_rows(work: Work, election: Election) -> list[list[Button]]:
    """Offer a run-off, if the result is close and has had none."""
    is_close = (await figures_of(work, election)).invites_run_off
    if not is_close or await work.store.elections.run_off_for(election.id):
        return []
    label = language(election.language)(texts.RUN_OFF_BUTTON)
    return [[button(label, Action.RUN_OFF, election.id)]]


def again_button(election: Election) -> Button:
    """Make the button that opens a new election like this one."""
    return button(language(election.language)(texts.AGAIN_BUTTON), Action.AGAIN, election.id)


async def buttons_for_more(work: Work, election: Election, ranking: Action) -> list[Button]:
    """Offer the ranking, which leads on to the spreadsheet, or else the spreadsheet itself."""
    say, figures = language(election.language), await figures_of(work, election)
    if not winners_of(election) or figures.left < 2 or figures.is_withheld:
        return []
    if election.offers.ranks and not _all_won_unasked(election, figures):
        return [button(say(texts.RANKING_BUTTON), ranking, election.id, 0)]
    return [button(say(texts.SPREADSHEET_BUTTON), Action.SPREADSHEET, election.id)]


def title(mark: str, election: Election) -> Html:
    """Render the question on one line, so that no part of it can pass for the bot's own words."""
    return Html(f"{mark} {inert(shorten(election.question, len(election.question)))}")


async def render_result(work: Work, election: Election) -> Html:
    """Render the result for the group: the question, the outcome, the turnout and the minutes."""
    say, figures = language(election.language), await figures_of(work, election)
    outcome, minutes = await render_outcome(work, say, election), await _minutes(work, election)
    if not winners_of(election):
        has_people = figures.people(election) > 0
        turnout = explanation.turnout_line(say, election, figures) if has_people else None
        again = None if election.in_channel else say(texts.TRY_AGAIN, command=start_command(work))
        next_step = say(texts.FIRST_RESULT_STANDS) if election.run_off_of else again
        facts = lines(turnout, minutes) if figures.quorum_missed else None
        return paragraphs(lines(quote(election.question), outcome), facts, next_step)
    was_voted_on = (
        figures.voted and figures.proposals > 1 and not _all_won_unasked(election, figures)
    )
    return paragraphs(
        lines(title("🏆", election), say(texts.IS_A_RUN_OFF) if election.run_off_of else None),
        outcome,
        await run_off_outcome(work, say, election),
        lines(*(explanation.turnout(say, election, figures) if was_voted_on else ()), minutes),
    )


async def render_outcome(work: Work, say: Language, election: Election) -> Html | None:
    """Say who won and how, for the group or a private chat. Return None until it is announced."""
    if election.phase is Phase.CANCELLED:
        return say(texts.VOTE_CANCELLED)
    if election.verdict is None:
        return None
    figures = await figures_of(work, election)
    if figures.quorum_missed:
        had_a_vote = figures.proposals > election.winners
        why = texts.QUORUM_MISSED if had_a_vote else texts.QUORUM_WITHOUT_A_VOTE
        return say(why, needed=election.quorum_needed)
    if not winners_of(election):
        return say(texts.NO_ANSWERS if figures.proposals else texts.NO_PROPOSALS)
    for squeeze in 1, 2, 4:
        outcome = await _render_win(work, say, election, figures, squeeze)
        if len(visible(outcome)) <= _OUTCOME_LENGTH:
            break
    return outcome


async def _render_win(
    work: Work, say: Language, election: Election, figures: Figures, squeeze: int
) -> Html:
    """Say who won and how, with the room for each proposal's words divided by `squeeze`."""
    proposals = await _named(work, election, figures, _WINNERS_LENGTH // squeeze)
    winners = [proposals[number] for number in winners_of(election)]
    signatures = await authors(work, election, [winner.id for winner in winners], won=True)
    are_level = figures.assessment and figures.assessment.level_winners and not figures.is_withheld
    is_unordered = are_level or _all_won_unasked(election, figures)
    several = texts.WINNERS_IN_NO_ORDER if is_unordered else texts.WINNERS
    top = lines(
        say(several if winners[1:] else texts.WINNER),
        *(signed(wording(say, winner), signatures.get(winner.id)) for winner in winners),
    )
    if figures.left == len(winners):
        return lines(top, say(_why_no_loser(figures)))
    length = (_NAME_LENGTH_AMONG_SEVERAL if winners[1:] else _NAME_LENGTH) // squeeze
    render = unstyled if winners[1:] else inert
    names = {n: render(shorten(wording(say, p), length)) for n, p in proposals.items()}
    return paragraphs(top, explanation.explain(say, election, figures, names))


async def run_off_outcome(work: Work, say: Language, election: Election) -> Html | None:
    """Name the winner of this election's latest run-off, if it has had one."""
    if not (run_offs := await work.store.elections.run_offs_won_after(election)):
        return None
    last = run_offs[-1]
    (winner,) = (await work.store.proposals.numbered(last.id, winners_of(last))).values()
    return say(texts.RUN_OFF_CHOSE, winner=inert(shorten(wording(say, winner), _NAME_LENGTH)))


async def result_pictures(work: Work, election: Election) -> list[Picture]:
    """Return the photos among the winners and the rivals that the result names."""
    if not winners_of(election):
        return []
    proposals = await _named(work, election, figures := await figures_of(work, election))
    winners = (("🥇", proposals[number]) for number in winners_of(election))
    rivals = dict.fromkeys(each.rival for each in figures.comparisons)
    marked = [*winners, *(("", proposals[number]) for number in rivals)]
    return pictures_of(language(election.language), marked)


async def _minutes(work: Work, election: Election) -> Html:
    """Give the closing time, the quorum and who could vote, where those were set."""
    say = language(election.language)
    closed = moment(election.ended_unix or work.unix, now_unix=0)  # With its date.
    terms = lines(
        say(texts.QUORUM_WAS, needed=election.quorum_needed) if election.quorum_needed else None,
        await voters_line(work, say, election),
    )
    is_formal = terms or election.time_stands
    return lines(say(texts.CLOSED_AT, moment=closed) if is_formal else None, terms)


async def _named(
    work: Work, election: Election, figures: Figures, length: int = _WINNERS_LENGTH
) -> dict[int, Proposal]:
    """Read the proposals that the result names, by number, cut to fit in one message."""
    numbers = list(winners := winners_of(election))
    if assessment := figures.assessment:
        pairs = *assessment.comparisons, *assessment.ties
        numbers += *(each.rival for each in pairs), *assessment.circle
    proposals = await work.store.proposals.numbered(election.id, numbers)
    room = length // len(winners)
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

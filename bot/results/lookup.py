"""/results and /history: showing a group its past results."""

from bot.chat import texts
from bot.chat.buttons import Action, button
from bot.chat.language import Language, RefusedError, language
from bot.chat.markup import Html, inert, lines, moment, paragraphs, quote, shorten
from bot.chat.markup import label as plain_label
from bot.elections.messages import Screen, wording
from bot.elections.proposal_pages import Reader, read_page
from bot.elections.requests import Request, Tap, Typed
from bot.results import announcement
from bot.results.chart_queue import request_chart
from bot.results.ranking import finished_here
from storage.elections import Election
from storage.outbox import Button
from storage.results import winners_of

_PAGE_SIZE = 5
_LINE_LENGTH, _LABEL_LENGTH = 150, 32


async def results(typed: Typed) -> None:
    """Show the last result here again, with the list of proposals and the chart."""
    work = typed.work
    election = await typed.store.elections.last_finished_in(typed.chat.id, typed.thread_id)
    if election is None:
        raise RefusedError(texts.NO_RESULTS)
    if election.behind:
        return  # It is about to be announced.
    typed.election = election
    typed.show(await announcement.result_screen(work, election))
    page = await read_page(work, typed.say, election, Reader.GROUP)
    if (await typed.store.elections.counts(election.id)).proposals:
        on_page = {picture.details["photo"] for picture in page.pictures}
        named = await announcement.result_pictures(work, election)
        leaders = [picture for picture in named if picture.details["photo"] not in on_page]
        typed.show_pictures([*leaders, *page.pictures])
        typed.show(page.screen)
    await request_chart(work, election)


async def history(typed: Typed) -> None:
    """List the group's newest results, from every topic."""
    if not (finished := await typed.store.history.finished_in(typed.chat.id)):
        raise RefusedError(texts.NO_RESULTS)
    typed.show(await _history_page(typed, finished, 0))


async def turn_history(tap: Request, election_id: int) -> None:
    """Turn the tapped message into the page of the history that lists this election."""
    await _show_history(tap, await finished_here(tap, election_id))


async def hide_result(tap: Tap, election_id: int, confirmed: int) -> None:
    """Take an election out of /history and /results, after asking. Nothing is deleted."""
    election, say = await finished_here(tap, election_id), tap.say
    if not confirmed:
        yes = button(say(texts.YES_BUTTON), Action.HIDE_RESULT, election.id, True)
        back = button(say(texts.RETURN_BUTTON), Action.PAST_RESULT, election.id)
        tap.show(Screen(lines(say(texts.CONFIRM_HIDING), quote(election.question)), [[yes, back]]))
        return
    election.hidden = True
    await tap.store.elections.save(election)
    tap.note(tap.say_privately(texts.HIDDEN))
    await _show_history(tap, election)


async def _show_history(tap: Request, election: Election) -> None:
    """Show the page that lists this election, or the first page if it is hidden."""
    finished = await tap.store.history.finished_in(election.chat_id)
    page = finished.index(election.id) // _PAGE_SIZE if election.id in finished else 0
    empty = Screen(tap.say(texts.NO_RESULTS), [])
    tap.show(await _history_page(tap, finished, page) if finished else empty)


async def show_past_result(tap: Request, election_id: int) -> None:
    """Turn the tapped message into an election's result."""
    work, election = tap.work, await finished_here(tap, election_id)
    text = await announcement.render_result(work, election)
    more = await announcement.buttons_for_more(work, election, Action.RANKING)
    back = button(tap.say(texts.HISTORY_BUTTON), Action.HISTORY, election.id)
    hide = button(tap.say(texts.HIDE_BUTTON), Action.HIDE_RESULT, election.id, False)
    tap.show_pictures(await announcement.result_pictures(work, election))
    rows = [more, *await _linked_rows(tap, election), [back, hide]]
    if not tap.in_private:  # These open an election, which is done where it is held.
        more.append(announcement.again_button(election))
        rows[1:1] = await announcement.run_off_rows(work, election)
    tap.show(Screen(text, [row for row in rows if row]))


async def _linked_rows(tap: Request, election: Election) -> list[list[Button]]:
    """Lead from a run-off to its first vote, and from that to the run-off."""
    elections = tap.store.elections
    links = (
        (texts.FIRST_VOTE_BUTTON, await elections.find(election.run_off_of or 0)),
        (texts.RUN_OFF_RESULT_BUTTON, await elections.run_off_for(election.id)),
    )
    return [
        [button(tap.say(words), Action.PAST_RESULT, other.id)]
        for words, other in links
        if other and not (other.running or other.hidden)
    ]


async def _history_page(request: Request, finished: list[int], page: int) -> Screen:
    """Render a page of the elections with these ids, in the language of the newest."""
    elections, start, end = request.store.elections, page * _PAGE_SIZE, (page + 1) * _PAGE_SIZE
    say = language((await elections.get(finished[0])).language)
    entries, rows = [], []
    for number, election_id in enumerate(finished[start:end], start + 1):
        election = await elections.get(election_id)
        entries.append(await _history_entry(request, say, number, election))
        label = f"{number}. {plain_label(election.question, _LABEL_LENGTH)}"
        rows.append([button(label, Action.PAST_RESULT, election.id)])
    ways = (texts.PREVIOUS_BUTTON, start - 1), (texts.NEXT_BUTTON, end)
    paging = [
        button(say(way), Action.HISTORY, finished[at])
        for way, at in ways
        if 0 <= at < len(finished)
    ]
    heading = say(
        texts.HISTORY_HEADING, first=start + 1, last=start + len(rows), total=len(finished)
    )
    text = paragraphs(heading, *entries, say(texts.HISTORY_HINT))
    return Screen(text, [*rows, paging] if paging else rows)


async def _history_entry(request: Request, say: Language, number: int, election: Election) -> Html:
    """Render an election's question, its winners, and when it ended."""
    numbers = winners_of(election)
    proposals = await request.store.proposals.numbered(election.id, numbers)
    winners = shorten(" · ".join(wording(say, proposals[n]) for n in numbers), _LINE_LENGTH)
    return lines(
        quote(f"{number}. {shorten(election.question, _LINE_LENGTH)}"),
        inert(f"🥇 {winners}") if numbers else say(texts.HISTORY_NO_WINNER),
        say(texts.IS_A_RUN_OFF) if election.run_off_of else None,
        await announcement.run_off_outcome(request.work, say, election),
        moment(election.ended_unix or 0, now_unix=0),  # As seen from afar, so with its date.
    )

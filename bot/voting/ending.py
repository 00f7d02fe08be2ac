"""Finishing or cancelling an election."""

import logging
from functools import partial

from bot.chat import texts
from bot.chat.buttons import Action, button
from bot.chat.language import language
from bot.chat.markup import lines, quote
from bot.elections import phases
from bot.elections.card import refresh_card
from bot.elections.messages import to_group
from bot.elections.phases import Act
from bot.elections.timing import set_timer
from bot.results import announcement
from bot.runtime.work import Work
from bot.voting import broadcasts, engine_cache, reminders
from storage.elections import Election, News
from storage.outbox import Purpose
from storage.results import decide
from triadic.running.protocol import Stage

_WITHDRAWN_AT_ONCE = 1_000
_LARGE_URN = 1_000
_LARGE_FIT = 100
"""Members and proposals, for a rule that fits strengths to all their answers."""

log = logging.getLogger(__name__)


async def finish(work: Work, election: Election) -> None:
    """End the vote, and announce what its rule's definition returns."""
    election.stage, election.news = Stage.OVER, None
    set_timer(work, election)
    work.context.live_votes.pop(election.id, None)
    await _announce_soon(work, election)


async def announce_late(work: Work, election: Election) -> None:
    """Post a result that the group refused before."""
    election.result_owed = False
    await _announce_soon(work, election)


async def go_on(work: Work, election_id: int) -> None:
    """Announce a result that was too slow to work out in the event that ended the vote."""
    election = await work.store.elections.find(election_id)
    if election and election.behind and (election.stage is Stage.OVER or not election.running):
        await _announce(work, election)


async def cancel(work: Work, election: Election) -> None:
    """End an election with no result, in a way that its organiser can undo."""
    phases.require(election, Act.CANCEL)
    if phases.allows(election, Act.VOTE):
        # An engine that is still loading would outlive the vote.
        await engine_cache.live_vote(work, election)
    election.seconds_left = max(election.deadline - work.now, 0)
    await close(work, election, Act.CANCEL)
    say = language(election.language)
    text = lines(say(texts.CANCELLED), quote(election.question))
    undo = button(say(texts.UNDO_BUTTON), Action.RESTORE, election.id)
    work.send(to_group(election, Purpose.RESULT, text, buttons=[[undo]]))
    await _retire_card(work, election)
    await broadcasts.spread(work, election, News.ENDING)


async def close(work: Work, election: Election, act: Act) -> None:
    """Move an election to its last phase, and drop what only a running one needs."""
    election.due_at = election.alarm_at = election.news = None
    election.behind = False
    await reminders.retire_quiet_notice(work, election)
    await phases.move(work, election, act)
    await _withdraw_questions(work, election.id)
    if act is Act.FINISH:  # A cancellation can be undone.
        await work.store.votes.drop_urn(election.id)
    work.context.live_votes.pop(election.id, None)


async def _withdraw_questions(work: Work, election_id: int) -> None:
    """Drop an ended vote's unsent questions. One that slips out is closed on delivery."""
    election = await work.store.elections.find(election_id)
    if election and not election.running:
        withdrawn = await work.store.outbox.remove_questions(election_id, _WITHDRAWN_AT_ONCE)
        work.withdraw(withdrawn)
        if len(withdrawn) == _WITHDRAWN_AT_ONCE:
            work.later("the unsent questions", _withdraw_questions, election_id)


async def _announce_soon(work: Work, election: Election) -> None:
    if await _takes_long(work, election):
        election.behind = True
        await work.store.elections.save(election)
        work.later("the result", go_on, election.id)
    else:
        await _announce(work, election)


async def _takes_long(work: Work, election: Election) -> bool:
    """Return whether working out the result in place would hold up other chats."""
    counts = await work.store.elections.counts(election.id)
    balls = election.balls_each * max(counts.entrants, counts.proposals)
    has_large_fit = election.offers.ranks and counts.joined + counts.proposals > _LARGE_FIT
    return balls > _LARGE_URN or has_large_fit or await work.is_large(election.id)


async def _announce(work: Work, election: Election) -> None:
    first_time = election.verdict is None
    reading, read_apart = partial(decide, election), work.context.read_apart
    if read_apart and await _takes_long(work, election):
        outcome = work.wait_for(("outcome", election.id), partial(read_apart, reading))
    else:
        outcome = await reading(work.store)
    if election.running:
        await close(work, election, Act.FINISH)
    await announcement.announce(work, election, outcome)
    log.info("Election %d is announced", election.id)
    election.behind = False
    await _retire_card(work, election)
    if first_time:
        await broadcasts.spread(work, election, News.ENDING)


async def _retire_card(work: Work, election: Election) -> None:
    await refresh_card(work, election, at_once=True)
    if election.card_id is not None and not election.in_channel:
        work.send(to_group(election, Purpose.UNPIN, edits=election.card_id))

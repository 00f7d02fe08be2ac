"""The card: an election's one message in the group, edited as things change."""

from bot.chat import texts
from bot.chat.buttons import Action, button, in_rows
from bot.chat.language import Language, language
from bot.chat.markup import Html, lines, moment, paragraphs, quote
from bot.elections.messages import (
    Screen,
    deadline_line,
    privacy_terms,
    question_picture,
    seed_line,
    to_group,
    voting_ends_line,
)
from bot.elections.rule_words import rule_words
from bot.elections.voter_list import voters_line
from bot.parsing.durations import describe_duration
from bot.parsing.options import Options
from bot.runtime.work import Work
from storage.elections import CardState, Counts, Election, Phase
from storage.outbox import Button, Purpose
from triadic.running.protocol import Stage

PROGRESS_STEP = 10
# Twelve edits a minute leave a group's other eight messages for replies.
_MERGE_SECONDS = 5.0
_MERGE_SECONDS_UNPACED = 0.5
_REPEATS = {
    "daily": texts.REPEATS_DAILY,
    "weekly": texts.REPEATS_WEEKLY,
    "monthly": texts.REPEATS_MONTHLY,
}


async def refresh_card(work: Work, election: Election, *, at_once: bool = False) -> None:
    """Bring the card up to date, and save the election.

    A card that the group has refused is tried again only `at_once`, so there is no retry loop.
    No subscriber may cause an edit in a channel, so the card there is redrawn only `at_once`,
    for an admin, or by the clock.
    """
    if election.card_state is CardState.REFUSED and at_once:
        election.card_state = CardState.MISSING if election.card_id is None else CardState.POSTED
    is_left_to_clock = election.in_channel and not (at_once or work.by_admin)
    if election.card_state is CardState.POSTED and not is_left_to_clock:
        text, buttons = await render_card(work, election)
        merge = _MERGE_SECONDS if work.context.paced else _MERGE_SECONDS_UNPACED
        edit = {"edits": election.card_id, "key": f"card:{election.id}"}
        hold = 0 if at_once else merge
        work.send(to_group(election, Purpose.CARD, text, buttons=buttons, hold=hold, **edit))
    elif (
        election.running and election.card_state is CardState.MISSING and not _is_starting(election)
    ):
        text, buttons = await render_card(work, election)
        if election.picture_id:
            work.send(to_group(election, Purpose.PICTURE, **question_picture(election)))
        work.send(to_group(election, Purpose.CARD, text, buttons=buttons))
        election.card_state = CardState.SENDING
    await work.store.elections.save(election)


def _is_starting(election: Election) -> bool:
    """Return whether the vote is about to start at once, so that the card should wait for it."""
    return election.phase is Phase.COLLECTING and not election.collect


async def replace_card(work: Work, election: Election) -> None:
    """Post a new card, in place of one that is gone."""
    election.card_state, election.card_id = CardState.MISSING, None
    await refresh_card(work, election)


async def card_posted(work: Work, election: Election, message_id: int, text: str) -> None:
    """Record a new card's id, pin it, and edit it if it went stale on its way."""
    election.card_state, election.card_id = CardState.POSTED, message_id
    await work.store.elections.save(election)
    if election.running and not election.in_channel:  # There, a pin is one more post.
        work.send(to_group(election, Purpose.PIN, edits=message_id))
    if (await render_card(work, election)).text != text:
        await refresh_card(work, election, at_once=election.in_channel)


async def render_card(work: Work, election: Election) -> Screen:
    """Build the card as it should stand now."""
    say = language(election.language)
    text, buttons = await _render_phase(work, say, election)
    if repeat := await work.store.repeats.of(election.id):
        repeats = say(_REPEATS[repeat.period], moment=moment(repeat.due_unix, work.unix))
        stop = button(say(texts.STOP_REPEATING_BUTTON), Action.STOP_REPEATING, repeat.id)
        return Screen(paragraphs(text, repeats), [*buttons, [stop]])
    return Screen(text, buttons)


async def _render_phase(work: Work, say: Language, election: Election) -> Screen:
    title = {
        Phase.COLLECTING: texts.CARD_COLLECTING if election.proposals_each else texts.CARD_SOON,
        Phase.VOTING: texts.CARD_VOTING,
        Phase.FINISHED: texts.CARD_FINISHED,
        Phase.CANCELLED: texts.CARD_CANCELLED,
    }[election.phase]
    run_off = say(texts.IS_A_RUN_OFF) if election.run_off_of else None
    top = lines(say(title), quote(election.question), run_off)
    if not election.running:
        can_ask = election.phase is Phase.FINISHED and not election.in_channel
        pointer = say(texts.CARD_SEE_RESULTS) if can_ask else None
        sizes = _sizes(say, election, await work.store.elections.counts(election.id))
        return Screen(paragraphs(top, sizes, seed_line(say, election), pointer), [])
    words = rule_words(election)
    call_to_join = words.call_to_join if election.proposals_each else texts.CARD_CALL_TO_READ
    text = paragraphs(
        top,
        _reminder(say, election) if election.in_channel else None,
        await summary(work, say, election),
        lines(privacy_terms(say, election), seed_line(say, election)),
        say(call_to_join if election.phase is Phase.COLLECTING else words.call_to_vote),
    )
    organise = button(say(texts.ORGANISE_BUTTON), Action.ORGANISE, election.id)
    return Screen(text, in_rows([*join_buttons(say, election), organise], 2))


def _reminder(say: Language, election: Election) -> Html | None:
    """Say on the card what a group would be told in a message of its own."""
    if election.phase is Phase.VOTING:
        return say(texts.STILL_TIME_TO_VOTE) if election.group_reminded else None
    is_closing = election.warning_at is None and election.proposals_each
    return say(texts.PROPOSALS_CLOSING) if is_closing else None


def asks_in_group(election: Election) -> bool:
    """Return whether a tap on the card now asks its question in the group."""
    is_possible = election.phase is Phase.VOTING and not election.in_channel
    return is_possible and Options.of(election).ask == "group"


def join_buttons(say: Language, election: Election) -> list[Button]:
    """Return the button to take part and, if the vote is in the group, one to vote in private."""
    in_private = button(say(texts.VOTE_IN_PRIVATE_BUTTON), Action.VOTE_IN_PRIVATE, election.id)
    return [join_button(say, election), *([in_private] if asks_in_group(election) else [])]


def join_button(say: Language, election: Election) -> Button:
    vote = rule_words(election).vote_button
    label = texts.JOIN_BUTTON if election.phase is Phase.COLLECTING else vote
    return button(say(label), Action.JOIN, election.id)


async def summary(work: Work, say: Language, election: Election) -> Html:
    """Describe how far the election has come. Standings are left out, as they would sway voters."""
    counts, is_voting = await work.store.elections.counts(election.id), bool(election.key)
    rule, expected = election.offers, _expected_questions(election, counts)
    return lines(
        _progress_bar(election.percent_done) if is_voting and not rule.one_visit else None,
        _sizes(say, election, counts),
        await voters_line(work, say, election),
        say(texts.SEVERAL_WILL_WIN, count=election.winners) if election.winners > 1 else None,
        turnout_lines(say, election, counts) if is_voting and rule.everyone_votes else None,
        quorum_line(say, election),
        say(texts.EXPECTED_QUESTIONS, n=expected) if expected else None,
        deadline_line(work, say, election),
        None if is_voting else _vote_line(work, say, election),
        _patience_line(say, election),
        last_call(work, say, election) if election.stage is Stage.LAST_CALL else None,
    )


def _sizes(say: Language, election: Election, counts: Counts) -> Html:
    members = counts.joined if election.offers.everyone_votes else counts.entrants
    sizes = say(texts.PROPOSAL_COUNT, n=counts.proposals), say(texts.MEMBER_COUNT, n=members)
    return Html(f"💡 {sizes[0]} · {sizes[1]}")


def _expected_questions(election: Election, counts: Counts) -> int:
    rule, entries = election.offers, max(counts.entrants, counts.proposals)
    balls = rule.balls_each(entries, counts.proposals, election.effort, election.balls_wanted)
    return rule.expected_questions(counts.proposals, balls, election.effort)


def last_call(work: Work, say: Language, election: Election) -> Html:
    """Render the line that says when the last call ends."""
    ends = min(election.alarm_at or election.deadline, election.deadline)
    return say(texts.LAST_CALL_UNTIL, moment=moment(work.to_unix(ends), work.unix))


def turnout_lines(say: Language, election: Election, counts: Counts) -> Html | None:
    """Say how many have voted, and what the turnout is with those who only hold an entry."""
    people = max(election.group_size or 0, counts.joined, election.answered)
    if not people:
        return None
    voted = say(texts.TURNOUT_SO_FAR, voted=election.answered, members=people)
    if election.turnout <= election.answered:
        return voted
    return lines(voted, say(texts.TURNOUT_WITH_ENTRIES, counted=election.turnout, members=people))


def quorum_line(say: Language, election: Election) -> Html | None:
    """Say what the quorum is and, once the vote has begun, how many it still needs."""
    if not (needed := election.quorum_needed):
        return None
    if election.quorum_is_share:
        quorum = say(texts.QUORUM_SHARE, share=election.quorum, n=needed)
    else:
        quorum = say(texts.QUORUM, n=needed)
    if not election.key:
        state = say(texts.QUORUM_EXPLAINED)
    elif election.short_of_quorum:
        state = say(texts.QUORUM_STILL_NEEDS, n=election.short_of_quorum)
    else:
        state = say(texts.QUORUM_REACHED)
    return Html(f"{quorum} {state}")


def _vote_line(work: Work, say: Language, election: Election) -> Html:
    if election.vote_ends_at is not None and election.vote_ends_at > election.deadline:
        return voting_ends_line(work, say, election, election.vote_ends_at)
    text = texts.VOTING_LASTS if election.time_stands else texts.PANEL_VOTE
    return say(text, duration=describe_duration(say, election.vote))


def _patience_line(say: Language, election: Election) -> Html | None:
    if election.offers.everyone_votes and election.patience:
        return say(texts.SILENT_NOT_AWAITED, duration=describe_duration(say, election.patience))
    return None


def _progress_bar(percent: int) -> str:
    steps = percent // PROGRESS_STEP
    return f"{'▰' * steps}{'▱' * (100 // PROGRESS_STEP - steps)} {steps * PROGRESS_STEP}%"

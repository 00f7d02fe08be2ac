"""Released functions and constants that the bot itself no longer uses."""

from collections.abc import Collection, Sequence
from io import BytesIO

from babel.dates import get_month_names

from bot.chat import texts
from bot.chat.language import Language, RefusedError, Text
from bot.elections import phases
from bot.elections.messages import Screen, tell
from bot.elections.proposal_pages import Reader, read_page
from bot.parsing.lists import read_list, typed_lines
from bot.parsing.options import Options, split_leading, split_trailing, validate, values_of
from bot.parsing.time_words import split_words
from bot.proposals import ballot
from bot.runtime.work import LiveVote, Work
from bot.voting import channels, ending, engine_cache, private_chat, screens, vote
from bot.voting.presence import note_reachable, wake
from bot.voting.reminders import remind_of_deadline
from storage.elections import Election
from storage.members import Member
from storage.outbox import Purpose
from storage.proposals import Content
from storage.results import Figures, OpenRecord, decide
from storage.store import Store
from triadic.result import NEAREST_RIVALS
from triadic.running.protocol import Engine

# Okabe and Ito's colours, which stay distinct for colour-blind readers.
_COLOURS = "#0072B2", "#E69F00", "#009E73", "#CC79A7"
_OTHERS = "#DDE1E6"

PROPOSE_NEEDS_TEXT = Text(
    "Put your proposal after the command, like <code>/propose Pizza</code>, or tap the card's "
    "first button to propose in private."
)
EXTEND_NEEDS_TIME = Text("Say how much more time, like <code>/extend 2h</code>.")
LAST_STANDING = Text("<b>Last proposals standing</b> (the order is approximate)")
LAST_CALL = Text("📣 <b>Last call!</b> The vote ends soon unless someone new takes part.")
RETIRED = PROPOSE_NEEDS_TEXT, EXTEND_NEEDS_TIME, LAST_STANDING, LAST_CALL
REPEAT_SKIPPED = Text("🔁 Another election is still running, so this one waits until: {moment}")
WON_MORE_ENTRIES = Text("Of the two proposals, more members entered this one: {won} to {lost}.")
WON_DEAD_HEAT = Text("The two proposals had equal support, so this one was picked in a draw.")
LAST_WINNERS_HEAD_TO_HEAD = Text(
    "<b>Head to head, in people:</b> {winner} against the next in line"
)
WAS_LEVEL = Text("It was level at the top, so chance had a part in it.")
RAN_IN_A_CIRCLE = Text(
    "The majorities ran in a circle: each of the leaders loses to another. None is the group's "
    "clear choice, so chance had a part in it."
)
OVERTURNED = Text("The final overturned the first rounds, which had favoured {leader}")
ENTRIES_COUNT = Text("Those who entered a proposal count for it, even if they did not answer.")
TURNOUT = Text("Turnout: {answered} of {members} members answered. Answers given: {answers}.")
AGAINST_FIRST = Text("{won} to {lost} against the first")
CONFIRM_REMOVAL = Text("Remove this proposal for good? Those who entered it will be told.")
LIST_TAP_TO_REMOVE = Text("Tap one to remove it.")
THE_QUESTION = Text("<b>The question</b>")

RUNNERS_UP = NEAREST_RIVALS


def draw_chart(history: Sequence[dict[int, float]], leaders: Sequence[int]) -> bytes:
    """Draw the leaders' shares of the urn as a PNG, under one grey band for the others."""
    from matplotlib.figure import Figure  # Slow to import, and seldom needed.
    from matplotlib.ticker import PercentFormatter

    bands = [[shares.get(leader, 0.0) for shares in history] for leader in leaders]
    labels = [f"★ {leaders[0]}", *map(str, leaders[1:])]
    colours = list(_COLOURS[: len(leaders)])
    if history[0].keys() - set(leaders):
        bands.append([1 - sum(moment) for moment in zip(*bands, strict=True)])
        labels.append("…")
        colours.append(_OTHERS)
    figure = Figure(figsize=(6, 4.5), dpi=180, layout="constrained")
    axes = figure.subplots()
    axes.stackplot(range(len(history)), bands, labels=labels, colors=colours)
    axes.set(xlim=(0, len(history) - 1), ylim=(0, 1), xticks=[], yticks=[0, 0.5, 1])
    axes.set_xlabel("⟶", fontsize=22, labelpad=0)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.tick_params(labelsize=15, length=0)
    axes.spines[:].set_visible(False)
    spacing = {"handlelength": 1, "handletextpad": 0.4, "columnspacing": 1}
    figure.legend(loc="outside upper center", ncols=5, fontsize=16, frameon=False, **spacing)
    picture = BytesIO()
    figure.savefig(picture, format="png")
    return picture.getvalue()


async def remind_before_deadline(work: Work, election: Election, voting: Engine) -> None:
    """Remind everyone in one event. `broadcasts.spread` does it a few at a time."""
    for member in await work.store.members.all_in(election.id):
        remind_of_deadline(work, election, voting, member)


async def offer_more(work: Work, election: Election, voting: Engine) -> None:
    """Repeat the offer to keep going, to each voter to whom the engine has made it."""
    offered = [key for key, voter in voting.voters.items() if voter.offered_more]
    for member in await work.store.members.with_ids(offered):
        text, buttons = screens.offer(election, member)
        tell(work, member, Purpose.NUDGE, text, buttons=buttons)


async def render_page(
    work: Work,
    say: Language,
    election: Election,
    reader: Reader,
    anchor: int = 0,
    *,
    backwards: bool = False,
) -> Screen:
    """Build a page of proposals as `read_page` does, without the pictures."""
    return (await read_page(work, say, election, reader, anchor, backwards=backwards)).screen


async def come_back(work: Work, user_id: int, language: str) -> None:
    """Mark a user as present and reachable, as anything that they do in private shows."""
    await note_reachable(work, user_id, language)
    await wake(work, user_id)


async def set_away(work: Work, election: Election, member: Member, away: bool) -> None:
    """Tell the engine that a voter is away or back. The caller must then advance the vote."""
    voting = (await engine_cache.live_vote(work, election)).voting
    if not away:
        voting.arrive(member.id)
    elif member.address is None:
        voting.leave(member.id)
    else:
        voting.time_out(member.id)
    member.stop_waiting()
    await work.store.members.save(member)


def parse_request(text: str) -> tuple[str, Options]:
    """Split a request into its question, which may be empty, and its options."""
    leading, text = split_leading(text)
    question, trailing = split_trailing(text)
    return question.strip(), validate(values_of([*leading, *trailing]))


def is_like_a_month(word: str, code: str) -> bool:
    """Return whether a word begins as a month's name does in this language."""
    names = get_month_names("wide", locale=code).values()
    return word[:3] in {split_words(name)[0][:3] for name in names}


def checked_proposal(text: str) -> str:
    """Return a proposal's tidied text, or refuse it."""
    return ballot.checked(Content(text)).text


async def propose(work: Work, election: Election, member: Member, text: str) -> tuple[Text, str]:
    """Enter a text, and return what to tell the member and the proposal as others will see it."""
    entered = await ballot.replace_entry(work, election, member, Content(text))
    return entered.verdict, entered.proposal.text


async def withdraw(work: Work, election: Election, member: Member) -> None:
    """Take back their entry. Another of their proposals, if they have one, takes its place."""
    ballot.require_collecting(election)
    if member.proposal_id is None:
        raise RefusedError(texts.NO_ENTRY)
    await ballot.drop(work, election, member, member.proposal_id)


async def room_on_list(work: Work, election: Election) -> int:
    return ballot.MAX_LISTED - (await work.store.elections.counts(election.id)).listed


async def list_proposals(work: Work, election: Election, contents: Sequence[Content]) -> int:
    """List all of these or none, and return how many are new to the ballot."""
    return len(await ballot.add_to_list(work, election, contents))


def split_heading(text: str) -> tuple[str, list[str]]:
    """Return the lines around a list, and its items. With no list, the text and no items."""
    above, items, below, _ = read_list(text)
    return "\n".join(filter(None, (above, below))), items


def marked_items(text: str) -> list[str]:
    """Return a list's items, or none. Lines around it are items too, but for an `Ideas:`."""
    reading = read_list(text)
    before, after = reading._replace(below="").asides, typed_lines(reading.below)
    return [*before, *reading.items, *after] if reading.items else []


async def work_out(election: Election, store: Store) -> Figures:
    """Count the figures of an election's result."""
    return (await decide(election, store)).figures


async def read_outcome(election: Election, store: Store) -> tuple[Figures, OpenRecord | None]:
    """Count the figures, and write the record if it is open."""
    outcome = await decide(election, store)
    return outcome.figures, outcome.record


async def take_answer(work: Work, election: Election, member: Member, side: int | None) -> None:
    """Count a choice of the first or the second proposal on the member's screen, or of neither."""
    choice = None if side is None else member.shown_pair[side]
    await vote.take_choice(work, election, member, choice)


async def save_changes(work: Work, election: Election, voting: Engine) -> set[int]:
    """Store the engine's changes, keep its cues for `show_questions`, and return their entries."""
    cued = await engine_cache.write_changes(work, election, voting)
    election.winner = voting.winner
    work.context.live_votes[election.id].cued += cued
    return {member.entry for member, _ in cued if member.entry is not None}


async def show_questions(
    work: Work,
    election: Election,
    live: LiveVote,
    entries: Collection[int] = (),
    tapped: Member | None = None,
) -> None:
    """Act on the cues that `save_changes` kept, and redraw the chats of those with `entries`."""
    cued, live.cued = live.cued, []
    holders = await work.store.members.with_entries(election.id, entries)
    await private_chat.send_questions(work, election, live, holders)
    await channels.follow_cues(work, election, live, cued, tapped)


async def finish(work: Work, election: Election) -> None:
    """Announce `election.winner`, or that there is none."""
    await ending.close(work, election, phases.Act.FINISH)
    await ending.announce_late(work, election)

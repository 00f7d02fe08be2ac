"""The organiser's pages of proposals, which begin with the pairs that may be one idea."""

from bot.chat import texts
from bot.chat.buttons import Action, button
from bot.chat.language import Language
from bot.chat.markup import label, paragraphs
from bot.elections import phases
from bot.elections.messages import Screen, heading, wording
from bot.elections.phases import Act
from bot.elections.proposal_pages import Reader, list_button, show_page
from bot.elections.requests import Request, Tap
from bot.proposals import ballot
from bot.proposals.twins import likely_pairs
from storage.drafts import Shown
from storage.elections import Election
from storage.outbox import Button
from storage.proposals import Proposal

_PAIRS_ABOVE_LIST = 5
_PAIRS_ON_PAGE = 20
_LABEL_LENGTH = 22


async def show_review(
    request: Request,
    election: Election,
    anchor: int = 0,
    *,
    backwards: bool = False,
    above: Screen | None = None,
) -> None:
    """Show a page of the review. The one that opens it has the likely pairs above the list."""
    if not (anchor or above) and phases.allows(election, Act.PROPOSE):
        rows = await _pair_rows(request, election, 0, _PAIRS_ABOVE_LIST)
        above = Screen(request.say(texts.LIKELY_PAIRS), rows) if rows else None
    await show_page(request, election, Reader.ORGANISER, anchor, backwards=backwards, above=above)


async def show_more_pairs(tap: Tap, election_id: int, skipped: int) -> None:
    """Show the likely pairs that come after the first `skipped`."""
    election, say = await tap.about(election_id), tap.say
    ballot.require_collecting(election)
    if not (rows := await _pair_rows(tap, election, skipped, _PAIRS_ON_PAGE)):
        await show_review(tap, election)
        return
    back = list_button(say(texts.RETURN_BUTTON), election, Reader.ORGANISER)
    await tap.note_shown(Shown.REVIEW, election.id)
    tap.show(Screen(paragraphs(heading(election), say(texts.LIKELY_PAIRS)), [*rows, [back]]))


async def _pair_rows(
    request: Request, election: Election, skipped: int, count: int
) -> list[list[Button]]:
    say, end = request.say, skipped + count
    pairs = await likely_pairs(request.work, election, end + 1)
    rows = [[_pair_button(say, *pair)] for pair in pairs[skipped:end]]
    if len(pairs) > end:
        rows.append([button(say(texts.MORE_PAIRS_BUTTON), Action.LIKELY_PAIRS, election.id, end)])
    return rows


def _pair_button(say: Language, one: Proposal, other: Proposal) -> Button:
    names = " ≈ ".join(label(wording(say, each), _LABEL_LENGTH) for each in (one, other))
    return button(f"🔗 {names}", Action.MERGE, one.id, other.id, False)

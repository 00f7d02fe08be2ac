"""The sentences under a winner: its head-to-heads, what kind of result it is, and the turnout."""

from collections.abc import Iterator, Mapping

from bot.chat import texts
from bot.chat.language import Language, Text
from bot.chat.markup import Html, lines, paragraphs
from bot.elections.rule_words import rule_words
from storage.elections import Election
from storage.results import Figures
from triadic.certainty import Assessment, Comparison, Kind
from triadic.estimates import Sureness
from triadic.triad import FilledBy

Names = Mapping[int, Html]
"""The proposals' short names, by number."""

_ESTIMATES = {
    Sureness.CLEAR: texts.RESULT_IS_CLEAR,
    Sureness.LIKELY: texts.RESULT_IS_LIKELY,
    Sureness.TOO_CLOSE: texts.RESULT_IS_TOO_CLOSE,
}
_KINDS = {
    Kind.COUNTED: texts.KIND_COUNTED,
    Kind.TIED: texts.KIND_TIED,
    Kind.CIRCLE: texts.KIND_CIRCLE,
    Kind.DRAWN: texts.KIND_DRAWN,
}
_LONGEST_CIRCLE = 5
# A count says little if this many times as many voters are unknown as compared the two.
_FEW_SAW = 10


def explain(say: Language, election: Election, figures: Figures, names: Names) -> Html | None:
    """Render the head-to-heads, and the sentences that say what they show."""
    if (assessment := figures.assessment) is None:
        return None
    if figures.is_withheld:
        was_drawn = assessment.by_draw and assessment.kind is Kind.TIED
        return say(texts.TIE_WITHOUT_COUNTS) if was_drawn else None
    several = len(figures.winners) > 1
    scores = [_line(say, each, names, several=several) for each in figures.comparisons]
    heading = texts.WINNERS_HEAD_TO_HEAD if several else texts.HEAD_TO_HEAD
    level = (
        say(texts.WINNERS_LEVEL, one=names[one], other=names[other])
        for one, other in assessment.level_winners
    )
    return paragraphs(
        lines(say(heading), *scores) if scores else None,
        lines(*_verdict(say, election, figures, assessment, names), *level),
    )


def kind_in_brief(say: Language, assessment: Assessment) -> Html:
    """Say in one sentence, without names, what kind of result it is."""
    return say(_ESTIMATES[assessment.sureness] if assessment.sureness else _KINDS[assessment.kind])


def score(say: Language, counts: Comparison, rival: str) -> Html:
    """Render a head-to-head so that it adds up to the turnout, or say that few compared them."""
    _, _, won, lost, unknown, no_preference = counts
    compared = won + lost + no_preference
    if unknown and unknown >= _FEW_SAW * compared:
        return say(texts.FEW_COMPARED, compared=compared, turnout=compared + unknown, rival=rival)
    words = texts.LEVEL_WITH if won == lost else texts.AHEAD_OF if won > lost else texts.BEHIND
    line = say(words, won=won, lost=lost, rival=rival)
    if unknown:
        line = say(texts.AND_UNCOMPARED, score=line, n=unknown)
    return say(texts.AND_NO_PREFERENCE, score=line, n=no_preference) if no_preference else line


def turnout_line(say: Language, election: Election, figures: Figures) -> Html:
    return say(texts.VOTERS, voted=figures.voted, members=figures.people(election))


def turnout(say: Language, election: Election, figures: Figures) -> Iterator[Html]:
    """Say how many took part, and warn if they were few."""
    yield turnout_line(say, election, figures)
    if figures.is_withheld:
        if not election.record_open:  # An open record keeps nothing secret.
            yield say(texts.COUNTS_WITHHELD)
    elif only_proposed := figures.voted - figures.verdict.answered:
        yield say(texts.ONLY_PROPOSED, n=only_proposed)
    # An entry is a whole vote only between two proposals, or if the count leaves no doubt.
    is_counted = figures.assessment and figures.assessment.kind is Kind.COUNTED
    heard = figures.voted if figures.proposals == 2 or is_counted else figures.verdict.answered
    if 2 * heard <= figures.people(election) and not (
        election.quorum_needed or election.in_channel
    ):
        yield say(texts.FEW_VOTED)
    if not (election.offers.everyone_votes or figures.is_withheld):
        yield from _votes_in_urn(say, election, figures)


def _line(say: Language, counts: Comparison, names: Names, *, several: bool) -> Html:
    line = score(say, counts, names[counts.rival])
    return Html(f"{names[counts.proposal]}: {line}") if several else line


def _verdict(
    say: Language, election: Election, figures: Figures, assessment: Assessment, names: Names
) -> Iterator[Html]:
    """Say what kind of result it is and, unless the winner is plainly ahead, what chose it."""
    chosen = names[assessment.contested.proposal]
    # Under the older rules, the urn's outcome decides among three or more.
    chance = texts.DRAW_CHOSE if election.offers.ranks or figures.left == 2 else texts.URN_CHOSE
    if assessment.kind is Kind.COUNTED:
        yield say(texts.EACH_BEAT_THE_REST if figures.winners[1:] else texts.BEAT_THE_REST)
    elif assessment.kind is Kind.TIED:
        for tie in assessment.ties:
            yield say(texts.IT_IS_A_TIE, winner=names[tie.proposal], rival=names[tie.rival])
        yield say(chance if assessment.by_draw else texts.RIVAL_LOST, winner=chosen)
    elif assessment.kind is Kind.CIRCLE:
        yield say(texts.CIRCLE_OF, circle=_circle(say, assessment.circle, names))
        yield say(chance if assessment.by_draw else texts.SMALLEST_DEFEAT, winner=chosen)
    else:
        if assessment.sureness:
            yield say(_ESTIMATES[assessment.sureness])
        if caveat := _caveat(election, figures):
            yield say(caveat)


def _circle(say: Language, circle: tuple[int, ...], names: Names) -> Html:
    defeats = [
        say(texts.LOSES_TO, loser=names[loser], winner=names[winner])
        for loser, winner in zip(circle, [*circle[1:], circle[0]], strict=True)
    ]
    return Html("; ".join(defeats[:_LONGEST_CIRCLE] + ["…"] * (len(defeats) > _LONGEST_CIRCLE)))


def _caveat(election: Election, figures: Figures) -> Text | None:
    """Choose the sentence, if any, that says why a proposal won without being ahead."""
    assert figures.assessment is not None
    if figures.assessment.kind is Kind.DRAWN or any(c.lost > c.won for c in figures.comparisons):
        return rule_words(election).rival_ahead
    if election.offers.everyone_votes:
        return None if figures.comparisons else texts.CHANCE_DECIDED
    if figures.urn_emptied:
        return texts.WON_EMPTIED_URN
    return None if figures.tally.comparisons_with_winner else texts.WON_UNCOMPARED


def _votes_in_urn(say: Language, election: Election, figures: Figures) -> Iterator[Html]:
    """Say how the winner did in the draws, and who cast the votes that were missing."""
    tally, seats = figures.tally, figures.seats
    if figures.verdict.answers:
        yield say(texts.IN_THE_DRAWS)
        heard = {"answered": figures.verdict.answered, "members": figures.people(election)}
        yield say(texts.ANSWERS_GIVEN, **heard, answers=figures.verdict.answers)
    if tally.comparisons_with_winner:
        won = say(texts.WON_COMPARISONS, won=tally.won_by_winner, n=tally.comparisons_with_winner)
        yield Html(f"{won} {say(texts.ITS_NUMBER, number=election.winner)}")
    if by_stand_ins := seats[FilledBy.LIKE_MINDED] + seats[FilledBy.LAST_TRIED]:
        yield say(texts.BY_STAND_INS, n=by_stand_ins)
    if seats[FilledBy.LOT]:
        yield say(texts.BY_LOT, n=seats[FilledBy.LOT])

"""The texts that differ from one voting rule to another."""

from dataclasses import dataclass, replace

from bot.chat import texts
from bot.chat.language import Text
from storage.elections import Election, Voters


@dataclass(frozen=True, slots=True)
class RuleWords:
    """One rule's choice of texts."""

    call_to_join: Text
    call_to_vote: Text
    vote_button: Text
    reminder: Text
    thanks: Text
    finish_prompt: Text
    rival_ahead: Text
    """Why a proposal won although more people were known to prefer a rival."""


_FOR_ALL = RuleWords(
    call_to_join=texts.CARD_CALL_TO_ALL,
    call_to_vote=texts.CARD_ANYONE_MAY_VOTE,
    vote_button=texts.VOTE_NOW_BUTTON,
    reminder=texts.GENTLE_REMINDER,
    thanks=texts.DONE,
    finish_prompt=texts.FINISH_FINAL_PROMPT,
    rival_ahead=texts.RIVAL_UNPROVEN,
)
_FOR_A_RANKING = replace(_FOR_ALL, rival_ahead=texts.RIVAL_OUTWEIGHED)
_FOR_ENTRANTS = RuleWords(
    call_to_join=texts.CARD_CALL_TO_JOIN,
    call_to_vote=texts.CARD_CALL_TO_VOTE,
    vote_button=texts.VOTE_BUTTON,
    reminder=texts.REMINDER,
    thanks=texts.ALL_FOR_NOW,
    finish_prompt=texts.FINISH_PROMPT,
    rival_ahead=texts.RIVAL_WITHOUT_FINAL,
)


def rule_words(election: Election) -> RuleWords:
    """Choose the texts by what the election's rule offers."""
    if not election.offers.everyone_votes:
        return _FOR_ENTRANTS
    words = _FOR_A_RANKING if election.offers.ranks else _FOR_ALL
    if election.voters is not Voters.ANYONE:
        return replace(words, call_to_vote=texts.CARD_VOTERS_MAY_VOTE)
    if election.in_channel:
        return replace(words, call_to_vote=texts.CARD_SUBSCRIBERS_MAY_VOTE)
    return words

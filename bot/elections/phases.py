"""The state machine of an election: what is allowed in each phase, and which phase comes next.

    collecting --start voting--> voting --finish--> finished
         |  ^                     |  ^
         v  |   cancel, restore   v  |
       cancelled                cancelled

A handler says which `Act` it is about to perform, and the table below allows or refuses it. So a
command or a tap that arrives late is refused, and cannot affect a phase that it was not meant for.
"""

import logging
from enum import Enum, auto

from bot.chat import texts
from bot.chat.language import RefusedError, Text
from bot.runtime.work import Work
from storage.elections import Election, Phase
from triadic.running.protocol import Stage

log = logging.getLogger(__name__)


class Act(Enum):
    """Something that a command or a button does to an election."""

    JOIN = auto()
    PROPOSE = auto()
    """Add a proposal, or make any other change to the proposals, the question or the settings."""
    START_VOTING = auto()
    VOTE = auto()
    STEER = auto()
    """Open the organiser's panel, or extend the current phase."""
    FINISH = auto()
    CANCEL = auto()
    RESTORE_COLLECTING = auto()
    RESTORE_VOTING = auto()


_COLLECTING, _VOTING, _FINISHED, _CANCELLED = Phase

# For each act and current phase, this gives the next phase or the text that refuses the act.
# In a phase that is not listed, the act is refused because the election is over.
_TRANSITIONS: dict[Act, dict[Phase, Phase | Text]] = {
    Act.JOIN: {_COLLECTING: _COLLECTING, _VOTING: _VOTING},
    Act.PROPOSE: {_COLLECTING: _COLLECTING, _VOTING: texts.PROPOSALS_CLOSED},
    Act.START_VOTING: {_COLLECTING: _VOTING, _VOTING: texts.ALREADY_VOTING},
    Act.VOTE: {_COLLECTING: texts.NOT_YET_VOTING, _VOTING: _VOTING},
    Act.STEER: {_COLLECTING: _COLLECTING, _VOTING: _VOTING},
    Act.FINISH: {_COLLECTING: texts.NOT_YET_VOTING, _VOTING: _FINISHED},
    Act.CANCEL: {_COLLECTING: _CANCELLED, _VOTING: _CANCELLED},
    Act.RESTORE_COLLECTING: {
        _COLLECTING: texts.ALREADY_RESTORED,
        _VOTING: texts.ALREADY_RESTORED,
        _CANCELLED: _COLLECTING,
    },
    Act.RESTORE_VOTING: {_VOTING: texts.ALREADY_RESTORED, _CANCELLED: _VOTING},
}


def allows(election: Election, act: Act) -> bool:
    """Return whether the act is allowed in the election's current phase."""
    return isinstance(_outcome(election, act), Phase)


def require(election: Election, act: Act) -> Phase:
    """Return the phase that the act leads to. Raises `RefusedError` if it is not allowed now."""
    if isinstance(outcome := _outcome(election, act), Text):
        raise RefusedError(outcome)
    return outcome


async def move(work: Work, election: Election, act: Act) -> None:
    """Move the election to its next phase and save it. No other function changes the phase."""
    election.phase = require(election, act)
    election.ended_unix = None if election.running else work.unix
    await work.store.elections.save(election)
    await log_phase(work, election)


async def log_phase(work: Work, election: Election) -> None:
    log.info("Election %d is %s (%s)", election.id, election.phase, await counted(work, election))


async def counted(work: Work, election: Election) -> str:
    """Describe an election's size, for the log."""
    counts = await work.store.elections.counts(election.id)
    return f"members: {counts.joined}, proposals: {counts.proposals}"


def _outcome(election: Election, act: Act) -> Phase | Text:
    # Counting a large vote takes several worker events. Meanwhile, only finishing is allowed.
    if election.stage in (Stage.CLOSING, Stage.OVER) and act is not Act.FINISH:
        return texts.ELECTION_OVER
    return _TRANSITIONS[act].get(election.phase, texts.ELECTION_OVER)

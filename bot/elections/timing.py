"""Sets an election's timers: its deadline, its warnings, its engine's alarm and voters' waits."""

from bot.parsing.durations import HOUR
from bot.runtime.work import Work
from storage.elections import Election, Phase
from storage.members import Member, Wait
from triadic.running.protocol import QUIET_PATIENCE, Stage

_LEAST_DEFAULT_PATIENCE = 45
_LONGEST_WARNING = {Phase.COLLECTING: HOUR, Phase.VOTING: 2 * HOUR}


def patience_of(election: Election) -> float:
    """Return the seconds of silence after which a voter counts as away."""
    return election.patience or max(election.vote / 24, _LEAST_DEFAULT_PATIENCE)


def set_deadline(work: Work, election: Election, seconds: float) -> None:
    """End this phase in so many seconds, with a warning a little before.

    The group hears only once that proposals are closing. A vote that ends at a set moment moves
    with them, rather than lose more than half of its length.
    """
    warned = election.phase is Phase.COLLECTING and election.id and election.warning_at is None
    election.deadline = work.now + seconds
    if election.phase is Phase.COLLECTING and election.vote_ends_at is not None:
        is_squeezed = election.vote_ends_at - election.deadline < election.vote / 2
        if is_squeezed:
            election.vote_ends_at = election.deadline + election.vote
    if not warned:
        election.warning_at = election.deadline - min(seconds / 4, _LONGEST_WARNING[election.phase])
    set_timer(work, election)


def set_alarm(work: Work, election: Election, share_of_patience: float) -> None:
    """Have the vote's engine woken after this share of the patience."""
    election.alarm_at = work.now + share_of_patience * patience_of(election)
    set_timer(work, election)


def group_reminder_at(election: Election) -> float | None:
    """Return when the group is to be reminded to vote, or None if it is not, or has been."""
    if election.group_reminded or election.vote_length < HOUR:
        return None
    return election.deadline - election.vote_length / 4 if election.offers.everyone_votes else None


def set_timer(work: Work, election: Election) -> None:
    """Set the election's one timer to the earliest of its deadline, warning, reminder and alarm."""
    if not election.running or election.stage in (Stage.CLOSING, Stage.OVER):
        election.due_at = None
        return
    moments = election.deadline, election.warning_at, group_reminder_at(election), election.alarm_at
    election.due_at = min(moment for moment in moments if moment is not None)
    work.due_in(election.due_at - work.now)


def wait_for_answer(work: Work, election: Election, member: Member, wait: Wait) -> None:
    """Start a voter's timer: for half of the patience, or less if the question came quietly."""
    share = QUIET_PATIENCE if member.shown_quietly else 1 / 2
    member.wait, member.due_at = wait, work.due_in(share * patience_of(election))

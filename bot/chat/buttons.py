"""What a button carries: an action and some numbers, such as `a:17:90210:1`.

Buttons stay in chats for ever, so an action's letter and numbers never change their meaning.
Anyone can send any data, so a handler checks the tapper and the state, and trusts no number.
"""

import re
from enum import StrEnum
from typing import NamedTuple, Self

from storage.outbox import Button

MAIN_MENU = 0
"""The number by which `Action.MENU` names the organiser's panel itself."""
_DATA = re.compile(r"([A-Za-z])((?::[0-9]{1,15})+)")


class Action(StrEnum):
    """What a button does. Each is declared by its letter, and by what its numbers stand for."""

    fields: tuple[str, ...]

    def __new__(cls, letter: str, *fields: str) -> Self:
        action = str.__new__(cls, letter)
        action._value_, action.fields = letter, fields
        return action

    # Starting an election
    AGAIN = "g", "election"
    CONFIRM_AGAIN = "G", "election", "confirmed"
    CARRY_OVER = "y", "election", "earlier election"
    CHOOSE_ZONE = "z", "zone question", "zone"
    MORE_ZONES = "h", "zone question"

    CHOOSE_ELECTION = "E", "election", "waiting command"
    # Joining
    JOIN = "j", "election"
    VOTE_IN_PRIVATE = "I", "election"
    JUST_VOTE = "v", "member"

    # Proposing
    SETTLE_DRAFT = "c", "draft", "choice", "member"
    USE_DRAFT = "d", "member", "checksum"
    FILE = "i", "draft", "step", "column", "rows skipped"
    BACK = "b", "proposal"
    BACK_TWIN = "Y", "proposal", "own proposal"
    OWN_PROPOSALS = "e", "member"
    DROP = "x", "proposal"
    WITHDRAW = "w", "member"
    LIST = "l", "election", "reader", "anchor", "backwards"
    READ = "X", "proposal", "reader"
    ANSWER_CHANGE = "Q", "member", "change", "answer", "checksum of the new words"

    # Reviewing proposals
    REMOVE = "r", "proposal", "confirmed"
    REWORD = "S", "proposal", "draft"
    MERGE_PAGE = "T", "proposal", "anchor", "backwards"
    MERGE = "U", "proposal", "into", "confirmed"
    LIKELY_PAIRS = "L", "election", "pairs skipped"
    STOP_AUTHOR = "Z", "election", "removed proposal", "with their others"
    WITHDRAW_FROM_VOTE = "V", "proposal", "confirmed"

    # Voting
    ANSWER = "a", "member", "token", "side"
    FAVOURITE = "q", "member", "token", "proposal number"
    NO_PREFERENCE = "n", "member", "token"
    UNDO = "u", "member", "answers"
    KEEP_GOING = "k", "member"

    # Organising
    ORGANISE = "o", "election"
    MENU = "m", "election", "menu"
    SET = "s", "election", "menu", "value"
    START_VOTE = "W", "election"
    FINISH_VOTE = "f", "election"
    RESTORE = "t", "election"
    STOP_REPEATING = "B", "repeat"
    GROUP_SETTING = "A", "checksum of a menu or a setting"

    # Results
    HISTORY = "M", "election on the page"
    PAST_RESULT = "N", "election"
    HIDE_RESULT = "H", "election", "confirmed"
    RUN_OFF = "F", "election"
    POST_RANKING = "O", "election", "places skipped"
    RANKING = "R", "election", "places skipped"
    SPREADSHEET = "P", "election"


_LETTERS = frozenset(Action)


class Press(NamedTuple):
    """A button's data, parsed."""

    action: Action
    numbers: tuple[int, ...]


def button(label: str, action: Action, *numbers: int) -> Button:
    return Button(label=label, data=":".join([action, *(str(int(n)) for n in numbers)]))


def in_rows(buttons: list[Button], width: int) -> list[list[Button]]:
    return [buttons[start : start + width] for start in range(0, len(buttons), width)]


def parse_press(data: str | None) -> Press | None:
    """Parse a button's data, or return None if no button of ours could carry it."""
    match = _DATA.fullmatch(data or "")
    if match is None or match[1] not in _LETTERS:
        return None
    action, numbers = Action(match[1]), tuple(map(int, match[2].split(":")[1:]))
    return Press(action, numbers) if len(numbers) == len(action.fields) else None

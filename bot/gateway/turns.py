"""Whose turn it is, among the chats that have something to send and may send it now.

Elections take turns, so a large one cannot crowd out a small one. Within an election the most
urgent chat goes first. An election with only tidying to do gets a turn less often, one with only
closings gets the turns that nobody else wants, and one with a full `window` of unfinished calls
gets none.
"""

from collections import Counter, OrderedDict
from collections.abc import Hashable
from enum import IntEnum
from typing import Generic, TypeVar

from storage.outbox import Outgoing, Purpose

_URGENT_TURNS_IN_A_ROW = 4

ElectionId = int | None
ChatT = TypeVar("ChatT", bound=Hashable)


class Urgency(IntEnum):
    AWAITED = 0
    """Someone has just acted, and is looking at the screen."""
    NEWS = 1
    TIDYING = 2
    CLOSING = 3

    @classmethod
    def of(cls, message: Outgoing) -> "Urgency":
        match message.purpose:
            case Purpose.REPLY | Purpose.RECEIPT | Purpose.RESULT | Purpose.FAREWELL:
                return cls.AWAITED
            case Purpose.QUESTION | Purpose.PICTURE if message.edits is not None or message.quiet:
                return cls.AWAITED
            case Purpose.REST | Purpose.PIN | Purpose.UNPIN | Purpose.DELETE:
                return cls.TIDYING
            case Purpose.CLOSING:
                return cls.CLOSING
            case _:
                return cls.TIDYING if message.hold else cls.NEWS


class Turns(Generic[ChatT]):
    def __init__(self, window: int) -> None:
        self._window = window
        self._chats: dict[tuple[ElectionId, Urgency], OrderedDict[ChatT, None]] = {}
        self._places: dict[ChatT, tuple[ElectionId, Urgency]] = {}
        self._urgent: OrderedDict[ElectionId, None] = OrderedDict()
        self._tidying: OrderedDict[ElectionId, None] = OrderedDict()
        self._closing: OrderedDict[ElectionId, None] = OrderedDict()
        self._under_way: Counter[ElectionId] = Counter()
        self._urgent_in_a_row = 0
        self._last_served: ElectionId = None

    def __bool__(self) -> bool:
        return bool(self._urgent or self._tidying or self._closing)

    def join(self, chat_id: ChatT, election: ElectionId, urgency: Urgency) -> None:
        if self._places.get(chat_id) != (election, urgency):
            self.leave(chat_id)
            self._places[chat_id] = election, urgency
            if (election, urgency) not in self._chats:
                self._chats[election, urgency] = OrderedDict()
                self._line_up(election)
            self._chats[election, urgency][chat_id] = None

    def leave(self, chat_id: ChatT) -> None:
        if place := self._places.pop(chat_id, None):
            del self._chats[place][chat_id]
            if not self._chats[place]:
                del self._chats[place]
                self._line_up(place[0])

    def take(self) -> ChatT:
        """Return the next chat. Its election counts as having a call under way until `finish`."""
        overdue = bool(self._tidying) and self._urgent_in_a_row >= _URGENT_TURNS_IN_A_ROW
        line = self._tidying if overdue else self._urgent or self._tidying or self._closing
        self._urgent_in_a_row = self._urgent_in_a_row + 1 if line is self._urgent else 0
        if next(iter(line)) == self._last_served:  # It lined up again before the others came.
            line.move_to_end(self._last_served)
        election = self._last_served = line.popitem(last=False)[0]
        chat_id = next(iter(self._chats[election, self._urgencies(election)[0]]))
        self._under_way[election] += 1
        self.leave(chat_id)
        self._line_up(election)
        return chat_id

    def finish(self, election: ElectionId) -> None:
        self._under_way[election] -= 1
        if not self._under_way[election]:
            del self._under_way[election]
        self._line_up(election)

    def _urgencies(self, election: ElectionId) -> list[Urgency]:
        return [urgency for urgency in Urgency if (election, urgency) in self._chats]

    def _line_up(self, election: ElectionId) -> None:
        urgencies, wanted = self._urgencies(election), None
        if urgencies and self._under_way[election] < self._window:
            slow_lines = {Urgency.TIDYING: self._tidying, Urgency.CLOSING: self._closing}
            wanted = slow_lines.get(urgencies[0], self._urgent)
        for line in self._urgent, self._tidying, self._closing:
            if line is wanted:
                line.setdefault(election)
            else:
                line.pop(election, None)

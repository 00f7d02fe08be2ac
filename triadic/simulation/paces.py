"""How long simulated members take to come and to answer, and how long the bot waits for them."""

from enum import StrEnum
from math import exp, floor, inf
from random import Random
from typing import Protocol

HOUR = 3600


class Pace(StrEnum):
    ROUNDS = "rounds"
    PEOPLE = "people"


class Timing(Protocol):
    """Each method is given the time now, and returns a later one."""

    deadline: float
    last_reminder: float

    def opens_chat(self, member: int, now: float) -> float: ...

    def taps(self, now: float) -> float: ...

    def runs_out(self, share_of_patience: float, now: float) -> float: ...


class PeoplesTiming:
    """In seconds. The delays are an assumption, not data, and the timers are the bot's defaults."""

    deadline: float = 24 * HOUR
    last_reminder: float = 22 * HOUR
    patience = HOUR

    def __init__(self, members: int, random: Random) -> None:
        self._random = random
        self._habits = [random.gauss() for _ in range(members)]

    def opens_chat(self, member: int, now: float) -> float:
        return now + 600 * exp(self._habits[member] + self._random.gauss())

    def taps(self, now: float) -> float:
        return now + 5

    def runs_out(self, share_of_patience: float, now: float) -> float:
        return now + share_of_patience * self.patience


class RoundsTiming:
    """In rounds. Whoever is notified comes in the next one, and any wait ends with it."""

    deadline = last_reminder = inf

    def __init__(self, random: Random) -> None:
        self._random = random

    def opens_chat(self, member: int, now: float) -> float:
        return floor(now) + 1 + self._random.random() / 2

    def taps(self, now: float) -> float:
        return now

    def runs_out(self, share_of_patience: float, now: float) -> float:
        return floor(now) + 1.5 + share_of_patience / 4

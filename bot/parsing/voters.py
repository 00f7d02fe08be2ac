"""Reading the option `voters`: `anyone`, `admins`, or mentions with commas or spaces between."""

import re

from bot.chat import texts
from bot.chat.language import RefusedError
from bot.chat.markup import code, shorten
from storage.voter_lists import NOBODY, Listed, people_in

WORDS = "anyone", "admins"
# A username, or a mention of someone without one as `Listed.written` gives it.
_PERSON = r"(?:@[a-z][a-z0-9_]{1,31}|#[1-9][0-9]{0,15}:(?:[0-9a-f]{2})*+)(?![\w@])"
_GAP = r"(?: *+[,;]\s*+| *+)(?:(?:and|&) ++)?"
_AFTER_NAME = r"(?<!\S)(?:voters *+= *+|voters:|(?:--|[\u2013\u2014])voters[ =:]++)[\"“«]?"
_LIST = re.compile(rf"({_AFTER_NAME})({_PERSON}(?:{_GAP}{_PERSON})*+)", re.IGNORECASE)
_OPEN_LIST = re.compile(rf"{_AFTER_NAME}(?:{_PERSON}{_GAP})*+\Z", re.IGNORECASE)
_LEADING = re.compile(r"(?:/\S++)?(?:\s*+\w++=\S++)*+\s*")
_QUESTION_MARK = re.compile(r"[^\n]*[?\uff1f\u061f]")


def parse_voters(value: str) -> str:
    """Return the value with each person once, or refuse it."""
    if value in (*WORDS, NOBODY):
        return value
    if rest := re.sub(rf"{_PERSON}{_GAP}", "", value).strip():
        raise RefusedError(texts.VOTERS_UNREADABLE, value=code(shorten(rest, 40)))
    people = map(Listed.read, re.findall(_PERSON, value))
    return ",".join({one.username or one.user_id: one.written for one in people}.values())


def describe_voters(value: str) -> str:
    """Write a value for people to read."""
    return ",".join(person.shown or "?" for person in people_in(value)) or value


def with_lists_joined(text: str) -> str:
    """Write each list of voters in a request as one word, as the other options' values are."""

    def join(found: re.Match[str]) -> str:
        if _is_in_question(text[: found.start()], text[found.end() :]):
            return found[0]
        return found[1] + ",".join(re.findall(_PERSON, found[2], re.IGNORECASE))

    return _LIST.sub(join, text)


def is_in_list(before: str, after: str) -> bool:
    """Return whether a mention between these two texts names a voter."""
    found = _OPEN_LIST.search(before)
    return found is not None and not _is_in_question(before[: found.start()], after)


def _is_in_question(before: str, after: str) -> bool:
    return bool(_QUESTION_MARK.match(after)) and not _LEADING.fullmatch(before)

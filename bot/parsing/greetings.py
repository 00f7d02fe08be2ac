"""Telling a greeting, thanks or a first try at talking to the bot from a proposal."""

import tomllib
import unicodedata
from importlib.resources import files

import regex

from storage.drafts import Draft, Intent
from triadic.proposals import unmarked

_LONGEST = 80
_FRIENDLY_EMOJI = regex.compile("[👋🙏👍👌🙂😊😀😃😄😁🤗🙋🤝☺❤]")
_MENTION_OR_SMILEY = regex.compile(r"@\w+|[:;]-?[DP]\b")
_NOT_A_LETTER = regex.compile(r"[^\p{L}\p{N}]+")
_REPEATED = regex.compile(r"(.)\1+")
_SAME_LETTERS = str.maketrans("ıيك", "iیک")


def is_small_talk(draft: Draft) -> bool:
    """Return whether a draft is a greeting that no command put forward as a proposal."""
    return draft.intent is Intent.UNSAID and is_greeting(draft.text)


def is_greeting(text: str) -> bool:
    """Return whether a text only greets or thanks, in any of the bot's languages."""
    if len(text := unmarked(text)) > _LONGEST:
        return False
    if words := _plain(_MENTION_OR_SMILEY.sub("", text)):
        return bool(_ONLY_GREETINGS.fullmatch(f"{words} "))
    return bool(_FRIENDLY_EMOJI.search(text)) and not regex.search(
        r"(?![♀♂])\p{So}", _FRIENDLY_EMOJI.sub("", text)
    )


def _plain(text: str) -> str:
    """Drop case, accents, punctuation, emoji and repeated letters, as in "Hiii!"."""
    letters = regex.sub(r"\p{M}", "", unicodedata.normalize("NFKD", text.casefold()))
    return _REPEATED.sub(r"\1", _NOT_A_LETTER.sub(" ", letters.translate(_SAME_LETTERS))).strip()


def _any_of(kind: str) -> str:
    phrases = {_plain(each) for words in _WORDS.values() for each in words[kind].split(",")}
    return f"(?:{'|'.join(sorted(phrases))}) "


_WORDS = tomllib.loads(files(__package__).joinpath("greetings.toml").read_text("utf-8"))
_GREETING, _EXTRA = _any_of("greetings"), _any_of("extras")
_ONLY_GREETINGS = regex.compile(f"(?:{_EXTRA})*{_GREETING}(?:{_GREETING}|{_EXTRA})*")

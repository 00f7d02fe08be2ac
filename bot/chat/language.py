"""Texts and their translation, and the refusal that carries one.

Each file in `bot/locales` adds one language.
"""

import gettext
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from io import BytesIO

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

from bot.chat.markup import Html, escape

ENGLISH = "en"
_LOCALES = files("bot") / "locales"
# Older Android phones still send the codes that ISO 639 withdrew.
_RENAMED = {"in": "id", "iw": "he", "ji": "yi"}


@dataclass(frozen=True, slots=True)
class Text:
    """A text in English, which is also its key in the catalogues."""

    english: str


@dataclass(frozen=True, slots=True)
class Plural:
    """A text with a singular and a plural form. The value `n` chooses between them."""

    one: str
    many: str


class Language:
    """A translator. Call it with a text and the values of its placeholders, to get safe HTML."""

    def __init__(self, code: str, translations: gettext.NullTranslations) -> None:
        self.code = code
        self._translations = translations

    def __call__(self, text: Text | Plural, /, **values: object) -> Html:
        if isinstance(text, Text):
            template = self._translations.gettext(text.english)
        else:
            template = self._translations.ngettext(text.one, text.many, int(str(values["n"])))
        return Html(template.format_map({name: escape(value) for name, value in values.items()}))


@cache
def language_codes() -> tuple[str, ...]:
    names = sorted(file.name for file in _LOCALES.iterdir())
    return ENGLISH, *(name.removesuffix(".po") for name in names if name.endswith(".po"))


def known_code(tag: str | None) -> str | None:
    """Match an IETF tag such as `es-419` to a catalogue."""
    tag = (tag or "").lower().replace("_", "-")
    codes = (tag, base_code(tag))
    return next((code for code in codes if code in language_codes()), None)


def base_code(tag: str) -> str:
    """Return a tag's language without its region: `pt` for `pt-br` or `pt_BR`."""
    code = tag.lower().replace("_", "-").partition("-")[0]
    return _RENAMED.get(code, code)


def language(*tags: str | None) -> Language:
    """Return the first of these languages that has a catalogue, or else English."""
    return _load(next(filter(None, map(known_code, tags)), ENGLISH))


@cache
def _load(code: str) -> Language:
    if code == ENGLISH:
        return Language(code, gettext.NullTranslations())
    # Compiled here, so that a catalogue needs no build step and cannot go stale.
    compiled = BytesIO()
    write_mo(compiled, read_po(BytesIO((_LOCALES / f"{code}.po").read_bytes())))
    compiled.seek(0)
    return Language(code, gettext.GNUTranslations(compiled))


class RefusedError(Exception):
    """Stops a handler, and tells the member why. The gate rolls back what the handler wrote."""

    link = ""
    """The payload of a deep link that a tap opens, in place of showing the text."""

    def __init__(self, text: Text | Plural, /, **values: object) -> None:
        self.text = text
        self.values = values

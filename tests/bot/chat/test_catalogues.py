"""Every file in bot/locales is checked, so a new language needs no new test."""

import re
from importlib.resources import files
from io import BytesIO

import pytest
from babel.messages.pofile import read_po

from bot.chat import texts
from bot.chat.language import ENGLISH, Plural, Text, language, language_codes
from tests.tdlib import parse_html
from tools.missing_texts import compare

TRANSLATED = [code for code in language_codes() if code != ENGLISH]
SHOWN_ON_A_TAP = """
    ANSWER_SAVED ELECTION_FULL ELECTION_OVER NOT_AN_ENTRANT NOT_IN_GROUP NOT_YOUR_BUTTON NO_ENTRY
    ORGANISERS_ONLY PROPOSALS_CLOSED PROPOSAL_GONE PROPOSAL_WAS_REMOVED SLOW_DOWN STALE_QUESTION
    ALL_FOR_NOW UNKNOWN_BUTTON WENT_WRONG
""".split()  # noqa: SIM905


def catalogue(code):
    return read_po(BytesIO((files("bot") / "locales" / f"{code}.po").read_bytes()))


def fixed_parts(text):
    """What a translation must keep: placeholders, tags and commands."""
    return sorted(re.findall(r"\{\w*\}|</?\w+>|(?<![<\w])/[a-z_]+", text))


def test_what_a_catalogue_lacks_or_has_left_over_is_listed():
    found = catalogue("es")
    found.delete(texts.WINNER.english)
    found.add("Gone", "Ido")
    found[texts.YES_BUTTON.english].flags.add("fuzzy")
    missing, unused = compare(found)
    assert {"WINNER", "YES_BUTTON"} <= set(missing)
    assert "PANEL" not in missing
    assert "Gone" in unused


@pytest.mark.parametrize("code", TRANSLATED)
def test_every_form_keeps_its_placeholders_tags_and_commands(code):
    found = catalogue(code)
    for message in list(found)[1:]:
        english = message.id[1] if message.pluralizable else message.id
        forms = message.string if message.pluralizable else [message.string]
        assert len(forms) == (found.num_plurals if message.pluralizable else 1)
        for form in forms:
            assert parse_html(form)[0].strip(), english
            assert fixed_parts(form) == fixed_parts(english), english


@pytest.mark.parametrize("code", language_codes())
def test_a_note_on_a_tap_is_short_and_plain(code):
    for name in SHOWN_ON_A_TAP:
        note = language(code)(getattr(texts, name), limit=10_000)
        assert len(note) <= 200
        assert "<" not in note


def test_russian_has_three_plural_forms():
    said = [language("ru")(texts.MEMBER_COUNT, n=n) for n in (1, 3, 11, 21)]
    assert said == ["1 участник", "3 участника", "11 участников", "21 участник"]


def test_a_text_that_a_catalogue_lacks_is_said_in_english():
    assert language("ru")(Text("New for {name}"), name="you") == "New for you"
    assert language("ru")(Plural("{n} cat", "{n} cats"), n=21) == "21 cats"

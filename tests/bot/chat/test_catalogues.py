"""Every file in bot/locales is checked, so a new language needs no new test."""

import ast
import re
from importlib.resources import files
from io import BytesIO
from itertools import product
from pathlib import Path

import pytest
from babel.messages.pofile import read_po

import bot
from bot.chat import texts
from bot.chat.language import ENGLISH, Plural, Text, language, language_codes
from tests.tdlib import parse_html
from tools.missing_texts import compare

TRANSLATED = [code for code in language_codes() if code != ENGLISH]
# These reach RefusedError by way of a variable, where `given_to` cannot see them.
CHOSEN_REFUSALS = """
    ALREADY_RESTORED ALREADY_VOTING ELECTION_OVER NOT_SEEN_IN_GROUP NOT_YET_VOTING PROPOSALS_CLOSED
""".split()  # noqa: SIM905
LONG_VALUES = {"command": "/start_election@a_long_name_for_a_bot", "limit": 10_000}


def catalogue(code):
    return read_po(BytesIO((files("bot") / "locales" / f"{code}.po").read_bytes()))


def fixed_parts(text):
    """What a translation must keep: placeholders, tags and commands."""
    return sorted(re.findall(r"\{\w*\}|</?\w+>|(?<![<\w])/[a-z_]+", text))


def given_to(*functions):
    """The names of the texts that the bot's source passes to any of these."""
    trees = (ast.parse(path.read_bytes()) for path in Path(bot.__file__).parent.rglob("*.py"))
    return {
        name
        for tree in trees
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and ast.unparse(node.func).endswith(functions)
        for name in re.findall(r"\btexts\.(\w+)", ast.unparse(node))
    }


def in_every_language(names):
    """These texts by language and name, with any other placeholder standing for its value."""
    said = {}
    for code, name in product(language_codes(), names):
        text = texts.TEXTS[name]
        values = {field: field for field in re.findall(r"\{(\w+)\}", text.english)}
        said[code, name] = language(code)(text, **values | LONG_VALUES)
    return said


@pytest.mark.parametrize("code", TRANSLATED)
def test_a_catalogue_has_every_text_and_no_other(code):
    assert compare(catalogue(code)) == ([], [])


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


def test_every_refusal_fits_in_the_alert_that_answers_a_tap():
    refusals = given_to("RefusedError", "refusing", "Route", "_by_id", "partial").union(
        CHOSEN_REFUSALS
    )
    assert {"NOT_IN_GROUP", "SLOW_DOWN", "SETTINGS_FOR_ADMINS"} <= refusals
    said = in_every_language(refusals - {"HOW_TO_BEGIN"})  # That only answers what is typed.
    assert [key for key, html in said.items() if len(parse_html(html)[0]) > 200] == []


def test_a_note_on_a_tap_is_short_and_plain():
    """Unlike a refusal, a note is shown with any tags that it has."""
    notes = given_to(".note")
    assert {"ANSWER_SAVED", "RANKING_IS_BELOW"} <= notes
    said = in_every_language(notes)
    assert [key for key, note in said.items() if len(note) > 200 or "<" in note] == []


def test_russian_has_three_plural_forms():
    said = [language("ru")(texts.MEMBER_COUNT, n=n) for n in (1, 3, 11, 21)]
    assert said == ["1 участник", "3 участника", "11 участников", "21 участник"]


def test_a_text_that_a_catalogue_lacks_is_said_in_english():
    assert language("ru")(Text("New for {name}"), name="you") == "New for you"
    assert language("ru")(Plural("{n} cat", "{n} cats"), n=21) == "21 cats"

from hypothesis import given
from hypothesis import strategies as st

from bot.chat import texts
from bot.chat.language import language
from bot.chat.markup import quote, shorten
from playground.api.markup import parse_html

PIECES = [*"<>&\"' \n@#/.1", "<b>", "&amp;", "</code>", "name", "t.me", "http://", "{n}"]


@given(st.lists(st.sampled_from(PIECES), min_size=1).map("".join))
def test_a_quoted_text_comes_out_as_typed_with_nothing_to_tap(text):
    shown, entities = parse_html(quote(text))
    assert shown == text
    assert {entity.type for entity in entities} <= {"blockquote", "code", "url", "hashtag"}


def test_a_placeholders_value_is_escaped():
    assert "&lt;b&gt;{n}" in language("en")(texts.NO_ELECTION, command="<b>{n}")


def test_shortening_never_cuts_inside_an_emoji():
    family = "👨‍👩‍👧‍👦"
    assert shorten(family * 5, 20) == family * 2 + "…"
    assert shorten("one\n two", 20) == "one two"

import pytest

from triadic.proposals import (
    END_SPOILER,
    END_STRIKE,
    MARKS,
    SPOILER,
    STRIKE,
    fold,
    is_blank,
    length,
    spelt_out,
)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Pizza", " PIZZA\n"),
        ("ice  cream", "Ice\u00a0cream"),
        ("caf\u00e9", "CAFE\u0301"),
        ("Stra\u00dfe", "STRASSE"),
        ("\uff30izza", "pi\u200bzza"),
        ("\u2764\ufe0f", "\u2764"),
        ("See HTTPS://Example.COM/Ab", "see https://example.com/Ab"),
        ("And/Or", "and/or"),
        (f"{SPOILER}Pizza{END_SPOILER}", "pizza"),
        (f"{STRIKE}a{END_STRIKE}\n{STRIKE}b{END_STRIKE}", f"{STRIKE}A B{END_STRIKE}"),
    ],
)
def test_equal_texts_are_one_proposal(one, other):
    assert fold(one) == fold(other)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Pizza", "Pizza!"),
        ("cafe", "caf\u00e9"),
        ("10\u00b2", "102"),
        ("a part", "apart"),
        ("youtu.be/aB", "youtu.be/Ab"),
        ("This (http://10.0.0.1:80?v=a)", "This (http://10.0.0.1:80?v=A)"),
        (f"{STRIKE}Pizza{END_STRIKE}", "Pizza"),
        (f"{STRIKE}Pizza{END_STRIKE}", "~~Pizza~~"),
        ("\U0001f469\u200d\U0001f373", "\U0001f469\U0001f373"),
    ],
)
def test_near_matches_stay_apart(one, other):
    assert fold(one) != fold(other)


@pytest.mark.parametrize(
    "text", ["", " \n", "\u200b\u2060", "\u3164", "\u2800", MARKS, "\ufe0f\u202e"]
)
def test_invisible_texts_are_blank(text):
    assert is_blank(text)
    assert not is_blank(text + "\U0001f355")


def test_marks_are_spelt_out_and_take_no_room():
    text = f"{STRIKE}a{END_STRIKE} {SPOILER}b{END_SPOILER}"
    assert (spelt_out(text), length(text)) == ("~~a~~ ||b||", 3)
    assert spelt_out("~a~ || b") == "~a~ || b"

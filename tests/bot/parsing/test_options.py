import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.chat.language import RefusedError, language, language_codes
from bot.parsing.durations import describe_duration, parse_duration
from bot.parsing.election_request import read_opening
from bot.parsing.options import Options
from tests.bot.parsing.reading import NOW, ZONE, refusal

REQUESTS = [
    ("Lunch?", "Lunch?", {}),
    ("Lunch? collect=10min", "Lunch?", {"collect": 600}),
    ("Lunch? Vote=1,5h", "Lunch?", {"vote": 5_400}),
    ("Lunch? vote = 2 days collect=1h 30m", "Lunch?", {"vote": 172_800, "collect": 5_400}),
    ("Lunch? patience=1s, effort=QUICK.", "Lunch?", {"patience": 1, "effort": "quick"}),
    ("Pick a name balls=500 ties=remove", "Pick a name", {"balls": 500, "ties": "remove"}),
    ("vote=2 days lang=es-MX Where to?", "Where to?", {"vote": 172_800, "lang": "es"}),
    (
        "Two\nlines?\nnames=shown\nrecord=open",
        "Two\nlines?",
        {"names": "shown", "record": "open"},
    ),
    ("Is x=2?", "Is x=2?", {}),
    ("Is vote=yes right? vote=1h", "Is vote=yes right?", {"vote": 3_600}),
    ("Solve for x=2", "Solve for x=2", {}),
    ("Rate https://example.com/?a=b", "Rate https://example.com/?a=b", {}),
    ("Rate https://example.com/watch?list=abc", "Rate https://example.com/watch?list=abc", {}),
    (
        "Rate https://example.com/?lang=de vote=1h",
        "Rate https://example.com/?lang=de",
        {"vote": 3_600},
    ),
    ("vote=1h", "", {"vote": 3_600}),
    ("collect=1 hour 30 minutes Lunch?", "Lunch?", {"collect": 5_400}),
    ("vote=1 day, 2 Hours and 5 min Lunch?", "Lunch?", {"vote": 93_900}),
    ("vote=1h, and 5 minutes Lunch?", "Lunch?", {"vote": 3_900}),
    ("vote=1d 1h30m Lunch?", "Lunch?", {"vote": 91_800}),
    ("vote=1h 30m\nlunch?", "lunch?", {"vote": 5_400}),
    ("collect=1h 30m vote=2h", "", {"collect": 5_400, "vote": 7_200}),
    ("vote=1h 3 days in Rome?", "3 days in Rome?", {"vote": 3_600}),
    ("vote=1h 5 pizzas or 6?", "5 pizzas or 6?", {"vote": 3_600}),
    ("vote=1h\n5 minutes or 6?", "5 minutes or 6?", {"vote": 3_600}),
    ("vote=3600.000000s 5 minutes or 6?", "5 minutes or 6?", {"vote": 3_600}),
    ("vote=1d 2 Hours Later or Dune?", "2 Hours Later or Dune?", {"vote": 86_400}),
    ("Solve for z=2", "Solve for z=2", {}),
    ("beach=yes or no?", "beach=yes or no?", {}),
    ("Lunch? rule=Triadic each=10", "Lunch?", {"rule": "triadic", "each": 10}),
    (
        "winners=2 Film? ask=group repeat=Weekly",
        "Film?",
        {"winners": 2, "ask": "group", "repeat": "weekly"},
    ),
    ("task=3 or mask=on or dinner=late or not", "task=3 or mask=on or dinner=late or not", {}),
    ("Lunch? tz=utc+2", "Lunch?", {"tz": "Etc/GMT-2"}),
]


def read(request):
    return read_opening(request, unix=NOW, zone=ZONE, languages=["en"])


@pytest.mark.parametrize(("request_", "question", "options"), REQUESTS)
def test_a_request_is_read_as_meant(request_, question, options):
    opening = read(request_)
    assert (opening.question, opening.options.model_dump(exclude_unset=True)) == (question, options)
    again = read(opening.options.as_typed())
    assert (again.question, again.options) == ("", opening.options)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("vote=10", "10 minutes, hours or days"),
        ("colect=1h", "Did you mean collect?"),
        ("colour=red", "There is no option colour"),
        ("vote=soon", "can't read soon"),
        ("vote=-5m", "can't read -5m"),
        ("vote=1,500m", "can't read 1,500m"),
        ("vote=0s", "out of range"),
        ("vote=400d", "out of range"),
        ("vote=", "needs a value"),
        ("vote=1h vote=2h", "two different values"),
        ("balls=501", "1…500"),
        ("balls=2.5", "1…500"),
        ("ties=never", "repeat, remove"),
        ("lang=xx", ", ".join(language_codes())),
        ("each=11", "0…10"),
        ("winners=0", "1…10"),
        ("winner=2", "Did you mean winners?"),
        ("winners=2 rule=triadic", "does not rank the rest"),
        ("rule=triadic-final winners=2", "does not rank the rest"),
        ("ask=bob", "private, group"),
        ("repeat=yearly", "daily, weekly, monthly"),
        ("rule=poll", "triadic-final, triadic"),
    ],
)
def test_a_bad_option_is_told_its_cause(options, cause):
    assert cause in refusal(read, f"Lunch? {options}")


def test_the_defaults_are_the_documented_ones():
    assert Options().model_dump(exclude_none=True) == {
        "collect": 86_400,
        "vote": 86_400,
        "effort": "normal",
        "ties": "repeat",
        "names": "hidden",
        "record": "private",
        "rule": "triadic-once",
        "each": 3,
        "winners": 1,
        "ask": "private",
        "repeat": "never",
        "carry": "list",
    }


@given(st.lists(st.sampled_from([*Options.model_fields, *"= ?1,.h<x\n", "1e999", "9" * 400, "٣"])))
def test_any_request_is_read_or_refused_in_valid_html(pieces):
    try:
        question = read("".join(pieces)).question
    except RefusedError:
        assert len(refusal(read, "".join(pieces))) < 300
    else:
        assert all(line.strip() in "".join(pieces) for line in question.splitlines())


@given(st.integers(1, 365 * 86_400), st.sampled_from(language_codes()))
def test_a_duration_that_the_bot_writes_can_be_typed_back(seconds, code):
    assert parse_duration(describe_duration(language(code), seconds)) == seconds


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ("colect=1h Lunch?", "Did you mean collect?"),
        ("vote=1h 5 minutes or 6?", "vote is inside your question"),
        ("Lunch? vote=5m Pizza or sushi?", "vote is inside your question"),
        ("Lunch? vote=5m https://example.com/menu", "vote is inside your question"),
    ],
)
def test_an_option_is_never_swallowed_by_the_question(request_, cause):
    assert cause in refusal(read, request_)

from random import Random

import pytest

from bot.chat.language import RefusedError
from bot.parsing.election_request import read_opening
from bot.parsing.times import ZoneNeededError
from tests.bot.parsing.reading import NOW, ZONE, at, refusal, stored

HOUR, DAY = 3_600, 86_400
TO_FRIDAY, TO_FRIDAY_AT_SIX = at("2026-12-25 23:59:59") - NOW, at("2026-12-25 18:00") - NOW


def read(text, zone=ZONE):
    return read_opening(stored(text), unix=NOW, zone=zone, languages=["en"])


def given(opening):
    return opening.options.model_dump(exclude_unset=True)


@pytest.mark.parametrize(
    ("text", "question", "options"),
    [
        ("Lunch? until Friday", "Lunch?", {"collect": TO_FRIDAY}),
        ("Pick a film. Until Friday 18:00.", "Pick a film.", {"collect": TO_FRIDAY_AT_SIX}),
        ("Lunch? (by 6 p.m. Friday)", "Lunch?", {"collect": TO_FRIDAY_AT_SIX}),
        ("Lunch\nuntil Friday", "Lunch", {"collect": TO_FRIDAY}),
        ("Lunch? until Friday, vote=2h", "Lunch?", {"collect": TO_FRIDAY, "vote": 2 * HOUR}),
        ("Lunch? vote=12h until Friday", "Lunch?", {"collect": TO_FRIDAY, "vote": 12 * HOUR}),
        ("Lunch? vote=2 h, bis Freitag", "Lunch?", {"collect": TO_FRIDAY, "vote": 2 * HOUR}),
        ("Lunch? collect=18h vendredi", "Lunch?", {"collect": TO_FRIDAY_AT_SIX}),
        ("Lunch? collect=0 vote until Friday", "Lunch?", {"collect": 0, "vote": TO_FRIDAY}),
        ("Lunch? proposals until Friday", "Lunch?", {"collect": TO_FRIDAY}),
        ("Lunch? until 18h", "Lunch?", {"collect": 4 * HOUR}),
        ("Обед? до пятницы", "Обед?", {"collect": TO_FRIDAY}),
        ("Yemek? cumaya kadar", "Yemek?", {"collect": TO_FRIDAY}),
        ("ناهار؟ تا جمعه", "ناهار؟", {"collect": TO_FRIDAY}),
        ("¿Qué? hasta el 25 de diciembre lang=es", "¿Qué?", {"collect": TO_FRIDAY, "lang": "es"}),
        ("Lunch? collect:10m vote: 2 hours", "Lunch?", {"collect": 600, "vote": 2 * HOUR}),
        ("collect:10m each:1 Lunch?", "Lunch?", {"collect": 600, "each": 1}),
        ("Lunch? collect=half an hour", "Lunch?", {"collect": 1_800}),
        ("collect=half an hour Lunch?", "Lunch?", {"collect": 1_800}),
        ("collect=Friday 18:00 Lunch?", "Lunch?", {"collect": TO_FRIDAY_AT_SIX}),
        ("collect=Friday 13 Ghosts or Dune?", "13 Ghosts or Dune?", {"collect": TO_FRIDAY}),
        ("collect=tomorrow The Thing?", "The Thing?", {"collect": TO_FRIDAY - 3 * DAY}),
        ("vote=1h A day in Rome?", "A day in Rome?", {"vote": HOUR}),
        ("vote=1d In or out?", "In or out?", {"vote": DAY}),
        ("vote=1d more pizza?", "more pizza?", {"vote": DAY}),
        ("vote=1d Two Hours Later?", "Two Hours Later?", {"vote": DAY}),
        ("collect=1 hora y 30 minutos ¿Qué?", "¿Qué?", {"collect": 5_400}),
        ("tz=New York Lunch?", "Lunch?", {"tz": "America/New_York"}),
        ("||Who dies? vote=1h||", "||Who dies?||", {"vote": HOUR}),
        ("Rate vote=1h\nexample.com/a", "Rate\nexample.com/a", {"vote": HOUR}),
        ("Lunch?\n\nBe quick vote=1h", "Lunch?\n\nBe quick", {"vote": HOUR}),
    ],
)
def test_a_request_is_read_as_meant(text, question, options):
    opening = read(text)
    assert (opening.question, given(opening)) == (stored(question), options)


@pytest.mark.parametrize(
    "text",
    [
        "Who keeps the keys until Friday?",
        "Who keeps the keys until Friday",
        "Until Friday",
        "Until Friday or Monday?",
        "Lunch? Friday",
        "Lunch? until further notice",
        "Film? Until Dawn",
        "Lunch? by the way",
        "Lunch? You can vote until Friday",
        "Lunch? until further notice and vote until Sunday",
        "Lunch? until 6pm ET vote until Sunday",
        "Vote: tomorrow or Friday?",
        "Lunch? Rule: no pizza",
        "Lunch?\nNames: Ann, Bob",
        "Is vote:1h enough?",
        "Is vote=yes\nright?",
        "Given\nspeed=5\nhow far?",
    ],
)
def test_a_question_that_only_mentions_a_time_keeps_its_text(text):
    opening = read(text, zone=None)
    assert (opening.question, given(opening)) == (text, {})


@pytest.mark.parametrize(
    "text",
    [
        "Film? collect=4h\n- Dune\n- Is x=2?\n- Alien",
        "collect=4h Film?\r\n\r\n1. Dune\r\n2. Is x=2?\r\n3. Alien",
        "Film?\ncollect=4h\n- Dune\n- Is x=2?\n- Alien",
        "Film?\n- Dune\n- Is x=2?\n- Alien collect=4h",
        "Film?\n- Dune\n- Is x=2?\n- Alien\ncollect:4h",
        "Film?\n- Dune\n- Is x=2?\n- Alien\n\nuntil 18:00",
        "Film? until 18:00\n- Dune\n- Is x=2?\n- Alien",
    ],
)
def test_options_stand_on_the_questions_line_or_after_the_list(text):
    opening = read(text)
    assert (opening.question, opening.headline, opening.loose_lines) == ("Film?", "Film?", [])
    assert opening.proposals == ["Dune", "Is x=2?", "Alien"]
    assert given(opening) == {"collect": 4 * HOUR}


def test_unmarked_lines_stay_in_the_question():
    opening = read("Film? vote=1h\nDune\n\nWho Am I?")
    assert (opening.question, opening.proposals) == ("Film?\nDune\n\nWho Am I?", [])
    assert (opening.headline, opening.loose_lines) == ("Film?", ["Dune", "Who Am I?"])


def test_a_list_may_lack_a_question_and_a_question_may_start_with_an_emoji():
    assert (read("- Dune\n- Alien").question, read("- Dune\n- Alien").proposals) == (
        "",
        ["Dune", "Alien"],
    )
    assert read("🎬 Film\n🪱 Dune\n👽 Alien").question == "🎬 Film"


@pytest.mark.parametrize(
    ("options", "collect", "end"),
    [
        ("vote=18:00", 2 * HOUR, "2026-12-21 18:00"),
        ("vote until 18:00", 2 * HOUR, "2026-12-21 18:00"),
        ("vote=18:00 collect=1h", HOUR, "2026-12-21 18:00"),
        ("until 15:00 vote=18:00", HOUR, "2026-12-21 18:00"),
        ("vote=tomorrow 14:10", 12 * HOUR + 300, "2026-12-22 14:10"),
        ("vote=Friday 18:00", DAY, "2026-12-25 18:00"),
        ("vote=18:00 tz=London", 2.5 * HOUR, "2026-12-21 19:00"),
    ],
)
def test_a_vote_that_ends_at_a_moment_shares_the_time_with_collecting(options, collect, end):
    opening = read(f"Lunch? {options}")
    assert (opening.options.collect, opening.vote_ends) == (collect, at(end))
    assert NOW + collect + opening.options.vote == at(end)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Lunch? collect=5h vote=18:00", "end before proposals close"),
        ("Lunch? until 03/04", "2027-03-04 or 2027-04-03"),
        ("Lunch? until yesterday", "already passed"),
        ("Lunch? until Friday collect=1h", "two different values"),
        ("Lunch? repeat=weekly every Monday", "can't read every Monday after repeat=weekly"),
        ("Lunch? tz=New York until I say", "can't read until I say after tz=New York"),
        ("Lunch? tz=London Ontario", "can't read Ontario after tz=London"),
        ("Lunch? collect:soon", "can't read soon"),
        ("Lunch? until Friday tz=Atlantis", "time zone atlantis"),
        ("Lunch?\n- a\n- b\ncolect=1h", "Did you mean collect?"),
        ("Lunch? vote=5m Pizza or sushi?", "inside your question"),
        ("Lunch?\nvote=5m Pizza or sushi?", "inside your question"),
        ("vote=1h 5 minutes or 6?", "inside your question"),
    ],
)
def test_a_request_that_cannot_be_used_is_told_its_cause(text, cause):
    assert cause in refusal(read, text)


def test_a_zone_is_asked_for_only_when_nothing_gives_one():
    with pytest.raises(ZoneNeededError):
        read("Lunch? until Friday", zone=None)
    assert read("Lunch? until Friday tz=berlin", zone=None).options.collect == TO_FRIDAY


def test_any_request_is_read_or_refused_and_keeps_its_words():
    pieces = [*"  \n\n?=:.", "\n- ", " KEEP ", "vote", "collect=", "tz", "until ", "Friday", "1h"]
    pieces += ["18:00", "03/04", "9" * 40, "٣", "half", "~~", "||", " at ", "lang", "\u0130"]
    random = Random(1)
    for _ in range(1_000):
        text = "".join(random.choices(pieces, k=random.randint(0, 12)))
        try:
            opening = read(text)
        except RefusedError:
            assert len(refusal(read, text)) < 300
        else:
            assert "".join([opening.question, *opening.proposals]).count("KEEP") == text.count(
                "KEEP"
            )
            assert read(opening.options.as_typed()).options == opening.options


@pytest.mark.parametrize(
    "question",
    [
        "Whom to ask: group",
        "Last year's winners: 3",
        "Songs on repeat: daily",
        "Who knows the way? ask Ann",
        "Who knows the way? ask: Ann",
        "Once more? repeat after me",
        "Ask: which film?",
    ],
)
def test_everyday_words_that_also_name_options_stay_in_the_question(question):
    opening = read_opening(question, unix=0, zone=None, languages=["en"])
    assert (opening.question, opening.asked, opening.unread) == (question, {}, None)


@pytest.mark.parametrize("before", ["", "repeat=weekly", "TZ=Berlin and", "patience=1 h 30 min,"])
@pytest.mark.parametrize("link", [" ", ", ", " and ", ", and then ", "; ", " & ", ". ", "\n"])
@pytest.mark.parametrize(
    "times",
    [
        ("until Friday 18:00", "vote until Sunday"),
        ("until Friday 17:00 UTC", "Voting until Sunday"),
        ("vote until Sunday", "collect until Friday 6pm"),
        ("collect=Friday at 6 pm", "vote until Sunday"),
        ("until Friday 18:00", "vote=Sunday"),
        ("collect=Friday 18:00", "vote=Sunday"),
    ],
)
def test_two_times_are_read_however_they_are_joined(before, link, times):
    opening = read(f"Lunch? {before} {link.join(times)}")
    assert (opening.question, opening.options.collect) == ("Lunch?", TO_FRIDAY_AT_SIX)
    assert opening.vote_ends == at("2026-12-27 23:59:59")


@pytest.mark.parametrize(
    "times",
    [
        "hasta el viernes y vote hasta el domingo",
        "до пятницы и vote до воскресенья",
        "до п'ятниці та vote до неділі",
        "até sexta e vote até domingo",
        "bis Freitag und vote bis Sonntag",
        "jusqu'à vendredi et vote jusqu'à dimanche",
        "cumaya kadar ve vote pazara kadar",
        "sampai Jumat dan vote sampai Minggu",
        "تا جمعه و vote تا یکشنبه",
    ],
)
def test_two_times_are_joined_in_any_language(times):
    for before in "", "tz=Berlin":
        opening = read(f"Lunch? {before} {times}")
        assert (opening.question, opening.options.collect) == ("Lunch?", TO_FRIDAY)
        assert opening.vote_ends == at("2026-12-27 23:59:59")

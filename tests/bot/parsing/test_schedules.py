import pytest

from bot.chat.language import language
from bot.parsing.election_request import read_opening
from playground.api.markup import parse_html
from tests.bot.parsing.reading import NOW

ENDINGS = {
    "repeat=weekly": "every Monday and Thursday 9:00|Mondays at 9am|weekly|(every Friday)"
    "|every Monday, Thursday 9:00|each week|once a week|every other Tuesday evening"
    "|cada lunes y jueves a las 9:00|todos los viernes|каждый понедельник и четверг в 9:00"
    "|по пятницам|щопонеділка|toda segunda e quinta às 9h|jeden Montag und Donnerstag 9 Uhr"
    "|montags|tous les lundis à 9h|her pazartesi ve perşembe 9:00|setiap Senin jam 9|هر دوشنبه"
    "|every Monday until 11:00|Let's do this every week!",
    "repeat=daily": "every day at 12:00|daily|every morning|todos los días|каждый день|cada dia"
    "|jeden Tag|chaque jour|her gün|setiap hari|هر روز",
    "repeat=monthly": "every month|monthly|cada mes|раз в месяц|jeden Monat|her ay|tiap bulan",
    "vote=10 minutes": "10 minutes|10m|(10 min)|in ten minutes.|You have 10 minutes|vote 10m"
    "|10 минут|10 Minuten|10 dakika|۱۰ دقیقه|\n10 minutes",  # noqa: RUF001
    "collect=Friday 18:00": "Friday 18:00",
}


def query(text):
    opening = read_opening(text, unix=NOW, zone=None, languages=["en"])
    assert (opening.question.split(), opening.asked) == (text.split(), {})
    return parse_html(opening.query(language("en")) or "")[0]


@pytest.mark.parametrize("option", ENDINGS)
def test_a_schedule_or_a_time_after_the_question_is_queried_with_its_option(option):
    assert [end for end in ENDINGS[option].split("|") if option not in query(f"Lunch? {end}")] == []


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("Lunch every Monday 9:00", "repeat=weekly"),
        ("Pick a film. 2 hours", "vote=2 hours"),
        ("Pick a film, 2 hours", "vote=2 hours"),
        ("Pick a film\n2 hours", "vote=2 hours"),
    ],
)
def test_the_question_needs_no_question_mark(text, option):
    assert option in query(text)


@pytest.mark.parametrize(
    "text",
    [
        "What shall we eat every Monday?",
        "Who can talk for 10 minutes?",
        "Best film under 90 minutes",
        "Song of the week",
        "Topic? For our weekly meeting",
        "Lunch? Friday",
        "Lunch? Every vote counts",
        "Lunch? 10 people",
        "Film? 500 days",
        "How long? 10 minutes or 1 hour",
        "How long? 10 minutes, 20 minutes",
        "How long?\n10 minutes\n20 minutes",
        "How often? daily, weekly or monthly",
        "When? every Monday or every Friday",
        "When? Friday 18:00, Saturday 12:00",
        "Lunch? Ask her Monday",
    ],
)
def test_other_endings_and_lists_of_times_are_not_queried(text):
    assert query(text) == ""

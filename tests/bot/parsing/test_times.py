import pytest
from babel.dates import get_month_names

from bot.chat.language import Language
from bot.parsing.durations import describe_duration
from bot.parsing.time_words import LANGUAGES
from bot.parsing.times import Length, Moment, ZoneNeededError, read_time
from tests.bot.parsing.reading import NOW, ZONE, at, refusal

LENGTHS = {
    15: "a quarter of an hour|un quart d'heure|eine Viertelstunde|یک ربع",
    30: "half an hour|in 30 minutes|a half-hour|media hora|полчаса|пол часа|півгодини|meia hora"
    "|eine halbe Stunde|une demi-heure|yarım saat|setengah jam|نیم ساعت|۳۰ دقیقه|30 хв|30 dk",  # noqa: RUF001
    60: "an hour|час|на час|через годину|sejam|bir saat|une heure|یک ساعت|uma hora",
    90: "an hour and a half|one and a half hours|1h30|1 hora y 30 minutos|hora y media"
    "|una hora y media"
    "|полтора часа|півтори години|uma hora e meia|anderthalb Stunden|une heure et demie"
    "|bir buçuk saat|satu setengah jam|یک ساعت و نیم|۱٫۵ ساعت|1 год 30 хв|1 Std. 30 Min.",  # noqa: RUF001
    2_880: "two days|2 días|двое суток|2 доби|dois dias|in zwei Tagen|2 jours|2 gün|2 hari|دو روز",
    10_080: "a week|1 неделю|неделю|тиждень|una semana|eine Woche|seminggu|1 hafta|یک هفته",
}
FRIDAY_AT_SIX = {
    "en": "until Friday 18:00|Fri 6pm|by 6 p.m. on Friday|Friday at 18|Dec 25th, 6:00 PM"
    "|2026-12-25 18:00|25/12 18:00|Friday 25 December 2026 18:00|Friday 17:00 UTC|next Friday 18h",
    "es": "hasta el viernes a las 18:00|viernes a las 6 de la tarde|25 de diciembre 18:00",
    "ru": "до пятницы 18:00|в пятницу в 6 вечера|до 18:00 пятницы|25 декабря 18:00|25.12 в 18.00",
    "uk": "до п\u2019ятниці 18:00|у п'ятницю о 18:00|до 25 грудня 18:00",  # noqa: RUF001
    "pt": "até sexta-feira às 18h|sexta às 6 da tarde|até 25 de dezembro às 18h00",
    "de": "bis Freitag 18 Uhr|am Freitag um 18.00 Uhr|bis zum 25. Dezember 18:00|25.12. 18 Uhr",
    "fr": "jusqu'à vendredi 18h|vendredi à 18 h 00|jusqu'au 25 décembre à 18h",
    "tr": "Cuma 18:00'e kadar|cuma akşam 6'ya kadar|25 Aralık saat 18.00",  # noqa: RUF001
    "id": "sampai Jumat pukul 18.00|hari Jumat jam 6 sore|25 Desember 18:00",
    "fa": "تا جمعه ساعت ۱۸|جمعه ۶ عصر|۲۵ دسامبر ۱۸:۰۰",  # noqa: RUF001
}
TOMORROW = "tomorrow mañana завтра завтра amanhã morgen demain yarın besok فردا"  # noqa: RUF001


def read(text, *, unix=NOW, zone=ZONE, languages=()):
    return read_time(text, unix=unix, zone=zone, languages=languages)


@pytest.mark.parametrize("minutes", LENGTHS)
def test_a_length_is_read_in_any_language_and_needs_no_zone(minutes):
    for text in LENGTHS[minutes].split("|"):
        found = read(text, zone=None)
        assert (type(found), found.seconds) == (Length, minutes * 60), text


@pytest.mark.parametrize("code", LANGUAGES)
def test_a_length_that_the_bot_writes_can_be_typed_back(code):
    for seconds in (count * unit for count in (1, 2, 5, 21) for unit in (1, 60, 3_661, 86_400)):
        assert read(describe_duration(Language(code, None), seconds)).seconds == seconds


@pytest.mark.parametrize(("code", "tomorrow"), list(zip(LANGUAGES, TOMORROW.split(), strict=True)))
def test_a_moment_is_read_in_each_language(code, tomorrow):
    for text in FRIDAY_AT_SIX[code].split("|"):
        found = read(text, languages=[code])
        assert (type(found), found.unix) == (Moment, at("2026-12-25 18:00")), text
    assert read(tomorrow).unix == at("2026-12-22 23:59:59")


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("18:00", "2026-12-21 18:00"),
        ("9:00", "2026-12-22 09:00"),
        ("until 18h", "2026-12-21 18:00"),
        ("midnight", "2026-12-22 00:00"),
        ("tonight at 8", "2026-12-21 20:00"),
        ("tomorrow noon", "2026-12-22 12:00"),
        ("tomorrow 12am", "2026-12-22 00:00"),
        ("tomorrow 05:30", "2026-12-22 05:30"),
        ("Monday", "2026-12-21 23:59:59"),
        ("Monday 9:00", "2026-12-28 09:00"),
        ("next Monday", "2026-12-28 23:59:59"),
        ("Friday next week", "2027-01-01 23:59:59"),
        ("5 March", "2027-03-05 23:59:59"),
        ("13/04", "2027-04-13 23:59:59"),
        ("04/13", "2027-04-13 23:59:59"),
        ("04/04", "2027-04-04 23:59:59"),
        ("18:00 tz=New York", "2026-12-22 00:00"),
    ],
)
def test_a_moment_is_the_next_one_that_fits(text, moment):
    assert read(text).unix == at(moment)


def test_a_change_of_the_clocks_is_allowed_for():
    spring, autumn = at("2027-03-27 12:00"), at("2027-10-31 02:45")
    assert read("tomorrow 12:00", unix=spring).unix - spring == 23 * 3_600
    assert read("tomorrow 02:30", unix=spring).unix == at("2027-03-28 03:30")
    assert read("02:30", unix=autumn).unix - autumn == 45 * 60


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("03/04", "could be 2027-03-04 or 2027-04-03"),
        ("3.4.2027 18:00", "could be 2027-03-04 or 2027-04-03"),
        ("18.10", "could be 2027-10-18 or 18:10"),
        ("Friday 5:30", "could be 05:30 or 17:30"),
        ("yesterday", "already passed"),
        ("today 13:00", "already passed"),
        ("5 March 2020", "already passed"),
        ("2030-01-01", "out of range"),
        ("400d", "out of range"),
        ("10", "10 minutes, hours or days"),
        ("1,5", "1,5 minutes, hours or days"),
        *(
            (text, "can't read")
            for text in (
                *("", "soon", "-5m", "1,500m", "31 February", "25:00", "24:30", "March", "1 год"),
                *("Thursday 25 December", "5 marbles", "2 hours ago", "25 декабря", "1h " * 99),
            )
        ),
    ],
)
def test_a_time_that_cannot_be_used_is_told_its_cause(text, cause):
    assert cause in refusal(read, text)


@pytest.mark.parametrize("text", ["tomorrow", "18:00", "5 March"])
def test_a_day_or_a_clock_time_needs_a_zone(text):
    with pytest.raises(ZoneNeededError):
        read(text, zone=None)


@pytest.mark.parametrize("code", LANGUAGES)
def test_every_month_is_read_by_its_name(code):
    for context in "format", "stand-alone":
        for number, name in get_month_names("wide", context, code).items():
            found = read(f"15 {name} 2027", languages=[code])
            assert found.unix == at(f"2027-{number:02}-15 23:59:59"), name


@pytest.mark.parametrize(
    ("code", "month", "names"),
    [
        ("en", 9, "Sep Sept."),
        ("es", 9, "sep sept"),
        ("ru", 11, "ноя нояб."),
        ("uk", 11, "лис лист. листоп"),
        ("de", 1, "Jan. Jänner January"),
        ("fr", 2, "fév févr. fevrier"),
        ("fa", 10, "اکتبر اکتوبر"),
    ],
)
def test_a_month_has_several_spellings(code, month, names):
    for name in names.split():
        assert read(f"15 {name}", languages=[code]).unix == at(f"2027-{month:02}-15 23:59:59")


@pytest.mark.parametrize(
    ("code", "text", "moment"),
    [
        ("id", "besok siang", "2026-12-22 12:00"),
        ("id", "besok jam 2 siang", "2026-12-22 14:00"),
        ("id", "Jumat sore", "2026-12-25 18:00"),
        ("en", "tomorrow afternoon", "2026-12-22 18:00"),
        ("de", "morgen Nachmittag", "2026-12-22 18:00"),
        ("ru", "завтра в 3 дня", "2026-12-22 15:00"),
        ("fa", "۵ بهمن", "2027-01-25 23:59:59"),  # noqa: RUF001
        ("fa", "تا دوشنبه ۵ بهمن ماه ۱۴۰۵ ساعت ۱۸", "2027-01-25 18:00"),  # noqa: RUF001
        ("fa", "۱۴۰۵/۱۱/۰۵", "2027-01-25 23:59:59"),  # noqa: RUF001
        ("fa", "۳۰ آذر", "2026-12-21 23:59:59"),
        ("en", "۱ فروردین", "2027-03-21 23:59:59"),  # noqa: RUF001
    ],
)
def test_a_part_of_the_day_and_a_solar_date_are_read_as_meant(code, text, moment):
    assert read(text, languages=[code]).unix == at(moment)


@pytest.mark.parametrize(
    ("code", "text", "cause"),
    [
        ("id", "2 hr", "could be 2 jam or 2 hari"),
        ("tr", "2s", "could be 2 saniye or 2 saat"),
        ("id", "malam Minggu", "can't read"),
        ("fa", "شب جمعه", "can't read"),
        ("fa", "۱۱/۲۵", "could be 2027-11-25 or 2027-02-14"),  # noqa: RUF001
        ("fa", "۳۱ بهمن", "can't read"),
        ("fa", "۳۰ اسفند ۱۴۰۵", "can't read"),
    ],
)
def test_what_a_language_makes_doubtful_is_refused(code, text, cause):
    assert cause in refusal(read, text, languages=[code])

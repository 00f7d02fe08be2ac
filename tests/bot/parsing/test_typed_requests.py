"""What people type, and what the bot advises them to type, through the real bot."""

import ast
import re
from pathlib import Path

import pytest

import bot
from bot.chat import texts
from bot.chat.language import Text, language, language_codes
from tests.bot.looking import ballot
from tests.bot.organising.calendar import go_to, times_on
from tests.bot.world import last

OPEN = "/start_election Lunch? "
# Each row has a refusal, a command that gets it, and the command in which to try its examples.
ADVICE = [
    ("QUORUM_INVALID", OPEN + "quorum=many", OPEN + "{}"),
    ("RULE_NEEDS_ENTRIES", OPEN + "collect=0 rule=triadic", OPEN + "{}"),
    ("VOTERS_UNREADABLE", OPEN + "voters=ann", OPEN + "{}"),
    ("VOTERS_ERASED", OPEN + "voters=nobody", OPEN + "{}"),
    ("DURATION_NEEDS_UNIT", OPEN + "vote=10", OPEN + "vote={}"),
    ("DURATION_UNREADABLE", OPEN + "patience=soon", OPEN + "patience={}"),
    ("DURATION_UNREADABLE", OPEN + "vote=1,500", OPEN + "vote={}"),
    ("TIME_UNREADABLE", OPEN + "vote=soon tz=UTC", OPEN + "vote={} tz=UTC"),
    ("TIME_AMBIGUOUS", OPEN + "vote=03/04 tz=UTC", OPEN + "vote={} tz=UTC"),
    ("TIME_AMBIGUOUS", OPEN + "vote=Friday 5:30 tz=UTC", OPEN + "vote={} tz=UTC"),
    ("TIME_UNCLEAR", OPEN + "vote=400", OPEN + "vote={}"),
    ("TIME_UNCLEAR", OPEN + "vote=0,01", OPEN + "vote={}"),
    ("TIME_UNCLEAR", OPEN + "vote=400 hr lang=id", OPEN + "vote={} lang=id"),
    ("ZONE_UNKNOWN", OPEN + "tz=Atlantis", OPEN + "until tomorrow {}"),
    ("TIME_NEEDS_ZONE", None, OPEN + "until tomorrow {}"),  # The bot offers buttons instead.
    ("VOTE_ENDS_TOO_SOON", OPEN + "collect=3d vote=tomorrow tz=UTC", OPEN + "{}=1h"),
    ("ONE_WINNER_ONLY", OPEN + "rule=triadic winners=2", OPEN + "{}"),
    ("SETTING_UNREADABLE", "/settings admins", "/settings {}"),
    ("TIME_COMES_ONCE", "/settings tz=UTC vote=25 December", "/settings tz=UTC vote={}"),
]
# The example in each of these is a whole command, for an election that is running.
COMMANDS = {
    "NEEDS_A_PROPOSAL": "/propose",
    "QUESTION_HOW": "/question",
    "EXTEND_HOW_MUCH": "/extend",
    "WITHDRAW_HOW": "/withdraw",
    "FILE_NEEDS_QUESTION": "/start_election",
}


async def opens(world, club, command):
    """Return whether the command opened an election, and leave none running."""
    before = world.count("elections")
    await club.command(command)
    if opened := world.count("elections") > before:
        await club.command("/cancel_election")
    return opened


@pytest.mark.parametrize(
    "options",
    [
        "until Friday 11:00 vote until Sunday 12:00 tz=Berlin",
        "until Friday 11:00 and vote until Sunday 12:00 tz=Berlin",
        "tz=Berlin until Friday 11:00 vote until Sunday 12:00",
        "tz=Berlin repeat=weekly until Friday 11:00 and vote until Sunday 12:00",
        "repeat=weekly und tz=Berlin bis Freitag 11 Uhr und vote bis Sonntag 12 Uhr",
    ],
)
async def test_two_times_need_no_comma_and_may_follow_an_option(world, club, options):
    friday = await go_to(world, "Fri 10:00")
    card = await club.reply_to(OPEN + options)
    assert card.parts("blockquote") == ["Lunch?"]
    assert times_on(card, since=friday)[:2] == ["+0 11:00", "+2 12:00"]


@pytest.mark.parametrize(
    ("ending", "options"),
    [
        ("every Monday and Thursday 9:00", ["repeat=weekly"]),
        ("каждый день", ["repeat=daily"]),
        ("10 minutes", ["collect=10 minutes", "vote=10 minutes"]),
    ],
)
async def test_a_schedule_or_a_length_is_queried_with_an_option_that_works(
    world, club, ending, options
):
    await club.command(OPEN + ending)
    assert club.card.parts("blockquote") == [f"Lunch? {ending}"]
    assert last(club.group).parts("code") == [ending, *options]
    await club.command("/cancel_election")
    for option in options:
        assert await opens(world, club, OPEN + option)
        assert club.card.parts("blockquote") == ["Lunch?"]


@pytest.mark.parametrize("items", [["$10", "$5"], ["40%", "Chess"]])
async def test_a_dash_and_a_space_on_every_line_is_a_mark(world, club, items):
    await club.command("\n- ".join(["/start_election Prize?", *items]))
    assert ballot(world) == items


def test_every_refusal_with_an_example_is_tried():
    sources = (path.read_text("utf-8") for path in Path(bot.__file__).parent.rglob("*.py"))
    refusing = (
        node
        for source in sources
        if "RefusedError" in source
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)
    )
    bodies = [body for body in map(ast.unparse, refusing) if "RefusedError(" in body]
    with_examples = {
        name
        for name in re.findall(r"\btexts\.([A-Z_]+)", "".join(bodies))
        if isinstance(text := getattr(texts, name), Text)
        and re.search(r"<code>|\{one\}|\{examples\}", text.english)
    }
    with_examples.discard("ZONE_SAVED")  # It is no refusal, though its function has one.
    assert with_examples == {name for name, *_ in ADVICE} | set(COMMANDS)


@pytest.mark.parametrize(("name", "mistake", "retry"), ADVICE)
async def test_every_example_in_a_refusal_works(world, club, name, mistake, retry):
    text, examples = getattr(texts, name), {}
    if mistake:
        refusal = await club.reply_to(mistake, club.owner)
        assert max(re.split(r"<.*?>|\{.*?\}", text.english), key=len) in refusal.text
        shown = refusal.parts("code")
        if re.search(r"\{(value|rule|option)\}", text.english) and name != "DURATION_NEEDS_UNIT":
            del shown[0]  # It quotes what was typed.
        examples = dict.fromkeys(shown, "en")
    for code in language_codes():
        translated = language(code)._translations.gettext(text.english)
        for example in re.findall(r"<code>([^{]*?)</code>", translated):
            examples.setdefault(example, code)
    assert examples
    for example, code in examples.items():
        club.organiser.user.language = club.owner.user.language = code
        await world.skip(60)  # Or the flood limit would drop the command.
        command = retry.format(example)
        if command.startswith("/settings"):
            assert (await club.reply_to(command, club.owner)).buttons, command
        else:
            assert await opens(world, club, command), command


async def test_every_command_that_a_refusal_shows_works(world, club):
    async def follow_advice(command):
        (example,) = (await club.reply_to(command)).parts("code")
        await club.command(example)

    await club.open("collect=1h")
    (deadline,) = world.rows("SELECT deadline FROM elections")[0]
    for name in "NEEDS_A_PROPOSAL", "QUESTION_HOW", "EXTEND_HOW_MUCH":
        await follow_advice(COMMANDS[name])
    assert ballot(world) == ["Pizza"]
    ((question, extended),) = world.rows("SELECT question, deadline FROM elections")
    assert (question, extended - deadline) == ("Lunch?", pytest.approx(7_200, abs=5))
    await club.command("/add\n- Soup\n- Curry\n- Tacos")
    await club.command("/start_voting")
    await follow_advice(COMMANDS["WITHDRAW_HOW"])
    assert world.rows("SELECT text FROM proposals WHERE withdrawn") == [("Pizza",)]


async def test_the_command_that_a_file_without_a_question_is_told_works(world, club):
    file = club.organiser.send_document("list.txt", b"Soup\nCurry", chat=club.group)
    (example,) = (await club.reply_to(COMMANDS["FILE_NEEDS_QUESTION"], reply_to=file)).parts("code")
    preview = await club.reply_to(example, reply_to=file)
    await world.press(club.organiser, preview, preview.buttons[0].callback_data)
    assert ballot(world) == ["Curry", "Soup"]


@pytest.mark.parametrize("options", ["vote=0", "vote=9999999", "vote=03/04/2020", "vote=3.4.2099"])
async def test_a_value_with_no_usable_reading_is_offered_none(club, options):
    refusal = await club.reply_to(OPEN + options)
    assert refusal.parts("code") == [options.removeprefix("vote=")]

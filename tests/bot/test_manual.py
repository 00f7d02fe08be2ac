"""The manual against the code: its commands, options, limits, examples and links."""

import re
from pathlib import Path

import pytest

from bot.dispatch import routes, updates
from bot.gateway.downloads import MOST_FILE_BYTES
from bot.groups.settings import Access
from bot.organising import opening, repeats
from bot.parsing import durations, list_files, options
from bot.proposals import ballot
from tests.bot.club import Club
from tests.bot.looking import ranking
from tests.bot.world import from_bot
from triadic.effort import MAX_BALLS_EACH

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
REFERENCE = (ROOT / "docs/reference.md").read_text("utf-8")
HOW_TOS = dict(
    re.findall(
        r"(?s)\n## ([^\n]*)\n.*?```text\n(.*?)\n```",
        (ROOT / "docs/organisers.md").read_text("utf-8"),
    )
)


def table(first_heading):
    """Return the rows of the reference's table whose first column has this heading."""
    rows = re.search(rf"(?m)^\| {first_heading} \|.*\n.*\n((?:\|.*\n)+)", REFERENCE)[1]
    return [[cell.strip(" `") for cell in row.split("|")[1:-1]] for row in rows.splitlines()]


def commands_in(first_heading):
    return {name for cell, *_ in table(first_heading) for name in re.findall(r"/(\w+)", cell)}


def test_the_reference_lists_every_command():
    assert commands_in("In a group or channel") == set(routes._GROUP_COMMANDS)
    assert commands_in("In the private chat") == set(routes._PRIVATE_COMMANDS)


def test_the_reference_says_who_may_use_each_command():
    words = {"ANYONE": "Anyone", "ORGANISER": "Organiser", "ADMIN": "Admins"}
    for cell, who, _ in table("In a group or channel"):
        for name in re.findall(r"/(\w+)", cell):
            declared = words.get(routes._GROUP_COMMANDS[name].who.name, "Members")
            assert who == ("Organiser" if name == "withdraw" else declared), name


def test_the_reference_lists_every_option_with_its_default_and_its_values():
    rows = {name: rest for name, *rest in table("Option")}
    assert rows.keys() == options.OPTIONS.keys()
    for name, (default, _, _) in rows.items():
        stated = None if default == "None" else getattr(options.validate({name: default}), name)
        assert stated == (getattr(options.Options(), name) or {"voters": "anyone"}.get(name))
    for name in "names", "repeat", "carry", "effort", "ask", "record", "lang", "ties", "rule":
        for value in options.choices_of(name):
            assert re.search(rf"[`=]{value}`", REFERENCE), f"{name}={value}"
    assert all(f"/settings {name}=" in REFERENCE for name in Access.model_fields)


def test_the_reference_gives_the_limits_of_the_code():
    assert {what: int(limit.replace(",", "")) for what, limit in table("What")} == {
        "Characters in a question": ballot.MAX_QUESTION,
        "Characters in a proposal": ballot.MAX_PROPOSAL,
        "Proposals by one member": options.MOST_EACH,
        "Proposals on the organiser's list": ballot.MAX_LISTED,
        "Proposals in an election": ballot.MAX_PROPOSALS,
        "Members in an election": ballot.MAX_MEMBERS,
        "Winners": options.MOST_WINNERS,
        "Days in one phase": durations.LONGEST / durations.DAY,
        "Balls for each entry": MAX_BALLS_EACH,
        "Megabytes in a file": MOST_FILE_BYTES / 2**20,
        "Megabytes in a workbook, once unpacked": list_files._MOST_UNPACKED_BYTES / 2**20,
        "Rows in a file": list_files._MOST_ROWS,
        "Repeating elections in a group": repeats.MOST_SERIES,
        "New elections in a day, for a group or an organiser": opening.ELECTIONS_A_DAY,
        "Commands in a group, for one member in a minute": updates.GROUP_COMMANDS,
        "Private messages, for one member in a minute": updates.PRIVATE_MESSAGES,
        "Taps other than answers, for one member in a minute": updates.TAPS,
    }


async def test_every_option_and_setting_in_the_reference_works_as_typed(world):
    examples = re.findall(r"`(\w+=[^`]+|(?:vote )?until \w+|/settings [^`]+)`", REFERENCE)
    assert len(examples) > len(options.OPTIONS)
    for example in dict.fromkeys(examples):
        club = Club(world)
        if example.startswith("/"):
            assert (await club.reply_to(example, by=club.owner)).buttons, example
        else:
            await club.command(f"/start_election Lunch? tz=Berlin {example}")
            assert [m.parts("blockquote") for m in from_bot(club.group)] == [["Lunch?"]], example


async def test_the_lists_in_the_reference_are_read_as_it_says(world):
    for typed, said in table("You type these lines")[:3]:
        lines, club = typed.split("` and `"), Club(world)
        await club.command("\n".join(["/start_election Lunch?", *lines]))
        query = (
            "SELECT text FROM proposals JOIN elections e ON e.id = election_id WHERE chat_id = ?"
        )
        expected = lines if "as typed" in said else said.split(" and ")
        assert {text for (text,) in world.rows(query, club.group.id)} == set(expected)


@pytest.mark.parametrize("task", HOW_TOS)
async def test_each_how_to_runs_from_its_one_message_to_a_winner(world, club, channel, task):
    club = channel if "channel" in task else club
    await club.command(HOW_TOS[task].replace("your_bot", world.telegram.bot.bot_username))
    assert club.card.parts("blockquote") == [re.search(r" (.*\?)", HOW_TOS[task])[1]]
    for name in "ann", "ben", "cleo", "dan":
        club.members.append(member := club.person(name, taste=ranking("Pizza", "Dana", "Dune", "")))
        member.user.username = name
        await world.press(member, club.card, club.card.buttons[0].callback_data)
        if "Proposals wanted" in club.card.text:
            await world.say(member, f"The idea of {name * 3}")
    await club.command("/start_voting")
    while await club.answer_round():
        pass
    await club.command("/finish")
    assert "Winner" in club.result.text


async def test_the_readme_shows_a_real_result(club):
    dishes = ["Pizza", "Sushi", "Soup"]
    await club.command("\n- ".join(["/start_election Lunch? collect=0", *dishes]))
    await club.let_in(*[ranking(*dishes)] * 5, ranking(*dishes[::-1]))
    await club.answer_all()
    assert f"```text\n{club.result.text}\n```" in PAGES[0].read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_page_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            slugs = [re.sub(r"[^\w -]", "", words.lower()).replace(" ", "-") for words in headings]
            assert anchor in slugs, f"{path}#{anchor}"

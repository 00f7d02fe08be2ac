"""What version 0.3 began, today's bot carries on: its votes, series, settings and buttons."""

import json

import pytest

from bot.cli import main
from tests.bot.club import open_question
from tests.bot.looking import ballot, entry_of, photo, photos
from tests.bot.voting.in_group import seen_by, sit, tap
from tests.bot.world import from_bot, last
from tests.release.scenes import FIXTURES, released_record, scene

WEEK = 7 * 86_400
PRIVATE_VOTES = [
    f"a5ffbbe/{name}"
    for name in ("voting_once", "voting_final", "voting_triadic", "several_winners")
]


def choices_of(world, person):
    query = (
        "SELECT text FROM answers JOIN members ON members.id = member_id"
        " LEFT JOIN proposals ON number = choice WHERE user_id = ? ORDER BY position"
    )
    return [text for (text,) in world.rows(query, person.user.id)]


def offering(chat, label):
    return [m for m in from_bot(chat) if any(label in button.text for button in m.buttons)][-1]


async def check_takes_its_answer_once(world, member, question):
    before, button = choices_of(world, member), question.buttons[1]
    for _ in range(2):
        member.tap(question, button.callback_data)
        await world.settle()
    assert choices_of(world, member) == [*before, button.text[button.text.index("Plan") :]]


async def check_ends_as_released(club, scene):
    record = (await club.record()).model_dump(mode="json")
    released = json.loads(released_record(scene))
    for field in "version", "rule", "key", "proposals", "winner", "elected", "withdrawn":
        assert record.get(field) == released.get(field), field
    for number in released.get("elected", [released["winner"]]):
        assert released["proposals"][number - 1]["text"] in club.result.text


@scene("a5ffbbe/collecting")
async def test_the_card_still_enrols_and_the_election_keeps_its_rule_and_photo(world, club):
    newcomer = await club.join(proposal="Plan 7", taste=club.members[3].taste)
    assert entry_of(world, newcomer) == "Plan 7"
    await club.command("/start_voting")
    await club.let_in(*[newcomer.taste] * 2)
    await club.outwait([*club.members, newcomer])
    record = await club.record()
    assert (record.version, record.rule) == (3, "triadic-once")
    assert record.proposals[record.winner - 1].text == "Plan 3"
    assert photos(club.group)[0].file.content == photo("fox")


@scene("a5ffbbe/collecting")
async def test_a_members_buttons_settle_a_draft_withdraw_list_and_just_vote(world, club):
    writer, leaver, reader, _, voter = club.members
    await world.tap(writer, last(writer.chat), "Replace")
    await world.tap(leaver, last(leaver.chat), "Withdraw")
    assert ballot(world) == [f"Plan {number}" for number in (2, 3, 6, 9)]
    await world.tap(reader, last(reader.chat), "See the proposals")
    assert "Plan 6" in last(reader.chat).text
    await world.tap(voter, last(voter.chat), "just vote")
    assert world.rows("SELECT user_id FROM members WHERE just_voting") == [(voter.user.id,)]


@scene("a5ffbbe/collecting")
async def test_every_button_of_the_organisers_panel_opens_its_page(world, club):
    panel = last(club.organiser.chat)
    buttons, shown = panel.buttons, {panel.text}
    for button in buttons:
        assert not await world.press(club.organiser, panel, button.callback_data)
        shown.add(last(club.organiser.chat).text)
    assert len(shown) == len(buttons) + 1


@scene(*PRIVATE_VOTES)
async def test_each_question_on_screen_takes_its_answer_once(world, club):
    on_screen = {member: open_question(member) for member in club.asked}
    assert len(on_screen) > 1
    for member, question in on_screen.items():
        await check_takes_its_answer_once(world, member, question)


@scene("a5ffbbe/voting_once")
async def test_undo_no_preference_and_skip_work(world, club):
    undoer, unsure, skipper = club.members[1], club.members[0], club.members[-1]
    favourite, undone = choices_of(world, undoer)
    await world.tap(undoer, open_question(undoer), "Undo")
    assert (choices_of(world, undoer), undone) == ([favourite], None)
    await world.tap(unsure, open_question(unsure), "No preference")
    assert choices_of(world, unsure)[1:] == [None]
    await world.tap(skipper, open_question(skipper), "Skip")
    assert open_question(skipper).buttons[0].callback_data.startswith("a:")


@scene(*PRIVATE_VOTES)
async def test_a_running_vote_reaches_the_winners_that_the_release_reaches(club, scene):
    await club.outwait(club.members)
    await check_ends_as_released(club, scene)


@scene("a5ffbbe/in_group")
async def test_questions_in_the_group_take_their_answers_and_lead_to_the_private_chat(world, club):
    for member in club.members[:3]:
        await check_takes_its_answer_once(world, member, seen_by(club, member))
    mover = club.members[3]
    await world.tap(mover, club.card, "in private")
    assert open_question(mover)


@scene("a5ffbbe/in_group")
async def test_a_vote_in_the_group_reaches_the_same_winner_there(world, club, scene):
    await tap(club, club.members[0], seen_by(club, club.members[0]), "Undo")
    for member in club.members:
        await sit(club, member)
    await club.outwait([])
    await check_ends_as_released(club, scene)
    assert not any(world.sends(member.chat) for member in club.members)


@scene("a5ffbbe/series")
async def test_a_series_opens_on_time_with_its_list(world, club):
    ((first,),) = world.rows("SELECT first_unix FROM repeats")
    await world.skip(first + WEEK - world.clock.unix() - 60)
    assert world.count("elections") == 1
    await world.skip(120)
    assert world.rows("SELECT question, phase FROM elections")[1:] == [("What next?", "collecting")]
    listed = world.rows("SELECT text FROM proposals WHERE election_id = 2 ORDER BY text")
    assert listed == [("Plan 0",), ("Plan 1",), ("Plan 2",)]


@scene("a5ffbbe/series")
async def test_the_card_still_stops_a_series(world, club):
    await world.tap(club.organiser, club.card, "Stop repeating")
    await world.skip(WEEK)
    assert world.count("elections") == 1


@scene("a5ffbbe/group_settings")
async def test_a_newcomer_still_waits_and_an_earlier_member_does_not(world, club):
    (latecomer,) = (person for person in world.people if person.user.name == "Latecomer")
    for person in latecomer, club.organiser:
        await world.tap(person, club.card, "Take part")
    assert world.rows("SELECT user_id FROM members WHERE joined") == [(club.organiser.user.id,)]


@scene("a5ffbbe/group_settings")
async def test_the_settings_still_hold_and_their_menu_changes_them(world, club):
    menu = last(club.group)
    await club.command("/cancel_election", by=club.owner)
    await club.open()
    assert world.count("elections") == 1
    await world.tap(club.owner, menu, "Let anyone start")
    await club.open()
    assert world.rows("SELECT effort, winners FROM elections WHERE id = 2") == [("quick", 2)]


@scene("a5ffbbe/finished")
async def test_the_result_and_the_history_still_lead_to_the_winner(world, club):
    result, history = club.result, last(club.group)
    await world.tap(club.members[0], history, "What next?")
    assert "Plan 3" in history.parts("blockquote")[0]
    await world.tap(club.members[0], result, "Ranking")
    places = offering(club.group, "Spreadsheet").parts("blockquote")
    assert (len(places), "Plan 3" in places[0]) == (5, True)


@scene("a5ffbbe/finished")
async def test_the_result_still_offers_to_hold_it_again(world, club):
    await world.tap(club.organiser, club.result, "Hold it again")
    query = "SELECT question, phase FROM elections ORDER BY id"
    assert world.rows(query) == [("What next?", "finished"), ("What next?", "collecting")]


@pytest.mark.parametrize(
    "record", sorted(FIXTURES.glob("a5ffbbe/*.record.json")), ids=lambda path: path.stem
)
def test_a_released_record_verifies(record, capsys):
    assert main(["verify", str(record)]) == 0
    assert json.loads(record.read_bytes())["seats_hash"] in capsys.readouterr().out

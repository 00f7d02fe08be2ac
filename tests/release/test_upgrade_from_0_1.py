"""What version 0.1 began, today's bot carries on: its buttons, votes, messages and records.

The tests of unsent messages and of records serve every release.
"""

import asyncio
import json

from bot.cli import main
from playground.api.markup import parse_html
from storage.database import open_for_bot
from storage.members import Member
from tests.bot.club import open_question
from tests.bot.world import from_bot, last, read_rows, saying
from tests.release.scenes import ReleasedClub, released_record, restore_database, scene
from triadic.records.verification import verify


async def entry_of(world, person, election_id=1):
    async with world.app.database.transaction() as store:
        member = await store.members.of_user(election_id, person.user.id)
        return member.proposal_id and (await store.proposals.get(member.proposal_id)).text


async def answers_of(world, person):
    async with world.app.database.transaction() as store:
        member, answers = (
            await store.members.of_user(1, person.user.id),
            await store.votes.answers(1),
        )
    return {question: choice for question, choice in answers if question.entry == member.entry}


@scene("collecting")
async def test_the_card_still_enrols_and_the_election_keeps_the_released_rule(world, club):
    newcomer = await club.join(proposal="Plan 5")
    assert await entry_of(world, newcomer) == "Plan 5"
    await club.command("/start_voting")
    await club.answer_all([*club.members, newcomer])
    record = await club.record()
    assert (record.version, len(record.entries)) == (1, 5)
    assert club.winner == record.proposals[record.winner - 1].text


@scene("collecting")
async def test_a_members_buttons_list_back_and_withdraw(world, club):
    _, backer, leaver, reader = club.members
    await world.tap(backer, last(backer.chat), "3. Plan 2")
    assert await entry_of(world, backer) == "Plan 2"
    await world.tap(leaver, last(leaver.chat), "Withdraw")
    assert await entry_of(world, leaver) is None
    await world.tap(reader, last(reader.chat), "See the proposals")
    assert "Plan 2" in last(reader.chat).text


@scene("collecting")
async def test_a_draft_goes_to_the_election_that_is_tapped(world, club):
    torn = club.members[0]
    await world.tap(torn, last(torn.chat), "Film club")
    async with world.app.database.transaction() as store:
        books, films = [{p.text for p in await store.proposals.all_in(n)} for n in (1, 2)]
    assert "Plan 9" in films - books


@scene("collecting")
async def test_every_button_of_the_organisers_panel_opens_its_page(world, club):
    panel = last(club.organiser.chat)
    shown = {panel.text}
    buttons = panel.buttons
    for button in buttons:
        assert not await world.press(club.organiser, panel, button.callback_data)
        shown.add(panel.text)
    assert len(shown) == len(buttons) + 1


@scene("collecting")
async def test_a_bare_start_election_still_takes_its_question(world):
    club = ReleasedClub(world, "Walking club")
    await club.command("Which hill?", reply_to=last(club.group))
    assert "Which hill?" in club.card.text
    assert world.rows("SELECT vote FROM elections WHERE question = 'Which hill?'") == [(7_200,)]


@scene("voting")
async def test_each_question_on_screen_takes_its_answer_even_from_an_away_member(world, club):
    on_screen = {member: open_question(member) for member in club.asked}
    assert len(on_screen) > 1
    for member, question in on_screen.items():
        before, second = await answers_of(world, member), question.parts("blockquote")[-1]
        data = question.buttons[1].callback_data
        for _ in range(2):
            await world.press(member, question, data)
        ((_, choice),) = (await answers_of(world, member)).items() - before.items()
        assert f"Plan {choice - 1}" == second


@scene("voting", "capped", "unsent_questions")
async def test_a_running_vote_reaches_the_winner_that_the_release_reaches(world, club, scene):
    await club.answer_all()
    record, released = await club.record(), verify(released_record(scene).decode())
    assert (record.version, record.key) == (1, released.key)
    assert (record.winner, record.draws) == (released.winner, released.draws)
    assert club.winner == released.proposals[released.winner - 1].text


@scene("unsent_questions", "unsent_result", "e127a1f/unsent_questions", "e127a1f/unsent_result")
async def test_unsent_messages_go_out_once(world, scene, tmp_path):
    released = restore_database(scene, tmp_path / "released.db")
    unsent = [json.loads(row) for (row,) in read_rows(released, "SELECT message FROM outbox")]
    assert len(unsent) > 5
    for message in filter(lambda message: message.get("text"), unsent):
        chat, (text, _) = world.telegram.chats[message["chat_id"]], parse_html(message["text"])
        if message["purpose"] == "card":  # It may be edited again, to bring it up to date.
            assert chat.messages[message["edits"]].text.startswith(text.splitlines()[0])
        else:
            (sent,) = saying(chat, text)
            buttons = [button["data"] for row in message.get("buttons", []) for button in row]
            assert [button.callback_data for button in sent.buttons] == buttons


@scene("unsent_result", "e127a1f/unsent_result")
async def test_an_unsent_record_arrives_as_the_release_wrote_it(club, scene):
    files = [message.file for message in from_bot(club.group) if message.file]
    (posted,) = (file.content.decode() for file in files if file.kind == "document")
    assert verify(posted) == verify(released_record(scene).decode())


@scene("finished", "e127a1f/finished_final", "e127a1f/finished_triadic")
async def test_results_names_the_same_winner(club):
    shown = (await club.command("/results"))[0]
    announced = saying(club.group, "Winner")[0]
    assert shown is not announced
    assert shown.parts("blockquote")[0] == announced.parts("blockquote")[0]


@scene("cancelled")
async def test_a_cancelled_election_stays_cancelled_and_leaves_room_for_another(world, club):
    answers = world.count("answers")
    await world.press(club.members[0], club.card, "j:1")
    await club.open()
    assert world.rows("SELECT phase FROM elections") == [("cancelled",), ("collecting",)]
    assert world.count("answers") == answers


@scene(
    "finished",
    "unsent_result",
    "e127a1f/finished_final",
    "e127a1f/finished_triadic",
    "e127a1f/unsent_result",
    "a5ffbbe/finished",
    "a5ffbbe/series",
)
def test_an_old_record_exports_byte_for_byte_and_verifies(scene, tmp_path, monkeypatch, capsys):
    async def upgrade():
        async with open_for_bot(restore_database(scene, tmp_path / "bot.db")):
            pass

    asyncio.run(upgrade())
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TRIADBOT_DB", "bot.db")
    assert main(["export", "-o", "record.json"]) == 0
    assert (tmp_path / "record.json").read_bytes() == released_record(scene)
    assert main(["verify", "record.json"]) == 0
    assert "The record holds" in capsys.readouterr().out


def test_a_member_can_still_be_made_away():
    fields = {"election_id": 1, "user_id": 1, "ticket": None, "language": "en"}
    assert [Member(**fields, away=away).away for away in (True, False)] == [True, False]

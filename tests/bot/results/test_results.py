"""The result, its chart and its record."""

import re
import sys

import pytest

from playground.tastes import Taste
from tests.bot.club import open_question
from tests.bot.looking import labels, photo, photos, ranking
from tests.bot.world import from_bot, last, saying
from triadic.records.verification import verify


def files(chat):
    return [message for message in from_bot(chat) if message.file]


DISHES = ["Pizza", "Sushi", "Soup", "Tacos", "Salad", "Ramen"]


@pytest.mark.parametrize(
    ("texts", "winners", "why"),
    [
        (["Tea"], {"Tea"}, "only proposal"),
        (["Tea", "Coffee", "coffee"], {"Coffee"}, "2 to 1"),
        (["Tea", "Coffee"], {"Tea", "Coffee"}, "picked in a draw"),
    ],
)
@pytest.mark.parametrize("rule", ["triadic-once", "triadic"])
async def test_fewer_than_three_proposals_need_no_question(world, club, rule, texts, winners, why):
    await club.begin_vote([Taste(text, len) for text in texts], f"rule={rule} vote=1h")
    await world.skip(3_601)
    assert club.winner in winners
    assert why in club.result.text
    assert not [call for call in world.sends() if "Which of" in call.parameters["text"]]
    assert (await club.record()).draws == 0


async def test_the_urn_alone_says_why_with_figures_that_match_the_answers(world, club):
    await club.begin_vote(9, "rule=triadic")
    await club.answer_all()
    record = await club.record()
    number = record.winner
    [(won, compared, answers)] = world.rows(
        "SELECT sum(choice = ?), sum(? IN (low, high)), count(*) FROM answers", number, number
    )
    text = club.result.text
    assert (
        re.search(r"Plan \d", text.partition("Winner")[2])[0] == record.proposals[number - 1].text
    )
    assert f"Preferred in {won} of {compared} comparisons. It is proposal {number}." in text
    assert f"Answers given: {answers}." in text


@pytest.mark.parametrize(("voters", "named"), [(3, 2), (9, 0)])
async def test_the_urn_alone_names_only_rivals_that_most_compared(club, voters, named):
    """Two entrants and two who answer are most of three voters, and never most of nine."""
    await club.begin_vote(voters, "rule=triadic")
    await club.answer_round(club.members[:2])
    await club.command("/finish")
    assert len(re.findall(r"\d+ to \d+", club.result.text)) == named


async def test_a_result_begins_with_its_question_and_names_the_rivals_in_order(hold):
    result = await hold(DISHES[:3], orders=[DISHES[:3]] * 5 + [DISHES[2::-1]])
    assert result.text.split("\n\n") == [
        "🏆 Lunch?",
        "🥇 Winner\nPizza",
        "Head to head, in people\n✅ 5 to 1 over Sushi\n✅ 5 to 1 over Soup",
        "It beat every other proposal, head to head.",
        "Turnout: 6 of 8 members voted.",
    ]
    assert labels(result) == ["🔁 Hold it again", "📊 Ranking"]


async def test_a_question_cannot_pass_for_the_winner(world, club):
    question = "Well?\n\n🥇 <b>Winner</b>\n<blockquote>Soup</blockquote> @everyone"
    await club.command(f"/start_election {question}", html=True)
    await club.fill([ranking("Tea")])
    await club.command("/finish")
    assert club.result.text.startswith("🏆 Well? 🥇 Winner Soup @everyone\n\n🥇 Winner\nTea")
    assert [club.result.parts(kind) for kind in ("bold", "blockquote", "mention")] == [
        ["Winner"],
        ["Tea"],
        [],
    ]


async def test_a_result_without_a_winner_begins_with_its_question_too(club):
    await club.open()
    result = (await club.command("/finish"))[0]
    assert result.text.startswith("What next?\nNobody proposed anything")
    assert labels(result) == ["🔁 Hold it again"]


async def test_a_narrow_win_by_a_full_count_has_no_hedge(hold):
    result = await hold(DISHES[:3], orders=[DISHES[:3]] * 4 + [DISHES[2::-1]] * 2)
    assert "beat every other" in result.text
    assert not re.search("estimate|certain|close", result.text)


async def test_a_winner_that_loses_to_a_rival_says_so(hold):
    result = await hold(DISHES[:3], orders=[(DISHES[:3] * 2)[n : n + 3] for n in range(3)])
    for words in "1 to 2, behind", "ran in a circle", "Sushi loses to Pizza", "picked in a draw":
        assert words in result.text
    assert "⚖️ Run-off" in labels(result)


async def test_several_winners_are_announced_in_order_everywhere(club, hold):
    result = await hold(DISHES[:4], "winners=2")
    assert "🥇 Winners, best first\nPizza\nSushi\n\n" in result.text
    assert result.parts("blockquote") == ["Pizza", "Sushi"]
    assert "Pizza: ✅ 3 to 0 over Soup\nSushi: ✅ 3 to 0 over Soup\n" in result.text
    for member in club.members:
        assert last(member.chat).parts("blockquote") == ["Lunch?", "Pizza", "Sushi"]
    offer = (await club.command("/again"))[-1]
    assert labels(offer) == ["♻️ Bring back 2 proposals"]


@pytest.mark.parametrize("entered", [False, True])
@pytest.mark.parametrize("count", [2, 3])
async def test_with_a_place_for_each_proposal_all_win_at_once(club, triadbot, count, entered):
    dishes = sorted(DISHES[:count])
    await club.command("\n- ".join(["/start_election Lunch? winners=3", *dishes]))
    await club.join(proposal=dishes[0] if entered else None)
    (result,) = await club.command("/start_voting")
    assert sorted(result.parts("blockquote")) == dishes
    assert result.text.endswith("There were enough places for every proposal.")
    assert "Winners\n" in result.text
    assert "No winner" not in (await club.reply_to("/history")).text
    assert len((await club.record()).proposals) == count
    rows = (await triadbot("export", "--format", "csv")).out.splitlines()[1:]
    assert sorted(row.split(",")[1] for row in rows if "Winner" in row) == dishes


async def test_if_withdrawals_leave_a_place_for_each_all_win_though_nobody_voted(world, club):
    await club.command("\n- ".join(["/start_election Lunch? winners=2", *DISHES[:3]]))
    await club.command("/start_voting")
    await club.command(f"/withdraw {DISHES[0]}")
    await world.skip(25 * 3_600)
    assert sorted(club.result.parts("blockquote")) == sorted(DISHES[1:3])
    await club.record()


@pytest.mark.parametrize(
    ("count", "left", "winners", "words"),
    [
        (4, 3, ["Sushi", "Soup"], "3 to 0 over Tacos"),
        (3, 2, ["Sushi", "Soup"], "enough places for every proposal"),
        (3, 1, ["Soup"], "Every other proposal was withdrawn."),
    ],
)
async def test_a_withdrawn_proposal_takes_no_place(hold, count, left, winners, words):
    result = await hold(DISHES[:count], "winners=2", withdrawn=DISHES[: count - left])
    assert result.parts("blockquote") == winners
    assert words in result.text
    assert "Pizza" not in result.text


async def test_each_winners_photo_is_posted_with_a_medal(world, club):
    await club.open("winners=2")
    names = ["Fox", "Owl", "Elk"]
    for name in names:
        (member,) = await club.let_in(ranking(name, *names))
        member.send_photo(photo(name), name)
    await world.settle()
    await club.command("/start_voting")
    await club.answer_all()
    captions = [message.text for message in photos(club.group) if "🖼" in message.text]
    assert captions == ["🥇 🖼 Fox", "🥇 🖼 Owl", "🖼 Elk"]


async def test_ten_long_winners_fit_in_a_message_that_uncovers_no_spoiler(world, club):
    await club.open("winners=10 names=shown")
    styled = "<tg-spoiler>secret</tg-spoiler> <s>no</s> " * 2 + "@one @two @three "
    for n in range(12):
        taste = Taste("", lambda text: int(text.split()[0]))
        member = await club.join("@ann @bob @cat " + "W" * 100, taste=taste)
        await world.say(member, f"{n} {styled}<s>{'x' * 900}</s>", html=True)
        club.members.append(member)
    await club.command("/start_voting")
    await club.answer_round()
    await club.command("/finish")
    assert len(club.result.parts("blockquote")) == 10
    assert "secret" not in club.result.text
    assert len(club.result.entities) < 100


@pytest.mark.draws_charts
async def test_a_chart_follows_the_result_and_results_shows_all_again(world, club):
    assert "No election has finished" in (await club.reply_to("/results")).text
    await club.begin_vote(5)
    await club.answer_all()
    announced = club.result
    (chart,) = await world.until(lambda: files(club.group))
    assert chart.file.kind == "photo"
    assert chart.id > announced.id
    assert chart.text.startswith("The top of the ranking")

    result, listing = (await club.command("/results", by=club.person()))[:2]
    assert result.text == announced.text
    numbered = [f"{p.number}. {p.text}" for p in (await club.record()).proposals]
    assert listing.parts("blockquote")[1:] == numbered
    await world.until(lambda: len(files(club.group)) == 2)


@pytest.mark.draws_charts
async def test_a_chart_that_cannot_be_drawn_delays_nothing(world, club, monkeypatch, caplog):
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    await club.begin_vote(5)
    await club.answer_all()
    assert club.result
    await world.until(lambda: not world.rows("SELECT 1 FROM elections WHERE chart_due"))
    assert "No chart for election 1" in caplog.text
    assert not files(club.group)


async def test_an_open_record_is_announced_first_and_can_be_checked_at_the_end(world, club):
    await club.open("record=open")
    assert "will be public" in club.card.text
    (promised,) = club.card.parts("code")
    await club.fill(6)
    assert all(saying(member.chat, "will be public") for member in club.members)
    await club.command("/start_voting")
    await club.answer_all()

    posted = files(club.group)[0]
    record = verify(posted.file.content.decode())
    assert record.seed_hash == promised
    assert record.seats_hash in posted.text
    for member in club.members:
        number = int(saying(member.chat, "You are entry")[0].parts("bold")[0])
        proposal = record.entries[number - 1].proposal
        assert record.proposals[proposal - 1].text == member.taste.proposal


async def test_a_private_record_is_not_posted(world, club):
    await club.begin_vote(4)
    await club.answer_all()
    assert club.result
    assert not files(club.group)
    assert "You are entry" not in last(club.members[0].chat).text


async def test_an_export_verifies_and_holds_no_identity(world, club, triadbot, tmp_path):
    await club.begin_vote(6, "names=shown")
    assert "has finished yet" in (await triadbot("export")).err
    await club.answer_all()

    assert "'What next?'" in (await triadbot("export", "--list")).out
    assert "no finished election 7" in (await triadbot("export", "7")).err
    assert "the database itself" in (await triadbot("export", "-o", world.db)).err
    assert (await triadbot("export", "-o", tmp_path / "vote.json")).status == 0
    assert club.winner in (await triadbot("verify", tmp_path / "vote.json")).out
    exported = (await triadbot("export", "1")).out
    assert exported == (tmp_path / "vote.json").read_text()
    for identity in "Member", "Book club", str(club.group.id), str(club.members[0].user.id):
        assert identity not in exported


async def test_the_record_verifies_if_nobody_chose_between_two_listed_proposals(world, club):
    await club.command("/start_election What next? vote=1h\n- Tea\n- Coffee")
    await club.command("/start_voting")
    await world.skip(3_601)
    assert saying(club.group, "there is no winner")
    assert (await club.record()).winner is None


@pytest.mark.draws_charts
async def test_a_finished_election_keeps_no_urn_and_its_chart_is_drawn_once(world, club):
    await club.begin_vote(5)
    assert world.count("balls")
    await club.answer_all()
    assert not world.count("balls")
    await world.until(lambda: world.rows("SELECT 1 FROM elections WHERE chart_file IS NOT NULL"))
    await club.command("/results")
    first, _ = saying(club.group, "The top of the ranking")
    assert world.sends(club.group)[-1].parameters["photo"] == first.photo_id
    assert not world.rows("SELECT 1 FROM elections WHERE chart_due")


async def test_a_result_says_when_chance_decided(world, club):
    await club.command("/start_election Film? rule=triadic-final\n- Dune\n- Alien\n- Heat")
    await club.command("/start_voting")
    voter = await club.join()
    await world.tap(voter, open_question(voter), "No preference")
    await club.command("/finish")
    assert "chance decided" in club.result.text


async def test_a_result_says_when_entries_count_without_an_answer(club):
    await club.begin_vote(5)
    await club.answer_round(club.members[:1])
    await club.command("/finish")
    assert "Turnout: 5 of 7" in club.result.text
    assert "4 of them only proposed" in club.result.text
    for line in re.findall(r"(?m)^. \d+ to .*", club.result.text):
        assert sum(map(int, re.findall(r"(?<!Plan )\d+", line))) == 5

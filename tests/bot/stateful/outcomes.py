"""What must be true of the rows at any time, and of the results once all deadlines have passed."""

import re

from bot.chat.buttons import Action, parse_press
from playground.api.markup import parse_html
from playground.crowd import is_question
from storage.results import Figures
from tests.bot.stateful.ledger import SHOWN_AS, plain_name
from tests.bot.world import from_bot
from triadic.records.verification import verify

_MAY_NOTIFY = re.compile("^[🗳🏆]|Voting has begun|no winner|nothing was chosen")
_NEVER = {
    "two elections run in one place": """
        SELECT chat_id FROM elections WHERE ended_unix IS NULL
        GROUP BY chat_id, thread_id HAVING count(*) > 1""",
    "`wrote` disagrees with the authors": """
        SELECT id FROM members WHERE proposal_id AND user_id AND wrote != EXISTS (
            SELECT 1 FROM authors WHERE member_id = id AND authors.proposal_id = members.proposal_id
        )""",
    "a last call is made although the time stands": """
        SELECT id FROM elections WHERE stage = 'last call' AND time_chosen
        AND rule = 'triadic-once' AND patience IS NULL""",
    "a last call is made below the quorum": """
        SELECT id FROM elections WHERE stage = 'last call' AND quorum = '3' AND turnout < 3""",
    "a member is asked about a proposal that is not on the ballot": """
        SELECT id FROM changes WHERE waiting
        AND proposal_id NOT IN (SELECT id FROM proposals WHERE NOT removed)""",
    "an entry is not on the ballot": """
        SELECT members.id FROM members JOIN proposals ON proposals.id = proposal_id
        WHERE removed""",
    "a proposal is withdrawn under a rule that does not rank": """
        SELECT election_id FROM proposals JOIN elections ON elections.id = election_id
        WHERE withdrawn AND rule != 'triadic-once'""",
    "a vote goes on among fewer than two": """
        SELECT election_id FROM proposals JOIN elections ON elections.id = election_id
        WHERE phase = 'voting' AND stage != 'over' AND NOT removed
        GROUP BY election_id HAVING sum(NOT withdrawn) < 2""",
    "a voter is asked about a withdrawn proposal": """
        SELECT members.id FROM members JOIN proposals USING (election_id)
        JOIN elections ON elections.id = election_id
        WHERE phase = 'voting' AND token AND withdrawn AND number IN (shown_first, shown_second)""",
}


def check_rows(world):
    for fault, query in _NEVER.items():
        assert not (found := world.rows(query)), f"{fault}: {found}"


async def check_outcomes(scene):
    world = scene.world
    assert not world.count("repeats"), "a series goes on although nobody votes"
    for election_id, phase in world.rows("SELECT id, phase FROM elections"):
        assert phase in ("finished", "cancelled"), f"election {election_id} is still {phase}"
        announced = _announcements(scene, election_id)
        assert len(announced) == (phase == "finished"), (
            f"election {election_id} is {phase}, and had {len(announced)} results announced"
        )
        if announced:
            await _check_record(world, election_id, announced[0])
    for sent in world.calls:
        if sent.method == "sendDocument" and sent.parameters["document"].name.endswith(".json"):
            verify(sent.parameters["document"].content.decode())
        elif sent.method == "sendDocument":
            assert sent.parameters["chat_id"] > 0, "a spreadsheet went to a group"
    for channel in (group for group in scene.groups if group.is_channel):
        for post in from_bot(channel):
            assert post.quiet or _MAY_NOTIFY.search(post.text), f"a channel was told {post.text!r}"
            assert not is_question(post), "a question was put in a channel"
    unfinished = "SELECT id FROM elections WHERE behind OR news IS NOT NULL OR result_owed"
    assert not world.rows(unfinished), f"work is left in {world.rows(unfinished)}"


def _announcements(scene, election_id):
    """The texts that the bot knows to have arrived, other than in reply to /results or /history."""
    chats, announced, replies_moved = scene.world.telegram.chats, [], []
    for call in scene.world.calls:
        sent = call.parameters
        if call.method != "sendMessage" or _first_press(sent) != (Action.AGAIN, (election_id,)):
            continue
        if f"'{Action.HISTORY}:" in str(sent["reply_markup"]):
            continue  # A page of /history is sent anew if it has photos to stand under.
        replied_to = sent.get("reply_parameters", {}).get("message_id")
        command = chats[sent["chat_id"]].messages.get(replied_to)
        if command and command.text.startswith("/results"):
            # Such a reply is sent again, as no reply, to the supergroup or the main chat.
            is_moved = "upgraded" in call.refusal or "TOPIC_CLOSED" in call.refusal
            replies_moved += [sent["text"]] * is_moved
        elif not call.refusal:
            announced.append(sent["text"])
    return announced[: max(len(announced) - len(replies_moved), min(len(announced), 1))]


def _first_press(sent):
    rows = sent.get("reply_markup", {}).get("inline_keyboard")
    return rows and parse_press(rows[0][0]["callback_data"])


def _check_figures(election, figures, text):
    assert not (election.winner and figures.voted < election.quorum_needed), "no quorum, yet a win"
    for line in re.findall(r"(?m)[✅🟰🔻] (\d+ to \d+.*)", text):
        counts = re.findall(r"^(\d+) to (\d+)|, and (\d+) (?:did not|had no)", line)
        assert sum(int(n) for found in counts for n in found if n) == figures.voted, line
        is_everyone = election.voters == "anyone" and figures.voted == election.group_size
        assert figures.voted >= 3 or is_everyone, "a ballot is published"


async def _check_record(world, election_id, announcement):
    async with world.app.database.transaction() as store:
        election = await store.elections.get(election_id)
        figures = Figures.model_validate_json(election.verdict)
        _check_figures(election, figures, parse_html(announcement)[0])
        if figures.quorum_missed:
            return
        exported = await store.record(election)
        ranking = [place.proposal for place in await store.history.ranking(election_id)]
    record = verify(exported.model_dump_json())
    text, entities = parse_html(announcement)
    quotes = [plain_name(text[e.start : e.end]) for e in entities if e.type == "blockquote"]
    announced = quotes if text.startswith("🏆") else []
    query = (
        f"SELECT {SHOWN_AS} FROM proposals WHERE election_id = ? AND number = ? AND NOT withdrawn"
    )
    elected = getattr(record, "elected", [record.winner] if record.winner else [])
    recorded = [name for number in elected for (name,) in world.rows(query, election_id, number)]
    if record.version == 3 and not elected:  # The rule ranked none, but each may have a place.
        left = [n for p in record.proposals for (n,) in world.rows(query, election_id, p.number)]
        recorded = left if len(left) <= record.winners else []
    assert announced == recorded, f"election {election_id}: {announced=}, {recorded=}"
    if record.version == 3 and elected and not figures.is_withheld:
        query = "SELECT number FROM proposals WHERE election_id = ? AND number AND NOT withdrawn"
        assert sorted(zip(ranking)) == sorted(world.rows(query, election_id)), f"{ranking=}"
        assert ranking[: len(elected)] == list(elected), f"{ranking=}, {elected=}"
    ((stored,),) = world.rows("SELECT count(*) FROM answers WHERE election_id = ?", election_id)
    in_record = sum(len(voter.said) for voter in record.voters)
    assert in_record == stored, f"election {election_id}: answers {stored=}, {in_record=}"

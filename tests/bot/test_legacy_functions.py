"""Released functions that the bot itself no longer calls still do their job."""

from bot.chat import texts
from bot.chat.language import language
from bot.elections.proposal_pages import Reader
from bot.runtime.work import Event
from bot.voting import engine_cache, vote
from tests.bot.looking import ballot
from tests.bot.world import saying
from triadbot_legacy import functions
from triadbot_legacy.functions import draw_chart, render_page


async def within_event(world, member, act):
    results = []

    async def handle(work):
        election = await work.store.elections.newest()
        row = await work.store.members.of_user(election.id, member.user.id)
        results.append(await act(work, election, row))

    world.app.worker.submit(Event("a caller's own", handle))
    await world.settle()
    return results[0]


async def test_proposing_and_listing(world, club):
    await club.open()

    async def act(work, election, member):
        said = await functions.propose(work, election, member, functions.checked_proposal(" Tea "))
        text, buttons = await render_page(work, language("en"), election, Reader.MEMBER)
        return said, "1. Tea" in text, len(buttons)

    found = await within_event(world, await club.join(), act)
    assert (found, ballot(world)) == (((texts.PROPOSAL_SAVED, "Tea"), True, 1), ["Tea"])


async def test_going_away_coming_back_and_the_last_reminder(world, club):
    await club.begin_vote(7, "rule=triadic")
    member = club.asked[0]

    async def go(work, election, row):
        await functions.set_away(work, election, row, True)
        await vote.advance(work, election)

    async def remind(work, election, _):
        live = await engine_cache.live_vote(work, election)
        await functions.remind_before_deadline(work, election, live.voting)

    await within_event(world, member, go)
    assert world.rows("SELECT user_id FROM members WHERE away") == [(member.user.id,)]
    await within_event(world, member, lambda w, _, row: functions.come_back(w, row.user_id, "en"))
    assert not world.rows("SELECT 1 FROM members WHERE away")
    await within_event(world, member, remind)
    assert saying(member.chat, "voting ends soon")


def test_reading_options_and_months():
    question, options = functions.parse_request("each=1 Lunch? vote=1h")
    assert (question, options.each, options.vote) == ("Lunch?", 1, 3_600)
    assert functions.is_like_a_month("marzo", "es")
    assert not functions.is_like_a_month("lunes", "es")


def test_the_chart_of_the_urn_alone():
    assert draw_chart([{1: 0.5, 2: 0.5}, {1: 1.0}], [1]).startswith(b"\x89PNG")

"""What a newcomer tries on the playground's page. These tests share one Chromium."""

import re

import pytest
import pytest_asyncio
from playwright.async_api import expect

from tests.playground.test_counting import tied_once
from tests.playground.visit import chromium, open_page, running_playground

pytestmark = pytest.mark.asyncio(loop_scope="module")

FILMS = "Dune", "Alien", "Heat"
# Has the page ask for its state more often, so that no step waits for the next time.
HURRY = """{
    const later = setTimeout;
    window.setTimeout = (run, ms) => later(run, ms === 200 ? 40 : ms);
}"""
KEEP_ANSWERING = """() => { setInterval(() => {
    const choice = [...document.querySelectorAll("#private .message")]
        .findLast((message) => /Which (is your|of these)|Keep going/.test(message.textContent))
        ?.querySelector(".keyboard button:not([data-tapped])");
    choice?.closest(".keyboard").querySelectorAll("button").forEach((b) => b.dataset.tapped = 1);
    choice?.click();
}, 20) }"""
FIND = """([selector, source]) => [...document.querySelectorAll(selector)].findLast(
    (node) => node.checkVisibility() && new RegExp(source).test(node.textContent)
)"""


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def shared_browser():
    async with chromium() as browser:
        yield browser


@pytest_asyncio.fixture(loop_scope="module")
async def page(shared_browser, tmp_path):
    async with running_playground(tmp_path) as url, open_page(shared_browser, url) as page:
        await page.evaluate(HURRY)
        yield page


async def see(page, selector, pattern=""):
    """Wait for the newest such element. `expect` would look less and less often."""
    return await page.wait_for_function(FIND, arg=[selector, pattern], polling=20)


async def tap(page, selector, label):
    await (await see(page, f"{selector} button", label)).evaluate("(button) => button.click()")


async def follow(page, *labels):
    for label in labels:
        await tap(page, "#guide", label)


async def say(page, text, box="Message to the group"):
    await page.get_by_label(box).fill(text)
    await page.keyboard.press("Enter")


async def urn_of(page):
    return (await (await page.request.get(f"{page.url}state")).json())["urn"]


async def resize_crowd(page, members):
    await page.get_by_label("How many").fill(str(members))
    await page.keyboard.press("Tab")
    await see(page, "#onlookers", f"you, {members} simulated")


def message(page, words):
    return page.locator("#group .message", has_text=words).last


async def test_a_typed_list_is_voted_on_as_it_is_and_the_vote_waits_for_the_visitor(page):
    await see(page, "#onlookers", "has 31: you, 9 simulated .* and 21 who only look on")
    await page.get_by_label("Message to the group").fill("/start_election Film night?")
    for film in FILMS:
        await page.keyboard.press("Shift+Enter")
        await page.keyboard.insert_text(f"- {film}")
    await page.keyboard.press("Enter")
    await follow(page, "Start voting")

    await see(page, "#advice", "The vote waits for you")
    await see(page, "#sentence", r"Voted so far: 8\. If the vote closed now")
    bars = await page.locator("#shares span").all_inner_texts()
    assert sorted(await page.locator("#shares bdi").all_inner_texts()) == sorted(FILMS)
    await page.wait_for_timeout(400)  # Long enough for the clock to skip to the deadline.
    await follow(page, "^Vote")
    await see(page, "#private .message", "Which is your favourite")
    await tap(page, "#group", "Organise")
    await see(page, "#private .message:last-child button", "proposals")
    await tap(page, "#private .message:last-child", "proposals")
    await see(page, "#private .message:last-child", "Heat")
    await follow(page, "Go to my question")
    await see(page, ".message:has(:focus)", "Which is your favourite")
    await expect(page.locator(":focus")).to_be_in_viewport()

    await page.keyboard.press("Enter")
    await see(page, "#sentence", "Voted so far: 9")
    assert await page.locator("#shares span").all_inner_texts() != bars
    leader = re.search("“(.+)” would win", await page.inner_text("#sentence"))[1]
    await say(page, "/finish")
    await see(page, "#group .message", rf"Winner\s*{leader}[^]*9 of 31")

    await say(page, "/history")
    await tap(page, "#group", "1. Film night")
    await see(page, "#group button", "Hide")
    await tap(page, "#group", "Ranking")
    await see(page, "#group button", "Spreadsheet")
    await expect(message(page, "Spreadsheet")).to_be_in_viewport(ratio=0.5)
    await tap(page, "#group", "Hold it again")  # The one under the result, further up.
    await see(page, "#advice", "A vote needs two proposals")
    await expect(page.locator("#group .message:not(:has(img))").last).to_be_in_viewport()


async def test_the_crowd_and_the_guide_outlast_cancellations(page):
    await resize_crowd(page, 3)
    for text in ["/start_election Lunch?", "/cancel_election"] * 2:
        await page.request.post(f"{page.url}say", data={"chat": "group", "text": text})
    await see(page, "#advice", "cancelled")
    await follow(page, "Start another", "Take part")
    await tap(page, "#private", "just vote")
    await see(page, "#next-step", "Start voting")
    await see(page, "#sentence", "Proposals so far: 3")
    before = await urn_of(page)

    await say(page, "/cancel_election")
    await see(page, "#advice", "cancelled")
    await tap(page, "#group", "Undo")
    await follow(page, "Start voting")
    await see(page, "#sentence", "Voted so far: 2")  # The third is the silent one.
    assert {*(await urn_of(page))["joined"]} == {*before["joined"]}
    assert len(before["joined"]) == 4

    photo = {"name": "a.png", "mimeType": "image/png", "buffer": b"\x89PNG"}
    await page.set_input_files("#private [type=file]", [photo] * 11)
    await see(page, "#toast", r"^You can send at most 10 photos at a time\.$")
    await say(page, "a" * 4_097)
    await see(page, "#toast", r"^A message can have at most 4,096 characters\.$")
    await expect(page.get_by_label("Message to the group")).to_have_value("a" * 4_097)


async def test_under_the_papers_rule_the_pane_follows_the_urn_to_the_winner(page):
    await resize_crowd(page, 5)
    await page.get_by_label("The paper's rule").check()
    await say(page, "\n- ".join(["/start_election Film night? each=0", *FILMS, "Up"]))
    await follow(page, "Take part", "See the proposals", "Back")
    await see(page, "#sentence", "Backers so far: 6")
    await follow(page, "Start voting")
    await see(page, ".triad.waiting", "not yet")
    await page.evaluate(KEEP_ANSWERING)

    await see(page, "#sentence", "has won")
    await see(page, "#group .message", "Winner")
    winner = await message(page, "Winner").locator("blockquote").first.inner_text()
    assert await page.locator("#shares li:not(.out) bdi").all_inner_texts() == [winner]
    triads = await page.locator(".triad", has_text="wins").all()
    assert triads
    for triad in triads[:3]:
        taker = re.search("“(.+)” wins", await triad.inner_text())[1]
        votes = await triad.locator("td:last-child").all_inner_texts()
        assert (len(votes), sum(vote.startswith(taker) for vote in votes)) == (3, 2)

    # A tie is too rare to wait for, so the page is given the steps of a vote that had one.
    state = await (await page.request.get(f"{page.url}state")).json()
    state["urn"]["shares"] = [
        {"number": number, "text": film, "balls": 1, "support": None}
        for number, film in enumerate(FILMS, start=1)
    ]
    state["urn"]["steps"] = [step.model_dump() for step in tied_once()]
    await page.route("**/state", lambda route: route.fulfill(json=state))
    await see(page, ".triad", "Repeat vote[^]*by lot[^]*first vote was a tie. “Alien” wins")

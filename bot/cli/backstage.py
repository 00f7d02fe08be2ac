"""Two routes that only the playground gets: a look into the urn, and a way to skip waiting."""

from collections import Counter

from aiohttp import web

from bot.app import App
from bot.clock import MovableClock
from storage.elections import Election
from storage.store import Store


def backstage_routes(app: App, clock: MovableClock) -> list[web.RouteDef]:
    async def urn(request: web.Request) -> web.Response:
        visitor_id = int(request.query["visitor"])
        async with app.database.transaction() as store:
            election = await store.elections.newest()
            view = await _describe(store, election, visitor_id) if election else {}
        return web.json_response(view)

    async def skip(_: web.Request) -> web.Response:
        await skip_to_next_timer(app, clock)
        return web.Response()

    return [web.get("/urn", urn), web.post("/skip", skip)]


async def skip_to_next_timer(app: App, clock: MovableClock) -> None:
    async with app.database.transaction() as store:
        due = await store.timetable.next_due()
    clock.advance(max(0, (due or 0) - app.time.now()))
    await app.timers.wake()


async def _describe(store: Store, election: Election, visitor_id: int) -> dict[str, object]:
    proposals = await store.proposals.all_in(election.id)
    members = await store.members.all_in(election.id)
    entries = Counter(member.proposal_id for member in members)
    visitor = await store.members.of_user(election.id, visitor_id)
    urn = await store.votes.urn(election)
    shares = [
        {"number": n, "text": p.text, "balls": urn.shares[n] if urn.balls else entries[p.id] or 1}
        for n, p in enumerate(proposals, start=1)
    ]
    return {
        "election": election.id,
        "phase": election.phase,
        "shares": shares,
        "away": sum(member.away for member in members),
        "visitor_joined": bool(visitor and visitor.joined),
        "visitor_entered": bool(visitor and visitor.proposal_id),
        "winner": election.winner,
        "urn_winner": election.urn_winner,
    }

from dataclasses import fields, replace

from storage.members import Member
from triadic.ballot import Answer, Pair
from triadic.running.protocol import Presence, VoterState


def test_every_field_of_a_voters_state_comes_back_from_its_row():
    state = VoterState(
        entry=3,
        allowance=9,
        presence=Presence.HERE,
        on_screen=Pair(2, 5, True),
        quiet=True,
        offered_more=True,
        sittings=2,
        answered_before=1,
        answers=[Answer(Pair(1, 2), 2)],
        reminded=True,
        wave=4,
    )
    blank = VoterState(None, 0)
    assert all(getattr(state, f.name) != getattr(blank, f.name) for f in fields(VoterState))

    member = Member(election_id=1, user_id=1, ticket="t", language="en", entry=3)
    for stored in state, replace(blank, entry=3):
        member.set_voter_state(stored)
        row = Member.model_validate(member.model_dump())
        assert row.voter_state(stored.answers) == stored

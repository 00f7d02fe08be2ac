import sqlite3
from contextlib import closing
from dataclasses import fields, replace

from storage.members import VOTER_COLUMNS, Member, read_voter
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
        with closing(sqlite3.connect(":memory:")) as connection:
            values = ", ".join(f":{name} AS {name}" for name in Member.model_fields)
            query = f"SELECT {VOTER_COLUMNS} FROM (SELECT {values})"
            row = connection.execute(query, member.model_dump()).fetchone()
        # Unlike equality, this tells True from 1, and a `Presence` from its text.
        assert repr(read_voter(row, stored.answers)) == repr(stored)

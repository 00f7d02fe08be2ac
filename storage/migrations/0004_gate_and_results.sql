-- The ids of the other bots that were seen joining the group, as a JSON list.
ALTER TABLE chats ADD bots TEXT;

-- The notice that a vote has gone quiet, whose button has to go when the vote ends.
ALTER TABLE elections ADD quiet_notice_id INTEGER;
ALTER TABLE elections ADD quiet_notice_group INTEGER;

ALTER TABLE elections ADD hidden INTEGER NOT NULL DEFAULT 0;
ALTER TABLE elections ADD again_asked_unix REAL NOT NULL DEFAULT 0;
ALTER TABLE repeats ADD skipped INTEGER NOT NULL DEFAULT 0;
ALTER TABLE members ADD checked_unix REAL NOT NULL DEFAULT 0;

-- A chosen time, the quorum and the group's reminder. `time_chosen` stays NULL in older elections.
ALTER TABLE elections ADD time_chosen INTEGER;
ALTER TABLE elections ADD quorum TEXT;
ALTER TABLE elections ADD voter_count INTEGER NOT NULL DEFAULT 0;
ALTER TABLE elections ADD turnout INTEGER NOT NULL DEFAULT 0;
ALTER TABLE elections ADD vote_length REAL NOT NULL DEFAULT 0;
ALTER TABLE elections ADD group_reminded INTEGER NOT NULL DEFAULT 0;

ALTER TABLE elections ADD voters TEXT NOT NULL DEFAULT 'anyone';
-- A username has no user id until an account has used it. An erased row has none of the three.
CREATE TABLE voter_lists (
    id INTEGER PRIMARY KEY,
    election_id INTEGER NOT NULL REFERENCES elections,
    username TEXT,
    user_id INTEGER,
    name TEXT
);
CREATE INDEX voter_lists_by_election ON voter_lists (election_id);

-- No reference, since the operator may delete either election alone.
ALTER TABLE elections ADD run_off_of INTEGER;
CREATE INDEX elections_run_offs ON elections (run_off_of) WHERE run_off_of IS NOT NULL;
ALTER TABLE elections ADD has_entrants INTEGER NOT NULL DEFAULT 1;

CREATE INDEX proposals_removed ON proposals (election_id) WHERE removed;

ALTER TABLE proposals ADD edited INTEGER NOT NULL DEFAULT 0;
-- The proposal has no reference, since an author may take their words back after it has gone.
CREATE TABLE changes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    election_id INTEGER NOT NULL REFERENCES elections,
    member_id INTEGER NOT NULL REFERENCES members ON DELETE CASCADE,
    proposal_id INTEGER NOT NULL,
    words TEXT NOT NULL,
    wrote INTEGER NOT NULL,
    signed INTEGER NOT NULL,
    merged INTEGER NOT NULL,
    waiting INTEGER NOT NULL,
    was_entry INTEGER NOT NULL
);
CREATE INDEX changes_by_election ON changes (election_id);
CREATE INDEX changes_by_member ON changes (member_id);
CREATE INDEX changes_by_proposal ON changes (proposal_id);

CREATE TABLE removed_authors (
    election_id INTEGER NOT NULL REFERENCES elections,
    mark BLOB NOT NULL,
    proposal_id INTEGER NOT NULL,
    stopped INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (election_id, mark, proposal_id)
) WITHOUT ROWID;

ALTER TABLE elections ADD in_channel INTEGER NOT NULL DEFAULT 0;
ALTER TABLE elections ADD contact_ids TEXT NOT NULL DEFAULT '';
CREATE INDEX elections_contacts ON elections (contact_ids) WHERE contact_ids != '';
ALTER TABLE elections ADD told_of_limit INTEGER NOT NULL DEFAULT 0;

-- Tells whether a large ballot has changed while its entries were dealt in a thread.
ALTER TABLE counts ADD revision INTEGER NOT NULL DEFAULT 0;
CREATE TRIGGER revise_new_proposal AFTER INSERT ON proposals
BEGIN UPDATE counts SET revision = revision + 1 WHERE election_id = new.election_id; END;
CREATE TRIGGER revise_changed_proposal AFTER UPDATE OF text, photo_id, photo_key, removed ON proposals
BEGIN UPDATE counts SET revision = revision + 1 WHERE election_id = new.election_id; END;
CREATE TRIGGER revise_deleted_proposal AFTER DELETE ON proposals
BEGIN UPDATE counts SET revision = revision + 1 WHERE election_id = old.election_id; END;
CREATE TRIGGER revise_new_member AFTER INSERT ON members
BEGIN UPDATE counts SET revision = revision + 1 WHERE election_id = new.election_id; END;
CREATE TRIGGER revise_changed_member AFTER UPDATE OF proposal_id, has_left ON members
BEGIN UPDATE counts SET revision = revision + 1 WHERE election_id = new.election_id; END;
CREATE TRIGGER revise_deleted_member AFTER DELETE ON members
BEGIN UPDATE counts SET revision = revision + 1 WHERE election_id = old.election_id; END;

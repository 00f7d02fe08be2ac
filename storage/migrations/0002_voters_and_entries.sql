-- A voter is no longer an entry, a member may write several proposals, and one may be a photo.
-- The defaults are what an election of format 1 meant. Columns named *_at are in bot time.

ALTER TABLE uptime ADD bot_id INTEGER;

ALTER TABLE elections ADD rule TEXT NOT NULL DEFAULT 'triadic';
ALTER TABLE elections ADD record_version INTEGER NOT NULL DEFAULT 1;
ALTER TABLE elections ADD proposals_each INTEGER NOT NULL DEFAULT 3;
ALTER TABLE elections ADD collect REAL NOT NULL DEFAULT 86400;
ALTER TABLE elections ADD vote_ends_at REAL;
ALTER TABLE elections ADD organiser_channel INTEGER;
ALTER TABLE elections ADD command_id INTEGER;
ALTER TABLE elections ADD anchor_id INTEGER;
ALTER TABLE elections ADD in_comments INTEGER NOT NULL DEFAULT 0;
ALTER TABLE elections ADD opened_unix REAL NOT NULL DEFAULT 0;
ALTER TABLE elections ADD voting_since_unix REAL NOT NULL DEFAULT 0;
ALTER TABLE elections ADD warning_at REAL;
ALTER TABLE elections ADD alarm_at REAL;
ALTER TABLE elections ADD seconds_left REAL;
ALTER TABLE elections ADD stage TEXT NOT NULL DEFAULT 'open';
ALTER TABLE elections ADD group_size INTEGER;
ALTER TABLE elections ADD organiser_told INTEGER NOT NULL DEFAULT 0;
ALTER TABLE elections ADD last_call_posted INTEGER NOT NULL DEFAULT 0;
ALTER TABLE elections ADD urn_winner INTEGER;
ALTER TABLE elections ADD verdict TEXT;
ALTER TABLE elections ADD chart_file TEXT;
ALTER TABLE elections ADD behind INTEGER NOT NULL DEFAULT 0;
ALTER TABLE elections ADD news TEXT;
ALTER TABLE elections ADD told_up_to INTEGER NOT NULL DEFAULT 0;
UPDATE elections SET warning_at = due_at WHERE phase = 'voting' AND due_at < deadline;
UPDATE elections SET urn_winner = winner WHERE next_draw > 0;
-- Links are now folded with their case, which takes Python.
UPDATE elections SET behind = true WHERE phase = 'collecting';
CREATE INDEX elections_by_organiser ON elections (organiser_id) WHERE organiser_id IS NOT NULL;
CREATE INDEX elections_behind ON elections (id) WHERE behind OR news IS NOT NULL;

ALTER TABLE proposals ADD listed INTEGER NOT NULL DEFAULT 0;
ALTER TABLE proposals ADD photo_id TEXT;
ALTER TABLE proposals ADD photo_key TEXT;
ALTER TABLE proposals ADD photo_lost INTEGER NOT NULL DEFAULT 0;
CREATE INDEX photos ON proposals (election_id) WHERE photo_id IS NOT NULL;

-- A member with a presence is a voter.
ALTER TABLE members ADD presence TEXT;
UPDATE members SET presence = CASE
    WHEN away AND (user_id IS NULL OR has_left OR NOT reachable) THEN 'gone'
    WHEN away THEN 'away'
    WHEN token IS NOT NULL THEN 'called'
    ELSE 'resting'
END WHERE entry IS NOT NULL;
ALTER TABLE members DROP away;
ALTER TABLE members ADD away INTEGER AS (presence IS 'away' OR presence IS 'gone');
ALTER TABLE members ADD shown_quietly INTEGER NOT NULL DEFAULT 0;
ALTER TABLE members ADD sittings INTEGER NOT NULL DEFAULT 0;
ALTER TABLE members ADD answered_before INTEGER NOT NULL DEFAULT 0;
ALTER TABLE members ADD just_voting INTEGER NOT NULL DEFAULT 0;
ALTER TABLE members ADD told_of_names INTEGER NOT NULL DEFAULT 0;
UPDATE members SET told_of_names = true WHERE name IS NOT NULL;
ALTER TABLE members ADD proposed_in INTEGER;
ALTER TABLE members ADD cleared_up_to INTEGER NOT NULL DEFAULT 0;
ALTER TABLE members ADD first_picture_id INTEGER;
ALTER TABLE members ADD second_picture_id INTEGER;
ALTER TABLE members ADD reminder_id INTEGER;
ALTER TABLE members ADD number_in_record INTEGER;
DROP INDEX entrants;
CREATE INDEX members_departed ON members (election_id) WHERE has_left;
CREATE INDEX members_in_order ON members (election_id);

-- Who wrote what. Two members who send the same words are both its authors.
CREATE TABLE authors (
    election_id INTEGER NOT NULL REFERENCES elections,
    member_id INTEGER NOT NULL REFERENCES members,
    proposal_id INTEGER NOT NULL REFERENCES proposals,
    signed INTEGER NOT NULL,
    PRIMARY KEY (member_id, proposal_id)
) WITHOUT ROWID;
CREATE INDEX authors_by_proposal ON authors (proposal_id, signed);
INSERT INTO authors SELECT election_id, id, proposal_id, name IS NOT NULL FROM members
    WHERE wrote AND proposal_id IS NOT NULL;

-- What holds balls. At most one member holds an entry, by members.entry.
CREATE TABLE entries (
    election_id INTEGER NOT NULL REFERENCES elections,
    entry INTEGER NOT NULL,
    proposal INTEGER NOT NULL,
    PRIMARY KEY (election_id, entry)
) WITHOUT ROWID;
INSERT INTO entries SELECT members.election_id, entry, number
    FROM members JOIN proposals ON proposals.id = proposal_id WHERE entry IS NOT NULL;

ALTER TABLE seats RENAME TO old_seats;
CREATE TABLE seats (
    election_id INTEGER NOT NULL,
    entry INTEGER NOT NULL,
    low INTEGER NOT NULL,
    high INTEGER NOT NULL CHECK (low < high),
    repeat INTEGER NOT NULL CHECK (repeat IN (0, 1)),
    choice INTEGER NOT NULL CHECK (choice IN (low, high)),
    filled_by TEXT NOT NULL,
    PRIMARY KEY (election_id, entry, low, high, repeat),
    FOREIGN KEY (election_id, entry) REFERENCES entries
) WITHOUT ROWID;
INSERT INTO seats SELECT * FROM old_seats;
DROP TABLE old_seats;

-- An answer with no choice is "no preference". Positions order a voter's answers, for Undo.
ALTER TABLE answers RENAME TO old_answers;
CREATE TABLE answers (
    member_id INTEGER NOT NULL REFERENCES members,
    low INTEGER NOT NULL,
    high INTEGER NOT NULL CHECK (low < high),
    repeat INTEGER NOT NULL CHECK (repeat IN (0, 1)),
    election_id INTEGER NOT NULL,
    choice INTEGER CHECK (choice IN (low, high)),
    position INTEGER NOT NULL,
    PRIMARY KEY (member_id, low, high, repeat)
) WITHOUT ROWID;
INSERT INTO answers SELECT id, low, high, repeat, election_id, choice,
        row_number() OVER (PARTITION BY id ORDER BY repeat, low, high)
    FROM old_answers JOIN members USING (election_id, entry);
DROP TABLE old_answers;

-- A replay gives a finished election's urn.
DELETE FROM balls WHERE election_id IN (SELECT id FROM elections WHERE phase = 'finished');

-- Kept by triggers, so that the card costs the same however large the election.
CREATE TABLE counts (
    election_id INTEGER PRIMARY KEY REFERENCES elections,
    proposals INTEGER NOT NULL DEFAULT 0,
    listed INTEGER NOT NULL DEFAULT 0,
    joined INTEGER NOT NULL DEFAULT 0,
    entrants INTEGER NOT NULL DEFAULT 0
);
INSERT INTO counts SELECT id,
    (SELECT count(*) FROM proposals WHERE election_id = elections.id AND NOT removed),
    0,
    (SELECT count(*) FROM members WHERE election_id = elections.id AND joined),
    (SELECT count(proposal_id) FROM members WHERE election_id = elections.id)
FROM elections;
CREATE TRIGGER count_election AFTER INSERT ON elections BEGIN
    INSERT INTO counts (election_id) VALUES (new.id);
END;
CREATE TRIGGER count_new_proposal AFTER INSERT ON proposals WHEN NOT new.removed BEGIN
    UPDATE counts SET proposals = proposals + 1, listed = listed + new.listed
    WHERE election_id = new.election_id;
END;
CREATE TRIGGER count_changed_proposal AFTER UPDATE OF removed, listed ON proposals BEGIN
    UPDATE counts SET proposals = proposals + old.removed - new.removed,
        listed = listed + (new.listed AND NOT new.removed) - (old.listed AND NOT old.removed)
    WHERE election_id = new.election_id;
END;
CREATE TRIGGER count_deleted_proposal AFTER DELETE ON proposals WHEN NOT old.removed BEGIN
    UPDATE counts SET proposals = proposals - 1, listed = listed - old.listed
    WHERE election_id = old.election_id;
END;
CREATE TRIGGER count_new_member AFTER INSERT ON members BEGIN
    UPDATE counts
    SET joined = joined + new.joined, entrants = entrants + (new.proposal_id IS NOT NULL)
    WHERE election_id = new.election_id;
END;
CREATE TRIGGER count_changed_member AFTER UPDATE OF joined, proposal_id ON members BEGIN
    UPDATE counts SET joined = joined + new.joined - old.joined,
        entrants = entrants + (new.proposal_id IS NOT NULL) - (old.proposal_id IS NOT NULL)
    WHERE election_id = new.election_id;
END;
CREATE TRIGGER count_deleted_member AFTER DELETE ON members BEGIN
    UPDATE counts
    SET joined = joined - old.joined, entrants = entrants - (old.proposal_id IS NOT NULL)
    WHERE election_id = old.election_id;
END;

-- Something sent, which waits for its sender to say what it is.
CREATE TABLE drafts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    user_id INTEGER NOT NULL,
    election_id INTEGER REFERENCES elections,
    intent TEXT NOT NULL,
    contents TEXT NOT NULL,
    heading TEXT NOT NULL,
    album TEXT,
    unsigned INTEGER NOT NULL,
    sent_unix REAL NOT NULL
);
CREATE INDEX drafts_by_user ON drafts (user_id);
CREATE INDEX drafts_by_election ON drafts (election_id);

-- What a private chat last showed, since people type where they should tap.
CREATE TABLE prompts (
    user_id INTEGER PRIMARY KEY,
    election_id INTEGER NOT NULL REFERENCES elections,
    kind TEXT NOT NULL,
    shown_unix REAL NOT NULL
);

-- One-way marks of voters who were forgotten in mid-vote, and so may not vote again.
CREATE TABLE spent_votes (
    election_id INTEGER NOT NULL REFERENCES elections,
    mark BLOB NOT NULL,
    PRIMARY KEY (election_id, mark)
) WITHOUT ROWID;

CREATE INDEX outbox_by_chat ON outbox (chat_id);

ALTER TABLE sightings ADD gone INTEGER NOT NULL DEFAULT 0;

CREATE TABLE chats (
    chat_id INTEGER PRIMARY KEY,
    zone TEXT,
    former_id INTEGER,
    moved_unix REAL,
    refused INTEGER NOT NULL DEFAULT 0
);

-- A command that waits for the group's time zone.
CREATE TABLE zone_questions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    chat_id INTEGER NOT NULL,
    user_id INTEGER NOT NULL,
    message TEXT NOT NULL,
    request TEXT NOT NULL,
    command TEXT NOT NULL,
    asked_unix REAL NOT NULL,
    UNIQUE (user_id, chat_id)
);

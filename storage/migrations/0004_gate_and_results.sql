-- The ids of the other bots that were seen joining the group, as a JSON list.
ALTER TABLE chats ADD bots TEXT;

-- The notice that a vote has gone quiet, whose button has to go when the vote ends.
ALTER TABLE elections ADD quiet_notice_id INTEGER;
ALTER TABLE elections ADD quiet_notice_group INTEGER;

ALTER TABLE elections ADD hidden INTEGER NOT NULL DEFAULT 0;
ALTER TABLE repeats ADD skipped INTEGER NOT NULL DEFAULT 0;
ALTER TABLE members ADD checked_unix REAL NOT NULL DEFAULT 0;

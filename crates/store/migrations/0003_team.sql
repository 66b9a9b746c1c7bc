-- Invitations, named keys, embed tokens and history.

ALTER TABLE api_keys ADD COLUMN name TEXT NOT NULL DEFAULT 'First key';
ALTER TABLE api_keys ADD COLUMN last_used BIGINT;
ALTER TABLE api_keys ADD COLUMN revoked BIGINT;

CREATE TABLE invitations (
    id TEXT PRIMARY KEY,
    merchant TEXT NOT NULL REFERENCES merchants,
    email TEXT NOT NULL,
    role TEXT NOT NULL,
    token_hash TEXT NOT NULL UNIQUE,
    -- The user who made it, with whose ownership it ends. Null when a command made it.
    issuer TEXT,
    expires BIGINT NOT NULL
);

CREATE TABLE embed_tokens (
    token_hash TEXT PRIMARY KEY,
    id TEXT NOT NULL,
    scope BIGINT NOT NULL REFERENCES scopes,
    -- The key or the user who made it, with whom it ends.
    issuer TEXT NOT NULL,
    issuer_name TEXT NOT NULL,
    allowance TEXT NOT NULL,
    expires BIGINT NOT NULL
);
CREATE INDEX embed_tokens_by_expiry ON embed_tokens (scope, expires);

CREATE TABLE history (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    actor_kind TEXT NOT NULL,
    actor_id TEXT,
    actor_name TEXT NOT NULL,
    action TEXT NOT NULL,
    subject TEXT NOT NULL,
    name TEXT NOT NULL,
    record_type TEXT NOT NULL,
    record TEXT NOT NULL,
    changes TEXT NOT NULL,
    search_folded TEXT NOT NULL,
    created BIGINT NOT NULL,
    PRIMARY KEY (scope, seq)
);
CREATE INDEX history_by_record ON history (scope, record, seq);
CREATE INDEX history_by_subject ON history (scope, subject, seq);

-- Indexes that keep lists and searches quick as a merchant grows.

CREATE INDEX jobs_failing ON jobs (scope, seq) WHERE retry IS NOT NULL;
CREATE INDEX subscriptions_by_status ON subscriptions (scope, status, seq);
CREATE INDEX credits_watched ON credits (scope, seq) WHERE watchlist = 1;
CREATE INDEX payers_blocked ON payers (scope, kind, seq) WHERE status = 'blocked';

-- Every three letters in a row of a payer's searchable text. A row's id is its scope above 40 bits of
-- its key, and two line ends follow the text so that its last letters begin a trigram too.
/*sqlite:
CREATE VIRTUAL TABLE payer_trigrams USING fts5(
    text, tokenize = 'trigram case_sensitive 1', content = '', contentless_delete = 1, detail = none
);
CREATE VIRTUAL TABLE payer_trigram_terms USING fts5vocab(payer_trigrams, row);
INSERT INTO payer_trigrams (rowid, text) SELECT (scope << 40) + seq, search_folded || char(10, 10) FROM payers;
CREATE TRIGGER payer_added AFTER INSERT ON payers BEGIN
    INSERT INTO payer_trigrams (rowid, text) VALUES ((new.scope << 40) + new.seq, new.search_folded || char(10, 10));
END;
CREATE TRIGGER payer_changed AFTER UPDATE ON payers WHEN old.search_folded <> new.search_folded BEGIN
    UPDATE payer_trigrams SET text = new.search_folded || char(10, 10) WHERE rowid = (new.scope << 40) + new.seq;
END;
CREATE TRIGGER payer_erased AFTER DELETE ON payers BEGIN
    DELETE FROM payer_trigrams WHERE rowid = (old.scope << 40) + old.seq;
END;
*/

-- Where pg_trgm cannot be had, searches give the same answers by scanning.
--postgres: DO $$ BEGIN
--postgres:     CREATE EXTENSION IF NOT EXISTS pg_trgm;
--postgres:     CREATE INDEX payers_by_trigram ON payers USING gin (search_folded gin_trgm_ops) WITH (gin_pending_list_limit = 256);
--postgres: EXCEPTION WHEN OTHERS THEN NULL;
--postgres: END $$;

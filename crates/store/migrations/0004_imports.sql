-- Imports. The file itself is never stored. Times are on the real clock.

CREATE TABLE imports (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    kind TEXT NOT NULL,
    filename TEXT,
    dry_run BIGINT NOT NULL,
    headers TEXT NOT NULL,
    unused_columns TEXT NOT NULL,
    row_count BIGINT NOT NULL,
    made BIGINT NOT NULL,
    skipped BIGINT NOT NULL,
    failed BIGINT NOT NULL,
    finished BIGINT NOT NULL,
    failure TEXT,
    started BIGINT NOT NULL,
    -- Of the last rows. One that is unfinished and has long been still has lost its server.
    advanced BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, id)
);

CREATE TABLE failed_rows (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    import BIGINT NOT NULL,
    number BIGINT NOT NULL,
    problems TEXT NOT NULL,
    -- Encrypted, because a column that is left unused can hold anything.
    cells_sealed TEXT NOT NULL,
    PRIMARY KEY (scope, seq),
    FOREIGN KEY (scope, import) REFERENCES imports
);
CREATE INDEX failed_rows_by_import ON failed_rows (scope, import, seq);

-- What the overview and sorted lists ask for.

CREATE INDEX invoices_by_issue ON invoices (scope, issued);
CREATE INDEX settlements_by_time ON settlements (scope, kind, created);
CREATE INDEX charges_failed ON charges (scope, invoice) WHERE status = 'failed';
CREATE INDEX payers_by_name ON payers (scope, kind, name_folded, seq);

-- The payers whom the last threshold check found close to it. `seq` is the payer's.
CREATE TABLE near_thresholds (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    noticed BIGINT NOT NULL,
    PRIMARY KEY (scope, seq)
);

-- `upgrades.rs` fills in the columns that SQL cannot compute.

ALTER TABLE settings ADD COLUMN strict_parameters BIGINT NOT NULL DEFAULT 0;
ALTER TABLE settings ADD COLUMN stripe_fault TEXT;
ALTER TABLE settings ADD COLUMN last_deleted_event BIGINT NOT NULL DEFAULT 0;

ALTER TABLE payers ADD COLUMN vat_consultation TEXT;
ALTER TABLE payers ADD COLUMN name_search TEXT;
ALTER TABLE products ADD COLUMN name_search TEXT;

-- The day that an issued invoice prints, and the zone in which its dates were written.
ALTER TABLE invoices ADD COLUMN issue_date TEXT;
ALTER TABLE invoices ADD COLUMN time_zone TEXT;
UPDATE invoices SET time_zone = (SELECT time_zone FROM settings WHERE settings.scope = invoices.scope)
WHERE issued IS NOT NULL;

-- The part of a credit note that went back to promotional credits.
ALTER TABLE settlements ADD COLUMN promotional BIGINT NOT NULL DEFAULT 0;

-- When money that was paid ahead of any invoice came in.
ALTER TABLE balance_entries ADD COLUMN paid BIGINT;
CREATE INDEX balance_entries_by_payment ON balance_entries (scope, paid) WHERE paid IS NOT NULL;

ALTER TABLE charges ADD COLUMN is_hard_decline BIGINT NOT NULL DEFAULT 0;
CREATE INDEX charges_pending ON charges (scope, invoice) WHERE status = 'pending';

-- Charges, mail, webhooks and the VAT check.

ALTER TABLE settings ADD COLUMN email TEXT;
ALTER TABLE settings ADD COLUMN tax_id TEXT;
ALTER TABLE settings ADD COLUMN vat_check BIGINT NOT NULL DEFAULT 0;
ALTER TABLE settings ADD COLUMN stripe_key_sealed TEXT;
ALTER TABLE payers ADD COLUMN vat_status TEXT;
ALTER TABLE payment_methods ADD COLUMN refusal TEXT;

-- What is to be done outside the server, written with its cause. `due` is on the real clock. A
-- server takes an errand by naming itself the holder and pushing `due` ahead, again and again.
CREATE TABLE errands (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    kind TEXT NOT NULL,
    subject TEXT NOT NULL,
    due BIGINT NOT NULL,
    failures BIGINT NOT NULL,
    holder TEXT,
    created BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, kind, subject)
);
CREATE INDEX errands_by_due ON errands (kind, due);

CREATE TABLE charges (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    invoice BIGINT NOT NULL,
    payer BIGINT NOT NULL,
    status TEXT NOT NULL,
    cause TEXT NOT NULL,
    -- What was due when it began, and what the gateway is asked for, which may be rounded up.
    amount_due BIGINT NOT NULL,
    amount BIGINT NOT NULL,
    currency TEXT NOT NULL,
    gateway TEXT NOT NULL,
    method TEXT NOT NULL,
    method_title TEXT NOT NULL,
    gateway_reference TEXT,
    failure_code TEXT,
    reason TEXT,
    created BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, id),
    FOREIGN KEY (scope, invoice) REFERENCES invoices
);
CREATE INDEX charges_by_invoice ON charges (scope, invoice, seq);

CREATE TABLE mail (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    payer BIGINT NOT NULL,
    invoice BIGINT,
    kind TEXT NOT NULL,
    status TEXT NOT NULL,
    recipient TEXT NOT NULL,
    subject TEXT NOT NULL,
    body TEXT NOT NULL,
    attempts BIGINT NOT NULL,
    error TEXT,
    created BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, id)
);
CREATE INDEX mail_by_payer ON mail (scope, payer, seq);
CREATE INDEX mail_by_status ON mail (scope, status, seq);

CREATE TABLE webhooks (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    url TEXT NOT NULL,
    description TEXT,
    event_codes TEXT NOT NULL,
    active BIGINT NOT NULL,
    secret_sealed TEXT NOT NULL,
    failure TEXT,
    created BIGINT NOT NULL,
    updated BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, id)
);

-- Its times are on the real clock.
CREATE TABLE deliveries (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    webhook BIGINT NOT NULL,
    activity BIGINT NOT NULL,
    status TEXT NOT NULL,
    attempts BIGINT NOT NULL,
    response_status BIGINT,
    response_body TEXT,
    error TEXT,
    last_attempt BIGINT,
    created BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, id),
    FOREIGN KEY (scope, webhook) REFERENCES webhooks
);
CREATE INDEX deliveries_by_webhook ON deliveries (scope, webhook, seq);
CREATE INDEX deliveries_by_status ON deliveries (scope, webhook, status, seq);

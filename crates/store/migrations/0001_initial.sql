-- One body of SQL for both databases. A block comment that starts with "sqlite:" is SQL there only.
-- Times are milliseconds since the Unix epoch, flags are 0 or 1, money is in minor units, and
-- decimals are text, because SQLite would add them as floats.

CREATE TABLE key_check (
    only_row BIGINT PRIMARY KEY,
    fingerprint TEXT NOT NULL
);

CREATE TABLE merchants (
    id TEXT PRIMARY KEY,
    slug TEXT NOT NULL UNIQUE,
    created BIGINT NOT NULL
);

-- A merchant in one mode. Its row is the lock that every write to its books takes.
CREATE TABLE scopes (
    id BIGINT PRIMARY KEY,
    merchant TEXT NOT NULL REFERENCES merchants,
    live BIGINT NOT NULL,
    UNIQUE (merchant, live)
);

CREATE TABLE api_keys (
    id TEXT PRIMARY KEY,
    scope BIGINT NOT NULL REFERENCES scopes,
    secret_hash TEXT NOT NULL UNIQUE,
    last_four TEXT NOT NULL,
    created BIGINT NOT NULL
);

CREATE TABLE users (
    id TEXT PRIMARY KEY,
    merchant TEXT NOT NULL REFERENCES merchants,
    email TEXT NOT NULL,
    email_folded TEXT NOT NULL,
    password_hash TEXT NOT NULL,
    role TEXT NOT NULL,
    last_live BIGINT NOT NULL,
    created BIGINT NOT NULL,
    UNIQUE (email_folded, merchant)
);

CREATE TABLE sessions (
    token_hash TEXT PRIMARY KEY,
    user_id TEXT NOT NULL REFERENCES users,
    expires BIGINT NOT NULL
);

CREATE TABLE sign_in_attempts (
    bucket TEXT PRIMARY KEY,
    attempts BIGINT NOT NULL,
    resets BIGINT NOT NULL
);

-- The books. Every table below is keyed by its scope and a number counted within that scope, so a
-- reference cannot cross merchants or modes, and `seq` is the order of creation.

CREATE TABLE settings (
    scope BIGINT NOT NULL REFERENCES scopes,
    seq BIGINT NOT NULL,
    name TEXT NOT NULL,
    address TEXT,
    currency TEXT NOT NULL,
    time_zone TEXT NOT NULL,
    threshold BIGINT NOT NULL,
    embed_origins TEXT NOT NULL,
    allow_moves_to TEXT NOT NULL,
    held_clock BIGINT,
    PRIMARY KEY (scope, seq)
);

CREATE TABLE replays (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    credential TEXT NOT NULL,
    idempotency_key TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    response_sealed TEXT NOT NULL,
    expires BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, credential, idempotency_key)
);
CREATE INDEX replays_by_expiry ON replays (scope, expires);

-- Customers and accounts.
CREATE TABLE payers (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    kind TEXT NOT NULL,
    id TEXT NOT NULL,
    status TEXT NOT NULL,
    deleted BIGINT,
    created BIGINT NOT NULL,
    updated BIGINT NOT NULL,
    version BIGINT NOT NULL,
    moved_away BIGINT NOT NULL,
    id_folded TEXT NOT NULL,
    name_folded TEXT,
    first_name_folded TEXT,
    last_name_folded TEXT,
    company_folded TEXT,
    email_folded TEXT,
    phone_folded TEXT,
    search_folded TEXT NOT NULL,
    account_type TEXT,
    name TEXT,
    first_name TEXT,
    last_name TEXT,
    company TEXT,
    email TEXT,
    phone TEXT,
    external_id TEXT,
    date_of_birth TEXT,
    ssn_sealed TEXT,
    billing_address TEXT,
    shipping_address TEXT,
    tax_id TEXT,
    tax_exempt BIGINT NOT NULL,
    exempt_number TEXT,
    net_term_days BIGINT NOT NULL,
    threshold BIGINT,
    description TEXT,
    invoice_notes TEXT,
    metadata TEXT NOT NULL,
    -- The parts of a billing address that only one dialect has, so that the others leave them alone.
    billing_addressee TEXT,
    locale TEXT,
    auto_collection BIGINT NOT NULL,
    allow_direct_debit BIGINT NOT NULL,
    entity_code TEXT,
    fraud_flag TEXT,
    created_from_ip TEXT,
    preferred_currency TEXT,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, kind, id)
);
CREATE INDEX payers_by_kind ON payers (scope, kind, seq);
CREATE INDEX payers_by_creation ON payers (scope, kind, created, seq);
CREATE INDEX payers_by_email ON payers (scope, email_folded);

CREATE TABLE contacts (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    payer BIGINT NOT NULL,
    first_name TEXT,
    last_name TEXT,
    email TEXT NOT NULL,
    phone TEXT,
    label TEXT,
    enabled BIGINT NOT NULL,
    send_account_email BIGINT NOT NULL,
    send_billing_email BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, payer, id),
    FOREIGN KEY (scope, payer) REFERENCES payers
);

CREATE TABLE payment_methods (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    payer BIGINT NOT NULL,
    kind TEXT NOT NULL,
    gateway TEXT NOT NULL,
    gateway_account TEXT,
    reference TEXT NOT NULL,
    is_token BIGINT NOT NULL,
    card TEXT,
    is_default BIGINT NOT NULL,
    created BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, id),
    FOREIGN KEY (scope, payer) REFERENCES payers
);
CREATE INDEX payment_methods_by_payer ON payment_methods (scope, payer, seq);

CREATE TABLE products (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    name_folded TEXT NOT NULL,
    description TEXT,
    url TEXT,
    active BIGINT NOT NULL,
    shippable BIGINT NOT NULL,
    billing_interval TEXT,
    price BIGINT,
    currency TEXT NOT NULL,
    credits TEXT,
    metadata TEXT NOT NULL,
    created BIGINT NOT NULL,
    updated BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, id)
);

CREATE TABLE phases (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    product BIGINT NOT NULL,
    ordinal BIGINT NOT NULL,
    name TEXT,
    pricing TEXT NOT NULL,
    currency TEXT NOT NULL,
    periods BIGINT,
    created BIGINT NOT NULL,
    updated BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, product, ordinal),
    FOREIGN KEY (scope, product) REFERENCES products
);

CREATE TABLE meters (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    event_name TEXT NOT NULL,
    aggregation TEXT NOT NULL,
    active BIGINT NOT NULL,
    display_name TEXT,
    search_folded TEXT NOT NULL,
    description TEXT,
    price TEXT NOT NULL,
    currency TEXT NOT NULL,
    markup TEXT,
    product BIGINT,
    created BIGINT NOT NULL,
    updated BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, id),
    UNIQUE (scope, event_name),
    FOREIGN KEY (scope, product) REFERENCES products
);

CREATE TABLE subscriptions (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    payer BIGINT NOT NULL,
    product BIGINT NOT NULL,
    status TEXT NOT NULL,
    -- The product's terms, copied at the start.
    product_name TEXT NOT NULL,
    price BIGINT NOT NULL,
    currency TEXT NOT NULL,
    billing_interval TEXT NOT NULL,
    credits TEXT,
    phases TEXT NOT NULL,
    started BIGINT NOT NULL,
    period_index BIGINT NOT NULL,
    period_start BIGINT NOT NULL,
    period_end BIGINT NOT NULL,
    cancel_at_period_end BIGINT NOT NULL,
    canceled BIGINT,
    metadata TEXT NOT NULL,
    updated BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, id),
    FOREIGN KEY (scope, payer) REFERENCES payers,
    FOREIGN KEY (scope, product) REFERENCES products
);
CREATE INDEX subscriptions_by_payer ON subscriptions (scope, payer, seq);
CREATE INDEX subscriptions_by_product ON subscriptions (scope, product, seq);

CREATE TABLE credits (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    payer BIGINT NOT NULL,
    product BIGINT NOT NULL,
    subscription BIGINT,
    amount TEXT NOT NULL,
    available TEXT NOT NULL,
    starts BIGINT,
    expires BIGINT NOT NULL,
    limited BIGINT NOT NULL,
    watchlist BIGINT NOT NULL,
    voided BIGINT,
    -- The newest event when this was issued. It never covers that one, or an older one.
    after_event BIGINT NOT NULL,
    created BIGINT NOT NULL,
    updated BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, id),
    FOREIGN KEY (scope, payer) REFERENCES payers,
    FOREIGN KEY (scope, product) REFERENCES products,
    FOREIGN KEY (scope, subscription) REFERENCES subscriptions
);
CREATE INDEX credits_by_payer ON credits (scope, payer, seq);
CREATE INDEX credits_by_product ON credits (scope, product, seq);

CREATE TABLE invoices (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    payer BIGINT NOT NULL,
    subscription BIGINT,
    number BIGINT,
    status TEXT NOT NULL,
    reason TEXT NOT NULL,
    collection TEXT NOT NULL,
    currency TEXT NOT NULL,
    subtotal BIGINT NOT NULL,
    promotional BIGINT NOT NULL,
    tax BIGINT NOT NULL,
    total BIGINT NOT NULL,
    amount_due BIGINT NOT NULL,
    net_terms BIGINT NOT NULL,
    due_date TEXT,
    issued BIGINT,
    created BIGINT NOT NULL,
    updated BIGINT NOT NULL,
    description TEXT,
    memo TEXT,
    -- Buyer, seller, tax and notes as they stood at issue.
    particulars TEXT,
    metadata TEXT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, id),
    UNIQUE (scope, number),
    FOREIGN KEY (scope, payer) REFERENCES payers,
    FOREIGN KEY (scope, subscription) REFERENCES subscriptions
);
CREATE INDEX invoices_by_payer ON invoices (scope, payer, seq);
CREATE INDEX invoices_by_status ON invoices (scope, status, seq);
CREATE INDEX invoices_by_subscription ON invoices (scope, subscription, seq);

CREATE TABLE invoice_lines (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    invoice BIGINT NOT NULL,
    meter BIGINT,
    description TEXT NOT NULL,
    amount BIGINT NOT NULL,
    period_start BIGINT,
    period_end BIGINT,
    metered TEXT,
    PRIMARY KEY (scope, seq),
    FOREIGN KEY (scope, invoice) REFERENCES invoices,
    FOREIGN KEY (scope, meter) REFERENCES meters
);
CREATE INDEX invoice_lines_by_invoice ON invoice_lines (scope, invoice, seq);

-- Payments, applied balances and credit notes.
CREATE TABLE settlements (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    invoice BIGINT NOT NULL,
    kind TEXT NOT NULL,
    amount BIGINT NOT NULL,
    -- The part of `amount` that lowered what was due. The rest went to a balance.
    applied BIGINT NOT NULL,
    currency TEXT NOT NULL,
    note TEXT,
    created BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    FOREIGN KEY (scope, invoice) REFERENCES invoices
);
CREATE INDEX settlements_by_invoice ON settlements (scope, invoice, seq);

-- The ledger of the three money balances. A payer's newest entry holds each one's amount.
CREATE TABLE balance_entries (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    payer BIGINT NOT NULL,
    balance TEXT NOT NULL,
    cause TEXT NOT NULL,
    amount BIGINT NOT NULL,
    amount_after BIGINT NOT NULL,
    currency TEXT NOT NULL,
    invoice BIGINT,
    description TEXT,
    payment TEXT,
    created BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    FOREIGN KEY (scope, payer) REFERENCES payers
);
CREATE INDEX balance_entries_by_payer ON balance_entries (scope, payer, seq);

CREATE TABLE tax_rates (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    percentage TEXT NOT NULL,
    country TEXT NOT NULL,
    state TEXT,
    created BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, id)
);

-- The big table: narrow, with two indexes and no foreign key. An event's public id is made of
-- `seq` and `salt`, so it needs no index of its own.
CREATE TABLE events (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    salt BIGINT NOT NULL,
    meter BIGINT NOT NULL,
    payer BIGINT NOT NULL,
    lot BIGINT NOT NULL,
    reference TEXT NOT NULL,
    value TEXT NOT NULL,
    credited TEXT NOT NULL,
    markup TEXT,
    unique_key TEXT,
    dated BIGINT NOT NULL,
    created BIGINT NOT NULL,
    corrected BIGINT,
    PRIMARY KEY (scope, seq)
) /*sqlite: WITHOUT ROWID*/;
CREATE UNIQUE INDEX events_by_reference ON events (scope, meter, reference);
CREATE INDEX events_by_payer ON events (scope, payer, meter, dated);

-- The totals of events that share a payer, a meter, an hour and a fate. Reports add lots up, and
-- an invoice takes lots, so neither touches the events.
CREATE TABLE lots (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    payer BIGINT NOT NULL,
    meter BIGINT NOT NULL,
    hour BIGINT NOT NULL,
    markup TEXT,
    pooled BIGINT NOT NULL,
    state TEXT NOT NULL,
    invoice BIGINT,
    events BIGINT NOT NULL,
    value TEXT NOT NULL,
    credited TEXT NOT NULL,
    PRIMARY KEY (scope, seq)
) /*sqlite: WITHOUT ROWID*/;
CREATE INDEX lots_by_payer ON lots (scope, payer, meter, hour);
CREATE INDEX lots_by_meter ON lots (scope, meter, hour);
CREATE INDEX lots_by_invoice ON lots (scope, invoice, payer);

-- A meter's totals over all payers. Every zone's midnight falls on a quarter hour.
CREATE TABLE meter_totals (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    meter BIGINT NOT NULL,
    quarter_hour BIGINT NOT NULL,
    events BIGINT NOT NULL,
    pooled_events BIGINT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (scope, seq)
) /*sqlite: WITHOUT ROWID*/;
CREATE UNIQUE INDEX meter_totals_by_meter ON meter_totals (scope, meter, quarter_hour);

CREATE TABLE credit_entries (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    credit BIGINT NOT NULL,
    cause TEXT NOT NULL,
    amount TEXT NOT NULL,
    event BIGINT,
    created BIGINT NOT NULL,
    PRIMARY KEY (scope, seq)
) /*sqlite: WITHOUT ROWID*/;
CREATE INDEX credit_entries_by_credit ON credit_entries (scope, credit, seq);
CREATE INDEX credit_entries_by_event ON credit_entries (scope, event);

-- Ranges over which a mean or a set of keys has been billed.
CREATE TABLE closed_ranges (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    payer BIGINT NOT NULL,
    meter BIGINT NOT NULL,
    range_start BIGINT NOT NULL,
    range_end BIGINT NOT NULL,
    invoice BIGINT NOT NULL,
    PRIMARY KEY (scope, seq),
    FOREIGN KEY (scope, invoice) REFERENCES invoices
);
CREATE INDEX closed_ranges_by_payer ON closed_ranges (scope, payer, meter, range_end);
CREATE INDEX closed_ranges_by_invoice ON closed_ranges (scope, invoice);

-- The scheduler's whole state. `due` is on the merchant's clock, `retry` on the real one.
CREATE TABLE jobs (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    task TEXT NOT NULL,
    rank BIGINT NOT NULL,
    payer BIGINT NOT NULL,
    subject BIGINT NOT NULL,
    due BIGINT NOT NULL,
    failures BIGINT NOT NULL,
    retry BIGINT,
    error TEXT,
    PRIMARY KEY (scope, seq),
    UNIQUE (scope, payer, task, subject)
);
CREATE INDEX jobs_by_due ON jobs (scope, due, rank, subject);

-- What happened, as webhook bodies.
CREATE TABLE activity (
    scope BIGINT NOT NULL,
    seq BIGINT NOT NULL,
    id TEXT NOT NULL,
    kind TEXT NOT NULL,
    created BIGINT NOT NULL,
    data TEXT NOT NULL,
    PRIMARY KEY (scope, seq)
);
CREATE INDEX activity_by_kind ON activity (scope, kind, seq);

"""Two busy servers share a few of PostgreSQL's sessions, through PgBouncer in transaction mode."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from harness import psql
from harness.check import equal, wait_until
from harness.client import Client
from harness.ledger import Ledger
from harness.load import Load
from harness.pgbouncer import SESSIONS
from harness.postgres import Database
from harness.run import Run
from harness.shop import METER, UNIT_CENTS, gapless_invoices, month, new_customer, reported_usage
from harness.store import Store

IMPORTED_EVENTS = 500
# PgBouncer sets the excepted ones itself, for each client.
LEFT_BEHIND = """
    SELECT 'setting ' || name FROM pg_settings WHERE source = 'session' AND name NOT LIKE 'transaction%'
    AND name NOT IN ('application_name', 'client_encoding', 'DateStyle', 'TimeZone', 'standard_conforming_strings')
    UNION ALL SELECT 'statement ' || statement FROM pg_prepared_statements
    UNION ALL SELECT 'cursor ' || statement FROM pg_cursors
    UNION ALL SELECT 'table ' || relname FROM pg_class WHERE relnamespace = pg_my_temp_schema()
    UNION ALL SELECT 'advisory lock' FROM pg_locks WHERE locktype = 'advisory'
"""


def scenario(run: Run) -> str:
    port = run.pgbouncer(run.cluster).port
    databases = [run.cluster.new_database() for _ in range(2)]
    store = run.store_at(databases[0].url_through(port))
    # Both find the database empty, and only one may set it up.
    servers = [store.launch() for _ in range(2)]
    for server in servers:
        server.ready()
    key = store.create_merchant()["sandbox_key"]
    apis = [server.client(key) for server in servers]
    ledger, backup = Ledger(apis[0]), run.folder() / "backup.gz"
    with Load(ledger, apis * 4, run.rng) as load:
        load.wait_for_progress(10)
        promised = ledger.acknowledged()
        store.command("backup", backup)
    load.check_none_refused()
    equal(len(load.cut_off), 0, "the requests left unanswered")
    ledger.settle(apis[1])
    check_billing(apis, import_usage(apis[1]))
    store.verify()
    check_nothing_left(store, databases[0])

    copy = run.store_at(databases[1].url_through(port), key_of=store)
    copy.command("restore", backup)
    copy.verify()
    ledger.check_kept(copy.serve().client(key), promised)
    check_nothing_left(copy, databases[1])
    return f"{len(ledger.writes)} writes, an import, billing, a backup and a restore on {SESSIONS} sessions"


def import_usage(api: Client) -> str:
    """Returns the customer whose usage it is."""
    customer, before = new_customer(api, "imported"), reported_usage(api)
    rows = "".join(f"{customer},{METER},row-{number},1\n" for number in range(IMPORTED_EVENTS))
    started = api.upload("/imports/usage?billable=true", f"customer,event_name,reference,value\n{rows}".encode())
    path = f"/imports/{started.must_be(200).json['id']}"
    wait_until(lambda: api.get(path)["status"] != "running", "the import ends")
    equal(reported_usage(api) - before, IMPORTED_EVENTS, "the imported usage")
    return customer


def check_billing(apis: list[Client], imported: str) -> None:
    subscriptions = len(gapless_invoices(apis[0]))
    with ThreadPoolExecutor(len(apis)) as pool:
        list(pool.map(lambda api: api.post("/test_clock", now=month(2)), apis))
    renewals = [invoice for invoice in gapless_invoices(apis[0]) if invoice["billing_reason"] == "renewal"]
    equal(len(renewals), 2 * subscriptions, "the renewals of two months")
    totals = [invoice["total"] for invoice in apis[0].get(f"/invoices?customer={imported}")["data"]]
    equal(totals, [IMPORTED_EVENTS * UNIT_CENTS], "the invoices for the imported usage")


def check_nothing_left(store: Store, database: Database) -> None:
    """Holds every pooled session at once, so that none is missed."""
    sessions = "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND usename = current_user"
    used, seen = set(database.sql(f"{sessions} AND pid <> pg_backend_pid()")), set()
    with ExitStack() as held:
        for _ in range(SESSIONS):
            ask = held.enter_context(psql.transaction(store.url))
            equal(ask(LEFT_BEHIND), [], "what is left in a pooled session")
            seen.update(ask("SELECT pg_backend_pid()"))
    equal(used - seen, set(), "the sessions that were used and not looked into")

"""The database's address leads to a streaming standby for a while. No server is restarted."""

from harness.check import equal, wait_until
from harness.client import Client
from harness.forwarder import forwarding
from harness.ledger import Ledger
from harness.load import Load
from harness.postgres import Cluster
from harness.run import Run

# More than a server has connections, so that a bad one left in its pool is met.
WRITES = 16


def scenario(run: Run) -> str:
    primary = run.new_cluster()
    database = primary.new_database()
    store = run.store_at(database.url)
    key = store.create_merchant()["sandbox_key"]
    standby = run.new_cluster(standby_of=primary)
    forwarder, pooler = run.cleanup.enter_context(forwarding(primary.port)), run.pgbouncer(primary)
    routes = [(standby.port, primary.port), (forwarder.port,), (pooler.port,)]
    stores = [run.store_at(database.url_through(*ports), key_of=store) for ports in routes]
    apis = [each.serve().client(key) for each in stores]
    of_both, *of_one = apis
    ledger = Ledger(of_both)

    def lead_to_standby() -> None:
        forwarder.target = standby.port
        forwarder.cut_connections()
        pooler.point_at(standby)
        check_refused(run, ledger, of_one)

    check_writable(run, ledger, apis)
    lead_to_standby()
    check_writable(run, ledger, [of_both])
    # Whatever has connected to the standby stays connected.
    forwarder.target = primary.port
    pooler.point_at(primary)
    check_writable(run, ledger, apis)

    lead_to_standby()
    wait_until_caught_up(standby, primary)
    primary.stop("fast")
    check_refused(run, ledger, [of_both])
    standby.promote()
    check_writable(run, ledger, apis)
    refused = len(ledger.writes) - len(ledger.acknowledged())
    ledger.settle(of_both)
    stores[0].verify()
    return f"{refused} of {len(ledger.writes)} writes got 503; by two hosts, by one address and through PgBouncer"


def check_writable(run: Run, ledger: Ledger, apis: list[Client]) -> None:
    with Load(ledger, apis * 4, run.rng) as load:
        load.wait_for_progress(WRITES // 4)
    load.check_none_refused()
    equal(len(load.cut_off), 0, "the requests left unanswered")
    for api in apis:
        api.send("GET", "/healthz").must_be(200, what="the health check")


def check_refused(run: Run, ledger: Ledger, apis: list[Client]) -> None:
    for api in apis:
        for _ in range(WRITES):
            ledger.draw(run.rng).send(api).must_be(503, "database_unreachable", "a write to a standby")
        api.send("GET", "/healthz").must_be(503, what="the health check on a standby")


def wait_until_caught_up(standby: Cluster, primary: Cluster) -> None:
    [written] = primary.sql("SELECT pg_current_wal_flush_lsn()")
    wait_until(lambda: standby.sql(f"SELECT pg_last_wal_replay_lsn() >= '{written}'") == ["t"], "the standby has all")

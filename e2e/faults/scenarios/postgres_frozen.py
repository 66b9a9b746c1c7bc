"""A PostgreSQL that has gone silent gets a 503, and one that is only waiting for a lock does not."""

from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

from harness import psql
from harness.check import wait_until
from harness.client import Reply
from harness.killing import seconds_taken
from harness.ledger import Ledger
from harness.pgbouncer import SESSIONS
from harness.postgres import Cluster
from harness.run import Run

QUEUE = 30
# Longer than a server takes to give up a silent PostgreSQL that it reaches directly.
LOCK_WAIT = "10 s"


class Site:
    """A server with a database of its own."""

    def __init__(self, run: Run, cluster: Cluster, route: str, port: int) -> None:
        self.route, self.rng, self.database = route, run.rng, cluster.new_database()
        self.store = run.store_at(self.database.url_through(port))
        key = self.store.create_merchant()["sandbox_key"]
        self.api = self.store.serve().client(key)
        self.ledger = Ledger(self.api)

    def read(self) -> Reply:
        return self.api.attempt("GET", "/customers")

    def write(self) -> Reply:
        return self.ledger.draw(self.rng).send(self.api)

    def health(self) -> Reply:
        return self.api.send("GET", "/healthz")

    def block(self, pool: ThreadPoolExecutor, locks: ExitStack) -> list[Future[Reply]]:
        """Leaves a read and a write in mid-statement."""
        locks.enter_context(psql.transaction(self.database.url))("LOCK TABLE payers")
        replies = [pool.submit(self.read), pool.submit(self.write)]
        self.wait_until_blocked(replies, "0 s")
        return replies

    def wait_until_blocked(self, replies: list[Future[Reply]], interval: str) -> None:
        """An early answer ends the wait too, for the caller to judge."""
        waiting = (
            "SELECT pid FROM pg_stat_activity WHERE datname = current_database() "
            f"AND wait_event_type = 'Lock' AND now() - query_start > '{interval}'"
        )
        wait_until(
            lambda: any(reply.done() for reply in replies) or len(self.database.sql(waiting)) >= len(replies),
            f"the statements have waited {interval} for a lock",
            pause=0.2,
        )

    def check_well(self) -> None:
        wait_until(lambda: self.health().status == 200, f"the server is healthy {self.route}")
        self.write().must_be(200, what=f"a write {self.route}")
        self.ledger.settle(self.api)
        self.store.verify()


def scenario(run: Run) -> str:
    cluster = run.new_cluster()
    routes = {"directly": cluster.port, "through PgBouncer": run.pgbouncer(cluster).port}
    idle, busy = ([Site(run, cluster, *route) for route in routes.items()] for _ in range(2))
    with ThreadPoolExecutor(8 * QUEUE) as pool:
        check_patient(pool, busy)
        waits = check_frozen(pool, cluster, idle, busy)
    for site in idle + busy:
        site.check_well()
    return f"the last 503 came after {', '.join(f'{seconds:.0f} s {case}' for case, seconds in waits.items())}"


def check_patient(pool: ThreadPoolExecutor, sites: list[Site]) -> None:
    with ExitStack() as locks:
        blocked = {site: site.block(pool, locks) for site in sites}
        # These leave PgBouncer no session with which to show that PostgreSQL is alive.
        crowds = {site: [pool.submit(site.read) for _ in range(SESSIONS)] for site in sites}
        for site in sites:
            site.wait_until_blocked(blocked[site], LOCK_WAIT)
    for site in sites:
        for reply in blocked[site] + crowds[site]:
            reply.result().must_be(200, what=f"a request that waited {LOCK_WAIT} for a lock, {site.route}")


def check_frozen(pool: ThreadPoolExecutor, cluster: Cluster, idle: list[Site], busy: list[Site]) -> dict[str, float]:
    """Returns how long each case took to be refused. A hang ends at the client's own limit."""
    with ExitStack() as locks:
        blocked = {site: site.block(pool, locks) for site in busy}
        with cluster.frozen():
            cases = {f"idle {site.route}": partial(check_refusals, pool, site, []) for site in idle}
            cases |= {f"busy {site.route}": partial(check_refusals, pool, site, blocked[site]) for site in busy}
            return dict(zip(cases, pool.map(seconds_taken, cases.values()), strict=True))


def check_refusals(pool: ThreadPoolExecutor, site: Site, under_way: list[Future[Reply]]) -> None:
    queue = [pool.submit(request) for request in [site.read, site.write] * (QUEUE // 2)]
    site.health().must_be(503, what=f"the health check {site.route}")
    for reply in under_way + queue:
        reply.result().must_be(503, "database_unreachable", f"a request {site.route}")

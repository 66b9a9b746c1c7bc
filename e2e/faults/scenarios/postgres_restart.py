"""PostgreSQL stops and starts again under two busy servers, which are never restarted."""

import time

from harness.check import equal, wait_until
from harness.client import Client
from harness.ledger import Ledger
from harness.load import Load
from harness.run import Run
from harness.shop import gapless_invoices, month


def scenario(run: Run) -> str:
    store = run.store(postgres=True)
    key = store.create_merchant()["sandbox_key"]
    apis = [store.serve().client(key) for _ in range(2)]
    ledger, refused = Ledger(apis[0]), 0
    modes = ["fast", "immediate"] * (3 if run.long else 1)
    for mode in modes:
        refused += outage(run, mode, ledger, apis)
        ledger.settle(run.rng.choice(apis))
        store.verify()
    subscriptions = len(gapless_invoices(apis[0]))
    apis[1].post("/test_clock", now=month(1))
    renewals = [invoice for invoice in gapless_invoices(apis[0]) if invoice["billing_reason"] == "renewal"]
    equal(len(renewals), subscriptions, "the renewals after the last restart")
    store.verify()
    return f"{len(modes)} stops; {refused} of {len(ledger.writes)} writes got 503 and were sent again"


def outage(run: Run, mode: str, ledger: Ledger, apis: list[Client]) -> int:
    with Load(ledger, apis * 3, run.rng) as load:
        load.wait_for_progress()
        time.sleep(run.rng.uniform(0, 0.2))
        run.cluster.stop(mode)
        for api in apis:
            api.send("GET", "/healthz").must_be(503, what="the health check")
            api.attempt("GET", "/customers").must_be(503, "database_unreachable", "a read")
        run.cluster.start()
        load.wait_for_progress()
    load.refused_only_with(503, "database_unreachable")
    equal(len(load.cut_off), 0, "the requests left unanswered")
    wait_until(lambda: all(api.send("GET", "/healthz").status == 200 for api in apis), "both servers are healthy")
    return len(load.refusals)

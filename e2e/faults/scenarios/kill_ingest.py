"""kill -9 while several clients record usage, customers and subscriptions."""

import time
from random import Random

from harness.ledger import Ledger
from harness.load import Load
from harness.run import Run
from harness.server import Server

CLIENTS = 4


def scenario(run: Run) -> str:
    in_flight = writes = 0
    for store, kills in run.stores_for_kills(5):
        key, server = store.create_merchant()["sandbox_key"], store.serve()
        ledger = Ledger(server.client(key))
        for _ in range(kills):
            in_flight += kill_under_load(server, key, ledger, run.rng)
            server = store.serve()
            ledger.settle(server.client(key))
            store.verify()
        writes += len(ledger.writes)
    return f"{run.kills} kills, {in_flight} with a request in flight; {writes} writes checked"


def kill_under_load(server: Server, key: str, ledger: Ledger, rng: Random) -> bool:
    with Load(ledger, [server.client(key)] * CLIENTS, rng) as load:
        load.wait_for_progress(1)
        time.sleep(rng.uniform(0, 0.03))
        killed = time.monotonic()
        server.kill()
    load.check_none_refused()
    return any(began < killed for began in load.cut_off)

"""Writes fail for lack of space. A limit on the size of the server's files stands in for a full disk."""

import resource
from collections.abc import Iterator
from contextlib import contextmanager

from harness.check import equal, wait_until
from harness.ledger import Ledger
from harness.load import Load
from harness.run import Run
from harness.server import Server


@contextmanager
def files_limited(server: Server, size: int) -> Iterator[None]:
    usual = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (size, usual[1]))
    yield
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, usual)


def scenario(run: Run) -> str:
    store = run.store()
    keys, server = store.create_merchant(), store.serve()
    api = server.client(keys["sandbox_key"])
    ledger, rounds, refused = Ledger(api), 10 if run.long else 3, 0
    for _ in range(rounds):
        with Load(ledger, [api] * 4, run.rng) as load:
            # Below the size at which SQLite starts its journal over, so that a write is sure to reach it.
            with files_limited(server, run.rng.randrange(200_000, 2_000_000)):
                wait_until(lambda: len(load.refusals) >= 8 or load.cut_off, "writes are refused")
                equal(len(load.cut_off), 0, "the requests left unanswered")
            load.wait_for_progress()
        load.refused_only_with(507, "disk_full")
        refused += len(load.refusals)
        ledger.settle(api)
        store.verify()
    with files_limited(server, 0):
        ledger.draw(run.rng).send(api).must_be(507, "disk_full", "a write")
        api.upload("/imports/customers", b"name\nAda\n").must_be(507, "disk_full", "an upload")
        # A key's first use is noted in the store, which must not keep it from reading.
        server.client(keys["production_key"]).get("/customers")
    ledger.settle(api)
    server.stop()
    store.verify()
    return f"{rounds} shortages; {refused} writes got 507 and were sent again"

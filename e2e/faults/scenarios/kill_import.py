"""kill -9 during an import, which is then finished by importing the same file again."""

from dataclasses import dataclass
from functools import partial
from random import Random

from harness.check import equal, wait_until
from harness.client import Client, Json
from harness.killing import kill_during, seconds_taken
from harness.run import Run
from harness.shop import METER, Shop, reported_usage

# Enough for several of the importer's transactions.
ROWS = {"customers": 800, "usage": 11_000}


@dataclass
class File:
    kind: str
    text: str
    units: int = 0

    @staticmethod
    def draw(kind: str, shop: Shop, rng: Random) -> "File":
        if kind == "customers":
            return File(kind, "name,email\n" + "".join(f"Row {n},row{n}@example.com\n" for n in range(ROWS[kind])))
        values = [rng.randint(1, 99) for _ in range(ROWS[kind])]
        lines = [f"{rng.choice(shop.customers)},{METER},row-{n},{value}\n" for n, value in enumerate(values)]
        return File(kind, "customer,event_name,reference,value\n" + "".join(lines), sum(values))

    def run(self, api: Client) -> Json:
        path = (
            f"/imports/{api.upload(f'/imports/{self.kind}?billable=true', self.text.encode()).must_be(200).json['id']}"
        )
        wait_until(lambda: api.get(path)["status"] != "running", "the import ends")
        return api.get(path)


def scenario(run: Run) -> str:
    seconds = {kind: time_import(run, kind) for kind in ROWS}
    in_flight = part_done = 0
    for number, (store, _) in enumerate(run.stores_for_kills(1)):
        key, server = store.create_merchant()["sandbox_key"], store.serve()
        shop = Shop.open(server.client(key))
        file = File.draw(list(ROWS)[number % 2], shop, run.rng)
        was_cut = kill_during(server, partial(file.run, server.client(key)), seconds[file.kind] * run.rng.random())
        kept = finish(store.serve().client(key), file, shop, was_cut)
        store.verify()
        in_flight += was_cut
        part_done += 0 < kept < ROWS[file.kind]
    return f"{run.kills} kills, {in_flight} with an import in flight, {part_done} with part of its rows stored"


def time_import(run: Run, kind: str) -> float:
    store = run.store()
    key = store.create_merchant()["sandbox_key"]
    api = store.serve().client(key)
    seconds = seconds_taken(partial(File.draw(kind, Shop.open(api), run.rng).run, api))
    store.kill_servers()
    return seconds


def finish(api: Client, file: File, shop: Shop, was_cut: bool) -> int:
    """Returns how many rows outlived the kill."""
    rows, kept = ROWS[file.kind], sum(earlier["created"] for earlier in api.get("/imports")["data"])
    if not was_cut:
        equal(kept, rows, "the rows of an import that was acknowledged")
    again = file.run(api)
    outcome = [again[name] for name in ("status", "skipped", "created", "failed")]
    equal(outcome, ["done", kept, rows - kept, 0], "the second import's status, and rows skipped, created and failed")
    equal(reported_usage(api), file.units, "the usage in the report")
    equal(len(api.export("customers")), len(shop.customers) + rows * (file.kind == "customers"), "the customers")
    return kept

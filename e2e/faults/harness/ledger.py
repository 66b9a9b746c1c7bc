"""Random writes, and our own record of them, against which a store is checked after a fault."""

import itertools
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from random import Random

from .check import equal, none_of
from .client import Client, Json, Reply
from .shop import EVENTS, Shop, event, gapless_invoices, person, reported_usage

CREDIT_UNITS = 20_000
# The export that lists what each kind of write makes.
EXPORTS = {EVENTS: "usage", f"{EVENTS}/batch": "usage", "/customers": "customers", "/subscriptions": "subscriptions"}


@dataclass
class Write:
    path: str
    params: Json
    key: str | None = None
    # The ids of the records that it made, or its events' references. None until it is acknowledged.
    ids: list[str] | None = None

    @property
    def events(self) -> list[Json]:
        return self.params.get("events", [self.params]) if EXPORTS[self.path] == "usage" else []

    @property
    def headers(self) -> dict[str, str]:
        return {"Idempotency-Key": self.key} if self.key else {}

    def send(self, api: Client) -> Reply:
        reply = api.attempt("POST", self.path, self.params, self.key)
        if reply.status == 200:
            self.acknowledge(reply)
        return reply

    def acknowledge(self, reply: Reply) -> None:
        records = reply.json["data"] if "events" in self.params else [reply.json]
        equal([record["error"] for record in records if record.get("error")], [], "the rejected events")
        self.ids = [sent["reference"] for sent in self.events] or [reply.json["id"]]


class Ledger:
    def __init__(self, api: Client) -> None:
        self.shop = Shop.open(api)
        self.writes: list[Write] = []
        self._numbers = itertools.count()
        grant = {"product": self.shop.plan, "billing_credits": CREDIT_UNITS, "expires": "2170-01-01"}
        self._credits = {
            customer: api.post("/billing/billing_credit", customer=customer, **grant)["id"]
            for customer in self.shop.customers[::2]
        }

    def _event(self, rng: Random) -> Json:
        return event(rng.choice(self.shop.customers), f"event-{next(self._numbers)}", rng.randint(1, 99))

    def draw(self, rng: Random) -> Write:
        """Enters a new write, which the caller is to send."""
        path = rng.choices(list(EXPORTS), [4, 4, 1, 1])[0]
        key = f"key-{next(self._numbers)}"
        if path == "/customers":
            write = Write(path, person(key), key)
        elif path == "/subscriptions":
            write = Write(path, {"customer": rng.choice(self.shop.customers), "product": self.shop.plan}, key)
        elif path == EVENTS:
            write = Write(path, self._event(rng))
        else:
            write = Write(path, {"events": [self._event(rng) for _ in range(rng.randint(2, 40))]})
        self.writes.append(write)
        return write

    def acknowledged(self) -> list[Write]:
        return [write for write in self.writes if write.ids is not None]

    def settle(self, api: Client) -> None:
        """Looks for losses first, because sending again would hide them."""
        self.check_kept(api, self.acknowledged())
        for write in self.writes:
            if write.ids is None:
                write.send(api).must_be(200, what=f"{write.path}, sent again")
        self._check_usage(api)
        self._check_counts(api)

    def check_kept(self, api: Client, writes: list[Write]) -> None:
        for export in sorted(set(EXPORTS.values())):
            stored = Counter(row["reference" if export == "usage" else "id"] for row in api.export(export))
            none_of({name for name, count in stored.items() if count > 1}, f"records are doubled in {export}")
            promised = {made for write in writes if EXPORTS[write.path] == export for made in write.ids or []}
            none_of(promised - stored.keys(), f"acknowledged records are missing from {export}")

    def _check_usage(self, api: Client) -> None:
        used: Counter[str] = Counter()
        for sent in (sent for write in self.writes for sent in write.events):
            used[sent["customer"]] += sent["value"]
        equal(reported_usage(api), used.total(), "the usage in the report")
        for customer, credit in self._credits.items():
            drawn = Decimal(api.get(f"/billing/billing_credit/{credit}")["used_credits"])
            equal(drawn, min(used[customer], CREDIT_UNITS), "the units drawn from a credit")

    def _check_counts(self, api: Client) -> None:
        sent = Counter(write.path for write in self.writes)
        equal(len(api.export("customers")), len(self.shop.customers) + sent["/customers"], "the number of customers")
        equal(len(gapless_invoices(api)), sent["/subscriptions"], "the number of invoices, one for each subscription")

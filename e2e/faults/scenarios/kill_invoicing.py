"""kill -9 while the test clock renews subscriptions, or while usage invoices are drafted and issued."""

from collections import Counter
from decimal import Decimal
from functools import partial
from random import Random

from harness.check import equal
from harness.client import Client, Json
from harness.killing import kill_during, seconds_taken
from harness.run import Run
from harness.shop import ALL_TIME, EVENTS, FEE_CENTS, UNIT_CENTS, Shop, event, gapless_invoices, month
from harness.store import Store

CUSTOMERS = 8


class Billing:
    """Rounds of usage, each of which is then billed whole. A round can be billed again until it is answered."""

    def __init__(self, api: Client) -> None:
        self.shop = Shop.open(api, CUSTOMERS)
        self.round = self.months = 0
        self.units: Counter[str] = Counter()
        self.answers: dict[str, Json] = {}
        for customer in self.shop.customers:
            api.post("/subscriptions", customer=customer, product=self.shop.plan)

    @property
    def is_by_clock(self) -> bool:
        return self.round % 2 == 1

    def begin_round(self, api: Client, rng: Random) -> None:
        self.round += 1
        self.months += 2 * self.is_by_clock
        events = [event(customer, f"{self.round}-{customer}", rng.randint(1, 99)) for customer in self.shop.customers]
        api.post(f"{EVENTS}/batch", events=events)
        self.units.update({sent["customer"]: sent["value"] for sent in events})

    def bill(self, api: Client) -> None:
        if self.is_by_clock:
            self._once(api, "/test_clock", {"now": month(self.months)}, "clock")
            return
        for customer in self.shop.customers:
            draft = self._once(api, "/billing/billing_invoice", {"customer": customer, **ALL_TIME}, f"draft-{customer}")
            self._once(api, f"/invoices/{draft['id']}/issue", {}, f"issue-{customer}")

    def _once(self, api: Client, path: str, params: Json, name: str) -> Json:
        """What was answered is never sent again, so its loss would show in the totals."""
        key = f"{self.round}-{name}"
        if key not in self.answers:
            self.answers[key] = api.call("POST", path, params, key)
        return self.answers[key]

    def check(self, api: Client) -> None:
        invoices = gapless_invoices(api)
        wanted = Counter(subscription_start=1, renewal=self.months, manual=self.round // 2)
        for customer in self.shop.customers:
            own = [invoice for invoice in invoices if invoice["payer"] == customer]
            equal(Counter(invoice["billing_reason"] for invoice in own), wanted, "a customer's invoices")
            cents = sum(Decimal(invoice["total"]) * 100 for invoice in own if invoice["status"] != "draft")
            equal(cents, FEE_CENTS * (self.months + 1) + UNIT_CENTS * self.units[customer], "a customer's total")


def scenario(run: Run) -> str:
    in_flight = sum(kill_rounds(store, kills, run.rng) for store, kills in run.stores_for_kills(10))
    return f"{run.kills} kills, {in_flight} with billing in flight"


def kill_rounds(store: Store, kills: int, rng: Random) -> int:
    key, server = store.create_merchant()["sandbox_key"], store.serve()
    api = server.client(key)
    billing, seconds, in_flight = Billing(api), {}, 0
    for _ in range(2):
        billing.begin_round(api, rng)
        seconds[billing.is_by_clock] = seconds_taken(partial(billing.bill, api))
    for _ in range(kills):
        billing.begin_round(api, rng)
        in_flight += kill_during(server, partial(billing.bill, api), seconds[billing.is_by_clock] * rng.random())
        server = store.serve()
        api = server.client(key)
        billing.bill(api)
        billing.check(api)
        store.verify()
    return in_flight

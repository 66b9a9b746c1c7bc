"""Writes, with a BINARY of format 7, the records that the next format has to work over. Keeps them in FOLDER.

python3 -B e2e/faults/make_upgrade_fixture.py tallyhouse-7 e2e/faults/fixtures/upgrades/format-7
"""

import argparse
from contextlib import ExitStack
from pathlib import Path
from random import Random

from harness.check import equal, wait_until
from harness.client import Client
from harness.fixture import Fixture
from harness.run import Run
from harness.shop import EVENTS, METER, YEAR, event, month, new_customer
from harness.store import Store
from harness.stripe import declining

# The year 2170.
FAR_OFF_MS = 6_311_433_600_000


def fill(api: Client) -> dict[str, str]:
    """Returns the ids of what it made. The clock is left at month 6."""
    api.post("/test_clock", now=month(0))
    plan = api.post("/products", name="Café plan", default_price=1900, recurring_interval="yearly")["id"]
    meter = api.post("/billing/metering", event_name=METER, display_name="Requêtes", aggregation="sum", value="0")
    details = {"phone": "+1 (415) 555 0101", "billing_addressee": {"company": "Initech Holdings"}}
    jose = api.post("/customers", name="José O’Brien", email="ob@example.com", **details)["id"]
    free = new_customer(api, "free")
    ids = {"plan": plan, "meter": meter["id"], "jose": jose, "free": free}
    for number in range(6):
        api.post(EVENTS, **event(free, f"month{number}", 1000))
        if number == 2:
            api.post("/test_clock", now=f"{YEAR}-03-31T23:30:00Z")
            ids["late_invoice"] = first_invoice(api, jose, plan)
        api.post("/test_clock", now=month(number + 1))
    api.post(EVENTS, **event(free, "month6", 10))
    ahead = {"amount_cents": 5000, "method": "check", "date": month(4)}
    api.post(f"/customers/{new_customer(api, 'ahead')}/balances", balance="excess_payments", **ahead)
    api.post("/gateways/stripe", secret_key="sk_test_notarealkey0000")
    return ids | {code: declined_invoice(api, plan, code) for code in ("stolen_card", "insufficient_funds")}


def first_invoice(api: Client, customer: str, plan: str) -> str:
    api.post("/subscriptions", customer=customer, product=plan)
    return api.get(f"/invoices?customer={customer}")["data"][0]["id"]


def declined_invoice(api: Client, plan: str, code: str) -> str:
    customer = new_customer(api, code)
    api.post("/payment_methods", customer=customer, reference_id=f"cus_{code}/pm_{code}")
    invoice = first_invoice(api, customer, plan)
    wait_until(lambda: api.get(f"/invoices/{invoice}")["next_charge_at"], "a retry is planned")
    return invoice


def make(store: Store, fixture: Fixture) -> None:
    access = store.create_merchant()
    equal(store.format(), 7, "the binary's format")
    with declining() as stripe:
        server = store.serve("--stripe-url", stripe.url)
        api = server.client(access["sandbox_key"])
        access |= fill(api)
        access["token"] = api.post("/embed_tokens", sections=["invoices"], customer=access["jose"])["token"]
        paths = ["/customers", "/balance_entries", f"/invoices/{access['late_invoice']}"]
        snapshot = {"sandbox": {path: api.get(path) for path in paths}}
        server.stop()
    # A token lasts an hour at most, in real time.
    store.sql(f"UPDATE embed_tokens SET expires = {FAR_OFF_MS}")
    store.verify()
    store.sql("PRAGMA wal_checkpoint(TRUNCATE)")
    fixture.save(store, access, snapshot)
    store.command("backup", fixture.backup)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    with ExitStack() as cleanup:
        make(Run(arguments.binary.resolve(), Random(0), cleanup).store(), Fixture(arguments.folder))

"""The records of format 7 that opening them has to work over. `make_upgrade_fixture.py` says what they are."""

from urllib.parse import quote

from harness.check import equal, expect
from harness.client import Client
from harness.fixture import FIXTURES, Fixture
from harness.run import Run
from harness.shop import YEAR, month
from harness.store import Store

FIXTURE = Fixture(FIXTURES / "upgrades/format-7")


def scenario(run: Run) -> str:
    in_place = run.store()
    FIXTURE.copy_into(in_place)
    pooled = run.cluster.new_database().url_through(run.pgbouncer(run.cluster).port)
    restored = [run.store(), run.store(postgres=True), run.store_at(pooled)]
    for store in restored:
        FIXTURE.restore_into(store)
    for store in (in_place, *restored):
        check(store, FIXTURE.access)
    return "in place, and from a backup into SQLite, PostgreSQL and PgBouncer"


def check(store: Store, ids: dict[str, str]) -> None:
    server = store.serve()
    api = server.client(ids["sandbox_key"])
    FIXTURE.check_answers(server)
    store.verify()
    check_search(api, ids)
    check_collected(api)
    check_token(server.client(ids["token"]), ids)
    equal(api.get(f"/invoices/{ids['stolen_card']}")["next_charge_at"], None, "the next charge of a stolen card")
    api.call("PATCH", f"/billing/metering/{ids['meter']}", {"value": "0.10"})
    api.post("/test_clock", now=month(7))
    totals = [invoice["total"] for invoice in api.get(f"/invoices?customer={ids['free']}")["data"]]
    equal(totals, [100], "the invoices for 10 units at $0.10, after six months of free ones")
    check_retries(api, ids)
    check_dates(api, ids["late_invoice"])
    store.verify()


def check_search(api: Client, ids: dict[str, str]) -> None:
    def found(path: str, text: str) -> list[str]:
        return [record["id"] for record in api.get(f"{path}={quote(text)}")["data"]]

    for text in ("jose", "José", "O'Brien", "obrien jose", "4155550101", "initech"):
        for path in ("/customers?query", "/search?query"):
            expect(ids["jose"] in found(path, text), f"{path}={text} does not find the customer")
    equal(found("/customers?name", "jose"), [ids["jose"]], "the customers found by name")
    equal(found("/customers?phone", "4155550101"), [ids["jose"]], "the customers found by phone")
    equal(found("/products?name", "cafe"), [ids["plan"]], "the products found by name")
    equal(found("/search?query", "requetes"), [ids["meter"]], "the meters found")


def check_collected(api: Client) -> None:
    collected = {each["first_day"]: each["collected_cents"] for each in api.get("/overview")["months"]}
    equal({day: cents for day, cents in collected.items() if cents}, {f"{YEAR}-05-01": 5000}, "the money collected")


def check_token(embedded: Client, ids: dict[str, str]) -> None:
    equal(embedded.get("/embed_session")["grant"]["drafts"], True, "whether an old token reaches drafts")
    invoices = [invoice["id"] for invoice in embedded.get("/invoices")["data"]]
    equal(invoices, [ids["late_invoice"]], "the invoices that an old token reaches")


def check_retries(api: Client, ids: dict[str, str]) -> None:
    """Stripe is out of reach, so a retry that is made stays pending."""
    for code, wanted in {"stolen_card": ["failed"], "insufficient_funds": ["failed", "pending"]}.items():
        statuses = sorted(charge["status"] for charge in api.get(f"/invoices/{ids[code]}")["charges"])
        equal(statuses, wanted, f"the charges after {code}")


def check_dates(api: Client, invoice_id: str) -> None:
    """It was issued at 23:30 UTC, when it was already April in Berlin."""
    api.call("PATCH", "/settings", {"time_zone": "Europe/Berlin"})
    invoice = api.get(f"/invoices/{invoice_id}")
    dates = [invoice["issue_date"], invoice["due_date"], invoice["line_items"][0]["period_first_day"]]
    equal(dates, [f"{YEAR}-03-31"] * 3, "the days of issue, of payment and of the period's start")

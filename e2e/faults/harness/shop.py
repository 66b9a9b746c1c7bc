"""A small business in a sandbox whose clock is held, so that nothing is billed unless a scenario asks."""

from dataclasses import dataclass
from decimal import Decimal

from .check import equal
from .client import Client, Json

YEAR = 2080
FEE_CENTS = 1900
UNIT_CENTS = 3
METER = "calls"
EVENTS = "/billing/metering_events"
ALL_TIME = {"start_date": "2020-01-01", "end_date": "2170-01-01"}


def month(number: int) -> str:
    """The clock starts at month 0."""
    return f"{YEAR + number // 12}-{number % 12 + 1:02}-10T12:00:00Z"


@dataclass
class Shop:
    customers: list[str]
    plan: str

    @staticmethod
    def open(api: Client, customer_count: int = 4) -> "Shop":
        api.post("/test_clock", now=month(0))
        api.post("/billing/metering", event_name=METER, aggregation="sum", value=str(Decimal(UNIT_CENTS) / 100))
        plan = api.post("/products", name="Plan", default_price=FEE_CENTS, recurring_interval="monthly")
        return Shop([new_customer(api, f"payer{number}") for number in range(customer_count)], plan["id"])


def person(name: str) -> Json:
    return {"name": name, "email": f"{name}@example.com"}


def new_customer(api: Client, name: str, **params: Json) -> str:
    return api.post("/customers", **person(name), **params)["id"]


def event(customer: str, reference: str, value: int | str = 1) -> Json:
    return {"customer": customer, "event_name": METER, "reference": reference, "value": value}


def reported_usage(api: Client) -> Decimal:
    return Decimal(api.call("GET", f"/billing/report/event/{METER}", ALL_TIME)["usage"])


def gapless_invoices(api: Client) -> list[dict[str, str]]:
    """Returns every invoice, having checked that those issued are numbered 1, 2, 3…"""
    invoices = api.export("invoices")
    issued = [invoice["invoice_number"] for invoice in invoices if invoice["status"] != "draft"]
    numbers = sorted(int(number.rpartition("-")[2]) for number in issued)
    equal(numbers, list(range(1, len(numbers) + 1)), "the invoice numbers")
    return invoices


def reach_first_invoice(api: Client) -> None:
    shop = Shop.open(api, 1)
    api.post("/subscriptions", customer=shop.customers[0], product=shop.plan)
    [invoice] = api.get("/invoices")["data"]
    equal((invoice["status"], invoice["total"]), ("outstanding", FEE_CENTS), "the first invoice")

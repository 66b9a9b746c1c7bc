"""Each limit in docs/api.md: a request at it is taken, and one past it is refused."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any
from uuid import uuid4

from harness.check import equal
from harness.client import Client, Json, Reply
from harness.run import Run
from harness.shop import ALL_TIME, EVENTS, METER, YEAR, Shop, event, gapless_invoices, month, new_customer, person


@dataclass
class Limit:
    name: str
    send: Callable[[Any], Reply]
    at: object
    past: object
    status: int = 422


def scenario(run: Run) -> str:
    store = run.store()
    key, server = store.create_merchant()["sandbox_key"], store.serve()
    api = server.client(key)
    shop = Shop.open(api)
    limits = [*text_limits(api), *size_limits(api, shop), *number_limits(api, shop), *count_limits(api, shop)]
    for limit in limits:
        limit.send(limit.at).must_be(200, what=f"{limit.name}, at the limit")
        limit.send(limit.past).must_be(limit.status, what=f"{limit.name}, past the limit")
        peak = server.check_memory(limit.name)
    equal(len(api.get(f"{EVENTS}?per_page=101")["data"]), 100, "the length of a page")
    gapless_invoices(api)
    store.verify()
    return f"{len(limits)} limits; at most {peak} MB"


def setting(api: Client, path: str, field: str, **others: Json) -> Callable[[Json], Reply]:
    return lambda value: api.attempt("POST", path, {**others, field: value})


def nested(levels: int) -> Json:
    return {"a": nested(levels - 1)} if levels else 1


def text_limits(api: Client) -> list[Limit]:
    def customer(field: str) -> Callable[[Json], Reply]:
        return setting(api, "/customers", field, **person("limit"))

    url, room = "https://example.com/".ljust(2048, "a"), 64 * 1024 - len('{"a":""}')
    return [
        Limit("a name", customer("name"), "é" * 255, "é" * 256),
        Limit("a description", customer("description"), "é" * 5000, "é" * 5001),
        Limit("notes", customer("invoice_notes"), "é" * 5000, "é" * 5001),
        Limit("a NUL", customer("description"), "ab", "a\0b"),
        Limit("a URL", setting(api, "/products", "url", name="Linked"), url, url + "a"),
        Limit("the size of metadata", customer("metadata"), {"a": "x" * room}, {"a": "x" * (room + 1)}),
        Limit("the depth of metadata", customer("metadata"), nested(32), nested(33)),
        Limit("net terms", customer("net_term_days"), 3650, 3651),
    ]


def size_limits(api: Client, shop: Shop) -> list[Limit]:
    def body(size: int) -> Reply:
        return api.send("POST", "/v1/customers", json.dumps(person("padded")).encode().ljust(size))

    def batch(size: int) -> Reply:
        events = [event(shop.customers[0], f"batch-{size}-{number}") for number in range(size)]
        return api.attempt("POST", f"{EVENTS}/batch", {"events": events})

    def names(count: int) -> Reply:
        return api.attempt("GET", "/billing/report/events", {"events": [METER] * count, **ALL_TIME})

    def series(points: int) -> Reply:
        first = date(YEAR, 1, 1)
        days = {"start_date": str(first), "end_date": str(first + timedelta(points - 1)), "interval": "day"}
        return api.attempt("GET", "/billing/report/series", days)

    return [
        Limit("a body", body, 2 << 20, (2 << 20) + 1, 413),
        Limit("a batch", batch, 1000, 1001),
        Limit("a list parameter", names, 500, 501),
        Limit("a series", series, 400, 401),
    ]


def number_limits(api: Client, shop: Shop) -> list[Limit]:
    def usage(field: str, meter: str = METER) -> Callable[[Json], Reply]:
        usual = event(shop.customers[1], "") | {"event_name": meter}
        return lambda value: api.attempt("POST", EVENTS, usual | {"reference": uuid4().hex, field: value})

    for name, price in [("free", "0"), ("dollar", "1")]:
        api.post("/billing/metering", event_name=name, aggregation="sum", value=price)
    grant = {"customer": shop.customers[2], "product": shop.plan, "expires": "2170-01-01"}
    credit = setting(api, "/billing/billing_credit", "billing_credits", **grant)
    meter = setting(api, "/billing/metering", "value", event_name="dear", aggregation="sum")
    most, a_day_ahead = "999999999999999.999999999", month(0).replace("-10T", "-11T")
    return [
        Limit("a reference", usage("reference"), "r" * 255, "r" * 256),
        Limit("usage", usage("value", "free"), most, 10**15),
        Limit("credits", credit, most, 10**15),
        Limit("a unit price", meter, most, 10**15),
        Limit("an amount", setting(api, "/products", "default_price", name="Dear"), 10**13, 10**13 + 1),
        Limit("an event's worth", usage("value", "dollar"), 10**11, "100000000000.01"),
        Limit("a markup", usage("markup_percentage"), 10**6, "1000000.01"),
        Limit("an event's date", usage("timestamp"), a_day_ahead, a_day_ahead.replace("00Z", "01Z")),
    ]


def count_limits(api: Client, shop: Shop) -> list[Limit]:
    def phase(ordinal: int) -> Json:
        return {"ordinal": ordinal, "pricing_type": "static", "amount_cents": 1, "period_count": 1}

    def schedule(count: int) -> Reply:
        phases = [phase(ordinal + 1) for ordinal in range(count)]
        return api.attempt("PATCH", f"/products/{shop.plan}/phases/bulk_update", {"phases": phases})

    contact = setting(api, f"/customers/{new_customer(api, 'sociable')}/contacts", "email")
    for number in range(1, 100):
        contact(f"contact{number}@example.com").must_be(200)
    return [
        Limit("phases", schedule, 100, 101),
        Limit("contacts", contact, "contact100@example.com", "contact101@example.com", 409),
    ]

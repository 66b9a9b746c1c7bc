"""Logs and metrics say what happened, and metrics stay off the public port."""

import json
import re

from harness.check import equal, expect, wait_until
from harness.client import HOST, Client, Json
from harness.run import Run
from harness.sample import SSN
from harness.server import Server
from harness.shop import new_customer

SAMPLE = re.compile(r'[a-z_]+(\{([a-z_]+="[^"]*",?)*\})? [-+.\deEInfNa]+')
METRICS = [
    "tallyhouse_request_seconds_bucket",
    "tallyhouse_request_seconds_count",
    "tallyhouse_queue_length",
    "tallyhouse_errands",
    "tallyhouse_failed_jobs",
    "process_resident_memory_bytes",
]


def scenario(run: Run) -> str:
    store = run.store()
    key = store.create_merchant()["sandbox_key"]
    server = store.serve("--log-format", "json", "--log-requests", "--metrics-listen", f"{HOST}:0")
    metrics = Client(int(re.findall(r":(\d+)/metrics", "\n".join(server.log))[0]))
    api = server.client(key)
    customer = new_customer(api, "logged", ssn=SSN)
    for _ in range(3):
        api.get(f"/customers/{customer}?ssn={SSN}")
    check_request_ids(server, api)
    check_metrics(metrics, customer)
    expect(b"tallyhouse_requests_total" not in api.send("GET", "/metrics").body, "the public port serves metrics")
    server.stop()
    expect(all(isinstance(json.loads(line), dict) for line in server.log), "a line of the log is no JSON object")
    expect(not any(secret in line for line in server.log for secret in (key, SSN)), "the log holds a secret")
    return f"{len(server.log)} lines of JSON; {len(METRICS) + 1} metrics"


def logged(server: Server, request_id: str) -> Json:
    [line] = wait_until(lambda: [line for line in server.log if request_id in line], f"{request_id} is logged")
    return json.loads(line)


def check_request_ids(server: Server, api: Client) -> None:
    reply = api.send("GET", "/v1/customers/nobody", headers={"X-Request-Id": "ours-17"})
    equal(reply.headers["X-Request-Id"], "ours-17", "a plain request id")
    entry = logged(server, "ours-17")
    equal([entry[name] for name in ("request_id", "method", "status")], ["ours-17", "GET", 404], "the line logged")
    expect("nobody" not in entry["route"] and float(entry["ms"]) >= 0, f"a wrong route or time in {entry}")
    for headers in ({}, {"X-Request-Id": 'not "plain" at all'}):
        given = api.send("GET", "/v1/customers", headers=headers).headers["X-Request-Id"]
        expect(given and given not in headers.values(), f"the request id is {given!r}")
        equal(logged(server, given)["status"], 200, "the status logged")


def check_metrics(metrics: Client, customer: str) -> None:
    text = metrics.send("GET", "/metrics").must_be(200).body.decode()
    samples = [line for line in text.splitlines() if line and not line.startswith("#")]
    equal([line for line in samples if not SAMPLE.fullmatch(line)], [], "the lines that are not Prometheus text")
    equal([name for name in METRICS if name not in text], [], "the missing metrics")
    expect(customer not in text, "a label holds a record's id")
    marks = ["tallyhouse_requests_total{", 'route="/v1/customers/{id}"', 'method="GET"', 'status="200"']
    counts = [line.split()[-1] for line in samples if all(mark in line for mark in marks)]
    equal(counts, ["3"], "the count of a route's requests")

"""More requests, and more bytes of them, than the server will hold."""

import json
from concurrent.futures import ThreadPoolExecutor

from harness.check import expect, wait_until
from harness.client import Client, Reply, read_reply
from harness.ledger import Ledger, Write
from harness.run import Run
from harness.store import Store

# Leaves room for the largest write within 2 MiB.
PADDING_BYTES = (2 << 20) - 8000
# How many requests, and an ignored parameter for each. Parsed, a list of digits is many times its size as text.
FLOODS = {
    "small requests": (1200, b"0"),
    "2 MiB bodies of text": (200, b'"' + b"x" * PADDING_BYTES + b'"'),
    "bodies of 49,000 digits": (900, b"[" + b"0," * 49_000 + b"0]"),
}


def scenario(run: Run) -> str:
    store = run.store()
    key, server = store.create_merchant()["sandbox_key"], store.serve()
    api = server.client(key)
    ledger, notes = Ledger(api), []
    for name, (count, padding) in FLOODS.items():
        writes = [ledger.draw(run.rng) for _ in range(count)]
        refused = check_replies(writes, flood(store, api, writes, padding))
        expect(0 < refused < count, f"{refused} of {count} {name} were refused")
        peak = server.check_memory(name)
        notes.append(f"{refused} of {count} {name}")
        ledger.settle(api)
    store.verify()
    return f"429 for {', '.join(notes)}; at most {peak} MB"


def flood(store: Store, api: Client, writes: list[Write], padding: bytes) -> list[Reply]:
    sent = []

    def send(write: Write) -> Reply:
        body = json.dumps(write.params).encode()[:-1] + b', "padding": ' + padding + b"}"
        with api.begin("POST", f"/v1{write.path}", body, write.headers) as connection:
            del body
            sent.append(write)
            return read_reply(connection)

    with ThreadPoolExecutor(len(writes)) as pool, store.writes_held():
        replies = [pool.submit(send, write) for write in writes]
        wait_until(lambda: len(sent) == len(writes) and any(r.done() for r in replies), "a request is refused")
    return [reply.result() for reply in replies]


def check_replies(writes: list[Write], replies: list[Reply]) -> int:
    """Returns how many were refused."""
    for write, reply in zip(writes, replies, strict=True):
        if reply.status == 200:
            write.acknowledge(reply)
        else:
            reply.must_be(429, "queue_full")
            expect(reply.headers.get("Retry-After", "").isdigit(), "a 429 has no Retry-After")
    return sum(reply.status == 429 for reply in replies)

"""Connections that send nothing, send too slowly or stop reading are closed, while others are served."""

import select
import socket
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from harness.check import equal, expect, wait_until
from harness.client import HOST, Client, read_reply
from harness.run import Run
from harness.server import Server
from harness.shop import new_customer

# Half of the default timeout, so that a server that ignored the flag would fail.
MOST_SECONDS = 15
DRIP_SECONDS = 0.2


def scenario(run: Run) -> str:
    store = run.store()
    key, server = store.create_merchant()["sandbox_key"], store.serve("--idle-timeout", "1")
    api, at_rest = server.client(key), server.socket_count()
    habits: list[Callable[[Client], None]] = [silent, slow_headers, idle_after_answer, slow_body, stalled_upload]
    with ThreadPoolExecutor(len(habits) * 4) as pool:
        outcomes = [pool.submit(habit, api) for habit in habits * 4]
        new_customer(api, "prompt")
        for outcome in outcomes:
            outcome.result()
    equal(len(api.export("customers")), 1, "the customers, with none from a half-sent request")
    stop_reading(server, api, at_rest)
    store.verify()
    return f"{len(habits) + 1} kinds of slow client were cut off"


def expect_closed(connection: socket.socket) -> None:
    connection.settimeout(MOST_SECONDS)
    with suppress(ConnectionError):
        while connection.recv(1 << 16):
            pass


def drip(connection: socket.socket, what: str) -> None:
    """Never pauses for as long as the timeout, so only a limit on the whole can end it."""
    for _ in range(int(MOST_SECONDS / DRIP_SECONDS)):
        if select.select([connection], [], [], DRIP_SECONDS)[0]:
            return
        with suppress(ConnectionError):
            connection.sendall(b" ")
    expect(False, f"the server still waits for {what}")


def silent(api: Client) -> None:
    with api.connect() as connection:
        expect_closed(connection)


def slow_headers(api: Client) -> None:
    with api.connect() as connection:
        connection.sendall(b"GET /healthz HTTP/1.1\r\nX-Slow: a")
        drip(connection, "slow headers")
        expect_closed(connection)


def idle_after_answer(api: Client) -> None:
    with api.begin("GET", "/healthz") as connection:
        read_reply(connection).must_be(200)
        expect_closed(connection)


def slow_body(api: Client) -> None:
    with api.connect() as connection:
        connection.sendall(api.head("POST", "/v1/customers", 5000) + b'{"name": "Slow", "email": "slow@example.com"}')
        drip(connection, "a slow body")
        read_reply(connection).must_be(408, "timeout", "a slow body")
        expect_closed(connection)


def stalled_upload(api: Client) -> None:
    with api.connect() as connection:
        connection.settimeout(MOST_SECONDS)
        connection.sendall(api.head("POST", "/v1/imports/customers", 5000) + b"name\nStalled\n")
        read_reply(connection).must_be(408, "timeout", "a stalled upload")


def stop_reading(server: Server, api: Client, at_rest: int) -> None:
    # The export must be more than the kernel will buffer.
    for number in range(160):
        new_customer(api, f"large{number}", metadata={"text": "x" * 60_000})
    with socket.socket() as connection:
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        connection.settimeout(MOST_SECONDS)
        connection.connect((HOST, api.port))
        connection.sendall(api.head("GET", "/v1/exports/customers.csv", 0))
        expect(connection.recv(12).endswith(b"200"), "the export did not start")
        wait_until(lambda: server.socket_count() <= at_rest, "the server drops a client that does not read")

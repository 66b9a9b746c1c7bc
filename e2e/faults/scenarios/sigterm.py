"""SIGTERM stops the server only once the requests in flight are answered."""

import json
import socket

from harness.check import equal, wait_until
from harness.client import Client, Unsent, read_reply
from harness.ledger import Ledger, Write
from harness.run import Run

WAITING = 20


def scenario(run: Run) -> str:
    store = run.store()
    key, server = store.create_merchant()["sandbox_key"], store.serve()
    api = server.client(key)
    ledger = Ledger(api)
    writes = [ledger.draw(run.rng) for _ in range(WAITING)]
    idle = run.cleanup.enter_context(api.connect())
    with store.writes_held():
        connections = [run.cleanup.enter_context(send_all_but_last_byte(api, write)) for write in writes]
        for connection in connections[::2]:
            connection.sendall(b"}")
        server.process.terminate()
        wait_until(lambda: is_closed(api), "the server stops listening")
        equal(server.process.poll(), None, "the exit status while requests wait")
        for connection in connections[1::2]:
            connection.sendall(b"}")
    for write, connection in zip(writes, connections, strict=True):
        write.acknowledge(read_reply(connection).must_be(200, what="a request in flight"))
    server.expect_clean_exit()
    equal(idle.recv(1), b"", "what an idle connection got")
    ledger.settle(store.serve().client(key))
    store.verify()
    return f"{WAITING} requests in flight were answered and kept"


def send_all_but_last_byte(api: Client, write: Write) -> socket.socket:
    """`100 Continue` proves that the server has taken the request up."""
    body, connection = json.dumps(write.params).encode(), api.connect()
    connection.sendall(api.head("POST", f"/v1{write.path}", len(body), write.headers | {"Expect": "100-continue"}))
    equal(connection.recv(100), b"HTTP/1.1 100 Continue\r\n\r\n", "the first answer")
    connection.sendall(body[:-1])
    return connection


def is_closed(api: Client) -> bool:
    try:
        api.connect().close()
    except Unsent:
        return True
    return False

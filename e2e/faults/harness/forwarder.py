"""A loopback port that leads to another, as a host's name does before and after a failover."""

import select
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from socketserver import BaseRequestHandler, ThreadingTCPServer

from .client import HOST


class Forwarder(ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 128

    def __init__(self, target: int) -> None:
        super().__init__((HOST, 0), Handler)
        self.port = self.server_address[1]
        # Changing it leaves the open connections where they are.
        self.target = target
        self.clients: list[socket.socket] = []

    def cut_connections(self) -> None:
        for client in list(self.clients):
            with suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)


class Handler(BaseRequestHandler):
    server: Forwarder

    def handle(self) -> None:
        self.server.clients.append(self.request)
        with suppress(OSError), socket.create_connection((HOST, self.server.target)) as target:
            other_end = {self.request: target, target: self.request}
            for end in other_end:
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while True:
                for source in select.select(list(other_end), [], [])[0]:
                    if not (data := source.recv(1 << 16)):
                        return
                    other_end[source].sendall(data)


@contextmanager
def forwarding(target: int) -> Iterator[Forwarder]:
    with Forwarder(target) as forwarder:
        threading.Thread(target=forwarder.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield forwarder
        finally:
            forwarder.shutdown()
            forwarder.cut_connections()

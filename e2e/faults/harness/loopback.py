"""Running a stand-in's HTTP server beside a scenario."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import HTTPServer
from typing import TypeVar

StandIn = TypeVar("StandIn", bound=HTTPServer)


@contextmanager
def serving(server: StandIn) -> Iterator[StandIn]:
    with server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()

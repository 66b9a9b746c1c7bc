"""A webhook endpoint on loopback."""

import hashlib
import hmac
from contextlib import AbstractContextManager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from .check import equal, wait_until
from .client import HOST
from .loopback import serving


class Receiver(ThreadingHTTPServer):
    def __init__(self) -> None:
        super().__init__((HOST, 0), Handler)
        self.url = f"http://{HOST}:{self.server_port}/hooks"
        self.signatures: dict[bytes, str] = {}

    def expect_signed(self, record_id: str, secret: str) -> None:
        bodies = wait_until(lambda: [b for b in list(self.signatures) if record_id.encode() in b], "a webhook arrives")
        digest = hmac.new(secret.encode(), bodies[0], hashlib.sha256).hexdigest()
        equal(self.signatures[bodies[0]], f"sha256={digest}", "the webhook's signature")


class Handler(BaseHTTPRequestHandler):
    server: Receiver

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.signatures[body] = self.headers["X-Frame-Signature"]
        self.send_response(204)
        self.end_headers()

    def log_message(self, *_: object) -> None:
        pass


def receiving() -> AbstractContextManager[Receiver]:
    return serving(Receiver())

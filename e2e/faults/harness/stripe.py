"""A stand-in for Stripe on loopback. It declines each charge with the code in its method's id, as `pm_stolen_card`."""

import json
from contextlib import AbstractContextManager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

from .client import HOST, Json
from .loopback import serving


class Stripe(ThreadingHTTPServer):
    def __init__(self) -> None:
        super().__init__((HOST, 0), Handler)
        self.url = f"http://{HOST}:{self.server_port}"
        self.intents: dict[str, Json] = {}


class Handler(BaseHTTPRequestHandler):
    server: Stripe

    def do_GET(self) -> None:
        self.answer(200, self.server.intents[self.path.split("/")[3]])

    def do_POST(self) -> None:
        form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        if self.path == "/v1/payment_intents":
            name, [method] = f"pi_{len(self.server.intents)}", form["payment_method"]
            self.server.intents[name] = {"id": name, "status": "requires_confirmation", "payment_method": method}
            self.answer(200, self.server.intents[name])
            return
        intent = self.server.intents[self.path.split("/")[3]]
        code = intent["payment_method"].removeprefix("pm_")
        error = {"type": "card_error", "code": "card_declined", "decline_code": code, "message": "It was declined."}
        intent |= {"status": "requires_payment_method", "last_payment_error": error}
        self.answer(402, {"error": error})

    def answer(self, status: int, body: Json) -> None:
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_: object) -> None:
        pass


def declining() -> AbstractContextManager[Stripe]:
    return serving(Stripe())

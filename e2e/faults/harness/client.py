"""HTTP to a server on loopback."""

import csv
import http.client
import io
import json
import socket
from contextlib import closing, suppress
from dataclasses import dataclass, field
from email.message import Message
from typing import Any

from .check import PATIENCE, equal

HOST = "127.0.0.1"
Json = Any


class Unanswered(Exception):
    """The request may or may not have taken effect."""


class Unsent(Unanswered):
    """Nothing was listening."""


@dataclass
class Reply:
    status: int
    headers: Message
    body: bytes

    @property
    def json(self) -> Json:
        return json.loads(self.body)

    def must_be(self, status: int, code: str | None = None, what: str = "a request") -> "Reply":
        equal(self.status, status, f"the status of {what}, which answered {self.body[:300]!r}")
        if code:
            equal(self.json["code"], code, f"the code of {what}")
        return self


def read_reply(connection: socket.socket) -> Reply:
    try:
        with closing(http.client.HTTPResponse(connection)) as response:
            response.begin()
            return Reply(response.status, response.headers, response.read())
    except (ConnectionError, http.client.HTTPException) as error:
        raise Unanswered(repr(error)) from error


@dataclass
class Client:
    port: int
    headers: dict[str, str] = field(default_factory=dict)

    def connect(self) -> socket.socket:
        try:
            return socket.create_connection((HOST, self.port), PATIENCE)
        except ConnectionError as error:
            raise Unsent(repr(error)) from error

    def head(self, method: str, path: str, length: int, headers: dict[str, str] | None = None) -> bytes:
        usual = {"Host": f"{HOST}:{self.port}", "Content-Type": "application/json", "Content-Length": length}
        lines = [f"{name}: {value}\r\n" for name, value in (usual | self.headers | (headers or {})).items()]
        return f"{method} {path} HTTP/1.1\r\n{''.join(lines)}\r\n".encode()

    def begin(self, method: str, path: str, body: bytes = b"", headers: dict[str, str] | None = None) -> socket.socket:
        """Sends a request, and leaves its answer to be read."""
        connection = self.connect()
        # A server that refuses early can hang up mid-body, and its answer is still there to read.
        with suppress(ConnectionError):
            connection.sendall(self.head(method, path, len(body), headers) + body)
        return connection

    def send(self, method: str, path: str, body: bytes = b"", headers: dict[str, str] | None = None) -> Reply:
        with self.begin(method, path, body, headers) as connection:
            return read_reply(connection)

    def attempt(self, method: str, path: str, params: Json = None, key: str | None = None) -> Reply:
        body = b"" if params is None else json.dumps(params).encode()
        return self.send(method, f"/v1{path}", body, {"Idempotency-Key": key} if key else None)

    def call(self, method: str, path: str, params: Json = None, key: str | None = None) -> Json:
        return self.attempt(method, path, params, key).must_be(200, what=f"{method} {path}").json

    def get(self, path: str) -> Json:
        return self.call("GET", path)

    def post(self, path: str, **params: Json) -> Json:
        return self.call("POST", path, params)

    def upload(self, path: str, file: bytes) -> Reply:
        return self.send("POST", f"/v1{path}", file, {"Content-Type": "application/octet-stream"})

    def export(self, name: str) -> list[dict[str, str]]:
        reply = self.attempt("GET", f"/exports/{name}.csv").must_be(200, what=f"the export of {name}")
        return list(csv.DictReader(io.StringIO(reply.body.decode("utf-8-sig"), newline="")))

    def sign_in(self, email: str, password: str, mode: str = "sandbox") -> "Client":
        reply = self.attempt("POST", "/session", {"email": email, "password": password}).must_be(200, what="sign-in")
        return Client(self.port, {"Cookie": reply.headers["Set-Cookie"].split(";")[0], "Tallyhouse-Mode": mode})

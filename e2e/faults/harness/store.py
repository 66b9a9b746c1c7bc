"""A data folder or a PostgreSQL database, and the commands that work on it."""

import json
import os
import sqlite3
import subprocess
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from . import psql
from .check import PATIENCE, equal, expect
from .server import Server

OWNER = "owner@shop.example"
PASSWORD = "correct horse battery"
# Nothing can listen on port 0. The developer's own variables are left out, as they could name a real database.
ENV = {
    "TALLYHOUSE_STRIPE_URL": "http://127.0.0.1:0",
    "TALLYHOUSE_VIES_URL": "http://127.0.0.1:0",
    "TALLYHOUSE_OWNER_PASSWORD": PASSWORD,
    "TMPDIR": os.environ.get("TMPDIR", "/tmp"),
}


@dataclass
class Store:
    binary: Path
    folder: Path
    url: str | None = None
    env: dict[str, str] = field(default_factory=dict)
    servers: list[Server] = field(default_factory=list)

    @property
    def database(self) -> Path:
        return self.folder / "tallyhouse.db"

    @property
    def journal(self) -> Path:
        return self.folder / "tallyhouse.db-wal"

    @property
    def key_file(self) -> Path:
        return self.folder / "encryption.key"

    def _variables(self) -> dict[str, str]:
        database = {"TALLYHOUSE_DATABASE_URL": self.url} if self.url else {}
        return ENV | self.env | database | {"TALLYHOUSE_DATA": str(self.folder)}

    def attempt(self, *words: str | Path) -> subprocess.CompletedProcess[str]:
        command = [self.binary, *words]
        return subprocess.run(
            command, env=self._variables(), capture_output=True, text=True, timeout=PATIENCE, check=False
        )

    def command(self, *words: str | Path) -> str:
        ended = self.attempt(*words)
        equal(ended.returncode, 0, f"the exit status of {words[0]}, which said {(ended.stdout + ended.stderr)[:600]!r}")
        return ended.stdout

    def refuses(self, what: str, *words: str | Path) -> str:
        """Returns the reason that it gave."""
        ended = self.attempt(*words)
        equal(ended.returncode, 1, f"the exit status of {words[0]} with {what}, which said {ended.stderr!r}")
        expect(ended.stderr.strip(), f"{words[0]} gave no reason for refusing {what}")
        return ended.stderr

    def create_merchant(self, slug: str = "shop", owner: str | None = None) -> dict[str, str]:
        return json.loads(self.command("merchant", "create", slug, *(["--owner", owner] if owner else [])))

    def verify(self) -> None:
        self.command("verify")

    def launch(self, *flags: str) -> Server:
        command = [str(self.binary), "serve", "--listen", "127.0.0.1:0", *flags]
        self.servers.append(Server(command, self._variables(), self.folder))
        return self.servers[-1]

    def serve(self, *flags: str) -> Server:
        return self.launch(*flags).ready()

    def kill_servers(self) -> None:
        for server in self.servers:
            server.kill()

    def sql(self, statement: str) -> list[str]:
        """Returns the first column, as text."""
        if self.url:
            return psql.ask(self.url, statement)
        with closing(sqlite3.connect(self.database, isolation_level=None)) as connection:
            return [str(row[0]) for row in connection.execute(statement)]

    def format(self) -> int:
        return int(self.sql("SELECT MAX(version) FROM migrations")[0])

    @contextmanager
    def writes_held(self) -> Iterator[None]:
        """Takes SQLite's write lock, so that requests pile up however fast the machine is."""
        with closing(sqlite3.connect(self.database, timeout=PATIENCE, isolation_level=None)) as connection:
            connection.execute("BEGIN IMMEDIATE")
            yield

"""A throwaway PgBouncer in transaction mode, on loopback."""

import os
import shutil
import subprocess

from . import psql
from .check import expect, wait_until
from .client import HOST
from .postgres import OWNER, PASSWORD, SUPERUSER, Cluster, free_port, loopback_url, private_folder

# For each database. A single server has twelve connections.
SESSIONS = 3


class PgBouncer:
    def __init__(self) -> None:
        # Debian keeps it off an ordinary user's PATH.
        self._program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
        expect(self._program, "PgBouncer is not installed: run scripts/setup --tests")
        self.folder, self.port = private_folder("tallyhouse-pgbouncer."), free_port()
        self._process: subprocess.Popen[bytes] | None = None

    def _configure(self, cluster: Cluster) -> None:
        settings = {
            "listen_addr": HOST,
            "listen_port": self.port,
            "unix_socket_dir": "",
            "auth_type": "scram-sha-256",
            "auth_file": self.folder / "users",
            "admin_users": SUPERUSER,
            "pool_mode": "transaction",
            "default_pool_size": SESSIONS,
            "max_client_conn": 300,
            # Otherwise a client would mostly get its last session back, and could rely on that unnoticed.
            "server_round_robin": 1,
        }
        lines = ["[databases]", f"* = host={cluster.folder} port={cluster.port}", "[pgbouncer]"]
        lines += [f"{name} = {value}" for name, value in settings.items()]
        for name, text in {"users": f'"{SUPERUSER}" "{PASSWORD}"', "pgbouncer.ini": "\n".join(lines)}.items():
            (self.folder / name).write_text(text + "\n")
            (self.folder / name).chmod(0o644)

    def start(self, cluster: Cluster) -> None:
        self._configure(cluster)
        log, command = self.folder / "log", [self._program, self.folder / "pgbouncer.ini"]
        with log.open("wb") as output:
            self._process = process = subprocess.Popen(command, user=OWNER, cwd="/", env={}, stderr=output)
        wait_until(lambda: "process up" in log.read_text() or process.poll() is not None, "PgBouncer listens")
        expect(process.poll() is None, f"PgBouncer did not start: {log.read_text()}")

    def point_at(self, cluster: Cluster) -> None:
        """Its clients stay connected."""
        self._configure(cluster)
        for command in ("RELOAD", "WAIT_CLOSE"):
            psql.ask(loopback_url("pgbouncer", self.port), command)

    def remove(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
        shutil.rmtree(self.folder)

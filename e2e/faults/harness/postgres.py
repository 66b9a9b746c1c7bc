"""A throwaway PostgreSQL that syncs its commits. It trusts the socket in its own folder, and nothing else."""

import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, urlencode

from . import psql
from .check import equal, expect, wait_until
from .client import HOST

# PostgreSQL and PgBouncer refuse to run as root.
OWNER = "nobody" if os.geteuid() == 0 else None
SUPERUSER = "tallyhouse"
PASSWORD = "s3cret/with: odd@signs?"


def private_folder(prefix: str) -> Path:
    # A socket's path must be short, which TMPDIR need not be.
    folder = Path(tempfile.mkdtemp(prefix=prefix, dir="/tmp"))
    if OWNER:
        shutil.chown(folder, OWNER)
    return folder


def free_port() -> int:
    with socket.create_server((HOST, 0)) as listener:
        return listener.getsockname()[1]


def loopback_url(database: str, *ports: int, host: str = HOST, user: str = SUPERUSER, **options: str | Path) -> str:
    hosts = ",".join(f"{host}:{port}" for port in ports)
    query = f"?{urlencode(options, quote_via=quote)}" if options else ""
    return f"postgres://{user}:{quote(PASSWORD, safe='')}@{hosts}/{database}{query}"


@dataclass
class Database:
    cluster: "Cluster"
    name: str

    @property
    def url(self) -> str:
        return f"postgres:///{self.name}?user={SUPERUSER}&host={self.cluster.folder}&port={self.cluster.port}"

    def url_through(self, *ports: int, **options: str | Path) -> str:
        return loopback_url(self.name, *ports, **options)

    def sql(self, statement: str) -> list[str]:
        return psql.ask(self.url, statement)


class Cluster:
    def __init__(self, on_loopback: bool = False) -> None:
        expect(shutil.which("initdb"), "PostgreSQL is not installed: run scripts/setup --tests")
        self.folder = private_folder("tallyhouse-postgres.")
        self.data, self.log = self.folder / "data", self.folder / "log"
        self.port = free_port()
        self.databases = 0
        self._settings = {
            "listen_addresses": HOST if on_loopback else "",
            "port": self.port,
            "unix_socket_directories": self.folder,
            "fsync": "on",
            "max_connections": 300,
        }

    def _run(self, *command: str) -> None:
        env = {"PATH": os.environ["PATH"], "PGDATA": str(self.data)}
        ended = subprocess.run(command, user=OWNER, cwd="/", env=env, capture_output=True, text=True, check=False)
        equal(ended.returncode, 0, f"the exit status of {command[0]}, which said {ended.stderr!r}")

    def sql(self, statement: str) -> list[str]:
        return Database(self, "postgres").sql(statement)

    def create(self) -> None:
        access = [f"--username={SUPERUSER}", "--auth-local=trust", "--auth-host=scram-sha-256"]
        self._run("initdb", *access, "--encoding=UTF8", "--locale=C", "--no-sync")
        self.start()
        self.sql(f"ALTER ROLE {SUPERUSER} PASSWORD '{PASSWORD}'")

    def follow(self, primary: "Cluster") -> None:
        """Creates it as a streaming standby."""
        source = f"--dbname={Database(primary, 'postgres').url}"
        self._run("pg_basebackup", source, f"--pgdata={self.data}", "--write-recovery-conf", "-c", "fast", "--no-sync")
        self.start()

    def promote(self) -> None:
        self._run("pg_ctl", "promote", "--wait")

    def start(self) -> None:
        options = " ".join(f"-c {name}={value}" for name, value in self._settings.items())
        self._run("pg_ctl", "start", "--wait", f"--log={self.log}", f"--options={options}")

    def stop(self, mode: str) -> None:
        self._run("pg_ctl", "stop", "--wait", f"--mode={mode}")

    def demand_tls(self, certificate: Path, key: Path) -> None:
        self.stop("fast")
        for source, name in [(certificate, "server.crt"), (key, "server.key")]:
            shutil.copy(source, self.data / name)
            (self.data / name).chmod(0o600)
            if OWNER:
                shutil.chown(self.data / name, OWNER)
        (self.data / "pg_hba.conf").write_text(f"local all all trust\nhostssl all all {HOST}/32 scram-sha-256\n")
        self._settings["ssl"] = "on"
        self.start()

    def new_database(self) -> Database:
        self.databases += 1
        name = f"store{self.databases}"
        self.sql(f"CREATE DATABASE {name}")
        return Database(self, name)

    def statements_during(self, work: Callable[[], object]) -> set[str]:
        """The names of the statements that ran in new sessions. One that is not kept prepared is `<unnamed>`."""
        self.sql(f"ALTER ROLE {SUPERUSER} SET log_statement = 'all'")
        earlier = self.log.stat().st_size
        work()
        self.sql(f"ALTER ROLE {SUPERUSER} RESET log_statement")
        return set(re.findall(r"LOG:  execute (\S+):", self.log.read_bytes()[earlier:].decode()))

    @contextmanager
    def frozen(self) -> Iterator[None]:
        """The system still accepts connections and bytes for it, and nothing answers them."""
        postmaster = int((self.data / "postmaster.pid").read_text().split()[0])
        stopped = [postmaster]
        try:
            # It goes first, so that it starts no child that is missed.
            _suspend(postmaster)
            for process in Path("/proc").glob("[0-9]*"):
                if _state_and_parent(int(process.name))[1] == postmaster:
                    stopped.append(int(process.name))
                    _suspend(stopped[-1])
            yield
        finally:
            for pid in reversed(stopped):
                os.kill(pid, signal.SIGCONT)

    def remove(self) -> None:
        if (self.data / "postmaster.pid").exists():
            self.stop("immediate")
        shutil.rmtree(self.folder)


def _state_and_parent(pid: int) -> tuple[str, int]:
    with suppress(FileNotFoundError, ProcessLookupError):
        state, parent, *_ = Path(f"/proc/{pid}/stat").read_text(errors="replace").rpartition(")")[2].split()
        return state, int(parent)
    return "Z", 0


def _suspend(pid: int) -> None:
    os.kill(pid, signal.SIGSTOP)
    wait_until(lambda: _state_and_parent(pid)[0] in "TZ", "a process of PostgreSQL is stopped")

"""A throwaway PostgreSQL that syncs its commits, reached only through a socket in its own folder."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from .check import equal, expect

# PostgreSQL refuses to run as root.
OWNER = "nobody" if os.geteuid() == 0 else None


class Cluster:
    def __init__(self) -> None:
        expect(shutil.which("initdb"), "PostgreSQL is not installed: run scripts/setup --tests")
        # A socket's path must be short, which TMPDIR need not be.
        self.folder = Path(tempfile.mkdtemp(prefix="tallyhouse-postgres.", dir="/tmp"))
        self.databases = 0
        if OWNER:
            shutil.chown(self.folder, OWNER)

    def _run(self, *command: str) -> None:
        env = {"PATH": os.environ["PATH"], "PGDATA": str(self.folder / "data")}
        ended = subprocess.run(command, user=OWNER, cwd="/", env=env, capture_output=True, text=True, check=False)
        equal(ended.returncode, 0, f"the exit status of {command[0]}, which said {ended.stderr!r}")

    def create(self) -> None:
        self._run("initdb", "--username=tallyhouse", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync")
        self.start()

    def start(self) -> None:
        options = f"-c listen_addresses= -c unix_socket_directories={self.folder} -c fsync=on -c max_connections=300"
        self._run("pg_ctl", "start", "--wait", f"--log={self.folder}/log", f"--options={options}")

    def stop(self, mode: str) -> None:
        self._run("pg_ctl", "stop", "--wait", f"--mode={mode}")

    def new_database(self) -> str:
        """Returns its URL."""
        self.databases += 1
        name = f"store{self.databases}"
        self._run("createdb", f"--host={self.folder}", "--username=tallyhouse", name)
        return f"postgres:///{name}?user=tallyhouse&host={self.folder}"

    def remove(self) -> None:
        if (self.folder / "data/postmaster.pid").exists():
            self.stop("immediate")
        shutil.rmtree(self.folder)

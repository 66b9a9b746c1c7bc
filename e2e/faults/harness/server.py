"""A running `tallyhouse serve`."""

import re
import subprocess
import threading
from contextlib import suppress
from pathlib import Path

from .check import PATIENCE, equal, expect, wait_until
from .client import Client

LISTENING = re.compile(r"listening on http://127\.0\.0\.1:(\d+)")
MEMORY_CAP_MB = 300


class Server:
    def __init__(self, command: list[str], env: dict[str, str], folder: Path) -> None:
        self.log: list[str] = []
        self.port = 0
        # A pipe, because a limit on the size of files would stop a log file too.
        self.process = subprocess.Popen(
            command, env=env, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
        )
        self._reader = threading.Thread(target=self._read_log, daemon=True)
        self._reader.start()

    def _read_log(self) -> None:
        with self.process.stdout as output:
            for line in output:
                self.log.append(line.rstrip("\n"))
                if not self.port and (listening := LISTENING.search(line)):
                    self.port = int(listening[1])

    def ready(self) -> "Server":
        wait_until(lambda: self.port or not self._reader.is_alive(), "the server listens", pause=0.001)
        expect(self.port, f"the server did not start: {self.log[-5:]}")
        return self

    def client(self, key: str | None = None) -> Client:
        return Client(self.port, {"Authorization": f"Bearer {key}"} if key else {})

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        self._reader.join()

    def stop(self) -> None:
        self.process.terminate()
        self.expect_clean_exit()

    def expect_clean_exit(self) -> None:
        equal(self.process.wait(PATIENCE), 0, "the exit status after SIGTERM")
        self._reader.join()

    def panics(self) -> list[str]:
        return [line for line in self.log if "panicked" in line]

    def check_memory(self, when: str) -> int:
        """Returns the most that it has ever held, in MB."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        peak = int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) * 1024 // 10**6
        expect(peak < MEMORY_CAP_MB, f"the server's memory reached {peak} MB with {when}")
        return peak

    def socket_count(self) -> int:
        count = 0
        for descriptor in Path(f"/proc/{self.process.pid}/fd").iterdir():
            with suppress(FileNotFoundError):
                count += descriptor.readlink().name.startswith("socket:")
        return count

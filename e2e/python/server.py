"""The real binary, on a data folder and a loopback port of its own."""

import json
import os
import re
import subprocess
import tempfile
import time
import urllib.request
import uuid
from contextlib import contextmanager
from pathlib import Path

BINARY = os.environ.get("TALLYHOUSE_BIN") or Path(__file__).resolve().parents[2] / "target/release/tallyhouse"
# The developer's own settings must not point the tests at a real database.
ENV = {name: value for name, value in os.environ.items() if not re.match("TALLYHOUSE_|DATABASE_URL$|RUST_LOG$", name)}
# Nothing can listen on port 0, so no test reaches Stripe or VIES.
NO_SERVICES = {"TALLYHOUSE_STRIPE_URL": "http://127.0.0.1:0", "TALLYHOUSE_VIES_URL": "http://127.0.0.1:0"}
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
LISTENING = re.compile(rb"listening on http://127\.0\.0\.1:(\d+)\D")
START_SECONDS = 60


class Server:
    def __init__(self, folder):
        self.data = Path(folder, "data")
        self.log = Path(folder, "log")
        self.process = None

    def start(self, variables):
        """Kills the server first if it is running. The log holds what every run has printed."""
        self.kill()
        with self.log.open("ab") as output:
            earlier = output.tell()
            command = [BINARY, "--data", self.data, "serve", "--listen", "127.0.0.1:0"]
            self.process = subprocess.Popen(
                command, env={**ENV, **NO_SERVICES, **variables}, stdout=output, stderr=output
            )
        deadline = time.monotonic() + START_SECONDS
        while not (listening := LISTENING.search(self.log.read_bytes(), earlier)):
            if self.process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"The server did not listen:\n{self.log.read_text()}")
            time.sleep(0.05)
        self.port = int(listening[1])
        self.url = f"http://127.0.0.1:{self.port}"

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    def create_merchant(self, key="sandbox_key"):
        """Returns its slug and that key."""
        slug = f"shop-{uuid.uuid4().hex[:8]}"
        command = [BINARY, "--data", self.data, "merchant", "create", slug, "--owner", f"owner@{slug}.example"]
        env = {**ENV, "TALLYHOUSE_OWNER_PASSWORD": "correct horse battery"}
        return slug, json.loads(subprocess.run(command, env=env, check=True, capture_output=True).stdout)[key]

    def arrange(self, key, method, path, **params):
        """Calls `/v1`, and returns its answer."""
        headers = {"Authorization": f"Bearer {key}", "Content-Type": "application/json"}
        request = urllib.request.Request(f"{self.url}/v1{path}", json.dumps(params).encode(), headers, method=method)
        with DIRECT.open(request, timeout=30) as response:
            return json.load(response)


@contextmanager
def running_server(variables=None):
    with tempfile.TemporaryDirectory(prefix="tallyhouse-python-") as folder:
        server = Server(folder)
        try:
            server.start(variables or {})
            yield server
        finally:
            server.kill()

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
START_SECONDS = 60


class Server:
    def __init__(self, data, port):
        self.data = data
        self.port = port
        self.url = f"http://127.0.0.1:{port}"

    def create_merchant(self):
        """Returns its slug and its sandbox key."""
        slug = f"shop-{uuid.uuid4().hex[:8]}"
        command = [BINARY, "--data", self.data, "merchant", "create", slug, "--owner", f"owner@{slug}.example"]
        env = {**ENV, "TALLYHOUSE_OWNER_PASSWORD": "correct horse battery"}
        return slug, json.loads(subprocess.run(command, env=env, check=True, capture_output=True).stdout)["sandbox_key"]

    def arrange(self, key, method, path, **params):
        """Calls `/v1`, for what Chargebee's customer operations cannot set."""
        headers = {"Authorization": f"Bearer {key}", "Content-Type": "application/json"}
        request = urllib.request.Request(f"{self.url}/v1{path}", json.dumps(params).encode(), headers, method=method)
        urllib.request.urlopen(request, timeout=30).close()


@contextmanager
def running_server():
    with tempfile.TemporaryDirectory(prefix="tallyhouse-python-") as folder:
        data, log = Path(folder, "data"), Path(folder, "log")
        with log.open("w") as output:
            command = [BINARY, "--data", data, "serve", "--listen", "127.0.0.1:0"]
            process = subprocess.Popen(command, env=ENV, stdout=output, stderr=output)
        try:
            deadline = time.monotonic() + START_SECONDS
            while not (listening := re.search(r"listening on http://127\.0\.0\.1:(\d+)\D", log.read_text())):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"The server did not listen:\n{log.read_text()}")
                time.sleep(0.05)
            yield Server(data, int(listening[1]))
        finally:
            process.kill()
            process.wait()

"""A throwaway certificate authority, made with openssl."""

import subprocess
from pathlib import Path

from .check import equal


class Authority:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        # Every one has the same name, so that only its key tells it from another.
        self.certificate, self._key = self._make("authority", "-addext", "basicConstraints=critical,CA:TRUE")

    def issue(self, host: str) -> tuple[Path, Path]:
        """Returns a server's certificate and its key."""
        extensions = ["-addext", f"subjectAltName=DNS:{host}", "-addext", "basicConstraints=CA:FALSE"]
        return self._make(host, "-CA", self.certificate, "-CAkey", self._key, *extensions)

    def _make(self, name: str, *options: str | Path) -> tuple[Path, Path]:
        certificate, key = self._folder / f"{name}.pem", self._folder / f"{name}.key"
        new_key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", key]
        command = ["openssl", "req", "-x509", "-config", "/dev/null", "-subj", f"/CN={name}", "-out", certificate]
        ended = subprocess.run([*command, *new_key, *options], capture_output=True, text=True, check=False)
        equal(ended.returncode, 0, f"the exit status of openssl, which said {ended.stderr!r}")
        return certificate, key

"""SQL for PostgreSQL, through psql. Each row comes back as a line."""

import os
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .check import PATIENCE, Failure, equal

COMMAND = ["psql", "--no-psqlrc", "--no-password", "--quiet", "--no-align", "--tuples-only", "--set=ON_ERROR_STOP=1"]
ENV = {"PATH": os.environ["PATH"]}
END = "-- end of answer"


def ask(url: str, statement: str) -> list[str]:
    command = [*COMMAND, url, "-c", statement]
    ended = subprocess.run(command, env=ENV, capture_output=True, text=True, timeout=PATIENCE, check=False)
    equal(ended.returncode, 0, f"the exit status of psql, which said {ended.stderr!r}")
    return ended.stdout.splitlines()


@contextmanager
def transaction(url: str) -> Iterator[Callable[[str], list[str]]]:
    """Yields a way to ask within it. It keeps its session and its locks until it is left."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([*COMMAND, url], env=ENV, text=True, **pipes) as process:

        def ask_within(statement: str) -> list[str]:
            print(f"{statement};\n\\echo {END}", file=process.stdin, flush=True)
            rows = []
            for line in process.stdout:
                if line.startswith(END):
                    return rows
                rows.append(line.rstrip("\n"))
            raise Failure(f"psql ended, saying {rows}")

        try:
            ask_within("BEGIN")
            yield ask_within
            ask_within("ROLLBACK")
        finally:
            process.kill()

"""Assertions that `python -O` cannot switch off."""

import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")
# Tells a hang from a busy machine. It is no measure of speed.
PATIENCE = 60.0


class Failure(Exception):
    pass


def expect(holds: object, problem: str) -> None:
    if not holds:
        raise Failure(problem)


def equal(found: object, wanted: object, what: str) -> None:
    if found != wanted:
        raise Failure(f"{what}: found {found!r:.400}, wanted {wanted!r:.400}")


def none_of(culprits: set[str], what: str) -> None:
    expect(not culprits, f"{len(culprits)} {what}, such as {sorted(culprits)[:3]}")


def wait_until(probe: Callable[[], T], what: str, pause: float = 0.01) -> T:
    deadline = time.monotonic() + PATIENCE
    while not (found := probe()):
        expect(time.monotonic() < deadline, f"gave up waiting until {what}")
        time.sleep(pause)
    return found

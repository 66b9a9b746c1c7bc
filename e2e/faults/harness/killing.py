"""Timing a kill so that it lands inside a piece of work."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from .client import Unanswered
from .server import Server


def seconds_taken(work: Callable[[], object]) -> float:
    began = time.monotonic()
    work()
    return time.monotonic() - began


def kill_during(server: Server, work: Callable[[], object], delay: float) -> bool:
    """Returns whether the kill cut the work short."""
    with ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(work)
        time.sleep(delay)
        server.kill()
        try:
            outcome.result()
        except Unanswered:
            return True
        return False

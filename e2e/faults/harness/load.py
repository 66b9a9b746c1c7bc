"""Clients that write without pause while a fault happens."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from random import Random
from typing import Self

from .check import wait_until
from .client import Client, Reply, Unanswered, Unsent
from .ledger import Ledger

PAUSE_AFTER_FAILURE = 0.02


class Load:
    def __init__(self, ledger: Ledger, clients: list[Client], rng: Random) -> None:
        self.refusals: list[Reply] = []
        # When each request began that reached a server and got no answer.
        self.cut_off: list[float] = []
        self.successes = [0] * len(clients)
        self._ledger, self._clients = ledger, clients
        self._stopping = threading.Event()
        self._pool = ThreadPoolExecutor(len(clients))
        self._work = [self._pool.submit(self._write, index, Random(rng.random())) for index in range(len(clients))]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._pool.shutdown()
        for work in self._work:
            work.result()

    def _write(self, index: int, rng: Random) -> None:
        while not self._stopping.is_set():
            if self._send_one(self._clients[index], rng):
                self.successes[index] += 1
            else:
                self._stopping.wait(PAUSE_AFTER_FAILURE)

    def _send_one(self, api: Client, rng: Random) -> bool:
        write, began = self._ledger.draw(rng), time.monotonic()
        try:
            reply = write.send(api)
        except Unsent:
            return False
        except Unanswered:
            self.cut_off.append(began)
            return False
        if reply.status != 200:
            self.refusals.append(reply)
        return reply.status == 200

    def wait_for_progress(self, writes_each: int = 3) -> None:
        goals = [count + writes_each for count in self.successes]

        def reached() -> bool:
            has_failed = any(work.done() for work in self._work)
            return has_failed or all(count >= goal for count, goal in zip(self.successes, goals, strict=True))

        wait_until(reached, "every client's writes succeed", pause=0.002)

    def refused_only_with(self, status: int, code: str | None = None) -> None:
        for reply in self.refusals:
            reply.must_be(status, code, "a write under load")

    def check_none_refused(self) -> None:
        self.refused_only_with(200)

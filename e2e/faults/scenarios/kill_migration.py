"""kill -9 while a server sets up a new store, or brings an old one up to date."""

import shutil
import sqlite3
import time

from harness.check import equal, wait_until
from harness.fixture import FIXTURES, Fixture
from harness.killing import seconds_taken
from harness.run import Run
from harness.server import Server
from harness.shop import gapless_invoices, reach_first_invoice
from harness.store import Store

OLDEST = Fixture(FIXTURES / "format-1")


def scenario(run: Run) -> str:
    seconds = {}
    for is_old in (True, False):
        store = run.store()
        seconds[is_old] = seconds_taken(begin_opening(store, is_old).ready)
        store.kill_servers()
    current, in_flight = store.format(), 0
    for number, (store, _) in enumerate(run.stores_for_kills(1)):
        is_old = number % 2 == 0
        server = begin_opening(store, is_old)
        time.sleep(seconds[is_old] * run.rng.random())
        server.kill()
        in_flight += format_left(run, store) < current
        check_reopened(store, is_old)
        equal(store.format(), current, "the store's format")
    return f"{run.kills} kills, {in_flight} between opening the store and committing its migration"


def begin_opening(store: Store, is_old: bool) -> Server:
    if is_old:
        OLDEST.copy_into(store)
    server = store.launch()
    wait_until(lambda: store.journal.exists() or server.port, "the server opens the store", pause=0.0002)
    return server


def format_left(run: Run, store: Store) -> int:
    """Reads a copy, so that recovering from the kill is left to the server."""
    copy = run.store()
    shutil.copytree(store.folder, copy.folder, dirs_exist_ok=True)
    try:
        return copy.format()
    except sqlite3.OperationalError:
        return 0
    finally:
        shutil.rmtree(copy.folder)


def check_reopened(store: Store, is_old: bool) -> None:
    server = store.serve()
    if is_old:
        OLDEST.check_answers(server)
        gapless_invoices(server.client(OLDEST.access["sandbox_key"]))
    else:
        reach_first_invoice(server.client(store.create_merchant()["sandbox_key"]))
    store.verify()

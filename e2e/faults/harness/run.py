"""What one scenario is given. Whatever it starts through this is ended with it."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from random import Random

from .check import expect
from .pgbouncer import PgBouncer
from .postgres import Cluster
from .store import Store


@dataclass
class Run:
    binary: Path
    rng: Random
    cleanup: ExitStack
    long: bool = False
    kills: int = 0
    stores: list[Store] = field(default_factory=list)

    def folder(self) -> Path:
        folder = Path(tempfile.mkdtemp(prefix="tallyhouse-faults."))
        self.cleanup.callback(shutil.rmtree, folder, ignore_errors=True)
        return folder

    @cached_property
    def cluster(self) -> Cluster:
        return self.new_cluster(on_loopback=False)

    def new_cluster(self, on_loopback: bool = True, standby_of: Cluster | None = None) -> Cluster:
        cluster = Cluster(on_loopback)
        self.cleanup.callback(cluster.remove)
        if standby_of:
            cluster.follow(standby_of)
        else:
            cluster.create()
        return cluster

    def pgbouncer(self, cluster: Cluster) -> PgBouncer:
        pooler = PgBouncer()
        self.cleanup.callback(pooler.remove)
        pooler.start(cluster)
        return pooler

    def store(self, postgres: bool = False) -> Store:
        return self.store_at(self.cluster.new_database().url if postgres else None)

    def store_at(self, url: str | None, key_of: Store | None = None) -> Store:
        store = Store(self.binary, self.folder(), url)
        if key_of:
            shutil.copy(key_of.key_file, store.key_file)
        self.cleanup.callback(store.kill_servers)
        self.stores.append(store)
        return store

    def stores_for_kills(self, kills_each: int) -> Iterator[tuple[Store, int]]:
        """Shares the kills among fresh stores, so that checking a store stays quick."""
        for done in range(0, self.kills, kills_each):
            store = self.store()
            yield store, min(kills_each, self.kills - done)
            store.kill_servers()
            shutil.rmtree(store.folder)

    def check_no_panic(self) -> None:
        panics = [line for store in self.stores for server in store.servers for line in server.panics()]
        expect(not panics, f"a server panicked: {panics[:3]}")

    def last_log(self) -> list[str]:
        """Lines that differ only in their numbers and ids are shown once, so that a rare one is not crowded out."""
        servers = [server for store in self.stores for server in store.servers]
        kinds = {re.sub(r"\S*\d\S*", "", line): line for server in servers[-2:] for line in server.log}
        return list(kinds.values())[-12:]

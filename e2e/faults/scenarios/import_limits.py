"""Each limit in docs/importing.md. A preview reads the whole file as an import does, without the time to store it."""

from collections.abc import Callable
from dataclasses import dataclass

from harness.check import equal, expect
from harness.run import Run
from harness.workbook import MIB, workbook


@dataclass
class Limit:
    name: str
    file: Callable[[int], bytes]
    most: int
    # What the refusal must mention.
    words: str
    step: int = 1
    status: int = 422


def of_size(size: int) -> bytes:
    header, row = b"name,unused\n", b"Ada,".ljust(MIB // 2 - 1, b"x") + b"\n"
    return (header + row * (size // len(row) + 1))[:size]


def of_columns(count: int) -> bytes:
    return b"name" + b"".join(b",extra%d" % number for number in range(1, count)) + b"\nAda" + b",x" * (count - 1)


LIMITS = [
    Limit("a file", of_size, 200 * MIB, "200 MiB", status=413),
    Limit("rows", lambda count: b"name\n" + b"Ada\n" * count, 2_000_000, "rows"),
    Limit("columns", of_columns, 500, "500"),
    Limit("a row", lambda size: b"name,unused\nAda," + b"x" * (size - len("Ada")), MIB, "1 MiB"),
    Limit("sheets", lambda count: workbook(sheets=count), 255, "255"),
    Limit("a workbook", lambda size: workbook(unpacked_bytes=size), 512 * MIB, "512 MiB"),
    # The server counts its index of the text too, so the limit falls a little short of 64 MiB.
    Limit("shared text", lambda size: workbook(shared_bytes=size), 64 * MIB - MIB // 8, "64 MiB", MIB // 4),
]


def scenario(run: Run) -> str:
    store = run.store()
    key, server = store.create_merchant()["sandbox_key"], store.serve()
    api = server.client(key)
    for limit in LIMITS:
        preview = api.upload("/import_previews/customers", limit.file(limit.most))
        equal(preview.must_be(200, what=f"{limit.name}, at the limit").json["obstacle"], None, limit.name)
        refusal = api.upload("/imports/customers", limit.file(limit.most + limit.step))
        message = refusal.must_be(limit.status, what=f"{limit.name}, past the limit").json["message"]
        expect(limit.words in message, f"{limit.name} was refused for another reason: {message}")
        peak = server.check_memory(limit.name)
    equal(api.export("customers"), [], "the customers of refused files")
    store.verify()
    return f"{len(LIMITS)} limits; at most {peak} MB"

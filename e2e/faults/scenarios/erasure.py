"""What is erased is gone from SQLite's files, and not only from its tables."""

from harness.check import equal, expect
from harness.run import Run
from harness.sample import SSN
from harness.shop import EVENTS, Shop, event, new_customer
from harness.store import Store

REFERENCE = "vault-reference-5d1c09e7b3a84f62"
MARKER = "erased-by-reset"
# The row then spills into pages of its own, which are freed whole.
LARGE_METADATA = {f"note{number}": "x" * 450 for number in range(40)}


def scenario(run: Run) -> str:
    for is_checkpointed in (False, True):
        check_deleted_customer(run.store(), is_checkpointed)
    return f"a deleted customer's secrets, and {check_reset(run.store())} pages freed by a reset"


def files_holding(store: Store, text: str) -> list[str]:
    """Looks for each half, since the end of a page can split the whole."""
    halves = [text[: len(text) // 2].encode(), text[len(text) // 2 :].encode()]
    files = {file.name: file.read_bytes() for file in (store.database, store.journal) if file.exists()}
    return [name for name, content in files.items() if any(half in content for half in halves)]


def check_deleted_customer(store: Store, is_checkpointed: bool) -> None:
    api = store.serve().client(store.create_merchant()["production_key"])
    customer = new_customer(api, "ada", ssn=SSN, metadata=LARGE_METADATA)
    # A longer row is written elsewhere, and leaves its old place behind.
    api.call("PATCH", f"/customers/{customer}", {"description": "y" * 200})
    # Added last, because the event of a later change to the customer would keep a copy of it.
    api.post("/payment_methods", customer=customer, reference_id=REFERENCE, gateway="adyen")
    [sealed] = store.sql("SELECT ssn_sealed FROM payers")
    if is_checkpointed:
        store.sql("PRAGMA wal_checkpoint(FULL)")
    secrets = {"the sealed SSN": sealed, "the method's reference": REFERENCE}
    for what, secret in secrets.items():
        expect(files_holding(store, secret), f"{what} was never in the files")
    api.call("DELETE", f"/customers/{customer}")
    for what, secret in secrets.items():
        equal(files_holding(store, secret), [], f"the files that hold {what}")


def check_reset(store: Store) -> int:
    """Returns how many pages it freed."""
    server = store.serve()
    api = server.client(store.create_merchant()["sandbox_key"])
    shop = Shop.open(api, 0)
    for number in range(10):
        customer = new_customer(api, f"{MARKER}{number}", metadata=dict.fromkeys(LARGE_METADATA, MARKER * 30))
        api.post("/subscriptions", customer=customer, product=shop.plan)
        api.post(f"{EVENTS}/batch", events=[event(customer, f"{MARKER}-{number}-{each}") for each in range(100)])
    store.sql("PRAGMA wal_checkpoint(FULL)")
    expect(store.database.name in files_holding(store, MARKER), "the records were never in the database file")
    api.post("/sandbox/reset")
    server.stop()
    equal(files_holding(store, MARKER), [], "the files that hold records of a sandbox that was reset")
    freed = int(store.sql("PRAGMA freelist_count")[0])
    expect(freed, "the reset freed no page")
    return freed

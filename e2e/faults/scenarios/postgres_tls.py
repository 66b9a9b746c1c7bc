"""Each `sslmode`, against a PostgreSQL with no TLS and then with nothing else."""

from pathlib import Path

from harness.certificates import Authority
from harness.check import equal, expect
from harness.client import HOST
from harness.postgres import PASSWORD, Database
from harness.run import Run
from harness.shop import reach_first_invoice
from harness.store import Store

# `hostaddr` spares the look-up. Without these options the host is 127.0.0.1, which the certificate does not name.
RIGHT_NAME = {"host": "localhost", "hostaddr": HOST}
# The part of the password that reads the same in a URL.
SECRET = PASSWORD.partition("/")[0]


class Trial:
    def __init__(self, store: Store, database: Database) -> None:
        self.store, self.database, self.count = store, database, 0

    def use(self, **options: str | Path) -> None:
        self.store.url = self.database.url_through(self.database.cluster.port, **options)
        self.count += 1

    def works(self, **options: str | Path) -> None:
        self.use(**options)
        ended = self.store.attempt("verify")
        equal(ended.returncode, 0, f"the exit status with {options}, after {ended.stderr!r}")
        check_discreet(ended.stdout + ended.stderr)

    def fails(self, naming: str, **options: str | Path) -> None:
        self.use(**options)
        self.check_refused(naming, str(options))

    def check_refused(self, naming: str, what: str) -> None:
        for command in (["verify"], ["serve", "--listen", f"{HOST}:0"]):
            reason = self.store.refuses(what, *command)
            expect(naming in reason, f"the refusal of {what} does not name {naming!r}: {reason}")
            check_discreet(reason)


def scenario(run: Run) -> str:
    cluster = run.new_cluster()
    trial = Trial(run.store(), cluster.new_database())
    ours, another = Authority(run.folder()), Authority(run.folder())
    check_without_tls(trial, ours.certificate)
    cluster.demand_tls(*ours.issue(RIGHT_NAME["host"]))
    check_encryption(trial)
    check_certificate(trial, ours.certificate, another.certificate)
    check_mistakes(trial, run.folder())
    check_in_service(trial, sslmode="verify-full", sslrootcert=ours.certificate, **RIGHT_NAME)
    return f"{trial.count} addresses, each taken or refused as it should be"


def check_discreet(output: str) -> None:
    expect(SECRET not in output, f"the password is shown: {output}")


def check_in_service(trial: Trial, **options: str | Path) -> None:
    trial.use(**options)
    store = trial.store
    key = store.create_merchant(f"shop{trial.count}")["sandbox_key"]
    names = trial.database.cluster.statements_during(lambda: reach_first_invoice(store.serve().client(key)))
    expect(names and "<unnamed>" not in names, f"a direct connection with {options} ran the statements {names}")
    store.servers[-1].stop()
    check_discreet("\n".join(store.servers[-1].log))


def check_without_tls(trial: Trial, authority: Path) -> None:
    check_in_service(trial)
    trial.works(sslmode="disable")
    trial.works(sslmode="prefer")
    trial.fails("TLS", sslmode="require")
    for mode in ("verify-ca", "verify-full"):
        trial.fails("TLS", sslmode=mode, sslrootcert=authority, **RIGHT_NAME)
    trial.fails("channel binding", channel_binding="require")


def check_encryption(trial: Trial) -> None:
    for mode in ({}, {"sslmode": "prefer"}, {"sslmode": "require"}):
        trial.works(**mode)
        trial.works(**mode, channel_binding="require")
    trial.fails("no encryption", sslmode="disable")


def check_certificate(trial: Trial, ours: Path, another: Path) -> None:
    for mode in ("require", "verify-ca", "verify-full"):
        trial.works(sslmode=mode, sslrootcert=ours, **RIGHT_NAME)
        trial.fails("certificate", sslmode=mode, sslrootcert=another, **RIGHT_NAME)
    for mode in ("require", "verify-ca"):
        trial.works(sslmode=mode, sslrootcert=ours)
    trial.fails("not valid for name", sslmode="verify-full", sslrootcert=ours)
    for mode in ("verify-ca", "verify-full"):
        trial.fails("certificate", sslmode=mode, **RIGHT_NAME)
    # Hosts hand out one file for all their regions.
    bundle = ours.with_name("all regions.pem")
    bundle.write_text(another.read_text() + ours.read_text())
    trial.works(sslmode="verify-full", sslrootcert=bundle, channel_binding="require", **RIGHT_NAME)


def check_mistakes(trial: Trial, folder: Path) -> None:
    trial.fails("sslmode", sslmode="verify")
    files = {"text": b"not a certificate\n", "empty": b"", "binary": bytes(range(256))}
    for name, content in files.items():
        (folder / name).write_bytes(content)
    for name in ("missing", *files):
        trial.fails("sslrootcert", sslmode="verify-full", sslrootcert=folder / name, **RIGHT_NAME)
    trial.fails("sslmod", sslmod="require")
    trial.use(sslmode="require")
    trial.store.url = trial.store.url.replace(SECRET, f"{SECRET}-but-wrong")
    trial.check_refused("password authentication failed", "a wrong password")

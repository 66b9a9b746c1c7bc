"""The tarball and the .deb, unpacked away from the checkout, each serve the console and reach a first invoice."""

import re
import shutil
import subprocess
from pathlib import Path

from harness.check import equal, expect
from harness.client import Client
from harness.run import Run
from harness.shop import reach_first_invoice
from harness.store import OWNER, PASSWORD

CHECKOUT = Path(__file__).resolve().parents[3]
UNIT = "lib/systemd/system/tallyhouse.service"


def tool(*command: str | Path) -> str:
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    equal(ended.returncode, 0, f"the exit status of {command[0]}, which said {ended.stderr!r}")
    return ended.stdout + ended.stderr


def scenario(run: Run) -> str:
    output, root = run.folder(), run.folder()
    tool(CHECKOUT / "scripts/package", "--binary", run.binary, "--output", output)
    tool("tar", "-xzf", next(output.glob("*.tar.gz")), "-C", root, "--strip-components=1")
    check_installed(run, root / "tallyhouse", root)
    if not shutil.which("dpkg-deb"):
        return "the tarball only, for want of dpkg-deb"
    deb, root = next(output.glob("*.deb")), run.folder()
    tool("dpkg-deb", "-x", deb, root)
    equal(tool("dpkg-deb", "--info", deb, "conffiles"), "/etc/tallyhouse/tallyhouse.env\n", "the conffiles")
    equal((root / "etc/tallyhouse/tallyhouse.env").stat().st_mode & 0o777, 0o600, "the mode of the settings")
    check_installed(run, root / "usr/bin/tallyhouse", root / "usr/share/doc/tallyhouse")
    if not shutil.which("systemd-analyze"):
        return "the tarball and the .deb"
    check_unit(root)
    return "the tarball, the .deb and its unit"


def check_installed(run: Run, binary: Path, documents: Path) -> None:
    expect((documents / "docs/operations.md").is_file(), "the docs are missing")
    expect("Open Font License" in (documents / "NotoSans-LICENSE.txt").read_text(), "the font's notice is missing")
    store = run.store()
    store.binary, store.env["PATH"] = binary, str(run.folder())
    key, server = store.create_merchant(owner=OWNER)["sandbox_key"], store.serve()
    check_console(server.client())
    reach_first_invoice(server.client(key))
    [invoice] = server.client().sign_in(OWNER, PASSWORD).get("/invoices")["data"]
    expect(server.client(key).attempt("GET", f"/invoices/{invoice['id']}/pdf").body[:4] == b"%PDF", "there is no PDF")
    server.stop()
    store.verify()


def check_console(browser: Client) -> None:
    page = browser.send("GET", "/").must_be(200, what="the console").body.decode()
    files = set(re.findall(r'"(/[^"]+\.(?:wasm|js|css))"', page))
    expect(any(path.endswith(".wasm") for path in files), "the console's page names no WebAssembly")
    for path in files:
        reply = browser.send("GET", path).must_be(200, what=path)
        expect("html" not in reply.headers["Content-Type"], f"{path} is missing")
        expect(reply.body.startswith(b"\0asm") or not path.endswith(".wasm"), f"{path} is not WebAssembly")
    wasm = next(path for path in files if path.endswith(".wasm"))
    for offered, wanted in {"gzip, br": "br", "br;q=0, gzip;q=0.5": "gzip", "identity": None}.items():
        reply = browser.send("GET", wasm, headers={"Accept-Encoding": offered})
        equal(reply.headers.get("Content-Encoding"), wanted, f"the encoding for {offered}")


def check_unit(root: Path) -> None:
    """systemd-analyze wants the program to exist, so the unit is pointed at the unpacked one."""
    unit = root / UNIT
    unit.write_text(unit.read_text().replace("=/usr/bin/", f"={root}/usr/bin/"))
    said = tool("systemd-analyze", "verify", "--man=no", unit)
    equal([line for line in said.splitlines() if "tallyhouse" in line], [], "systemd's complaints")

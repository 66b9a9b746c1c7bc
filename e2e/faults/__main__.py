"""Breaks a real server in one way after another, and checks its books each time."""

import argparse
import resource
import signal
import sys
import time
import traceback
from contextlib import ExitStack
from pathlib import Path
from random import Random

from harness.run import Run
from scenarios import KILL_SHARES, SCENARIOS

SHORT_KILLS, LONG_KILLS = 40, 1000


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/faults", description=__doc__)
    parser.add_argument("scenario", nargs="*", help=f"all by default: {' '.join(SCENARIOS)}")
    parser.add_argument("--long", action="store_true", help=f"{LONG_KILLS} kills, and more rounds of other faults")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="fixes the data and the delays")
    parser.add_argument("--kills", type=int, metavar="N", help=f"in all; {SHORT_KILLS} by default")
    parser.add_argument("--binary", type=Path, default=Path("target/release/tallyhouse"), metavar="PATH")
    arguments = parser.parse_args()
    if unknown := set(arguments.scenario) - SCENARIOS.keys():
        parser.error(f"no scenario is called {min(unknown)}; choose from {', '.join(SCENARIOS)}")
    if not arguments.binary.is_file():
        parser.error(f"there is no {arguments.binary}; run scripts/build")
    if arguments.kills is None:
        arguments.kills = LONG_KILLS if arguments.long else SHORT_KILLS
    return arguments


def share_kills(total: int, names: list[str]) -> dict[str, int]:
    turns = [name for name in names for _ in range(KILL_SHARES.get(name, 0))]
    dealt = [turns[kill % len(turns)] for kill in range(total if turns else 0)]
    return {name: dealt.count(name) for name in names}


def passes(name: str, arguments: argparse.Namespace, kills: int) -> bool:
    began = time.monotonic()
    with ExitStack() as cleanup:
        run = Run(arguments.binary.resolve(), Random(f"{arguments.seed} {name}"), cleanup, arguments.long, kills)
        try:
            summary = SCENARIOS[name](run)
            run.check_no_panic()
        except Exception:  # noqa: BLE001 - One scenario's failure must not hide the others'.
            print(f"FAILED {name}", traceback.format_exc(), *run.last_log(), sep="\n", flush=True)
            return False
    print(f"ok     {name:15}{time.monotonic() - began:6.1f} s  {summary}", flush=True)
    return True


def main() -> None:
    arguments = read_arguments()
    # Unwinding is what ends the servers and removes their folders.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    kills = share_kills(arguments.kills, list(dict.fromkeys(arguments.scenario or SCENARIOS)))
    if failed := [name for name in kills if not passes(name, arguments, kills[name])]:
        sys.exit(f"Failed with --seed {arguments.seed}: {' '.join(failed)}")


main()

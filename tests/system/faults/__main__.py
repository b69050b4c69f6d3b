"""The command behind scripts/faults."""

import argparse
import sys
import time
from contextlib import redirect_stdout
from pathlib import Path

from harness import Services

from .run import LONG, SHORT, run

parser = argparse.ArgumentParser(prog="scripts/faults")
parser.add_argument("folder", type=Path)
parser.add_argument("--short", action="store_true")
parser.add_argument("--seed", type=int, default=1)
arguments = parser.parse_args()

started = time.monotonic()
services = Services(arguments.folder / "services")
with (arguments.folder / "daemons.log").open("w") as log, redirect_stdout(log):
    plan = SHORT if arguments.short else LONG
    result = run(services, arguments.folder, plan, arguments.seed, lambda line: print(line, file=sys.stderr))

figures = {
    "seed": arguments.seed,
    "seconds": round(time.monotonic() - started),
    **result.figures,
    "breaches": len(result.breaches),
}
for name, value in figures.items():
    print(f"{name}: {value}")
for breach in result.breaches[:50]:
    print(breach)
sys.exit(1 if result.breaches else 0)

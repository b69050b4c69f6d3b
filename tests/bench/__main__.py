"""Runs the chosen workloads, and prints a table row for each figure as it comes."""

import argparse
import os
from collections.abc import Callable
from pathlib import Path

from harness import Services

from . import (
    api,
    daemons,
    distant,
    growth,
    growth_api,
    growth_exports,
    limits,
    mixed,
    reading,
    reloads,
    single_tickets,
    steering,
)
from .measuring import Bench

WORKLOADS: dict[str, Callable[[Bench], None]] = {
    "books": daemons.throughput,
    "latency": daemons.latency,
    "large-catalogue": daemons.large_catalogue,
    "marc": single_tickets.marc_split,
    "bepress": single_tickets.bepress_archive,
    "onix": single_tickets.onix_feed,
    "reloads": reloads.all_inputs,
    "mixed": mixed.all_mixes,
    "downloads": distant.downloads,
    "distant": distant.database,
    "export": reading.onix_export,
    "search": reading.search,
    "indexing": reading.indexing,
    "api": api.reading,
    "stalling": api.stalling,
    "changes": steering.changes,
    "cancel": steering.cancels,
    "growth": growth.all_inputs,
    "growth-feeds": growth.feed_inputs,
    "growth-exports": growth_exports.all_formats,
    "growth-api": growth_api.all_routes,
    "limits": limits.all_limits,
    "idle": daemons.idle,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench")
    parser.add_argument("folder", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--scale", type=float, default=1.0)
    parser.add_argument("workloads", nargs="*")
    arguments = parser.parse_intermixed_args()
    for name in set(arguments.workloads) - set(WORKLOADS):
        parser.error(f"there is no workload {name}; there are {', '.join(WORKLOADS)}")

    services = Services(os.environ["ACCESSION_SERVICES"])
    bench = Bench(services, arguments.folder, arguments.rounds, arguments.scale)
    print("| Workload | Measured | Figure | Target | |\n|---|---|---|---|---|", flush=True)
    try:
        for name in arguments.workloads or WORKLOADS:
            WORKLOADS[name](bench)
    finally:
        services.close()


main()

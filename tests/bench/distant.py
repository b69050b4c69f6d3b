"""A file server and a database that take a while to answer."""

import statistics
import time
from contextlib import closing
from functools import partial

from harness import books
from harness.distance import DistantDatabase
from harness.web import HttpServer

from . import baselines
from .daemons import serving, write_tickets
from .measuring import Bench, Build, load, report

SERVER_SECONDS = 0.05
ROUND_TRIP_SECONDS = 0.002


def downloads(bench: Bench) -> None:
    count = bench.scaled(100)
    connections = dict.fromkeys(bench.builds, 0)

    def answer(number: int, _: object) -> str:
        time.sleep(SERVER_SECONDS)
        return str(books.version(number))

    def run(build: Build) -> float:
        with bench.site(build=build) as site, closing(HttpServer(keep_alive=True)) as server:
            site.configure(fetch={"hosts": [server.host]})
            result = load(site, "books", *(server.route(f"/{n}.xml", partial(answer, n)) for n in range(count)))
            assert result.counts["created"] == count
            connections[build] = max(connections[build], server.connections)
            return result.seconds

    times = bench.medians({build: partial(run, build) for build in bench.builds})
    for build, seconds in times.items():
        workload = f"{build.label}A ticket of {count} files, from a server that answers in 50 ms"
        figure = seconds / (count * SERVER_SECONDS)
        report(workload, f"{seconds:.2f} s", figure, at_most=0.35, unit="× the summed delay")
        report(f"{build.label}The same", "", connections[build], at_most=8, unit="connections")


def database(bench: Bench) -> None:
    count = bench.scaled(500)
    trips: dict[Build | str, float] = {}
    with bench.scratch() as folder:
        tickets = write_tickets(folder, count)
        with bench.site() as site:
            load(site, "books", folder, "--user", "bench")
            rows, expected = baselines.rows_by_record(site), baselines.row_counts(site)

        def run(contender: Build | str) -> float:
            build = contender if isinstance(contender, Build) else bench.builds[0]
            with (
                bench.site(with_topics=True, build=build) as cluster,
                closing(DistantDatabase(cluster.database_url, ROUND_TRIP_SECONDS)) as proxy,
            ):
                if contender == "floor":
                    seconds = baselines.floor(proxy.url, rows)
                else:
                    cluster.configure(database={"url": proxy.url})
                    with serving(cluster, 1) as topics:
                        seconds = topics.load(tickets)
                assert baselines.row_counts(cluster) == expected
                trips[contender] = statistics.median_low(proxy.round_trips[-count:])
                return seconds

        contenders: list[Build | str] = [*bench.builds, "floor"]
        times = bench.medians({contender: partial(run, contender) for contender in contenders})
    for build in bench.builds:
        workload = f"{build.label}{count} book tickets, one worker, PostgreSQL 2 ms away"
        measured = f"{times[build]:.1f} s; COPY {times['floor']:.1f} s"
        report(workload, measured, times[build] / times["floor"], at_most=1, unit="× COPY")
        report(f"{build.label}The same", f"COPY {trips['floor']}", trips[build], at_most=6, unit="round trips")

"""The HTTP API: what it adds to its SQL, the cost of a late page, and what stalled clients cost the tickets."""

import random
import socket
import statistics
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import partial

from harness import Cluster, books, wait_until
from harness.api import TOKEN, Api, address

from .daemons import DEFAULT_WORKERS, FILL, WORKS_A_BOOK, serving, write_tickets
from .measuring import Bench, load, report, timed
from .replay import Recorder

STALLED = 200
PAGE = 100


@contextmanager
def client(api: Api) -> Iterator[Callable[[str], None]]:
    """Gets addresses over one connection, and does no more with an answer than to read it to its end."""
    with socket.create_connection(("127.0.0.1", api.port)) as connection, connection.makefile("rb") as answers:

        def get(target: str) -> None:
            connection.sendall(f"GET {target} HTTP/1.1\r\nHost: b\r\nAuthorization: Bearer {TOKEN}\r\n\r\n".encode())
            head = b"".join(iter(answers.readline, b"\r\n"))
            assert head.startswith(b"HTTP/1.1 200"), head
            answers.read(int(head.split(b"Content-Length:")[1].split()[0]))

        yield get


def in_turns(times: int, contenders: Sequence[Callable[[], object]]) -> list[float]:
    """Their medians, in milliseconds."""
    rounds = [[timed(contender) * 1000 for contender in contenders] for _ in range(times)]
    return [statistics.median(column) for column in zip(*rounds, strict=True)]


def record_by_isbn(bench: Bench, cluster: Cluster, api: Api, isbn: str, name: str) -> None:
    with closing(Recorder(cluster.database_url)) as recorder:
        spy = Api(cluster)
        spy.daemon = cluster.start_daemon(settings={"database": {"url": recorder.url}})
        spy.daemon.wait_for_log("The API listens")
        assert spy.get("records", isbn) == cluster.show(isbn)
        spy.daemon.stop()
    with client(api) as get, recorder.replaying(cluster, isbn) as replay:
        ours, sql = in_turns(bench.scaled(2000), [partial(get, address("records", isbn)), replay])
    report(
        f"{name} by ISBN from the API", f"{ours:.2f} ms; its SQL {sql:.2f} ms", ours / sql, at_most=2, unit="× its SQL"
    )


def reading(bench: Bench) -> None:
    count = bench.scaled(1_000_000 // WORKS_A_BOOK + 1)
    with bench.scratch() as folder, bench.site(with_topics=True) as cluster:
        load(cluster, "books", *books.write(folder, 9, 3, WORKS_A_BOOK - 1, abstracts=True))
        print(f"    filling the catalogue with {count:,} books", file=sys.stderr)
        cluster.sql(f"SET bench.copies = {count - 1}; {FILL.read_text()}")
        load(cluster, "books", *books.write(folder, 1, abstracts=True))
        cluster.sql("VACUUM ANALYZE")
        api = Api(cluster).start()
        record_by_isbn(bench, cluster, api, books.isbn(9), "A book of 23 chapters in three languages")
        record_by_isbn(bench, cluster, api, books.isbn(1), "A book without chapters")

        size = min(PAGE, count // 2)
        cursors = [None]
        while cursor := api.get("records", limit=size, after=cursors[-1])["next"]:
            cursors.append(cursor)
        assert len(cursors) == count // size + 1
        # The very last may be short, and so quicker.
        pages = [address("records", limit=size, after=cursor) for cursor in (None, cursors[-2])]
        with client(api) as get:
            first, last = in_turns(bench.scaled(500), [partial(get, page) for page in pages])
        api.daemon.stop()
        cluster.daemons.clear()
    workload = f"The last full page of the records of {count * WORKS_A_BOOK:,} works"
    report(workload, f"{last:.2f} ms; the first {first:.2f} ms", last / first, at_most=2, unit="× the first")


@contextmanager
def stalled_clients(api: Api, sha256: str) -> Iterator[None]:
    """A quarter each send nothing, send half a request, and do not read a file or an export."""
    with ExitStack() as clients:
        for _ in range(STALLED // 4):
            clients.enter_context(api.stall())
            clients.enter_context(api.stall(address("summary"), whole=False))
            for target in (address("files", sha256), address("exports", "books", id=books.isbn(9))):
                assert clients.enter_context(api.stall(target)).recv(1, socket.MSG_PEEK)
        assert api.ask("exports", "kbart").refusal == (503, "busy")
        time.sleep(0.5)  # for the exports to fill their sockets
        yield


def stalling(bench: Bench) -> None:
    """One daemon takes its tickets in short batches, with and without those clients in turn."""
    size, turns = bench.scaled(200), 4 * bench.rounds if bench.scale == 1 else 1
    with bench.scratch() as folder, bench.site(with_topics=True) as cluster:
        (folder / "9-en.pdf").write_bytes(b"%PDF" + random.Random(19).randbytes(12_000_000))
        load(cluster, "books", *books.write(folder, 9), folder / "9-en.pdf")
        tickets = write_tickets(folder, 2 * size * turns)
        batches = (tickets[start : start + size] for start in range(0, len(tickets), size))
        api = Api(cluster, idle_seconds=3600)
        alone = beside = 0.0
        with serving(cluster, DEFAULT_WORKERS) as topics:
            for turn in range(2 * turns):
                if turn % 4 in (1, 2):
                    with stalled_clients(api, cluster.stored_files()[0].name):
                        beside += topics.load(next(batches))
                    wait_until(
                        lambda: api.ask("exports", "kbart", id=books.isbn(9)).status == 200, "the exports to end"
                    )
                else:
                    alone += topics.load(next(batches))
    workload = f"{size * turns:,} book tickets beside {STALLED} stalled API clients"
    report(workload, f"{beside:.1f} s; without them {alone:.1f} s", beside / alone, at_most=1.1, unit="× without")

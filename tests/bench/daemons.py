"""Book tickets through Kafka and the daemon."""

import itertools
import json
import os
import statistics
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, redirect_stdout
from functools import partial
from pathlib import Path

from confluent_kafka import OFFSET_BEGINNING, Consumer, Message, Producer, TopicPartition

from harness import Cluster, books, wait_until

from . import baselines
from .measuring import Bench, Build, load, report, settle, timed

WORKS_A_BOOK = 24
DEFAULT_WORKERS = 4
# Book numbers that end in 9 fill the large catalogue, so that the tickets' ISBNs and DOIs fall among theirs.
STRIDE = 200
FILL = Path(__file__).with_name("fill_catalogue.sql")


def write_tickets(folder: Path, count: int, batch: int = 0) -> list[bytes]:
    """Tickets of different batches, from 0 to 8, share no book."""
    tickets = []
    for number in range(batch, count * STRIDE, STRIDE):
        files = [path.as_uri() for path in books.write(folder, number, 3, WORKS_A_BOOK - 1, abstracts=True)]
        tickets.append(json.dumps({"id": f"T-{number}", "type": "books", "user": "bench", "files": files}).encode())
    return tickets


class Topics:
    """Posts to one topic and reads others, through librdkafka as the daemon does."""

    def __init__(self, cluster: Cluster, to: str, *answers: str) -> None:
        common = {"bootstrap.servers": cluster.services.brokers, "socket.nagle.disable": True}
        self.topic = cluster.topics[to]
        self.producer = Producer({**common, "linger.ms": 0, "enable.idempotence": True})
        self.consumer = Consumer({**common, "group.id": "bench", "enable.auto.commit": False})
        places = [(cluster.topics[role], number) for role in answers for number in range(cluster.partitions)]
        self.consumer.assign([TopicPartition(*place, OFFSET_BEGINNING) for place in places])

    def exchange(self, messages: Sequence[bytes]) -> list[Message]:
        for index, message in enumerate(messages):
            self.producer.produce(self.topic, message, key=str(index), partition=index % 4)
        answers: list[Message] = []
        while len(answers) < len(messages):
            more = self.consumer.consume(min(100, len(messages) - len(answers)), timeout=120)
            assert more, "no answer came"
            assert not any(message.error() for message in more), [message.error() for message in more]
            answers += more
        self.producer.poll(0)
        return answers

    def load(self, tickets: Sequence[bytes]) -> float:
        start = time.perf_counter()
        answers = self.exchange(tickets)
        seconds = time.perf_counter() - start
        for answer in answers:
            event = json.loads(answer.value() or b"")
            assert (event["status"], event["counts"]["created"]) == ("completed", 1), event
        return seconds

    def close(self) -> None:
        self.producer.flush()
        self.consumer.close()


@contextmanager
def serving(cluster: Cluster, workers: int, daemons: int = 1) -> Iterator[Topics]:
    """Yields once the daemons have shared out the partitions, and every connection to the broker is open."""
    cluster.sql("DELETE FROM outbox")  # the events of the loads that prepared the catalogue
    started = [cluster.start_daemon(binary=cluster.binary, settings={"workers": workers}) for _ in range(daemons)]

    def settled() -> bool:
        shares = [sum("consumer_lag{" in name for name in daemon.metrics()) for daemon in started]
        return all(shares) and sum(shares) == cluster.partitions

    wait_until(settled, "the daemons to share the partitions")
    with closing(Topics(cluster, "tickets", "results", "errors")) as topics:
        topics.exchange([b"no ticket"] * cluster.partitions)
        yield topics
    with open(os.devnull, "w") as nowhere, redirect_stdout(nowhere):
        while cluster.daemons:
            cluster.daemons.pop().close()


def throughput(bench: Bench) -> None:
    count = bench.scaled(2000)
    with bench.scratch() as folder:
        tickets = write_tickets(folder, count)
        with bench.site() as site:
            load(site, "books", folder, "--user", "bench")
            rows, inserts = baselines.rows_by_record(site), baselines.inserts_by_record(site)
            arrays, expected = baselines.arrays_by_record(site), baselines.row_counts(site)
        assert expected["work"] == count * WORKS_A_BOOK

        def accession(build: Build, workers: int, daemons: int) -> float:
            with bench.site(with_topics=True, build=build) as cluster, serving(cluster, workers, daemons) as topics:
                seconds = topics.load(tickets)
                assert baselines.row_counts(cluster) == expected
                return seconds

        def baseline(send: Callable[[str], float]) -> float:
            with bench.site() as site:
                seconds = send(site.database_url)
                assert baselines.row_counts(site) == expected
                return seconds

        shapes = {"one worker": (1, 1), "four workers": (DEFAULT_WORKERS, 1), "two daemons": (DEFAULT_WORKERS, 2)}
        ways = {"COPY": (rows, baselines.copy_in), "arrays": (arrays, baselines.insert_arrays)}
        contenders = {"row by row": partial(baseline, partial(baselines.row_by_row, transactions=inserts))}
        for name, (workers, daemons) in shapes.items():
            for label, (prepared, way) in ways.items():
                send = partial(baselines.floor, transactions=prepared, connections=workers * daemons, way=way)
                contenders[f"{label}, {name}"] = partial(baseline, send)
            for build in bench.builds:
                contenders[build.label + name] = partial(accession, build, workers, daemons)
        times = bench.medians(contenders)

    for build, name in itertools.product(bench.builds, shapes):
        ours, floors = times[build.label + name], {label: times[f"{label}, {name}"] for label in ways}
        measured = f"{ours:.1f} s; " + ", ".join(f"{label} {seconds:.1f} s" for label, seconds in floors.items())
        figure = ours / min(floors.values())
        report(f"{build.label}{count:,} book tickets, {name}", measured, figure, at_most=1.5, unit="× floor")
    slow = times["row by row"]
    measured = f"row by row {slow:.1f} s"
    report(f"{count:,} book tickets, one worker", measured, slow / times["one worker"], at_least=4, unit="× as fast")


def latency(bench: Bench) -> None:
    """The three contenders take turns ticket by ticket."""
    count = bench.scaled(1000)
    ours, floors, hops = [], [], []
    with bench.scratch() as folder, bench.site(with_topics=True) as cluster, bench.site(with_topics=True) as bare:
        tickets = write_tickets(folder, count)
        with bench.site() as site:
            load(site, "books", folder, "--user", "bench")
            rows = baselines.arrays_by_record(site)
        with (
            serving(cluster, DEFAULT_WORKERS) as topics,
            closing(Topics(bare, "tickets", "tickets")) as echo,
            baselines.connect(bare.database_url) as session,
        ):
            session.pgconn.nonblocking = 0
            for ticket, record in zip(tickets, rows, strict=True):
                ours.append(topics.load([ticket]) * 1000)
                floors.append(timed(partial(baselines.insert_arrays, session.pgconn, record)) * 1000)
                hops.append(timed(partial(echo.exchange, [ticket])) * 1000)
        assert baselines.row_counts(cluster) == baselines.row_counts(bare)
    median, floor, hop = map(statistics.median, (ours, floors, hops))
    p99 = statistics.quantiles(ours, n=100, method="inclusive")[-1]
    measured = f"median {median:.1f} ms, p99 {p99:.1f} ms; floor {floor:.1f} ms, a hop {hop:.1f} ms"
    report("One book ticket, post to event", measured, median / (floor + 2 * hop), at_most=2, unit="× (floor + 2 hops)")


def large_catalogue(bench: Bench) -> None:
    count, filler = bench.scaled(2000), bench.scaled(1_000_000 // WORKS_A_BOOK + 1)
    assert bench.rounds <= 9, "there are books for nine rounds"
    with bench.scratch() as folder, bench.site(with_topics=True) as large:
        load(large, "books", *books.write(folder, 9, 3, WORKS_A_BOOK - 1, abstracts=True))
        print(f"    filling the catalogue with {filler:,} books", file=sys.stderr)
        large.sql(f"SET bench.copies = {filler - 1}; {FILL.read_text()}")
        large.sql("VACUUM ANALYZE")
        batches = [write_tickets(folder, count, batch) for batch in range(bench.rounds)]
        unloaded = iter(batches)

        def into_empty() -> float:
            with bench.site(with_topics=True) as cluster, serving(cluster, 1) as topics:
                return topics.load(batches[0])

        with serving(large, 1) as topics:

            def into_large() -> float:
                settle(large)
                return topics.load(next(unloaded))

            times = bench.medians({"empty": into_empty, "large": into_large})
        assert baselines.row_counts(large)["work"] == (filler + count * bench.rounds) * WORKS_A_BOOK
    workload = f"{count:,} book tickets into {filler * WORKS_A_BOOK:,} works, one worker"
    measured = f"{times['large']:.1f} s; empty {times['empty']:.1f} s"
    report(workload, measured, times["large"] / times["empty"], at_most=1.25, unit="× empty")


def idle(bench: Bench) -> None:
    with (
        bench.scratch() as folder,
        bench.site(with_topics=True) as cluster,
        serving(cluster, DEFAULT_WORKERS) as topics,
    ):
        topics.load(write_tickets(folder, bench.scaled(500)))
        process = Path(f"/proc/{cluster.daemons[0].pid}")

        def processor_seconds() -> float:
            return sum(int(task.read_text().split()[0]) for task in process.glob("task/*/schedstat")) / 1e9

        before, seconds = processor_seconds(), bench.scaled(30)
        time.sleep(seconds)
        percent = (processor_seconds() - before) / seconds * 100
        megabytes = int((process / "statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
    report("Idle daemon, memory", f"after {bench.scaled(500)} tickets", megabytes, at_most=40, unit="MB")
    report("Idle daemon, processor", f"over {seconds} s", percent, at_most=1, unit="% of a core")

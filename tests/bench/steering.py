"""What the changes topic costs a large load, and how soon a cancel frees the worker."""

import json
import subprocess
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from harness import HttpServer, bepress, books, wait_until

from .daemons import Topics, serving
from .measuring import Bench, report
from .single_tickets import write_marc

Ticket = dict[str, Any]


def ticket(type: str, url: str, **options: str) -> Ticket:
    return {"type": type, "files": [url], "options": options}


def write_archive(folder: Path, count: int) -> Ticket:
    archive, tar = bepress.generate(folder / "archive", count), folder / "archive.tar"
    subprocess.run(["tar", "-cf", tar, "-C", archive, "."], check=True)
    return ticket("bepress", tar.as_uri(), files="none")


def changes(bench: Bench) -> None:
    count = bench.scaled(30_000)
    lags: list[float] = []
    with bench.scratch() as folder:
        message = json.dumps(write_archive(folder, count) | {"id": "archive"}).encode()

        def load(on: bool) -> float:
            with bench.site(with_topics=True, every_topic=on) as cluster:
                cluster.sql("DELETE FROM change_outbox")  # the vocabulary's
                with serving(cluster, 1) as topics:
                    start = time.perf_counter()
                    [answer] = topics.exchange([message])
                    seconds = time.perf_counter() - start
                    created = json.loads(answer.value() or b"")["counts"]["created"]
                    assert created > count
                    if on:
                        wait_until(lambda: not cluster.sql("SELECT FROM change_outbox"), "the changes")
                        lags.append(time.perf_counter() - start - seconds)
                        assert len(cluster.changes()) == created
                return seconds

        times = bench.medians({"off": partial(load, False), "on": partial(load, True)})
    measured = f"{times['on']:.1f} s, and the last change within {max(lags):.1f} s more; off {times['off']:.1f} s"
    workload = f"{count:,} bepress documents with the progress and changes topics, post to event"
    report(workload, measured, times["on"] / times["off"], at_most=1.1, unit="× off")


def time_cancel(topics: Topics, name: str, target: Ticket, wait: Callable[[], object]) -> float:
    """From posting the cancel to the event of a ticket behind its target, which shows the one worker to be free."""
    topics.producer.produce(topics.topic, json.dumps(target | {"id": name}).encode(), key="0", partition=0)
    topics.producer.produce(topics.topic, b"no ticket", key="0", partition=0)
    wait()
    cancel = {"id": f"stop {name}", "type": "cancel", "options": {"ticket": name}}
    start = time.perf_counter()
    topics.producer.produce(topics.topic, json.dumps(cancel).encode(), key="0", partition=0)
    events = [json.loads(message.value() or b"") for message in topics.consumer.consume(3, timeout=120)]
    seconds = time.perf_counter() - start
    statuses = {event["ticket_id"]: event["status"] for event in events}
    assert len(statuses) == 3, events
    # At a small scale the target may be too quick.
    assert (statuses[name] == "rejected") == (statuses[f"stop {name}"] == "completed"), events
    return seconds if statuses[name] == "rejected" else 0


def cancels(bench: Bench) -> None:
    with (
        bench.scratch() as folder,
        closing(HttpServer()) as server,
        bench.site(with_topics=True) as cluster,
    ):
        cluster.configure(fetch={"hosts": [server.host]})
        server.hold("/terms.csv", "")
        archive = write_archive(folder, bench.scaled(30_000))
        table = folder / "slugs.csv"
        table.write_text("slug\n" + "".join(f"scan.{number}\n" for number in range(bench.scaled(2_000_000) - 1)))
        marc = ticket("metadata.split", write_marc(folder / "a.mrc", bench.scaled(100_000)).as_uri(), format="marc490")
        book = ticket("books", books.write(folder, 1, 1, bench.scaled(20_000), abstracts=True)[0].as_uri())
        cases = {
            "a stalled download": (ticket("vocabulary", server.url("/terms.csv")), "fetching"),
            "reading an archive": (archive, "reading"),
            "reading a table": (ticket("slugs", table.as_uri()), "reading"),
            "splitting MARC": (marc, "splitting"),
            "saving articles": (archive, "saving"),
            "saving one large book": (book, "saving"),
        }

        def reach(name: str, stage: str) -> None:
            there = "SELECT FROM flight WHERE ticket_id = %s AND stage = %s"
            over = "SELECT FROM ticket_run WHERE ticket_id = %s"
            wait_until(lambda: cluster.sql(f"{there} UNION ALL {over}", name, stage, name), stage)

        with serving(cluster, 1) as topics:
            times = {
                name: time_cancel(topics, name, target, partial(reach, name, stage))
                for name, (target, stage) in cases.items()
            }
    measured = "; ".join(f"{name} {f'{seconds:.2f} s' if seconds else 'too short'}" for name, seconds in times.items())
    report("A cancel, from post to a free worker", measured, max(times.values()), at_most=2, unit="s")

"""A large feed and other tickets at the same time, through Kafka and a daemon with the default workers."""

import itertools
import json
import random
import statistics
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from harness import Cluster, books, feeds

from .daemons import DEFAULT_WORKERS, Topics, serving
from .measuring import Bench, load, report, settle

PAUSE_SECONDS = 0.05  # between a small ticket's event and the next ticket
CALM_TICKETS = 100
USERS = 3
BOOKS_A_CORRECTION = 8
SECONDS_BETWEEN_CORRECTIONS = 1.5
UNRELATED = 5_000_000


def write_feed(path: Path, positions: Iterable[int], word: str = "Book") -> Path:
    """A wholesaler's products, each of which names another format of its book."""
    start, end = feeds.onix("@").split("@")
    with path.open("w") as file:
        file.write(start)
        for position in positions:
            related = feeds.related_product("06", books.isbn(position - (position % 4 == 3), format=2))
            product = feeds.trade_product(position).replace("<RelatedMaterial>", f"<RelatedMaterial>{related}")
            file.write(product.replace("<TitleText>Book ", f"<TitleText>{word} ") + "\n")
        file.write(end)
    return path


class Desk:
    """Posts tickets, and notes how long each took until its event."""

    def __init__(self, topics: Topics) -> None:
        self.topics = topics
        self.posted_at: dict[str, float] = {}
        self.seconds: dict[str, float] = {}
        self.events: dict[str, dict[str, Any]] = {}

    def post(self, name: str, path: Path, key: str) -> None:
        ticket = {"id": name, "type": "books", "files": [path.as_uri()], "options": {"confirm_reload": True}}
        self.posted_at[name] = time.perf_counter()
        self.topics.producer.produce(self.topics.topic, json.dumps(ticket).encode(), key=key)

    def listen(self, seconds: float, until: Callable[[], bool] = lambda: False) -> None:
        end = time.perf_counter() + seconds
        while not until() and time.perf_counter() < end:
            if message := self.topics.consumer.poll(min(1, max(end - time.perf_counter(), 0))):
                heard_at = time.perf_counter()
                event = json.loads(message.value() or b"")
                assert event["status"] == "completed", event["problems"][:3]
                self.events[event["ticket_id"]] = event
                self.seconds[event["ticket_id"]] = heard_at - self.posted_at[event["ticket_id"]]

    def wait_for(self, *names: str) -> float:
        """The time of the slowest."""
        self.listen(3600, lambda: all(name in self.seconds for name in names))
        return max(self.seconds[name] for name in names)


@contextmanager
def desk_of(bench: Bench, stock: Path | None = None) -> Iterator[Desk]:
    with bench.site(with_topics=True) as cluster:
        assert isinstance(cluster, Cluster)
        if stock:
            load(cluster, "books", stock)
            bench.tidy(cluster)
        settle(cluster)
        with serving(cluster, DEFAULT_WORKERS) as topics:
            yield Desk(topics)


def unrelated_tickets(bench: Bench, folder: Path) -> None:
    count = bench.scaled(100_000)
    feed = write_feed(folder / "feed.xml", range(count))
    numbers = itertools.count(UNRELATED, 4)
    slowest: list[float] = []

    def small(desk: Desk) -> float:
        number = next(numbers)
        desk.post(str(number), write_feed(folder / "small.xml", [number]), str(number))
        seconds = desk.wait_for(str(number))
        desk.listen(PAUSE_SECONDS)
        return seconds

    def alone() -> dict[str, float]:
        with desk_of(bench) as desk:
            calm = [small(desk) for _ in range(bench.scaled(CALM_TICKETS))]
            desk.post("feed", feed, "feed")
            return {"feed": desk.wait_for("feed"), "small": statistics.median(calm)}

    def together() -> dict[str, float]:
        with desk_of(bench) as desk:
            desk.post("feed", feed, "feed")
            beside = [small(desk)]
            while "feed" not in desk.seconds:
                beside.append(small(desk))
            assert desk.events["feed"]["counts"]["created"] == count - count // 4
            slowest.append(max(beside))
            return {"feed": desk.seconds["feed"], "small": statistics.median(beside)}

    times = bench.medians_of_steps({"alone": alone, "together": together})
    calm, busy = times["alone"], times["together"]
    measured = (
        f"median {busy['small'] * 1000:.1f} ms, the slowest {max(slowest):.2f} s; calm {calm['small'] * 1000:.1f} ms"
    )
    workload = f"Unrelated one-product tickets beside a feed of {count:,} products"
    report(workload, measured, busy["small"] / calm["small"], at_most=3, unit="× calm")
    measured = f"{busy['feed']:.1f} s; alone {calm['feed']:.1f} s"
    report("That feed", measured, busy["feed"] / calm["feed"], at_most=2, unit="× alone")


def overlapping_tickets(bench: Bench, folder: Path) -> None:
    count = bench.scaled(80_000)
    chance = random.Random(1)
    stock = write_feed(folder / "stock.xml", range(count))
    first = write_feed(folder / "first.xml", chance.sample(range(count), count), "Volume")
    second = write_feed(folder / "second.xml", chance.sample(range(count), count), "Tome")

    def alone() -> float:
        with desk_of(bench, stock) as desk:
            desk.post("feed", first, "feed")
            return desk.wait_for("feed")

    def corrected() -> float:
        with desk_of(bench, stock) as desk:
            desk.post("feed", first, "feed")
            for turn in itertools.takewhile(lambda _: "feed" not in desk.seconds, itertools.count()):
                positions = chance.sample(range(0, count, 4), min(BOOKS_A_CORRECTION, count // 4))
                desk.post(
                    f"fix{turn}", write_feed(folder / f"fix{turn}.xml", positions, "Fixed"), f"user{turn % USERS}"
                )
                desk.listen(SECONDS_BETWEEN_CORRECTIONS / USERS)
            desk.wait_for(*desk.posted_at)
            return desk.seconds["feed"]

    def doubled() -> float:
        with desk_of(bench, stock) as desk:
            desk.post("first", first, "first")
            desk.post("second", second, "second")
            return desk.wait_for("first", "second")

    times = bench.medians({"alone": alone, "corrected": corrected, "doubled": doubled})
    workloads = {
        "corrected": f"A reload of {count - count // 4:,} books in another order, while {USERS} users correct some",
        "doubled": "The later of two such reloads that are posted together",
    }
    for name, workload in workloads.items():
        measured = f"{times[name]:.1f} s; alone {times['alone']:.1f} s"
        report(workload, measured, times[name] / times["alone"], at_most=2, unit="× alone")


def all_mixes(bench: Bench) -> None:
    for workload in (unrelated_tickets, overlapping_tickets):
        with bench.scratch() as folder:
            workload(bench, folder)

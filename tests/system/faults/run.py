"""Three daemons work through the workload, and serve readers, while they, their network and their servers fail."""

import random
import re
import signal
import subprocess
import time
from collections import Counter
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from pathlib import Path

from kafka.errors import KafkaError

from harness import Cluster, books, wait_until
from harness.api import TOKEN
from harness.link import Link
from harness.pair import Pair
from harness.site import merged
from harness.waiting import free_port

from . import checker
from .readers import Reader
from .workload import STOCK, Workload, tied_products

PARTITIONS = 6
PATIENCE = 900
BACKLOG = 1000  # Memory is compared through the run, and a daemon holds more while it has more to read ahead.
SETTINGS = {
    "workers": 3,
    "kafka": {"properties": {"session.timeout.ms": 2000, "heartbeat.interval.ms": 200}},
    "limits": {"idle_transaction_seconds": 5},
    "api": {"tokens": {"readers": TOKEN}},
}


@dataclass(frozen=True)
class Plan:
    tickets: int
    faults: dict  # how often each of Storm's methods strikes
    stock: int  # how many books the overlapping feeds share
    is_long: bool = False  # enough to show growth


ONE_OF_EACH = ["stop", "freeze", "restart_postgres", "restart_kafka", "fail_over", "remake_topic", "restore"]
SHORT = Plan(
    400, dict.fromkeys([*ONE_OF_EACH, "cut_off_postgres", "cut_off_kafka", "overlap"], 1) | {"kill": 3}, stock=400
)
LONG = Plan(
    50_000,
    {
        "kill": 200,
        "stop": 5,
        "freeze": 2,
        "restart_postgres": 9,
        "restart_kafka": 4,
        "fail_over": 3,
        "remake_topic": 3,
        "cut_off_postgres": 6,
        "cut_off_kafka": 6,
        "overlap": 6,
        "restore": 3,
    },
    stock=10_000,
    is_long=True,
)


@dataclass
class Result:
    breaches: list
    figures: dict


def set_up(cluster, type, *paths, **options):
    """Runs a ticket whose event the checker passes over."""
    assert cluster.load(type, *paths, user="setup", **options)["status"] == "completed"


def new_cluster(services, folder, inbox=None, stock=0):
    cluster = Cluster(services, folder, PARTITIONS)
    # The same in every run, so that accounts and hashed identifiers can be compared.
    cluster.sql("UPDATE installation SET account_salt = 'faults'")
    cluster.configure(fetch={"roots": [inbox or cluster.inbox]})
    cluster.built_in = checker.keys_of(cluster.snapshot())
    set_up(cluster, "vocabulary", cluster.write("vocabulary.csv", books.VOCABULARY))
    if stock:
        set_up(cluster, "books", cluster.write("stock.xml", tied_products(range(STOCK, STOCK + stock))))
    return cluster


def post(cluster, postings):
    """Returns the end that each partition has reached."""
    sent = [cluster.post(posting.value, key=posting.key, wait=False) for posting in postings]
    return {receipt.partition: receipt.offset + 1 for receipt in (each.get(PATIENCE) for each in sent)}


def wait_for_backlog(cluster, ends, most):
    def is_short():
        time.sleep(0.1)
        with suppress(KafkaError):
            committed = cluster.committed()
            # An offset beyond the end is one of the topic's last life.
            return sum(abs(end - committed.get(partition, 0)) for partition, end in ends.items()) <= most

    wait_until(is_short, f"a backlog of at most {most} tickets", PATIENCE)


def wait_until_drained(cluster, ends):
    wait_for_backlog(cluster, ends, 0)
    for outbox in ("outbox", "change_outbox", "change_queue", "doubtful_record"):
        wait_until(lambda outbox=outbox: not cluster.sql(f"SELECT FROM {outbox} LIMIT 1"), "an empty outbox", PATIENCE)


def run_undisturbed(cluster, postings):
    daemon = cluster.start_daemon()
    wait_until_drained(cluster, post(cluster, postings))
    assert daemon.stop() == 0
    return checker.gather(cluster)


def usage_of(daemon):
    process = Path(f"/proc/{daemon.pid}")
    return {
        "resident MB": int(re.search(r"VmRSS:\s+(\d+)", (process / "status").read_text())[1]) / 1024,
        "open files": len(list((process / "fd").iterdir())),
    }


def cancel_outcome(event):
    return event["problems"][0]["code"] if event["problems"] else event["status"]


class Storm:
    """The first daemon is never killed, so that its memory tells something. Its network is the one that fails."""

    def __init__(self, cluster, plan, seed, say):
        self.cluster = cluster
        self.pair = cluster.services
        self.plan = plan
        self.say = say
        self.random = random.Random(seed)
        self.workload = Workload(cluster, seed, plan.stock)
        self.logs = checker.Logs(cluster)
        self.readers = [Reader(free_port(), self.workload) for _ in range(3)]
        self.links = {name: cluster.cleanup.enter_context(closing(Link())) for name in ("PostgreSQL", "Kafka")}
        url = self.pair.database_url(
            cluster.database, [self.links["PostgreSQL"].to(each) for each in self.pair.addresses]
        )
        linked = {"database": {"url": url}, "kafka": {"brokers": self.links["Kafka"].to_kafka(self.pair.kafka)}}
        self.survivor = self.start_daemon(0, linked)
        self.daemons = [self.survivor, self.start_daemon(1), self.start_daemon(2)]
        self.ends = {}
        self.done = Counter()
        self.usage = []  # the survivor's, after each fault
        self.seconds_to_recover = {name: [] for name in self.links}

    def start_daemon(self, index, settings=None):
        api = {"api": {"listen": f"127.0.0.1:{self.readers[index].port}"}}
        return self.cluster.start_daemon(settings=merged(merged(SETTINGS, api), settings or {}))

    def post(self, postings):
        self.ends |= post(self.cluster, postings)

    def wait_until_ready(self):
        for each in self.daemons:
            wait_until(lambda each=each: not each.running or each.get("/readyz")[0] == 200, "/readyz", PATIENCE)
            assert each.running, f"a daemon ended by itself:\n{each.log[-5000:]}"

    def make_busy(self, daemon, postings):
        """Posts, and returns when the daemon has begun one of the tickets, unless the others took them all."""
        self.wait_until_ready()
        with daemon.log_path.open(errors="replace") as log:
            log.seek(0, 2)
            self.post(postings)
            give_up_at = time.monotonic() + 5
            while ") started" not in log.read() and time.monotonic() < give_up_at:
                time.sleep(0.001)

    def replace_daemon(self, postings, end):
        index = self.random.randrange(1, len(self.daemons))
        self.make_busy(self.daemons[index], postings)
        end(self.daemons[index])
        self.daemons[index] = self.start_daemon(index)

    def kill(self, postings):
        self.replace_daemon(postings, lambda daemon: daemon.kill())

    def stop(self, postings):
        def stop_cleanly(daemon):
            assert daemon.stop(PATIENCE) == 0, daemon.log[-5000:]

        self.replace_daemon(postings, stop_cleanly)

    def restart(self, postings, service, ways):
        command, *arguments = ways[self.done[f"restart_{service}"] % len(ways)]
        self.make_busy(self.survivor, postings)
        self.cluster.services.control(command, *arguments)
        self.cluster.services.control(f"start-{service}")

    def restart_postgres(self, postings):
        self.restart(postings, "postgres", [["stop-postgres", "immediate"], ["stop-postgres"], ["kill-postgres"]])

    def restart_kafka(self, postings):
        self.restart(postings, "kafka", [["kill-kafka"], ["stop-kafka"]])

    def freeze(self, postings):
        """The others must finish its work while it still holds its connections and locks."""
        self.make_busy(self.survivor, postings)
        self.survivor.signal(signal.SIGSTOP)
        assignments = self.survivor.log.count("Assigned partitions")
        self.post(self.workload.take(len(postings)))
        wait_until_drained(self.cluster, self.ends)
        self.survivor.signal(signal.SIGCONT)
        self.survivor.wait_for_log("Assigned partitions", assignments + 1)

    def fail_over(self, postings):
        self.make_busy(self.survivor, postings)
        self.pair.fail_over()

    def remake_topic(self, postings):
        self.post(postings)
        wait_until_drained(self.cluster, self.ends)
        self.logs.remake_topic()
        self.ends = {}

    def overlap(self, postings):
        """The next fault strikes while they still run."""
        self.make_busy(self.survivor, self.workload.overlapping() + postings)

    def restore(self, postings):
        """The database goes back to a dump, under the daemons. What it loses has reached the changes topic."""
        self.post(postings)
        wait_until_drained(self.cluster, self.ends)
        cluster, server = self.cluster, self.pair.primary
        dump = [server.programs / "pg_dump", server.database_url(cluster.database)]
        backup = subprocess.run(dump, capture_output=True, check=True).stdout
        lost = [self.workload.next_number() for _ in range(20)]
        set_up(cluster, "books", cluster.write("lost.xml", tied_products(lost)))
        set_up(cluster, "remove", records=[books.isbn(STOCK)], confirm_reload=True)
        wait_until_drained(cluster, self.ends)

        restored = server.create_database(migrated=False)
        load = [
            server.programs / "psql",
            "--single-transaction",
            "-v",
            "ON_ERROR_STOP=1",
            server.database_url(restored),
        ]
        subprocess.run(load, input=backup, stdout=subprocess.DEVNULL, check=True)
        server.drop_database(cluster.database)
        server.execute(f"ALTER DATABASE {restored} RENAME TO {cluster.database}")
        wait_until(lambda: cluster.run("migrate", "--adopt-store").returncode == 0, "the standby to have it too")
        compared = "SELECT FROM change_turn WHERE checked_on = database_life()"
        wait_until(lambda: cluster.sql(compared), "the changes topic to be compared with the database", PATIENCE)

    def cut_off(self, postings, service, fault):
        """Until the daemon has noticed. Every second time, the connections that it had stay silent for ever."""
        self.make_busy(self.survivor, postings)
        self.links[service].cut()
        wait_until(lambda: service in self.survivor.get("/readyz")[1], f"the daemon to miss {service}", PATIENCE)
        self.links[service].mend(forget=self.done[fault] % 2 == 1)
        mended_at = time.monotonic()
        self.wait_until_ready()
        self.seconds_to_recover[service].append(round(time.monotonic() - mended_at))

    def cut_off_postgres(self, postings):
        self.cut_off(postings, "PostgreSQL", "cut_off_postgres")

    def cut_off_kafka(self, postings):
        self.cut_off(postings, "Kafka", "cut_off_kafka")

    def rage(self):
        faults = list(Counter(self.plan.faults).elements())
        self.random.shuffle(faults)
        share = -(-self.plan.tickets // (len(faults) + faults.count("freeze")))
        for number, fault in enumerate(faults, 1):
            started = time.monotonic()
            wait_for_backlog(self.cluster, self.ends, BACKLOG)
            getattr(self, fault)(self.workload.take(share))
            self.done[fault] += 1
            self.usage.append(usage_of(self.survivor))
            self.say(f"{number}/{len(faults)} {fault}, {time.monotonic() - started:.0f} s")

    def settle(self):
        """Posts again what bad luck has quarantined."""
        wait_until_drained(self.cluster, self.ends)
        if unlucky := checker.quarantined(self.logs.events()):
            self.post([self.workload.again(posting) for name, posting in self.logs.messages() if name in unlucky])
            wait_until_drained(self.cluster, self.ends)

    def run(self):
        """Returns the evidence."""
        with ExitStack() as reading:
            for reader in self.readers:
                reading.callback(reader.start().stop)
            self.rage()
            self.settle()
        for daemon in self.daemons:
            assert daemon.wait_ready().stop(PATIENCE) == 0, daemon.log[-5000:]
        return checker.gather(self.cluster, self.logs)

    @property
    def sightings(self):
        return sum((reader.sightings for reader in self.readers), Counter())

    @property
    def statuses(self):
        return sum((reader.statuses for reader in self.readers), Counter())

    def samples(self):
        return {what: [each[what] for each in self.usage] for what in self.usage[0]}

    def breaches(self):
        """Those that leave no trace in the topics or the catalogue."""
        found = checker.check_books_were_whole(self.sightings, self.workload.wholes)
        found += checker.check_readers_were_served(self.statuses)
        found += checker.check_clients_closed([daemon.log for daemon in self.cluster.daemons])
        if self.plan.is_long:
            found += [line for what, samples in self.samples().items() for line in checker.check_is_flat(what, samples)]
        return found

    def figures(self, evidence):
        logs = "".join(daemon.log for daemon in self.cluster.daemons)
        copies = [event for events in evidence.events.values() for event in events]
        distinct = {event["event_id"]: event for event in copies}.values()
        states = Counter(seen.number for seen in self.sightings)
        return {
            "messages": len(evidence.messages),
            "faults": dict(self.done),
            "types": dict(Counter(str(event["ticket_type"]) for event in distinct)),
            "outcomes": dict(Counter(event["status"] for event in distinct)),
            "cancels": dict(
                Counter(map(cancel_outcome, (each for each in distinct if each["ticket_type"] == "cancel")))
            ),
            "cancelled while running": sum("cancelled while it ran" in str(event["problems"]) for event in distinct),
            "changes": len({change["sequence"] for change in evidence.changes}),
            "messages on the changes topic": len(evidence.changes),
            "extra copies of events": len(copies) - len(distinct),
            "run again after a death": logs.count("a daemon died while running it"),
            "tried again after an outage": logs.count("will be tried again"),
            "waits for another ticket": logs.count("waits for ticket"),
            "found already answered": logs.count("was answered before"),
            "partitions lost": logs.count("Lost the partitions"),
            "quarantined and posted again": len(checker.quarantined(evidence.events)),
            "catalogue records": evidence.catalogue.total(),
            "seconds from a mended link to readiness": self.seconds_to_recover,
            "answers of the API": dict(self.statuses),
            "books seen": self.sightings.total(),
            "books seen in more than one state": sum(count > 1 for count in states.values()),
            **{
                f"{what}, median of each quarter": [round(each, 1) for each in checker.by_quarter(samples)]
                for what, samples in self.samples().items()
            },
        }


def run(services, folder, plan, seed, say=print):
    """`services` must be a set that nobody else uses."""
    with (
        closing(Pair(services, folder)) as pair,
        closing(new_cluster(pair, folder / "storm", stock=plan.stock)) as cluster,
    ):
        storm = Storm(cluster, plan, seed, say)
        evidence = storm.run()
        figures = storm.figures(evidence)
    say("Running the same messages with no faults")
    with closing(new_cluster(services, folder / "calm", cluster.inbox, plan.stock)) as calm:
        reference = run_undisturbed(calm, checker.those_that_ran(evidence))
    return Result(checker.check(evidence, reference) + storm.breaches(), figures)

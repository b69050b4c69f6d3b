"""Three daemons work through the workload while they, PostgreSQL and the broker are killed, stopped and frozen."""

import random
import re
import signal
import statistics
import time
from collections import Counter
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from kafka.errors import KafkaError

from harness import Cluster, books, wait_until

from . import checker
from .workload import Workload

PARTITIONS = 6
PATIENCE = 900
SETTINGS = {
    "workers": 3,
    "kafka": {"properties": {"session.timeout.ms": 2000, "heartbeat.interval.ms": 200}},
    "limits": {"idle_transaction_seconds": 5},
}


@dataclass(frozen=True)
class Plan:
    tickets: int
    kills: int
    stops: int
    postgres_restarts: int
    broker_restarts: int
    freezes: int


SHORT = Plan(tickets=400, kills=4, stops=1, postgres_restarts=1, broker_restarts=1, freezes=1)
LONG = Plan(tickets=10_000, kills=100, stops=5, postgres_restarts=10, broker_restarts=5, freezes=2)


@dataclass
class Result:
    breaches: list
    figures: dict
    resident_mb: list  # of the daemon that is never killed, after each fault

    def resident_by_quarter(self):
        size = len(self.resident_mb) / 4
        return [statistics.median(self.resident_mb[int(i * size) : int((i + 1) * size)]) for i in range(4)]


def new_cluster(services, folder, inbox=None):
    cluster = Cluster(services, folder, PARTITIONS)
    cluster.configure(fetch={"roots": [inbox or cluster.inbox]})
    cluster.open_up()
    cluster.built_in = checker.keys_of(cluster.snapshot())
    vocabulary = cluster.write("vocabulary.csv", books.VOCABULARY)
    assert cluster.load("vocabulary", vocabulary, user="setup")["status"] == "completed"
    return cluster


def post(cluster, postings):
    """Returns the end that each partition has reached."""
    sent = [cluster.post(posting.value, key=posting.key, wait=False) for posting in postings]
    return {receipt.partition: receipt.offset + 1 for receipt in (each.get(PATIENCE) for each in sent)}


def wait_until_drained(cluster, ends):
    def drained():
        time.sleep(0.2)
        with suppress(KafkaError):
            committed = cluster.committed()
            return all(committed.get(partition, 0) >= end for partition, end in ends.items())

    wait_until(drained, "the offsets of all tickets", PATIENCE)
    for outbox in ("outbox", "change_outbox"):
        wait_until(lambda outbox=outbox: not cluster.sql(f"SELECT FROM {outbox} LIMIT 1"), "an empty outbox", PATIENCE)


def run_undisturbed(cluster, postings):
    daemon = cluster.start_daemon()
    wait_until_drained(cluster, post(cluster, postings))
    assert daemon.stop() == 0
    return checker.gather(cluster)


def resident_mb(daemon):
    return int(re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{daemon.pid}/status").read_text())[1]) / 1024


def cancel_outcome(event):
    return event["problems"][0]["code"] if event["problems"] else event["status"]


class Storm:
    def __init__(self, cluster, plan, seed, say):
        self.cluster = cluster
        self.plan = plan
        self.say = say
        self.random = random.Random(seed)
        self.workload = Workload(cluster, seed)
        self.daemons = [self.start_daemon() for _ in range(3)]
        self.survivor = self.daemons[0]
        self.ends = {}
        self.done = Counter()
        self.resident_mb = []

    def start_daemon(self):
        return self.cluster.start_daemon(settings=SETTINGS)

    def post(self, postings):
        self.ends |= post(self.cluster, postings)

    def make_busy(self, daemon, postings):
        """Posts, and returns when the daemon has begun one of the tickets, unless the others took them all."""
        for each in self.daemons:
            wait_until(lambda each=each: not each.running or each.get("/readyz")[0] == 200, "/readyz", PATIENCE)
            assert each.running, f"a daemon ended by itself:\n{each.log[-5000:]}"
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
        self.daemons[index] = self.start_daemon()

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

    def rage(self):
        plan = self.plan
        faults = [self.kill] * plan.kills + [self.stop] * plan.stops + [self.freeze] * plan.freezes
        faults += [self.restart_postgres] * plan.postgres_restarts + [self.restart_kafka] * plan.broker_restarts
        self.random.shuffle(faults)
        share = -(-plan.tickets // (len(faults) + plan.freezes))
        for number, fault in enumerate(faults, 1):
            fault(self.workload.take(share))
            self.done[fault.__name__] += 1
            self.resident_mb.append(resident_mb(self.survivor))
            self.say(f"{number}/{len(faults)} {fault.__name__}")

    def settle(self):
        """Posts again what bad luck has quarantined, and stops the daemons. Returns the evidence."""
        wait_until_drained(self.cluster, self.ends)
        evidence = checker.gather(self.cluster)
        if unlucky := checker.quarantined(evidence):
            self.post([self.workload.again(posting) for name, posting in evidence.messages if name in unlucky])
            wait_until_drained(self.cluster, self.ends)
        for daemon in self.daemons:
            assert daemon.wait_ready().stop(PATIENCE) == 0, daemon.log[-5000:]
        return checker.gather(self.cluster)

    def figures(self, evidence):
        logs = "".join(daemon.log for daemon in self.cluster.daemons)
        copies = [event for events in evidence.events.values() for event in events]
        distinct = {event["event_id"]: event for event in copies}.values()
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
            "found already answered": logs.count("was answered before"),
            "partitions lost": logs.count("Lost the partitions"),
            "quarantined and posted again": len(checker.quarantined(evidence)),
            "catalogue records": evidence.catalogue.total(),
        }


def run(services, folder, plan, seed, say=print):
    """`services` must be a set that nobody else uses."""
    with closing(new_cluster(services, folder / "storm")) as cluster:
        storm = Storm(cluster, plan, seed, say)
        storm.rage()
        evidence = storm.settle()
        figures = storm.figures(evidence)
    say("Running the same messages with no faults")
    with closing(new_cluster(services, folder / "calm", cluster.inbox)) as calm:
        reference = run_undisturbed(calm, checker.those_that_ran(evidence))
    return Result(checker.check(evidence, reference), figures, storm.resident_mb)

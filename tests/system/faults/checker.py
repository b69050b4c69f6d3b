"""Holds a run to the guarantees. It reads the topics and the catalogue with its files, never the ledger or a log."""

import hashlib
import json
from collections import Counter, defaultdict
from contextlib import closing
from dataclasses import dataclass
from itertools import pairwise

from kafka import KafkaConsumer, TopicPartition

from harness import wait_until

from .workload import Posting

IDS_AND_STAMPS = {"id", "record_id", "parent_id", "work_id", "expression_id", "manifestation_id", "run_id"}
IDS_AND_STAMPS |= {"created_at", "updated_at", "staged_at"}
PARTS = {
    "work": [("work", "parent_id"), ("work_term", "work_id"), ("contributor", "work_id"), ("expression", "work_id")],
    "expression": [("manifestation", "expression_id")],
    "manifestation": [("manifestation_file", "manifestation_id")],
}


@dataclass
class Evidence:
    messages: list  # (name, Posting), each partition in its order
    events: dict  # every copy, by the name of its message
    catalogue: Counter  # each record as one text
    lacking_files: set  # the hashes that a record names, and no file in the store has


def read_topic(cluster, role):
    partitions = [TopicPartition(cluster.topics[role], number) for number in range(cluster.partitions)]
    records = []
    with closing(KafkaConsumer(bootstrap_servers=cluster.services.brokers, auto_offset_reset="earliest")) as consumer:
        consumer.assign(partitions)
        ends = consumer.end_offsets(partitions)

        def read_all():
            for batch in consumer.poll(timeout_ms=50, max_records=100_000).values():
                records.extend(batch)
            return all(consumer.position(partition) >= end for partition, end in ends.items())

        wait_until(read_all, f"the end of the {role} topic", timeout=600)
    return records


def name_of_message(record):
    """A ticket is known by the serial in its context, and any other message by its place."""
    try:
        return json.loads(record.value)["context"]["serial"]
    except (ValueError, TypeError):
        return (record.partition, record.offset)


def name_in_event(event):
    if event["ticket_id"] is None:
        return (event["source"]["partition"], event["source"]["offset"])
    return event["context"]["serial"]


def records_of(snapshot):
    """Each work with all that hangs from it, and each row of the other tables, without ids and stamps."""
    parts = defaultdict(list)
    for table, column in (part for listed in PARTS.values() for part in listed):
        for row in snapshot[table]:
            parts[table, row[column]].append(row)

    def describe(table, row):
        own = {name: value for name, value in row.items() if name not in IDS_AND_STAMPS or table == "term"}
        below = [describe(part, each) for part, _ in PARTS.get(table, []) for each in parts[part, row["id"]]]
        return f"{table} {json.dumps({k: v for k, v in own.items() if v is not None})} [{', '.join(sorted(below))}]"

    nested = {table for table, _ in parts}
    roots = [("work", row) for row in parts["work", None]]
    roots += [(table, row) for table, rows in snapshot.items() if table not in nested for row in rows]
    return Counter(describe(table, row) for table, row in roots)


def gather(cluster):
    messages = [
        (name_of_message(each), Posting(each.key.decode(), each.value)) for each in read_topic(cluster, "tickets")
    ]
    events = defaultdict(list)
    for record in read_topic(cluster, "results") + read_topic(cluster, "errors"):
        event = json.loads(record.value)
        if event["user"] != "setup":
            events[name_in_event(event)].append(event)
    snapshot = cluster.snapshot()
    named = {row["sha256"] for row in snapshot["manifestation_file"]}
    stored = {hashlib.sha256(path.read_bytes()).hexdigest() for path in cluster.stored_files()}
    return Evidence(messages, dict(events), records_of(snapshot), named - stored)


def is_quarantined(event):
    return event["ticket_id"] is not None and any(problem["code"] == "quarantined" for problem in event["problems"])


def quarantined(evidence):
    """The names of the tickets that were set aside without being run."""
    return {name for name, copies in evidence.events.items() if any(map(is_quarantined, copies))}


def without_quarantined(evidence):
    """The messages that a run with no faults must be given to end the same."""
    skipped = quarantined(evidence)
    for name, posting in evidence.messages:
        if name in skipped:
            skipped.remove(name)
        else:
            yield posting


def outcomes(evidence):
    """The distinct events of each message that ran."""
    return {
        name: list({json.dumps(event): event for event in copies if not is_quarantined(event)}.values())
        for name, copies in evidence.events.items()
    }


def check_each_is_answered(evidence):
    return [f"lost: message {name} has no event" for name, _ in evidence.messages if name not in evidence.events]


def check_each_ran_once(evidence):
    return [
        f"doubled: message {name} has the events {[event['event_id'] for event in events]}"
        for name, events in outcomes(evidence).items()
        if len(events) > 1
    ]


def check_none_failed(evidence):
    return [
        f"failed: message {name}: {event['problems'][0]['message']}"
        for name, events in outcomes(evidence).items()
        for event in events
        if event["status"] == "failed"
    ]


def check_keys_ran_in_order(evidence):
    ran = outcomes(evidence)
    aside = quarantined(evidence)
    times = defaultdict(dict)
    for name, posting in evidence.messages:
        if ran.get(name) and name not in aside:
            times[posting.key].setdefault(name, ran[name][0]["finished_at"])
    return [
        f"out of order: message {second} of {key} finished before message {first}"
        for key, finished in times.items()
        for first, second in pairwise(finished)
        if finished[second] < finished[first]
    ]


def gist(event):
    return event["status"], event["counts"], sorted(problem["code"] for problem in event["problems"])


def check_outcomes_match(evidence, reference):
    expected = outcomes(reference)
    return [
        f"other outcome: message {name} ended {gist(events[0])}, and with no faults {gist(expected[name][0])}"
        for name, events in outcomes(evidence).items()
        if isinstance(name, int) and events and gist(events[0]) != gist(expected[name][0])
    ]


def check_catalogues_match(evidence, reference):
    missing = [f"other catalogue: it lacks {record[:300]}" for record in reference.catalogue - evidence.catalogue]
    extra = [f"other catalogue: it also has {record[:300]}" for record in evidence.catalogue - reference.catalogue]
    return missing + extra


def check_files_are_stored(evidence):
    return [f"lost file: the store lacks {sha256}" for sha256 in evidence.lacking_files]


def check(evidence, reference):
    """Every breach, as a line that starts with its kind."""
    return [
        *check_each_is_answered(evidence),
        *check_each_ran_once(evidence),
        *check_none_failed(evidence),
        *check_keys_ran_in_order(evidence),
        *check_outcomes_match(evidence, reference),
        *check_catalogues_match(evidence, reference),
        *check_files_are_stored(evidence),
    ]

"""Holds a run to the guarantees. It judges by the topics and the catalogue with its files, never by the ledger."""

import hashlib
import json
import statistics
from bisect import bisect
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from .workload import Posting

MOST_GROWTH = 1.15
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
    changes: list  # each partition in its order
    keys: set  # of the records, but for the terms that every catalogue starts with


class Logs:
    """The tickets topic through its lives. A ticket is known by the serial in its context, and any other message by its
    life and its place."""

    def __init__(self, cluster):
        self.cluster = cluster
        self._earlier = []
        self._ends = []

    def remake_topic(self):
        self._earlier = self.messages()
        self._ends.append(datetime.now().astimezone())
        self.cluster.remake_topic("tickets")

    def messages(self):
        records = self.cluster.read("tickets")
        return self._earlier + [(self._name_of(each), Posting(each.key.decode(), each.value)) for each in records]

    def events(self):
        events = defaultdict(list)
        for record in self.cluster.read("results") + self.cluster.read("errors"):
            event = json.loads(record.value)
            if event["user"] != "setup":
                events[self._name_in(event)].append(event)
        return dict(events)

    def _name_of(self, record):
        try:
            return json.loads(record.value)["context"]["serial"]
        except (ValueError, TypeError):
            return (len(self._ends), record.partition, record.offset)

    def _name_in(self, event):
        if event["ticket_id"] is not None:
            return event["context"]["serial"]
        life = bisect(self._ends, datetime.fromisoformat(event["finished_at"]))
        return (life, event["source"]["partition"], event["source"]["offset"])


def records_of(snapshot):
    """Each work with all that hangs from it, and each row of the other tables, without ids and stamps."""
    parts = defaultdict(list)
    for table, column in (part for listed in PARTS.values() for part in listed):
        for row in snapshot[table]:
            parts[table, row[column]].append(row)

    def describe(table, row):
        own = {name: value for name, value in row.items() if name not in IDS_AND_STAMPS or table == "term"}
        own["withdrawals"] = sorted(map(str, (own.get("withdrawals") or {}).values())) or None
        below = [describe(part, each) for part, _ in PARTS.get(table, []) for each in parts[part, row["id"]]]
        return f"{table} {json.dumps({k: v for k, v in own.items() if v is not None})} [{', '.join(sorted(below))}]"

    nested = {table for table, _ in parts}
    roots = [("work", row) for row in parts["work", None]]
    roots += [(table, row) for table, rows in snapshot.items() if table not in nested for row in rows]
    return Counter(describe(table, row) for table, row in roots)


def keys_of(snapshot):
    works = {f"work:{row['id']}" for row in snapshot["work"] if row["id"] == row["record_id"]}
    return works | {row["slug"] for row in snapshot["slug"]} | {row["id"] for row in snapshot["term"]}


def gather(cluster, logs=None):
    logs = logs or Logs(cluster)
    snapshot = cluster.snapshot()
    named = {row["sha256"] for row in snapshot["manifestation_file"]}
    stored = {hashlib.sha256(path.read_bytes()).hexdigest() for path in cluster.stored_files()}
    keys = keys_of(snapshot) - cluster.built_in
    return Evidence(logs.messages(), logs.events(), records_of(snapshot), named - stored, cluster.changes(), keys)


def is_quarantined(event):
    return event["ticket_id"] is not None and any(problem["code"] == "quarantined" for problem in event["problems"])


def quarantined(events):
    """The names of the tickets that were set aside without being run."""
    return {name for name, copies in events.items() if any(map(is_quarantined, copies))}


def cancelled_by(event):
    return next((problem["detail"]["ticket"] for problem in event["problems"] if problem["code"] == "cancelled"), None)


def steered(evidence):
    """The names of the cancels, and of the messages that they stopped. Neither keeps to its key's order."""
    return {
        name
        for name, copies in evidence.events.items()
        if any(event["ticket_type"] == "cancel" or cancelled_by(event) for event in copies)
    }


def those_that_ran(evidence):
    """The messages that a run with no faults must be given to end the same."""
    skipped, left_out = quarantined(evidence.events), steered(evidence)
    for name, posting in evidence.messages:
        if name in skipped:
            skipped.remove(name)
        elif name not in left_out:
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
    aside = quarantined(evidence.events) | steered(evidence)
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
    expected, left_out = outcomes(reference), steered(evidence)
    return [
        f"other outcome: message {name} ended {gist(events[0])}, and with no faults {gist(expected[name][0])}"
        for name, events in outcomes(evidence).items()
        if isinstance(name, int) and name not in left_out and events and gist(events[0]) != gist(expected[name][0])
    ]


def check_catalogues_match(evidence, reference):
    missing = [f"other catalogue: it lacks {record[:300]}" for record in reference.catalogue - evidence.catalogue]
    extra = [f"other catalogue: it also has {record[:300]}" for record in evidence.catalogue - reference.catalogue]
    return missing + extra


def check_files_are_stored(evidence):
    return [f"lost file: the store lacks {sha256}" for sha256 in evidence.lacking_files]


def check_cancels_agree(evidence):
    """A cancel completed if it stopped something, which was posted before it. One under its target's key finds it."""
    postings = dict(evidence.messages)
    places = {name: place for place, (name, _) in enumerate(evidence.messages)}
    ran = {name: events[0] for name, events in outcomes(evidence).items() if events}
    stopped = defaultdict(list)
    for name, event in ran.items():
        if cancel := cancelled_by(event):
            stopped[cancel].append(name)
    breaches = []
    for name, event in ran.items():
        if event["ticket_type"] != "cancel":
            continue
        targets, key = stopped.pop(event["ticket_id"], []), postings[name].key
        if (event["status"] == "completed") != bool(targets):
            breaches.append(f"cancel disagrees: message {name} is {event['status']}, and stopped {targets}")
        if any(postings[target].key == key and places[target] > places[name] for target in targets):
            breaches.append(f"cancel too eager: message {name} stopped a later posting")
        if key == event["user"] and "ticket_not_found" in gist(event)[2]:
            breaches.append(f"cancel blind: message {name} did not find its target")
    return breaches + [
        f"cancel disagrees: ticket {cancel} stopped {names} unheard" for cancel, names in stopped.items()
    ]


def check_changes_give_the_catalogue(evidence):
    """For a consumer that keeps each key's highest sequence, and for one that starts after a compaction."""
    breaches = []
    in_sequence = sorted(evidence.changes, key=lambda change: change["sequence"])
    for order, changes in (("sequence", in_sequence), ("offset", evidence.changes)):
        last = {change["key"]: change["action"] for change in changes}
        followed = {key for key, action in last.items() if action != "deleted"}
        breaches += [f"other changes: by {order}, they are wrong about {key}" for key in followed ^ evidence.keys]
    return breaches


def check_no_sequence_is_reused(evidence):
    said = Counter(
        sequence for sequence, *_ in {(each["sequence"], each["key"], each["action"]) for each in evidence.changes}
    )
    return [f"reused sequence: {count} changes have {sequence}" for sequence, count in said.items() if count > 1]


def check_clients_closed(logs):
    return [f"client left open: {line}" for log in logs for line in log.splitlines() if "does not close" in line]


def check_each_change_is_told(evidence):
    """A record that is announced again names its last ticket again."""
    told = Counter(ticket for ticket, _ in {(change["ticket_id"], change["key"]) for change in evidence.changes})
    return [
        f"lost change: message {name} has {told[event['ticket_id']]} for the counts {event['counts']}"
        for name, events in outcomes(evidence).items()
        for event in events
        if event["status"] == "completed"
        and told[event["ticket_id"]] != sum(event["counts"][action] for action in ("created", "updated", "deleted"))
    ]


def check_books_were_whole(sightings, wholes):
    def is_whole(seen):
        versions = {language: (title, chapters) for language, title, chapters in seen.versions}
        in_step = all(chapters == seen.components for _, chapters in versions.values())
        return versions in wholes[seen.number] and in_step and not seen.formatless

    return [f"half a book: a reader saw {seen}" for seen in sightings if not is_whole(seen)]


def check_readers_were_served(statuses):
    """A book may be yet to come, and the database away."""
    refusals = {status: count for status, count in statuses.items() if status not in (200, 404, 503)}
    return [f"reader refused: {count} answers had the status {status}" for status, count in refusals.items()]


def by_quarter(samples):
    size = len(samples) / 4
    return [statistics.median(samples[int(i * size) : int((i + 1) * size)]) for i in range(4)]


def check_is_flat(what, samples):
    """The first quarter is for warming up."""
    _, second, _, last = by_quarter(samples)
    return [f"growth: {what} went from {second:.1f} to {last:.1f}"] if last > second * MOST_GROWTH else []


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
        *check_cancels_agree(evidence),
        *check_changes_give_the_catalogue(evidence),
        *check_no_sequence_is_reused(evidence),
        *check_each_change_is_told(evidence),
    ]

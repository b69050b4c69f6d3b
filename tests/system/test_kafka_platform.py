"""The daemon when its topics are made anew, mirrored, expired, restricted or written in transactions."""

import json
import signal
import time
from contextlib import closing

import confluent_kafka
import pytest
from confluent_kafka import admin as kafka_admin

from harness import wait_until
from harness.group_leader import EmptyHandedLeader
from harness.tickets import answered, quick, terms

REPLACED = "was replaced or cut short"


def post_all(cluster, prefix, count, partition=0):
    names = [f"{prefix}{number}" for number in range(count)]
    for name in names:
        cluster.post(quick(cluster, name), partition=partition)
    return names


def await_all(cluster, names):
    assert {cluster.event(name)["status"] for name in names} == {"completed"}


def admin_of(cluster):
    return kafka_admin.AdminClient({"bootstrap.servers": cluster.services.brokers})


def finish(futures):
    for future in futures.values():
        future.result()


def lag(daemon):
    return sum(value for name, value in daemon.metrics().items() if name.startswith("accession_consumer_lag"))


@pytest.mark.parametrize("count", [3, 5, 12], ids=["shorter", "as long", "longer"])
def test_a_topic_made_anew_under_the_daemon_is_read_from_its_start_in_order(cluster, count):
    # So that neither the pause nor a look at the metadata makes the group deal the partitions again.
    properties = {"session.timeout.ms": 60_000, "topic.metadata.refresh.interval.ms": 300_000}
    daemon = cluster.start_daemon(settings={"kafka": {"properties": properties}})
    old = post_all(cluster, "old", 5) + post_all(cluster, "aside", 2, partition=1)
    wait_until(lambda: cluster.committed() == {0: 5, 1: 2}, "the offsets")

    daemon.freeze()
    cluster.remake_topic("tickets")
    new = post_all(cluster, "new", count)
    daemon.signal(signal.SIGCONT)

    await_all(cluster, new)
    assert answered(cluster)[len(old) :] == new
    wait_until(lambda: cluster.committed().get(0) == count, "the new offset")
    await_all(cluster, post_all(cluster, "later", 3, partition=1))
    assert len(daemon.warnings) == 1 and REPLACED in daemon.warnings[0]


def commit(cluster, offset, metadata=None):
    client = confluent_kafka.Consumer({"bootstrap.servers": cluster.services.brokers, "group.id": cluster.group})
    place = confluent_kafka.TopicPartition(cluster.topics["tickets"], 0, offset, *([metadata] if metadata else []))
    client.commit(offsets=[place], asynchronous=False)
    client.close()


def committed_metadata(cluster):
    with cluster.admin() as admin:
        [entry] = admin.list_group_offsets(cluster.group)[cluster.group].values()
    return entry.metadata


def test_an_offset_that_outlived_its_log_is_not_trusted_but_one_that_an_operator_set_is(cluster):
    daemon = cluster.start_daemon()
    await_all(cluster, post_all(cluster, "old", 2))
    assert daemon.stop() == 0
    metadata = committed_metadata(cluster)
    cluster.remake_topic("tickets")
    new = post_all(cluster, "new", 4)
    commit(cluster, 2, metadata)

    daemon = cluster.start_daemon()
    await_all(cluster, new)
    assert (daemon.stop(), answered(cluster)[2:], daemon.log.count(REPLACED)) == (0, new, 1)

    post_all(cluster, "skipped", 2)
    commit(cluster, 6)
    daemon = cluster.start_daemon()
    await_all(cluster, post_all(cluster, "after", 1))
    assert answered(cluster)[6:] == ["skipped0", "skipped1", "after0"] and REPLACED not in daemon.log


@pytest.mark.parametrize("by_release", [False, True], ids=["now", "under the last release"])
def test_tickets_that_an_operator_skipped_are_answered_and_never_run(cluster, by_release):
    daemon = cluster.start_daemon()
    await_all(cluster, post_all(cluster, "old", 2))
    assert daemon.stop() == 0
    removal = {"id": "gone", "type": "remove", "options": {"records": ["theme:old0"], "confirm_reload": True}}
    for message in (removal, b"junk"):
        cluster.post(message, partition=0)
    landmarks = committed_metadata(cluster).split(",")[2:6]
    commit(cluster, 4, ",".join(["accession", "4", *landmarks]) if by_release else None)

    daemon = cluster.start_daemon()
    await_all(cluster, post_all(cluster, "after", 1))
    for event in (cluster.event("gone"), cluster.event(None)):
        assert (event["status"], [problem["code"] for problem in event["problems"]]) == ("rejected", ["skipped"])
    assert daemon.stop() == 0 and "was answered before" not in daemon.log

    daemon = cluster.start_daemon()
    await_all(cluster, post_all(cluster, "later", 1))
    assert daemon.stop() == 0 and "Looking for tickets" not in daemon.log
    cluster.start_daemon(settings={"kafka": {"group": f"{cluster.group}-renamed"}}).wait_for_log("answered before", 6)
    assert cluster.show("theme:old0") and len(cluster.events()) == 6
    cluster.post(removal, partition=0)
    assert cluster.event("gone", attempt=2)["status"] == "completed"


@pytest.mark.parametrize("kept", [0, 2])
def test_tickets_that_retention_dropped_unread_are_counted_and_logged_once(cluster, kept):
    daemon = cluster.start_daemon()
    await_all(cluster, post_all(cluster, "read", 2))
    assert daemon.stop() == 0
    unread = post_all(cluster, "unread", 3 + kept)
    admin = admin_of(cluster)
    finish(admin.delete_records([confluent_kafka.TopicPartition(cluster.topics["tickets"], 0, 5)]))

    daemon = cluster.start_daemon()
    wait_until(lambda: cluster.committed() == {0: 5 + kept}, "the offset")
    assert answered(cluster)[2:] == unread[3:]
    assert daemon.metrics()["accession_tickets_dropped_total"] == 3
    [entry] = daemon.warnings
    assert "dropped up to 3 tickets" in entry and "from offset 2" in entry
    assert daemon.stop() == 0

    finish(admin.delete_records([confluent_kafka.TopicPartition(cluster.topics["tickets"], 0, 5 + kept)]))
    daemon = cluster.start_daemon()
    await_all(cluster, post_all(cluster, "next", 1))
    assert (daemon.metrics()["accession_tickets_dropped_total"], daemon.warnings) == (0, [])


@pytest.mark.parametrize("renamed", [True, False], ids=["renamed", "same name"])
def test_a_mirror_runs_no_answered_ticket_again_but_a_ticket_posted_again_runs(cluster, renamed):
    early = {"id": "early", "type": "vocabulary", "files": [(cluster.inbox / "early.csv").as_uri()]}
    originals = [(early, "a"), (quick(cluster, "good"), None), (b"junk", "b")]
    daemon = cluster.start_daemon()
    times = [cluster.post(value, key=key, partition=0).timestamp for value, key in originals]
    assert [event["status"] for event in cluster.events(3)].count("rejected") == 2
    assert daemon.stop() == 0
    cluster.write("early.csv", terms("early"))

    if renamed:
        cluster.topics["original"], cluster.topics["tickets"] = cluster.topics["tickets"], f"old.{cluster.group}"
        cluster.create_topics("tickets")
        cluster.configure(kafka={"topics": {"tickets": cluster.topics["tickets"]}})
    else:
        cluster.remake_topic("tickets")
    shift = post_all(cluster, "shift", 4)
    for _ in range(2):  # a mirror may copy a message twice
        for (value, key), timestamp in zip(originals, times, strict=True):
            cluster.post(value, key=key, partition=0, timestamp=timestamp)
    cluster.start_daemon()
    wait_until(lambda: cluster.committed() == {0: 10}, "the offset")
    assert (answered(cluster)[3:], len(cluster.events(7))) == (shift, 7)

    cluster.post(early, key="a", partition=0)
    assert cluster.event("early", attempt=2)["status"] == "completed"


def test_a_ticket_posted_again_with_the_same_timestamp_is_still_its_next_attempt(cluster):
    ticket = {"id": "again", "type": "vocabulary", "files": [(cluster.inbox / "again.csv").as_uri()]}
    timestamp = int(time.time() * 1000)
    for attempt, status in [(1, "rejected"), (2, "completed")]:
        daemon = cluster.start_daemon()
        cluster.post(ticket, key="a", partition=0, timestamp=timestamp)
        assert cluster.event("again", attempt=attempt)["status"] == status
        assert daemon.stop() == 0
        cluster.write("again.csv", terms("again"))


def test_events_too_large_for_their_topic_are_cut_and_hold_back_no_other(cluster):
    cluster.remake_topic("errors", max_message_bytes=4000)
    unknown = {f"key{number}": 1 for number in range(300)}
    tickets = [
        *({"id": f"small{number}", "type": "none"} for number in range(20)),
        {"id": "many", "type": "none", "context": {"case": 7}, **unknown},
        {"id": "wordy", "type": "none", "context": {"notes": "x" * 20_000}},
    ]
    whole = {ticket["id"]: cluster.load_ticket(ticket) for ticket in tickets}
    daemon = cluster.start_daemon()
    wait_until(lambda: cluster.sql("SELECT count(*) FROM outbox") == [(0,)], "an empty outbox")

    sent = {event["ticket_id"]: event for event in cluster.events(len(tickets))}
    many = sent.pop("many")
    assert many == whole["many"] | {"truncated": True, "problems": whole["many"]["problems"][: len(many["problems"])]}
    assert len(many["problems"]) > 3
    assert sent.pop("wordy") == whole["wordy"] | {"truncated": True, "context": {}}
    assert sent == {name: event for name, event in whole.items() if name.startswith("small")}
    assert cluster.json("tickets", "many") == whole["many"]
    [entry] = daemon.warnings
    assert cluster.topics["errors"] in entry and "max.message.bytes" in entry


def test_a_compacted_errors_topic_gets_the_events_that_have_no_ticket_id(cluster):
    cluster.remake_topic("errors", cleanup_policy="compact")
    for number in range(10):
        cluster.load_ticket({"id": f"bad{number}", "type": "none"})
        cluster.load_ticket({"type": "none"})
    daemon = cluster.start_daemon()
    wait_until(lambda: cluster.sql("SELECT count(*) FROM outbox") == [(0,)], "an empty outbox")
    events = cluster.events(20)
    assert len({event["event_id"] for event in events}) == 20
    for event in events:
        assert cluster.message(event).key.decode() == (event["ticket_id"] or event["event_id"])
    [entry] = daemon.warnings
    assert "cleanup.policy" in entry


@pytest.mark.parametrize(("role", "operation"), [("tickets", "READ"), ("results", "WRITE")])
def test_a_missing_right_on_a_topic_makes_the_daemon_unready_until_it_is_granted(cluster, role, operation):
    def grant(name):
        binding = kafka_admin.AclBinding(
            "TOPIC",
            cluster.topics[role],
            "LITERAL",
            f"User:{cluster.services.env['KAFKA_SASL_USER']}",
            "*",
            name,
            "ALLOW",
        )
        finish(admin.create_acls([binding]))

    admin = admin_of(cluster)
    grant("DESCRIBE")
    cluster.sign_in_over_tls()
    daemon = cluster.start_daemon()
    cluster.post(quick(cluster, "patient"), partition=0)
    assert operation in daemon.wait_unready(cluster.topics[role])
    if role == "tickets":
        doctor = cluster.run("doctor")
        assert (doctor.returncode, "Grant this user READ" in doctor.stdout) == (3, True)

    grant(operation)
    assert cluster.event("patient")["status"] == "completed"
    daemon.wait_ready()
    assert len(daemon.warnings) == 1


def test_aborted_transactions_are_neither_run_nor_counted_as_lag(cluster):
    daemon = cluster.start_daemon().wait_ready()
    producer = confluent_kafka.Producer(
        {"bootstrap.servers": cluster.services.brokers, "transactional.id": cluster.group}
    )
    producer.init_transactions()
    for name, count, end in [("kept", 1, producer.commit_transaction), ("aborted", 20, producer.abort_transaction)]:
        producer.begin_transaction()
        for _ in range(count):
            producer.produce(cluster.topics["tickets"], json.dumps(quick(cluster, name)), partition=0)
        producer.flush()
        end()
    cluster.event("kept")
    wait_until(lambda: cluster.committed() == {0: 23}, "the offset after both markers")
    wait_until(lambda: lag(daemon) == 0, "no lag")
    assert daemon.stop() == 0

    daemon = cluster.start_daemon()
    await_all(cluster, post_all(cluster, "next", 1))
    assert (answered(cluster), daemon.warnings) == (["kept", "next0"], [])


@pytest.mark.parametrize("made_again", [False, True], ids=["gone", "back"])
def test_the_daemon_stops_after_its_topic_was_absent(cluster, made_again):
    properties = {"topic.metadata.refresh.interval.ms": 500, "topic.metadata.propagation.max.ms": 100}
    daemon = cluster.start_daemon(settings={"kafka": {"properties": properties}})
    await_all(cluster, post_all(cluster, "before", 2))
    cluster.delete_topic("tickets")
    wait_until(lambda: "accession_consumer_lag{" not in daemon.get("/metrics")[1], "the partitions to be given up")
    if made_again:
        cluster.create_topics("tickets")
        await_all(cluster, post_all(cluster, "after", 3))
    assert daemon.stop() == 0
    assert "does not close" not in daemon.log


def test_a_daemon_whose_group_left_the_partitions_to_nobody_joins_it_again(cluster):
    with closing(EmptyHandedLeader(cluster)) as leader:
        daemon = cluster.start_daemon()

        def dealt_nothing_twice():
            leader.keep_leading()
            return daemon.log.count("Assigned partitions: none") >= 2

        wait_until(dealt_nothing_twice, "the daemon to join again")
    assert "Joining the group again" in daemon.log
    await_all(cluster, post_all(cluster, "after", 1))

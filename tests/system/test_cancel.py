"""`cancel`, as a ticket and as a command, and `retry`."""

import json
import signal
import time

import pytest
from kafka import TopicPartition

from harness import books, wait_until
from harness.shelf import codes
from harness.tickets import answered, cancel, hold, quick, with_full_text

SLEEP = "CREATE FUNCTION nap() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(600); RETURN NEW; END $$"


@pytest.fixture
def cluster(cluster, http_server):
    properties = {"session.timeout.ms": 2000, "heartbeat.interval.ms": 200}
    cluster.configure(
        workers=1, fetch={"hosts": [http_server.host]}, limits={"stall_seconds": 600}, kafka={"properties": properties}
    )
    return cluster


def assert_cancelled(cluster, target, by="stop", **fields):
    event = cluster.event(target, **fields)
    assert (event["status"], codes(event), event["counts"]["created"]) == ("rejected", ["cancelled"], 0)
    stop = cluster.event(by or event["problems"][0]["detail"]["ticket"])
    assert (stop["status"], stop["ticket_id"]) == ("completed", event["problems"][0]["detail"]["ticket"])
    return event


def assert_the_worker_is_free(cluster):
    cluster.post(quick(cluster, "next"), key="press")
    assert cluster.event("next")["status"] == "completed"


def wait_for_sessions(cluster, condition, count=1):
    query = f"SELECT FROM pg_stat_activity WHERE datname = current_database() AND {condition}"
    wait_until(lambda: len(cluster.sql(query)) == count, condition)


def test_a_client_follows_a_stalled_ticket_and_cancels_it_from_behind_on_one_worker(cluster, http_server):
    daemon = cluster.start_daemon()
    gate = hold(cluster, http_server, "stalled", key="press")
    cluster.post(quick(cluster, "behind") | {"user": "desk", "context": {"order": 7}}, key="press")
    cluster.progress("stalled", state="running", stage="fetching")
    [queued] = cluster.progress("behind", state="queued")
    assert (queued["ticket_type"], queued["user"], queued["context"]) == ("vocabulary", "desk", {"order": 7})

    cluster.post(cancel("stalled") | {"user": "chief"}, key="press")
    event = assert_cancelled(cluster, "stalled")
    assert event["problems"][0]["message"] == "The ticket was cancelled while it ran, by ticket stop of chief."
    assert (event["attempt"], event["source"]["offset"], event["problem_counts"]) == (1, 0, {"cancelled": 1})
    assert cluster.event("behind")["status"] == "completed"
    assert [message["state"] for message in cluster.progress("behind", state="running")][:2] == ["queued", "running"]
    assert daemon.metrics()['accession_problem_tickets_total{code="cancelled"}'] == 1
    assert "Ticket stalled rejected" in daemon.log and "will be tried again" not in daemon.log

    gate.set()
    assert cluster.json("retry", "stalled", "--wait")["attempt"] == 2
    assert cluster.show("theme:stalled")


def test_a_queued_ticket_is_answered_at_once_and_never_runs(cluster, http_server):
    daemon = cluster.start_daemon()
    gate = hold(cluster, http_server, "first", key="press")
    for context in (1, 2):
        cluster.post(quick(cluster, "doubted") | {"context": context}, key="press")
    cluster.post(cancel("doubted"), key="press")
    events = [assert_cancelled(cluster, "doubted", attempt=attempt) for attempt in (1, 2)]
    assert [event["context"] for event in events] == [1, 2]
    assert "before it started" in events[0]["problems"][0]["message"]
    assert cluster.event("stop")["counts"]["cancelled"] == 2
    daemon.wait_for_log("Ticket doubted rejected", 2)
    gate.set()
    assert_the_worker_is_free(cluster)
    assert cluster.show("theme:doubted") is None


@pytest.mark.parametrize(
    ("obstacle", "waits_for"),
    [
        ("LOCK work", "Lock"),
        (
            f"{SLEEP}; CREATE TRIGGER nap BEFORE INSERT ON manifestation FOR EACH ROW EXECUTE FUNCTION nap(); COMMIT",
            "Timeout",
        ),
    ],
    ids=["a lock wait", "its rows"],
)
def test_a_ticket_in_its_transaction_is_rolled_back(cluster, obstacle, waits_for):
    cluster.load("vocabulary", cluster.write("vocabulary.csv", books.VOCABULARY))
    before = cluster.snapshot()
    cluster.start_daemon().wait_ready()
    with cluster.connect(autocommit=False) as blocker:
        blocker.execute(obstacle)
        cluster.post(with_full_text(cluster, 1), key="press")
        wait_for_sessions(cluster, f"wait_event_type = '{waits_for}'")
        cluster.post(cancel("book1"), key="press")
        assert_cancelled(cluster, "book1")
        wait_for_sessions(cluster, f"wait_event_type = '{waits_for}'", 0)
    assert cluster.snapshot() == before
    assert_the_worker_is_free(cluster)


@pytest.mark.parametrize("first", ["target", "cancel"])
def test_raced_against_the_commit_exactly_one_wins(cluster, http_server, first):
    """Each is held in its COMMIT, with its ledger rows written, until the other has run into them."""
    cluster.sql(
        """CREATE FUNCTION gate() RETURNS trigger LANGUAGE plpgsql AS
           $$ BEGIN PERFORM pg_advisory_xact_lock_shared(7, 7); RETURN NEW; END $$;
           CREATE CONSTRAINT TRIGGER gate AFTER INSERT ON outbox INITIALLY DEFERRED
           FOR EACH ROW EXECUTE FUNCTION gate();
           CREATE FUNCTION last_step() RETURNS trigger LANGUAGE plpgsql AS
           $$ BEGIN PERFORM pg_advisory_xact_lock_shared(8, 8); RETURN NEW; END $$;
           CREATE TRIGGER last_step BEFORE INSERT ON history FOR EACH ROW EXECUTE FUNCTION last_step()"""
    )
    cluster.start_daemon()
    with cluster.connect() as blocker:
        blocker.execute("SELECT pg_advisory_lock(7, 7), pg_advisory_lock(8, 8)")
        cluster.post(quick(cluster, "raced"))
        wait_for_sessions(cluster, "wait_event = 'advisory'")
        if first == "target":
            blocker.execute("SELECT pg_advisory_unlock(8, 8)")
            wait_for_sessions(cluster, "wait_event = 'advisory' AND query = 'COMMIT'")
        cluster.post(cancel("raced"))
        if first == "cancel":
            wait_for_sessions(cluster, "wait_event = 'advisory' AND query = 'COMMIT'")
            blocker.execute("SELECT pg_advisory_unlock(8, 8)")
        wait_for_sessions(cluster, "wait_event = 'transactionid'")
    if first == "cancel":
        assert_cancelled(cluster, "raced")
    else:
        assert (cluster.event("raced")["status"], codes(cluster.event("stop"))) == ("completed", ["ticket_finished"])
    assert_the_worker_is_free(cluster)
    assert answered(cluster).count("raced") == 1
    assert bool(cluster.show("theme:raced")) == (first == "target")


def test_it_reaches_another_daemon(cluster, http_server):
    daemons = [cluster.start_daemon(), cluster.start_daemon()]
    lags = 'accession_consumer_lag{partition="%d"}'
    wait_until(lambda: all((lags % 0 in each.metrics()) != (lags % 3 in each.metrics()) for each in daemons), "shares")
    hold(cluster, http_server, "far", partition=0)
    cluster.post(cancel("far"), partition=3)
    assert_cancelled(cluster, "far")
    cluster.post(quick(cluster, "next"), partition=0)
    cluster.event("next")
    assert sorted("Ticket far rejected" in each.log for each in daemons) == [False, True]
    assert not any("Ticket far rejected" in each.log and "Ticket stop" in each.log for each in daemons)


def test_it_survives_a_crash_and_a_replay_and_spares_a_later_posting(cluster, http_server):
    daemon = cluster.start_daemon()
    gate = hold(cluster, http_server, "twice", partition=0)
    daemon.freeze()
    assert cluster.json("cancel", "twice")["counts"]["cancelled"] == 1
    daemon.kill()
    cluster.post(cancel("twice"), partition=1, timestamp=int(time.time() * 1000) - 1)
    cluster.post(cancel("twice", id="same partition"), partition=0)
    cluster.post({"id": "twice", "type": "vocabulary", "files": [http_server.url("/twice.csv")]}, partition=0)

    cluster.start_daemon(settings={"kafka": {"group": f"{cluster.group}-anew"}})
    assert_cancelled(cluster, "twice", by=None, attempt=1)
    assert codes(cluster.event("stop")) == codes(cluster.event("same partition")) == ["ticket_finished"]
    gate.set()
    assert cluster.event("twice", attempt=2)["status"] == "completed"
    assert http_server.hits("/twice.csv") == 2


def test_a_replacement_of_the_same_millisecond_is_spared(cluster, http_server):
    cluster.start_daemon()
    now = int(time.time() * 1000) - 60_000
    hold(cluster, http_server, "wrong", key="press", partition=0, timestamp=now - 1)
    cluster.post(quick(cluster, "wrong"), key="press", partition=0, timestamp=now)
    wait_until(lambda: cluster.json("tickets", "--status", "queued"), "the replacement to be read")
    cluster.post(cancel("wrong"), partition=1, timestamp=now)
    assert_cancelled(cluster, "wrong", attempt=1)
    assert cluster.event("wrong", attempt=2)["status"] == "completed"


def test_tickets_cancelled_while_no_daemon_ran_never_start_and_are_counted_once(cluster):
    names = [f"T-{number}" for number in range(8)]
    for name in names:
        cluster.post(quick(cluster, name), key=name, partition=0)
    for name in names:
        cluster.post(cancel(name, id=f"stop {name}"), key=name, partition=0)
    daemon = cluster.start_daemon(settings={"workers": 4})
    for name in names:
        assert_cancelled(cluster, name, by=f"stop {name}")
    daemon.wait_for_log(" rejected in ", 8)
    assert daemon.stop() == 0 and "(vocabulary) started" not in daemon.log
    replay = cluster.start_daemon(settings={"kafka": {"group": f"{cluster.group}-anew"}})
    replay.wait_for_log("was answered before", 16)
    assert replay.metrics()['accession_problem_tickets_total{code="cancelled"}'] == 0


def test_cancels_that_must_search_the_topic_let_others_go_first(cluster, http_server):
    daemon = cluster.start_daemon()
    hold(cluster, http_server, "running", partition=0)
    daemon.freeze()
    for number in range(5):
        cluster.post(cancel("unheard of", id=f"search {number}"), partition=1, wait=False)
    cluster.post(cancel("running"), partition=1)
    daemon.signal(signal.SIGCONT)
    assert_cancelled(cluster, "running")
    assert [codes(cluster.event(f"search {number}")) for number in range(5)] == [["ticket_not_found"]] * 5
    assert answered(cluster).index("stop") < 3


def test_a_target_beyond_the_read_ahead_is_found_in_kafka(cluster, http_server):
    cluster.start_daemon()
    hold(cluster, http_server, "first", partition=0)
    for _ in range(2100):
        cluster.post(b"junk", partition=0, wait=False)
    for name in ("deep", "deeper"):
        cluster.post(quick(cluster, name) | {"user": "desk"}, partition=0)
    cluster.post(cancel("deep"), partition=1)
    assert assert_cancelled(cluster, "deep")["user"] == "desk"
    assert cluster.run("cancel", "deeper").returncode == 0
    assert assert_cancelled(cluster, "deeper", by=None)["source"]["offset"] == 2102
    assert cluster.run("cancel", "first").returncode == 0
    assert_cancelled(cluster, "first", by=None)


def test_the_command_needs_no_kafka_for_a_ticket_that_a_daemon_has_even_one_that_is_stopping(cluster, http_server):
    daemon = cluster.start_daemon()
    hold(cluster, http_server, "long")
    wait_until(lambda: cluster.json("tickets", "--status", "running"), "the ticket to be listed")
    daemon.signal(signal.SIGTERM)
    daemon.wait_for_log("Stopping when")
    cluster.configure(kafka={"topics": {"tickets": "absent"}})
    result = cluster.run("cancel", "long", "--user", "chief")
    assert (result.returncode, result.stderr) == (0, "")
    assert daemon.wait() == 0
    assert cluster.json("tickets", "long")["problems"][0]["detail"]["user"] == "chief"
    unknown = cluster.run("cancel", "other")
    assert unknown.returncode == 1 and "[ticket_not_found]" in unknown.stdout and "absent" in unknown.stderr


def test_a_cancel_that_stops_nothing_says_why(cluster):
    cluster.load("vocabulary", cluster.write("terms.csv", books.VOCABULARY), id="done")
    cluster.post(quick(cluster, "waiting"))
    assert codes(cluster.load("cancel", ticket="done")) == ["ticket_finished"]
    assert codes(cluster.load("cancel", ticket="unheard of")) == ["ticket_not_found"]
    assert codes(cluster.load("cancel", ticket="self", id="self")) == ["invalid_ticket"]
    assert cluster.load("cancel", ticket="waiting", dry_run=True)["status"] == "previewed"
    assert "waiting" not in answered(cluster)
    assert cluster.load("cancel", ticket="waiting", id="stop")["status"] == "completed"
    assert codes(cluster.load("cancel", ticket="waiting")) == ["ticket_finished"]
    assert codes(cluster.load("revert", ticket="stop")) == ["revert_conflict"]


def test_retry_posts_the_very_message_again_with_its_key_and_headers(cluster):
    cluster.start_daemon()
    path = cluster.inbox / "late.csv"
    value = json.dumps({"id": "late", "type": "vocabulary", "files": [path.as_uri()]}, indent=1).encode("utf-8-sig")
    cluster.post(value, key=b"\xff", partition=2, headers=[("trace", b"7")])
    assert cluster.event("late")["status"] == "rejected"
    assert cluster.run("retry", "late", "--wait").returncode == 1
    path.write_text(books.VOCABULARY)
    assert cluster.json("retry", "late")["offset"] == 2
    assert cluster.event("late", attempt=3)["status"] == "completed"
    posted = {(each.partition, each.key, each.value, *each.headers) for each in cluster.read("tickets")}
    assert posted == {(2, b"\xff", value, ("trace", b"7"))}


def test_retry_says_why_it_cannot(cluster, http_server):
    def refusal(ticket_id):
        result = cluster.run("retry", ticket_id)
        assert (result.returncode, result.stdout) == (1, "")
        return result.stderr

    cluster.load("vocabulary", cluster.write("terms.csv", books.VOCABULARY), id="by hand")
    daemon = cluster.start_daemon()
    for name in ("expired", "replaced"):
        cluster.post(quick(cluster, name), partition=0)
        cluster.event(name)
    gate = hold(cluster, http_server, "long", partition=1)
    wait_until(lambda: cluster.json("tickets", "--status", "running"), "the ticket to be listed")
    assert "Ticket long is running" in refusal("long")
    gate.set()
    daemon.stop()
    assert "No ticket has the id" in refusal("unheard of")
    assert "never posted to Kafka" in refusal("by hand")
    with cluster.admin() as admin:
        admin.delete_records({TopicPartition(cluster.topics["tickets"], 0): 1})
    assert "Kafka no longer has the message of ticket expired" in refusal("expired")
    cluster.remake_topic("tickets")
    for name in ("other", "another"):
        cluster.post(quick(cluster, name), partition=0)
    assert "Kafka no longer has the message of ticket replaced" in refusal("replaced")
    assert len(cluster.read("tickets")) == 2

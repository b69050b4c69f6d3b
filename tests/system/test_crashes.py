"""The daemon when it is killed, frozen, cut off or out of disk."""

import signal
from contextlib import closing
from pathlib import Path

import pytest

from harness import BINARY, books, wait_until
from harness.proxy import DatabaseProxy
from harness.tickets import answered, hold, quick

CRASH_POINTS = [
    "received",
    "noted",
    "fetched",
    "applied",
    "before_commit",
    "after_commit",
    "leased",
    "published",
    "offset_stored",
]
COMMIT_REQUEST = b"\0COMMIT\0"
COMMIT_ANSWER = b"C\0\0\0\x0bCOMMIT\0"
COPY_IS_OPEN = b"G\0\0\0"

needs_crash_points = pytest.mark.skipif(
    b"ACCESSION_CRASH_AT" not in BINARY.read_bytes(), reason="built without ACCESSION_CRASH_POINTS"
)


@pytest.fixture
def cluster(cluster, http_server):
    properties = {"session.timeout.ms": 2000, "heartbeat.interval.ms": 200}
    cluster.configure(fetch={"hosts": [http_server.host]}, kafka={"properties": properties})
    cluster.load("vocabulary", cluster.write("vocabulary.csv", books.VOCABULARY), id="terms")
    cluster.sql("DELETE FROM outbox")
    return cluster


def book_ticket(cluster, full_text=b"%PDF"):
    paths = [*books.write(cluster.inbox, 1, languages=2, components=3), cluster.write("1-en.pdf", full_text)]
    return {"id": "book", "type": "books", "files": [path.as_uri() for path in paths]}


def assert_one_load_and_one_outcome(cluster):
    event = cluster.event("book")
    wait_until(lambda: cluster.committed() == {0: 1}, "the offset")
    wait_until(lambda: cluster.sql("SELECT count(*) FROM outbox") == [(0,)], "an empty outbox")
    assert (event["status"], event["attempt"], event["counts"]["created"]) == ("completed", 1, 1)
    assert all(copy == event for copy in cluster.events())
    assert answered(cluster) == ["terms", "book"]
    assert cluster.sql("SELECT (SELECT count(*) FROM work), (SELECT count(*) FROM expression)") == [(4, 8)]
    assert [path.read_bytes() for path in cluster.store.rglob("*") if path.is_file()] == [b"%PDF"]


@needs_crash_points
@pytest.mark.parametrize("point", CRASH_POINTS)
def test_a_kill_at_any_step_ends_in_one_load_and_one_outcome(cluster, point):
    cluster.post(book_ticket(cluster), partition=0)
    assert cluster.start_daemon(env={"ACCESSION_CRASH_AT": point}).wait() == -signal.SIGKILL
    cluster.sql("UPDATE outbox SET due_at = now()")  # as the end of the lease would
    cluster.start_daemon()
    assert_one_load_and_one_outcome(cluster)


def test_an_event_leased_by_a_dead_daemon_is_published_when_the_lease_ends(cluster):
    cluster.load_ticket(quick(cluster, "orphan"))
    cluster.sql("UPDATE outbox SET due_at = now() + interval '2 seconds'")
    cluster.start_daemon()
    assert cluster.event("orphan")["status"] == "completed"


@pytest.mark.parametrize(("marker", "committed"), [(COMMIT_REQUEST, False), (COMMIT_ANSWER, True)], ids=["in", "out"])
def test_a_connection_cut_during_commit_ends_in_one_load_and_one_outcome(cluster, marker, committed):
    with closing(DatabaseProxy(cluster.database_url, marker, harm=lambda: False)) as proxy:
        daemon = cluster.start_daemon(settings={"database": {"url": proxy.url}})
        cluster.post(book_ticket(cluster), partition=0)
        assert_one_load_and_one_outcome(cluster)
        assert proxy.struck.is_set()
        daemon.wait_for_log("Ticket book was answered before" if committed else "Ticket book completed")
        assert daemon.stop() == 0


@pytest.mark.parametrize("marker", [COMMIT_REQUEST, COPY_IS_OPEN], ids=["between statements", "in a COPY"])
def test_a_frozen_daemon_does_not_block_its_successor_or_load_again_when_it_thaws(cluster, marker):
    cluster.configure(limits={"idle_transaction_seconds": 3})

    def freeze():
        frozen.signal(signal.SIGSTOP)
        return True

    with closing(DatabaseProxy(cluster.database_url, marker, freeze)) as proxy:
        frozen = cluster.start_daemon(settings={"database": {"url": proxy.url}})
        cluster.post(book_ticket(cluster), partition=0)
        wait_until(proxy.struck.is_set, "the freeze")
        successor = cluster.start_daemon()
        cluster.event("book")
        if marker == COPY_IS_OPEN:
            successor.wait_for_log("Ended PostgreSQL session")
        assert "runs alone" not in successor.log

        frozen.signal(signal.SIGCONT)
        frozen.wait_for_log("Ticket book was answered before")
        assert_one_load_and_one_outcome(cluster)
        assert frozen.stop() == 0


@needs_crash_points
def test_a_producer_that_fails_fatally_is_replaced_and_loses_no_event(cluster):
    daemon = cluster.start_daemon(env={"ACCESSION_CRASH_AT": "producer"})
    cluster.post(book_ticket(cluster), partition=0)
    assert_one_load_and_one_outcome(cluster)
    assert daemon.log.count("Replacing the Kafka producer") == 1


def test_a_ticket_that_keeps_killing_the_daemon_runs_alone_and_then_fails(cluster, http_server):
    daemon = cluster.start_daemon()
    bystander = hold(cluster, http_server, "bystander", key="a", partition=0)
    poison = hold(cluster, http_server, "poison", key="b", partition=0)
    cluster.post(quick(cluster, "behind"), key="b", partition=0)
    daemon.kill()
    bystander.set()

    for tries in (2, 3):
        daemon = cluster.start_daemon()
        wait_until(lambda tries=tries: http_server.hits("/poison.csv") == tries, "the next try")
        cluster.post(quick(cluster, f"newcomer{tries}"), key=f"c{tries}", partition=0)
        wait_until(lambda daemon=daemon: daemon.metrics()["accession_tickets_in_flight"] >= 2, "the newcomer's turn")
        daemon.kill()
        assert f"Ticket poison runs alone, since a daemon died while running it ({tries - 1} of 3" in daemon.log
        assert f"newcomer{tries}" not in daemon.log

    cluster.start_daemon()
    event = cluster.event("poison")
    assert (event["status"], [problem["code"] for problem in event["problems"]]) == ("failed", ["quarantined"])
    assert http_server.hits("/poison.csv") == 3
    for name in ("bystander", "behind", "newcomer2", "newcomer3"):
        assert cluster.event(name)["status"] == "completed"

    poison.set()
    cluster.post({"id": "poison", "type": "vocabulary", "files": [http_server.url("/poison.csv")]})
    assert cluster.event("poison", attempt=2)["status"] == "completed"
    wait_until(lambda: cluster.sql("SELECT count(*) FROM running") == [(0,)], "the notes to be swept")


def test_a_kill_after_a_request_to_stop_is_not_held_against_the_ticket(cluster, http_server):
    stopping = cluster.start_daemon()
    gate = hold(cluster, http_server, "long", partition=0)
    assert cluster.sql("SELECT count(*) FROM running") == [(1,)]
    stopping.signal(signal.SIGTERM)
    wait_until(lambda: cluster.sql("SELECT count(*) FROM running") == [(0,)], "the note to be taken back")
    stopping.kill()
    gate.set()

    successor = cluster.start_daemon()
    assert cluster.event("long")["status"] == "completed"
    assert "Ticket long (vocabulary) started" in successor.log


def test_a_ticket_that_keeps_ending_its_connection_fails_when_its_time_is_up(cluster):
    cluster.sql(
        """CREATE FUNCTION hang_up() RETURNS trigger LANGUAGE plpgsql AS
           $$ BEGIN PERFORM pg_terminate_backend(pg_backend_pid()); RETURN NEW; END $$;
           CREATE TRIGGER hangs_up BEFORE INSERT ON work EXECUTE FUNCTION hang_up()"""
    )
    daemon = cluster.start_daemon()
    cluster.post(book_ticket(cluster), partition=0)
    cluster.post(quick(cluster, "behind"), partition=0)
    daemon.wait_for_log("Ticket book (books) started", 6)
    assert answered(cluster) == ["terms"]

    cluster.configure(limits={"ticket_seconds": 8})
    daemon.signal(signal.SIGHUP)
    event = cluster.event("book")
    assert (event["status"], [problem["code"] for problem in event["problems"]]) == ("failed", ["quarantined"])
    assert "The connection to PostgreSQL was lost" in event["problems"][0]["message"]
    assert cluster.event("behind")["status"] == "completed"
    daemon.wait_ready()


@pytest.mark.parametrize("disk", ["4m", "64k"], ids=["store", "spool"])
def test_a_full_disk_fails_the_ticket_and_leaves_no_part_of_it(cluster, disk):
    mount = f'mount -t tmpfs -o size={disk} tmpfs "$0" && exec "$@"'
    daemon = cluster.start_daemon(wrapper=["unshare", "--map-root-user", "--mount", "sh", "-c", mount, cluster.store])
    before = cluster.snapshot()
    cluster.post(book_ticket(cluster, b"%PDF" + bytes(3 * 1024 * 1024)), partition=0)

    event = cluster.event("book")
    assert (event["status"], [problem["code"] for problem in event["problems"]]) == ("failed", ["store_failed"])
    assert "No space left on device" in event["problems"][0]["message"]
    assert cluster.snapshot() == before
    assert [path for path in Path(f"/proc/{daemon.pid}/root{cluster.store}").rglob("*") if path.is_file()] == []

    cluster.post(book_ticket(cluster), partition=0)
    assert cluster.event("book", attempt=2)["status"] == "completed"

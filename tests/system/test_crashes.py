"""The daemon when it is killed, frozen, cut off or out of disk."""

import signal
import threading
from contextlib import closing
from pathlib import Path

import pytest

from harness import BINARY, books, wait_until
from harness.proxy import DatabaseProxy
from harness.systemd import NotifySocket
from harness.tickets import answered, hold, quick
from harness.waiting import TIMEOUT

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
RESULT_OF_SAVEPOINT = b"C\0\0\0\x0eSAVEPOINT\0"
FIRST_ROWS = b"INSERT INTO work "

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
    assert [path.read_bytes() for path in cluster.store.glob("*/**/*") if path.is_file()] == [b"%PDF"]


@needs_crash_points
@pytest.mark.parametrize("point", CRASH_POINTS)
def test_a_kill_at_any_step_ends_in_one_load_and_one_outcome(cluster, point):
    cluster.post(book_ticket(cluster), partition=0)
    assert cluster.start_daemon(env={"ACCESSION_CRASH_AT": point}).wait() == -signal.SIGKILL
    cluster.sql("UPDATE outbox SET due_at = now()")  # as the end of the lease would
    cluster.start_daemon()
    assert_one_load_and_one_outcome(cluster)


def test_an_event_leased_by_a_dead_daemon_is_published_when_the_lease_ends_and_not_before(cluster):
    cluster.load_ticket(quick(cluster, "orphan"))
    cluster.sql("UPDATE outbox SET due_at = now() + interval '1 hour'")
    cluster.load_ticket(quick(cluster, "later"))
    cluster.start_daemon()
    cluster.event("later")
    wait_until(lambda: cluster.sql("SELECT count(*) FROM outbox")[0][0] < 2, "the relay to drop what it published")
    assert [event["ticket_id"] for event in cluster.events()] == ["later"]

    cluster.sql("UPDATE outbox SET due_at = now()")
    assert cluster.event("orphan")["status"] == "completed"


@needs_crash_points
def test_a_daemon_leases_an_event_before_it_publishes_it(cluster):
    cluster.load_ticket(quick(cluster, "taken"))
    [(before,)] = cluster.sql("SELECT now()")
    assert cluster.start_daemon(env={"ACCESSION_CRASH_AT": "leased"}).wait() == -signal.SIGKILL
    assert cluster.sql("SELECT due_at >= %s + interval '10 seconds' FROM outbox", before) == [(True,)]
    assert cluster.events() == []


@pytest.mark.parametrize(("marker", "committed"), [(COMMIT_REQUEST, False), (COMMIT_ANSWER, True)], ids=["in", "out"])
def test_a_connection_cut_during_commit_ends_in_one_load_and_one_outcome(cluster, marker, committed):
    with closing(DatabaseProxy(cluster.database_url, marker, harm=lambda: False)) as proxy:
        daemon = cluster.start_daemon(settings={"database": {"url": proxy.url}})
        cluster.post(book_ticket(cluster), partition=0)
        assert_one_load_and_one_outcome(cluster)
        assert proxy.struck.is_set()
        daemon.wait_for_log("Ticket book was answered before" if committed else "Ticket book completed")
        assert daemon.stop() == 0


@pytest.mark.parametrize("marker", [RESULT_OF_SAVEPOINT, FIRST_ROWS], ids=["between statements", "among its rows"])
def test_a_frozen_daemon_does_not_block_its_successor_or_load_again_when_it_thaws(cluster, marker):
    cluster.configure(limits={"idle_transaction_seconds": 3})

    thawed = threading.Event()

    def freeze():
        frozen.freeze()
        return thawed.wait(TIMEOUT)

    with closing(DatabaseProxy(cluster.database_url, marker, freeze)) as proxy:
        frozen = cluster.start_daemon(settings={"database": {"url": proxy.url}})
        cluster.post(book_ticket(cluster), partition=0)
        wait_until(proxy.struck.is_set, "the freeze")
        successor = cluster.start_daemon()
        cluster.event("book")
        if marker == FIRST_ROWS:
            successor.wait_for_log("Ended PostgreSQL session")
        assert "a daemon died" not in successor.log

        thawed.set()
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


def codes(event):
    return event["status"], [problem["code"] for problem in event["problems"]]


def restart(cluster, http_server, **hits):
    """Kills the last daemon, and returns the next one when these tickets have asked for their files so often."""
    cluster.daemons[-1].kill()
    notify = NotifySocket()
    daemon = cluster.start_daemon(env={"NOTIFY_SOCKET": notify.address})
    cluster.cleanup.callback(notify.close)
    daemon.notify = notify
    wait_until(lambda: {name: http_server.hits(f"/{name}.csv") for name in hits} == hits, f"the tries {hits}")
    return daemon


def test_others_go_on_beside_a_ticket_that_keeps_killing_the_daemon_until_it_fails(cluster, http_server):
    cluster.start_daemon()
    bystander = hold(cluster, http_server, "bystander", key="a", partition=0)
    poison = hold(cluster, http_server, "poison", key="b", partition=0)
    cluster.post(quick(cluster, "behind"), key="b", partition=0)

    for deaths, status in [(1, "a crash interrupted"), (2, "two crashes interrupted")]:
        daemon = restart(cluster, http_server, poison=deaths + 1)
        bystander.set()
        cluster.post(quick(cluster, f"newcomer{deaths}"), key=f"c{deaths}", partition=0)
        for name in ("bystander", f"newcomer{deaths}"):
            assert cluster.event(name)["status"] == "completed"
        daemon.notify.wait_for("STATUS=", status)
        assert f"since a daemon died while running it (deaths: {deaths})" in daemon.log

    restart(cluster, http_server)
    assert codes(cluster.event("poison")) == ("failed", ["quarantined"])
    assert http_server.hits("/poison.csv") == 3
    assert cluster.event("behind")["status"] == "completed"

    poison.set()
    cluster.post({"id": "poison", "type": "vocabulary", "files": [http_server.url("/poison.csv")]})
    assert cluster.event("poison", attempt=2)["status"] == "completed"
    wait_until(lambda: cluster.sql("SELECT count(*) FROM running") == [(0,)], "the notes to be swept")


def test_tickets_that_died_together_twice_take_turns_and_keep_no_worker_from_the_others(cluster, http_server):
    cluster.configure(workers=2)
    cluster.start_daemon()
    gates = [hold(cluster, http_server, name, key=name, partition=0) for name in ("one", "two")]
    restart(cluster, http_server, one=2, two=2)
    daemon = restart(cluster, http_server)
    daemon.wait_for_log("waits: another ticket that was running at a crash goes first")
    cluster.post(quick(cluster, "newcomer"), key="c", partition=0)
    assert cluster.event("newcomer")["status"] == "completed"
    wait_until(lambda: len(http_server.requests) == 5, "one of the two to run")
    for gate in gates:
        gate.set()
    assert [cluster.event(name)["status"] for name in ("one", "two")] == ["completed"] * 2


@pytest.mark.parametrize("guilty", [False, True], ids=["innocent", "guilty"])
def test_a_third_death_in_company_is_followed_by_a_run_alone(cluster, http_server, guilty):
    cluster.start_daemon()
    gate = hold(cluster, http_server, "long", key="a", partition=0)
    restart(cluster, http_server, long=2)
    restart(cluster, http_server, long=3)
    company = hold(cluster, http_server, "company", key="b", partition=0)
    cluster.daemons[-1].kill()
    company.set()

    daemon = restart(cluster, http_server, long=4)
    daemon.notify.wait_for("STATUS=", "must run alone, and all others wait")
    cluster.post(quick(cluster, "newcomer"), key="c", partition=0)
    daemon.notify.wait_for("STATUS=Ready: 1 running, " + ("1" if "company" in answered(cluster) else "2"))
    assert "newcomer" not in answered(cluster)
    if guilty:
        restart(cluster, http_server)
    else:
        gate.set()
    assert codes(cluster.event("long")) == (("failed", ["quarantined"]) if guilty else ("completed", []))
    assert [cluster.event(name)["status"] for name in ("company", "newcomer")] == ["completed"] * 2


@needs_crash_points
def test_a_message_whose_reading_kills_the_daemon_is_set_aside_unread(cluster):
    cluster.post(quick(cluster, "unreadable"), partition=0)
    for _ in range(4):
        assert cluster.start_daemon(env={"ACCESSION_CRASH_AT": "parsing"}).wait() == -signal.SIGKILL
    cluster.start_daemon(env={"ACCESSION_CRASH_AT": "parsing"})
    [event] = cluster.events(1)
    assert (codes(event), event["ticket_id"], event["source"]["offset"]) == (("failed", ["quarantined"]), None, 0)
    wait_until(lambda: cluster.committed() == {0: 1}, "the offset")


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
    assert [path for path in Path(f"/proc/{daemon.pid}/root{cluster.store}").glob("*/**/*") if path.is_file()] == []

    cluster.post(book_ticket(cluster), partition=0)
    assert cluster.event("book", attempt=2)["status"] == "completed"

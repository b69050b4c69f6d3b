"""The daemon when a network goes silent without closing anything: to PostgreSQL, to Kafka, or to a standby."""

import time
from contextlib import closing

import pytest

from harness import Cluster, wait_until
from harness.group_leader import EmptyHandedLeader
from harness.link import Link, place_of
from harness.pair import Pair
from harness.tickets import answered, cancel, hold, quick

uses_the_proxied_listener = pytest.mark.xdist_group("proxied listener")


@pytest.fixture
def link():
    with closing(Link()) as link:
        yield link


def test_connections_to_postgresql_that_stay_silent_are_replaced(link, cluster, http_server):
    direct = "{}:{}".format(*place_of(cluster.database_url))
    url = cluster.database_url.replace(direct, link.to(direct))
    cluster.configure(fetch={"hosts": [http_server.host]})
    daemon = cluster.start_daemon(settings={"database": {"url": url}}).wait_ready()
    gate = hold(cluster, http_server, "caught", partition=0)
    link.mend(forget=True)
    gate.set()
    cluster.post(quick(cluster, "next"), partition=0)
    assert [cluster.event(name)["status"] for name in ("caught", "next")] == ["completed"] * 2
    assert (answered(cluster), daemon.wait_ready().stop()) == (["caught", "next"], 0)


@uses_the_proxied_listener
def test_connections_to_kafka_that_stay_silent_are_replaced(link, cluster, http_server):
    cluster.configure(fetch={"hosts": [http_server.host]})
    kafka = {"brokers": link.to_kafka(cluster.services), "properties": {"socket.timeout.ms": 5000}}
    daemon = cluster.start_daemon(settings={"kafka": kafka}).wait_ready()
    cluster.post(quick(cluster, "first"), partition=0)
    cluster.event("first")
    gate = hold(cluster, http_server, "caught", partition=0)
    link.mend(forget=True)
    gate.set()
    cluster.post(quick(cluster, "next"), partition=0)
    assert [cluster.event(name)["status"] for name in ("caught", "next")] == ["completed"] * 2
    wait_until(lambda: cluster.committed() == {0: 3}, "the offset")
    assert (answered(cluster), daemon.wait_ready().stop()) == (["first", "caught", "next"], 0)


def is_request_for_offsets(data):
    """Kafka's ListOffsets, with which a daemon starts to compare a partition with what it read."""
    return data[4:6] == b"\0\2"


@uses_the_proxied_listener
def test_a_question_that_kafka_never_answers_does_not_keep_the_daemon_ready(link, cluster):
    daemon = cluster.start_daemon(settings={"kafka": {"brokers": link.to_kafka(cluster.services)}}).wait_ready()
    cluster.post(quick(cluster, "first"), partition=0)
    cluster.event("first")
    link.cut_at(is_request_for_offsets)
    daemon.wait_unready("Kafka")
    link.mend()
    cluster.post(quick(cluster, "next"), partition=0)
    assert (cluster.event("next")["status"], daemon.wait_ready().stop()) == ("completed", 0)


@uses_the_proxied_listener
def test_a_daemon_that_has_lost_kafka_leaves_its_events_to_the_others(link, cluster):
    cluster.start_daemon(settings={"kafka": {"brokers": link.to_kafka(cluster.services)}}).wait_ready()
    link.cut()
    cluster.load_ticket(quick(cluster, "stranded"))
    wait_until(lambda: cluster.sql("SELECT 1 FROM outbox WHERE due_at > now()"), "the lease")
    wait_until(lambda: cluster.sql("SELECT 1 FROM outbox WHERE due_at < now() - interval '3 s'"), "the lease's end")
    cluster.start_daemon()
    assert cluster.event("stranded")["status"] == "completed"


def test_no_outcome_is_told_before_the_synchronous_standby_has_it(services, tmp_path, http_server):
    with closing(Pair(services, tmp_path)) as pair, closing(Cluster(pair, tmp_path / "cluster")) as cluster:
        cluster.configure(workers=2, fetch={"hosts": [http_server.host]})
        daemon = cluster.start_daemon().wait_ready()
        hold(cluster, http_server, "doubted", partition=0)
        pair.standby.control("stop-postgres")
        cluster.post(quick(cluster, "plain"), partition=1)
        daemon.wait_for_log("Ticket plain (vocabulary) started")
        cluster.post(cancel("doubted"), partition=2)
        # With every worker busy, a cancel gives up a slow session. Ending that would commit without the standby.
        daemon.wait_for_log("Ticket stop will be tried again")
        cluster.sql("INSERT INTO running (fingerprint, owner, started_at) VALUES ('stale', 1, '2000-01-01')")
        wait_until(lambda: not cluster.sql("SELECT 1 FROM running WHERE owner = 1"), "the monitor's next round")
        daemon.wait_unready("synchronous standby")
        assert (answered(cluster), cluster.events()) == ([], [])

        pair.standby.control("start-postgres")
        statuses = [cluster.event(name)["status"] for name in ("plain", "stop", "doubted")]
        assert statuses == ["completed", "completed", "rejected"]
        assert (sorted(answered(cluster)), daemon.wait_ready().stop()) == (["doubted", "plain", "stop"], 0)


def test_a_standby_that_answers_does_not_make_a_lost_primary_look_full(services, tmp_path, http_server):
    with closing(Pair(services, tmp_path)) as pair, closing(Cluster(pair, tmp_path / "cluster")) as cluster:
        cluster.configure(fetch={"hosts": [http_server.host]})
        daemon = cluster.start_daemon().wait_ready()
        # This ticket keeps its connection, and does not learn that it is dead.
        gate = hold(cluster, http_server, "caught")
        pair.primary.control("kill-postgres")
        [warning] = wait_until(lambda: daemon.warnings, "a warning")
        assert warning.startswith("Waiting for PostgreSQL")
        pair.primary.control("start-postgres")
        gate.set()
        assert cluster.event("caught")["status"] == "completed"


FIND_COORDINATOR, DESCRIBE_GROUPS = b"\0\x0a", b"\0\x0f"


@uses_the_proxied_listener
def test_a_daemon_without_partitions_outlasts_a_coordinator_that_is_slow_to_be_found(link, cluster):
    delayed = []

    def delay(data):
        if data[4:6] in (FIND_COORDINATOR, DESCRIBE_GROUPS):
            time.sleep(2)
            delayed.append(data[4:6])

    def has_asked_twice():
        leader.keep_leading()
        assert daemon.running, daemon.log
        return delayed.count(DESCRIBE_GROUPS) >= 2

    link.overhear = delay
    with closing(EmptyHandedLeader(cluster)) as leader:
        daemon = cluster.start_daemon(settings={"kafka": {"brokers": link.to_kafka(cluster.services)}})
        wait_until(has_asked_twice, "the daemon to ask who reads the partitions")
    link.overhear = lambda _: None
    cluster.post(quick(cluster, "after"))
    assert (cluster.event("after")["status"], daemon.stop()) == ("completed", 0)

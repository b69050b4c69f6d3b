"""The daemon while PostgreSQL or Kafka is away, and the short fault run."""

import pytest

from faults import run
from harness import wait_until
from harness.tickets import answered, hold, quick


@pytest.fixture
def services(private_services):
    return private_services


def test_postgresql_away_is_said_once_and_fails_no_ticket(cluster, services, http_server):
    cluster.configure(fetch={"hosts": [http_server.host]})
    daemon = cluster.start_daemon().wait_ready()
    gate = hold(cluster, http_server, "caught", partition=0)
    services.control("stop-postgres", "immediate")
    try:
        gate.set()
        for partition in range(4):
            cluster.post(quick(cluster, f"meanwhile{partition}"), partition=partition)
        wait_until(lambda: daemon.metrics()['accession_retries_total{reason="unavailable"}'] >= 16, "several tries")
        assert daemon.get("/readyz")[1].startswith("Waiting for PostgreSQL: ")
        assert (cluster.events(), daemon.get("/healthz")[0]) == ([], 200)
    finally:
        services.control("start-postgres")

    assert [event["status"] for event in cluster.events(5)] == ["completed"] * 5
    daemon.wait_ready()
    assert (daemon.log.count("Waiting for PostgreSQL"), daemon.log.count("PostgreSQL is back")) == (1, 1)


def test_a_restart_of_postgresql_makes_no_living_daemon_look_dead(cluster, services, http_server):
    cluster.configure(fetch={"hosts": [http_server.host]})
    cluster.start_daemon()
    gates = [hold(cluster, http_server, f"held{partition}", partition=partition) for partition in range(4)]
    services.control("stop-postgres")
    services.control("start-postgres")
    cluster.daemons[0].wait_ready()
    second = cluster.start_daemon()
    wait_until(lambda: len(http_server.requests) > 4, "the second daemon to begin a ticket")
    assert "a daemon died" not in second.log
    for gate in gates:
        gate.set()
    assert {event["status"] for event in cluster.events(4)} == {"completed"}


def test_kafka_away_is_said_once_keeps_events_in_the_outbox_and_does_not_hold_up_a_stop(cluster, services, http_server):
    cluster.configure(fetch={"hosts": [http_server.host]})
    first = cluster.start_daemon().wait_ready()
    gate = hold(cluster, http_server, "caught", partition=0)
    services.control("kill-kafka")
    try:
        gate.set()
        first.wait_for_log("Waiting for Kafka")
        wait_until(lambda: first.metrics()["accession_outbox_depth"] == 1, "the event to wait")
        assert first.stop() == 0
        second = cluster.start_daemon()
        second.wait_for_log("Waiting for Kafka")
        result = cluster.run("submit", "vocabulary", cluster.write("a.csv", ""))
        assert (result.returncode, "No Kafka broker answers" in result.stderr) == (3, True)
    finally:
        services.control("start-kafka")

    second.wait_ready()
    assert cluster.event("caught")["status"] == "completed"
    wait_until(lambda: cluster.committed() == {0: 1}, "the offset")
    assert answered(cluster) == ["caught"]
    assert [daemon.log.count("Waiting for Kafka") for daemon in (first, second)] == [1, 1]


def test_the_guarantees_hold_through_a_short_run_of_faults(services, tmp_path):
    result = run.run(services, tmp_path, run.SHORT, seed=7)
    assert result.breaches == []
    assert result.figures["messages"] >= run.SHORT.tickets
    assert result.figures["outcomes"]["completed"] > run.SHORT.tickets / 2


def test_no_topic_is_created_even_where_the_broker_would(cluster, services):
    properties = services.folder / "kafka/server.properties"
    strict = properties.read_text()
    absent = {role: f"{cluster.group}.absent.{role}" for role in cluster.topics}
    cluster.configure(kafka={"topics": absent})
    cluster.load_ticket(quick(cluster, "unsent"))
    properties.write_text(strict.replace("auto.create.topics.enable=false", "auto.create.topics.enable=true"))
    services.control("kill-kafka")
    services.control("start-kafka")

    daemon = cluster.start_daemon()
    daemon.wait_unready("does not exist; `accession doctor --create-topics`")
    assert cluster.run("submit", "vocabulary", cluster.write("a.csv", "")).returncode == 3
    assert daemon.stop() == 0
    with cluster.admin() as admin:
        assert not set(absent.values()) & set(admin.list_topics())

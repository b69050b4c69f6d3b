"""The daemon and `submit` on a good day."""

import json
import signal
import xml.etree.ElementTree as ElementTree

import pytest

from harness import books, wait_until
from harness.tickets import answered, hold, quick, terms


@pytest.fixture
def cluster(cluster, http_server):
    cluster.configure(fetch={"hosts": [http_server.host]})
    return cluster


@pytest.mark.quick
def test_events_are_cloud_events_on_the_topic_of_their_status(cluster):
    cluster.start_daemon()
    cluster.post(quick(cluster, "good"))
    cluster.post(quick(cluster, "trial") | {"options": {"dry_run": True}})
    cluster.post({"id": "bad", "type": "vocabulary", "files": ["file:///outside.csv"]})

    for name, status, topic in [
        ("good", "completed", "results"),
        ("trial", "previewed", "results"),
        ("bad", "rejected", "errors"),
    ]:
        event = cluster.event(name)
        message = cluster.message(event)
        assert (event["status"], message.topic, message.key) == (status, cluster.topics[topic], name.encode())
        assert {key: value.decode() for key, value in message.headers} == {
            "ce_specversion": "1.0",
            "ce_id": event["event_id"],
            "ce_source": "/accession",
            "ce_type": f"accession.ticket.{status}",
            "ce_subject": name,
            "ce_time": event["finished_at"],
            "content-type": "application/json",
        }
    wait_until(lambda: cluster.sql("SELECT count(*) FROM outbox") == [(0,)], "an empty outbox")


@pytest.mark.quick
def test_a_message_delivered_twice_loads_once(cluster):
    cluster.post(quick(cluster, "once"), partition=0)
    first = cluster.start_daemon()
    cluster.event("once")
    assert first.stop() == 0
    assert cluster.committed() == {0: 1}

    again = cluster.start_daemon(settings={"kafka": {"group": f"{cluster.group}-anew"}})
    again.wait_for_log("Ticket once was answered before")
    assert again.stop() == 0
    assert answered(cluster) == ["once"]
    assert len(cluster.events()) == 1


def test_a_ticket_posted_twice_loads_once_and_is_answered_twice(cluster):
    cluster.start_daemon()
    for partition in (0, 1):
        cluster.post(quick(cluster, "twice"), partition=partition)
    first, second = cluster.events(2)
    assert first == second
    assert answered(cluster) == ["twice"]


def test_messages_that_are_no_tickets_get_an_error_event_and_the_next_ticket_loads(cluster):
    oversized = json.dumps(quick(cluster, "huge") | {"context": {"padding": "x" * 12_000_000}}).encode()
    junk = [None, b"", bytes(range(256)), oversized, b"<ticket/>", b'{"id": "a\\u0000b"}', b"[" * 100_000]
    for value in junk:
        cluster.post(value, key=b"\x00\xff", partition=2)
    cluster.post(quick(cluster, "next"), key=b"\x00\xff", partition=2)
    cluster.start_daemon()

    assert cluster.event("next")["status"] == "completed"
    refusals = [event for event in cluster.events(len(junk) + 1) if event["ticket_id"] != "next"]
    assert sorted(event["source"]["offset"] for event in refusals) == list(range(len(junk)))
    for event in refusals:
        assert (event["status"], event["source"]["partition"]) == ("rejected", 2)
        assert event["problems"][0]["code"] in ("invalid_ticket", "limit_exceeded")


def test_the_corpus_loads_through_kafka_as_its_files_say(cluster, corpus):
    cluster.configure(fetch={"roots": [corpus]})
    cluster.start_daemon()
    oecd = corpus / "oecd"
    cluster.post({"id": "terms", "type": "vocabulary", "files": [(oecd / "vocabulary.csv").as_uri()]}, key="oecd")
    for folder in ("monographs", "translated"):
        cluster.post({"id": folder, "type": "books", "files": [(oecd / folder).as_uri()]}, key="oecd")
    assert [cluster.event(name)["counts"]["created"] for name in ("monographs", "translated")] == [109, 11]

    def text(element, name):
        return " ".join(element.findtext(name).split())

    chapters = 0
    for path in [*(oecd / "monographs").rglob("*.xml"), *(oecd / "translated").rglob("*.xml")]:
        root = ElementTree.parse(path).getroot()
        book = cluster.show(text(root, ".//isbn13"))
        language = text(root, "language")

        def version(record, language=language):
            (expression,) = [each for each in record["expressions"] if each["languages"][0] == language]
            return expression["titles"][language], expression["doi"]

        assert version(book) == (text(root, "title"), root.findtext("doi")), path
        if written := root.findall("chapter"):
            expected = [(text(chapter, "title"), chapter.findtext("doi")) for chapter in written]
            assert [version(chapter) for chapter in book["components"]] == expected, path
        chapters += len(written) if "monographs" in path.parts else 0
    assert chapters == 1203


def test_a_long_ticket_holds_up_only_its_own_key_and_causes_no_rebalance(cluster, http_server):
    cluster.configure(kafka={"properties": {"max.poll.interval.ms": 4000, "heartbeat.interval.ms": 200}})
    daemon = cluster.start_daemon()
    cluster.post(quick(cluster, "before"), key="slow", partition=0)
    gate = hold(cluster, http_server, "long", key="slow", partition=0)
    cluster.post(quick(cluster, "behind"), key="slow", partition=0)
    wait_until(lambda: daemon.metrics()["accession_longest_running_ticket_seconds"] > 6, "the poll interval to pass")
    cluster.post(quick(cluster, "beside"), key="other", partition=0)

    cluster.event("beside")
    assert answered(cluster) == ["before", "beside"]
    assert cluster.committed() == {0: 1}
    gate.set()
    cluster.event("behind")
    assert answered(cluster) == ["before", "beside", "long", "behind"]
    wait_until(lambda: cluster.committed() == {0: 4}, "the offset")
    assert daemon.log.count("Assigned partitions") == 1
    assert http_server.hits("/long.csv") == 1


def test_keyless_messages_keep_their_order_within_a_partition_only(cluster, http_server):
    cluster.start_daemon()
    gate = hold(cluster, http_server, "first", partition=0)
    cluster.post(quick(cluster, "second"), partition=0)
    cluster.post(quick(cluster, "elsewhere"), partition=1)
    cluster.event("elsewhere")
    gate.set()
    cluster.event("second")
    assert answered(cluster) == ["elsewhere", "first", "second"]


def test_read_ahead_is_bounded_and_a_full_partition_blocks_no_other(cluster, http_server):
    daemon = cluster.start_daemon()
    gate = hold(cluster, http_server, "plug", partition=0)
    for _ in range(40):
        cluster.post(b"x" * 512 * 1024, partition=0)
    wait_until(lambda: daemon.metrics()["accession_tickets_waiting"] >= 16, "a full window")
    cluster.post(quick(cluster, "elsewhere"), partition=1)
    cluster.event("elsewhere")
    assert daemon.metrics()["accession_tickets_waiting"] <= 17
    gate.set()
    wait_until(lambda: cluster.committed() == {0: 41, 1: 1}, "every offset")


def test_a_key_keeps_its_order_when_its_partition_moves_in_mid_ticket(cluster, http_server):
    old = cluster.start_daemon()
    gates = [hold(cluster, http_server, f"first{each}", key=f"k{each}", partition=each) for each in range(4)]
    for each in range(4):
        cluster.post(quick(cluster, f"second{each}"), key=f"k{each}", partition=each)
    new = cluster.start_daemon()
    new.wait_for_log(") started", 2)
    for gate in gates:
        gate.set()

    wait_until(lambda: cluster.committed() == dict.fromkeys(range(4), 2), "every offset")
    assert (old.stop(), new.stop()) == (0, 0)
    order = answered(cluster)
    assert len(order) == 8
    assert all(order.index(f"first{each}") < order.index(f"second{each}") for each in range(4))


def test_the_first_signal_lets_running_tickets_finish_and_starts_no_more(cluster, http_server):
    daemon = cluster.start_daemon()
    gate = hold(cluster, http_server, "running", partition=0)
    cluster.post(quick(cluster, "waiting"), partition=0)
    daemon.signal(signal.SIGTERM)
    daemon.wait_for_log("Stopping when the running tickets (1) end")
    assert daemon.get("/readyz")[0] == 503
    gate.set()

    assert daemon.wait() == 0
    assert [event["ticket_id"] for event in cluster.events()] == ["running"]
    assert cluster.committed() == {0: 1}


def test_the_second_signal_rolls_back_and_never_counts_as_a_death(cluster, http_server):
    daemon = cluster.start_daemon()
    gate = hold(cluster, http_server, "patient", partition=0)
    for tries in (2, 3, 4):
        daemon.signal(signal.SIGTERM)
        daemon.wait_for_log("Stopping when")
        assert daemon.stop() == 0
        assert answered(cluster) == []
        daemon = cluster.start_daemon()
        wait_until(lambda tries=tries: http_server.hits("/patient.csv") == tries, "the next try")
    gate.set()
    assert cluster.event("patient")["status"] == "completed"
    assert "a daemon died" not in daemon.log


def test_a_ticket_that_runs_out_of_time_fails_and_the_next_one_runs(cluster, http_server):
    cluster.configure(limits={"ticket_seconds": 2})
    cluster.start_daemon()
    hold(cluster, http_server, "endless", partition=0)
    event = cluster.event("endless")
    assert (event["status"], event["problems"][0]["code"]) == ("failed", "limit_exceeded")
    cluster.post(quick(cluster, "next"), partition=0)
    cluster.event("next")


def test_events_of_load_are_published_whether_or_not_a_daemon_was_running(cluster):
    earlier = cluster.load("vocabulary", cluster.write("a.csv", terms("a")), id="earlier")
    cluster.start_daemon().wait_ready()
    later = cluster.load("vocabulary", cluster.write("b.csv", terms("b")), id="later")
    assert [cluster.event("earlier"), cluster.event("later")] == [earlier, later]


def test_a_missing_topic_holds_up_only_its_own_events_until_it_is_made(cluster):
    late = f"{cluster.group}.late"
    daemon = cluster.start_daemon(settings={"kafka": {"topics": {"errors": late}}})
    for _ in range(100):
        cluster.post(b"junk", partition=0, wait=False)
    cluster.post(quick(cluster, "good"), partition=0)
    assert cluster.event("good")["status"] == "completed"
    wait_until(lambda: f"The topic {late} does not exist" in daemon.get("/readyz")[1], "the topic to be missed")
    wait_until(lambda: daemon.metrics()["accession_outbox_depth"] == 100, "the refusals to stay in the outbox")

    cluster.topics["late"] = late
    with cluster.admin() as admin:
        admin.create_topics({late: {"num_partitions": 1, "replication_factor": 1}})
    wait_until(lambda: cluster.sql("SELECT count(*) FROM outbox") == [(0,)], "an empty outbox")
    daemon.wait_ready()


def test_serve_refuses_a_database_that_is_not_migrated(cluster):
    cluster.sql("DROP SCHEMA accession CASCADE")
    result = cluster.run("serve")
    assert result.returncode == 3
    assert "accession migrate" in result.stderr


def test_serve_refuses_a_property_that_librdkafka_does_not_know(cluster):
    cluster.configure(kafka={"properties": {"no.such.thing": "1"}})
    result = cluster.run("serve")
    assert result.returncode == 2
    assert "no.such.thing" in result.stderr


def test_submit_keys_a_ticket_by_its_user_as_other_clients_would(cluster):
    path = cluster.write("a.csv", terms("a"))
    for name in ("ann", "bo", "cataloguing", "désirée"):
        by_user = cluster.json("submit", "vocabulary", path, "--user", name, "--id", f"T-{name}")
        by_key = cluster.json("submit", "vocabulary", path, "--user", "other", "--key", name)
        assert by_user["ticket_id"] == f"T-{name}"
        assert by_user["partition"] == by_key["partition"] == cluster.post(b"", key=name).partition


def test_submit_waits_for_its_own_attempt_and_exits_by_its_status(cluster):
    cluster.start_daemon()
    paths = books.write(cluster.inbox, 1, languages=2, components=2)

    def submit(*arguments):
        result = cluster.run("submit", *arguments, "--wait", "--json")
        event = json.loads(result.stdout)
        return result.returncode, event["status"], event["attempt"]

    assert submit("books", *paths, "--id", "book") == (1, "rejected", 1)
    assert submit("vocabulary", cluster.write("terms.csv", books.VOCABULARY)) == (0, "completed", 1)
    assert submit("books", *paths, "--id", "book") == (0, "completed", 2)
    assert submit("books", *paths, "--id", "book") == (0, "completed", 2)
    assert submit("books", *paths, "--id", "reload") == (1, "needs_confirmation", 1)


def test_submit_gives_up_waiting_when_told_to(cluster):
    result = cluster.run("submit", "vocabulary", cluster.write("a.csv", terms("a")), "--id", "T-1", "--timeout", 1)
    assert result.returncode == 3
    assert "The ticket stays posted: see `accession tickets T-1`" in result.stderr


def test_submit_names_a_missing_topic(cluster):
    cluster.configure(kafka={"topics": {"tickets": f"{cluster.group}.absent"}})
    result = cluster.run("submit", "vocabulary", cluster.write("a.csv", terms("a")))
    assert result.returncode == 3
    assert f"The topic {cluster.group}.absent does not exist" in result.stderr

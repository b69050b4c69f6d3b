"""The changes topic, and version 2 events."""

import signal
import time

import pytest

from every_type import Drafts
from harness import BINARY, bepress, books, wait_until
from harness.tickets import quick

VERSION_2 = {"event_version", "posted_at", "started_at", "problem_counts", "report_url"}


def many_slugs(cluster, count, label="First"):
    return cluster.write("slugs.csv", "slug,label\n" + "".join(f"scan.{n},{label}\n" for n in range(count)))


def test_every_type_of_ticket_and_its_revert_tell_of_each_record_that_they_change(cluster):
    drafts = Drafts(cluster, seed=2)
    events = []
    for kind in [*Drafts.KINDS, *Drafts.KINDS]:
        events.append(drafts.make(kind).load(cluster))
        drafts.splits += [events[-1]["ticket_id"]] * (kind == "split")
    events.append(drafts.make("vocabulary").load(cluster, dry_run=True))
    completed = [event for event in events if event["status"] == "completed"]
    completed += [cluster.load("revert", ticket=event["ticket_id"]) for event in reversed(completed)]
    cluster.start_daemon()

    changes = sorted(cluster.changes(), key=lambda change: change["sequence"])[len(books.VOCABULARY.splitlines()) - 1 :]
    assert [(each["ticket_id"], each["at"], each["key"], each["id"], each["action"]) for each in changes] == [
        (event["ticket_id"], event["finished_at"], record["key"], record["id"], record["action"])
        for event in completed
        for record in event["records"]
        if record["action"] != "unchanged"
    ]
    assert {(each["kind"], each["action"]) for each in changes} == {
        (kind, action) for kind in ("work", "slug", "term") for action in ("created", "updated", "deleted")
    }


def test_a_large_ticket_is_one_row_of_the_outbox_and_is_never_cut_and_events_pass_its_backlog(cluster):
    cluster.name_missing_topic("changes")
    assert cluster.load("slugs", many_slugs(cluster, 4000))["truncated"]
    cluster.load("slugs", many_slugs(cluster, 2001, "Second"))
    assert cluster.sql("SELECT count(*) FROM change_outbox") == [(2,)]
    daemon = cluster.start_daemon()
    daemon.wait_for_log("Changes stay in their outbox, and tickets go on. The topic")
    cluster.post(quick(cluster, "small"))
    cluster.event("small")
    wait_until(lambda: daemon.metrics()["accession_changes_outbox_depth"] == 3, "the backlog to be measured")

    assert "does not exist" in cluster.run("doctor").stdout
    assert cluster.run("doctor", "--create-topics").returncode == 0
    changes = cluster.changes()
    assert len({change["sequence"] for change in changes}) == 6002
    last = {change["key"]: change["action"] for change in changes}
    assert [last[f"scan.{n}"] for n in range(4000)] == ["updated"] * 2001 + ["created"] * 1999


def test_of_a_hidden_record_only_the_key_is_told_also_once_it_is_removed(cluster):
    archive = cluster.inbox / "archive"
    bepress.write_document(archive, "papers/1")
    bepress.write_document(archive, "papers/2")
    for number in (3, 4):
        bepress.write_document(archive, f"papers/{number}", title="Secret", fields={"embargo_date": "2999-01-01"})
    cluster.load("bepress", archive, files="none")
    cluster.load("remove", records=["papers/2", "papers/4"], confirm_reload=True)
    cluster.start_daemon()
    changes = cluster.changes()
    named = sorted(change["id"] for change in changes if change["id"] != change["key"])
    assert (len(changes), named) == (8, ["papers", "papers/1", "papers/2", "papers/2", "papers/vol2003"])
    assert sorted(reference for (reference,) in cluster.sql("SELECT reference FROM report.history")) == named


@pytest.mark.skipif(b"ACCESSION_CRASH_AT" not in BINARY.read_bytes(), reason="built without ACCESSION_CRASH_POINTS")
@pytest.mark.parametrize("point", ["changes_taken", "changes_published"])
def test_no_change_is_lost_in_a_crash(cluster, point):
    cluster.load("slugs", many_slugs(cluster, 2500))
    assert cluster.start_daemon(env={"ACCESSION_CRASH_AT": point}).wait() == -signal.SIGKILL
    cluster.sql("UPDATE change_turn SET ends_at = now()")
    cluster.start_daemon()
    assert {change["key"] for change in cluster.changes()} == {f"scan.{n}" for n in range(2500)}


def test_a_daemon_that_thaws_with_old_changes_in_hand_does_not_have_the_last_word(cluster):
    cluster.name_missing_topic("changes")
    cluster.load("slugs", many_slugs(cluster, 1), id="made")
    patient = {"topic.metadata.propagation.max.ms": 600_000, "message.timeout.ms": 600_000}
    sleeper = cluster.start_daemon(settings={"kafka": {"properties": patient}})
    turn = "SELECT ends_at::text FROM change_turn WHERE ends_at > now()"
    taken = wait_until(lambda: cluster.sql(turn), "its turn")
    wait_until(lambda: cluster.sql(turn) not in (taken, []), "it to prolong the turn, with the changes in its producer")
    sleeper.freeze()
    cluster.sql("UPDATE change_turn SET ends_at = now()")
    cluster.create_topics("changes")
    cluster.load("revert", ticket="made")
    cluster.start_daemon()
    told = len(cluster.changes())
    sleeper.signal(signal.SIGCONT)
    wait_until(lambda: [change["action"] for change in cluster.changes()[told:]][-1:] == ["deleted"], "the repair")


def test_version_2_adds_times_exact_counts_by_code_and_keys(cluster):
    cluster.start_daemon()
    path = cluster.write("slugs.csv", "slug,colour\n" + "".join(f"no slug {n},red\n" for n in range(3000)))
    second = int(time.time()) - 3600
    cluster.post({"id": "bad", "type": "slugs", "files": [path.as_uri()]}, timestamp=second * 1000 + 123)
    event = cluster.event("bad")
    assert event["truncated"] and event["problem_counts"] == {"invalid_value": 3000, "unknown_field": 1}
    assert event["posted_at"] == time.strftime("%Y-%m-%dT%H:%M:%S.123Z", time.gmtime(second))
    assert event["posted_at"] < event["started_at"] <= event["finished_at"]
    assert cluster.sql("SELECT codes FROM report.tickets") == [(["invalid_value", "unknown_field"],)]

    cluster.load("vocabulary", cluster.write("terms.csv", books.VOCABULARY))
    loaded = cluster.load("books", *books.write(cluster.inbox, 1))
    assert (loaded["posted_at"], loaded["problem_counts"]) == (None, {})
    assert cluster.show(loaded["records"][0]["key"]) == cluster.show(books.isbn(1))
    cluster.load("slugs", many_slugs(cluster, 4000), id="many")
    assert {record["key"] for record in cluster.json("tickets", "many")["records"]} == {
        f"scan.{n}" for n in range(4000)
    }


def test_with_the_progress_and_changes_topics_off_neither_is_touched(cluster):
    cluster.turn_off("progress", "changes")
    cluster.start_daemon()
    cluster.post(quick(cluster, "first"))
    cluster.post({"id": "stop", "type": "cancel", "options": {"ticket": "nothing"}})
    assert all(event.keys() >= VERSION_2 for event in [*cluster.events(2), *cluster.json("tickets")])
    assert cluster.read("progress") == cluster.read("changes") == cluster.sql("SELECT FROM change_outbox") == []


def test_the_view_of_tickets_has_their_duration_and_context_without_addresses(site):
    context = {"note": "Ask\nfirst@example.org", "a@example.org": ["\\u0000", 'é"b@example.org']}
    event = site.load_ticket({"id": "T", "type": "revert", "options": {"ticket": "none"}, "context": context})
    masked = {"note": "Ask\n[address]", "[address]": ["\\u0000", 'é"[address]']}
    assert site.sql("SELECT duration_ms, codes, context FROM report.tickets") == [
        (event["duration_ms"], ["ticket_not_found"], masked)
    ]


@pytest.mark.parametrize("role", ["progress", "changes"])
def test_a_new_topic_cannot_be_one_of_the_others(cluster, role):
    cluster.configure(kafka={"topics": {role: cluster.topics["results"]}})
    result = cluster.run("doctor", "--settings-only")
    assert result.returncode == 2 and f"kafka.topics.{role} must differ" in result.stdout

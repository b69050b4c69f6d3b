"""The fault run's checker notices each guarantee that is broken on purpose."""

import json
from contextlib import closing
from dataclasses import replace

import pytest

from faults import checker
from faults.readers import Reader
from faults.run import new_cluster, post, run_undisturbed, wait_until_drained
from faults.workload import Posting, Supplier, Workload
from harness import ROOT
from harness.api import Api
from harness.pair import Pair


@pytest.fixture(scope="module")
def calm(services, tmp_path_factory):
    """One key's messages, the folder of their files, and the evidence of an undisturbed run."""
    with closing(new_cluster(services, tmp_path_factory.mktemp("calm"))) as cluster:
        supplier = Supplier(Workload(cluster, seed=1), "press")
        values = [*supplier.relabelled(1), *supplier.illustrated(2), *supplier.junk(3)]
        postings = [Posting("press", value) for value in values]
        return postings, cluster.inbox, run_undisturbed(cluster, postings)


@pytest.fixture
def cluster(services, tmp_path, calm):
    with closing(new_cluster(services, tmp_path, calm[1])) as cluster:
        yield cluster


def kinds_of(lines):
    return {line.split(":")[0] for line in lines}


def breaches(cluster, calm):
    postings, _, reference = calm
    return kinds_of(checker.check(run_undisturbed(cluster, postings), reference))


def swallow(cluster, table, condition):
    """Has the database silently drop some new rows."""
    cluster.sql(
        f"""CREATE FUNCTION swallow() RETURNS trigger LANGUAGE plpgsql AS
            $$ BEGIN RETURN CASE WHEN {condition} THEN NULL ELSE NEW END; END $$;
            CREATE TRIGGER swallow BEFORE INSERT ON {table} FOR EACH ROW EXECUTE FUNCTION swallow()"""
    )


def test_a_sound_run_passes(cluster, calm):
    assert breaches(cluster, calm) == set()


def test_the_workload_completes_tickets_of_every_type(cluster):
    cluster.configure(fetch={"roots": [cluster.inbox]})
    supplier = Supplier(Workload(cluster, seed=1), "press")
    stories = [supplier.relabelled, supplier.reverted, supplier.described, supplier.catalogued]
    stories += [supplier.serialised, supplier.archived, supplier.withdrawn, supplier.thinned, supplier.removed]
    stories += [supplier.forgotten]
    postings = [Posting("press", value) for number, story in enumerate(stories) for value in story(number)]
    events = [copies[0] for copies in run_undisturbed(cluster, postings).events.values()]
    assert [event["problems"] for event in events if event["status"] != "completed"] == []
    schema = json.loads((ROOT / "config/schemas/ticket.schema.json").read_text())
    types = set(schema["$defs"]["ticket"]["properties"]["type"]["enum"])
    assert {event["ticket_type"] for event in events} == types - {"cancel"}


def test_a_cancel_is_held_to_its_targets_event(cluster):
    cluster.configure(fetch={"roots": [cluster.inbox]})
    ends = post(cluster, [Posting("press", value) for value in Supplier(Workload(cluster, 1), "press").doubted(1)])
    with cluster.connect(autocommit=False) as blocker:
        blocker.execute("LOCK work")
        cluster.start_daemon()
        cluster.events(2)
    wait_until_drained(cluster, ends)
    evidence = checker.gather(cluster)
    target, cancel, later = (name for name, _ in evidence.messages)
    assert checker.steered(evidence) == {target, cancel}
    assert checker.check_cancels_agree(evidence) == []

    def kinds(**changes):
        return kinds_of(checker.check_cancels_agree(replace(evidence, **changes)))

    events = evidence.events
    blind = [events[cancel][0] | {"status": "rejected", "problems": [{"code": "ticket_not_found"}]}]
    assert kinds(events=events | {target: events[later]}) == {"cancel disagrees"}
    assert kinds(events=events | {cancel: blind}) == {"cancel disagrees", "cancel blind"}
    assert kinds(events=events | {later: events[target]}) == {"cancel too eager"}


def test_changes_that_never_enter_their_outbox_are_lost(cluster, calm):
    swallow(cluster, "change_outbox", "true")
    assert breaches(cluster, calm) == {"lost change", "other changes"}


def test_a_stale_change_that_comes_last_misleads_after_a_compaction(calm):
    evidence = calm[2]
    stale = evidence.changes[0] | {"action": "deleted", "sequence": 0}
    [breach] = checker.check_changes_give_the_catalogue(replace(evidence, changes=[*evidence.changes, stale]))
    assert breach.startswith("other changes: by offset")


def test_a_sequence_that_stands_for_two_changes_is_a_breach(calm):
    evidence = calm[2]
    again, other = evidence.changes[0], evidence.changes[0] | {"key": "work:0"}
    assert checker.check_no_sequence_is_reused(replace(evidence, changes=[*evidence.changes, again])) == []
    assert len(checker.check_no_sequence_is_reused(replace(evidence, changes=[*evidence.changes, other]))) == 1


def test_a_kafka_client_that_a_daemon_had_to_leave_open_is_a_breach():
    said = (ROOT / "daemon/kafka/client.c").read_text().split('"Not waiting')[1].split('"')[0]
    assert len(checker.check_clients_closed(["started\nstopped\n", f"started\nNot waiting{said}\n"])) == 1


def test_an_event_that_never_enters_the_outbox_is_lost(cluster, calm):
    swallow(cluster, "outbox", "NEW.run_id = 3")
    assert breaches(cluster, calm) == {"lost"}


def test_a_row_that_is_dropped_is_a_half_load(cluster, calm):
    swallow(cluster, "work_term", "NEW.role = 'theme'")
    assert "other catalogue" in breaches(cluster, calm)


def test_a_stored_file_that_is_cut_short_is_lost(cluster, calm):
    run_undisturbed(cluster, calm[0])
    cluster.stored_files()[0].write_bytes(b"%P")
    assert [line.split(":")[0] for line in checker.check(checker.gather(cluster), calm[2])] == ["lost file"]


def test_a_fault_that_fails_a_ticket_is_a_breach(cluster, calm):
    cluster.sql("ALTER TABLE manifestation_file ADD CHECK (false)")
    assert "failed" in breaches(cluster, calm)


def test_a_ledger_that_forgets_its_messages_doubles_them(cluster, calm):
    postings, _, reference = calm
    swallow(cluster, "delivery", "true")
    ends = post(cluster, postings)
    for group in ("first", "second"):
        cluster.group += f"-{group}"
        daemon = cluster.start_daemon(settings={"kafka": {"group": cluster.group}})
        wait_until_drained(cluster, ends)
        daemon.stop()
    assert "doubled" in kinds_of(checker.check(checker.gather(cluster), reference))


def test_a_ticket_that_overtakes_its_key_is_out_of_order(cluster, calm):
    cluster.load_ticket(json.loads(calm[0][1].value))
    assert breaches(cluster, calm) == {"out of order", "other outcome", "other catalogue"}


def test_tickets_in_a_topic_that_is_made_anew_before_they_are_read_are_lost(cluster, calm):
    postings, _, reference = calm
    logs = checker.Logs(cluster)
    post(cluster, postings[-1:])
    logs.remake_topic()
    # The same junk lands at the same offset of the new topic, and its event must not pass for the other's.
    daemon = cluster.start_daemon()
    wait_until_drained(cluster, post(cluster, postings[-1:] + postings[:-1]))
    daemon.stop()
    [breach] = checker.check(checker.gather(cluster, logs), reference)
    assert breach.startswith("lost: message (0, ")


def test_a_failover_to_a_standby_that_lacks_commits_loses_records(services, tmp_path, calm):
    postings, inbox, reference = calm
    with closing(Pair(services, tmp_path)) as pair, closing(new_cluster(pair, tmp_path / "site", inbox)) as cluster:
        pair.cut_standby_off()
        assert checker.check(run_undisturbed(cluster, postings), reference) == []
        pair.fail_over()
        assert kinds_of(checker.check(run_undisturbed(cluster, []), reference)) >= {"other catalogue"}


@pytest.mark.parametrize("story", ["traded", "deposited"])
def test_a_reader_who_sees_half_a_book_or_an_error_is_a_breach(cluster, story):
    cluster.configure(fetch={"roots": [cluster.inbox]})
    workload = Workload(cluster, seed=1)
    api = Api(cluster).start()
    tickets = [json.loads(value) for value in getattr(Supplier(workload, "press"), story)(1)]
    assert [api.run(ticket)["status"] for ticket in tickets] == ["completed"] * 2

    def breaches_after(harm):
        cluster.sql(harm)
        reader = Reader(api.port, workload)
        reader.look_at(1)
        return kinds_of(
            checker.check_books_were_whole(reader.sightings, workload.wholes)
            + checker.check_readers_were_served(reader.statuses)
        )

    def without(dois):
        return f"SET session_replication_role = replica; DELETE FROM expression WHERE doi LIKE '10.5555/1-{dois}'"

    assert breaches_after("SELECT") == set()
    assert breaches_after(without("fr-2")) == {"half a book"}
    assert breaches_after(without("fr%")) == {"half a book"}
    assert breaches_after("ALTER TABLE manifestation RENAME TO gone") == {"reader refused"}


def test_memory_may_warm_up_but_not_keep_growing():
    assert checker.check_is_flat("memory", [10, 20, 28, 29, 30, 29, 31, 30]) == []
    assert kinds_of(checker.check_is_flat("memory", [26, 27, 28, 29, 30, 32, 34, 36])) == {"growth"}

"""The fault run's checker notices each guarantee that is broken on purpose."""

import json
from contextlib import closing

import pytest

from faults import checker
from faults.run import new_cluster, post, run_undisturbed, wait_until_drained
from faults.workload import Posting, Supplier, Workload
from harness import ROOT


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


def breaches(cluster, calm):
    postings, _, reference = calm
    return {line.split(":")[0] for line in checker.check(run_undisturbed(cluster, postings), reference)}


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
    stories += [supplier.serialised, supplier.archived]
    postings = [Posting("press", value) for number, story in enumerate(stories) for value in story(number)]
    events = [copies[0] for copies in run_undisturbed(cluster, postings).events.values()]
    assert [event["problems"] for event in events if event["status"] != "completed"] == []
    schema = json.loads((ROOT / "config/schemas/ticket.schema.json").read_text())
    assert {event["ticket_type"] for event in events} == set(schema["$defs"]["ticket"]["properties"]["type"]["enum"])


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
    assert "doubled" in {line.split(":")[0] for line in checker.check(checker.gather(cluster), reference)}


def test_a_ticket_that_overtakes_its_key_is_out_of_order(cluster, calm):
    cluster.load_ticket(json.loads(calm[0][1].value))
    assert breaches(cluster, calm) == {"out of order", "other outcome", "other catalogue"}

"""A large ticket beside others: who waits for whom, and what a ticket holds while it waits."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from harness import books, feeds, wait_until
from harness.api import Api
from harness.tickets import cancel, quick

BOOKS = 600  # three batches
CONFIRMED = {"confirm_reload": True}


@pytest.fixture
def cluster(cluster):
    cluster.configure(workers=2)
    return cluster


def tied_product(number, title=None):
    changed = {"title": feeds.title_detail(title)} if title else {}
    return feeds.product(number, related=feeds.related_product("06", books.isbn(number, format=1)), **changed)


def feed_ticket(site, name, numbers, title=None):
    path = site.write(f"{name}.xml", feeds.onix(*(tied_product(number, title) for number in numbers)))
    return {"id": name, "type": "books", "files": [path.as_uri()], "options": CONFIRMED}


def lock_waits(site):
    return site.sql("SELECT FROM pg_stat_activity WHERE datname = %s AND wait_event_type = 'Lock'", site.database)


@contextmanager
def holding(site, table, condition):
    """A ticket that adds such a row stands still, with all its locks, until the block ends."""
    site.sql(
        f"""CREATE FUNCTION stand_still() RETURNS trigger LANGUAGE plpgsql AS
            $$ BEGIN PERFORM pg_advisory_xact_lock_shared(1, 1); RETURN NEW; END $$;
            CREATE TRIGGER held BEFORE INSERT ON {table} FOR EACH ROW WHEN ({condition})
            EXECUTE FUNCTION stand_still()"""
    )
    with site.connect() as keeper:
        keeper.execute("SELECT pg_advisory_lock(1, 1)")
        yield


@contextmanager
def feed_about_to_commit(cluster):
    with holding(cluster, "ticket_run", "NEW.ticket_id = 'feed'"):
        cluster.post(feed_ticket(cluster, "feed", range(BOOKS)), key="feed")
        wait_until(lambda: lock_waits(cluster), "the feed to stand still")
        yield
    assert cluster.event("feed")["counts"]["created"] == BOOKS


def assert_a_worker_is_free(cluster, name="unrelated"):
    cluster.post(quick(cluster, name), key=name)
    assert cluster.event(name)["status"] == "completed"


def test_tickets_that_share_no_record_with_a_feed_do_not_wait_for_it(cluster):
    daemon = cluster.start_daemon()
    with feed_about_to_commit(cluster):
        for number in range(BOOKS, BOOKS + 20):
            cluster.post(feed_ticket(cluster, f"small{number}", [number]), key=str(number))
        assert {cluster.event(f"small{number}")["status"] for number in range(BOOKS, BOOKS + 20)} == {"completed"}
    assert daemon.metrics()['accession_retries_total{reason="lock"}'] == 0


def test_tickets_that_wait_for_a_feed_hold_no_worker_and_say_whom_they_wait_for(cluster):
    api = Api(cluster).start()
    names = [f"fix{number}" for number in range(5)]
    with feed_about_to_commit(cluster):
        for number, name in enumerate(names):
            cluster.post(feed_ticket(cluster, name, [number], "Corrected"), key=name)
        cluster.post(feed_ticket(cluster, "later", [0], "Corrected again"), key="fix0")
        assert_a_worker_is_free(cluster)
        for name in names:
            cluster.progress(name, state="queued", stage="waiting", waits_for="feed")
        wait_until(lambda: api.ask("tickets", "fix1").status == 200, "the API to know the ticket")
        wait_until(lambda: api.get("tickets", "fix1")["progress"].get("waits_for") == "feed", "the API to tell")
        assert "waits for ticket feed" in cluster.run("tickets", "--status", "queued").stdout
        assert api.daemon.log.count("waits for ticket feed") == len(names)
    assert [cluster.event(name)["counts"]["updated"] for name in [*names, "later"]] == [1] * 6
    assert [cluster.show(books.isbn(number))["title"] for number in (0, 1, 5)] == [
        "Corrected again",
        "Corrected",
        "Book 5 (en)",
    ]


def test_a_product_waits_for_the_ticket_that_brings_its_other_format_and_then_joins_it(cluster):
    cluster.start_daemon()
    with feed_about_to_commit(cluster):
        path = cluster.write("ebook.xml", feeds.onix(feeds.product(7, format=1)))
        cluster.post({"id": "ebook", "type": "books", "files": [path.as_uri()], "options": CONFIRMED}, key="ebook")
        cluster.progress("ebook", waits_for="feed")
    assert cluster.event("ebook")["status"] == "completed"
    assert cluster.show(books.isbn(7, format=1))["id"] == cluster.show(books.isbn(7))["id"]


def test_a_second_posting_of_a_running_ticket_holds_no_worker(cluster):
    cluster.start_daemon()
    with feed_about_to_commit(cluster):
        cluster.post(feed_ticket(cluster, "feed", range(BOOKS)), key="another sender")
        cluster.progress("feed", waits_for="feed")
        assert_a_worker_is_free(cluster)
    assert len({event["event_id"] for event in cluster.events(3) if event["ticket_id"] == "feed"}) == 1


def test_takedowns_wait_for_a_ticket_that_a_command_runs(cluster):
    cluster.load_ticket(feed_ticket(cluster, "first", range(3)))
    cluster.start_daemon()
    name = "Räksmörgås " + "long " * 20 + "name"
    with ThreadPoolExecutor() as pool, holding(cluster, "ticket_run", "NEW.ticket_id LIKE '%name'"):
        reload = pool.submit(cluster.load_ticket, feed_ticket(cluster, name, range(3), "New"))
        wait_until(lambda: lock_waits(cluster), "the command to stand still")
        for number in range(3):
            down = {"id": f"down{number}", "type": "withdraw", "options": {"records": [books.isbn(1)]}}
            cluster.post(down, key=str(number))
        for number in range(3):
            cluster.progress(f"down{number}", waits_for=name)
        assert_a_worker_is_free(cluster)
    assert reload.result()["status"] == "completed"
    assert sorted(cluster.event(f"down{number}")["counts"]["updated"] for number in range(3)) == [0, 0, 1]


def test_a_row_that_someone_has_locked_by_hand_holds_no_worker(cluster):
    cluster.load_ticket(feed_ticket(cluster, "first", range(3)))
    daemon = cluster.start_daemon()
    with cluster.connect(autocommit=False) as person:
        person.execute("SELECT FROM work FOR UPDATE")
        for number in range(3):
            cluster.post(feed_ticket(cluster, f"fix{number}", [number], "Corrected"), key=str(number))
        daemon.wait_for_log(f"waits for PostgreSQL's process {person.info.backend_pid}", 3)
        assert_a_worker_is_free(cluster)
    assert [cluster.event(f"fix{number}")["status"] for number in range(3)] == ["completed"] * 3


def test_a_slow_download_is_not_repeated_after_a_wait_and_the_wait_is_not_held_against_it(cluster, http_server):
    cluster.configure(fetch={"hosts": [http_server.host]}, limits={"ticket_seconds": 5})
    cluster.load_ticket(feed_ticket(cluster, "first", [1]))
    daemon = cluster.start_daemon()
    url = http_server.route("/fix.xml", lambda _: time.sleep(0.2) or feeds.onix(tied_product(1, "Corrected")))
    with cluster.connect(autocommit=False) as person:
        person.execute("SELECT FROM work FOR UPDATE")
        cluster.post({"id": "fix", "type": "books", "files": [url], "options": CONFIRMED})
        daemon.wait_for_log("waits for PostgreSQL's process")
        wait_until(lambda: daemon.metrics()["accession_longest_running_ticket_seconds"] > 6, "its time to be up")
    assert (cluster.event("fix")["status"], http_server.hits("/fix.xml")) == ("completed", 1)


def test_a_waiting_ticket_can_be_cancelled_and_those_behind_it_go_on(cluster):
    daemon = cluster.start_daemon()
    with feed_about_to_commit(cluster):
        cluster.post(feed_ticket(cluster, "fix", [1], "Corrected"), key="desk")
        cluster.post(quick(cluster, "behind"), key="desk")
        daemon.wait_for_log("waits for ticket feed")
        cluster.post(cancel("fix"), key="chief")
        assert feeds.codes(cluster.event("fix")) == ["cancelled"]
        assert cluster.event("behind")["status"] == "completed"
    assert cluster.show(books.isbn(1))["title"] == "Book 1 (en)"


def test_a_daemon_stops_without_waiting_for_a_blocked_ticket_and_the_next_runs_it(cluster):
    cluster.load_ticket(feed_ticket(cluster, "first", [1]))
    daemon = cluster.start_daemon()
    with cluster.connect(autocommit=False) as person:
        person.execute("SELECT FROM work FOR UPDATE")
        cluster.post(feed_ticket(cluster, "fix", [1], "Corrected"))
        daemon.wait_for_log("waits for PostgreSQL's process")
        assert daemon.stop() == 0
    successor = cluster.start_daemon()
    assert cluster.event("fix")["status"] == "completed"
    assert "a daemon died" not in successor.log


@pytest.mark.parametrize("stored", [True, False], ids=["reload", "first load"])
@pytest.mark.parametrize("rival", [[0, BOOKS - 1], range(BOOKS)], ids=["correction", "second feed"])
def test_a_feed_in_another_order_meets_no_deadlock(site, rival, stored):
    """The feed stands still in its first batch. Its rival begins with a book of its last."""
    site.configure(log={"level": "debug"})

    def load(name, numbers):
        products = (feeds.product(number, title=feeds.title_detail(name)) for number in numbers)
        return site.run("load", "books", site.write(f"{name}.xml", feeds.onix(*products)), "--confirm-reload")

    if stored:
        assert load("First", range(BOOKS)).returncode == 0
    with ThreadPoolExecutor() as pool, holding(site, "expression", "NEW.titles ->> 'en' = 'Feed'"):
        loads = [pool.submit(load, "Feed", reversed(range(BOOKS)))]
        wait_until(lambda: lock_waits(site), "the feed to stand still")
        loads.append(pool.submit(load, "Rival", rival))
        wait_until(lambda: len(lock_waits(site)) == 2, "the rival to wait")
    assert [(each.result().returncode, "rolled back" in each.result().stderr) for each in loads] == [(0, False)] * 2
    assert site.sql("SELECT count(*) FROM work WHERE title = 'Rival'") == [(len(rival),)]

"""Tickets that touch one record at the same moment end as if one had run after the other."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import books, wait_until

ROUNDS = 25


@pytest.fixture
def cluster(cluster, http_server):
    cluster.configure(fetch={"hosts": [http_server.host]})
    cluster.load("vocabulary", cluster.write("vocabulary.csv", books.VOCABULARY))
    cluster.start_daemon()
    return cluster


def race(cluster, http_server, name, *contents, **options):
    """Runs a ticket for each list of XML texts. Their last files all arrive at once. Returns their events."""
    barrier = threading.Barrier(len(contents))

    def together(text):
        return lambda _: barrier.wait(60) >= 0 and text

    for lane, texts in enumerate(contents):
        urls = [cluster.write(f"{name}-{lane}/{index}.xml", text).as_uri() for index, text in enumerate(texts[:-1])]
        urls.append(http_server.route(f"/{name}-{lane}.xml", together(texts[-1])))
        cluster.post({"id": f"{name}-{lane}", "type": "books", "files": urls, "options": options}, key=f"lane-{lane}")
    return [cluster.event(f"{name}-{lane}") for lane in range(len(contents))]


def verdict(event):
    return event["status"], *sorted({problem["code"] for problem in event["problems"]})


def test_of_two_masters_with_one_isbn_one_loads_and_the_other_is_a_reload(cluster, http_server):
    for number in range(ROUNDS):
        rivals = [[books.version(number, "en", 20, title=title)] for title in ("A", "B")]
        verdicts = [verdict(event) for event in race(cluster, http_server, number, *rivals)]
        assert sorted(verdicts) == [("completed",), ("needs_confirmation", "reload_needs_confirmation")]
        book = cluster.show(books.isbn(number))
        assert (book["title"], len(book["components"])) == ("AB"[verdicts.index(("completed",))], 20)


def test_a_translation_and_a_reload_that_changes_the_outline_never_both_load(cluster, http_server):
    cluster.load("books", *(books.write(cluster.inbox, number, components=20)[0] for number in range(ROUNDS)))
    for number in range(ROUNDS):
        rivals = [books.version(number, "fr", 20)], [books.version(number, "en", 21)]
        translation, reload = map(verdict, race(cluster, http_server, number, *rivals, confirm_reload=True))
        assert {translation, reload} == {("completed",), ("rejected", "component_sequence_mismatch")}
        versions = [len(chapter["expressions"]) for chapter in cluster.show(books.isbn(number))["components"]]
        assert versions == ([2] * 20 if translation == ("completed",) else [1] * 21)


def test_tickets_that_take_the_same_books_in_opposite_orders_both_complete(cluster, http_server):
    for number in range(0, ROUNDS, 2):
        pair = [number, number + 1]
        rivals = [
            [books.version(each, "en", 5, title=title) for each in pair[::step]]
            for title, step in (("A", 1), ("B", -1))
        ]
        events = race(cluster, http_server, number, *rivals, confirm_reload=True)
        assert sorted((event["status"], event["counts"]["created"]) for event in events) == [
            ("completed", 0),
            ("completed", 2),
        ]
        last = "AB"[[event["counts"]["created"] for event in events].index(0)]
        assert [cluster.show(books.isbn(each))["title"] for each in pair] == [last, last]


def test_a_deadlock_is_retried(cluster):
    """The ticket takes the locks 1, 2 and 3 in turn. It is kept at 2 until the rival, which has 3, waits for 1."""
    cluster.sql(
        """CREATE FUNCTION take_locks() RETURNS trigger LANGUAGE plpgsql AS
           $$ BEGIN PERFORM pg_advisory_xact_lock(1, n) FROM generate_series(1, 3) n; RETURN NEW; END $$;
           CREATE TRIGGER locks BEFORE INSERT ON work EXECUTE FUNCTION take_locks()"""
    )

    def awaited(lock):
        here = "(SELECT oid FROM pg_database WHERE datname = current_database())"
        return cluster.sql(f"SELECT pid FROM pg_locks WHERE NOT granted AND database = {here} AND objid = {lock}")

    with ThreadPoolExecutor() as pool, cluster.connect() as rival, cluster.connect() as keeper:
        keeper.execute("SELECT pg_advisory_lock(1, 2)")
        rival.execute("SET deadlock_timeout = '1h'; SELECT pg_advisory_lock(1, 3)")
        cluster.post({"id": "book", "type": "books", "files": [books.write(cluster.inbox, 1)[0].as_uri()]})
        wait_until(lambda: awaited(2), "the ticket to wait")
        taken = pool.submit(rival.execute, "SELECT pg_advisory_lock(1, 1)")
        wait_until(lambda: awaited(1), "the rival to wait")
        keeper.close()
        taken.result()
    assert cluster.event("book")["status"] == "completed"
    wait_until(lambda: cluster.daemons[0].metrics()['accession_retries_total{reason="conflict"}'] == 1, "the metric")

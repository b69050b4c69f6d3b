"""A ticketing system that has Kafka and the API, and no database login."""

import hashlib
import io
import zipfile
from contextlib import closing

import pytest

from harness import EXAMPLES, Cluster, bepress, books, tickets, wait_until
from harness.api import Api


@pytest.fixture(scope="module")
def api(services, tmp_path_factory):
    with closing(Cluster(services, tmp_path_factory.mktemp("api"))) as cluster:
        cluster.configure(fetch={"hosts": ["127.0.0.1"]})
        api = Api(cluster).start()
        run(api, "terms", "vocabulary", cluster.write("terms.csv", books.VOCABULARY))
        yield api


def run(api, id, type, *paths, user=None, **options):
    files = [path if isinstance(path, str | dict) else path.as_uri() for path in paths]
    return api.run({"id": id, "type": type, "user": user, "files": files, "options": options})


def test_a_split_is_previewed_and_a_part_of_it_approved(api):
    marc = api.cluster.write("periodicals.mrk", (EXAMPLES / "metadata/periodicals.mrk").read_bytes())
    run(api, "slugs", "slugs", api.cluster.write("slugs.csv", (EXAMPLES / "metadata/slugs.csv").read_bytes()))
    event = run(api, "split/1", "metadata.split", marc, format="marcoocihm", prefix="harbour")
    assert event["report_url"] == f"{api.url}/#/tickets/split%2F1"

    staged = api.all("tickets", "split/1", "staged", limit=3)
    assert [(one["index"], one["valid"], one["found"]) for one in staged] == [
        (1, True, True),
        (2, True, True),
        (3, True, False),
        (4, False, False),
    ]
    assert api.all("tickets", "split/1", "staged", problems="true", limit=1) == staged[2:]
    chosen = api.get("tickets", "split/1", "staged", 2)
    assert chosen["cmr"]["ti"] == ["Le phare de la côte."]

    assert run(api, "store", "metadata.store", split="split/1", approve=[2])["status"] == "completed"
    assert [api.get("records", one["id"])["xml"] for one in staged[:2]] == [None, chosen["xml"]]
    assert api.ask("tickets", "split/1", "staged", 5).json["detail"] == "The split has records 1 to 4."
    assert api.ask("tickets", "store", "staged").json["detail"] == "The ticket store is no metadata.split."


def test_five_thousand_problems_are_paged_through_while_the_ticket_is_tried_again(api):
    table = api.cluster.write("bad.csv", "id,label\n" + "".join(f"nothing:{row},A\n" for row in range(5000)))
    event = run(api, "bad", "vocabulary", table)
    assert event["truncated"] and len(event["problems"]) < event["counts"]["errors"] == 5000

    pages = api.pages("tickets", "bad", "problems", limit=1000)
    assert [len(page) for page in pages] == [1000] * 5
    problems = [problem for page in pages for problem in page]
    assert [problem["line"] for problem in problems] == list(range(2, 5002))
    assert problems[: len(event["problems"])] == event["problems"]

    cursor = api.get("tickets", "bad", "problems", limit=10)["next"]
    table.write_text("id,label\ntheme:good,Good\n")
    assert run(api, "bad", "vocabulary", table)["attempt"] == 2
    assert api.all("tickets", "bad", "problems") == []
    assert api.get("tickets", "bad", "problems", limit=10, after=cursor)["items"] == problems[10:20]
    assert api.get("tickets", "bad", event=event["event_id"])["event"] == event


@pytest.mark.parametrize("dry_run", [True, False])
def test_a_tickets_records_are_listed_past_the_events_cut(api, dry_run):
    names = [f"theme:{dry_run}{row}".lower() for row in range(1500)]
    table = api.cluster.write("many.csv", "id,label\n" + "".join(f"{name},{name} {'a' * 200}\n" for name in names))
    assert run(api, f"many {dry_run}", "vocabulary", table, dry_run=dry_run)["truncated"]
    assert sorted(record["key"] for record in api.all("tickets", f"many {dry_run}", "records", limit=700)) == sorted(
        names
    )


def test_a_book_is_fetched_by_its_doi_with_its_pdf_and_an_export(api):
    doi, pdf = "10.5555/2025/seas/en", bepress.pdf("seas")
    book = api.cluster.write("1-en.xml", books.version(1).replace(books.doi(1), doi))
    run(api, "book", "books", book, api.cluster.write("1-en.pdf", pdf))
    [file] = api.get("records", doi)["expressions"][0]["manifestations"][0]["files"]
    assert api.ask("files", file["sha256"]).body == pdf
    assert f"<IDValue>{doi}<".encode() in api.ask("exports", "onix", ticket="book").body
    refused = api.ask("exports", "crossref", id=doi)
    assert refused.refusal == (409, "not_set_up") and "export.depositor.name" in refused.json["detail"]

    exported = api.ask("exports", "books", id=doi).body
    assert len(zipfile.ZipFile(io.BytesIO(exported)).namelist()) == 2
    event = run(api, "again", "books", api.cluster.write("books.zip", exported), confirm_reload=True)
    assert [record["action"] for record in event["records"]] == ["unchanged"]

    assert run(api, "asks", "books", book)["status"] == "needs_confirmation"
    [erased] = api.all("tickets", "asks", "files_erased")
    assert (erased["name"], erased["sha256"]) == ("1-en.pdf", hashlib.sha256(pdf).hexdigest())
    run(api, "asks", "books", book, confirm_reload=True)
    assert api.ask("files", file["sha256"]).status == 404


def test_a_ticket_is_kept_only_for_its_next_step_and_without_its_secrets(api, http_server):
    http_server.route("/a.csv?signature=s3cret", tickets.terms("a"))
    http_server.route("/b.csv", tickets.terms("b"))
    signed, plain = http_server.url("/a.csv?signature=s3cret"), http_server.url("/b.csv")
    files = [signed, {"url": plain.replace("//", "//me:s3cret@"), "name": "b.csv"}]
    assert run(api, "signed", "vocabulary", *files, dry_run=True)["status"] == "previewed"
    assert api.get("tickets", "signed")["ticket"]["files"] == [
        http_server.url("/a.csv?[hidden]"),
        {"url": plain.replace("//", "//[hidden]@"), "name": "b.csv"},
    ]
    assert run(api, "signed", "vocabulary", *files)["status"] == "completed"
    assert api.get("tickets", "signed")["ticket"] is None
    assert not api.cluster.sql("SELECT FROM ticket_run r WHERE r::text LIKE '%s3cret%'")


def test_a_ticket_is_followed_from_queued_to_finished(api, http_server):
    assert api.ask("tickets", "slow").refusal == (404, "not_found")
    gate = tickets.hold(api.cluster, http_server, "slow", key="one")
    api.cluster.post(tickets.quick(api.cluster, "behind"), key="one")
    wait_until(lambda: len(api.all("tickets", status="queued,running")) == 2, "both to be in flight")

    slow, behind = api.get("tickets", "slow"), api.get("tickets", "behind")
    assert (slow["state"], slow["event"], behind["state"]) == ("running", None, "queued")
    for list in ("problems", "staged"):
        assert api.ask("tickets", "slow", list).refusal == (409, "not_finished")
    answered = [one["ticket_id"] for one in api.all("tickets", status="completed")]
    for limit in (1, 2, 3):
        listed = api.all("tickets", status=["completed", "running,queued"], limit=limit)
        assert [one["ticket_id"] for one in listed] == ["slow", "behind", *answered]

    for name in ("third", "fourth"):
        api.cluster.post(tickets.quick(api.cluster, name), key="one")
    wait_until(lambda: len(api.all("tickets", status="queued")) == 3, "three to be queued")
    cursor = api.get("tickets", status="queued", limit=1)["next"]
    assert api.run(tickets.cancel("behind"))["status"] == "completed"
    following = api.get("tickets", status="queued", after=cursor)["items"]
    assert [one["ticket_id"] for one in following] == ["third", "fourth"]
    assert api.get("tickets", "behind")["event"]["report_url"] == f"{api.url}/#/tickets/behind"
    gate.set()
    event = api.cluster.event("slow")
    assert api.get("tickets", "slow") == slow | {"state": "finished", "progress": None, "event": event}


def test_the_newest_ticket_is_the_last_to_finish_and_not_to_start(api):
    with api.cluster.connect(autocommit=False) as lock:
        lock.execute("LOCK slug")
        slugs = api.cluster.write("late.csv", "slug\nlate\n").as_uri()
        api.cluster.post({"id": "long", "type": "slugs", "user": "order", "files": [slugs]}, key="long")
        wait_until(lambda: api.cluster.sql("SELECT FROM pg_locks WHERE relation = 'slug'::regclass AND NOT granted"))
        run(api, "short", "books", api.cluster.write("short.xml", "<a"), user="order")
    api.cluster.event("long")
    assert [one["ticket_id"] for one in api.all("tickets", user="order", limit=1)] == ["long", "short"]


def test_a_message_that_reuses_an_id_has_a_report_of_its_own(api):
    event = run(api, "terms", "vocabulary", api.cluster.write("other.csv", tickets.terms("other")))
    assert event["report_url"] == f"{api.url}/#/tickets/terms?event={event['event_id']}"
    assert api.get("tickets", "terms")["event"]["status"] == "completed"
    assert api.all("tickets", "terms", "problems", event=event["event_id"])[0]["code"] == "ticket_id_reused"
    assert api.ask("tickets", "terms", event="other").status == 404


def test_tickets_are_filtered_and_summed_up(api):
    broken = api.cluster.write("broken.xml", "<broken")
    for id in ("m1", "m2"):
        run(api, id, "books", broken, user="supplier")
    run(
        api,
        "m3",
        "metadata.split",
        api.cluster.write("dc.csv", "objid,dc:title,x\na,A,b\n"),
        user="supplier",
        format="csvdc",
    )
    run(api, "m4", "revert", ticket="m3")
    api.cluster.sql("UPDATE ticket_run SET finished_at = '2999-01-01 10:59:59' WHERE ticket_id IN ('m1', 'm3')")
    api.cluster.sql("UPDATE ticket_run SET finished_at = '2999-01-01 12:00' WHERE ticket_id = 'm2'")

    def listed(**filter):
        return [(one["ticket_id"], one["reverted"]) for one in api.all("tickets", **filter)]

    assert listed(user="supplier") == listed(since="2999-01-01") == [("m2", False), ("m3", True), ("m1", False)]
    assert listed(user="supplier", code="malformed_file") == [("m2", False), ("m1", False)]
    assert listed(user="supplier", type="books", status="rejected", limit=1) == [("m2", False), ("m1", False)]
    summary = api.get("summary", since="2999-01-01")
    assert summary["hours"] == [
        {"hour": "2999-01-01T10:00:00.000Z", "counts": {"completed": 1, "rejected": 1}},
        {"hour": "2999-01-01T12:00:00.000Z", "counts": {"rejected": 1}},
    ]
    assert summary["codes"] == [
        {"code": "malformed_file", "tickets": 2, "errors": 2},
        {"code": "unknown_field", "tickets": 1, "errors": 0},
    ]


def test_a_page_of_large_items_is_short_and_loses_none(api):
    for number in range(80):
        api.cluster.post({"id": f"big{number}", "type": "none", "user": "big", "context": "a" * 60_000}, key="big")
    api.cluster.event("big79")
    pages = api.pages("tickets", user="big")
    assert len(pages) == 2
    assert [one["ticket_id"] for page in pages for one in page] == [f"big{number}" for number in reversed(range(80))]

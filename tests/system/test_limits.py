"""Each limit ends a ticket early and by name, in a process that has little memory and processor time."""

import gzip
import json
from contextlib import closing

import pytest

from capping import MIB, run_capped
from fetching import PDF, TERMS, assert_loaded, fetch, refusal, tar_of, ticket, zip_of
from harness import books, wait_until
from harness.bepress import write_document
from harness.marc import codes_of, numbered, split
from harness.proxy import DatabaseProxy
from workbooks import workbook

pytestmark = pytest.mark.both_builds


def assert_stopped_by(site, limit, message, **caps):
    assert f"limits.{limit}" in refusal(run_capped(site, message, **caps), "limit_exceeded")


def test_a_message_may_be_too_large(site):
    message = {**ticket(site.write("terms.csv", TERMS)), "context": {"padding": "x" * 2 * MIB}}
    problems = {problem["code"]: problem["message"] for problem in run_capped(site, message)["problems"]}
    assert "limits.message_bytes" in problems["limit_exceeded"]


def test_a_context_may_be_too_large_or_too_deep(site):
    message = ticket(site.write("terms.csv", TERMS))
    assert "64 KiB" in refusal(run_capped(site, message | {"context": ["x" * 65536]}), "limit_exceeded")
    assert_stopped_by(site, "nesting", message | {"context": json.loads("[" * 33 + "1" + "]" * 33)})


def test_a_huge_file_is_refused_unread(site):
    with (site.inbox / "huge").open("wb") as file:
        file.truncate(5 * 1024 * MIB)
    assert_stopped_by(site, "file_bytes", ticket(site.inbox / "huge"))


def test_a_file_of_exactly_the_limit_loads(site):
    site.configure(limits={"file_bytes": len(TERMS), "unpacked_bytes": len(TERMS), "members": 1})
    assert run_capped(site, ticket(site.write("terms.csv", TERMS)))["status"] == "completed"


def endless(handler):
    handler.send_response(200)
    handler.end_headers()
    while True:
        handler.wfile.write(b"x" * MIB)


@pytest.mark.parametrize("limit", ["file_bytes", "unpacked_bytes"])
@pytest.mark.parametrize("answer", [endless, (200, b"x", {"Content-Length": 10**12})])
def test_a_download_is_cut_off(site, http_server, limit, answer):
    site.configure(fetch={"hosts": [http_server.host]}, limits={"file_bytes": "2TB", limit: "5MB"})
    assert_stopped_by(site, limit, ticket(http_server.route("/a", answer)))


def test_a_small_file_that_inflates_without_end_is_cut_off(site):
    site.configure(limits={"file_bytes": "20MB"})
    assert_stopped_by(site, "file_bytes", ticket(site.write("a.gz", gzip.compress(b"x" * MIB) * 10000)))


@pytest.mark.parametrize("folder", ["batch", "__MACOSX"])
def test_members_count_together_even_if_they_are_skipped(site, folder):
    site.configure(limits={"unpacked_bytes": "5MB"})
    archive = tar_of(*((f"{folder}/{number}", b"x" * MIB) for number in range(10)), compression="gz")
    assert_stopped_by(site, "unpacked_bytes", ticket(site.write("a.tar.gz", archive)))


def test_an_archive_or_a_folder_may_have_too_many_files(site):
    site.configure(limits={"members": 10})
    members = [(f"batch/{number}", PDF) for number in range(11)]
    assert_stopped_by(site, "members", ticket(site.write("a.zip", zip_of(*members))))
    for member in members:
        site.write(*member)
    assert_stopped_by(site, "members", ticket(site.inbox / "batch"))


def test_thirty_thousand_members_fit_in_little_memory(site):
    archive = zip_of(*((f"journal/vol1/iss1/{number}/a.pdf", PDF) for number in range(30000)))
    assert run_capped(site, ticket(site.write("a.zip", archive)))["counts"]["errors"] == 30000


def test_folders_and_elements_may_be_nested_too_deeply(site):
    site.write("deep/" * 40 + "terms.csv", TERMS)
    assert_stopped_by(site, "nesting", ticket(site.inbox / "deep"))
    assert_stopped_by(site, "nesting", ticket(site.write("a.xml", "<section>" * MIB), type="books"))


def test_a_document_may_be_too_large_to_hold(site):
    book = site.write("a.xml", "<standaloneMonograph>" + " " * 65 * MIB)
    assert_stopped_by(site, "document_bytes", ticket(book, type="books"))


def test_a_document_may_have_too_many_elements(site):
    book = site.write("a.xml", "<standaloneMonograph>" + "<a/>" * 10 * MIB)
    assert_stopped_by(site, "elements", ticket(book, type="books"), memory=256 * MIB)


def test_a_table_may_have_too_many_rows(site):
    site.configure(limits={"rows": 1000})
    table = "id,label\n" + "".join(f"theme:t{number},Theme {number}\n" for number in range(100000))
    assert_stopped_by(site, "rows", ticket(site.write("terms.csv", table)))


def test_a_split_may_have_too_many_records(site):
    site.configure(limits={"rows": 100})
    message = ticket(site.write("a.mrc", numbered(1) * 100000), type="metadata.split")
    event = run_capped(site, message | {"options": {"format": "marc490"}})
    assert event["status"] == "rejected" and "(limits.rows)" in event["problems"][0]["message"]
    assert not site.sql("SELECT FROM staged_record")


def test_a_server_may_be_silent_for_too_long(site, http_server):
    site.configure(fetch={"hosts": [http_server.host], "tries": 1}, limits={"stall_seconds": 1})
    http_server.hold("/a", TERMS)
    event = run_capped(site, ticket(http_server.url("/a")))
    assert "limits.stall_seconds" in refusal(event, "fetch_failed", "failed")


def test_a_ticket_may_take_too_long(site, http_server):
    site.configure(fetch={"hosts": [http_server.host]}, limits={"ticket_seconds": 1})
    http_server.hold("/a", TERMS)
    (problem,) = run_capped(site, ticket(http_server.url("/a")))["problems"]
    assert problem["code"] == "limit_exceeded"
    assert "limits.ticket_seconds" in problem["message"]


def test_the_time_limit_does_not_stop_a_commit_that_has_been_sent(site):
    site.configure(limits={"ticket_seconds": 3})
    site.sql(
        "CREATE FUNCTION nap() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(4); RETURN NULL; END';"
        "CREATE CONSTRAINT TRIGGER nap AFTER INSERT ON ticket_run INITIALLY DEFERRED "
        "FOR EACH ROW EXECUTE FUNCTION nap()"
    )

    def hold_back_the_answer():
        """That of the statement before the COMMIT, which then looks as if it were still running."""
        return wait_until(lambda: site.sql("SELECT FROM ticket_run"), "the commit")

    with closing(DatabaseProxy(site.database_url, b"pg_notify\0", hold_back_the_answer)) as proxy:
        site.configure(database={"url": proxy.url})
        assert_loaded(site, fetch(site, site.write("terms.csv", TERMS)))
        assert proxy.struck.is_set()


def test_a_spool_that_cannot_grow_fails_the_ticket(site):
    event = run_capped(site, ticket(site.write("large", b"x" * 8 * MIB)), file_size=4 * MIB)
    assert "spool" in refusal(event, "store_failed", "failed")


@pytest.mark.parametrize("content", ["id,label" + ",x" * 3_000_000, "id,label\ntheme:a,A" + "," * 3_000_000], ids=len)
def test_a_table_of_millions_of_columns_is_refused(site, content):
    assert_stopped_by(site, "columns", ticket(site.write("wide.csv", content)))


def test_columns_and_sheets_are_counted_up_to_their_limits(site):
    rows = [["id", "label", "note"], ["theme:a", "A", None]]
    book = site.write("terms.xlsx", workbook({"One": rows, "Two": []}))
    site.configure(limits={"columns": 3, "sheets": 2})
    assert run_capped(site, ticket(book))["status"] == "completed"
    for limit in ("columns", "sheets"):
        site.configure(limits={"columns": 3, "sheets": 2, limit: 1})
        assert_stopped_by(site, limit, ticket(book))


def test_what_repeats_in_a_record_is_bounded(site, tmp_path):
    site.configure(limits={"repeats": 3, "elements": 200})
    many = [str(number) for number in range(4)]
    events = [
        site.load("bepress", write_document(tmp_path / "a", "pub/1", authors=[{"lname": name} for name in many])),
        site.load("bepress", write_document(tmp_path / "b", "pub/1", keywords=["; ".join(many)])),
        site.load("books", site.write("a.xml", books.version(1, extra="<country>fra</country>" * 9))),
        site.load("metadata.split", site.write("a.csv", f"objid,dc:title\na,{'||'.join(many)}"), format="csvdc"),
    ]
    for event in events:
        assert [p["detail"]["setting"] for p in event["problems"] if p["code"] == "limit_exceeded"] == [
            "limits.repeats"
        ]
    _, records = split(site, numbered(1, *[("500", "  $aNote")] * 100) + numbered(2))
    assert [codes_of(record) for record in records] == [["limit_exceeded"], []]

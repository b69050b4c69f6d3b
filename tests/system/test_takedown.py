"""`withdraw` and `remove`. test_withdrawals.py has what later tickets make of them."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import bepress, books, wait_until
from harness.shelf import Shelf, codes, expression_in, flatten
from harness.takedowns import take_down, withdrawn

pytestmark = pytest.mark.quick

CHAPTERS = [
    books.Component("Plain"),
    books.Component("Section", kind="section", children=(books.Component("Inner"),)),
]
BOTH_MEDIA = (
    '<format type="pdf"><filename>a.pdf</filename></format><format type="epub"><filename>a.epub</filename></format>'
)


def dois(*languages):
    return [books.doi(1, language, chapter) for language in languages for chapter in (None, 1, 2)]


@pytest.fixture
def book(shelf):
    """In three languages, with two chapters and two formats."""
    versions = {language: books.version(1, language, 2, formats=2) for language in ("en", "fr", "es")}
    shelf.accepts(files={"1-fr.pdf": "%PDF", "1-fr-1.pdf": "%PDF chapter"}, **versions)
    return shelf


@pytest.fixture
def journal(site):
    for path in ("notes/vol1/iss1/1", "notes/vol1/iss1/2", "notes/vol2/iss1/1"):
        bepress.write_document(site.inbox / "archive", path, {"fulltext.pdf": bepress.pdf(path)})
    assert site.load("bepress", site.inbox / "archive", files="archive")["counts"]["created"] == 6


def refusal(site, type, *records, **options):
    before = site.snapshot()
    event = site.load(type, records=records, **options, **({"confirm_reload": True} if type == "remove" else {}))
    assert (event["status"], site.snapshot()) == ("rejected", before)
    return codes(event), " ".join(problem["message"] + " " + problem["hint"] for problem in event["problems"])


def parts(*languages, places=(0, 1, 2)):
    return {(place, each, "pdf") for each in languages for place in places} | {
        (0, each, "epub") for each in languages if 0 in places
    }


@pytest.mark.parametrize(
    ("name", "level", "expected"),
    [
        (books.isbn(1, "fr"), "record", parts("en", "fr", "es")),
        (books.doi(1, "fr").upper(), "version", parts("fr")),
        (books.isbn(1, "fr"), "format", parts("fr") - {(0, "fr", "epub")}),
        (books.isbn(1, "en", 1), "format", {(0, "en", "epub")}),
        (books.doi(1, "fr", 2), "record", parts("en", "fr", "es", places=[2])),
        (books.doi(1, "fr", 2), "version", parts("fr", places=[2])),
    ],
)
def test_withdraw_sets_the_availability_of_what_is_named_and_keeps_all_else(book, name, level, expected):
    event = take_down(book.site, "withdraw", name, level=level)
    assert withdrawn(book.show()) == expected
    assert {change["path"].rsplit(".")[-1] for change in event["records"][0]["changes"]} == {"availability"}
    assert book.site.load("withdraw", records=[name], level=level)["counts"]["unchanged"] == 1


def test_withdrawing_an_issue_hides_its_articles_but_a_serial_keeps_its_books(shelf, journal):
    site = shelf.site
    assert take_down(site, "withdraw", "notes/vol1/iss1")["counts"]["updated"] == 3
    assert site.sql("SELECT submission_path FROM report.works WHERE type = 'article'") == [("notes/vol2/iss1/1",)]
    assert take_down(site, "withdraw", "notes")["counts"]["updated"] == 4

    shelf.add_serials()
    shelf.accepts(en=books.version(1, root="seriesBook", extra=books.element("issn", "9999-0016")))
    take_down(site, "withdraw", "9999-0016")
    assert withdrawn(site.show("9999-0016")) and not withdrawn(shelf.show())


def test_a_translation_is_removed_after_confirmation_and_can_be_loaded_again(book):
    site, options = book.site, {"records": [books.isbn(1, "fr")], "level": "version", "retire_dois": dois("fr")}
    before = site.snapshot()
    asked = site.load("remove", **options)
    assert (asked["status"], site.snapshot()) == ("needs_confirmation", before)
    assert 'deletes the fr version of "Book 1 (en)"' in asked["problems"][0]["message"]
    assert sorted(file["name"] for file in asked["files_erased"]) == ["1-fr-1.pdf", "1-fr.pdf"]
    site.load("withdraw", records=[books.isbn(1, "es")], level="format")
    again = site.load("remove", confirm_reload=asked["confirmation"], **options)
    assert again["status"] == "needs_confirmation"
    assert site.load("remove", confirm_reload=again["confirmation"], **options)["counts"]["updated"] == 1

    for work in [book.show(), *flatten(book.show())]:
        assert [expression["languages"] for expression in work["expressions"]] == [["en"], ["es"]]
    assert site.show(books.isbn(1, "fr")) is site.show(books.doi(1, "fr", 1)) is None
    book.accepts(fr=books.version(1, "fr", 2))
    assert expression_in(book.show(), "fr")["doi"] == books.doi(1, "fr")


def test_a_whole_book_goes_with_its_versions_and_keeps_its_history_and_files(book):
    site = book.site
    assert "with all its versions (en, fr, es)" in str(
        site.load("remove", records=[books.isbn(1, "es")], retire_dois=dois("en", "fr", "es"))["problems"]
    )
    event = take_down(site, "remove", books.isbn(1, "es"), books.isbn(1), retire_dois=dois("en", "fr", "es"))
    assert (event["counts"]["deleted"], len(event["files_erased"]), site.snapshot()["work"]) == (1, 2, [])
    assert [each["action"] for each in site.json("history", books.isbn(1))] == ["created", "deleted"] * 2
    site.configure(gc={"grace_hours": 0})
    assert site.json("gc")["files"] == 0


def test_naming_every_version_removes_the_record(book):
    names = [books.isbn(1, language) for language in ("fr", "en", "es")]
    event = take_down(book.site, "remove", *names, level="version", retire_dois=dois("en", "fr", "es"))
    assert event["counts"]["deleted"] == 1


def test_a_format_goes_with_its_chapters_files_and_needs_no_doi_retired(shelf):
    chapter = books.Component("Chapter", "10.5555/chapter", extra=BOTH_MEDIA)
    shelf.accepts(en=books.version(1, components=[chapter], formats=2), files={"a.pdf": "%PDF"})
    event = take_down(shelf.site, "remove", books.isbn(1), level="format")
    assert [file["name"] for file in event["files_erased"]] == ["a.pdf"]
    record = shelf.site.show(books.isbn(1, format=1))
    for work in (record, *flatten(record)):
        assert [each["medium"] for each in work["expressions"][0]["manifestations"]] == ["medium:epub"]
    assert refusal(shelf.site, "remove", books.isbn(1, format=1), level="format")[0] == ["record_in_use"]


def test_chapters_that_would_lose_their_only_format_are_named(book):
    options = {"records": [books.isbn(1)], "level": "format"}
    assert "leaves 2 of its components with no format" in book.site.load("remove", **options)["problems"][0]["message"]
    book.site.load("remove", confirm_reload=True, **options)
    event = book.site.load("withdraw", records=[books.doi(1, "en", 1)], level="version")
    assert codes(event, "warning") == ["nothing_stored"]


def test_components_in_other_languages_go_with_their_books_version(shelf):
    def version(language):
        annex = books.Component("Annex", extra=books.element("language", "de"))
        return books.version(1, language, [*CHAPTERS, annex])

    shelf.accepts(en=version("en"), fr=version("fr"))
    take_down(shelf.site, "remove", books.isbn(1, "fr"), level="version", retire_dois=[books.doi(1, "fr")])
    assert [[each["languages"] for each in work["expressions"]] for work in flatten(shelf.show())] == [
        *[[["en"]]] * 3,
        [["de"]],
    ]


def test_what_cannot_go_is_refused_with_the_reason(book):
    site = book.site
    found, words = refusal(site, "remove", books.isbn(1), level="version", retire_dois=dois("en"))
    assert found == ["record_in_use"] and "master of its translations (fr, es)" in words
    found, words = refusal(site, "remove", books.isbn(1, "fr"), level="version", retire_dois=dois("fr")[:2])
    assert found == ["doi_would_be_lost"] and books.doi(1, "fr", 2) in words
    found, words = refusal(site, "remove", books.doi(1, "en", 1), retire_dois=dois("en", "fr", "es"))
    assert found == ["invalid_value"] and "is part of" in words
    key = f"work:{book.show()['id']}"
    assert "has 3 language versions" in refusal(site, "withdraw", key, level="version")[1]
    assert "has 2 formats" in refusal(site, "withdraw", books.doi(1), level="format")[1]
    assert refusal(site, "withdraw", books.isbn(1), books.isbn(2), "'; --")[0] == ["record_not_found"] * 2
    assert "no availability" in refusal(site, "withdraw", "theme:trade")[1]
    assert "has no version" in refusal(site, "remove", "theme:trade", level="version")[1]
    assert codes(site.load_ticket({"id": "T", "type": "remove", "options": {"records": []}})) == ["missing_value"]


def test_a_serial_or_a_term_goes_only_with_what_depends_on_it(shelf):
    site = shelf.site
    shelf.add_serials()
    extra = books.element("issn", "9999-0016") + books.element("region", "region:africa")
    shelf.accepts(en=books.version(1, root="seriesBook", extra=extra))
    retired = [books.doi(1), *filter(None, (each["doi"] for each in site.show("9999-0016")["expressions"]))]
    for name in ("9999-0016", "region:africa", "organization:press"):
        found, words = refusal(site, "remove", name, retire_dois=retired)
        assert found == ["record_in_use"] and "Book 1 (en)" in words
    for term in ("medium:binder", "country:fra"):
        assert "built in" in refusal(site, "remove", term)[1]
    event = take_down(site, "remove", "region:africa", books.isbn(1), "9999-0016", retire_dois=retired)
    assert (event["counts"]["deleted"], event["problems"]) == (3, [])


def test_a_serial_loses_one_format_or_version(shelf):
    site = shelf.site
    shelf.add_serials()
    master, translation, *_ = site.show("9999-0016")["expressions"]
    take_down(site, "remove", master["manifestations"][1]["issn"], level="format")
    name, retired = translation["manifestations"][0]["issn"], [translation["doi"] or "10.5555/none"]
    take_down(site, "remove", name, level="version", retire_dois=retired)
    assert site.show(name) is site.show(master["manifestations"][1]["issn"]) is None
    assert site.show("9999-0016")["expressions"][0]["manifestations"] == master["manifestations"][:1]


def test_a_journal_goes_only_with_its_issues_and_articles_in_any_order(site, journal):
    assert "still holds" in refusal(site, "remove", "notes/vol1/iss1", "notes/vol1/iss1/1")[1]
    paths = [path for (path,) in site.sql("SELECT submission_path FROM work ORDER BY id DESC")]
    assert take_down(site, "remove", *paths)["counts"]["deleted"] == 6


def test_more_records_than_a_batch_go_and_come_back(site):
    site.load("bepress", bepress.generate(site.inbox / "archive", 260, abstract_sentences=1), files="none")
    keys = [f"work:{id}" for (id,) in site.sql("SELECT id FROM work ORDER BY id DESC")]
    retired = [doi for (doi,) in site.sql("SELECT doi FROM expression WHERE doi IS NOT NULL")]
    assert take_down(site, "remove", *keys, retire_dois=retired)["counts"]["deleted"] == len(keys)


def test_a_slug_is_removed_and_a_name_that_means_two_records_is_refused(book):
    site, isbn = book.site, books.isbn(1)
    site.load("slugs", site.write("slugs.csv", f"slug,label\nscan.1,One\n{isbn},Two\n"))
    found, words = refusal(site, "remove", isbn)
    assert found == ["invalid_value"] and f"slug:{isbn}" in words
    assert site.show(f"slug:{isbn}")["slug"] == isbn
    assert site.load("remove", records=["scan.1"])["status"] == "needs_confirmation"
    event = take_down(site, "remove", "scan.1", f"slug:{isbn}", retire_dois=["10.5555/other"])
    assert (codes(event, "warning"), site.snapshot()["slug"]) == (["invalid_value"], []) and book.show()


def test_a_removal_cannot_be_reverted_once_its_identifier_is_taken(shelf):
    shelf.accepts(en=books.version(1))
    options = {"records": [books.isbn(1)], "retire_dois": [books.doi(1)], "confirm_reload": True}
    shelf.site.load("remove", id="gone", **options)
    shelf.accepts(en=books.version(1, title="Another"))
    assert set(codes(shelf.site.load("revert", ticket="gone"))) == {"revert_conflict"}


def test_of_two_tickets_that_remove_one_record_the_second_finds_it_gone(shelf):
    site = shelf.site
    shelf.accepts(en=books.version(1))
    options = {"records": [books.isbn(1)], "retire_dois": [books.doi(1)], "confirm_reload": True}
    waiting = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
    with ThreadPoolExecutor() as pool, site.connect(autocommit=False) as blocker:
        blocker.execute("SELECT FROM work FOR UPDATE")
        tickets = [pool.submit(site.load, "remove", **options) for _ in range(2)]
        wait_until(lambda: len(site.sql(waiting)) == 2, "both to wait")
    assert sorted(codes(ticket.result()) for ticket in tickets) == [[], ["record_not_found"]]


def test_with_kafka_alone_a_translation_is_removed_and_brought_back(cluster):
    shelf = Shelf(cluster)
    shelf.accepts(en=books.version(1, "en", 2), fr=books.version(1, "fr", 2))
    before = cluster.snapshot()
    cluster.start_daemon()
    options = {"records": [books.isbn(1, "fr")], "level": "version", "retire_dois": dois("fr")}
    cluster.post({"id": "ask", "type": "remove", "options": options})
    options |= {"confirm_reload": cluster.event("ask")["confirmation"]}
    cluster.post({"id": "remove", "type": "remove", "options": options})
    assert cluster.event("remove")["status"] == "completed" and cluster.show(books.isbn(1, "fr")) is None
    cluster.post({"id": "back", "type": "revert", "options": {"ticket": "remove"}})
    assert (cluster.event("back")["status"], cluster.snapshot()) == ("completed", before)

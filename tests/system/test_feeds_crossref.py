"""What is read from Crossref's deposits and harvests."""

import pytest

from harness import ROOT, books, feeds
from harness.books import element
from harness.feeds import book, codes, deposit, harvest, item, wrap

pytestmark = pytest.mark.quick


def load(site, text, **options):
    return site.load("books", site.write("crossref.xml", text), **options)


def titles(site, number):
    return [part["title"] for part in site.show(books.doi(number))["components"]]


def test_each_isbn_is_a_format_with_the_date_of_its_medium(site):
    isbns = element("isbn", books.isbn(1), media_type="print") + element(
        "isbn", books.isbn(1, format=1), media_type="electronic"
    )
    dates = wrap('publication_date media_type="online"', month="03", day="9", year="2020")
    dates += wrap('publication_date media_type="print"', month="12", year="2011")
    people = [
        wrap(
            'person_name contributor_role="chair"',
            wrap("affiliations", wrap("institution", institution_name="Port")),
            surname="Solo",
        ),
        element("organization", "The Press", contributor_role="editor"),
        "<anonymous/>",
    ]
    text = "<j:title>Résumé</j:title><j:p>Un <j:italic>mot</j:italic>.</j:p><j:p>1 &lt; 2</j:p>"
    abstract = wrap('j:abstract xmlns:j="jats" xml:lang="fr"', text)
    extra = wrap("contributors", *people) + abstract + element("edition_number", 2)
    assert codes(load(site, deposit(book(1, isbns=isbns, dates=dates, extra=extra)))) == []
    record = site.show(books.isbn(1))
    (version,) = record["expressions"]
    assert [(one["medium"], one["publication_date"]) for one in version["manifestations"]] == [
        ("medium:print", "2011-12"),
        ("medium:electronic", "2020-03-09"),
    ]
    assert [(one["name"], one["role"], one["corporate"], one["institution"]) for one in record["contributors"]] == [
        ("Solo", "other", False, "Port"),
        ("The Press", "editor", True, None),
    ]
    assert (version["abstracts"], record["edition_number"]) == ({"fr": "Un mot.\n\n1 < 2"}, 2)
    assert site.sql("SELECT landing_url FROM report.expressions") == [(f"https://books.example.org/{books.doi(1)}",)]


def test_a_harvest_is_merged_by_doi_and_the_rest_is_counted(site):
    event = site.load("books", ROOT / "tests/system/data/feeds/crossref-harvest.xml")
    assert [event["counts"][key] for key in ("products", "created", "skipped", "skipped_components")] == [4, 1, 2, 1]
    assert "components_ordered" in codes(event)
    record = site.show("10.5555/locks")
    assert (record["title"], record["series_issn"], record["volume"]) == ("Locks of iron", "9000-0013", "3")
    assert [(part["title"], part["number"]) for part in record["components"]] == [("Sluices", "9"), ("Gates", "10")]
    assert record["contributors"][0]["orcid"] == "0000-0002-1825-0097"
    (only,) = record["expressions"][0]["manifestations"]
    assert (only["isbn13"], only["publication_date"]) == (None, "1999")
    assert event["records"][0]["id"].lower() == "10.5555/locks"


def test_the_pages_of_a_harvest_add_to_their_book_in_any_order_without_asking(site):
    def record(place, page):
        pages = wrap("pages", first_page=page)
        return book(1, "en", item(f"From {page}", books.doi(1, "en", place), extra=pages))

    load(site, harvest(record(1, 100), record(2, "ix")))
    assert load(site, harvest(record(3, 20), record(4, "v")))["counts"]["updated"] == 1
    assert titles(site, 1) == ["From v", "From ix", "From 20", "From 100"]
    assert load(site, harvest(record(3, 20)))["counts"]["unchanged"] == 1


def test_a_deposit_of_one_chapter_adds_it_to_its_book(site):
    first, second, third = (deposit(book(1, "en", one)) for one in feeds.items(1, "en", 3))
    load(site, first)
    assert codes(load(site, first.replace(books.doi(1, "en", 1), "10.5555/other"), confirm_reload=True)) == [
        "doi_changed"
    ]
    assert [load(site, text)["counts"]["updated"] for text in (third, second, first)] == [1, 1, 0]
    assert titles(site, 1) == [f"Chapter {place} (en)" for place in (1, 2, 3)]


def test_chapters_that_share_a_title_and_have_no_doi_are_all_kept(site):
    text = harvest(book(1, "en", item("Exercises"), item("Exercises")))
    load(site, text)
    assert (load(site, text)["counts"]["unchanged"], titles(site, 1)) == (1, ["Exercises"] * 2)


def test_of_a_repeated_book_the_last_counts(site):
    event = load(site, deposit(book(1), book(1, title=wrap("titles", title="Corrected"))))
    assert (codes(event), site.show(books.doi(1))["title"]) == (["products_differ"], "Corrected")


def test_a_deposit_keeps_its_own_order_and_nests_by_level(site):
    levels = [("Z", "part", 1), ("Y", "chapter", 2), ("X", "other", 2), ("W", "chapter", 1)]
    items = [item(a, f"10.5555/{a}", f'component_type="{b}" level_sequence_number="{c}"') for a, b, c in levels]
    assert codes(load(site, deposit(book(1, "en", *items)))) == []
    first, last = site.show(books.doi(1))["components"]
    assert (first["type"], [part["title"] for part in first["components"]], last["title"]) == (
        "section",
        ["Y", "X"],
        "W",
    )


def test_a_journal_deposit_is_refused_by_name_and_a_harvested_article_is_skipped(site):
    (problem,) = load(site, deposit(book(1), "<journal/>"))["problems"]
    assert (problem["code"], problem["line"]) == ("product_not_supported", 4)
    assert "journal deposit" in problem["message"]
    assert load(site, harvest(book(1), "<journal/>"))["counts"]["skipped"] == 1


def test_a_book_needs_an_isbn_or_a_doi_and_a_file_needs_a_book(site):
    assert codes(load(site, deposit(book(1, isbns="<noisbn/>", doi=None)))) == ["missing_value"]
    assert codes(load(site, deposit(book(1, isbns="<isbn>123</isbn>")))) == ["invalid_value"]
    assert codes(load(site, deposit("<doi_citations/>"))) == ["malformed_file"]
    assert codes(load(site, deposit(book(1, isbns="<noisbn/>"), book(2, doi=None)))) == []


def test_a_chapters_doi_cannot_be_another_books(site):
    stolen = book(2, "en", *feeds.items(1, "en", 1))
    assert codes(load(site, deposit(book(1, "en", *feeds.items(1, "en", 1)), stolen))) == ["duplicate_identifier"]
    load(site, deposit(book(1, "en", *feeds.items(1, "en", 1))))
    assert codes(load(site, deposit(stolen))) == ["duplicate_identifier"]

"""How products become versions and books, among themselves, with our own XML and with what is stored."""

import itertools
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import books, feeds
from harness.books import doi, element, isbn
from harness.feeds import chapters, codes, contributor, product, related_product, related_work, wrap
from harness.shelf import Shelf


def load(site, *products, others=(), name="feed.xml", **options):
    return site.load("books", site.write(name, feeds.onix(*products)), *others, **options)


def shape(site):
    """Each book's versions, the master first, as their languages and ISBNs."""
    rows = site.sql(
        "SELECT e.work_id, languages[1], array_remove(array_agg(isbn13 ORDER BY m.position), NULL) FROM expression e "
        "JOIN work w ON w.id = e.work_id AND w.id = w.record_id JOIN manifestation m ON m.expression_id = e.id "
        "GROUP BY e.id ORDER BY e.work_id, e.position"
    )
    return sorted([row[1:] for row in group] for _, group in itertools.groupby(rows, lambda row: row[0]))


TIES = {
    "a DOI": ({"doi": True}, {"doi": True}),
    "a work": ({"related": related_work("01", "W-1")},) * 2,
    "a link": ({"related": related_product("06", isbn(1, format=1))}, {}),
    "an absent third": ({"related": related_product("13", isbn(1, format=2))},) * 2,
}


@pytest.mark.parametrize("tie", TIES)
def test_tied_products_are_one_version_together_or_apart_in_any_order(site, tie):
    first, second = (product(1, format=format, **changes) for format, changes in enumerate(TIES[tie]))
    for number, tickets in enumerate(
        [[(first, second)], [(second, first)], [(first,), (second,)], [(second,), (first,)]]
    ):
        for step, products in enumerate(tickets):
            assert load(site, *products, id=f"{number}-{step}")["problems"] == []
        assert shape(site) == [[("en", [isbn(1), isbn(1, format=1)])]]
        for step in reversed(range(len(tickets))):
            assert site.load("revert", ticket=f"{number}-{step}")["status"] == "completed"


def test_products_in_other_languages_or_with_other_dois_stay_apart(site):
    work = related_work("01", "W-1")
    other_press = wrap("Publisher", PublishingRole="01", PublisherName="Other Press")
    event = load(
        site,
        product(1, related=work),
        product(1, "fr", related=work + related_work("02", "W-1")),
        product(2, related=work, publisher=other_press),
        product(3, doi=True, related=related_product("06", isbn(4))),
        product(4, doi=True),
    )
    assert (event["counts"]["created"], codes(event)) == (5, ["link_not_followed"])


def test_tickets_that_race_with_tied_products_make_one_book(site):
    def post(job):
        number, format = job
        link = related_product("06", isbn(number, format=1 - format))
        return load(site, product(number, format=format, related=link), name=f"{number}-{format}.xml")["status"]

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(post, itertools.product(range(8), (0, 1)))) == {"completed"}
    assert shape(site) == [[("en", [isbn(number), isbn(number, format=1)])] for number in range(8)]


LINEAGES = {
    "from the translation": ("", related_work("29", isbn(1))),
    "by a DOI": ("", related_work("29", doi(1).upper())),
    "by a work": (related_work("01", "W-1"), related_work("29", "W-1")),
    "from the master": (related_work("49", isbn(1, "fr")), ""),
    "without a direction": ("", related_product("11", isbn(1))),
}


@pytest.mark.parametrize("lineage", LINEAGES)
def test_a_translation_joins_its_master_in_the_ticket_or_the_catalogue(site, lineage):
    english = product(1, doi=True, related=LINEAGES[lineage][0], content=chapters(1, "en", 2))
    people = contributor("First Author") + contributor("Second", "B06")
    french = product(1, "fr", related=LINEAGES[lineage][1], content=chapters(1, "fr", 2), people=people)
    assert load(site, french, english, id="both")["problems"] == []
    together = feeds.catalogue(site)
    assert shape(site) == [[("en", [isbn(1)]), ("fr", [isbn(1, "fr")])]]
    found = site.show(isbn(1))["contributors"]
    assert [(one["name"], one["version"]) for one in found] == [("First Author", None), ("Second", "fr")]

    site.load("revert", ticket="both")
    assert load(site, english)["problems"] == load(site, french)["problems"] == []
    assert feeds.catalogue(site) == together
    for products in ([english], [french], [french, english]):
        assert load(site, *products)["counts"]["unchanged"] == 1


def test_without_a_direction_the_version_that_is_loaded_is_the_master(site):
    load(site, product(1, "fr"))
    assert codes(load(site, product(1, related=related_product("11", isbn(1, "fr"))))) == ["english_not_master"]
    assert shape(site) == [[("fr", [isbn(1, "fr")]), ("en", [isbn(1)])]]


def version_in(site, kind, language, count):
    """A file with book 1's master or its translation."""
    if kind == "kappa":
        text = books.version(1, language, count)
    elif kind == "onix":
        related = related_work("29", doi(1)) if language != "en" else ""
        text = feeds.onix(product(1, language, doi=True, related=related, content=chapters(1, language, count)))
    else:
        extra = feeds.translation_of(doi(1)) if language != "en" else ""
        isbns = element("isbn", isbn(1, language), media_type="electronic")
        text = feeds.deposit(feeds.book(1, language, *feeds.items(1, language, count), extra=extra, isbns=isbns))
    return site.write(f"{language}.xml", text)


@pytest.mark.parametrize(("master", "translation"), list(itertools.product(["kappa", "onix", "crossref"], repeat=2)))
def test_a_translation_is_held_to_its_masters_outline_whatever_their_formats(site, master, translation):
    Shelf(site)
    before = site.snapshot()
    event = site.load("books", version_in(site, master, "en", 3), version_in(site, translation, "fr", 2))
    (problem,) = event["problems"]
    assert (problem["code"], problem["file"]) == ("component_sequence_mismatch", "fr.xml")
    assert "The sequence of components needs to be identical in all language versions" in problem["message"]
    assert site.snapshot() == before

    assert codes(site.load("books", site.inbox / "en.xml", version_in(site, translation, "fr", 3))) == []
    assert [len(part["expressions"]) for part in site.show(doi(1))["components"]] == [2, 2, 2]


def test_a_bad_book_is_left_out_with_its_translations_and_formats(site):
    event = load(
        site,
        product(1, doi=True, content=chapters(1, "en", 3)),
        product(1, format=1, doi=True),
        product(1, "fr", related=related_work("29", isbn(1)), content=chapters(1, "fr", 2)),
        product(2, title=""),
        product(2, "fr", related=related_work("29", isbn(2))),
        product(3),
        skip_invalid=True,
    )
    assert [event["counts"][key] for key in ("products", "created", "skipped", "invalid")] == [6, 1, 5, 5]
    assert {problem["line"] for problem in event["problems"]} == {4, 5, 6, 7, 8}
    assert shape(site) == [[("en", [isbn(3)])]]


def test_a_product_with_a_wrong_isbn_takes_its_other_formats_with_it(site):
    wrong = isbn(1)[:-1] + str((int(isbn(1)[-1]) + 1) % 10)
    work = related_work("01", "W-2")
    event = load(
        site,
        product(1, isbn=wrong, related=related_product("06", isbn(1, format=1))),
        product(1, format=1),
        product(2, isbn="9790000000002", related=work),
        product(2, format=1, related=work),
        product(3),
        skip_invalid=True,
    )
    assert (event["counts"]["invalid"], shape(site)) == (4, [[("en", [isbn(3)])]])


@pytest.mark.parametrize("wrapper", [feeds.deposit, feeds.harvest])
def test_chapters_without_dois_are_those_of_the_same_titles_in_crossref(site, wrapper):
    names = ["Opening", "Exercises", "Middle", "Exercises"]
    content = "".join(feeds.content_item(place, name) for place, name in enumerate(names, 1))
    items = [feeds.item(name, doi(1, "en", place)) for place, name in enumerate(names, 1)]
    registered = site.write("crossref.xml", wrapper(feeds.book(1, "en", *items)))
    event = load(site, product(1, format=1, content=content), others=[registered])
    assert "components_ordered" not in codes(event)
    found = [(part["title"], part["expressions"][0]["doi"]) for part in site.show(doi(1))["components"]]
    assert found == [(name, doi(1, "en", place)) for place, name in enumerate(names, 1)]
    assert load(site, product(1, format=1, content=content), others=[registered])["counts"]["unchanged"] == 1


def test_a_product_replaces_its_format_and_keeps_the_rest_and_asks_only_for_a_loss(site):
    Shelf(site)
    files = books.write(site.inbox, 1, 2, 2, formats=2)
    site.load("books", *files, site.write("1-en.pdf", b"%PDF-1.4 whole"))
    before = site.snapshot()
    revised = product(1, form=feeds.FORMS[1], title=feeds.title_detail("Revised"))
    event = load(site, revised)
    assert (event["status"], codes(event)) == ("needs_confirmation", ["reload_needs_confirmation"])
    assert "would change or go: author, title, publisher." in event["problems"][0]["message"]
    assert not event.get("files_erased")

    load(site, revised, confirm_reload=event["confirmation"], id="revised")
    book = site.show(doi(1))
    english, french = book["expressions"]
    assert (book["title"], book["main_theme"], french["doi"]) == ("Revised", "theme:health", doi(1, "fr"))
    assert [len(one["files"]) for one in english["manifestations"]] == [1, 0]
    assert [len(part["expressions"]) for part in book["components"]] == [2, 2]

    subject = wrap("Subject", SubjectSchemeIdentifier="93", SubjectCode="KJS")
    event = load(
        site, product(1, form=feeds.FORMS[1], title=feeds.title_detail("Revised"), descriptive=subject), id="more"
    )
    assert (event["status"], event["counts"]["updated"]) == ("completed", 1)
    assert "subjects" in str(site.json("history", isbn(1)))
    site.load("revert", ticket="more")
    site.load("revert", ticket="revised")
    assert site.snapshot() == before


def test_a_feed_keeps_a_registered_doi_and_a_withdrawal(site):
    load(site, product(1, doi=True, content=chapters(1, "en", 2)))
    site.load("withdraw", records=isbn(1))
    assert load(site, product(1))["counts"]["unchanged"] == 1
    assert codes(load(site, product(1, doi="10.5555/other"), confirm_reload=True)) == ["doi_changed"]
    assert codes(load(site, product(1, content=chapters(1, "en", 1)), confirm_reload=True)) == ["doi_would_be_lost"]


def test_a_book_of_unknown_language_learns_it_later(site):
    load(site, product(1, languages="", content=chapters(1, "en", 1)))
    assert load(site, product(1, languages=""), default_language="en", confirm_reload=True)["counts"]["updated"] == 1
    book = site.show(isbn(1))
    assert [list(work["expressions"][0]["titles"]) for work in (book, *book["components"])] == [["en"], ["en"]]
    assert load(site, product(1, languages=""))["counts"]["unchanged"] == 1


def test_a_known_issn_links_the_series_and_a_title_never_does(site):
    def in_series(number, issn):
        identifier = wrap("CollectionIdentifier", CollectionIDType="02", IDValue=issn) if issn else ""
        return product(number, descriptive=wrap("Collection", identifier, feeds.title_detail("Series 1", "02")))

    Shelf(site).add_serials()
    event = load(
        site, in_series(1, "9999-0016"), in_series(2, None), in_series(3, books.issn(2)), in_series(4, books.issn(2))
    )
    assert codes(event) == ["parent_not_found"]
    found = [site.show(isbn(number)) for number in (1, 2, 3)]
    assert [(book["type"], bool(book["parent"]), book["series_title"], book["series_issn"]) for book in found] == [
        ("seriesBook", True, None, None),
        ("standaloneMonograph", False, "Series 1", None),
        ("standaloneMonograph", False, "Series 1", books.issn(2)),
    ]


def test_our_own_xml_may_know_a_book_and_its_master_by_doi_alone(site):
    def without_isbn(language, **keywords):
        text = books.version(1, language, 1, **keywords).replace(element("isbn13", isbn(1, language)), "")
        return site.write(f"{language}.xml", text.replace(isbn(1), f"https://doi.org/{doi(1)}"))

    Shelf(site)
    assert site.load("books", without_isbn("en"))["records"][0]["id"] == doi(1)
    assert site.load("books", without_isbn("fr"))["counts"]["updated"] == 1
    assert site.load("books", without_isbn("en", title="Revised"))["status"] == "needs_confirmation"
    assert shape(site) == [[("en", []), ("fr", [])]]


@pytest.mark.optimised
def test_a_shuffled_feed_of_many_batches_gives_the_same_catalogue(site):
    products = []
    for number in range(300):
        work = related_work("01", f"W-{number}")
        products += [
            product(number, related=work, title=feeds.title_detail(f"Book {number} (print)")),
            product(number, format=1, related=work, doi=True, content=chapters(number, "en", 2)),
            product(number, format=2, related=related_product("13", isbn(number))),
            product(number, "fr", related=related_work("29", f"W-{number}"), content=chapters(number, "fr", 2)),
            product(number, "es", related=related_product("11", isbn(number, "fr"))),
        ]
    results = []
    for seed in range(3):
        random.Random(seed).shuffle(products)
        assert load(site, *products, id=seed)["counts"]["created"] == 300
        results.append(feeds.catalogue(site))
        assert load(site, *reversed(products))["counts"]["unchanged"] == 300
        site.load("revert", ticket=seed)
    assert results[0] == results[1] == results[2]

"""Different books stay different, whatever ties them; and a translation finds its master in any order."""

import itertools

import pytest

from harness import books, feeds
from harness.books import element, isbn
from harness.feeds import contributor, product, related_product, related_work, title_detail

pytestmark = pytest.mark.optimised


def load(site, *products, **options):
    return site.load("books", site.write("feed.xml", feeds.onix(*products)), **options)


def shelves(site):
    """Each book's ISBNs."""
    rows = site.sql(
        "SELECT array_agg(isbn13 ORDER BY isbn13) FROM report.manifestations WHERE isbn13 IS NOT NULL GROUP BY work_id"
    )
    return sorted(isbns for (isbns,) in rows)


def titled(text, subtitle=None, **fields):
    return {"title": title_detail(text, Subtitle=subtitle, **fields)}


APART = [
    ("titles", titled("The Lock Keeper"), titled("Winter Sluice")),
    ("titles", titled("Tides"), titled("Tides and Currents")),
    ("titles", titled("Tides"), titled("Tides 2")),
    ("titles", titled("Tides (Book 1)"), titled("Tides (Book 2)")),
    ("titles", titled("Tides", "Volume II"), titled("Tides", "Volume III")),
    ("titles", titled("Canal Tales", "The Lost Barge"), titled("Canal Tales", "Winter Sluice")),
    ("titles", titled("潮汐"), titled("河川")),
    ("volumes", titled("Tides", PartNumber=1), titled("Tides", PartNumber=2)),
    ("volumes", titled("Tides", YearOfAnnual=2024), titled("Tides", YearOfAnnual=2025)),
    ("authors", {"people": contributor("Ann Example")}, {"people": contributor("Ann Sample")}),
    ("edition numbers", {"descriptive": element("EditionNumber", 1)}, {"descriptive": element("EditionNumber", 2)}),
    (
        "edition numbers",
        {"descriptive": element("EditionStatement", "2nd ed.")},
        {"descriptive": element("EditionNumber", 3)},
    ),
    ("work identifiers", {"related": related_work("01", "A")}, {"related": related_work("06", "B")}),
]
TOGETHER = [
    (titled("The Tides"), titled("TIDES, THE (eBook)")),
    (titled("Marées & courants"), titled("Marees et courants")),
    (titled("Tides", "An introduction"), titled("Tides: an introduction")),
    (titled("Tides", "A novel"), titled("Tides")),
    (titled("Tides II"), titled("Tides 2")),
    ({"people": contributor("Ann Example")}, {"people": contributor("EXAMPLE, A.") + contributor("Bob Sample", "A12")}),
    ({"people": contributor("Ann Example")}, {"people": ""}),
    ({"descriptive": element("EditionNumber", 2)}, {}),
]


def pair(number, first, second):
    tie = second.get("related", "") + related_product("13", isbn(number))
    return product(number, **first), product(number, format=1, **second | {"related": tie})


def test_tied_products_that_contradict_each_other_stay_apart_in_any_order(site):
    pairs = [pair(number, first, second) for number, (_, first, second) in enumerate(APART, 1)]
    prints, ebooks = zip(*pairs, strict=True)
    for tickets in ([prints + ebooks], [ebooks + prints], [prints, ebooks], [ebooks, prints]):
        events = [load(site, *products) for products in tickets]
        assert len(shelves(site)) == 2 * len(APART)
        assert set(feeds.codes(events[-1])) == {"link_not_followed"}
        reasons = [problem["message"].split("stays apart: ")[1] for problem in events[-1]["problems"]]
        assert sorted(reasons) == sorted(f"their {what} differ." for what, *_ in APART)
        assert load(site, *prints, *ebooks, dry_run=True)["counts"]["unchanged"] == 2 * len(APART)
        for event in reversed(events):
            site.load("revert", ticket=event["ticket_id"])


def test_formats_that_are_only_described_in_other_words_are_one_book(site):
    event = load(site, *(one for number, case in enumerate(TOGETHER, 1) for one in pair(number, *case)))
    assert "link_not_followed" not in feeds.codes(event)
    assert [len(isbns) for isbns in shelves(site)] == [2] * len(TOGETHER)


def test_an_omnibus_does_not_join_the_books_that_it_names_and_a_print_finds_its_own(site):
    def ebook(number, title, *prints):
        related = "".join(related_product("13", isbn(one)) for one in prints)
        return product(number, format=2, related=related, **titled(title))

    load(site, ebook(1, "Omnibus", 2, 3), ebook(2, "The Lock Keeper", 2), ebook(3, "Winter Sluice", 3))
    load(site, product(3, **titled("Winter Sluice")))
    assert shelves(site) == [[isbn(1, format=2)], [isbn(2, format=2)], [isbn(3), isbn(3, format=2)]]


def test_a_product_that_suits_two_editions_does_not_join_them(site):
    work = related_work("06", "W")
    editions = ["", element("EditionNumber", 1), element("EditionNumber", 2)]
    load(site, *(product(1, format=place, related=work, descriptive=one) for place, one in enumerate(editions)))
    assert shelves(site) == [[isbn(1), isbn(1, format=1)], [isbn(1, format=2)]]


def test_a_new_format_with_a_corrected_title_joins_the_book_that_is_corrected_beside_it(site):
    load(site, product(1, **titled("Tidal Rivers")))
    event = load(site, *pair(1, titled("Estuaries"), titled("Estuaries")), confirm_reload=True)
    assert (event["counts"]["updated"], shelves(site)) == (1, [[isbn(1), isbn(1, format=1)]])


@pytest.mark.parametrize("other", [titled("Cookery for Sailors"), {"people": contributor("Bob Sample")}])
def test_two_books_with_one_isbn_are_an_error_and_neither_is_taken(site, other):
    twins = product(1), product(1, **other)
    event = load(site, *twins)
    assert (event["status"], feeds.codes(event)[0]) == ("rejected", "duplicate_identifier")
    assert 'for "Book 1 (en)". That is another book' in event["problems"][0]["message"]
    assert load(site, *twins, product(2), skip_invalid=True)["counts"]["invalid"] == 2
    assert shelves(site) == [[isbn(2)]]


def test_a_repeat_that_corrects_a_slip_is_a_warning(site):
    event = load(site, product(1, **titled("Harbuor Lights")), product(1, **titled("Harbour Lights")))
    assert (event["status"], feeds.codes(event)) == ("completed", ["duplicate_identifier"])
    assert site.show(isbn(1))["title"] == "Harbour Lights"


def test_two_books_are_not_merged_by_a_doi_or_by_another_formats_isbn(site):
    event = load(site, product(1, doi=True), product(1, format=1, doi=True, **titled("Cookery")))
    assert (event["status"], set(feeds.codes(event))) == ("rejected", {"duplicate_identifier", "link_not_followed"})
    deposit = site.write("deposit.xml", feeds.deposit(feeds.book(1)))
    event = site.load("books", deposit, site.write("feed.xml", feeds.onix(product(1, format=1, **titled("Cookery")))))
    assert (event["status"], feeds.codes(event)[0]) == ("rejected", "duplicate_identifier")


def test_a_stored_book_that_proves_to_be_two_is_refused_until_it_is_removed(site):
    load(site, *pair(1, {}, {}))
    parted = pair(1, titled("The Lock Keeper"), titled("Winter Sluice"))
    event = load(site, *parted, confirm_reload=True)
    assert event["status"] == "rejected" and "remove that and load them again" in event["problems"][0]["hint"]
    site.load("remove", records=[isbn(1)], confirm_reload=True)
    assert load(site, *parted)["counts"]["created"] == 2


def version(language, chapters=2, **changes):
    related = related_work("06" if language == "en" else "29", "W1")
    people = contributor("First Author") + (contributor(f"Translator {language}", "B06") if language != "en" else "")
    return product(
        1, language, related=related, people=people, content=feeds.chapters(1, language, chapters), **changes
    )


def test_translations_join_their_master_in_any_order_and_a_revert_parts_them(site):
    event = load(site, *map(version, ("en", "es", "fr")))
    expected = feeds.catalogue(site)
    site.load("revert", ticket=event["ticket_id"])
    for order in (["es", "fr", "en"], ["es", "en", "fr"]):
        states, events = [], []
        for language in order:
            states.append(site.snapshot())
            events.append(load(site, version(language)))
        assert feeds.catalogue(site) == expected
        assert load(site, *map(version, order), dry_run=True)["counts"]["unchanged"] == 1
        for state, event in zip(reversed(states), reversed(events), strict=True):
            assert site.load("revert", ticket=event["ticket_id"])["status"] == "completed"
            assert site.snapshot() == state


@pytest.mark.parametrize("again", [["en"], ["fr"], ["en", "fr"]])
def test_a_translation_whose_outline_differs_waits_until_that_is_put_right(site, again):
    chapters = {"en": 2 + ("en" not in again), "fr": 2 + ("en" in again)}
    load(site, version("fr", chapters["fr"]))
    event = load(site, version("en", chapters["en"]))
    assert event["problems"][0]["message"].endswith("stays apart: their outlines differ.") and len(shelves(site)) == 2
    load(site, *(version(language, 3) for language in again))
    assert shelves(site) == [[isbn(1), isbn(1, "fr")]]


def test_a_translation_keeps_its_withdrawal_and_loses_no_value_unasked(site):
    load(site, version("fr", descriptive=element("EditionNumber", 2)), version("es"))
    site.load("withdraw", records=[isbn(1, "es")])
    event = load(site, version("en"))
    assert event["status"] == "needs_confirmation" and "stand for: edition number" in event["problems"][-1]["message"]
    event = load(site, version("en"), confirm_reload=event["confirmation"])
    assert "a withdrawal stands on it" in event["problems"][0]["message"]
    assert shelves(site) == [[isbn(1), isbn(1, "fr")], [isbn(1, "es")]]


def test_erasing_a_book_erases_the_record_that_its_translation_had(site):
    for language in ("fr", "en"):
        load(site, version(language))
    site.load("erase", records=[isbn(1)], confirm_reload=True)
    assert site.sql("SELECT count(*) FROM history WHERE kind = 'work' AND prior IS NOT NULL") == [(0,)]


def test_the_question_names_each_doi_that_goes_to_another_title(site):
    def book(*titles, dois):
        names = (f"10.5555/{name}" if dois else None for name in itertools.count())
        items = (feeds.content_item(place, title, next(names)) for place, title in enumerate(titles, 1))
        return product(1, content="".join(items))

    load(site, book("Dredging", "Pilots", dois=True))
    question = load(site, book("Customs law", "Pilots", dois=False))["problems"][0]
    assert question["detail"]["dois"] == [{"doi": "10.5555/0", "before": "Dredging", "after": "Customs law"}]
    assert 'The DOI 10.5555/0 goes from "Dredging" to "Customs law".' in question["hint"]


def test_a_missing_chapter_is_named_only_on_evidence(site):
    english = ["Introduction", "Ships at berth", "Electricity from the shore", "Measuring progress", "Conclusion"]
    french = ["Introduction", "Navires à quai", "Mesurer les progrès", "Conclusion"]

    def mismatch(numbers):
        def content(language, titles, numbers):
            dois = (number and books.doi(1, language, number) for number in numbers)
            return "".join(map(feeds.content_item, itertools.count(1), titles, dois))

        master = product(1, content=content("en", english, range(1, 6)))
        translation = product(1, "fr", content=content("fr", french, numbers), related=related_work("29", isbn(1)))
        (problem,) = load(site, master, translation)["problems"]
        return problem

    for numbers in ([None] * 4, [1, 2, 3, 4]):
        problem = mismatch(numbers)
        assert problem["hint"] == (
            'A difference lies within components 2 to 3 of en, from "Ships at berth" to "Electricity from the shore": '
            "en has 2 there, and fr has 1. Nothing in the files shows which it is."
        )
        marks = [row["difference"] for row in problem["detail"]["outlines"]["rows"]]
        assert marks == [None, "uncertain", "uncertain", None, None]
        assert problem["detail"]["differences"][0]["range"]["expected"] == {"from": 2, "to": 3}
    hint = mismatch([1, 2, 4, 5])["hint"]
    assert hint.startswith('The chapter "Electricity from the shore"') and hint.endswith("seems to be missing in fr.")

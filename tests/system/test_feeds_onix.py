"""What is read from an ONIX product, and what is said of one that cannot be."""

import re

import pytest

from harness import ROOT, books, feeds
from harness.books import element
from harness.feeds import codes, contributor, product, wrap

pytestmark = pytest.mark.quick

OLD = ROOT / "tests/system/data/feeds/onix-2.1-short.xml"


def load(site, *products, header="", **options):
    return site.load("books", site.write("feed.xml", feeds.onix(*products, header=header)), **options)


def loaded(site, *changes):
    """Loads a product for each set of changes, with no problem, and returns their records."""
    event = load(site, *(product(number, **change) for number, change in enumerate(changes)))
    assert (event["status"], event["problems"]) == ("completed", [])
    return [site.show(books.isbn(number)) for number in range(len(changes))]


def format_of(record):
    return record["expressions"][0]["manifestations"][0]


def outline(work):
    return [(part["type"], part["title"], outline(part)) for part in work["components"]]


def test_the_example_feed_gives_one_book_of_two_formats_with_no_vocabulary(site):
    event = site.load("books", ROOT / "docs/examples/feeds/onix.xml")
    assert [event["counts"][key] for key in ("products", "created", "skipped", "invalid")] == [3, 1, 1, 0]
    book = site.show("10.5555/tides-en")
    assert (book["title"], book["series_title"], book["volume"]) == ("Reading the Tides", "Shore Guides", "4")
    assert [(one["name"], one["role"], one["corporate"]) for one in book["contributors"]] == [
        ("Coastal Institute", "author", True),
        ("Harbour Observatory", "illustrator", True),
    ]
    assert [one["name"] for one in book["authors"]] == ["Coastal Institute"]
    assert book["subjects"] == [{"scheme": "93", "scheme_name": None, "code": "RBKC", "heading": "Oceanography"}]
    assert book["keywords"] == ["tides", "harbours"]
    (version,) = book["expressions"]
    assert version["abstracts"] == {"en": "How to tell when the water will come, and how high."}
    keys = ("medium", "isbn13", "publication_date", "number_of_pages", "publisher_name")
    assert [tuple(one[key] for key in keys) for one in version["manifestations"]] == [
        ("medium:paperback", "9790000007017", "2025-09-02", 96, "Coastal Institute"),
        ("medium:pdf", "9790000007024", "2025-09", None, "Coastal Institute"),
    ]
    assert [(format_of(part)["start_page"], format_of(part)["end_page"]) for part in book["components"]] == [
        ("1", "40"),
        ("41", "96"),
    ]
    assert site.sql("SELECT name, role FROM report.contributors WHERE work_id = %s ORDER BY position", book["id"]) == [
        ("Coastal Institute", "author"),
        ("Harbour Observatory", "illustrator"),
    ]
    assert site.sql("SELECT scheme, code FROM report.subjects") == [("93", "RBKC")]
    shown = site.run("show", "9790000007017").stdout
    assert "contributors: Coastal Institute, Harbour Observatory (illustrator)\n  subjects: Oceanography" in shown


def test_onix_2_in_short_tags_with_its_old_elements_and_named_entities(site):
    assert codes(site.load("books", OLD)) == ["parent_not_found"]
    book = site.show("9780000000019")
    assert (book["title"], book["subtitle"], book["edition_number"]) == ("L’Écluse", "1900–1950", 2)
    assert (book["series_title"], book["series_issn"], book["volume"]) == ("Cahiers du port", "9000-0013", "12")
    assert [(one["name"], one["given"], one["family"], one["role"]) for one in book["contributors"]] == [
        ("First de Author", "First", "de Author", "author"),
        ("Translator Second", "Translator", "Second", "translator"),
    ]
    assert [(one["scheme"], one["code"], one["heading"]) for one in book["subjects"]] == [
        ("10", "HIS013000", None),
        ("12", "HBTM", "Maritime history"),
    ]
    assert book["expressions"][0]["abstracts"] == {"fr": "Long & full."}
    keys = ("medium", "publisher_name", "publication_date", "availability", "number_of_pages", "bookshop_url")
    assert [[one[key] for key in keys] for one in book["expressions"][0]["manifestations"]] == [
        ["medium:epub", "Feed Imprint", "1950-03", "availability:discontinued", 180, "https://shop.example.org/1"],
        ["medium:hardback", "Feed Imprint", None, "availability:published", None, None],
    ]
    assert outline(book) == [("chapter", "Amont", [])]


def test_every_short_tag_is_the_one_in_the_official_schemas(corpus):
    official = set()
    for schema in corpus.glob("schemas/onix*/*reference.xsd"):
        for definition in schema.read_text().split('<xs:element name="')[1:]:
            short = re.search(r'name="shortname"(?:[^>]*fixed|.*?enumeration value)="(\w+)"', definition, re.S)
            official |= {(definition.split('"')[0], short[1])} if short else set()
    folder = ROOT / "common/loaders/books/formats/onix"
    ours = set(re.findall(r'\{"(\w+)", "(\w+)"\}', (folder / "short_tags.c").read_text()))
    tables = "".join((folder / name).read_text() for name in ("onix_2.c", "onix_3.c", "onix_2_and_3.c", "statuses.c"))
    named = set(re.findall(r"\b[A-Z]\w+", " ".join(re.findall(r'"([^"\n]*)"', tables))))
    assert len(ours) > 80
    assert ours == {(name, short) for name, short in official if name in named and short != name.lower()}


def test_forms_become_media_and_statuses_availability(site):
    forms = {"BB": "hardback", "bd": "binder", "BH": "print", "EA E101": "epub", "EB E105": "html", "EC": "online"}
    forms |= {"ED E127": "download", "EC E107": "pdf"}
    changes = [
        {"form": element("ProductForm", form[:2]) + element("ProductFormDetail", form[3:] or None)} for form in forms
    ]
    assert [format_of(one)["medium"] for one in loaded(site, *changes)] == [f"medium:{key}" for key in forms.values()]

    statuses = {"02": "forthcoming", "4": "published", "07": "discontinued", "11": "withdrawn"}
    load(site, *(product(20 + int(code), publishing=element("PublishingStatus", code)) for code in statuses))
    found = [format_of(site.show(books.isbn(20 + int(code))))["availability"] for code in statuses]
    assert found == [f"availability:{key}" for key in statuses.values()]


def dated(text, role="01", **attributes):
    return wrap("PublishingDate", element("Date", text, **attributes), PublishingDateRole=role)


def test_a_date_keeps_its_precision(site):
    dates = {
        dated("201112"): "2011-12",
        dated("2011"): "2011",
        dated("20110300"): "2011-03",
        dated("2011-03-04"): "2011-03-04",
        dated("20110304T1000Z", dateformat="13"): "2011-03-04",
        dated("201109", dateformat="02"): "2011",
        dated("20110101", dateformat="05"): "2011",
        dated("20110301", dateformat="01"): "2011-03",
        dated("20112012", dateformat="11"): "2011",
        dated("March 2011", dateformat="12"): "2011-03",
        wrap("PublishingDate", PublishingDateRole="01", DateFormat="03", Date="20113"): "2011",
        dated("19990101", "19") + dated("20000101", "11"): "1999-01-01",
        dated("19990101", "19") + dated("20000101"): "2000-01-01",
    }
    records = loaded(site, *({"publishing": xml} for xml in dates))
    assert [format_of(record)["publication_date"] for record in records] == list(dates.values())


def test_a_wrong_value_that_the_book_can_do_without_is_left_out_with_a_warning(site):
    orcid = wrap("NameIdentifier", NameIDType="21", IDValue="0000-0002-1825-0098")
    changes = [
        {"publishing": dated("20110230")},
        {"publishing": dated("120512")},
        {"publishing": dated("14330101", dateformat="20")},
        {"people": contributor("First Author", extra=orcid)},
        {"descriptive": wrap("Extent", ExtentType="00", ExtentValue="many", ExtentUnit="03")},
        {"related": feeds.related_product("06", "9790000000002")},
        {"languages": wrap("Language", LanguageRole="01", LanguageCode="qqq")},
    ]
    event = load(site, *(product(number, **change) for number, change in enumerate(changes)), default_language="en")
    assert event["counts"]["created"] == len(changes)
    assert [(one["code"], one["line"]) for one in event["problems"]] == [("invalid_value", 4 + n) for n in range(7)]
    assert event["problems"][3]["message"] == (
        f'Product {books.isbn(3)}: The ORCID "0000-0002-1825-0098" has a wrong check digit, so it is left out.'
    )
    assert [format_of(site.show(books.isbn(number)))["publication_date"] for number in range(3)] == [None] * 3


def test_titles(site):
    def parts(prefix, rest):
        return wrap("TitleDetail", wrap("TitleElement", TitlePrefix=prefix, TitleWithoutPrefix=rest), TitleType="01")

    def titled(text, kind, **attributes):
        title = wrap("TitleElement", element("TitleText", text, **attributes), TitleElementLevel="01")
        return wrap("TitleDetail", title, TitleType=kind)

    levels = [("02", "Port Stories", 3), ("01", "The Pilot", None)]
    in_series = [wrap("TitleElement", TitleElementLevel=a, TitleText=b, PartNumber=c) for a, b, c in levels]
    records = loaded(
        site,
        {"title": parts("The", "Sea")},
        {"title": titled("SEA THE", "10") + titled("The Sea", "01")},
        {"title": titled("La mer", "01", language="fre") + titled("The Sea", "01", language="eng")},
        {"title": wrap("TitleDetail", *in_series, TitleType="01")},
        {"title": feeds.title_detail("p < 0.05 & AT&T")},
    )
    assert [record["title"] for record in records] == ["The Sea"] * 3 + ["The Pilot", "p < 0.05 & AT&T"]
    assert records[2]["expressions"][0]["titles"] == {"en": "The Sea", "fr": "La mer"}
    assert (records[3]["series_title"], records[3]["volume"]) == ("Port Stories", "3")


def test_titles_whose_parts_stand_apart(site):
    def detail(*elements):
        return wrap("TitleDetail", *(wrap("TitleElement", **one) for one in elements), TitleType="01")

    texts = {"Sea": "The Sea", "The Sea": "The Sea", "Sea, The": "Sea, The", "Theory": "The Theory"}
    of_set = {"TitleElementLevel": "02", "TitleText": "Port Stories"}
    *prefixed, numbered, subtitled = loaded(
        site,
        *({"title": detail({"TitlePrefix": "The", "TitleText": text})} for text in texts),
        {"title": wrap("Collection", detail(of_set)) + detail({"TitleElementLevel": "01", "PartNumber": 2})},
        {"title": detail(of_set, {"TitleElementLevel": "01", "Subtitle": "The north"})},
    )
    assert [record["title"] for record in prefixed] == list(texts.values())
    assert (numbered["title"], numbered["volume"]) == ("Port Stories", "2")
    assert (subtitled["title"], subtitled["expressions"][0]["subtitles"]) == ("Port Stories", {"en": "The north"})


def test_a_download_whose_content_is_sound_or_film_is_no_book(site):
    forms = [element("ProductForm", "ED") + element("PrimaryContentType", kind) for kind in ("01", "06", "10")]
    event = load(site, *(product(number, form=form) for number, form in enumerate(forms)))
    assert (event["counts"]["created"], [one["line"] for one in event["problems"]]) == (1, [4, 5])


def test_the_abstract_is_the_best_public_text_however_its_markup_is_written(site):
    def text(kind, xml, audience="00"):
        return wrap("TextContent", f"<Text>{xml}</Text>", TextType=kind, ContentAudience=audience)

    ways = ["<p>A &amp; B</p><p>C</p>", "&lt;p>A &amp;amp; B&lt;/p>&lt;p>C", "<![CDATA[<P>A &amp; B<P>C]]>"]
    records = loaded(
        site,
        *({"collateral": text("02", "Short") + text("03", way)} for way in ways),
        {"collateral": text("03", "Long") + text("30", "Abstract") + text("04", "One\nTwo")},
        {"collateral": text("03", "For the trade alone", "01") + text("02", "Short")},
    )
    abstracts = [record["expressions"][0]["abstracts"]["en"] for record in records]
    assert abstracts == ["A & B\n\nC"] * 3 + ["Abstract", "Short"]
    assert records[3]["expressions"][0]["table_of_contents_html"] == "One<br>Two"


def test_names_roles_and_identifiers_of_people(site):
    site.load("vocabulary", site.write("terms.csv", books.VOCABULARY))

    def known(kind, value):
        return wrap("NameIdentifier", NameIDType=kind, IDValue=value)

    people = [
        wrap("Contributor", SequenceNumber=10, ContributorRole="A24", PersonNameInverted="Marsh, B & Goldie"),
        wrap("Contributor", known("21", "0000000218250097"), SequenceNumber=2, ContributorRole="B01", KeyNames="Solo"),
        wrap("Contributor", known("16", "0000 0001 2147 9135"), SequenceNumber=3, PersonName="First Author"),
        wrap("Contributor", known("01", "organization:press"), SequenceNumber=1, CorporateName="The Press"),
        wrap("Contributor", known("01", "person:404"), SequenceNumber=4, KeyNames="Family", NamesAfterKey="Given"),
        wrap("Contributor", SequenceNumber=5, ContributorRole="A01", UnnamedPersons="03"),
    ]
    (book,) = loaded(site, {"people": "".join(people)})
    assert [tuple(one[key] for key in ("name", "role", "orcid", "isni", "term")) for one in book["contributors"]] == [
        ("The Press", "author", None, None, "organization:press"),
        ("Solo", "editor", "0000-0002-1825-0097", None, None),
        ("First Author", "author", None, "0000000121479135", None),
        ("Family Given", "author", None, None, None),
        ("Marsh, B & Goldie", "other", None, None, None),
    ]
    assert len(book["authors"]) == len(site.sql("SELECT FROM report.authors")) == 4
    assert codes(site.load("remove", records="organization:press", confirm_reload=True)) == ["record_in_use"]


def test_our_own_terms_are_linked_and_other_codes_stay_subjects(site):
    site.load("vocabulary", site.write("terms.csv", books.VOCABULARY))
    subjects = [
        wrap("Subject", SubjectSchemeIdentifier="24", SubjectSchemeName="Ours", SubjectCode=code)
        for code in ("theme:trade", "region:africa", "theme:unheard-of", "health")
    ]
    publisher = wrap("Publisher", PublishingRole="01", PublisherName="test press")
    assert load(site, product(1, descriptive="".join(subjects), publisher=publisher), igo="oecd")["problems"] == []
    book = site.show(books.isbn(1))
    assert (book["igo"], book["main_theme"], book["regions"]) == ("igo:oecd", "theme:trade", ["region:africa"])
    assert [subject["code"] for subject in book["subjects"]] == ["theme:unheard-of", "health"]
    assert (format_of(book)["publisher"], format_of(book)["publisher_name"]) == ("organization:press", "test press")
    assert codes(load(site, product(2), igo="nobody")) == ["unknown_term"]


def test_the_language_is_the_products_the_headers_the_options_or_undetermined(site):
    def languages(number):
        return site.show(books.isbn(number))["expressions"][0]["language_tags"]

    original = wrap("Language", LanguageRole="02", LanguageCode="swe")
    chinese = wrap("Language", LanguageRole="01", LanguageCode="chi", ScriptCode="Hant")
    header = element("DefaultLanguageOfText", "ger")
    load(site, product(1, languages=chinese), product(2, languages=original), header=header, default_language="fr")
    load(site, product(3, languages=""), default_language="French")
    event = load(site, product(4), product(5, languages=""), product(6, languages=original))
    assert [languages(number) for number in range(1, 7)] == [["zh-Hant"], ["de"], ["fr"], ["en"], ["und"], ["und"]]
    assert [(one["code"], one["line"]) for one in event["problems"]] == [("missing_value", 5)]
    assert codes(load(site, product(7), default_language="Klingonish")) == ["invalid_ticket"]


def test_components_nest_by_their_sequence_numbers(site):
    items = [("10", "Last", None), ("2.1", "Within", "Article"), ("2", "Part", None), ("1", "First", None)]
    items += [("3", None, None), ("3.1", "Orphan", None), ("2.2", "Inner", "section"), ("2.2.1", "Deep", None)]
    event = load(site, product(1, content="".join(feeds.content_item(a, b, kind=c) for a, b, c in items)))
    assert (codes(event), event["counts"]["skipped_components"]) == (["missing_value"], 1)
    assert outline(site.show(books.isbn(1))) == [
        ("chapter", "First", []),
        ("section", "Part", [("article", "Within", []), ("section", "Inner", [("chapter", "Deep", [])])]),
        ("chapter", "Orphan", []),
        ("chapter", "Last", []),
    ]


def test_what_is_no_book_is_skipped_and_counted_and_the_last_of_an_isbn_counts(site):
    event = load(
        site,
        product(1, title=feeds.title_detail("Late, early")),
        *(product(2 + n, form=element("ProductForm", form)) for n, form in enumerate(["AJ", "PK", "SA", None])),
        product(7, notification="89"),
        product(1, title=feeds.title_detail("Late")),
    )
    assert [event["counts"][key] for key in ("products", "created", "skipped", "invalid")] == [7, 1, 6, 0]
    assert codes(event) == ["product_skipped"] * 5 + ["duplicate_identifier"]
    assert event["problems"][0]["message"] == f"Product {books.isbn(2)}: It is skipped, as audio (product form AJ)."
    assert site.show(books.isbn(1))["title"] == "Late"


BAD = {
    "a block update": ({"notification": "04"}, "product_not_supported", "block update"),
    "a deletion": ({"notification": "05", "form": ""}, "product_not_supported", "withdraw"),
    "a stub": ({"form": "", "title": ""}, "product_not_supported", "part of a record"),
    "no title": ({"title": ""}, "missing_value", "no title"),
    "no identifier": ({"isbn": None}, "missing_value", "no ISBN and no DOI"),
    "a check digit": ({"isbn": "9790000000002"}, "invalid_value", "wrong check digit"),
    "a DOI": ({"doi": "10.x"}, "invalid_value", "is not of the form"),
    "no master": ({"related": feeds.related_work("29", books.isbn(9))}, "master_not_found", "non existing master"),
}


@pytest.mark.parametrize("fault", BAD)
def test_a_bad_product_stops_the_feed_unless_it_is_to_be_skipped(site, fault):
    changes, code, words = BAD[fault]
    products = product(1), product(2, **changes), product(3)
    before = site.snapshot()
    (problem,) = load(site, *products)["problems"]
    assert [problem[key] for key in ("severity", "code", "file", "line", "record")] == ["error", code, "feed.xml", 5, 2]
    assert problem["detail"]["product"] == (changes.get("isbn", books.isbn(2)) or "record-2")
    assert words in problem["message"] + problem["hint"]
    assert site.snapshot() == before

    event = load(site, *products, skip_invalid=True)
    assert event["problems"] == [problem | {"severity": "warning"}]
    assert [event["counts"][key] for key in ("products", "created", "skipped", "invalid")] == [3, 2, 1, 1]


@pytest.mark.parametrize("skip_invalid", [False, True])
def test_a_cut_or_ill_formed_feed_stores_nothing(site, skip_invalid):
    whole = feeds.onix(*map(product, range(300)))
    declared = whole.replace("<ONIXMessage", '<!DOCTYPE a [<!ENTITY e "x">]><ONIXMessage')
    before = site.snapshot()
    texts = [whole[:-900], whole[: whole.rindex("<")], whole.replace("Book 299", "&nosuch;"), declared, feeds.onix()]
    for text in texts:
        event = site.load("books", site.write("feed.xml", text), skip_invalid=skip_invalid)
        assert (event["status"], codes(event)) == ("rejected", ["malformed_file"])
    assert site.snapshot() == before


def test_a_feed_that_says_it_is_empty_completes(site):
    assert codes(load(site, "<NoProduct/>")) == ["nothing_stored"]


def test_the_limit_on_a_document_bounds_a_product_and_not_the_file(site):
    site.configure(limits={"document_bytes": "16KiB"})
    assert load(site, *map(product, range(100)))["counts"]["created"] == 100
    event = load(site, product(101), product(102, title=feeds.title_detail("long " * 8000)), skip_invalid=True)
    assert (event["status"], codes(event), event["problems"][0]["line"]) == ("rejected", ["limit_exceeded"], 5)


def test_named_entities_are_read_in_attributes_too(site):
    link = '<Text><p><a href="https://example.org/caf&eacute;">Caf&eacute;&nbsp;&Zcaron;</a></p></Text>'
    (book,) = loaded(site, {"collateral": wrap("TextContent", link, TextType="04")})
    contents = book["expressions"][0]["table_of_contents_html"]
    assert contents == '<p><a href="https://example.org/café">Café\u00a0Ž</a></p>'


def test_a_supplier_checks_a_feed_with_no_database(site):
    feed = site.write(
        "feed.xml", feeds.onix(product(1), product(2, title=""), product(3, form=element("ProductForm", "AJ")))
    )
    event = site.check("books", feed)
    assert [(one["code"], one["line"]) for one in event["problems"]] == [("missing_value", 5), ("product_skipped", 6)]
    event = site.check("books", feed, skip_invalid=True)
    assert [event["counts"][key] for key in ("products", "skipped", "invalid", "errors")] == [3, 2, 1, 0]

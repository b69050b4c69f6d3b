"""Every row of the mapping tables for books and components, and the real files."""

import pytest
from lxml import etree

from harness import EXAMPLES, ROOT
from harness.books import isbn, version
from harness.shelf import codes, expression_in, flatten

EVERY_BOOK_FIELD = f"""<seriesBook>
<title lang="fr">Santé</title><title>Health</title>
<subtitle>At a glance</subtitle><subtitle xml:lang="fr">Panorama</subtitle>
<abstract>One.\n\nTwo.</abstract><abstract lang="French">Un.</abstract>
<language>English</language><language>fra</language>
<issn>99990024</issn><igo>ITU</igo>
<author>person:1</author><author>Test Institute</author>
<theme>trade</theme><theme>theme:health</theme>
<country>AU</country><country>Colombia</country><region>africa</region><region>Europe</region>
<natureOfInformation>form:report</natureOfInformation><natureOfInformation>statistics</natureOfInformation>
<timeRange>1990-2015</timeRange><editionStatement>Second edition</editionStatement><editionYear>2016</editionYear>
<volume>12</volume><issueNumber>3</issueNumber><continuousNumber>140</continuousNumber>
<doi>https://doi.org/10.5555/Health</doi><cover>cover.jpg</cover>
<tableOfContent><ul><li>One &amp; <i>two</i></li></ul></tableOfContent>
<creationDate>2009-03-01T08:00:00+01:00</creationDate><lastUpdate>2012-06-30</lastUpdate>
<publisher>press</publisher><publicationDate>12 May 2016</publicationDate><numberOfPages>200</numberOfPages>
<format type="E"><isbn13>{isbn(1)}</isbn13><filename>health.pdf</filename></format>
<format type="paperback"><isbn13>ISBN 0-306-40615-2</isbn13><publisher>institute</publisher>
<publicationDate>2016-06</publicationDate><availability>forthcoming</availability><numberOfPages>204</numberOfPages>
<bookShopUrl>https://shop.example.org/?a=1&amp;b=2</bookShopUrl></format>
</seriesBook>"""

EVERY_COMPONENT_FIELD = """<section><title>Part one</title><title lang="fr">Première partie</title>
<language>en</language><language>fr</language>
<section><title>Inner</title>
<article><title>Own</title><subtitle>Sub</subtitle><abstract>Résumé</abstract><language>de</language>
<doi>10.5555/own</doi><author>person:1</author><theme>trade</theme><theme>health</theme><country>fra</country>
<region>europe</region><natureOfInformation>report</natureOfInformation><timeRange>2000</timeRange>
<componentContentType>case study</componentContentType><startPage>ix</startPage>
<format type="pdf"><filename>own.pdf</filename><endPage>xii</endPage></format>
<format type="epub"><filename>own.epub</filename></format></article></section></section>
<chapter><title>Inherits</title><filename>c.pdf</filename><startPage>1</startPage><endPage>9</endPage></chapter>"""


def has(found, **expected):
    assert {key: found[key] for key in expected} == expected


def authors(work):
    return [author["term"] for author in work["authors"]]


def test_every_field_of_a_book_is_mapped(shelf):
    shelf.add_serials()
    event = shelf.accepts(en=EVERY_BOOK_FIELD, user="cataloguing")
    assert event["problems"] == []
    book = shelf.show()
    has(book, type="seriesBook", submodel=1305, title="Health", subtitle="At a glance", igo="igo:itu")
    has(book, main_theme="theme:trade", other_themes=["theme:health"], countries=["country:aus", "country:col"])
    has(book, regions=["region:africa", "region:europe"], forms=["form:report", "form:statistics"])
    has(book, time_range="1990-2015", edition_statement="Second edition", edition_year=2016)
    has(book, volume="12", issue="3", number="140", updated_at=book["created_at"])
    assert authors(book) == ["person:1", "organization:institute"]
    assert book["created_at"] > "2020"
    has(book["parent"], type="bookSeries", title="Coastal Studies")

    (expression,) = book["expressions"]
    has(expression, master=True, languages=["en", "fr"], titles={"en": "Health", "fr": "Santé"})
    has(expression, subtitles={"en": "At a glance", "fr": "Panorama"}, abstracts={"en": "One.\n\nTwo.", "fr": "Un."})
    has(expression, doi="10.5555/Health", doi_title="Health", doi_subtitle="At a glance", user="cataloguing")
    has(expression, cover_image="cover.jpg", table_of_contents_html="<ul><li>One &amp; <i>two</i></li></ul>")
    has(expression, created_at="2009-03-01T07:00:00.000Z", updated_at="2012-06-30T00:00:00.000Z")

    pdf, paperback = expression["manifestations"]
    has(pdf, medium="medium:pdf", isbn13=isbn(1), filename="health.pdf", publisher="organization:press")
    has(pdf, publication_date="2016-05-12", availability="availability:published", number_of_pages=200)
    has(pdf, title="Health", subtitle="At a glance", user="cataloguing", bookshop_url=None)
    has(pdf, created_at=book["created_at"], updated_at=book["created_at"])
    has(paperback, medium="medium:paperback", isbn13="9780306406157", publisher="organization:institute")
    has(paperback, publication_date="2016-06", availability="availability:forthcoming", number_of_pages=204)
    has(paperback, bookshop_url="https://shop.example.org/?a=1&b=2", filename=None)


def test_every_field_of_a_component_is_mapped(shelf):
    epub = "<publicationDate>2025</publicationDate><publisher>institute</publisher></format>"
    book = version(1, formats=2, extra=EVERY_COMPONENT_FIELD).replace(
        "1-en.epub</filename></format>", f"e</filename>{epub}"
    )
    assert shelf.accepts(en=book)["problems"] == []
    section, inner, own, inherits = flatten(shelf.show())
    has(section, type="section", title="Part one", components=[inner])
    has(section["expressions"][0], languages=["en", "fr"], titles={"en": "Part one", "fr": "Première partie"})
    has(inner["expressions"][0], languages=["en"], manifestations=[])

    has(own, type="article", title="Own", subtitle="Sub", main_theme="theme:trade", other_themes=["theme:health"])
    has(own, countries=["country:fra"], regions=["region:europe"], forms=["form:report"], time_range="2000")
    has(own, component_content_type="case study")
    assert authors(own) == ["person:1"]
    has(own["expressions"][0], languages=["de"], abstracts={"de": "Résumé"}, doi="10.5555/own", doi_subtitle="Sub")
    pdf, epub = own["expressions"][0]["manifestations"]
    has(pdf, medium="medium:pdf", filename="own.pdf", start_page="ix", end_page="xii", publication_date="2024-05-12")
    has(epub, medium="medium:epub", start_page="ix", publisher="organization:institute", publication_date="2025")

    has(inherits, type="chapter", main_theme="theme:health", countries=[])
    assert authors(inherits) == ["organization:press"]
    has(inherits["expressions"][0], languages=["en"])
    (only,) = inherits["expressions"][0]["manifestations"]
    has(only, medium="medium:pdf", filename="c.pdf", start_page="1", end_page="9", isbn13=None)
    has(only, publisher="organization:press", publication_date="2024-05-12")


def test_the_root_element_gives_the_catalogue_type(shelf):
    shelf.add_serials()
    types = {"standaloneMonograph": "", "seriesBook": "9999-0032", "periodicalIssue": "9999-0059"}
    for number, (root, issn) in enumerate({**types, "journalIssue": "9999-0067"}.items()):
        shelf.accepts(en=version(number, root=root, extra=f"<issn>{issn}</issn>"))
    shown = [shelf.show(number) for number in range(4)]
    assert [(book["submodel"], book["parent"] and book["parent"]["type"]) for book in shown] == [
        (1306, None),
        (1305, "bookSeries"),
        (1308, "bookPeriodical"),
        (1304, "journal"),
    ]


@pytest.mark.parametrize(
    ("written", "stored"),
    [
        ("<![CDATA[<p>A &amp; <b>B</b></p><script>x()</script>]]>", "<p>A &amp; <b>B</b></p>"),
        ("&lt;p onclick='x()'&gt;A &amp;amp; B&lt;/p&gt;", "<p>A &amp; B</p>"),
        ("<h:p xmlns:h='http://www.w3.org/1999/xhtml'>1 &lt; 2<h:br/>B</h:p>", "<p>1 &lt; 2<br>B</p>"),
        ("\n  One\n  Two\n", "One<br>Two"),
    ],
)
def test_a_table_of_contents_is_cleaned_html_however_it_is_written(shelf, written, stored):
    shelf.accepts(en=version(1, extra=f"<tableOfContent>{written}</tableOfContent>"))
    assert shelf.show()["expressions"][0]["table_of_contents_html"] == stored


def test_the_examples_do_what_the_manual_says(site):
    folder = EXAMPLES / "books"
    for type, name in [("vocabulary", "vocabulary.csv"), ("vocabulary", "serials/terms.csv")]:
        site.load(type, EXAMPLES / name)
    site.load("serials", EXAMPLES / "serials/serials.xlsx")
    assert site.load("books", *sorted(folder.glob("*.xml")))["problems"] == []
    assert codes(site.load("books", folder / "incomplete")) == ["component_sequence_mismatch"]
    assert site.load("books", folder / "series")["problems"] == []
    assert codes(site.load("books", folder / "revised/en.xml")) == ["component_sequence_mismatch"]
    assert site.load("books", folder / "revised")["status"] == "needs_confirmation"
    assert site.load("books", folder / "revised", confirm_reload=True)["status"] == "completed"
    assert site.show("10.5555/seas-6-es")


def assert_valid(paths):
    schema = etree.XMLSchema(file=str(ROOT / "config/schemas/loading.xsd"))
    assert paths
    for path in paths:
        schema.assertValid(etree.parse(path))


def test_the_examples_follow_the_schema(tmp_path):
    (tmp_path / "made.xml").write_text(version(1, components=2, abstracts=True, extra=EVERY_COMPONENT_FIELD))
    assert_valid([*(EXAMPLES / "books").rglob("*.xml"), tmp_path / "made.xml"])


def test_the_corpus_follows_the_schema(corpus):
    assert_valid(list((corpus / "oecd").rglob("*.xml")))


def assert_stored_as_in_file(site, path):
    """Returns the record."""
    root = etree.parse(path).getroot()
    book = site.show(root.findtext("format/isbn13"))
    language = root.findtext("language")
    elements = [root, *root.iter("section", "chapter", "article")]
    for element, work in zip(elements, [book, *flatten(book)], strict=True):
        expression = expression_in(work, language)
        title = " ".join(element.findtext("title").split())
        assert (work["type"], expression["titles"][language]) == (element.tag, title), path
        assert expression["doi"] == element.findtext("doi"), path
        assert work["title"] == title or not expression["master"]
    return book


@pytest.mark.optimised
def test_real_books_load_through_kafka_as_their_files_say(cluster, corpus):
    oecd = corpus / "oecd"
    cluster.configure(fetch={"roots": [oecd]})
    cluster.start_daemon()
    tickets = [("vocabulary", "vocabulary.csv"), ("books", "monographs"), ("books", "translated")]
    for type, name in tickets:
        cluster.post({"id": name, "type": type, "files": [(oecd / name).as_uri()]}, key="oecd")
    assert [cluster.event(name)["counts"]["created"] for name in ("monographs", "translated")] == [109, 11]

    monographs = [assert_stored_as_in_file(cluster, path) for path in (oecd / "monographs").iterdir()]
    assert sum(len(flatten(book)) for book in monographs) == 1203
    translated = [assert_stored_as_in_file(cluster, path) for path in (oecd / "translated").iterdir()]
    assert (len(translated), len({book["id"] for book in translated})) == (22, 11)
    assert all(len(chapter["expressions"]) == 2 for book in translated for chapter in flatten(book))


def test_real_issues_attach_to_their_periodicals(site, corpus):
    oecd = corpus / "oecd"
    site.load("vocabulary", oecd / "vocabulary.csv")
    assert set(codes(site.load("books", oecd / "issues"))) == {"parent_not_found"}
    site.load("serials", oecd / "serials.xlsx")
    assert site.load("books", oecd / "issues")["counts"]["created"] == 16
    for path in (oecd / "issues").iterdir():
        serial = site.show(etree.parse(path).findtext("issn"))
        assert assert_stored_as_in_file(site, path)["parent"]["id"] == serial["id"]

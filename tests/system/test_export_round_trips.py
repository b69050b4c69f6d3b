"""Seeded books with awkward text: each export is valid, and loads back as it should.

ACCESSION_SEEDS=40 tries more catalogues.
"""

import json
import os
import random
from contextlib import closing
from pathlib import Path
from xml.sax.saxutils import escape

import pytest

from harness import Site, bepress, books, exports, feeds
from harness.books import element
from harness.exports import export
from harness.feeds import wrap

SEEDS = range(int(os.environ.get("ACCESSION_SEEDS", "1")))
WORDS = [
    *(
        "Ports",
        "The",
        "l’été",
        "AT&T",
        "p < 0.05",
        "<i>in situ</i>",
        "<br>",
        "&amp;",
        "&amp;amp;lt;b&amp;gt;",
        "&#233;",
    ),
    *("]]>", "<![CDATA[", "<!-- x -->", "<?php ?>", "<script>x</script>", '"quoted"', "it's", "back\\slash", "100%"),
    *(
        "=1+1",
        "-2",
        "+x",
        "@home",
        "{doi}",
        "%s%n",
        "a;b",
        "$a",
        "中国経済",
        "الاقتصاد",
        "\u202eevil",
        "👩‍🔬",
        "e\u0301",
    ),
    *("no\u00a0break", "tab\there", "line\nbreak", "two\n\nparagraphs", "\u2028", "Ã©", "&nbsp;", "<", "&", "?"),
]
LANGUAGES = {"en": ["en"], "fr": ["fr-CA"], "es": ["es", "ca"], "zh": ["zh-Hant"], "de": ["gsw"]}
MEDIA = ["pdf", "epub", "html", "spreadsheet", "online", "download", "print", "paperback", "hardback", "binder"]
DOI_ENDS = ["", "(x)", "<1::AID>3.0.CO;2-#", "/é&%20?a", "UP"]
NAMES = ["Plato", "王小明", "Ludwig van Beethoven", "King, Martin Luther, Jr.", "O'Neill, Seán", "A. & B. <i>Co</i>"]


class Maker:
    def __init__(self, site, seed):
        self.site = site
        self.random = random.Random(seed)

    def maybe(self, xml):
        return self.random.choice([xml, ""])

    def text(self, name, most=5, **attributes):
        """Half of them are marked as plain, so that what looks like markup is stored."""
        words = escape(
            " ".join(["W", *self.random.choices(WORDS, k=self.random.randint(1, most))][self.maybe(1) or 0 :])
        )
        start = element(name, "", **attributes).removesuffix(f"</{name}>")
        return f"{start}{words} w{self.maybe('<?accession plain?>')}</{name}>"

    def doi(self, number, language, place=None):
        return books.doi(number, language, place) + self.random.choice(DOI_ENDS)

    def outline(self, depth=0):
        kinds = ["chapter", "article", "section"][: 3 - (depth == 2)]
        chosen = self.random.choices(kinds, k=self.random.randint(depth > 0, 3))
        return [(kind, self.outline(depth + 1) if kind == "section" else []) for kind in chosen]

    def components(self, outline, number, language, place=""):
        xml = ""
        for position, (kind, children) in enumerate(outline):
            inner = self.text("title") + self.components(children, number, language, f"{place}{position}.")
            if kind != "section":
                inner += element("doi", self.doi(number, language, f"{place}{position}"))
                inner += self.maybe(self.text("subtitle")) + self.maybe(self.text("abstract", 20))
                inner += self.maybe(self.maybe("<language>it</language>"))
                pages = "<startPage>xi</startPage>" + self.maybe("<endPage>12</endPage>")
                inner += self.maybe(self.random.choice([pages, wrap('format type="epub"', pages)]))
                inner += self.maybe("<author>person:1</author><theme>trade</theme>") * (language == "en")
            xml += wrap(kind, inner)
        return xml

    def formats(self, number, language):
        xml = ""
        for index, medium in enumerate(self.random.sample(MEDIA, self.random.randint(1, 3))):
            name = f"{self.maybe('texts/')}{number} {language} & {index}.pdf"
            if self.maybe(True):
                self.site.write(f"own/{name}", bepress.pdf(name))
            xml += wrap(
                f'format type="{medium}"',
                self.maybe(element("numberOfPages", 1204)),
                self.maybe(element("bookShopUrl", "https://shop.example.org/é a[1]?q=%zz&b#c#d")),
                isbn13=books.isbn(number, language, index) if number % 4 else None,
                filename=name,
                publicationDate=self.random.choice(["1999", "2016-05", "2024-02-29"]),
                availability=self.random.choice(["published", "forthcoming", "discontinued", "withdrawn"]),
            )
        return xml

    def own_book(self, number):
        outline, master = self.outline(), self.doi(number, "en")
        for language in ["en", *self.random.sample(list(LANGUAGES)[1:], self.random.randint(0, 2))]:
            work = books.WORK_FIELDS + self.maybe("<country>FRA</country><region>europe</region><author>1</author>")
            work += "".join(self.maybe(self.text(name, 1)) for name in ("editionStatement", "volume", "timeRange"))
            xml = wrap(
                "standaloneMonograph",
                work if language == "en" else element("isTranslationOf", master),
                *(element("language", tag) for tag in LANGUAGES[language]),
                self.text("title") + self.maybe(self.text("title", lang="ja")) + self.maybe(self.text("subtitle")),
                self.maybe(self.text("abstract", 40)) + self.maybe(self.text("abstract", lang="ja")),
                self.maybe(element("tableOfContent", "<ul><li>One &amp; <b>two</b> &lt;3</li></ul>")),
                self.formats(number, language),
                self.components(outline, number, language),
                doi=master if language == "en" else self.doi(number, language),
                publisher="organization:press",
            )
            self.site.write(f"own/{number}-{language}.xml", xml)

    def product(self, number):
        orcid = wrap("NameIdentifier", NameIDType="21", IDValue="0000-0002-1825-0097")
        people = [feeds.contributor(name, self.random.choice(["A01", "B01", "B06", "A12"])) for name in NAMES]
        people += [feeds.contributor("Josiah Carberry", extra=orcid)]
        people += [wrap("Contributor", self.text("CorporateName"), ContributorRole="A01")]
        series = wrap(
            "TitleElement", self.maybe("<PartNumber>4</PartNumber>"), self.text("TitleText"), TitleElementLevel="02"
        )
        subjects = [
            wrap("Subject", self.text("SubjectHeadingText"), SubjectSchemeIdentifier=scheme)
            for scheme in self.random.sample(["10", "20", "24", "93", "ZZ", None], 3)
        ]
        return feeds.product(
            number,
            doi=True,
            title=wrap("TitleDetail", wrap("TitleElement", self.text("TitleText"))),
            people="".join(self.random.sample(people, 3)),
            descriptive="".join(subjects) + self.maybe(wrap("Collection", wrap("TitleDetail", series))),
            publisher=wrap("Publisher", self.text("PublisherName")),
        )

    def fill(self):
        for number in range(1, 25):
            self.own_book(number)
        self.site.write("feed.xml", feeds.onix(*map(self.product, range(100, 120))))
        self.site.load("vocabulary", self.site.write("terms.csv", books.VOCABULARY))
        event = self.site.load("books", self.site.inbox / "own", self.site.inbox / "feed.xml")
        assert event["counts"]["created"] == 44, event["problems"][:3]


@pytest.fixture(scope="module", params=SEEDS)
def filled(request, services, tmp_path_factory):
    with closing(Site(services, tmp_path_factory.mktemp("seeded") / "site")) as site:
        site.configure(export=exports.SETTINGS)
        Maker(site, request.param).fill()
        yield site


def texts_by_doi(site, abstracts):
    query = "SELECT doi, doi_title, doi_subtitle, abstracts FROM expression WHERE doi IS NOT NULL"
    return {doi: (*titles, abstracts(by_language or {})) for doi, *titles, by_language in site.sql(query)}


def test_our_own_xml_reloads_as_unchanged_with_its_full_texts(filled):
    written = export(filled, "books")
    assert written.problems == [] and any(path.suffix == ".pdf" for path in written.files)
    before = filled.snapshot()
    counts = filled.load("books", written.path, confirm_reload=True)["counts"]
    assert (counts["unchanged"], counts["updated"], counts["created"]) == (24, 0, 0)
    assert filled.snapshot() == before


@pytest.mark.parametrize("with_vocabulary", [False, True])
@pytest.mark.parametrize("format", ["onix", "crossref"])
def test_a_feed_loads_into_an_empty_catalogue_and_exports_the_same(filled, site, format, with_vocabulary):
    if with_vocabulary:
        site.load("vocabulary", filled.inbox / "terms.csv")
    first = export(filled, format)
    assert first.told() == []
    site.configure(export=exports.SETTINGS)
    event = site.load("books", first.path)
    assert event["counts"]["created"] == 44, event["problems"][:3]
    assert export(site, format).content.splitlines() == first.content.splitlines()

    def abstracts(by_language):
        """JATS has paragraphs, and no line breaks in them."""
        return {key: text.replace("\n\n", "\n") if format == "crossref" else text for key, text in by_language.items()}

    assert texts_by_doi(site, abstracts) == texts_by_doi(filled, abstracts)


def test_every_export_is_valid(filled, corpus):
    for format in ("books", "onix", "crossref", "marcxml"):
        exports.assert_valid(format, [path for path in export(filled, format).files if path.suffix != ".pdf"], corpus)
    exports.assert_valid_marcxml(export(filled, "marcxml").path)
    assert exports.marc_complaints(export(filled, "marc").path) == []
    cells = [cell for row in export(filled, "kbart").rows() for cell in row.values()]
    assert cells and not any(cell.startswith(tuple('=+-@"')) for cell in cells)


@pytest.mark.optimised
def test_every_language_and_country_has_a_code_that_the_schemas_take(site, corpus):
    def listed(standard):
        return json.loads(Path(f"/usr/share/iso-codes/json/iso_{standard}.json").read_text())[standard]

    tags = {entry["alpha_3"] for part in ("639-2", "639-3", "639-5") for entry in listed(part)} - {"qaa-qtz"}
    tags |= {f"en-{country['alpha_2']}" for country in listed("3166-1")}
    tags |= {f"en-{script['alpha_4']}" for script in listed("15924")} | {"es-419", "en-UK", "ru-SU"}
    chapters = [
        books.Component("C", books.doi(1, "en", place), extra=element("language", tag))
        for place, tag in enumerate(sorted(tags))
    ]
    site.configure(export=exports.SETTINGS)
    site.load("vocabulary", site.write("terms.csv", books.VOCABULARY))
    assert site.load("books", site.write("book.xml", books.version(1, components=chapters)))["status"] == "completed"
    for format in ("onix", "crossref"):
        exports.assert_valid(format, export(site, format).files, corpus)

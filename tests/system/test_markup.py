"""One cleaner reads the markup of every loader."""

from xml.sax.saxutils import escape

import pytest

from harness import books
from harness.bepress import write_document
from harness.shelf import codes
from workbooks import workbook

JATS = "<jats:sec><jats:title>Scope</jats:title><jats:p>Eels of the Loire.</jats:p></jats:sec>"
LIST = "<sec><title>Sites</title><list><list-item><p>Nantes</p></list-item><list-item>Tours</list-item></list></sec>"
HEADINGS = ["ISSN", "Medium", "Availability", "IGO", "AuthorID", "IGO Main theme", "Language", "Main Title"]


@pytest.mark.parametrize(
    ("soup", "text", "warnings"),
    [
        (JATS + LIST, "Scope\n\nEels of the Loire.\n\nSites\n\nNantes\n\nTours", ["markup_removed"]),
        ("The <Head> of the <table>, if n<30", "The <Head> of the <table>, if n<30", []),
        ("<p>The <Frame> &amp; <i>its</i> use</p>", "The <Frame> & its use", ["markup_removed"]),
    ],
)
def test_books_serials_and_articles_read_a_text_alike(shelf, tmp_path, soup, text, warnings):
    site = shelf.site
    book = shelf.accepts(en=books.version(1, extra=f"<abstract>{escape(soup)}</abstract>"))
    row = [books.issn(1), "pdf", "published", "oecd", "organization:press", "theme:trade", "en", "Eels", soup]
    sheets = {"Book series": [[*HEADINGS, "Marketing blurb"], row]}
    serial = site.load("serials", site.write("serials.xlsx", workbook(sheets)))
    site.load("bepress", write_document(tmp_path, "pub/1", abstract=soup, title=soup), files="none")
    for id in (books.isbn(1), books.issn(1), "pub/1"):
        assert list(site.show(id)["expressions"][0]["abstracts"].values()) == [text]
    assert site.show("pub/1")["title"] == " ".join(text.split())
    assert codes(book, "warning") == codes(serial, "warning") == warnings


def test_jats_may_stand_in_a_book_as_elements(shelf):
    abstract = f'<abstract xmlns:jats="urn:jats"><jats:title>Summary</jats:title>{JATS}</abstract>'
    shelf.accepts(en=books.version(1, extra=abstract))
    assert shelf.show()["expressions"][0]["abstracts"] == {"en": "Summary\n\nScope\n\nEels of the Loire."}


def test_an_address_that_a_field_has_no_room_for_is_named(shelf, tmp_path):
    link = '<abstract>See <a href="https://example.org/a">this</a>.</abstract>'
    picture = '<tableOfContent><p>One<img src="https://example.org/b.png"/></p></tableOfContent>'
    first, second = shelf.accepts(en=books.version(1, extra=link + picture))["problems"]
    assert ("https://example.org/a" in first["hint"], "https://example.org/b.png" in second["message"]) == (True, True)
    archive = write_document(tmp_path, "pub/1", abstract='<p>Talk</p><iframe src="https://example.org/c"></iframe>')
    [problem] = shelf.site.load("bepress", archive, files="none")["problems"]
    assert (problem["code"], "https://example.org/c" in problem["message"]) == ("markup_removed", True)

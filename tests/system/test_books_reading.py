"""What the reader forgives, and what it reports with file and line."""

import re

import pytest

from harness import run
from harness.books import isbn, version
from harness.shelf import codes

BOOK = version(1, components=1)
END = "</standaloneMonograph>"
LAST_LINE = BOOK.count("\n")


def check(folder, text):
    """The problems as `check` prints them."""
    (folder / "en.xml").write_text(text)
    result = run("check", "books", folder / "en.xml")
    return re.findall(r"en\.xml:(\d+): (\w+): (.*) \[(\w+)\]", result.stdout + result.stderr)


@pytest.mark.parametrize(
    ("added", "code", "words"),
    [
        ("<subtitel>x</subtitel>", "unknown_field", "no element <subtitel>"),
        ("<startPage>1</startPage>", "unknown_field", "no element <startPage>"),
        ("<issn>9999-0016</issn>", "unknown_field", "belongs to no serial"),
        ("<subtitle lnag='fr'>x</subtitle>", "unknown_field", "no attribute lnag"),
        ("<author><name>x</name></author>", "unknown_field", "holds text only"),
        ("<subtitle>x<abstract>y</abstract></subtitle>", "unknown_field", "holds text only"),
        ("<chapter><title>x</title><chapter/></chapter>", "unknown_field", "no element <chapter>"),
        ("<chapter><titel>x</titel></chapter>", "unknown_field", "no element <titel>"),
        ("<chapter><title>x</title>loose</chapter>", "invalid_value", 'the text "loose"'),
        ("<doi>10.5555/second</doi>", "invalid_value", "more than one <doi>"),
        ("<title>Second</title>", "invalid_value", "already a <title> in the language en"),
        ("<subtitle lang='fr' xml:lang='de'>x</subtitle>", "invalid_value", "both fr and de"),
        ("<editionYear>16</editionYear>", "invalid_value", "four digits"),
        ("<numberOfPages>12 p.</numberOfPages>", "invalid_value", "whole number"),
        ("<bookShopUrl>javascript:x()</bookShopUrl>", "invalid_value", "https://"),
        ("<creationDate>12-05-2016</creationDate>", "invalid_value", "(2016-05-12) or 5 December 2016 (2016-12-05)"),
        ("<format type='epub'><isbn13>9780306406158</isbn13></format>", "invalid_value", "wrong check digit"),
        (f"<isbn13>{isbn(2)}</isbn13>", "invalid_value", "two ISBNs"),
        (f"<isbn13>{isbn(2)}</isbn13><format type='epub'/>", "invalid_value", "needs a single format"),
        pytest.param(
            "<chapter><title>x</title>" + "<format type='pdf'/>" * 200 + "</chapter>",
            "invalid_value",
            "more than 100",
            id="200 formats",
        ),
        (f"<format><isbn13>{isbn(2)}</isbn13></format>", "missing_value", "has no type"),
        ("<chapter/>", "missing_value", "has no title"),
        ("<section><title> </title></section>", "missing_value", "has no title"),
        ("<language>Frnch</language>", "unknown_term", "Frnch"),
        (f"<format type='epub'><isbn13>{isbn(1)}</isbn13></format>", "duplicate_identifier", "en.xml:11"),
        ("<chapter><title>x</title><doi>10.5555/1-EN</doi></chapter>", "duplicate_identifier", "en.xml:8"),
    ],
)
def test_one_fault_gives_one_error_on_its_line(tmp_path, added, code, words):
    problems = check(tmp_path, BOOK.replace(END, added + END))
    ((line, severity, message, found),) = (problem for problem in problems if "Both are loaded" not in problem[2])
    assert (int(line), severity, found) == (LAST_LINE, "error", code)
    assert words in message


def test_a_format_needs_an_isbn_unless_its_book_has_a_doi(tmp_path):
    with_format = BOOK.replace(END, "<format type='epub'/>" + END)
    assert check(tmp_path, with_format) == []
    problems = check(tmp_path, with_format.replace("<doi>10.5555/1-en</doi>", ""))
    assert problems == [(str(LAST_LINE), "error", "<format> has no isbn13.", "missing_value")]


@pytest.mark.parametrize("name", ["igo", "author", "theme", "language", "title", "format"])
def test_a_required_element_may_not_be_missing(tmp_path, name):
    text = re.sub(f"<{name}[ >].*</{name}>", f"<{name}/>", version(1))
    assert check(tmp_path, text) == [("2", "error", f"<standaloneMonograph> has no {name}.", "missing_value")]


def test_a_book_needs_a_title_in_its_first_language(tmp_path):
    ((_, _, message, _),) = check(tmp_path, version(1).replace("<title>", "<title lang='fr'>"))
    assert "no title in its first language, en" in message


def test_a_misspelt_name_gets_the_nearest_known_one(shelf):
    assert (
        "<natureOfInformation>" in shelf.refuses("unknown_field", en=version(1, extra="<naturefInformation/>"))["hint"]
    )
    assert "<seriesBook>" in shelf.refuses("unknown_field", en=version(1, root="serieBook"))["hint"]
    assert "theme:trade" in shelf.refuses("unknown_term", en=version(1, extra="<theme>trades</theme>"))["hint"]


def test_an_unknown_medium_gets_the_list_of_media(shelf):
    problem = shelf.refuses("unknown_term", en=version(1).replace('type="pdf"', 'type="wax cylinder"'))
    assert problem["hint"].startswith("Use one of pdf, epub, html, ")


def test_case_namespaces_order_and_empty_elements_are_forgiven(shelf):
    event = shelf.accepts(
        en=f"""<k:STANDALONEMONOGRAPH xmlns:k="urn:k" xmlns="urn:other" xsi:schemaLocation="urn:k loading.xsd"
        xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><Chapter><k:Title>One</k:Title><format/><doi/></Chapter>
        <Format Type="PDF"/><Isbn13>{isbn(1)}</Isbn13><!-- note --><isTranslationOf/><volume> </volume><issn/>
        <Title> Cafe\u0301\n <![CDATA[& co]]></Title><Theme>HEALTH</Theme><author>press</author><igo>un</igo>
        <LANGUAGE>en-GB</LANGUAGE></k:STANDALONEMONOGRAPH>"""
    )
    book = shelf.show()
    assert (event["problems"], book["title"], book["volume"]) == ([], "Café & co", None)
    assert book["components"][0]["expressions"][0]["titles"] == {"en": "One"}


def test_numbers_may_have_been_through_a_spreadsheet(shelf):
    def book(pages):
        extra = f"<editionYear>2016.0</editionYear><numberOfPages>{pages}</numberOfPages>"
        return version(1, extra=extra)

    for pages in ("1,000", "12.5", "1.204"):
        shelf.refuses("invalid_value", en=book(pages))
    for pages in ("1204.0", "1204,00", "1,204", "1\u202f204"):
        shelf.reloads(en=book(pages))
        shown = shelf.show()
        assert (shown["edition_year"], shown["expressions"][0]["manifestations"][0]["number_of_pages"]) == (2016, 1204)


def test_what_is_left_out_is_a_warning(shelf):
    extra = """<subtitle>CO<sub>2</sub></subtitle><abstract><p>One.</p><p>Two.</p></abstract>
    <chapter id="c1"><title>x</title><startPage>9</startPage><endPage>3</endPage></chapter>"""
    event = shelf.accepts(en=version(1, extra=extra))
    assert codes(event, "warning") == ["markup_removed", "markup_removed", "unknown_field", "invalid_value"]
    expression = shelf.show()["expressions"][0]
    assert (expression["subtitles"], expression["abstracts"]) == ({"en": "CO₂"}, {"en": "One.\n\nTwo."})


def test_an_entity_declaration_is_refused_by_name(shelf):
    book = version(1).replace("<standalone", '<!DOCTYPE a [<!ENTITY press "Press">]><standalone', 1)
    assert 'an entity declaration ("press")' in shelf.refuses("malformed_file", en=book)["message"]


def test_one_event_lists_the_problems_of_all_files_and_none_leaves_a_row(shelf):
    before = shelf.site.snapshot()
    event = shelf.send(
        good=version(1, components=2),
        broken=version(2).replace("</title>", "</titel>"),
        values=version(3, extra="<editionYear>x</editionYear>\n<region>Mars</region>"),
        short=version(1, "fr", 1),
        orphan=version(4, "fr"),
    )
    assert sorted((problem["file"], problem["line"], problem["code"]) for problem in event["problems"]) == [
        ("broken.xml", 7, "malformed_file"),
        ("orphan.xml", 3, "master_not_found"),
        ("short.xml", 10, "component_sequence_mismatch"),
        ("values.xml", 12, "invalid_value"),
        ("values.xml", 13, "unknown_term"),
    ]
    assert (event["counts"]["errors"], shelf.site.snapshot()) == (5, before)


@pytest.mark.parametrize(
    ("master", "code"),
    [
        (BOOK.replace(END, ""), "malformed_file"),
        (BOOK[:90], "malformed_file"),
        ("", "malformed_file"),
        (BOOK.replace("standaloneMonograph", "book"), "unknown_field"),
        (BOOK.replace(isbn(1), isbn(1)[:-1] + "X"), "invalid_value"),
        (BOOK.replace(">en<", ">Englsh<"), "unknown_term"),
        (BOOK.replace("chapter>", "chaptre>"), "unknown_field"),
        (BOOK.replace("<title>Book 1 (en)</title>", ""), "missing_value"),
    ],
    ids=["unclosed", "cut", "empty", "root", "isbn", "language", "chapter", "title"],
)
def test_a_broken_master_brings_no_errors_on_its_other_files(shelf, master, code):
    shelf.refuses(code, en=master, fr=version(1, "fr", 1), files={"1-en.pdf": b"%PDF-1.4"})


def test_check_applies_the_rules_that_need_no_catalogue(shelf):
    shelf.refuses("component_sequence_mismatch", check=True, en=BOOK, fr=version(1, "fr", 2))
    shelf.refuses("component_sequence_mismatch", check=True, es=version(1, "es", 1), fr=version(1, "fr", 2))
    shelf.refuses("type_mismatch", check=True, en=BOOK, fr=version(1, "fr", 1, root="seriesBook"))
    shelf.refuses("fulltext_not_matched", check=True, en=BOOK, files={"other.pdf": b"%PDF-1.4"})
    assert shelf.send(check=True, fr=version(1, "fr", extra="<theme>unknown-here</theme>"))["problems"] == []

"""Values that could be misread in silence, and hints that must not lead to wrong data."""

import pytest

from harness import EXAMPLES
from harness.bepress import write_document
from harness.books import issn, version
from harness.marc import split
from harness.shelf import codes, expression_in
from test_serials import TERMS, faults, load, row

A, B, C = map(issn, range(1, 4))


def book(extra):
    return version(1, extra=extra)


def with_doi(doi):
    return version(1).replace("10.5555/1-en", doi)


def only_problem(site, text):
    (problem,) = site.check("books", site.write("en.xml", text))["problems"]
    return problem


@pytest.mark.parametrize("field", ["country", "language"])
def test_a_placeholder_is_no_code(site, field):
    texts = ["N/A", "n/a", "N.A.", "n.d.", "N A", "N–A"]
    event = site.check("books", site.write("en.xml", book("".join(f"<{field}>{text}</{field}>" for text in texts))))
    assert [problem["code"] for problem in event["problems"]] == ["unknown_term"] * len(texts)
    assert not any("Did you mean" in problem["hint"] for problem in event["problems"])


def test_real_codes_and_initials_are_still_countries(site):
    countries = "".join(f"<country>{text}</country>" for text in ["NA", "country: nam", "U.K.", "U.S.A.", "Viet-Nam"])
    assert site.check("books", site.write("en.xml", book(countries)))["problems"] == []


def test_a_placeholder_is_no_language_of_a_slug_or_an_article(site, tmp_path):
    assert site.load("slugs", site.write("s.csv", "slug,label,language\nt.1,One,n/a\n"))["status"] == "rejected"
    archive = write_document(tmp_path / "archive", "pub/1", fields={"language": "N/A"})
    assert codes(site.load("bepress", archive, files="none"), "warning") == ["invalid_value"]
    assert site.sql("SELECT DISTINCT languages FROM expression") == [(["und"],)]


@pytest.mark.parametrize(
    ("written", "stored", "warnings"),
    [
        ("CO&lt;sub&gt;2&lt;/sub&gt;", "CO₂", ["markup_removed"]),
        ("R&amp;amp;D &amp;eacute;", "R&D é", ["markup_removed"]),
        ("<![CDATA[<p>One <i>two</i></p><p>a < b</p>]]>", "One two\n\na < b", ["markup_removed"]),
        ("<![CDATA[a < b, <5 years, c > d; R&D; <table>]]>", "a < b, <5 years, c > d; R&D; <table>", []),
    ],
)
def test_escaped_html_leaves_plain_text(shelf, written, stored, warnings):
    event = shelf.accepts(en=book(f"<subtitle>{written}</subtitle><abstract>{written}</abstract>"))
    assert codes(event, "warning") == warnings * 2
    expression = expression_in(shelf.show(), "en")
    assert (expression["abstracts"], expression["subtitles"]) == ({"en": stored}, {"en": " ".join(stored.split())})


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        ("<language>Deutsch</language>", "Give one language"),
        ("<language>Eng.</language>", "Give one language"),
        ("<language>Englsh</language>", "Did you mean English?"),
        ("<country>EU</country>", "is a region"),
        ("<country>none</country>", "leave the value out"),
        ("<country>Phillipines</country>", "Did you mean country:phl"),
        ("<country>Netherlands; France</country>", "repeat the element"),
        ("<country>France, Spain</country>", "repeat the element"),
        ("<isbn13>9.78926E+12</isbn13>", "A spreadsheet took it for a number"),
        ("<creationDate>2016-02-30</creationDate>", "no such date"),
        ("<creationDate>12-05-2016</creationDate>", "Write the year first"),
        ("<chapters><chapter><title>x</title></chapter></chapters>", "Remove the tags <chapters>"),
        ("<chaptre><title>x</title></chaptre>", "Did you mean <chapter>?"),
    ],
)
def test_a_hint_names_the_cure(site, extra, words):
    problem = only_problem(site, book(extra))
    assert words in problem["hint"]
    assert problem["message"].endswith(".")


def test_a_book_without_the_masters_fields_may_be_a_translation(site):
    assert only_problem(site, version(1).replace("<igo>igo:oecd</igo>", ""))["hint"] == (
        "Add an <igo> with a value. If this is a translation, give its master's ISBN in <isTranslationOf> instead."
    )


def test_a_workbook_sent_as_books_is_told_of_serials(site):
    for send in (site.check, site.load):
        (problem,) = send("books", EXAMPLES / "serials/serials.xlsx")["problems"]
        assert "the type serials" in problem["hint"]


def test_a_table_of_slugs_without_a_header_is_told_of_one(site):
    (problem,) = site.check("slugs", site.write("s.csv", "t.1,One\nt.2,Two\n"))["problems"]
    assert "header" in problem["hint"]


def test_a_full_text_alone_is_told_the_nearest_stored_filename(shelf):
    shelf.accepts(en=version(1, components=3), fr=version(1, "fr", components=3))
    assert "the filename 1-fr.pdf." in shelf.refuses("fulltext_not_matched", files={"1_FR.pdf": b"%PDF-1.4\n"})["hint"]
    assert "catalogue has" not in shelf.refuses("fulltext_not_matched", files={"other.pdf": b"%PDF-1.4\n"})["hint"]


def test_a_full_text_that_is_no_pdf_loads_with_a_warning(shelf):
    event = shelf.accepts(en=version(1), files={"1-en.pdf": "Access denied"})
    assert codes(event, "warning") == ["malformed_file"]
    assert len(shelf.site.stored_files()) == 1


@pytest.mark.parametrize(
    ("content", "kind"), [(b"", "an empty file"), (b"<html><body>x</body></html>", "an HTML page")]
)
def test_an_archives_false_pdf_is_named(site, tmp_path, content, kind):
    archive = write_document(tmp_path / "archive", "pub/1", {"fulltext.pdf": content})
    (problem,) = site.load("bepress", archive, files="archive")["problems"]
    assert problem["message"] == f"The archive's fulltext.pdf is no PDF but {kind}."


@pytest.mark.parametrize(
    ("written", "stored", "warnings"),
    [
        ("https://doi.org/10.5555/a%2Fb%3Fc?utm=1#top", "10.5555/a/b?c", []),
        ("https://doi.org/10.5555/(SICI)1:2%3C3::A%3E3.0.CO;2-#", "10.5555/(SICI)1:2<3::A>3.0.CO;2-#", []),
        ("10.5555/a?b", "10.5555/a?b", []),
        ("10.5555/a.", "10.5555/a.", ["invalid_value"]),
        ("10.5555/g–h", "10.5555/g–h", ["invalid_value"]),
    ],
)
def test_a_doi_is_kept_whole_and_a_doubtful_one_is_pointed_out(shelf, written, stored, warnings):
    assert codes(shelf.accepts(en=with_doi(written)), "warning") == warnings
    assert expression_in(shelf.show(), "en")["doi"] == stored


@pytest.mark.parametrize("written", ["10.5555/c;10.5555/d", "10.5555/c,https://doi.org/10.5555/d"])
def test_two_dois_are_not_one(site, written):
    problem = only_problem(site, with_doi(written))
    assert (problem["severity"], problem["message"]) == ("error", f'The doi "{written}" is more than one DOI.')


def test_an_update_before_the_creation_is_pointed_out(site):
    problem = only_problem(site, book("<creationDate>2030-01-01</creationDate><lastUpdate>2001</lastUpdate>"))
    assert problem["severity"] == "warning"
    assert "before the creationDate" in problem["message"]


def test_a_number_or_a_year_before_christ_is_no_year_of_ours(site):
    dates = ["No. 1234, 1873", "n° 1234-1240 (1873)", "Victoria, B.C., 1873", "1850 B.C.", "1850-1800 BCE"]
    event, records = split(
        site, "objid,label,dc:date\n" + "".join(f'{n},L,"{d}"\n' for n, d in enumerate(dates)), "csvdc"
    )
    years = [(record["cmr"].get("pubmin", "")[:4], record["cmr"].get("pubmax", "")[:4]) for record in records]
    assert years == [("1873", "1873")] * 3 + [("", "")] * 2
    assert codes(event, "warning") == ["invalid_value"] * 2


class TestSerials:
    @pytest.fixture(autouse=True)
    def terms(self, site):
        site.load("vocabulary", site.write("terms.csv", TERMS))

    def test_a_row_that_contradicts_the_work_is_pointed_out(self, site):
        event = load(
            site,
            row(A),
            row(B, media=A, medium="print", periodicity="monthly"),
            row(C, of=A, language="fr", Country="France", periodicity="weekly"),
        )
        assert event["status"] == "completed"
        assert faults(event, "warning") == [
            ("master_value_kept", 3, "Periodicity"),
            ("master_value_kept", 4, "Country"),
        ]
        assert event["problems"][1]["message"].endswith("Country, Periodicity.")

    def test_another_serials_issn_as_issn_l_is_pointed_out(self, site):
        assert faults(load(site, row(A), row(B, issn_l=A)), "warning") == [("duplicate_identifier", 3, "ISSN-L")]
        assert faults(load(site, row(C, issn_l=A)), "warning") == [("duplicate_identifier", 2, "ISSN-L")]

    def test_a_periodicity_with_two_meanings_gets_the_list(self, site):
        (problem,) = load(site, row(A, periodicity="biannual"))["problems"]
        assert problem["hint"].startswith("Use one of daily")

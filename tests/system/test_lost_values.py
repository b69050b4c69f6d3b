"""Tables, MARC records and articles whose values would be lost, garbled or invented."""

import pytest

from harness import books, exports, feeds
from harness.bepress import write_document
from harness.books import issn
from harness.exports import export
from harness.marc import binary, codes_of, split
from test_serials import TERMS, faults, load, row, table
from workbooks import raw_workbook, workbook

pytestmark = pytest.mark.optimised
A, B = issn(1), issn(2)


def labels(site):
    return [label for (label,) in site.sql("SELECT label #>> '{none,0}' FROM slug ORDER BY slug")]


def make_slugs(site, *names):
    site.load("slugs", site.write("slugs.csv", "slug,label\n" + "".join(f"h.{name},Good\n" for name in names)))


def mrk(title, number):
    return f"=LDR  00000nam a2200000 a 4500\n=245  00$a{title}\n=490  0\\$v{number}\n\n"


def test_all_leaves_out_a_record_in_doubt_and_its_index_approves_it(site):
    titles = ["Ke$ha and her times.", "The $50 note.", "Ca$h", "Odd {squiggle} sign", "Price in $"]
    records = [mrk(title, number) for number, title in enumerate(titles, 1)]
    records += [mrk("Joined", "no. 6 (pt. 2)"), mrk("Sound$h[microform].", 7), mrk("Plain$hmicroform", 8)]
    make_slugs(site, 1, 2, 3, 4, 5, 62, 7, 8)
    event, _ = split(site, "".join(records), "marcoocihm", prefix="h")
    assert site.run("preview", event["ticket_id"]).stdout.count("  in doubt ") == 6

    stored = site.load("metadata.store", split=event["ticket_id"], approve="all")
    assert (codes_of(stored), stored["counts"]["skipped"]) == (["record_in_doubt"] * 6, 6)
    assert "joined into the identifier 62" in stored["problems"][5]["message"]
    assert labels(site) == ["Good"] * 6 + ["Sound", "Plain"]
    assert site.load("metadata.store", split=event["ticket_id"], approve=[6])["problems"] == []
    assert labels(site)[5] == "Joined"


def test_latin1_under_a_marc8_leader_is_in_doubt_and_marc8_is_not(site):
    latin1 = ["La société des pêcheurs", "Café society", "Histoire générale", "Länder", "Le français", "São Paulo"]
    marc8 = [b"Soci\xe2et\xe2e", b"Espa\xe4na", b"Dvo\xe9r\xe2ak", b"Fran\xf0cais", b"R\xe3ole", b"M\xe8unchen"]
    titles = [title.encode("latin1") for title in latin1] + marc8
    file = b"".join(binary(("245", b"00$a" + one), ("490", f"0 $v{n}"), coding=" ") for n, one in enumerate(titles))
    make_slugs(site, *range(12))
    event, _ = split(site, file, prefix="h")
    stored = site.load("metadata.store", split=event["ticket_id"])
    assert [problem["record"] for problem in stored["problems"]] == [1, 2, 3, 4, 5, 6]
    assert set(labels(site)) == {"Good", "Société", "España", "Dvořák", "Français", "Rôle", "München"}


def test_unknown_replaces_no_label(site):
    site.load("slugs", site.write("slugs.csv", "slug,label,language\nh.1,By-laws,\nh.2,Règlements,fr\nh.3,,\n"))
    event, _ = split(site, b"objid,dc:subject\n1,Ports\n2,Ports\n3,Ports\n", "csvdc", prefix="h")
    stored = site.load("metadata.store", split=event["ticket_id"])
    assert [record["title"] for record in stored["records"]] == ["By-laws", "Règlements", "[unknown]"]
    assert labels(site) == ["By-laws", None, "[unknown]"]


def test_a_mediums_full_stop_follows_the_title_without_a_space(site):
    _, (record,) = split(site, mrk("Eels again$h[electronic resource].$nPart 2", 1))
    assert "Eels again. Part 2" in str(record["cmr"])


def test_a_quoted_value_that_holds_whole_rows_is_an_error_and_prose_is_not(site):
    event = site.load("vocabulary", site.write("a.csv", 'id,label\ntheme:a,"Alpha\ntheme:b,Beta\ntheme:c,Disk 5"\n'))
    assert (event["status"], codes_of(event)) == ("rejected", ["malformed_file"])
    prose = 'id,label\ntheme:a,"Ports,\nships, and 1,000 cranes,\nand tugs"\n'
    assert site.load("vocabulary", site.write("b.csv", prose))["status"] == "completed"


@pytest.mark.parametrize("heading", ["Is translaton of", "DOl", "D0I", "Master Main Titel 2", "Periodicty"])
def test_a_heading_that_is_nearly_a_known_one_is_an_error(site, heading):
    path = site.write("serials.xlsx", workbook({"Journal": table([row(A, **{heading: "x", "Notes": "y"})])}))
    event = site.check("serials", path)
    assert (faults(event), faults(event, "warning")) == (
        [("unknown_field", 1, heading)],
        [("unknown_field", 1, "Notes")],
    )


def test_so_is_such_a_tab_and_such_a_heading_in_other_tables(site):
    sheets = {"Journal": table([row(A)]), "Periodicles": table([row(B)])}
    events = [
        site.check("serials", site.write("serials.xlsx", workbook(sheets))),
        site.check("metadata.split", site.write("dc.csv", "objid,dc:title,dc:creater\n1,T,A\n"), format="csvdc"),
        site.check("slugs", site.write("slugs.csv", "slug,lable\nh.1,A\n")),
    ]
    assert [(event["status"], codes_of(event)) for event in events] == [("rejected", ["unknown_field"])] * 3


def test_a_workbooks_superscript_keeps_its_meaning(site):
    raised = '<r><t>10</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>6</t></r><r><t> tons</t></r>'
    cells = [["<t>id</t>", "<t>label</t>"], ["<t>theme:a</t>", raised]]
    rows = "".join(
        "<row>" + "".join(f'<c t="inlineStr"><is>{one}</is></c>' for one in line) + "</row>" for line in cells
    )
    site.load("vocabulary", site.write("terms.xlsx", raw_workbook(rows)))
    assert site.sql("SELECT label FROM term WHERE id = 'theme:a'") == [("10⁶ tons",)]


def test_only_the_oecds_serials_get_its_address(site):
    site.load("vocabulary", site.write("terms.csv", TERMS))
    load(site, row(A), row(B, IGO="un"))
    assert [one["title_url"] for one in export(site, "kbart").rows()] == [
        f"https://www.oecd-ilibrary.org/content/serial/{A}",
        "",
    ]
    site.configure(serials={"ilibrary_url": "https://library.example.org/{issn}"})
    load(site, row(B, IGO="un"), confirm_reload=True)
    assert export(site, "kbart").rows()[1]["title_url"] == f"https://library.example.org/{B}"


def test_check_does_not_reject_a_term_that_a_vocabulary_may_have_added(site):
    added = "medium:braille,Braille\ncountry:xkx,Kosovo\navailability:reprinting,Reprinting\nperiodicity:lunar,Lunar\n"
    site.load("vocabulary", site.write("terms.csv", TERMS + added))
    site.load("vocabulary", site.write("more.csv", books.VOCABULARY))
    values = {"medium": "braille", "Country": "Kosovo", "Availability": "reprinting", "periodicity": "lunar"}
    serials = site.write("serials.xlsx", workbook({"Journal": table([row(A, **values)])}))
    book = books.version(1, "en", 1, extra="<country>xkx</country><availability>reprinting</availability>")
    for type, path, count in (
        ("serials", serials, 4),
        ("books", site.write("1.xml", book.replace('"pdf"', '"braille"')), 3),
    ):
        event = site.check(type, path)
        assert (event["status"], feeds.codes(event)) == ("previewed", ["unknown_term"] * count)
        assert site.load(type, path)["problems"] == []


def test_an_article_is_deposited_with_its_pages_and_with_its_issues_date_if_it_has_none(site, tmp_path, corpus):
    site.configure(export=exports.SETTINGS)
    write_document(tmp_path, "marsh/vol1/iss1/1", fpage="pp. 13-26", fields={"doi": "10.5555/dated"})
    write_document(tmp_path, "marsh/vol1/iss1/2", publication_date=None, fields={"doi": "10.5555/undated"})
    site.load("bepress", tmp_path, files="archive")
    written = export(site, "crossref")
    exports.assert_valid("crossref", written.files, corpus)
    assert (written.told(), written.find("//pages/*")) == ([], ["13", "26"])
    assert written.find("//journal_article//year") == ["2003", "2003"]


def test_a_journal_issue_is_no_kbart_monograph(site):
    site.load("vocabulary", site.write("terms.csv", TERMS))
    site.load("vocabulary", site.write("more.csv", books.VOCABULARY))
    load(site, row(A))
    issue = books.version(1, root="journalIssue", extra=f"<issn>{A}</issn><volume>3</volume>")
    assert site.load("books", site.write("issue.xml", issue))["problems"] == []
    (serial,) = export(site, "kbart").rows()
    assert (serial["publication_type"], serial["num_first_vol_online"]) == ("serial", "3")

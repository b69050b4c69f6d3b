"""Splitting Dublin Core tables."""

import csv
import io
import re

import openpyxl
from lxml import etree

from harness import EXAMPLES, ROOT
from harness.marc import codes_of, split


def elements_of(record):
    root = etree.fromstring(record["xml"].encode())
    assert root.tag == "simpledc"
    return [(element.tag.removeprefix("{http://purl.org/dc/elements/1.1/}"), element.text) for element in root]


def test_values_keep_the_order_of_their_columns(site):
    table = 'dc:date,OBJID,DC.Title,dc:subject,dc:title\n1879 || 1845,a,One || || <Two> & co,,"Three\nlines"\n'
    event, [record] = split(site, table, "csvdc")
    assert event["problems"] == []
    assert elements_of(record) == [
        ("date", "1879"),
        ("date", "1845"),
        ("title", "One"),
        ("title", "<Two> & co"),
        ("title", "Three\nlines"),
    ]
    assert record["cmr"] == {
        "ti": ["One", "<Two> & co", "Three lines"],
        "pubmin": "1845-01-01T00:00:00.000Z",
        "pubmax": "1879-12-31T23:59:59.999Z",
    }


def test_every_element_goes_to_its_key(site):
    names = ["rights", "coverage", "relation", "type", "contributor", "source", "identifier", "format"]
    names += ["description", "publisher", "subject", "creator"]
    table = f"objid,dc:language,dc:date,dc:{',dc:'.join(names)}\na,English and French,1873-05/1901,{','.join(names)}\n"
    _, [record] = split(site, table, "csvdc")
    assert record["valid"]
    assert len(elements_of(record)) == 14
    assert record["cmr"] == {
        "au": ["creator"],
        "su": ["subject"],
        "pu": ["publisher"],
        "ab": ["description"],
        "no": ["type", "relation", "coverage", "rights"],
        "no_source": ["source", "contributor"],
        "identifier": ["identifier"],
        "lang": ["eng", "fra"],
        "pubmin": "1873-05-01T00:00:00.000Z",
        "pubmax": "1901-12-31T23:59:59.999Z",
    }


def test_the_label_is_its_cell_or_the_first_title_or_unknown(site):
    _, records = split(site, "objid,label,dc:title\na,Label,Title\nb,,|| One || Two\nc,,\n", "csvdc")
    assert [record["label"] for record in records] == ["Label", "One", "[unknown]"]


def test_qualified_and_unknown_columns_are_warned_of(site):
    event, [record] = split(site, "objid,dc.contributor.author,dc:titlepage\na,Council,Lost\n", "csvdc")
    assert elements_of(record) == [("contributor", "Council")]
    assert [(problem["code"], problem.get("column")) for problem in event["problems"]] == [
        ("unknown_field", "dc.contributor.author"),
        ("unknown_field", "dc:titlepage"),
        ("missing_value", None),
    ]
    assert event["problems"][1]["hint"] == "Did you mean dc:title?"


def test_a_bad_row_is_invalid_and_the_rest_go_on(site):
    event, records = split(site, "objid,dc:title\n,No id\nb,An unquoted, comma\nc,Fine\n", "csvdc")
    assert [record["valid"] for record in records] == [False, False, True]
    assert [problem["line"] for problem in event["problems"]] == [2, 3]


def test_a_table_without_objid_is_rejected(site):
    event = site.load("metadata.split", site.write("dc.csv", "dc:title,dc:date\nA,1900\n"), format="csvdc")
    assert (event["status"], codes_of(event)) == ("rejected", ["missing_value"])


def test_a_workbook_gives_the_same_records(site):
    path = EXAMPLES / "metadata/pamphlets.csv"
    workbook = openpyxl.Workbook()
    for row in csv.reader(io.StringIO(path.read_text())):
        workbook.active.append(row)
    workbook.save(site.inbox / "pamphlets.xlsx")
    _, records = split(site, path, "csvdc")
    assert len(records) == 2
    assert split(site, site.inbox / "pamphlets.xlsx", "csvdc")[1] == records


def test_the_manuals_dates_and_languages_are_read_as_it_says(site):
    page = (ROOT / "docs/reference/staff-metadata.md").read_text()

    def rows(heading):
        table = page.split(heading)[1].split("|---|---|\n")[1].split("\n\n")[0]
        return [line.strip("| ").split(" | ") for line in table.splitlines()]

    def cmrs(element, texts):
        return [r["cmr"] for r in split(site, f"objid,{element}\n" + "".join(f'1,"{t}"\n' for t in texts), "csvdc")[1]]

    periods = {"May 1873": ("1873-05-01", "1873-05-31"), "That day": ("1873-05-24",) * 2, "Nothing": ("", "")}
    periods["1901 to 1905 in MARC; May 1901 in Dublin Core"] = ("1901-05-01", "1901-05-31")
    dates = {text: meaning for written, meaning in rows("### Dates") for text in re.findall("`(.*?)`", written)}
    for (text, meaning), cmr in zip(dates.items(), cmrs("dc:date", dates), strict=True):
        years = re.findall(r"\d{4}", meaning)
        expected = periods.get(meaning) or (f"{years[0]}-01-01", f"{years[-1]}-12-31")
        assert (cmr.get("pubmin", "")[:10], cmr.get("pubmax", "")[:10]) == expected, text

    languages = {text: codes for written, codes in rows("### Languages") for text in re.findall("`(.*?)`", written)}
    for (text, codes), cmr in zip(languages.items(), cmrs("dc:language", languages), strict=True):
        assert cmr.get("lang") == (None if codes == "Nothing" else re.findall("`(.*?)`", codes) or [text]), text


def test_a_row_with_no_value_is_invalid_and_a_table_with_no_element_is_rejected(site):
    _, records = split(site, "objid,label,dc:title,Shelf\na,Label,,B2\nb,, || ,\nc,,Tides,\n", "csvdc")
    assert [record["valid"] for record in records] == [False, False, True]
    for table in ("objid\na\n", "objid,label,Shelf\na,Label,B2\n", "objid,dc.date.accessioned\na,2020\n"):
        event = site.load("metadata.split", site.write("table.csv", table), format="csvdc")
        assert (event["status"], event["problems"][0]["line"]) == ("rejected", 1)
        assert "no Dublin Core column" in event["problems"][0]["message"]


PLAIN = {
    "Title": "title", "SUBJECTS": "subject", "Creator 2": "creator", "dcterms:type": "type", "dct.format": "format",
    "Dublin Core:Publisher": "publisher", "dc.rights[en_US]": "rights", "http://purl.org/dc/terms/source": "source",
}  # fmt: skip
REFINED = {
    "dcterms.issued": "date", "dcterms:available": "date", "Date Created": "date", "abstract": "description",
    "dc:spatial": "coverage", "Is Part Of": "relation", "dcterms:license": "rights", "Extent": "format",
    "title.alternative": "title", "dc.identifier.uri[]": "identifier", "Dublin Core:Table Of Contents": "description",
}  # fmt: skip
LEFT_OUT = [
    "dc.date.accessioned", "dc.date.available[]", "dc.description.provenance[en]", "dcterms:provenance",
    "dcterms:rightsHolder", "Date scanned", "Source file",
]  # fmt: skip


def test_an_element_is_known_by_each_of_its_usual_names(site):
    headings = [*PLAIN, *REFINED, *LEFT_OUT]
    event, [record] = split(site, ",".join(["objid", *headings]) + "\na" + ",1873" * len(headings), "csvdc")
    assert [name for name, _ in elements_of(record)] == [*PLAIN.values(), *REFINED.values()]
    assert [problem["column"] for problem in event["problems"]] == [*REFINED, *LEFT_OUT]


def test_a_repositorys_export_is_labelled_and_dated_by_the_object(site):
    table = "objid,dc.title.alternative,dc.title[en],dc.date.available,dc.date.issued\na,Ebb,Tides,2020-01-02,1881\n"
    _, [record] = split(site, table, "csvdc")
    assert (record["label"], record["cmr"]["pubmax"][:4]) == ("Tides", "1881")


def test_a_description_keeps_its_markup_and_its_summary_has_its_words(site):
    soup = "<jats:title>Aim</jats:title><jats:p>To sound the <Bay>.</jats:p>"
    _, [record] = split(site, f"objid,dc:description\na,{soup}\n", "csvdc")
    assert (elements_of(record), record["cmr"]["ab"]) == ([("description", soup)], ["Aim To sound the <Bay>."])

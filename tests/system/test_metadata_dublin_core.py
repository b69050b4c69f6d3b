"""Splitting Dublin Core tables."""

import csv
import io

import openpyxl
from harness import EXAMPLES
from harness.marc import codes_of, split
from lxml import etree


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
    event, [record] = split(site, "objid,dc.contributor.author,dc:titel\na,Council,Lost\n", "csvdc")
    assert elements_of(record) == [("contributor", "Council")]
    assert [(problem["code"], problem["column"]) for problem in event["problems"]] == [
        ("unknown_field", "dc.contributor.author"),
        ("unknown_field", "dc:titel"),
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

"""Vocabulary tickets and the vocabulary command."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from lxml import etree

pytestmark = pytest.mark.quick


def load(site, *rows, name="terms.csv", **options):
    return site.load("vocabulary", site.write(name, "\n".join(["id,label", *rows])), **options)


def themes(site):
    return {term["id"]: term["label"] for term in site.json("vocabulary")["terms"] if term["scheme"] == "theme"}


def test_terms_are_added_relabelled_or_left_as_they_are(site):
    load(site, "theme:Énergie,Energy", "theme:30,Health")
    event = load(site, "Theme : éNERGIE,Power", "theme:30,Health", "theme:31,Trade", "theme:31,Trade")
    assert {record["id"]: record["action"] for record in event["records"]} == {
        "theme:Énergie": "updated",
        "theme:30": "unchanged",
        "theme:31": "created",
    }
    (changes,) = [record["changes"] for record in event["records"] if record["action"] == "updated"]
    assert changes == [{"path": "label", "from": "Energy", "to": "Power"}]
    assert themes(site) == {"theme:Énergie": "Power", "theme:30": "Health", "theme:31": "Trade"}


def test_every_faulty_row_is_reported_and_nothing_is_loaded(site):
    event = load(
        site, "theme:1,One", "2,Two", "teme:3,Three", "theme:4,", ",Five", "THEME:1,Uno", f"theme:{'7' * 501},L"
    )
    assert [(problem["line"], problem["column"], problem["code"]) for problem in event["problems"]] == [
        (3, "id", "invalid_value"),
        (4, "id", "invalid_value"),
        (5, "label", "missing_value"),
        (6, "id", "missing_value"),
        (7, "id", "duplicate_identifier"),
        (8, "id", "invalid_value"),
    ]
    assert event["problems"][1]["hint"].startswith("Did you mean theme?")
    assert themes(site) == {}


def test_a_table_needs_both_columns_and_a_term(site):
    for content, message in [
        ("id,label\n", "The table has a header and no terms."),
        ("id\ntheme:1\n", "The header has no column label."),
        ("id,label,label\ntheme:1,A,B\n", "The header has the column label twice."),
    ]:
        event = site.check("vocabulary", site.write("terms.csv", content))
        assert (event["status"], [problem["message"] for problem in event["problems"]]) == ("rejected", [message])


def test_a_vocabulary_ticket_can_be_reverted(site):
    load(site, "theme:1,One")
    before = site.snapshot()
    load(site, "theme:1,Uno", "theme:2,Two", id="second")
    assert site.load("revert", ticket="second")["status"] == "completed"
    assert site.snapshot() == before


def test_tickets_that_bring_the_same_terms_at_once_create_each_once(site):
    rows = [f"theme:{number},Theme {number}" for number in range(6000)]
    with ThreadPoolExecutor() as pool:
        events = list(pool.map(lambda step: load(site, *rows[::step], name=f"{step}.csv"), (1, -1)))
    assert [event["status"] for event in events] == ["completed"] * 2
    assert [sum(event["counts"][action] for event in events) for action in ("created", "unchanged")] == [6000, 6000]


def test_terms_are_listed_with_their_labels(site):
    load(site, "theme:30,Health")
    lines = [line.split(maxsplit=1) for line in site.run("vocabulary").stdout.splitlines()]
    assert ["theme:30", "Health"] in lines
    assert ["medium:pdf", "PDF"] in lines


def test_the_schema_accepts_known_terms_only(site):
    load(site, "organization:r&d,<Research>", "person:7,Unknown author")
    types = site.write("enumeration.xsd", site.run("vocabulary", "--xsd").stdout)
    schema = etree.XMLSchema(
        etree.XML(
            f'<schema xmlns="http://www.w3.org/2001/XMLSchema"><include schemaLocation="{types.as_uri()}"/>'
            '<x:element xmlns:x="http://www.w3.org/2001/XMLSchema" xmlns="" name="author" type="author"/>'
            '<x:element xmlns:x="http://www.w3.org/2001/XMLSchema" xmlns="" name="theme" type="theme"/></schema>'
        )
    )
    documents = [
        "<author>organization:r&amp;d</author>",
        "<author>person:7</author>",
        "<author>person:8</author>",
        "<theme>theme:1</theme>",
    ]
    assert [schema.validate(etree.XML(document)) for document in documents] == [True, True, False, False]

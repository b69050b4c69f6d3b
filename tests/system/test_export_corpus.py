"""Exports of a catalogue that has the whole corpus, held to the official schemas and loaded back."""

from contextlib import closing

import pytest

from harness import Site, exports, feeds
from harness.exports import export

pytestmark = pytest.mark.optimised


@pytest.fixture(scope="module")
def full(services, corpus, tmp_path_factory):
    with closing(Site(services, tmp_path_factory.mktemp("corpus") / "site")) as site:
        site.configure(export=exports.SETTINGS)
        tickets = [("vocabulary", "oecd/vocabulary.csv"), ("serials", "oecd/serials.xlsx")]
        tickets += [("serials", "serials/cairn-journals.xlsx")]
        tickets += [("books", f"oecd/{name}") for name in ("monographs", "translated", "issues")]
        for type, name in tickets:
            assert site.load(type, corpus / name)["status"] == "completed"
        assert site.load("bepress", corpus / "bepress/archive", files="archive")["status"] == "completed"
        for path in sorted([*corpus.glob("onix/*.xml"), *corpus.glob("crossref/*.xml")]):
            site.load("books", path, skip_invalid=True, confirm_reload=True, **feeds.UNDECLARED.get(path.stem, {}))
        assert site.sql("SELECT count(*) > 1000 FROM work WHERE id = record_id AND origin = 'books'") == [(True,)]
        yield site


def count(site, condition):
    query = (
        "SELECT count(*) FROM manifestation m JOIN expression e ON e.id = expression_id JOIN work w ON w.id = work_id"
    )
    return site.sql(f"{query} WHERE w.id = record_id AND {condition}")[0][0]


def test_onix_is_valid_has_every_format_and_loads_back(full, site, corpus):
    first = export(full, "onix")
    assert (first.counts["written"], first.told()) == (count(full, "origin = 'books'"), [])
    exports.assert_valid("onix", first.files, corpus)
    site.configure(export=exports.SETTINGS)
    assert site.load("books", first.path)["status"] == "completed"
    assert export(site, "onix").content.splitlines() == first.content.splitlines()


def test_crossref_is_valid_has_every_doi_and_loads_back(full, site, corpus):
    first = export(full, "crossref")
    exports.assert_valid("crossref", first.files, corpus)
    refused = {full.show(id)["id"] for id, _ in first.told()}
    assert {field for _, field in first.told()} <= {"publication_date", "publisher"} and len(refused) < 5
    dois = full.sql(
        "SELECT doi, record_id FROM report.expressions e JOIN report.works w ON w.id = work_id "
        "WHERE doi IS NOT NULL AND w.id IN (SELECT id FROM work WHERE origin <> 'serials')"
    )
    assert sorted(first.find("//doi_data/doi")) == sorted(doi for doi, record in dois if record not in refused)
    assert len(first.find("//content_item//intra_work_relation")) == 100

    site.configure(export=exports.SETTINGS)
    for journals in first.path.glob("journals-*"):
        journals.unlink()
    assert site.load("books", first.path)["status"] == "completed"
    assert export(site, "crossref").content.splitlines() == first.content.splitlines()


def test_our_own_xml_is_valid_and_reloads_as_unchanged(full, corpus):
    written = export(full, "books")
    assert (written.counts["written"], written.problems) == (109 + 22 + 16, [])
    exports.assert_valid("books", written.files, corpus)
    counts = full.load("books", written.path, confirm_reload=True, dry_run=True)["counts"]
    assert (counts["unchanged"], counts["updated"], counts["created"]) == (109 + 11 + 16, 0, 0)


def test_marc_is_read_without_complaint_and_says_the_same_in_both_forms(full, corpus):
    binary, xml = export(full, "marc"), export(full, "marcxml")
    exports.assert_valid("marcxml", xml.files, corpus)
    exports.assert_valid_marcxml(xml.path)
    fields = [[[str(field) for field in record] for record in one.marc()] for one in (binary, xml)]
    assert fields[0] == fields[1] and len(fields[0]) == count(full, "origin <> 'bepress'")
    assert exports.marc_complaints(binary.path) == []


def test_kbart_has_the_columns_of_a_real_file(full, corpus):
    rows = export(full, "kbart").rows()
    assert list(rows[0]) == (corpus / "kbart/erudit-titles.txt").read_text("utf-8-sig").split("\t")[:25]
    outlook = next(row for row in rows if row["online_identifier"] == "1609-7408")
    assert (outlook["publication_type"], outlook["date_first_issue_online"][:4]) == ("serial", "2011")


def without_hidden(work, hidden):
    return work | {"components": [without_hidden(one, hidden) for one in work["components"] if one["id"] not in hidden]}


def test_json_lines_are_what_show_prints(full):
    hidden = {id for (id,) in full.sql("SELECT id FROM hidden_work")}
    lines = export(full, "jsonl").lines()
    assert [(len(lines),)] == full.sql("SELECT count(*) FROM report.works WHERE id = record_id")
    for line in [*{(line["type"], bool(line["expressions"])): line for line in lines}.values(), *lines[::100]]:
        assert line == without_hidden(full.show(f"work:{line['id']}"), hidden)

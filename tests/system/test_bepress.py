"""Mappings, structure and repeated imports of Digital Commons archives."""

import json
import os
import re
import shutil
import unicodedata
import zipfile

import pytest

from harness import EXAMPLES, ROOT
from harness.bepress import SITE, generate, generated_path, metadata, write_document
from harness.site import ticket_arguments
from harness.tickets import without_new_keys

ARTICLE = "pub/vol2/iss1/1"
EVERYTHING = {
    "title": "On <em>Salix</em> &amp; the Rhône",
    "abstract": "<p>First, p < 0.05.</p><p>H<sub>2</sub>O</p>",
    "publication_date": "1809-10-01T00:00:00-0752:58",
    "submission_date": "2005-07-11T23:41:12-07:00",
    "fpage": "A32",
    "lpage": "A40",
    "keywords": ["a; b; c", "NIP7;1", "b", "R&amp;D; d;"],
    "disciplines": ["Law", "Music"],
    "document_type": "review",
    "publication_title": "The Publication",
    "authors": [
        {
            "fname": "Given",
            "mname": "M.",
            "lname": "Family",
            "suffix": "Jr.",
            "institution": "U",
            "email": "g@example.org",
        },
        {},
        {"organization": "Example Commission"},
        {"lname": "Mononym"},
    ],
    "fields": {
        "distribution_license": "https://creativecommons.org/licenses/by/4.0/",
        "rights": "© The authors",
        "tpages": "12 pages",
        "doi": "doi: 10.5555/AbC",
        "publisher_name": "Example Press",
        "peer_reviewed": "true",
        "financial_disclosure": "None declared.",
        "dc_citation": "Family (1809). <i>On Salix</i>.",
        "comments": "A comment.",
        "erratum": "An erratum.",
        "notes": "A private remark.",
        "language": "French",
        "advisor": ["One", "Two"],
    },
}


@pytest.fixture
def archive(tmp_path):
    return tmp_path / "archive"


def load(site, archive, **options):
    event = site.load("bepress", archive, **{"files": "none", **options})
    assert event["status"] == "completed", event["problems"]
    return event


def pick(record, *keys):
    return tuple(record[key] for key in keys)


def actions(event):
    return pick(event["counts"], "created", "updated", "unchanged")


def codes(event):
    return [problem["code"] for problem in event["problems"]]


def doi(site, path):
    return site.show(path)["expressions"][0]["doi"]


@pytest.mark.parametrize(
    ("path", "parent"),
    [
        (ARTICLE, {"type": "journalIssue", "volume": "2", "issue": "1", "date": "1809-10-01", "year": 1809}),
        ("pub/2003/track/1", {"type": "collection", "title": "The Publication", "year": 2003}),
        ("pub/proceedings2014/track/1", {"type": "collection", "title": "The Publication", "year": 1809}),
        ("pub/466", {"type": "journalIssue", "volume": "1809", "issue": None, "year": 1809}),
    ],
)
def test_every_mapping_reaches_the_record(site, archive, path, parent):
    event = load(site, write_document(archive, path, **EVERYTHING))
    assert event["problems"] == []
    work = site.show(path)
    (expression,) = work["expressions"]
    (manifestation,) = expression["manifestations"]
    expected = [
        (work, "type", "article"),
        (work, "title", "On Salix & the Rhône"),
        (work, "title_html", "On <em>Salix</em> &amp; the Rhône"),
        (work, "submitted_date", "2005-07-11"),
        (work, "keywords", ["a", "b", "c", "NIP7;1", "R&D", "d"]),
        (work, "disciplines", ["Law", "Music"]),
        (work, "section", "review"),
        (work, "peer_reviewed", True),
        (work, "competing_interests", "None declared."),
        (work, "how_to_cite", "Family (1809). On Salix."),
        (work, "publisher_notes", ["A comment.", "An erratum."]),
        (work["fields"], "advisor", ["One", "Two"]),
        (work["fields"], "coverpage-url", f"{SITE}/{path}"),
        (expression, "languages", ["fr"]),
        (expression, "abstracts", {"fr": "First, p < 0.05.\n\nH₂O"}),
        (expression, "abstracts_html", {"fr": "<p>First, p &lt; 0.05.</p><p>H<sub>2</sub>O</p>"}),
        (expression, "license", "https://creativecommons.org/licenses/by/4.0/"),
        (expression, "rights", "© The authors"),
        (expression, "doi", "10.5555/AbC"),
        (manifestation, "publication_date", "1809-10-01"),
        (manifestation, "start_page", "A32"),
        (manifestation, "end_page", "A40"),
        (manifestation, "number_of_pages", 12),
        (manifestation, "publisher_name", "Example Press"),
        *((work["parent"], key, value) for key, value in parent.items()),
    ]
    assert [(key, level[key]) for level, key, _ in expected] == [(key, value) for _, key, value in expected]
    keys = ("name", "given", "middle", "family", "suffix", "institution", "corporate", "corresponding")
    assert [pick(author, *keys) for author in work["authors"]] == [
        ("Given M. Family Jr.", "Given", "M.", "Family", "Jr.", "U", False, True),
        ("Example Commission", None, None, None, None, "Example Commission", True, False),
        ("Mononym", None, None, "Mononym", None, None, False, False),
    ]
    assert [author["account"] is not None for author in work["authors"]] == [True, False, False]
    assert pick(site.show(f"work:{work['parent']['id']}")["parent"], "type", "title") == ("journal", "The Publication")
    private = json.dumps(site.json("show", path, "--private"))
    assert "g@example.org" in private
    assert "A private remark." in private
    assert actions(load(site, archive)) == (0, 0, 1)


def reference_section(heading):
    return (ROOT / "docs/reference/bepress.md").read_text().split(f"## {heading}\n")[1].split("\n## ")[0]


def test_the_manual_names_every_mapping():
    source = (ROOT / "common/loaders/bepress/documents/description.c").read_text()
    names = re.findall(r'^    \{"([\w-]+)", ', source, re.MULTILINE)
    manual = reference_section("Structure") + reference_section("Fields") + reference_section("Files")
    assert len(names) > 25
    assert [name for name in names if f"`{name}`" not in manual] == []


def test_the_manual_lists_the_public_fields():
    source = (ROOT / "common/catalogue/query/public_fields.c").read_text()
    section = reference_section("Public fields")
    assert re.findall(r"`(\w+)`", section.split(":")[1]) == sorted(re.findall(r'^    "(\w+)",', source, re.MULTILINE))


def test_the_example_loads_without_a_problem(site):
    event = site.load("bepress", EXAMPLES / "bepress")
    assert pick(event, "status", "problems") == ("completed", [])
    assert [article["title"] for article in site.show("fieldnotes/vol1/iss1")["components"]] == [
        "Growth of Salix alba along the Rhône",
        "A Season’s Bird Counts",
    ]


def test_a_bare_document_loads_and_no_date_is_invented(site, archive):
    load(site, write_document(archive, "pub/1", publication_date=None, coverpage_url=None, context_key=None))
    work = site.show("pub/1")
    assert work["expressions"][0]["languages"] == ["und"]
    assert work["expressions"][0]["manifestations"][0]["publication_date"] is None
    assert pick(work["parent"], "volume", "year", "date") == (None, None, None)


def test_values_that_cannot_be_used_are_kept_as_fields(site, archive):
    fields = {"doi": "in press", "tpages": "many", "peer_reviewed": "perhaps", "language": "Elvish"}
    event = load(site, write_document(archive, ARTICLE, fields=fields))
    assert codes(event) == ["invalid_value"] * 4
    assert site.show(ARTICLE)["fields"].items() >= fields.items()


def test_control_characters_are_dropped_and_another_encoding_must_be_named(site, archive):
    write_document(archive, ARTICLE)
    (archive / ARTICLE / "metadata.xml").write_bytes(metadata(ARTICLE, title="Café’s\x02 menu").encode("cp1252"))
    [problem] = site.load("bepress", archive, files="none")["problems"]
    assert (problem["code"], problem["line"], "`encoding`" in problem["hint"]) == ("malformed_file", 3, True)
    assert load(site, archive, encoding="windows-1252")["counts"]["warnings"] > 0
    assert site.show(ARTICLE)["title"] == "Café’s menu"


def test_authors_with_one_address_share_an_account_and_keep_their_own_names(site, archive):
    for label, email in enumerate(["a@example.org", "A@Example.org", "b@example.org", "none"], 1):
        write_document(archive, f"pub/{label}", authors=[{"lname": f"Name {label}", "email": email}])
    load(site, archive)
    first, second, third, fourth = (site.show(f"pub/{label}")["authors"][0] for label in range(1, 5))
    assert first["account"] == second["account"] != third["account"]
    assert (first["name"], second["name"], fourth["account"]) == ("Name 1", "Name 2", None)


def test_the_section_comes_from_the_named_field(site, archive):
    write_document(archive, "pub/1", fields={"track": "Posters", "notes": "Private."})
    load(site, write_document(archive, "pub/2"), section_field="track")
    assert [site.show(path)["section"] for path in ("pub/1", "pub/2")] == ["Posters", "article"]
    assert codes(load(site, archive, section_field="notes")) == ["unknown_field"]
    assert site.show("pub/1")["section"] == "article"


def test_structure_forces_one_reading(site, archive):
    load(site, write_document(archive, ARTICLE), structure="series")
    assert pick(site.show(ARTICLE)["parent"], "type", "volume") == ("journalIssue", "2003")
    load(site, archive, structure="event")
    assert pick(site.show(ARTICLE)["parent"], "type", "year") == ("collection", 2003)
    event = site.load("bepress", write_document(archive, "pub/7"), structure="journal", files="none")
    assert (event["status"], codes(event)) == ("rejected", ["invalid_value"])


@pytest.mark.parametrize("packing", ["zip", "gztar"])
def test_folders_give_the_path_where_the_document_has_none(site, archive, packing):
    write_document(archive / "export", ARTICLE, submission_path=None, coverpage_url=None)
    write_document(archive / "export", "series/4", submission_path=None)
    load(site, shutil.make_archive(archive, packing, archive))
    assert site.show(ARTICLE)["parent"]["issue"] == "1"
    assert site.show("series/4")["parent"]["volume"] == "2003"


def test_an_issue_is_ordered_and_dated_by_label_whatever_part_comes_first(site, tmp_path):
    def bring(*labels):
        for label in labels:
            folder = write_document(
                tmp_path / str(labels), f"pub/vol1/iss1/{label}", publication_date=f"2003-01-{label:02}"
            )
        load(site, folder)
        return site.show("pub/vol1/iss1")

    assert bring(10, 9)["date"] == "2003-01-09"
    assert bring(11)["date"] == "2003-01-09"
    issue = bring(2)
    assert issue["date"] == "2003-01-02"
    assert [article["title"].rsplit("/")[-1] for article in issue["components"]] == ["2", "9", "10", "11"]


def test_identity_is_host_and_context_key_else_publication_and_articleid(site, archive, tmp_path):
    write_document(archive, "a/1", context_key=7)
    write_document(archive, "b/1", context_key=7, coverpage_url="https://other.example.org/b/1")
    write_document(archive, "c/1", context_key=None)
    load(site, write_document(archive, "d/1", context_key=None))
    ids = [site.show(f"{name}/1")["id"] for name in "abcd"]
    assert len(set(ids)) == 4
    write_document(tmp_path / "moved", "a/2", context_key=7)
    assert actions(load(site, write_document(tmp_path / "moved", "c/2", context_key=None))) == (0, 2, 0)
    assert [site.show(path)["id"] for path in ("a/2", "c/2")] == [ids[0], ids[2]]


def test_a_shared_doi_goes_to_the_lowest_context_key_and_then_stays(site, archive, tmp_path):
    write_document(archive, "pub/1", context_key=100, fields={"doi": "10.5555/X"})
    event = load(site, write_document(archive, "pub/2", context_key=99, fields={"doi": "https://doi.org/10.5555/x"}))
    assert codes(event) == codes(site.check("bepress", archive, files="none")) == ["duplicate_identifier"]
    assert (doi(site, "pub/1"), doi(site, "pub/2")) == (None, "10.5555/x")
    assert site.show("pub/1")["fields"]["doi"] == "10.5555/X"
    for folder in (tmp_path / "alone", archive):
        load(site, write_document(folder, "pub/3", context_key=1, fields={"doi": "10.5555/x"}))
        assert (doi(site, "pub/2"), doi(site, "pub/3")) == ("10.5555/x", None)


def test_documents_far_apart_can_swap_their_dois(site, archive):
    generate(archive, 600, name="m")
    for first, last in (("10.5555/a", "10.5555/z"), ("10.5555/z", "10.5555/a")):
        write_document(archive, "a/1", fields={"doi": first})
        event = load(site, write_document(archive, "z/1", fields={"doi": last}), confirm_reload=True)
        assert (doi(site, "a/1"), doi(site, "z/1"), event["problems"]) == (first, last, [])
    assert actions(event) == (0, 2, 600)


def test_invalid_documents_reject_the_ticket_unless_they_are_skipped(site, archive):
    write_document(archive, "pub/1", context_key=1)
    write_document(archive, "pub/2", title="<p></p>")
    write_document(archive, "pub/3", publication_date="2003-02-30T00:00:00-08:00")
    write_document(archive, "pub/4", context_key=1)
    write_document(archive, "pub/5", files={"metadata.xml": b"<documents>\n<document>\n</documents>"})
    write_document(archive, "pub/6", files={"metadata.xml": b"<book/>"})
    faults = [
        ("missing_value", "pub/2/metadata.xml", 3),
        ("invalid_value", "pub/3/metadata.xml", 4),
        ("duplicate_identifier", "pub/4/metadata.xml", 2),
        ("malformed_file", "pub/5/metadata.xml", 3),
        ("malformed_file", "pub/6/metadata.xml", 1),
    ]
    before = site.snapshot()
    for event in (site.check("bepress", archive, files="none"), site.load("bepress", archive, files="none")):
        assert event["status"] == "rejected"
        assert [pick(problem, "code", "file", "line") for problem in event["problems"]] == faults
    assert site.snapshot() == before

    event = load(site, archive, skip_invalid=True)
    assert pick(event["counts"], "skipped", "errors", "warnings") == (5, 0, 5)
    assert site.sql("SELECT submission_path FROM work WHERE type = 'article'") == [("pub/1",)]


def test_an_archive_without_documents_is_rejected(site):
    event = site.load("bepress", site.write("empty/readme.txt", "Nothing.").parent, skip_invalid=True)
    assert (event["status"], codes(event)) == ("rejected", ["missing_value"])
    (problem,) = site.load("bepress", site.write("archive.zip", "<html><body>Not found</body></html>"))["problems"]
    assert problem["message"].startswith("The file is an HTML page")


def test_a_document_reads_the_same_however_it_was_saved(site):
    clean = metadata(ARTICLE, **EVERYTHING)
    load(site, site.write("metadata.xml", clean), files="none")
    variants = {
        "capitals": re.sub(r"</?[\w-]+", lambda tag: tag[0].upper(), clean),
        "prefixes": re.sub(r"<(/?)(?=\w)", r"<\1b:", clean).replace("<b:documents", '<b:documents xmlns:b="urn:b"'),
        "UTF-16": clean.encode("utf-16"),
        "decomposed, with CR": unicodedata.normalize("NFD", clean).replace("\n", "\r"),
        "blank lines first": "\r\n\r\n" + clean,
    }
    for name, content in variants.items():
        assert actions(load(site, site.write("METADATA.XML", content), files="none")) == (0, 0, 1), name


def test_private_data_stays_out_of_events_logs_and_views(cluster):
    archive = cluster.inbox / "archive"
    daemon = cluster.start_daemon().wait_ready()
    said = []
    for number in (1, 2):
        fields = {"notes": f"secret note {number}", "contact": f"Write to secret{number}@example.org"}
        fields["doi"] = f"ask secret{number}@example.org"
        authors = [{"lname": "Name", "email": f"secret{number}@example.org"}]
        abstract = '<p onclick="evil()">Text<script>evil()</script><a href="javascript:evil()">.</a></p>'
        write_document(archive, ARTICLE, authors=authors, fields=fields, abstract=abstract)
        cluster.post({"id": f"T-{number}", "type": "bepress", "files": [archive.as_uri()]})
        said.append(cluster.event(f"T-{number}", status="completed"))
    assert said[1]["counts"]["updated"] == 1
    said += [daemon.log, cluster.show(ARTICLE), cluster.json("history", ARTICLE), cluster.json("tickets", "T-2")]
    for (view,) in cluster.sql("SELECT viewname FROM pg_views WHERE schemaname = 'report'"):
        said.append(cluster.sql(f"SELECT v::text FROM report.{view} v"))
    assert "secret" not in str(said)
    assert cluster.show(ARTICLE)["expressions"][0]["abstracts_html"] == {"und": "<p>Text.</p>"}
    assert "contact: Write to secret2@example.org" in json.dumps(cluster.json("show", ARTICLE, "--private"))


def test_documents_that_memory_has_no_room_for_load_the_same(site, archive):
    write_document(archive, "zz/1", fields={"tpages": "many"})
    site.configure(limits={"document_bytes": 10000})
    assert codes(load(site, generate(archive, 40))) == ["invalid_value"]
    assert site.show(generated_path(39))["title"].startswith("Survey 39 ")
    site.configure(limits=None)
    assert actions(load(site, archive)) == (0, 0, 41)


def test_real_records_load_once(site, corpus, archive):
    shutil.copytree(corpus / "bepress/archive", archive, copy_function=shutil.copyfile)
    load(site, archive, files="archive")
    assert site.sql("SELECT count(*) FROM work WHERE type = 'article'") == [(27,)]
    assert site.sql("SELECT count(*) FROM work WHERE fields ->> 'articleid' = '1000'") == [(3,)]
    assert not re.search("[\ufffd\x80-\x9f]|Ã|â€|&amp;amp;", json.dumps(site.snapshot(), ensure_ascii=False))
    assert site.show("gamut/vol1/iss1/1")["title"].endswith("Stravinsky’s “Musick to heare”")
    assert actions(load(site, archive, files="archive")) == (0, 0, 27)

    edited = archive / "books/6/metadata.xml"
    edited.write_bytes(edited.read_bytes().replace(b"<title>", b"<title>Edited: "))
    event = load(site, archive, files="archive")
    assert actions(event) == (0, 1, 26)
    assert [record["id"] for record in event["records"] if record["action"] == "updated"] == ["books/6"]


@pytest.mark.optimised
def test_every_real_path_date_and_page_loads(site, corpus, tmp_path):
    paths, dates, pages = (
        (corpus / f"bepress/values/{name}.txt").read_text().splitlines()
        for name in ("submission-path", "publication-date", "fpage")
    )
    given = {path: (dates[n % len(dates)], pages[n % len(pages)]) for n, path in enumerate(paths)}
    packed = tmp_path / "values.zip"
    with zipfile.ZipFile(packed, "w") as bundle:
        for key, (path, (date, page)) in enumerate(given.items(), 1):
            bundle.writestr(f"{path}/metadata.xml", metadata(path, context_key=key, publication_date=date, fpage=page))
    load(site, packed)
    rows = site.sql(
        "SELECT a.submission_path, m.publication_date, m.start_page FROM work a"
        " JOIN work parent ON parent.id = a.parent_id JOIN work journal ON journal.id = parent.parent_id"
        " JOIN expression e ON e.work_id = a.id JOIN manifestation m ON m.expression_id = e.id"
    )
    assert {path: (date, page) for path, date, page in rows} == {
        path: (date[:10], re.sub(r"^(\d+)-\d+$", r"\1", page)) for path, (date, page) in given.items()
    }


@pytest.mark.parametrize("skip_invalid", [False, True])
def test_a_large_archive_reads_the_same_on_one_core_as_on_two(site, skip_invalid):
    archive = generate(site.inbox / "archive", 600)
    for number in range(5, 600, 45):
        path = archive / generated_path(number) / "metadata.xml"
        faults = [
            ("<title>", "<title>\x07"),
            ("<title>", "<titel>"),
            (str(100000 + number), "100000"),
            ("true", "maybe"),
        ]
        path.write_text(path.read_text().replace(*faults[number % 4]))
    options = ticket_arguments(dry_run=True, files="none", skip_invalid=skip_invalid)
    arguments = ["load", "bepress", archive, "--json", *options]
    one_core = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))]
    alone, helped = (
        without_new_keys(json.loads(site.run(*arguments, wrapper=wrapper).stdout)) for wrapper in (one_core, [])
    )
    assert len({problem["code"] for problem in alone["problems"]}) >= 3
    for key in ("status", "counts", "problems", "records"):
        assert helped[key] == alone[key]

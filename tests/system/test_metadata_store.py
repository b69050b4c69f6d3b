"""Slugs, the preview, and storing what is approved."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import wait_until
from harness.marc import binary, codes_of, numbered, preview, split


def load_slugs(site, table, **options):
    return site.load("slugs", site.write("slugs.csv", table), **options)


def slug_rows(site):
    return site.snapshot()["slug"]


def stored(site):
    return [slug for (slug,) in site.sql("SELECT slug FROM slug WHERE xml IS NOT NULL ORDER BY slug")]


@pytest.fixture
def records(site):
    """The split S: 1 to 3 are ready, 4 is invalid, 5 has no slug, and 6 and 7 share one."""
    load_slugs(site, "slug,label,language\np.1,Old,\np.2,Vieux,fr\np.3,,\np.6,,\nq.1,,\n")
    content = [numbered(1), numbered(2, title='L\'été \\ "x"\t1'), numbered("p.3"), binary(("245", "10$aNo id"))]
    content += [numbered(5), numbered(6), numbered("p.6", title="Again")]
    return split(site, b"".join(content), id="S", prefix="p")[1]


def test_slugs_are_created_and_their_labels_merged(site):
    event = load_slugs(site, "slug,label,language\na.1,One,\na.1,Un,French\na.2,,\na.3,Three,en_ca\n")
    assert event["counts"]["created"] == 3
    event = load_slugs(site, "slug,label\na.1,First\na.3,\n")
    assert [(record["id"], record["action"]) for record in event["records"]] == [
        ("a.1", "updated"),
        ("a.3", "unchanged"),
    ]
    assert site.show("a.1") == {
        "slug": "a.1",
        "label": {"none": ["First"], "fr": ["Un"]},
        "metadata_type": None,
        "xml": None,
    }
    assert site.show("a.3")["label"] == {"en-CA": ["Three"]}


def test_one_bad_slug_rejects_the_table_and_every_fault_is_named(site):
    event = load_slugs(site, "slug,label,language\nok,One,\nno way,,\n,Lost,\nb,Two,Elvish\nok,Other,\n")
    assert [(problem["code"], problem["line"]) for problem in event["problems"]] == [
        ("invalid_value", 3),
        ("missing_value", 4),
        ("invalid_value", 5),
        ("duplicate_identifier", 6),
    ]
    assert event["problems"][3]["message"].endswith("at slugs.csv:2.")
    assert slug_rows(site) == []


def test_a_split_counts_its_records_and_changes_no_slug(site, records):
    counts = site.json("tickets", "S")["counts"]
    assert [counts[name] for name in ("records", "valid", "invalid", "found", "duplicates")] == [7, 6, 1, 5, 2]
    assert [record["index"] for record in records if record["found"]] == [1, 2, 3, 6, 7]
    assert stored(site) == []


def test_the_preview_filters_and_shows_one_record_in_full(site, records):
    assert [record["index"] for record in preview(site, "S", "--problems")] == [4, 5, 6, 7]
    assert preview(site, "S", "--record", 2) == [records[1]]
    assert records[0]["xml"] in site.run("preview", "S", "--record", 1).stdout
    assert site.run("preview", "S").stdout.endswith("Records ready to store: 3 of 7.\n")
    assert site.run("preview", "S", "--record", 8).returncode == 1
    assert site.run("preview", "S", "--record", "x").returncode == 2


def test_the_view_has_what_the_preview_has(site, records):
    rows = site.sql(
        "SELECT to_jsonb(r) - 'ticket_id' FROM report.staged_records r WHERE ticket_id = 'S' ORDER BY index"
    )
    assert [row for (row,) in rows] == records


def test_all_stores_what_it_can_and_reports_the_rest(site, records):
    event = site.load("metadata.store", split="S", approve="all")
    assert (event["counts"]["updated"], event["counts"]["skipped"]) == (3, 4)
    assert [(problem["record"], problem["code"]) for problem in event["problems"]] == [
        (4, "invalid_record"),
        (5, "slug_not_found"),
        (6, "duplicate_identifier"),
        (7, "duplicate_identifier"),
    ]
    assert stored(site) == ["p.1", "p.2", "p.3"]
    assert len(slug_rows(site)) == 5


def test_with_the_first_excluded_each_other_slug_gets_its_own_record(site, records):
    event = site.load("metadata.store", split="S", approve="all", exclude=[1])
    assert event["counts"]["excluded"] == 1
    assert site.show("p.1") == {"slug": "p.1", "label": {"none": ["Old"]}, "metadata_type": None, "xml": None}
    for record in records[1:3]:
        slug = site.show(record["id"])
        assert (slug["xml"], slug["label"]["none"], slug["metadata_type"]) == (record["xml"], [record["label"]], "marc")
    assert site.show("p.2")["label"]["fr"] == ["Vieux"]


@pytest.mark.parametrize(
    ("approve", "codes"),
    [
        ([1, 4], ["invalid_record"]),
        ([1, 5], ["slug_not_found"]),
        ([6, 7], ["duplicate_identifier"] * 2),
        ([1, 8], ["invalid_value"]),
    ],
)
@pytest.mark.usefixtures("records")
def test_approving_what_cannot_be_stored_rejects_the_ticket(site, approve, codes):
    event = site.load("metadata.store", split="S", approve=approve)
    assert (event["status"], codes_of(event)) == ("rejected", codes)
    assert stored(site) == []


@pytest.mark.usefixtures("records")
def test_one_of_two_records_with_a_slug_can_be_approved(site):
    assert site.load("metadata.store", split="S", approve=[7, 7])["counts"]["updated"] == 1
    assert site.show("p.6")["label"] == {"none": ["Again"]}


@pytest.mark.usefixtures("records")
def test_slugs_are_looked_up_again_under_the_stores_prefix(site):
    load_slugs(site, "slug\nq.5\n")
    site.load("metadata.store", split="S", approve="all", prefix="q")
    assert stored(site) == ["q.1", "q.5"]


@pytest.mark.usefixtures("records")
def test_a_store_replaces_the_earlier_record_and_can_be_reverted(site):
    site.load("metadata.store", split="S", approve=[1])
    assert site.load("metadata.store", split="S", approve=[1])["counts"]["unchanged"] == 1
    before = slug_rows(site)
    _, [record] = split(site, "objid,dc:title\np.1,New\n", "csvdc", id="S2")
    assert site.load("metadata.store", split="S2", approve="all", dry_run=True)["counts"]["updated"] == 1
    assert slug_rows(site) == before

    site.load("metadata.store", split="S2", approve="all", id="T")
    assert site.show("p.1") == {"slug": "p.1", "label": {"none": ["New"]}, "metadata_type": "dc", "xml": record["xml"]}
    assert codes_of(site.load("revert", ticket="S2")) == ["revert_conflict"]
    assert site.load("revert", ticket="T")["status"] == "completed"
    assert slug_rows(site) == before


def assert_no_records(site, ticket, words):
    event = site.load("metadata.store", split=ticket, approve="all")
    assert (event["status"], codes_of(event)) == ("rejected", ["ticket_not_found"])
    assert words in event["problems"][0]["message"]
    result = site.run("preview", ticket)
    assert (result.returncode, words in result.stderr) == (1, True)
    assert site.sql("SELECT FROM report.staged_records WHERE ticket_id = %s", ticket) == []


@pytest.mark.usefixtures("records")
def test_only_a_completed_split_that_stands_has_records(site):
    load_slugs(site, "slug\nz\n", id="Z")
    site.load("metadata.split", site.inbox / "records", format="marc490", id="D", dry_run=True)
    site.load("revert", ticket="S")
    assert_no_records(site, "nothing", "There is no ticket")
    assert_no_records(site, "Z", "is no metadata.split")
    assert_no_records(site, "D", "its status is previewed")
    assert_no_records(site, "S", "has been reverted")


@pytest.mark.usefixtures("records")
def test_gc_prunes_old_splits_and_a_store_says_so(site):
    site.sql("UPDATE staged_split SET staged_at = now() - interval '10 years'")
    split(site, numbered(1), id="recent")
    assert site.run("gc").returncode == 0
    assert_no_records(site, "S", "split the file again")
    assert site.sql("SELECT (SELECT count(*) FROM staged_record), (SELECT count(*) FROM staged_duplicate)") == [(1, 0)]


@pytest.mark.usefixtures("records")
def test_a_store_keeps_a_label_that_was_committed_while_it_waited(site):
    waiting = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
    with ThreadPoolExecutor() as pool, site.connect(autocommit=False) as editor:
        editor.execute("""UPDATE slug SET label = '{"de": ["Alt"]}' WHERE slug = 'p.1'""")
        store = pool.submit(site.load, "metadata.store", split="S", approve=[1])
        wait_until(lambda: len(site.sql(waiting)) > 0, "the store to wait for the slug")
    assert store.result()["status"] == "completed"
    assert site.show("p.1")["label"] == {"de": ["Alt"], "none": ["Title 1"]}


def test_a_file_of_several_batches_is_stored_whole(site):
    numbers = range(1, 5201)
    load_slugs(site, "slug\n" + "".join(f"{number}\n" for number in numbers))
    content = b"".join(numbered(number, ("500", "  $a" + "note " * 80)) for number in numbers)
    site.load("metadata.split", site.write("many.mrc", content), format="marc490", id="S")
    assert site.load("metadata.store", split="S", approve="all")["counts"]["updated"] == 5200
    own = "label -> 'none' ->> 0 = 'Title ' || slug AND strpos(xml, '>' || slug || '<') > 0"
    assert site.sql(f"SELECT count(*) FROM slug WHERE {own}") == [(5200,)]


def test_a_split_with_nothing_valid_and_a_store_that_stores_nothing_say_so_first(site):
    event, _ = split(site, binary(("245", "10$aNo id")) * 3000, id="S")
    assert (event["truncated"], event["problems"][0]["code"]) == (True, "no_valid_record")
    event = site.load("metadata.store", split="S")
    assert (event["status"], event["problems"][0]["code"]) == ("completed", "nothing_stored")
    assert event["counts"]["warnings"] == 3001


@pytest.mark.parametrize(
    ("table", "lost"),
    [
        ("objid,Heading,dc:creator,dc:subject\na,Ebb,Pilot,Sea\n", "dc:title"),
        ("objid,dc:title,Author,dc:subject\na,Ebb,Pilot,Sea\n", "dc:creator"),
        ("objid,dc:title,,dc:subject\na,Ebb,Pilot,Sea\n", "dc:creator"),
        ("objid,dc:title,dc:creator,dc:subject,Shelf\na,Ebb,,Sea,B2\n", "dc:creator"),
        ("objid,My label,dc:title,dc:creator,dc:subject\na,Tides,Ebb,Pilot,Sea\n", "label"),
        ("objid,dc:title,dc:creator,dc:subject,Shelf\na,Ebb,Pilot,Sea,B2\n", None),
        ("objid,dc:title,Shelf\na,Ebb,\n", None),
    ],
)
def test_a_column_that_was_not_understood_erases_nothing(site, table, lost):
    load_slugs(site, "slug\na\n")
    split(site, "objid,dc:title,dc:creator,dc:subject\na,Tides,Pilot,Sea\n", "csvdc", id="first")
    site.load("metadata.store", split="first")
    before = slug_rows(site)
    split(site, table, "csvdc", id="second")
    for approve, refusal in (("all", "completed"), ([1], "rejected")):
        event = site.load("metadata.store", split="second", approve=approve)
        assert (slug_rows(site) == before) == bool(lost)
        assert event["status"] == (refusal if lost else "completed")
        assert not lost or f"would erase the {lost} of a" in event["problems"][-1]["message"]


def test_a_row_that_was_not_wholly_understood_replaces_no_marc_record(site, records):
    site.load("metadata.store", split="S")
    split(site, "objid,Title,Author\np.1,Tides,Pilot\n", "csvdc", id="table")
    assert codes_of(site.load("metadata.store", split="table")) == ["nothing_stored", "unknown_field"]
    assert site.show("p.1")["metadata_type"] == "marc"


def test_a_misspelt_language_column_replaces_no_label(site):
    load_slugs(site, "slug,label\na,Tides\n")
    event = load_slugs(site, "slug,label,langauge\na,Marées,fr\n")
    assert (event["status"], codes_of(event)) == ("rejected", ["unknown_field"])
    assert site.show("a")["label"] == {"none": ["Tides"]}

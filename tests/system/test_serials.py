"""Serials tickets: the mapping, the rules of the pyramid, and reloads."""

import pytest

from harness import EXAMPLES
from harness.books import issn
from workbooks import saved_by_libreoffice, workbook

TERMS = """id,label
organization:1,First Institute
organization:2,Second Institute
person:1,Unknown author
theme:1,Trade
theme:2,Health
theme:10,Energy
region:africa,Africa
region:asia,Asia
form:301,Statistics
form:302,Report
"""


A, B, C, D, E = map(issn, range(1, 6))
HEADINGS = {
    "of": "Is translation of",
    "media": "Other media",
    "medium": "Medium",
    "language": "Master Language 1",
    "title": "Master Main Title 1",
    "author": "AuthorID 1",
    "theme": "IGO Main theme 1",
    "periodicity": "Periodicity",
    "doi": "DOI",
    "issn_l": "ISSN-L",
}
DEFAULTS = {
    "Medium": "pdf",
    "Availability": "published",
    "IGO": "oecd",
    "AuthorID 1": "organization:1",
    "IGO Main theme 1": "theme:1",
    "Periodicity": "annual",
    "Master Language 1": "en",
    "Master Main Title 1": "Outlook",
}


def row(own, **values):
    return {"ISSN": own, **DEFAULTS, **{HEADINGS.get(name, name): value for name, value in values.items()}}


def table(rows):
    headings = list(dict.fromkeys(heading for values in rows for heading in values))
    return [headings, *([values.get(heading) for heading in headings] for values in rows)]


@pytest.fixture
def site(site):
    assert site.load("vocabulary", site.write("terms.csv", TERMS))["status"] == "completed"
    return site


def load(site, *rows, tab="Journal", **options):
    return site.load("serials", site.write("serials.xlsx", workbook({tab: table(rows)})), **options)


def loaded(site, *rows, **options):
    event = load(site, *rows, **options)
    assert (event["status"], event["problems"]) == ("completed", [])
    return event


def faults(event, severity="error"):
    return [(p["code"], p.get("row"), p.get("column")) for p in event["problems"] if p["severity"] == severity]


def pyramid(site, id):
    return [
        ("+".join(expression["languages"]), [manifestation["issn"] for manifestation in expression["manifestations"]])
        for expression in site.show(id)["expressions"]
    ]


def sizes(site):
    return [site.sql(f"SELECT count(*) FROM {name}")[0][0] for name in ("work", "expression", "manifestation")]


def subset(record, expected):
    return {key: record[key] for key in expected}


def test_every_row_of_the_mapping_tables_reaches_the_record(site):
    site.configure(serials={"ilibrary_url": "https://library.example/{language}/{issn}?linking={issn_l}"})
    full = row(
        A, author="person:1", language="French", title="Perspectives", periodicity="Three times a year", issn_l=B
    )
    full |= {
        "AuthorID 2": "Second Institute",
        "AuthorID 3": "organization:1",
        "IGO": "igo:itu",
        "IGO Main theme 10": "10",
        "IGO Main theme 2": "health",
        "Country": "Australia; fr;",
        "Region": "africa;Asia",
        "Nature of Information": "301; form:302",
        "DOI": "https://doi.org/10.1787/outlook/v1",
        "Availability": "forthcoming",
        "Master Marketing blurb 1": "Un.\n\nDeux.",
        "Language 2": "spa",
        "Main Title 2": "Perspectivas",
        "Marketing blurb 2": "Uno.",
    }
    other_medium = row(B, media=A, medium="print", language="es", title=None, periodicity=None, IGO=None)
    loaded(site, full, other_medium | {"Language 2": "fr"}, user="supplier")

    record = site.show(A)
    work = {
        "type": "journal",
        "object_type": "periodical",
        "title": "Perspectives",
        "igo": "igo:itu",
        "main_theme": "theme:1",
        "other_themes": ["theme:2", "theme:10"],
        "countries": ["country:aus", "country:fra"],
        "regions": ["region:africa", "region:asia"],
        "forms": ["form:301", "form:302"],
        "periodicity": "periodicity:three-times-a-year",
        "issues_per_year": 3,
    }
    assert subset(record, work) == work
    assert [author["term"] for author in record["authors"]] == ["person:1", "organization:2", "organization:1"]
    (version,) = record["expressions"]
    expression = {
        "master": True,
        "languages": ["fr", "es"],
        "titles": {"fr": "Perspectives", "es": "Perspectivas"},
        "abstracts": {"fr": "Un.\n\nDeux.", "es": "Uno."},
        "doi": "10.1787/outlook/v1",
        "doi_prefix": "10.1787",
        "doi_suffix": "outlook/v1",
        "doi_title": "Perspectives",
        "issn_l": B,
        "access_type": "controlled",
        "ilibrary_url": f"https://library.example/fr/{A}?linking={B}",
        "user": "supplier",
    }
    assert subset(version, expression) == expression
    pdf, printed = version["manifestations"]
    manifestation = {
        "issn": A,
        "medium": "medium:pdf",
        "availability": "availability:forthcoming",
        "publisher": "organization:2",
        "is_issn_l": False,
        "filename_alias": f"{A}-pdf",
        "filename": None,
        "software": None,
    }
    assert subset(pdf, manifestation) == manifestation
    assert (printed["issn"], printed["is_issn_l"], printed["publisher"]) == (B, True, "organization:1")
    assert all(level["created_at"] and level["updated_at"] for level in (record, version, pdf))


def test_the_tab_gives_the_type_however_its_name_and_headings_are_spelt(site):
    def respelt(rows):
        headings, *values = table(rows)
        return [["Serials for 2026"], [], [heading.upper().replace(" ", "_") for heading in headings], [], *values]

    sheets = {
        "BookSeries": respelt([row(A, periodicity=None, Countries="Peru")]),
        "periodical": respelt([row(B, periodicity="biennial")]),
        " Journals": respelt([row(C, periodicity="irregular", Colour="red")]),
        "Notes": [["Read me"]],
    }
    event = site.load("serials", site.write("serials.xlsx", workbook(sheets)))
    assert faults(event, "warning") == [("unknown_field", 3, "COLOUR"), ("unknown_field", None, None)]
    assert [
        [site.show(id)[key] for key in ("type", "object_type", "issues_per_year", "countries")] for id in (A, B, C)
    ] == [
        ["bookSeries", "collection", None, ["country:per"]],
        ["bookPeriodical", "periodical", 0.5, []],
        ["journal", "periodical", None, []],
    ]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("links", [{"of": A, "media": A}, {"media": A}, {"media": C}, {"of": B, "media": C}])
def test_rows_find_their_versions_in_any_order(site, order, links):
    rows = [
        row(A),
        row(B, media=A, medium="print"),
        row(C, of=A, language="fr", title="Perspectives", author=None),
        row(D, medium="print", language="fr", title=None, **links),
    ]
    loaded(site, *rows[::order])
    assert pyramid(site, D) == [("en", [A, B]), ("fr", [C, D])]
    french = site.show(A)["expressions"][1]
    assert french["issn_l"] == C
    assert [(each["is_issn_l"], each["publisher"]) for each in french["manifestations"]] == [
        (True, "organization:1"),
        (False, "organization:1"),
    ]


def test_versions_and_media_are_added_later_without_confirmation(site):
    loaded(site, row(A))
    event = loaded(site, row(B, media=A, medium="print"), row(C, of=A, media=A, medium="print", language="de"))
    assert [record["action"] for record in event["records"]] == ["updated"]
    assert pyramid(site, A) == [("en", [A, B]), ("de", [C])]
    loaded(site, row(C, of=A, media=A, medium="print", language="de", title="Ausblick"), confirm_reload=True)
    assert subset(site.show(A)["expressions"][1], ["titles", "issn_l"]) == {"titles": {"de": "Ausblick"}, "issn_l": C}


def test_a_serial_that_came_without_a_pdf_can_get_one(site):
    loaded(site, row(A, medium="print"))
    loaded(site, row(B, media=A))
    assert pyramid(site, A) == [("en", [A, B])]


def test_several_terms_may_stand_on_lines_of_their_own(site):
    loaded(site, row(A, Country="Peru\nNew Zealand;\nfr"))
    assert site.show(A)["countries"] == ["country:per", "country:nzl", "country:fra"]


def test_an_issn_that_became_a_number_is_restored(site):
    loaded(site, row(16097408), row(4745574, media=16097408, medium="print"))
    assert pyramid(site, "0474-5574") == [("en", ["1609-7408", "0474-5574"])]


FRENCH = row(B, of=A, language="fr")
BROKEN = {
    "wrong check digit": ([row("1609-7409")], ("invalid_value", 2, "ISSN")),
    "number that is no ISSN": ([row(4745575)], ("invalid_value", 2, "ISSN")),
    "no ISSN": ([row(None)], ("missing_value", 2, "ISSN")),
    "no title": ([row(A, title=None)], ("missing_value", 2, "Master Main Title 1")),
    "no periodicity": ([row(A, periodicity=None)], ("missing_value", 2, "Periodicity")),
    "no main theme": ([row(A, theme=None, **{"IGO Main theme 2": "2"})], ("missing_value", 2, "IGO Main theme 1")),
    "no publisher": ([row(A, author="person:1")], ("missing_value", 2, "AuthorID 1")),
    "title without language": ([row(A, **{"Main Title 2": "Titre"})], ("missing_value", 2, "Main Title 2")),
    "unknown language": ([row(A, language="Frensh"), FRENCH], ("unknown_term", 2, "Master Language 1")),
    "unknown medium": ([row(A, medium="papyrus")], ("unknown_term", 2, "Medium")),
    "bad DOI": ([row(A, doi="outlook")], ("invalid_value", 2, "DOI")),
    "ISSN twice": ([row(A), row(A)], ("duplicate_identifier", 3, "ISSN")),
    "DOI twice": ([row(A, doi="10.1/a"), row(B, doi="10.1/A")], ("duplicate_identifier", 3, "DOI")),
    "two DOIs": ([row(A, doi="10.1/a"), row(B, media=A, doi="10.1/b")], ("invalid_value", 3, "DOI")),
    "language twice": ([row(A), FRENCH, row(C, of=A, language="fr")], ("duplicate_language", 4, "Master Language 1")),
    "master's language": ([row(A), row(B, of=A)], ("duplicate_language", 3, "Master Language 1")),
    "of a translation": ([row(A), FRENCH, row(C, of=B, language="de")], ("master_not_found", 4, "Is translation of")),
    "of itself": ([row(A, of=A)], ("master_not_found", 2, "Is translation of")),
    "circle": ([row(A, media=B), row(B, media=A)], ("master_not_found", 2, "Other media")),
    "medium of nothing": ([row(A), row(B, media=A, language="fr")], ("invalid_value", 3, "Master Language 1")),
    "medium of a print": ([row(A, medium="print"), row(B, media=A)], ("invalid_value", 3, "Other media")),
    "medium of another": ([row(A), row(C), FRENCH | {"Other media": C}], ("invalid_value", 4, "Other media")),
    "medium of a sibling": ([row(A), FRENCH, row(C, media=B)], ("invalid_value", 4, "Other media")),
    "untitled version": (
        [row(A), FRENCH | {"Other media": A, "Master Main Title 1": None}],
        ("missing_value", 3, "Master Main Title 1"),
    ),
}


def test_a_broken_rule_gives_one_error_at_its_cell_with_or_without_a_catalogue(site):
    for name, (rows, fault) in BROKEN.items():
        assert faults(load(site, *rows)) == [fault], name
        checked = site.check("serials", site.inbox / "serials.xlsx")
        may_be_added = fault[0] == "unknown_term" and "Language" not in fault[2]
        assert faults(checked, "warning" if may_be_added else "error") == [fault], name
    assert sizes(site) == [0, 0, 0]


def test_what_only_the_catalogue_knows_is_checked_on_loading(site):
    event = load(site, row(C, theme="Helth"), FRENCH)
    assert faults(event) == [("unknown_term", 2, "IGO Main theme 1"), ("master_not_found", 3, "Is translation of")]
    assert {problem["sheet"] for problem in event["problems"]} == {"Journal"}
    checked = site.check("serials", site.inbox / "serials.xlsx")
    assert (faults(checked), faults(checked, "warning")) == ([], [("master_not_found", 3, "Is translation of")])


def test_a_missing_column_is_reported_once(site):
    rows = [row(own, **{"Language 2": "fr", "Main Title 2": "Perspectives"}) for own in (A, B)]
    for values in rows:
        del values["Master Language 1"]
    assert faults(load(site, *rows)) == [("missing_value", 1, "Master Language 1")]


def test_a_workbook_with_no_rows_is_rejected(site):
    for sheets in ({"Journal": table([row(A)])[:1]}, {"Journal": []}, {"Sheet1": table([row(A)])}):
        event = site.load("serials", site.write("serials.xlsx", workbook(sheets)))
        assert faults(event) == [("missing_value", None, None)]


def test_a_csv_file_takes_its_tab_from_its_name(site):
    content = "\n".join(";".join(values) for values in table([row(A)]))
    assert faults(site.load("serials", site.write("serials.csv", content))) == [("malformed_file", None, None)]
    site.load("serials", site.write("Periodicals.csv", content))
    assert site.show(A)["type"] == "bookPeriodical"


def test_values_that_are_not_used_give_warnings(site):
    rows = [row(A, language="fr"), row(B, media=A, language="fr", title="Other"), row(C, of=A)]
    assert faults(load(site, *rows, tab="Book series"), "warning") == [
        ("invalid_value", 2, "Periodicity"),
        ("invalid_value", 3, "Master Main Title 1"),
        ("invalid_value", 3, "Medium"),
        ("english_not_master", 4, "Master Language 1"),
    ]


def test_a_reload_asks_first_and_keeps_ids_dois_and_other_versions(site):
    loaded(site, row(A, doi="10.1/a", Country="Peru"), FRENCH, row(C, media=A, medium="print"))
    before, snapshot = site.show(A), site.snapshot()
    event = load(site, row(A, title="New Outlook"))
    assert event["status"] == "needs_confirmation"
    assert [(problem["code"], problem["row"]) for problem in event["problems"]] == [("reload_needs_confirmation", 2)]
    assert site.snapshot() == snapshot

    assert load(site, row(A, title="New Outlook"), confirm_reload=True)["counts"]["updated"] == 1
    after = site.show(A)
    assert (after["title"], after["countries"]) == ("New Outlook", [])
    assert subset(after, ["id", "created_at"]) == subset(before, ["id", "created_at"])
    kept = ["id", "doi", "doi_prefix", "doi_title"]
    assert subset(after["expressions"][0], kept) == subset(before["expressions"][0], kept)
    assert [each["id"] for each in after["expressions"][0]["manifestations"]] == [
        each["id"] for each in before["expressions"][0]["manifestations"]
    ]
    assert after["expressions"][1] == before["expressions"][1]
    assert load(site, row(A, title="New Outlook"), confirm_reload=True)["counts"]["unchanged"] == 1


def test_a_reload_cannot_move_an_issn_or_a_doi(site):
    loaded(site, row(A, doi="10.1/a"), FRENCH, row(C, media=A, medium="print"), row(D))
    before = site.snapshot()
    for rows, tab, code in [
        ([row(A, doi="10.1/other")], "Journal", "doi_changed"),
        ([row(E, doi="10.1/A")], "Journal", "duplicate_identifier"),
        ([row(A, language="de")], "Journal", "duplicate_identifier"),
        ([row(B, language="fr")], "Journal", "duplicate_identifier"),
        ([row(C, media=D)], "Journal", "duplicate_identifier"),
        ([row(E, of=A, language="fr")], "Journal", "duplicate_language"),
        ([row(A), row(C)], "Journal", "duplicate_language"),
        ([row(A)], "Periodicals", "type_mismatch"),
        ([row(E, of=A, language="de")], "Periodicals", "type_mismatch"),
    ]:
        event = load(site, *rows, tab=tab, confirm_reload=True)
        assert [fault[0] for fault in faults(event)] == [code], rows
    assert site.snapshot() == before


def test_rows_of_one_serial_meet_though_they_are_batches_apart(site):
    loaded(site, row(A), FRENCH)
    others = [row(issn(number)) for number in range(100, 1200)]
    rows = [row(C, media=A, medium="print"), row(E, of=issn(1199), language="fr"), *others]
    event = loaded(site, *rows, row(D, media=B, medium="print", language="fr"))
    assert (event["counts"]["created"], event["counts"]["updated"]) == (1100, 1)
    assert pyramid(site, A) == [("en", [A, C]), ("fr", [B, D])]
    assert pyramid(site, E) == [("en", [issn(1199)]), ("fr", [E])]


def test_the_example_loads_as_the_manual_says(site):
    site.load("vocabulary", EXAMPLES / "serials/terms.csv")
    event = site.load("serials", EXAMPLES / "serials/serials.xlsx")
    assert (event["counts"]["created"], event["problems"]) == (3, [])
    assert pyramid(site, "9999-0016") == [("en", ["9999-0016", "9999-0024"]), ("fr", ["9999-0032", "9999-0040"])]


@pytest.mark.parametrize(
    ("name", "expected"), [("oecd/serials.xlsx", [2, 4, 8]), ("serials/cairn-journals.xlsx", [695, 695, 1355])]
)
def test_real_workbooks_load(site, corpus, name, expected):
    site.load("vocabulary", corpus / "oecd/vocabulary.csv")
    assert site.load("serials", corpus / name)["status"] == "completed"
    assert sizes(site) == expected


@pytest.mark.parametrize("extension", ["xlsx", "xls"])
def test_a_workbook_saved_again_by_libreoffice_gives_the_same_records(site, corpus, tmp_path, extension):
    original = corpus / "serials/cairn-journals.xlsx"
    site.load("vocabulary", corpus / "oecd/vocabulary.csv")
    site.load("serials", original)
    event = site.load("serials", saved_by_libreoffice(original, extension, tmp_path / "saved"), confirm_reload=True)
    assert [event["counts"][action] for action in ("created", "updated", "unchanged")] == [0, 0, 695]


def test_issues_stay_attached_when_their_periodical_is_reloaded(site, corpus):
    attached = "SELECT id, parent_id FROM work WHERE id = record_id AND parent_id IS NOT NULL ORDER BY id"
    site.load("vocabulary", corpus / "oecd/vocabulary.csv")
    site.load("serials", corpus / "oecd/serials.xlsx")
    issues = site.load("books", corpus / "oecd/issues")
    before = site.sql(attached)
    assert len(before) == issues["counts"]["created"] > 0
    loaded(site, row("1609-7408", title="Renamed"), tab="Periodicals", confirm_reload=True)
    assert site.sql(attached) == before


def test_versions_that_differ_in_region_stand_side_by_side(site):
    loaded(site, row(A), row(B, of=A, language="pt"))
    rows = [row(B, of=A, language="pt-BR"), row(C, of=A, language="pt-PT")]
    loaded(site, *rows, row(D, media=C, medium="print", language="pt"), confirm_reload=True)
    found = [(e["language_tags"], [m["issn"] for m in e["manifestations"]]) for e in site.show(A)["expressions"]]
    assert found == [(["en"], [A]), (["pt-BR"], [B]), (["pt-PT"], [C, D])]
    assert faults(load(site, row(E, of=A, language="pt-pt"))) == [("duplicate_language", 2, "Master Language 1")]


def test_a_column_that_was_not_understood_erases_nothing(site):
    values = {"Region": "africa", "Marketing blurb 1": "About trade.", "AuthorID 2": "person:1", "ISSN-L": E}
    loaded(site, row(A, **values, Country="fra"))
    before = site.snapshot()
    misspelt = {"Area": "africa", "Blurb": "About trade.", "Coauthor": "person:1", "Linking": E}
    event = load(site, row(A, **misspelt, Country="fra"), confirm_reload=True)
    assert (event["counts"]["unchanged"], site.snapshot()) == (1, before)
    assert "stay for: AuthorID 1, Region, Master Marketing blurb 1, ISSN-L" in event["problems"][-1]["message"]
    load(site, row(A, author="organization:2", Country=None, Pays="fra"), confirm_reload=True)
    assert [author["term"] for author in site.show(A)["authors"]] == ["organization:2", "person:1"]
    assert site.show(A)["countries"] == ["country:fra"]
    loaded(site, row(A), confirm_reload=True)
    assert site.show(A)["regions"] == []


def test_an_issn_l_that_clashes_with_another_batch_is_a_warning(site):
    rows = [row(issn(number)) for number in range(10, 3000)]
    rows = [row(A, issn_l=issn(2999)), row(B, issn_l=E), *rows, row(C, issn_l=issn(10)), row(D, issn_l=E)]
    path = site.write("Journal.csv", "\n".join(",".join(cell or "" for cell in cells) for cells in table(rows)))
    for event in (site.check("serials", path), site.load("serials", path)):
        assert [(problem["code"], problem["line"]) for problem in event["problems"]] == [
            ("duplicate_identifier", line) for line in (2, len(rows), len(rows) + 1)
        ]


def test_an_issn_l_that_clashes_with_an_earlier_ticket_is_a_warning(site):
    loaded(site, row(A, issn_l=E))
    assert faults(load(site, row(B, issn_l=E), dry_run=True), "warning") == [("duplicate_identifier", 2, "ISSN-L")]
    assert faults(load(site, row(E), dry_run=True), "warning") == [("duplicate_identifier", 2, "ISSN")]
    loaded(site, row(A), row(B, issn_l=E), confirm_reload=True)

"""What each export says of a book, and the faults that users of other exporters report."""

import pytest

from harness import bepress, books, exports, feeds
from harness.books import Component, doi, element, isbn
from harness.exports import export
from harness.feeds import wrap

ORCID = wrap("NameIdentifier", NameIDType="21", IDValue="https://orcid.org/0000-0002-1825-0097")
SHOP = "<bookShopUrl>https://shop.example.org/1</bookShopUrl>"


@pytest.fixture
def site(site):
    site.configure(export=exports.SETTINGS)
    return site


def load_products(site, *products):
    assert site.load("books", site.write("feed.xml", feeds.onix(*products)))["status"] == "completed"


def dated(date):
    return wrap("PublishingDate", PublishingDateRole="01", Date=date)


def fields(record, *tags):
    return [str(field).removeprefix("=") for field in record.get_fields(*tags)]


def test_a_book_with_a_fault_is_named_and_stops_no_other(site):
    faults = [
        ({"publishing": ""}, "publication_date"),
        ({"publishing": dated("1399-05-12")}, "publication_date"),
        ({"publisher": ""}, "publisher"),
        ({"publisher": wrap("Publisher", PublisherName="P" * 256)}, "publisher"),
        ({"people": feeds.contributor("N" * 61)}, "contributors"),
        ({}, None),
        ({"people": feeds.contributor("Agent 1 2 Smith")}, "contributors"),
        ({"doi": "10.5555/" + "x" * 201}, "doi"),
        ({"doi": "10.5555.1/x"}, "doi"),
    ]
    load_products(site, *(feeds.product(number, **{"doi": True} | fault) for number, (fault, _) in enumerate(faults)))
    deposit = export(site, "crossref")
    assert deposit.told() == [(isbn(number), field) for number, (_, field) in enumerate(faults) if field]
    assert deposit.find("/doi_batch/body/book/*/isbn") == [isbn(5)]
    assert [deposit.problems[0][key] for key in ("message", "hint")] == [
        "It has no publication date, which Crossref requires.",
        "Add it, and load the record again.",
    ]
    assert [export(site, format).counts["written"] for format in ("onix", "marc")] == [len(faults)] * 2


def test_a_gap_in_onix_is_told_of_the_format_that_has_it(site):
    formats = feeds.product(1, doi=True), feeds.product(1, format=1, doi=True, publishing="")
    load_products(
        site, *formats, feeds.product(2, doi=True, isbn=None, publisher="", form=element("ProductForm", "BB"))
    )
    assert [problem["message"] for problem in export(site, "onix").problems] == [
        f"Its format {isbn(1, 'en', 1)} has no publication date, which most shops require.",
        "Its format hardback has no publisher, which most shops require.",
    ]


def test_a_chapter_without_a_doi_is_counted_and_does_not_stop_its_book(site, shelf):
    inner = [Component("None"), Component("Inner", "10.5555/inner")]
    shelf.accepts(
        en=books.version(1, components=[Component("One", "10.5555/one"), Component("Part", None, "section", "", inner)])
    )
    deposit = export(site, "crossref")
    assert (deposit.problems, deposit.counts["skipped_components"]) == ([], 2)
    assert deposit.find("//doi") == [doi(1), "10.5555/one", "10.5555/inner"]
    assert deposit.find("//@level_sequence_number") == ["1", "1"]


def test_a_translation_and_each_of_its_chapters_name_their_originals(site, shelf):
    shelf.accepts(**{language: books.version(1, language, 2, formats=2) for language in ("fr", "en")})
    relation = "program/related_item/intra_work_relation[@relationship-type='isTranslationOf'][@identifier-type='doi']"
    deposit = export(site, "crossref")
    assert deposit.find(f"//book[2]/*/{relation}") == [doi(1), doi(1, "en", 1), doi(1, "en", 2)]
    assert deposit.find("//book[1]//program") == []
    onix = export(site, "onix")
    assert onix.find("//RelatedWork/WorkRelationCode") == ["49", "49", "29", "29"]
    assert onix.find("//RelatedWork//IDValue") == [doi(1, "fr")] * 2 + [doi(1)] * 2
    english, _, french, _ = export(site, "marc").marc()
    assert fields(english, "041", "240", "765", "767") == ["041  0\\$aeng", f"767  0\\$tBook 1 (fr)$z{isbn(1, 'fr')}"]
    assert fields(french, "041", "240", "505", "765", "767", "776") == [
        "041  1\\$afre$heng",
        "240  10$aBook 1 (en).$lFrench",
        "505  0\\$aChapter 1 of book 1 (fr) -- Chapter 2 of book 1 (fr)",
        f"765  0\\$tBook 1 (en)$z{isbn(1)}",
        f"776  08$iOnline version:$tBook 1 (fr)$z{isbn(1, 'fr', 1)}",
    ]


def test_a_doi_is_bare_and_its_address_is_escaped(site):
    load_products(site, feeds.product(1, format=1, doi="10.5555/a"), feeds.product(2, format=1, doi="10.5555/<b>#&"))
    site.load("books", site.write("deposit.xml", feeds.deposit(feeds.book(3, doi="https://doi.org/10.5555/c"))))
    bare = ["10.5555/a", "10.5555/<b>#&", "10.5555/c"]
    assert (
        export(site, "crossref").find("//doi") == export(site, "onix").find("//*[ProductIDType='06']/IDValue") == bare
    )
    records = export(site, "marc").marc()
    assert [record["024"]["a"] for record in records] == bare
    assert records[1]["856"]["u"] == "https://doi.org/10.5555/%3Cb%3E%23%26"
    assert export(site, "crossref").find("//resource")[1] == "https://books.example.org/10.5555/%3Cb%3E%23%26"


def test_a_doi_needs_an_address(site):
    load_products(site, feeds.product(1, doi=True), feeds.product(2, doi=True, isbn=None))
    site.configure(export={"landing_url": "https://example.org/{isbn}/{id}"})
    deposit = export(site, "crossref")
    assert deposit.find("//resource") == [f"https://example.org/{isbn(1)}/{site.show(isbn(1))['id']}"]
    assert deposit.told() == [(doi(2), "landing_url")]
    site.configure(export={"landing_url": None})
    deposit = export(site, "crossref")
    assert (len(deposit.told()), deposit.path.exists()) == (2, False)


def test_markup_and_ampersands_stay_text(site, shelf):
    title = "R&D <i>in situ</i> ]]> &amp; co"
    shelf.accepts(en=books.version(1, title=title).replace("</title>", "<?accession plain?></title>"))
    assert export(site, "onix").find("//TitleWithoutPrefix") == export(site, "crossref").find("//title") == [title]
    assert export(site, "books").find("//title") == [export(site, "kbart").rows()[0]["publication_title"]] == [title]
    assert [export(site, format).marc()[0]["245"]["a"] for format in ("marc", "marcxml")] == [f"{title}."] * 2


def test_a_character_that_xml_cannot_hold_is_left_out(site, shelf):
    shelf.accepts(en=books.version(1))
    site.sql("UPDATE term SET label = %s WHERE id = 'organization:press'", "Te\uffffst\x1f Press")
    assert export(site, "onix").find("//PublisherName") == export(site, "crossref").find("//publisher_name")
    assert export(site, "marcxml").marc()[0]["110"]["a"] == export(site, "marc").marc()[0]["110"]["a"] == "Test Press,"


def test_people_keep_their_kind_their_names_and_their_orcid(site):
    people = [
        feeds.contributor("Plato"),
        wrap("Contributor", ContributorRole="A01", CorporateName="Harbour Board, Oslo"),
        feeds.contributor("Josiah S. Carberry", "B01", ORCID),
        feeds.contributor("Ludwig van Beethoven", "B06"),
        feeds.contributor("King, Martin Luther, Jr."),
        wrap("Contributor", ContributorRole="A12", NamesBeforeKey="Gabriel", KeyNames="García Márquez"),
    ]
    load_products(site, feeds.product(1, doi=True, people="".join(people)))
    assert [
        " | ".join(text.split("\n")).replace("  ", "") for text in export(site, "crossref").find("//contributors/*")
    ] == [
        " | Plato | ",
        "Harbour Board, Oslo",
        " | Josiah S. | Carberry | https://orcid.org/0000-0002-1825-0097 | ",
        " | Ludwig | van Beethoven | ",
        " | Martin Luther | King | Jr. | ",
    ]
    assert export(site, "crossref").find("//organization | //person_name[not(given_name)]/surname") == [
        "Plato",
        "Harbour Board, Oslo",
    ]
    onix = export(site, "onix")
    assert onix.find("//CorporateName") == ["Harbour Board, Oslo"]
    assert onix.find("//NameIdentifier[NameIDType='21']/IDValue") == ["0000000218250097"]
    assert fields(export(site, "marc").marc()[0], "100", "700", "710") == [
        "100  0\\$aPlato,$eauthor.",
        "710  2\\$aHarbour Board, Oslo,$eauthor.",
        "700  1\\$aCarberry, Josiah S.,$eeditor.$1https://orcid.org/0000-0002-1825-0097",
        "700  1\\$avan Beethoven, Ludwig,$etranslator.",
        "700  1\\$aKing, Martin Luther,$cJr.,$eauthor.",
        "700  1\\$aGarcía Márquez, Gabriel,$eillustrator.",
    ]


def test_a_partial_date_gets_no_false_day(site):
    dates = ["2016", "201605", "20160512"]
    load_products(site, *(feeds.product(n, format=1, doi=True, publishing=dated(date)) for n, date in enumerate(dates)))
    onix = export(site, "onix")
    assert (onix.find("//Date"), onix.find("//Date/@dateformat")) == (dates, ["05", "01", "00"])
    assert [date.split() for date in export(site, "crossref").find("//publication_date")] == [
        ["2016"],
        ["05", "2016"],
        ["05", "12", "2016"],
    ]
    assert [row["date_monograph_published_online"] for row in export(site, "kbart").rows()] == [
        "2016",
        "2016-05",
        "2016-05-12",
    ]


def test_a_long_note_is_split_between_characters(site, shelf):
    abstracts = ["é" * 12000, "中国👩" * 3000 + "a", "word " * 4000 + "end", "x" * 9994, "x" * 9995]
    extras = [element("abstract", abstract) for abstract in abstracts]
    shelf.accepts(**{f"n{n}": books.version(n, components=400 * (n == 0), extra=xml) for n, xml in enumerate(extras)})
    written = export(site, "marc")
    records = written.marc()
    assert ["".join(field["a"] for field in record.get_fields("520")) for record in records] == abstracts
    assert "".join(field["a"] for field in records[0].get_fields("505")).count(" -- ") == 399
    assert max(len(field.as_marc("utf-8")) for record in records for field in record) == 9999
    assert (written.problems, exports.marc_complaints(written.path)) == ([], [])


def test_a_record_past_iso_2709_loses_notes_with_a_warning_or_is_refused(site, shelf):
    shelf.accepts(a=books.version(1, components=4000), b=books.version(2, title="T" * 10000))
    load_products(site, feeds.product(3, people="".join(feeds.contributor(f"{'N' * 150} {n}") for n in range(700))))
    written = export(site, "marc")
    assert (written.told("warning"), written.told()) == (
        [(isbn(1), "components")],
        [(isbn(2), "245"), (isbn(3), "contributors")],
    )
    (record,) = written.marc()
    assert (record["505"].indicator1, 90000 < written.path.stat().st_size <= 99999) == ("1", True)
    whole = export(site, "marcxml")
    assert (whole.problems, len(whole.marc())) == ([], 3)


def test_a_withdrawn_book_is_not_on_sale(site, shelf):
    shelf.accepts(a=books.version(1, extra=SHOP), b=books.version(2, extra=SHOP))
    site.load("withdraw", records=isbn(1))
    onix = export(site, "onix")
    assert (onix.find("//PublishingStatus"), onix.find("//Product[.//Website]/RecordReference")) == (
        ["11", "04"],
        [isbn(2)],
    )
    assert [(record.leader[5], len(record.get_fields("856"))) for record in export(site, "marc").marc()] == [
        ("d", 1),
        ("n", 2),
    ]
    assert [row["online_identifier"] for row in export(site, "kbart").rows()] == [isbn(2)]
    assert site.load("books", export(site, "books").path, confirm_reload=True)["counts"]["unchanged"] == 2


def test_a_deposit_keeps_the_title_that_its_doi_came_with(site, shelf):
    shelf.accepts(en=books.version(1, title="First", extra=element("editionStatement", "Second, revised edition")))
    shelf.reloads(en=books.version(1, title="Second", extra=element("editionStatement", "Second, revised edition")))
    deposit = export(site, "crossref")
    assert (deposit.find("//title"), deposit.find("//edition_number")) == (["First"], [])
    assert deposit.told("warning") == [(isbn(1), "doi_title")]


def test_the_timestamp_is_the_time_in_as_many_digits_as_asked(site):
    load_products(site, feeds.product(1, doi=True))
    now = "SELECT to_char(now() AT TIME ZONE 'UTC', 'YYYYMMDDHH24MI')"
    for digits in (12, 19):
        site.configure(export={"timestamp_digits": digits})
        earliest, (stamp,), latest = site.sql(now), export(site, "crossref").find("//timestamp"), site.sql(now)
        assert len(stamp) == digits and earliest <= [(stamp[:12],)] <= latest


def test_journals_are_deposited_apart_from_books(site, shelf, corpus):
    shelf.add_serials()
    articles = [Component("Tides", "10.5555/tides", "article", "<startPage>3</startPage>"), Component("Notes")]
    extra = "<issn>9999-0067</issn><volume>7</volume><issueNumber>2</issueNumber>"
    shelf.accepts(a=books.version(1), b=books.version(2, components=articles, root="journalIssue", extra=extra))
    bepress.write_document(site.inbox / "archive", "notes/vol3/iss1/1", fields={"doi": "10.5555/note"})
    site.load("bepress", site.inbox / "archive", files="none")
    deposit = export(site, "crossref")
    assert [path.name for path in deposit.files] == ["books-0001.xml", "journals-0001.xml"]
    exports.assert_valid("crossref", deposit.files, corpus)
    assert deposit.find("//journal[1]//*[self::volume or self::issue or self::doi or self::first_page]") == (
        ["7", "2", doi(2), "3", "10.5555/tides"]
    )
    assert "9999-0067" in deposit.find("//journal[1]/journal_metadata/issn")
    assert deposit.find("//journal[2]//*[self::full_title or self::volume or self::doi]") == (
        ["Publication notes", "3", "10.5555/note"]
    )


def test_a_large_deposit_comes_in_files_that_crossref_takes(site, shelf):
    shelf.accepts(**{f"n{number}": books.version(number, components=400, abstracts=True) for number in range(10)})
    deposit = export(site, "crossref")
    assert len(deposit.files) == 2 and all(path.stat().st_size < 5_000_000 for path in deposit.files)
    assert len(set(deposit.find("//doi"))) == 4010 and len(set(deposit.find("//doi_batch_id"))) == 2


def test_an_article_does_not_count_in_filing(site):
    cases = [("en", "The sea", 4), ("en", '"The sea"', 5), ("en", "Theory", 0), ("en", "Die hard", 0), ("en", "The", 0)]
    cases += [("de", "Die See", 4), ("fr", "L’été", 2), ("fr", "A contrario", 0), ("es", "¿El mar?", 4)]
    load_products(site, *(feeds.product(n, case[0], title=feeds.title_detail(case[1])) for n, case in enumerate(cases)))
    assert [int(record["245"].indicator2) for record in export(site, "marc").marc()] == [case[2] for case in cases]


def test_a_cell_cannot_become_a_formula(site):
    titles = ["=1+1", "+x", "-2", "@A1", '"open', "a\tb"]
    load_products(site, *(feeds.product(n, format=1, title=feeds.title_detail(text)) for n, text in enumerate(titles)))
    cells = [row["publication_title"] for row in export(site, "kbart").rows()]
    assert cells == [" =1+1", " +x", " -2", " @A1", ' "open', "a b"]


def test_a_serial_is_covered_from_its_first_issue_and_to_its_last_if_it_has_ended(site, shelf):
    shelf.add_serials()
    for number, (volume, issue) in enumerate([(10, 1), (9, 10), (9, 2)]):
        extra = f"<issn>9999-0016</issn><volume>{volume}</volume><issueNumber>{issue}</issueNumber>"
        shelf.accepts(en=books.version(number, root="seriesBook", extra=extra))

    def coverage():
        rows = export(site, "kbart", "9999-0016", isbn(1)).rows()
        assert rows[-1]["parent_publication_title_id"] == rows[0]["title_id"] != ""
        return [list(row.values())[3:9] for row in rows[:2]]

    assert coverage() == [["2024-05-12", "9", "2", "", "", ""], [""] * 6]
    site.sql("UPDATE manifestation SET availability = 'availability:discontinued' WHERE issn IS NOT NULL")
    assert coverage()[0] == ["2024-05-12", "9", "2", "2024-05-12", "10", "1"]


def test_an_editor_fixes_a_chapter_and_nothing_else_changes(site, shelf):
    shelf.accepts(en=books.version(1, "en", 2), fr=books.version(1, "fr", 2), files={"1-fr-2.pdf": bepress.pdf("deux")})
    written = export(site, "books", isbn(1))
    french = written.path / f"{isbn(1, 'fr')}-fr.xml"
    french.write_text(french.read_text().replace("<endPage>29", "<endPage>31"))
    event = site.load("books", written.path, confirm_reload=True, dry_run=True)
    assert [(change["from"], change["to"]) for change in event["records"][0]["changes"]] == [("29", "31")]


def test_our_own_xml_leaves_out_what_it_would_damage(site, shelf):
    shelf.accepts(
        en=books.version(1, components=1).replace("1-en.pdf", ".hidden.pdf"), files={".hidden.pdf": bepress.pdf("")}
    )
    site.load("withdraw", records=doi(1, "en", 1))
    load_products(site, feeds.product(1, "fr", related=feeds.related_work("29", isbn(1))), feeds.product(2))
    written = export(site, "books")
    assert ([path.name for path in written.files], written.counts["skipped"]) == ([f"{isbn(1)}-en.xml"], 2)
    assert written.told("warning") == [(isbn(1), "files"), (isbn(1), "availability"), (isbn(1, "fr"), "expressions")]
    assert export(site, "books", isbn(2)).told() == [(isbn(2), None)]

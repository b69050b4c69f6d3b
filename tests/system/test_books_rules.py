"""Masters, translations, parents, identifiers and outlines."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import books, wait_until
from harness.books import Component, doi, isbn, version
from harness.shelf import codes, expression_in, flatten

pytestmark = pytest.mark.quick

SEQUENCE = (
    "The sequence of components needs to be identical in all language versions and it is not, "
    "please revise the table of contents comparing it to existing language version"
)


def languages(work):
    return [expression["languages"][0] for expression in work["expressions"]]


def test_versions_link_by_position_in_any_file_order(shelf):
    for number, order in enumerate(itertools.permutations(["en", "fr", "es"])):
        event = shelf.accepts(**{language: version(number, language, 2) for language in order})
        assert [(record["id"], record["action"]) for record in event["records"]] == [(isbn(number), "created")]
        book = shelf.show(number)
        assert (book["title"], languages(book)[0]) == (f"Book {number} (en)", "en")
        for position, chapter in enumerate(book["components"], 1):
            assert {each["doi"] for each in chapter["expressions"]} == {doi(number, each, position) for each in order}


def test_a_later_translation_adds_expressions_and_changes_no_work(shelf):
    shelf.accepts(en=version(1, components=2, formats=2))
    before = shelf.show()
    french = version(1, "fr", 2, extra="<theme>trade</theme><igo>oecd</igo>").replace(isbn(1), isbn(1, format=1))
    event = shelf.accepts(fr=french)
    assert [(problem["code"], problem["message"][-7:]) for problem in event["problems"]] == [
        ("master_value_kept", " theme.")
    ]
    after = shelf.show()
    for work in (after, *flatten(after)):
        assert work["expressions"].pop()["languages"] == ["fr"]
    assert after == before


def test_english_as_a_translation_is_a_warning(shelf):
    event = shelf.accepts(fr=version(1, "fr", master="fr"), en=version(1, "en", master="fr"))
    assert (codes(event, "warning"), shelf.show()["title"]) == (["english_not_master"], "Book 1 (fr)")


def test_a_translation_needs_its_master(shelf):
    problem = shelf.refuses("master_not_found", fr=version(1, "fr"))
    assert problem["message"] == "The XML fr.xml refers to a non existing master version and will not be created"
    assert "when the master's ticket has completed" in problem["hint"]
    own = version(1, "fr").replace(isbn(1), isbn(1, "fr"))
    assert "own ISBN" in shelf.refuses("master_not_found", fr=own)["hint"]


def test_naming_a_translation_as_master_gives_the_real_one(shelf):
    first = {"en": version(1), "fr": version(1, "fr")}
    assert isbn(1) in shelf.refuses("master_not_found", es=version(1, "es", master="fr"), **first)["hint"]
    shelf.accepts(**first)
    assert isbn(1) in shelf.refuses("master_not_found", es=version(1, "es", master="fr"))["hint"]


def test_a_book_in_a_serial_needs_a_parent_of_the_right_type(shelf):
    book = version(1, root="seriesBook", extra="<issn>9999-0016</issn>")
    assert shelf.refuses("parent_not_found", en=book)["message"] == (
        "The parent Series, Periodical or Journal does not exist, it needs to be created first"
    )
    shelf.add_serials()
    shelf.refuses("missing_value", en=version(1, root="seriesBook"))
    shelf.refuses("parent_type_mismatch", en=book.replace("9999-0016", "9999-0067"))
    french = version(1, "fr", root="seriesBook", extra="<issn>9999-0032</issn>")
    assert shelf.accepts(en=book, fr=french, es=version(1, "es", root="seriesBook"))["problems"] == []
    assert shelf.show()["parent"]["title"] == "Coastal Studies"


def test_a_book_has_one_version_for_each_set_of_languages(shelf):
    second = version(2, "fr").replace(isbn(2), isbn(1))
    shelf.refuses("duplicate_language", en=version(1), fr=version(1, "fr"), second=second)
    shelf.accepts(en=version(1), fr=version(1, "fr", extra="<language>de</language>"))
    shelf.accepts(second=second)
    reversed_pair = version(3, "de", extra="<language>fr</language>").replace(isbn(3), isbn(1))
    assert isbn(1, "fr") in shelf.refuses("duplicate_language", de=reversed_pair)["message"]


def test_a_book_has_one_type(shelf):
    shelf.accepts(en=version(1))
    shelf.refuses("type_mismatch", fr=version(1, "fr", root="seriesBook"))


def test_an_identifier_names_one_thing(shelf):
    same_doi = version(2, components=1).replace(doi(2, "en", 1), doi(1).upper())
    shelf.refuses("duplicate_identifier", a=version(1), b=same_doi)
    shelf.refuses("duplicate_identifier", a=version(1), b=version(2).replace(isbn(2), isbn(1)))
    shelf.accepts(a=version(1, components=1))
    assert isbn(1) in shelf.refuses("duplicate_identifier", b=same_doi)["message"]
    shelf.refuses("duplicate_identifier", fr=version(1, "fr", 1).replace(doi(1, "fr", 1), doi(1, "en", 1)))


def section(*children):
    return Component("S", kind="section", children=children)


A, B = Component("A"), Component("B")


@pytest.mark.parametrize("together", [True, False], ids=["one ticket", "two tickets"])
@pytest.mark.parametrize(
    ("french", "detail", "hint"),
    [
        ([section(A)], (3, "chapter", None), 'a chapter in en ("B") and missing in fr'),
        ([section(A), B, A], (4, None, "chapter"), 'missing in en and a chapter in fr ("A")'),
        ([A, A, B], (1, "section", "chapter"), 'a section in en ("S") and a chapter in fr ("A")'),
        ([section(Component("X", kind="article")), B], (2, "chapter", "article"), 'an article in fr ("X")'),
        ([section(A, B)], (3, "chapter", "chapter"), 'at level 1 in en ("B") and a chapter at level 2 in fr'),
    ],
)
def test_a_translation_with_another_outline_is_refused(shelf, together, french, detail, hint):
    master = {"en": version(1, "en", [section(A), B])}
    if not together:
        shelf.accepts(en=master.pop("en"))
    problem = shelf.refuses("component_sequence_mismatch", fr=version(1, "fr", french), **master)
    assert (problem["message"], problem["file"]) == (SEQUENCE, "fr.xml")
    assert tuple(problem["detail"][key] for key in ("position", "expected", "found")) == detail
    assert hint in problem["hint"]


def test_only_a_translation_may_come_without_the_components(shelf):
    shelf.refuses("component_sequence_mismatch", en=version(1), fr=version(1, "fr", 1))
    assert codes(shelf.accepts(en=version(1, "en", 2), fr=version(1, "fr")), "warning") == ["components_missing"]
    assert [languages(work) for work in flatten(shelf.show())] == [["en"], ["en"]]


def test_a_large_ticket_saves_each_book_once_whichever_isbn_names_it(shelf):
    site, numbers = shelf.site, range(200)
    for number in numbers:
        books.write(site.inbox / "masters", number, 1, 1, formats=2)
        site.write(f"translations/a-{number}.xml", version(number, "fr", 1))
        site.write(
            f"translations/z-{number}.xml", version(number, "es", 1).replace(isbn(number), isbn(number, format=1))
        )
        site.write(f"texts/{number}-es-1.pdf", f"%PDF-1.4 {number}")
    assert site.load("books", site.inbox / "masters")["counts"]["created"] == 200
    assert site.load("books", site.inbox / "translations")["counts"]["updated"] == 200
    assert site.load("books", site.inbox / "texts")["counts"]["updated"] == 200
    assert site.sql("SELECT count(*) FROM expression") == [(200 * 2 * 3,)]
    assert site.sql("SELECT count(*) FROM manifestation_file") == [(200,)]
    assert expression_in(shelf.show(199)["components"][0], "es")["doi"] == doi(199, "es", 1)


def test_files_too_large_to_keep_are_read_again_and_reported_once(shelf):
    big = {language: version(1, language, 2500, abstracts=True, extra="<cover a='b'/>") for language in ("en", "fr")}
    assert codes(shelf.accepts(**big), "warning") == ["unknown_field"] * 2
    assert shelf.site.sql("SELECT count(DISTINCT doi), count(DISTINCT work_id) FROM expression") == [(5002, 2501)]


def test_a_master_that_cannot_be_fetched_brings_no_error_on_its_translation(shelf):
    files = [(shelf.site.inbox / "absent.xml").as_uri(), shelf.site.write("fr.xml", version(1, "fr")).as_uri()]
    assert codes(shelf.site.load_ticket({"id": "T", "type": "books", "files": files})) == ["fetch_failed"]


def race(shelf, *tickets):
    """Runs the tickets so that all are waiting for the stored book when it is let go."""
    waiting = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
    with ThreadPoolExecutor() as pool, shelf.site.connect(autocommit=False) as holder:
        holder.execute("SELECT FROM work WHERE id = record_id FOR UPDATE")
        running = [pool.submit(shelf.send, **ticket) for ticket in tickets]
        wait_until(lambda: shelf.site.sql(waiting) == [(len(tickets),)], "every ticket to wait for the book")
        holder.rollback()
        return [each.result() for each in running]


def test_racing_translations_all_arrive(shelf):
    shelf.accepts(en=version(1, "en", 2))
    events = race(shelf, *({language: version(1, language, 2)} for language in ("fr", "es", "de")))
    assert [event["status"] for event in events] == ["completed"] * 3
    assert sorted(languages(shelf.show()["components"][1])) == ["de", "en", "es", "fr"]


def test_of_a_translation_and_a_new_outline_that_race_one_loses(shelf):
    shelf.accepts(en=version(1, "en", 2))
    events = race(shelf, {"fr": version(1, "fr", 2)}, {"en": version(1, "en", 3), "confirm_reload": True})
    assert sorted(codes(event) for event in events) == [[], ["component_sequence_mismatch"]]
    assert [languages(work) for work in flatten(shelf.show())] in ([["en", "fr"]] * 2, [["en"]] * 3)


ENGLISH = ["Introduction", "Fisheries policy in Norway", "Aquaculture and innovation", "Conclusions"]
FRENCH = ["Introduction", "La politique des pêches en Norvège", "Aquaculture et innovation", "Conclusion"]


def outline(titles, section_from=None):
    chapters = [Component(title) for title in titles]
    return chapters if section_from is None else [*chapters[:section_from], section(*chapters[section_from:])]


@pytest.mark.parametrize("sections", [(None, None), (2, 3)], ids=["chapters alone", "before a section"])
def test_an_inserted_chapter_is_the_one_that_is_blamed(shelf, sections):
    english = version(1, "en", outline(ENGLISH, sections[0]))
    french = version(1, "fr", outline([FRENCH[0], "Avis au lecteur", *FRENCH[1:]], sections[1]))
    problem = shelf.refuses("component_sequence_mismatch", en=english, fr=french)
    line = french[: french.index("Avis")].count("\n") + 1
    extra = {"position": 2, "kind": "chapter", "level": 1, "title": "Avis au lecteur", "line": line}
    assert problem["detail"]["differences"] == [{"difference": "extra", "expected": None, "found": extra}]
    assert (problem["line"], f'"Avis au lecteur" (fr.xml:{line}) seems to be extra' in problem["hint"]) == (line, True)
    outlines = problem["detail"]["outlines"]
    assert (outlines["expected"]["file"], outlines["found"]["language"], outlines["cut"]) == ("en.xml", "fr", False)
    pairs = [(row["expected"]["title"], row["found"]["title"]) for row in outlines["rows"] if not row["difference"]]
    assert [pair for pair in pairs if pair != ("S", "S")] == list(zip(ENGLISH, FRENCH, strict=True))


def test_long_outlines_are_cut_to_where_they_differ(shelf):
    shelf.accepts(en=version(1, "en", 300))
    french = [books.chapter(1, "fr", position) for position in range(1, 301) if position != 150]
    detail = shelf.refuses("component_sequence_mismatch", fr=version(1, "fr", french))["detail"]
    [missing] = detail["differences"]
    assert (missing["difference"], missing["expected"]["position"], missing["expected"]["line"]) == (
        "missing",
        150,
        None,
    )
    rows = detail["outlines"]["rows"]
    assert (detail["position"], detail["outlines"]["cut"], len(rows), missing in rows) == (300, True, 40, True)

"""Reloads, DOIs and full texts."""

import hashlib

import pytest

from harness.books import Component, doi, isbn, version
from harness.shelf import codes, expression_in, flatten

QUESTION = (
    "WARNING: All metadata for this book and its components will be recreated, and FTIs erased. "
    "are you sure you want to proceed?"
)
PDF, OTHER_PDF = b"%PDF-1.4 one", b"%PDF-1.4 two"


def lettered(language, letters, dois=True, suffix=""):
    """A version of book 1 with a chapter for each letter."""
    chapters = [Component(f"{each} {language}{suffix}", doi(1, language, each) if dois else None) for each in letters]
    return version(1, language, chapters)


def both(letters, **keywords):
    return {language: lettered(language, letters, **keywords) for language in ("en", "fr")}


def dois(shelf, language):
    return [expression_in(chapter, language)["doi"] for chapter in flatten(shelf.show())]


def ids(work):
    return work["id"], [
        (each["id"], [format["id"] for format in each["manifestations"]]) for each in work["expressions"]
    ]


def hashes(work, language="en"):
    return [file["sha256"] for file in expression_in(work, language)["manifestations"][0]["files"]]


def test_a_reload_asks_first_unless_it_has_errors(shelf):
    shelf.accepts(en=version(1))
    before = shelf.site.snapshot()
    event = shelf.send(en=version(1, title="New"), other=version(2))
    assert (event["status"], shelf.site.snapshot()) == ("needs_confirmation", before)
    assert [(each["code"], each["message"]) for each in event["problems"]] == [("reload_needs_confirmation", QUESTION)]
    shelf.refuses("unknown_term", en=version(1, extra="<theme>nothing</theme>"))


@pytest.mark.parametrize(
    ("text", "difference"),
    [
        (version(1).replace(">en<", ">de<"), "this file's language is de"),
        (version(1, "en", master="fr").replace(isbn(1, "fr"), isbn(2)), "this file is a translation"),
        (version(1, "fr", master="fr"), "this file has no isTranslationOf"),
        (version(1, "fr").replace(isbn(1), isbn(2)), "names another master"),
        (version(1, formats=2).replace(isbn(1, format=1), isbn(2)), f"this file's ISBN {isbn(1)} belongs to"),
    ],
    ids=["language", "master as translation", "translation as master", "other master", "two books"],
)
def test_any_other_use_of_a_known_isbn_says_what_differs(shelf, text, difference):
    shelf.accepts(a=version(1), b=version(1, "fr"), c=version(2))
    assert difference in shelf.refuses("duplicate_identifier", new=text, confirm_reload=True)["message"]


def test_a_reload_replaces_one_version_and_keeps_ids_dates_and_doi_titles(shelf):
    first = "<subtitle>Old</subtitle><country>fra</country><cover>a.jpg</cover><creationDate>2001</creationDate>"
    files = {"1-en.pdf": PDF, "1-en-1.pdf": PDF, "1-fr.pdf": PDF}
    shelf.accepts(en=version(1, "en", 2, extra=first), fr=version(1, "fr", 2), files=files)
    before = shelf.show()
    second = version(1, "en", 2, title="New", extra="<creationDate>2002</creationDate>")
    shelf.reloads(en=second.replace("Chapter 1", "Renamed").replace("theme:health", "theme:trade"))
    after = shelf.show()

    assert (after["title"], after["subtitle"], after["countries"]) == ("New", None, [])
    assert (after["created_at"], after["components"][1]["main_theme"]) == (before["created_at"], "theme:trade")
    english = after["expressions"][0]
    assert (english["doi_title"], english["doi_subtitle"], english["cover_image"]) == ("Book 1 (en)", "Old", None)
    assert english["created_at"] == "2001-01-01T00:00:00.000Z"
    assert after["components"][0]["expressions"][0]["doi_title"] == "Chapter 1 of book 1 (en)"
    for old, new in zip([before, *flatten(before)], [after, *flatten(after)], strict=True):
        assert (ids(new), expression_in(new, "fr"), hashes(new)) == (ids(old), expression_in(old, "fr"), [])


def test_the_same_files_again_change_nothing(shelf):
    shelf.accepts(**both("ABC"), es=version(1, "es", 3))
    before = shelf.site.snapshot()
    assert shelf.reloads(**both("ABC"))["counts"]["unchanged"] == 1
    assert shelf.reloads(fr=lettered("fr", "ABC", dois=False))["counts"]["unchanged"] == 1
    assert shelf.site.snapshot() == before


def test_a_reload_may_add_and_drop_formats(shelf):
    shelf.accepts(en=version(1, formats=2))
    _, epub = shelf.show()["expressions"][0]["manifestations"]
    shelf.reloads(en=version(1, formats=3).replace(f'"pdf"><isbn13>{isbn(1)}', f'"print"><isbn13>{isbn(9)}'))
    formats = shelf.show(9)["expressions"][0]["manifestations"]
    assert (len(formats), formats[1], shelf.show(1)) == (3, epub, None)


def test_a_type_and_a_parent_change_when_every_version_says_so(shelf):
    shelf.add_serials()
    shelf.accepts(en=version(1), fr=version(1, "fr"))
    master = version(1, root="seriesBook", extra="<issn>9999-0016</issn>")
    shelf.refuses("type_mismatch", en=master, confirm_reload=True)
    shelf.reloads(en=master, fr=version(1, "fr", root="seriesBook"))
    assert shelf.show()["parent"]["type"] == "bookSeries"
    shelf.reloads(en=version(1), fr=version(1, "fr"))
    assert shelf.show()["parent"] is None


def test_chapters_are_added_later_by_reloads(shelf):
    shelf.accepts(**both(""))
    assert shelf.send(en=lettered("en", "AB"))["status"] == "needs_confirmation"
    shelf.reloads(en=lettered("en", "AB"))
    shelf.reloads(fr=lettered("fr", "AB"))
    assert dois(shelf, "fr") == [doi(1, "fr", "A"), doi(1, "fr", "B")]
    shelf.refuses("component_sequence_mismatch", fr=lettered("fr", ""), confirm_reload=True)


@pytest.mark.parametrize("with_dois", [True, False], ids=["by DOI", "by title"])
def test_an_outline_changes_only_with_every_version_and_dois_stay_with_their_chapters(shelf, with_dois):
    shelf.accepts(**both("ABC"), es=version(1, "es"))
    before = {chapter["title"][0]: ids(chapter) for chapter in flatten(shelf.show())}
    revised = both("XCAB", dois=with_dois, suffix=" revised" if with_dois else "")
    problem = shelf.refuses("component_sequence_mismatch", en=revised["en"], confirm_reload=True)
    assert (problem["detail"]["position"], "send fr in the same ticket" in problem["hint"]) == (4, True)

    shelf.reloads(**revised)
    for language in ("en", "fr"):
        assert dois(shelf, language)[1:] == [doi(1, language, letter) for letter in "CAB"]
    assert [ids(chapter) for chapter in flatten(shelf.show())[1:]] == [before[letter] for letter in "CAB"]


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("with_dois", [True, False], ids=["by DOI", "by title"])
def test_a_change_of_order_in_one_version_is_refused(shelf, language, with_dois):
    shelf.accepts(**both("ABC"))
    problem = shelf.refuses(
        "component_sequence_mismatch", one=lettered(language, "ACB", with_dois), confirm_reload=True
    )
    assert problem["detail"]["position"] == 2


def test_a_wrong_link_is_mended_by_reordering_one_version_in_a_ticket_with_all(shelf):
    shelf.accepts(en=lettered("en", "AB"), fr=lettered("fr", "BA"))
    shelf.reloads(**both("AB", dois=False))
    assert dois(shelf, "fr") == [doi(1, "fr", "A"), doi(1, "fr", "B")]


def test_a_chapter_keeps_its_id_when_it_moves_into_a_section(shelf):
    shelf.accepts(en=lettered("en", "AB"))
    before = [ids(chapter) for chapter in flatten(shelf.show())]
    shelf.reloads(
        en=version(1, "en", [Component("A en", kind="section", children=[Component("B en"), Component("A en")])])
    )
    assert [ids(chapter) for chapter in shelf.show()["components"][0]["components"]] == before[::-1]


def test_new_titles_keep_their_dois_by_position_only_in_the_same_outline(shelf):
    shelf.accepts(en=lettered("en", "AB"))
    shelf.reloads(en=lettered("en", "XY", dois=False))
    assert dois(shelf, "en") == [doi(1, "en", "A"), doi(1, "en", "B")]
    problem = shelf.refuses("doi_would_be_lost", en=lettered("en", "XPQ", dois=False), confirm_reload=True)
    assert problem["detail"] == {"doi": doi(1, "en", "B")}
    shelf.refuses("doi_would_be_lost", en=lettered("en", "XYY", dois=False), confirm_reload=True)


def test_a_doi_is_lost_or_replaced_only_when_it_is_retired(shelf):
    shelf.accepts(en=lettered("en", "AB"))
    revised = lettered("en", "A", suffix=" new").replace(f"{doi(1)}<", "10.5555/new<").replace("Book 1", "Retitled")
    shelf.refuses("doi_changed", "doi_would_be_lost", en=revised, confirm_reload=True)
    event = shelf.reloads(en=revised, retire_dois=[doi(1).upper(), f"doi:{doi(1, 'en', 'B')}", "10.5555/unused"])
    assert codes(event, "warning") == ["different_book", "invalid_value"]
    assert event["problems"][1]["message"] == "The DOI 10.5555/unused was not retired."
    english = shelf.show()["expressions"][0]
    assert (english["doi"], english["doi_title"]) == ("10.5555/new", "Retitled (en)")
    assert dois(shelf, "en") == [doi(1, "en", "A")]
    shelf.refuses("invalid_value", en=revised, retire_dois=["nonsense"])


def test_a_chapter_in_a_language_of_its_own_stays_with_its_version(shelf):
    def french(title):
        return version(1, "fr", [Component(title, extra="<language>la</language>")])

    shelf.accepts(en=version(1, "en", 1), fr=french("Vetus"), es=version(1, "es"))
    shelf.reloads(fr=french("Novus"))
    shelf.reloads(en=version(1, "en", 1, title="New"))
    assert [each["titles"] for each in shelf.show()["components"][0]["expressions"][1:]] == [{"la": "Novus"}]
    shelf.refuses("component_sequence_mismatch", en=version(1, "en", 2), confirm_reload=True)


def test_a_broken_translation_does_not_make_the_new_outline_an_error(shelf):
    shelf.accepts(**both("AB"))
    shelf.refuses("malformed_file", en=lettered("en", "ABC"), fr=lettered("fr", "ABC")[:-9], confirm_reload=True)


def test_full_texts_attach_by_filename(shelf):
    jats = "<article><body/></article>"
    book = version(1, "en", 2).replace("1-en-2.pdf", "two.xml")
    shelf.accepts(files={"1-EN.PDF": PDF, "1-en-1.pdf": OTHER_PDF, "two.xml": jats}, en=book)
    shown = shelf.show()
    digests = [hashlib.sha256(content).hexdigest() for content in (PDF, OTHER_PDF, jats.encode())]
    assert [hashes(work) for work in (shown, *flatten(shown))] == [[digest] for digest in digests]
    assert sorted(path.read_bytes() for path in shelf.site.stored_files()) == sorted([PDF, OTHER_PDF, jats.encode()])


def test_a_full_text_alone_needs_confirmation_only_to_replace_other_bytes(shelf):
    shelf.accepts(en=version(1, "en", 1))
    assert shelf.accepts(files={"1-en-1.pdf": PDF})["counts"]["updated"] == 1
    assert shelf.accepts(files={"1-en-1.pdf": PDF})["counts"]["unchanged"] == 1
    event = shelf.send(files={"1-en-1.pdf": OTHER_PDF})
    assert (event["status"], event["problems"][0]["code"]) == ("needs_confirmation", "reload_needs_confirmation")
    shelf.reloads(files={"1-en-1.pdf": OTHER_PDF})
    assert hashes(shelf.show()["components"][0]) == [hashlib.sha256(OTHER_PDF).hexdigest()]


def test_a_ticket_with_books_looks_only_at_those_books(shelf):
    shelf.accepts(a=version(1), b=version(2))
    problem = shelf.refuses("fulltext_not_matched", c=version(3), files={"2-en.pdf": PDF})
    assert problem["detail"] == {"candidates": ["3-en.pdf"]}
    shelf.accepts(c=version(3).replace("3-en.pdf", "2-en.pdf"), files={"2-en.pdf": PDF})
    shelf.accepts(fr=version(1, "fr"), files={"1-en.pdf": PDF})
    assert [len(hashes(shelf.show(number))) for number in (1, 2, 3)] == [1, 0, 1]


def test_stray_xml_among_book_files_is_an_error_even_if_a_stored_version_names_it(shelf):
    text = {"text.xml": f"<article>{isbn(1)}</article>"}
    shelf.accepts(en=version(1).replace("1-en.pdf", "text.xml"))
    shelf.refuses("unknown_field", fr=version(1, "fr"), files=text)
    shelf.accepts(files=text)
    assert len(hashes(shelf.show())) == 1


def test_a_full_text_must_match_exactly_one_manifestation(shelf):
    twins = {"a": version(1), "b": version(2).replace("2-en.pdf", "1-en.pdf")}
    problem = shelf.refuses("fulltext_ambiguous", files={"1-en.pdf": PDF}, **twins)
    assert problem["detail"]["candidates"] == ['"Book 1 (en)" at a.xml:2', '"Book 2 (en)" at b.xml:2']
    shelf.accepts(**twins)
    problem = shelf.refuses("fulltext_ambiguous", files={"1-en.pdf": PDF})
    assert isbn(1) in problem["message"] and isbn(2) in problem["message"]
    shelf.refuses("fulltext_not_matched", files={"nothing.pdf": PDF})
    shelf.refuses("malformed_file", c=version(3), files={"3-en.pdf": b""})
    assert shelf.site.stored_files() == []


def test_a_file_of_the_wrong_kind_is_named_and_never_stored(shelf):
    page = "<!DOCTYPE html><html><body>Please sign in</body></html>"
    assert "an HTML page" in shelf.refuses("malformed_file", en=version(1), files={"1-en.pdf": page})["message"]
    assert "is a PDF, not book XML" in shelf.refuses("fulltext_not_matched", files={"book": PDF})["message"]
    assert "is empty" in shelf.refuses("malformed_file", en="")["message"]
    assert shelf.site.stored_files() == []
    shelf.accepts(en=version(1).replace("1-en.pdf", "1-en.html"), files={"1-en.html": page})


def test_files_of_one_name_are_told_apart_by_their_folders(shelf):
    site = shelf.site
    for number, content in ((1, PDF), (2, OTHER_PDF)):
        site.write(f"batch/{number}/text.pdf", content)
    site.write("batch/1.xml", version(1).replace("1-en.pdf", "text.pdf"))
    assert codes(site.load("books", site.inbox / "batch")) == ["fulltext_ambiguous"]
    for number in (1, 2):
        site.write(f"batch/{number}.xml", version(number).replace(f"{number}-en.pdf", f"{number}/text.pdf"))
    assert site.load("books", site.inbox / "batch")["problems"] == []
    assert hashes(shelf.show(2)) == [hashlib.sha256(OTHER_PDF).hexdigest()]


@pytest.mark.parametrize(
    ("title", "chapters", "warned"),
    [("Dunes", "XYZ", True), ("Dunes", "XY", True), ("Dunes", "AY", False), (None, "XYZ", False)],
)
def test_a_reload_names_the_book_it_replaces_and_warns_if_it_looks_like_another(shelf, title, chapters, warned):
    shelf.accepts(en=version(1, "en", [Component(letter) for letter in "AB"]))
    event = shelf.send(en=version(1, "en", [Component(letter) for letter in chapters], title=title))
    problems = {problem["code"]: problem for problem in event["problems"]}
    assert (event["status"], "different_book" in problems) == ("needs_confirmation", warned)
    question = problems["reload_needs_confirmation"]
    assert question["hint"].startswith(f'This replaces the en version of "Book 1 (en)" (ISBN {isbn(1)}).')
    assert question["detail"] == {"record": isbn(1), "title": "Book 1 (en)"}


@pytest.mark.parametrize("between", ["another ticket", "another file", "nothing"])
def test_true_on_an_id_that_has_asked_confirms_only_that_question(shelf, between):
    def send(title, **options):
        return shelf.site.load("books", shelf.site.write("en.xml", version(1, title=title)), **options)

    send("First")
    assert send("Seen", id="T")["status"] == "needs_confirmation"
    if between == "another ticket":
        assert send("A colleague's", confirm_reload=True)["status"] == "completed"
    title = "Unseen" if between == "another file" else "Seen"
    if between != "nothing":
        before = shelf.site.snapshot()
        again = send(title, id="T", confirm_reload=True)
        assert (again["status"], shelf.site.snapshot()) == ("needs_confirmation", before)
        assert "have changed since" in again["problems"][0]["hint"]
    assert (send(title, id="T", confirm_reload=True)["status"], shelf.show()["title"]) == ("completed", title)

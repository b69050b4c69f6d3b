"""`accession search`: what it finds, in which order, and that its index follows every kind of ticket."""

import json
import unicodedata

import pytest

from every_type import Drafts
from harness import bepress, books


@pytest.fixture
def site(site):
    site.load("vocabulary", site.write("vocabulary.csv", books.VOCABULARY))
    return site


def shelve(site, *titles, first=1, **options):
    paths = [
        site.write(f"{number}.xml", books.version(number, title=title, **options))
        for number, title in enumerate(titles, first)
    ]
    assert site.load("books", *paths, confirm_reload=True)["status"] == "completed"


def hits(site, *words):
    result = site.run("search", "--json", "--", *words)
    found = json.loads(result.stdout)
    assert result.returncode == (0 if found else 1), result.stderr
    return found


def titles(site, *words):
    return [hit["title"] for hit in hits(site, *words)]


FOUND_BY = {
    "Études économiques de l’OCDE": ["etudes ECONOMIQUES", "ocde", "écon étu", unicodedata.normalize("NFD", "Études")],
    "Straße und Œuvre in Łódź, Tromsø": ["strasse", "OEUVRE", "lodz", "tromso"],
    "İstanbul ve Diyarbakır": ["istanbul", "DIYARBAKIR"],
    "Οικονομικές μελέτες της Ελλάδος": ["ΕΛΛΑΔΟΣ", "μελετ"],
    "Ёлки и экономика": ["елки", "ЭКОНОМ"],
    "中国经济调查2024": ["经济", "中国经济", "调查", "查", "经济 2024"],
    "図表でみる教育：ＯＥＣＤインディケータ": ["教育", "インディケータ", "ｲﾝﾃﾞｨｹｰﾀ", "みる", "oecd"],
    "한국경제보고서": ["경제", "보고서"],
    "الاِقْتِصَاد العربي": ["الاقتصاد"],
    "Tax & trade: C++ (it's 100%)": ["tax & trade", "it's", "100%", "(trade) | !tax:*"],
}


@pytest.mark.quick
def test_case_accents_width_and_spacing_do_not_matter(site):
    shelve(site, *FOUND_BY)
    for title, searches in FOUND_BY.items():
        assert {search: titles(site, search) for search in searches} == dict.fromkeys(searches, [title])


def test_every_word_must_be_there_and_only_its_start_counts(site):
    shelve(site, "Rising seas", "Rising prices", "中国经济")
    assert titles(site, "rising") == ["Rising seas", "Rising prices"]
    assert titles(site, "seas", "ris") == ["Rising seas"]
    assert titles(site, "ising") == titles(site, "seas prices") == titles(site, "中经") == []


def test_whole_words_come_before_starts_and_those_before_chapters(site):
    shelve(site, "Harbours", components=[books.Component("The port")])
    shelve(site, "Portugal", "The port of Oslo", first=2)
    assert [(hit["title"], hit["match"]) for hit in hits(site, "port")] == [
        ("The port of Oslo", "words"),
        ("Portugal", "word_starts"),
        ("Harbours", "components"),
    ]
    result = site.run("search", "port", "--limit", 2)
    assert (len(result.stdout.splitlines()), "There are more" in result.stderr) == (2, True)


def test_a_book_is_found_once_by_any_language_or_identifier(site):
    site.load("books", *books.write(site.inbox, 7, languages=2, components=2))
    isbn = books.isbn(7, "fr")
    names = [isbn, f"{isbn[:3]}-{isbn[3:]}", f"https://doi.org/{books.doi(7, 'fr', 2).upper()}", "book fr", "book 7"]
    assert [[hit["id"] for hit in hits(site, name)] for name in names] == [[books.isbn(7)]] * len(names)
    assert site.run("search", "book").stdout.splitlines() == [
        f"{books.isbn(7)}  Book 7 (en) / Test Press (standaloneMonograph)",
        "           fr  Book 7 (fr)",
    ]


def test_an_author_is_found_by_the_label_that_the_term_has_now(site):
    shelve(site, "Ports")
    assert titles(site, "ports test press") == ["Ports"]
    site.load("vocabulary", site.write("new.csv", "id,label\norganization:press,Éditions du Quai\n"), id="rename")
    assert (titles(site, "editions ports"), titles(site, "press")) == (["Ports"], [])
    site.load("revert", ticket="rename")
    assert (titles(site, "editions"), titles(site, "press")) == ([], ["Ports"])


def test_a_search_past_the_first_records_misses_none(site):
    shelve(site, *(f"{'Rare' if number % 100 == 0 else 'Common'} {number}" for number in range(1, 701)))
    assert sorted(titles(site, "rare")) == [f"Rare {number}00" for number in range(1, 8)]
    assert len({hit["id"] for hit in site.json("search", "common", "--limit", 1000)}) == 693


def test_hidden_records_addresses_and_notes_are_not_found(site):
    author = {"lname": "Open", "email": "secret@example.org"}
    documents = [
        {"title": "Rain, by hush@example.org", "authors": [author], "fields": {"notes": "confidential"}},
        {"title": "Rain withdrawn", "withdrawn": "2011-06-02"},
        {"title": "Rain embargoed", "fields": {"embargo_date": "2999-01-01", "doi": "10.5555/late"}},
    ]
    for number, document in enumerate(documents, 1):
        bepress.write_document(site.inbox / "archive", f"papers/{number}", **document)
    site.load("bepress", site.inbox / "archive", files="none")
    assert titles(site, "rain") == titles(site, "open") == ["Rain, by [address]"]
    for search in ("hush", "secret", "confidential", "withdrawn", "embargoed", "10.5555/late"):
        assert titles(site, search) == []


def test_a_search_without_a_word_is_a_mistake(site):
    result = site.run("search", "%&")
    assert (result.returncode, result.stderr) == (2, "accession: A search takes 1 to 300 words, of letters or digits\n")


def test_a_title_cannot_steer_the_terminal(site):
    shelve(site, "Ports \u202e2024")
    assert "\u202e" not in site.run("search", "ports").stdout


def test_tickets_of_every_type_leave_the_index_that_migrate_would_make(site):
    drafts = Drafts(site, 18)
    for number, kind in enumerate(Drafts.KINDS * 3):
        drafts.make(kind).load(site, id=f"t{number}")
        if number % 4 == 3:
            site.load("revert", ticket=f"t{number}")
    site.load("books", *books.write(site.inbox, 50, languages=2))
    removal = {"records": books.isbn(50, "fr"), "level": "version", "retire_dois": books.doi(50, "fr")}
    assert site.load("remove", **removal, confirm_reload=True)["counts"]["updated"] == 1
    kept = site.snapshot()
    assert kept["work_words"] and {row["kind"] for row in kept["label_words"]} == {"term", "slug"}
    site.sql("TRUNCATE work_words, label_words")
    assert site.run("migrate").returncode == 0
    assert site.snapshot() == kept

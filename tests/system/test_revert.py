"""Reverts and their conflicts; and, over seeded tickets of every type, that dry runs and reverts are exact."""

import pytest

from every_type import SERIES, Draft, Drafts
from harness import bepress, books, marc
from harness.tickets import without_new_keys


@pytest.fixture
def drafts(site):
    return Drafts(site, seed=1)


def complete(event):
    assert event["status"] == "completed", event["problems"]
    return event


def load_book(site, id, number=1, language="en", **options):
    path = site.write(f"{id}.xml", books.version(number, language, 2, **options))
    return complete(site.load("books", path, id=id, confirm_reload=True))


def records(site):
    """The catalogue's rows. A reverted split's are only hidden, until they are pruned."""
    rows = {table: rows for table, rows in site.snapshot().items() if not table.startswith("staged_")}
    return rows | {"staged": site.sql("SELECT r::text FROM report.staged_records r ORDER BY 1")}


def blamed(site, ticket):
    """Tries a revert that must be refused, and returns the tickets that it names."""
    before = site.snapshot()
    event = site.load("revert", ticket=ticket)
    assert (event["status"], {problem["code"] for problem in event["problems"]}) == ("rejected", {"revert_conflict"})
    assert site.snapshot() == before
    for problem in event["problems"]:
        assert problem["detail"]["ticket"] in problem["message"]
    return {problem["detail"]["ticket"] for problem in event["problems"]}


def test_a_revert_gives_back_ids_and_full_texts(site, drafts):
    load_book(site, "first")
    complete(site.load("books", site.write("1-en-2.pdf", bepress.pdf("chapter"))))
    before = site.show(books.isbn(1))
    shorter = site.write("en.xml", books.version(1, "en", 1))
    complete(site.load("books", shorter, id="cut", confirm_reload=True, retire_dois=[books.doi(1, "en", 2)]))
    site.configure(gc={"grace_hours": 0})
    assert site.json("gc")["files"] == 0

    complete(site.load("revert", ticket="cut"))
    assert site.show(books.isbn(1)) == before
    assert [path.read_bytes() for path in site.stored_files()] == [bepress.pdf("chapter")]


def test_a_revert_lists_the_full_texts_that_it_takes_away(site, drafts):
    load_book(site, "first")
    complete(site.load("books", site.write("1-en.pdf", bepress.pdf("book")), id="text"))
    event = site.load("revert", ticket="text", dry_run=True)
    assert [(file["record"], file["name"]) for file in event["files_erased"]] == [(books.isbn(1), "1-en.pdf")]


def test_a_later_change_stands_in_the_way_until_it_is_reverted(site, drafts):
    empty = records(site)
    load_book(site, "master")
    load_book(site, "translation", language="fr")
    assert blamed(site, "master") == {"translation"}
    complete(site.load("revert", ticket="translation"))
    assert complete(site.load("revert", ticket="master"))["counts"]["deleted"] == 1
    assert records(site) == empty


def test_a_later_ticket_that_changed_nothing_is_not_in_the_way(site, drafts):
    load_book(site, "first")
    assert load_book(site, "same")["counts"]["unchanged"] == 1
    complete(site.load("revert", ticket="first"))


def test_a_book_keeps_its_serial_from_being_reverted(site, drafts):
    complete(site.load("vocabulary", site.write("t.csv", "id,label\ntheme:new1,One\ntheme:new2,Two\n")))
    issn = complete(drafts.make("serials").load(site, id="series"))["records"][0]["id"]
    assert issn in SERIES
    load_book(site, "book", root="seriesBook", extra=books.element("issn", issn))
    assert blamed(site, "series") == {"book"}


@pytest.mark.parametrize(
    ("term", "use"),
    [("theme:new", "<theme>theme:new</theme>"), ("igo:new", None), ("organization:new", None)],
)
def test_a_term_in_use_stays(site, drafts, term, use):
    complete(site.load("vocabulary", site.write("t.csv", f"id,label\n{term},New\n"), id="term"))
    text = books.version(1, extra=use or "")
    text = text.replace("igo:oecd", term) if term.startswith("igo") else text
    text = text.replace("<publisher>organization:press", f"<publisher>{term}") if term.startswith("org") else text
    complete(site.load("books", site.write("en.xml", text), id="book"))
    assert blamed(site, "term") == {"book"}


def test_an_identifier_that_was_taken_since_is_not_given_back(site, drafts):
    load_book(site, "first")
    doi = books.doi(1, "en", 2)
    shorter = site.write("en.xml", books.version(1, "en", 1))
    complete(site.load("books", shorter, id="cut", confirm_reload=True, retire_dois=[doi]))
    load_book(site, "taker", number=2, extra=books.Component("Moved", doi.upper()).xml())
    assert blamed(site, "cut") == {"taker"}


def test_a_record_does_not_come_back_without_its_term(site, drafts):
    complete(site.load("vocabulary", site.write("t.csv", "id,label\ntheme:new,New\n"), id="term"))
    load_book(site, "book", extra="<theme>theme:new</theme>")
    complete(site.load("revert", ticket="book", id="no-book"))
    complete(site.load("revert", ticket="term", id="no-term"))
    assert blamed(site, "no-book") == {"no-term"}


def test_a_split_that_was_stored_stays(site):
    complete(site.load("slugs", site.write("slugs.csv", "slug\n1\n")))
    marc.split(site, marc.numbered(1), id="split")
    complete(site.load("metadata.store", split="split", approve="all", id="store"))
    assert blamed(site, "split") == {"store"}


def test_a_revert_can_be_reverted(site, drafts):
    load_book(site, "book")
    loaded = records(site)
    complete(site.load("revert", ticket="book", id="undo"))
    assert blamed(site, "book") == {"undo"}
    assert complete(site.load("revert", ticket="undo", id="redo"))["counts"]["created"] == 1
    assert records(site) == loaded
    complete(site.load("revert", ticket="book"))
    assert site.show(books.isbn(1)) is None


def test_only_a_completed_ticket_can_be_reverted(site):
    site.load("books", site.write("en.xml", "<broken"), id="refused")
    for ticket in ("refused", "never posted"):
        assert [problem["code"] for problem in site.load("revert", ticket=ticket)["problems"]] == ["ticket_not_found"]


def rehearse_and_load(site, draft, id):
    """Runs a ticket dry and then for real, and holds the two to each other."""
    before = site.snapshot(), site.stored_files()
    dry = draft.load(site, id=id, dry_run=True)
    assert (site.snapshot(), site.stored_files()) == before
    real = draft.load(site, id=id)
    assert dry["status"] == {"completed": "previewed", "rejected": "rejected"}[real["status"]], real["problems"]
    for key in ("counts", "records", "problems", "files_erased"):
        assert without_new_keys(dry).get(key) == without_new_keys(real).get(key), (draft, key)
    if real["status"] == "rejected":
        assert (site.snapshot(), site.stored_files()) == before
    return real


@pytest.mark.optimised
@pytest.mark.parametrize("seed", [1, 2])
def test_random_tickets_are_previewed_exactly_and_reverted_newest_first(site, seed):
    drafts = Drafts(site, seed)
    kinds = [*Drafts.KINDS, "books", "books", "revert", "revert"] * 3
    drafts.random.shuffle(kinds)
    done, actions = [], set()
    for step, kind in enumerate(Drafts.KINDS + kinds):
        before = records(site)
        target = drafts.random.choice(done[-6:])[0] if done else "none"
        draft = Draft("revert", [], {"ticket": target}) if kind == "revert" else drafts.make(kind)
        event = rehearse_and_load(site, draft, f"T-{step}")
        if event["status"] == "completed":
            done.append((event["ticket_id"], before))
            actions |= {(draft.type, record["action"]) for record in event["records"]}
            drafts.splits += [event["ticket_id"]] * (kind == "split")

    assert {type for type, _ in actions} >= {
        "vocabulary",
        "serials",
        "books",
        "slugs",
        "metadata.store",
        "bepress",
        "revert",
    }
    assert ("books", "updated") in actions
    for ticket, before in reversed(done):
        complete(rehearse_and_load(site, Draft("revert", [], {"ticket": ticket}), f"undo {ticket}"))
        assert records(site) == before, ticket

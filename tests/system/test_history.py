"""Dry runs, diffs, the confirmation token and a record's history."""

import pytest

from harness import bepress, books

pytestmark = pytest.mark.quick


@pytest.fixture
def site(site):
    site.load("vocabulary", site.write("terms.csv", books.VOCABULARY), id="terms")
    return site


def book(site, **options):
    return site.write("en.xml", books.version(1, "en", 2, **options))


def changes(holder):
    return {change["path"]: (change["from"], change["to"]) for change in holder["changes"]}


def test_a_reload_that_waits_shows_its_diff_and_the_full_texts_at_stake(site):
    site.load("books", book(site), site.write("1-en.pdf", bepress.pdf("first")))
    before = site.snapshot()
    asked = site.load("books", book(site, title="Second thoughts"), id="reload")
    assert asked["status"] == "needs_confirmation"
    assert site.snapshot() == before
    assert changes(asked["records"][0])["title"] == ("Book 1 (en)", "Second thoughts")
    assert [(file["record"], file["name"]) for file in asked["files_erased"]] == [(books.isbn(1), "1-en.pdf")]

    done = site.load("books", site.inbox / "en.xml", id="reload", confirm_reload=asked["confirmation"])
    assert (done["status"], done["attempt"]) == ("completed", 2)
    assert (done["records"], done["files_erased"]) == (asked["records"], asked["files_erased"])


def test_a_token_does_not_confirm_other_files(site):
    site.load("books", book(site))
    token = site.load("books", book(site, title="Seen"))["confirmation"]
    again = site.load("books", book(site, title="Not seen"), confirm_reload=token)
    assert again["status"] == "needs_confirmation"
    assert again["confirmation"] != token
    assert site.show(books.isbn(1))["title"] == "Book 1 (en)"


def test_a_token_does_not_confirm_a_record_that_has_changed_since(site):
    site.load("books", book(site))
    token = site.load("books", book(site, title="Seen"))["confirmation"]
    assert site.load("books", site.write("1-en.pdf", bepress.pdf("new")))["status"] == "completed"
    again = site.load("books", site.inbox / "en.xml", confirm_reload=token)
    assert again["status"] == "needs_confirmation"
    assert [file["name"] for file in again["files_erased"]] == ["1-en.pdf"]
    assert site.load("books", site.inbox / "en.xml", confirm_reload=again["confirmation"])["status"] == "completed"


def test_a_token_does_not_confirm_the_retiring_of_dois(site):
    site.load("books", book(site))
    token = site.load("books", book(site, title="Seen"))["confirmation"]
    again = site.load("books", site.inbox / "en.xml", confirm_reload=token, retire_dois=[books.doi(1)])
    assert again["status"] == "needs_confirmation"


def test_a_diff_names_the_chapter_that_changed_and_no_other(site):
    chapters = [books.Component("One"), books.Component("Two")]
    site.load("books", site.write("en.xml", books.version(1, "en", chapters)))
    chapters[1].title = "Deux"
    event = site.load(
        "books", site.write("en.xml", books.version(1, "en", chapters)), confirm_reload=True, dry_run=True
    )
    assert changes(event["records"][0]) == {
        "components[2].title": ("Two", "Deux"),
        "components[2].expressions[en].titles.en": ("Two", "Deux"),
    }


def test_a_diff_hides_private_values(site):
    def load(address):
        authors = [{"email": address, "lname": "Author"}]
        return site.load("bepress", bepress.write_document(site.inbox / "archive", "papers/1", authors=authors))

    load("first@example.org")
    event = load("second@example.org")
    assert event["counts"]["updated"] == 1
    assert event["records"][0]["changes"]
    assert "example.org" not in str(event["records"]) + str(site.json("history", "papers/1"))


def test_history_says_who_changed_what_and_when(site):
    events = [
        site.load("books", book(site), id="first", user="supplier"),
        site.load("books", book(site, title="Second"), id="second", user="editor", confirm_reload=True),
        site.load("books", book(site, title="Third"), id="third", user="editor", confirm_reload=True),
    ]
    site.load("books", book(site, title="Only looked at"), confirm_reload=True, dry_run=True)
    events.append(site.load("revert", id="undo", user="chief", ticket="third"))

    history = site.json("history", books.doi(1, "en", 2))
    assert [(entry["ticket_id"], entry["user"], entry["action"], entry["reverted"]) for entry in history] == [
        ("first", "supplier", "created", False),
        ("second", "editor", "updated", False),
        ("third", "editor", "updated", True),
        ("undo", "chief", "updated", False),
    ]
    assert [entry["finished_at"] for entry in history] == [event["finished_at"] for event in events]
    assert [entry["changes"] for entry in history] == [event["records"][0]["changes"] for event in events]
    assert changes(history[3])["title"] == ("Third", "Second")


def test_a_removed_record_keeps_its_history(site):
    site.load("books", book(site), id="first")
    site.load("revert", ticket="first")
    assert site.show(books.isbn(1)) is None
    assert [entry["action"] for entry in site.json("history", books.isbn(1))] == ["created", "deleted"]


def test_terms_and_slugs_have_histories(site):
    site.load("vocabulary", site.write("more.csv", "id,label\ntheme:trade,Commerce\n"))
    assert changes(site.json("history", "theme:trade")[1]) == {"label": ("Trade", "Commerce")}
    for label in ("Old", "New"):
        site.load("slugs", site.write("slugs.csv", f"slug,label\na.1,{label}\n"))
    assert changes(site.json("history", "a.1")[1]) == {"label.none": (["Old"], ["New"])}

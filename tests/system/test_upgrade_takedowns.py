"""What was taken down, or should have been hidden, under 0.2.0 stays so after the upgrade."""

import re
from contextlib import closing

import pytest

from harness import BINARY, ROOT, Site, bepress, feeds, releases
from harness.books import doi, isbn, version
from harness.feeds import codes
from harness.shelf import Shelf
from harness.takedowns import withdrawn


@pytest.fixture
def site(services, tmp_path):
    with closing(Site(services, tmp_path / "site", migrated=False, shipped=False)) as site:
        site.binary = releases.source("fd0ad83") / "build/accession"
        assert site.run("migrate").returncode == 0
        yield site


def upgrade(site):
    site.binary = BINARY
    result = site.run("migrate")
    assert (result.returncode, result.stderr) == (0, "")


def send(site, *paths, **elements):
    archive = site.inbox / f"archive{len(list(site.inbox.iterdir()))}"
    for path in paths:
        bepress.write_document(archive, path, **elements)
    return site.load("bepress", archive, files="none")


def public_articles(site):
    return sorted(path for (path,) in site.sql("SELECT submission_path FROM report.works WHERE type = 'article'"))


def both(number):
    return {language: version(number, language, 2, formats=2) for language in ("en", "fr")}


def test_each_withdrawal_of_a_book_keeps_its_level_and_outlasts_a_reload(site):
    shelf = Shelf(site)
    cases = {
        1: ([(isbn(1), "record")], ["record"]),
        2: ([(isbn(2, "fr"), "version")], ["version fr"]),
        3: ([(isbn(3), "format")], [f"format {isbn(3)}"]),
        4: ([(doi(4, "fr", 2), "record")], [f"component {doi(4, 'en', 2)}"]),
        5: ([(doi(5, "fr", 2), "version")], [f"component {doi(5, 'en', 2)}, version fr"]),
        6: ([(doi(6, "en", 1), "record"), (isbn(6), "record")], [f"component {doi(6, 'en', 1)}", "record"]),
    }
    for number, (tickets, _) in cases.items():
        shelf.accepts(**both(number))
        for name, level in tickets:
            site.load("withdraw", records=[name], level=level)
    before = {number: withdrawn(shelf.show(number)) for number in cases}

    upgrade(site)
    for number, (tickets, names) in cases.items():
        event = shelf.reloads(**both(number))
        assert (codes(event), event["counts"]["unchanged"]) == (["withdrawal_kept"], 1)
        assert (shelf.show(number)["withdrawals"], withdrawn(shelf.show(number))) == (names, before[number])
        for name, level in reversed(tickets):
            assert withdrawn(shelf.show(number))
            site.load("reinstate", records=[name], level=level)
        assert withdrawn(shelf.show(number)) == set()


def test_a_withdrawal_that_was_reverted_or_loaded_over_does_not_stand_but_comes_back_with_a_revert(site):
    shelf = Shelf(site)
    for number in (1, 2, 3, 4):
        shelf.accepts(en=version(number))
        site.load("withdraw", records=[isbn(number)], id=f"W{number}")
    undoings = [
        site.load("revert", ticket="W1"),
        shelf.reloads(en=version(2)),
        site.load("remove", records=[isbn(3)], retire_dois=[doi(3)], confirm_reload=True),
        shelf.reloads(feed=feeds.onix(feeds.product(4, form=feeds.FORMS[1], title=feeds.title_detail("Fed")))),
    ]

    upgrade(site)
    assert [shelf.show(number)["withdrawals"] for number in (1, 2, 4)] == [[], [], ["record"]]
    query = re.search(r"```sql\n(SELECT DISTINCT h.reference.*?)```", (ROOT / "CHANGELOG.md").read_text(), re.DOTALL)[1]
    assert site.sql(query) == [(isbn(2),)]
    for number, event in enumerate(undoings, 1):
        assert site.load("revert", ticket=event["ticket_id"])["status"] == "completed"
        assert codes(shelf.reloads(en=version(number))) == ["withdrawal_kept"]


def test_withdrawn_articles_issues_and_journals_and_removed_articles_outlast_the_next_import(site):
    paths = ["a/1", "a/2", "a/3", "j/vol1/iss1/1", "j/vol1/iss1/2", "j/vol2/iss1/1", "k/vol1/iss1/1"]
    send(site, *paths)
    for name in ("a/1", "j/vol1/iss1/2", "j/vol1/iss1", "k"):
        site.load("withdraw", records=[name], id=name)
    site.load("remove", records=["a/2"], confirm_reload=True)

    upgrade(site)
    assert send(site, *paths)["status"] == "needs_confirmation"
    paths.remove("a/2")
    assert send(site, *paths)["counts"]["unchanged"] == len(paths)
    send(site, "j/vol1/iss1/3", "k/vol2/iss1/1")
    assert public_articles(site) == ["a/3", "j/vol2/iss1/1"]
    site.load("reinstate", records=["j/vol1/iss1"])
    assert site.load("revert", ticket="k")["status"] == "completed"
    assert set(paths) - set(public_articles(site)) == {"a/1", "j/vol1/iss1/2"}
    assert "k/vol2/iss1/1" in public_articles(site)


def test_the_own_fields_and_the_embargoes_of_stored_articles_are_kept_from_the_public(site):
    url = "https://commons.example.org/b.pdf?sig=SECRET"
    send(site, "a/1", fulltext_url=url, fields={"cover_letter": "SECRET", "grant": "G-1"})
    send(site, "a/2", embargo_date="2099-01-01T00:00:00-08:00")
    retitled = send(site, "a/2", embargo_date="2099-01-01T00:00:00-08:00", title="Another")
    send(site, "a/3", fields={"embargo_period": "2099"})
    assert len(public_articles(site)) == 3

    site.configure(bepress={"public_fields": ["grant"]})
    upgrade(site)
    assert site.load("revert", ticket=retitled["ticket_id"])["status"] == "completed"
    [(fields,)] = site.sql("SELECT fields FROM report.works WHERE type = 'article'")
    assert "SECRET" not in str(fields) and fields["grant"] == "G-1"
    assert site.json("show", "a/1", "--private")["fields"]["cover_letter"] == "SECRET"

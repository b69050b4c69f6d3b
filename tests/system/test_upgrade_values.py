"""Wrong values that 0.2.0 stored are put right by the upgrade, or by the steps that the changelog gives."""

from contextlib import closing

import pytest

from harness import BINARY, Site, feeds, releases
from harness.books import isbn, issn
from harness.exports import export
from test_feeds_identity import pair, shelves, titled
from test_serials import TERMS, load, row


@pytest.fixture
def old(services, tmp_path):
    with closing(Site(services, tmp_path / "site", migrated=False, shipped=False)) as site:
        site.binary = releases.source("fd0ad83") / "build/accession"
        assert site.run("migrate").returncode == 0
        yield site


def upgrade(site):
    site.binary = BINARY
    assert site.run("migrate").returncode == 0


def test_other_igos_serials_lose_the_oecds_address_and_no_revert_brings_it_back(old):
    def addresses():
        return [bool(one["title_url"]) for one in export(old, "kbart").rows()]

    old.load("vocabulary", old.write("terms.csv", TERMS))
    load(old, row(issn(1)), row(issn(2), IGO="un"))
    load(old, row(issn(2), IGO="un", title="Renamed"), confirm_reload=True, id="renamed")
    assert addresses() == [True, True]
    upgrade(old)
    assert addresses() == [True, False]
    assert "ilibrary" not in old.run("history", issn(2)).stdout
    assert old.load("revert", ticket="renamed")["status"] == "completed"
    assert (old.show(issn(2))["title"], addresses()) == ("Outlook", [True, False])


def test_merged_books_are_named_and_can_be_parted(old):
    feed = old.write("feed.xml", feeds.onix(*pair(1, titled("The Lock Keeper"), titled("Winter Sluice"))))
    old.load("books", feed)
    upgrade(old)
    assert len(shelves(old)) == 1
    assert "which is another book" in old.load("books", feed, dry_run=True)["problems"][0]["message"]
    assert feeds.codes(old.check("books", feed)) == ["link_not_followed"]
    old.load("remove", records=[isbn(1)], confirm_reload=True)
    assert old.load("books", feed)["counts"]["created"] == 2

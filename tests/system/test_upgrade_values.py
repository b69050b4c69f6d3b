"""Wrong values that 0.2.0 stored are put right by the upgrade, or by the steps that the changelog gives."""

from harness import feeds
from harness.books import isbn, issn
from harness.exports import export
from test_feeds_identity import pair, shelves, titled
from test_serials import TERMS, load, row
from test_upgrade_takedowns import site, upgrade  # noqa: F401 (the fixture is a catalogue of 0.2.0)


def test_other_igos_serials_lose_the_oecds_address_and_no_revert_brings_it_back(site):  # noqa: F811
    def addresses():
        return [bool(one["title_url"]) for one in export(site, "kbart").rows()]

    site.load("vocabulary", site.write("terms.csv", TERMS))
    load(site, row(issn(1)), row(issn(2), IGO="un"))
    load(site, row(issn(2), IGO="un", title="Renamed"), confirm_reload=True, id="renamed")
    assert addresses() == [True, True]
    upgrade(site)
    assert addresses() == [True, False]
    assert "ilibrary" not in site.run("history", issn(2)).stdout
    assert site.load("revert", ticket="renamed")["status"] == "completed"
    assert (site.show(issn(2))["title"], addresses()) == ("Outlook", [True, False])


def test_merged_books_are_named_and_can_be_parted(site):  # noqa: F811
    feed = site.write("feed.xml", feeds.onix(*pair(1, titled("The Lock Keeper"), titled("Winter Sluice"))))
    site.load("books", feed)
    upgrade(site)
    assert len(shelves(site)) == 1
    assert "which is another book" in site.load("books", feed, dry_run=True)["problems"][0]["message"]
    assert feeds.codes(site.check("books", feed)) == ["link_not_followed"]
    site.load("remove", records=[isbn(1)], confirm_reload=True)
    assert site.load("books", feed)["counts"]["created"] == 2

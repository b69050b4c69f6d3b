"""A withdrawal or a removal outlasts the files that come later, and `reinstate` lifts a withdrawal."""

import hashlib
import io
import zipfile

import pytest

from harness import EXAMPLES, bepress, feeds
from harness.api import Api
from harness.books import Component, doi, element, isbn, version
from harness.exports import export
from harness.feeds import codes
from harness.shelf import Shelf
from harness.takedowns import take_down, withdrawn

KEPT = "withdrawal_kept"


def formats(record):
    return [each["availability"][13:] for version in record["expressions"] for each in version["manifestations"]]


def public_articles(site):
    return sorted(path for (path,) in site.sql("SELECT submission_path FROM report.works WHERE type = 'article'"))


@pytest.fixture
def send(site, tmp_path_factory):
    """Imports documents: paths, or a dict of paths and their elements."""

    def send(*paths, documents=None, **options):
        archive = tmp_path_factory.mktemp("archive")
        for path, elements in (dict.fromkeys(paths, {}) | (documents or {})).items():
            bepress.write_document(archive, path, **elements)
        return site.load("bepress", archive, files="none", **options)

    return send


@pytest.mark.quick
def test_a_withdrawn_book_stays_down_through_a_reload_a_translation_and_a_feed(shelf):
    site = shelf.site
    shelf.accepts(en=version(1, "en", 1))
    site.load("withdraw", records=[isbn(1)])
    again = shelf.reloads(en=version(1, "en", 1))
    assert (codes(again), again["counts"]["unchanged"], again["problems"][0]["file"]) == ([KEPT], 1, "en.xml")
    assert codes(shelf.accepts(fr=version(1, "fr", 1, extra=element("availability", "forthcoming")))) == [KEPT]
    epub = feeds.product(1, format=2, related=feeds.related_product("06", isbn(1)))
    assert KEPT in codes(shelf.reloads(feed=feeds.onix(epub)))
    assert (formats(shelf.show()), shelf.show()["withdrawals"]) == (["withdrawn"] * 3, ["record"])

    assert take_down(site, "reinstate", isbn(1, "fr"))["problems"] == []
    assert (formats(shelf.show()), withdrawn(shelf.show())) == (["published", "published", "forthcoming"], set())
    assert site.load("reinstate", records=[isbn(1)])["counts"]["unchanged"] == 1


def test_a_narrower_withdrawal_covers_only_its_own_part_and_warns_only_a_file_that_tells_of_it(shelf):
    shelf.accepts(en=version(1, "en"), fr=version(1, "fr"))
    shelf.site.load("withdraw", records=[isbn(1, "fr")], level="version")
    assert codes(shelf.accepts(es=version(1, "es"))) == codes(shelf.reloads(en=version(1, "en"))) == []
    assert codes(shelf.reloads(fr=version(1, "fr", formats=2))) == [KEPT]
    assert withdrawn(shelf.show()) == {(0, "fr", "pdf"), (0, "fr", "epub")}


def test_a_withdrawn_format_stays_down_when_files_drop_it_renumber_it_and_bring_it_back(shelf):
    shelf.accepts(en=version(1, formats=2))
    shelf.site.load("withdraw", records=[isbn(1, format=1)], level="format")
    shelf.reloads(en=version(1, formats=2).replace(isbn(1, format=1), isbn(2)))
    assert formats(shelf.show()) == ["published", "withdrawn"]
    assert codes(shelf.reloads(en=version(1))) == []
    shelf.reloads(en=version(1, formats=3))
    assert formats(shelf.show()) == ["published", "withdrawn", "published"]


def test_a_withdrawn_chapter_stays_down_when_it_moves_goes_and_comes_back(shelf):
    first, second = Component("First", doi(1, "en", 1)), Component("Second")
    shelf.accepts(en=version(1, components=[first, second]))
    shelf.site.load("withdraw", records=[f"work:{shelf.show()['components'][1]['id']}"])
    shelf.reloads(en=version(1, components=[second, first]))
    assert withdrawn(shelf.show()) == {(1, "en", "pdf")}
    shelf.reloads(en=version(1, components=[first]))
    shelf.reloads(en=version(1, components=[first, Component("New"), second]))
    assert withdrawn(shelf.show()) == {(3, "en", "pdf")}


def test_each_withdrawal_is_lifted_as_it_was_made(shelf):
    site = shelf.site
    shelf.accepts(en=version(1, "en", 2), fr=version(1, "fr", 2))
    for name, level in ((doi(1, "en", 2), "record"), (isbn(1, "fr"), "version"), (isbn(1), "record")):
        site.load("withdraw", records=[name], level=level)
    before = withdrawn(shelf.show())
    narrower = site.load("reinstate", records=[isbn(1)], level="version")
    assert (codes(narrower), withdrawn(shelf.show())) == ([KEPT], before)
    event = site.load("reinstate", records=[isbn(1)])
    assert f"(component {doi(1, 'en', 2)})" in event["problems"][0]["message"]
    assert withdrawn(shelf.show()) == {(2, "en", "pdf"), (2, "fr", "pdf")}
    assert (codes(site.load("reinstate", records=[doi(1, "fr", 2)])), withdrawn(shelf.show())) == ([], set())


def test_what_its_own_file_withdraws_is_not_reinstated(shelf):
    shelf.accepts(en=version(1))
    shelf.site.load("withdraw", records=[isbn(1)])
    event = shelf.reloads(en=version(1, extra=element("availability", "withdrawn")))
    assert [change["path"].rsplit(".")[-1] for change in event["records"][0]["changes"]] == [
        "availability_if_reinstated"
    ]
    event = shelf.site.load("reinstate", records=[isbn(1)])
    assert ("its own file says so" in event["problems"][0]["message"], formats(shelf.show())) == (True, ["withdrawn"])


def test_the_export_of_a_withdrawn_book_has_its_files_and_loads_back_unchanged(shelf):
    site = shelf.site
    shelf.accepts(en=version(1, "en", 1), files={"1-en.pdf": bepress.pdf("book")})
    site.load("withdraw", records=[isbn(1)])
    exported = export(site, "books")
    assert bepress.pdf("book") in exported.content and b">availability:withdrawn<" in exported.content
    assert site.load("books", exported.path, confirm_reload=True)["counts"]["unchanged"] == 1
    site.load("reinstate", records=[isbn(1)])
    assert withdrawn(shelf.show()) == set()


def test_a_withdrawn_serial_stays_down_through_its_workbook(shelf):
    site = shelf.site
    shelf.add_serials()
    before = formats(site.show("9999-0016"))
    site.load("withdraw", records=["9999-0016"])
    event = site.load("serials", EXAMPLES / "serials/serials.xlsx", confirm_reload=True)
    assert (codes(event).count(KEPT), set(formats(site.show("9999-0016")))) == (1, {"withdrawn"})
    site.load("reinstate", records=["9999-0016"])
    assert formats(site.show("9999-0016")) == before


def test_a_term_that_a_withdrawal_covers_is_still_in_use(shelf):
    site = shelf.site
    site.load("vocabulary", site.write("more.csv", "id,label\navailability:rare,Rare\n"), id="rare")
    shelf.accepts(en=version(1, extra=element("availability", "rare")))
    site.load("withdraw", records=[isbn(1)])
    assert codes(site.load("remove", records=["availability:rare"], confirm_reload=True)) == ["record_in_use"]
    assert codes(site.load("revert", ticket="rare")) == ["revert_conflict"]


@pytest.mark.quick
def test_a_withdrawn_article_stays_hidden_through_an_import(site, send):
    send("papers/1")
    site.load("withdraw", records=["papers/1"], id="W")
    event = send("papers/1")
    assert (event["status"], codes(event), public_articles(site)) == ("completed", [KEPT], [])
    site.load("revert", ticket="W")
    assert public_articles(site) == ["papers/1"]


def test_a_withdrawn_issue_or_journal_covers_the_articles_that_come_later(site, send):
    send("j/vol1/iss1/1", "j/vol1/iss1/2")
    site.load("withdraw", records=["j/vol1/iss1/2"])
    site.load("withdraw", records=["j/vol1/iss1"])
    assert codes(send("j/vol1/iss1/3", "j/vol2/iss1/1")) == [KEPT]
    assert public_articles(site) == ["j/vol2/iss1/1"]
    site.load("withdraw", records=["j"])
    send("j/vol3/iss1/1")
    assert (codes(site.load("reinstate", records=["j/vol3/iss1/1"])), public_articles(site)) == ([KEPT], [])
    take_down(site, "reinstate", "j")
    assert public_articles(site) == ["j/vol2/iss1/1", "j/vol3/iss1/1"]
    assert "j/vol1/iss1/2" in take_down(site, "reinstate", "j/vol1/iss1")["problems"][0]["message"]
    assert public_articles(site)[:2] == ["j/vol1/iss1/1", "j/vol1/iss1/3"]


def test_an_article_that_moves_out_of_a_withdrawn_issue_stays_withdrawn(site, send):
    send(documents={"j/vol1/iss1/1": {"context_key": 7}})
    site.load("withdraw", records=["j/vol1/iss1"])
    send(documents={"j/vol2/iss1/1": {"context_key": 7}})
    assert public_articles(site) == []
    site.load("reinstate", records=["j/vol2/iss1/1"])
    assert public_articles(site) == ["j/vol2/iss1/1"]


def test_a_revert_leaves_each_article_as_withdrawn_as_its_issue(site, send):
    send("j/vol1/iss1/1", "j/vol1/iss1/2")
    site.load("remove", records=["j/vol1/iss1/2"], confirm_reload=True, id="gone")
    site.load("withdraw", records=["j"], id="W")
    send("j/vol1/iss1/3")
    back = site.load("revert", ticket="gone", id="back")
    assert (back["counts"]["created"], back["counts"]["updated"], public_articles(site)) == (1, 0, [])
    site.load("revert", ticket="W", id="up")
    assert len(public_articles(site)) == 3
    send("j/vol2/iss1/1")
    assert (site.load("revert", ticket="up")["status"], public_articles(site)) == ("completed", [])


@pytest.mark.parametrize("host", ["commons", "renamed"])
def test_an_import_asks_before_it_brings_back_a_removed_article(site, send, host):
    send("papers/1")
    site.load("remove", records=["papers/1"], confirm_reload=True)
    again = {"papers/1": {"coverpage_url": f"https://{host}.example.org/papers/1"}}
    asked = send("papers/2", documents=again)
    assert (asked["status"], public_articles(site)) == ("needs_confirmation", [])
    assert send("papers/2")["status"] == "completed"
    event = send("papers/2", documents=again, confirm_reload=asked["confirmation"])
    assert (codes(event), public_articles(site)) == (["removal_undone"], ["papers/1", "papers/2"])
    assert send(documents=again)["problems"] == []


def test_a_feed_warns_when_it_brings_back_a_removed_book_or_format_and_a_withdrawal_comes_back_too(site):
    both = [feeds.product(1, format=n, related=feeds.related_product("06", isbn(1, format=1 - n))) for n in (0, 1)]
    feed = site.write("feed.xml", feeds.onix(*both))
    site.load("books", feed)
    site.load("remove", records=[isbn(1, format=1)], level="format", confirm_reload=True, id="thinned")
    [problem] = site.load("books", feed)["problems"]
    assert problem["code"] == "removal_undone"
    assert (problem["detail"]["record"], problem["detail"]["ticket"]) == (isbn(1, format=1), "thinned")
    site.load("withdraw", records=[isbn(1)], level="format")
    site.load("remove", records=[isbn(1)], confirm_reload=True)
    assert codes(site.load("books", feed)) == ["removal_undone", KEPT]
    assert formats(site.show(isbn(1))) == ["withdrawn", "published"]


@pytest.mark.parametrize("how", ["withdraw", "withdrawn", "forthcoming"])
def test_the_files_of_a_hidden_format_are_in_no_route_view_or_public_export(cluster, how):
    shelf = Shelf(cluster)
    files = {name: bepress.pdf(name) for name in ("1-en.pdf", "1-en-1.pdf")}
    hashes = [hashlib.sha256(content).hexdigest() for content in files.values()]
    shelf.accepts(en=version(1, "en", 1))
    shelf.accepts(files=files)
    api = Api(cluster).start()

    def served():
        texts = [api.ask(*steps).body for steps in (["records", isbn(1)], ["records", isbn(1), "history"])]
        texts += [api.ask("exports", "jsonl").body, export(cluster, "jsonl").content]
        texts.append(str(cluster.sql("SELECT * FROM report.files")).encode())
        names = zipfile.ZipFile(io.BytesIO(api.ask("exports", "books").body)).namelist()
        return (
            {api.ask("files", each).status == 200 for each in hashes}
            | {each.encode() in text for each in hashes for text in texts}
            | {any(each.endswith(name) for each in names) for name in files}
        )

    assert served() == {True}
    if how == "withdraw":
        cluster.load("withdraw", records=[isbn(1)])
    else:
        shelf.reloads(en=version(1, "en", 1, extra=element("availability", how)), files=files)
    assert served() == {False}
    assert api.get("records", isbn(1))["title"] == "Book 1 (en)"
    assert hashes[0] in str(shelf.show()) and files["1-en-1.pdf"] in export(cluster, "books").content

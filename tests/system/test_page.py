"""The web page, in a browser. Users' text has markup in it throughout."""

import json
from contextlib import closing
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from harness import EXAMPLES, Cluster, bepress, books, tickets
from harness.api import Api
from harness.browser import Tab, chromium
from harness.shelf import Shelf

# Loaders take the tags of HTML out of a title, and leave others.
MARKUP = "<x-y onclick=alert(1)>'&"
ARABIC = "العيش مع البحر (2025)"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def api(services, tmp_path_factory):
    with closing(Cluster(services, tmp_path_factory.mktemp("page"))) as cluster:
        cluster.configure(fetch={"hosts": ["127.0.0.1"]})
        Shelf(cluster).add_serials()
        yield Api(cluster).start()


@pytest.fixture
def tab(browser, api):
    with closing(Tab(browser, api)) as tab:
        yield tab
        assert tab.complaints == []


def run(api, id, type, files, **options):
    urls = [
        {"url": api.cluster.write(f"{number}", content).as_uri(), "name": name}
        for number, (name, content) in enumerate(files.items())
    ]
    ticket = {"id": f"{id} {MARKUP}/?#%", "type": type, "user": MARKUP, "context": {MARKUP: MARKUP}}
    return api.run(ticket | {"files": urls, "options": options})


def ticket_in(part):
    return json.loads(part.get_by_label("The ticket to post").inner_text())


def test_the_checks_can_fail(browser, api):
    with closing(Tab(browser, api)) as tab:
        tab.open("catalogue")
        with pytest.raises(Exception, match="TrustedHTML"):
            tab.page.evaluate("document.body.innerHTML = '<b>'")
        tab.page.evaluate(
            "document.body.append(document.createElement('button'), 'x'.repeat(9)), console.error('told')"
        )
        assert ("button-name", "<button></button>") in tab.findings() and "told" in tab.complaints


def test_a_report_has_the_problems_by_file_and_the_outlines_side_by_side(api, tab):
    chapters = [
        books.Component(f"{title} {MARKUP}", books.doi(9, "en", title)) for title in ("Ships", "Power", "Progress")
    ]
    files = {
        "en.xml": books.version(9, components=chapters, title="<i>Ports</i>"),
        f"{MARKUP}.xml": books.version(9, "fr", 2),
    }
    event = run(api, "outline", "books", files)
    tab.open(event["report_url"])
    tab.page.get_by_text("Context").click()
    [problem] = [one for one in event["problems"] if one["code"] == "component_sequence_mismatch"]
    tab.shows(f"Ticket {event['ticket_id']}", "Nothing was stored", f'"{MARKUP}": "{MARKUP}"', problem["hint"])
    tab.shows(f"line {problem['line']}")
    expect(tab.page.locator("h3")).to_have_text([f"{MARKUP}.xml", "en.xml"])
    expect(tab.page.locator(".outlines tbody tr")).to_have_count(3)
    expect(tab.page.locator(".differs td")).to_contain_text([f"Progress {MARKUP}", "Compare these"])
    assert event["ticket_id"] in tab.page.title()
    tab.check()


def test_a_long_list_of_problems_grows_by_keyboard(api, tab):
    tab.open(run(api, "long", "vocabulary", {"a.csv": "id,label\n" + "nothing:a,A\n" * 101})["report_url"])
    expect(tab.page.locator(".problem")).to_have_count(100)
    tab.page.get_by_role("button", name="Show more").press("Enter")
    expect(tab.page.locator(".problem:focus")).to_contain_text("line 102")
    expect(tab.page.get_by_role("button", name="Show more")).to_have_count(0)


def test_a_reload_shows_its_changes_and_the_tickets_that_confirm_and_undo_it(api, tab):
    first = {"en.xml": books.version(2, components=1, title=f"Old seas {MARKUP}"), "2-en.pdf": bepress.pdf("2")}
    run(api, "first", "books", first)
    second = {"en.xml": books.version(2, components=2, title=f"New seas {MARKUP}")}
    asking = run(api, "second", "books", second, dry_run=True)
    tab.open(asking["report_url"])
    title = tab.page.get_by_role("row").filter(
        has=tab.page.get_by_role("rowheader", name="English › Title", exact=True)
    )
    expect(title.locator("del, ins")).to_have_text(["Old", "New"])
    tab.shows("Component 2", "Chapter 2 of book 2 (en)", "1 would be updated")
    expect(tab.section("Full texts that would be erased")).to_contain_text("2-en.pdf")
    tab.check()

    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.page.get_by_role("button", name="Copy the ticket").click()
    tab.shows("Copied.")
    assert api.run(json.loads(tab.page.evaluate("navigator.clipboard.readText()")))["status"] == "completed"
    tab.page.reload()
    tab.page.get_by_text("Undo this ticket").click()
    assert api.run(ticket_in(tab.page))["status"] == "completed"
    assert api.get("records", books.isbn(2))["title"] == f"Old seas {MARKUP}"
    tab.page.reload()
    tab.shows("has since been undone")
    tab.open(f"{asking['report_url']}?event={asking['event_id']}")
    tab.shows("Needs confirmation", "This is not the answer that counts")
    expect(tab.page.get_by_label("The ticket to post")).to_have_count(0)


def test_a_split_is_previewed_and_the_ticked_records_are_approved(api, tab):
    names = [f"s{number}" for number in range(101)]
    run(api, "slugs", "slugs", {"slugs.csv": "\n".join(["slug", *names])})

    def split(id, slugs):
        rows = [f"{slug},Title {index} {MARKUP}" for index, slug in enumerate(slugs, 1)]
        tab.open(
            run(api, id, "metadata.split", {"dc.csv": "\n".join(["objid,dc:title", *rows])}, format="csvdc")[
                "report_url"
            ]
        )
        tab.shows(f"Ticket {id}", "To store")

    def tick(index):
        return tab.page.get_by_role("checkbox", name=f"Title {index} <")

    split("short", ["s1", "s2", "s3", "s3", "absent"])
    expect(tick(5)).to_be_disabled()
    tab.page.get_by_text("Source and result").first.click()
    expect(tab.page.locator(".pair > div")).to_contain_text(["&lt;x-y", f"Title 1 {MARKUP}"])
    tick(1).press("Space")
    tab.page.get_by_label("Show only those with a problem").check()
    expect(tab.section("Staged records").locator(".entries > li")).to_have_count(3)
    for index in (3, 4):
        tick(index).press("Space")
    tab.check()
    ticket = ticket_in(tab.section("Approve"))
    assert ticket["options"]["approve"] == [2, 4]
    assert [record["id"] for record in api.run(ticket)["records"]] == ["s2", "s3"]

    split("more", names)
    tick(7).uncheck()
    assert len(api.run(ticket_in(tab.section("Approve")))["records"]) == 100
    assert api.get("records", "s6")["xml"] is None
    tab.page.get_by_role("button", name="Untick all").click()
    tab.shows("Tick the records to store.")

    tab.open("records/s2")
    tab.shows(f"Title 3 {MARKUP}", "by ticket")
    tab.check()


def test_tickets_are_followed_live_cancelled_and_filtered(api, tab, http_server):
    run(api, "listed", "books", {"broken.xml": "<broken"})
    api.cluster.post(b"no ticket")
    tab.open("")
    tab.shows("A message that is no ticket", f"listed {MARKUP}")
    tickets.hold(api.cluster, http_server, "slow")
    expect(tab.section("In progress")).to_contain_text("Fetching")
    expect(tab.page.get_by_role("img", name="in an hour")).to_be_visible()
    tab.page.get_by_text("The figures").click()
    tab.check()

    tab.section("In progress").get_by_role("link", name="slow").click()
    tab.page.get_by_text("Cancel this ticket").click()
    tab.check()
    assert api.run(ticket_in(tab.page))["status"] == "completed"
    tab.shows("Rejected", "cancelled")

    tab.page.get_by_role("link", name="Tickets").click()
    tab.section("Commonest errors").get_by_role("link", name="Malformed file").click()
    expect(tab.page.locator(".tickets tbody th")).to_have_text([f"listed {MARKUP}/?#%"])
    tab.page.get_by_label("User").fill("nobody")
    tab.page.keyboard.press("Enter")
    tab.shows("No ticket matches these filters.")
    expect(tab.page.get_by_label("User")).to_be_focused()
    api.run({"id": "news", "type": "books", "user": "nobody", "files": [api.cluster.write("a.xml", "<a").as_uri()]})
    expect(tab.page.locator(".tickets tbody th")).to_have_text(["news"])


def test_a_book_is_found_and_shown_with_its_languages_files_exports_and_history(api, tab):
    name, pdf = f"{MARKUP}.pdf", bepress.pdf("3")
    en = books.version(3, components=2, title=f"Montée {MARKUP}", root="seriesBook", extra="<issn>9999-0016</issn>")
    en = en.replace("<filename>3-en.pdf</filename>", books.element("filename", name))
    ar = books.version(3, "ar", 2, title=ARABIC, root="seriesBook", extra="<issn>9999-0016</issn>")
    assert run(api, "book", "books", {"en.xml": en, "ar.xml": ar, name: pdf})["status"] == "completed"

    tab.open("catalogue")
    tab.page.get_by_label("Title, author or identifier").fill("montee")
    tab.page.keyboard.press("Enter")
    expect(tab.page.locator(".entries > li")).to_have_count(1)
    tab.shows(ARABIC)
    tab.check()
    tab.page.get_by_role("link", name="Montée").press("Enter")
    expect(tab.page.locator("h1")).to_have_text(f"Montée {MARKUP}")
    tab.shows("Health", "Coastal Studies", f"by ticket book {MARKUP}")
    tab.check()

    english, arabic = tab.section("English Master").bounding_box(), tab.section("Arabic").bounding_box()
    assert english["y"] == arabic["y"] and english["x"] < arabic["x"]
    expect(tab.section("Arabic").locator("[lang=ar]")).to_have_css("direction", "rtl")
    expect(tab.page.locator(".contents tbody tr").last.locator("td")).to_have_text(
        ["Chapter 2 of book 3 (en)", "Chapter 2 of book 3 (ar)"]
    )
    for link, content in ((name, pdf), ("ONIX", ARABIC.encode())):
        with tab.page.expect_download() as download:
            tab.page.get_by_role("link", name=link, exact=True).click()
        assert content in download.value.path().read_bytes()

    tab.page.get_by_role("link", name="Coastal Studies").click()
    expect(tab.section("Books")).to_contain_text("Montée")
    tab.open("records/theme%3Ahealth")
    tab.page.get_by_role("link", name="These records").click()
    tab.shows("Only records with Health", "Montée")


def test_a_record_names_its_publisher_whether_that_is_a_term_or_a_name(api, tab):
    feed = (EXAMPLES / "feeds/onix.xml").read_text().replace("Coastal Institute", "Tidewater Books")
    assert run(api, "feed", "books", {"onix.xml": feed})["status"] == "completed"
    publisher = tab.page.locator("dt:text-is('Publisher') + dd")
    for id, name in (("9790000007017", "Tidewater Books"), ("9999-0016", "Coastal Institute")):
        tab.open(f"records/{id}")
        expect(publisher).to_have_text(name)


def test_a_journal_leads_to_its_articles(api, tab):
    api.cluster.load("bepress", EXAMPLES / "bepress", files="archive")
    tab.open("records/fieldnotes")
    tab.page.get_by_role("link", name="Growth of Salix alba").click()
    tab.shows("Part of", "plots.csv")
    tab.check()
    tab.open("records/workingpapers%2F7")
    tab.shows("No stated language")


def test_what_is_missing_or_out_of_reach_is_said_in_plain_words(api, tab):
    tab.open("catalogue?q=zzzz")
    tab.shows("No record matches.")
    tab.open("nowhere")
    tab.shows("There is no such page")
    assert tab.complaints == []
    tab.open(f"records/{quote(MARKUP)}")
    tab.shows(f'No record has the ISBN, ISSN, DOI, slug, path or id "{MARKUP}".')
    tab.check()

    tab.open("tickets/late")
    tab.shows("may not have been read yet")
    api.run(tickets.quick(api.cluster, "late"))
    tab.shows("It was carried out.")

    tab.context.set_offline(True)
    tab.open("catalogue")
    tab.shows("Accession cannot be reached.")
    tab.context.set_offline(False)
    with api.cluster.connect(autocommit=False) as lock:
        lock.execute("LOCK work")
        tab.page.get_by_role("button", name="Try again").click()
        tab.shows("Loading…")
    tab.shows("Coastal Studies")
    # The browser itself reports each request that failed.
    tab.complaints = [line for line in tab.complaints if not line.startswith("Failed to load resource")]

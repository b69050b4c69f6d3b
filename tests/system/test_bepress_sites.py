"""What real Digital Commons sites do: links in fields, states, far embargoes, new host names and crowded years."""

import pytest

from harness.bepress import write_document
from harness.shelf import codes

LICENSE = "https://creativecommons.org/licenses/by/4.0/"


@pytest.fixture
def send(site, tmp_path_factory):
    """Imports documents, each a path and its elements."""

    def send(documents, **options):
        archive = tmp_path_factory.mktemp("archive")
        for path, elements in documents.items():
            write_document(archive, path, **elements)
        event = site.load("bepress", archive, files="none", **options)
        assert event["status"] == "completed", event["problems"]
        return event

    return send


def link(address, words):
    return f'<a href="{address}">{words}</a>'


def test_no_address_is_lost_from_a_field(site, send):
    fields = {
        "comments": f"<p>The maps are {link('https://example.org/m?a=1&amp;b=2', 'online')}.</p>",
        "rights": f"See {link('https://example.org/r', 'our terms')}",
        "publisher_name": link("https://example.org/p", "Weir Press"),
        "film": '<iframe src="https://example.org/f"></iframe>',
        "contact": link("mailto:desk@example.org", "The desk"),
    }
    send({"pub/1": {"fields": fields}})
    work = site.json("show", "pub/1", "--private")
    assert work["publisher_notes"] == ["The maps are online (https://example.org/m?a=1&b=2)."]
    assert work["expressions"][0]["rights"] == "See our terms (https://example.org/r)"
    assert work["expressions"][0]["manifestations"][0]["publisher_name"] == "Weir Press"
    kept = [work["fields"].get(name) for name in ("publisher_name", "film", "contact")]
    assert kept == ["Weir Press (https://example.org/p)", "https://example.org/f", None]


@pytest.mark.parametrize(
    ("written", "license", "kept"),
    [
        (link(LICENSE, '<img src="https://example.org/by.png">'), LICENSE, None),
        (f"<p>{link(LICENSE, 'CC BY')}</p>", LICENSE, f"CC BY ({LICENSE})"),
        (f"Under {link(LICENSE, 'CC BY')}", f"Under CC BY ({LICENSE})", None),
    ],
)
def test_a_licence_that_is_only_a_link_is_that_address(site, send, written, license, kept):
    send({"pub/1": {"fields": {"distribution_license": written}}})
    work = site.show("pub/1")
    assert (work["expressions"][0]["license"], work["fields"].get("distribution_license")) == (license, kept)


def public(site):
    return [path for (path,) in site.sql("SELECT submission_path FROM report.works WHERE type = 'article' ORDER BY 1")]


def test_only_a_published_document_is_public(site, send):
    states = ["Published", "withdrawn", "pending", "queued_for_update", ""]
    documents = {f"pub/{number}": {"state": state} for number, state in enumerate(states, 1)}
    send(documents | {"pub/6": {"fields": {"state": "Ohio"}}})
    assert public(site) == ["pub/1", "pub/5", "pub/6"]
    send({"pub/3": {"state": "published"}})
    assert "pub/3" in public(site)


@pytest.mark.parametrize(
    ("written", "until"),
    [("9999-12-31T00:00:00-08:00", "9999-12-31"), ("3000", "3000-12-31"), ("2/29/4000", "4000-02-29")],
)
def test_an_embargo_may_last_for_ever(site, send, written, until):
    send({"pub/1": {"fields": {"embargo_date": written}}})
    assert (site.show("pub/1")["expressions"][0]["manifestations"][0]["embargo_until"], public(site)) == (until, [])


def test_a_value_that_cannot_be_read_erases_no_stored_one(site, send):
    sound = {"doi": "10.5555/a", "tpages": "12", "peer_reviewed": "true", "language": "fr-CA"}
    send({"pub/1": {"fields": sound, "submission_date": "2002-01-02"}})
    send({"pub/1": {"fields": dict.fromkeys(sound, "ask the editor"), "submission_date": "soon"}})
    work = site.show("pub/1")
    [expression] = work["expressions"]
    assert (work["submitted_date"], work["peer_reviewed"]) == ("2002-01-02", True)
    assert (expression["doi"], expression["language_tags"]) == ("10.5555/a", ["fr-CA"])
    assert expression["manifestations"][0]["number_of_pages"] == 12
    send({"pub/1": {}}, confirm_reload=True)
    assert site.show("pub/1")["expressions"][0]["doi"] is None


def at(host, *paths):
    return {path: {"coverpage_url": f"https://{host}/{path}", "fields": {"doi": f"10.5555/{path}"}} for path in paths}


def works(site):
    return site.sql("SELECT id, parent_id, submission_path FROM work ORDER BY id")


def test_a_site_that_changes_its_name_keeps_its_records(site, send):
    paths = ["pub/vol1/iss1/1", "pub/vol1/iss2/1", "pub/2003/talks/1"]
    send(at("old.example.org", *paths))
    before, snapshot = works(site), site.snapshot()
    event = send(at("new.example.org", paths[0]))
    assert (codes(event, "warning"), event["counts"]["created"]) == (["site_renamed"], 0)
    site.load("revert", ticket=event["ticket_id"])
    assert site.snapshot() == snapshot

    send(at("new.example.org", paths[0]))
    assert send(at("new.example.org", "pub/vol1/iss2/2"))["counts"]["created"] == 1
    assert codes(send(at("new.example.org", *paths)), "warning") == ["site_renamed"]
    assert (send(at("new.example.org", *paths))["problems"], works(site)[:-1]) == ([], before)
    assert site.show(paths[1])["expressions"][0]["doi"] == f"10.5555/{paths[1]}"


def test_issues_follow_a_journal_that_a_new_issue_made_under_the_new_name(site, send):
    send(at("old.example.org", "pub/vol1/iss1/1"))
    issue = site.show("pub/vol1/iss1")["id"]
    send(at("new.example.org", "pub/vol2/iss1/1"))
    assert send(at("new.example.org", "pub/vol1/iss1/1", "pub/vol2/iss1/1"))["counts"]["created"] == 0
    first, second = site.show("pub/vol1/iss1"), site.show("pub/vol2/iss1")
    assert (first["id"], first["parent"]["id"]) == (issue, second["parent"]["id"])


def test_a_ticket_with_both_names_of_a_site_loads_a_document_once(site, tmp_path):
    for host in ("old", "new"):
        write_document(tmp_path / "both" / host, "pub/1", coverpage_url=f"https://{host}.example.org/pub/1")
    event = site.load("bepress", tmp_path / "both", files="none")
    assert (codes(event, "warning"), public(site)) == (["site_renamed"], ["pub/1"])


def events(site):
    query = """SELECT c.submission_path, c.title, array_remove(array_agg(a.submission_path ORDER BY a.id), NULL)
               FROM work c LEFT JOIN work a ON a.parent_id = c.id
               WHERE c.type = 'collection' GROUP BY c.id ORDER BY 1"""
    return site.sql(query)


def titled(**titles):
    return {f"pub/{name}/talks/1": {"publication_title": title} for name, title in titles.items()}


def test_events_of_one_year_stay_apart_by_their_titles(site, send):
    send(titled(april="Spring Forum", may="Spring forum."))
    send(titled(june="Summer School", july="Regatta"))
    expected = [
        ("pub/2003", "Spring Forum", ["pub/april/talks/1", "pub/may/talks/1"]),
        ("pub/2003-2", "Regatta", ["pub/july/talks/1"]),
        ("pub/2003-3", "Summer School", ["pub/june/talks/1"]),
    ]
    assert events(site) == expected
    send(titled(june=None))
    send(titled(july="Annual Regatta"))
    assert events(site) == [expected[0], ("pub/2003-2", "Annual Regatta", ["pub/july/talks/1"]), expected[2]]
    send(titled(may="May Day"))
    assert events(site)[::3] == [
        ("pub/2003", "Spring Forum", ["pub/april/talks/1"]),
        ("pub/2003-4", "May Day", ["pub/may/talks/1"]),
    ]


def test_an_import_that_skips_every_document_says_so(send):
    assert codes(send({"pub/1": {"title": None}}, skip_invalid=True), "warning") == ["nothing_stored", "missing_value"]

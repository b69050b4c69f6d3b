"""What an import keeps from the public, and what it asks about first."""

import json
import signal

import pytest

from harness import wait_until
from harness.api import Api
from harness.bepress import write_document
from harness.exports import export

EMBARGO = {"fields": {"embargo_date": "2099-01-01"}}
SIGNED = "https://joe:PASSWORD@commons.example.org/cgi/viewcontent.cgi?st=SIGNATURE&article=1&e=SIGNATURE"
OWN = {"cover_letter": "Dear SECRET", "student_id": ["SECRET1", "SECRET2"], "Grant-No": "G-1", "department": "Maps"}


def send(site, elements, **options):
    return site.load("bepress", write_document(site.inbox / "archive", "etd/1", **elements), files="none", **options)


def is_public(site):
    return site.sql("SELECT count(*) FROM report.works WHERE type = 'article'") == [(1,)]


@pytest.mark.parametrize(
    ("elements", "until"),
    [
        ({"embargo_date": "2099-01-01T00:00:00-08:00"}, "2099-01-01"),
        ({"Embargo": "2099-02"}, "2099-02-28"),
        ({"fields": {"embargo_period": "1 March 2099"}}, "2099-03-01"),
        ({"fields": {"EmbargoUntil": ["2098-01-01", "2099-01-01"], "embargo_date": "2001-01-01"}}, "2099-01-01"),
        ({"fields": {"embargo_period": "12 months", "embargo_note": "Ended in 2001"}}, None),
    ],
)
def test_a_future_date_under_any_name_that_starts_with_embargo_hides_the_article(site, elements, until):
    assert send(site, elements)["problems"] == []
    [format] = site.show("etd/1")["expressions"][0]["manifestations"]
    assert (format["embargo_until"], is_public(site)) == (until, until is None)


@pytest.mark.parametrize("elements", [{"embargo_date": "soon"}, {"fields": {"embargo_end": "01/02/2099"}}])
def test_an_embargo_that_cannot_be_read_is_not_passed_over(site, elements):
    assert [problem["code"] for problem in send(site, elements)["problems"]] == ["invalid_value"]
    assert not is_public(site)


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (EMBARGO, {}, "end the article's embargo before 2099-01-01"),
        (EMBARGO, {"fields": {"embargo_date": "2098-01-01"}}, "end the article's embargo"),
        ({"withdrawn": "2020-01-01"}, {}, "undo the withdrawal"),
        ({"fields": {"doi": "10.5555/a"}}, {}, "drop its DOI 10.5555/a"),
        ({"fields": {"doi": "10.5555/a"}}, {"fields": {"doi": "10.5555/b"}}, "drop its DOI 10.5555/a"),
        ({"state": "pending"}, {"state": "published"}, None),
        (EMBARGO, {"fields": {"embargo_date": "2100-01-01"}}, None),
        ({"fields": {"doi": "10.5555/a"}}, {"fields": {"doi": "10.5555/A"}}, None),
    ],
)
def test_an_import_asks_before_it_uncovers_an_article_or_drops_its_doi(site, first, second, words):
    send(site, first)
    before = site.snapshot()
    event = send(site, second)
    if words:
        assert (event["status"], site.snapshot()) == ("needs_confirmation", before)
        assert words in event["problems"][0]["message"]
        event = send(site, second, confirm_reload=event["confirmation"])
    assert (event["status"], event["counts"]["updated"]) == ("completed", 1)


def test_an_embargo_that_has_ended_needs_no_question(site):
    send(site, EMBARGO)
    site.sql("UPDATE manifestation SET embargo_until = '2001-01-01'")
    assert send(site, {"fields": {"embargo_date": "2001-01-01"}})["status"] == "completed"


def test_a_sites_own_fields_and_the_secrets_in_its_addresses_are_private(cluster):
    api = Api(cluster).start()
    send(cluster, {})
    link = '<a href="https://files.example.org/a?v=2&X-Amz-Signature=SIGNATURE">data</a>'
    fields = OWN | {"comments": link, "source_fulltext_url": "https://example.org/?sig=SIGNATURE&id=4"}
    event = send(cluster, {"fulltext_url": SIGNED, "fields": fields, "abstract": link})
    [(shown,)] = cluster.sql("SELECT fields FROM report.works WHERE type = 'article'")
    assert shown["fulltext-url"] == "https://commons.example.org/cgi/viewcontent.cgi?article=1"
    assert (shown["source_fulltext_url"], shown["department"]) == ("https://example.org/?id=4", "Maps")
    assert api.get("records", "etd/1")["fields"] == cluster.show("etd/1")["fields"] == shown
    assert api.get("records", "etd/1")["publisher_notes"] == ["data (https://files.example.org/a?v=2)"]

    public = [api.get("records", "etd"), api.all("records", "etd/1", "history"), export(cluster, "jsonl").lines()]
    public += [cluster.sql(f"SELECT to_jsonb(r) FROM report.{view} r") for view in ("works", "expressions")]
    for word in ("SECRET", "PASSWORD", "joe", "SIGNATURE", "G-1"):
        assert word not in json.dumps(public)
    for told in (event, cluster.json("history", "etd/1"), cluster.show("etd/1")):
        assert "SECRET" not in json.dumps(told) and "PASSWORD" not in json.dumps(told)
    assert {"path": "private", "from": "(hidden)", "to": "(hidden)"} in event["records"][0]["changes"]
    private = cluster.json("show", "etd/1", "--private")["fields"]
    assert (OWN | {"fulltext-url": SIGNED}).items() <= private.items()


def test_the_setting_makes_a_field_of_stored_articles_public_and_private_again(cluster):
    def grants():
        return cluster.sql("SELECT fields ->> 'Grant-No' FROM report.works WHERE type = 'article'")

    cluster.configure(bepress={"public_fields": ["grant_no"]})
    send(cluster, {"fields": OWN})
    assert grants() == [("G-1",)]
    cluster.configure(bepress=None)
    daemon = cluster.start_daemon()
    wait_until(lambda: grants() == [(None,)], "the field to be private")
    cluster.configure(bepress={"public_fields": ["GRANT-NO"]})
    daemon.signal(signal.SIGHUP)
    wait_until(lambda: grants() == [("G-1",)], "the field to be public")


def test_the_corpus_has_only_ordinary_fields(site, corpus):
    site.load("bepress", corpus / "bepress/archive", files="none")
    pairs = site.sql("SELECT w.fields, r.fields FROM work w JOIN report.works r USING (id) WHERE w.fields IS NOT NULL")
    assert len(pairs) > 20 and [stored for stored, _ in pairs] == [shown for _, shown in pairs]

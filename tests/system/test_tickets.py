"""What a ticket may say, what an id seen before gets, and what an event holds."""

import base64
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.site import event_of

TERMS = "id,label\ntheme:rivers,Rivers\n"


def codes(event):
    return [problem["code"] for problem in event["problems"]]


@pytest.fixture
def ticket(site):
    return {
        "id": "T-1",
        "type": "vocabulary",
        "user": "cataloguing",
        "files": [site.write("terms.csv", TERMS).as_uri()],
    }


def load_bytes(site, message):
    return event_of(site.run("load", "--ticket", site.write("ticket.json", message), "--json"))


def test_the_event_echoes_the_ticket_and_enters_the_outbox(site, ticket):
    context = {"order": [1, 2.5, None], "note": "é\n'; --"}
    event = site.load_ticket(ticket | {"context": context})
    assert (event["ticket_id"], event["ticket_type"], event["user"]) == ("T-1", "vocabulary", "cataloguing")
    assert (event["status"], event["attempt"], event["context"]) == ("completed", 1, context)
    assert event["records"] == [
        {"id": "theme:rivers", "key": "theme:rivers", "title": "Rivers", "action": "created", "changes": []}
    ]
    [(queued,)] = site.sql("SELECT event FROM outbox JOIN ticket_run ON ticket_run.id = run_id")
    assert json.loads(queued) == event == site.json("tickets", "T-1")


@pytest.mark.parametrize(
    ("change", "message", "hint"),
    [
        ({"id": None}, '"id" is missing', ""),
        ({"id": 7}, '"id" is not a text', ""),
        ({"id": ""}, "1 to 200 characters", ""),
        ({"id": "é" * 201}, "1 to 200 characters", ""),
        ({"id": "a\nb"}, "control character", ""),
        ({"type": "book"}, 'no ticket type "book"', "books"),
        ({"flies": []}, 'unknown key "flies"', '"files"'),
        ({"dry_run": True}, 'unknown key "dry_run"', '"options"'),
        ({"zzz": 1}, 'unknown key "zzz"', "id, type"),
        ({"options": {"dryrun": True}}, 'no option "dryrun"', '"dry_run"'),
        ({"options": {"format": "csvdc"}}, 'no option "format"', "dry_run"),
        ({"options": {"dry_run": "false"}}, 'dry_run cannot be "false"', "true or false"),
        ({"options": []}, "not an object", ""),
        ({"files": []}, "at least one entry", ""),
        ({"files": "file:///a"}, "not a list", ""),
        ({"files": [3]}, "Entry 1", ""),
        ({"files": [{"url": "file:///a", "name": 4}]}, '"name"', ""),
        ({"files": [{"url": "file:///a", "sha256": "abc"}]}, "64 hexadecimal", ""),
        ({"type": "revert", "files": []}, "needs the option ticket", "a text"),
        ({"type": "revert", "options": {"ticket": "T-0"}}, "takes no files", ""),
        ({"context": {"a": "\0"}}, "\\u0000", ""),
    ],
)
def test_a_faulty_ticket_is_rejected_with_the_cause(site, ticket, change, message, hint):
    event = load_bytes(site, json.dumps(ticket | change))
    assert (event["status"], codes(event)) == ("rejected", ["invalid_ticket"])
    assert message in event["problems"][0]["message"]
    assert hint in event["problems"][0]["hint"]
    assert event["ticket_id"] == (None if "id" in change else "T-1")
    assert site.show("theme:rivers") is None


@pytest.mark.parametrize(
    "message",
    [b"", b"\0\1\xff\xfe\0", b"load it", b"[]", b"null", b'{"id": "T', b"[" * 9000, b'{"specversion": "1.0"}'],
)
def test_what_is_no_ticket_is_answered(site, message):
    event = load_bytes(site, message)
    assert (event["status"], event["ticket_id"], codes(event)) == ("rejected", None, ["invalid_ticket"])


def test_a_key_given_twice_is_not_guessed_at(site, ticket):
    event = load_bytes(site, json.dumps(ticket)[:-1] + ', "options": {"dry_run": true, "dry_run": false}}')
    assert (event["ticket_id"], codes(event)) == ("T-1", ["invalid_ticket"])


def test_a_ticket_is_utf_8_with_or_without_a_mark(site, ticket):
    text = json.dumps(ticket | {"user": "réception"}, ensure_ascii=False, indent=2).replace("\n", "\r\n")
    for encoding, named in {"utf-16": None, "cp1252": ticket["id"]}.items():
        refused = load_bytes(site, text.encode(encoding))
        assert (refused["ticket_id"], codes(refused)) == (named, ["invalid_ticket"])
        assert refused["problems"][0]["message"] == "The message is not JSON in UTF-8."
    event = load_bytes(site, text.encode("utf-8-sig"))
    assert (event["status"], event["user"]) == ("completed", "réception")


def test_a_cloudevents_envelope_is_the_same_ticket(site, ticket):
    first = site.load_ticket(ticket)
    envelope = {"specversion": "1.0", "id": "other", "type": "job", "source": "desk"}
    text = json.dumps(ticket)
    for data in ({"data": ticket}, {"data": text}, {"data_base64": base64.b64encode(text.encode()).decode()}):
        assert load_bytes(site, json.dumps(envelope | data)) == first


def test_an_oversized_message_is_answered_under_its_id(site, ticket):
    site.configure(limits={"message_bytes": 1000})
    event = load_bytes(site, json.dumps(ticket | {"context": "x" * 1000}))
    assert (event["ticket_id"], codes(event)) == ("T-1", ["invalid_ticket", "limit_exceeded"])
    assert "limits.message_bytes" in event["problems"][1]["message"]


@pytest.mark.parametrize("context", ['"' + "x" * 70000 + '"', "[" * 100 + "]" * 100], ids=["large", "deep"])
def test_a_context_that_cannot_be_echoed_is_refused(site, ticket, context):
    event = load_bytes(site, json.dumps(ticket)[:-1] + f', "context": {context}}}')
    assert (codes(event), event["context"]) == (["limit_exceeded"], {})


def test_a_completed_ticket_posted_again_gets_its_stored_event(site, ticket):
    first = site.load_ticket(ticket)
    assert site.load_ticket(dict(reversed(ticket.items()))) == first
    (site.inbox / "terms.csv").unlink()
    assert site.load_ticket(ticket) == first
    assert site.sql("SELECT count(*), count(DISTINCT run_id) FROM outbox") == [(3, 1)]


@pytest.mark.parametrize("difference", ["value", "file", "reverted", "invalid"])
def test_a_completed_id_is_not_used_for_anything_else(site, ticket, difference):
    first = site.load_ticket(ticket)
    if difference == "file":
        site.write("terms.csv", TERMS + "theme:lakes,Lakes\n")
    if difference == "reverted":
        site.load("revert", ticket="T-1")
    before = site.snapshot()
    event = site.load_ticket(ticket | {"value": {"user": "other"}, "invalid": {"zzz": 1}}.get(difference, {}))
    assert (event["status"], event["attempt"], codes(event)) == ("rejected", None, ["ticket_id_reused"])
    assert site.snapshot() == before
    assert site.json("tickets", "T-1") == first


def test_any_other_outcome_is_followed_by_the_next_attempt(site, ticket):
    events = [site.load_ticket(ticket | change) for change in ({"files": []}, {"options": {"dry_run": True}}, {})]
    assert [(event["attempt"], event["status"]) for event in events] == [
        (1, "rejected"),
        (2, "previewed"),
        (3, "completed"),
    ]
    assert [event["event_id"] for event in site.json("tickets")] == [event["event_id"] for event in reversed(events)]


def test_one_ticket_run_by_several_processes_at_once_loads_once(site, ticket):
    path = site.write("ticket.json", json.dumps(ticket))
    with ThreadPoolExecutor(6) as pool:
        events = list(pool.map(lambda _: site.json("load", "--ticket", path), range(6)))
    assert len({event["event_id"] for event in events}) == 1
    assert site.sql("SELECT action FROM history") == [("created",)]


def test_a_ticket_that_waits_past_its_time_fails_and_names_the_limit(site, ticket):
    site.configure(limits={"ticket_seconds": 1})
    with site.connect(autocommit=False) as blocker:
        blocker.execute("LOCK term")
        event = site.load_ticket(ticket)
    assert (event["status"], codes(event)) == ("failed", ["limit_exceeded"])
    assert event["problems"][0]["detail"]["setting"] == "limits.ticket_seconds"
    assert site.load_ticket(ticket)["attempt"] == 2


def many_terms(count, label="Label"):
    return "id,label\n" + "".join(f"theme:t{number},{label} {number}\n" for number in range(count))


def size_of(event):
    return len(json.dumps(event, separators=(",", ":"), ensure_ascii=False).encode())


@pytest.mark.parametrize("dry_run", [False, True])
def test_a_long_list_of_records_is_cut_in_the_event_and_whole_in_the_ledger(site, dry_run):
    event = site.load("vocabulary", site.write("terms.csv", many_terms(20000)), id="big", dry_run=dry_run)
    assert event["truncated"]
    assert 250_000 < size_of(event) <= 256 * 1024
    assert event["counts"]["created"] == 20000
    whole = site.json("tickets", "big")
    assert not whole["truncated"]
    assert sorted(record["id"] for record in whole["records"]) == sorted(f"theme:t{number}" for number in range(20000))


def test_a_change_is_not_cut_to_make_room_for_unchanged_records(site):
    site.load("vocabulary", site.write("terms.csv", many_terms(6000)))
    event = site.load("vocabulary", site.write("terms.csv", many_terms(6000).replace("Label 999\n", "Other\n")))
    assert (event["counts"]["updated"], event["counts"]["unchanged"], event["truncated"]) == (1, 5999, True)
    assert event["records"][0]["changes"] == [{"path": "label", "from": "Label 999", "to": "Other"}]


def test_a_long_list_of_problems_is_cut_with_errors_first(site):
    rows = "".join(f"nonsense:t{number},Label,x\n" for number in range(9000))
    event = site.load("vocabulary", site.write("terms.csv", "id,label,remark\n" + rows), id="bad")
    assert (event["truncated"], event["counts"]["errors"]) == (True, 9000)
    assert size_of(event) <= 256 * 1024
    assert {problem["severity"] for problem in event["problems"]} == {"error"}
    assert len(site.json("tickets", "bad")["problems"]) == 9000 + event["counts"]["warnings"]

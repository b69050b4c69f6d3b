"""`erase` leaves nothing of a record or an e-mail address in the database or the store."""

import hashlib
import signal
import subprocess

import pytest

from harness import BINARY, bepress, feeds, marc, wait_until
from harness.books import Component, doi, element, isbn, version
from harness.feeds import codes
from harness.shelf import Shelf

ADDRESS = "ann.o'hare@example.org"


def everything(site):
    """A full dump and all of the store, with its files' names, in lower case."""
    dump = subprocess.run(
        [site.services.programs / "pg_dump", site.database_url], capture_output=True, check=True
    ).stdout
    return (dump + b"".join(path.name.encode() + path.read_bytes() for path in site.stored_files())).lower()


def found(site, *words):
    text = everything(site)
    return [word for word in words if word.lower().encode() in text]


def erase(site, **options):
    """Holds it to asking first, and to changing nothing then."""
    before = site.snapshot(), site.stored_files()
    asked = site.load("erase", **options)
    assert asked["status"] == "needs_confirmation", asked["problems"]
    assert (site.snapshot(), site.stored_files()) == before
    assert "no revert can bring it back" in asked["problems"][0]["hint"]
    event = site.load("erase", confirm_reload=asked["confirmation"], **options)
    assert event["status"] == "completed", event["problems"]
    return event


def secret_book(edition, language="en"):
    chapter = Component(f"Quokka {edition}", doi(1, language, 1), extra=element("filename", f"quoll-{language}.pdf"))
    return version(
        1, language, [chapter], title=f"Zanzibarite {edition}", extra=element("abstract", f"Wombat {edition}")
    )


def send(site, documents, **options):
    archive = site.inbox / f"archive{len(list(site.inbox.iterdir()))}"
    for path, elements in documents.items():
        bepress.write_document(archive, path, **elements)
    return site.load("bepress", archive, files="archive", **options)


@pytest.mark.parametrize("first", ["nothing", "remove", "revert", "remove and load"])
def test_nothing_is_left_of_an_erased_book_and_others_still_revert(shelf, first):
    site = shelf.site
    shared, own = bepress.pdf("shared"), [bepress.pdf(f"Numbat {n}") for n in range(2)]
    files = {"1-en.pdf": own[0], "quoll-en.pdf": shared, "2-en.pdf": shared}
    tickets = [shelf.accepts(a=secret_book(1), b=version(2), files=files)]
    other = shelf.show(2)
    shelf.send(a=secret_book("unconfirmed"))
    shelf.send(a=secret_book("refused").replace(doi(1), "10.5555/other"))
    tickets.append(shelf.reloads(a=secret_book(2), fr=secret_book(2, "fr"), files={"1-en.pdf": own[1]}))
    site.load("withdraw", records=[isbn(1, "fr")], level="version", dry_run=True)
    retitled = shelf.reloads(b=version(2, title="Retitled"))
    if first == "revert":
        for ticket in (retitled, *reversed(tickets)):
            site.load("revert", ticket=ticket["ticket_id"])
        shelf.accepts(b=version(2), files={"2-en.pdf": shared})
        other, retitled = shelf.show(2), shelf.reloads(b=version(2, title="Retitled"))
    elif first != "nothing":
        retired = [doi(1, language, chapter) for language in ("en", "fr") for chapter in (None, 1)]
        assert site.load("remove", records=[isbn(1)], retire_dois=retired, confirm_reload=True)["counts"]["deleted"]
    if first == "remove and load":
        shelf.accepts(a=secret_book(3))
    words = ["Zanzibarite", "Quokka", "quoll", "Wombat", "Numbat", isbn(1), isbn(1, "fr"), doi(1), doi(1, "fr", 1)]
    words += [hashlib.sha256(content).hexdigest() for content in own]
    assert found(site, *words) == words
    [(runs,)] = site.sql("SELECT count(*) FROM ticket_run")

    event = erase(site, records=[doi(1).upper()])
    assert (found(site, *words), event["counts"]["files"]) == ([], 2)
    assert site.sql("SELECT count(*) FROM ticket_run") == [(runs + 2,)]
    assert [site.run(command, isbn(1)).returncode for command in ("search", "history")] == [1, 1]
    assert [path.read_bytes() for path in site.stored_files()] == [shared]
    assert (site.load("revert", ticket=retitled["ticket_id"])["status"], shelf.show(2)) == ("completed", other)
    [refusal] = site.load("revert", ticket=event["ticket_id"])["problems"]
    assert "is an erasure" in refusal["message"]
    assert codes(shelf.accepts(a=secret_book(4))) == ["removal_undone"]


def test_a_revert_is_refused_only_if_it_needs_what_was_erased(site):
    send(site, {"papers/1": {}, "papers/2": {}}, id="both")
    send(site, {"papers/1": {"title": "Changed"}}, id="changed")
    send(site, {"papers/3": {}}, id="alone")
    eraser = erase(site, records=["papers/1", "papers/3"])["ticket_id"]
    for ticket in ("changed", "alone"):
        [problem] = site.load("revert", ticket=ticket)["problems"]
        assert (problem["code"], problem["detail"]) == ("revert_conflict", {"ticket": eraser})
        assert "has erased a record" in problem["message"]
    kept = site.json("tickets", "both")["records"]
    assert [each["id"] for each in kept if each["id"].startswith(("papers/", "["))][-2:] == ["[erased]", "papers/2"]
    assert site.load("revert", ticket="both")["status"] == "completed" and site.snapshot()["work"] == []
    assert send(site, {"papers/1": {}})["status"] == "needs_confirmation"


def test_an_article_goes_from_the_lists_that_were_cut_from_events_and_others_keep_their_warnings(site):
    archive = bepress.generate(site.inbox / "archive", 1500, abstract_sentences=1)
    for number in (1, 2):
        fields = {"tpages": f"Bilby{number}", "student_id": f"Dingo{number}"}
        people = [{"lname": f"Echidna{number}", "email": f"e{number}@example.net"}]
        bepress.write_document(archive, f"zoo/{number}", title=f"Platypus{number}", fields=fields, authors=people)
    assert site.load("bepress", archive, files="archive", dry_run=True)["truncated"]
    site.load("bepress", archive, files="archive")
    erase(site, records=["zoo/1"])
    stems = ["Bilby{}", "Dingo{}", "Echidna{}", "Platypus{}", "e{}@example.net", "zoo/{}"]
    assert found(site, *(stem.format(number) for number in (1, 2) for stem in stems)) == [s.format(2) for s in stems]
    assert len(site.sql("SELECT FROM ticket_detail WHERE list = 'problems' AND entry LIKE '%Bilby2%'")) == 2


def test_a_slug_goes_with_its_history_and_its_staged_records(site):
    site.load("slugs", site.write("slugs.csv", "slug,label\na.1,Kookaburra\na.2,Other\n"))
    records = site.write(
        "r.mrc", b"".join(marc.numbered(n, title=t) for n, t in enumerate(["Galah", "Lyrebird", "Emu"]))
    )
    for id, prefix in (("here", "a"), ("elsewhere", "b")):
        site.load("metadata.split", records, format="marc490", prefix=prefix, id=id)
    site.load("metadata.store", split="elsewhere", prefix="a", approve="all")
    assert found(site, "Kookaburra", "Galah", "Lyrebird") == ["Kookaburra", "Galah", "Lyrebird"]
    erase(site, records=["a.1", "a.0", "b.0"])
    assert found(site, "Kookaburra", "Galah", "Lyrebird", "Emu") == ["Emu"]
    assert [record["valid"] for record in marc.preview(site, "here")] == [False, False, True]
    assert site.load("metadata.store", split="here", approve="all")["status"] == "completed"


def test_what_cannot_be_erased_is_refused_with_the_reason(shelf):
    site = shelf.site
    shelf.accepts(en=version(1, "en", 1))
    send(site, {"papers/1": {}})
    site.load("vocabulary", site.write("t.csv", "id,label\nperson:bo@example.org,Bo\n"))
    for options, code in (
        ({"records": [isbn(2)]}, "record_not_found"),
        ({"records": [doi(1, "en", 1)]}, "invalid_value"),
        ({"records": ["papers"]}, "record_in_use"),
        ({"records": ["theme:health"]}, "record_in_use"),
        ({}, "invalid_ticket"),
        ({"records": [isbn(1)], "email": ADDRESS}, "invalid_ticket"),
        ({"email": "nobody"}, "invalid_value"),
        ({"email": "bo@example.org"}, "record_in_use"),
    ):
        event = site.load("erase", confirm_reload=True, **options)
        assert (event["status"], codes(event)) == ("rejected", [code])


def test_files_are_not_erased_from_a_store_that_another_database_may_use(shelf):
    site = shelf.site
    shelf.accepts(en=version(1), files={"1-en.pdf": bepress.pdf("a")})
    owner = site.store / "owner"
    owner.write_text(owner.read_text().replace("collector=", "collector=another"))
    event = site.load("erase", records=[isbn(1)], confirm_reload=True)
    assert (event["status"], codes(event), len(site.stored_files())) == ("failed", ["store_failed"], 1)
    assert shelf.show()


@pytest.mark.skipif(b"ACCESSION_CRASH_AT" not in BINARY.read_bytes(), reason="built without ACCESSION_CRASH_POINTS")
@pytest.mark.parametrize("then", ["daemon", "gc"])
def test_files_go_even_if_the_daemon_dies_after_the_commit(cluster, then):
    cluster.configure(kafka={"properties": {"session.timeout.ms": 2000, "heartbeat.interval.ms": 200}})
    Shelf(cluster).accepts(en=version(1), files={"1-en.pdf": bepress.pdf("a")})
    cluster.post({"id": "E", "type": "erase", "options": {"records": [isbn(1)], "confirm_reload": True}})
    assert cluster.start_daemon(env={"ACCESSION_CRASH_AT": "before_purge"}).wait() == -signal.SIGKILL
    assert cluster.show(isbn(1)) is None and cluster.stored_files()
    cluster.start_daemon() if then == "daemon" else cluster.json("gc")
    wait_until(lambda: not cluster.stored_files(), "the file to go")


def test_an_address_goes_from_everywhere_and_stays_out(cluster):
    site, near = cluster, [f"jo{ADDRESS}", f"{ADDRESS}.uk"]
    people = [{"lname": "Hare", "email": ADDRESS.upper()}, *({"lname": "Near", "email": each} for each in near)]

    def document(title):
        notes = {"notes": f"Write to\n{ADDRESS}.", "contact": f'<a href="mailto:{ADDRESS}">Ann</a>'}
        return {"papers/1": {"title": title, "authors": people, "abstract": f"Ask {ADDRESS}", "fields": notes}}

    site.configure(api={"public_url": "https://accession.example.org"})
    send(site, document("First"), id=f"by-{ADDRESS}", user=ADDRESS)
    account = str(site.show("papers/1")["authors"][0]["account"])
    send(site, document("Second"), id="second")
    site.load("books", site.write("f.xml", feeds.onix(feeds.product(1, title=feeds.title_detail(f"By {ADDRESS}")))))
    site.load("slugs", site.write("slugs.csv", f"slug,label\na.1,From {ADDRESS}\n"), dry_run=True)
    site.load("metadata.split", site.write("r.mrc", marc.numbered(1, title=ADDRESS)), format="marc490")

    daemon = site.start_daemon()
    options = {"email": f"mailto:{ADDRESS.title()}"}
    ticket = {"id": "E", "type": "erase", "user": ADDRESS, "context": {"for": [ADDRESS]}, "options": options}
    site.post(ticket | {"id": "faulty", "options": {"email": [ADDRESS]}})
    site.post(ticket | {"id": f"erase-{ADDRESS}"})
    site.post(ticket)
    asked = site.event("E")
    assert "from 2 records" in asked["problems"][0]["message"]
    site.post(ticket | {"options": options | {"confirm_reload": True}})
    event = site.event("E", attempt=2)
    assert (event["status"], event["counts"]["updated"]) == ("completed", 2)
    assert [change["ticket_id"] for change in site.changes()].count("E") == 2
    own = [site.event("faulty"), site.event(None), asked, event]
    assert daemon.stop() == 0 and ADDRESS not in (str(own) + daemon.log).lower().replace("\\", "")

    def traces():
        text = everything(site).decode()
        assert all(each in text for each in near)
        lines = text.replace(near[0], "").replace(near[1], "").splitlines()
        return [line for line in lines if any(word in line for word in (ADDRESS, account, "hare%40"))]

    assert traces() == []
    again = send(site, document("Second"))
    assert (codes(again)[-1:], again["counts"]["unchanged"], traces()) == (["erasure_kept"], 1, [])
    assert (site.load("revert", ticket="second")["status"], site.show("papers/1")["title"]) == ("completed", "First")
    assert traces() == []

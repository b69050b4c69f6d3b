"""Following a ticket: the progress topic, `accession tickets`, the systemd status and the progress bar."""

import json
import re
import threading
from contextlib import closing
from datetime import datetime, timedelta
from itertools import pairwise

import pytest

from every_type import Drafts
from harness import books, wait_until
from harness.systemd import NotifySocket
from harness.terminal import on_terminal
from harness.tickets import hold, quick, terms


@pytest.fixture
def cluster(cluster, http_server):
    cluster.configure(workers=1, fetch={"hosts": [http_server.host]}, limits={"stall_seconds": 600})
    return cluster


def half_served(http_server, name):
    """A ticket whose file of 2,000 bytes stalls after 500, and the event that lets it go on."""
    gate, body = threading.Event(), terms(name).ljust(2000, "\n").encode()

    def answer(handler):
        handler.send_response(200)
        handler.send_header("Content-Length", "2000")
        handler.end_headers()
        handler.wfile.write(body[:500])
        gate.wait(300)
        handler.wfile.write(body[500:])

    return {"id": name, "type": "vocabulary", "files": [http_server.route(f"/{name}.csv", answer)]}, gate


def listed(cluster, status):
    return [ticket["ticket_id"] for ticket in cluster.json("tickets", "--status", status)]


def test_a_stalled_download_shows_its_bytes_everywhere(cluster, http_server):
    ticket, gate = half_served(http_server, "slow")
    with closing(NotifySocket()) as notify:
        cluster.start_daemon(env={"NOTIFY_SOCKET": notify.address})
        cluster.post(ticket, key="press")
        cluster.post(quick(cluster, "behind") | {"user": "desk"}, key="press")
        expected = {"state": "running", "stage": "fetching", "done": 500, "total": 2000, "unit": "bytes"}
        cluster.progress("slow", **expected)
        notify.wait_for("STATUS=Ready: 1 running, 1 waiting; slow: fetching, 25% (500")

    wait_until(lambda: cluster.json("tickets", "--status", "running"), "the ticket to be listed")
    wait_until(lambda: expected.items() <= json.loads(cluster.run("tickets", "slow", "--json").stdout).items(), "500")
    one = cluster.run("tickets", "slow")
    assert one.returncode == 1 and re.match(r"Ticket slow is running since \S+; fetching, 25%", one.stdout)
    assert (listed(cluster, "queued"), listed(cluster, "queued,running")) == (["behind"], ["slow", "behind"])
    assert cluster.json("tickets") == cluster.json("tickets", "--status", "running", "--user", "desk") == []
    assert re.search(r"\n- +queued +vocabulary +desk +behind: since", cluster.run("tickets", "--status=queued").stdout)

    wait_until(lambda: len(cluster.progress("slow")) >= 3, "a sign of life from the stalled ticket")
    gate.set()
    cluster.event("behind")
    assert listed(cluster, "queued,running") == []
    times = [datetime.fromisoformat(each["at"]) for each in cluster.progress("slow") if each["state"] == "running"]
    assert all(later - earlier >= timedelta(seconds=1) for earlier, later in pairwise(times))
    assert [each["state"] for each in cluster.progress("behind", state="running")].count("queued") == 1
    wait_until(lambda: not cluster.sql("SELECT FROM flight"), "the table to be cleared")


def test_a_dead_daemons_ticket_is_queued_again(cluster, http_server):
    daemon = cluster.start_daemon()
    hold(cluster, http_server, "orphan")
    wait_until(lambda: listed(cluster, "running") == ["orphan"], "the ticket to be listed")
    cluster.sql("TRUNCATE flight")
    wait_until(lambda: listed(cluster, "running") == ["orphan"], "the ticket to be listed again")
    daemon.kill()
    wait_until(lambda: listed(cluster, "queued") == ["orphan"], "the ticket to be queued")
    assert listed(cluster, "running") == []


def test_tickets_go_on_if_progress_can_be_neither_published_nor_noted(cluster, http_server):
    cluster.name_missing_topic("progress")
    cluster.sql("ALTER TABLE flight ADD CHECK (false)")
    daemon = cluster.start_daemon().wait_ready()
    gate = hold(cluster, http_server, "unseen")
    daemon.wait_for_log("Progress is not published, and tickets go on. The topic")
    gate.set()
    assert cluster.event("unseen")["status"] == "completed"
    assert daemon.get("/readyz")[0] == 200 and len(daemon.warnings) == 1


def test_submit_draws_a_bar_from_the_topic(cluster, http_server):
    cluster.start_daemon()
    ticket, gate = half_served(http_server, "slow")
    with on_terminal(cluster, "submit", "vocabulary", *ticket["files"], "--wait") as shown:
        wait_until(lambda: f"[{'#' * 7:30}] fetching, 25%" in "".join(shown), "the bar")
        gate.set()
    assert "".join(shown).endswith("\r\033[K")


def test_every_type_of_ticket_counts_what_it_fetches_reads_and_writes(site):
    def stages(type, *arguments):
        with on_terminal(site, "load", type, *arguments, "--id", type) as shown:
            pass
        assert site.json("tickets", type)["status"] == "completed"
        return set(re.findall(r"([a-z]+), (?:\d+% \()?[1-9]", "".join(shown)))

    drafts = Drafts(site, seed=1)
    site.load("vocabulary", site.write("new.csv", "id,label\ntheme:new1,One\ntheme:new2,Two\n"))
    for kind in ("vocabulary", "serials", "slugs", "bepress"):
        assert stages(kind, *drafts.make(kind).paths) >= {"fetching", "saving"}
    book = [*books.write(site.inbox, 10), site.write("10-en.pdf", "%PDF")]
    assert stages("books", *book) == {"fetching", "reading", "saving", "storing"}
    assert "splitting" in stages(
        "metadata.split", *drafts.make("split").paths, "-o", "format=marc490", "-o", "prefix=a"
    )
    assert "saving" in stages("metadata.store", "-o", "split=metadata.split", "-o", "approve=all")
    assert "saving" in stages("withdraw", "-o", f"records={books.isbn(10)}")
    options = ["-o", f"records={books.isbn(10)}", "-o", f"retire_dois={books.doi(10)}", "--confirm-reload"]
    assert "removing" in stages("remove", *options)
    assert stages("revert", "-o", "ticket=remove") == {"removing", "saving"}


def test_answered_tickets_are_listed_by_status_type_user_code_and_time(site):
    def found(*flags):
        return [ticket["ticket_id"] for ticket in site.json("tickets", *flags)]

    site.load("vocabulary", site.write("terms.csv", books.VOCABULARY), id="old", user="desk")
    site.sql("UPDATE ticket_run SET finished_at = '2020-03-01 12:00Z'")
    site.load("revert", ticket="nothing", id="wrong", user="desk")
    site.load("slugs", site.write("slugs.csv", "slug\na.1\n"), id="trial", user="chief", dry_run=True)
    assert found("--status", "completed,previewed") == ["trial", "old"]
    assert found("--type", "slugs") == found("--user", "chief") == ["trial"]
    assert found("--code", "ticket_not_found") == found("--user", "desk", "--since", "2h") == ["wrong"]
    for since, count in (("2020-03-01", 3), ("2020-03-01 12:01", 2), ("2020-03-01T13:00+02:00", 3), ("2020-03-02", 2)):
        assert len(found("--since", since)) == count
    for wrong in (["--status", "done"], ["--code", "canceled"], ["--since", "1 March"], ["old", "--type", "books"]):
        assert site.run("tickets", *wrong).returncode == 2

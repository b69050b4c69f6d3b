"""The API's settings and limits, and what becomes of it when clients, the database or the store misbehave."""

import hashlib
import http.client
import io
import random
import signal
import socket
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import pytest

from harness import books, feeds, tickets, wait_until
from harness.api import TOKEN, Api, address
from harness.proxy import DatabaseProxy
from harness.shelf import Shelf

SESSIONS = "FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'accession api'"


def sessions(cluster, condition="true"):
    return len(cluster.sql(f"SELECT {SESSIONS} AND {condition}"))


@pytest.mark.quick
@pytest.mark.parametrize(
    "settings, words",
    [
        ({}, "api.listen is set, and api.tokens has no token"),
        ({"open": False, "tokens": {}}, "api.listen is set, and api.tokens has no token"),
        ({"tokens": {"a": ""}}, "api.tokens must be a secret"),
        ({"tokens": {"a": "s3cret\n"}}, "api.tokens must be a secret"),
        ({"tokens": {"s3cret": None}}, 'api.tokens takes lines of the form "name: secret"'),
        ({"tokens": "s3cret"}, "api.tokens takes lines of the form"),
        ({"open": True, "tokens": {"a": "s3cret"}}, "api.tokens would keep nobody out while api.open is true"),
        ({"open": "maybe"}, "api.open must be true or false"),
        ({"open": True, "public_url": "accession.example.org"}, "api.public_url must be a web address"),
    ],
)
def test_settings_that_would_let_in_nobody_or_anybody_are_refused(site, settings, words):
    site.configure(api={"listen": "127.0.0.1:1", **settings})
    for command in (["serve"], ["doctor", "--settings-only"]):
        result = site.run(*command)
        assert result.returncode == 2 and words in result.stdout + result.stderr
        assert "s3cret" not in result.stdout + result.stderr


def test_a_port_in_use_stops_the_start(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        site.configure(api={"listen": f"127.0.0.1:{taken.getsockname()[1]}", "open": True})
        result = site.run("serve")
    assert result.returncode == 2 and "Address already in use. Change api.listen" in result.stderr


def test_tokens_are_replaced_and_revoked_by_a_reload(cluster):
    api = Api(cluster).start()

    def reload(count, **settings):
        cluster.configure(api=settings)
        api.daemon.signal(signal.SIGHUP)
        api.daemon.wait_for_log("Reloaded the settings", count)
        return [api.request("/v1/summary", token=token).status for token in (TOKEN, "new", None)]

    assert reload(1, tokens={"other": "new"}) == [200, 200, 401]
    assert reload(2, tokens={"Tests": None}) == [401, 200, 401]
    assert reload(3, tokens=None, open=True) == [401, 401, 401]
    assert api.daemon.warnings[-2:] == [
        "The change to api.open needs a restart",
        "api.tokens has no token now, so the API refuses every request",
    ]


def test_a_reload_cannot_seem_to_close_an_open_api(cluster):
    api = Api(cluster, tokens={}, open=True).start()
    cluster.configure(api={"open": False, "tokens": {"a": "s3cret"}})
    api.daemon.signal(signal.SIGHUP)
    api.daemon.wait_for_log("Restart the daemon to turn api.open off")
    assert "Reloaded the settings" not in api.daemon.log


def test_an_open_api_asks_for_no_token(cluster):
    api = Api(cluster, tokens={}, open=True)
    event = api.start().run(tickets.quick(cluster, "a"))
    assert api.request("/v1/tickets/a", token=None).json["event"] == event


def test_connections_past_the_limit_are_told_so_and_hold_up_nothing_else(cluster):
    api = Api(cluster, connections=200, idle_seconds=3600).start()
    with ExitStack() as stalled:
        for number in range(200):
            stalled.enter_context(api.stall("/v1/summary" if number % 2 else None, whole=False))
        refused = api.ask("summary")
        assert refused.refusal == (503, "too_many_connections") and refused.headers["Retry-After"]
        assert "(api.connections)" in refused.json["detail"]
        assert api.stall().recv(1) == b""
        assert api.run(tickets.quick(cluster, "a"))["status"] == "completed"
        assert api.daemon.get("/healthz")[0] == 200
    wait_until(lambda: api.ask("summary").status == 200, "room again")


def test_slow_queries_are_cut_off_and_take_no_more_than_their_connections(cluster):
    cluster.load("metadata.split", cluster.write("dc.csv", "objid,dc:title\na,A\n"), format="csvdc", id="split")
    api = Api(cluster, database_connections=2, query_seconds=3600).start()
    with ThreadPoolExecutor() as pool, cluster.connect(autocommit=False) as lock:
        lock.execute("LOCK staged_record")
        waiting = [pool.submit(api.ask, "tickets", "split", "staged") for _ in range(2)]
        wait_until(lambda: sessions(cluster, "wait_event_type = 'Lock'") == 2, "two readers to wait")
        cluster.configure(api={"query_seconds": 1})
        api.daemon.signal(signal.SIGHUP)
        api.daemon.wait_for_log("Reloaded the settings")
        busy = api.ask("summary")
        assert busy.refusal == (503, "busy") and sessions(cluster) == 2
        assert "(api.database_connections)" in busy.json["detail"]
        assert api.request("/").status == 200
        assert api.run(tickets.quick(cluster, "a"))["status"] == "completed"
        lock.rollback()
        assert [answer.result().status for answer in waiting] == [200, 200]

        lock.execute("LOCK staged_record")
        slow = api.ask("tickets", "split", "staged")
        assert slow.refusal == (503, "too_slow") and "(api.query_seconds" in slow.json["detail"]
        wait_until(lambda: sessions(cluster, "wait_event_type = 'Lock'") == 0, "the query to be cancelled")


def test_a_session_that_is_lost_during_a_request_is_replaced(cluster):
    with closing(DatabaseProxy(cluster.database_url, b"lost in the middle", lambda: False)) as proxy:
        cluster.configure(database={"url": proxy.url})
        api = Api(cluster).start()
        assert api.ask("records", "lost in the middle").refusal == (503, "unavailable")
        assert api.ask("summary").status == 200
        api.daemon.stop()


def test_a_session_that_is_ended_between_requests_fails_none(cluster):
    api = Api(cluster).start()
    assert api.ask("summary").status == 200
    wait_until(lambda: sessions(cluster, "state = 'idle'") == 1, "the session to be idle")
    assert cluster.sql(f"SELECT pg_terminate_backend(pid, 60000) {SESSIONS}") == [(True,)]
    assert api.ask("summary").status == 200


def test_its_sessions_cannot_write(cluster):
    cluster.configure(log={"level": "debug"})
    api = Api(cluster).start()
    cluster.sql(
        "CREATE OR REPLACE FUNCTION shown_slug(s slug, as_public boolean) RETURNS json LANGUAGE sql "
        "AS 'DELETE FROM term RETURNING to_json(id)'; INSERT INTO slug VALUES ('a', '{}')"
    )
    assert api.ask("records", "a").status == 503
    assert "cannot execute DELETE in a read-only transaction" in api.daemon.log


@pytest.fixture
def large_pdf(cluster):
    """Of a book in the catalogue. It is more than sockets hold, zipped too."""
    pdf = b"%PDF" + random.Random(19).randbytes(12_000_000)
    Shelf(cluster).accepts(en=books.version(1), files={"1-en.pdf": pdf})
    return pdf


def stall_export(api):
    client = api.stall(address("exports", "books"))
    assert client.recv(12, socket.MSG_PEEK | socket.MSG_WAITALL) == b"HTTP/1.1 200"
    return client


def read_rest(client):
    client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 20)
    response = http.client.HTTPResponse(client)
    response.begin()
    return response.read()


def test_a_long_export_is_streamed_and_leaves_connections_for_other_requests(cluster, large_pdf):
    api = Api(cluster, database_connections=2, idle_seconds=3600).start()
    with stall_export(api):
        assert sessions(cluster, "state = 'idle in transaction'") == 1
        busy = api.ask("exports", "kbart")
        assert busy.refusal == (503, "busy") and "api.database_connections" in busy.json["detail"]
        assert api.get("records", books.isbn(1))["title"] == "Book 1 (en)"
    wait_until(lambda: api.ask("exports", "kbart").status == 200, "the export to be given up")

    answer = api.ask("exports", "books")
    assert answer.headers["Transfer-Encoding"] == "chunked"
    with zipfile.ZipFile(io.BytesIO(answer.body)) as files:
        assert large_pdf in map(files.read, files.namelist())
    with socket.create_connection(("127.0.0.1", api.port)) as client:
        head = f"Host: test\r\nConnection: close\r\nAuthorization: Bearer {TOKEN}"
        client.sendall(f"GET /v1/exports/books HTTP/1.1\r\n{head}\r\n\r\n".encode())
        assert b"\r\n0\r\nAccession-Written: 1\r\nAccession-Errors: 0\r\n" in client.makefile("rb").read()[-200:]

    with stall_export(api), api.stall(address("files", hashlib.sha256(large_pdf).hexdigest())):
        assert api.daemon.stop() == 0


@pytest.mark.parametrize("limit", ["idle_seconds", "export_seconds"])
def test_an_export_that_is_not_read_is_broken_off_and_gives_up_its_snapshot(cluster, large_pdf, limit):
    api = Api(cluster, **{"idle_seconds": 3600, limit: 3}).start()
    with stall_export(api) as client:
        wait_until(lambda: sessions(cluster, "xact_start IS NOT NULL") == 0, "the snapshot to be given up")
        with pytest.raises((http.client.IncompleteRead, ConnectionResetError)):
            read_rest(client)
    api.daemon.wait_for_log(f"api.{limit}")


def test_an_export_outlasts_a_pause_of_the_database_that_is_longer_than_a_client_may_idle(cluster):
    products = (feeds.product(number, people=feeds.contributor(f"Author No{number}")) for number in range(2000))
    cluster.load("books", cluster.write("feed.xml", feeds.onix(*products)))
    with closing(DatabaseProxy(cluster.database_url, b"No1900", lambda: not time.sleep(3))) as proxy:
        cluster.configure(database={"url": proxy.url})
        api = Api(cluster, idle_seconds=1).start()
        answer = api.ask("exports", "jsonl")
        assert (answer.headers["Transfer-Encoding"], proxy.struck.is_set()) == ("chunked", True)
        assert len(answer.body.splitlines()) == 2000
        api.daemon.stop()


def test_the_head_of_a_long_export_has_no_body(cluster, large_pdf):
    api = Api(cluster).start()
    with socket.create_connection(("127.0.0.1", api.port), timeout=60) as client:
        client.sendall(
            f"HEAD /v1/exports/books HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer {TOKEN}\r\n\r\n".encode()
        )
        head, _, body = client.makefile("rb").read().partition(b"\r\n\r\n")
    assert head.startswith(b"HTTP/1.1 200") and b"application/zip" in head and body == b""
    assert "cut short" not in api.daemon.log


def test_requests_get_connections_in_the_order_in_which_they_came(cluster):
    cluster.load("metadata.split", cluster.write("dc.csv", "objid,dc:title\na,A\n"), format="csvdc", id="split")
    names, heard = [f"waiter-{number}-end" for number in range(12)], []

    def overhear(data):
        heard.extend(name for name in names if name.encode() in data and name not in heard)

    with (
        closing(DatabaseProxy(cluster.database_url, overhear=overhear)) as proxy,
        ThreadPoolExecutor(len(names) + 2) as pool,
        cluster.connect(autocommit=False) as lock,
    ):
        cluster.configure(database={"url": proxy.url})
        api = Api(cluster, database_connections=2, query_seconds=3600).start()
        lock.execute("LOCK staged_record")
        for _ in range(2):
            pool.submit(api.ask, "tickets", "split", "staged")
        wait_until(lambda: sessions(cluster, "wait_event_type = 'Lock'") == 2, "both connections to be taken")
        asked = []
        for name in names:
            asked.append(pool.submit(api.ask, "records", name))
            wait_until(lambda: api.daemon.metrics().get("accession_api_requests_waiting") == len(asked), "its place")
        cluster.sql(f"SELECT pg_cancel_backend(min(pid)) {SESSIONS}")
        assert ({answer.result().status for answer in asked}, heard) == ({404}, names)
        lock.rollback()
        api.daemon.stop()


def test_a_damaged_or_missing_file_is_never_passed_off_as_whole(cluster, large_pdf):
    api = Api(cluster).start()
    [stored] = cluster.stored_files()
    stored.chmod(0o644)
    stored.write_bytes(large_pdf[:-1])
    assert api.ask("files", stored.name).refusal == (500, "internal")
    with pytest.raises((http.client.IncompleteRead, ConnectionResetError)):
        api.ask("exports", "books")
    stored.unlink()
    missing = api.ask("files", stored.name)
    assert missing.refusal == (500, "internal") and str(cluster.store).encode() not in missing.body
    for warning, words in zip(api.daemon.warnings, ["is damaged", "broke off an export", "has no file"], strict=True):
        assert words in warning

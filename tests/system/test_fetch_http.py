"""Files from HTTP and HTTPS servers."""

import base64
import json
import socket
import ssl
import subprocess
import threading
import time
from contextlib import closing

import pytest

from fetching import PDF, TERMS, assert_loaded, fetch, names_of_pdfs, refusal, ticket, zip_of
from harness import HttpServer, wait_until
from harness.waiting import TIMEOUT


@pytest.fixture
def server(site, http_server):
    site.configure(fetch={"hosts": [http_server.host], "tries": 2})
    return http_server


@pytest.fixture
def other():
    with closing(HttpServer()) as server:
        yield server


@pytest.fixture
def secure(site, tmp_path):
    """An HTTPS server, with its certificate in `certificate`."""
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=files -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    site.configure(fetch={"hosts": ["127.0.0.1"], "ca_file": certificate})
    with closing(HttpServer(context)) as server:
        yield server


def redirect(url):
    return 302, b"Moved", {"Location": url}


def test_an_archive_is_fetched_through_redirects(site, server):
    server.route("/files/42", zip_of(("terms.csv", TERMS)))
    assert_loaded(site, fetch(site, server.route("/latest", redirect("files/42"))))


@pytest.mark.parametrize("path", ["/été 1.pdf?v=2", "/%C3%A9t%C3%A9%201.pdf#top"])
def test_a_file_is_named_after_its_path(site, server, path):
    server.route("/%C3%A9t%C3%A9%201.pdf", PDF)
    server.route("/%c3%a9t%c3%a9%201.pdf", PDF)
    assert names_of_pdfs(fetch(site, server.url(path))) == ["été 1.pdf"]


def test_a_host_that_is_not_listed_is_never_asked(site, server, other):
    forbidden = other.route("/terms.csv", TERMS)
    for url in [forbidden, server.route("/away", redirect(forbidden)), f"http://{server.host}@{other.host}/terms.csv"]:
        message = refusal(fetch(site, url), "fetch_forbidden")
        assert other.host in message
        assert "fetch.hosts" in message
    assert other.requests == []


def test_only_the_stated_schemes_are_fetched(site, server):
    local = site.write("terms.csv", TERMS).as_uri()
    assert "file:" in refusal(fetch(site, server.route("/local", redirect(local))), "fetch_forbidden")
    assert "sftp:" in refusal(fetch(site, server.route("/s", redirect(f"sftp://{server.host}/a"))), "fetch_forbidden")
    assert fetch(site, f"ftp://{server.host}/terms.csv")["status"] == "rejected"


def test_a_loop_of_redirects_ends(site, server):
    assert "without end" in refusal(fetch(site, server.route("/loop", redirect("/loop"))), "fetch_failed")


@pytest.mark.parametrize("status", [204, 206, 401, 404])
def test_a_refusal_is_the_tickets_fault_and_is_not_retried(site, server, status):
    assert f"answered {status}" in refusal(fetch(site, server.route("/a", (status, b""))), "fetch_failed")
    assert server.hits("/a") == 1


@pytest.mark.parametrize("fault", [(503, b"x" * 100000), (200, TERMS[:20], {"Content-Length": 99}), lambda _: None])
def test_a_passing_fault_is_retried_from_the_start(site, server, fault):
    assert_loaded(site, fetch(site, server.route("/terms.csv", fault, TERMS)))


def test_a_server_that_keeps_failing_fails_the_ticket(site, server):
    assert "answered 500" in refusal(fetch(site, server.route("/a", (500, b""))), "fetch_failed", "failed")
    assert server.hits("/a") == 2


def test_a_server_that_is_down_fails_the_ticket(site):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        host = f"127.0.0.1:{unheard.getsockname()[1]}"
        site.configure(fetch={"hosts": [host], "tries": 1})
        assert "no connection" in refusal(fetch(site, f"http://{host}/a"), "fetch_failed", "failed")


def test_a_silent_server_fails_the_ticket(site, server):
    site.configure(fetch={"tries": 1}, limits={"stall_seconds": 1})
    server.hold("/a", TERMS)
    assert "limits.stall_seconds" in refusal(fetch(site, server.url("/a")), "fetch_failed", "failed")


def test_retry_after_is_honoured_unless_it_is_too_long(site, server):
    times = []

    def answer(_):
        times.append(time.monotonic())
        return (429, b"", {"Retry-After": 1}) if len(times) == 1 else TERMS

    assert_loaded(site, fetch(site, server.route("/a", answer)))
    assert times[1] - times[0] >= 1
    refusal(fetch(site, server.route("/b", (503, b"", {"Retry-After": 10**15}))), "fetch_failed", "failed")
    assert server.hits("/b") == 1


def test_proxy_variables_are_ignored(site, server, other):
    path = site.write("ticket.json", json.dumps(ticket(server.route("/terms.csv", TERMS))))
    proxies = dict.fromkeys(["http_proxy", "all_proxy", "ALL_PROXY"], other.url(""))
    assert site.run("load", "--ticket", path, env=proxies).returncode == 0
    assert other.requests == []


@pytest.mark.parametrize(
    ("credential", "header"),
    [
        ({"user": "me", "password": "pä:ss"}, "Basic " + base64.b64encode("me:pä:ss".encode()).decode()),
        ({"token": "t0ken"}, "Bearer t0ken"),
    ],
)
def test_a_credential_goes_to_its_own_host_alone(site, server, other, credential, header):
    site.configure(fetch={"hosts": [server.host, other.host], "credentials": {f"http://{server.host}": credential}})
    assert_loaded(site, fetch(site, server.route("/a", redirect(other.route("/terms.csv", TERMS)))))
    assert server.requests[0].headers["Authorization"] == header
    assert other.requests[0].headers["Authorization"] is None


def authorizations(server):
    return [request.headers["Authorization"] for request in server.requests]


@pytest.mark.parametrize("answer", [TERMS, *[(status, b"") for status in (400, 401, 403, 404, 500)]])
def test_no_answer_draws_out_a_credential_without_a_scheme_over_plain_http(site, server, answer):
    site.configure(fetch={"tries": 2, "credentials": {server.host: {"token": "t0ken"}}})
    fetch(site, server.route("/terms.csv", answer))
    assert set(authorizations(server)) == {None}


def test_a_key_for_plain_http_is_used_beside_a_closer_one_without_a_scheme(site, server):
    site.configure(fetch={"credentials": {server.host: {"token": "tls"}, "http://127.0.0.1": {"token": "plain"}}})
    assert_loaded(site, fetch(site, server.route("/terms.csv", TERMS)))
    assert authorizations(server) == ["Bearer plain"]


@pytest.mark.parametrize("key", ["https://{}", "HTTPS://{}/", "sftp://{}", "https://127.0.0.1"])
def test_a_credential_for_another_scheme_never_goes_over_plain_http(site, server, key):
    site.configure(fetch={"credentials": {key.format(server.host): {"token": "t0ken"}}})
    refusal(fetch(site, server.route("/terms.csv", (401, b""))), "fetch_failed")
    assert authorizations(server) == [None]


def test_the_key_that_fits_best_gives_the_credential(site, secure):
    keys = ["127.0.0.1", "https://127.0.0.1", secure.host, f"https://{secure.host}"]
    for key in keys:
        site.configure(fetch={"credentials": {key: {"token": key}}})
        assert_loaded(site, fetch(site, secure.route("/terms.csv", TERMS)))
    assert authorizations(secure) == [f"Bearer {key}" for key in keys]


def test_a_credential_for_every_port_is_not_sent_in_the_clear(site, secure, other):
    site.configure(fetch={"credentials": {"127.0.0.1": {"token": "t0ken"}}})
    for server in (secure, other):
        assert_loaded(site, fetch(site, server.route("/terms.csv", TERMS)))
    assert secure.requests[0].headers["Authorization"] == "Bearer t0ken"
    assert other.requests[0].headers["Authorization"] is None


@pytest.mark.parametrize(
    "url", ["http://me:s3cret@{}/a?key=s3cret", "http://me:s3cret@{}", "http://me:s3cret#@{}/a", "http://{}/b?s3cret"]
)
def test_secrets_in_a_url_stay_out_of_the_event_and_the_log(site, server, url):
    server.route("/b", (500, b""))
    result = site.run("load", "--ticket", site.write("t", json.dumps(ticket(url.format(server.host)))), "--json")
    assert json.loads(result.stdout)["problems"]
    assert "s3cret" not in result.stdout + result.stderr


def test_a_certificate_must_be_trusted(site, secure):
    site.configure(fetch={"ca_file": None})
    assert "fetch.ca_file" in refusal(fetch(site, secure.route("/terms.csv", TERMS)), "fetch_failed", "failed")


def test_https_is_not_given_up_for_a_redirect(site, secure, other):
    url = secure.route("/a", redirect(other.route("/terms.csv", TERMS)))
    assert "plain HTTP" in refusal(fetch(site, url), "fetch_forbidden")


def test_files_of_one_name_are_told_apart(site, http_server):
    site.configure(fetch={"hosts": [http_server.host]})
    paths = [
        "/a/2023/en.xml",
        "/b/2023/en.xml",
        "/a/2024/en.xml",
        "/get/en.xml?key=one",
        "/get/en.xml?key=two",
        "/fr.xml",
    ]
    archives = [site.write(f"{folder}/batch.zip", zip_of(("in/es.xml", PDF))) for folder in "xy"]
    assert names_of_pdfs(fetch(site, *(http_server.route(path, PDF) for path in paths), *archives)) == [
        "a/2023/en.xml",
        "b/2023/en.xml",
        "2024/en.xml",
        "en.xml (file 4)",
        "en.xml (file 5)",
        "fr.xml",
        "x/batch.zip/in/es.xml",
        "y/batch.zip/in/es.xml",
    ]
    event = fetch(site, http_server.route("/here/terms.csv", TERMS), http_server.url("/gone/terms.csv"))
    assert [problem["file"] for problem in event["problems"]] == ["gone/terms.csv"]


@pytest.mark.parametrize(
    ("status", "advice"), [(404, "Check the address"), (401, "set up the sign-in"), (503, "Send it again later")]
)
def test_the_hint_fits_the_servers_answer(site, http_server, status, advice):
    site.configure(fetch={"hosts": [http_server.host], "tries": 1})
    [problem] = fetch(site, http_server.route("/terms.csv", (status, b"")))["problems"]
    assert advice in problem["hint"]


def terms_of(number):
    return f"id,label\ntheme:t{number},Theme {number}\n"


def test_a_tickets_files_come_side_by_side_over_a_few_connections(site):
    four_at_once = threading.Barrier(4, timeout=TIMEOUT)

    def answer(handler):
        four_at_once.wait()
        return terms_of(handler.path[1:])

    with closing(HttpServer(keep_alive=True)) as server:
        site.configure(fetch={"hosts": [server.host]})
        event = fetch(site, *(server.route(f"/{number}", answer) for number in range(20)))
    assert [record["id"] for record in event["records"]] == sorted(f"theme:t{number}" for number in range(20))
    assert server.connections == 4


def after(server, path, answer):
    """Answers only once `path` has been asked for."""
    return lambda _: wait_until(lambda: server.hits(path), f"a request for {path}") and answer


def test_problems_are_in_the_tickets_order_whichever_file_comes_first(site, server, other):
    files = [
        server.route("/slow", after(server, "/last", (404, b""))),
        site.inbox / "missing",
        server.route("/away", (302, b"", {"Location": other.route("/terms.csv", TERMS)})),
        {"url": server.route("/changed", TERMS), "sha256": "0" * 64},
        server.route("/fourth", terms_of(4)),
        server.route("/last", (403, b"")),
    ]
    assert [(problem["file"], problem["code"]) for problem in fetch(site, *files)["problems"]] == [
        ("slow", "fetch_failed"),
        ("missing", "fetch_failed"),
        ("away", "fetch_forbidden"),
        ("changed", "checksum_mismatch"),
        ("last", "fetch_failed"),
    ]
    assert other.requests == []


def test_the_first_file_that_fails_is_named_and_no_later_one_is_waited_for(site, server):
    server.hold("/never", TERMS)
    files = [server.route("/first", after(server, "/never", (503, b""))), server.route("/second", (500, b""))]
    message = refusal(fetch(site, *files, server.url("/never")), "fetch_failed", "failed")
    assert "/first in 2 tries: the server answered 503" in message


def test_the_file_that_passes_the_limit_is_the_same_whichever_comes_first(site, server):
    site.configure(limits={"unpacked_bytes": 2500}, fetch={"parallel": 2})
    padded = [terms_of(number).ljust(1000, "\n") for number in range(3)]
    files = [
        server.route("/first", after(server, "/third", padded[0])),
        site.write("second", padded[1]),
        server.route("/small", terms_of(5)),
        server.route("/third", padded[2]),
    ]
    event = fetch(site, *files)
    assert [(problem["file"], problem["code"]) for problem in event["problems"]] == [("third", "limit_exceeded")]

    server.requests.clear()
    files[1] = server.route("/second", padded[1])
    event = fetch(site, *files)
    assert [(problem["file"], problem["code"]) for problem in event["problems"]] == [("third", "limit_exceeded")]


def test_what_was_wrong_with_earlier_files_is_told_when_a_later_one_takes_too_long(site, server):
    site.configure(limits={"ticket_seconds": 3})
    server.hold("/never", TERMS)
    event = fetch(site, server.url("/missing"), server.url("/never"))
    assert [problem["code"] for problem in event["problems"]] == ["fetch_failed", "limit_exceeded"]

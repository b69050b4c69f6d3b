"""The API over one catalogue, which no test changes: records, files and exports, and who may have them."""

import base64
import hashlib
import io
import json
import re
import subprocess
import sys
import zipfile
from contextlib import closing

import pytest

from harness import EXAMPLES, ROOT, Cluster, bepress, books, exports, program
from harness.api import DESCRIPTION, OPENAPI, TOKEN, Api, address, resolved
from harness.shelf import Shelf

PDF = b"%PDF-1.4\n" + bytes(range(256)) * 4
PDF_HASH = hashlib.sha256(PDF).hexdigest()
PDF_NAME = 'Côte "d\'or"; <1>.pdf'
DOI = "10.5555/a/b/c?d#e%f+history"
HIDDEN = {
    "embargoed": {"fields": {"embargo_date": "2999-01-01", "doi": "10.5555/hush"}},
    "pending": {"state": "pending"},
    "withdrawn": {"state": "withdrawn"},
}


def load_catalogue(site):
    shelf = Shelf(site)
    shelf.add_serials()
    first = books.version(1, components=2, title="Rain").replace(">1-en.pdf<", f">{PDF_NAME.replace('<', '&lt;')}<")
    first = first.replace(f">{books.doi(1)}<", f">{DOI}<")
    shelf.accepts(en=first, fr=books.version(1, "fr", 2, title="La pluie"), files={PDF_NAME: PDF})
    shelf.accepts(en=books.version(2, title="Rainfall", root="seriesBook", extra="<issn>9999-0016</issn>"))
    abstract = "<abstract>Ask press@example.org</abstract>"
    shelf.accepts(en=books.version(3, components=[books.Component("On rain")], title="Weather", extra=abstract))
    shelf.accepts(en=books.version(4, title="Old rain"))
    site.load("slugs", site.write("slugs.csv", "slug,label\nrain,Rain\nwet,Rain by me@example.org\nx,Rainy\n"))
    site.load("slugs", site.write("slugs.csv", "slug,label\nwet,Rain by you@example.org\n"))
    site.load("metadata.split", EXAMPLES / "metadata/periodicals.mrk", format="marcoocihm", id="split")

    archive = site.inbox / "archive"
    for number, (state, elements) in enumerate(HIDDEN.items(), 1):
        files = {"fulltext.pdf": bepress.pdf(state)}
        bepress.write_document(archive, f"j/vol1/iss1/{number}", files, title=f"Rain hush {state}", **elements)
    author = {"lname": "Author", "email": "secret@example.org"}
    bepress.write_document(
        archive, "j/vol1/iss1/4", title="Rain in the open", authors=[author], fields={"doi": "10.5555/o"}
    )
    assert site.load("bepress", archive, files="archive", id="articles")["status"] == "completed"
    site.sql("UPDATE ticket_run SET finished_at = '2020-01-01'")
    shelf.reloads(en=books.version(4, title="New rain"))


@pytest.fixture(scope="module")
def api(services, tmp_path_factory):
    with closing(Cluster(services, tmp_path_factory.mktemp("api"))) as cluster:
        cluster.configure(export=exports.SETTINGS, log={"level": "debug"})
        load_catalogue(cluster)
        api = Api(cluster).start()
        yield api
        assert TOKEN not in api.daemon.log and api.daemon.warnings == []


def titles(api, **parameters):
    return [record["title"] for record in api.all("records", **parameters)]


def test_a_record_and_its_history_are_what_the_commands_print(api):
    for name in (books.isbn(1), DOI, books.doi(1, "fr", 2), "9999-0016", "theme:health", "rain"):
        assert api.get("records", name) == api.cluster.show(name)
    history = api.cluster.json("history", books.isbn(4))
    assert api.pages("records", books.isbn(4), "history", limit=1) == [history[:1], history[1:]]
    assert (
        api.ask("records", "nothing").refusal == api.ask("records", "nothing", "history").refusal == (404, "not_found")
    )


def test_a_slash_may_come_decoded_from_a_proxy(api):
    assert api.request("/v1/records/j/vol1/iss1/4").json["title"] == "Rain in the open"
    assert api.request("/v1/records/j/vol1/iss1/4/history").json["items"][0]["ticket_id"] == "articles"


@pytest.mark.parametrize("q", [None, "rain"])
def test_pages_of_any_size_hold_each_record_once(api, q):
    whole = api.get("records", q=q)["items"]
    assert len({record["key"] for record in whole}) == len(whole) >= 8
    for limit in (1, 2, 3, 5, len(whole)):
        expected = [whole[start : start + limit] for start in range(0, len(whole), limit)]
        assert api.pages("records", q=q, limit=limit) == expected


def test_a_search_has_the_best_matches_first_as_the_command_does(api):
    found = api.all("records", q="rain")
    assert found == api.cluster.json("search", "rain")
    assert [(record["match"], record["title"]) for record in found] == [
        ("identifier", "Rain"),
        ("words", "Rain"),
        ("words", "New rain"),
        ("words", "Rain in the open"),
        ("words", "Rain by [address]"),
        ("word_starts", "Rainfall"),
        ("word_starts", "Rainy"),
        ("components", "Weather"),
    ]


@pytest.mark.parametrize(
    "filter, expected",
    [
        ({"type": "seriesBook"}, ["Rainfall"]),
        ({"type": "slug"}, ["Rain", "Rain by [address]", "Rainy"]),
        ({"language": "fre", "type": "standaloneMonograph"}, ["Rain"]),
        ({"term": "theme:health"}, ["Rain", "Rainfall", "Weather", "New rain"]),
        ({"term": "theme:trade"}, []),
        ({"term": "igo:oecd", "type": "seriesBook"}, ["Rainfall"]),
        ({"term": "medium:pdf", "type": "seriesBook"}, ["Rainfall"]),
        ({"parent": "9999-0016"}, ["Rainfall"]),
        ({"parent": "j/vol1/iss1"}, ["Rain in the open"]),
        ({"since": "1h"}, ["New rain"]),
    ],
    ids=str,
)
def test_filters_narrow_a_list_and_a_search(api, filter, expected):
    assert titles(api, **filter) == expected
    assert sorted(titles(api, q="rain", limit=2, **filter)) == sorted(expected)


def test_terms_are_listed_by_scheme_and_by_words(api):
    everything = api.all("terms", limit=150)
    assert [term["id"] for term in everything] == sorted(id for (id,) in api.cluster.sql("SELECT id FROM term"))
    assert api.all("terms", scheme="form", limit=1) == [term for term in everything if term["scheme"] == "form"]
    assert [term["id"] for term in api.all("terms", q="TEST pré")] == ["organization:press"]
    assert [term["label"] for term in api.all("terms", q="person:1")] == ["First Author"]
    assert [term["id"] for term in api.all("terms", q="netherl")] == ["country:ant", "country:nld"]


def test_a_file_is_an_attachment_whose_name_stays_text(api):
    answer = api.ask("files", PDF_HASH.upper())
    assert (answer.status, answer.body, answer.headers["Content-Type"]) == (200, PDF, "application/pdf")
    assert answer.headers["Content-Disposition"] == (
        "attachment; filename=\"Cote _d_or__ _1_.pdf\"; filename*=UTF-8''C%C3%B4te%20%22d%27or%22%3B%20%3C1%3E.pdf"
    )
    assert "sandbox" in answer.headers["Content-Security-Policy"]
    head = api.request(address("files", PDF_HASH), "HEAD")
    assert (head.body, head.headers["Content-Length"]) == (b"", str(len(PDF)))
    assert api.request(address("files", PDF_HASH), headers={"If-None-Match": head.headers["ETag"]}).status == 304


def test_a_file_is_given_in_ranges(api):
    def ask(range, **headers):
        return api.request(address("files", PDF_HASH), headers={"Range": range, **headers})

    parts = {"0-0": (0, 0), "5-20": (5, 20), "1000-": (1000, 1032), "-3": (1030, 1032), "-9999": (0, 1032)}
    for written, (first, last) in (parts | {f"7-{'9' * 30}": (7, 1032)}).items():
        answer = ask(f"bytes={written}")
        assert (answer.status, answer.body) == (206, PDF[first : last + 1])
        assert answer.headers["Content-Range"] == f"bytes {first}-{last}/1033"
    for passed_over in ("bytes=5-2", "bytes=0-1,4-5", "lines=1-2", "bytes=-", "bytes=x"):
        assert ask(passed_over).body == PDF
    for outside in ("bytes=1033-", "bytes=-0"):
        assert (ask(outside).refusal, ask(outside).headers["Content-Range"]) == ((416, "range_outside"), "bytes */1033")
    assert ask("bytes=0-0", **{"If-Range": f'"{PDF_HASH}"'}).body == b"%"
    assert ask("bytes=0-0", **{"If-Range": '"other"'}).body == PDF


def content_of(answer):
    if answer.headers["Content-Type"] != "application/zip":
        return answer.body
    with zipfile.ZipFile(io.BytesIO(answer.body)) as files:
        return b"".join(files.read(name) for name in sorted(files.namelist()))


@pytest.mark.parametrize("format", exports.FORMATS)
def test_an_export_is_the_commands_and_has_nothing_hidden(api, format):
    answer, expected = api.ask("exports", format), exports.export(api.cluster, format, "--all")
    assert exports.STAMPS.sub(b"", content_of(answer)) == expected.content
    assert int(answer.headers["Accession-Written"]) == expected.counts["written"] > 0
    assert api.get("exports", format, report="true")["counts"] == expected.counts
    assert not re.search(rb"hush|secret@|you@", content_of(answer))
    assert (b"press@" in content_of(answer)) == (format == "books"), "only what is for loading again is not masked"


def test_an_export_says_what_it_could_not_write(api):
    partly = api.ask("exports", "onix", id=[books.isbn(2), "nothing"])
    assert [partly.headers[f"Accession-{name}"] for name in ("Written", "Errors")] == ["1", "1"]
    [problem] = api.get("exports", "onix", id=[books.isbn(2), "nothing"], report="true")["problems"]
    assert problem["detail"]["id"] == "nothing"
    assert api.ask("exports", "books", id="nothing").refusal == (404, "not_found")
    assert (
        api.ask("exports", "onix", ticket="nothing").refusal == api.ask("exports", "pdf").refusal == (404, "not_found")
    )
    refused = api.ask("exports", "onix", id="rain")
    assert refused.refusal == (422, "nothing_written") and "holds only" in refused.json["problems"][0]["message"]
    assert [json.loads(line)["title"] for line in api.ask("exports", "jsonl", since="1h").body.splitlines()] == [
        "New rain"
    ]
    with zipfile.ZipFile(io.BytesIO(api.ask("exports", "books", id=DOI).body)) as files:
        assert [files.read(name) for name in files.namelist() if name.endswith(PDF_NAME)] == [PDF]


def test_a_hidden_article_is_in_no_search_record_history_file_or_export(api):
    for number, state in enumerate(HIDDEN, 1):
        record = api.cluster.show(f"j/vol1/iss1/{number}")
        [file] = record["expressions"][0]["manifestations"][0]["files"]
        assert file["sha256"] in [path.name for path in api.cluster.stored_files()]
        assert api.ask("files", file["sha256"]).status == 404
        for name in (record["submission_path"], f"work:{record['id']}", "10.5555/hush"):
            for steps in (["records", name], ["records", name, "history"]):
                assert api.ask(*steps).status == 404
            assert api.ask("exports", "jsonl", id=name).status == api.ask("records", parent=name).status == 404
            assert titles(api, q=name) == titles(api, q=state) == []
    around = [
        api.ask("records"),
        api.ask("records", since="2000-01-01"),
        api.ask("exports", "jsonl", ticket="articles"),
        *(api.ask("records", name, *more) for name in ("j", "j/vol1/iss1/4", "wet") for more in ([], ["history"])),
    ]
    for answer in around:
        assert answer.status == 200 and not re.search(rb"hush|@example", answer.body)
    assert b"Rain hush embargoed" in api.ask("tickets", "articles", "records").body


def test_no_route_answers_without_a_token(api):
    values = {"index": "1", "sha256": PDF_HASH, "format": "onix"}
    routes = [route.format(**values, id="split" if "tickets" in route else "rain") for route in DESCRIPTION["paths"]]

    def basic(pair):
        return f"Basic {base64.b64encode(pair.encode()).decode()}"

    wrong = ["Bearer ", f"Bearer {TOKEN[:-1]}", f"Bearer {TOKEN}x", "Bearer Tests", TOKEN, "Basic !", basic(TOKEN)]
    wrong += [basic(f"{TOKEN}:"), basic(f"a:{TOKEN}\0")]
    for route in [*routes, "/", "/web/main.js"]:
        for right in (f"bearer  {TOKEN}", basic(f":{TOKEN}"), basic(f"anyone:{TOKEN}")):
            assert api.request(route, headers={"Authorization": right}).status == 200, route
        for headers in [{}, *({"Authorization": value} for value in wrong)]:
            assert api.request(route, token=None, headers=headers).refusal == (401, "token_required")
    refused = api.request(f"/nowhere?token={TOKEN}", "POST", token=None)
    assert [challenge.split()[0] for challenge in refused.headers.get_all("WWW-Authenticate")] == ["Basic", "Bearer"]
    assert "answered /v1/summary with 200" in api.daemon.log and "ms, for Tests" in api.daemon.log
    assert api.daemon.metrics()['accession_api_requests_total{status="401"}'] > 100


@pytest.mark.parametrize(
    "target, words",
    [
        ("tickets?staus=failed", 'There is no parameter "staus". This address takes status, type,'),
        ("tickets?status=done", "status takes queued, running, completed,"),
        ("tickets?code=unknown_trem", 'Did you mean "unknown_term"?'),
        ("tickets?since=2026-01-05T10:00+01:00", "write a + as %2B"),
        ("tickets?limit=1001", 'limit takes a number from 1 to 1000; not "1001".'),
        ("tickets?limit=0", "limit takes a number from 1 to 1000"),
        ("tickets?user=a&user=a", "The parameter user is given twice."),
        ("exports/onix?id=", "The parameter id is empty."),
        ("exports/onix?report=1", "report takes true or false"),
        ("records?after=17", 'after takes the "next" of the page before'),
        ("terms?after=0.0._w", 'after takes the "next" of the page before'),
        ("records?language=zzzz", "language takes an ISO 639 code"),
        ("records?q=%2A", "A search takes 1 to 300 words"),
        ("records/rain%00x", "not percent-encoded UTF-8"),
        ("records/%FF", "not percent-encoded UTF-8"),
        ("records?q=100%", "Write a % as %25"),
    ],
)
def test_a_request_that_could_be_misread_is_refused_with_the_reason(api, target, words):
    answer = api.request(f"/v1/{target}")
    assert answer.refusal == (400, "invalid_request") and words in answer.json["detail"]


def test_it_only_reads_and_takes_only_small_requests(api):
    for method in ("POST", "PUT", "DELETE", "PATCH"):
        answer = api.request("/v1/tickets", method, body=b"{}")
        assert (answer.refusal, answer.headers["Allow"]) == ((405, "read_only"), "GET, HEAD")
    assert api.request("/v1/tickets", headers={"Content-Length": "9999999999"}).refusal == (413, "body_too_large")
    assert api.ask("records", q="a" * 9000).refusal == (414, "address_too_long")
    assert api.request("/v1/tickets", headers={"Cookie": "a" * 17000}).refusal == (431, "headers_too_large")
    for nowhere in ("/v1/", "/v1/records/", "/web/../page.css", "/metrics"):
        assert api.request(nowhere).refusal == (404, "not_found")
    with closing(api.connect()) as connection:
        connection.connect()
        first = connection.sock
        for _ in range(2):
            connection.request("GET", "/v1/summary", headers={"Authorization": f"Bearer {TOKEN}"})
            assert connection.getresponse().read() and connection.sock is first


def test_the_description_and_the_manual_have_every_route_parameter_and_refusal(api):
    assert api.ask("openapi.yaml").body == OPENAPI.read_bytes()
    source = (ROOT / "daemon/http/api/routes/routes.c").read_text().replace("PAGED)", '"limit", "after")')
    routes = re.findall(r'\{"(/v1/[^"]+)", \w+, TAKES\((.*?)\)', source)
    manual = (ROOT / "docs/reference/api.md").read_text()
    assert {route for route, _ in routes} == set(DESCRIPTION["paths"])
    for route, taken in routes:
        described = map(resolved, DESCRIPTION["paths"][route]["get"].get("parameters", []))
        assert {one["name"] for one in described if one["in"] == "query"} == set(re.findall(r"[a-z]+", taken))
        assert "| `" + re.sub(r"\{(\w+)\}", lambda name: name[1].upper(), route.removeprefix("/v1/")) + "`" in manual
    codes = re.findall(r'MHD_HTTP_\w+, "(\w+)"\}', (ROOT / "daemon/http/api/reply.c").read_text())
    assert codes == DESCRIPTION["components"]["schemas"]["Refusal"]["properties"]["code"]["enum"]
    assert all(f"`{code}`" in manual for code in codes)


def test_schemathesis_finds_no_answer_that_breaks_the_description(api, tmp_path):
    """A time, a language or a cursor can be well formed by the schema and still be refused, so that check is off."""
    (tmp_path / "schemathesis.toml").write_text(
        f'[dictionaries.ids]\nvalues = ["split", "articles", "rain", "theme:health", "{books.isbn(1)}", "j"]\n'
        f'[parameters]\n"path.id" = {{dictionary = "ids", probability = 0.7}}\n"path.sha256" = "{PDF_HASH}"\n'
    )
    command = [sys.executable, "-m", "schemathesis.cli", "run", OPENAPI, "--url", api.url, "--generation-deterministic"]
    command += ["-H", f"Authorization: Bearer {TOKEN}", "--max-examples", "15", "--phases", "coverage,fuzzing"]
    command += ["--checks", "all", "--exclude-checks", "positive_data_acceptance", "--no-color"]
    result = subprocess.run(command, cwd=tmp_path, env=program.environment(), capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    assert f"Tested: {len(DESCRIPTION['paths'])}" in result.stdout

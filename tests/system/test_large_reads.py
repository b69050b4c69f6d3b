"""Large records and long lists are read in little memory, and a page reads few rows besides its own."""

import json
import socket
from contextlib import closing

import pytest

from capping import MIB, cap_growth, caps
from harness import Cluster, bepress, books
from harness.api import TOKEN, Api
from harness.exports import export

pytestmark = pytest.mark.both_builds
CHAPTERS = 2000
ARTICLES = 2000
MANY = 2000
BOOK = books.isbn(1)


def load_book(site, first):
    for language in books.LANGUAGES[:3]:
        chapters = [books.Component(f"{n}", books.doi(1, language, n)) for n in range(first, CHAPTERS + 1)]
        site.write(f"book/{language}.xml", books.version(1, language, chapters))
    assert site.load("books", site.inbox / "book", confirm_reload=True)["status"] == "completed"


def article_path(number):
    return f"journal/vol{number // 700 + 1}/iss{number // 350 % 2 + 1}/{number % 350 + 1}"


def load_journal(site):
    """The first article of each issue is under embargo."""
    for number in range(ARTICLES):
        embargo = {"embargo_date": "2999-01-01T00:00:00-08:00"} if number % 350 == 0 else {}
        bepress.write_document(site.inbox / "archive", article_path(number), context_key=number + 1, fields=embargo)
    assert site.load("bepress", site.inbox / "archive", files="none")["status"] == "completed"


@pytest.fixture(scope="module")
def site(services, tmp_path_factory):
    with closing(Cluster(services, tmp_path_factory.mktemp("site"))) as site:
        terms = "".join(f"theme:t{number:04},Tide {number}{' rare' * is_rare(number)}\n" for number in range(MANY))
        site.load("vocabulary", site.write("terms.csv", books.VOCABULARY + terms))
        slugs = "".join(f"wave.{number:04}{'.rare' * is_rare(number)}\n" for number in range(MANY))
        site.load("slugs", site.write("slugs.csv", "slug\n" + slugs))
        load_book(site, 1)
        load_book(site, 0)
        load_journal(site)
        site.sql("ANALYZE")
        yield site


def is_rare(number):
    return number in (0, 1, 25, 700, MANY - 1)


@pytest.fixture(scope="module")
def api(site):
    api = Api(site, query_seconds=3600).start()
    api.daemon.wait_ready()
    cap_growth(api.daemon, 96 * MIB)
    return api


def paths_in(record):
    return [path for part in record["components"] for path in paths_in(part) or [part["submission_path"]]]


def get(api, target):
    """Without the check against the description, which is slow for a long answer."""
    with closing(api.connect()) as connection:
        connection.request("GET", f"/v1/{target}", headers={"Authorization": f"Bearer {TOKEN}"})
        return json.load(connection.getresponse())


def test_a_large_journal_and_a_large_book_are_exported_and_served_in_little_memory(site, api):
    written = export(site, "jsonl", BOOK, "journal", preexec_fn=caps(memory=64 * MIB))
    book, journal = written.lines()
    assert paths_in(journal) == [article_path(number) for number in range(ARTICLES) if number % 350]
    assert [chapter["title"] for chapter in book["components"]] == list(map(str, range(CHAPTERS + 1)))
    assert get(api, "records/journal") == journal
    assert get(api, f"records/{BOOK}") == book == site.show(BOOK)


def test_the_history_of_a_reload_that_moved_every_chapter_is_read_in_little_memory(site):
    result = site.run("history", BOOK, "--json", preexec_fn=caps(memory=80 * MIB))
    added, *moves = json.loads(result.stdout)[-1]["changes"]
    assert (added["path"], len(added["to"]["expressions"])) == ("components[1]", 3)
    assert moves == [{"path": f"components[{n + 1}].position", "from": n, "to": n + 1} for n in range(1, CHAPTERS + 1)]


def rows_read(api):
    """By all sessions so far. One reports its own when it ends."""
    others = "FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'accession api'"
    api.cluster.sql(f"SELECT pg_terminate_backend(pid, 60000) {others}")
    [(rows,)] = api.cluster.sql(
        "SELECT sum(idx_tup_read) FROM pg_stat_user_indexes WHERE relname "
        "IN ('work', 'term', 'slug', 'label_words', 'history')"
    )
    return rows


@pytest.mark.parametrize(
    "route, parameters",
    [
        ("terms", {"q": "tide"}),
        ("records", {"q": "wave"}),
        ("records", {"type": "article", "language": "und"}),
        ("records", {"since": "2018-01-01"}),
        ("records", {"since": "2018-01-01", "type": "slug"}),
    ],
)
def test_a_page_does_not_read_all_that_match(api, route, parameters):
    cursor = api.get(route, limit=50, **parameters)["next"]
    before = rows_read(api)
    assert len(api.get(route, limit=5, after=cursor, **parameters)["items"]) == 5
    assert 0 < rows_read(api) - before < MANY / 4


def test_matches_that_lie_far_apart_are_all_listed(api):
    rare = list(filter(is_rare, range(MANY)))
    assert [term["id"] for term in api.all("terms", q="rare", limit=2)] == [f"theme:t{n:04}" for n in rare]
    assert [term["id"] for term in api.all("terms", q="theme:t1500", limit=2)] == ["theme:t1500"]
    assert [slug["id"] for slug in api.all("records", q="rare", limit=2)] == [f"wave.{n:04}.rare" for n in rare]
    articles = api.all("records", type="article", limit=1000)
    assert len(articles) == sum(number % 350 > 0 for number in range(ARTICLES))
    last_issue = article_path(ARTICLES - 1).rsplit("/", 1)[0]
    assert len(api.all("records", parent=last_issue, limit=10)) == ARTICLES % 350 - 1


def test_what_has_changed_is_listed_whether_it_lies_near_or_far(site, api):
    """Two slugs and two articles: of each, one is among the first that a page tries, and one far behind them."""
    site.sql("UPDATE ticket_run SET finished_at = finished_at - interval '2 hours'")
    slugs = ["wave.0002", "wave.1500"]
    site.load("slugs", site.write("labels.csv", "slug,label\n" + "".join(f"{slug},Swell\n" for slug in slugs)))
    articles = site.sql("SELECT id FROM work WHERE type = 'article' ORDER BY id")
    released = [articles[1][0], articles[-1][0]]
    site.sql(
        "UPDATE manifestation SET embargo_until = '2020-01-02' FROM expression e "
        "WHERE e.id = expression_id AND work_id = ANY (%s)",
        released,
    )
    assert [item["key"] for item in api.all("records", since="1h", type="slug", limit=2)] == slugs
    site.sql("UPDATE ticket_run SET finished_at = '2019-01-01'")
    listed = [item["key"] for item in api.all("records", since="2020-01-01", limit=100)]
    assert listed == [f"work:{id}" for id in released]


@pytest.mark.parametrize(
    "start, status",
    [
        ("GET /v1/records?q=", b"414"),
        ("GET /v1/summary HTTP/1.1\r\nHost: test\r\nCookie: ", b"431"),
        (f"GET /v1/summary HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer {TOKEN}\r\n"
         "Content-Length: 9999999999\r\n\r\n", b"413"),
    ],
    ids=["address", "header", "body"],
)  # fmt: skip
def test_a_request_without_end_is_refused_and_not_kept(api, start, status):
    with socket.create_connection(("127.0.0.1", api.port)) as client:
        with pytest.raises(ConnectionError):
            client.sendall(start.encode())
            for _ in range(1024):
                client.sendall(b"a" * MIB)
        assert client.recv(12) == b"HTTP/1.1 " + status
    assert api.ask("summary").status == 200

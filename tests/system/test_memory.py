"""What a daemon holds while it works on large inputs, and what it keeps afterwards."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from capping import MIB, run_capped
from harness import books, wait_until
from harness.api import TOKEN, Api
from harness.program import SANITIZED
from workbooks import workbook

pytestmark = pytest.mark.optimised
CHAPTERS = 2000


def megabytes(daemon, which):
    [kibibytes] = re.findall(rf"{which}:\s*(\d+)", Path(f"/proc/{daemon.pid}/status").read_text())
    return int(kibibytes) / 1000


def book_ticket(site, number, first):
    """With `first` as 0, every chapter of the one with 1 is a place further on."""
    paths = []
    for language in books.LANGUAGES[:3]:
        chapters = [books.chapter(number, language, place, abstracts=True) for place in range(first, CHAPTERS + 1)]
        paths.append(site.write(f"{number}-{first}/{language}.xml", books.version(number, language, chapters)))
    files = [path.as_uri() for path in paths]
    return {"id": f"{number}-{first}", "type": "books", "files": files, "options": {"confirm_reload": True}}


def history_of(api, number):
    with closing(api.connect()) as connection:
        target = f"/v1/records/{books.isbn(number)}/history"
        connection.request("GET", target, headers={"Authorization": f"Bearer {TOKEN}"})
        return json.load(connection.getresponse())["items"]


@pytest.mark.skipif(SANITIZED, reason="sanitizers keep memory of their own")
def test_reloads_that_move_every_chapter_and_their_history_stay_within_the_bound_and_give_it_back(cluster):
    cluster.load("vocabulary", cluster.write("terms.csv", books.VOCABULARY))
    for number in range(4):
        cluster.load_ticket(book_ticket(cluster, number, 1))
    api = Api(cluster, query_seconds=3600).start()
    idle = megabytes(api.daemon.wait_ready(), "VmRSS")

    def assert_bounded(each):
        assert megabytes(api.daemon, "VmHWM") < idle + 4 * each
        wait_until(lambda: megabytes(api.daemon, "VmRSS") < idle + 20, "the memory to be given back")
        Path(f"/proc/{api.daemon.pid}/clear_refs").write_text("5")

    for ticket in [book_ticket(cluster, number, 0) for number in range(4)]:
        cluster.post(ticket, key=ticket["id"])
    assert [cluster.event(f"{number}-0", timeout=600)["counts"]["updated"] for number in range(4)] == [1] * 4
    assert_bounded(each=50)
    with ThreadPoolExecutor(4) as pool:
        histories = list(pool.map(history_of, [api] * 4, range(4)))
    assert [len(history[-1]["changes"]) for history in histories] == [CHAPTERS + 1] * 4
    assert_bounded(each=40)


def long_table(kind, rows):
    if kind == "vocabulary":
        return "id,label\n" + "".join(f"theme:t{number},Theme {number} {'long ' * 20}\n" for number in range(rows))
    if kind == "slugs":
        return "slug,label\n" + "".join(f"scan.{number},Label {number} {'long ' * 40}\n" for number in range(rows))
    heading = ["ISSN", "Medium", "Master Language 1", "Master Main Title 1"]
    serials = [[books.issn(number), "pdf", "en", "Studies"] for number in range(rows)]
    return workbook({"Notes": [["not counted"]] * 10, "Book series": [heading, *serials]})


@pytest.mark.parametrize("kind", ["vocabulary", "slugs"])
def test_a_table_with_too_many_rows_is_refused_without_keeping_them(site, kind):
    site.configure(limits={"rows": 400_000})
    path = site.write("table", long_table(kind, 400_000))
    event = run_capped(site, {"id": "long", "type": kind, "files": [path.as_uri()]}, memory=64 * MIB)
    assert [(problem["code"], problem["line"]) for problem in event["problems"]] == [("limit_exceeded", 400_001)]


@pytest.mark.parametrize("limit, is_refused", [(50_101, True), (50_102, False)])
def test_counting_a_long_workbook_ahead_finds_just_the_rows_that_reading_it_would(site, limit, is_refused):
    """Of the tab that is ignored, one row counts."""
    site.configure(limits={"rows": limit})
    event = site.load("serials", site.write("serials.xlsx", long_table("serials", 50_100)))
    assert site.sql("SELECT 'limit_exceeded' = ANY (codes) FROM ticket_run") == [(is_refused,)], event["problems"][:3]


def test_a_ticket_gets_few_suggestions_from_a_large_vocabulary_however_many_its_batches(site):
    persons = "".join(f'person:p{number},"Surname{number}, Given"\n' for number in range(50_000))
    site.load("vocabulary", site.write("terms.csv", books.VOCABULARY + persons))
    for number in range(2000):
        site.write(f"books/{number}.xml", books.version(number, extra=f"<author>Surnme{number}, Given</author>"))
    event = run_capped(site, {"id": "unknown", "type": "books", "files": [(site.inbox / "books").as_uri()]})
    problems = site.json("tickets", event["ticket_id"])["problems"]
    assert [problem["code"] for problem in problems] == ["unknown_term"] * 2000
    suggested = [problem for problem in problems if "Did you mean" in problem["hint"]]
    assert len(suggested) == 25
    for problem in suggested:
        assert f"person:p{re.search('Surnme([0-9]+)', problem['message'])[1]} (" in problem["hint"]

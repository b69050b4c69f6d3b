"""Time and the daemon's peak memory when what a route of the API reads is ten times as large."""

import hashlib
import json
import re
import statistics
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

from harness import Site, books
from harness.api import TOKEN, Api, address
from harness.exports import SETTINGS

from . import stock
from .measuring import Bench, load, report_growth, timed

MEGABYTE = 1_000_000
# A quick request is repeated for this long in each round.
SECONDS_A_ROUND = 0.2


@dataclass
class Request:
    """`run` takes the API and the size, makes the request and checks its answer."""

    label: str
    run: Callable[[Api, int], None]


def fetch(api: Api, target: str) -> bytes:
    with closing(api.connect()) as connection:
        connection.request("GET", target, headers={"Authorization": f"Bearer {TOKEN}"})
        response = connection.getresponse()
        assert response.status == 200, (target, response.read())
        return bytes(response.read())


def label_of(steps: tuple[str, ...], parameters: dict[str, Any]) -> str:
    return f"`{address(*steps, **parameters).removeprefix('/v1/')}`"


def every_page(*steps: str, matches: bool = True, **parameters: Any) -> Request:
    """Of a list that has an item for each of what grows, or else none."""

    def run(api: Api, size: int) -> None:
        items, cursor = 0, None
        while True:
            page = json.loads(fetch(api, address(*steps, **parameters, after=cursor)))
            items, cursor = items + len(page["items"]), page["next"]
            if not cursor:
                break
        assert items >= size if matches else items == 0, (steps, parameters, items)

    return Request(label_of(steps, parameters) + (", every page" if matches else ", which finds none"), run)


def one(*steps: str, has: bytes, each: bool = True, **parameters: Any) -> Request:
    """Its answer has the bytes `has` for each of what grows, or else at least once."""

    def run(api: Api, size: int) -> None:
        assert fetch(api, address(*steps, **parameters)).count(has) >= (size if each else 1), steps

    return Request(label_of(steps, parameters), run)


def tickets(site: Site, folder: Path, count: int) -> None:
    """One is rejected, and its row is copied, a second apart."""
    (folder / "broken.xml").write_text("<broken")
    load(site, "books", folder / "broken.xml", "--id", "broken", status=1)
    site.sql(
        """INSERT INTO ticket_run (id, ticket_id, ticket_type, attempt, status, finished_at, event_id, event, codes)
           SELECT nextval('run_id'), 'copy-' || n, ticket_type, attempt, status, finished_at - n * interval '1 s',
                  gen_random_uuid(), event, codes
           FROM ticket_run, generate_series(2, %s::integer) n WHERE ticket_id = 'broken'""",
        count,
    )


def terms(site: Site, folder: Path, count: int) -> None:
    (folder / "terms.csv").write_text("id,label\n" + "".join(f"theme:t{n},Tide {n}\n" for n in range(count)))
    assert load(site, "vocabulary", folder / "terms.csv").counts["created"] == count


def slugs(site: Site, folder: Path, count: int) -> None:
    (folder / "slugs.csv").write_text("slug\n" + "".join(f"wave.{number}\n" for number in range(count)))
    assert load(site, "slugs", folder / "slugs.csv").counts["created"] == count


def problems(site: Site, folder: Path, count: int) -> None:
    (folder / "terms.csv").write_text("id,label\n" + "".join(f"no id {n},Tide\n" for n in range(count)))
    assert load(site, "vocabulary", folder / "terms.csv", "--id", "problems", status=1).counts["errors"] == count


def staged(site: Site, folder: Path, count: int) -> None:
    (folder / "dc.csv").write_text("objid,dc:title\n" + "".join(f"a.{n},Title {n}\n" for n in range(count)))
    split = load(site, "metadata.split", folder / "dc.csv", "--id", "staged", "-o", "format=csvdc")
    assert split.counts["records"] == count


def last_staged(api: Api, size: int) -> None:
    assert json.loads(fetch(api, address("tickets", "staged", "staged", size)))["index"] == size


def erased(site: Site, folder: Path, count: int) -> None:
    """A book with a full text for each chapter is loaded again without them."""
    number = stock.LARGE_BOOK + 1
    [book] = books.write(folder, number, 1, count)
    for chapter in range(1, count + 1):
        (folder / f"{number}-en-{chapter}.pdf").write_text("%PDF")
    load(site, "books", folder)
    load(site, "books", book, "--id", "erased", "-o", "confirm_reload=true")


def changes(site: Site, folder: Path, count: int) -> None:
    """Each ticket changes another chapter's title."""
    number = stock.LARGE_BOOK + 2
    chapters = [books.chapter(number, "en", position + 1) for position in range(count)]
    for chapter in chapters:
        chapter.title = chapter.title.upper()
        (folder / "book.xml").write_text(books.version(number, "en", chapters))
        load(site, "books", folder / "book.xml", "-o", "confirm_reload=true")


def moved(site: Site, folder: Path, count: int) -> None:
    """A chapter is put in front of those of `stock.book`."""
    load(site, "books", stock.write_large_book(folder, range(count + 1)), "-o", "confirm_reload=true")


def full_text(megabytes: int) -> bytes:
    return b"%PDF".ljust(megabytes * MEGABYTE)


def large_file(site: Site, folder: Path, megabytes: int) -> None:
    number = stock.LARGE_BOOK + 3
    (folder / f"{number}-en.pdf").write_bytes(full_text(megabytes))
    load(site, "books", *books.write(folder, number), folder / f"{number}-en.pdf")


def download(api: Api, megabytes: int) -> None:
    with closing(api.connect()) as connection:
        connection.request("GET", address("files", hash_of(megabytes)), headers={"Authorization": f"Bearer {TOKEN}"})
        response = connection.getresponse()
        assert sum(map(len, iter(partial(response.read, MEGABYTE), b""))) == megabytes * MEGABYTE


@cache
def hash_of(megabytes: int) -> str:
    return hashlib.sha256(full_text(megabytes)).hexdigest()


LARGE_BOOK = books.isbn(stock.LARGE_BOOK)
# What grows, the function that adds it to the catalogue, the smaller size, and the requests that read it.
INPUTS: list[tuple[str, Callable[[Site, Path, int], None], int, list[Request]]] = [
    ("tickets", tickets, 1_000, [
        every_page("tickets"),
        every_page("tickets", code="malformed_file"),
        every_page("tickets", user="nobody", matches=False),
        one("summary", has=b"malformed_file", each=False),
    ]),
    ("terms", terms, 1_000, [every_page("terms"), every_page("terms", q="tide")]),
    ("problems of a ticket", problems, 1_000, [
        one("tickets", "problems", has=b"invalid_value", each=False),
        every_page("tickets", "problems", "problems"),
    ]),
    ("staged records", staged, 1_000, [
        every_page("tickets", "staged", "staged"),
        every_page("tickets", "staged", "staged", problems="true"),
        Request("`tickets/staged/staged/INDEX`", last_staged),
    ]),
    ("books of one series", stock.series, 500, [
        every_page("tickets", "series", "records"),
        every_page("records"),
        every_page("records", q="book"),
        every_page("records", type="seriesBook", language="en", term="theme:health"),
        every_page("records", parent=stock.SERIES),
        every_page("records", since="1d"),
        every_page("records", language="fr", matches=False),
        one("records", stock.SERIES, has=b'"seriesBook"'),
        one("exports", "onix", has=b"<Product>"),
        one("exports", "books", has=b"PK\x03\x04"),
    ]),
    ("slugs", slugs, 1_000, [every_page("records", type="slug"), every_page("records", q="wave")]),
    ("MB of a file", large_file, 10, [Request("`files/SHA256`", download)]),
    ("erased files", erased, 300, [every_page("tickets", "erased", "files_erased")]),
    ("changes of a book", changes, 10, [every_page("records", books.isbn(stock.LARGE_BOOK + 2), "history")]),
    ("articles of one journal", stock.journal, 500, [one("records", stock.JOURNAL, has=b'"type":"article"')]),
    ("chapters of one book", stock.book, 500, [one("records", LARGE_BOOK, has=b'"type":"chapter"')]),
    ("chapters that a reload moved", moved, 500, [one("records", LARGE_BOOK, "history", has=b'.position"')]),
]  # fmt: skip


def peak_megabytes(api: Api) -> float:
    [kibibytes] = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{api.daemon.pid}/status").read_text())
    return int(kibibytes) * 1024 / MEGABYTE


def compare(bench: Bench, name: str, apis: dict[int, Api], request: Request) -> None:
    def run(size: int) -> float:
        end = time.perf_counter() + SECONDS_A_ROUND * bench.scale
        times = [timed(partial(request.run, apis[size], size))]
        while time.perf_counter() < end:
            times.append(timed(partial(request.run, apis[size], size)))
        return statistics.median(times)

    for api in apis.values():
        Path(f"/proc/{api.daemon.pid}/clear_refs").write_text("5")  # the peak starts again from what it holds now
    times = bench.medians({f"{size} {name}, {request.label}": partial(run, size) for size in apis})
    peaks = [peak_megabytes(api) for api in apis.values()]
    report_growth(f"{name}: {request.label}", min(apis), list(times.values()), peaks)


def all_routes(bench: Bench) -> None:
    with bench.site(with_topics=True) as small, bench.site(with_topics=True) as large:
        for cluster in (small, large):
            cluster.configure(export=SETTINGS)
        pair = [Api(cluster, query_seconds=120).start() for cluster in (small, large)]
        for name, fill, count, requests in INPUTS:
            apis = dict(zip(bench.tenfold(count), pair, strict=True))
            for size, api in apis.items():
                with bench.scratch() as folder:
                    fill(api.cluster, folder, size)
                bench.tidy(api.cluster)
            for request in requests:
                compare(bench, name, apis, request)
        for api in pair:
            api.daemon.stop()
            api.cluster.daemons.clear()

"""Time and peak memory when one ticket's input is ten times as large."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from harness import Site, bepress, books, feeds

from .measuring import Bench, Load, load, report_growth
from .single_tickets import write_marc
from .stock import write_serials

# Loads its input into a site, and checks that it arrived.
Loader = Callable[[Site], Load]


def works_loader(type: str, path: Path, condition: str, count: int) -> Loader:
    def run(site: Site) -> Load:
        result = load(site, type, path)
        assert site.sql(f"SELECT count(*) FROM work WHERE {condition}") == [(count,)]
        return result

    return run


def marc_records(folder: Path, count: int) -> Loader:
    records = write_marc(folder / "records.mrc", count)
    (folder / "slugs.csv").write_text("slug\n" + "".join(f"a.{number:08}\n" for number in range(count)))

    def run(site: Site) -> Load:
        load(site, "slugs", folder / "slugs.csv")
        split = load(site, "metadata.split", records, "--id", "split", "-o", "format=marc490", "-o", "prefix=a")
        store = load(site, "metadata.store", "-o", "split=split", "-o", "approve=all")
        assert site.sql("SELECT count(xml) FROM slug") == [(split.counts["valid"],)]
        assert split.counts["valid"] > count * 0.99
        return Load(split.seconds + store.seconds, max(split.megabytes, store.megabytes), store.counts)

    return run


def bepress_documents(folder: Path, count: int) -> Loader:
    return works_loader("bepress", bepress.generate(folder, count), "type = 'article'", count)


def whole_books(folder: Path, count: int) -> Loader:
    for number in range(count):
        books.write(folder, number, 3, 23, abstracts=True)
    return works_loader("books", folder, "id = record_id", count)


def products(folder: Path, count: int) -> Loader:
    return works_loader("books", feeds.write_trade_feed(folder / "feed.xml", count), "true", count - count // 4)


def chapters(folder: Path, count: int) -> Loader:
    books.write(folder, 1, 3, count, abstracts=True)
    return works_loader("books", folder, "type = 'chapter'", count)


def serial_rows(folder: Path, count: int) -> Loader:
    return works_loader("serials", write_serials(folder, "Journal", count), "true", count)


def feed_loader(folder: Path, text: str, condition: str, count: int) -> Loader:
    (folder / "feed.xml").write_text(text)
    return works_loader("books", folder / "feed.xml", condition, count)


def deposited_books(folder: Path, count: int) -> Loader:
    records = (feeds.book(number, "en", *feeds.items(number, "en", 3)) for number in range(count))
    return feed_loader(folder, feeds.deposit(*records), "id = record_id", count)


def deposited_chapters(folder: Path, count: int) -> Loader:
    deposit = feeds.deposit(feeds.book(1, "en", *feeds.items(1, "en", count)))
    return feed_loader(folder, deposit, "type = 'chapter'", count)


def harvested_chapters(folder: Path, count: int) -> Loader:
    """Each is a record of its own, which repeats the book."""
    harvest = feeds.harvest(*(feeds.book(1, "en", item) for item in feeds.items(1, "en", count)))
    return feed_loader(folder, harvest, "type = 'chapter'", count)


def content_items(folder: Path, count: int) -> Loader:
    feed = feeds.onix(feeds.product(1, content=feeds.chapters(1, "en", count)))
    return feed_loader(folder, feed, "type = 'chapter'", count)


INPUTS: dict[str, tuple[Callable[[Path, int], Loader], int]] = {
    "MARC records, split and store": (marc_records, 50_000),
    "bepress documents": (bepress_documents, 3_000),
    "books": (whole_books, 200),
    "ONIX products": (products, 10_000),
    "serial rows": (serial_rows, 2_000),
    "chapters of one book": (chapters, 500),
}
FEED_INPUTS: dict[str, tuple[Callable[[Path, int], Loader], int]] = {
    "books of a Crossref deposit": (deposited_books, 1_000),
    "chapters of one book in a Crossref deposit": (deposited_chapters, 1_500),
    "chapters of one book in a Crossref harvest": (harvested_chapters, 1_500),
    "chapters of one ONIX product": (content_items, 1_500),
}


def compare(bench: Bench, name: str, write: Callable[[Path, int], Loader], count: int) -> None:
    peaks = {count: 0.0, count * 10: 0.0}

    def run(loader: Loader, size: int) -> float:
        with bench.site() as site:
            result = loader(site)
        peaks[size] = max(peaks[size], result.megabytes)
        return result.seconds

    with bench.scratch() as small, bench.scratch() as large:
        sizes = {count: small, count * 10: large}
        times = bench.medians({f"{n} {name}": partial(run, write(folder, n), n) for n, folder in sizes.items()})
    report_growth(name, count, list(times.values()), list(peaks.values()))


def all_inputs(bench: Bench) -> None:
    for name, (write, count) in INPUTS.items():
        compare(bench, name, write, bench.scaled(count))


def feed_inputs(bench: Bench) -> None:
    for name, (write, count) in FEED_INPUTS.items():
        compare(bench, name, write, bench.scaled(count))

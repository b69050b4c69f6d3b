"""Fills a catalogue for the benchmarks that read it. A ticket has the name of its function as its id."""

from pathlib import Path

from harness import Site, bepress, books
from workbooks import workbook

from .measuring import load

LARGE_BOOK = 9_000_000
SERIES = books.issn(0)
JOURNAL = "journal"
IN_SERIES = f"<issn>{SERIES}</issn>"


def write_serials(folder: Path, sheet: str, count: int) -> Path:
    fixed = {
        "Medium": "pdf",
        "Availability": "published",
        "IGO": "oecd",
        "AuthorID 1": "organization:press",
        "IGO Main theme 1": "theme:trade",
        "Periodicity": "annual",
        "Master Language 1": "en",
    }
    rows = [[books.issn(number), f"{sheet} {number}", *fixed.values()] for number in range(count)]
    (folder / "serials.xlsx").write_bytes(workbook({sheet: [["ISSN", "Master Main Title 1", *fixed], *rows]}))
    return folder / "serials.xlsx"


def series(site: Site, folder: Path, count: int) -> None:
    """Books with three chapters each, in one series."""
    load(site, "serials", write_serials(folder, "Book series", 1))
    for number in range(count):
        books.write(folder / "series", number, 1, 3, abstracts=True, root="seriesBook", extra=IN_SERIES)
    assert load(site, "books", folder / "series", "--id", "series").counts["created"] == count


def write_large_book(folder: Path, chapters: range) -> Path:
    for language in books.LANGUAGES[:3]:
        components = [books.chapter(LARGE_BOOK, language, position, abstracts=True) for position in chapters]
        (folder / "book").mkdir(exist_ok=True)
        (folder / f"book/{language}.xml").write_text(books.version(LARGE_BOOK, language, components, abstracts=True))
    return folder / "book"


def book(site: Site, folder: Path, count: int) -> None:
    """One book of `count` chapters in three languages."""
    assert load(site, "books", write_large_book(folder, range(1, count + 1)), "--id", "book").counts["created"] == 1


def journal(site: Site, folder: Path, count: int) -> None:
    """One bepress journal of `count` articles, twenty to an issue."""
    for number in range(count):
        bepress.write_document(
            folder / "archive",
            f"{JOURNAL}/vol{number // 80 + 1}/iss{number // 20 % 4 + 1}/{number % 20 + 1}",
            context_key=100_000 + number,
            authors=[{"fname": "Ann", "lname": "Author"}],
            abstract=f"<p>{bepress.SENTENCE * 12}</p>",
            fields={"doi": f"10.5555/{JOURNAL}.{number}"},
        )
    load(site, "bepress", folder / "archive", "--id", "journal", "-o", "files=none")
    assert site.sql("SELECT count(*) FROM work WHERE type = 'article'") == [(count,)]

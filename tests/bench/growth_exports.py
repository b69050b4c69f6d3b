"""Time and peak memory when there is ten times as much to export."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from harness import Site
from harness.exports import FORMATS, SETTINGS

from . import stock
from .measuring import Bench, measure, report_growth

# What grows, the ticket that loads it, the smaller size, and the formats that hold it.
INPUTS: list[tuple[str, Callable[[Site, Path, int], None], int, list[str]]] = [
    ("books of one series", stock.series, 500, FORMATS),
    ("chapters of one book", stock.book, 500, FORMATS),
    ("articles of one journal", stock.journal, 500, ["jsonl", "crossref"]),
]


def compare(bench: Bench, name: str, sites: dict[int, Site], format: str, ticket: str) -> None:
    peaks = dict.fromkeys(sites, 0.0)

    def run(size: int) -> float:
        with bench.scratch() as folder:
            result = measure(sites[size], "export", format, "--ticket", ticket, "--output", folder / "export")
        assert result.counts["written"] >= (1 if ticket == "book" else size) and not result.counts["skipped"]
        peaks[size] = max(peaks[size], result.megabytes)
        return result.seconds

    times = bench.medians({f"{size} {name} as {format}": partial(run, size) for size in sites})
    report_growth(f"{name}, as `{format}`", min(sites), list(times.values()), list(peaks.values()))


def all_formats(bench: Bench) -> None:
    with bench.site() as small, bench.site() as large:
        for name, fill, count, formats in INPUTS:
            sites = dict(zip(bench.tenfold(count), (small, large), strict=True))
            for size, site in sites.items():
                site.configure(export=SETTINGS)
                with bench.scratch() as folder:
                    fill(site, folder, size)
                bench.tidy(site)
            for format in formats:
                compare(bench, name, sites, format, fill.__name__)

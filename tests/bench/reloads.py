"""The same files again with little changed, and the revert of that."""

import shutil
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path

from harness import bepress, books, feeds

from .measuring import Bench, Build, load, report

CHANGED_SHARE = 100  # one in so many


def replace_in(path: Path, old: str, new: str) -> None:
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


def one_book(bench: Bench) -> None:
    """A reload is confirmed by its token, which costs a little more than `true`. Asking for that is timed too."""
    count = bench.scaled(5000)
    peaks = dict.fromkeys(bench.builds, 0.0)
    with bench.scratch() as first, bench.scratch() as second:
        books.write(first, 1, 3, count, abstracts=True)
        english, *_ = books.write(second, 1, 3, count, abstracts=True)
        replace_in(english, f"<title>Chapter {count // 2} of", f"<title>Part {count // 2} of")

        def run(build: Build) -> dict[str, float]:
            with bench.site(build=build) as site:
                loaded = load(site, "books", first)
                before = site.show(books.isbn(1))
                asked = load(site, "books", second, status=1)
                reloaded = load(site, "books", second, "--id", "R", "-o", f"confirm_reload={asked.confirmation}")
                assert site.sql("SELECT count(*) FROM work WHERE title LIKE 'Part %%'") == [(1,)]
                reverted = load(site, "revert", "-o", "ticket=R")
                assert site.show(books.isbn(1)) == before
            peaks[build] = max(peaks[build], asked.megabytes, reloaded.megabytes, reverted.megabytes)
            steps = {"first": loaded, "question": asked, "reload": reloaded, "revert": reverted}
            return {name: step.seconds for name, step in steps.items()}

        times = bench.medians_of_steps({build: partial(run, build) for build in bench.builds})
    for build, steps in times.items():
        workload = f"{build.label}Reload of {count:,} chapters in three languages, with one word changed"
        measured = f"{steps['reload']:.2f} s, and {steps['question']:.2f} s to ask; first load {steps['first']:.2f} s"
        slower = max(steps["reload"], steps["question"])
        report(workload, measured, slower / steps["first"], at_most=2, unit="× the first load")
        figure = steps["revert"] / steps["first"]
        report(f"{build.label}Its revert", f"{steps['revert']:.2f} s", figure, at_most=2, unit="× the first load")
        report(f"{build.label}Their peak memory", "", peaks[build], at_most=200, unit="MB")


def compare(bench: Bench, what: str, ticket: list[str], write: Callable[[Path], tuple[Path, Path, int]]) -> None:
    """`write` gives the first input, the second, and how many records differ between them."""
    with bench.scratch() as folder:
        first, second, changed = write(folder)

        def run(build: Build) -> dict[str, float]:
            with bench.site(build=build) as site:
                loaded, again = load(site, *ticket, first), load(site, *ticket, second)
            assert (again.counts["created"], again.counts["updated"]) == (0, changed), again.counts
            return {"first": loaded.seconds, "again": again.seconds}

        times = bench.medians_of_steps({build: partial(run, build) for build in bench.builds})
    for build, steps in times.items():
        measured = f"{steps['again']:.1f} s; first load {steps['first']:.1f} s"
        figure = steps["again"] / steps["first"]
        report(f"{build.label}{what} again, with 1% changed", measured, figure, at_most=1, unit="× the first load")


def bepress_archive(bench: Bench) -> None:
    count = bench.scaled(30_000)

    def write(folder: Path) -> tuple[Path, Path, int]:
        archive = bepress.generate(folder / "archive", count)
        subprocess.run(["tar", "-cf", folder / "first.tar", "-C", archive, "."], check=True)
        numbers = range(0, count, CHANGED_SHARE)
        for number in numbers:
            replace_in(archive / bepress.generated_path(number) / "metadata.xml", "edition 1", "edition 2")
        subprocess.run(["tar", "-cf", folder / "second.tar", "-C", archive, "."], check=True)
        shutil.rmtree(archive)
        return folder / "first.tar", folder / "second.tar", len(numbers)

    compare(bench, f"{count:,} bepress documents", ["bepress", "-o", "files=none"], write)


def onix_feed(bench: Bench) -> None:
    count = bench.scaled(100_000)

    def write(folder: Path) -> tuple[Path, Path, int]:
        first, second = feeds.write_trade_feed(folder / "first.xml", count), folder / "second.xml"
        titles = {f"<TitleText>Book {number}</TitleText>\n" for number in range(0, count, CHANGED_SHARE)}
        with first.open() as lines, second.open("w") as file:
            file.writelines(line.replace("Book", "Volume") if line in titles else line for line in lines)
        return first, second, len(titles)

    compare(bench, f"{count:,} ONIX products", ["books", "-o", "confirm_reload=true"], write)


def all_inputs(bench: Bench) -> None:
    for workload in (one_book, bepress_archive, onix_feed):
        workload(bench)

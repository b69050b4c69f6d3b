"""Getting records out again: an export, a search, and what keeping the search's index costs a ticket."""

import itertools
import os
import random
import statistics
from contextlib import closing
from functools import partial
from pathlib import Path

from harness import Cluster, Site, books, feeds

from .daemons import serving, write_tickets
from .measuring import Bench, Load, load, measure, report, timed

SYLLABLES = [consonant + vowel for consonant in "bcdfglmnprstv" for vowel in "aéiou"]
HAN = [chr(code) for code in range(0x4E00, 0x4E00 + 2000)]
WORDS = 200_000


def onix_export(bench: Bench) -> None:
    count = bench.scaled(100_000) // 3 * 3 + 3
    products = count // 3 * 4
    loads: list[Load] = []
    exports: list[Load] = []
    with bench.scratch() as folder:
        feed = feeds.write_trade_feed(folder / "feed.xml", products)
        for _ in range(bench.rounds):
            with bench.site() as site:
                loads.append(load(site, "books", feed))
                exports.append(measure(site, "export", "onix", "--all", "--output", folder / "export.xml"))
            assert (loads[-1].counts["created"], exports[-1].counts["written"]) == (count, products)
    loading, exporting = (statistics.median(run.seconds for run in runs) for runs in (loads, exports))
    workload = f"Export of {count:,} books as ONIX"
    report(
        workload, f"{exporting:.1f} s; their load {loading:.1f} s", exporting / loading, at_most=1, unit="× the load"
    )
    report(workload, "peak memory", max(run.megabytes for run in exports), at_most=100, unit="MB")


def word(rank: int) -> str:
    """The commoner a word, the shorter."""
    return SYLLABLES[rank % len(SYLLABLES)] + (word(rank // len(SYLLABLES)) if rank >= len(SYLLABLES) else "n")


def write_titles(path: Path, count: int) -> list[str]:
    """Titles of six words that are as frequent as Zipf's law has it; every tenth is Chinese. Returns the last two."""
    chance = random.Random(18)
    weights = list(itertools.accumulate(1 / rank for rank in range(1, WORDS + 1)))
    start, end = feeds.onix("@").split("@")
    latest = {}
    with path.open("w") as file:
        file.write(start)
        for number in range(count):
            ranks = chance.choices(range(WORDS), cum_weights=weights, k=6)
            is_chinese = number % 10 == 0
            title = "".join(HAN[rank % len(HAN)] for rank in ranks) if is_chinese else " ".join(map(word, ranks))
            latest[is_chinese] = title
            author = feeds.contributor(f"{word(number % 500)} {word(number % 50_000)}".title())
            file.write(feeds.product(number, title=feeds.title_detail(title), people=author) + "\n")
        file.write(end)
    return [latest[False], latest[True]]


def search(bench: Bench) -> None:
    """Whole commands are timed, as a user waits for them."""
    count = bench.scaled(1_000_000)
    with bench.scratch() as folder, bench.site() as site:
        title, chinese = write_titles(folder / "feed.xml", count)
        assert load(site, "books", folder / "feed.xml").counts["created"] == count
        site.sql("VACUUM ANALYZE")
        searches = {
            "a title": title,
            "a Chinese title": chinese,
            "the commonest word": word(0),
            "the four commonest words": " ".join(map(word, range(4))),
            "two letters": word(70)[:2],
            "the starts of two words": " ".join(one[:3] for one in title.split()[:2]),
            "a common word and a letter": f"{word(0)} s",
            "a word that no title has": f"{word(0)} zzz",
        }

        def command(*arguments: str, finds: bool = True) -> float:
            def run() -> None:
                assert site.run(*arguments).returncode in ([0] if finds else [0, 1])

            return statistics.median(timed(run) for _ in range(5))

        contenders = {"ISBN": partial(command, "show", books.isbn(count // 2))}
        contenders |= {
            name: partial(command, "search", text, finds="title" in name and "no" not in name)
            for name, text in searches.items()
        }
        times = bench.medians(contenders)
    lookup = times.pop("ISBN")
    slowest = max(times, key=lambda name: times[name])
    measured = (
        f"a title {times['a title'] * 1000:.0f} ms; the slowest, for {slowest}, {times[slowest] * 1000:.0f} ms; "
        f"`show ISBN` {lookup * 1000:.0f} ms"
    )
    report(f"Search among {count:,} books", measured, times[slowest] / lookup, at_most=10, unit="× the lookup")


def without_search(site: Site) -> None:
    """With $ACCESSION_OTHER_BIN that program contends; otherwise the words go where they cost next to nothing."""
    other = os.environ.get("ACCESSION_OTHER_BIN")
    if other:
        site.binary = Path(other)
    assert site.run("migrate").returncode == 0
    if not other:
        site.sql("DROP TABLE work_words; CREATE UNLOGGED TABLE work_words (record_id bigint, words text)")
    site.load("vocabulary", site.write("terms.csv", books.VOCABULARY))


def indexing(bench: Bench) -> None:
    """Two daemons take turns ticket by ticket. Means count, since the index is tidied now and then."""
    with (
        bench.scratch() as folder,
        bench.site(with_topics=True) as indexed,
        closing(Cluster(bench.services, folder / "bare", migrated=False, shipped=False)) as bare,
    ):
        without_search(bare)
        bare.configure(fetch={"roots": [folder]})
        tickets = write_tickets(folder / "books", bench.scaled(3000))
        with serving(indexed, 1) as first, serving(bare, 1) as second:
            seconds = {first: 0.0, second: 0.0}
            for number, ticket in enumerate(tickets):
                for topics in (first, second) if number % 2 else (second, first):
                    seconds[topics] += topics.load([ticket])
        assert indexed.sql("SELECT count(*) FROM work_words") == [(len(tickets),)]
    ours, theirs = (total / len(tickets) * 1000 for total in seconds.values())
    measured = f"mean {ours:.2f} ms; without {theirs:.2f} ms"
    report("One book ticket with the search's index", measured, ours / theirs, at_most=1.05, unit="× without")

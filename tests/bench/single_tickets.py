"""A large MARC file, bepress archive or ONIX feed, each in one ticket."""

import itertools
import os
import subprocess
from functools import partial
from pathlib import Path

from harness import bepress, feeds

from . import baselines
from .measuring import OURS, Bench, Build, load, report, timed

CORPUS = Path(os.environ["ACCESSION_CORPUS"])
BLANK = b"########"


def with_blank_identifier(record: bytes) -> bytes:
    """Gives a record a new first 490."""
    field = b"0 \x1fv" + BLANK + b"\x1e"
    base = int(record[12:17])
    entry = b"490%04d%05d" % (len(field), len(record) - base)
    leader = b"%05d%b%05d%b" % (len(record) + 13 + len(field), record[5:12], base + 12, record[17:24])
    at = next((at for at in range(24, base - 1, 12) if record[at : at + 3] >= b"490"), base - 1)
    return leader + record[24:at] + entry + record[at:] + field + b"\x1d"


def write_marc(path: Path, count: int) -> Path:
    """The corpus's monographs over and over, with the identifiers 00000000, 00000001 and so on."""
    real = (CORPUS / "canadiana/marc/monographs-2464.mrc").read_bytes().split(b"\x1d")[:-1]
    records = itertools.cycle(map(with_blank_identifier, real))
    with path.open("wb") as file:
        file.writelines(next(records).replace(BLANK, b"%08d" % number) for number in range(count))
    return path


def run(command: list[str | Path], source: Path, output: Path) -> float:
    with source.open("rb") as reader, output.open("wb") as writer:
        return timed(lambda: subprocess.run(command, stdin=reader, stdout=writer, stderr=subprocess.PIPE, check=True))


def marc_split(bench: Bench) -> None:
    count = bench.scaled(100_000)
    with bench.scratch() as folder:
        records, xml = write_marc(folder / "records.mrc", count), folder / "records.xml"
        rows: baselines.Rows = {}

        def accession() -> float:
            with bench.site() as site:
                split = load(site, "metadata.split", records, "-o", "format=marc490")
                assert site.sql("SELECT count(xml) FROM staged_record") == [(count,)] == [(split.counts["records"],)]
                rows["staged_record"] = baselines.rows_of(site, "staged_record")
                return split.seconds

        def tools() -> float:
            convert = run(["yaz-marcdump", "-o", "marcxml", records], records, xml)
            schema = CORPUS / "schemas/MARC21slim.xsd"
            validate = run(["xmllint", "--noout", "--stream", "--schema", schema, xml], records, folder / "verdict")
            assert xml.read_bytes().count(b"</record>") == count
            with bench.site() as site:
                copy = baselines.floor(site.database_url, [rows])
                assert site.sql("SELECT count(xml) FROM staged_record") == [(count,)]
            return convert + validate + copy

        def catmandu() -> float:
            seconds = run(["catmandu", "convert", "MARC", "to", "MARC", "--type", "XML"], records, xml)
            assert xml.read_bytes().count(b"</marc:record>") == count
            return seconds

        times = bench.medians({"accession": accession, "tools": tools, "catmandu": catmandu})
    workload, ours = f"Split of {count:,} MARC records", times["accession"]
    measured = f"{ours:.1f} s; yaz-marcdump, xmllint and COPY {times['tools']:.1f} s"
    report(workload, measured, ours / times["tools"], at_most=1.25, unit="× the tools")
    report(workload, f"Catmandu {times['catmandu']:.1f} s", times["catmandu"] / ours, at_least=4, unit="× as fast")


def bepress_archive(bench: Bench) -> None:
    count = bench.scaled(30_000)
    with bench.scratch() as folder:
        archive, tar = bepress.generate(folder / "archive", count), folder / "archive.tar"
        subprocess.run(["tar", "-cf", tar, "-C", archive, "."], check=True)
        floor = baselines.Floor(bench)

        def accession(source: Path, build: Build) -> float:
            with bench.site(build=build) as site:
                seconds = load(site, "bepress", source, "-o", "files=none").seconds
                assert site.sql("SELECT count(*) FROM work WHERE type = 'article'") == [(count,)]
                if build is OURS:  # the other's tables may have other columns
                    floor.take_rows(site)
                return seconds

        ours = {
            f"{build.label}{count:,} bepress documents from a {name}": partial(accession, source, build)
            for build in bench.builds
            for name, source in {"tar": tar, "folder": archive}.items()
        }
        times = bench.medians({**ours, "floor": floor})
    for workload in ours:
        measured = f"{times[workload]:.1f} s; floor {times['floor']:.1f} s"
        report(workload, measured, times[workload] / times["floor"], at_most=2, unit="× floor")


def onix_feed(bench: Bench) -> None:
    count = bench.scaled(100_000)
    with bench.scratch() as folder:
        feed = feeds.write_trade_feed(folder / "feed.xml", count)
        floor = baselines.Floor(bench)

        def accession() -> float:
            with bench.site() as site:
                seconds = load(site, "books", feed).seconds
                assert site.sql("SELECT count(isbn13) FROM manifestation") == [(count,)]
                floor.take_rows(site)
                return seconds

        xmllint = partial(run, ["xmllint", "--noout", "--stream", feed], feed, folder / "verdict")
        times = bench.medians({"accession": accession, "xmllint": xmllint, "floor": floor})
        workload = f"{count:,} ONIX products in a feed of {feed.stat().st_size / 1e6:.0f} MB"
    measured = f"{times['accession']:.1f} s; xmllint {times['xmllint']:.1f} s; floor {times['floor']:.1f} s"
    report(workload, measured, times["accession"] / (times["xmllint"] + times["floor"]), at_most=2, unit="× their sum")

"""How soon an input past a limit is refused, with the limits at their defaults and under a cap on memory and time."""

import gzip
import json
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import oversized
from harness import Site
from workbooks import workbook

from .measuring import Bench, measure, report

MIB = 1024 * 1024
CAP = ["prlimit", f"--data={512 * MIB}", "--cpu=120"]
DEFAULTS = {
    "message_bytes": MIB,
    "file_bytes": 4096 * MIB,
    "document_bytes": 64 * MIB,
    "members": 500_000,
    "nesting": 32,
    "rows": 2_000_000,
    "columns": 16_384,
    "sheets": 1_000,
    "repeats": 16_384,
    "elements": 1_000_000,
}
# Writes a file that is past the limit, and returns the arguments of `load`.
Writer = Callable[[Path, int], list[str | Path]]


def message(path: Path, limit: int) -> list[str | Path]:
    path.write_text(json.dumps({"id": "long", "type": "books", "context": "x" * 2 * limit}))
    return ["--ticket", path]


def sparse_file(path: Path, limit: int) -> list[str | Path]:
    with path.open("wb") as file:
        file.truncate(limit + 1)
    return ["books", path]


def bomb(path: Path, limit: int) -> list[str | Path]:
    path.write_bytes(gzip.compress(b"x" * MIB) * (limit // MIB + 1) * 10)
    return ["books", path]


def archive(path: Path, limit: int) -> list[str | Path]:
    with zipfile.ZipFile(path, "w") as members:
        for number in range(limit + 1):
            members.writestr(f"{number}.pdf", "%PDF")
    return ["books", path]


def terms(path: Path, limit: int) -> list[str | Path]:
    path.write_text("id,label\n" + "".join(f"theme:t{number},Theme {number}\n" for number in range(limit + 1)))
    return ["vocabulary", path]


def wide_table(path: Path, limit: int) -> list[str | Path]:
    path.write_text("id,label" + ",x" * limit * 100)
    return ["vocabulary", path]


def sheets(path: Path, limit: int) -> list[str | Path]:
    path.write_bytes(workbook({f"Sheet {number}": [["id", "label"]] for number in range(limit + 1)}))
    return ["vocabulary", path]


def feed(kind: Callable[..., str], write: Callable[[Any, int], str]) -> Writer:
    def writer(path: Path, limit: int) -> list[str | Path]:
        path.write_text(write(kind, 2 * limit))
        return ["books", path]

    return writer


PARTS = {
    "document_bytes": ("a product", oversized.with_bytes),
    "elements": ("a product", oversized.with_elements),
    "nesting": ("a product", oversized.with_depth),
    "repeats": ("a product's authors", oversized.with_people),
}
INPUTS: list[tuple[str, str, Writer]] = [
    ("message_bytes", "a ticket", message),
    ("file_bytes", "a sparse file", sparse_file),
    ("file_bytes", "a gzip bomb", bomb),
    ("members", "a zip", archive),
    ("rows", "a CSV of terms", terms),
    ("columns", "a CSV", wide_table),
    ("sheets", "a workbook", sheets),
    *(
        (setting, f"{what} in {name}", feed(kind, write))
        for setting, (what, write) in PARTS.items()
        for name, kind in (("ONIX", oversized.onix), ("Crossref", oversized.harvest))
    ),
]
FIXED = [
    ("bytes in a text", 10_000_000, oversized.with_text),
    ("attributes", 1_000, oversized.with_attributes),
    ("names", 100_000, oversized.with_names),
]


def refuse(bench: Bench, site: Site, workload: str, write: Writer, limit: int, words: str) -> None:
    """One run, since nothing is compared. The refusal has the limit's value and `words`."""
    before = site.snapshot()
    with bench.scratch() as folder:
        arguments = write(folder / "input", limit)
        run = measure(site, "load", *arguments, status=1, wrapper=CAP)
    assert any(f" {limit} " in f"{text[:-1]} " and words in text for text in run.messages), run.messages[:3]
    assert site.snapshot() == before and not site.stored_files()
    report(workload, f"refused in {run.seconds:.2f} s", run.megabytes, at_most=256, unit="MB")


def all_limits(bench: Bench) -> None:
    """At a smaller scale, the limit is lowered with its input."""
    with bench.site() as site:
        for what, limit, write in FIXED:
            refuse(bench, site, f"{limit:,} {what}: ONIX", feed(oversized.onix, write), limit, what.split()[-1])
        for setting, what, writer in INPUTS:
            limit = bench.scaled(DEFAULTS[setting])
            if bench.scale != 1:
                site.configure(limits=dict.fromkeys(site.settings.get("limits", {})) | {setting: limit})
            refuse(bench, site, f"`limits.{setting}`: {what}", writer, limit, f"(limits.{setting})")

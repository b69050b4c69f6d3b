"""Usage: seeds.py FOLDER. Writes each fuzz target's first inputs, from the examples and fixtures, to FOLDER/TARGET."""

import gzip
import io
import json
import re
import subprocess
import sys
import tarfile
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from small_workbooks import xls_file, xls_inside, xlsx_insides

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "docs/examples"
FIXTURES = ROOT / "tests/system/data"


def read(pattern: str) -> list[bytes]:
    return [path.read_bytes() for folder in (EXAMPLES, FIXTURES) for path in sorted(folder.glob(pattern))]


def encoded(files: list[bytes]) -> list[bytes]:
    """The files, and the first of them in two other encodings."""
    return [*files, *(files[0].decode().encode(name, "replace") for name in ("utf-16", "cp1252"))]


def literals(unit_test: str) -> list[bytes]:
    """The strings in a unit test."""
    source = (ROOT / "tests/unit" / unit_test).read_bytes()
    return [text.replace(b'\\"', b'"') for text in re.findall(rb'"((?:[^"\\\n]|\\.)+)"', source)]


def workbook_parts(workbook: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(workbook)) as parts:
        names = [name for name in parts.namelist() if not re.search("theme|docProps", name)]
        return b"\0".join(name.encode() + b"\0" + parts.read(name) for name in names)


def archives() -> Iterator[bytes]:
    folder = EXAMPLES / "bepress"
    members = {str(path.relative_to(folder)): path.read_bytes() for path in sorted(folder.glob("work*/*/*"))}
    leaf = {"unstamped": {"filename": "fulltext.pdf", "sha1": "0" * 40}}
    members["archive_manifest.json"] = json.dumps({"workingpapers": {"7": leaf}}).encode()
    zipped = io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    yield zipped.getvalue()
    tarred = io.BytesIO()
    with tarfile.open(fileobj=tarred, mode="w") as tar:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    yield tarred.getvalue()
    yield gzip.compress(tarred.getvalue(), mtime=0)


def marc() -> Iterator[bytes]:
    """The examples in MarcEdit's text, and from those MARCXML and ISO 2709 in UTF-8 and in MARC-8."""
    for text in read("**/*.mrk"):
        yield text
        lines = re.sub(rb"(?m)^=(?:LDR  |(\d{3} ) )", rb"\1", text).replace(b"\\", b" ")
        lines = re.sub(rb"\$(\w)", rb" $\1 ", lines)
        for options in ("-o marcxml", "-o marc", "-o marc -f utf-8 -t marc8 -l 9=32"):
            command = ["yaz-marcdump", "-i", "line", *options.split(), "/dev/stdin"]
            yield subprocess.run(command, input=lines, capture_output=True, check=True).stdout


def tickets() -> Iterator[bytes]:
    files = ["file:///inbox/en.xml", {"url": "https://files.example.org/42", "name": "fr.xml", "sha256": "0" * 64}]
    requests: list[dict[str, object]] = [
        {"type": "books", "files": files, "options": {"confirm_reload": True, "retire_dois": ["10.5555/a"]}},
        {"type": "bepress", "files": files, "options": {"structure": "journal", "dry_run": False}},
        {"type": "metadata.store", "options": {"split": "T-1", "approve": [1, 2], "exclude": [3]}},
    ]
    for rest in requests:
        ticket = {"id": "T-2", "user": "cataloguing", "context": {"a": [1.5, None]}, **rest}
        yield json.dumps(ticket).encode()
        yield json.dumps(ticket).encode("utf-8-sig")
        yield json.dumps({"specversion": "1.0", "id": "1", "source": "a", "type": "b", "data": ticket}).encode()


def rows() -> Iterator[bytes]:
    """Each starts with the number of its loader in fuzz_rows.c, and 4 more if it is a workbook."""
    for loader, pattern in ((0, "vocabulary.csv"), (2, "**/slugs.csv"), (3, "**/pamphlets.csv")):
        yield from (bytes([loader]) + table for table in encoded(read(pattern)))
    yield from (bytes([5]) + workbook_parts(workbook) for workbook in read("**/serials.xlsx"))


def requests() -> Iterator[bytes]:
    addresses = [
        "/v1/tickets/T%2F1/staged/2",
        "/v1/tickets/T-1/staged?problems=true&limit=5&after=1.7.YWJj",
        "/v1/tickets/T-1/problems?event=1",
        "/v1/tickets?status=queued,failed&status=running&type=books&user=a&code=cancelled&since=2h",
        "/v1/records?q=%E6%B5%B7%E6%B4%8B+caf%C3%A9&language=fre&term=theme:a&parent=ISSN+0474-5574",
        "/v1/records/10.5555%2Fseas-en/history",
        "/v1/exports/onix?id=978-0-306-40615-7&id=https://doi.org/10.5555/a&report=true&since=2026-01-05T10:00",
        f"/v1/files/{'0' * 64}",
        "/v1/terms?scheme=theme&q=0000-0002-1825-0097",
        "/v1/summary?since=2026-01-05",
        "/web/support/api.js",
    ]
    headers = ["Bearer a\nbytes=5-20\napplication/pdf", "Basic YTpi\nbytes=-5\na/é.pdf"]
    return (f"{address}\n{headers[number % 2]}".encode() for number, address in enumerate(addresses))


def yaml_blocks() -> list[bytes]:
    pages = sorted(ROOT.glob("docs/**/*.md"))
    return [block for page in pages for block in re.findall(rb"(?s)```yaml\n(.*?)```", page.read_bytes())]


TABLES = ['Terms\r\n\r\nid;label\r\n"é";"a ""b""\r\nc"\r\n'.encode(), b"sep=|\nid|label|\n1|2|3\n", b"id\tlabel\n1\t\n"]
SEEDS: dict[str, Iterable[bytes]] = {
    "archive": archives(),
    "bepress": encoded(read("bepress/**/metadata.xml")),
    "book": encoded(read("books/**/*.xml")),
    "crossref": encoded(read("feeds/crossref*.xml")),
    "date": literals("test_date.c"),
    "html": literals("test_html.c"),
    "marc": marc(),
    "onix": encoded(read("feeds/onix*.xml")),
    "request": requests(),
    "rows": rows(),
    "settings": [(ROOT / "config/accession.yaml").read_bytes(), *yaml_blocks()],
    "table": [*encoded(TABLES + read("**/*.csv")), xls_file()],
    "ticket": tickets(),
    "workbook": [*xlsx_insides(), xls_inside()],
}

for target, seeds in SEEDS.items():
    destination = Path(sys.argv[1], target)
    destination.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (destination / str(number)).write_bytes(seed)

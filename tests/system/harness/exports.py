"""Runs exports, and reads them with the tools that their receivers use."""

import io
import itertools
import json
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pymarc
from lxml import etree

from .program import ROOT

SETTINGS = {
    "landing_url": "https://books.example.org/{doi}",
    "depositor": {"name": "Harbour Press", "email": "doi@example.org"},
    "registrant": "Harbour Press",
}
FORMATS = ["books", "jsonl", "onix", "crossref", "marcxml", "marc", "kbart"]
STAMPS = re.compile(rb"<(SentDateTime|timestamp|doi_batch_id)>[^<]*")
NUMBERS = itertools.count(1)
MARC_LINT = """
use MARC::File::USMARC; use MARC::Lint; binmode STDOUT, ':utf8';
my ($file, $lint) = (MARC::File::USMARC->in($ARGV[0]), MARC::Lint->new);
while (my $record = $file->next) { $lint->check_record($record); print "$_\\n" for $record->warnings, $lint->warnings }
"""


@dataclass
class Export:
    """`path` is a file or a folder."""

    path: Path
    counts: dict
    problems: list

    @property
    def files(self):
        return sorted(path for path in self.path.rglob("*") if path.is_file()) if self.path.is_dir() else [self.path]

    @property
    def content(self):
        """All its bytes, but for the time stamps."""
        return STAMPS.sub(b"", b"".join(path.read_bytes() for path in self.files))

    def told(self, severity="error"):
        """The id and the field of each problem."""
        details = [problem["detail"] for problem in self.problems if problem["severity"] == severity]
        return [(detail["id"], detail.get("field")) for detail in details]

    def find(self, path):
        """XPath over its XML files, without namespaces. Elements come as their text."""
        found = []
        for file in self.files:
            tree = etree.parse(file)
            for element in tree.iter(etree.Element):
                element.tag = etree.QName(element).localname
            found += [one if isinstance(one, str) else one.xpath("string()") for one in tree.xpath(path)]
        return found

    def marc(self):
        if self.path.suffix == ".marcxml":
            return pymarc.parse_xml_to_array(str(self.path), strict=True)
        reader = pymarc.MARCReader(io.BytesIO(self.path.read_bytes()), utf8_handling="strict")
        records = list(reader)
        assert None not in records, reader.current_exception
        return records

    def rows(self):
        headings, *rows = (line.split("\t") for line in self.path.read_text().splitlines())
        return [dict(zip(headings, row, strict=True)) for row in rows]

    def lines(self):
        return [json.loads(line) for line in self.path.read_text().splitlines()]


def export(site, format, *arguments, **keywords):
    """Of everything, unless the arguments say otherwise."""
    path = site.folder / f"export-{next(NUMBERS)}.{format}"
    result = site.run("export", format, *(arguments or ["--all"]), "--output", path, "--json", **keywords)
    assert result.stdout, result.stderr
    report = json.loads(result.stdout)
    assert result.returncode == (report["counts"]["errors"] > 0)
    return Export(path, report["counts"], report["problems"])


def assert_valid(format, files, corpus):
    schemas = corpus / "schemas"
    schema = {
        "books": ROOT / "config/schemas/loading.xsd",
        "marcxml": schemas / "MARC21slim.xsd",
        "onix": schemas / "onix3.1/ONIX_BookProduct_3.1_reference.xsd",
        "crossref": schemas / "crossref/crossref5.4.0.xsd",
    }[format]
    result = subprocess.run(
        ["xmllint", "--nonet", "--noout", "--quiet", "--schema", schema, *files],
        env=os.environ | {"XML_CATALOG_FILES": str(schemas / "crossref/catalog.xml")},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, [line[-300:] for line in result.stderr.splitlines() if "Skipping" not in line][:20]


def assert_valid_marcxml(path):
    """Our schema is that of a stored record: a collection of one."""
    schema = etree.XMLSchema(file=ROOT / "config/schemas/marcxml.xsd")
    collection = etree.parse(path).getroot()
    for record in list(collection):
        alone = etree.Element(collection.tag)
        alone.append(record)
        schema.assertValid(alone)


def marc_complaints(path):
    """What yaz-marcdump and MARC::Lint have to say of a file in ISO 2709, but for the latter's guesses at articles,
    which take no account of the title's language."""
    dump = subprocess.run(["yaz-marcdump", "-n", path], capture_output=True, text=True, check=True)
    lint = subprocess.run(["perl", "-e", MARC_LINT, path], capture_output=True, text=True, check=True)
    lines = (dump.stdout + dump.stderr + lint.stdout + lint.stderr).splitlines()
    return [line for line in lines if not line.startswith("245: First word")]

"""Canadiana's own files against the original service's output, and the test files of three MARC libraries."""

import csv
import json
import re
import unicodedata

import pytest
from lxml import etree

from harness.marc import binary, codes_of, fields_of, split

TEXT_KEYS = ("ti", "au", "su", "pu", "no", "no_source", "identifier")

# Each kind of date that the original misreads: the form of its $c, and the years that it means. The manual lists them.
ORIGINALS_FAULTS = {
    r"\[?(?:between|entre) (\d{3}[\d ]) (?:and|et) (\d{4})\??]": lambda a, b: (a.replace(" ", "0"), b),
    r"\[?(\d{4})(?: or |/)(\d{4})[].]": lambda a, b: (a, b),
    r"(\d{3})\?]": lambda decade: (decade + "0", decade + "9"),
    r"\[(\d{4})] 4 ©\1\.?": lambda year: (year, year),
    r"\[1918 or 19]": lambda: ("1918", "1919"),
    r"\[192- or 193-]": lambda: ("1920", "1939"),
    r"\[1893-189- or 19--]": lambda: ("1893", "1999"),
    r"\[19---20--]": lambda: ("1900", "2099"),
    r"\[909\?]|\[1913-1014\?]": lambda: None,
}


# The fields in which the original misreads a key, where they have one of these subfields. The manual lists them too.
CORRECTED_FIELDS = {
    "ti": r"245.*\$[kfnp]|(11[01]|130|246|440|[78][34]0).*\$[0124568]",
    "au": r"(100|700|71[01]).*\$[0124568]",
    "no": r"5\d\d.*\$[0124568]",
    "lang": r"041.*\$h",
}


def is_corrected(key, record):
    return any(re.match(CORRECTED_FIELDS.get(key, "$^"), tag + text) for tag, text in fields_of(record))


def bare(values):
    return ["".join(unicodedata.normalize("NFC", value).split()) for value in values]


def composed(path):
    return unicodedata.normalize("NFC", path.read_text())


def period(cmr):
    return cmr.get("pubmin", ""), cmr.get("pubmax", "")


def right_period(text, originals):
    for form, meaning in ORIGINALS_FAULTS.items():
        if match := re.fullmatch(form, text):
            years = meaning(*match.groups())
            return (f"{years[0]}-01-01T00:00:00.000Z", f"{years[1]}-12-31T23:59:59.999Z") if years else ("", "")
    return originals


def assert_fit_official_schema(corpus, name, records):
    class LocalCopies(etree.Resolver):
        def resolve(self, url, _, context):
            return self.resolve_filename(str(corpus / "schemas" / url.rsplit("/", 1)[-1]), context)

    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(LocalCopies())
    schema = etree.XMLSchema(etree.parse(corpus / "schemas" / name, parser))
    for record in records:
        document = etree.fromstring(record["xml"].encode()) if record["xml"] else None
        if record["valid"]:
            schema.assertValid(document)


@pytest.mark.parametrize("name", ["issues-4286", "monographs-149", "monographs-2464", "regina-no490-3", "serials-14"])
def test_real_records_give_the_originals_cmr(site, corpus, name):
    _, records = split(site, corpus / f"canadiana/marc/{name}.mrc", "marc856")
    originals = (corpus / f"canadiana/expected/{name}.cmr.jsonl").read_text().splitlines()
    for record, original in zip(records, map(json.loads, originals), strict=True):
        ours, theirs = record["cmr"], original["cmr"]
        assert record["valid"]
        for key in TEXT_KEYS:
            assert bare(ours.get(key, [])) == bare(theirs.get(key, [])) or is_corrected(key, record), record["index"]
        # The original drops collective codes.
        languages = [code for code in ours.get("lang", []) if code != "ath"]
        assert languages == theirs.get("lang", [])[: len(languages) if is_corrected("lang", record) else None]
        if original["date_input"] or "pubmin" not in ours:
            assert period(ours) == right_period(" ".join(original["date_input"]), period(theirs))
        else:
            assert ours["pubmin"][:4] == dict(fields_of(record))["008"][11:15].replace("u", "0")
    assert_fit_official_schema(corpus, "MARC21slim.xsd", records)


def test_real_dates_differ_from_the_originals_only_by_its_faults(site, corpus):
    lines = (corpus / "canadiana/expected/dates-real.tsv").read_text().splitlines()[1:]
    rows = list(csv.reader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))
    _, records = split(site, b"".join(binary(("260", f"  $c{row[0]}")) for row in rows))
    for record, (text, *theirs) in zip(records, rows, strict=True):
        assert period(record["cmr"]) == right_period(text, tuple(theirs)), text
        assert ("pubmin" in record["cmr"]) != ("invalid_value" in codes_of(record)), text


def test_the_golden_marc_record_matches(site, corpus):
    golden = corpus / "canadiana/golden"
    _, [record] = split(site, golden / "oocihm.8_06510-MARC.xml", "marcoocihm", prefix="oocihm")
    assert (record["id"], record["problems"]) == ("oocihm.8_06510", [])
    # Canadiana's own loader left a space where the medium had stood.
    assert record["cmr"] == json.loads(composed(golden / "oocihm.8_06510-CMR.json").replace("pearl .", "pearl."))
    assert fields_of(record) == fields_of({"xml": composed(golden / "oocihm.8_06510-MARC.xml")})


def test_the_golden_dublin_core_record_matches(site, corpus):
    golden = corpus / "canadiana/golden"
    xml = (golden / "oocihm.8_00002_1-DC.xml").read_text()
    cells = [("objid", "1"), *((f"dc:{etree.QName(e).localname}", e.text) for e in etree.fromstring(xml.encode()))]
    table = "\n".join(",".join(f'"{cell}"' for cell in row) for row in zip(*cells, strict=True))
    _, [record] = split(site, table, "csvdc")
    assert record["cmr"] == json.loads((golden / "oocihm.8_00002_1-CMR.json").read_text())
    assert record["xml"].strip() == xml.strip()


def test_a_real_table_fits_the_official_schema_which_the_settings_can_name(site, corpus):
    path = corpus / "canadiana/csv/heritage-series.csv"
    _, records = split(site, path, "csvdc")
    assert [record["valid"] for record in records] == [True] * 4
    assert_fit_official_schema(corpus, "simpledc.xsd", records)
    site.configure(metadata={"dc_schema": corpus / "schemas/simpledc.xsd"})
    assert split(site, path, "csvdc")[1] == records


def test_no_record_of_the_libraries_test_files_is_lost(site, corpus):
    paths = [path for path in sorted(corpus.glob("marc/*/*")) if path.suffix not in (".txt", ".xml")]
    assert len(paths) > 15
    for path in paths:
        _, records = split(site, path)
        assert len(records) == path.read_bytes().count(b"\x1d"), path.name
        assert all(record["valid"] or record["problems"] for record in records)
        # Most have no 490, which has no bearing on their XML.
        for record in records:
            record["valid"] = all(problem["code"] != "invalid_record" for problem in record["problems"])
        assert_fit_official_schema(corpus, "MARC21slim.xsd", records)


def test_marc_8_equals_its_utf_8_twin_or_carries_a_warning(site, corpus):
    folder = corpus / "marc/pymarc"
    lines = (folder / "test_marc8.txt").read_bytes().split(b"\n")[:-1]
    twins = (folder / "test_utf8.txt").read_text().split("\n")[:-1]
    # A placeholder of the same length, since these lines have dollar signs of their own.
    content = b"".join(
        binary(("245", b"10$a" + b"#" * len(line)), ("490", f"0 $v{number}"), coding=" ").replace(
            b"#" * len(line), line
        )
        for number, line in enumerate(lines)
    )
    _, records = split(site, content)
    different = [
        record["index"]
        for record, twin in zip(records, twins, strict=True)
        if fields_of(record)[0][1] != "10$a" + unicodedata.normalize("NFC", twin)
    ]
    assert different == [record["index"] for record in records if record["problems"]] == [len(lines)]
    assert records[-1]["valid"]


def test_a_marc_8_record_equals_its_twin_in_xml(site, corpus):
    _, [record] = split(site, corpus / "marc/yaz/marc8.marc", "marcooe")
    _, [twin] = split(site, corpus / "marc/yaz/marc8.xml", "marcooe")
    assert (record["valid"], record["xml"].isascii()) == (True, False)
    assert fields_of(record) == fields_of(twin)


@pytest.mark.parametrize(
    ("name", "codes"), [("periodicals-marc8-3", [[]] * 3), ("wrong-length-1", [["record_repaired"]])]
)
def test_real_records_in_marc_8_or_with_wrong_lengths_are_valid(site, corpus, name, codes):
    _, records = split(site, corpus / f"canadiana/marc/{name}.mrc", "marcoocihm")
    assert [codes_of(record) for record in records] == codes
    assert all(record["valid"] for record in records)
    assert_fit_official_schema(corpus, "MARC21slim.xsd", records)

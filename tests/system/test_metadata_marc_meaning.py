"""What library systems really write into MARC records, and what it means."""

from xml.sax.saxutils import escape

import pytest

from harness.marc import binary, codes_of, fields_of, numbered, split

LEADER = "00000nam a2200000 a 4500"
ID = ("490", "0 $v1")
TITLE = ("245", "10$aTides")


def as_mrk(*fields, leader=LEADER):
    return f"=LDR  {leader}\n" + "".join(f"={tag}  {text}\n" for tag, text in fields)


def as_xml(*fields, leader=LEADER):
    def field(tag, text):
        if tag < "010" or tag.isalpha():
            return f'<controlfield tag="{tag}">{text}</controlfield>'
        inner = "".join(f'<subfield code="{part[0]}">{escape(part[1:])}</subfield>' for part in text.split("$")[1:])
        return f'<datafield tag="{tag}" ind1="{text[0]}" ind2="{text[1]}">{inner}</datafield>'

    start = f"<leader>{leader}</leader>" if leader else ""
    return f"<record>{start}{''.join(field(*pair) for pair in fields)}</record>"


SYNTAXES = pytest.mark.parametrize("write", [binary, as_mrk, as_xml])


def one(site, content, format="marc490"):
    _, [record] = split(site, content, format)
    return record


def years(record):
    return [record["cmr"][key][:4] for key in ("pubmin", "pubmax") if key in record["cmr"]]


@pytest.mark.parametrize(
    "content",
    [
        binary(("245", b"10$aB\xe2&#x0254;t &#8217; R&D"), ID, coding=" "),
        binary(("245", "10$aB&#x254;\u0301t &#x2019; R&D"), ID),
        as_mrk(("245", "10$aB{acute}&#x0254;t &#X2019; R&D"), ID),
        as_xml(("245", "10$aB&\u0301#x0254;t \x92 R&D"), ID),
    ],
)
def test_character_references_are_read_alike_in_every_syntax(site, content):
    assert one(site, content)["label"] == "Bɔ́t ’ R&D"


def test_marks_for_sorting_stay_in_the_record_and_other_controls_are_punctuation(site):
    record = one(site, binary(("245", "10$a\x98The \x9cpilot\x92s \x1b[1mlog\x1b[0m"), ID))
    assert (record["label"], fields_of(record)[0][1]) == ("The pilot’s log", "10$a\x98The \x9cpilot’s log")
    assert codes_of(record) == ["encoding_repaired"] * 2


@pytest.mark.parametrize("coding", [" ", "a"])
@pytest.mark.parametrize(("encoding", "title"), [("latin1", "Montréal"), ("cp1251", "Москва"), ("utf-8", "Łódź")])
def test_the_tickets_encoding_overrides_the_leader(site, coding, encoding, title):
    _, [record] = split(site, binary(("245", b"10$a" + title.encode(encoding)), ID, coding=coding), encoding=encoding)
    assert (record["label"], codes_of(record)) == (title, [])


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_a_record_that_is_not_in_the_tickets_encoding_is_invalid(site, encoding):
    _, [record] = split(site, binary(("245", b"10$aa\x81b"), ID, coding=" "), encoding=encoding)
    assert (record["valid"], record["problems"][0]["message"]) == (
        False,
        f"The ticket says {encoding}, but field 245 is not in that encoding.",
    )


def test_the_summary_has_all_of_the_title_and_no_control_subfield(site):
    fields = [
        ("041", "1 $afre$kger$hrus$beng"),
        ("100", "1 $6880-01$aPilot, A.,$eauthor.$4aut$1http://example.org/a"),
        ("245", "10$6880-02$aSoundings.$nNo. 2,$pThe bar$h[microform] :$bcharts,$f1880 /$cby a pilot."),
        ("500", "  $3Copy 2:$aTorn.$5CaOON"),
        ("650", " 7$81\\p$aTides$zFundy.$2fast$0(OCoLC)1"),
    ]
    record = one(site, binary(*fields, ID))
    assert record["cmr"] == {
        "ti": ["Soundings. No. 2, The bar : charts, 1880"],
        "au": ["Pilot, A., author."],
        "su": ["Tides -- Fundy."],
        "no": ["Copy 2: Torn."],
        "lang": ["fra", "eng"],
    }
    assert (record["label"], record["problems"], fields_of(record)[1]) == ("Soundings.", [], fields[1])


def test_a_record_with_no_title_proper_is_labelled_unknown_with_a_warning(site):
    record = one(site, binary(("245", "00$kLogbooks,$f1870-1880."), ID))
    assert (record["label"], record["cmr"]["ti"]) == ("[unknown]", ["Logbooks, 1870-1880."])
    assert (record["valid"], codes_of(record)) == (True, ["missing_value"])


def fixed(dates, form=" "):
    return ("008", f"200101{dates}onc     {form}     000 0 eng d")


@pytest.mark.parametrize(
    ("fields", "publisher", "dates"),
    [
        ([("264", " 3$bPrinter,$c1950"), ("260", "  $bOld,$c1940"), ("264", " 1$bNew,$c1960")], "New, 1960", "1960"),
        ([("264", " 2$bSeller,$c1950"), ("260", "  $bOld,$c1940")], "Old, 1940", "1940"),
        ([("264", " 4$c©1930"), ("264", " 0$bMaker,$c1950")], "Maker, 1950", "1950"),
        ([fixed("s1920    "), ("264", " 1$bNew,$c[n.d.]"), ("264", " 4$c©1930")], "New, [n.d.]", "1930"),
        ([fixed("t19201919"), ("260", "  $bOld")], "Old", "1920"),
        ([fixed("m1920193u")], None, "1920 1939"),
        ([fixed("c18uu9999")], None, "1800 1899"),
        ([fixed("r20121918", "o")], None, "1918"),
        ([fixed("nuuuuuuuu")], None, ""),
    ],
)
def test_the_imprint_is_the_publishers_and_its_date_the_best_there_is(site, fields, publisher, dates):
    record = one(site, binary(*fields, TITLE, ID))
    assert record["cmr"].get("pu", [None]) == [publisher]
    assert sorted(set(years(record))) == dates.split()


@pytest.mark.parametrize(
    ("volume", "identifier", "joined"),
    [("no. 77 (v. 3)", "773", True), ("9–00412", "9_00412", False), ("no. 9 ‑ 00412.", "9_00412", False)],
)
def test_numbers_that_are_joined_into_an_identifier_are_warned_of(site, volume, identifier, joined):
    record = one(site, binary(TITLE, ("490", f"0 $v{volume}")), "marcoocihm")
    assert (record["id"], codes_of(record)) == (identifier, ["invalid_value"] * joined)


@SYNTAXES
def test_a_sum_of_money_that_became_a_subfield_is_warned_of(site, write):
    sums = [
        ("245", "10$aThe $20 fare"),
        ("500", "  $aSold at US$1.50."),
        ("020", "  $c$35.00"),
        ("245", "00$aMicro$oft"),
    ]
    sound = [
        ("700", "1 $aPilot,$d1900- $0123456"),
        ("500", "  $aGift.$5 DLC"),
        ("082", "04$a551.46$223"),
        ("650", " 0$aTides$0123$9456"),
        ("500", "  $aNote.$6880-01$5DLC"),
    ]
    record = one(site, write(*sums, *sound, ID))
    assert [problem["message"][:12] for problem in record["problems"]] == [f"In field {tag}" for tag, _ in sums]
    assert record["valid"]


def test_a_dollar_sign_that_ends_a_line_is_warned_of(site):
    assert codes_of(one(site, as_mrk(("245", "10$aPrices in US$"), ID))) == ["record_repaired"]


@SYNTAXES
def test_a_systems_habits_are_repaired_with_a_warning(site, write):
    marked = [("930", f"{mark}1$ax") for mark in "#|-_^"]
    record = one(site, write(("FMT", "BK"), ("SYS", "000123"), TITLE, ("500", "  "), *marked, ID))
    assert (record["valid"], codes_of(record)) == (True, ["record_repaired"] * 3)
    assert fields_of(record) == [TITLE, *[("930", " 1$ax")] * 5, ID]


@pytest.mark.parametrize("leader", ["|||||nam|a22||||||||4500", "00000n|m-a2200000_a\xa04500"])
def test_fill_characters_in_the_leader_are_repaired_with_a_warning(site, leader):
    record = one(site, as_xml(("245", "\xa00$aTides"), ID, leader=leader))
    assert (record["valid"], codes_of(record)) == (True, ["record_repaired"] * 2)


def test_unimarc_is_named(site):
    fields = [("100", "  $a20010203d1999    k  y0frey50      ba"), ("200", "1 $aMarées"), ID]
    event = site.load("metadata.split", site.write("unimarc.xml", as_xml(*fields)), format="marc490")
    assert (event["status"], "UNIMARC" in event["problems"][0]["message"]) == ("rejected", True)
    _, [_, record] = split(site, numbered(2) + binary(*fields))
    assert [problem["message"] for problem in record["problems"]] == ["The record is UNIMARC, not MARC 21."]


def test_deleted_entries_of_a_harvest_are_skipped_and_counted(site):
    gone = '<record><header status="deleted"><identifier>x</identifier></header></record>'
    kept = f"<record><header/><metadata>{as_xml(TITLE, ID)}</metadata></record>"
    event, [record] = split(site, f"<OAI-PMH>{gone}{kept}{gone}<resumptionToken>2</resumptionToken></OAI-PMH>")
    assert (record["index"], record["valid"], event["counts"]["skipped"]) == (1, True, 2)
    assert "one page of a longer list" in event["problems"][0]["message"]


def test_records_packed_as_text_are_read_with_the_line_of_their_entry(site):
    packed = [escape('<?xml version="1.0"?>\n' + as_xml(TITLE, ID)), f"<![CDATA[{as_xml(TITLE, ID)[:-3]}]]>"]
    entries = "".join(f"\n<record><recordData>{text}</recordData></record>" for text in packed)
    _, [sound, broken] = split(site, f"<searchRetrieveResponse>{entries}</searchRetrieveResponse>")
    assert (sound["valid"], fields_of(sound)) == (True, [TITLE, ID])
    assert [(problem["code"], problem["line"]) for problem in broken["problems"]] == [("malformed_file", 4)]


def test_a_missing_leader_is_one_error(site):
    record = one(site, as_xml(TITLE, ID, leader=None))
    assert [problem["message"] for problem in record["problems"]] == ["The record has no leader."]


def oversized(fields, number):
    """A record whose numbers do not fit their places, each written by `number`."""
    directory, data, start = [], [], 0
    for tag, text in fields:
        data.append(text.replace("$", "\x1f").encode() + b"\x1e")
        directory.append(f"{tag}{len(data[-1]):04}{number(start):05}".encode())
        start += len(data[-1])
    base = 25 + sum(map(len, directory))
    leader = f"{number(base + start + 1):05}nas a22{number(base):05} a 4500"
    return leader.encode() + b"".join(directory) + b"\x1e" + b"".join(data) + b"\x1d"


@pytest.mark.parametrize("number", [lambda n: n, lambda n: n % 100000, lambda n: min(n, 99999)])
def test_a_record_of_megabytes_is_one_record(site, number):
    fields = [TITLE, ID, *(("866", f" 0$av. {n} {'x' * 120}") for n in range(20000))]
    _, [big, after] = split(site, oversized(fields, number) + numbered(2))
    assert (big["valid"], codes_of(big), fields_of(big) == fields, after["id"]) == (
        True,
        ["record_repaired"],
        True,
        "2",
    )
    site.configure(limits={"document_bytes": "1MB"})
    _, records = split(site, numbered(3) + oversized(fields, number) + numbered(2))
    assert [codes_of(record) for record in records] == [[], ["limit_exceeded"], []]

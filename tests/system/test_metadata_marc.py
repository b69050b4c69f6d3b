"""Splitting MARC: identifiers, the crosswalk, the three serialisations, encodings and damage."""

import pytest

from harness import EXAMPLES
from harness.marc import binary, codes_of, fields_of, numbered, split

TITLE = ("245", "10$aA title /$cby nobody.")
VIEW = "40$uhttps://www.canadiana.ca/view/"


@pytest.mark.parametrize(
    ("format", "cases"),
    [
        (
            "marc490",
            [
                ([("490", "0 $aSeries ;$v 8_04042 "), ("490", "0 $vother")], "8_04042"),
                ([("490", "0 $3c$v1-2")], "c_1-2"),
                ([("490", "0 $aSeries"), ("490", "0 $v2")], None),
            ],
        ),
        (
            "marcoocihm",
            [
                ([("490", "0 $vno. 8-04042")], "8_04042"),
                ([("490", "0 $3c$vA-2")], "c_A-2"),
                ([("490", "0 $vnone")], None),
            ],
        ),
        ("marcooe", [([("035", "  $a.b1234"), ("035", "  $a.b5")], "b1234"), ([("035", "  $a.")], None), ([], None)]),
        (
            "marc856",
            [
                ([("856", "40$uhttps://example.org/view/x"), ("856", VIEW + "oocihm.1/5?r=0")], "oocihm.1"),
                ([("856", "40$z" + VIEW[4:] + "oocihm.2")], None),
            ],
        ),
    ],
)
def test_each_format_finds_its_identifier(site, format, cases):
    _, records = split(site, b"".join(binary(TITLE, *fields) for fields, _ in cases), format)
    assert [(record["id"], record["valid"]) for record in records] == [(id, id is not None) for _, id in cases]


def test_other_slugs_in_856_are_warned_of_once_each(site):
    _, [record] = split(site, binary(TITLE, *(("856", VIEW + slug) for slug in "abacb")), "marc856")
    assert (record["id"], record["valid"], codes_of(record)) == ("a", True, ["several_identifiers"] * 2)


def test_a_prefix_is_not_added_twice(site):
    _, records = split(site, numbered("1") + numbered("ab.2") + numbered("abc.3"), prefix="ab")
    assert [record["id"] for record in records] == ["ab.1", "ab.2", "ab.abc.3"]


def test_the_label_is_the_first_245_a_or_unknown(site):
    _, records = split(site, binary(TITLE, ("245", "10$aOther")) + binary(("245", "10$kPapers")))
    assert [record["label"] for record in records] == ["A title /", "[unknown]"]


def test_the_crosswalk_orders_values_by_its_tags(site):
    content = binary(
        ("008", " " * 35 + "fre d"),
        ("041", "0 $aengfre$bger$2iso"),
        ("090", "  $aFC 1$aFC 2"),
        ("245", '10$aThe  "title"$h[microform] :$bmore \\ less /$cby nobody.'),
        ("246", "1 $iAlso:$aOther -"),
        ("110", "2 $aCouncil."),
        ("250", "  $a2nd ed."),
        ("260", "  $aIgnored,$c1700."),
        ("264", " 4$c©1917"),
        ("264", " 1$aQuébec :$bPress,$c1918-19."),
        ("500", "  $aA note."),
        ("533", "  $aMicrofilm.$bOttawa"),
        ("651", " 0$aCanada$xHistory$y1914-1918"),
        ("610", "20$aCouncil.$bBoard$vPeriodicals."),
        ("710", "2 $aInstitute,$eauthor."),
    )
    _, [record] = split(site, content)
    assert record["cmr"] == {
        "ti": ["Council.", "Also: Other", 'The "title" : more \\ less'],
        "au": ["Institute, author."],
        "su": ["Council. Board -- Periodicals.", "Canada -- History -- 1914-1918"],
        "pu": ["Québec : Press, 1918-19."],
        "no": ["A note.", "2nd ed."],
        "no_source": ["Microfilm."],
        "identifier": ["FC 1"],
        "lang": ["fra", "eng", "deu"],
        "pubmin": "1918-01-01T00:00:00.000Z",
        "pubmax": "1919-12-31T23:59:59.999Z",
    }


def test_an_unreadable_date_is_absent_with_a_warning(site):
    _, [record] = split(site, numbered(1, ("260", "  $c[n.d.]")))
    assert (record["valid"], codes_of(record), "pubmin" in record["cmr"]) == (True, ["invalid_value"], False)


def test_the_three_serialisations_give_the_same_record(site):
    fields = [("001", "a b"), ("245", "1 $aÉté & <hiver> {x}$bcôté"), ("490", "0 $v1")]
    _, [record] = split(site, binary(*fields))
    assert fields_of(record) == fields
    leader = binary(*fields)[:24].decode().replace(" ", "\\")
    mrk = f"\ufeff=LDR  {leader}\r\n=001  a\\b\r\n"
    mrk += "=245  1\\$a{Eacute}t{acute}e & <hiver> {lcub}x{rcub}$bcôté\r\n=490  0\\$v1"
    harvested = f"<OAI-PMH><record><header/><metadata>{record['xml']}</metadata></record></OAI-PMH>"
    from_a_web_page = mrk.replace("  ", "\xa0\xa0") + "\r\n\xa0\r\n"
    for content in (mrk, mrk.encode("utf-16-le"), from_a_web_page, record["xml"], harvested):
        assert split(site, content)[1] == [record]


def test_a_bad_record_in_text_or_xml_is_named_by_line_and_the_next_is_read(site):
    leader = "00000nam a2200000 a 4500"
    mrk = f"=LDR  {leader}\n=245  10No subfield\n=490  0\\$v1\n=LDR  {leader}\n=490  0\\$v2{{dollar}}\n"
    record = f'<record><leader>{leader}</leader>\n<datafield tag="490" ind1="0" ind2=" ">%s</datafield></record>'
    xml = "<collection>" + record % '<subfield code="ab">1</subfield>' + record % '<subfield code="v">2$</subfield>'
    for content in (mrk, xml + "</collection>"):
        _, (bad, good) = split(site, content)
        assert (bad["valid"], good["valid"], good["id"]) == (False, True, "2$")
        assert 2 in [problem["line"] for problem in bad["problems"] if problem["code"] == "invalid_record"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no MARC fields"),
        ("{leader}", "no fields"),
        ("{leader}{id}<note>text</note>", "no element <note> in <record>"),
        ("{leader}{id}loose", "text that is in no subfield"),
        ('{leader}{id}<datafield tag="500" ind1=" " ind2=" "><a>text</a></datafield>', "no element <a> in <datafield>"),
        ('{leader}{id}<datafield tag="500" ind1=" " ind2=" ">text</datafield>', "text that is in no subfield"),
    ],
)
def test_text_that_marcxml_has_no_place_for_is_not_dropped_in_silence(site, content, cause):
    parts = {
        "leader": "<leader>00000nam a2200000 a 4500</leader>",
        "id": '<datafield tag="490" ind1="0" ind2=" "><subfield code="v">1</subfield></datafield>',
    }
    xml = f"<collection><record>{content}</record><record>{{leader}}{{id}}</record></collection>".format(**parts)
    _, (bad, good) = split(site, xml)
    assert (bad["valid"], good["valid"]) == (False, True)
    assert any(cause in problem["message"] for problem in bad["problems"]), bad["problems"]


@pytest.mark.parametrize(
    ("coding", "title", "label", "valid", "codes"),
    [
        (" ", b"\xe2Etudes c\xe3oti\xe1eres &#x2019;", "Études côtières \u2019", True, []),
        (" ", b"\x1b(NMIR\x1b(B \x1b$1!0!\x1b(B", "мир 一", True, []),
        (" ", "Québec".encode(), "Québec", True, ["encoding_repaired"]),
        (" ", b"a \x1b$1! =\x1b(Bz", "a z", True, ["encoding_repaired"]),
        (" ", b"a\xffb", "ab", False, ["invalid_record"]),
        ("a", "Que\u0301bec".encode(), "Québec", True, []),
        ("a", "Québec".encode("latin-1"), "Qu\ufffdbec", False, ["invalid_record"]),
        ("a", b"a\x07b", "ab", True, ["encoding_repaired"]),
        ("a", b"a\x00b", "a b", True, ["record_repaired"]),
    ],
)
def test_text_is_decoded_or_the_record_says_why_not(site, coding, title, label, valid, codes):
    _, [record] = split(site, binary(("245", b"10$a" + title), ("490", "0 $v1"), coding=coding))
    assert (record["label"], record["valid"], codes_of(record)) == (label, valid, codes)
    assert fields_of(record)[0][1].split() == f"10$a{label}".split()


SECOND = numbered(2)


@pytest.mark.parametrize(
    ("second", "valid"),
    [
        pytest.param(b"99999" + SECOND[5:], True, id="wrong length"),
        pytest.param(SECOND.replace(b"Title 2", b"Longer title"), True, id="wrong directory"),
        pytest.param(SECOND[:-1], True, id="no terminator"),
        pytest.param(SECOND[:70], False, id="cut short"),
        pytest.param(SECOND[:30] + SECOND[31:], False, id="broken directory"),
        pytest.param(SECOND.replace(b"Title 2", b"Tit\x1ee 2"), False, id="stray separator"),
        pytest.param(b"rubbish", False, id="rubbish"),
        pytest.param(numbered(2, ("500", "  ")), True, id="empty field"),
        pytest.param(numbered(2, ("5<0", '"&$<x')), False, id="markup in a tag"),
    ],
)
def test_a_damaged_record_is_reported_by_number_and_the_next_is_read(site, second, valid):
    event, records = split(site, numbered(1) + b"\r\n" + second + numbered(3) + b"\n\x1a")
    assert [record["valid"] for record in records] == [True, valid, True]
    assert records[2]["id"] == "3"
    assert {problem["record"] for problem in event["problems"]} == {2}
    assert (event["counts"]["errors"], event["counts"]["invalid"]) == (0, int(not valid))


def test_a_file_that_starts_or_ends_in_mid_record_loses_no_other(site):
    _, records = split(site, numbered(1)[40:] + numbered(2) + numbered(3)[:-9])
    assert [(record["id"], record["valid"]) for record in records] == [(None, False), ("2", True), (None, False)]


def test_a_schema_fault_names_the_field(site):
    _, [record] = split(site, numbered(1, ("500", "  $aOne\ntwo"), ("650", " X$aShips")))
    assert [problem["message"] for problem in record["problems"]] == [
        'Field 650 has the second indicator "X", which the schema does not allow.'
    ]


def test_a_schema_in_the_settings_replaces_the_projects(site):
    schema = (EXAMPLES.parents[1] / "config/schemas/marcxml.xsd").read_text().replace("[ 0-9a-z]", "[ 0-9a-zX]")
    site.configure(metadata={"marc_schema": site.write("local.xsd", schema)})
    assert split(site, numbered(1, ("650", " X$aShips")))[1][0]["valid"]

    site.write("local.xsd", "<broken")
    event = site.load("metadata.split", site.inbox / "records", format="marc490")
    assert event["status"] == "failed"
    assert "local.xsd" in event["problems"][0]["message"]


@pytest.mark.parametrize(
    ("content", "format", "words"),
    [
        ("objid,dc:title\n1,A title\n", "marc490", "plain text, not MARC"),
        ("%PDF-1.4\n", "marc856", "a PDF, not MARC"),
        ("<simpledc/>", "marc490", "no record"),
        (numbered(1)[:-9], "marc490", "no record"),
        (numbered(1), "csvdc", "not a Dublin Core table"),
        ("objid,dc:title\n", "csvdc", "no record"),
    ],
)
def test_a_file_of_the_wrong_kind_is_rejected_with_what_it_is(site, content, format, words):
    before = site.snapshot()
    event = site.load("metadata.split", site.write("records", content), format=format)
    assert (event["status"], event["problems"][0]["code"]) == ("rejected", "malformed_file")
    assert words in event["problems"][0]["message"]
    assert site.snapshot() == before


def test_more_records_than_the_limit_reject_the_ticket(site):
    site.configure(limits={"rows": 2})
    event = site.load("metadata.split", site.write("records", numbered(1) * 4), format="marc490")
    assert (event["status"], event["counts"]["errors"], codes_of(event)[0]) == ("rejected", 1, "limit_exceeded")


def test_a_split_that_is_rejected_after_many_batches_stages_nothing(site):
    before = site.snapshot()
    good = site.write("good.mrc", b"".join(map(numbered, range(2000))))
    event = site.load("metadata.split", good, site.write("bad.mrc", "%PDF-1.4"), format="marc490")
    assert (event["status"], codes_of(event)) == ("rejected", ["malformed_file"])
    assert site.snapshot() == before


@pytest.mark.parametrize("index", [1, 2000])
def test_a_batch_that_postgresql_refuses_fails_the_whole_split(site, index):
    site.sql(f"ALTER TABLE staged_record ADD CHECK (index <> {index})")
    before = site.snapshot()
    event = site.load("metadata.split", site.write("many.mrc", b"".join(map(numbered, range(2000)))), format="marc490")
    assert event["status"] == "failed"
    assert site.snapshot() == before


def test_more_repeated_identifiers_than_one_batch_holds_are_all_marked(site):
    table = "objid,dc:title\n" + "".join(f"{'x' * 200}{number},T\n" for number in range(1000)) * 2
    event, records = split(site, table, "csvdc")
    assert event["counts"]["duplicates"] == sum(record["duplicate"] for record in records) == 2000


def test_check_finds_what_a_split_finds_without_a_database(site):
    event, _ = split(site, numbered(1) + binary(TITLE) + numbered(1))
    checked = site.check("metadata.split", site.inbox / "records", format="marc490")
    assert checked["problems"] == event["problems"]
    assert [checked["counts"][name] for name in ("records", "valid", "invalid", "duplicates")] == [3, 2, 1, 2]

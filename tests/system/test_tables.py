"""The table reader, seen through vocabulary tickets: a term's label is what was read from its cell."""

import datetime
import io
import random
import struct
import unicodedata
import zipfile
from pathlib import Path

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from workbooks import STRICT, raw_workbook, workbook

DATA = Path(__file__).parent / "data" / "tables"
CLEAN = 'id,label\ntheme:a,Économie\ntheme:b,"Trade, aid"\n'


def labels(site):
    return dict(site.sql("SELECT key_folded, label FROM term WHERE scheme = 'theme'"))


def read(site, content, name="terms"):
    event = site.load("vocabulary", site.write(name, content))
    assert event["status"] == "completed", event["problems"]
    return labels(site), event["problems"]


def refusal(site, content):
    event = site.load("vocabulary", site.write("terms", content))
    assert event["status"] == "rejected"
    assert labels(site) == {}
    return [problem for problem in event["problems"] if problem["severity"] == "error"]


def text(value):
    return f'<c t="inlineStr"><is><t>{value}</t></is></c>'


def rows_of(**cells):
    body = "".join(f"<row>{text(f'theme:{key}')}{cell}</row>" for key, cell in cells.items())
    return f"<row>{text('id')}{text('label')}</row>{body}"


def test_a_csv_file_reads_the_same_however_it_was_saved(site):
    semicolons = "id;label\ntheme:a;Économie\ntheme:b;Trade, aid\n"
    variants = {
        "clean": CLEAN,
        "byte-order mark": CLEAN.encode("utf-8-sig"),
        "UTF-16 with tabs": semicolons.replace(";", "\t").encode("utf-16"),
        "decomposed": unicodedata.normalize("NFD", CLEAN),
        "CRLF": CLEAN.replace("\n", "\r\n"),
        "CR": CLEAN.replace("\n", "\r"),
        "no last line feed": CLEAN.rstrip(),
        "semicolons": semicolons,
        "bars": semicolons.replace(";", "|"),
        "sep": "sep=^\n" + semicolons.replace(";", "^"),
        "title rows": "Terms, as of May\nLabel\n\n" + semicolons,
        "empty rows and columns": ";;;\n;id;;label;\n;theme:a;;Économie;\n;;;;\n\n;theme:b;;Trade, aid;\n",
        "spaces and case": ' ID , Label\u00a0\ntheme:a , Économie\u00a0\ntheme:b, "Trade,  aid" \n',
        "columns swapped": 'label,id\nÉconomie,theme:a\n"Trade, aid",theme:b\n',
        "separator at each end": 'id,label\ntheme:a,Économie,\ntheme:b,"Trade, aid",\n',
        "line break in a value": 'id,label\ntheme:a,Économie\ntheme:b,"Trade,\naid"\n',
        "guarded as a formula": CLEAN.replace("Économie", '="Économie"'),
        "two exports joined": '\ufeff"id","label"\ntheme:a,Économie\n\ufeff"id","label"\ntheme:b,"Trade, aid"\n',
        "header repeated": 'id,label\ntheme:a,Économie\nid,label\ntheme:b,"Trade, aid"\n',
    }
    for name, content in variants.items():
        site.sql("DELETE FROM term WHERE scheme = 'theme'")
        assert read(site, content) == ({"a": "Économie", "b": "Trade, aid"}, []), name


@pytest.mark.parametrize(
    ("encoding", "label"),
    [
        ("cp1252", "“Côte d’Ivoire”"),
        ("macintosh", "Économie"),
        ("cp1250", "Łódź"),
        ("cp1251", "Экономика"),
        ("cp1253", "Οικονομία"),
        ("cp850", "Société"),
        ("shift_jis", "経済表"),
        ("gbk", "经济发展"),
    ],
)
def test_a_table_in_another_encoding_is_refused_at_its_line_until_the_ticket_names_that(site, encoding, label):
    rows = "".join(f"theme:t{number},Plain\r\n" for number in range(9000))
    path = site.write("terms.csv", f"id,label\r\n{rows}theme:a,{label}\r\n".encode(encoding))
    [problem] = site.load("vocabulary", path)["problems"]
    assert (problem["code"], problem["line"], labels(site)) == ("malformed_file", 9002, {})
    assert "option `encoding`" in problem["hint"] and "windows-1252" in problem["hint"]
    assert (site.load("vocabulary", path, encoding=encoding)["problems"], labels(site)["a"]) == ([], label)


def test_utf_16_without_its_mark_must_be_named(site):
    path = site.write("terms.csv", CLEAN.encode("utf-16-le"))
    [problem] = site.load("vocabulary", path)["problems"]
    assert "UTF-16 that needs the option `encoding`" in problem["message"]
    assert (site.load("vocabulary", path, encoding="UTF-16LE")["problems"], labels(site)["a"]) == ([], "Économie")


@pytest.mark.parametrize("name", ["klingon", "utf-8//IGNORE", ""])
def test_an_encoding_that_iconv_does_not_know_is_refused(site, name):
    [problem] = site.load("vocabulary", site.write("terms.csv", CLEAN), encoding=name)["problems"]
    assert (problem["code"], "windows-1252" in problem["hint"]) == ("invalid_ticket", True)


def test_a_quotation_mark_inside_a_value_is_kept(site):
    found, problems = read(site, 'id,label\ntheme:a,5" disk\ntheme:b,The "b" side\ntheme:c,"a ""b"" c"\n')
    assert (found, problems) == ({"a": '5" disk', "b": 'The "b" side', "c": 'a "b" c'}, [])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ('theme:b,"Open\ntheme:c,C\n', "is not closed before the end of the file"),
        ('theme:b,"Open\ntheme:c,C\ntheme:d,"D"\n', "runs on to a stray one on line 6"),
        ('theme:b,"Open" door\ntheme:c,C\n', "goes on after the closing one"),
        ("theme:b,Trade, aid\n", '"aid" is left over'),
    ],
)
def test_a_row_whose_values_would_slip_is_refused_with_its_line(site, rows, cause):
    (problem,) = refusal(site, 'id,label\ntheme:a,"Two\nlines"\n' + rows)
    assert (problem["code"], problem["line"]) == ("malformed_file", 4)
    assert cause in problem["message"]


@pytest.mark.parametrize(
    ("first", "between"), [("Open", "theme:b,B"), ("Open", ""), ("Open", "theme:b"), ("Open, wide", "theme:b,B")]
)
def test_two_stray_quotation_marks_that_pair_up_are_an_error(site, first, between):
    (problem,) = refusal(site, f'id,label\ntheme:a,"{first}\n{between}\ntheme:c,5"\n')
    assert "join lines 2 to 4" in problem["message"]


def test_nothing_is_left_out_without_a_warning(site):
    found, problems = read(site, "theme:z,Early,x\nid,label,,note\ntheme:a,A,stray,n\n")
    assert found == {"a": "A"}
    assert sorted((problem["line"], problem.get("column")) for problem in problems) == [
        (1, None),
        (2, "note"),
        (3, "C"),
    ]


def test_rows_are_whole_across_the_readers_buffers(site):
    expected = {str(number): f"é{'ж' * (number % 90)}, {number}" for number in range(3000)}
    rows = "".join(f'theme:{key},"{label}"\n' for key, label in expected.items())
    assert read(site, "id,label\n" + rows) == (expected, [])


@pytest.mark.parametrize("name", ["sampler.xlsx", "sampler.xls"])
def test_every_kind_of_cell_is_read_as_it_was_typed(site, name):
    found, problems = read(site, (DATA / name).read_bytes())
    assert found == {
        "text": "Économie ж 😀",
        "long": "x" * 9000 + "ж" * 9000,
        "rich": "plain bold",
        "whole": "9789264278325",
        "negative": "-12",
        "cents": "12.34",
        "padded": "0474-5574",
        "day": "2020-05-01",
        "old-day": "1873-05-01",
        "month": "2020-05",
        "true": "TRUE",
        "text-formula": "aé",
        "number-formula": "0.3",
        "merged-1": "Shared",
        "merged-2": "Shared",
        "hidden": "Hidden",
    }
    assert [(problem["sheet"], problem["row"]) for problem in problems] == [("Terms", 17)]


def test_dates_may_count_from_1904(site):
    def use_1904(book):
        book.epoch = CALENDAR_MAC_1904

    rows = [["id", "label"], ["theme:a", datetime.datetime.fromisoformat("2020-05-01T10:30")]]
    assert read(site, workbook({"Terms": rows}, use_1904)) == ({"a": "2020-05-01T10:30:00"}, [])


def test_strict_ooxml_with_escapes_runs_and_skipped_cells_is_read(site):
    rows = rows_of(
        escapes=text("a_x000D_\nb _x005F_x000D_ _xD83D__xDE00_ &amp; <![CDATA[<c>]]>"),
        runs='<c t="s"><v>0</v></c>',
        date='<c t="d"><v>2020-05-01T00:00:00.000</v></c>',
    )
    rows += f'<row r="9">{text("theme:far")}<c r="B9"><v>4.745574E6</v></c><c r="XFD9" s="3"/></row>'
    shared = '<si><r><t xml:space="preserve">東京 </t></r><r><rPr><b/></rPr><t>都</t></r><rPh><t>ト</t></rPh></si>'
    assert read(site, raw_workbook(rows, shared, namespaces=STRICT)) == (
        {"escapes": "a b _x000D_ 😀 & <c>", "runs": "東京 都", "date": "2020-05-01", "far": "4745574"},
        [],
    )


def test_styled_but_empty_rows_are_not_rows(site):
    site.configure(limits={"rows": 5})
    rows = rows_of(a=text("A")) + '<row s="1"><c s="1"/></row>' * 1_000_000
    assert read(site, raw_workbook(rows)) == ({"a": "A"}, [])


def test_a_cell_with_no_usable_value_is_named(site):
    rows = rows_of(a='<c t="e"><f>NA()</f><v>#N/A</v></c>', b="<c><f>A1</f><v/></c>")
    problems = refusal(site, raw_workbook(rows, name="R&amp;D"))
    assert [(problem["sheet"], problem["row"], problem["column"], problem["message"]) for problem in problems] == [
        ("R&D", 2, "label", "The cell shows the error #N/A."),
        ("R&D", 3, "label", "The cell has a formula whose result was not saved."),
    ]


def test_sheets_that_are_hidden_or_have_no_header_are_passed_over_with_a_warning(site):
    def hide(book):
        book["Old"].sheet_state = "hidden"

    sheets = {
        "Notes": [["Read me"]],
        "Empty": [],
        "Terms": [["id", "label"], ["theme:a", "A"]],
        "Old": [["id", "label"], ["theme:b", "B"]],
    }
    found, problems = read(site, workbook(sheets, hide))
    assert (found, [problem["sheet"] for problem in problems]) == ({"a": "A"}, ["Notes", "Old"])


def open_document():
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", "<document/>")
    return saved.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n", "PDF"),
        ("<!DOCTYPE html><html><body>404</body></html>", "HTML"),
        (open_document(), "OpenDocument"),
        ("", "empty"),
        ("theme:a,A\n", 'No row names the columns id and label. The first row is "theme:a, A".'),
        (raw_workbook(rows_of(a=text("&e;")), prologue='<!DOCTYPE x [<!ENTITY e "e">]>'), "could declare entities"),
        (raw_workbook(rows_of(a="<c>")), "not well-formed"),
        (raw_workbook(rows_of(a='<c t="s"><v>7</v></c>')), "a text that is not there"),
        ((DATA / "sampler.xls").read_bytes()[:9000], "damaged"),
        ((DATA / "sampler.xlsx").read_bytes()[:3000], "damaged"),
    ],
    ids=["pdf", "html", "ods", "empty", "headless", "entity", "broken", "lost text", "cut xls", "cut xlsx"],
)
def test_a_file_that_is_no_table_is_named_for_what_it_is(site, content, cause):
    (problem,) = refusal(site, content)
    assert problem["code"] == "malformed_file"
    assert cause in problem["message"]


@pytest.mark.parametrize(
    ("limit", "value", "content"),
    [
        ("rows", 2, CLEAN),
        ("document_bytes", 2000, 'id,label\ntheme:a,"' + "x\n" * 2000),
        ("document_bytes", 2000, raw_workbook(rows_of(a=text("A")), "<si><t>text</t></si>" * 2000)),
        ("unpacked_bytes", 20000, raw_workbook(rows_of(a=text("A")) + "<row/>" * 20000)),
        ("nesting", 32, raw_workbook("<a>" * 40 + "</a>" * 40)),
    ],
    ids=["rows", "row size", "shared texts", "unpacked size", "nesting"],
)
def test_a_table_past_a_limit_names_the_setting(site, limit, value, content):
    site.configure(limits={limit: value})
    (problem,) = refusal(site, content)
    assert problem["code"] == "limit_exceeded"
    assert f"limits.{limit}" in problem["message"] + problem["hint"]


@pytest.mark.parametrize("name", ["sampler.xlsx", "sampler.xls"])
def test_a_damaged_workbook_always_gets_an_answer(site, name):
    chance = random.Random(1)
    paths = []
    for number in range(150):
        damaged = bytearray((DATA / name).read_bytes())
        for _ in range(4):
            damaged[chance.choice([1, -1]) * chance.randrange(8, 3000)] = chance.randrange(256)
        paths.append(site.write(f"{number}-{name}", bytes(damaged)))
    event = site.check("vocabulary", *paths)
    assert event["status"] == "rejected"
    assert any("damaged" in problem["message"] for problem in event["problems"])


def test_a_cell_with_both_an_inline_text_and_a_value_is_read_once(site):
    cells = rows_of(
        a='<c t="inlineStr"><v>Ebb</v><is><t>Ebb</t></is></c>',
        b='<c t="inlineStr"><is><r><t>Neap </t></r><r><t>tide</t></r></is><v>0</v></c>',
        c='<c t="s"><v>0</v><is><t>stale</t></is></c>',
        d="<c><is><t>Flood</t></is></c>",
        e='<c t="inlineStr"><v>Slack</v></c>',
    )
    found, problems = read(site, raw_workbook(cells, shared="<si><t>Spring</t></si>"))
    assert (found, problems) == ({"a": "Ebb", "b": "Neap tide", "c": "Spring", "d": "Flood", "e": "Slack"}, [])


@pytest.mark.parametrize("folder", ["", "data/my%20parts/"])
def test_a_workbooks_parts_are_found_wherever_its_relationships_point(site, folder):
    assert read(site, raw_workbook(rows_of(a=text("Ebb")), folder=folder)) == ({"a": "Ebb"}, [])


def test_elapsed_time_keeps_its_whole_days(site):
    formats = {"a": "[h]:mm:ss", "b": "[hh]:mm", "c": "[mm]:ss", "d": "[Red][h]", "e": "h:mm"}

    def style(book):
        for row, code in enumerate(formats.values(), 2):
            book["Terms"].cell(row, 2).number_format = code

    found, _ = read(site, workbook({"Terms": [["id", "label"], *([f"theme:{key}", 2.0625] for key in formats)]}, style))
    assert found == dict.fromkeys("abcd", "49:30:00") | {"e": "01:30:00"}


@pytest.mark.parametrize(
    ("written", "meant"),
    [("\x93It\x92s\x94 \x96 c\x9cur\x85", "“It’s” – cœur…"), ("\x1b[1;31mRed\x1b[0m\x1b[K \x1b[sic]", "Red [sic]")],
)
def test_control_characters_that_mean_something_are_read_with_a_warning(site, written, meant):
    escaped = "".join(c if c.isprintable() else f"_x{ord(c):04X}_" for c in written)
    table = f"id,label\ntheme:a,{written}\n"
    for content in (table, table.encode("utf-16"), raw_workbook(rows_of(a=text(escaped)))):
        found, problems = read(site, content)
        assert (found, [problem["code"] for problem in problems]) == ({"a": meant}, ["encoding_repaired"])


def test_a_colour_code_is_dropped_wherever_a_block_of_the_file_ends(site):
    found, _ = read(site, "id,label\ntheme:a," + "x\x1b[31m" * 20000 + "\x1b[3")
    assert found == {"a": "x" * 20000 + "[3"}


def test_a_compound_file_with_a_very_long_directory_is_refused(site):
    count, sector, end, nothing = 200_000, 4096, 0xFFFFFFFE, 0xFFFFFFFF

    def entry(name, kind, right, child=nothing):
        name = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3I36xIQ", name, len(name), kind, 1, nothing, right, child, end, 0)

    streams = (
        entry("Workbook" if n == count else f"s{n}", 2, n + 1 if n < count else nothing) for n in range(1, count + 1)
    )
    directory = entry("Root Entry", 5, nothing, 1) + b"".join(streams)
    sectors, tables = len(directory) // sector + 1, 7
    chain = [0xFFFFFFFD] * tables + [*range(tables + 1, tables + sectors), end]
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack("<16x5H6x", 0x3E, 4, 0xFFFE, 12, 6)
    header += struct.pack("<16I", sectors, tables, tables, 0, sector, end, 0, end, 0, *range(tables))
    table = struct.pack(f"<{len(chain)}I", *chain).ljust(tables * sector, b"\xff")
    content = header.ljust(sector, b"\xff") + table + directory.ljust(sectors * sector, b"\0")
    [problem] = site.load("vocabulary", site.write("terms.xls", content))["problems"]
    assert problem["message"].startswith("The workbook is damaged")

"""The insides of two workbooks that have one of everything, in so few bytes that a fuzzer gets through them quickly."""

import struct

XLSX_PARTS = {
    "_rels/.rels": '<a><Relationship Id="1" Type="officeDocument" Target="xl/w"/></a>',
    "xl/_rels/w.rels": '<a><Relationship Id="1" Type="worksheet" Target="s"/><Relationship Id="2" Type="styles" '
    'Target="/xl/y"/><Relationship Id="3" Type="sharedStrings" Target="t"/></a>',
    "xl/w": '<a><workbookPr date1904="1"/><sheet name="S" id="1" state="visible"/></a>',
    "xl/y": '<a><numFmts><numFmt numFmtId="164" formatCode="[h]:mm;&quot;x&quot;0000\\-0"/></numFmts>'
    '<cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></a>',
    "xl/t": "<a><si><t>id</t></si><si><r><t>é_x000D_</t></r><rPh><t>e</t></rPh></si></a>",
}
XLSX_HEADER = '<row><c t="s"><v>0</v></c><c t="inlineStr"><is><t>label</t></is></c></row>'
XLSX_SHEETS = [
    '<row r="2"><c r="A2" s="1"><v>45000.5</v></c><c r="B2" s="2"><v>1.5E0</v></c></row></sheetData>',
    '<row hidden="1"><c t="b"><v>1</v></c><c t="e"><f/><v>#N/A</v></c></row></sheetData>',
    '<row><c t="d"><v>2024-05-12T10:00</v></c><c t="s"><v>1</v></c></row><row><c t="str"><f/></c></row></sheetData>'
    '<mergeCell ref="A2:A3"/>',
]


def xlsx_insides() -> list[bytes]:
    books = [XLSX_PARTS | {"xl/s": f"<a><sheetData>{XLSX_HEADER}{rest}</a>"} for rest in XLSX_SHEETS]
    return ["\0".join(f"{name}\0{text}" for name, text in parts.items()).encode() for parts in books]


def record(kind: int, layout: str, *values: object, tail: bytes = b"") -> bytes:
    content = struct.pack(f"<{layout}", *values) + tail
    return struct.pack("<HH", kind, len(content)) + content


def text(value: str) -> bytes:
    return struct.pack("<HB", len(value), 1) + value.encode("utf-16-le")


def xls_inside() -> bytes:
    """Records of [MS-XLS]: what all sheets share, and one sheet."""
    start, end = record(0x809, "HH", 0x600, 5), record(0x0A, "")
    shared = [
        start,
        record(0x22, "H", 1),
        record(0x41E, "H", 164, tail=text('[h]:mm;"x"0000\\-0')),
        *(record(0xE0, "HH", 0, number_format) for number_format in (0, 14, 164)),
        record(0xFC, "II", 2, 2, tail=text("id") + struct.pack("<HB", 5, 0) + b"la"),
        record(0x3C, "B", 0, tail=b"bel"),
    ]
    sheet = [
        start,
        *(record(0xFD, "HHHI", 0, column, 0, column) for column in (0, 1)),
        record(0x203, "HHHd", 1, 0, 1, 45000.5),
        record(0x27E, "HHHI", 1, 1, 2, 603),
        record(0xBD, "HHHIHIH", 2, 0, 0, 6, 1, 180002, 1),
        record(0x205, "HHHBB", 3, 0, 0, 7, 1),
        record(0x06, "HHHQ", 3, 1, 0, 0xFFFF << 48),
        record(0x207, "", tail=text("é")),
        record(0x204, "HHH", 4, 0, 0, tail=text("a\nb")),
        record(0x208, "H10xB", 4, 0x20),
        record(0xE5, "5H", 1, 3, 4, 1, 1),
        end,
    ]

    def sheet_entry(offset: int) -> bytes:
        return record(0x85, "I4B", offset, 0, 0, 1, 0, tail=b"S")

    return b"".join([*shared, sheet_entry(sum(map(len, [*shared, sheet_entry(0), end]))), end, *sheet])


def xls_file() -> bytes:
    """That stream in the small sectors of a compound file, after [MS-CFB]."""
    stream, last = xls_inside().ljust(512, b"\0"), 0xFFFFFFFE

    def entry(name: str, child: int, start: int) -> bytes:
        return struct.pack("<68s3I36xIQ", name.encode("utf-16-le"), last, last, child, start, len(stream))

    header = struct.pack("<QH20xH12xII8xI4xI4xI", 0xE11AB1A1E011CFD0, 0, 9, 1, 1, 2, last, 0)
    fat, small_fat = struct.pack("<4I", *[last] * 4), struct.pack("<8I", *range(1, 8), last)
    sectors = [header, fat, entry("Root Entry", 1, 3) + entry("Workbook", last, 0), small_fat, stream]
    return b"".join(sector.ljust(512, b"\0") for sector in sectors)

"""Writes sampler.xlsx and sampler.xls, through LibreOffice so that formulas have their results.

Run from tests/system: python -m data.tables.make_sampler
"""

import datetime
import shutil
import tempfile
from pathlib import Path

from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from workbooks import saved_by_libreoffice, workbook

CELLS = {
    "text": ("Économie ж 😀", None),
    "long": ("x" * 9000 + "ж" * 9000, None),
    "rich": (CellRichText("plain ", TextBlock(InlineFont(b=True), "bold")), None),
    "whole": (9789264278325, None),
    "negative": (-12, None),
    "cents": (12.34, None),
    "padded": (4745574, "0000-0000"),
    "day": (datetime.date(2020, 5, 1), "dd/mm/yyyy"),
    "old-day": (datetime.date(1873, 5, 1), "yyyy-mm-dd"),
    "month": (datetime.date(2020, 5, 1), "mmm-yy"),
    "true": (True, None),
    "text-formula": ('="a"&"é"', None),
    "number-formula": ("=0.1+0.2", None),
    "merged-1": ("Shared", None),
    "merged-2": (None, None),
    "hidden": ("Hidden", None),
}


def finish(book):
    sheet = book["Terms"]
    for row, (_, number_format) in enumerate(CELLS.values(), 2):
        sheet.cell(row, 2).number_format = number_format or "General"
    sheet.merge_cells(f"B{len(CELLS) - 1}:B{len(CELLS)}")
    sheet.row_dimensions[len(CELLS) + 1].hidden = True


with tempfile.TemporaryDirectory() as folder:
    source = Path(folder) / "sampler.xlsx"
    rows = [[f"theme:{key}", value] for key, (value, _) in CELLS.items()]
    source.write_bytes(workbook({"Terms": [["id", "label"], *rows]}, finish))
    for extension in ("xlsx", "xls"):
        shutil.copy(saved_by_libreoffice(source, extension, Path(folder) / "saved"), Path(__file__).parent)

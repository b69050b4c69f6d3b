"""Workbooks for the tests: by openpyxl, as raw XML, and as LibreOffice saves them."""

import io
import shutil
import subprocess
import zipfile

import openpyxl
import pytest

TRANSITIONAL = (
    "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
)
STRICT = ("http://purl.oclc.org/ooxml/spreadsheetml/main", "http://purl.oclc.org/ooxml/officeDocument/relationships")


def workbook(sheets, change=None):
    """The bytes of an .xlsx file, from lists of rows by sheet name. `change` gets the workbook before it is saved."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def raw_workbook(rows, shared="", prologue="", namespaces=TRANSITIONAL, name="Terms", folder="xl/"):
    """An .xlsx file whose one sheet has the XML `rows`, and whose shared strings are the XML `shared`."""
    main, office = namespaces

    def relationships(*targets):
        entries = "".join(f'<Relationship Id="{kind}" Type="{office}/{kind}" Target="{to}"/>' for kind, to in targets)
        package = "http://schemas.openxmlformats.org/package/2006/relationships"
        return f'<Relationships xmlns="{package}">{entries}</Relationships>'

    parts = {
        "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>',
        "_rels/.rels": relationships(("officeDocument", f"{folder}workbook.xml")),
        f"{folder}workbook.xml": f'<workbook xmlns="{main}" xmlns:r="{office}">'
        f'<sheets><sheet name="{name}" sheetId="1" r:id="worksheet"/></sheets></workbook>',
        f"{folder}_rels/workbook.xml.rels": relationships(
            ("worksheet", f"/{folder}one.xml"), ("sharedStrings", "texts.xml")
        ),
        f"{folder}one.xml": f'{prologue}<x:worksheet xmlns:x="{main}" xmlns="{main}">'
        f"<x:sheetData>{rows}</x:sheetData></x:worksheet>",
        f"{folder}texts.xml": f'<sst xmlns="{main}">{shared}</sst>',
    }
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, text in parts.items():
            archive.writestr(path.replace("%20", " "), text)
    return saved.getvalue()


def saved_by_libreoffice(path, extension, folder):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", extension, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return folder / f"{path.stem}.{extension}"

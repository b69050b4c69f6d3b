"""Writes serials.xlsx beside this script. Needs openpyxl. The serials and their ISSNs are made up."""

from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

COLUMNS = [
    "ISSN", "ISSN-L", "Is translation of", "Other media", "Medium", "Availability", "IGO", "AuthorID 1", "AuthorID 2",
    "IGO Main theme 1", "IGO Main theme 2", "Country", "Region", "Nature of Information", "Periodicity", "DOI",
    "Master Language 1", "Master Main Title 1", "Master Marketing blurb 1",
    "Language 2", "Main Title 2", "Marketing blurb 2",
]  # fmt: skip

MASTER = {"IGO": "igo:oecd", "AuthorID 1": "organization:coastal-institute", "IGO Main theme 1": "theme:fisheries"}


def row(issn: str, medium: str, language: str, title: str, more: dict[str, str]) -> dict[str, str]:
    return {
        "ISSN": issn,
        "Medium": medium,
        "Availability": "published",
        "Master Language 1": language,
        "Master Main Title 1": title,
        **more,
    }


STUDIES = {
    "DOI": "10.5555/coastal-studies",
    "Country": "Canada; Norway",
    "Region": "region:north-atlantic",
    "Master Marketing blurb 1": "Studies of ports, fleets and the towns that live by them.",
}
YEARBOOK = {
    "Periodicity": "annual",
    "Nature of Information": "form:statistics",
    "Language 2": "fr",
    "Main Title 2": "Annuaire des pêches",
}
REVIEW = {
    "Periodicity": "quarterly",
    "AuthorID 2": "organization:harbour-council",
    "IGO Main theme 2": "theme:maritime-transport",
}
TABS = {
    "Book series": [
        row("9999-0016", "pdf", "en", "Coastal Studies", MASTER | STUDIES),
        row("9999-0024", "print", "en", "Coastal Studies", {"Other media": "9999-0016"}),
        row("9999-0032", "pdf", "fr", "Études côtières", {"Is translation of": "9999-0016"}),
        row("9999-0040", "print", "fr", "Études côtières", {"Other media": "9999-0032"}),
    ],
    "Periodicals": [row("9999-0059", "pdf", "en", "Fisheries Yearbook", MASTER | YEARBOOK)],
    "Journal": [row("9999-0067", "pdf", "en", "Harbour Review", MASTER | REVIEW)],
}


def main() -> None:
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    for name, rows in TABS.items():
        sheet = workbook.create_sheet(name)
        columns = [column for column in COLUMNS if (name, column) != ("Book series", "Periodicity")]
        sheet.append(columns)
        for values in rows:
            sheet.append([values.get(column) for column in columns])
        sheet.freeze_panes = "B2"
        for number, cells in enumerate(sheet.columns, 1):
            cells[0].font = Font(bold=True)
            # Formatted as text, a column keeps an ISSN as it is typed.
            dimensions = sheet.column_dimensions[get_column_letter(number)]
            dimensions.width = max(len(cell.value or "") for cell in cells) + 3
            dimensions.number_format = "@"
            for cell in cells:
                cell.number_format = "@"
    workbook.save(Path(__file__).with_name("serials.xlsx"))


if __name__ == "__main__":
    main()

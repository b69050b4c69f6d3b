"""Writes Digital Commons archives of any size, the way the exporter does."""

import zlib
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

SITE = "https://commons.example.org"
SENTENCE = "Rainfall at the upland stations varied more from year to year than the early surveys had assumed. "
LISTS = {"authors": "author", "keywords": "keyword", "disciplines": "discipline", "supplemental_files": "file"}


def pdf(words):
    """Bytes that pass for a PDF, and differ with the words."""
    return f"%PDF-1.4\n% {words}\n%%EOF\n".encode()


def element(name, value):
    tag = name.replace("_", "-")
    if value is None:
        return ""
    if name == "fields":
        inner = "".join(field(key, values) for key, values in value.items())
    elif isinstance(value, dict):
        inner = "\n" + "".join(element(key, part) for key, part in value.items())
    elif isinstance(value, list):
        inner = "\n" + "".join(element(LISTS[name], item) for item in value)
    else:
        inner = escape(escape(value)) if name.endswith("url") else escape(str(value))
    return f"<{tag}>{inner}</{tag}>\n"


def field(name, values):
    values = values if isinstance(values, list) else [values]
    return f'<field name={quoteattr(name)} type="string">\n{"".join(element("value", v) for v in values)}</field>\n'


def metadata(path, **elements):
    """A metadata.xml. Keywords add elements or replace the usual ones (_ for -); None leaves one out."""
    publication, label = path.split("/")[0], path.rsplit("/", 1)[-1]
    document = {
        "title": f"Article {path}",
        "publication_date": "2003-07-01T00:00:00-07:00",
        "coverpage_url": f"{SITE}/{path}",
        "label": label,
        "document_type": "article",
        "articleid": 1000,
        "publication_title": f"Publication {publication}",
        "context_key": zlib.crc32(path.encode()) * 1000 + len(path),
        "submission_path": path,
        **elements,
    }
    return f"<?xml version='1.0' encoding='iso-8859-1' ?>\n<documents>{element('document', document)}</documents>"


def write_document(archive, path, files=None, **elements):
    """Writes a document's folder, with `files` by name, and returns the archive's folder."""
    folder = Path(archive) / path
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "metadata.xml").write_text(metadata(path, **elements), encoding="utf-8")
    for name, content in (files or {}).items():
        (folder / name).write_bytes(content)
    return Path(archive)


def generated_path(number, name="gen"):
    """The path of a generated archive's document. Of ten, seven are in a series, two in a journal, one in an event."""
    if number % 10 < 7:
        return f"{name}_series{number // 2000}/{number + 1}"
    if number % 10 < 9:
        return f"{name}_journal/vol{number // 400 + 1}/iss{number // 100 % 4 + 1}/{number % 100}"
    return f"{name}_event/{1990 + number // 1000 % 30}/track{number % 3}/{number + 1}"


def generate(archive, count, name="gen", edition=1, full_texts=False, abstract_sentences=12):
    """Writes `count` documents like real ones, the same each time, and returns the archive's folder.

    Archives with different names share no record. Another `edition` changes every title.
    """
    for number in range(count):
        path = generated_path(number, name)
        date = f"{1990 + number % 30}-{number % 12 + 1:02}-01T00:00:00-08:00"
        authors = [
            {
                "email": f"author{k}@example.org",
                "institution": "Example University",
                "lname": f"Author {k}",
                "fname": "A.",
            }
            for k in range(number % 997, number % 997 + number % 4)
        ]
        write_document(
            archive,
            path,
            files={"fulltext.pdf": pdf(path)} if full_texts else None,
            title=f"Survey {number} of the Rhône’s uplands, edition {edition}",
            publication_date=date,
            authors=authors,
            keywords=[f"keyword {k}" for k in range(number % 50, number % 50 + 5)],
            disciplines=["Hydrology"],
            abstract=f"<p>Survey {number}. {SENTENCE * abstract_sentences}</p>"
            + "<p><em>In situ.</em></p>" * (number % 2),
            coverpage_url=f"https://{name}.example.org/{path}",
            articleid=1000 + number,
            submission_date="2005-07-11T06:41:12-07:00",
            context_key=100000 + number,
            fields={"publication_date": date, "peer_reviewed": "true", "department": "Geography"}
            | ({"doi": f"10.5555/{name}.{number}"} if number % 5 == 0 else {}),
        )
    return Path(archive)

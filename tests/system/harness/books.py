"""Makes book files for tests and benchmarks.

site.load("vocabulary", site.write("vocabulary.csv", books.VOCABULARY))
site.load("books", *books.write(site.inbox, 7, languages=3, components=23))
site.show(books.isbn(7, "fr"))
"""

from dataclasses import dataclass
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

LANGUAGES = ["en", "fr", "es", "de", "it", "pt", "ru", "ar", "zh", "ja"]
VOCABULARY = """id,label
organization:press,Test Press
organization:institute,Test Institute
person:1,First Author
theme:health,Health
theme:trade,Trade
region:africa,Africa
region:europe,Europe
form:report,Report
form:statistics,Statistics
"""
WORK_FIELDS = "<igo>igo:oecd</igo>\n<author>organization:press</author>\n<theme>theme:health</theme>"
SENTENCE = "Données, análisis and findings of {}, compared across countries and over time. "


def isbn(number, language="en", format=0):
    """A valid ISBN-13 for each book number below 10,000,000, each language of LANGUAGES and each format below 10."""
    stem = f"979{number:07}{LANGUAGES.index(language)}{format}"
    assert len(stem) == 12
    return stem + str(-sum(int(digit) * (3 if i % 2 else 1) for i, digit in enumerate(stem)) % 10)


def issn(number):
    digits = f"9{number:06}"
    check = -sum(int(digit) * (8 - place) for place, digit in enumerate(digits)) % 11
    return f"{digits[:4]}-{digits[4:]}{'0123456789X'[check]}"


def doi(number, language="en", component=None):
    return f"10.5555/{number}-{language}" + ("" if component is None else f"-{component}")


def element(name, value, **attributes):
    """An element with text in it; nothing if the value is None."""
    written = "".join(f" {key}={quoteattr(text)}" for key, text in attributes.items())
    return "" if value is None else f"<{name}{written}>{escape(str(value))}</{name}>"


@dataclass
class Component:
    """`extra` is XML; `children` are a section's components."""

    title: str
    doi: str | None = None
    kind: str = "chapter"
    extra: str = ""
    children: tuple = ()

    def xml(self):
        start = f"<{self.kind}>{element('title', self.title)}{element('doi', self.doi)}{self.extra}"
        return "".join([start, *(f"\n{child.xml()}" for child in self.children), f"</{self.kind}>"])


def chapter(number, language, position, abstracts=False):
    """The chapter that `version` makes at this position, counted from 1."""
    title = f"Chapter {position} of book {number} ({language})"
    extra = (
        element("abstract", SENTENCE.format(title) * 6 if abstracts else None)
        + element("filename", f"{number}-{language}-{position}.pdf")
        + element("startPage", position * 10)
        + element("endPage", position * 10 + 9)
    )
    return Component(title, doi(number, language, position), extra=extra)


def version(
    number, language="en", components=0, *, master="en", abstracts=False, title=None, root=None, formats=1, extra=""
):
    """One language version as XML. `components` is a number of chapters or a list of Component; `extra` is XML."""
    if isinstance(components, int):
        components = [chapter(number, language, position + 1, abstracts) for position in range(components)]
    root = root or "standaloneMonograph"
    title = title or f"Book {number} ({language})"
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f"<{root}>",
        WORK_FIELDS if language == master else element("isTranslationOf", isbn(number, master)),
        element("language", language),
        element("title", title),
        element("abstract", SENTENCE.format(title) * 10 if abstracts else None),
        element("doi", doi(number, language)),
        "<publisher>organization:press</publisher>",
        "<publicationDate>2024-05-12</publicationDate>",
        *(
            f'<format type="{medium}">{element("isbn13", isbn(number, language, index))}'
            f"<filename>{number}-{language}.{medium}</filename></format>"
            for index, medium in enumerate(["pdf", "epub", "html"][:formats])
        ),
        extra,
        *(component.xml() for component in components),
        f"</{root}>",
    ]
    return "".join(f"{line}\n" for line in lines if line)


def write(folder, number, languages=1, components=0, **options):
    """Writes NUMBER-LANGUAGE.xml for the first `languages` of LANGUAGES, or for a list of them. Returns the paths."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    paths = []
    for language in LANGUAGES[:languages] if isinstance(languages, int) else languages:
        paths.append(Path(folder) / f"{number}-{language}.xml")
        paths[-1].write_text(version(number, language, components, **options), encoding="utf-8")
    return paths

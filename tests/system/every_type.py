"""Seeded tickets of every type over a few records, so that they often change and depend on each other's."""

import random
from dataclasses import dataclass

from harness import bepress, books, marc
from workbooks import workbook

SERIES = ["9999-0016", "9999-0024"]
THEMES = ["theme:health", "theme:new1", "theme:new2"]
LANGUAGES = ["en", "fr", "es"]


@dataclass
class Draft:
    type: str
    paths: list
    options: dict

    def load(self, site, **more):
        return site.load(self.type, *self.paths, **self.options, **more)


class Drafts:
    """Each method named in KINDS writes a ticket's files into a folder of its own."""

    KINDS = ["vocabulary", "serials", "books", "translation", "full_text", "slugs", "split", "store", "bepress"]

    def __init__(self, site, seed):
        self.site = site
        self.random = random.Random(seed)
        self.count = 0
        self.splits = []
        site.load("vocabulary", site.write("base.csv", books.VOCABULARY))

    def make(self, kind):
        self.count += 1
        return getattr(self, kind)()

    def write(self, name, content):
        return self.site.write(f"{self.count}/{name}", content)

    def some(self, values):
        return self.random.sample(list(values), self.random.randint(1, len(values)))

    def word(self):
        return self.random.choice(["Río", "Œuvre", "O'Neill \\ 100%"])

    def vocabulary(self):
        rows = "".join(f"{theme},{theme[6:]} {self.word()}\n" for theme in self.some(THEMES))
        return Draft("vocabulary", [self.write("terms.csv", f"id,label\n{rows}")], {})

    def serials(self):
        headings = ["ISSN", "Medium", "Availability", "IGO", "AuthorID 1", "IGO Main theme 1", "Periodicity"]
        rows = [[*headings, "Master Language 1", "Master Main Title 1"]]
        for issn in self.some(SERIES):
            terms = ["pdf", "published", "oecd", "organization:press", self.theme(), "annual"]
            rows.append([issn, *terms, "en", f"Series {self.word()}"])
        return Draft("serials", [self.write("serials.xlsx", workbook({"Book Series": rows}))], {"confirm_reload": True})

    def theme(self):
        return self.random.choice([THEMES[0], *THEMES])

    def version(self, number, language, components, extra=""):
        in_series = number % 2
        text = books.version(
            number,
            language,
            components,
            title=f"{self.word()} {number}",
            root="seriesBook" if in_series else None,
            extra=extra + (books.element("issn", SERIES[number // 2]) if in_series else ""),
        )
        return self.write(f"{number}-{language}.xml", text)

    def books(self):
        number, components = self.random.randrange(4), self.random.choice([2, 2, 3])
        paths = [self.version(number, "en", components, books.element("theme", self.theme()))]
        paths += [self.version(number, language, components) for language in LANGUAGES[1 : self.random.randint(1, 3)]]
        if self.random.random() < 0.5:
            paths.append(self.write(f"{number}-en.pdf", bepress.pdf(self.word())))
        retired = [books.doi(number, language, 3) for language in LANGUAGES]
        return Draft("books", paths, {"confirm_reload": True, "retire_dois": retired})

    def translation(self):
        path = self.version(self.random.randrange(4), self.random.choice(LANGUAGES[1:]), self.random.choice([0, 2, 2]))
        return Draft("books", [path], {"confirm_reload": True})

    def full_text(self):
        path = self.write(f"{self.random.randrange(4)}-en-1.pdf", bepress.pdf(self.word()))
        return Draft("books", [path], {"confirm_reload": True})

    def slugs(self):
        rows = "".join(f"a.{n},{self.word()},{self.random.choice(['', 'fr'])}\n" for n in self.some(range(4)))
        return Draft("slugs", [self.write("slugs.csv", f"slug,label,language\n{rows}")], {})

    def split(self):
        records = b"".join(marc.numbered(n, title=self.word()) for n in self.some(range(4)))
        return Draft("metadata.split", [self.write("records.mrc", records)], {"format": "marc490", "prefix": "a"})

    def store(self):
        return Draft("metadata.store", [], {"split": self.random.choice(self.splits or ["none"]), "approve": "all"})

    def bepress(self):
        archive = self.site.inbox / str(self.count)
        for path in self.some(["notes/vol1/iss1/1", "notes/vol1/iss1/2", "notes/vol2/iss1/1", "papers/1"]):
            authors = [{"email": "author@example.org", "lname": self.word()}]
            files = {"fulltext.pdf": bepress.pdf(self.word())}
            bepress.write_document(archive, path, files, title=self.word(), authors=authors)
        return Draft("bepress", [archive], {})

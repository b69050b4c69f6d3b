"""Mixed tickets whose outcomes depend on their order within a key, and on whether a cancel came in time."""

import io
import json
import random
import zipfile
from collections import defaultdict
from dataclasses import dataclass

from harness import bepress, books, feeds, marc
from workbooks import workbook

KEYS = 48
STOCK = 8_000_000  # the number of the first book that is there before the run
JUNK = [b"", b"\x00\xff\xfe binary", b"not JSON", b"[1, 2]"]


def series_workbook(number, title):
    row = {
        "ISSN": books.issn(number),
        "Medium": "pdf",
        "Availability": "published",
        "IGO": "oecd",
        "AuthorID 1": "organization:press",
        "IGO Main theme 1": "theme:health",
        "Periodicity": "annual",
        "Master Language 1": "en",
        "Master Main Title 1": title,
    }
    return workbook({"Book series": [list(row), list(row.values())]})


def journal_archive(number, articles, edition, email=None):
    """A zip of a Digital Commons journal in two issues, with full texts."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for label in range(1, articles + 1):
            path = f"journal{number}/vol1/iss{label % 2 + 1}/{label}"
            authors = [{"fname": "A.", "lname": f"Author {label}", "email": email}]
            document = bepress.metadata(path, title=f"{path}, {edition}", authors=authors)
            archive.writestr(f"{path}/metadata.xml", document)
            archive.writestr(f"{path}/fulltext.pdf", bepress.pdf(path))
    return packed.getvalue()


def tied_products(numbers):
    return feeds.onix(
        *(feeds.product(each, related=feeds.related_product("06", books.isbn(each, format=1))) for each in numbers)
    )


@dataclass(frozen=True)
class Posting:
    key: str
    value: bytes


class Supplier:
    """Tells one story after another under its own key. Each story is a few tickets about records of its own."""

    def __init__(self, workload, key):
        self.workload = workload
        self.key = key
        self.values = self._stories()

    def _stories(self):
        stories = [self.translated] * 4 + [self.reloaded] * 3 + [self.illustrated, self.mended] * 2
        stories += [self.relabelled, self.reverted, self.repeated, self.junk]
        stories += [self.described, self.catalogued] + [self.serialised, self.archived] * 2
        stories += [self.traded, self.deposited] * 2
        stories += [self.doubted, self.doubted_elsewhere, self.withdrawn, self.thinned, self.removed, self.forgotten]
        while True:
            yield from self.workload.random.choice(stories)(self.workload.next_number())

    def ticket(self, type, files, /, id=None, **options):
        serial = self.workload.next_number()
        paths = [self.workload.write(f"{serial}/{name}", content) for name, content in files.items()]
        ticket = {
            "id": id or f"T-{serial}",
            "type": type,
            "user": self.key,
            "options": options,
            "context": {"serial": serial},
        }
        return json.dumps(ticket | ({"files": [path.as_uri() for path in paths]} if paths else {})).encode()

    def book(self, number, languages, chapters, title=None, files=None, **keywords):
        """In our own XML, unless there are `files` that say the same."""
        files = files or {f"{each}.xml": books.version(number, each, chapters, title=title) for each in languages}
        value = self.ticket("books", files, **keywords)
        versions = {each: (title or f"Book {number} ({each})", chapters) for each in languages}
        self.workload.expect(number, versions)
        self.workload.book_of[json.loads(value)["id"]] = number
        return value

    def traded(self, number):
        def products(chapters):
            original = feeds.related_work("29", books.isbn(number))
            for language, related in (("en", ""), ("fr", original)):
                content = feeds.chapters(number, language, chapters)
                yield feeds.product(number, language, doi=True, content=content, related=related)

        for chapters in (3, 5):
            feed = {"onix.xml": feeds.onix(*products(chapters))}
            yield self.book(number, ["en", "fr"], chapters, files=feed, confirm_reload=True)

    def deposited(self, number):
        def record(language):
            original = feeds.translation_of(books.doi(number)) if language != "en" else ""
            isbn = books.element("isbn", books.isbn(number, language))
            return feeds.book(number, language, *feeds.items(number, language, 4), isbns=isbn, extra=original)

        yield self.book(number, ["en", "fr"], 4, files={"deposit.xml": feeds.deposit(record("en"), record("fr"))})
        yield self.book(number, ["es"], 4, files={"harvest.xml": feeds.harvest(record("es"))})

    def translated(self, number):
        chapters = self.workload.random.randrange(12)
        for language in ("en", "fr", "es"):
            yield self.book(number, [language], chapters)

    def reloaded(self, number):
        yield self.book(number, ["en", "fr"], 4)
        yield self.book(number, ["en"], 4, "Second edition", id=f"reload-{number}")
        yield self.book(number, ["en"], 4, "Second edition", id=f"reload-{number}", confirm_reload=True)
        yield self.book(number, ["en", "fr"], 5, "Third edition", confirm_reload=True)

    def illustrated(self, number):
        yield self.book(number, ["en"], 2, dry_run=True)
        files = {"en.xml": books.version(number, "en", 2), f"{number}-en.pdf": f"%PDF {number}"}
        yield self.book(number, ["en"], 2, files=files)
        yield self.ticket("books", {f"{number}-en-1.pdf": f"%PDF {number}, chapter 1"})

    def mended(self, number):
        files = {"en.xml": books.version(number, "en", 3), "fr.xml": books.version(number, "fr", 2)}
        yield self.ticket("books", files, id=f"mended-{number}")
        yield self.book(number, ["en", "fr"], 3, id=f"mended-{number}")

    def relabelled(self, number):
        for label in ("Draft", "Final"):
            yield self.ticket("vocabulary", {"terms.csv": f"id,label\ntheme:t{number},{label} {number}\n"})

    def reverted(self, number):
        yield self.book(number, ["en"], 3)
        yield self.book(number, ["fr"], 3, id=f"regretted-{number}")
        yield self.ticket("revert", {}, ticket=f"regretted-{number}")

    def doubted(self, number):
        """Whichever wins, the second posting must not be cancelled."""
        yield self.book(number, ["en", "fr", "es"], 30, id=f"doubted-{number}")
        yield self.ticket("cancel", {}, ticket=f"doubted-{number}")
        yield self.book(number, ["en"], 2, id=f"doubted-{number}")

    def doubted_elsewhere(self, number):
        yield self.book(number, ["en", "fr", "es"], 30, id=f"doubted-{number}")
        yield Posting(f"desk-{number}", self.ticket("cancel", {}, ticket=f"doubted-{number}"))

    def withdrawn(self, number):
        yield self.ticket("bepress", {"journal.zip": journal_archive(number, 3, "draft")}, files="archive")
        yield self.ticket("withdraw", {}, records=[f"journal{number}/vol1/iss2"])
        yield self.ticket("remove", {}, records=[f"journal{number}/vol1/iss2/1"], confirm_reload=True)
        yield self.ticket("reinstate", {}, records=[f"journal{number}/vol1/iss2"])

    def forgotten(self, number):
        address = f"author{number}@example.org"
        yield self.ticket("bepress", {"journal.zip": journal_archive(number, 2, "final", address)}, files="archive")
        yield self.ticket("erase", {}, email=address, confirm_reload=True)

    def thinned(self, number):
        yield self.book(number, ["en", "fr"], 2)
        self.workload.expect(number, {"en": (f"Book {number} (en)", 2)})
        dois = [books.doi(number, "fr", chapter) for chapter in (None, 1, 2)]
        options = {"records": [books.isbn(number, "fr")], "level": "version", "retire_dois": dois}
        yield self.ticket("remove", {}, id=f"thinned-{number}", confirm_reload=True, **options)
        yield self.ticket("revert", {}, ticket=f"thinned-{number}")

    def removed(self, number):
        yield self.book(number, ["en"], 0)
        yield self.ticket("slugs", {"slugs.csv": f"slug\ngone.{number}\n"})
        options = {"records": [books.isbn(number), f"gone.{number}"], "retire_dois": [books.doi(number)]}
        yield self.ticket("remove", {}, confirm_reload=True, **options)
        yield self.ticket("slugs", {"slugs.csv": f"slug,label\ngone.{number},Back\n"})

    def described(self, number):
        yield self.ticket("slugs", {"slugs.csv": f"slug\nscan.{number}\n"})
        table = f"objid,dc:title\nscan.{number},Title {number}\n"
        yield self.ticket("metadata.split", {"dc.csv": table}, id=f"split-{number}", format="csvdc")
        yield self.ticket("metadata.store", {}, split=f"split-{number}", approve="all")

    def catalogued(self, number):
        names = [f"{number}-{index}" for index in range(8)]
        yield self.ticket("slugs", {"slugs.csv": "slug\n" + "".join(f"map.{name}\n" for name in names)})
        records = b"".join(map(marc.numbered, names))
        yield self.ticket("metadata.split", {"maps.mrc": records}, id=f"split-{number}", format="marc490", prefix="map")
        yield self.ticket("metadata.store", {}, split=f"split-{number}", approve="all", exclude=[3])

    def serialised(self, number):
        yield self.ticket("serials", {"series.xlsx": series_workbook(number, "Studies")})
        volume = books.version(number, "en", 3, root="seriesBook", extra=books.element("issn", books.issn(number)))
        yield self.book(number, ["en"], 3, files={"en.xml": volume})
        yield self.ticket("serials", {"series.xlsx": series_workbook(number, "New Studies")}, confirm_reload=True)

    def archived(self, number):
        for articles, edition in ((3, "draft"), (6, "final")):
            yield self.ticket("bepress", {"journal.zip": journal_archive(number, articles, edition)}, files="archive")

    def repeated(self, number):
        value = self.book(number, ["en"], 1)
        yield value
        yield value

    def junk(self, number):
        yield JUNK[number % len(JUNK)]


class Workload:
    def __init__(self, site, seed, stock=0):
        """Its files go into the site's inbox. `stock` is how many books the catalogue starts with."""
        self.stock = range(STOCK, STOCK + stock)
        self._next_new = self.stock.stop
        self.write = site.write
        self.random = random.Random(seed)
        self.wholes = defaultdict(list)  # by book: what it may be between two tickets, as {language: (title, chapters)}
        self.book_of = {}  # by ticket id
        self._number = 0
        self._suppliers = [Supplier(self, f"supplier-{index}") for index in range(KEYS)]

    def next_number(self):
        self._number += 1
        return self._number

    def expect(self, number, versions):
        """These versions come together, or not at all."""
        self.wholes[number] += [earlier | versions for earlier in [{}, *self.wholes[number]]]

    def take(self, count):
        """The next messages. A supplier often posts several in a row, so that only their key keeps them in order."""
        postings = []
        while len(postings) < count:
            supplier = self.random.choice(self._suppliers)
            burst = min(self.random.randint(1, 6), count - len(postings))
            told = [next(supplier.values) for _ in range(burst)]
            postings += [each if isinstance(each, Posting) else Posting(supplier.key, each) for each in told]
        return postings

    def overlapping(self):
        """Two feeds, each of the whole stock in an order of its own and of some new books; and small tickets for books
        of the stock. They all leave the stock as it is, so their outcomes do not depend on who waits for whom."""
        feeds_of = []
        for _ in range(2):
            new = range(self._next_new, self._next_new + len(self.stock) // 4)
            self._next_new = new.stop
            feeds_of.append(self.random.sample([*self.stock, *new], len(self.stock) + len(new)))
        corrections = [self.random.sample(self.stock, 8) for _ in range(6)]
        postings = []
        for index, numbers in enumerate(feeds_of + corrections):
            sender = Supplier(self, f"trader-{index}")
            ticket = sender.ticket("books", {"onix.xml": tied_products(numbers)}, confirm_reload=True)
            postings.append(Posting(sender.key, ticket))
        return postings

    def again(self, posting):
        """The same ticket as a new message that can be told from the first."""
        ticket = json.loads(posting.value) | {"context": {"serial": self.next_number()}}
        return Posting(posting.key, json.dumps(ticket).encode())

"""Random sequences of loads and takedowns, held to a model of which withdrawals stand."""

import hashlib
import io
import random
import zipfile
from collections import Counter

import pytest

from harness import bepress, books, feeds
from harness.api import Api
from harness.books import doi, element, isbn
from harness.exports import FORMATS, SETTINGS
from harness.shelf import flatten
from harness.takedowns import WITHDRAWN
from workbooks import workbook

BOOKS, LANGUAGES, SERIAL = [1, 2], ["en", "fr"], "9999-0016"
ARTICLES = ["j/vol1/iss1/1", "j/vol1/iss1/2", "j/vol2/iss1/1"]
PATHS = [*ARTICLES, "j/vol1/iss1", "j/vol2/iss1", "j"]
KINDS = (
    ["xml"] * 3 + ["onix", "crossref", "serials"] + ["archive", "withdraw", "reinstate", "revert"] * 3 + ["remove"] * 2
)
STEPS = 70


class Model:
    """A withdrawal is (book,), (book, language), (book, language, format), (book, chapter), a path or an ISSN."""

    def __init__(self, site, seed):
        self.site = site
        self.random = random.Random(seed)
        self.standing = set()
        self.turned = {}  # by ticket, the withdrawals that it made or lifted
        self.count = 0
        self.files = {}  # by hash, the content and what it is the file of
        self.records = {}

    def write(self, name, content):
        return self.site.write(f"{self.count}/{name}", content)

    def pdf(self, owner):
        content = bepress.pdf(f"{owner} {self.count}")
        self.files[hashlib.sha256(content).hexdigest()] = content
        return content

    def pick(self):
        return self.random.choice(BOOKS), self.random.choice(["en", *LANGUAGES]), self.random.randrange(2)

    def xml(self):
        number, language, format = self.pick()
        availability = element("availability", self.random.choice([None, None, "forthcoming"]))
        paths = [self.write("book.xml", books.version(number, language, 2, formats=format + 1, extra=availability))]
        paths += [self.write(name, self.pdf(name)) for name in (f"{number}-{language}{end}.pdf" for end in ("", "-1"))]
        return self.site.load("books", *paths, confirm_reload=True), set()

    def onix(self):
        number, language, format = self.pick()
        related = feeds.related_work("29", doi(number)) if language != "en" else ""
        status = element("PublishingStatus", self.random.choice([None, "02", "04"]))
        product = feeds.product(
            number, language, format, doi=True, form=feeds.FORMS[format + 1], related=related, publishing=status
        )
        if language != "en" and not self.records.get(number):
            return self.xml()
        return self.site.load("books", self.write("feed.xml", feeds.onix(product)), confirm_reload=True), set()

    def crossref(self):
        number = self.random.choice(BOOKS)
        numbers = element("isbn", isbn(number), media_type="electronic")
        deposit = feeds.deposit(feeds.book(number, "en", *feeds.items(number, "en", 2), isbns=numbers))
        return self.site.load("books", self.write("deposit.xml", deposit), confirm_reload=True), set()

    def serials(self):
        row = {"ISSN": SERIAL, "Medium": "pdf", "Availability": "published", "IGO": "oecd", "Periodicity": "annual"}
        row |= {"AuthorID 1": "organization:press", "IGO Main theme 1": "theme:health", "Master Language 1": "en"}
        row["Master Main Title 1"] = f"Series {self.count}"
        path = self.write("serials.xlsx", workbook({"Book Series": [list(row), list(row.values())]}))
        return self.site.load("serials", path, confirm_reload=True), set()

    def archive(self):
        folder = self.site.inbox / str(self.count)
        for path in self.random.sample(ARTICLES, self.random.randint(1, 2)):
            embargo = {"embargo_date": "2099-01-01"} if self.random.random() < 0.25 else {}
            title = f"Paper{ARTICLES.index(path)} " + ("embargoed" if embargo else "open")
            bepress.write_document(folder, path, {"fulltext.pdf": self.pdf(path)}, title=title, **embargo)
        return self.site.load("bepress", folder, files="archive", confirm_reload=True), set()

    def naming(self, target):
        if isinstance(target, str):
            return {"records": [target]}
        if len(target) == 3:
            return {"records": [isbn(*target)], "level": "format"}
        if len(target) == 2 and target[1] in LANGUAGES:
            return {"records": [doi(*target)], "level": "version"}
        return {"records": [doi(target[0], "en", *target[1:])]}

    def target(self):
        number, language, format = self.pick()
        choices = [(number,), (number, language), (number, language, format), (number, format + 1), SERIAL]
        return self.random.choice([*choices, *self.random.sample(PATHS, 4)])

    def withdraw(self):
        target = self.target()
        return self.site.load("withdraw", **self.naming(target)), {target} - self.standing

    def exists(self, target):
        return self.site.show(self.naming(target)["records"][0]) is not None

    def reinstate(self):
        target = self.random.choice([*sorted(self.standing, key=str), self.target()])
        narrower = {
            each
            for each in self.standing
            if not isinstance(each, str) and each[: len(target)] == target and each[1:2] not in ((1,), (2,))
        }
        lifted = ({target} & self.standing) | set(filter(self.exists, narrower))
        return self.site.load("reinstate", **self.naming(target)), lifted

    def remove(self):
        number, _, format = self.pick()
        target = self.random.choice([(number,), (number, "fr"), (number, "en", 1), SERIAL, *ARTICLES[: format + 1]])
        retired = [doi(number, language, chapter) for language in LANGUAGES for chapter in (None, 1, 2)]
        retired += [each["doi"] for each in (self.records.get(SERIAL) or {}).get("expressions", []) if each["doi"]]
        return self.site.load("remove", **self.naming(target), retire_dois=retired, confirm_reload=True), set()

    def revert(self):
        ticket = self.random.choice(list(self.turned)[-3:] or ["none"])
        return self.site.load("revert", ticket=ticket), self.turned.get(ticket, set())

    def step(self, kind):
        self.count += 1
        event, turned = getattr(self, kind)()
        assert event["status"] in ("completed", "rejected"), event["problems"]
        if event["status"] == "completed":
            self.standing ^= turned
            self.turned[event["ticket_id"]] = turned
            self.records = {number: self.site.show(doi(number)) for number in BOOKS}
            self.records |= {name: self.site.show(name) for name in (SERIAL, "j")}
        return event["status"] == "completed"

    def formats(self):
        """Each format as staff see it, with its work and whether a withdrawal stands on it."""
        for number in filter(self.records.get, BOOKS):
            book = self.records[number]
            for place, work in enumerate([book, *flatten(book)]):
                for version in work["expressions"]:
                    [language] = version["languages"]
                    [whole] = (each for each in book["expressions"] if each["languages"] == [language])
                    for format in version["manifestations"]:
                        alike = [
                            each["isbn13"] for each in whole["manifestations"] if each["medium"] == format["medium"]
                        ]
                        own = [format["isbn13"]] if place == 0 else alike
                        down = {isbn(*each) for each in self.standing if not isinstance(each, str) and len(each) == 3}
                        wider = {(number,), (number, language), (number, place)} & self.standing
                        yield work, format, bool(wider) or (bool(own) and set(own) <= down)
        for name in filter(self.records.get, (SERIAL, "j")):
            for work in [self.records[name], *flatten(self.records[name])]:
                path = f"{work.get('submission_path', SERIAL)}/"
                stands = any(isinstance(each, str) and path.startswith(f"{each}/") for each in self.standing)
                for version in work["expressions"]:
                    yield work, version["manifestations"][0], stands


def public_texts(site, api):
    texts = [str(api.all("records", q=words)) for words in (None, "embargoed", "open")]
    texts += [site.run("search", f"paper{number}").stdout for number in range(len(ARTICLES))]
    texts += [api.ask("records", name).body.decode() for name in (*map(doi, BOOKS), "j")]
    views = site.sql("SELECT viewname FROM pg_views WHERE schemaname = 'report' AND viewname <> 'history'")
    texts += [str(site.sql(f"SELECT to_jsonb(r) FROM report.{view} r")) for (view,) in views]
    for format in FORMATS:
        body = api.ask("exports", format).body
        if body.startswith(b"PK"):
            archive = zipfile.ZipFile(io.BytesIO(body))
            body = b"".join(map(archive.read, archive.namelist()))
        texts.append(body.decode())
    return "\n".join(texts)


def check(model, api, seen):
    public, shown = public_texts(model.site, api), set()
    for work, format, stands in model.formats():
        assert (format["availability"] == WITHDRAWN) == stands, (work["title"], format, model.standing)
        hidden = stands or format["availability"] == "availability:forthcoming" or "embargoed" in work["title"]
        shown |= set() if hidden else {file["sha256"] for file in format["files"]}
        seen["hidden files" if hidden else "public files"] += len(format["files"])
        if "submission_path" in work:
            seen["hidden articles"] += hidden
            assert (work["title"][:6] in public) != hidden
            for steps in ((), ("history",)):
                assert api.ask("records", work["submission_path"], *steps).status == (404 if hidden else 200)
    for sha256, content in model.files.items():
        assert (api.ask("files", sha256).status == 200) == (sha256 in public) == (sha256 in shown)
        assert sha256 in shown or content.decode() not in public


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_what_stands_withdrawn_or_embargoed_is_never_public(cluster, seed):
    cluster.configure(export=SETTINGS)
    cluster.load("vocabulary", cluster.write("terms.csv", books.VOCABULARY))
    api, model, seen = Api(cluster).start(), Model(cluster, seed), Counter()
    for kind in ["xml", "xml", "archive", "serials", *model.random.choices(KINDS, k=STEPS)]:
        if model.step(kind):
            seen[kind] += 1
            check(model, api, seen)
    assert {*KINDS, "hidden files", "public files", "hidden articles"} <= set(+seen), seen

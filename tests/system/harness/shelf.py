"""A site with the vocabulary of harness.books, and shorthands for the tests of books tickets."""

from . import books
from .program import EXAMPLES


def codes(event, severity="error"):
    return [problem["code"] for problem in event["problems"] if problem["severity"] == severity]


def flatten(record):
    """The components of a shown record, in reading order."""
    return [part for component in record["components"] for part in (component, *flatten(component))]


def expression_in(record, language):
    (found,) = (expression for expression in record["expressions"] if expression["languages"][0] == language)
    return found


class Shelf:
    """Tickets are given as files by keyword: `en="<standaloneMonograph>..."` is en.xml, and `files` has any others."""

    def __init__(self, site):
        self.site = site
        assert site.load("vocabulary", site.write("vocabulary.csv", books.VOCABULARY))["status"] == "completed"

    def add_serials(self):
        """The example serials: series 9999-0016 (and -0024, -0032, -0040), periodical -0059 and journal -0067."""
        for type, name in (("vocabulary", "terms.csv"), ("serials", "serials.xlsx")):
            assert self.site.load(type, EXAMPLES / "serials" / name)["status"] == "completed"

    def send(self, files=None, check=False, **keywords):
        options = {name: keywords.pop(name) for name in ("confirm_reload", "retire_dois", "user") if name in keywords}
        named = {f"{name}.xml": text for name, text in keywords.items()} | (files or {})
        paths = [self.site.write(name, content) for name, content in named.items()]
        return (self.site.check if check else self.site.load)("books", *paths, **options)

    def accepts(self, **ticket):
        event = self.send(**ticket)
        assert event["status"] == "completed", event["problems"]
        return event

    def reloads(self, **ticket):
        return self.accepts(confirm_reload=True, **ticket)

    def refuses(self, *expected, **ticket):
        """Expects exactly these error codes and no change. Returns the first error."""
        before = self.site.snapshot()
        event = self.send(**ticket)
        assert (event["status"], sorted(codes(event))) == ("rejected", sorted(expected)), event["problems"]
        assert self.site.snapshot() == before
        return event["problems"][0]

    def show(self, number=1):
        return self.site.show(books.isbn(number))

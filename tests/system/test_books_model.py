"""Random loads, translations and reloads of one book, against a small model of rules 2 and 6 to 9."""

import itertools
import random
from collections import Counter, namedtuple

import pytest

from harness.books import Component, version
from harness.shelf import codes, flatten

LANGUAGES = ["en", "fr", "es"]
STEPS = 60

# A version is a list of these. A section holds all that follows it, up to the next section.
Entry = namedtuple("Entry", "kind title doi doi_title", defaults=[None, None])


def outline(entries):
    return [entry.kind for entry in entries]


def recognise(old, new):
    """From positions in `new` to positions in `old`."""
    found = {}
    marks = [lambda _, entry: entry.doi, lambda _, entry: (entry.kind == "section", entry.title)]
    if outline(old) == outline(new):
        marks.append(lambda position, _: position)
    for mark in marks:
        before, now = ([mark(*each) for each in enumerate(entries)] for entries in (old, new))
        for position, value in enumerate(now):
            unique = value is not None and now.count(value) == before.count(value) == 1
            if unique and position not in found and before.index(value) not in found.values():
                found[position] = before.index(value)
    return found


def predict(stored, files, retired):
    """The error codes that the ticket may give, and the book after it if there are none."""
    if "en" not in stored | files:
        return {"master_not_found", "component_sequence_mismatch"}, None
    after, errors = stored | files, set()
    for language, entries in after.items():
        if outline(entries) != outline(after["en"]) and (entries or stored.get(language)):
            return {"component_sequence_mismatch"}, None
    for language, new in files.items():
        old = stored.get(language, [])
        found = recognise(old, new)
        if any(stored[each] for each in stored.keys() - files) and any(now != was for now, was in found.items()):
            errors.add("component_sequence_mismatch")
        if any(entry.doi and entry.doi not in retired for was, entry in enumerate(old) if was not in found.values()):
            errors.add("doi_would_be_lost")
        after[language] = []
        for position, entry in enumerate(new):
            prior = old[found[position]] if position in found else Entry(None, None)
            if prior.doi and (prior.doi == entry.doi or prior.doi not in retired):
                errors |= {"doi_changed"} if entry.doi not in (None, prior.doi) else set()
                after[language].append(entry._replace(doi=prior.doi, doi_title=prior.doi_title))
            else:
                after[language].append(entry._replace(doi_title=entry.doi and entry.title))
    return errors, after


class Cataloguer:
    """Makes tickets from what is stored: mostly sensible ones, in which one edit goes through every file."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.numbers = itertools.count()

    def entry(self, kind):
        number = next(self.numbers)
        title = "Annex" if self.random.random() < 0.15 else f"Title {number}"
        return Entry(kind, title, f"10.5555/c{number}" if kind != "section" and self.random.random() < 0.7 else None)

    def edit(self, entries, action, first, second, kind):
        entries = list(entries)
        at, other = int(first * len(entries)), int(second * len(entries))
        if action == "insert":
            entries.insert(at, self.entry(kind))
        elif entries and action == "remove":
            del entries[at]
        elif entries and action == "move":
            entries.insert(other, entries.pop(at))
        elif entries and action == "retitle":
            entries[at] = entries[at]._replace(title=self.entry(kind).title)
        elif entries and action == "register":
            entries[at] = entries[at]._replace(doi=self.entry(entries[at].kind).doi)
        return entries

    def ticket(self, stored):
        chance = self.random.random
        actions = ["insert", "insert", "remove", "move", "move", "retitle", "register", "nothing"]
        kinds = ["chapter", "chapter", "chapter", "article", "section"]
        edits = [(self.random.choice(actions), chance(), chance(), self.random.choice(kinds)) for _ in range(2)]
        files = {}
        for language in self.random.sample(LANGUAGES, self.random.choice([1, 1, 2, 3, 3])):
            entries = stored.get(language) or list(map(self.entry, outline(stored.get("en", []))))
            for edit in edits[: 0 if chance() < 0.07 else 2]:
                entries = self.edit(entries, *edit)
            if chance() < 0.3:
                entries = [entry._replace(doi=None) for entry in entries]
            files[language] = [] if chance() < 0.07 else entries
        given = {entry.doi for entries in files.values() for entry in entries}
        dropped = [
            entry.doi for each in files for entry in stored.get(each, []) if entry.doi and entry.doi not in given
        ]
        return files, dropped if chance() < 0.3 else []


def as_xml(language, entries):
    components = []
    for entry in entries:
        in_section = entry.kind != "section" and components and components[-1].kind == "section"
        (components[-1].children if in_section else components).append(
            Component(entry.title, entry.doi, entry.kind, children=[])
        )
    return version(1, language, components)


def as_model(record):
    book = {expression["languages"][0]: [] for expression in record["expressions"]}
    for work in flatten(record):
        for each in work["expressions"]:
            ((language, title),) = each["titles"].items()
            book[language].append(Entry(work["type"], title, each["doi"], each["doi_title"]))
    return book


def doi_holders(site):
    return dict(site.sql("SELECT doi, id FROM expression WHERE doi IS NOT NULL"))


@pytest.mark.optimised
@pytest.mark.parametrize("seed", [0, 1, 2])
def test_random_tickets_end_as_the_model_says(shelf, seed):
    cataloguer, stored, statuses = Cataloguer(seed), {}, Counter()
    for step in range(STEPS):
        files, retired = cataloguer.ticket(stored)
        confirmed = cataloguer.random.random() < 0.9
        errors, after = predict(stored, files, retired)
        rows, holders = shelf.site.snapshot(), doi_holders(shelf.site)
        options = {"confirm_reload": confirmed} | ({"retire_dois": retired} if retired else {})
        event = shelf.send(**{language: as_xml(language, entries) for language, entries in files.items()}, **options)

        context = (step, stored, files, retired, event["problems"])
        asks = not confirmed and stored.keys() & files
        assert event["status"] == ("rejected" if errors else "needs_confirmation" if asks else "completed"), context
        statuses[event["status"]] += 1
        if event["status"] != "completed":
            assert set(codes(event)) <= errors | {"reload_needs_confirmation"}, context
            assert shelf.site.snapshot() == rows, context
            continue
        stored = as_model(shelf.show())
        assert stored == after, context
        assert all(outline(entries) == outline(stored["en"]) for entries in stored.values() if entries), context
        kept = {doi: id for doi, id in holders.items() if doi not in retired}
        assert kept.items() <= doi_holders(shelf.site).items(), context
    assert min(statuses["completed"], statuses["rejected"]) >= STEPS // 6

"""A reload writes and keeps only what changed, and nobody can tell: random edits, against first loads and reverts."""

import itertools
import json
import random
from contextlib import closing
from dataclasses import dataclass, field

import pytest

from harness import Site, bepress, books, feeds
from harness.books import Component, element
from harness.shelf import Shelf

STEPS = 14
LANGUAGES = ["en", "fr"]
# A title is kept with its DOI, from when that was given.
ASIDE = {"created_at", "updated_at", "updated_by", "doi_title", "doi_subtitle"}
OWNERS = {"work": "parent_id", "expression": "work_id", "manifestation": "expression_id"}
WORDS = ["tides", "marées", 'the "old" port', "C:\\quays", "{nets}, ropes", "NULL", "港"]


@dataclass
class Part:
    number: int
    kind: str
    title: str = ""
    extra: str = ""
    children: list = field(default_factory=list)

    def all(self):
        return [self, *(part for child in self.children for part in child.all())]

    def component(self, language):
        doi = books.doi(1, language, self.number) if self.kind == "chapter" else None
        children = [child.component(language) for child in self.children]
        extra = self.extra if self.kind == "chapter" and (language == "en" or "<abstract" in self.extra) else ""
        return Component(f"{self.title} {self.number} ({language})", doi, self.kind, extra, children)


class Book:
    """Chapters in sections within sections, which are edited, added, removed and moved."""

    def __init__(self, chance):
        self.chance = chance
        self.numbers = itertools.count(1)
        self.root = Part(0, "section")
        for _ in range(16):
            self.add()

    def place(self, part):
        holder = self.chance.choice([each for each in self.root.all() if each.kind == "section"])
        holder.children.insert(self.chance.randint(0, len(holder.children)), part)

    def add(self):
        self.place(Part(next(self.numbers), self.chance.choice(["chapter", "chapter", "section"])))

    def take(self):
        holder = self.chance.choice([each for each in self.root.all() if each.children])
        return holder.children.pop(self.chance.randrange(len(holder.children)))

    def describe(self):
        part = self.chance.choice(self.root.all())
        part.title = self.chance.choice([part.title, *WORDS])
        facts = [("theme", "theme:trade"), ("abstract", self.chance.choice(WORDS)), ("startPage", 7), ("author", None)]
        part.extra = element(*self.chance.choice(facts))

    def edit(self, folder):
        self.chance.choice([self.add, self.take, lambda: self.place(self.take()), self.describe, self.describe])()
        for language in LANGUAGES:
            components = [child.component(language) for child in self.root.children]
            text = books.version(1, language, components, title=f"Book {self.root.title}")
            (folder / f"{language}.xml").write_text(text)
        dois = [books.doi(1, language, number) for language in LANGUAGES for number in range(1, 20 + STEPS)]
        return "books", {"confirm_reload": True, "retire_dois": dois}


class Archive:
    def __init__(self, chance):
        self.chance = chance
        self.documents = {f"pub/vol1/iss1/{number}": {} for number in range(1, 6)}

    def edit(self, folder):
        words = self.chance.sample(WORDS, self.chance.randint(1, 3))
        choices = {
            "title": words[0],
            "keywords": words,
            "authors": [{"lname": word, "fname": "A."} for word in words],
            "fields": {"topics": words, "a": words[0], "department": words[-1]},
        }
        name = self.chance.choice(list(choices))
        self.chance.choice(list(self.documents.values()))[name] = choices[name]
        for path, elements in self.documents.items():
            bepress.write_document(folder, path, **elements)
        return "bepress", {"files": "none"}


class Feed:
    def __init__(self, chance):
        self.chance = chance
        self.products = [{"doi": True, "content": feeds.chapters(number, "en", 3)} for number in range(3)]

    def edit(self, folder):
        number, word = self.chance.randrange(3), self.chance.choice(WORDS)
        choices = {
            "title": feeds.title_detail(word),
            "people": "".join(map(feeds.contributor, self.chance.sample(WORDS, 2))),
            "content": feeds.chapters(number, "en", 3).replace(f"Chapter {self.chance.randint(1, 3)}", word),
        }
        name = self.chance.choice(list(choices))
        self.products[number][name] = choices[name]
        products = [feeds.product(number, **changes) for number, changes in enumerate(self.products)]
        (folder / "feed.xml").write_text(feeds.onix(*products))
        return "books", {"confirm_reload": True}


def without_ids(snapshot):
    """Each id gives way to its row's place in the catalogue."""
    rows = {row["id"]: (table, row) for table in OWNERS for row in snapshot[table]}

    def place(id):
        table, row = rows[id]
        own = row["source_key"] or row["title"] if row.get("record_id") == id else row["position"]
        return f"{place(row[OWNERS[table]]) if row[OWNERS[table]] else ''}/{table} {own}"

    def plain(table, row):
        has_ids = table not in ("term", "label_words")
        kept = {key: value for key, value in row.items() if key not in ASIDE}
        return {
            key: place(value) if has_ids and key.split("_")[-1] == "id" and value else value
            for key, value in kept.items()
        }

    return {table: sorted(json.dumps(plain(table, row)) for row in rows) for table, rows in snapshot.items()}


def histories(site):
    keys = site.sql("SELECT DISTINCT key FROM history WHERE kind = 'work' AND action = 'updated' ORDER BY key")
    return {key: site.json("history", f"work:{key}") for (key,) in keys}


class Witness:
    """Keeps the whole earlier states that history does without."""

    def __init__(self, site):
        self.site = site
        site.sql("CREATE TABLE public.whole (run_id bigint, key text, state jsonb)")

    def load(self, *arguments, **options):
        self.site.sql("INSERT INTO public.whole SELECT NULL, id, work_state(id) FROM work WHERE id = record_id")
        event = self.site.load(*arguments, **options)
        assert event["status"] == "completed", event["problems"]
        self.site.sql("UPDATE public.whole SET run_id = (SELECT max(id) FROM ticket_run) WHERE run_id IS NULL")
        return event

    def make_states_whole(self, one_in):
        self.site.sql(
            "UPDATE history h SET prior = state, parts = NULL FROM public.whole w "
            "WHERE (w.run_id, w.key) = (h.run_id, h.key) AND parts IS NOT NULL AND h.run_id %% %s = 0",
            one_in,
        )


@pytest.mark.optimised
@pytest.mark.parametrize(("source", "seed"), [(Book, 0), (Book, 1), (Archive, 0), (Feed, 0)])
def test_a_reload_equals_a_first_load_and_its_revert_restores_every_row(shelf, services, tmp_path, source, seed):
    site, files, witness = shelf.site, source(random.Random(seed)), Witness(shelf.site)
    folder = site.inbox / "files"
    folder.mkdir()
    snapshots, told = [], {}
    with closing(Site(services, tmp_path / "fresh")) as fresh:
        Shelf(fresh)
        for step in range(STEPS):
            type, options = files.edit(folder)
            snapshots.append(site.snapshot())
            event = witness.load(type, folder, id=f"T{step}", **options)
            told[f"T{step}"] = [record["changes"] for record in event["records"] if record["action"] == "updated"]
            assert fresh.load(type, folder, id=f"T{step}", **options)["counts"]["created"] > 0
            assert without_ids(site.snapshot()) == without_ids(fresh.snapshot()), step
            assert fresh.load("revert", ticket=f"T{step}")["status"] == "completed"
    assert sum(map(bool, told.values())) > STEPS // 2

    for step in reversed(range(1, STEPS)):
        witness.load("revert", ticket=f"T{step}")
        assert site.snapshot() == snapshots[step], step

    assert source is Archive or site.sql("SELECT count(parts) FROM history")[0][0] > STEPS // 2
    shown = histories(site)
    for change in itertools.chain(*shown.values()):
        if change["action"] == "updated" and change["ticket_id"] in told:
            assert change["changes"] in told[change["ticket_id"]]
    # Earlier versions kept whole states, so a record's history may have both kinds.
    for one_in in (3, 1):
        witness.make_states_whole(one_in)
        assert histories(site) == shown


def writers(site):
    """Which transaction wrote each row, by its table and place."""
    tables = ["work", "work_term", "expression", "manifestation"]
    return {row for table in tables for row in site.sql(f"SELECT '{table}', ctid::text, xmin::text FROM {table}")}


def test_a_changed_chapter_is_written_and_kept_with_its_book_alone(shelf):
    site = shelf.site
    files = {language: books.version(1, language, 50) for language in LANGUAGES}
    shelf.accepts(**files)
    before = writers(site)
    event = shelf.reloads(**files | {"fr": files["fr"].replace("Chapter 30 ", "Chapitre 30 ")})
    assert [change["path"] for change in event["records"][0]["changes"]] == ["components[30].expressions[fr].titles.fr"]
    rows_a_work = len(before) // 51
    assert len(writers(site) - before) == 2 * rows_a_work
    [(prior,)] = site.sql("SELECT prior FROM history WHERE action = 'updated'")
    assert [work.get("position") for work in prior["work"]] == [None, 30]

    before = writers(site)
    assert site.load("revert", ticket=event["ticket_id"])["status"] == "completed"
    assert len(writers(site) - before) == 2 * rows_a_work


def test_a_section_that_moves_is_shown_with_all_that_it_holds(shelf):
    inner = Component("Inner", kind="section", children=[Component("Deep chapter")])
    shelf.accepts(en=books.version(1, "en", [Component("Outer", kind="section", children=[inner]), Component("Last")]))
    event = shelf.reloads(en=books.version(1, "en", [Component("Outer", kind="section"), Component("Last"), inner]))
    gone, come = event["records"][0]["changes"]
    assert (gone["path"], come["path"]) == ("components[1].components[1]", "components[3]")
    assert gone["from"]["components"][0]["title"] == come["to"]["components"][0]["title"] == "Deep chapter"


def test_a_revert_erases_only_its_own_file_and_gc_keeps_that(shelf):
    def book(*filenames):
        chapters = [Component(f"Chapter {n}", extra=element("filename", name)) for n, name in enumerate(filenames)]
        return books.version(1, "en", chapters)

    shelf.accepts(en=book("a.pdf", "b.pdf"), files={"a.pdf": bepress.pdf("a")})
    added = shelf.accepts(files={"b.pdf": bepress.pdf("b")})
    event = shelf.site.load("revert", ticket=added["ticket_id"])
    assert [file["name"] for file in event["files_erased"]] == ["b.pdf"]
    shelf.site.configure(gc={"grace_hours": 0})
    assert shelf.site.json("gc")["files"] == 0


@pytest.mark.parametrize(
    "written", ["1969-12-31T23:59:59.999Z", "2000-02-29T00:00:00.001Z", "1600-03-01T12:30:45.000Z"]
)
def test_a_time_from_a_file_is_stored_as_it_is_written(shelf, written):
    shelf.accepts(en=books.version(1, extra=element("creationDate", written)))
    assert shelf.site.sql("SELECT created_at = %s::timestamptz FROM expression", written) == [(True,)]

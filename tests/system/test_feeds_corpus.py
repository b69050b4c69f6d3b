"""Real publishers' ONIX and Crossref files, against a second reading that shares nothing with the loader."""

import random
import re

import pytest

import second_reading
from harness import feeds
from harness.exports import export
from second_reading import Facts

pytestmark = pytest.mark.optimised

# Products, those skipped as no books or as repeats, and those refused.
FILES = {
    "onix/2.1-allen-unwin": (238, 26, 0),
    "onix/2.1-baylor-short": (1, 0, 0),
    "onix/2.1-datapage-changes": (59, 0, 0),
    "onix/2.1-harpercollins-entities": (1, 0, 0),
    "onix/2.1-ivp-short": (1, 0, 0),
    "onix/2.1-libri-short": (82, 5, 0),
    "onix/2.1-macmillan-au": (21, 5, 0),
    "onix/2.1-newbooks-springer": (1, 0, 0),
    "onix/2.1-penguin-no-encoding": (1, 0, 0),
    "onix/2.1-peribo": (407, 2, 0),
    "onix/2.1-wiley-utf16": (1, 0, 0),
    "onix/3.0-dilicom": (105, 1, 0),
    "onix/3.0-eisbn-pl": (1, 0, 0),
    "onix/3.0-elibri-audiobook": (1, 1, 0),
    "onix/3.0-immateriel-phebus": (4, 0, 3),
    "onix/3.0-knv-graefe-unzer": (1, 0, 0),
    "onix/3.0-macmillan-au": (21, 5, 0),
    "onix/3.0-mit-press": (2, 0, 1),
    "onix/3.0-oapen": (3, 0, 0),
    "onix/3.1-elibri-filia": (1, 0, 0),
    "onix/sample-3.1-short": (1, 0, 0),
    "crossref/deposit-book-obp": (1, 0, 0),
    "crossref/sample-book-series": (1, 0, 0),
    "crossref/sample-book-set": (1, 0, 0),
    "crossref/unixsd-oecd-fr": (200, 108, 0),
    "crossref/unixsd-springer": (200, 0, 0),
    "crossref/unixsd-springer-elsevier-oecd": (200, 6, 0),
    "crossref/unixsd-springer-wiley-bhl": (200, 0, 0),
}

STORED = """
SELECT coalesce(m.isbn13, lower(e.doi)), w.title, m.publication_date, e.languages,
       ARRAY(SELECT name FROM report.contributors c WHERE c.work_id = w.id ORDER BY position),
       (SELECT coalesce(json_agg(roles ORDER BY position), '[]') FROM report.contributors c WHERE c.work_id = w.id),
       split_part(m.availability, ':', 2), w.edition_number, w.edition_statement
FROM report.works w JOIN report.expressions e ON e.work_id = w.id JOIN report.manifestations m ON m.expression_id = e.id
WHERE w.id = w.record_id"""


def words(name):
    return sorted(re.findall(r"\w+", name))


def comparable(products):
    return {key: facts._replace(names=list(map(words, facts.names))) for key, facts in products.items()}


def in_trade(products):
    """A statement that is only "2nd ed." leaves with its number beside it."""

    def edition(number, statement):
        plain = re.fullmatch(r"(?i)(\d{1,3})(st|nd|rd|th|e|\.)? ?(ed\.?|[eé]dition|A\.|Aufl\.)?", statement or "")
        number = number or (plain and int(plain[1]))
        return number, None if statement == str(number) else statement

    return {key: (one.title, one.availability, one.roles, edition(*one.edition)) for key, one in products.items()}


@pytest.mark.parametrize("name", FILES)
def test_a_real_file_loads_as_a_second_reading_has_it_and_again_changes_nothing(site, corpus, name):
    path = corpus / f"{name}.xml"
    before = site.snapshot()
    options = {"skip_invalid": True} | feeds.UNDECLARED.get(path.stem, {})
    counts = site.load("books", path, id="first", **options)["counts"]
    products, skipped, refused = FILES[name]
    assert (counts["products"], counts["skipped"] - counts["invalid"], counts["invalid"]) == FILES[name]

    expected, loadable = second_reading.read(path, corpus)
    assert loadable == products - skipped - refused
    stored = {key: Facts(*facts[:-2], tuple(facts[-2:])) for key, *facts in site.sql(STORED)}
    assert comparable(stored) == comparable(expected)
    exported, _ = second_reading.read(export(site, "onix").path, corpus)
    assert in_trade(exported) == in_trade(expected)

    again = site.load("books", path, **options)["counts"]
    assert (again["unchanged"], again["updated"], again["created"]) == (counts["created"], 0, 0)
    site.load("revert", ticket="first")
    assert site.snapshot() == before


@pytest.mark.parametrize(
    "name", ["onix/2.1-datapage-changes", "onix/3.0-oapen", *(name for name in FILES if "unixsd" in name)]
)
def test_shuffled_products_give_the_same_catalogue(site, corpus, name):
    path = corpus / f"{name}.xml"
    site.load("books", path, id="first")
    expected = feeds.catalogue(site)
    site.load("revert", ticket="first")
    pieces = re.split(rb"(?is)(<(?:product|record)>.*?</(?:product|record)>)", path.read_bytes())
    records = pieces[1::2]
    assert len(records) == FILES[name][0]
    pieces[1::2] = random.Random(17).sample(records, len(records))
    site.load("books", site.write("shuffled.xml", b"".join(pieces)))
    assert feeds.catalogue(site) == expected


def changes_between(site, first, second):
    site.load("books", first)
    event = site.load("books", second, dry_run=True)
    assert event["counts"]["created"] == 0 and not event["truncated"]
    return {
        re.sub(r"\[.*?\]", "", change["path"]) for record in event["records"] for change in record.get("changes", [])
    }


@pytest.mark.parametrize("release", ["3.0", "3.1"])
def test_both_styles_of_tags_give_the_same_book(site, corpus, release):
    assert (
        changes_between(site, *(corpus / f"onix/sample-{release}-{style}.xml" for style in ("reference", "short")))
        == set()
    )


def test_twins_in_two_versions_of_onix_differ_only_where_their_files_do(site, corpus):
    old, new = (corpus / f"onix/{release}-macmillan-au.xml" for release in ("2.1", "3.0"))
    paths = changes_between(site, old, new)
    # Only 3.0 has the subjects' headings, and lists them in its own order; only 2.1 says which work a product is of.
    assert paths == {"subjects.scheme", "subjects.code", "subjects.heading", "expressions.manifestations.links"}
    subjects = "SELECT work_id, scheme, code FROM report.subjects ORDER BY 1, 2, 3"
    before = site.sql(subjects)
    site.load("books", new, confirm_reload=True)
    assert site.sql(subjects) == before


def test_the_harvested_oecd_book_has_its_92_chapters_in_order(site, corpus):
    path = corpus / "crossref/unixsd-oecd-fr.xml"
    (record,) = site.load("books", path)["records"]
    numbers = sorted(set(map(int, re.findall(r"<doi>10.1787/9789264178069-(\d+)-fr</doi>", path.read_text()))))
    dois = [part["expressions"][0]["doi"] for part in site.show(record["id"])["components"]]
    assert len(dois) == 92 and dois == [f"10.1787/9789264178069-{number}-fr" for number in numbers]

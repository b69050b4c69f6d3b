"""A program that differs from this one only by a table in the description of a record, and by its migration."""

import json
import shutil
import subprocess
from contextlib import closing

import pytest

from harness import ROOT, Cluster, books, feeds, releases
from harness.api import Api
from harness.shelf import Shelf

pytestmark = pytest.mark.optimised

ADDED = {
    "    MEMBER(Work *work)\n": "    ROWS(Expression, reviews, TABLE_REVIEW, OF_BOOKS, BOOK_REVIEW)\n",
    "/* Messages list them in this order. */\n": """
        TABLE(TABLE_REVIEW, "review", Review, TABLE_EXPRESSION)
            PLACE(expression_id, NUMBER, owner)
            PLACE(position, NUMBER, position)
            FIELD(Review, verdict, TEXT, OF_BOOKS, BOOK_REVIEW)
            FIELD(Review, referee, TEXT, OF_BOOKS | IS_PRIVATE)
        END_TABLE
        BOOK_FIELD(BOOK_REVIEW, "review")
    """,
}
MIGRATION = """CREATE TABLE review (expression_id bigint REFERENCES expression, position integer, verdict text,
                                    referee text, PRIMARY KEY (expression_id, position))"""
VERDICT, REFEREE = "Sound; ask desk@example.org", "Second Reader"
PATH = "components[2].expressions[en].reviews"


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    folder = tmp_path_factory.mktemp("extended")
    for name in ("common", "daemon", "config", "migrations", "systemd", "CMakeLists.txt"):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    description = folder / "common/catalogue/description/record.def"
    text = description.read_text()
    for line, addition in ADDED.items():
        assert text.count(line) == 1
        text = text.replace(line, f"{addition}\n{line}")
    description.write_text(text)
    (folder / "migrations/9999_reviews.sql").write_text(MIGRATION)
    subprocess.run(["cmake", "-G", "Ninja", "-B", "build", *releases.UNOPTIMISED], cwd=folder, check=True)
    subprocess.run(["cmake", "--build", "build", "--parallel", "2"], cwd=folder, check=True)
    return folder / "build/accession"


@pytest.fixture
def cluster(services, tmp_path, extended):
    with closing(Cluster(services, tmp_path / "cluster")) as cluster:
        cluster.binary = extended
        assert cluster.run("migrate").returncode == 0
        yield cluster


def review_second_chapter(site):
    """No format has a place for a review."""
    statement = "INSERT INTO review SELECT id, 1, %s, %s FROM expression WHERE doi = %s RETURNING *"
    return site.sql(statement, VERDICT, REFEREE, books.doi(1, "en", 2))


def reviews_of(record):
    return record["components"][1]["expressions"][0]["reviews"]


def changes_of(entry):
    return {change["path"]: (change["from"], change["to"]) for change in entry["changes"]}


def test_its_rows_are_shown_saved_compared_kept_in_history_and_reverted(cluster):
    shelf, edition = Shelf(cluster), books.version(1, "en", 4)
    shelf.accepts(en=edition)
    rows = review_second_chapter(cluster)
    assert reviews_of(shelf.show()) == [{"verdict": VERDICT}]
    for takedown in ("withdraw", "reinstate"):
        assert cluster.load(takedown, records=[books.isbn(1)])["counts"]["updated"] == 1
    assert cluster.sql("TABLE review") == rows
    before = cluster.snapshot()

    reload = shelf.reloads(en=edition)
    expected = {PATH: ([{"verdict": VERDICT}], []), "components[2].private": ("(hidden)", "(hidden)")}
    assert (changes_of(reload["records"][0]), cluster.sql("TABLE review")) == (expected, [])
    assert cluster.sql("SELECT cardinality(parts) FROM history ORDER BY id DESC LIMIT 1") == [(2,)]
    assert cluster.load("revert", ticket=reload["ticket_id"])["status"] == "completed"
    assert cluster.snapshot() == before

    undone = {path: change[::-1] for path, change in expected.items()}
    shelf.reloads(en=edition.replace("Chapter 2 of", "Part 2 of"))
    assert [changes_of(entry) for entry in cluster.json("history", books.isbn(1))[3:5]] == [expected, undone]


def test_a_feed_that_has_no_place_for_its_rows_leaves_them(cluster):
    def load(word):
        product = feeds.product(1, content=feeds.chapters(1, "en", 3).replace("Chapter", word))
        return cluster.load("books", cluster.write("feed.xml", feeds.onix(product)), confirm_reload=True)

    load("Chapter")
    rows = review_second_chapter(cluster)
    assert (load("Part")["counts"]["updated"], cluster.sql("TABLE review")) == (1, rows)


def test_the_public_get_neither_its_private_column_nor_an_address_and_an_erasure_finds_it(cluster):
    shelf, edition = Shelf(cluster), books.version(1, "en", 4)
    shelf.accepts(en=edition)
    review_second_chapter(cluster)
    cluster.load("revert", ticket=shelf.reloads(en=edition)["ticket_id"])
    api = Api(cluster).start()
    record, history = api.get("records", books.isbn(1)), api.get("records", books.isbn(1), "history")["items"]
    masked = [{"verdict": "Sound; ask [address]"}]
    assert reviews_of(record) == masked
    assert [changes_of(entry) for entry in history[1:]] == [{PATH: (masked, [])}, {PATH: ([], masked)}]
    assert REFEREE not in json.dumps([record, history])

    token = cluster.load("erase", email="desk@example.org")["confirmation"]
    assert cluster.load("erase", email="desk@example.org", confirm_reload=token)["counts"]["updated"] == 1
    assert "desk@" not in str(cluster.sql("TABLE review"))

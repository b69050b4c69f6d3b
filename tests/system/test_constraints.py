"""The schema itself refuses what the rules would, whoever writes to it."""

from contextlib import closing

import psycopg
import pytest

from harness import EXAMPLES, ROOT, Site

pytestmark = pytest.mark.quick

BOOK = "(SELECT min(id) FROM work)"


@pytest.fixture(scope="module")
def filled(services, tmp_path_factory):
    with closing(Site(services, tmp_path_factory.mktemp("constraints") / "site")) as site:
        books = [EXAMPLES / "books/en.xml", EXAMPLES / "books/fr.xml", site.write("seas-en.pdf", b"%PDF-1.4")]
        for type, files, options in (
            ("vocabulary", [EXAMPLES / "vocabulary.csv"], {}),
            ("books", books, {}),
            ("slugs", [EXAMPLES / "metadata/slugs.csv"], {}),
            ("metadata.split", [EXAMPLES / "metadata/pamphlets.csv"], {"format": "csvdc"}),
        ):
            assert site.load(type, *files, **options)["status"] == "completed"
        yield site


def attempt(site, statement):
    with site.connect(autocommit=False) as connection, connection.transaction(force_rollback=True):
        return connection.execute(statement).rowcount


@pytest.mark.parametrize(
    ("statement", "complaint"),
    [
        (f"UPDATE expression SET master = true WHERE work_id = {BOOK}", "expression_one_master"),
        (f"UPDATE expression SET master = false WHERE work_id = {BOOK}", "no master"),
        ("DELETE FROM manifestation_file; DELETE FROM manifestation; DELETE FROM expression WHERE master", "no master"),
        (
            """INSERT INTO work (id, record_id, origin, type, title, created_at, updated_at)
               VALUES (0, 0, 'books', 'seriesBook', 'T', now(), now());
               INSERT INTO expression (id, work_id, position, language_set, master, languages, created_at, updated_at)
               VALUES (-1, 0, 1, 'fr', false, '{fr}', now(), now())""",
            "no master",
        ),
        ("UPDATE work SET origin = 'onix'", "work_type"),
        ("UPDATE work SET type = 'bookSeries'", "work_type"),
        ("UPDATE work_term SET role = 'editor' WHERE role = 'author'", "work_term_role"),
        ("UPDATE manifestation_file SET role = 'cover'", "file_role"),
        ("UPDATE term SET scheme = 'colour' WHERE id = 'medium:pdf'", "term_scheme"),
        ("UPDATE slug SET metadata_type = 'mods'", "slug_metadata_type"),
        ("UPDATE staged_split SET metadata_type = 'mods'", "split_metadata_type"),
        ("UPDATE ticket_run SET status = 'done'", "run_status"),
        ("INSERT INTO ticket_detail VALUES (1, 'other', 1, '{}')", "detail_list"),
        ("UPDATE history SET action = 'moved'", "history_action"),
        ("UPDATE history SET kind = 'book'", "history_kind"),
        ("UPDATE history SET state_version = 2", "history_state_version"),
        ("UPDATE work SET igo = 'igo:none'", "no term igo:none"),
        ("UPDATE work SET periodicity = 'periodicity:none'", "no term periodicity:none"),
        ("UPDATE manifestation SET medium = 'medium:none'", "no term medium:none"),
        ("UPDATE manifestation SET publisher = 'organization:none'", "no term organization:none"),
        ("UPDATE manifestation SET availability = 'availability:none'", "no term availability:none"),
        (
            """INSERT INTO work (id, record_id, origin, type, title, igo, created_at, updated_at)
               VALUES (0, 0, 'books', 'seriesBook', 'T', 'igo:none', now(), now())""",
            "no term igo:none",
        ),
        (
            """INSERT INTO manifestation (id, expression_id, position, medium, created_at, updated_at, is_issn_l)
               SELECT 0, min(id), 9, 'medium:none', now(), now(), false FROM expression""",
            "no term medium:none",
        ),
        ("DELETE FROM term WHERE id = 'medium:pdf'", "medium:pdf is in use"),
        ("DELETE FROM term WHERE scheme = 'igo'", "is in use"),
        ("UPDATE term SET id = 'medium:other' WHERE id = 'medium:pdf'", "medium:pdf is in use"),
    ],
)
def test_the_schema_refuses(filled, statement, complaint):
    with pytest.raises(psycopg.IntegrityError, match=complaint):
        attempt(filled, statement)


def test_an_unused_term_can_be_removed_and_a_used_one_relabelled(filled):
    assert attempt(filled, "DELETE FROM term WHERE id = 'medium:binder'") == 1
    assert attempt(filled, "UPDATE term SET label = 'Portable' WHERE id = 'medium:pdf'") == 1


def test_loading_does_not_rest_on_the_order_of_a_tables_columns(site):
    """A dropped and re-added column comes last, as a column from a later migration would."""
    site.sql("DROP SCHEMA report CASCADE; DROP VIEW hidden_work")
    for table, column in (("work", "subtitle"), ("expression", "doi_title"), ("manifestation", "start_page")):
        site.sql(f"ALTER TABLE {table} DROP {column}, ADD {column} text")
    site.load("vocabulary", EXAMPLES / "vocabulary.csv")
    assert site.load("books", EXAMPLES / "books/en.xml")["status"] == "completed"
    assert site.sql("SELECT doi_title FROM expression WHERE doi = '10.5555/seas-1-en'") == [("Foreword",)]


def test_a_removed_record_is_found_in_history_without_reading_all_of_it(site):
    site.sql(
        """INSERT INTO history (run_id, kind, key, reference, action)
           SELECT 0, 'work', (n + 1000)::text, 'other ' || n, 'created' FROM generate_series(1, 5000) n"""
    )
    site.load("vocabulary", EXAMPLES / "vocabulary.csv")
    site.load("books", EXAMPLES / "books/en.xml", id="book")
    site.load("revert", ticket="book")
    query = (ROOT / "common/catalogue/query/find_by_name.sql").read_text()
    with site.connect(autocommit=False) as connection:
        connection.execute(f"SET enable_seqscan = off; PREPARE find AS {query}")
        found = connection.execute("EXECUTE find('9790000001015', 0, '9790000001015', NULL, NULL, true, false)")
        assert found.fetchall() == [("work", "1", 0)]
        [(read,)] = connection.execute(
            "SELECT seq_tup_read + idx_tup_fetch FROM pg_stat_xact_user_tables WHERE relname = 'history'"
        )
    assert read < 10

"""No statement may be slow because the planner takes a large table for an empty one."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

import every_statement
from harness import ROOT, Cluster, Services, Site, books

pytestmark = pytest.mark.optimised

SERVER = {
    "shared_preload_libraries": "pg_stat_statements, auto_explain",
    "autovacuum": "off",
}
WATCHING = {
    "pg_stat_statements.track": "all",
    "auto_explain.log_min_duration": "2",
    "auto_explain.log_analyze": "on",
    "auto_explain.log_timing": "off",
    "auto_explain.log_nested_statements": "on",
}
THIS_DATABASE = "(SELECT oid FROM pg_database WHERE datname = current_database())"
ONE_ROW_EACH = """UPDATE pg_class SET reltuples = 1, relpages = greatest(pg_relation_size(oid) / 8192, %s)
                  WHERE relnamespace = 'accession'::regnamespace AND relkind IN ('r', 'i')"""
# These read only the server's own tables, or are the cure itself.
NOT_JUDGED = re.compile(
    r"pg_(class|locks|stat|database)|refresh_statistics|^ANALYZE|^UPDATE accession\..*regexp_replace"
)


@pytest.fixture(scope="module")
def server(services, tmp_path_factory):
    server = Services.lone_postgres(tmp_path_factory.mktemp("server"))
    try:
        for name, value in SERVER.items():
            server.execute(f"ALTER SYSTEM SET {name} = {value}")
        server.control("stop-postgres")
        server.control("start-postgres")
        server.brokers = services.brokers
        server.drop_database(server.create_database())
        yield server
    finally:
        server.control("down")


@pytest.fixture(autouse=True)
def empty_log(server):
    (server.folder / "postgres/log").write_text("")


def watch(site):
    site.sql("CREATE EXTENSION pg_stat_statements SCHEMA public")
    for name, value in WATCHING.items():
        site.sql(f"ALTER DATABASE {site.database} SET {name} = '{value}'")


def pages_read(site, step):
    """By each statement, as the mean of its calls."""
    site.sql(f"SELECT pg_stat_statements_reset(0, {THIS_DATABASE})")
    step(site)
    return dict(
        site.sql(
            r"""SELECT regexp_replace(query, '\$\d+', '$', 'g'), sum(shared_blks_hit + shared_blks_read) / sum(calls)"""
            f" FROM pg_stat_statements WHERE dbid = {THIS_DATABASE} GROUP BY 1"
        )
    )


def assert_no_join_was_quadratic(server):
    """Such a join may read few pages."""
    plans = re.split(r"\n(?=\S)", (server.folder / "postgres/log").read_text())
    assert any("actual rows" in plan for plan in plans)
    for plan in plans:
        assert not re.search(r"Rows Removed by Join Filter: \d{6}", plan), plan[:3000]


def test_every_statement_reads_about_as_little_when_statistics_say_one_row_as_when_they_are_true(server, tmp_path):
    def run_steps(spoil):
        with closing(Cluster(server, tmp_path / str(spoil))) as site:
            watch(site)
            site.load("vocabulary", site.write("terms.csv", books.VOCABULARY))
            every_statement.load_all(site, 1, 0)
            site.sql("ANALYZE")
            every_statement.fill_ledger(site)
            pages = {}
            for name, step in every_statement.STEPS.items():
                if spoil:
                    site.sql(ONE_ROW_EACH, 1 if pages else 1_000_000)
                else:
                    site.sql("ANALYZE")
                pages |= {(name, query): count for query, count in pages_read(site, step).items()}
            return pages

    with ThreadPoolExecutor() as pool:
        true, spoilt = pool.map(run_steps, [False, True])
    slower = {
        (step, query[:100]): (round(true[step, query]), round(count))
        for (step, query), count in spoilt.items()
        if count > 4 * true.get((step, query), count) + 100 and not NOT_JUDGED.search(query)
    }
    assert slower == {}
    assert_no_join_was_quadratic(server)

    texts = "\n".join(query for _, query in spoilt)
    files = [path for folder in ("common", "daemon") for path in (ROOT / folder).rglob("*.sql")]
    not_run = {path.stem for path in files if re.sub(r"\$\d+", "$", path.read_text().splitlines()[0]) not in texts}
    assert not_run == {"end_hung_sessions"}  # which reads no table of ours


@pytest.mark.parametrize("owns_tables", [True, False], ids=["owner", "cannot analyse"])
def test_a_feed_after_a_dry_run_and_a_vacuum_is_shown_and_loaded_again_without_reading_whole_tables(
    server, tmp_path, owns_tables
):
    count = 2000
    with closing(Site(server, tmp_path / "site")) as site:
        watch(site)
        if not owns_tables:
            site.sql("CREATE OR REPLACE FUNCTION refresh_statistics() RETURNS void LANGUAGE sql AS 'SELECT'")
        site.load("books", every_statement.feed(site, range(count), "Book"), dry_run=True)
        site.load("books", every_statement.feed(site, [count], "Book"))
        site.sql("VACUUM (ANALYZE, TRUNCATE false)")
        feed = every_statement.feed(site, range(count), "Book")
        site.load("books", feed)
        shown = pages_read(site, lambda site: site.run("show", books.isbn(7), timeout=30).check_returncode())
        again = pages_read(
            site, lambda site: site.run("load", "books", feed, "--confirm-reload", timeout=60).check_returncode()
        )
    assert max(pages for query, pages in shown.items() if not NOT_JUDGED.search(query)) < count
    assert max(again.values()) < 100 * count
    assert_no_join_was_quadratic(server)

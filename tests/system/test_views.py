"""The public SQL views, and their page in the manual."""

import re
import uuid

import pytest

from harness import EXAMPLES, ROOT
from harness.bepress import pdf, write_document

pytestmark = pytest.mark.quick


def all_rows(site):
    views = site.sql("SELECT viewname FROM pg_views WHERE schemaname = 'report'")
    return str([site.sql(f"SELECT v::text FROM report.{view} v") for (view,) in views])


def test_the_page_lists_every_view_and_column(site):
    documented = set()
    for section in (ROOT / "docs/reference/views.md").read_text().split("\n## report.")[1:]:
        documented |= {(section.split()[0], column) for column in re.findall(r"`(\w+)`", section)}
    query = "SELECT table_name::text, column_name::text FROM information_schema.columns WHERE table_schema = 'report'"
    assert documented == set(site.sql(query))


def test_the_pages_queries_work_for_a_role_with_only_its_grants(site):
    site.load("bepress", EXAMPLES / "bepress")
    grants, *queries = re.findall(r"```sql\n(.*?)```", (ROOT / "docs/get-data/find.md").read_text(), re.DOTALL)
    role = f"reader_{uuid.uuid4().hex}"
    with site.connect(autocommit=False) as connection:
        connection.execute(f"CREATE ROLE {role}; {grants.replace('reader', role)} SET ROLE {role}")
        results = [connection.execute(query).fetchall() for query in queries]
        for (view,) in connection.execute("SELECT viewname FROM pg_views WHERE schemaname = 'report'").fetchall():
            connection.execute(f"SELECT v::text FROM report.{view} v")
        connection.rollback()
    assert all(results)
    assert results[0][0] == (1, "Growth of Salix alba along the Rhône", "Placeholder Author; Example River Survey")


def test_withdrawn_and_embargoed_articles_are_in_no_view(site, tmp_path):
    states = {
        "open": {"fields": {"embargo_date": "2001-01-01T00:00:00-08:00"}},
        "gone": {"withdrawn": "2011-06-02"},
        "early": {"fields": {"embargo_date": "2999-01-01T00:00:00-08:00"}},
    }
    for name, elements in states.items():
        authors = [{"organization": f"Office {name}"}]
        write_document(tmp_path / "archive", f"pub/{name}", {"fulltext.pdf": pdf(name)}, authors=authors, **elements)
    site.load("bepress", tmp_path / "archive")
    manifestations = [site.show(f"pub/{name}")["expressions"][0]["manifestations"][0] for name in states]
    assert [(m["availability"], m["embargo_until"]) for m in manifestations] == [
        ("availability:published", None),
        ("availability:withdrawn", None),
        ("availability:published", "2999-01-01"),
    ]
    assert set(re.findall(r"(?:pub/|Office )(open|gone|early)", all_rows(site))) == {"open"}
    assert site.sql("SELECT (SELECT count(*) FROM report.files), count(*) FROM report.manifestations") == [(1, 1)]

    site.sql("UPDATE manifestation SET embargo_until = '2020-01-01' WHERE embargo_until IS NOT NULL")
    assert "Office early" in all_rows(site)


def test_addresses_typed_into_public_text_are_masked(site, tmp_path):
    words = "Write to a.b@example.org."
    elements = {
        "title": words,
        "abstract": words,
        "keywords": [words],
        "authors": [{"lname": "N", "institution": words}],
    }
    site.load("bepress", write_document(tmp_path / "archive", "pub/1", fields={"comments": words}, **elements))
    assert "@" not in all_rows(site)
    assert site.sql("SELECT abstract FROM report.expressions") == [("Write to [address].",)]

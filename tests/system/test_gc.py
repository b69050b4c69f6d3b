"""`gc` removes what nothing needs, and nothing else."""

import hashlib
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import bepress, books, marc, wait_until

LONG_AGO = (1_000_000_000, 1_000_000_000)


@pytest.fixture
def site(site):
    site.load("vocabulary", site.write("terms.csv", books.VOCABULARY))
    site.load("books", *books.write(site.inbox, 1))
    return site


def leave(site, content, name=None):
    """Puts an old file into the store, as a load that died before its commit would."""
    digest = hashlib.sha256(content).hexdigest()
    path = site.store / "files" / digest[:2] / (name or digest)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    os.utime(path, LONG_AGO)
    return path


def test_only_old_files_that_nothing_refers_to_are_removed(site):
    for words in ("replaced", "current"):
        site.load("books", site.write("1-en.pdf", bepress.pdf(words)), confirm_reload=True)
    for path in site.stored_files():
        os.utime(path, LONG_AGO)
    leave(site, b"recent").touch()
    leave(site, b"someone else's", "README")
    kept = site.stored_files()
    assert len(kept) == 4
    leave(site, b"12345")
    leave(site, b"123", "unfinished-abcdef")

    assert site.json("gc", "--dry-run") == {"dry_run": True, "files": 2, "bytes": 8, "staged_records": 0}
    assert len(site.stored_files()) == 6
    assert site.run("gc").stdout.startswith("Removed 2 unused files")
    assert site.stored_files() == kept


def test_a_file_that_a_load_is_reusing_is_not_removed(site):
    site.configure(gc={"grace_hours": 0})
    path = leave(site, bepress.pdf("reused"))

    def waiting():
        return len(
            site.sql("SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = %s", site.database)
        )

    with ThreadPoolExecutor() as pool, site.connect(autocommit=False) as blocker:
        blocker.execute("LOCK outbox")  # the load stops after it has found the file in the store
        load = pool.submit(site.load, "books", site.write("1-en.pdf", bepress.pdf("reused")))
        wait_until(lambda: waiting() == 1, "the load to wait")
        gc = pool.submit(site.json, "gc")
        tried = "SELECT FROM pg_stat_activity WHERE query = 'ROLLBACK' AND datname = %s"
        wait_until(lambda: site.sql(tried, site.database), "gc to wait for the load")
    assert (load.result()["status"], gc.result()["files"]) == ("completed", 0)
    assert path.exists()


def test_staged_records_are_removed_when_they_are_old(site):
    marc.split(site, marc.numbered(1) + marc.numbered(2), id="old")
    site.sql("UPDATE staged_split SET staged_at = now() - interval '31 days'")
    marc.split(site, marc.numbered(3), id="new")
    assert site.json("gc", "--dry-run")["staged_records"] == 2
    assert len(marc.preview(site, "old")) == 2
    assert site.json("gc")["staged_records"] == 2
    assert site.run("preview", "old").returncode == 1
    assert site.load("metadata.store", split="old", approve="all")["status"] == "rejected"
    assert len(marc.preview(site, "new")) == 1

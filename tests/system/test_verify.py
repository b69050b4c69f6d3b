"""Stored files that are damaged or gone: finding them, never serving them as whole, and repairing them."""

import hashlib
import http.client
import json
import os

import pytest

from harness import bepress, books, feeds
from harness.api import Api, address

MEGABYTE = 1024 * 1024


def pdf(text, size=0):
    return f"%PDF-{text}".encode().ljust(size)


def stored_path(site, content):
    sha256 = hashlib.sha256(content).hexdigest()
    return site.store / "files" / sha256[:2] / sha256


def change_a_byte(path, at=5):
    """As a failing disk does it: the size and the time stay."""
    before = path.stat()
    with path.open("r+b") as file:
        file.seek(at)
        file.write(b"\xff")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def load_book(site, number, content):
    site.load("vocabulary", site.write("terms.csv", books.VOCABULARY))
    files = [*books.write(site.inbox, number), site.write(f"{number}-en.pdf", content)]
    assert site.load("books", *files, confirm_reload=True)["status"] == "completed"
    return stored_path(site, content)


def test_verify_lists_what_is_damaged_or_missing_with_the_records_that_have_or_had_it(site):
    assert site.json("verify") == {"files": 0, "bytes": 0, "faults": []}
    replaced, damaged, missing, _ = (
        load_book(site, number, pdf(text)) for number, text in zip([1, 1, 2, 3], "abcd", strict=True)
    )
    assert site.run("verify").stdout == "The store is sound: 4 files (24 bytes).\n"
    change_a_byte(damaged)
    replaced.write_bytes(b"")
    missing.unlink()

    result = site.run("verify", "--json")
    found = {
        each["sha256"]: (each["fault"], [(held["id"], held["name"], held["current"]) for held in each["records"]])
        for each in json.loads(result.stdout)["faults"]
    }
    assert (result.returncode, found) == (
        1,
        {
            replaced.name: ("damaged", [(books.isbn(1), "1-en.pdf", False)]),
            damaged.name: ("damaged", [(books.isbn(1), "1-en.pdf", True)]),
            missing.name: ("missing", [(books.isbn(2), "2-en.pdf", True)]),
        },
    )
    printed = site.run("verify").stdout
    assert f"  1-en.pdf of {books.isbn(1)}, in its history\n" in printed
    assert "3 of 4 stored files are missing or damaged" in printed


def test_verify_does_not_call_every_file_missing_when_the_store_is_not_mounted(site):
    load_book(site, 1, pdf("a"))
    site.store.rename(site.folder / "elsewhere")
    result = site.run("verify")
    assert (result.returncode, result.stdout, "is away" in result.stderr) == (3, "", True)


@pytest.mark.parametrize("harm", [change_a_byte, lambda path: path.write_bytes(b"%PDF")], ids=["byte", "size"])
def test_sending_a_full_text_again_repairs_it_and_says_so(site, harm):
    path = load_book(site, 1, pdf("good"))
    harm(path)
    again = site.inbox / "1-en.pdf"
    site.load("books", again, dry_run=True)
    assert site.run("verify").returncode == 1
    event = site.load("books", again)
    assert (event["counts"]["unchanged"], feeds.codes(event)) == (1, ["file_repaired"])
    assert (path.read_bytes(), site.run("verify").returncode) == (pdf("good"), 0)
    assert feeds.codes(site.load("books", again)) == []


def test_importing_an_archive_again_repairs_its_files(site):
    address = f"{bepress.SITE}/cgi/viewcontent.cgi?article=1"
    archive = bepress.write_document(site.inbox / "a", "papers/1", {"fulltext.pdf": pdf("paper")}, fulltext_url=address)
    site.load("bepress", archive, files="archive")
    change_a_byte(stored_path(site, pdf("paper")))
    assert "file_repaired" in feeds.codes(site.load("bepress", archive, files="archive"))
    assert site.run("verify").returncode == 0


@pytest.mark.parametrize("size", [100, 2 * MEGABYTE, 20 * MEGABYTE])
def test_no_download_of_a_damaged_file_ends_as_if_it_were_whole(cluster, size):
    content = pdf("good", size)
    path = load_book(cluster, 1, content)
    api = Api(cluster).start()
    target, part = address("files", path.name), {"Range": "bytes=0-9"}
    assert (api.request(target).body, api.request(target, headers=part).body) == (content, content[:10])

    change_a_byte(path, size // 2)
    assert api.request(target, headers=part).status == 500
    if size < 16 * MEGABYTE:
        assert api.request(target).status == 500
    else:
        with pytest.raises(http.client.IncompleteRead):
            api.request(target)
    assert [path.name in line and "is damaged" in line for line in api.daemon.warnings] == [True, True]
    written = cluster.run("file", path.name)
    assert written.returncode == 3 and len(written.stdout) < size

    cluster.load("books", cluster.inbox / "1-en.pdf")
    assert api.request(target).body == content

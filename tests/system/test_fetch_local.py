"""Files and folders named by file:// URLs."""

import hashlib
import os

import pytest

from fetching import PDF, TERMS, assert_loaded, fetch, names_of_pdfs, refusal


@pytest.fixture
def outside(site):
    """A file in a folder whose name starts like the root's."""
    path = site.folder / "inbox-private" / "terms.csv"
    path.parent.mkdir()
    path.write_bytes(TERMS)
    return path


@pytest.mark.parametrize(
    ("name", "url"),
    [
        ("thèmes 2026.csv", "file://{}/th%C3%A8mes%202026.csv"),
        ("thèmes #1?.CSV", "file://{}/thèmes #1?.CSV"),
        ("the\u0300mes.csv", "file://{}/thèmes.csv"),
        ("thèmes.csv", "file://{}/the\u0300mes.csv"),
        ("100% done", "FILE://localhost{}/100% done"),
        ("terms.csv", "file:{}/../inbox/./terms.csv"),
    ],
)
def test_a_path_may_be_written_plainly_or_percent_encoded(site, name, url):
    site.write(name, TERMS)
    assert_loaded(site, fetch(site, url.format(site.inbox)))


@pytest.mark.parametrize(
    "path",
    [
        "../inbox-private/terms.csv",
        "%2E%2E/inbox-private/terms.csv",
        "../inbox-private/missing.csv",
        "missing/../../inbox-private/terms.csv",
        "file-link",
        "folder-link",
        "folder-link/terms.csv",
        "folder-link/missing.csv",
    ],
)
def test_a_path_that_leaves_the_roots_is_forbidden_whether_or_not_it_exists(site, outside, path):
    (site.inbox / "file-link").symlink_to(outside)
    (site.inbox / "folder-link").symlink_to(outside.parent)
    assert "fetch.roots" in refusal(fetch(site, f"file://{site.inbox}/{path}"), "fetch_forbidden")


def test_nothing_is_allowed_by_default_but_paths_on_the_command_line(site, outside):
    site.configure(fetch=None)
    refusal(fetch(site, site.write("terms.csv", TERMS)), "fetch_forbidden")
    assert_loaded(site, site.load("vocabulary", outside))


def test_a_root_may_itself_be_a_link(site, outside):
    (site.folder / "current").symlink_to(outside.parent)
    site.configure(fetch={"roots": [site.folder / "current"]})
    assert_loaded(site, fetch(site, site.folder / "current/terms.csv"))


def test_a_relative_file_url_is_explained(site):
    assert "relative path" in refusal(fetch(site, "file://inbox/terms.csv"), "fetch_forbidden")


def test_every_missing_file_is_reported(site):
    event = fetch(site, site.inbox / "a.csv", site.inbox / "gone/b.csv")
    assert [(problem["code"], problem["file"]) for problem in event["problems"]] == [
        ("fetch_failed", "a.csv"),
        ("fetch_failed", "b.csv"),
    ]


def test_a_pipe_is_refused_without_waiting_for_it(site):
    os.mkfifo(site.inbox / "pipe")
    assert "a pipe" in refusal(fetch(site, site.inbox / "pipe"), "fetch_failed")
    assert "a pipe" in refusal(fetch(site, site.inbox), "fetch_failed")


def test_a_folder_brings_its_files_in_order_without_the_junk(site):
    for name in ["z", "e\u0301/a", ".DS_Store", "._z", "__MACOSX/b", "THUMBS.DB", "~$z.xlsx", ".~lock.z#"]:
        site.write(f"batch/{name}", PDF)
    (site.inbox / "batch/linked").symlink_to(site.write("beside", PDF))
    (site.inbox / "batch/loop").symlink_to(".")
    assert names_of_pdfs(fetch(site, site.inbox / "batch")) == ["linked", "z", "é/a"]


def test_a_link_in_a_folder_cannot_leave_the_roots(site, outside):
    (site.inbox / "escape.csv").symlink_to(outside)
    assert "The link escape.csv" in refusal(fetch(site, site.inbox), "fetch_forbidden")


def test_an_empty_folder_is_not_passed_over(site):
    empty = site.write("empty/.DS_Store", "").parent
    assert "holds no files" in refusal(fetch(site, site.write("terms.csv", TERMS), empty), "missing_value")


def test_a_checksum_must_match(site):
    url = site.write("42", TERMS).as_uri()
    right = hashlib.sha256(TERMS).hexdigest()
    event = fetch(site, {"url": url, "name": "terms.csv", "sha256": "0" * 64})
    assert right in refusal(event, "checksum_mismatch")
    assert event["problems"][0]["file"] == "terms.csv"
    assert "folder" in refusal(fetch(site, {"url": site.inbox.as_uri(), "sha256": right}), "checksum_mismatch")
    assert_loaded(site, fetch(site, {"url": url, "sha256": right.upper()}))

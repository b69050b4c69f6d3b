"""Full texts and supplements of Digital Commons archives, from a loopback site and from the archive."""

import hashlib
import json
import os
import pty
import subprocess

import pytest

from harness import BINARY
from harness.bepress import pdf, write_document
from harness.program import environment

PATH = "pub/vol1/iss1/1"
VIEW = "/cgi/viewcontent.cgi"
LEFT = "file_not_stored"
LOGIN = b"<!DOCTYPE html><html><body><form>Log in</form></body></html>"
PAGE = b"<!DOCTYPE html><html><body><p>The article.</p></body></html>"


@pytest.fixture
def archive(tmp_path):
    return tmp_path / "archive"


@pytest.fixture
def web(site, http_server):
    site.configure(fetch={"hosts": [http_server.host]}, limits={"stall_seconds": 1})
    return http_server


def write(archive, web, files=None, **elements):
    return write_document(archive, PATH, files, fulltext_url=web.url(f"{VIEW}?article=1&unstamped=1"), **elements)


def supplement(web, number, name, media_type):
    return {"archive_name": name, "url": web.url(f"/extra?filename={number}&article=1"), "mime_type": media_type}


def warnings(site, archive, **options):
    event = site.load("bepress", archive, **options)
    assert event["status"] == "completed", event["problems"]
    return [problem["code"] for problem in event["problems"]]


def stored(site):
    """(medium, role, name, content) of the article's files."""
    contents = {hashlib.sha256(path.read_bytes()).hexdigest(): path.read_bytes() for path in site.stored_files()}
    return [
        (manifestation["medium"], file["role"], file["name"], contents[file["sha256"]])
        for manifestation in site.show(PATH)["expressions"][0]["manifestations"]
        for file in manifestation["files"]
    ]


def contents(site):
    return [content for *_, content in stored(site)]


@pytest.mark.parametrize(("options", "flag"), [({}, 1), ({"pdf": "stamped"}, 0)])
def test_the_wanted_variant_is_requested(site, web, archive, options, flag):
    web.route(VIEW, pdf("site"))
    assert warnings(site, write(archive, web, {"fulltext.pdf": pdf("archive")}), **options) == []
    assert [request.path for request in web.requests] == [f"{VIEW}?article=1&unstamped={flag}"]
    assert contents(site) == [pdf("site")]


def public_files(site):
    return [name for (name,) in site.sql("SELECT name FROM report.files ORDER BY name")]


def fail(web, fault):
    if fault == "stall":
        web.hold(VIEW, pdf("too late"))
    elif fault == "sign-on":
        web.route(VIEW, (302, b"", {"Location": "http://127.0.0.1:1/sign-on"}))
    else:
        web.route(VIEW, {"login": LOGIN, "text": b"No such thing"}.get(fault) or (int(fault), b"", {"Retry-After": 0}))


@pytest.mark.parametrize("fault", ["404", "text"])
def test_a_site_without_the_file_ends_in_the_archives_copy_or_a_warning(site, web, archive, fault):
    fail(web, fault)
    write_document(archive, "pub/vol1/iss1/2", fulltext_url=web.url(f"{VIEW}?article=2&unstamped=1"))
    event = site.load("bepress", write(archive, web, {"fulltext.pdf": pdf("archive")}))
    assert [(p["severity"], p["code"], p["file"]) for p in event["problems"]] == [
        ("warning", "file_unavailable", "pub/vol1/iss1/2/metadata.xml")
    ]
    assert (contents(site), public_files(site)) == ([pdf("archive")], ["fulltext.pdf"])
    assert len(site.stored_files()) == 1


@pytest.mark.parametrize("fault", ["503", "stall"])
def test_an_outage_that_would_leave_an_article_without_its_file_fails_the_ticket(site, web, archive, fault):
    site.configure(fetch={"tries": 1})
    fail(web, fault)
    before = site.snapshot()
    event = site.load("bepress", write(archive, web), id="T")
    assert (event["status"], event["problems"][0]["code"], site.snapshot()) == ("failed", "fetch_failed", before)
    assert PATH in event["problems"][0]["message"]
    assert site.load("bepress", archive, dry_run=True, skip_invalid=True)["status"] == "previewed"
    web.route(VIEW, pdf("site"))
    assert (warnings(site, archive, id="T"), contents(site)) == ([], [pdf("site")])


@pytest.mark.parametrize("fault", ["503", "404", "text"])
def test_a_stand_in_never_displaces_a_stored_file(site, web, archive, fault):
    site.configure(fetch={"tries": 1})
    web.route(VIEW, pdf("corrected"))
    warnings(site, write(archive, web))
    fail(web, fault)
    assert warnings(site, archive) == ["file_unavailable"]
    write(archive, web, {"fulltext.pdf": pdf("uncorrected")})
    assert (warnings(site, archive), contents(site)) == (["file_unavailable"], [pdf("corrected")])
    assert (warnings(site, archive, files="archive"), contents(site)) == ([], [pdf("uncorrected")])


def test_in_an_outage_the_archives_copy_stands_in_for_a_file_that_is_not_stored_yet(site, web, archive):
    site.configure(fetch={"tries": 1})
    fail(web, "503")
    assert warnings(site, write(archive, web, {"fulltext.pdf": pdf("archive")})) == ["file_unavailable"]
    assert contents(site) == [pdf("archive")]


@pytest.mark.parametrize("fault", ["401", "403", "login", "sign-on"])
def test_a_file_that_the_site_keeps_from_strangers_is_stored_and_hidden_until_the_site_gives_it(
    site, web, archive, fault
):
    fail(web, fault)
    write(archive, web, {"fulltext.pdf": pdf("archive"), "native.rtf": RTF}, native_url=web.url(NATIVE))
    assert warnings(site, archive) == ["file_restricted"] * 2
    assert (contents(site), public_files(site)) == ([pdf("archive"), RTF], [])
    fail(web, "404")
    for files in ("remote", "archive", "none"):
        assert (warnings(site, archive, files=files), public_files(site)) == ([], [])
    web.route(VIEW, pdf("site"))
    assert (warnings(site, archive), public_files(site)) == ([], ["fulltext.pdf", "native.rtf"])
    fail(web, fault)
    assert "file_restricted" in warnings(site, archive)
    assert (contents(site)[0], public_files(site)) == (pdf("site"), [])


@pytest.mark.parametrize("files", ["remote", "archive", "none"])
def test_a_stored_file_stays_only_while_the_document_names_it_or_the_archive_has_it(site, web, tmp_path, files):
    both = {"fulltext.pdf": pdf("a"), "native.rtf": RTF}
    warnings(site, write(tmp_path / "first", web, both, native_url=web.url(NATIVE)), files="archive")
    warnings(site, write(tmp_path / "named", web, native_url=web.url(NATIVE)), files=files)
    assert contents(site) == [pdf("a"), RTF]
    warnings(site, write_document(tmp_path / "beside", PATH, {"fulltext.pdf": pdf("a")}), files=files)
    assert contents(site) == [pdf("a")]
    event = site.load("bepress", write_document(tmp_path / "pulled", PATH), files=files)
    assert ([file["name"] for file in event["files_erased"]], contents(site)) == (["fulltext.pdf"], [])


def test_a_lone_pdf_is_the_full_text_only_of_a_document_that_names_one(site, web, archive):
    write_document(archive, PATH, {"report.pdf": pdf("referee")})
    assert (warnings(site, archive, files="archive"), contents(site)) == (["file_unavailable", LEFT], [])
    assert (warnings(site, write(archive, web), files="archive"), contents(site)) == ([], [pdf("referee")])


def test_the_site_is_asked_only_when_it_is_allowed_and_wanted(site, http_server, archive):
    http_server.route(VIEW, pdf("site"))
    write(archive, http_server, {"fulltext.pdf": pdf("archive")})
    assert (warnings(site, archive, files="none"), contents(site)) == ([], [])
    assert (warnings(site, archive), contents(site)) == ([], [pdf("archive")])
    site.configure(fetch={"hosts": [http_server.host]})
    assert warnings(site, archive, files="archive") == []
    assert site.check("bepress", archive)["problems"] == []
    assert http_server.requests == []


@pytest.mark.parametrize(
    ("names", "options", "chosen", "expected"),
    [
        (["fulltext.pdf", "thesis.pdf", "auto_convert.pdf", "stamped.pdf"], {}, "fulltext.pdf", [LEFT]),
        (["thesis.pdf", "auto_convert.pdf", "stamped.pdf"], {}, "thesis.pdf", []),
        (["one.pdf", "two.pdf", "auto_convert.pdf", "stamped.pdf"], {}, "auto_convert.pdf", [LEFT, LEFT]),
        (["stamped.pdf"], {}, "stamped.pdf", ["other_pdf_used"]),
        (["Stamped.PDF"], {}, "Stamped.PDF", ["other_pdf_used"]),
        (["FULLTEXT.PDF", "thesis.pdf"], {}, "FULLTEXT.PDF", [LEFT]),
        (["fulltext.pdf", "stamped.pdf"], {"pdf": "stamped"}, "stamped.pdf", []),
        (["fulltext.pdf"], {"pdf": "stamped"}, "fulltext.pdf", ["other_pdf_used"]),
        ([], {}, None, ["file_unavailable"]),
    ],
)
def test_the_archives_copy_is_chosen_in_order(site, web, archive, names, options, chosen, expected):
    files = {name: pdf(name) for name in [*names, "0-data.pdf"]} | {"text.pdf": LOGIN}
    write(archive, web, files, supplemental_files=[supplement(web, 0, "data.pdf", "application/pdf")])
    false_pdf_is_named_there = chosen is None or names == ["stamped.pdf"] or names == ["Stamped.PDF"]
    assert warnings(site, archive, files="archive", **options) == expected + [LEFT] * (not false_pdf_is_named_there)
    assert contents(site) == [pdf(name) for name in (chosen, "0-data.pdf") if name]


@pytest.mark.parametrize(
    ("name", "hashed", "chosen", "expected"),
    [
        ("named.pdf", "named", "named", [LEFT]),
        ("named.pdf", "other bytes", "usual", ["checksum_mismatch"]),
        ("metadata.xml", "named", "usual", [LEFT]),
    ],
)
def test_the_manifest_names_the_unstamped_copy(site, web, archive, name, hashed, chosen, expected):
    write(archive, web, {"fulltext.pdf": pdf("usual"), "named.pdf": pdf("named")})
    tree = {"unstamped": {"filename": name, "sha1": hashlib.sha1(pdf(hashed)).hexdigest()}}
    for segment in reversed(PATH.split("/")):
        tree = {segment: tree}
    (archive / "archive_manifest.json").write_text(json.dumps(tree))
    assert warnings(site, archive, files="archive") == expected
    assert contents(site) == [pdf(chosen)]


def test_the_first_html_supplement_is_the_html_article_and_stored_files_outlast_their_source(site, web, archive):
    kinds = [("data.csv", "text/csv"), ("article.html", "text/html"), ("more.html", "text/html")]
    web.route(VIEW, pdf("site"))
    web.route("/extra?filename=0&article=1", b"")
    web.route("/extra?filename=1&article=1", PAGE)
    files = {"0-data.csv": b"a,b\n", "2-more.html": b"<p>More</p>", "stamped.pdf": pdf("stamped")}
    write(archive, web, files, supplemental_files=[supplement(web, n, *kind) for n, kind in enumerate(kinds)])
    assert warnings(site, archive) == []
    assert stored(site) == [
        ("medium:pdf", "fulltext", "fulltext.pdf", pdf("site")),
        ("medium:pdf", "supplement", "data.csv", b"a,b\n"),
        ("medium:pdf", "supplement", "more.html", b"<p>More</p>"),
        ("medium:html", "fulltext", "article.html", PAGE),
    ]

    before = site.snapshot()
    web.routes.clear()
    (archive / PATH / "0-data.csv").unlink()
    assert warnings(site, archive) == ["other_pdf_used", "file_unavailable", "file_unavailable"]
    assert warnings(site, archive, files="none") == []
    assert site.snapshot() == before

    web.route(VIEW, pdf("revised"))
    warnings(site, archive)
    assert contents(site)[0] == pdf("revised")


def test_progress_is_a_bar_on_a_terminal_and_nothing_in_a_pipe(site, archive):
    write_document(archive, PATH)
    assert site.run("load", "bepress", archive).stderr == ""
    screen, terminal = pty.openpty()
    with open(screen, "rb", buffering=0) as shown:
        command = [BINARY, "load", "bepress", archive, "--config", site.config]
        subprocess.run(command, env=environment(), stdout=subprocess.DEVNULL, stderr=terminal, check=True)
        os.close(terminal)
        assert f"[{'#' * 30}] reading, 100% (1 of 1 record)" in shown.read(4096).decode()


def test_the_daemon_logs_the_progress_of_a_long_import(cluster, http_server):
    cluster.configure(fetch={"hosts": [http_server.host]}, limits={"stall_seconds": 600})
    gate = http_server.hold(VIEW, pdf("site"))
    daemon = cluster.start_daemon()
    cluster.post({"id": "T-1", "type": "bepress", "files": [write(cluster.inbox / "archive", http_server).as_uri()]})
    daemon.wait_for_log("is still running: downloading, 0%")
    gate.set()
    assert cluster.event("T-1")["status"] == "completed"


PHOTO = b"\xff\xd8\xff\xe0 a photograph"
RTF = b"{\\rtf1 an original}"
NATIVE = "/context/pub/article/1/type/native/viewcontent"


@pytest.mark.parametrize(
    ("address", "files", "natives", "named"),
    [
        ("/weir.jpg", {"weir.jpg": PHOTO, "dam.jpg": PHOTO + b"d"}, ["weir.jpg"], ["dam.jpg"]),
        ("/1.JPG", {"weir.jpg": PHOTO, "thumbnail.jpg": PHOTO + b"s"}, ["weir.jpg"], ["thumbnail.jpg"]),
        (NATIVE, {"native.rtf": RTF, "auto_convert.pdf": pdf("a"), "old/me.txt": b"x"}, ["native.rtf"], ["me.txt"]),
        (NATIVE, {"fulltext.pdf": pdf("a"), "stamped.pdf": pdf("b")}, [], []),
        (NATIVE, {"letter.rtf": RTF}, [], ["clearly the native one", "letter.rtf"]),
        ("/1.jpg", {"a.jpg": PHOTO, "b.jpg": PHOTO + b"b"}, [], ["clearly the native one", "a.jpg", "b.jpg"]),
    ],
)
def test_the_native_file_is_stored_and_each_other_is_named(site, web, archive, address, files, natives, named):
    (archive / PATH / "old").mkdir(parents=True)
    event = site.load("bepress", write_document(archive, PATH, files, native_url=web.url(address)), files="archive")
    assert [(name, content) for _, role, name, content in stored(site) if role == "native"] == [
        (name, files[name]) for name in natives
    ]
    assert all(words in problem["message"] for words, problem in zip(named, event["problems"], strict=True))
    assert site.load("bepress", archive, files="none")["counts"]["unchanged"] == 1


def test_a_native_file_is_downloaded_or_named_by_the_manifest(site, web, archive):
    write_document(archive, PATH, native_url=web.route(NATIVE, PHOTO))
    assert (warnings(site, archive), stored(site)) == ([], [("medium:pdf", "native", "native", PHOTO)])
    write_document(archive, PATH, {"a.jpg": PHOTO + b"a", "b.jpg": PHOTO + b"b"})
    tree = {"pub": {"vol1": {"iss1": {"1": {"native": {"filename": "b.jpg"}}}}}}
    (archive / "archive_manifest.json").write_text(json.dumps(tree))
    assert (warnings(site, archive), contents(site)) == ([LEFT], [PHOTO + b"b"])


def test_two_competing_pdfs_are_both_named(site, web, archive):
    write(archive, web, {"first.pdf": pdf("a"), "second.pdf": pdf("b")})
    [problem] = site.load("bepress", archive, files="archive")["problems"]
    assert (problem["code"], "(first.pdf, second.pdf)" in problem["message"]) == ("file_unavailable", True)

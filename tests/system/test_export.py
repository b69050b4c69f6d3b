"""`accession export` and `accession file`: what is chosen, where it goes, and what never shows."""

import hashlib
import os
import pty
import re
import stat
import subprocess
from contextlib import contextmanager

import pytest

from harness import BINARY, EXAMPLES, bepress, books, exports, wait_until
from harness.exports import FORMATS, export
from harness.program import environment
from harness.terminal import on_terminal


@pytest.fixture
def site(site):
    site.configure(export=exports.SETTINGS)
    site.load("vocabulary", site.write("vocabulary.csv", books.VOCABULARY))
    return site


def load_books(site, *numbers, id=None, **options):
    paths = [path for number in numbers for path in books.write(site.inbox, number, **options)]
    assert site.load("books", *paths, id=id, confirm_reload=True)["status"] == "completed"


def chosen(site, *arguments):
    return [int(row["publication_title"].split()[1]) for row in export(site, "kbart", *arguments).rows()]


@pytest.mark.quick
def test_records_are_chosen_by_name_ticket_and_time(site):
    load_books(site, 1, 2, 3, id="old", components=1)
    site.sql("UPDATE ticket_run SET finished_at = '2020-01-01'")
    site.load("books", site.inbox / "2-en.xml", *books.write(site.inbox, 4), id="new", confirm_reload=True)
    assert chosen(site, "--all") == chosen(site, "--since", "2019-12-31") == [1, 2, 3, 4]
    assert chosen(site, books.doi(3, "en", 1), books.isbn(1), books.isbn(1)) == [1, 3]
    assert chosen(site, "--ticket", "new") == [2, 4]
    assert chosen(site, "--since", "1h") == [4]
    assert chosen(site, "--ticket", "old", books.isbn(3), books.isbn(4)) == [3]


def test_an_article_is_new_when_its_embargo_ends(site):
    for number, end in enumerate(["2921-06-01", "2919-06-01", "2999-01-01"], 1):
        bepress.write_document(site.inbox / "archive", f"papers/{number}", fields={"embargo_date": end})
    site.load("bepress", site.inbox / "archive", files="none")
    site.sql("UPDATE ticket_run SET finished_at = '2018-01-01'")
    site.sql("UPDATE manifestation SET embargo_until = '20' || substr(embargo_until, 3) WHERE embargo_until < '2950'")
    assert [line["submission_path"] for line in export(site, "jsonl", "--since", "2020-01-01").lines()] == ["papers/1"]


def test_a_serial_stands_for_its_books_where_it_is_no_record_itself(site, shelf):
    shelf.add_serials()
    load_books(site, 1)
    load_books(site, 2, root="seriesBook", extra="<issn>9999-0016</issn>")
    assert export(site, "onix", "9999-0016").find("//RecordReference") == [books.isbn(2)]
    assert {record.leader[7] for record in export(site, "marc", "9999-0016").marc()} == {"s"}
    assert export(site, "onix", "9999-0067").told() == [("9999-0067", None)]


def test_a_wrong_name_is_told_and_the_rest_are_written(site):
    load_books(site, 1)
    result = site.run("export", "jsonl", "978\x1b[2J", books.isbn(1), "theme:health")
    assert (result.returncode, len(result.stdout.splitlines())) == (1, 1)
    assert result.stderr.splitlines() == [
        "978\\u001b[2J: error: No public record has this identifier. [record_not_found]",
        "    Check the identifier. The record may have been removed already.",
        "theme:health: error: The format jsonl holds only works and slugs. [invalid_value]",
        "    Leave it out, or choose another format.",
        "Exported 1 record; 2 could not be written.",
    ]


def test_a_mistake_in_the_command_is_named(site):
    for arguments, status, message in [
        (["bibtex", "--all"], 2, 'There is no format "bibtex". There are: ' + ", ".join(FORMATS)),
        (["onix"], 2, "Say what to export: identifiers, --ticket, --since or --all"),
        (["books", "--all"], 2, "The format books has several files: name a folder in --output"),
        (["onix", "--all", "-o", "."], 2, "The format onix is one file, and . is a folder"),
        (["onix", "--all", "--json"], 2, "--json prints a report of the export, so it needs --output"),
        (["onix", "--ticket", "nope"], 1, 'No ticket with the id "nope" has completed'),
        (["onix", "--all", "-o", "no/such.xml"], 3, "Cannot write no/such.xml: No such file or directory"),
        (["crossref", "--all", "-o", "d"], 1, "There is nothing to deposit: none of the chosen records has a DOI"),
    ]:
        result = site.run("export", *arguments, cwd=site.inbox)
        assert (result.returncode, result.stdout, result.stderr) == (status, "", f"accession: {message}\n")
    assert [path.name for path in site.inbox.iterdir()] == ["vocabulary.csv"]


def test_the_settings_of_a_deposit_are_checked(site):
    site.configure(export={"registrant": None})
    assert "needs the setting export.registrant" in site.run("export", "crossref", "--all", "-o", site.inbox).stderr
    for wrong in ({"landing_url": "https://x.org/{DOI}"}, {"landing_url": "{doi}"}, {"depositor": {"email": "desk"}}):
        site.configure(export=exports.SETTINGS | wrong)
        result = site.run("export", "onix", "--all")
        assert (result.returncode, f"export.{next(iter(wrong))}" in result.stderr) == (2, True)


def test_an_empty_export_is_still_of_its_format(site, corpus):
    exports.assert_valid("onix", export(site, "onix").files, corpus)
    assert export(site, "marcxml").marc() == export(site, "marc").marc() == export(site, "kbart").rows() == []


def test_slugs_are_records_too(site):
    site.load("slugs", EXAMPLES / "metadata/slugs.csv", id="slugs")
    lines = export(site, "jsonl", "--ticket", "slugs").lines()
    assert lines and lines == [site.show(line["slug"]) for line in lines]
    assert export(site, "jsonl", lines[1]["slug"]).lines() == lines[1:2]


def test_no_hidden_record_or_note_is_exported_and_no_address_but_in_the_books_for_staff(site):
    site.load("vocabulary", site.write("more.csv", "id,label\nperson:2,secret1@example.org\n"))
    extra = "<author>person:2</author><abstract>Write to secret2@example.org</abstract>"
    load_books(
        site, 1, title="By secret3@example.org", extra=extra, components=[books.Component("secret4@example.org")]
    )
    site.load("slugs", site.write("slugs.csv", "slug,label\nharbour.1,secret5@example.org\n"))
    author = {"lname": "Open", "email": "secret6@example.org"}
    documents = [
        {"authors": [author], "fields": {"notes": "secret7", "doi": "10.5555/open"}},
        {"title": "secret8", "withdrawn": "2011-06-02", "fields": {"doi": "10.5555/secret8"}},
        {"title": "secret9", "fields": {"embargo_date": "2999-01-01", "doi": "10.5555/secret9"}},
    ]
    for number, document in enumerate(documents, 1):
        bepress.write_document(site.inbox / "archive", f"notes/vol1/iss1/{number}", **document)
    site.load("bepress", site.inbox / "archive", files="none", id="archive")

    for format in FORMATS:
        everything = export(site, format)
        if format == "books":
            assert set(re.findall(rb"secret\d", everything.content)) == {b"secret2", b"secret3", b"secret4"}
        else:
            assert b"By secret3@example.org" in everything.content, "a publisher's title"
            assert set(re.findall(rb"secret\d", everything.content)) <= {b"secret3", b"secret4"}
        assert not re.search("secret[^3]", str(everything.problems))
        assert (b"10.5555/open" in everything.content) == (format in ("jsonl", "crossref"))
        assert "abstracts" not in dict(everything.told("warning")).values()
        named = export(site, format, "10.5555/secret9", "notes/vol1/iss1/2")
        code = "invalid_value" if format == "books" else "record_not_found"
        assert [problem["code"] for problem in named.problems] == [code] * 2 and not named.path.exists()


@contextmanager
def stalled_export(site, *arguments):
    """An export that has its snapshot, and waits to read its first page of formats until the block ends."""
    with site.connect(autocommit=False) as holder:
        holder.execute("LOCK manifestation_file")
        command = [BINARY, "export", *arguments, "--config", site.config]
        with subprocess.Popen(command, env=environment(), stderr=subprocess.DEVNULL) as process:
            waiting = "SELECT FROM pg_locks WHERE NOT granted AND relation = 'manifestation_file'::regclass"
            wait_until(lambda: site.sql(waiting), "the export to wait")
            yield process
            holder.rollback()


def test_an_export_that_is_killed_leaves_the_file_as_it_was(site):
    load_books(site, 1)
    target = site.write("out/feed.xml", "yesterday's")
    with stalled_export(site, "onix", "--all", "-o", target) as process:
        process.kill()
    assert [(path, path.read_text()) for path in target.parent.iterdir()] == [(target, "yesterday's")]


def test_a_file_that_cannot_be_written_whole_does_not_appear(site):
    load_books(site, 1, components=200)
    target = site.write("out/feed.xml", "yesterday's")
    limited = ["sh", "-c", 'trap "" XFSZ; ulimit -f 64; exec "$@"', "sh"]
    result = site.run("export", "onix", "--all", "-o", target, wrapper=limited, env={"LLVM_PROFILE_FILE": "/dev/null"})
    assert (result.returncode, f"Cannot write {target}: File too large" in result.stderr) == (3, True)
    assert [(path, path.read_text()) for path in target.parent.iterdir()] == [(target, "yesterday's")]


def test_a_file_is_replaced_through_its_link_and_keeps_its_mode(site):
    target, link = site.write("out/titles.txt", "old"), site.inbox / "latest"
    target.chmod(0o640)
    link.symlink_to(target)
    assert site.run("export", "kbart", "--all", "-o", link).returncode == 0
    assert (link.is_symlink(), target.read_text()[:17]) == (True, "publication_title")
    assert stat.S_IMODE(target.stat().st_mode) == 0o640


def test_an_export_during_a_reload_has_the_catalogue_as_it_was(site):
    """The reader of a pipe holds the export between two pages, for longer than a transaction may idle."""
    load_books(site, 1, components=1000)
    load_books(site, 2, components=2, languages=2)
    before = export(site, "onix").content
    site.configure(limits={"idle_transaction_seconds": 1})
    pipe = site.folder / "pipe"
    os.mkfifo(pipe)
    command = [BINARY, "export", "onix", "--all", "-o", pipe, "--config", site.config]
    with subprocess.Popen(command, env=environment()) as process, pipe.open("rb", buffering=0) as reader:
        start = reader.read(1)
        load_books(site, 2, components=3, languages=2, title="Revised")
        idle = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND now() - state_change > '1.2 s'"
        wait_until(lambda: site.sql(idle + " AND state = 'idle in transaction'"), "the export to idle")
        assert exports.STAMPS.sub(b"", start + reader.readall()) == before
    assert process.returncode == 0
    assert export(site, "onix", books.isbn(2)).find("//DescriptiveDetail//TitleWithoutPrefix") == ["Revised"] * 2


def test_a_terminal_shows_progress(site):
    load_books(site, 1, 2, components=1000)
    with on_terminal(site, "export", "onix", "--all") as shown:
        pass
    assert "exporting, 50% (1 of 2 records)" in "".join(shown)
    assert "".join(shown).endswith("\r\x1b[KExported 2 products.\r\n")


@pytest.mark.optimised
def test_the_bytes_do_not_follow_the_locale_or_the_time_zone(site):
    load_books(site, 1, components=2, extra="<numberOfPages>1204</numberOfPages>")
    plain = [export(site, format).content for format in FORMATS]
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", site.folder / "de_DE.UTF-8"], check=True)
    site.sql(f"ALTER DATABASE {site.database} SET datestyle = 'German'")
    site.sql(f"ALTER DATABASE {site.database} SET timezone = 'Pacific/Kiritimati'")
    abroad = {"LOCPATH": site.folder, "LC_ALL": "de_DE.UTF-8", "TZ": "Pacific/Kiritimati"}
    assert [export(site, format, env=abroad).content for format in FORMATS] == plain


def test_file_gives_a_stored_file_and_notices_damage(site):
    content = bepress.pdf("whole") + bytes(range(256)) * 9000
    site.load("books", *books.write(site.inbox, 1), site.write("1-en.pdf", content))
    digest = hashlib.sha256(content).hexdigest()
    command = [BINARY, "file", digest.upper(), "--config", site.config]
    assert subprocess.run(command, env=environment(), capture_output=True, check=True).stdout == content

    screen, terminal = pty.openpty()
    assert subprocess.run(command, env=environment(), stdout=terminal, stderr=terminal).returncode == 2
    assert b"not for a terminal" in os.read(screen, 200)
    os.close(screen)
    os.close(terminal)

    assert [site.run("file", name).returncode for name in ("0" * 64, "../../etc/passwd", f"{digest}/..")] == [1, 2, 2]
    (stored,) = site.stored_files()
    stored.chmod(0o644)
    stored.write_bytes(b"rot")
    result = site.run("file", digest)
    assert (result.returncode, "is damaged" in result.stderr) == (3, True)

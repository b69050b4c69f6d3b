"""What a release stored, and what was written for it, works with this version."""

import hashlib
import json
import re
import shutil
import subprocess
from contextlib import closing
from types import SimpleNamespace

import pytest
import yaml
from jsonschema import Draft202012Validator
from psycopg import sql

from harness import BINARY, ROOT, Cluster, Site, books, releases, run, schemas, wait_until
from harness.bepress import write_document
from harness.shelf import Shelf
from harness.tickets import answered, quick, terms

NEW_TERMS = ["availability:cancelled", "availability:suspended", "medium:electronic"]
TYPES = {"vocabulary", "books", "serials", "slugs", "metadata.split", "metadata.store", "bepress", "revert"}


def fill(cluster, release):
    """With the release's own program and examples. Returns the messages that it answered, as they were posted."""
    examples = shutil.copytree(release / "docs/examples", cluster.inbox / "examples")
    (examples / "seas-en.pdf").write_bytes(b"%PDF-1.4\n%%EOF\n")

    def ticket(id, type, /, *names, **options):
        return {"id": id, "type": type, "files": [(examples / name).as_uri() for name in names], "options": options}

    split = {"format": "marc490", "prefix": "harbour"}
    tickets = [
        ticket("too early", "vocabulary", "late.csv"),
        ticket("terms", "vocabulary", "vocabulary.csv"),
        ticket("book", "books", "books/en.xml", "books/fr.xml", "books/es.xml", "seas-en.pdf"),
        ticket("serial terms", "vocabulary", "serials/terms.csv"),
        ticket("serials", "serials", "serials/serials.xlsx"),
        ticket("slugs", "slugs", "metadata/slugs.csv"),
        ticket("split", "metadata.split", "metadata/periodicals.mrk", **split),
        ticket("store", "metadata.store", split="split", approve="all"),
        ticket("archive", "bepress", "bepress", files="archive"),
        ticket("undo", "revert", ticket="archive"),
        ticket("archive again", "bepress", "bepress", files="archive"),
        ticket("staged", "metadata.split", "metadata/pamphlets.csv", format="csvdc", prefix="harbour"),
        ticket("unconfirmed", "books", "books/revised"),
    ]
    assert cluster.run("migrate").returncode == 0
    daemon = cluster.start_daemon(binary=cluster.binary)
    posted = [(each, cluster.post(each, key="in order", partition=0).timestamp) for each in tickets]
    statuses = [cluster.event(each["id"])["status"] for each in tickets]
    assert statuses == ["rejected", *["completed"] * 11, "needs_confirmation"]
    assert daemon.stop() == 0
    (examples / "late.csv").write_text(terms("late"))
    return posted


def fill_further(cluster):
    """What 0.2.0 can store besides, by hand and with no daemon to send its events and changes."""
    examples = cluster.inbox / "examples"
    cluster.topics["changes"] = f"{cluster.group}.changes"
    cluster.create_topics("changes")
    cluster.configure(kafka={"topics": {"changes": cluster.topics["changes"]}})
    shelf, large = Shelf(cluster), books.version(7, "en", 4)
    events = [
        cluster.load("books", examples / "feeds/onix.xml", id="feed"),
        cluster.load("books", examples / "feeds/crossref.xml", id="deposit", confirm_reload=True),
        shelf.accepts(en=large, fr=books.version(7, "fr", 4)),
        shelf.reloads(en=large.replace("Chapter 2 of", "Part 2 of")),
        cluster.load("withdraw", records=[books.doi(7, "en", 3)], id="chapter"),
        cluster.load("withdraw", records=["9999-0016", "fieldnotes/vol1/iss1"], id="serial and issue"),
        cluster.load("remove", records=["workingpapers/7"], confirm_reload=True, id="paper"),
    ]
    assert {event["status"] for event in events} == {"completed"}, events
    assert cluster.sql("SELECT FROM history WHERE parts IS NOT NULL") and cluster.sql("SELECT FROM change_outbox")
    return events


def view_names(cluster):
    return cluster.sql("SELECT schemaname, viewname FROM pg_views WHERE schemaname = 'report' ORDER BY 1, 2")


def read_views(cluster, columns=None):
    """Each view's columns with their types, and its rows; of `columns` alone, if given."""
    views = {}
    with cluster.connect() as connection:
        for name in columns or view_names(cluster):
            wanted = sql.SQL(", ").join(sql.Identifier(each) for each, _ in columns[name]) if columns else sql.SQL("*")
            cursor = connection.execute(sql.SQL("SELECT {} FROM {}").format(wanted, sql.Identifier(*name)))
            views[name] = [(column.name, column.type_code) for column in cursor.description], sorted(map(repr, cursor))
    return views


def questions(cluster):
    references = [name for (name,) in cluster.sql("SELECT DISTINCT reference FROM history WHERE kind <> 'term'")]
    found = [name for name in references if cluster.show(name)]
    return [
        ("tickets",),
        ("vocabulary",),
        ("preview", "split"),
        ("preview", "staged"),
        *[("tickets", name) for name in answered(cluster)],
        *[(command, name) for name in found for command in ("show", "history")],
    ]


def ask(cluster, question):
    result = cluster.run(*question, "--json")
    assert result.returncode == 0, result.stderr
    return (
        [json.loads(line) for line in result.stdout.splitlines()]
        if question[0] == "preview"
        else json.loads(result.stdout)
    )


def assert_kept(old, new, where):
    """Keys may have been added."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            assert key in new, f"{where} has lost {key}"
            assert_kept(value, new[key], f"{where}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for number, pair in enumerate(zip(old, new, strict=True)):
            assert_kept(*pair, f"{where}[{number}]")
    else:
        assert (type(old), old) == (type(new), new), where


def test_the_comparison_allows_added_keys_and_nothing_else():
    assert_kept({"a": [{"b": 1}]}, {"a": [{"b": 1, "c": 2}], "d": 3}, "")
    for changed in ({}, {"a": []}, {"a": [{"b": 1}] * 2}, {"a": [{"b": True}]}, {"a": [{}]}):
        with pytest.raises(AssertionError):
            assert_kept({"a": [{"b": 1}]}, changed, "")


@pytest.fixture(scope="module", params=releases.RELEASES)
def release(request):
    return releases.source(request.param)


@pytest.fixture(scope="module")
def upgraded(release, services, tmp_path_factory):
    """A cluster that the release filled and this version migrated, with what each of them said at that point."""
    with closing(
        Cluster(services, tmp_path_factory.mktemp("upgrade") / "cluster", migrated=False, shipped=False)
    ) as cluster:
        cluster.binary = release / "build/accession"
        past = SimpleNamespace(cluster=cluster, posted=fill(cluster, release))
        past.book = cluster.event("book")["records"][0]["id"]
        past.before_reload = cluster.show(past.book)
        revised = cluster.inbox / "examples/books/revised"
        past.unsent = cluster.load("books", revised, id="reload", confirm_reload=True)
        assert (past.unsent["status"], cluster.sql("SELECT count(*) FROM outbox")) == ("completed", [(1,)])
        assert {kind for (kind,) in cluster.sql("SELECT ticket_type FROM ticket_run")} == TYPES
        past.further = fill_further(cluster) if (release / "common/loaders/takedown").exists() else []
        past.answers = {question: ask(cluster, question) for question in questions(cluster)}
        past.views = read_views(cluster)
        past.files = cluster.stored_files()

        cluster.binary = BINARY
        past.migration = cluster.run("migrate")
        past.new_answers = {question: ask(cluster, question) for question in past.answers}
        past.new_views = read_views(cluster, {name: columns for name, (columns, _) in past.views.items()})
        for terms_now in (past.new_answers["vocabulary",]["terms"], past.new_views["report", "terms"][1]):
            kept = [term for term in terms_now if not any(id in str(term) for id in NEW_TERMS)]
            assert len(kept) == len(terms_now) - len(NEW_TERMS)
            terms_now[:] = kept
        yield past


def assert_released_schema(release, events):
    """0.1.0 had only the closed schema of version 1, which no new event fits."""
    schema = release / "config/schemas/event.v2.schema.json"
    validator = Draft202012Validator(json.loads(schema.read_text())) if schema.exists() else schemas.EVENT
    assert events
    for event in events:
        validator.validate(event)


def test_the_commands_say_what_they_said(upgraded):
    assert (upgraded.migration.returncode, upgraded.migration.stderr) == (0, "")
    assert {question[0] for question in upgraded.answers} >= {"show", "history", "tickets", "preview"}
    for question, answer in upgraded.answers.items():
        assert_kept(answer, upgraded.new_answers[question], " ".join(question))


def test_search_finds_what_the_release_stored(upgraded):
    found = upgraded.cluster.json("search", "prologo")
    assert [(hit["id"], hit["match"]) for hit in found] == [(upgraded.book, "components")]


def test_every_view_has_the_columns_and_rows_that_it_had(upgraded):
    assert upgraded.views and all(rows for _, rows in upgraded.views.values())
    assert upgraded.new_views == upgraded.views


def test_old_tickets_get_the_codes_of_their_problems(upgraded):
    rows = upgraded.cluster.sql("SELECT codes, event FROM ticket_run")
    expected = [sorted({problem["code"] for problem in json.loads(event)["problems"]}) for _, event in rows]
    assert [codes for codes, _ in rows] == expected and any(expected)


def test_the_store_is_adopted_whole(upgraded):
    cluster = upgraded.cluster
    orphan = cluster.store / "files/00" / ("0" * 64)
    orphan.parent.mkdir(exist_ok=True)
    orphan.write_text("left by a ticket that did not commit")
    cluster.configure(gc={"grace_hours": 0})
    assert cluster.json("gc")["files"] == 1
    assert cluster.stored_files() == upgraded.files
    assert {hashlib.sha256(path.read_bytes()).hexdigest() for path in upgraded.files} == {
        path.name for path in upgraded.files
    }
    assert len(upgraded.files) > 1


def test_the_staged_split_can_be_stored(upgraded, release):
    event = upgraded.cluster.load("metadata.store", split="staged", approve="all")
    assert (event["status"], event["counts"]["updated"]) == ("completed", 2)
    assert_released_schema(release, [event])


def test_the_reload_can_be_reverted(upgraded, release):
    assert upgraded.cluster.show(upgraded.book) != upgraded.before_reload
    event = upgraded.cluster.load("revert", ticket="reload")
    assert event["status"] == "completed"
    assert_kept(upgraded.before_reload, upgraded.cluster.show(upgraded.book), "the book")
    assert_released_schema(release, [event])


def test_the_later_tickets_can_be_reverted_newest_first(upgraded):
    for event in reversed(upgraded.further):
        revert = upgraded.cluster.load("revert", ticket=event["ticket_id"])
        assert revert["status"] == "completed", revert["problems"]
    assert upgraded.cluster.show("workingpapers/7") and not upgraded.cluster.show(books.isbn(7))
    assert upgraded.cluster.sql("SELECT FROM work WHERE withdrawals IS NOT NULL") == []


def test_the_unsent_event_is_sent_and_no_answered_ticket_runs_again(upgraded, release):
    cluster = upgraded.cluster
    runs = answered(cluster)

    def replay(**kafka):
        daemon = cluster.start_daemon(settings={"kafka": kafka})
        daemon.wait_for_log("was answered before", len(upgraded.posted))
        return daemon

    assert replay(group=f"{cluster.group}-anew").stop() == 0
    assert cluster.event("reload") == upgraded.unsent
    for event in upgraded.further:
        assert cluster.event(event["ticket_id"]) == event
    if upgraded.further:
        assert {event["ticket_id"] for event in upgraded.further} <= {each["ticket_id"] for each in cluster.changes()}

    cluster.topics["original"], cluster.topics["tickets"] = cluster.topics["tickets"], f"{cluster.group}.mirror"
    cluster.create_topics("tickets")
    for ticket, timestamp in upgraded.posted:
        cluster.post(ticket, key="in order", partition=1, timestamp=timestamp)
    replay(topics={"tickets": cluster.topics["tickets"]})
    assert answered(cluster) == runs

    for message in (upgraded.posted[0][0], b"junk", quick(cluster, "trial") | {"options": {"dry_run": True}}):
        cluster.post(message, partition=0)
    assert cluster.event("too early", attempt=2)["status"] == "completed"
    cluster.event("trial")
    wait_until(lambda: cluster.sql("SELECT count(*) FROM outbox") == [(0,)], "an empty outbox")
    assert_released_schema(release, cluster.events())


def test_what_the_release_misread_is_corrected_by_loading_it_again(release, services, tmp_path):
    brazilian = books.version(1, "pt", 2).replace("<language>pt<", "<language>pt-BR<")
    european = books.version(1, "es", 2).replace("<language>es<", "<language>pt-PT<")
    archive = tmp_path / "archive"
    for name in ("april", "june"):
        write_document(archive, f"pub/{name}/talks/1", publication_title=name.title(), state="pending")
    with closing(Site(services, tmp_path / "site", migrated=False, shipped=False)) as site:
        site.binary = release / "build/accession"
        assert site.run("migrate").returncode == 0
        shelf = Shelf(site)
        shelf.accepts(en=books.version(1, "en", 2), pt=brazilian)
        site.load("bepress", archive, files="none")
        ids = site.sql("SELECT id, doi FROM expression ORDER BY id")

        site.binary = BINARY
        assert site.run("migrate").returncode == 0
        shelf.reloads(pt=brazilian, es=european)
        site.load("bepress", archive, files="none")
        assert [each["language_tags"] for each in shelf.show()["expressions"]] == [["en"], ["pt-BR"], ["pt-PT"]]
        assert site.sql("SELECT id, doi FROM expression ORDER BY id")[: len(ids)] == ids
        assert [site.show(f"pub/{name}/talks/1")["parent"]["title"] for name in ("april", "june")] == ["April", "June"]
        assert site.sql("SELECT count(*) FROM report.works WHERE type = 'article'") == [(0,)]


def test_a_token_and_a_history_of_the_release_hold_beside_later_reloads(release, services, tmp_path):
    editions = [books.version(1, "en", 4)]
    for number in range(1, 4):
        editions.append(editions[-1].replace(f"Chapter {number} of", f"Part {number} of"))
    with closing(Site(services, tmp_path / "site", migrated=False, shipped=False)) as site:
        site.binary = release / "build/accession"
        assert site.run("migrate").returncode == 0
        shelf = Shelf(site)
        shelf.accepts(en=editions[0])
        first, reloads = shelf.show(), [shelf.reloads(en=editions[1])]
        token, history = shelf.send(en=editions[2])["confirmation"], site.json("history", books.isbn(1))

        site.binary = BINARY
        assert site.run("migrate").returncode == 0
        assert shelf.send(en=editions[3], confirm_reload=token)["status"] == "needs_confirmation"
        if release.name.endswith(releases.RELEASES[0]):  # whose questions are asked again
            token = shelf.send(en=editions[2], confirm_reload=token)["confirmation"]
        reloads += [shelf.accepts(en=editions[2], confirm_reload=token), shelf.reloads(en=editions[3])]
        assert shelf.send(en=editions[2], confirm_reload=token)["status"] == "needs_confirmation"
        assert_kept(history, site.json("history", books.isbn(1))[:2], "the history")
        for event in reversed(reloads):
            assert site.load("revert", ticket=event["ticket_id"])["status"] == "completed"
        assert_kept(first, shelf.show(), "the book")


def test_the_released_settings_file_is_read_with_its_examples_too(release, site):
    text = (release / "config/accession.yaml").read_text().replace("  event_version: 2\n", "")  # as the changelog says
    examples = re.sub(r"^    # (?=\S+: )", "    ", text, flags=re.MULTILINE)
    assert yaml.safe_load(examples)["fetch"]["credentials"]
    (site.folder / "credentials").mkdir()
    for name in re.findall(r"credential:([a-z_-]+)", text):
        (site.folder / "credentials" / name).write_text("secret\n")
    for content in (text, examples):
        site.config.write_text(content)
        assert site.json("doctor", "--settings-only")["ok"]


@pytest.mark.parametrize("commit", releases.RELEASES)
def test_no_released_migration_is_edited_and_new_ones_come_after(commit):
    releases.require(commit)
    released = releases.git("ls-tree", "--name-only", commit, "migrations/").decode().split()
    assert released
    assert [f"migrations/{path.name}" for path in sorted((ROOT / "migrations").iterdir())][: len(released)] == released
    for name in released:
        assert (ROOT / name).read_bytes() == releases.git("show", f"{commit}:{name}"), name


@pytest.mark.parametrize("commit", releases.RELEASES)
def test_apt_takes_this_version_as_an_upgrade_of_each_release(commit):
    releases.require(commit)
    project = releases.git("show", f"{commit}:CMakeLists.txt").decode()
    [released] = re.findall(r"^project\(accession VERSION (\S+)", project, re.MULTILINE)
    package = (BINARY.parent / "CPackConfig.cmake").read_text()
    [packaged] = re.findall(r'^set\(CPACK_PACKAGE_VERSION "(.*)"\)', package, re.MULTILINE)
    assert run("--version").stdout == f"accession {packaged}\n"
    is_later = subprocess.run(["dpkg", "--compare-versions", packaged, "gt", released]).returncode == 0
    assert is_later, f"{released} is released: raise the version in CMakeLists.txt and asyncapi.yaml"

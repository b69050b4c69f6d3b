"""A catalogue of some thousand records of each kind, and steps on it that run every statement of the program."""

import hashlib

from faults.workload import series_workbook
from harness import bepress, books, feeds, wait_until
from harness.api import Api
from harness.tickets import cancel, quick
from workbooks import workbook

MANY = 2000
SERIES = books.issn(0)
BOOK = 9_000_000
ARTICLE = bepress.generated_path(7)
CONFIRMED = {"confirm_reload": True}
MISJUDGED = """SELECT FROM pg_class WHERE relnamespace = 'accession'::regnamespace AND relpersistence = 'p'
               AND reltuples < 10 AND pg_stat_get_live_tuples(oid) > 500"""


def completes(site, type, /, *paths, **options):
    event = site.load(type, *paths, **options)
    assert event["status"] in ("completed", "previewed"), event["problems"][:3]
    return event


def table(site, name, heading, row, numbers):
    return site.write(name, f"{heading}\n" + "".join(row.format(number) + "\n" for number in numbers))


def serials(site, numbers, title):
    heading = ["ISSN", "Medium", "Availability", "IGO", "AuthorID 1", "IGO Main theme 1", "Periodicity"]
    same = ["pdf", "published", "oecd", "organization:press", "theme:health", "annual", "en", title]
    rows = [[*heading, "Master Language 1", "Master Main Title 1"], *([books.issn(each), *same] for each in numbers)]
    return site.write("serials.xlsx", workbook({"Book series": rows}))


def feed(site, numbers, title):
    def product(number):
        return feeds.product(
            number,
            doi=True,
            title=feeds.title_detail(f"{title} {number}"),
            descriptive=feeds.wrap("Subject", SubjectSchemeIdentifier="93", SubjectCode="KJS"),
            related=feeds.related_product("06", books.isbn(number, format=1)),
        )

    return site.write("feed.xml", feeds.onix(*map(product, numbers)))


def book(site, number, title, chapters=3):
    extra = books.element("issn", SERIES) + f"<theme>theme:t{number % MANY}</theme>"
    return site.write(
        f"own/{number}.xml", books.version(number, "en", chapters, title=title, root="seriesBook", extra=extra)
    )


def archive(site, count, edition, name="gen"):
    folder = bepress.generate(site.inbox / f"{name}-{count}", count, name, edition, abstract_sentences=1)
    for number in range(count):
        document = folder / bepress.generated_path(number, name) / "metadata.xml"
        address = f"<fulltext-url>https://{name}.example.org/{number}.pdf</fulltext-url><label>"
        document.write_text(document.read_text().replace("<label>", address))
        document.with_name("fulltext.pdf").write_bytes(bepress.pdf(number % 10))
    return folder


def load_all(site, count, edition):
    """With a count of 1 it makes about one row in each table. The ids of its tickets end with the edition."""
    word = f"Edition{edition}"
    completes(
        site,
        "vocabulary",
        table(site, "terms.csv", "id,label", f"theme:t{{0}},{word} {{0}}", range(count)),
        id=f"terms{edition}",
    )
    completes(site, "serials", serials(site, range(min(count, 1100)), word), id=f"serials{edition}", **CONFIRMED)
    completes(site, "books", feed(site, range(count), word), id=f"feed{edition}", **CONFIRMED)
    own = [book(site, BOOK + number, word) for number in range(count // 8 + 1)]
    completes(site, "books", *own, id=f"own{edition}", **CONFIRMED)
    completes(site, "bepress", archive(site, count, edition), files="archive", id=f"archive{edition}", **CONFIRMED)
    completes(
        site, "slugs", table(site, "slugs.csv", "slug,label", f"scan.{{0}},{word}", range(count)), id=f"slugs{edition}"
    )
    described = table(site, "dc.csv", "objid,dc:title", f"scan.{{0}},{word} {{0}}", range(count))
    completes(site, "metadata.split", described, format="csvdc", id=f"split{edition}")
    completes(site, "metadata.store", split=f"split{edition}", approve="all", id=f"store{edition}")


def fill_ledger(site):
    site.sql(
        f"""INSERT INTO ticket_run (id, ticket_id, ticket_type, attempt, status, finished_at, event_id, event)
            SELECT nextval('run_id'), 'old' || n, 'slugs', 1, 'rejected',
                   '2020-01-01'::timestamptz + n * interval '1 s',
                   gen_random_uuid(), (SELECT event FROM ticket_run WHERE ticket_id = 'slugs0')
            FROM generate_series(1, {MANY}) n;
            INSERT INTO delivery (fingerprint, key_hash, run_id)
            SELECT 'old/0/' || id || '/' || md5(ticket_id), md5(ticket_id), id
            FROM ticket_run WHERE ticket_id LIKE 'old%'"""
    )


def small_tickets(site):
    completes(site, "books", feed(site, [5], "Small"), id="small", **CONFIRMED)
    completes(site, "revert", ticket="small")
    completes(site, "books", feed(site, [MANY + 1], "New"), id="new")
    completes(site, "revert", ticket="new")
    completes(site, "books", book(site, BOOK + 1, "Small"), id="own", **CONFIRMED)
    completes(site, "books", site.write(f"{BOOK + 1}-en.pdf", bepress.pdf("book")), id="text")
    completes(site, "revert", ticket="text")
    assert site.load("books", site.write("nobody.pdf", bepress.pdf("stray")))["status"] == "rejected"
    completes(site, "serials", site.write("one.xlsx", series_workbook(3, "Small")), **CONFIRMED)
    completes(site, "bepress", archive(site, 10, 9), files="archive", **CONFIRMED)
    completes(site, "vocabulary", site.write("one.csv", "id,label\ntheme:t3,Small\ntheme:unused,Unused\n"))
    completes(site, "slugs", site.write("one.csv", "slug,label\nscan.3,Small\n"))
    completes(site, "metadata.split", site.write("dc.csv", "objid,dc:title\nscan.4,Small\n"), format="csvdc", id="one")
    completes(site, "metadata.store", split="one", approve="all")


def takedowns(site):
    issue = ARTICLE.rsplit("/", 1)[0]
    completes(site, "withdraw", records=[issue, books.isbn(6)], id="down")
    site_of_issue = {
        "coverpage_url": f"https://gen.example.org/{issue}/99",
        "publication_title": "Publication gen_journal",
    }
    completes(
        site, "bepress", bepress.write_document(site.inbox / "late", f"{issue}/99", **site_of_issue), files="none"
    )
    completes(site, "revert", ticket="down")
    completes(site, "withdraw", records=[ARTICLE])
    completes(site, "reinstate", records=[ARTICLE])
    gone = [books.isbn(7), "scan.7", "theme:unused", bepress.generated_path(1)]
    completes(site, "remove", records=gone, retire_dois=[books.doi(7)], id="removal", **CONFIRMED)
    completes(site, "books", feed(site, [MANY + 2], "New"))
    completes(site, "revert", ticket="removal")


def erasures(site):
    completes(site, "erase", records=[bepress.generated_path(2), "scan.8"], **CONFIRMED)
    completes(site, "erase", email="author5@example.org", **CONFIRMED)


def commands(site):
    names = [books.isbn(9), books.doi(9), SERIES, ARTICLE, "gen_journal/vol1/iss1", "scan.9", "theme:t9"]
    since = ["--since", site.json("tickets", "small")["finished_at"]]
    for command in (
        *(["show", name] for name in names),
        *(["history", name] for name in names),
        ["search", "edition2 9"],
        ["search", "author 9"],
        ["export", "jsonl", *names[:4], "scan.9"],
        ["export", "jsonl", "--ticket", "own"],
        ["export", "jsonl", *since],
        ["export", "kbart", SERIES],
        ["export", "onix", SERIES],
        ["tickets", "--limit", "5"],
        ["tickets", "small"],
        ["preview", "split2", "--record", "9"],
        ["doctor"],
    ):
        site.run(*command).check_returncode()
    assert site.run("show", "no such record").returncode == site.run("retry", "small").returncode == 1


def whole_catalogue(site):
    site.stored_files()[0].write_bytes(b"damaged")
    assert site.run("verify").returncode == 1
    (site.store / "owner").unlink()
    for command in (["export", "onix", "--all"], ["vocabulary"], ["gc"], ["migrate"]):
        assert site.run(*command).returncode in (0, 1)


def daemon(cluster):
    cluster.sql("DELETE FROM outbox; DELETE FROM change_outbox")
    api = Api(cluster, query_seconds=600).start()
    api.daemon.wait_ready()
    wait_until(lambda: not cluster.sql(MISJUDGED), "the daemon to look at the statistics")
    ticket = {"id": "posted", "type": "books", "files": [feed(cluster, [11], "Posted").as_uri()], "options": CONFIRMED}
    with cluster.connect(autocommit=False) as person:
        person.execute("SELECT FROM work WHERE title = 'Edition2 11' FOR UPDATE")
        cluster.post(ticket)
        cluster.progress("posted", state="queued")
        assert api.run(cancel("posted"))["status"] == "completed"
    label = quick(cluster, "t5")
    assert [api.run(each)["status"] for each in (ticket, label)] == ["completed"] * 2
    cluster.post(label)
    api.daemon.wait_for_log("Ticket t5 was answered before")
    assert len(cluster.changes()) == 3
    wait_until(lambda: not cluster.sql("SELECT FROM outbox UNION ALL SELECT FROM running"), "the housekeeping")

    since = cluster.json("tickets", "small")["finished_at"]
    for parameters in (
        {},
        {"q": "edition2"},
        {"q": "scan"},
        {"q": "1999"},
        {"type": "article", "language": "und"},
        {"type": "slug"},
        {"type": "slug", "since": since},
        {"since": since},
        {"term": "theme:t9"},
        {"parent": SERIES},
    ):
        api.get("records", limit=5, **parameters)
    for steps in (["terms"], ["tickets"], ["tickets", "feed2", "records"], ["tickets", "split2", "staged"]):
        api.get(*steps, limit=5, after=api.get(*steps, limit=5)["next"])
    api.get("terms", q="edition2", limit=5)
    api.get("tickets", status="queued")
    api.get("summary")
    api.get("records", books.isbn(9), "history")
    api.get("records", ARTICLE)
    assert api.ask("files", hashlib.sha256(bepress.pdf(7)).hexdigest()).status == 200
    assert api.daemon.stop() == 0


def reverts(site):
    for name in ("store3", "slugs3", "feed3", "archive3", "terms3"):
        completes(site, "revert", ticket=name)


STEPS = {
    "first loads": lambda site: load_all(site, MANY, 1),
    "reloads": lambda site: load_all(site, MANY, 2),
    "small tickets": small_tickets,
    "takedowns": takedowns,
    "commands": commands,
    "daemon": daemon,
    "large reverts": lambda site: (load_all(site, MANY, 3), reverts(site)),
    "erasures": erasures,
    "whole catalogue": whole_catalogue,
}

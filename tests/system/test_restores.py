"""The changes topic after the database has gone back in time, and after a term got another label."""

import json
import subprocess
from collections import defaultdict
from contextlib import closing

import pytest
from confluent_kafka import admin as kafka_admin

from harness import Cluster, books, wait_until
from harness.api import Api
from harness.pair import Pair


class Follower:
    """A consumer that does as the manual says: it reads each record that it is told of, and drops those it misses."""

    def __init__(self, cluster):
        self.cluster = cluster
        self.index = {}
        self.highest = defaultdict(int)

    def catch_up(self):
        catalogue = labels_by_key(self.cluster)
        for change in self.cluster.changes():
            if change["sequence"] > self.highest[change["key"]]:
                self.highest[change["key"]] = change["sequence"]
                self.index.pop(change["key"], None)
                if change["action"] != "deleted" and change["key"] in catalogue:
                    self.index[change["key"]] = catalogue[change["key"]]
        return self.index == catalogue


def labels_by_key(cluster):
    return dict(
        cluster.sql(
            """SELECT 'work:' || id, title FROM work WHERE id = record_id
               UNION ALL SELECT slug, label::text FROM slug
               UNION ALL SELECT id, label FROM term WHERE id LIKE 'theme:x%%'"""
        )
    )


def load_book(cluster, number, title=None):
    path = cluster.write(f"{number}.xml", books.version(number, "en", 2, title=title))
    assert cluster.load("books", path, confirm_reload=True)["status"] == "completed"


def before_the_backup(cluster):
    cluster.load("vocabulary", cluster.write("terms.csv", books.VOCABULARY + "theme:x1,First\n"))
    for number in range(3):
        load_book(cluster, number)


def after_the_backup(cluster):
    load_book(cluster, 0, "A lost title")
    dois = [books.doi(1, "en", part) for part in (None, 1, 2)]
    assert cluster.load("remove", records=[books.isbn(1)], retire_dois=dois, confirm_reload=True)["counts"]["deleted"]
    for number in range(10, 14):
        load_book(cluster, number)
    cluster.load("slugs", cluster.write("slugs.csv", "slug\n" + "".join(f"lost.{n}\n" for n in range(2100))))
    cluster.load("vocabulary", cluster.write("terms.csv", "id,label\ntheme:x1,Second\ntheme:x2,Lost\n"))


def assert_nothing_was_used_twice(cluster):
    messages, books_by_key = defaultdict(set), defaultdict(set)
    for record in cluster.read("changes"):
        change = json.loads(record.value)
        messages[dict(record.headers)["ce_id"]].add((change["key"], change["action"], change["ticket_id"]))
        books_by_key[change["key"]] |= {change["id"]} - {change["key"]}
    assert [each for each in [*messages.values(), *books_by_key.values()] if len(each) > 1] == []


def dump(cluster):
    command = [cluster.services.programs / "pg_dump", "--clean", "--if-exists", cluster.database_url]
    return subprocess.run(command, capture_output=True, check=True).stdout


def restore(cluster, backup):
    command = [cluster.services.programs / "psql", "--quiet", "-v", "ON_ERROR_STOP=1", cluster.database_url]
    subprocess.run(command, input=backup, stdout=subprocess.DEVNULL, check=True)


@pytest.mark.parametrize("new_books", [[], [20, 21]], ids=["idle", "busy"])
def test_after_each_restore_a_follower_ends_with_exactly_the_catalogue(cluster, new_books):
    before_the_backup(cluster)
    backup = dump(cluster)
    follower = Follower(cluster)
    for _ in range(2):
        daemon = cluster.start_daemon()
        after_the_backup(cluster)
        wait_until(follower.catch_up, "the follower to have the catalogue")
        assert daemon.stop() == 0
        restore(cluster, backup)
        for number in new_books:
            load_book(cluster, number)
        daemon = cluster.start_daemon()
        daemon.wait_for_log("that the database lacks")
        wait_until(follower.catch_up, "the follower to have the restored catalogue")
        load_book(cluster, 0, "A later title")
        assert follower.catch_up()
        assert daemon.stop() == 0
    last = {change["key"]: change["action"] for change in cluster.changes()}
    assert {key for key in last if last[key] != "deleted"} >= set(follower.index) and last["lost.7"] == "deleted"
    assert_nothing_was_used_twice(cluster)


def test_after_a_failover_to_a_standby_that_lagged_a_running_daemon_corrects_the_topic(services, tmp_path):
    with closing(Pair(services, tmp_path)) as pair, closing(Cluster(pair, tmp_path / "cluster")) as cluster:
        before_the_backup(cluster)
        cluster.start_daemon()
        follower = Follower(cluster)
        wait_until(follower.catch_up, "the follower to have the catalogue")
        pair.cut_standby_off()
        after_the_backup(cluster)
        wait_until(follower.catch_up, "the follower to have what will be lost")
        pair.fail_over()
        load_book(cluster, 20)
        assert cluster.show(books.isbn(10)) is None
        wait_until(follower.catch_up, "the follower to have the standby's catalogue")
        assert_nothing_was_used_twice(cluster)


def test_a_restart_of_the_server_or_junk_on_the_topic_announces_nothing(cluster):
    before_the_backup(cluster)
    daemon = cluster.start_daemon()
    told = len(cluster.changes())
    junk = [
        b"not JSON",
        b"[]",
        json.dumps({"kind": "work", "key": "work:x", "ticket_id": "T", "sequence": 999}).encode(),
    ]
    for value in [*junk, None]:
        cluster.producer.send(cluster.topics["changes"], value, key=b"junk").get(10)
    cluster.sql("UPDATE change_turn SET checked_on = 'before the restart'")
    wait_until(lambda: cluster.sql("SELECT FROM change_turn WHERE checked_on = database_life()"), "the comparison")
    assert daemon.stop() == 0
    assert (len(cluster.read("changes")), daemon.warnings) == (told + 4, [])


def test_without_the_right_to_read_changes_flow_and_the_topic_is_corrected_once_it_is_granted(cluster):
    before_the_backup(cluster)
    backup = dump(cluster)
    daemon = cluster.start_daemon()
    follower = Follower(cluster)
    load_book(cluster, 10)
    wait_until(follower.catch_up, "the follower to have the catalogue")
    assert daemon.stop() == 0
    restore(cluster, backup)

    cluster.sign_in_over_tls()
    admin = kafka_admin.AdminClient({"bootstrap.servers": cluster.services.brokers})
    user = f"User:{cluster.services.env['KAFKA_SASL_USER']}"

    def grant(operation):
        rule = kafka_admin.AclBinding("TOPIC", cluster.topics["changes"], "LITERAL", user, "*", operation, "ALLOW")
        admin.create_acls([rule])[rule].result()

    grant("WRITE")
    wait_until(lambda: "Grant this user READ" in cluster.run("doctor").stdout, "doctor to miss the right")
    daemon = cluster.start_daemon()
    daemon.wait_for_log("cannot be corrected after a restore")
    load_book(cluster, 20)
    assert books.isbn(20) in [change["id"] for change in cluster.changes()]
    grant("READ")
    wait_until(follower.catch_up, "the follower to have the restored catalogue")


@pytest.mark.parametrize("term", ["person:1", "theme:trade", "organization:institute", "medium:epub", "igo:itu"])
def test_a_new_label_and_its_revert_announce_the_records_that_show_it_and_count_as_their_change(cluster, term):
    api = Api(cluster).start()
    cluster.load("vocabulary", cluster.write("terms.csv", books.VOCABULARY))
    chapter = books.Component("One", extra="<author>person:1</author><theme>theme:trade</theme>")
    shows_all = books.version(1, "en", [chapter], formats=2).replace("igo:oecd", "igo:itu")
    shows_all = shows_all.replace("<publisher>organization:press", "<publisher>organization:institute")
    assert cluster.load("books", cluster.write("1.xml", shows_all), *books.write(cluster.inbox, 2))["counts"]["created"]
    label = cluster.write("label.csv", f"id,label\n{term},Another label\n")
    for ticket in (lambda: cluster.load("vocabulary", label, id="new"), lambda: cluster.load("revert", ticket="new")):
        highest = max(change["sequence"] for change in cluster.changes())
        event = ticket()
        told = [change for change in cluster.changes() if change["sequence"] > highest]
        assert sorted((each["id"], each["action"], each["ticket_id"]) for each in told) == [
            (name, "updated", event["ticket_id"]) for name in (books.isbn(1), term)
        ]
        since = event["started_at"]
        exported = cluster.run("export", "jsonl", "--since", since).stdout.splitlines()
        assert [json.loads(line)["title"] for line in exported] == ["Book 1 (en)"]
        assert [each["title"] for each in api.all("records", since=since)] == ["Book 1 (en)"]

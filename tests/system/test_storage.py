"""The store and the fetch roots when they are not mounted, full, or another database's."""

import json
import os
import shutil
import signal
import subprocess
from contextlib import closing

import pytest

from harness import Site, books, wait_until
from harness.systemd import Namespace
from harness.tickets import answered, quick, terms, with_full_text


def stock(site, *numbers):
    site.load("vocabulary", site.write("vocabulary.csv", books.VOCABULARY))
    for number in numbers:
        assert site.load_ticket(with_full_text(site, number))["status"] == "completed"
    site.configure(gc={"grace_hours": 0})


def forget_owner(site):
    """Leaves the store as a backup of its files alone, or as the first release, would."""
    (site.store / "owner").unlink(missing_ok=True)


@pytest.fixture
def other(services, tmp_path):
    """A second catalogue, with no database yet."""
    with closing(Site(services, tmp_path / "other", migrated=False)) as other:
        other.configure(gc={"grace_hours": 0})
        yield other


def copy_database(source, target):
    dump = subprocess.check_output([source.services.programs / "pg_dump", "-Fc", source.database_url])
    subprocess.run([target.services.programs / "pg_restore", "-d", target.database_url], input=dump, check=True)


@pytest.mark.parametrize("marked", [True, False], ids=["marked", "unmarked"])
@pytest.mark.parametrize("numbers", [(), (7,)], ids=["empty", "with files"])
def test_another_database_neither_removes_from_the_store_nor_adds_to_it(site, other, marked, numbers):
    stock(site, 1, 2)
    files = site.stored_files()
    if not marked:
        forget_owner(site)
    assert other.run("migrate").returncode == 0
    stock(other, *numbers)
    other.configure(store=site.store)

    assert "--adopt-store" in other.run("migrate").stderr
    path = other.write("ticket.json", json.dumps(with_full_text(other, 3)))
    for result in (other.run("gc"), other.run("load", "--ticket", path)):
        assert (result.returncode, str(site.store) in result.stderr) == (3, True)
    assert "--adopt-store" in other.run("doctor").stdout
    assert site.stored_files() == files
    assert site.json("gc")["files"] == 0


@pytest.mark.parametrize("marked", [True, False], ids=["marked", "unmarked"])
def test_a_copy_of_the_database_removes_nothing_until_it_adopts_the_store(site, other, marked):
    stock(site, 1)
    copy_database(site, other)
    other.sql("UPDATE ticket_run SET finished_at = finished_at - interval '1 day'")
    for path in site.stored_files():
        os.utime(path, (0, 0))
    assert site.load_ticket(with_full_text(site, 2))["status"] == "completed"
    if not marked:
        forget_owner(site)
    other.configure(store=site.store)

    assert other.run("migrate").returncode == 0
    result = other.run("gc")
    assert (result.returncode, "--adopt-store" in result.stderr, len(site.stored_files())) == (3, True, 2)
    assert other.run("migrate", "--adopt-store").returncode == 0
    assert other.json("gc")["files"] == 1


def test_a_copy_that_was_migrated_first_loses_the_right_to_remove_when_the_original_adds_a_file(site, other):
    stock(site, 1)
    forget_owner(site)
    copy_database(site, other)
    other.configure(store=site.store)
    assert other.run("migrate").returncode == 0
    assert site.load_ticket(with_full_text(site, 2))["status"] == "completed"
    assert (other.run("gc").returncode, len(site.stored_files())) == (3, 2)


def test_a_store_that_cannot_be_entered_is_waited_for(cluster):
    stock(cluster, 1)
    cluster.store.chmod(0)
    unprivileged = ["setpriv", "--bounding-set=-all"] if os.geteuid() == 0 else []
    daemon = cluster.start_daemon(wrapper=unprivileged)
    cluster.post(with_full_text(cluster, 2))
    daemon.wait_unready(f"The store at {cluster.store} is away")
    cluster.store.chmod(0o755)
    assert cluster.event("book2")["status"] == "completed"


@pytest.mark.parametrize("part", ["", "files"], ids=["whole store", "files alone"])
def test_a_restored_backup_works_with_no_further_step(site, other, part):
    stock(site, 1)
    copy_database(site, other)
    shutil.copytree(site.store / part, other.store / part, dirs_exist_ok=True)
    assert other.load_ticket(with_full_text(other, 2))["status"] == "completed"
    assert (other.json("gc")["files"], len(other.stored_files())) == (0, 2)


def test_a_new_installation_makes_its_store_when_it_first_needs_it(site):
    site.store.rmdir()
    stock(site)
    assert not site.store.exists()
    stock(site, 1)
    assert len(site.stored_files()) == 1


@pytest.mark.parametrize(("numbers", "mount_point"), [((1,), True), ((1,), False), ((), False)])
def test_a_store_that_is_away_is_waited_for_and_not_made_afresh(cluster, numbers, mount_point):
    stock(cluster, *numbers)
    away = cluster.store.rename(cluster.folder / "away")
    if mount_point:
        cluster.store.mkdir()
    daemon = cluster.start_daemon()
    cluster.post(with_full_text(cluster, 2), partition=0)
    assert "Mount it" in daemon.wait_unready(f"The store at {cluster.store} is away")
    daemon.wait_for_log("waits: The store")
    assert cluster.load_ticket(quick(cluster, "needs no store"))["status"] == "completed"
    assert (cluster.store.exists(), list(cluster.store.glob("*"))) == (mount_point, [])

    away.rename(cluster.store)
    event = cluster.event("book2")
    assert (event["status"], event["attempt"], len(cluster.stored_files())) == ("completed", 1, len(numbers) + 1)
    daemon.wait_ready()
    assert len(daemon.warnings) == 1


@pytest.mark.parametrize("mount_point", [False, True], ids=["missing", "empty"])
def test_tickets_wait_for_their_fetch_root_and_others_go_on(cluster, mount_point):
    root = cluster.folder / "share"
    root.mkdir()
    for name in ("first", "second", "third"):
        (root / f"{name}.csv").write_text(terms(name))

    def post(name, key):
        cluster.post(
            {"id": name, "type": "vocabulary", "files": [(root / f"{name}.csv").as_uri()]}, key=key, partition=0
        )

    cluster.configure(workers=1, fetch={"roots": [cluster.inbox, root]})
    daemon = cluster.start_daemon().wait_ready()
    away = root.rename(cluster.folder / "away")
    if mount_point:
        root.mkdir()
    for name, key in [("first", "a"), ("second", "a"), ("third", "b"), ("absent", "c")]:
        post(name, key)
    cluster.post(quick(cluster, "elsewhere"), key="d", partition=0)
    cluster.event("elsewhere")
    assert "fetch.roots" in daemon.wait_unready(f"{root} is away")
    assert answered(cluster) == ["elsewhere"]

    away.rename(root)
    statuses = [cluster.event(name)["status"] for name in ("first", "second", "third", "absent")]
    assert statuses == ["completed"] * 3 + ["rejected"]
    assert answered(cluster).index("first") < answered(cluster).index("second")
    daemon.wait_ready()
    assert len([entry for entry in daemon.warnings if "absent" not in entry]) == 1


def test_kills_are_not_held_against_a_ticket_that_waits_for_its_root(cluster):
    cluster.configure(kafka={"properties": {"session.timeout.ms": 2000, "heartbeat.interval.ms": 200}})
    cluster.post(quick(cluster, "patient"), partition=0)
    away = cluster.inbox.rename(cluster.folder / "away")
    daemon = cluster.start_daemon()
    daemon.wait_for_log("waits:")
    daemon.kill()
    away.rename(cluster.inbox)
    daemon = cluster.start_daemon()
    assert (cluster.event("patient")["status"], daemon.warnings) == ("completed", [])


@pytest.fixture
def machine():
    Namespace.require()
    with closing(Namespace("true")) as machine:
        yield machine


@pytest.mark.parametrize("inner", ["", "publisher"], ids=["the root", "a folder in it"])
def test_a_mount_that_fstab_lists_is_waited_for_from_the_start(machine, cluster, inner):
    mount_point, disk = cluster.inbox / inner, cluster.folder / "disk"
    mount_point.mkdir(exist_ok=True)
    disk.mkdir()
    (disk / "terms.csv").write_text(terms("mounted"))
    (cluster.folder / "layer").mkdir()
    (cluster.folder / "layer/fstab").write_text(f"{disk} {mount_point} none bind 0 0\n")
    machine.run("mount", "-t", "overlay", "none", "-o", f"lowerdir={cluster.folder}/layer:/etc", "/etc")

    daemon = cluster.start_daemon(wrapper=machine.enter)
    cluster.post({"id": "patient", "type": "vocabulary", "files": [(mount_point / "terms.csv").as_uri()]})
    daemon.wait_unready(f"{mount_point} is not mounted")
    machine.run("mount", mount_point)
    assert cluster.event("patient")["status"] == "completed"
    daemon.wait_ready()


def test_a_root_that_loses_its_mount_is_waited_for_until_a_reload_says_otherwise(machine, cluster):
    ticket = {"id": "patient", "type": "vocabulary", "files": [(cluster.inbox / "gone.csv").as_uri()]}
    cluster.write("left under the mount", "")
    machine.run("mount", "-t", "tmpfs", "none", cluster.inbox)
    daemon = cluster.start_daemon(wrapper=machine.enter).wait_ready()
    machine.run("umount", "--lazy", cluster.inbox)
    cluster.post(ticket)
    daemon.wait_unready(f"{cluster.inbox} is not mounted")
    daemon.signal(signal.SIGHUP)
    assert cluster.event("patient")["status"] == "rejected"


def test_a_spool_on_a_disk_that_is_full_already_is_waited_for(machine, cluster, http_server):
    cluster.configure(fetch={"hosts": [http_server.host]})
    machine.run("mount", "-t", "tmpfs", "-o", "size=20m", "none", cluster.store)
    machine.run("fallocate", "-l", "19700K", cluster.store / "ballast")
    stock(cluster)
    report = cluster.run("doctor", wrapper=machine.enter)
    assert (report.returncode, "spool has only" in report.stdout) == (3, True)

    daemon = cluster.start_daemon(wrapper=machine.enter)
    ticket = with_full_text(cluster, 1)
    ticket["files"][-1] = http_server.route("/1-en.pdf", b"%PDF" + bytes(3 * 1024 * 1024))
    cluster.post(ticket)
    daemon.wait_for_log("Ticket book1 waits")
    daemon.wait_unready("Make room")
    wait_until(lambda: cluster.sql("SELECT now() - min(finished_at) > '4 s' FROM ticket_run")[0][0], "further tries")
    assert http_server.hits("/1-en.pdf") == 1
    machine.run("rm", cluster.store / "ballast")
    assert cluster.event("book1")["status"] == "completed"
    wait_until(lambda: "The store is back" in daemon.log, "the all-clear")
    assert (len(daemon.warnings), daemon.log.count("(books) started")) == (1, 1)

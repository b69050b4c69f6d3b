"""`accession doctor`, and Kafka over TLS with SASL."""

import json
import re
from contextlib import closing

import pytest

from harness import ROOT, Site, free_port


def doctor(site, *args, **keywords):
    """The exit status, and each finding that is not ok as one text, by check."""
    result = site.run("doctor", "--json", *args, **keywords)
    report = json.loads(result.stdout)
    assert report["ok"] == (result.returncode == 0)
    troubles = {}
    for finding in report["checks"]:
        if finding["status"] != "ok":
            troubles.setdefault(finding["check"], "")
            troubles[finding["check"]] += f"{finding['status']}: {finding['message']} {finding['cure']}\n"
    return result.returncode, troubles


@pytest.fixture
def secured(cluster):
    """A cluster that reaches the broker through its TLS listener."""
    cluster.sign_in_over_tls()
    return cluster


def test_a_sound_installation_passes_every_check(cluster):
    result = cluster.run("doctor")
    assert result.returncode == 0
    checks = ["settings", "database", "schema", "brokers", *["topics"] * 5, "store", "fetch"]
    assert [line.split()[:2] for line in result.stdout.splitlines()] == [["ok", check] for check in checks]
    assert list(cluster.store.iterdir()) == []


def test_wrong_settings_are_named_with_their_line(site):
    site.config.write_text("workers: 2\nwokers: 3\n")
    status, troubles = doctor(site)
    assert (status, list(troubles)) == (2, ["settings"])
    assert "accession.yaml:2" in troubles["settings"]


def test_one_run_names_every_fault_with_its_cure(site):
    nowhere = f"127.0.0.1:{free_port()}"
    site.configure(
        database={"url": f"postgresql://someone:hush-hush@{nowhere}/none"},
        kafka={"brokers": nowhere},
        store=site.write("a file", "") / "store",
        fetch={"roots": [site.folder / "absent"]},
    )
    status, troubles = doctor(site)
    assert (status, list(troubles)) == (3, ["database", "brokers", "store", "fetch"])
    assert "Connection refused" in troubles["database"] and "database.url" in troubles["database"]
    assert "Connection refused" in troubles["brokers"] and "kafka.brokers" in troubles["brokers"]
    assert "Not a directory" in troubles["store"]
    assert "absent: No such file" in troubles["fetch"] and "fetch.roots" in troubles["fetch"]
    assert "hush-hush" not in str(troubles)


def test_an_unmigrated_database_is_told_to_migrate(services, tmp_path):
    with closing(Site(services, tmp_path / "site", migrated=False)) as site:
        status, troubles = doctor(site)
    assert (status, list(troubles)) == (3, ["schema"])
    assert "accession migrate" in troubles["schema"]


def test_warnings_do_not_fail_the_check(cluster):
    cluster.load("vocabulary", cluster.write("terms.csv", "id,label\ntheme:ice,Ice\n"))
    cluster.sql("UPDATE outbox SET queued_at = now() - interval '1 hour'")
    cluster.configure(fetch={"roots": []})
    status, troubles = doctor(cluster)
    assert (status, list(troubles)) == (0, ["outbox", "fetch"])


def test_what_the_installed_unit_hides_is_a_fault_until_a_drop_in_shows_it(cluster, tmp_path):
    units = tmp_path / "units"
    (units / "accession.service.d").mkdir(parents=True)
    shipped = (ROOT / "systemd/accession.service").read_text()
    (units / "accession.service").write_text(shipped.replace("/etc/accession/accession.yaml", str(cluster.config)))
    cluster.configure(store="/srv/accession-store", fetch={"roots": ["/tmp/inbox", "/home/publisher", "/srv/inbox"]})
    env = {"SYSTEMD_UNIT_PATH": units}

    findings = doctor(cluster, env=env)[1]["sandbox"]
    lines = re.findall(r"^fault: .* Add (\S+) under", findings, re.MULTILINE)
    assert lines == ["ReadWritePaths=/srv/accession-store", "BindReadOnlyPaths=/tmp/inbox", "ProtectHome=read-only"]
    (units / "accession.service.d/override.conf").write_text("\n".join(["[Service]", *lines]))
    assert "sandbox" not in doctor(cluster, env=env)[1]


def test_missing_topics_are_created_only_on_request(cluster):
    cluster.topics["new"] = name = f"{cluster.group}.new"
    cluster.configure(kafka={"topics": {"errors": name}})
    status, troubles = doctor(cluster)
    assert (status, list(troubles)) == (3, ["topics"])
    assert name in troubles["topics"] and "--create-topics" in troubles["topics"]

    assert doctor(cluster, "--create-topics", "--partitions", 2) == (0, {})
    with cluster.admin() as admin:
        admin.wait_for_topics([name])
        assert len(admin.describe_topics([name])[0]["partitions"]) == 2
    assert doctor(cluster, "--create-topics") == (0, {})


def test_a_ticket_loads_over_tls_with_sasl_plain(secured, tmp_path):
    password = secured.services.env["KAFKA_SASL_PASSWORD"]
    (tmp_path / "accession_kafka").write_text(password + "\n")
    secured.configure(kafka={"properties": {"sasl.password": "${credential:accession_kafka}"}})
    env = {"CREDENTIALS_DIRECTORY": tmp_path}
    assert doctor(secured, env=env) == (0, {})

    daemon = secured.start_daemon(env=env)
    terms = secured.write("terms.csv", "id,label\ntheme:ice,Ice\n")
    assert secured.run("submit", "vocabulary", terms, "--id", "T-TLS", "--wait", env=env).returncode == 0
    assert secured.event("T-TLS")["counts"]["created"] == 1
    assert password not in daemon.log


@pytest.mark.parametrize(
    ("properties", "cure"),
    [
        ({"sasl.password": "hush-hush"}, "sasl.password"),
        ({"ssl.ca.location": None}, "ssl.ca.location"),
        ({"sasl.mechanism": "SCRAM-SHA-256"}, "librdkafka 2.6.1"),
    ],
)
def test_a_refused_login_or_certificate_names_the_property(secured, properties, cure):
    secured.configure(kafka={"properties": properties})
    status, troubles = doctor(secured)
    assert (status, list(troubles)) == (3, ["brokers"])
    assert cure in troubles["brokers"] and "hush-hush" not in troubles["brokers"]

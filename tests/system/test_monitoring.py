"""The metrics, and the rules, dashboard and descriptions that must agree with the daemon."""

import json
import re
import signal
import socket
import subprocess
import time
from contextlib import closing

import pytest
import yaml
from jsonschema import validate

from harness import ROOT, Cluster, validate_ticket, wait_until
from harness.tickets import quick

ALERTS = ROOT / "config/monitoring/alerts.yaml"
TERMS = "id,label\ntheme:tides,Tides\ntheme:ice,Ice\n"


@pytest.fixture(scope="module")
def busy(services, tmp_path_factory):
    """A cluster whose daemon has answered a good ticket, a bad one, and one of no known type."""
    with closing(Cluster(services, tmp_path_factory.mktemp("busy") / "cluster")) as cluster:
        daemon = cluster.start_daemon().wait_ready()
        good = {"id": "good", "type": "vocabulary", "files": [cluster.write("terms.csv", TERMS).as_uri()]}
        cluster.post(good, timestamp=int(time.time() - 7200) * 1000)
        cluster.post({"id": "bad", "type": "books", "files": [(cluster.folder / "accession.yaml").as_uri()]})
        cluster.post({"id": "odd", "type": 'a "new" type'})
        cluster.events(3)
        wait_until(lambda: daemon.metrics()["accession_events_published_total"] == 3, "the events to be counted")
        cluster.changes()
        wait_until(lambda: total(daemon, "accession_stage_duration_seconds_count") == 15, "the stages to be counted")
        wait_until(lambda: total(daemon, "accession_tickets_total") == 3, "the tickets to be counted")
        yield cluster


@pytest.fixture
def daemon(busy):
    return busy.daemons[0]


def total(daemon, name):
    return sum(value for sample, value in daemon.metrics().items() if sample.split("{")[0] == name)


def kinds(daemon):
    return dict(re.findall(r"^# TYPE (\w+) (\w+)$", daemon.get("/metrics")[1], re.MULTILINE))


def promtool(*args, **keywords):
    result = subprocess.run(["promtool", *args], capture_output=True, text=True, **keywords)
    assert result.returncode == 0, result.stdout + result.stderr


def alert_rules():
    return yaml.safe_load(ALERTS.read_text())["groups"][0]["rules"]


def dashboard_queries():
    panels = json.loads((ROOT / "config/monitoring/dashboard.json").read_text())["panels"]
    return [target["expr"].replace("$__rate_interval", "5m") for panel in panels for target in panel["targets"]]


def test_promtool_accepts_the_metrics(daemon):
    promtool("check", "metrics", input=daemon.get("/metrics")[1])


def test_the_metrics_count_what_happened(daemon):
    expected = {
        'accession_tickets_total{type="vocabulary",status="completed"}': 1,
        'accession_tickets_total{type="books",status="rejected"}': 1,
        'accession_tickets_total{type="unknown",status="rejected"}': 1,
        'accession_tickets_total{type="serials",status="failed"}': 0,
        'accession_records_total{action="created"}': 2,
        'accession_problem_tickets_total{code="fetch_forbidden"}': 1,
        'accession_problem_tickets_total{code="quarantined"}': 0,
        'accession_ticket_duration_seconds_bucket{type="vocabulary",le="21600"}': 1,
        'accession_ticket_duration_seconds_bucket{type="vocabulary",le="+Inf"}': 1,
        'accession_queue_wait_seconds_bucket{le="3600"}': 2,
        'accession_queue_wait_seconds_bucket{le="10800"}': 3,
        'accession_stage_duration_seconds_bucket{stage="queue",le="3600"}': 3,
        "accession_changes_published_total": 2,
        'accession_dependency_up{dependency="postgresql"}': 1,
        'accession_dependency_up{dependency="kafka"}': 1,
    }
    metrics = daemon.metrics()
    assert {name: metrics.get(name) for name in expected} == expected
    assert metrics['accession_stage_duration_seconds_sum{stage="commit"}'] > 0


def test_lag_and_tickets_in_flight_follow_a_held_ticket(cluster, http_server):
    def load():
        return total(daemon, "accession_tickets_in_flight"), total(daemon, "accession_consumer_lag")

    gate = http_server.hold("/terms.csv", TERMS)
    cluster.configure(fetch={"hosts": [http_server.host]})
    daemon = cluster.start_daemon()
    for id in "abc":
        cluster.post({"id": id, "type": "vocabulary", "files": [http_server.url("/terms.csv")]}, key="one supplier")
    wait_until(lambda: load() == (1, 3), "one ticket in flight and three unanswered")
    wait_until(lambda: total(daemon, "accession_longest_running_ticket_seconds") > 0, "the ticket's age")
    gate.set()
    wait_until(lambda: load() == (0, 0), "an idle daemon")


def test_the_probes_answer_and_other_pages_are_not_found(daemon):
    assert [daemon.get(path)[0] for path in ("/healthz", "/readyz", "/")] == [200, 200, 404]


def test_a_port_in_use_is_named(cluster):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        address = f"127.0.0.1:{taken.getsockname()[1]}"
        daemon = cluster.start_daemon(settings={"metrics": {"listen": address}})
        assert daemon.wait() == 2
    assert f"Cannot listen on {address}: Address already in use" in daemon.log


def test_promtool_accepts_the_rules_and_the_dashboards_queries(tmp_path):
    rules = [{"record": f"panel:{number}", "expr": query} for number, query in enumerate(dashboard_queries())]
    (tmp_path / "panels.yaml").write_text(yaml.safe_dump({"groups": [{"name": "panels", "rules": rules}]}))
    promtool("check", "rules", ALERTS, tmp_path / "panels.yaml")


@pytest.mark.parametrize(
    ("alert", "series", "quiet", "firing"),
    [
        ("AccessionDown", "up", "1x60", "0x60"),
        ("AccessionDependencyDown", "accession_dependency_up", "1x57 0 0 0", "0x60"),
        ("AccessionEventsDelayed", "accession_outbox_age_seconds", "5x60", "0+60x60"),
        ("AccessionChangesDelayed", "accession_changes_outbox_age_seconds", "5x60", "0+60x60"),
        ("AccessionNeedsOperator", "accession_problem_tickets_total", "0x60", "0x55 1x5"),
        ("AccessionTicketsWaitLong", "accession_queue_wait_seconds_sum", "0+60x60", "0+2000x60"),
        ("AccessionTicketsDropped", "accession_tickets_dropped_total", "3x60", "_x50 3x10"),
        ("AccessionTicketsFailing", "accession_tickets_total", "1x60", "0x55 1x5"),
        ("AccessionTicketSlow", "accession_longest_running_ticket_seconds", "600x60", "0+60x60"),
        ("AccessionBacklog", "accession_consumer_lag", "9000-100x60", "0+100x60"),
        ("AccessionRestarting", "accession_start_time_seconds", "1x50 2x10", "1+1x60"),
        ("AccessionReloadRefused", "accession_last_reload_successful", "1x60", "0x60"),
    ],
)
def test_an_alert_fires_only_when_it_should(tmp_path, alert, series, quiet, firing):
    def case(values, count):
        query = f'count(ALERTS{{alertname="{alert}",alertstate="firing"}}) or vector(0)'
        return {
            "interval": "1m",
            "input_series": [
                {"series": series + '{job="accession",status="failed",code="quarantined"}', "values": values},
                {"series": 'accession_queue_wait_seconds_count{job="accession"}', "values": "0+1x60"},
            ],
            "promql_expr_test": [{"expr": query, "eval_time": "1h", "exp_samples": [{"labels": "{}", "value": count}]}],
        }

    cases = tmp_path / "cases.yaml"
    cases.write_text(yaml.safe_dump({"rule_files": [str(ALERTS)], "tests": [case(quiet, 0), case(firing, 1)]}))
    promtool("test", "rules", cases)


def test_the_dashboard_and_the_rules_use_only_real_series_and_labels(daemon):
    labels = {}
    for sample in daemon.metrics():
        labels.setdefault(sample.split("{")[0], {"job", "instance"}).update(re.findall(r'(\w+)="', sample))
    for query in dashboard_queries() + [rule["expr"] for rule in alert_rules()]:
        grouped = re.findall(r"\w+", " ".join(re.findall(r"by \((.*?)\)", query)))
        for name in re.findall(r"accession_\w+", query):
            assert name in labels, query
            assert {*grouped, *re.findall(r"(\w+)=[~\"]", query)} <= labels[name], query


def test_the_manual_lists_every_metric_and_alert(daemon):
    metrics, alerts = ((ROOT / "docs" / page).read_text() for page in ("reference/metrics.md", "operate/monitor.md"))
    assert dict(re.findall(r"^\| `(accession_\w+)\S* \| (\w+) ", metrics, re.MULTILINE)) == kinds(daemon)
    assert re.findall(r"^\| `(Accession\w+)`", alerts, re.MULTILINE) == [rule["alert"] for rule in alert_rules()]


def test_the_asyncapi_description_fits_real_messages(busy):
    schemas = ROOT / "config/schemas"
    description = yaml.safe_load((schemas / "asyncapi.yaml").read_text())
    messages = description["components"]["messages"]
    assert {name: channel["address"] for name, channel in description["channels"].items()} == {
        role: f"accession.{role}" for role in busy.topics
    }
    assert busy.run("--version").stdout.split() == ["accession", description["info"]["version"]]
    validate_ticket(messages["ticket"]["examples"][0]["payload"])
    busy.progress("good", state="running")
    for role in busy.topics.keys() - {"tickets"}:
        channel = description["channels"][role]
        described = messages[list(channel["messages"])[-1]]
        assert busy.read(role)
        for message in busy.read(role):
            value, headers = json.loads(message.value), {name: text.decode() for name, text in message.headers}
            validate(value, json.loads((schemas / described["payload"]["$ref"]).read_text()))
            validate(headers, described["headers"])
            assert f"`{headers['ce_type'].rsplit('.', 1)[1]}`" in channel["description"]
            assert message.key.decode() == headers["ce_subject"] == value.get("key", value["ticket_id"])
    assert messages["event"]["payload"] == {"$ref": "event.v2.schema.json"}


def test_debug_entries_come_only_while_the_log_level_asks_for_them(cluster, http_server):
    cluster.configure(fetch={"hosts": [http_server.host]})
    daemon = cluster.start_daemon().wait_ready()
    cluster.post(quick(cluster, "quiet"))
    cluster.event("quiet")
    daemon.wait_for_log("Ticket quiet completed")
    assert " debug: " not in daemon.log

    cluster.configure(log={"level": "debug"})
    daemon.signal(signal.SIGHUP)
    daemon.wait_for_log("Reloaded the settings")
    cluster.post({"id": "loud", "type": "vocabulary", "files": [f"http://{http_server.host}/absent.csv?key=hush"]})
    daemon.wait_for_log("debug: Ticket loud: commit took ")
    assert f"debug: Fetching http://{http_server.host}/absent.csv: the server answered 404\n" in daemon.log
    assert "hush" not in daemon.log

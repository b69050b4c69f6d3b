"""scripts/demo, and the services that it starts."""

import json
import os
import re
import subprocess
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import pytest

from harness import BINARY, ROOT, run
from harness.program import REPORT, environment

pytestmark = pytest.mark.optimised


def script(name, *args, **env):
    command = [ROOT / "scripts" / name, *args]
    return subprocess.run(command, env=environment({"ACCESSION_BIN": BINARY, **env}), capture_output=True, text=True)


def test_the_demo_shows_a_load_and_a_refusal_and_can_be_kept_running(tmp_path):
    demo = script("demo", "--keep", TMPDIR=tmp_path)
    assert demo.returncode == 0, demo.stdout + demo.stderr
    folder = Path(re.search(r"scripts/demo --stop (.+)", demo.stdout)[1])
    try:
        for text in ('"status": "completed"', '"code": "component_sequence_mismatch"', "fr  Avant-propos"):
            assert text in demo.stdout
        assert "Records ready to store: 2 of 4." in demo.stdout and "Ticket T-1009: completed" in demo.stdout
        assert "fr  Lire les marées" in demo.stdout
        assert "Growth of Salix alba along the Rhône" in demo.stdout
        assert '"event_version": 2' in demo.stdout and "[record_in_use]" in demo.stdout
        assert "[cancelled]" in demo.stdout and "Ticket T-1014: completed" in demo.stdout
        token, page = re.search(r"http://demo:(\w+)@(\S+)", demo.stdout).groups()
        with closing(HTTPConnection(page.rstrip("/"))) as api:
            api.request("GET", "/v1/tickets/T-1016", headers={"Authorization": f"Bearer {token}"})
            event = json.load(api.getresponse())["event"]
        assert (event["status"], event["report_url"]) == ("needs_confirmation", f"http://{page}#/tickets/T-1016")
        terms = folder / "inbox/vocabulary.csv"
        assert run("submit", "vocabulary", terms, "--wait", "--config", folder / "accession.yaml").returncode == 0
        assert not REPORT.search((folder / "daemon.log").read_text())
        files = ("daemon.pid", "kafka/pid", "postgres/data/postmaster.pid")
        pids = [(folder / name).read_text().split()[0] for name in files]
        database = (folder / "postgres").resolve()
    finally:
        assert script("demo", "--stop", folder).returncode == 0
    assert not folder.exists() and not database.exists()
    assert subprocess.run(["ps", "-o", "state=", *pids], capture_output=True, text=True).stdout.strip("Z\n") == ""


def test_without_kafkas_jars_the_services_fall_back_loudly_unless_that_is_forbidden(tmp_path):
    (tmp_path / "mvn").write_text("#!/bin/sh\nexit 1\n")
    (tmp_path / "mvn").chmod(0o755)
    offline = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "XDG_CACHE_HOME": tmp_path / "cache"}
    folder = tmp_path / "services"
    try:
        assert script("services", "up", folder, ACCESSION_REAL_KAFKA=1, **offline).returncode == 1
        assert not (folder / "postgres").exists()
        result = script("services", "up", folder, ACCESSION_REAL_KAFKA=0, **offline)
        assert result.returncode == 0 and "IN-MEMORY BROKER" in result.stderr
        assert run("migrate", "--config", folder / "accession.yaml").returncode == 0
        assert run("doctor", "--config", folder / "accession.yaml").returncode == 0
    finally:
        script("services", "down", folder)

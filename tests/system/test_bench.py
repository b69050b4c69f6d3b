"""The benchmarks still run, and their own checks of what was loaded pass. Their figures are not judged here."""

import os
import subprocess

import pytest

from harness import ROOT, program

pytestmark = pytest.mark.optimised


def test_every_workload_runs_at_a_small_scale(services, corpus):
    names = {"ACCESSION_BIN": program.BINARY, "ACCESSION_SERVICES": services.folder, "ACCESSION_CORPUS": corpus}
    command = [ROOT / "scripts/bench", "--rounds", "1", "--scale", "0.002"]
    result = subprocess.run(command, env=os.environ | names, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    assert len(result.stdout.splitlines()) == 2 + 164

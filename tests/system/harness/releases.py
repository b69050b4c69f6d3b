"""Earlier releases, from the repository's history."""

import fcntl
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from .program import ROOT

RELEASES = ["c41e6c1", "fd0ad83"]
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "accession"
# For a build that is given little to do: optimising it would take most of the time.
UNOPTIMISED = ["-DCMAKE_BUILD_TYPE=Debug", "-DCMAKE_C_FLAGS_DEBUG=-O0"]


def git(*args):
    return subprocess.run(["git", "-C", ROOT, *args], capture_output=True, check=True).stdout


def require(commit):
    if subprocess.run(["git", "-C", ROOT, "cat-file", "-e", commit], capture_output=True).returncode != 0:
        assert os.environ.get("CI") != "true", f"the release {commit} is not in this clone; fetch the whole history"
        pytest.skip(f"needs the release {commit} from the git history")


def source(commit):
    """The folder of a release's files, in which build/accession is built."""
    require(commit)
    folder = CACHE / f"release-{commit}"
    CACHE.mkdir(parents=True, exist_ok=True)
    with (CACHE / "release.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "complete").exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            subprocess.run(["tar", "-x", "-C", folder], input=git("archive", commit), check=True)
            subprocess.run([folder / "scripts/build", *UNOPTIMISED], check=True)
            (folder / "complete").touch()
    return folder

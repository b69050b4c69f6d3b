import os
from contextlib import closing
from pathlib import Path

import pytest

pytest.register_assert_rewrite("harness")

from harness import ROOT, Cluster, HttpServer, Services, Site  # noqa: E402
from harness.shelf import Shelf  # noqa: E402


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """When tests run side by side, those that share a fixture of their module go to one process."""
    for item in items:
        if any(found[-1].scope == "module" for found in item._fixtureinfo.name2fixturedefs.values()):
            item.add_marker(pytest.mark.xdist_group(item.module.__name__))


def pytest_terminal_summary(terminalreporter):
    """Leaves the reason for each skipped test where scripts/test will tell of it."""
    if path := os.environ.get("ACCESSION_SKIPPED"):
        reasons = [report.longrepr[2].removeprefix("Skipped: ") for report in terminalreporter.stats.get("skipped", [])]
        Path(path).write_text("".join(f"{reason}\n" for reason in reasons))


@pytest.fixture(scope="session")
def services(tmp_path_factory):
    """The set named by ACCESSION_SERVICES, else one for this run. Tests share it, so none may stop it."""
    shared = os.environ.get("ACCESSION_SERVICES")
    services = Services(shared) if shared else Services.up(tmp_path_factory.mktemp("services"))
    try:
        assert "KAFKA_MOCK" not in services.env, "the tests need Apache Kafka, not the in-memory broker"
        yield services
        services.close()
    finally:
        if not shared:
            services.control("down")


@pytest.fixture(scope="module")
def private_services(tmp_path_factory):
    """A set that a module's tests may stop and kill. Each test leaves it running."""
    services = Services.up(tmp_path_factory.mktemp("services"))
    yield services
    services.control("down")


@pytest.fixture
def site(services, tmp_path):
    with closing(Site(services, tmp_path / "site")) as site:
        yield site


@pytest.fixture
def shelf(site):
    return Shelf(site)


@pytest.fixture
def cluster(services, tmp_path):
    with closing(Cluster(services, tmp_path / "cluster")) as cluster:
        yield cluster


@pytest.fixture
def http_server():
    with closing(HttpServer()) as server:
        yield server


@pytest.fixture(scope="session")
def corpus():
    """The folder of real publishers' files, which is not part of the repository."""
    candidates = [ROOT.parent / "shared/corpus"]
    if named := os.environ.get("ACCESSION_CORPUS"):
        candidates = [Path(named)]
    elif (ROOT / ".git").is_file():
        git_folder = Path((ROOT / ".git").read_text().removeprefix("gitdir:").strip())
        candidates += [main.parent / "shared/corpus" for main in git_folder.parents[2:3]]
    for candidate in candidates:
        if candidate.is_dir():
            return candidate.resolve()
    assert not named, f"ACCESSION_CORPUS names no folder: {named}"
    pytest.skip("no corpus; set ACCESSION_CORPUS")

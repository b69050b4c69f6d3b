"""Runs the binary, as a command or as a daemon, and fails the test on a crash or a sanitizer's report."""

import os
import re
import signal
import subprocess
import urllib.error
import urllib.request
from pathlib import Path

from .waiting import TIMEOUT, wait_until

ROOT = Path(__file__).resolve().parents[3]
EXAMPLES = ROOT / "docs/examples"
BINARY = Path(os.environ.get("ACCESSION_BIN", ROOT / "build/accession")).resolve()

SANITIZED = BINARY.exists() and re.search(rb"__[at]san_init", BINARY.read_bytes()) is not None
REPORT = re.compile(r"(ERROR|WARNING|SUMMARY): \w+Sanitizer|:\d+: runtime error: ")
CRASHES = {-signal.SIGSEGV, -signal.SIGABRT, -signal.SIGBUS, -signal.SIGFPE, -signal.SIGILL, -signal.SIGTRAP}
NOT_INHERITED = re.compile(r"(?i)ACCESSION_CONFIG|NOTIFY_SOCKET|JOURNAL_STREAM|WATCHDOG_\w+|\w+_proxy")


def environment(extra=None):
    return {
        **{name: value for name, value in os.environ.items() if not NOT_INHERITED.fullmatch(name)},
        "SYSTEMD_UNIT_PATH": "/nonexistent",
        "LC_ALL": "C.UTF-8",
        "G_DEBUG": "fatal-criticals",
        "G_SLICE": "always-malloc",
        "UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1",
        **{name: str(value) for name, value in (extra or {}).items()},
    }


def run(*args, env=None, timeout=300, binary=BINARY, wrapper=(), **keywords):
    """Runs `accession ARGS`; returns the CompletedProcess, with text in stdout and stderr."""
    result = subprocess.run(
        [*wrapper, binary, *(arg if isinstance(arg, bytes) else str(arg) for arg in args)],
        env=environment(env),
        capture_output=True,
        encoding="utf-8",
        errors="surrogateescape",
        timeout=timeout,
        **keywords,
    )
    assert not REPORT.search(result.stderr), result.stderr
    assert result.returncode not in CRASHES, f"died of signal {-result.returncode}:\n{result.stderr}"
    return result


class Daemon:
    """A running `accession serve`."""

    def __init__(self, command, log_path, metrics_port, env=None, **keywords):
        self.log_path = log_path
        self.metrics_port = metrics_port
        with log_path.open("wb") as log:
            self.process = subprocess.Popen(
                command, env=environment(env), stdin=subprocess.DEVNULL, stdout=log, stderr=log, **keywords
            )
        self.pid = self.process.pid

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    @property
    def running(self):
        return self.process.poll() is None

    def wait_for_log(self, text, count=1):
        def logged():
            running = self.running
            found = self.log.count(text) >= count
            assert found or running, f"the daemon ended without logging {text!r}"
            return found

        wait_until(logged, f"{text!r} in the log")

    @property
    def warnings(self):
        """The entries of the log that call for an operator."""
        return re.findall(r"^\S+Z (?:warning|error): (.*)$", self.log, re.MULTILINE)

    def wait_unready(self, reason):
        def unready():
            assert self.running, "the daemon ended"
            status, text = self.get("/readyz")
            return status == 503 and reason in text and text

        return wait_until(unready, f"{reason!r} in /readyz")

    def get(self, path):
        """Returns the status and text of a page of the metrics endpoint; (None, "") while nothing listens."""
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with opener.open(f"http://127.0.0.1:{self.metrics_port}{path}", timeout=TIMEOUT) as response:
                return response.status, response.read().decode()
        except urllib.error.HTTPError as error:
            return error.code, error.read().decode()
        except OSError:
            return None, ""

    def metrics(self):
        """The samples of /metrics, such as {'accession_dependency_up{dependency="kafka"}': 1.0}."""
        lines = [line.rsplit(" ", 1) for line in self.get("/metrics")[1].splitlines() if not line.startswith("#")]
        return {name: float(value) for name, value in lines}

    def wait_ready(self):
        def ready():
            assert self.running, "the daemon ended"
            return self.get("/readyz")[0] == 200

        wait_until(ready, "/readyz")
        return self

    def signal(self, number):
        self.process.send_signal(number)

    def freeze(self):
        """Returns when every thread stands still."""
        self.signal(signal.SIGSTOP)
        threads = Path(f"/proc/{self.pid}/task")
        wait_until(lambda: all("State:\tT" in path.read_text() for path in threads.glob("*/status")), "the freeze")

    def wait(self, timeout=TIMEOUT):
        """Returns the exit status, negative for a signal."""
        return self.process.wait(timeout)

    def stop(self, timeout=TIMEOUT):
        self.signal(signal.SIGTERM)
        return self.wait(timeout)

    def kill(self):
        self.signal(signal.SIGKILL)
        return self.wait()

    def close(self):
        """Stops it gently if it can, since leaks are reported only at a normal exit."""
        self.signal(signal.SIGCONT)
        try:
            self.stop(20)
        except subprocess.TimeoutExpired:
            self.kill()
        print(f"--- {self.log_path.name}, exit status {self.process.returncode}\n{self.log[-20000:]}")

"""Runs the program with little memory and processor time. Under sanitizers, memory cannot be capped."""

import json
import re
import resource
import signal
from pathlib import Path

from harness.program import SANITIZED
from harness.site import event_of

MIB = 1024 * 1024


def caps(memory=96 * MIB, file_size=256 * MIB):
    """A `preexec_fn`."""

    def cap():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
        resource.setrlimit(resource.RLIMIT_FSIZE, (file_size, file_size))
        if not SANITIZED:
            resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))

    return cap


def run_capped(site, message, **sizes):
    path = site.write("ticket.json", json.dumps(message))
    return event_of(site.run("load", "--ticket", path, "--json", preexec_fn=caps(**sizes)))


def cap_growth(daemon, memory):
    """Lets a running daemon have only so much more memory than it has, most of which is its threads' stacks."""
    if not SANITIZED:
        [kibibytes] = re.findall(r"VmData:\s*(\d+)", Path(f"/proc/{daemon.pid}/status").read_text())
        most = int(kibibytes) * 1024 + memory
        resource.prlimit(daemon.pid, resource.RLIMIT_DATA, (most, most))

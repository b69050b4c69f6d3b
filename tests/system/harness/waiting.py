"""Waiting for a condition, and finding a port."""

import os
import random
import socket
import time

TIMEOUT = 90
KEPT_CLAIMS = 64
claims = []


def wait_until(condition, what="the condition", timeout=TIMEOUT):
    """Returns the first true value of condition(). The longer it has waited, the less often it asks."""
    start = time.monotonic()
    deadline = start + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {timeout} s for {what}"
        time.sleep(min(0.02 + (time.monotonic() - start) / 8, 0.3))
    return value


def free_port():
    """An unused loopback port, from below the range that the kernel gives to outgoing connections.

    Its server binds it only later. So that no other caller gets it meanwhile, in any process, a name is held for it.
    """
    while True:
        port = random.SystemRandom().randrange(12000, 32000)
        with socket.socket() as probe, socket.socket(socket.AF_UNIX) as claim:
            try:
                claim.bind(f"\0accession-test-port-{port}")
                probe.bind(("127.0.0.1", port))
            except OSError:
                continue
            claims.append(claim.detach())
        if len(claims) > KEPT_CLAIMS:
            os.close(claims.pop(0))
        return port

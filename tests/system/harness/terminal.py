"""Commands as they run for a person."""

import os
import pty
import subprocess
import threading
from contextlib import contextmanager, suppress

from .program import BINARY, environment


@contextmanager
def on_terminal(site, *arguments):
    """Runs a command with a terminal for its stderr, and gives a list that fills with what is shown there."""
    screen, terminal = pty.openpty()
    shown = []

    def watch():
        with suppress(OSError), open(screen, "rb", buffering=0) as output:
            while piece := output.read(4096):
                shown.append(piece.decode(errors="replace"))

    command = [BINARY, *arguments, "--config", site.config]
    with subprocess.Popen(command, env=environment(), stdout=subprocess.DEVNULL, stderr=terminal) as process:
        os.close(terminal)
        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            yield shown
            process.wait(90)
        finally:
            process.kill()
    watcher.join()

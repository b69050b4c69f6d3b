"""Pieces of systemd without systemd as PID 1: a mount namespace, a real journald in it, and a notify socket."""

import json
import os
import socket
import subprocess
import threading

import pytest

from .waiting import TIMEOUT, wait_until


class Namespace:
    """A private mount table, so that a test can install things and leave the machine as it was."""

    def __init__(self, setup):
        self._holder = subprocess.Popen(
            ["unshare", "--mount", "--propagation=private", "sh", "-ec", f"{setup}\necho ready\nread -r _"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        assert self._holder.stdout.readline() == b"ready\n"
        self.enter = ["nsenter", f"--mount=/proc/{self._holder.pid}/ns/mnt"]

    @staticmethod
    def require():
        if os.environ.get("CI") != "true" and subprocess.run(["unshare", "--mount", "true"]).returncode != 0:
            pytest.skip("needs root, to make a mount namespace")

    def run(self, *command):
        """The output of a command that must succeed."""
        result = subprocess.run([*self.enter, *command], capture_output=True, text=True)
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    def close(self):
        self._holder.communicate()


class Journal(Namespace):
    def __init__(self, folder, catalog):
        (folder / "machine-id").write_text(os.urandom(16).hex() + "\n")
        super().__init__(f"""
            for folder in /run /var/log /var/lib/systemd /usr/lib/systemd/catalog; do mount -t tmpfs none $folder; done
            mount --bind '{folder}/machine-id' /etc/machine-id
            cp '{catalog}' /usr/lib/systemd/catalog
            mkdir -p /run/systemd/journald.conf.d
            printf '[Journal]\\nReadKMsg=no\\n' >/run/systemd/journald.conf.d/apart.conf
            journalctl --update-catalog""")
        self._journald = subprocess.Popen([*self.enter, "/lib/systemd/systemd-journald"])
        wait_until(lambda: self.run("find", "/run", "-name", "system.journal"), "journald")
        # Connects stderr to the journal and sets JOURNAL_STREAM, as systemd does for a service.
        announce = 'export JOURNAL_STREAM=$(stat -L -c %d:%i /proc/self/fd/2); exec "$@"'
        self.wrapper = [*self.enter, "systemd-cat", "sh", "-c", announce, "sh"]

    def entries(self, *matches):
        return [json.loads(line) for line in self.run("journalctl", "-q", "--all", "-o", "json", *matches).splitlines()]

    def wait_for(self, *matches):
        return wait_until(lambda: self.entries(*matches), f"{matches} in the journal")

    def close(self):
        self._journald.terminate()
        self._journald.wait(TIMEOUT)
        super().close()


class NotifySocket:
    def __init__(self):
        self.address = f"@accession-test-{os.urandom(8).hex()}"
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self._socket.bind(self.address.replace("@", "\0"))
        self.lines = []
        self._reader = threading.Thread(target=self._read)
        self._reader.start()

    def wait_for(self, prefix, containing="", after=0):
        """Returns the position just past the first such line from position `after` on."""

        def found():
            lines = enumerate(self.lines[after:], after + 1)
            return next((end for end, line in lines if line.startswith(prefix) and containing in line), None)

        return wait_until(found, f"{prefix}{containing} on the notify socket")

    def close(self):
        self._socket.shutdown(socket.SHUT_RDWR)
        self._reader.join()
        self._socket.close()

    def _read(self):
        # All the time, since a sender blocks once a few datagrams are queued.
        while datagram := self._socket.recv(65536):
            self.lines += datagram.decode().splitlines()

"""Files from a private OpenSSH server."""

import getpass
import os
import socket
import socketserver
import subprocess
import threading
from pathlib import Path

import pytest

from fetching import TERMS, assert_loaded, fetch, refusal


def make_key(path, passphrase=""):
    subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", passphrase, "-f", path], check=True)
    return path.with_suffix(".pub").read_text()


@pytest.fixture
def host(site, tmp_path):
    """Starts an sshd for each connection, as inetd would, and makes the site trust it and sign in by key."""
    host_key = make_key(tmp_path / "host")
    make_key(tmp_path / "user", "a passphrase")
    (tmp_path / "sshd_config").write_text(
        f"HostKey {tmp_path}/host\nAuthorizedKeysFile {tmp_path}/user.pub\nStrictModes no\nUsePAM no\n"
        "PasswordAuthentication no\nKbdInteractiveAuthentication no\nSubsystem sftp internal-sftp\n"
    )
    if os.geteuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            self.request.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            command = ["/usr/sbin/sshd", "-i", "-e", "-f", tmp_path / "sshd_config"]
            subprocess.run(command, stdin=self.request, stdout=self.request, check=False)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        port = server.server_address[1]
        host = f"127.0.0.1:{port}"
        (tmp_path / "known_hosts").write_text(f"[127.0.0.1]:{port} {host_key}")
        credential = {"user": getpass.getuser(), "ssh_key": tmp_path / "user", "password": "a passphrase"}
        site.configure(fetch={"hosts": [host], "known_hosts": tmp_path / "known_hosts", "tries": 1})
        site.configure(fetch={"credentials": {host: credential}})
        yield host
        server.shutdown()


def test_a_file_is_fetched_with_a_key(site, host):
    assert_loaded(site, fetch(site, f"sftp://{host}{site.write('thèmes 1.csv', TERMS)}"))


def test_a_missing_file_or_a_folder_is_the_tickets_fault(site, host):
    assert "no such file" in refusal(fetch(site, f"sftp://{host}{site.inbox}/gone.csv"), "fetch_failed")
    assert "folder" in refusal(fetch(site, f"sftp://{host}{site.inbox}/"), "fetch_failed")
    assert "folder" in refusal(fetch(site, f"sftp://{host}{site.inbox}"), "fetch_failed")


@pytest.mark.parametrize("known", ["another key", "no key", "no file"])
def test_a_server_must_have_its_known_key(site, host, tmp_path, known):
    line = f"[127.0.0.1]:{host.split(':')[1]} {make_key(tmp_path / 'another')}"
    if known != "no file":
        (tmp_path / "others").write_text(line if known == "another key" else "")
    site.configure(fetch={"known_hosts": tmp_path / "others"})
    event = fetch(site, f"sftp://{host}{site.write('terms.csv', TERMS)}")
    assert "fetch.known_hosts" in refusal(event, "fetch_failed", "failed")


@pytest.mark.parametrize("change", [{"ssh_key": None}, {"password": "wrong"}])
def test_a_refused_sign_in_names_the_setting(site, host, change):
    site.configure(fetch={"credentials": {host: change}})
    event = fetch(site, f"sftp://{host}{site.write('terms.csv', TERMS)}")
    assert "fetch.credentials" in refusal(event, "fetch_failed")

import select
import socket
import subprocess
from urllib.error import HTTPError

import pytest

from screens.serving.ssh import host_key
from tests.support.library import PASSWORD
from tests.support.serving import Typist, fetch, serving, ssh_command


def test_openssh_signs_in_exports_by_a_link_and_gets_nothing_else(lib):
    with serving(lib.location, "--ssh", 0, "--web", 0, "--terminals", 1) as server:
        port = server.ports["ssh"]

        def refusal(*words):
            ran = subprocess.run(ssh_command(port, *words), capture_output=True, text=True, input="", timeout=60)
            assert ran.returncode != 0
            return ran.stdout + ran.stderr

        assert "only the library's screens" in refusal("-tt", "touch", lib.folder / "ran")
        assert "only the library's screens" in refusal("-T")
        assert "subsystem request failed" in refusal("-s", "sftp")
        with socket.create_server(("127.0.0.1", 0)) as own:
            target = f"127.0.0.1:{own.getsockname()[1]}"
            assert "forwarding failed" in refusal("-W", target)
            assert "forwarding failed" in refusal("-N", "-oExitOnForwardFailure=yes", "-R", f"127.0.0.1:0:{target}")
            assert select.select([own], [], [], 0)[0] == []
        assert not (lib.folder / "ran").exists()

        with Typist(ssh_command(port, f"-oSetEnv=ILS_DB={lib.folder / 'other.db'}")) as clerk:
            clerk.sees("Badia Library")
            with Typist(ssh_command(port)) as one_too_many:
                one_too_many.sees("Every terminal is taken")
            clerk.type(f"ad\raa\r{PASSWORD}\r")
            clerk.sees("Go to")
            clerk.type("\x10staff.list\r")
            clerk.sees("Marta Bellandi")
            clerk.type("x")
            clerk.sees("Export the whole list")
            clerk.type("staff.csv\r")
            link = clerk.sees(r"http://\S+/download/\w{24}")
            assert "Marta Bellandi" in fetch(link).read().decode()
            with pytest.raises(HTTPError, match="404"):
                fetch(link[:-24] + "0" * 24)

            server.terminate()
            clerk.sees("The server has been stopped")
            assert server.wait(60) == 0


def test_the_host_key_is_private_and_kept(tmp_path):
    file = tmp_path / "keys" / "host"
    assert host_key(file).get_fingerprint() == host_key(file).get_fingerprint()
    assert file.stat().st_mode & 0o777 == 0o600


def test_serving_says_what_is_wrong(command):
    assert command("serve").status == 2
    assert "needs an address" in command("serve", "--web", 0, "--host", "").err
    assert "goes with" in command("serve", "--web", 0, "--key", __file__).err
    assert "without a path" in command("serve", "--web", 0, "--url", "https://desk.example/ils").err
    assert "PEM" in command("serve", "--web", 0, "--certificate", __file__).err
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "already in use" in command("serve", "--web", 0, "--ssh", taken.getsockname()[1]).err

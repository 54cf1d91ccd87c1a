"""Redis, replicas and nginx as processes on loopback, with their files in one folder."""

import http.client
import json
import os
import shutil
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parents[2]
TOKEN = "token-of-the-test"
PASSWORD = "password-of-the-test"


def wait_until(what: str, holds: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline, f"waited in vain until {what}"
        time.sleep(0.02)


class Service:
    """A process on a port of its own, which nothing else can take while the process is down."""

    def __init__(self, folder: Path, name: str) -> None:
        self._reservation = socket.socket()
        self._reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._reservation.bind(("127.0.0.1", 0))
        self.port: int = self._reservation.getsockname()[1]
        self.log = folder / f"{name}.log"
        self.command: Sequence[str | Path] = []
        self.environment: dict[str, str] = {}
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        with open(self.log, "ab") as log:
            self._process = subprocess.Popen(self.command, stdout=log, stderr=log,
                                             env=os.environ | self.environment)
        wait_until(f"{self.log.stem} listens", self._listens)

    def _listens(self) -> bool:
        assert self._process and self._process.poll() is None, f"{self.log.stem} did not start"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def tell(self, number: int) -> None:
        if self._process:
            self._process.send_signal(number)

    def stop(self, number: int = signal.SIGKILL) -> int | None:
        """Returns its exit status."""
        self.tell(number)
        return self._process.wait(60) if self._process else None

    def send(self, method: str, target: str, document: Any = None) -> tuple[int, Any]:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            connection.request(method, target, None if document is None else json.dumps(document),
                               {"Authorization": f"Bearer {TOKEN}"})
            response = connection.getresponse()
            body = response.read()
            return response.status, json.loads(body) if body.startswith(b"{") else body
        finally:
            connection.close()

    def get(self, target: str) -> Any:
        return self.send("GET", target)[1]


def redis(folder: Path, appendonly: bool) -> Service:
    service = Service(folder, "redis")
    service.command = ["redis-server", "--port", str(service.port), "--bind", "127.0.0.1",
                       "--dir", folder, "--save", "", "--requirepass", PASSWORD,
                       "--appendonly", "yes" if appendonly else "no"]
    return service


def replica(folder: Path, name: str, serve: Sequence[str | Path], state: Service) -> Service:
    service = Service(folder, name)
    service.command = [*serve, "--port", str(service.port), "--threads", "1",
                       "--state", f"redis://:{PASSWORD}@127.0.0.1:{state.port}/1"]
    service.environment = {"EDSGER_TOKEN": TOKEN}
    return service


def nginx(folder: Path, replicas: Sequence[Service]) -> Service:
    """With deploy/nginx.conf, in which only ports and paths change."""
    service = Service(folder, "nginx")
    site = (PROJECT / "deploy/nginx.conf").read_text()
    changes = {f":{5001 + i} ": f":{one.port} " for i, one in enumerate(replicas)}
    changes["listen 8080;"] = f"listen 127.0.0.1:{service.port};"
    changes["/var/log/nginx/"] = f"{folder}/"
    for old, new in changes.items():
        assert old in site, f"deploy/nginx.conf has no '{old}'"
        site = site.replace(old, new)
    paths = "".join(f"{use}_temp_path {folder}/{use};"
                    for use in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    user = "user root;" if os.geteuid() == 0 else ""  # or its workers could not enter the folder
    (folder / "nginx.conf").write_text(
        f"{user} daemon off; pid {folder}/nginx.pid; events {{}} http {{ {paths}\n{site} }}")
    service.command = [shutil.which("nginx") or "/usr/sbin/nginx", "-p", folder, "-e", "stderr",
                       "-c", folder / "nginx.conf"]
    return service

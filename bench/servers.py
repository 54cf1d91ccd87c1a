"""Prepares a map for Edsger and for OSRM, and runs their servers on loopback."""

import contextlib
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

Command = Sequence[str | Path]


def run(command: Command) -> str:
    """Runs a command to its end and returns what it printed, or stops with its errors."""
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


@contextlib.contextmanager
def serving(command: Command) -> Iterator[int]:
    """Starts a server that takes --ip and --port, and gives its port once it listens."""
    with started(command) as (port, _):
        yield port


@contextlib.contextmanager
def started(command: Command) -> Iterator[tuple[int, int]]:
    """The same, giving its port and its process id."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port: int = probe.getsockname()[1]
    with tempfile.TemporaryFile("w+") as log, subprocess.Popen(
        [*command, "--ip", "127.0.0.1", "--port", str(port)], stdout=log, stderr=log
    ) as server:
        try:
            deadline = time.monotonic() + 300
            while not listens(port):
                if server.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise SystemExit(f"{command[0]} did not start:\n{log.read()}")
                time.sleep(0.05)
            yield port, server.pid
        finally:
            server.terminate()


def listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def osrm_steps(
    binaries: Path, profile: Path, extract: Path, folder: Path
) -> tuple[Path, list[Command]]:
    """The base name of OSRM's files in `folder`, and the commands of its MLD pipeline."""
    link = folder / ("map.osm" + extract.name.partition(".osm")[2])
    link.symlink_to(extract.resolve())
    base = folder / "map.osrm"
    return base, [[binaries / "osrm-extract", "--profile", profile, link],
                  [binaries / "osrm-partition", base], [binaries / "osrm-customize", base]]


def prepare_osrm(binaries: Path, profile: Path, extract: Path, folder: Path) -> Path:
    """Runs that pipeline, and returns the base name."""
    base, steps = osrm_steps(binaries, profile, extract, folder)
    for step in steps:
        run(step)
    return base

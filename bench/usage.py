"""What a process uses, as Linux reports it."""

import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from servers import Command, run


class Usage(NamedTuple):
    seconds: float  # on the wall
    megabytes: float  # resident, at the peak


def measure(command: Command) -> Usage:
    """Runs a command under GNU time, since a child of this process would start with its memory."""
    with tempfile.NamedTemporaryFile("r") as figures:
        began = time.perf_counter()
        run(["/usr/bin/time", "--format", "%M", "--output", figures.name, *command])
        return Usage(time.perf_counter() - began, int(figures.read()) * 1024 / 1e6)


def thread_seconds(pid: int) -> dict[str, float]:
    """The CPU time of each thread. Unlike the wall clock, it does not grow on a busy machine."""
    return {thread.name: int((thread / "schedstat").read_text().split()[0]) / 1e9
            for thread in Path(f"/proc/{pid}/task").iterdir()}


def megabytes(pid: int, field: str) -> float:
    """`field` is VmRSS for the resident memory, or VmHWM for its peak."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.partition(f"{field}:")[2].split()[0]) * 1024 / 1e6

"""What a running process uses, as Linux reports it."""

from pathlib import Path


def thread_seconds(pid: int) -> dict[str, float]:
    """The CPU time of each thread. Unlike the wall clock, it does not grow on a busy machine."""
    return {thread.name: int((thread / "schedstat").read_text().split()[0]) / 1e9
            for thread in Path(f"/proc/{pid}/task").iterdir()}


def megabytes(pid: int, field: str) -> float:
    """`field` is VmRSS for the resident memory, or VmHWM for its peak."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.partition(f"{field}:")[2].split()[0]) * 1024 / 1e6

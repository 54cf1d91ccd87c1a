"""Times the same requests on several servers, in turn."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field

from client import Client

TRIPS_PER_TURN = 100


@dataclass
class Timings:
    seconds: list[float] = field(default_factory=list)
    routed: int = 0

    def add(self, port: int, targets: Sequence[str]) -> None:
        client = Client(port)
        for target in targets:
            status, _, elapsed = client.send("GET", target)
            self.seconds.append(elapsed)
            self.routed += status == 200
        client.close()

    def rate(self) -> float:
        return len(self.seconds) / sum(self.seconds)

    def milliseconds(self, percentile: int) -> float:
        return 1000 * statistics.quantiles(self.seconds, n=100)[percentile - 1]


def race(ports: Sequence[int], targets: Sequence[str], turn: int = TRIPS_PER_TURN) -> list[Timings]:
    """Sends each target once to each server. The first turn only warms them up."""
    timings = [Timings() for _ in ports]
    for start in range(0, len(targets), turn):
        for port, own in zip(ports, timings):
            (own if start > 0 else Timings()).add(port, targets[start:start + turn])
    return timings

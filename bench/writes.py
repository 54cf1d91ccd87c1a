"""Times routes in the second after a write, while the server's bounds catch up."""

import json
import random
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from client import Client
from timing import Timings
from workload import Point, make_trips, report

ROUNDS = 3
STANDING_READINGS = 10_000


@dataclass
class Write:
    method: str
    target: str
    body: bytes = b""

    def send(self, port: int) -> float:
        """Returns the seconds that it took."""
        client = Client(port)
        status, answer, seconds = client.send(self.method, self.target, self.body)
        client.close()
        if status >= 300:
            raise SystemExit(f"{self.method} {self.target} failed: {answer.decode()}")
        return seconds


def new_incidents(incidents: Sequence[dict[str, Any]]) -> list[Write]:
    return [Write("POST", "/incidents/v1",
                  json.dumps({"incidents": [{**incident, "id": f"new-{number}"}]}).encode())
            for number, incident in enumerate(incidents[:ROUNDS])]


def ended_incidents() -> list[Write]:
    """They undo new_incidents."""
    return [Write("DELETE", f"/incidents/v1/new-{number}") for number in range(ROUNDS)]


def readings(port: int, points: Iterator[Point], seeded: random.Random) -> list[Write]:
    """A feed of speeds for segments along random trips, and then single ones in another feed."""
    client = Client(port)
    speeds: dict[tuple[int, int], float] = {}
    while len(speeds) < STANDING_READINGS + ROUNDS:
        answer = client.get(make_trips(points, 1)[0] + "?overview=false&annotations=nodes,speed")
        for route in answer.get("routes", []):
            along = route["legs"][0]["annotation"]
            speeds.update(zip(zip(along["nodes"], along["nodes"][1:]), along["speed"]))
    rows = [f"{start},{end},{max(3.0, 3.6 * speed * seeded.uniform(0.6, 1.1)):.1f}\n"
            for (start, end), speed in speeds.items()]
    return [Write("PUT", "/feeds/v1/many", "".join(rows[-STANDING_READINGS:]).encode()),
            *(Write("PUT", "/feeds/v1/one", row.encode()) for row in rows[:ROUNDS])]


def race_after(writes: Sequence[Write], port: int, peer: int, targets: Iterator[str]
               ) -> tuple[Timings, Timings, list[float]]:
    """Edsger's routes in the second after each write, the peer's same routes, and the writes."""
    ours, theirs, writing = Timings(), Timings(), []
    for write in writes:
        report(port, [])
        time.sleep(2)  # or the server would take the writes for churn
        writing.append(write.send(port))
        sent: list[str] = []
        end = time.monotonic() + 1
        while time.monotonic() < end:
            sent.extend(next(targets) for _ in range(10))
            ours.add(port, sent[-10:])
        report(port, [])
        theirs.add(peer, sent)
    return ours, theirs, writing

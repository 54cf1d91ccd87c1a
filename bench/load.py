"""Loads a server on loopback from several connections at once, with Debian's wrk."""

import re
import resource
from collections.abc import Sequence
from pathlib import Path

from servers import run
from workload import Point

SECONDS = 5
CONNECTIONS = 8

# Walks through the ordered pairs of points, so that no trip comes twice.
SCRIPT = """
local sent = 0
request = function()
  sent = sent + 1
  local from = sent % #points
  local to = (from + 1 + math.floor(sent / #points)) % #points
  return wrk.format("GET", "/route/v1/driving/" .. points[from + 1] .. ";" .. points[to + 1]
                           .. "?overview=false&generate_hints=false")
end
"""


def load(port: int, points: Sequence[Point], folder: Path) -> tuple[float, float]:
    """Returns the routes a second, and the share of one core that the generator took."""
    listed = ", ".join('"{:.6f},{:.6f}"'.format(*point) for point in points)
    script = folder / "trips.lua"
    script.write_text(f"local points = {{{listed}}}{SCRIPT}")
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    report = run(["wrk", "-t1", f"-c{CONNECTIONS}", f"-d{SECONDS}s", "-s", script,
                  f"http://127.0.0.1:{port}"])
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    rate = re.search(r"Requests/sec:\s*([\d.]+)", report)
    refused = re.search(r"Non-2xx or 3xx responses: (\d+)", report)
    if not rate or "Socket errors" in report or (refused and int(refused[1]) > float(rate[1]) / 10):
        raise SystemExit(f"the load was not served:\n{report}")
    used = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return float(rate[1]), used / SECONDS

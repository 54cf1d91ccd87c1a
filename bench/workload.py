"""Seeded trips and incidents for a map, found by asking a running Edsger about it."""

import math
import random
import time
from collections.abc import Iterator, Sequence
from typing import Any

from client import Client

Point = Sequence[float]
KINDS = ["accident", "incident", "congestion", "roadworks"]
# For locate_incidents: 300 ordinary queues, and 300 of all kinds with a closure in every ten.
QUEUES = ["accident", "congestion", "congestion"] * 100
MIXED = [*KINDS, *KINDS, "congestion", "closure"] * 30


def road_points(
    edsger: Client, bounds: Sequence[float], seeded: random.Random, radius: int = 150
) -> Iterator[Point]:
    """Points on roads, spread evenly over the part of the map that has any."""
    west, south, east, north = bounds
    for _ in range(10_000_000):
        lon, lat = seeded.uniform(west, east), seeded.uniform(south, north)
        answer = edsger.get(f"/nearest/v1/driving/{lon:.6f},{lat:.6f}?radiuses={radius}")
        if answer["code"] == "Ok":
            yield answer["waypoints"][0]["location"]
    raise SystemExit("the map has too few roads to draw trips from")


def make_trips(points: Iterator[Point], count: int) -> list[str]:
    """The paths of route requests."""
    return [
        "/route/v1/driving/{:.6f},{:.6f};{:.6f},{:.6f}".format(*next(points), *next(points))
        for _ in range(count)
    ]


def metres_between(a: Point, b: Point) -> float:
    return 111_200 * math.hypot((a[0] - b[0]) * math.cos(math.radians(a[1])), a[1] - b[1])


def far_trips(
    edsger: Client, origin: Point, seeded: random.Random, kilometres: float, count: int
) -> list[str]:
    """Trips from within 5 km of a point, whose free-flow routes are within 5% of a length."""
    def near(centre: Point, metres: float) -> Point:
        angle, degrees = seeded.uniform(0, 2 * math.pi), metres / 111_200
        return (centre[0] + degrees * math.sin(angle) / math.cos(math.radians(centre[1])),
                centre[1] + degrees * math.cos(angle))

    trips: list[str] = []
    for _ in range(1000 * count):
        ends = near(origin, seeded.uniform(0, 5000)), near(origin, 800 * kilometres)
        (trip,) = make_trips(iter(ends), 1)
        answer = edsger.get(f"{trip}?algorithm=static&overview=false")
        if answer["code"] == "Ok" and abs(answer["routes"][0]["distance"] / kilometres - 1000) < 50:
            trips.append(trip)
        if len(trips) == count:
            return trips
    raise SystemExit(f"the map has too few trips of {kilometres} km")


def spot_on_a_route(
    edsger: Client, points: Iterator[Point], seeded: random.Random
) -> list[Point]:
    """The free-flow route of a random trip, from a random point of it on.

    Busy roads get most of these points.
    """
    while True:
        options = "?algorithm=static&overview=full&geometries=geojson"
        answer = edsger.get(make_trips(points, 1)[0] + options)
        if answer["code"] != "Ok":
            continue
        line: list[Point] = answer["routes"][0]["geometry"]["coordinates"]
        lengths = [metres_between(a, b) for a, b in zip(line, line[1:])]
        if sum(lengths) >= 100:
            return line[seeded.choices(range(len(lengths)), lengths)[0]:]


def make_incidents(
    edsger: Client, points: Iterator[Point], count: int, closures: int, seeded: random.Random
) -> list[dict[str, Any]]:
    """They are 300 to 1,500 m long, closures 100 m, with their kind's speed and duration."""
    incidents: list[dict[str, Any]] = []
    for number in range(count):
        line = spot_on_a_route(edsger, points, seeded)
        closure = number < closures
        wanted = 100 if closure else seeded.uniform(300, 1500)
        end = 0
        while end + 1 < len(line) and wanted > 0:
            wanted -= metres_between(line[end], line[end + 1])
            end += 1
        kind = seeded.choice(["closure"] if closure else KINDS)
        incidents.append({"id": str(number), "kind": kind, "geometry": line[:end + 1]})
    return incidents


def locate_incidents(
    edsger: Client, points: Iterator[Point], kinds: Sequence[str], seeded: random.Random
) -> list[dict[str, Any]]:
    """One of each kind, reported by a `location` and a `bearing` alone, as a dispatcher would."""
    incidents: list[dict[str, Any]] = []
    for number, kind in enumerate(kinds):
        (lon, lat), (next_lon, next_lat), *_ = spot_on_a_route(edsger, points, seeded)
        bearing = math.atan2((next_lon - lon) * math.cos(math.radians(lat)), next_lat - lat)
        incidents.append({"id": f"located-{number}", "kind": kind,
                          "location": [(lon + next_lon) / 2, (lat + next_lat) / 2],
                          "bearing": round(math.degrees(bearing)) % 360})
    return incidents


def report(port: int, incidents: Sequence[dict[str, Any]]) -> None:
    """Posts incidents, and waits until the server's bounds know of all that it has."""
    edsger = Client(port)
    if skipped := edsger.post("/incidents/v1", {"incidents": incidents})["skipped"]:
        raise SystemExit(f"incidents were skipped: {skipped}")
    deadline = time.monotonic() + 120
    while not edsger.get("/health")["bounds_current"]:
        if time.monotonic() > deadline:
            raise SystemExit("the server's bounds never became current")
        time.sleep(0.05)
    edsger.close()

"""Judges a lorry's speeds by the raw OSM data. The limits are stated here, and not read from the
product's table. Where the tags leave the kind of road in doubt, the higher limit counts.
"""

import re
from collections.abc import Callable, Iterator, Sequence

from raw_map import RawMap, Tags

MPH = 1.609344
Law = Callable[[Tags], float]


def is_motorway(tags: Tags) -> bool:
    return tags["highway"] in ("motorway", "motorway_link")


def may_be_dual(tags: Tags) -> bool:
    return tags.get("oneway") in ("yes", "-1") or tags.get("dual_carriageway") == "yes"


def names_rule(tags: Tags, rule: str) -> bool:
    keys = "maxspeed", "maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic"
    return any(tags.get(key, "").endswith(rule) for key in keys)


def has_sign(tags: Tags) -> bool:
    return any(key in tags for key in ("maxspeed", "maxspeed:forward", "maxspeed:backward"))


def in_germany(tags: Tags) -> float:
    """StVO §3 (3) and §18 (5)."""
    motorroad = tags.get("motorroad") == "yes" or names_rule(tags, "motorroad")
    if is_motorway(tags) or (motorroad and may_be_dual(tags)):
        return 80
    if not has_sign(tags) and tags["highway"] == "living_street":
        return 7
    return 50 if not has_sign(tags) and names_rule(tags, "urban") else 60


def in_italy(tags: Tags) -> float:
    """Codice della strada, article 142."""
    if is_motorway(tags):
        return 80
    return 50 if not has_sign(tags) and names_rule(tags, "urban") else 70


def in_england_and_wales(tags: Tags) -> float:
    """The Highway Code, rule 124."""
    if is_motorway(tags) or may_be_dual(tags) or names_rule(tags, "nsl_dual"):
        return 60 * MPH
    return 50 * MPH


# The most that an articulated lorry of 40 t may do on each map, in km/h.
LAWS: dict[str, Law] = {"rhein-neckar": in_germany, "milan": in_italy,
                        "newport": in_england_and_wales}


def posted(tags: Tags, key: str, direction: str) -> float:
    """Unlimited if it is no plain number, or if another may hold at times."""
    number = re.fullmatch(r"(\d+)( ?mph)?", tags.get(f"{key}:{direction}", tags.get(key, "")))
    if not number or any(other.startswith(key) and "conditional" in other for other in tags):
        return float("inf")
    return int(number[1]) * (MPH if number[2] else 1)


def legal_kmh(raw: RawMap, law: Law, way: int, pair: tuple[int, int]) -> float:
    tags, nodes = raw.way_tags[way], raw.nodes[way]
    if "highway" not in tags:
        return float("inf")  # a ferry
    direction = "forward" if pair in zip(nodes, nodes[1:]) else "backward"
    return min(law(tags), *(posted(tags, key, direction) for key in ("maxspeed", "maxspeed:hgv")))


def speed_faults(raw: RawMap, law: Law, route: Sequence[int],
                 speeds: Sequence[float]) -> Iterator[str]:
    """`speeds` are those of the route's segments, in m/s to one decimal."""
    for pair, speed in zip(zip(route, route[1:]), speeds, strict=True):
        limits = {way: legal_kmh(raw, law, way, pair) for way in raw.ways.get(pair, ())}
        if limits and speed - 0.1 > max(limits.values()) / 3.6:
            yield from (f"{3.6 * speed:.0f} km/h on way {way}, where it may do {limit:.0f}"
                        for way, limit in limits.items())

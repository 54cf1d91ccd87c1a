"""Judges a lorry's routes by the limits and tolls in the raw OSM data."""

import re
from collections.abc import Iterator, Mapping, Sequence

from raw_map import RawMap, Tags, first_of

# A request's options, with the tags that limit them.
LIMITS = {"height": ("maxheight", "maxheight:physical"), "width": ("maxwidth", "maxwidth:physical"),
          "length": ("maxlength",), "weight": ("maxweight", "maxweightrating"),
          "axle_load": ("maxaxleload",)}
Size = Mapping[str, float]


def limit_of(tags: Tags, key: str) -> float | None:
    """In metres or tonnes. None if there is none, or if another tag may make an exception."""
    if any(other.startswith(key + ":") and not other.endswith((":physical", ":signed"))
           for other in tags):
        return None
    text = tags.get(key, "")
    if metric := re.fullmatch(r"(\d+(?:\.\d+)?) ?[mt]?", text):
        return float(metric[1]) or None
    if imperial := re.fullmatch(r"(\d+)' ?(?:(\d+)\")?", text):
        return (12 * int(imperial[1]) + int(imperial[2] or 0)) * 0.0254
    return None


def exceeded(tags: Tags, size: Size) -> list[str]:
    return [f"{key}={tags[key]}" for measure, keys in LIMITS.items() for key in keys
            if (limit := limit_of(tags, key)) and size[measure] > limit + 0.001]


def size_faults(raw: RawMap, route: Sequence[int], size: Size) -> Iterator[str]:
    for pair in zip(route, route[1:]):
        limits = {way: exceeded(raw.way_tags[way], size) for way in raw.ways.get(pair, ())}
        if all(limits.values()):
            yield from (f"way {way} has {' '.join(tags)}" for way, tags in limits.items())
    # The first and last nodes lie beyond the route's ends.
    for node in route[1:-1]:
        if tags := exceeded(raw.node_tags.get(node, {}), size):
            yield f"node {node} has {' '.join(tags)}"


def toll_faults(raw: RawMap, route: Sequence[int]) -> Iterator[str]:
    """Each way on which a lorry of more than 12 tonnes pays."""
    for pair in zip(route, route[1:]):
        ways = raw.ways.get(pair, set())
        if all(first_of(raw.way_tags[way], ("toll:N3", "toll:hgv", "toll")) == "yes"
               for way in ways):
            yield from (f"way {way} has a toll" for way in ways)

"""Judges routes by the raw OSM data. It shares no code with the importer."""

import re
import subprocess
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

Tags = dict[str, str]
CAR = ("motorcar", "motor_vehicle", "vehicle")
TRUCK = ("hgv", "motor_vehicle", "vehicle")
FORBIDDEN = {"no", "agricultural", "forestry", "emergency", "psv", "bus"}


@dataclass
class Restriction:
    name: int
    only: bool
    u_turn: bool
    sources: set[int]
    via_node: int | None
    via_ways: set[int]
    targets: set[int]


def unescape(text: str) -> str:
    return re.sub(r"%([0-9a-f]+)%", lambda code: chr(int(code[1], 16)), text)


def read_objects(extract: Path) -> Iterator[tuple[str, int, Tags, list[str]]]:
    """The kind, id, tags and members of each road, restriction and node with a limit."""
    command = ["osmium", "tags-filter", "--omit-referenced", "-f", "opl,add_metadata=false",
               str(extract), "n/max*", "w/highway", "w/route=ferry", "r/type=restriction"]
    text = subprocess.run(command, capture_output=True, text=True, check=True)
    for line in text.stdout.split("\n")[:-1]:
        name, tags, members = line.split(" ")[:3]
        pairs = (tag.partition("=") for tag in tags[1:].split(","))
        yield name[0], int(name[1:]), {k: unescape(v) for k, _, v in pairs}, members[1:].split(",")


def first_of(tags: Tags, keys: Sequence[str]) -> str:
    return next((tags[key] for key in keys if key in tags), "")


def directions(tags: Tags, modes: Sequence[str]) -> tuple[bool, bool]:
    """Whether the vehicle may ever drive forward and backward."""
    if "hour_on" in tags or any(f"{key}:conditional" in tags for key in (*modes, "access")):
        access = "yes"
    else:
        access = first_of(tags, (*modes, "access"))
    one_way = first_of(tags, [*(f"oneway:{mode}" for mode in modes), "oneway"])
    if access in FORBIDDEN or one_way == "reversible":
        return False, False
    if one_way == "-1":
        return False, True
    ring = tags.get("junction") in ("roundabout", "circular")
    implied = ring or tags.get("highway") == "motorway"
    return True, not (one_way in ("yes", "1", "true") or (implied and one_way == ""))


class RawMap:
    def __init__(self, extract: Path, modes: Sequence[str]) -> None:
        self.modes = modes
        self.way_tags: dict[int, Tags] = {}
        self.node_tags: dict[int, Tags] = {}
        self.nodes: dict[int, list[int]] = {}
        # The ways that lead from one node straight to another.
        self.ways: dict[tuple[int, int], set[int]] = defaultdict(set)
        self.restrictions: dict[int, list[Restriction]] = defaultdict(list)  # by `from` way
        relations = []
        for kind, name, tags, members in read_objects(extract):
            if kind == "n":
                self.node_tags[name] = tags
            elif kind == "w" and members != [""]:
                self._add_way(name, tags, [int(member[1:]) for member in members])
            elif tags.get("type") == "restriction":
                relations.append((name, tags, members))
        for relation in relations:
            self._add_restriction(*relation)

    def _add_way(self, name: int, tags: Tags, nodes: list[int]) -> None:
        self.nodes[name] = nodes
        self.way_tags[name] = tags
        forward, backward = directions(tags, self.modes)
        for a, b in zip(nodes, nodes[1:]):
            if forward:
                self.ways[a, b].add(name)
            if backward:
                self.ways[b, a].add(name)

    def _add_restriction(self, name: int, tags: Tags, members: list[str]) -> None:
        kind = first_of(tags, [*(f"restriction:{mode}" for mode in self.modes), "restriction"])
        excepted = any(mode in tags.get("except", "").split(";") for mode in self.modes)
        if not kind.startswith(("no_", "only_")) or excepted or "hour_on" in tags:
            return

        def named(letter: str, role: str) -> set[int]:
            return {int(member[1:].partition("@")[0]) for member in members
                    if member.startswith(letter) and member.endswith("@" + role)}

        rule = Restriction(name, kind.startswith("only_"), kind.endswith("u_turn"),
                           named("w", "from"), min(named("n", "via"), default=None),
                           named("w", "via"), named("w", "to"))
        # A rule that demands a turn which nobody can make is a fault of the map.
        junctions = {rule.via_node} if rule.via_node else {
            node for way in rule.via_ways for node in self.nodes.get(way, [])}
        if any(way in self.ways.get((a, b), ())
               for way in rule.targets for nodes in [self.nodes.get(way, [])]
               for line in (nodes, nodes[::-1]) for a, b in zip(line, line[1:]) if a in junctions):
            for way in rule.sources:
                self.restrictions[way].append(rule)

    def faults(self, route: Sequence[int]) -> Iterator[str]:
        """Each wrong-way segment and banned turn along these nodes."""
        ways = [self.ways.get(pair, set()) for pair in zip(route, route[1:])]
        for i, here in enumerate(ways):
            if not here:
                yield f"no way leads from node {route[i]} to node {route[i + 1]}"
            for rule in (rule for way in here for rule in self.restrictions.get(way, [])):
                if self._breaks(rule, route, ways, i + 1):
                    yield f"breaks relation {rule.name}"

    def _breaks(self, rule: Restriction, route: Sequence[int], ways: list[set[int]],
                at: int) -> bool:
        """Whether a route that reaches its node `at` on a `from` way goes on against the rule."""
        via_nodes = {node for way in rule.via_ways for node in self.nodes.get(way, [])}
        if route[at] != rule.via_node and route[at] not in via_nodes:
            return False
        passed: set[int] = set()
        while at < len(ways) and ways[at] & rule.via_ways:
            passed |= ways[at] & rule.via_ways
            at += 1
        if at == len(ways):
            return False
        named = passed == rule.via_ways and bool(ways[at] & rule.targets)
        if ways[at] & ways[at - 1] and rule.u_turn != (route[at + 1] == route[at - 1]):
            named = False  # the way runs through the junction, and this is its other side
        return named != rule.only

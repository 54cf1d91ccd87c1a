"""Bodies of any size that are dear to read: as many values, elements or rows as the size allows."""

from collections.abc import Callable
from typing import NamedTuple


class Body(NamedTuple):
    name: str
    method: str
    target: str
    make: Callable[[int], bytes]  # of about so many bytes


def repeated(start: str, item: str, end: str, encoding: str = "utf-8") -> Callable[[int], bytes]:
    def make(size: int) -> bytes:
        room = size - len((start + end).encode(encoding))
        return (start + item * (room // len(item.encode(encoding))) + end).encode(encoding)
    return make


def many_keys(size: int) -> bytes:
    return b"{" + b",".join(b'"%7x":1' % key for key in range(size // 12 - 1)) + b"}"


EVALUATE, INCIDENTS, FEED = "/evaluate/v1/car", "/incidents/v1", "/feeds/v1/dear"
LINE = '{"id":1,"geometry":[' + "[0,0]," * 9999 + "[0,0]]},"
BODIES = [
    Body("node ids", "POST", EVALUATE, repeated('{"nodes":[', "1,", "1]}")),
    Body("node ids in UTF-16", "POST", EVALUATE, repeated('{"nodes":[', "1,", "1]}", "utf-16-le")),
    Body("one endless point", "POST", EVALUATE, repeated('{"geometry":[[0,0],[', "1,", "1]]}")),
    Body("a polyline", "POST", EVALUATE, repeated('{"geometry":"', "??", '"}')),
    Body("keys", "POST", EVALUATE, many_keys),
    Body("one key", "POST", EVALUATE, repeated('{"', "k", '":1}')),
    Body("brackets", "POST", EVALUATE, repeated("", "[", "")),
    Body("empty records", "POST", INCIDENTS, repeated('{"incidents":[', "{},", "{}]}")),
    Body("long lines", "POST", INCIDENTS, repeated('{"incidents":[', LINE, "{}]}")),
    Body("lists for a state", "PUT", "/conditions/v1", repeated('{"state":[', "[],", "[]]}")),
    Body("empty elements", "PUT", FEED, repeated("<d2LogicalModel>", "<a/>", "</d2LogicalModel>")),
    Body("the densest XML", "PUT", FEED, repeated("<a>", "<b/>".ljust(29), "</a>")),
    Body("attributes", "PUT", FEED, repeated("<incidents ", 'a="" ', "/>")),
    Body("empty features", "PUT", FEED, repeated('{"features":[', "{},", "{}]}")),
    Body("numbers in a feed", "PUT", FEED, repeated('{"incidents":[[', "1,", "1]]}")),
    Body("short rows", "PUT", FEED, repeated("", "1,2,3\n", "")),
    Body("one endless row", "PUT", FEED, repeated("1,2,3", ",", "\n")),
]

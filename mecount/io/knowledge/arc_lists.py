"""Whitelists and blacklists, as bnlearn means them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from mecount.graphs.skeleton import Arc
from mecount.io.knowledge.listings import ArcList
from mecount.io.knowledge.statements import Constraint, Report, constrain
from mecount.io.knowledge.vertices import Vertices, error_at


class Lists(NamedTuple):
    """A whitelisted arc is required, and a blacklisted one forbidden."""

    whitelists: Sequence[ArcList]
    blacklists: Sequence[ArcList]

    def constraints(self, vertices: Vertices, report: Report) -> Iterator[Constraint]:
        whitelisted: set[Arc] = set()
        for whitelist in self.whitelists:
            places = whitelist.arcs(vertices, report)
            whitelisted.update(places)
            yield from _required(vertices, places, report)
        for blacklist in self.blacklists:
            places = blacklist.arcs(vertices, report)
            if shared := [arc for arc in places if arc in whitelisted]:
                report(
                    f"{places[shared[0]]}: {vertices.arc(*shared[0])} is whitelisted too{_more(shared)}; "
                    "both lists hold, so take it off the blacklist to let the whitelist win as in bnlearn"
                )
            for arc, place in places.items():
                yield from constrain(vertices, arc, False, place)


def _required(vertices: Vertices, places: Mapping[Arc, str], report: Report) -> Iterator[Constraint]:
    """An arc that one whitelist has in both directions requires the edge, and no direction."""
    open_edges: list[Arc] = []
    for (u, v), place in places.items():
        if u == v or (v, u) not in places:
            yield from constrain(vertices, (u, v), True, place)
        elif v not in vertices.skeleton.neighbours[u]:
            edge = f"{vertices.name(u)} - {vertices.name(v)}"
            raise error_at(place, f"the required edge {edge} is not an edge of the graph")
        elif u < v:
            open_edges.append((u, v))
    if open_edges:
        u, v = open_edges[0]
        report(
            f"{places[u, v]}: {vertices.name(u)} - {vertices.name(v)} is whitelisted in both directions"
            f"{_more(open_edges)}; as in bnlearn, that requires the edge and leaves its direction open"
        )


def _more(cases: Sequence[Arc]) -> str:
    return f" (and {len(cases) - 1:,} more like it)" if len(cases) > 1 else ""

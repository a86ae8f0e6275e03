"""pgmpy's `ExpertKnowledge`."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from mecount.io.knowledge.statements import Constraint, Pairs, Report, Statement, Tier, Tiers
from mecount.io.knowledge.vertices import Labels, Vertices

_PLACE = "ExpertKnowledge"


def statements(knowledge: Any) -> Iterator[Statement]:
    """The arcs are sets, so they are sorted, for messages that repeat."""
    yield Pairs(True, sorted(knowledge.required_edges, key=repr), _PLACE)
    yield Pairs(False, sorted(knowledge.forbidden_edges, key=repr), _PLACE)
    # temporal_order may be an iterator that pgmpy has used up in making this dict.
    tiers = knowledge.temporal_ordering.items()
    yield Tiers([Tier(tier, Labels(_PLACE, [vertex])) for vertex, tier in tiers], _PLACE)
    if allowed := getattr(knowledge, "search_space", None):  # older releases lack it
        yield _SearchSpace(sorted(allowed, key=repr))


class _SearchSpace(NamedTuple):
    """Every arc but these is forbidden."""

    arcs: Collection[Any]

    def constraints(self, vertices: Vertices, report: Report) -> Iterator[Constraint]:
        allowed = set()
        for arc in self.arcs:
            Labels(f"{_PLACE}, search_space", arc).find(vertices)
            allowed.add(tuple(map(vertices.with_label, arc)))
        for u, v in vertices.skeleton.iter_edges():
            for arc in (u, v), (v, u):
                if arc not in allowed:
                    yield Constraint(arc, False, f"{_PLACE}, outside its search_space")

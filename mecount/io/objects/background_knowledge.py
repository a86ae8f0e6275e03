"""causal-learn's `BackgroundKnowledge`, with the meaning of its `is_forbidden` and `is_required`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from mecount.io.knowledge.statements import Constraint, Report, Rule, Statement, Tier, Tiers
from mecount.io.knowledge.vertices import Names, RegularExpression, Vertices
from mecount.io.origin import show

_PLACE = "BackgroundKnowledge"


def statements(knowledge: Any) -> Iterator[Statement]:
    """The rules are sets, so they are sorted, for messages that repeat."""
    for is_required, rules in (
        (True, knowledge.required_rules_specs),
        (False, knowledge.forbidden_rules_specs),
    ):
        for tail, head in sorted((_name(tail), _name(head)) for tail, head in rules):
            yield Rule(is_required, Names(_PLACE, [tail]), Names(_PLACE, [head]))
    for patterns in sorted(knowledge.required_pattern_rules_specs):
        yield _RequiredByPattern(*_expressions(*patterns))
    for patterns in sorted(knowledge.forbidden_pattern_rules_specs):
        yield Rule(False, *_expressions(*patterns))
    closed = getattr(knowledge, "forbidden_within_tiers", ())  # older releases lack it
    # tier_map would keep a node that was moved in its old tier too.
    tiers = knowledge.tier_value_map.items()
    yield Tiers([Tier(tier, Names(_PLACE, [_name(node)]), tier in closed) for node, tier in tiers], _PLACE)


def _name(node: Any) -> str:
    return str(node.get_name())


def _expressions(tails: str, heads: str) -> tuple[RegularExpression, RegularExpression]:
    place = f"{_PLACE}, pattern {show(tails)} -> {show(heads)}"
    return RegularExpression(place, tails), RegularExpression(place, heads)


class _RequiredByPattern(NamedTuple):
    """Directs the edges that it matches. As in causal-learn's searches, it asks for no further edge."""

    tails: RegularExpression
    heads: RegularExpression

    def constraints(self, vertices: Vertices, report: Report) -> Iterator[Constraint]:
        tails, heads = self.tails.find(vertices), self.heads.find(vertices)
        arcs = sorted((u, v) for u in tails for v in heads & vertices.skeleton.neighbours[u])
        pairs = len(tails) * len(heads) - len(tails & heads)
        if len(arcs) < pairs:
            report(
                f"{self.tails.place}: the graph has an edge for {len(arcs):,} of the {pairs:,} arcs that "
                "this requires; as in causal-learn, the others are left aside"
            )
        return (Constraint(arc, True, self.tails.place) for arc in arcs)

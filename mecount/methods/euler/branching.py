"""The wide part of a contraction tree, in the form that annealing rearranges."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from mecount import jit
from mecount.methods.euler import annealing
from mecount.methods.euler.annealing import BARE, FIRST, HOT, SECOND, SIZE, Reals, Words
from mecount.methods.euler.rules import Rules
from mecount.methods.euler.tree import Contraction, children_first, eliminate, sort_bags

# Subtrees with no bag larger than this are kept as they are.
_NARROW = 3
# How far a scope may grow, on the way to a better tree.
_SLACK = 4


@dataclass(frozen=True)
class _Leaf:
    scope: tuple[int, ...]
    table: Contraction | None = None


class Branching:
    """Nodes are numbered children first, with the leaves before the rest."""

    def __init__(self, root: Contraction, rules: Rules) -> None:
        self._rules = rules
        self._leaves: list[_Leaf] = []
        narrow: set[Contraction] = set()
        hot: dict[Contraction, bool] = {}
        wide = []
        for node in children_first(root):
            hot[node] = any(map(rules.needs_order, node.bag)) or any(hot[child] for child in node.children)
            if len(node.bag) <= _NARROW and narrow.issuperset(node.children):
                narrow.add(node)
            else:
                wide.append(node)
        covered = {frozenset(c.scope) for node in wide for c in node.children if c in narrow}

        # Each wide node takes in its children, then the edges of the vertices that it eliminates.
        factors: dict[Contraction, list[int | Contraction]] = {}
        for node in wide:
            factors[node] = [self._add_leaf(c.scope, c) if c in narrow else c for c in node.children]
            for i in range(len(node.bag) - 1, node.kept - 1, -1):
                v = node.bag[i]
                edges = [(w, v) for w in node.bag[:i] if w in rules.neighbours[v]]
                factors[node] += [self._add_leaf(edge) for edge in edges if frozenset(edge) not in covered]
        self._occurrences = Counter(v for leaf in self._leaves for v in leaf.scope)
        if rules.exit is not None:
            self._occurrences[rules.exit] += 1

        children = [(-1, -1)] * len(self._leaves)
        top: dict[Contraction, int] = {}
        for node in wide:
            first, *rest = (top[f] if isinstance(f, Contraction) else f for f in factors[node])
            for factor in rest:
                children.append((first, factor))
                first = len(children) - 1
            top[node] = first
        self._root = top[root]
        self._encode(children, [leaf.table is not None and hot[leaf.table] for leaf in self._leaves])

    def _add_leaf(self, scope: tuple[int, ...], table: Contraction | None = None) -> int:
        self._leaves.append(_Leaf(scope, table))
        return len(self._leaves) - 1

    def _join(self, a: dict[int, int], b: dict[int, int]) -> tuple[dict[int, int], list[int]]:
        """Add up the occurrences of vertices in two subtrees: those still open, and those now complete."""
        seen = {v: a.get(v, 0) + b.get(v, 0) for v in a | b}
        complete = [v for v, count in seen.items() if count == self._occurrences[v]]
        for v in complete:
            del seen[v]
        return seen, complete

    def _encode(self, children: list[tuple[int, int]], hot_leaves: list[bool]) -> None:
        rules = self._rules
        scopes = [dict.fromkeys(leaf.scope, 1) for leaf in self._leaves]
        hot = [h or any(map(rules.needs_order, scope)) for h, scope in zip(hot_leaves, scopes, strict=True)]
        for a, b in children[len(scopes) :]:
            scopes.append(self._join(scopes[a], scopes[b])[0])
            hot.append(hot[a] or hot[b])
        self._nodes = np.zeros((len(children) + 1, 5), np.int64)
        self._nodes[:-1, [FIRST, SECOND]] = children
        self._nodes[:-1, SIZE], self._nodes[:-1, HOT] = list(map(len, scopes)), hot
        self._nodes[: len(self._leaves), BARE] = [leaf.table is None for leaf in self._leaves]
        self.largest_bag = 2 * (max(map(len, scopes)) + _SLACK)
        self._scopes = np.zeros((len(children) + 1, self.largest_bag + 2), np.int64)
        for row, scope in zip(self._scopes, scopes, strict=False):
            row[: len(scope)] = list(scope)
        self._tied = np.array([bool(ties) for ties in rules.ties], np.int64)

    @property
    def moves_per_sweep(self) -> int:
        return len(self._leaves)

    def anneal(self, prices: Reals, coldness: Reals, floor: float, seed: int) -> tuple[float, Words]:
        """The cost and the children of the best tree of one run."""
        best = np.empty((len(self._nodes) - 1, 2), np.int64)
        kernel = jit.compiled(annealing.anneal)
        return kernel(
            self._nodes.copy(), self._scopes.copy(), self._tied, prices, coldness, floor, seed, best
        ), best

    def contraction_tree(self, shape: Words, fuse: bool) -> Contraction:
        """The contractions of a tree that `anneal` returned. An edge waits until an end is eliminated."""
        children = shape.tolist()
        downward = [self._root]
        for x in downward:
            downward.extend(child for child in children[x] if child >= 0)
        built: dict[int, tuple[dict[int, int], Contraction | None]] = {}
        gone = set(range(len(self._rules.neighbours))) - self._occurrences.keys()
        for x in reversed(downward):
            if x < len(self._leaves):
                leaf = self._leaves[x]
                parts = [(dict.fromkeys(leaf.scope, 1), leaf.table), ({}, None)]
            else:
                parts = [built.pop(child) for child in children[x]]
            seen, complete = self._join(parts[0][0], parts[1][0])
            tables = tuple(table for _, table in parts if table is not None)
            if len(tables) == 2:
                bag = tuple({*tables[0].scope, *tables[1].scope})
                tables = (Contraction(bag, len(bag), tables),)
            scope = set(tables[0].scope if tables else ())
            for v in sorted(complete, key=lambda v: len(self._rules.neighbours[v] - gone - scope)):
                gone.add(v)
                scope = (scope | (self._rules.neighbours[v] - gone)) - {v}
                tables = (eliminate((*scope, v), tables, fuse),)
            built[x] = seen, tables[0] if tables else None
        root = built[self._root][1]
        assert root is not None
        sort_bags(root)
        return root

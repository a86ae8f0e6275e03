"""Many related counts from one contraction tree.

The count is linear in every table. Going down the tree with each table's coefficients, a condition at one
vertex needs only the steps that hold that vertex.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mecount import jit
from mecount.graphs.skeleton import Arc
from mecount.methods.blockwise import BlockProblem
from mecount.methods.euler.arithmetic import (
    Arithmetic,
    Integers,
    Residues,
    Table,
    integer_work,
    modulus_bits,
    residue_work,
)
from mecount.methods.euler.encoding import LEFT, OUT, RIGHT
from mecount.methods.euler.rules import Layout, Rules
from mecount.methods.euler.schedule import Schedule, beyond_words
from mecount.methods.euler.search import Effort, find_tree
from mecount.methods.euler.step import Step, cost, list_terms
from mecount.methods.euler.tree import Contraction, children_first
from mecount.methods.exact import coprime_moduli, orientation_bits
from mecount.methods.job import Estimate, Problem, cheapest_estimate

# Working out a step again, in units of work.
_REPLANNING = 60_000
# A list of terms that fits in any memory has fewer than 2**40, of weights below 2**5.
_LISTED_FAN_IN = 1 << 45


@dataclass(frozen=True)
class _Value:
    step: Step
    layout: Layout
    table: Table


class ConditionedTree:
    """A tree for conditioned sums. `visits` says how often each step will be evaluated, roughly."""

    def __init__(self, problem: Problem, ordered: bool, visits: int) -> None:
        self._block, self._ordered = BlockProblem(problem), ordered
        self._bits = orientation_bits(problem.skeleton)
        rules = self.rules()
        self.root = find_tree(self._block, rules, Effort(visits * (8 + self._bits // 20)))
        self.nodes = children_first(self.root)
        if (hopeless := beyond_words(self.root)) is not None:
            self.estimate = hopeless
            return
        schedule = Schedule.of(self.root, rules)
        steps, bag = schedule.real_steps(), schedule.width + 1
        # Conditions add flags, but a vertex has at most 4 moves for ties and 3 for its clique.
        self._modulus_bits = modulus_bits(bag, max(_LISTED_FAN_IN, 2 * bag * 12**bag))
        lanes = (self._bits + 1) // self._modulus_bits + 1
        entries = 3 * sum(cost(step).entries for step in steps)
        fixed = 3 * schedule.overhead + 48 * max(cost(step).terms for step in steps)

        def estimate(work: int, entry_bytes: int) -> Estimate:
            return Estimate(
                schedule.width, visits * (work + _REPLANNING * len(steps)), fixed + entries * entry_bytes
            )

        self._on_integers = estimate(
            sum(integer_work(step, self._bits) for step in steps), 50 + self._bits // 7
        )
        on_residues = estimate(
            sum(residue_work(step, lanes) + 1000 * lanes * lanes for step in steps), 8 * lanes
        )
        self.estimate = cheapest_estimate([self._on_integers, on_residues], problem.max_memory)

    def rules(self) -> Rules:
        return Rules(self._block, always_ordered=self._ordered)

    def arithmetic(self) -> Arithmetic:
        if self.estimate is self._on_integers or jit.should_interpret(self._on_integers.work):
            return Integers()
        return Residues(coprime_moduli(self._modulus_bits, self._bits + 1))

    def downward(self) -> list[int]:
        """The vertices in the order of `ConditionedSum.descend`."""
        order, stack = [], [self.root]
        while stack:
            node = stack.pop()
            order += node.bag[node.kept :]
            stack += reversed(node.children)
        return order


class ConditionedSum:
    """The signed sum under conditions that are added from the root down."""

    def __init__(self, tree: ConditionedTree) -> None:
        self._tree, self._arithmetic, self._rules = tree, tree.arithmetic(), tree.rules()
        self._unit = self._outside = self._arithmetic.table([1])
        self._position = {node: i for i, node in enumerate(tree.nodes)}
        self._parent = {child: node for node in tree.nodes for child in node.children}
        self._home = {v: node for node in tree.nodes for v in node.bag[node.kept :]}
        self._holders: dict[int, list[Contraction]] = {v: [] for v in self._home}
        self._values: dict[Contraction, _Value] = {}
        for node in tree.nodes:
            self._values[node] = self._evaluate(node, {})
            for v in node.bag:
                self._holders[v].append(node)
        self._initial = dict(self._values)
        self._trial: tuple[object, dict[Contraction, _Value]] = (None, {})
        (self.total,) = self._arithmetic.entries(self._values[tree.root].table)

    def _evaluate(
        self, node: Contraction, changed: dict[Contraction, _Value], pinned: Sequence[int] = ()
    ) -> _Value:
        children = [changed.get(child) or self._values[child] for child in node.children]
        step, layout = self._rules.step(node, [child.layout for child in children])
        if pinned:
            step = step._replace(pinned=sum(1 << node.bag.index(v) for v in pinned))
        left, right = [*(child.table for child in children), self._unit, self._unit][:2]
        return _Value(step, layout, self._arithmetic.forward(step, left, right))

    def _coefficients(self, node: Contraction, side: int, outside: Table) -> Table:
        """How the count depends on the table of one child, given how it depends on the node's."""
        tables = [*(self._values[child].table for child in node.children), self._unit]
        roles = (LEFT, OUT, RIGHT) if side == 0 else (RIGHT, OUT, LEFT)
        return self._arithmetic.contract(
            list_terms(self._values[node].step), roles, outside, tables[1 - side], len(tables[side])
        )

    def descend(self, wanted: frozenset[int]) -> Iterator[int]:
        """Drop all conditions, then stop at each wanted vertex: the other methods apply to that one."""
        self._rules, self._values = self._tree.rules(), dict(self._initial)
        busy = set()
        for node in self._tree.nodes:
            if not wanted.isdisjoint(node.bag[node.kept :]) or not busy.isdisjoint(node.children):
                busy.add(node)
        # A node, its coefficients, whether its table will be read again, and the next child; -1 on arrival.
        stack = [(self._tree.root, self._unit, False, -1)]
        while stack:
            node, outside, read_again, side = stack.pop()
            if side < 0:
                self._outside = outside
                yield from wanted.intersection(node.bag[node.kept :])
            ahead = [i for i, child in enumerate(node.children) if i >= side and child in busy]
            if ahead:
                stack.append((node, outside, read_again, ahead[0] + 1))
                inner = self._coefficients(node, ahead[0], outside)
                stack.append((node.children[ahead[0]], inner, read_again or len(ahead) > 1, -1))
            elif read_again and side >= 0:
                self._values[node] = self._evaluate(node, {})

    def count_grounded(self, v: int, vertices: Sequence[int]) -> int:
        """The signed sum over the faces in which these vertices of v's bag are all in blocks of two."""
        return self._arithmetic.dot(self._evaluate(self._home[v], {}, vertices).table, self._outside)

    def later_neighbours(self, v: int) -> list[int]:
        return [w for w in self._home[v].scope if w in self._rules.neighbours[v]]

    def _apply(self, v: int, arcs: Sequence[Arc], clique: frozenset[int] | None) -> dict[Contraction, _Value]:
        """Change the rules, and return the tables that differ as a result."""
        rules, top = self._rules, self._home[v]
        stale = {top}
        for u, w in arcs:
            rules.require(u, w)
            node = min(self._home[u], self._home[w], key=self._position.__getitem__)
            while node not in stale:
                stale.add(node)
                node = self._parent[node]
        # Only tables below v have flags of v, so only now may these change.
        if clique is not None and (clique != rules.cliques[v] or (rules.parents[v] and rules.groundable[v])):
            rules.cliques[v] = clique
            rules.refresh(v)
            stale.update(self._holders[v])
        key = (v, tuple(arcs), clique)
        if self._trial[0] == key:
            return self._trial[1]
        changed: dict[Contraction, _Value] = {}
        for node in sorted(stale, key=self._position.__getitem__):
            changed[node] = self._evaluate(node, changed)
        self._trial = key, changed
        return changed

    def count_with(self, v: int, arcs: Sequence[Arc], clique: frozenset[int] | None = None) -> int:
        """The count if v also had these arcs and, if one is given, this clique condition for its own."""
        self._trial = None, {}
        with self._rules.restored({v, *(end for arc in arcs for end in arc)}):
            changed = self._apply(v, arcs, clique)
        return self._arithmetic.dot(changed[self._home[v]].table, self._outside)

    def impose(self, v: int, arcs: Sequence[Arc], clique: frozenset[int]) -> None:
        self._values.update(self._apply(v, arcs, clique))
        self._trial = None, {}

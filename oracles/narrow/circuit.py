"""Clauses over AND and OR gates, written as a CNF in which the inputs fix every other variable."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from pysat.formula import CNF, IDPool

__all__ = ["FALSE", "TRUE", "Circuit"]

TRUE, FALSE = 1, -1


class Circuit:
    """Inputs, gates, and clauses that they must satisfy. A literal is a nonzero integer, as in DIMACS.

    Each gate is tied to its operands by an equivalence (the encoding of Tseitin). So the CNF has exactly one
    model for each assignment to the inputs that satisfies the clauses. Equal gates are shared, constants
    are folded, and a gate that no clause needs is left out.

    Examples
    --------
    >>> circuit = Circuit()
    >>> a, b = circuit.input("a"), circuit.input("b")
    >>> circuit.require([[-circuit.all_of([a, b, TRUE])]])
    >>> circuit.to_cnf().clauses
    [[-3], [-3, 1], [-3, 2], [3, -1, -2]]
    """

    def __init__(self) -> None:
        self._pool = IDPool(start_from=TRUE + 1)
        self._inputs: list[int] = []
        self._operands: dict[int, tuple[int, ...]] = {}
        self._clauses: dict[tuple[int, ...], None] = {}  # An ordered set.

    def input(self, name: Hashable) -> int:
        """A new free variable."""
        self._inputs.append(self._pool.id(("input", name)))
        return self._inputs[-1]

    def all_of(self, literals: Iterable[int]) -> int:
        """A literal for the conjunction of `literals`."""
        operands = tuple(sorted(set(literals) - {TRUE}))
        if FALSE in operands:
            return FALSE
        if len(operands) <= 1:
            return operands[0] if operands else TRUE
        gate = self._pool.id(operands)
        self._operands[gate] = operands
        return gate

    def any_of(self, literals: Iterable[int]) -> int:
        """A literal for the disjunction of `literals`."""
        return -self.all_of(-literal for literal in literals)

    def require(self, clauses: Iterable[Iterable[int]]) -> None:
        """Add clauses, each a disjunction of literals."""
        for clause in clauses:
            literals = set(clause) - {FALSE}
            if TRUE not in literals:
                self._clauses[tuple(sorted(literals))] = None

    def to_cnf(self) -> CNF:
        """The CNF. Its variables are the inputs in the order of their making, and then the gates in use."""
        needed = {abs(literal) for clause in self._clauses for literal in clause}
        for gate in reversed(self._operands):  # A gate is younger than its operands.
            if gate in needed:
                needed.update(map(abs, self._operands[gate]))
        gates = [gate for gate in self._operands if gate in needed]
        number = {variable: i for i, variable in enumerate(self._inputs + gates, 1)}
        clauses = list(self._clauses)
        for gate in gates:
            clauses += [(-gate, operand) for operand in self._operands[gate]]
            clauses.append((gate, *(-operand for operand in self._operands[gate])))
        cnf = CNF()
        cnf.extend([number[x] if x > 0 else -number[-x] for x in clause] for clause in clauses)
        return cnf

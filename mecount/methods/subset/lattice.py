"""The recurrence on a table of all vertex sets, in machine words, one modulus at a time."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from mecount.core.blockwise import Attachment, attached_bits
from mecount.core.job import Cost, Monitor, Problem
from mecount.core.modular import coprime_moduli, from_residues, orientation_bits
from mecount.methods.subset import kernels
from mecount.methods.subset.cubes import SinkRules, Words
from mecount.runtime import jit
from mecount.runtime.threads import in_threads, thread_count

# Sets filled between two looks at Ctrl-C.
_CHUNK = 1 << 18
_THREADED_SETS = 1 << 12
_CUBE_BYTES = 100


def lattice_is_conceivable(problem: Problem) -> bool:
    """Whether it is worth costing: its table is at most a few times too large. Sets are machine words."""
    return len(problem.skeleton) <= min(60, problem.max_memory.bit_length())


def _modulus_bits(cubes: int, weighted: bool) -> int:
    """The size of moduli for which a sum of `cubes` terms stays below 2**63."""
    return (63 - cubes.bit_length()) // (2 if weighted else 1)


class Lattice:
    """`extra_bits` is what the attachments at the vertices `attached` are expected to add to the count."""

    def __init__(self, problem: Problem, attached: frozenset[int] = frozenset(), extra_bits: int = 0) -> None:
        self._problem, self._attached = problem, attached
        self._rules = SinkRules(problem)
        self._bits = orientation_bits(problem.skeleton)
        n = len(problem.skeleton)
        cubes, terms = self._rules.guess_size(attached)
        moduli = (self._bits + extra_bits + 1) // max(1, _modulus_bits(cubes, bool(attached))) + 1
        each = (8 << n) + 8 * cubes
        room = (problem.max_memory - _CUBE_BYTES * cubes) // each
        self._at_once = max(1, min(thread_count(), moduli, room))
        one_pass = 2 * terms + (40 << n) + (3 * cubes << max(0, n - kernels.ROW_BITS))
        work = 30_000 * n + 200 * cubes + one_pass * -(-moduli // self._at_once)
        self.cost = Cost(n - 1, work, _CUBE_BYTES * cubes + each * self._at_once)

    def count(
        self,
        attachments: Mapping[int, Attachment],
        monitor: Monitor,
        cliques: Mapping[int, frozenset[int]] | None = None,
    ) -> int:
        """With `cliques`, only faces in which the parents of each v within cliques[v] form a clique."""
        cubes = self._rules.cubes(self._attached)
        size = 1 << len(self._problem.skeleton)
        barred = self._barred(cliques) if cliques else np.empty(0, np.int64)
        modulus_bits = _modulus_bits(len(cubes.sinks), bool(attachments))
        moduli = coprime_moduli(modulus_bits, self._bits + attached_bits(attachments) + 1)
        fill = jit.compiled(kernels.fill)
        monitor.table(size)

        def residues(group: tuple[int, ...], monitor: Monitor) -> list[int]:
            passes = [
                (np.zeros(size, np.int64), self._rules.weights(cubes, attachments, m), m) for m in group
            ]
            for table, _, _ in passes:
                table[0] = 1
            for start in range(0, size, _CHUNK):
                stop = min(size, start + _CHUNK)
                calls = [(t, start, stop, cubes.sinks, cubes.avoided, w, barred, m) for t, w, m in passes]
                list(
                    (in_threads if len(calls) > 1 and size > _THREADED_SETS else map)(
                        lambda call: fill(*call), calls
                    )
                )
                monitor.progress(stop / size)
            return [int(table[-1]) for table, _, _ in passes]

        found: list[int] = []
        for done in range(0, len(moduli), self._at_once):
            group = moduli[done : done + self._at_once]
            found += residues(group, monitor.part(done, len(group), len(moduli)))
        return from_residues(found, moduli)

    def _barred(self, cliques: Mapping[int, frozenset[int]]) -> Words:
        adjacent = self._rules.adjacent
        sets = np.arange(1 << len(adjacent))
        barred = np.zeros_like(sets)
        for v, among in cliques.items():
            members = sum(1 << u for u in among)
            for u in among:
                apart = members & ~adjacent[u] & ((1 << u) - 1)
                if apart:
                    barred |= ((sets >> u) & (sets & apart != 0)) << v
        return barred


class LatticeSpectrum:
    """The same table with polynomials for entries, in which each v-structure is a factor."""

    def __init__(self, problem: Problem) -> None:
        self._rules = SinkRules(problem)
        self._bits = orientation_bits(problem.skeleton)
        rows, n = problem.skeleton.neighbours, len(problem.skeleton)
        self._length = length = 1 + sum(b not in rows[a] for row in rows for a, b in combinations(row, 2))
        cubes, terms = self._rules.guess_size(frozenset())
        moduli = (self._bits + 1) // max(1, _modulus_bits(cubes, False)) + 1
        work = 30_000 * n + moduli * (((cubes + 2 * n * n + 3 * length) << n) + terms * (20 + length // 16))
        self.cost = Cost(n - 1, work, _CUBE_BYTES * cubes + (8 * (length + 1) << n))

    def run(self, monitor: Monitor) -> list[int]:
        """The number of classes with 0, 1, 2, ... v-structures."""
        cubes = self._rules.cubes()
        size = 1 << len(self._rules.adjacent)
        moduli = coprime_moduli(_modulus_bits(len(cubes.sinks), False), self._bits + 1)
        adjacent = np.array(self._rules.adjacent, np.int64)
        fill = jit.compiled(kernels.fill_spectrum)
        rows = []
        for done, modulus in enumerate(moduli):
            table = np.zeros((size, self._length), np.int64)
            lengths = np.zeros(size, np.int64)
            table[0, 0] = lengths[0] = 1
            for start in range(0, size, _CHUNK >> 4):
                stop = min(size, start + (_CHUNK >> 4))
                fill(table, start, stop, cubes.sinks, cubes.avoided, adjacent, lengths, modulus)
                monitor.progress((done + stop / size) / len(moduli))
            rows.append(table[-1].tolist())
            del table
        return [from_residues(residues, moduli) for residues in zip(*rows, strict=True)]

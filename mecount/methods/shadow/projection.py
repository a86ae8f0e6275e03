"""The projection of an MEC and of a shadow."""

from __future__ import annotations

from collections.abc import Set

from mecount.methods.shadow.frame import Frame, bits
from mecount.methods.shadow.mixed import MixedGraph
from mecount.methods.shadow.partial_mec import is_strongly_protected

# Shadows share most of their rows. The cap keeps this cache small beside the tables.
REMEMBERED_ROWS = 4096


def project_mec(mec: MixedGraph, vertices: Set[int]) -> MixedGraph:
    """The MEC on the induced skeleton that has the v-structures of `mec[vertices]`.

    Its directed edges are among those of `mec`: the v-structures, and then each edge that those already
    found would strongly protect. That is what Meek's rules derive.
    """
    part = mec.induced(vertices)
    skeleton, around = part.skeleton(), part.neighbours
    compelled = {(u, v) for a, v, b in part.v_structures() for u in (a, b)}
    pending = set(part.directed - compelled)
    while pending:
        u, v = pending.pop()
        near = skeleton.induced(around[u] | around[v])
        if is_strongly_protected(near.orient(near.arcs & compelled | {(u, v)}), (u, v)):
            compelled.add((u, v))
            pending |= {(v, w) for w in part.children(v)} - compelled
            pending |= {(w, v) for w in part.parents(v)} - compelled
            pending |= {(u, w) for w in part.children(u)} - compelled
            pending |= {(w, u) for w in part.parents(u)} - compelled
    return skeleton.orient(compelled)


class Projection:
    """Algorithm Projection: restricts O, P1 and P2 from one frame to another of the same skeleton.

    Where the target has more vertices than the source, the shadow is only renumbered.
    """

    def __init__(self, source: Frame, target: Frame) -> None:
        self._source, self._target = source, target
        self._columns = [1 << target.number[arc] if arc in target.number else 0 for arc in source.arcs]
        self._columns += [1 << target.column[v] if v in target.column else 0 for v in source.vertices]
        size = source.row_bytes
        places = (source.number.get(arc, len(source.arcs)) for arc in target.arcs)
        # An arc that the source lacks reads the empty slice past the end of the matrix.
        self._slices = [slice(i * size, (i + 1) * size) for i in places]
        self._rows: dict[bytes, bytes] = {}

    def arcs(self, mask: int) -> int:
        return sum(self._columns[i] for i in bits(mask))

    def paths(self, paths: int) -> int:
        matrix = paths.to_bytes(self._source.row_bytes * len(self._source.arcs), "little")
        known = self._rows
        rows = [known.get(matrix[place]) or self._move_row(matrix[place]) for place in self._slices]
        return int.from_bytes(b"".join(rows), "little")

    def _move_row(self, row: bytes) -> bytes:
        if len(self._rows) >= REMEMBERED_ROWS:
            self._rows.clear()
        moved = self.arcs(int.from_bytes(row, "little")).to_bytes(self._target.row_bytes, "little")
        self._rows[row] = moved
        return moved

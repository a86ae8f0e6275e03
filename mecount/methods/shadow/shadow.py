"""The shadow of an MEC."""

from __future__ import annotations

from collections.abc import Set
from typing import NamedTuple

from mecount.methods.shadow.frame import Frame
from mecount.methods.shadow.mixed import MixedGraph
from mecount.methods.shadow.tfp import arcs_reached


class PackedShadow(NamedTuple):
    """The triple (O, P1, P2): `arcs` is E_O and `paths` is (P1, P2), both as `frame` packs them."""

    frame: Frame
    arcs: int
    paths: int

    def graph(self) -> MixedGraph:
        """The partial MEC O."""
        return self.frame.graph(self.arcs)


def shadow_of(mec: MixedGraph, vertices: Set[int]) -> PackedShadow:
    """The subgraph on `vertices`, and which of its arcs and vertices the MEC joins by triangle-free paths."""
    frame = Frame(mec.neighbours, vertices)
    rows = (frame.path_row(arcs_reached(mec, [arc])) if arc in mec.arcs else 0 for arc in frame.arcs)
    return PackedShadow(frame, frame.mask(arc for arc in frame.arcs if arc in mec.arcs), frame.pack(rows))

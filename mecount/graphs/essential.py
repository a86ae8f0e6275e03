"""Essential graphs: the arcs on which all DAGs of a class agree, and the edges on which they differ."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from mecount.graphs.skeleton import Arc, Skeleton

if TYPE_CHECKING:
    import networkx as nx


class EssentialGraph(NamedTuple):
    arcs: list[Arc]
    edges: list[Arc]

    @classmethod
    def of_dag(cls, skeleton: Skeleton, order: Sequence[int]) -> EssentialGraph:
        """The class of the DAG with this topological order, by Chickering's (1995) labelling."""
        rank: dict[int, int] = {}
        parents: dict[int, set[int]] = {}
        compelled: dict[int, set[int]] = {}
        for v in order:
            own = parents[v] = compelled[v] = {u for u in skeleton.neighbours[v] if u in rank}
            if own:
                last = max(own, key=rank.__getitem__)
                # Otherwise the arc from the last parent is compelled, and so are all the others.
                if compelled[last] <= own and len(own - parents[last]) == 1:
                    compelled[v] = compelled[last]
            rank[v] = len(rank)
        arcs, edges = [], []
        for u, v in skeleton.edges:
            if u in compelled[v]:
                arcs.append((u, v))
            elif v in compelled[u]:
                arcs.append((v, u))
            else:
                edges.append((u, v))
        return cls(arcs, edges)

    def both_ways(self) -> list[Arc]:
        """The arcs, and each undirected edge as two opposite arcs."""
        return [*self.arcs, *self.edges, *((v, u) for u, v in self.edges)]

    def to_networkx(self, skeleton: Skeleton) -> nx.DiGraph:
        import networkx as nx

        graph, names = nx.DiGraph(), skeleton.labels
        graph.add_nodes_from(dict.fromkeys(names))
        graph.add_edges_from((names[u], names[v]) for u, v in self.both_ways())
        return graph

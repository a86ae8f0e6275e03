"""Splitting the classes by their v-structures, one vertex at a time.

Each decision has options that no class straddles and that together cover every class. An option only
requires arcs, or that the parents of the vertex within some set form a clique. Such conditions can be
counted by the signed sum, and satisfied greedily; so the same decisions serve sampling and listing.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from mecount.graphs.skeleton import Arc, Skeleton


class Option(NamedTuple):
    """What is known at `vertex` once the new `arcs` are required.

    No v-structure there has both parents in `calm`. Each of `pending` is not adjacent to some known parent,
    so the direction of its edge makes or rules out a v-structure. `fresh` are yet to be looked at.
    """

    vertex: int
    arcs: tuple[Arc, ...]
    calm: frozenset[int]
    pending: tuple[int, ...]
    fresh: tuple[int, ...]


def is_clique(skeleton: Skeleton, vertices: frozenset[int] | set[int]) -> bool:
    return all(len(vertices & skeleton.neighbours[v]) == len(vertices) - 1 for v in vertices)


def clique_condition(skeleton: Skeleton, option: Option) -> frozenset[int]:
    """The set within which the vertex's parents must form a clique; empty where they always do."""
    return frozenset() if is_clique(skeleton, option.calm) else option.calm


def _with_children(state: Option, children: Iterable[int]) -> Option:
    gone = frozenset(children)
    arcs = (*state.arcs, *((state.vertex, w) for w in sorted(gone)))
    pending = tuple(w for w in state.pending if w not in gone)
    return Option(state.vertex, arcs, state.calm - gone, pending, state.fresh)


def _with_parent(skeleton: Skeleton, state: Option, parent: int) -> Option:
    adjacent = skeleton.neighbours[parent]
    if parent in state.calm:
        state = _with_children(state, state.calm - adjacent - {parent})
    apart = (w for w in (*sorted(state.calm), *state.fresh) if w not in adjacent)
    pending = tuple(w for w in dict.fromkeys((*state.pending, *apart)) if w != parent)
    fresh = tuple(w for w in state.fresh if w in adjacent)
    return Option(
        state.vertex,
        (*state.arcs, (parent, state.vertex)),
        state.calm - {parent},
        pending,
        fresh,
    )


def first_state(skeleton: Skeleton, v: int, undecided: Iterable[int], parents: Iterable[int] = ()) -> Option:
    """The start at v, with the edges to `undecided` open, and those from `parents` required already."""
    state = Option(v, (), frozenset(), (), tuple(undecided))
    for parent in parents:
        state = _with_parent(skeleton, state, parent)
    return state


def options(skeleton: Skeleton, state: Option) -> Iterator[Option]:
    """The options of the next decision at the vertex; none once its v-structures are all known."""
    state = state._replace(arcs=())
    if state.pending:
        yield _with_children(state, state.pending[:1])
        yield _with_parent(skeleton, state, state.pending[0])
        return
    calm = set(state.calm)
    for i, w in enumerate(state.fresh):
        partners = sorted(calm - skeleton.neighbours[w])
        if partners:
            # Either w forms no v-structure with the calm vertices, or it does, with a first partner.
            state = state._replace(calm=frozenset(calm), fresh=state.fresh[i + 1 :])
            yield state._replace(calm=state.calm | {w})
            state = _with_parent(skeleton, state, w)
            for partner in partners:
                yield _with_parent(skeleton, state, partner)
                state = _with_children(state, [partner])
            return
        calm.add(w)


def satisfying_order(
    skeleton: Skeleton, arcs: Iterable[Arc], cliques: Mapping[int, frozenset[int]]
) -> list[int] | None:
    """A topological order of a DAG that meets the conditions, or None.

    Removing a vertex never stops another from being a sink, so any possible sink may come last (compare
    Dor and Tarsi, 1992).
    """
    waiting = [0] * len(skeleton)
    tails: defaultdict[int, list[int]] = defaultdict(list)
    for u, v in arcs:
        waiting[u] += 1
        tails[v].append(u)
    crowded = {v: set(among) for v, among in cliques.items() if among}
    for v in crowded:
        waiting[v] += 1
    sinks = [v for v, count in enumerate(waiting) if not count]
    for v in sinks:
        released = tails[v]
        for u in skeleton.neighbours[v]:
            if u in crowded and v in crowded[u]:
                crowded[u].remove(v)
                if is_clique(skeleton, crowded[u]):
                    del crowded[u]
                    released.append(u)
        for u in released:
            waiting[u] -= 1
            if not waiting[u]:
                sinks.append(u)
    return sinks[::-1] if len(sinks) == len(skeleton) else None


def extension_order(skeleton: Skeleton, arcs: Iterable[Arc], edges: Iterable[Arc]) -> list[int] | None:
    """The order of a DAG with these arcs in which no two of `edges` form a v-structure, or None."""
    undirected: defaultdict[int, set[int]] = defaultdict(set)
    for u, v in edges:
        undirected[u].add(v)
        undirected[v].add(u)
    cliques = {v: frozenset(row) for v, row in undirected.items() if not is_clique(skeleton, row)}
    return satisfying_order(skeleton, arcs, cliques)

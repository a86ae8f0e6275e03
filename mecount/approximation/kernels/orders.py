"""From a random order to a uniform DAG. This suits dense skeletons and hubs, whose DAGs are nearly orders.

The skeleton is a *core*, which is put in order, and an independent set of *satellites*. A satellite of
degree d takes its lowest 0 to d neighbours as parents. Two core vertices are *linked* if they are adjacent
or a satellite lies between them. An order that picks each vertex from among s without a linked one still
below it has the chance Π 1 / s, and these chances add up to 1 over the orders that give one DAG.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mecount.approximation.kernels.dag import Numbers, Reals
from mecount.approximation.kernels.stages import Stages
from mecount.runtime.jit import leaf_subroutine


class Core(NamedTuple):
    """The skeleton as a core and satellites. A *spoke* is an edge of a satellite.

    Satellite t has the spokes from `firsts[t]` to `firsts[t + 1]`; each leads to its vertex in `hubs`.

    `spokes` lists them again by core vertex, from `spoke_firsts[v]`, and `owners` gives their satellites.
    `required` holds arcs as rows (tail, head). A sweep moves each vertex of `turns`. `logs[s]` is log s.
    """

    firsts: Numbers
    hubs: Numbers
    owners: Numbers
    spoke_firsts: Numbers
    spokes: Numbers
    required: Numbers
    turns: Numbers
    logs: Reals


class Ordering(NamedTuple):
    """The state of a run: an order of the core, and the direction of each spoke.

    `links[u, v]` counts the reasons why u and v are linked. `is_parent` is by spoke.

    `nearest[i]` is the highest place below i of a linked vertex, or -1. `scratch` has two such rows.
    """

    order: Numbers
    places: Numbers
    is_parent: NDArray[np.bool_]
    links: Numbers
    nearest: Numbers
    scratch: Numbers
    work: NDArray[np.int64]


@leaf_subroutine
def _log_chance(core: Core, state: Ordering) -> float:
    """The log chance of the order, if the vertex in place i must wait for that in place scratch[0, i]."""
    after, released = state.scratch[0], state.scratch[1]
    for place in range(len(after)):
        released[place] = 0
    for place in range(len(after)):
        released[after[place] + 1] += 1
    total, waiting = 0.0, 0
    for place in range(len(after)):
        waiting += released[place]
        total -= core.logs[waiting]
        waiting -= 1
    return total


@leaf_subroutine
def _log_chance_by_links(core: Core, state: Ordering) -> float:
    steps = 0
    for place in range(len(state.order)):
        row, below = state.links[state.order[place]], place - 1
        while below >= 0 and row[state.order[below]] == 0:
            below -= 1
        state.scratch[0, place] = below
        steps += place - below
    state.work[0] += len(state.order) + steps // 8
    return _log_chance(core, state)


@leaf_subroutine
def _log_chance_at_start(core: Core, state: Ordering) -> float:
    """The log chance of the order at the start of a run; minus infinity if it breaks a required arc."""
    after = state.scratch[0]
    for place in range(len(after)):
        after[place] = -1
    state.work[0] += (len(after) + len(core.required)) // 3
    for i in range(len(core.required)):
        tail, head = state.places[core.required[i, 0]], state.places[core.required[i, 1]]
        if tail > head:
            return -math.inf
        after[head] = max(after[head], tail)
    return _log_chance(core, state)


@leaf_subroutine
def _turn(core: Core, state: Ordering, spoke: int) -> bool:
    """Reverse a spoke. Returns whether that may change `nearest`."""
    v, owner, matters = core.hubs[spoke], core.owners[spoke], False
    for other in range(core.firsts[owner], core.firsts[owner + 1]):
        if other != spoke:
            w, before = core.hubs[other], state.links[v, core.hubs[other]]
            after = before + (1 if state.is_parent[other] == state.is_parent[spoke] else -1)
            state.links[v, w] = state.links[w, v] = after
            if before == 0 or after == 0:
                a, b = state.places[v], state.places[w]
                matters |= min(a, b) >= state.nearest[max(a, b)]
    state.is_parent[spoke] = not state.is_parent[spoke]
    state.work[0] += core.firsts[owner + 1] - core.firsts[owner]
    return matters


@leaf_subroutine
def _boundary(core: Core, state: Ordering, satellite: int, among_parents: bool) -> int:
    """The spoke to the highest parent or to the lowest child, or -1."""
    best, best_key = -1, -len(state.order)
    for spoke in range(core.firsts[satellite], core.firsts[satellite + 1]):
        place = state.places[core.hubs[spoke]]
        key = place if among_parents else -place
        if state.is_parent[spoke] == among_parents and key > best_key:
            best, best_key = spoke, key
    state.work[0] += 1 + (core.firsts[satellite + 1] - core.firsts[satellite]) // 2
    return best


@leaf_subroutine
def _gain_parents(core: Core, state: Ordering, satellite: int, gain: int) -> bool:
    matters = False
    for _ in range(abs(gain)):
        matters |= _turn(core, state, _boundary(core, state, satellite, gain < 0))
    return matters


@leaf_subroutine
def _shift(state: Ordering, v: int, target: int) -> None:
    step = 1 if target > state.places[v] else -1
    for place in range(state.places[v], target, step):
        state.order[place] = state.order[place + step]
        state.places[state.order[place]] = place
    state.order[target], state.places[v] = v, target


@leaf_subroutine
def _keep_in_degrees(core: Core, state: Ordering, v: int, has_risen: bool) -> None:
    """Where v has passed a satellite's lowest child or highest parent, the two trade roles."""
    for i in range(core.spoke_firsts[v], core.spoke_firsts[v + 1]):
        spoke = core.spokes[i]
        if state.is_parent[spoke] == has_risen:
            other = _boundary(core, state, core.owners[spoke], not has_risen)
            if other >= 0 and (state.places[core.hubs[other]] < state.places[v]) == has_risen:
                _turn(core, state, spoke)
                _turn(core, state, other)


@leaf_subroutine
def _accept(state: Ordering, change: float, rng: np.random.Generator) -> bool:
    if change < 0 and rng.random() >= math.exp(change):
        return False
    for place in range(len(state.nearest)):
        state.nearest[place] = state.scratch[0, place]
    return True


@leaf_subroutine
def _parent_count(core: Core, state: Ordering, satellite: int) -> int:
    count = 0
    for spoke in range(core.firsts[satellite], core.firsts[satellite + 1]):
        count += state.is_parent[spoke]
    return count


@leaf_subroutine
def _move_satellites(
    core: Core, state: Ordering, now: float, power: float, rng: np.random.Generator
) -> float:
    for satellite in range(len(core.firsts) - 1):
        choices = core.firsts[satellite + 1] - core.firsts[satellite] + 1
        gain = int(rng.random() * choices) - _parent_count(core, state, satellite)
        if _gain_parents(core, state, satellite, gain):
            new = _log_chance_by_links(core, state)
            if _accept(state, power * (new - now), rng):
                now = new
            else:
                _gain_parents(core, state, satellite, -gain)
    return now


def anneal_order(core: Core, state: Ordering, stages: Stages, rng: np.random.Generator) -> None:
    """Anneal from the chance of the order under the required arcs alone to its chance under all links.

    The order comes as drawn, with every satellite a source. The increments leave out the product of (d + 1)
    over the satellites.
    """
    _move_satellites(core, state, 0.0, 0.0, rng)
    start, now = _log_chance_at_start(core, state), _log_chance_by_links(core, state)
    _accept(state, 0.0, rng)
    for stage in range(len(stages.log_weight_increments)):
        if stages.stop[0]:
            return
        power = stages.levels[stage + 1]
        stages.log_weight_increments[stage] = (power - stages.levels[stage]) * (now - start)
        for v in core.turns:
            origin, target = state.places[v], int(rng.random() * len(state.order))
            _shift(state, v, target)
            new_start = _log_chance_at_start(core, state) if len(core.required) else start
            if new_start == -math.inf:
                _shift(state, v, origin)
                continue
            _keep_in_degrees(core, state, v, target > origin)
            new = _log_chance_by_links(core, state)
            if _accept(state, power * (new - now) + (1 - power) * (new_start - start), rng):
                now, start = new, new_start
            else:
                _shift(state, v, origin)
                _keep_in_degrees(core, state, v, target < origin)
        now = _move_satellites(core, state, now, power, rng)
        stages.work[stage] = state.work[0]

"""Every way that the package can reach a count, each forced whatever its cost.

The planner takes the tuned paths only on large jobs, which enumeration cannot check. Lowering their
thresholds sends small graphs the same way.
"""

from contextlib import contextmanager

import pytest

import mecount
from mecount.methods import subset
from mecount.methods.euler import arithmetic, count
from mecount.methods.euler import routes as euler_routes
from mecount.methods.euler.tables import pruning, step
from mecount.methods.euler.tree import fusion, product_tree, search, slicing
from mecount.methods.subset import lattice, twins
from mecount.planning import choice
from mecount.runtime import jit
from tests.long_counts import on_workers, resumed


def _compiled(patch):
    patch.setattr(jit, "should_interpret", lambda *work: False)


def _interpreted(patch):
    """Nothing but Python: the kernels as plain functions, on Python integers."""
    patch.setattr(jit, "should_interpret", lambda *work: True)
    patch.setattr(step, "_cached_terms", step._fresh_terms)


def _integers(patch):
    _compiled(patch)
    patch.setattr(count, "cheapest", lambda routes, limit: routes[0])


def _residues(patch):
    _compiled(patch)
    patch.setattr(count, "cheapest", lambda routes, limit: routes[1])


def _fused(patch, least_scope=1):
    """Every step is pruned, and fused wherever it may be."""
    patch.setattr(pruning, "LEAST_BAG", 1)
    patch.setattr(fusion, "_LEAST_SCOPE", least_scope)
    patch.setattr(step, "STORE", 10**6)


def _pruned(patch):
    _compiled(patch)
    patch.setattr(pruning, "LEAST_BAG", 1)


def _sliced(patch):
    """The two largest tables are cut, whatever the memory. Small ones leave some parts empty."""

    def cuts(whole, max_memory):
        entries = {node: cost.entries for node, cost in zip(whole.nodes, whole.costs, strict=True)}
        sizes = {patterns: entries[node] for node, patterns in slicing._patterns(whole).items()}
        return dict(zip(sorted(sizes, key=sizes.get, reverse=True), (3, 2), strict=False))

    _compiled(patch)
    patch.setattr(slicing, "_cuts", cuts)


def _wide(patch):
    """As for a wide graph: fused eliminations, no lists of terms, threads, and a pass for each modulus."""
    _residues(patch)
    _fused(patch, least_scope=3)
    patch.setattr(arithmetic, "CACHED_TERMS", 0)
    patch.setattr(arithmetic, "_THREADED_WORK", 3000)
    patch.setattr(euler_routes, "_ENOUGH_LANES", 1)
    patch.setattr(euler_routes, "_MODEST_MEMORY", 0)


def _annealed(patch):
    """Whatever tree a few hot sweeps leave, however poor."""

    def shaken(tree, rules, effort, use, limit):
        wide = product_tree.wide_part(tree.root)
        if not wide:
            return tree
        shapes = product_tree.ProductTree(wide, rules)
        sizes = search._sizes(rules)
        sizes[:, :5] = sizes[:, 4:5]
        _, shape = shapes.anneal((sizes, float(limit)), search.np.full(5, 3.0), 0.0, 1)
        return search._Candidate(shapes.contraction_tree(shape), rules, use)

    _compiled(patch)
    _fused(patch)
    patch.setattr(product_tree, "_NARROW", 1)
    patch.setattr(search, "_WORTH_SEARCHING", 0)
    patch.setattr(search, "_OBVIOUS_BAG", 0)
    patch.setattr(search, "_annealed", shaken)


def _subset_route(kind):
    def force(patch):
        _compiled(patch)
        patch.setattr(subset, "cheapest", lambda routes, limit: next(r for r in routes if type(r) is kind))
        patch.setattr(choice, "_cheaper_for_block", subset.SubsetBlockJob)

    return force


def _lattice_rows(patch):
    """In several chunks, on threads."""
    _subset_route(lattice.Lattice)(patch)
    patch.setattr(lattice, "_CHUNK", 48)
    patch.setattr(lattice, "_THREADED_SETS", 0)


def _both(*forces):
    return lambda patch: [force(patch) for force in forces]


ROUTES = {
    "auto": ("auto", None),
    "euler": ("euler", None),
    "euler interpreted": ("euler", _interpreted),
    "euler integers": ("euler", _integers),
    "euler residues": ("euler", _residues),
    "euler wide": ("euler", _wide),
    "euler pruned": ("euler", _pruned),
    "euler fused": ("euler", _both(_compiled, _fused)),
    "euler sliced": ("euler", _sliced),
    "euler wide sliced": ("euler", _both(_wide, _sliced)),
    "euler annealed": ("euler", _annealed),
    "subset": ("subset", None),
    "subset lattice": ("subset", _subset_route(lattice.Lattice)),
    "subset twins": ("subset", _subset_route(twins.TwinRecurrence)),
    "blocks lattice": ("auto", _lattice_rows),
    "blocks twins": ("auto", _subset_route(twins.TwinRecurrence)),
    "resumed euler": ("euler", _both(_wide, resumed)),
    "resumed slices": ("euler", _both(_residues, _sliced, resumed)),
    "resumed integers": ("euler", _both(_integers, resumed)),
    "resumed lattice": ("auto", _both(_lattice_rows, resumed)),
    "resumed twins": ("auto", _both(_subset_route(twins.TwinRecurrence), resumed)),
    "workers euler": ("euler", _both(_residues, on_workers)),
    "workers slices": ("euler", _both(_residues, _sliced, on_workers)),
    "workers lattice": ("auto", _both(_lattice_rows, on_workers)),
    "shadow": ("shadow", None),
    "brute": ("brute", None),
}
SIGNED = [name for name in ROUTES if name not in ("shadow", "brute")]
BY_WIDTH = [name for name in ROUTES if name.startswith(("auto", "euler"))]


@contextmanager
def taking(route):
    """Yields the `method` to ask for."""
    method, force = ROUTES[route]
    with pytest.MonkeyPatch.context() as patch:
        if force:
            force(patch)
        yield method


def count_by(route, G, dags=False, **options):
    with taking(route) as method:
        return (mecount.count_dags if dags else mecount.count_mecs)(G, method=method, **options)

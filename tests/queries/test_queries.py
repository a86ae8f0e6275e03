"""Listing, sampling, marginals and spectra, against enumeration and published formulas."""

import math
import os
import random
import subprocess
import sys
import tracemalloc
from collections import Counter, deque
from functools import cache
from itertools import islice

import networkx as nx
import pytest
from scipy.stats import binom, chisquare

import mecount
from mecount import InputError, TooLargeError
from mecount.methods import interface
from mecount.methods.euler import conditioning
from mecount.methods.euler.spectrum import SpectrumJob
from mecount.methods.subset.lattice import LatticeSpectrum
from mecount.queries import marginals, sampling
from mecount.runtime import jit
from oracles.reference import families
from oracles.reference import known_values as known
from tests import enumeration
from tests.processes import ROOT
from tests.skeletons import atlas, relabelled, some_arcs, sparse_with_triangles


@cache
def cases():
    """(graph, required arcs, {v-structures: (all DAGs, the DAGs with those arcs)})"""
    rng, found = random.Random(0), []
    graphs = [
        *atlas(4),
        *rng.sample(atlas(6), 40),
        *(sparse_with_triangles(seed, 8, 10, 12) for seed in range(6)),
    ]
    for G in graphs:
        G = relabelled(G, rng)
        classes = enumeration.classes(G)
        for arcs in [], some_arcs(G, rng):
            fitting = {key: (dags, [d for d in dags if d.issuperset(arcs)]) for key, dags in classes.items()}
            found.append((G, arcs, {key: pair for key, pair in fitting.items() if pair[1]}))
    return found


def essential_graphs(classes):
    return Counter(frozenset().union(*dags) for dags, _ in classes.values())


def arcs_of(graphs):
    return Counter(frozenset(graph.edges) for graph in graphs)


def choose(monkeypatch, module, position):
    """Make the module take one of its alternatives, whatever they cost."""
    monkeypatch.setattr(jit, "should_interpret", lambda *work: False)
    monkeypatch.setattr(module, "cheapest", lambda routes, limit: routes[position])


def test_listing_gives_each_class_once():
    for G, arcs, classes in cases():
        listed = list(mecount.iter_mecs(G, required=arcs))
        assert arcs_of(listed) == essential_graphs(classes)
        assert all(set(mec) == set(G) for mec in listed)


def test_listing_needs_no_count():
    G = nx.gnp_random_graph(45, 0.5, seed=1)
    first = list(islice(mecount.iter_mecs(G), 10))
    assert len(arcs_of(first)) == 10
    assert all(nx.utils.graphs_equal(nx.Graph(mec), nx.Graph(G.edges)) for mec in first)
    assert len(list(mecount.iter_mecs(nx.complete_graph(40)))) == 1


def test_listing_keeps_nothing():
    classes = mecount.iter_mecs(nx.path_graph(18))
    tracemalloc.start()
    try:
        held = []
        for _ in range(2):
            deque(islice(classes, 400), 0)
            held.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert held[1] - held[0] < 400 * 100


def test_nothing_recurses_as_deep_as_the_graph():
    G = nx.path_graph(sys.getrecursionlimit() + 200)
    assert len(next(mecount.iter_mecs(G))) == len(mecount.sample_mecs(G, 1, seed=0)[0]) == len(G)
    assert sum(mecount.edge_marginals(G)[0, 1]) == known.path_classes(len(G))


class Counting(random.Random):
    """Draws 0, 1, 2, ... in turn."""

    drawn = -1

    def randrange(self, stop):
        self.drawn += 1
        return self.drawn % stop


@pytest.mark.parametrize("engine", ["integers", "residues", "lattice", "hubs"])
def test_sampling_numbers_the_classes_one_to_one(engine, monkeypatch):
    """Uniformity, exactly: the numbers below the count give each class once."""
    choose(monkeypatch, interface, engine == "lattice")
    choose(monkeypatch, conditioning, engine == "residues")
    if engine == "hubs":
        monkeypatch.setattr(sampling, "_SMALL", 0)
        monkeypatch.setattr(sampling, "_HUB_DEGREE", 2)
    tried = 0
    for G, arcs, classes in cases():
        if G and nx.is_connected(G) and 0 < len(classes) <= (45 if engine in ("residues", "hubs") else 25):
            drawn = mecount.sample_mecs(G, len(classes), seed=Counting(), required=arcs)
            assert arcs_of(drawn) == essential_graphs(classes), (G.edges, arcs)
            tried += 1
    assert tried > 30


@pytest.mark.parametrize("seed", range(8))
def test_both_samplers_number_alike(seed, monkeypatch):
    """Past enumeration, where clique flags cross wide bags. This also keeps a seed's classes the same."""
    G = sparse_with_triangles(seed, 9, 11, most_edges=20)
    drawn = []
    for position in (0, 1):
        choose(monkeypatch, interface, position)
        drawn.append([sorted(mec.edges) for mec in mecount.sample_mecs(G, 4, seed=seed)])
    assert drawn[0] == drawn[1]


@pytest.mark.parametrize(
    "G",
    [nx.house_x_graph(), nx.disjoint_union(nx.diamond_graph(), nx.bull_graph())],
    ids=["house", "diamond and bull"],
)
def test_samples_pass_a_chi_square_test(G):
    classes = enumeration.essential_graphs(G)
    seen = arcs_of(mecount.sample_mecs(G, 12 * len(classes), seed=1))
    assert set(seen) <= classes
    assert chisquare([seen[each] for each in classes]).pvalue > 0.01


def test_sampled_edges_of_alarm_match_its_marginals():
    G, draws = families.network("alarm"), 120
    samples = mecount.sample_mecs(G, draws, seed=2)
    for (u, v), counts in mecount.edge_marginals(G).items():
        assert sum(counts) == 359097600736
        seen = Counter((mec.has_edge(u, v), mec.has_edge(v, u)) for mec in samples)
        for marks, classes in zip([(True, False), (False, True), (True, True)], counts, strict=True):
            low, high = binom.interval(1 - 1e-4, draws, classes / sum(counts))
            assert low <= seen[marks] <= high, (u, v, marks)


def test_a_seed_fixes_the_samples():
    def draw(k, seed):
        return [sorted(mec.edges) for mec in mecount.sample_mecs(nx.petersen_graph(), k, seed=seed)]

    assert draw(3, 5) == draw(4, 5)[:3] != draw(3, 6)
    assert draw(0, 5) == []


@pytest.mark.parametrize("engine", ["integers", "residues", "apart"])
def test_marginals(engine, monkeypatch):
    choose(monkeypatch, conditioning, engine == "residues")
    choose(monkeypatch, marginals, -(engine == "apart"))
    monkeypatch.setattr(marginals, "_CHEAP_WORK", 0 if engine == "apart" else math.inf)
    for G, arcs, classes in cases()[:: 3 if engine == "apart" else 1]:
        unions = [frozenset().union(*fitting) for _, fitting in classes.values()]
        expected = {}
        for u, v in G.edges:
            marks = Counter(((u, v) in union, (v, u) in union) for union in unions)
            expected[u, v] = marks[True, False], marks[False, True], marks[True, True]
        assert mecount.edge_marginals(G, required=arcs) == expected


def test_marginals_without_triangles_agree_with_required_arcs():
    G = nx.grid_2d_graph(4, 4)
    total = mecount.count_mecs(G, method="subset")
    for (u, v), counts in islice(mecount.edge_marginals(G).items(), 0, None, 4):
        assert counts.forward == total - mecount.count_mecs(G, method="subset", required=[(v, u)])
        assert counts.backward == total - mecount.count_mecs(G, method="subset", required=[(u, v)])


def test_marginals_are_keyed_by_the_arcs_of_a_digraph():
    found = mecount.edge_marginals(nx.DiGraph([("a", "b"), ("b", "a"), ("c", "b")]))
    assert found == {("a", "b"): (1, 0, 1), ("c", "b"): (1, 0, 1)}


@pytest.mark.parametrize("engine", [SpectrumJob, LatticeSpectrum])
def test_immorality_spectrum(engine, monkeypatch):
    choose(monkeypatch, interface, engine is LatticeSpectrum)
    for G, arcs, classes in cases():
        found = mecount.immorality_spectrum(G, required=arcs)
        assert found == Counter(map(len, classes))
        assert list(found) == sorted(found)


def test_immorality_spectra_of_published_families():
    assert mecount.immorality_spectrum(nx.path_graph(200)) == known.path_spectrum(200)
    assert mecount.immorality_spectrum(nx.cycle_graph(200)) == known.cycle_spectrum(200)
    assert mecount.immorality_spectrum(nx.star_graph(60)) == known.star_spectrum(60)
    assert mecount.immorality_spectrum(nx.complete_graph(60)) == {0: 1}
    assert sum(mecount.immorality_spectrum(families.network("alarm")).values()) == 359097600736


def test_size_spectrum():
    for G, arcs, classes in cases():
        assert mecount.size_spectrum(G, required=arcs) == Counter(len(dags) for dags, _ in classes.values())
    assert mecount.size_spectrum(nx.complete_graph(40)) == {math.factorial(40): 1}


@pytest.mark.parametrize(
    "query",
    [
        mecount.edge_marginals,
        mecount.immorality_spectrum,
        mecount.size_spectrum,
        lambda G: mecount.sample_mecs(G, 1),
    ],
)
def test_work_out_of_reach_is_refused_with_an_estimate(query):
    with pytest.raises(TooLargeError, match=r"at width \d+ needs about .* --approximate"):
        query(nx.gnp_random_graph(60, 0.5, seed=0))


def test_too_many_classes_to_list_are_refused():
    with pytest.raises(TooLargeError, match=r"would list 3\.6e\+11 classes.* --approximate"):
        mecount.size_spectrum(families.network("alarm"))


def test_bad_arguments():
    G = nx.cycle_graph(3)
    with pytest.raises(InputError, match="no class to draw"):
        mecount.sample_mecs(G, 1, required=[(0, 1), (1, 2), (2, 0)])
    with pytest.raises(InputError, match="number of samples"):
        mecount.sample_mecs(G, -1)
    with pytest.raises(InputError, match="seed"):
        mecount.sample_mecs(G, 1, seed=0.5)
    with pytest.raises(InputError, match="unknown vertex"):
        mecount.iter_mecs(G, required=[(0, 9)])


def test_small_queries_compile_nothing(tmp_path):
    program = """if True:
        import mecount
        from mecount.runtime import jit

        jit.compiled = None
        G = mecount.read_graph("examples/learned.txt")
        mecount.sample_mecs(G, 100, seed=1)
        for query in mecount.edge_marginals, mecount.immorality_spectrum, mecount.size_spectrum:
            query(G)
    """
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", program], env=environment, cwd=ROOT, check=True)

"""The two generating functions of Radhakrishnan, Solus and Uhler: by immoralities, and by class size."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from mecount.core.job import APPROXIMATE_HINT, Monitor, Progress
from mecount.core.question import MemoryLimit, NamedArcs, Question, RequiredArcs
from mecount.errors import InputError, TooLargeError
from mecount.io.conversion import skeleton_of
from mecount.methods.interface import plan_immoralities
from mecount.planning.plans import plan_question
from mecount.queries import MAX_CLASSES
from mecount.queries.decisions import is_clique
from mecount.queries.listing import list_classes
from mecount.queries.sizes import require_cliquepicking, size_from_edges
from mecount.runtime.units import format_work, rounded

if TYPE_CHECKING:
    import networkx as nx

LISTING_WORK_PER_EDGE = 10_000


def _combine(
    spectra: Iterable[Mapping[int, int]], join: Callable[[int, int], int], neutral: int
) -> dict[int, int]:
    """The spectrum of a disjoint union, whose classes choose one from each part."""
    whole: Mapping[int, int] = {neutral: 1}
    for spectrum in spectra:
        grown: Counter[int] = Counter()
        for a, m in whole.items():
            for b, n in spectrum.items():
                grown[join(a, b)] += m * n
        whole = grown
    return dict(sorted(whole.items()))


def size_bin(size: int) -> tuple[int, int]:
    """The smallest and the largest size in the bin of a class size. Each bin starts at a power of two.

    >>> size_bin(1), size_bin(6)
    ((1, 1), (4, 7))
    """
    smallest = 1 << size.bit_length() - 1
    return smallest, 2 * smallest - 1


def binned(spectrum: Mapping[int, int]) -> dict[tuple[int, int], int]:
    """An exact size spectrum, added up within each bin.

    >>> binned({1: 5, 4: 2, 6: 1})
    {(1, 1): 5, (4, 7): 3}
    """
    bins: Counter[tuple[int, int]] = Counter()
    for size, classes in spectrum.items():
        bins[size_bin(size)] += classes
    return dict(bins)


def by_immoralities(question: Question, progress: Progress | None) -> dict[int, int]:
    monitor = Monitor(progress)
    if question.is_contradictory():
        return {}
    jobs = []
    for vertices, problem in question.components():
        if is_clique(problem.skeleton, set(range(len(vertices)))):
            continue
        jobs.append(job := plan_immoralities(problem))
        job.cost.require_fit(problem.max_memory, f"the immorality spectrum of {len(vertices):,} vertices")
    rows = (job.run(part) for job, part in zip(jobs, monitor.parts(jobs), strict=True))
    return _combine(({k: n for k, n in enumerate(row) if n} for row in rows), operator.add, 0)


def by_size(question: Question, max_classes: int, progress: Progress | None) -> dict[int, int]:
    monitor = Monitor(progress)
    require_cliquepicking()
    if question.is_contradictory():
        return {}
    parts = [replace(question, skeleton=p.skeleton, required=p.required) for _, p in question.components()]
    counts = [plan_question(part).run().count for part in parts]
    total = sum(counts)
    if total > max_classes:
        work = LISTING_WORK_PER_EDGE * sum(
            n * len(p.skeleton.edges) for n, p in zip(counts, parts, strict=True)
        )
        raise TooLargeError(
            f"the size spectrum would list {rounded(total)} classes, in about {format_work(work)}; "
            f"the limit is {rounded(max_classes)} classes; {APPROXIMATE_HINT}"
        )

    size = lru_cache(maxsize=1 << 16)(size_from_edges)
    spectra: list[Counter[int]] = []
    done = 0
    for part in parts:
        spectra.append(Counter())
        for essential in list_classes(part):
            spectra[-1][size(tuple(essential.edges))] += 1
            monitor.progress((done := done + 1) / total)
    return _combine(spectra, operator.mul, 1)


def immorality_spectrum(
    G: nx.Graph,
    *,
    required: RequiredArcs = (),
    forbidden: NamedArcs = (),
    max_memory: MemoryLimit = None,
    progress: Progress | None = None,
) -> dict[int, int]:
    """The number of classes for each number of v-structures that occurs, in ascending order.

    No class is listed. The arguments are those of `count_mecs`.

    >>> import networkx as nx
    >>> immorality_spectrum(nx.star_graph(3))
    {0: 1, 1: 3, 3: 1}
    """
    return by_immoralities(Question.of(skeleton_of(G), required, max_memory, forbidden=forbidden), progress)


def size_spectrum(
    G: nx.Graph,
    *,
    required: RequiredArcs = (),
    forbidden: NamedArcs = (),
    max_classes: int = MAX_CLASSES,
    max_memory: MemoryLimit = None,
    progress: Progress | None = None,
) -> dict[int, int]:
    """The number of classes for each class size (its number of DAGs) that occurs, in ascending order.

    This lists the classes of each component, and raises `TooLargeError` past `max_classes` of them.
    Knowledge selects classes, and their sizes still count all their DAGs. Needs the extra [sizes].

    >>> import networkx as nx
    >>> size_spectrum(nx.star_graph(3))
    {1: 4, 4: 1}
    """
    if not hasattr(max_classes, "__index__") or max_classes < 1:
        raise InputError(f"max_classes is a positive integer, not {max_classes!r}")
    question = Question.of(skeleton_of(G), required, max_memory, forbidden=forbidden)
    return by_size(question, operator.index(max_classes), progress)

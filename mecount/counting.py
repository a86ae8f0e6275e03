"""The counts."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mecount.core.job import Progress
from mecount.core.question import MemoryLimit, NamedArcs, Question, RequiredArcs
from mecount.io.conversion import skeleton_of
from mecount.planning.long_counts import FilePath, count_question, memory_limit_for

if TYPE_CHECKING:
    import networkx as nx


def count_mecs(
    G: nx.Graph,
    *,
    method: str = "auto",
    required: RequiredArcs = (),
    forbidden: NamedArcs = (),
    decomposition: nx.Graph | None = None,
    max_memory: MemoryLimit = None,
    progress: Progress | None = None,
    checkpoint: FilePath | None = None,
    scheduler: str | None = None,
) -> int:
    """The number of Markov equivalence classes whose skeleton is G.

    Two DAGs are Markov equivalent when they have the same skeleton and the same v-structures (Verma and
    Pearl, 1990).

    Args:
        G: any NetworkX graph. A directed one stands for its skeleton. It is not changed.
        method: "auto", "euler", "subset", "shadow" or "brute". All give the same number.
        required: arcs (u, v), or what `read_knowledge` returns. Only classes in which some DAG has all of
            them are counted.
        forbidden: arcs (u, v) that this DAG must not have.
        decomposition: a tree of frozensets, as NetworkX's treewidth functions return it, for `euler` and
            `shadow` to use in place of their own.
        max_memory: bytes, or a size such as "4G". The default is two thirds of the machine's memory.
        progress: called with the share of the work that is done, from 0 to 1.
        checkpoint: a file in which to keep the work. The same call carries on from it after a kill.
        scheduler: the address of a Dask scheduler, whose workers share the count.

    Raises:
        InputError: an argument cannot be used.
        TooLargeError: the predicted memory is past `max_memory`.
        SelfCheckError: the count failed its own check.

    >>> import networkx as nx
    >>> count_mecs(nx.path_graph(3))
    2
    >>> count_mecs(nx.path_graph(3), required=[(1, 0)])
    1
    >>> count_mecs(nx.petersen_graph())
    5275
    """
    limit = memory_limit_for(scheduler, max_memory)
    question = Question.of(skeleton_of(G), required, limit, decomposition, forbidden=forbidden)
    return count_question(question, method, progress, checkpoint, scheduler)[0]


def count_dags(
    G: nx.Graph,
    *,
    method: str = "auto",
    required: RequiredArcs = (),
    forbidden: NamedArcs = (),
    decomposition: nx.Graph | None = None,
    max_memory: MemoryLimit = None,
    progress: Progress | None = None,
    checkpoint: FilePath | None = None,
    scheduler: str | None = None,
) -> int:
    """The number of DAGs whose skeleton is G, that is, of its acyclic orientations.

    The arguments are those of `count_mecs`, except that `shadow` counts no DAGs.

    >>> import networkx as nx
    >>> count_dags(nx.cycle_graph(4))
    14
    """
    limit = memory_limit_for(scheduler, max_memory)
    question = Question.of(skeleton_of(G), required, limit, decomposition, dags=True, forbidden=forbidden)
    return count_question(question, method, progress, checkpoint, scheduler)[0]

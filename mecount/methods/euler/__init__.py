"""The signed sum over a tree decomposition: any size, any degree, small treewidth. See docs/methods.md."""

from mecount.core.job import Monitor, Problem
from mecount.execution.blockwise import BlockwiseJob
from mecount.graphs.skeleton import Skeleton
from mecount.methods.euler.count import EulerJob
from mecount.methods.euler.encoding import table_offsets
from mecount.methods.euler.kernels import montgomery
from mecount.methods.euler.kernels.terms import write_all_terms
from mecount.runtime import jit


def prepare(problem: Problem) -> BlockwiseJob:
    return BlockwiseJob(problem, EulerJob)


def warm_up() -> None:
    """Compile or load the kernels, by counting a graph that is just wide enough to need them all."""
    # With an empty cache, so small a count would otherwise be interpreted.
    for kernel in table_offsets, write_all_terms, montgomery.contract, montgomery.contract_wide:
        jit.compiled(kernel)
    side = 9
    edges = [(u, side + v) for u in range(side) for v in range(side)]
    prepare(Problem(Skeleton.from_edges(range(2 * side), edges), 1 << 30)).run(Monitor())

"""Simulate data from truth.txt, run the PC of causal-learn, and print the result: the source of learned.txt.

Needs `pip install causal-learn`.
"""

from pathlib import Path

import numpy as np
from causallearn.search.ConstraintBased.PC import pc

import mecount

truth = mecount.read_graph(Path(__file__).with_name("truth.txt"), directed=True)
names = ["age", "income", "exercise", "diet", "smoking", "weight", "pressure", "sleep"]

rng = np.random.default_rng(1)
data: dict[str, np.ndarray] = {}
for name in names:
    data[name] = rng.normal(size=5000) + sum(0.6 * data[parent] for parent in truth.predecessors(name))

print(pc(np.column_stack(list(data.values())), 0.01, node_names=names, show_progress=False).G)

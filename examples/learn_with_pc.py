"""Simulate data, learn a CPDAG with causal-learn's PC, and print it: the source of learned.txt.

Needs `pip install causal-learn`.
"""

import numpy as np
from causallearn.search.ConstraintBased.PC import pc

# An invented linear Gaussian model. Parents come before their children.
PARENTS = {
    "age": [],
    "income": ["age"],
    "exercise": ["age", "income"],
    "diet": ["income"],
    "smoking": [],
    "weight": ["exercise", "diet"],
    "pressure": ["weight", "smoking"],
    "sleep": ["weight"],
}

rng = np.random.default_rng(1)
data: dict[str, np.ndarray] = {}
for name, parents in PARENTS.items():
    data[name] = rng.normal(size=5000) + sum(0.6 * data[parent] for parent in parents)

print(pc(np.column_stack(list(data.values())), 0.01, node_names=list(data), show_progress=False).G)

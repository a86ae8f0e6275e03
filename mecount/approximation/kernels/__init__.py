"""The loops that Numba compiles: a DAG that changes, its weight, and the ways to anneal it."""

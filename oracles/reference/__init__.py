"""Graphs and their known counts, which the tests and the experiments both use."""

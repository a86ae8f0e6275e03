"""Graphs on integer vertices: skeletons, essential graphs and tree decompositions."""

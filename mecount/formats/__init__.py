"""Read graphs and background knowledge from the files that other tools write."""

from mecount.formats.readers.knowledge import Knowledge, read_knowledge
from mecount.formats.reading import read_graph, read_graphs

__all__ = ["Knowledge", "read_graph", "read_graphs", "read_knowledge"]

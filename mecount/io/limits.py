"""The largest input that is read. docs/formats.md states these numbers."""

MAX_BYTES = 128 * 2**20  # after decompression; for graph6 and sparse6, of one graph
MAX_VERTICES = 1_000_000
MAX_EDGES = 5_000_000  # as listed, so with repeats
MAX_NESTING = 100

SAMPLE = 20_000  # rows from which a longer table is judged; no matrix within the limits has more
WIDEST = 50  # columns whose names and cells are looked at

TOO_DEEP = f"nested more than {MAX_NESTING} levels deep, which is the limit"

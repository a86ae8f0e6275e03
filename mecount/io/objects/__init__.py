"""The graphs that a caller holds in memory, with one module for each library."""

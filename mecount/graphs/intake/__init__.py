"""The rules by which matrices, tables and containers become skeletons, in a file or in memory alike."""

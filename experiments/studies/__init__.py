"""The studies of `make experiments`, each of which writes one section of the report."""

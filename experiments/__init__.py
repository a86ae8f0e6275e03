"""The harness behind `make verify`, `make experiments` and `make benchmark`."""

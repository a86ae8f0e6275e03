"""The machine: Numba and its cache, threads, processes, Dask, memory and CPU limits, units."""

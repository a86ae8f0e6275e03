"""Count the classes of square grids, and check the plan first. Run with `python examples/count_grids.py`."""

import networkx as nx

import mecount

for side in (2, 3, 4, 5, 30):
    plan = mecount.plan(nx.grid_2d_graph(side, side))
    print(f"{side}x{side}:", plan.run().count if plan.fits else "out of reach")

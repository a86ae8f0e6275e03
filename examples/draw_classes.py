"""Draw a small skeleton beside its classes: the README's picture.

Run with `python examples/draw_classes.py docs/classes.png`, after `pip install ".[plot]"`.
"""

import sys

import networkx as nx
from matplotlib.figure import Figure

import mecount
from mecount import plots

skeleton = nx.cycle_graph("abcd")
square = {"a": (0, 1), "b": (1, 1), "c": (1, 0), "d": (0, 0)}
classes = sorted(mecount.iter_mecs(skeleton), key=lambda mec: (-mecount.class_size(mec), sorted(mec.edges)))

figure = Figure(figsize=(8.4, 1.35))
columns = figure.add_gridspec(
    1, 2, width_ratios=[1.35, len(classes)], left=0, right=1, bottom=0, top=1, wspace=0
)
left, right = figure.add_subfigure(columns[0]), figure.add_subfigure(columns[1])
left.suptitle("A skeleton", size=10, x=0.415)
right.suptitle(f"Its {len(classes)} Markov equivalence classes", size=10)
panels = [
    left.add_axes((0.08, 0.16, 0.67, 0.65)),
    *(
        right.add_axes(((i + 0.05) / len(classes), 0.16, 0.88 / len(classes), 0.65))
        for i in range(len(classes))
    ),
]
for ax, graph in zip(panels, [skeleton, *classes], strict=True):
    plots.mec(graph, ax=ax, pos=square)
    ax.set_title("")
    if legend := ax.get_legend():
        legend.remove()
for ax, mec in zip(panels[1:], classes, strict=True):
    size = mecount.class_size(mec)
    ax.text(
        0.5, -0.04, f"{size} DAG{'s' * (size > 1)}", size=8, ha="center", va="top", transform=ax.transAxes
    )
plots.save(figure, sys.argv[1])

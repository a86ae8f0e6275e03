"""Pictures of one class, and of what the queries return, exact or approximate. Needs the extra ``[plot]``."""

from mecount.plots.canvas import save
from mecount.plots.classes import mec
from mecount.plots.marginals import edge_marginals
from mecount.plots.spectra import spectrum

__all__ = ["edge_marginals", "mec", "save", "spectrum"]

"""Where a picture goes: onto a user's axes, or into a file."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING

from mecount.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Inches = tuple[float, float]

_SUFFIXES = (".png", ".svg", ".pdf")


def _require_extra() -> None:
    if not (find_spec("matplotlib") and find_spec("scipy")):
        raise InputError("pictures need matplotlib and scipy, which the extra [plot] installs")


def axes_or_new(ax: Axes | None, size: Inches) -> Axes:
    """New axes belong to pyplot, so that a notebook shows them."""
    _require_extra()
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(figsize=size, layout="constrained").add_subplot()
    if not isinstance(ax, Axes):
        raise InputError(f"ax is one matplotlib Axes, not {type(ax).__name__}")
    return ax


def check_target(path: str) -> None:
    """Fail before the work, not after it, if the picture could not be made."""
    if not path.lower().endswith(_SUFFIXES):
        raise InputError(f"the name of a picture ends in {', '.join(_SUFFIXES)}; {path!r} does not")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise InputError(f"cannot write {path}: its folder does not exist")
    _require_extra()


@contextmanager
def picture(path: str, size: Inches, panels: int = 1) -> Iterator[list[Axes]]:
    """A row of axes, each of this size, that is saved at the end. It needs no display."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(size[0] * panels, size[1]), layout="constrained")
    yield list(figure.subplots(1, panels, squeeze=False)[0])
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure.savefig(path, dpi=150)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None

"""The derived path function (DPF), and its validity."""

from __future__ import annotations

from mecount.methods.shadow.frame import Frame, bits
from mecount.methods.shadow.tfp import transitive_closure


class DerivedPathFunction:
    """DPF(O, P11, P12, P21, P22) for one graph O, as a function of the two sides' path functions.

    The paths of each side are already transitive, and a path can change sides only at the separator.
    So step 3 of the definition joins paths at `separator_arcs`, the arcs that touch it, and nowhere else.
    """

    def __init__(self, frame: Frame, arcs: int, separator_arcs: int) -> None:
        self._frame = frame
        self._domain = frame.domain(arcs)
        self._joints = list(bits(arcs & separator_arcs))

    def __call__(self, first: int, second: int) -> int:
        """(P1, P2), except that an arc on a closed walk reaches itself, which `is_valid` looks for."""
        known = (self._frame.two_arc_paths | first | second) & self._domain
        return transitive_closure(self._frame, known, self._joints)


def is_valid(frame: Frame, paths: int) -> bool:
    """Whether no two arcs reach each other. After the closure, each of such a pair would reach itself."""
    return not paths & frame.diagonal

"""How a picture writes a number of things."""

from __future__ import annotations

from decimal import Context

# More digits than this are no longer read at a glance.
_MOST_DIGITS = 15


def counted(number: int, one: str, many: str) -> str:
    r"""The number with its noun: in full, or as a power of ten in Matplotlib's mathtext.

    >>> counted(359097600736, "class", "classes"), counted(1, "class", "classes")
    ('359,097,600,736 classes', '1 class')
    >>> counted(2**400, "DAG", "DAGs")
    'about $2.58 \\times 10^{120}$ DAGs'
    """
    if number < 10**_MOST_DIGITS:
        return f"{number:,} {one if number == 1 else many}"
    digits, _, power = f"{Context(prec=3, Emax=10**9).create_decimal(number):.2e}".partition("e+")
    return rf"about ${digits} \times 10^{{{power}}}$ {many}"

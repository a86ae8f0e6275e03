"""The optional parts of the package, and how to install one."""


def install_advice(extra: str) -> str:
    """How to install an extra. mecount is not on PyPI, so pip is pointed at its source."""
    return f'in a checkout of mecount, run pip install ".[{extra}]"'

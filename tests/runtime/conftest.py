import importlib
import sys
from collections import Counter

import pytest

from mecount.runtime import jit

# A kernel that takes something from another file in each way that there is.
TOY = {
    "__init__": "",
    "constants": """
import enum, typing
import numpy as np
NAMED, DOTTED, DEFAULT = 1, 20, 300
TABLE = np.array([4000, 0])
class Kind(enum.IntEnum):
    ONE = 50000
class Pair(typing.NamedTuple):
    first: int; second: int
""",
    "helpers": """
import toy.constants
from toy.constants import DEFAULT, NAMED, TABLE, Kind
from mecount.runtime.jit import leaf_subroutine, popcount, subroutine
@leaf_subroutine
def inner(x):
    return x + NAMED + toy.constants.DOTTED + TABLE[0] + Kind.ONE.value + 600000 * popcount(8)
@subroutine
def defaulted(x, more=DEFAULT):
    return x + more
@subroutine
def outer(x):
    return inner(x=defaulted(x))
""",
    "kernels": """
from toy.helpers import outer
def kernel(pair):
    return outer(pair.first)
""",
}


class Toy:
    """A package on disk, with an empty cache of its own."""

    answer = 654321
    program = (
        "from mecount.runtime import jit; from toy.kernels import kernel; from toy.constants import Pair\n"
        "def run(): return jit.compiled(kernel)(Pair(0, 7))\n"
    )

    def __init__(self, folder):
        self.site, self.cache = folder / "site", folder / "cache"
        (self.site / "toy").mkdir(parents=True)
        for name, text in TOY.items():
            (self.site / "toy" / f"{name}.py").write_text(text)

    def edit(self, name, old, new):
        file = self.site / "toy" / f"{name}.py"
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))

    def forget(self):
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]

    def load(self):
        """The kernel and its argument, as a new process would find them."""
        self.forget()
        kernel = importlib.import_module("toy.kernels").kernel
        return kernel, sys.modules["toy.constants"].Pair(first=0, second=7)

    def run(self):
        """The compiled kernel's result, which must be the interpreter's, and whether it came from disk."""
        kernel, pair = self.load()
        result = jit.compiled(kernel)(pair)
        assert result == kernel(pair)
        return result, bool(jit.compiled(kernel).dispatcher.stats.cache_hits)

    def files(self):
        return [path for path in self.cache.rglob("*") if path.is_file()]


@pytest.fixture
def toy(tmp_path, monkeypatch):
    toy = Toy(tmp_path)
    monkeypatch.syspath_prepend(toy.site)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(toy.cache))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(jit, "_compiled", {})
    monkeypatch.setattr(jit, "_interpreted_work", 0)
    monkeypatch.setattr(jit, "_spent_instead", Counter())
    yield toy
    toy.forget()

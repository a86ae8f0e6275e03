"""Find and run nauty's geng, which lists each graph on n vertices once up to isomorphism."""

from __future__ import annotations

import importlib.metadata
import re
import shutil
import subprocess
import tempfile
from collections.abc import Generator
from dataclasses import dataclass
from math import comb
from typing import TYPE_CHECKING

from mecount.errors import InputError
from mecount.runtime.extras import install_advice
from mecount.runtime.units import describe_exit

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

INSTALL_HINT = install_advice("census")

_BATCH = 1 << 14


@dataclass(frozen=True)
class Geng:
    """A geng program. Two of them are known to split the graphs alike only if their versions agree."""

    path: str
    version: str

    @classmethod
    def find(cls) -> Geng:
        """The geng of the passagemath-nauty wheel, or else one on PATH."""
        path = _in_wheel() or shutil.which("geng") or shutil.which("nauty-geng")
        if path is None:
            raise InputError(f"the enumeration needs nauty's geng: {INSTALL_HINT}")
        try:
            answer = subprocess.run([path, "--version"], stdin=subprocess.DEVNULL, capture_output=True)
        except OSError as error:
            raise InputError(f"cannot run {path}: {error.strerror}") from None
        match = re.search(rb"Traces version ([ -~]+)", answer.stdout + answer.stderr)
        if match is None:
            raise InputError(f"{path} does not report a version of nauty; to get a geng: {INSTALL_HINT}")
        return cls(path, match[1].decode().strip())

    def batches(self, n: int, index: int, shards: int) -> Generator[NDArray[np.uint32], None, None]:
        """The graphs of one shard, as arrays with a row of neighbour masks for each graph.

        Only an iteration that ends without an exception has seen the whole shard.
        """
        command = [self.path, str(n), f"{index}/{shards}"]
        name = " ".join(command)
        received = 0
        with tempfile.TemporaryFile() as log:
            pipe = subprocess.PIPE
            with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=pipe, stderr=log) as process:
                assert process.stdout
                width = _line_length(n)
                cut_short = False
                while lines := process.stdout.read(_BATCH * width):
                    # The exit status explains a broken last line better than the decoder can.
                    if cut_short := len(lines) % width != 0:
                        break
                    received += len(lines) // width
                    yield decode_graph6(lines, n)
            log.seek(0)
            report = log.read().decode(errors="replace")
        if process.returncode:
            complaint = "".join(f": {line}" for line in re.findall(r"^>E (.*)", report, re.M)[:1])
            raise InputError(f"{name} {describe_exit(process.returncode)}{complaint}")
        if cut_short or not re.search(rf"^>Z {received} graphs generated", report, re.M):
            raise InputError(f"{name} did not confirm the {received} graphs that it wrote")


def decode_graph6(lines: bytes, n: int) -> NDArray[np.uint32]:
    r"""The neighbour masks of graphs on n vertices, from whole lines of graph6.

    >>> decode_graph6(b"BW\nBw\n", 3).tolist()
    [[4, 4, 3], [6, 5, 3]]
    """
    import numpy as np

    rows = np.frombuffer(lines, np.uint8).reshape(-1, _line_length(n))
    sextets = rows[:, 1:-1].T.astype(np.uint32, order="C") - np.uint32(63)
    if (rows[:, 0] != n + 63).any() or (rows[:, -1] != ord("\n")).any() or (sextets > 63).any():
        raise InputError(f"geng wrote a line that is not graph6 on {n} vertices")
    masks = np.zeros((n, len(rows)), np.uint32)
    pairs = [(u, v) for v in range(n) for u in range(v)]
    for place, (u, v) in enumerate(pairs):
        adjacent = sextets[place // 6] >> (5 - place % 6) & 1
        masks[u] |= adjacent << v
        masks[v] |= adjacent << u
    return np.ascontiguousarray(masks.T)


def _line_length(n: int) -> int:
    """A byte for n, a byte for every six pairs of vertices, and the newline."""
    return 1 + (comb(n, 2) + 5) // 6 + 1


def _in_wheel() -> str | None:
    """The wheel keeps its programs under site-packages, never on PATH."""
    try:
        wheel = importlib.metadata.distribution("passagemath-nauty")
    except importlib.metadata.PackageNotFoundError:
        return None
    return shutil.which(str(wheel.locate_file("sage_wheels/bin/geng")))

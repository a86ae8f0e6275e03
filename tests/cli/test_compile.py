import ast
import subprocess
import sys

import pytest

from mecount.cli import compile as command
from mecount.cli.main import main
from mecount.runtime import jit
from tests.processes import ROOT


def kernels_in_the_source():
    """The last part of each name that is passed to `compiled` or `interpreted_or_compiled`."""
    names = set()
    for file in (ROOT / "mecount").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("compiled") and node.args:
                names.add(ast.unparse(node.args[0]).rpartition(".")[2])
    return names - {"kernel"}  # a variable


@pytest.mark.slow
def test_every_kernel_is_compiled_without_any_extra(launch):
    """With the usual cache, since an empty one would cost half a minute."""
    program = (
        "import sys; sys.modules.update(dict.fromkeys(['pynauty', 'cliquepicking', 'pysat', 'dask']))\n"
        "from mecount.cli.main import main; from mecount.runtime import jit; assert main(['compile']) == 0\n"
        "print(*(kernel.__name__ for kernel, code in jit._compiled.items() if code.signatures))"
    )
    output, _ = launch([sys.executable, "-c", program], stdout=subprocess.PIPE).communicate(timeout=600)
    report, names = output.splitlines()
    assert set(names.split()) >= kernels_in_the_source() >= {"anneal", "fill", "write_all_terms"}
    assert report == f"{len(names.split())} kernels are compiled and stored"


def warm_up():
    jit.compiled(_double)(1)


def _double(x):
    return 2 * x


def test_a_cache_that_cannot_be_written_fails_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(command, "_WARM_UPS", [__name__])
    monkeypatch.setattr(jit, "_compiled", {})
    (blocked := tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(blocked))
    assert main(["compile"]) == 2
    assert "1 of 1 kernels could not be stored" in capsys.readouterr().err

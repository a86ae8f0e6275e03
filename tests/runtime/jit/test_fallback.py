"""A release of Numba in which a private name is gone."""

import subprocess
import sys

import pytest
from numba.core.errors import TypingError

from mecount.runtime import jit
from mecount.runtime.jit import compiler, dispatch, serialization
from tests.processes import ROOT

# Where our compiler would stumble: on import, on construction, while compiling, and while storing.
REMOVALS = {
    "import": lambda patch: patch.setitem(sys.modules, compiler.__name__, None),
    "construction": lambda patch: patch.setattr(compiler, "KernelCache", lambda: None),
    "typing": lambda patch: patch.setattr(compiler, "Flags", object),
    "storing": lambda patch: patch.delattr(serialization.CompileResult, "_reduce"),
}


@pytest.fixture(autouse=True)
def fall_back_for_one_test(monkeypatch):
    monkeypatch.setattr(dispatch, "_has_fallen_back", False)
    # The fallback would otherwise take over mecount's own subroutines for all later tests.
    monkeypatch.setattr(jit, "_marked", [jit.popcount])


def answer(toy):
    kernel, pair = toy.load()
    return jit.compiled(kernel)(pair)


@pytest.mark.slow
@pytest.mark.parametrize("removal", REMOVALS)
def test_one_warning_and_no_stale_code(toy, monkeypatch, removal):
    REMOVALS[removal](monkeypatch)
    with pytest.warns(RuntimeWarning, match="each run compiles its kernels again") as warned:
        assert answer(toy) == toy.answer
        toy.edit("constants", "= 1, 20", "= 2, 20")
        assert answer(toy) == toy.answer + 1
    assert len(warned) == 1
    assert not toy.files() and not list(toy.site.rglob("*.nb?"))


def test_stored_code_that_cannot_be_loaded(toy, monkeypatch):
    toy.run()
    monkeypatch.delattr(serialization.CompileResult, "_rebuild")
    with pytest.warns(RuntimeWarning, match="_rebuild"):
        assert answer(toy) == toy.answer


@pytest.mark.filterwarnings("error")
def test_a_fault_in_a_kernel_is_not_blamed_on_numba(toy):
    toy.edit("helpers", "x + NAMED", "x + 'text'")
    with pytest.raises(TypingError):
        answer(toy)

    def out_of_range(x):
        raise IndexError

    with pytest.raises(IndexError):
        jit.compiled(out_of_range)(1)


@pytest.mark.slow
def test_the_command_counts_without_a_private_name(launch, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    program = (
        "import sys, numba.core.codegen; del numba.core.codegen.JITCodeLibrary\n"
        "from mecount.cli.main import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", program, "count", ROOT / "experiments/networks/insurance.edges"]
    out, err = launch(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE).communicate(timeout=300)
    assert out == "4189662813523\n" and err.startswith("mecount: note: ") and err.count("\n") == 1
    assert "JITCodeLibrary" in err and not list(tmp_path.iterdir())

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from mecount.runtime import jit
from mecount.runtime.jit.compile_lock import cancel_compilation
from tests.processes import MECOUNT, ROOT

# Python swallows an exception that is raised while LLVM has called back into it.
CTRL_C_WITHIN_LLVM = """
import signal, sys
from numba.core.codegen import CPUCodeLibrary
def hook(cls, module, code, store=CPUCodeLibrary._object_compiled_hook):
    signal.raise_signal(signal.SIGINT)
    store(module, code)
CPUCodeLibrary._object_compiled_hook = classmethod(hook)
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background shell job ignores it
from mecount.cli.main import main
sys.exit(main(sys.argv[1:]))
"""

FORK = """
import logging, os, signal, threading, time, warnings
warnings.simplefilter("ignore")  # that a process with threads forks
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from mecount.runtime.jit import compile_lock
compile_lock._FORK_PATIENCE_SECONDS = 9999
inside, forked = threading.Event(), threading.Event()
class Pause(event.Listener):
    def on_start(self, _):
        if not inside.is_set():
            inside.set()
            forked.wait(0.3)
            logging.getLogger("new")
    def on_end(self, _): pass
def our_kernel():
    event.register("numba:run_pass", Pause())
    run()
def held_for_ever():
    compile_lock._FORK_PATIENCE_SECONDS = 0.1
    with compile_lock._lock, global_compiler_lock:
        inside.set()
        forked.wait()
threading.Thread(target=HOLDER).start()
inside.wait()
if not os.fork():
    signal.alarm(120)
    run()
    jit._compiled.clear()  # and again in another thread, for which this one must have let go
    child = threading.Thread(target=lambda: print(run(), flush=True))
    child.start(); child.join(); os._exit(0)
forked.set()
os.wait()
print(run())
"""


def outcome(launch, command, site=None):
    process = launch(command, site=site, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    return *process.communicate(timeout=300), process.returncode


@pytest.mark.slow
def test_ctrl_c_within_llvm_ends_the_command(toy, launch):
    arguments = ["count", ROOT / "experiments/networks/barley.edges"]
    command = [sys.executable, "-c", CTRL_C_WITHIN_LLVM, *arguments]
    assert outcome(launch, command) == ("", "mecount: interrupted\n", 130)


def test_another_thread_stops_compiling_when_asked_and_can_start_again(toy, monkeypatch):
    kernel, pair = toy.load()
    code = jit.compiled(kernel)
    with monkeypatch.context() as patch, ThreadPoolExecutor() as background:
        patch.setattr("mecount.runtime.jit.compiler.fingerprint", lambda function: cancel_compilation())
        assert isinstance(background.submit(code, pair).exception(), KeyboardInterrupt)
    assert code(pair) == toy.answer


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("holder", ["our_kernel", "held_for_ever"])
def test_a_fork_while_another_thread_compiles(toy, launch, holder):
    command = [sys.executable, "-c", toy.program + FORK.replace("HOLDER", holder)]
    assert outcome(launch, command, toy.site) == (f"{toy.answer}\n" * 2, "", 0)


@pytest.mark.slow
def test_a_disabled_jit_stays_disabled_for_the_user_alone(toy, launch, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    program = f"import numba\n{toy.program}print(run(), numba.njit(run) is run)"
    assert outcome(launch, [sys.executable, "-c", program], toy.site) == (f"{toy.answer} True\n", "", 0)


@pytest.mark.slow
@pytest.mark.parametrize("setting", ["DISABLE_JIT=1", "NUM_THREADS=0", "NUM_THREADS=many"])
def test_numbas_variables_do_not_cost_the_count(launch, monkeypatch, setting):
    monkeypatch.setenv(*f"NUMBA_{setting}".split("="))
    command = [*MECOUNT, "count", ROOT / "experiments/networks/barley.edges"]
    assert outcome(launch, command) == ("508958319047183676838\n", "", 0)

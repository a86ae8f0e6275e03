"""With nothing compiled. The benchmark has the times; here is what they rest on."""

import os
import select
import subprocess
import sys

import pytest

from oracles.reference.known_values import cycle_classes
from tests.processes import MECOUNT, ROOT

INSURANCE = ROOT / "experiments/networks/insurance.edges"


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return lambda: sorted(path.name.split("-")[0] for path in tmp_path.glob("cache/*/*"))


def tutorial_commands():
    lines = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8").splitlines()
    commands = [line.removeprefix("$ mecount ") for line in lines if line.startswith("$ mecount ")]
    # An estimate always runs in machine code.
    return [command for command in commands if "--plot" not in command and "--approximate" not in command]


@pytest.mark.slow
@pytest.mark.parametrize("command", tutorial_commands())
def test_the_tutorial_compiles_nothing(launch, cache, command):
    script = f'"$@" {command}'
    process = launch(["sh", "-c", script, "sh", *MECOUNT], cwd=ROOT, stdout=subprocess.PIPE)
    assert process.communicate(timeout=300)[0].strip() and cache() == []


@pytest.mark.slow
def test_insurance_compiles_one_kernel_in_its_first_run_and_none_later(launch, cache):
    for _ in range(2):
        process = launch([*MECOUNT, "count", INSURANCE], stdout=subprocess.PIPE)
        assert process.communicate(timeout=300)[0] == "4189662813523\n" and cache() == ["write_all_terms"]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_is_told_each_wait(launch, cache):
    screen, terminal = os.openpty()
    command = [*MECOUNT, "count", "-", "--method", "subset"]
    process = launch(command, stdin=subprocess.PIPE, stdout=terminal, stderr=terminal)
    os.close(terminal)
    shown = ""

    def await_text(text):
        nonlocal shown
        while text not in shown:
            assert select.select([screen], [], [], 120)[0], f"only {shown!r}"
            shown += os.read(screen, 4096).decode()

    await_text("reading")
    process.communicate("".join(f"v{i} v{(i + 1) % 20}\n" for i in range(20)), timeout=300)
    await_text("\n")
    os.close(screen)
    assert "compiling (once)" in shown and shown.endswith(f" \r{cycle_classes(20)}\r\n")
    assert cache() == ["fill"]

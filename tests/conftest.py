import gc
import os
import shlex
import signal
import subprocess
from contextlib import suppress

import pytest

from mecount.census.geng import Geng
from tests.processes import ROOT


def pytest_sessionfinish():
    """Collect the garbage now, and leave nothing for the collections that pytest makes as it exits.

    Five seconds after the last worker of xdist has reported, execnet sends SIGINT to any that is still
    running. Over a heap as large as Numba leaves, those collections can take that long, and the
    KeyboardInterrupt is then dropped within Hypothesis's callback of the collector.
    """
    gc.collect()
    gc.freeze()


@pytest.fixture
def fake_wheel(tmp_path):
    """Build a folder that, first on the import path, replaces geng by a shell script.

    The script can call the real program as $GENG, and runs in `tmp_path`.
    """
    real = Geng.find()

    def build(script, version=real.version):
        site = tmp_path / "site"
        metadata = site / "passagemath_nauty-1.dist-info" / "METADATA"
        program = site / "sage_wheels" / "bin" / "geng"
        for file in metadata, program:
            file.parent.mkdir(parents=True, exist_ok=True)
        metadata.write_text("Name: passagemath-nauty\nVersion: 1\n")
        program.write_text(
            f"#!/bin/sh\nGENG={shlex.quote(real.path)}\ncd {shlex.quote(str(tmp_path))}\n"
            f'[ "$1" = --version ] && echo "Nauty&Traces version {version}" && exit\n{script}\n'
        )
        program.chmod(0o755)
        return site

    return build


class Launcher:
    """Starts programs in process groups of their own, and kills those groups at the end."""

    def __init__(self):
        self._processes = []

    def __call__(self, command, site=None, **options):
        path = os.pathsep.join(str(folder) for folder in (site, ROOT) if folder)
        process = subprocess.Popen(
            list(map(str, command)),
            env=os.environ | {"PYTHONPATH": path},
            start_new_session=True,
            text=True,
            **{"stdin": subprocess.DEVNULL} | options,
        )
        self._processes.append(process)
        return process

    def kill_all(self):
        while self._processes:
            with self._processes.pop() as process, suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@pytest.fixture
def launch():
    launcher = Launcher()
    yield launcher
    launcher.kill_all()


@pytest.fixture(scope="module")
def launch_for_module():
    launcher = Launcher()
    yield launcher
    launcher.kill_all()

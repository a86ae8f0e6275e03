import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from mecount.runtime import jit

EDITS = {
    "constant": ("constants", "= 1, 20", "= 2, 20", 654322),
    "constant of a module": ("constants", "20, 300", "30, 300", 654331),
    "default argument": ("constants", "300", "400", 654421),
    "array": ("constants", "4000", "5000", 655321),
    "enumeration": ("constants", "50000", "60000", 664321),
    "subroutine": ("helpers", "+ 600000", "- 600000", -545679),
    "fields of an argument": ("constants", "first: int; second: int", "second: int; first: int", 654321),
}


@pytest.mark.slow
@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_in_another_file_is_compiled(toy, edit):
    *change, expected = EDITS[edit]
    assert toy.run() == (toy.answer, False)
    toy.edit(*change)
    assert toy.run() == (expected, False)


def test_a_comment_is_not_compiled_and_two_versions_share_a_folder(toy):
    toy.run()
    toy.edit("constants", "= 1, 20", "= 2, 20")
    toy.run()
    toy.edit("constants", "= 2, 20", "= 1, 20")
    toy.edit("kernels", "def kernel", "# A remark.\ndef kernel")
    assert toy.run() == (toy.answer, True)


def test_a_change_in_a_running_process_does_not_store_old_code(toy):
    kernel, pair = toy.load()
    jit.compiled(kernel)(pair)
    sys.modules["toy.helpers"].NAMED = 2
    jit._compiled.clear()
    assert jit.compiled(kernel)(pair) == toy.answer + 1


def test_code_for_debugging_is_not_served_to_others(toy, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("NUMBA_BOUNDSCHECK", "1")
        toy.run()
    assert toy.run() == (toy.answer, False)


def flip_a_bit_of_the_answer(data):
    """The compiler has folded the constants, so their sum stands in the machine code."""
    at = data.index((654321).to_bytes(4, "little"))
    return data[:at] + bytes([data[at] ^ 2]) + data[at + 1 :]


DAMAGE = {
    "empty": lambda data: b"",
    "cut": lambda data: data[: len(data) // 2],
    "zeroed": lambda data: bytes(len(data)),
    "flipped": flip_a_bit_of_the_answer,
}


@pytest.mark.slow
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_compiled_again_and_replaced(toy, damage, capfd):
    toy.run()
    (file,) = toy.files()
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert [toy.run(), toy.run()] == [(toy.answer, False), (toy.answer, True)]
    assert capfd.readouterr() == ("", "")


def test_a_file_under_the_name_of_another_is_not_run(toy):
    toy.run()
    (old,) = toy.files()
    toy.edit("constants", "= 1, 20", "= 2, 20")
    toy.run()
    (new,) = set(toy.files()) - {old}
    old.replace(new)
    assert toy.run() == (toy.answer + 1, False)


def test_a_folder_in_place_of_the_file(toy):
    toy.run()
    (file,) = toy.files()
    file.unlink()
    file.mkdir()
    assert toy.run() == (toy.answer, False) and not toy.files()


def test_a_full_disk_costs_nothing_and_keeps_no_half_file(toy, monkeypatch):
    def write_half(path, data, write=Path.write_bytes):
        write(path, data[: len(data) // 2])
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert toy.run() == (toy.answer, False) and not toy.files()


def test_no_folder_is_writable(toy, monkeypatch):
    # A file in the way stops even the superuser.
    for blocked in toy.cache, toy.site / "toy" / "__pycache__":
        blocked.touch()
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    monkeypatch.setenv("XDG_CACHE_HOME", str(toy.cache))
    assert jit.should_interpret(jit.LOADING_WORK, 0, [toy.load()[0]])
    assert [toy.run(), toy.run()] == [(toy.answer, False)] * 2
    toy.cache.unlink()  # now the user's own folder will do
    assert [toy.run(), toy.run()] == [(toy.answer, False), (toy.answer, True)] and toy.files()


def test_a_folder_that_has_become_read_only_is_still_read(toy, monkeypatch):
    def refuse(*arguments, **keywords):
        raise PermissionError

    toy.run()
    for writer in "os.utime", "os.mkdir", "pathlib.Path.write_bytes":
        monkeypatch.setattr(writer, refuse)
    assert toy.run() == (toy.answer, True)


@pytest.mark.slow
def test_the_files_used_last_are_kept_and_no_others(toy, monkeypatch):
    toy.run()
    monkeypatch.setattr("mecount.runtime.jit.disk_cache.KEPT_FILES", 2)
    (first,) = toy.files()
    (foreign := first.with_name("theirs.nbi")).touch()
    for version in 2, 3, 4:
        toy.edit("constants", "= 1, 20", f"= {version}, 20")
        toy.run()
        toy.edit("constants", f"= {version}, 20", "= 1, 20")
        assert toy.run() == (toy.answer, True)
        assert len(toy.files()) == 2 + 1 and foreign.exists()
        for file in set(toy.files()) - {first}:
            os.utime(file, (0, 0))


@pytest.mark.slow
def test_every_process_finds_the_same_fingerprints(launch, monkeypatch):
    """Or each run would compile anew."""
    program = """
import importlib, inspect, pkgutil, mecount
from mecount.runtime.jit.fingerprint import fingerprint
for _, name, _ in pkgutil.walk_packages(mecount.__path__, "mecount."):
    if ".kernels" in name or name.endswith(".annealing"):
        for _, function in inspect.getmembers(importlib.import_module(name), inspect.isfunction):
            if function.__module__ == name:
                print(function.__name__, fingerprint(function))
"""
    printed = []
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        printed.append(launch([sys.executable, "-c", program], stdout=subprocess.PIPE).communicate()[0])
    assert printed[0] == printed[1] and "contract_wide " in printed[0]

import sys

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from mecount.runtime import jit
from mecount.runtime.jit import COMPILING_THRESHOLD, LOADING_WORK, compiler, popcount
from mecount.runtime.jit.intrinsics import multiply_add, wrapping_multiply

WORDS = st.integers(-(2**63), 2**63 - 1)


def test_small_jobs_add_up_until_numba_repays(toy):
    third = LOADING_WORK // 3 - 1
    assert not jit.should_interpret(third, LOADING_WORK)
    assert [jit.should_interpret(third) for _ in range(4)] == [True, True, True, False]


def test_compiling_is_weighed_only_until_the_kernel_is_on_disk(toy):
    kernel, _ = toy.load()
    assert jit.interpreted_or_compiled(kernel, LOADING_WORK + 1) is kernel
    assert jit.interpreted_or_compiled(kernel, 100 * LOADING_WORK) is jit.compiled(kernel)
    toy.run()
    jit._compiled.clear()
    jit._spent_instead.clear()
    kernel, _ = toy.load()
    assert jit.interpreted_or_compiled(kernel, LOADING_WORK + 1) is not kernel


@pytest.mark.parametrize(
    ("work", "interpreted"), [(COMPILING_THRESHOLD - 1, True), (COMPILING_THRESHOLD, False)]
)
def test_a_job_compiles_in_its_first_run_or_never(toy, work, interpreted):
    def interprets_in_a_new_process():
        jit._interpreted_work = 0
        jit._spent_instead.clear()
        return jit.should_interpret(work, 0, [toy.load()[0]])

    assert [interprets_in_a_new_process() for _ in range(4)] == [interpreted] * 4 and not toy.files()


def test_small_jobs_add_up_until_compiling_repays(toy):
    kernels = [toy.load()[0]]
    third = COMPILING_THRESHOLD // 3 - 1
    assert [jit.should_interpret(third, 0, kernels) for _ in range(4)] == [True, True, True, False]


def test_a_subroutine_is_translated_once_for_all_signed_integers(toy):
    toy.edit("kernels", "outer(pair.first)", "outer(np.int32(pair.first)) + outer(pair.first) - outer(0)")
    toy.edit("kernels", "def kernel", "import numpy as np\ndef kernel")
    assert toy.run() == (toy.answer, False)
    _, translations = compiler._translations[sys.modules["toy.helpers"].outer]
    assert len(translations) == 1


def test_the_work_to_come_settles_the_first_small_call(toy):
    kernel, _ = toy.load()
    jit.compile_if_worthwhile(1000, [kernel])
    assert jit.interpreted_or_compiled(kernel, 1) is kernel
    jit.compile_if_worthwhile(100 * LOADING_WORK, [kernel])
    assert jit.interpreted_or_compiled(kernel, 1) is not kernel


def _instructions(low, high, a, b):
    return multiply_add(low, high, a, b), wrapping_multiply(a, b), popcount(a & np.int64(2**63 - 1))


@settings(derandomize=True, deadline=None)
@given(WORDS, WORDS, WORDS, WORDS)
@example(-1, 2**63 - 1, -(2**63), -(2**63))
def test_instructions_compute_what_their_python_says(low, high, a, b):
    assert jit.compiled(_instructions)(low, high, a, b) == _instructions(low, high, a, b)

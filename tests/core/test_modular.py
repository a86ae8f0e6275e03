"""Moduli, and the check that their residues agree."""

import math
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mecount.core.job import Monitor
from mecount.core.modular import coprime_moduli, from_residues
from mecount.errors import SelfCheckError
from mecount.execution.passes import Bound, Moduli, exact_sum

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)
sizes = st.integers(20, 62)


@st.composite
def bounded_numbers(draw):
    bits = draw(st.integers(0, 300))
    return bits, draw(st.sampled_from([2**bits, -(2**bits), 0]) | st.integers(-(2**bits), 2**bits))


class Constant:
    """A summand that is `value`, but off by `error` for the modulus that it meets in place `faulty`."""

    name, work, lanes = "constant", 1, 2

    def __init__(self, value, faulty=None, error=0):
        self.value, self.faulty, self.error, self.met = value, faulty, error, []

    def residues(self, moduli, monitor):
        self.met += moduli
        return [[(self.value + self.error * (self.met.index(m) == self.faulty)) % m] for m in moduli]


@seeded
@given(sizes, st.integers(0, 2000))
def test_moduli_are_odd_coprime_and_enough(size, bits):
    moduli = coprime_moduli(size, bits)
    assert all(m % 2 and 2 ** (size - 1) < m < 2**size for m in moduli)
    assert all(math.gcd(a, b) == 1 for a, b in combinations(moduli, 2))
    assert math.prod(moduli) > 2 ** (bits + 32)


@seeded
@given(sizes, st.booleans(), bounded_numbers(), st.integers())
def test_any_number_within_the_bound_comes_back(size, wraps, number, other):
    bits, value = number
    moduli = coprime_moduli(size, bits + 1)
    assert from_residues([value % m for m in moduli], moduli) == value
    assert exact_sum(
        [Constant(value - other), Constant(other)], Bound(bits), Moduli(size, wraps), Monitor()
    ) == [value]


@seeded
@given(sizes, st.booleans(), bounded_numbers(), st.integers(0, 1), st.integers(0, 18))
def test_one_flipped_bit_never_gives_a_number(size, wraps, number, faulty, bit):
    bits, value = number
    with pytest.raises(SelfCheckError):
        exact_sum([Constant(value, faulty, 1 << bit)], Bound(bits), Moduli(size, wraps), Monitor())


@pytest.mark.parametrize("size", range(20, 63))
def test_small_errors_are_caught_with_only_two_moduli(size):
    """With moduli 2 apart, an error of 2 in a residue would move the answer by just one modulus."""
    moduli = coprime_moduli(size, 2 * size - 34)
    assert len(moduli) == 2
    for error in range(1, 300):
        with pytest.raises(SelfCheckError):
            from_residues([5 + error, 5], moduli)


@pytest.mark.parametrize(("value", "moduli"), [(2**80, 2), (2**100, 3)])
def test_a_further_modulus_is_taken_only_if_the_answer_leaves_too_few_bits(value, moduli):
    summand = Constant(value)
    assert exact_sum([summand], Bound(110), Moduli(60), Monitor()) == [value]
    assert len(summand.met) == moduli

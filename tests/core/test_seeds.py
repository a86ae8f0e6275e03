import random

import networkx as nx
import numpy as np
import pytest

import mecount


def draw(seed):
    return [sorted(mec.edges) for mec in mecount.sample_mecs(nx.petersen_graph(), 2, seed=seed)]


def test_equal_integers_are_one_seed():
    assert draw(5) == draw(np.uint8(5)) == draw(random.Random(5))


@pytest.mark.parametrize("generator", [np.random.default_rng, np.random.RandomState])
def test_a_numpy_generator_fixes_the_samples_and_moves_on(generator):
    used_twice = generator(3)
    assert draw(generator(3)) == draw(used_twice) != draw(used_twice)


@pytest.mark.parametrize("seed", [0.5, "1", np.arange(3), np.float64(1)])
def test_other_seeds_are_refused(seed):
    with pytest.raises(mecount.InputError, match="a seed is"):
        draw(seed)

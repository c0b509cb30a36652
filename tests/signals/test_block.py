import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from shaftline.signals.block import Block, EvenBlock, SpeedJoiner

COLUMNS = "number", "time_s", "values", "speed_rpm", "clipped"


def twins(count=50, first=1_000_003):
    values, speeds_rpm = np.random.default_rng(0).standard_normal((2, count))
    numbers = first + np.arange(count)
    listed = Block(numbers, 0.3 + numbers / 1999.9, values, speeds_rpm, values > 1)
    return listed, EvenBlock(first, (0.3, 1999.9), values, speeds_rpm, values > 1)


def columns(block):
    return [getattr(block, name).tolist() for name in COLUMNS]


@given(st.slices(60), st.slices(60))
def test_any_parts_of_an_even_block_and_their_join_are_those_of_a_listed_one(first, second):
    found = [(block[first], Block.join([block[first], block[second]]), block[block.clipped]) for block in twins()]
    for listed, even in zip(*found, strict=True):
        assert columns(even.copy()) == columns(listed)
        if len(listed):
            assert (even.number_at(-1), even.time_at(0)) == (listed.number[-1], listed.time_s[0])


@given(st.lists(st.floats(-0.01, 0.04), min_size=1, max_size=9, unique=True), st.integers(0, 1))
def test_speeds_are_numpy_s_interpolation_and_their_span_is_known(after_s, which):
    block, joiner = twins()[which], SpeedJoiner()
    known_s = np.unique(block.time_at(0) + np.array(after_s))
    known_rpm = np.random.default_rng(1).uniform(-90, 90, len(known_s))
    joiner.add_samples(block)
    joiner.add_speeds(known_s, known_rpm)
    early, late = joiner.release(block.time_at(20)), joiner.release(np.inf)
    assert (len(early), len(late)) == (21, 29)
    expected_rpm = np.interp(block.time_s, known_s, known_rpm)
    np.testing.assert_allclose(Block.join([early, late]).speed_rpm, expected_rpm, rtol=0, atol=1e-12)
    assert all(part.speed_span_rpm == (part.speed_rpm.min(), part.speed_rpm.max()) for part in (early, late))


@given(st.lists(st.integers(-50, 49), max_size=9))
def test_chosen_samples_of_an_even_block_are_those_of_a_listed_one(indexes):
    listed, even = (block[np.array(indexes, np.int64)] for block in twins())
    assert columns(even) == columns(listed)

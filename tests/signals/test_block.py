import numpy as np

from shaftline.signals.block import Block, Tail


def test_a_tail_keeps_the_newest_samples_and_leaves_what_it_returned_alone():
    number, tail = np.arange(500), Tail()
    whole = Block.of(number, number / 10, np.sin(number))
    returned = [tail.add(whole[end - 7 : end], since_s=(end - 50) / 10) for end in range(7, 500, 7)]
    for end, block in zip(range(7, 500, 7), returned, strict=True):
        assert np.array_equal(block.values, whole.values[max(0, end - 50) : end])

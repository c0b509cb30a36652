import numpy as np
import pytest

from shaftline.life.fingerprint import Sketcher
from shaftline.life.inputs import coverage


@pytest.mark.parametrize("channels", [1, 3])
def test_a_recording_is_known_by_its_samples_as_the_protocol_packs_them(channels):
    codes = np.random.default_rng(0).integers(-(1 << 23), 1 << 23, (channels, 301), np.int32)[:, 1:]
    expected = b"".join(code.to_bytes(3, "big", signed=True) for code in codes.T.ravel().tolist())
    assert coverage._packed(codes).tobytes() == expected


def test_a_sketch_does_not_depend_on_the_blocks():
    words = np.tile(np.random.default_rng(0).integers(0, 1 << 60, 70_000, np.uint64), 2)[:100_000]
    whole, parts = Sketcher(""), Sketcher("")
    whole.feed(words, lambda places: places / 10)
    for first in range(0, len(words), 777):
        parts.feed(words[first : first + 777], lambda places, first=first: (first + places) / 10)
    assert whole.sketch() == parts.sketch()

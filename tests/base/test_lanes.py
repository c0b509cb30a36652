import numpy as np

from shaftline.base import lanes
from shaftline.base.compiled import compiled


@compiled
def _work(numbers, found):
    first, second = lanes.lanes_at(numbers, 1), lanes.lanes_at(numbers, 9)
    rows = (
        first + second * first - second,
        lanes.lesser_lanes(first, second),
        lanes.greater_lanes(first, second),
        lanes.running_least(first),
        lanes.running_greatest(first),
        lanes.picked(first, second, "08192a3f"),
        lanes.all_lanes(second[5]),
        lanes.lanes_of((first[7], 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, second[0])),
    )
    for row in range(len(rows)):
        lanes.put_lanes(found, row * lanes.WIDTH, rows[row])


def test_each_lane_is_as_numpy_has_it_to_the_last_bit():
    found = np.empty((8, lanes.WIDTH))
    for numbers in np.random.default_rng(1).normal(size=(200, 17)):
        _work(numbers, found)
        first, second = numbers[1:9], numbers[9:]
        assert found.tolist() == [
            list(row)
            for row in (
                first + second * first - second,
                np.minimum(first, second),
                np.maximum(first, second),
                np.minimum.accumulate(first),
                np.maximum.accumulate(first),
                numbers[1:][[0, 8, 1, 9, 2, 10, 3, 15]],
                [second[5]] * 8,
                [first[7], *range(1, 7), second[0]],
            )
        ]

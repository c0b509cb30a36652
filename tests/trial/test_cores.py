import pytest

from shaftline import analyze
from shaftline.base import cores
from shaftline.recording import chunk_reader


def test_no_result_depends_on_the_number_of_cores(crash_astern, monkeypatch):
    monkeypatch.setattr(chunk_reader, "SAMPLES_PER_BATCH", 80_000)
    results = []
    for count in (1, 8):
        monkeypatch.setattr(cores, "core_count", lambda count=count: count)
        results.append(analyze(crash_astern.recording))
    assert results[0] == results[1]


def test_a_taker_s_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        cores.feed_each([1, 0, 2], [abs, lambda item: 1 / item])


@pytest.mark.parametrize("count", [1, 2, 8])
def test_every_taker_has_every_item_in_order_and_few_are_made_ahead(monkeypatch, count):
    monkeypatch.setattr(cores, "core_count", lambda: count)
    taken = [[], [], []]

    def items():
        for item in range(500):
            assert item - min(map(len, taken)) < 2
            yield item

    cores.feed_each(items(), [each.append for each in taken])
    assert taken == [list(range(500))] * 3


def test_an_error_in_making_an_item_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        cores.feed_each((1 / item for item in [1, 2, 0, 3]), [abs, abs])

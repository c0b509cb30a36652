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
        list(cores.in_step([1, 0, 2], [abs, lambda item: 1 / item]))

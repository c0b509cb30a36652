"""`count_cycles` beside five other counters, with a plain sum of the array as the limit.

    python benchmarks/counting.py [MILLIONS ...]

Each figure is the best of up to five runs, in millions of samples a second. A counter that would take over two
minutes, going by the size before, is left out. rfcnt and fatpack count in classes, typhoon in single precision.
"""

import sys
import time
from collections import deque
from collections.abc import Callable

import fatpack
import numpy as np
import rainflow
import rfcnt
import typhoon
from measuring import judge
from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

from shaftline import count_cycles
from shaftline.base.arrays import Floats

_LONGEST_S = 120.0
_PEERS = ("pyLife", "typhoon", "rfcnt", "fatpack", "rainflow")


def make_signal(kind: str, samples: int) -> Floats:
    angle_rad_per_hz, noise = 2 * np.pi * np.arange(samples) / 2000, np.random.default_rng(0).standard_normal(samples)
    if kind == "shaft-like":
        return np.asarray(30 + 20 * np.sin(5.5 * angle_rad_per_hz) + 4 * np.sin(3.7 * angle_rad_per_hz) + 0.1 * noise)
    return np.asarray(noise if kind == "white noise" else np.sin(5.5 * angle_rad_per_hz))


def counters(signal: Floats) -> dict[str, Callable[[], object]]:
    single, width = signal.astype(np.float32), float(np.ptp(signal)) / 1000
    offset = float(signal.min()) - 2 * width
    return {
        "plain pass": signal.sum,
        "shaftline": lambda: count_cycles(signal),
        "pyLife": lambda: FourPointDetector(recorder=LoopValueRecorder()).process(signal),
        "typhoon": lambda: typhoon.rainflow(single),
        "rfcnt": lambda: rfcnt.rfc(
            signal, width, class_count=1024, class_offset=offset, hysteresis=0.0, spread_damage=-1
        ),
        "fatpack": lambda: fatpack.find_rainflow_ranges(signal, k=1024),
        "rainflow": lambda: deque(rainflow.extract_cycles(signal.data), 1),
    }


def best_s(work: Callable[[], object]) -> float:
    times_s: list[float] = []
    while len(times_s) < 5 and sum(times_s) < 4:
        start_s = time.perf_counter()
        work()
        times_s.append(time.perf_counter() - start_s)
    return min(times_s)


def main() -> None:
    for work in (names := counters(make_signal("shaft-like", 2000))).values():
        work()
    print(f"{'':18}" + "".join(f"{name:>12}" for name in names))
    for kind, wanted in (("shaft-like", 3.0), ("white noise", 1.0), ("sine", 1.0)):
        rates, leads = dict.fromkeys(names, np.inf), []
        for millions in map(int, sys.argv[1:] or (1, 10, 100)):
            for name, work in counters(make_signal(kind, millions * 10**6)).items():
                rates[name] = millions / best_s(work) if millions / rates[name] < _LONGEST_S else np.nan
            cells = (f"{'left out':>12}" if np.isnan(rate) else f"{rate:12,.1f}" for rate in rates.values())
            print(f"{kind:12}{millions:4} M{''.join(cells)}", flush=True)
            leads.append(rates["shaftline"] / np.nanmax([rates[name] for name in _PEERS]))
        found = ", ".join(f"{lead:.1f}" for lead in leads)
        judge(f"{kind}, times the fastest peer", found, f"{wanted:g}", min(leads) >= wanted)


if __name__ == "__main__":
    main()

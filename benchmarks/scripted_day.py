"""A day's damage as a user would script it: npTDMS reads the stress, pyLife counts it, and numpy sums one S-N line.

    python benchmarks/scripted_day.py FILE.tdms

It does far less than `analyze`: no checksums, speed, screening, orders, limits or manoeuvres.
"""

import json
import sys

import numpy as np
from nptdms import TdmsFile  # type: ignore[import-untyped]
from pylife.stress import rainflow

# The tanker's line at its steady mean stress.
_HIGH_CYCLE_LIMIT_MPA, _HIGH_CYCLES, _SLOPE = 52.7, 3e6, 9.1


def main() -> None:
    detector = rainflow.FourPointDetector(recorder=rainflow.LoopValueRecorder())
    detector.process(TdmsFile.read(sys.argv[1])["shaft"]["stress"][:])
    amplitudes_mpa = np.abs(detector.recorder.values_to - detector.recorder.values_from) / 2
    damage = np.sum((amplitudes_mpa / _HIGH_CYCLE_LIMIT_MPA) ** _SLOPE) / _HIGH_CYCLES
    print(json.dumps({"cycle_count": len(amplitudes_mpa), "damage": float(damage)}))


if __name__ == "__main__":
    main()

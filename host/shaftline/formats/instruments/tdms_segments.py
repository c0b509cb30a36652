"""What changes between a TDMS file's segments. npTDMS keeps only the last value of each property."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np
from nptdms.reader import TdmsReader  # type: ignore[import-untyped]

from ..dates import LEAST_PAUSE_S

_MEANINGS = {"wf_increment": "step in time", "unit_string": "unit", "NI_UnitDescription": "unit"}


@dataclass
class History:
    """Of one channel."""

    change: str | None = None  # the first that alters what its samples mean
    starts: list[tuple[int, Any]] = field(default_factory=list)  # a sample, and the time that was stated for it

    def delays_s(self, step_s: float) -> tuple[list[int], list[float]]:
        """The first sample of each unbroken run, and how long the pauses before it took in all."""
        firsts, delays_s = [0], [0.0]
        for sample, start in self.starts[1:]:
            late_s = (start - self.starts[0][1]) / np.timedelta64(1, "s") - (sample - self.starts[0][0]) * step_s
            if late_s - delays_s[-1] > max(LEAST_PAUSE_S, 0.75 * step_s):
                firsts.append(sample)
                delays_s.append(float(late_s))
        return firsts, delays_s


class _Historian(TdmsReader):  # type: ignore[misc]
    def __init__(self, file: BinaryIO) -> None:
        super().__init__(file)
        self.histories: dict[str, History] = defaultdict(History)
        self._counts: dict[str, int] = {}

    def _update_object_metadata(self, segment: Any, *more: Any) -> None:
        paths = (each.path for each in segment.ordered_objects)
        self._counts = {path: known.num_values for path in paths if (known := self.object_metadata.get(path))}
        super()._update_object_metadata(segment, *more)

    def _update_object_properties(self, properties: Any, *more: Any) -> None:
        for path, pairs in (properties or {}).items():
            count, history = self._counts.get(path, 0), self.histories[path]
            for key, value in pairs:
                if key == "wf_start_time":
                    history.starts.append((count, value))
                elif count and (meaning := "scale" if key.startswith("NI_Scale[") else _MEANINGS.get(key)):
                    before = self.object_metadata[path].properties.get(key, value)
                    if _differ(before, value) and not history.change:
                        history.change = f"its {meaning} changes from {before} to {value} at sample {count + 1:,}"
        super()._update_object_properties(properties, *more)


def _differ(before: Any, after: Any) -> bool:
    if isinstance(before, float) and isinstance(after, float):
        return abs(after - before) > 1e-6 * abs(before)
    return bool(before != after)


def histories_of(file: BinaryIO) -> dict[str, History]:
    """By each channel's path."""
    reader = _Historian(file)
    reader.read_metadata()
    for history in reader.histories.values():
        stated = [(sample, start.as_datetime64()) for sample, start in history.starts if hasattr(start, "seconds")]
        # LabVIEW's zero, in 1904, stands for no time.
        history.starts = [(sample, start) for sample, start in stated if start > np.datetime64("1971")]
    return reader.histories

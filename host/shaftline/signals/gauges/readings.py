"""What a bridge read over a few frames: the plain statistics that a self-test or a calibration needs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shaftline_wire.messages import Data

from ...base.arrays import Floats, Integers
from ...recording import converter


@dataclass(frozen=True)
class Reading:
    samples: int
    mean_v: float
    deviation_v: float
    excitation_v: float
    clipped_samples: int

    @property
    def mv_per_v(self) -> float:
        return 1e3 * self.mean_v / self.excitation_v

    @property
    def deviation_mv_per_v(self) -> float:
        return 1e3 * self.deviation_v / self.excitation_v


def sample_numbers(frames: Sequence[Data]) -> Integers:
    return np.concatenate([data.first_sample + np.arange(data.sample_count) for data in frames])


def read_bridge(frames: Sequence[Data], channel: int, span: tuple[float, float] | None = None) -> Reading:
    """`span` keeps only the samples between two sample numbers."""
    settings = frames[0].settings
    codes = converter.unpack_codes(b"".join(data.samples for data in frames), settings.channel_count, channel)
    if span:
        numbers = sample_numbers(frames)
        codes = codes[(span[0] <= numbers) & (numbers < span[1])]
    volts = converter.input_v(codes.astype(np.float64), settings.gain(channel))
    excitation_code = float(np.mean([data.excitation_code for data in frames]))
    return Reading(
        len(codes),
        float(volts.mean()),
        float(volts.std()),
        converter.excitation_v(excitation_code, settings.divider_ppm),
        int(converter.is_clipped(codes).sum()),
    )


def read_edges(frames: Sequence[Data]) -> tuple[Floats, Integers]:
    """Each edge's fractional sample number, and its code."""
    firsts = np.repeat([data.first_sample for data in frames], [data.edge_count for data in frames])
    return converter.unpack_edges(b"".join(data.edges for data in frames), firsts)

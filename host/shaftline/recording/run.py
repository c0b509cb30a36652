"""Raw samples in memory: a frame, as they are written, and a run, as they are read."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from shaftline_wire.messages import SAMPLE_BYTES, Data, Settings

from ..base.arrays import Floats, Integers
from . import converter
from .schema import Stream


class Setup(NamedTuple):
    """What can change from one frame of a stream to the next."""

    gain_codes: int
    divider_ppm: int
    mode: int
    flags: int

    def settings(self, stream: Stream) -> Settings:
        return Settings(stream.sample_rate_hz, stream.channel_count, self.gain_codes, self.divider_ppm)


class Frame(NamedTuple):
    """`edges` and `samples` are packed as the protocol packs them."""

    sequence: int
    first_sample: int
    sample_count: int
    setup: Setup
    excitation_code: int
    edges: bytes
    samples: bytes

    @staticmethod
    def of(sequence: int, data: Data, sample_count: int) -> "Frame":
        """Its first `sample_count` samples."""
        setup = Setup(data.settings.gain_codes, data.settings.divider_ppm, data.mode, data.flags)
        samples = bytes(data.samples[: SAMPLE_BYTES * data.settings.channel_count * sample_count])
        return Frame(sequence, data.first_sample, sample_count, setup, data.excitation_code, bytes(data.edges), samples)

    @property
    def end_sample(self) -> int:
        return self.first_sample + self.sample_count


@dataclass(frozen=True)
class Run:
    """Consecutive samples of one node, all taken with the same settings."""

    first_number: int
    settings: Settings
    mode: int
    flags: int
    codes: converter.Codes  # a row a channel
    frame_lengths: Integers
    excitation_codes: Floats  # one a frame
    edge_counts: Integers  # one a frame
    edge_numbers: Floats  # fractional sample numbers
    edge_codes: Integers

    @staticmethod
    def of(
        stream: Stream,
        first_sample: int,
        setup: Setup,
        codes: converter.Codes,
        frames: tuple[Integers, Integers, Integers],
        edges: bytes,
    ) -> "Run":
        """`frames` gives each one's length, excitation code and number of edges."""
        number, (lengths, excitations, edge_counts) = stream.number_of(first_sample), frames
        edge_frames = np.repeat(number + np.cumsum(lengths) - lengths, edge_counts)
        frame_columns = lengths, excitations.astype(np.float64), edge_counts
        edge_columns = converter.unpack_edges(edges, edge_frames)
        return Run(number, setup.settings(stream), setup.mode, setup.flags, codes, *frame_columns, *edge_columns)

    @staticmethod
    def of_frame(stream: Stream, data: Data, sample_count: int) -> "Run":
        """The first `sample_count` samples of a frame that has just come in."""
        frame = Frame.of(0, data, sample_count)
        lengths, excitations, edge_counts = np.array([[sample_count], [data.excitation_code], [data.edge_count]])
        codes = converter.unpack_channels(frame.samples, stream.channel_count)
        return Run.of(stream, data.first_sample, frame.setup, codes, (lengths, excitations, edge_counts), frame.edges)

    def is_followed_by(self, other: "Run") -> bool:
        own, others = ((run.settings.fields(), run.mode, run.flags) for run in (self, other))
        return own == others and other.first_number == self.first_number + self.sample_count

    def joined(self, other: "Run") -> "Run":
        """With the run that follows it."""
        arrays = (name for name, value in vars(self).items() if isinstance(value, np.ndarray))
        both: dict[str, Any] = {name: np.concatenate((vars(self)[name], vars(other)[name]), -1) for name in arrays}
        return replace(self, **both)

    @property
    def sample_count(self) -> int:
        return int(self.codes.shape[1])

    def ending_within(self, after_number: int, by_number: int) -> "Run | None":
        """The frames that end after the one sample, and by the other."""
        if after_number <= self.first_number and self.first_number + self.sample_count <= by_number:
            return self
        sample_ends, edge_ends = (np.cumsum(np.r_[0, counts]) for counts in (self.frame_lengths, self.edge_counts))
        first, end = np.searchsorted(self.first_number + sample_ends[1:], [after_number, by_number], side="right")
        if first >= end:
            return None
        edges = slice(edge_ends[first], edge_ends[end])
        return replace(
            self,
            first_number=self.first_number + int(sample_ends[first]),
            codes=self.codes[:, sample_ends[first] : sample_ends[end]],
            frame_lengths=self.frame_lengths[first:end],
            excitation_codes=self.excitation_codes[first:end],
            edge_counts=self.edge_counts[first:end],
            edge_numbers=self.edge_numbers[edges],
            edge_codes=self.edge_codes[edges],
        )

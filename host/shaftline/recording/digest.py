"""A checksum of a recording's samples alone. A mark, a conversion or another packing leaves it as it is."""

import hashlib

import numpy as np

from ..base.read_ahead import read_ahead
from .reader import Recording


def samples_sha256(recording: Recording) -> str:
    """As docs/recordings.md defines it."""
    whole = hashlib.sha256()
    for node in recording.nodes:
        frames, edges, codes = hashlib.sha256(), hashlib.sha256(), hashlib.sha256()
        for run in read_ahead(recording.runs(node)):
            lengths, settings = run.frame_lengths, run.settings
            shared = settings.sample_rate_hz, settings.gain_codes, settings.divider_ppm, run.mode, run.flags
            firsts = run.first_number + np.cumsum(lengths) - lengths
            columns = np.broadcast_arrays(firsts, lengths, run.excitation_codes, *shared)
            frames.update(np.column_stack(columns).astype("<f8").tobytes())
            edges.update(np.column_stack((run.edge_numbers, run.edge_codes)).astype("<f8").tobytes())
            codes.update(np.ascontiguousarray(run.codes.T, "<i4").data)
        whole.update(frames.digest() + edges.digest() + codes.digest())
    return whole.hexdigest()

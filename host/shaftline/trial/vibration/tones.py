"""Two tones that are seldom the shaft's own: mains hum, and what comes once a turn."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...base.compiled import compiled
from ...signals.block import Block

_MAINS_HZ = (50.0, 60.0)
_WANDER_HZ = 0.6  # of a ship's own generators
_SNIPPET_S, _MOST_SNIPPETS, _MOST_SNIPPET_SAMPLES = 2.0, 32, 1 << 16
_LEAST_SNIPPET_SAMPLES = 32
_OVER_NEIGHBOURS = 8.0
_HUM_SETTLING_S, _ORDER_SETTLING_TURNS = 0.15, 1.5


@dataclass(frozen=True)
class Tone:
    name: str  # "mains hum" or "once a turn"
    frequency_hz: float | None
    amplitude_mpa: float
    damage_share: float | None = None


@dataclass(frozen=True)
class Snippet:
    start_s: float
    values: Floats
    speed_rpm: Floats


def is_near_mains(frequency_hz: float) -> bool:
    return any(abs(frequency_hz - mains_hz) <= _WANDER_HZ for mains_hz in _MAINS_HZ)


class HumListener:
    """Keeps a few short stretches, spread evenly over a record of any length."""

    def __init__(self, sample_rate_hz: float) -> None:
        self._rate_hz = sample_rate_hz
        self._length = min(round(_SNIPPET_S * sample_rate_hz), _MOST_SNIPPET_SAMPLES)
        self._every = 1
        self._snippets: dict[int, list[Floats]] = {}

    def feed(self, block: Block) -> None:
        if not len(block) or self._length < _LEAST_SNIPPET_SAMPLES:
            return
        first, last = block.number_at(0) // self._length, block.number_at(-1) // self._length
        while last // self._every >= _MOST_SNIPPETS:
            self._every *= 2
            self._snippets = {place: parts for place, parts in self._snippets.items() if place % self._every == 0}
        for place in range(-(-first // self._every) * self._every, last + 1, self._every):
            numbers = place * self._length, (place + 1) * self._length
            part = block[slice(*(bisect_left(range(len(block)), number, key=block.number_at) for number in numbers))]
            self._snippets.setdefault(place, []).append(np.array([part.time_s, part.values, part.speed_rpm]))

    def snippets(self) -> list[Snippet]:
        """Those that no gap breaks."""
        joined = (np.hstack(parts) for parts in self._snippets.values())
        return [Snippet(float(rows[0, 0]), rows[1], rows[2]) for rows in joined if rows.shape[1] == self._length]

    def hum(self, orders: Floats, major_order: float) -> Tone | None:
        """A stretch is passed over while one of the machinery's `orders` lies on the tone.

        The multiples of `major_order` are strong, so they are also allowed an error in the speed's scale.
        """
        whole = [(snippet.values, snippet.speed_rpm) for snippet in self.snippets()]
        if not whole or self._rate_hz < 2.1 * _MAINS_HZ[0] or self._length < 0.2 * self._rate_hz:
            return None
        window, size = np.hanning(self._length), 8 * self._length
        lines_hz = np.fft.rfftfreq(size, 1 / self._rate_hz)
        is_kept = np.abs(lines_hz - np.mean(_MAINS_HZ)) < 15
        spectra = [np.abs(np.fft.rfft((values - values.mean()) * window, size))[is_kept] for values, _ in whole]
        lines_hz, found = lines_hz[is_kept], []
        for mains_hz in (hertz for hertz in _MAINS_HZ if self._rate_hz >= 2.1 * hertz):
            is_near, heard = np.abs(lines_hz - mains_hz) <= _WANDER_HZ, []
            for spectrum, (_, speeds_rpm) in zip(spectra, whole, strict=True):
                peak = int(np.argmax(spectrum * is_near))
                lowest_hz, highest_hz = np.outer(np.percentile(np.abs(speeds_rpm), [5, 95]) / 60, orders)
                clearance_hz = 0.5 / _SNIPPET_S + 0.02 * mains_hz * (
                    np.abs((orders / major_order + 0.5) % 1 - 0.5) < 1e-3
                )
                if not (
                    (lowest_hz - clearance_hz < lines_hz[peak]) & (lines_hz[peak] < highest_hz + clearance_hz)
                ).any():
                    is_tone = (
                        spectrum[peak] > _OVER_NEIGHBOURS * np.median(spectrum) and is_near[peak - 1 : peak + 2].all()
                    )
                    heard.append((lines_hz[peak], is_tone * 2 * spectrum[peak] / window.sum()))
            if heard:
                found.append(Tone("mains hum", *np.median(heard, axis=0).tolist()))
        return max((tone for tone in found if tone.amplitude_mpa), key=lambda tone: tone.amplitude_mpa, default=None)


@compiled
def _cancel(values: Floats, turns: Floats, gains: Floats, state: Floats) -> Floats:
    """Follows a sine of known phase, and the mean, by least mean squares; and takes the sine off."""
    along, across, mean = state
    left = np.empty(len(values))
    for index in range(len(values)):
        cosine, sine = math.cos(2 * math.pi * turns[index]), math.sin(2 * math.pi * turns[index])
        tone = along * cosine + across * sine
        step = gains[index] * (values[index] - tone - mean)
        left[index] = values[index] - tone - step
        along, across, mean = along + 2 * step * cosine, across + 2 * step * sine, mean + step
    state[0], state[1], state[2] = along, across, mean
    return left


class ToneCanceller:
    def __init__(self, tone: Tone, sample_rate_hz: float) -> None:
        self._frequency_hz, self._rate_hz = tone.frequency_hz, sample_rate_hz
        self._state: Floats | None = None
        self._turns, self._last_number = 0.0, -1

    def feed(self, block: Block) -> Block:
        if not len(block):
            return block
        if self._frequency_hz:
            turns = self._frequency_hz * block.time_s
            gains = np.full(len(block), 1 / (_HUM_SETTLING_S * self._rate_hz))
        else:
            per_sample = block.speed_rpm / 60 / self._rate_hz
            steps = per_sample * np.diff(block.number, prepend=self._last_number)
            turns = np.cumsum(np.concatenate(([self._turns], steps)))[1:]
            gains = np.minimum(np.abs(per_sample) / _ORDER_SETTLING_TURNS, 0.1)
            self._turns, self._last_number = float(turns[-1]), int(block.number[-1])
        if self._state is None:
            self._state = np.array([0.0, 0.0, block.values[0]])
        return block.with_values(_cancel(np.ascontiguousarray(block.values), turns, gains, self._state))

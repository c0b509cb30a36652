"""The readings of a calibration. One that cannot be trusted is refused, and never kept."""

from collections.abc import Sequence
from dataclasses import replace

from shaftline_wire.messages import MODE_MEASURE, MODE_SHUNT, Data

from ...base.errors import InputError, NodeError
from ...base.progress import OnProgress
from ...recording.converter import LEAST_EXCITATION_V
from ...recording.notes import Calibration
from ...recording.writer import utc_now
from ...ship.particulars import Particulars
from ...signals.gauges.pickup import whole_passes
from ...signals.gauges.readings import read_bridge, read_edges
from ..link.probe import Probe

_SHUNT_STAGE_S = 1.0
# Some 2 % of the output at MCR on a usual shaft, and twenty times the converter's noise.
_RESTLESS_MV_PER_V = 0.012
_FASTEST_SLOW_TURN_RPM = 10.0


class Procedures:
    def __init__(self, probe: Probe, particulars: Particulars, indexes: Sequence[int], stage: str) -> None:
        self._probe, self._particulars, self._stage = probe, particulars, stage
        self._channels = [particulars.ship.channel[index] for index in indexes]

    def zero(self, duration_s: float, on_progress: OnProgress) -> list[Calibration]:
        # A bending bridge at rest reads the shaft's weight.
        places = [place for place, channel in enumerate(self._channels) if channel.measures != "bending"]
        if not places:
            raise InputError("This node has only bending bridges, which need no zero.")
        frames = self._at_rest(self._probe.frames(MODE_MEASURE, duration_s, on_progress=on_progress))
        return [self._quiet(self._read("zero", frames, place)) for place in places]

    def turns(
        self, way: str, count: int, duration_s: float | None, patience_s: float, on_progress: OnProgress
    ) -> list[Calibration]:
        """Between two passes of one magnet, so that whatever varies round the turn drops out."""
        pickup, span = self._particulars.ship.pickup, None
        wanted = count * (pickup.magnets or 1) + 1
        sign = 1 if (way == "ahead") != bool(pickup.inverted) else -1
        with_edges: list[Data] = []
        passes: list[float] = []

        def is_enough(data: Data) -> bool:
            if data.edge_count:
                with_edges.append(data)
                numbers, codes = read_edges(with_edges)
                passes.clear()
                for index, direction in whole_passes(codes.tolist()):
                    passes[:] = [*passes, float(numbers[index])] if direction == sign else []
                on_progress(len(passes) / wanted)
            return len(passes) >= wanted

        if duration_s:
            frames = self._probe.frames(MODE_MEASURE, duration_s, on_progress=on_progress)
        else:
            frames = self._probe.frames(MODE_MEASURE, patience_s, is_enough)
            if len(passes) < wanted:
                raise InputError(
                    f"The pickup showed no {count} whole turns {way} in {patience_s:g} s. If this node has no pickup, "
                    "give --direction and --duration; if it counts backwards, set pickup.inverted."
                )
            span = passes[0], passes[wanted - 1]
            speed_rpm = 60 * count * frames[0].settings.sample_rate_hz / (span[1] - span[0])
            if speed_rpm > _FASTEST_SLOW_TURN_RPM:
                raise InputError(
                    f"The shaft turned at {speed_rpm:.0f} rpm, so the propeller loaded it. Nothing was kept. Use the "
                    f"turning gear, at under {_FASTEST_SLOW_TURN_RPM:g} rpm."
                )
        return [self._read(f"turn {way}", frames, place, span) for place in range(len(self._channels))]

    def shunt(self) -> list[Calibration]:
        """Read without the shunt before and after, so that a drift drops out of the step."""
        modes = MODE_MEASURE, MODE_SHUNT, MODE_MEASURE
        stages = [self._at_rest(self._probe.frames(mode, _SHUNT_STAGE_S)) for mode in modes]
        steps = []
        for place in range(len(self._channels)):
            before, shunted, after = (self._quiet(self._read("shunt", frames, place)) for frames in stages)
            steps.append(replace(shunted, value=shunted.value - (before.value + after.value) / 2))
        return steps

    def _at_rest(self, frames: list[Data]) -> list[Data]:
        if frames and whole_passes(read_edges(frames)[1].tolist()):
            raise InputError("The shaft turned during the reading, so nothing was kept. Stop it, and try again.")
        return frames

    def _quiet(self, entry: Calibration) -> Calibration:
        if entry.deviation_mv_per_v > _RESTLESS_MV_PER_V:
            self._particulars.warn(
                f"The reading of {entry.channel!r} was restless. If the shaft was not at rest, take it again; if it "
                "was, run `shaftline selftest`."
            )
        return entry

    def _read(self, kind: str, frames: list[Data], place: int, span: tuple[float, float] | None = None) -> Calibration:
        if not frames:
            raise NodeError("The node answers but gives no samples. Run `shaftline selftest`.")
        reading, name = read_bridge(frames, place, span), self._channels[place].name
        if reading.clipped_samples or reading.excitation_v < LEAST_EXCITATION_V:
            fault = "is off the converter's scale" if reading.clipped_samples else "has no excitation"
            raise InputError(f"Bridge {name!r} {fault}, so nothing was kept. Run `shaftline selftest`.")
        return Calibration(
            utc=utc_now(),
            stage=self._stage,
            node_id=self._probe.answer.header.node_id,
            channel=name,
            kind=kind,
            value=reading.mv_per_v,
            deviation_mv_per_v=reading.deviation_mv_per_v,
            samples=reading.samples,
            excitation_v=reading.excitation_v,
        )

"""The shaft's torque with the best speed that an input has, for finding ice."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..base.errors import InputError
from ..base.progress import OnProgress
from ..propeller import shaft_torque
from ..ship.keys import KEYS
from ..ship.particulars import Particulars
from ..signals.block import EMPTY_BLOCK, Block
from ..signals.recorded.source import RecordingSource
from ..signals.source import Calibrated, Selection, Source
from ..signals.table.source import TableSource

SPEED_SENSORS = ("encoder", "pickup")
_COARSE_SHARE = 0.05  # of the steps in which an encoder moves: so many after a pause show its resolution


class IceSignal:
    """An angle column is taken for an encoder's, and any speed for a pickup's, unless `sensor` says otherwise."""

    def __init__(self, source: Source, selection: Selection, particulars: Particulars, sensor: str | None) -> None:
        if sensor not in (None, *SPEED_SENSORS):
            raise InputError(f"--speed-sensor is {sensor!r}. Give encoder or pickup.")
        is_recording = isinstance(source, RecordingSource)
        if is_recording and sensor == "encoder":
            raise InputError(f"{source.path}: a recording's speed is its pickup's. Leave out --speed-sensor.")
        self.torque = shaft_torque(source, selection, particulars)
        if not self.torque.signal.has_speed:
            cure = "Check the pickup." if is_recording else "Name it with --angle, --speed or --pulses."
            causes = " ".join(source.warnings)
            raise InputError(
                f"{source.path}: the ice torque needs the shaft's speed, and none was found. {causes or cure}"
            )
        speed = source.speed(selection, particulars) if isinstance(source, TableSource) else None
        column = speed if speed and speed.unit.quantity == "angle" else None
        if self.torque.origin.pulses and sensor == "encoder":
            raise InputError(f"{source.path}: the speed from pulses is a turn's mean. Leave out --speed-sensor.")
        self.sensor = sensor or ("encoder" if column else "pickup")
        magnets = int(particulars.value(KEYS.pickup.magnets)) if is_recording else 1
        self.magnets = None if self.sensor == "encoder" else magnets
        self._angle: Calibrated | None = None
        if column and self.sensor == "encoder":
            angle = source.channel(selection.angle or column.column.name, replace(selection, despike=False), timed=True)
            self._angle = replace(angle, factor=float(np.radians(column.unit.factor)))
        self._moves = self._restarts = 0
        self.samples_without_angle = 0

    @property
    def reads_angle(self) -> bool:
        return self._angle is not None

    @property
    def is_coarse(self) -> bool:
        return self._restarts > _COARSE_SHARE * self._moves

    def blocks(self, on_progress: OnProgress) -> Iterator[tuple[Block, Block]]:
        """Each as it was read; and for the estimator, with the angle (rad) of every sample if there is one."""
        angles = self._angle.blocks() if self._angle else None
        held = EMPTY_BLOCK
        self._moves = self._restarts = self.samples_without_angle = 0  # it may be read twice
        for block in filter(len, self.torque.blocks(on_progress)):
            if angles is None:
                yield block, block
                continue
            while (not len(held) or held.time_s[-1] < block.time_s[-1]) and (more := next(angles, None)) is not None:
                held = Block.join([held[held.time_s >= block.time_s[0]], more])
            _, own, matching = np.intersect1d(block.time_s, held.time_s, return_indices=True)
            self.samples_without_angle += len(block) - len(own)
            moving = np.diff(held.values[matching]) != 0
            self._moves += int(moving.sum())
            self._restarts += int((moving[1:] & ~moving[:-1]).sum())
            yield block, block[own].with_speed(held.values[matching])

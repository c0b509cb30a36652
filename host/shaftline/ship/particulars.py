"""Hands out a ship file's values, and remembers which were used and which were defaults."""

import math
from dataclasses import dataclass
from typing import Any, TypeVar

from shaftline_node.budget import MAX_BRIDGES

from ..base.errors import InputError
from .file import ShipFile
from .keys import KEYS
from .model import Ship
from .paths import Key

_Value = TypeVar("_Value", bound=float | str)


@dataclass(frozen=True)
class UsedValue:
    key: str
    value: float | str | bool
    origin: str  # "ship file", "default", or how it was derived


class Particulars:
    """Keys come from `KEYS`: `KEYS.shaft.steel`, `KEYS.channel.entry(1).gauge_factor`."""

    def __init__(self, ship_file: ShipFile) -> None:
        self.file = ship_file
        self.warnings: list[str] = []
        self._used: dict[str, UsedValue] = {}
        self._measured: dict[str, UsedValue] = {}

    @property
    def ship(self) -> Ship:
        return self.file.ship

    @property
    def name(self) -> str:
        return self.ship.ship.name or "Unnamed ship"

    @property
    def used(self) -> list[UsedValue]:
        return list(self._used.values())

    @property
    def defaults(self) -> dict[str, float | str | bool]:
        return {used.key: used.value for used in self.used if used.origin == "default"}

    def has(self, key: Key[object]) -> bool:
        return self._look_up(key) is not None

    def require(self, *keys: Key[object], cure: str = "") -> None:
        """Name all the missing keys at once, rather than one a run."""
        if missing := [key for key in keys if not self.has(key)]:
            raise InputError(
                f"{self.file.origin}: this needs {', '.join(missing)}. Add {'them' if missing[1:] else 'it'} "
                f"to the ship file{cure}."
            )

    def number(self, key: Key[float]) -> float:
        self.require(key)
        return self.value_or(key, math.nan)

    def text(self, key: Key[str]) -> str:
        self.require(key)
        return self.value_or(key, "")

    def value(self, key: Key[_Value]) -> _Value:
        """What the file says, or else the key's declared default."""
        return self.value_or(key, key.default)

    def value_or(self, key: Key[_Value], default: _Value) -> _Value:
        """For a key whose default is worked out from other things."""
        given: _Value | None = self._look_up(key)
        value = default if given is None else given
        self._used[key] = self._measured.get(key) or UsedValue(key, value, "default" if given is None else "ship file")
        return value

    def set_measured(self, key: Key[float], value: float, how: str) -> None:
        """From now on this stands in for what the file says."""
        self._measured[key] = UsedValue(key, value, how)

    def is_measured(self, key: Key[float]) -> bool:
        return key in self._measured

    def derived(self, key: Key[float], value: float, how: str) -> float:
        return self.note(key, value, how)

    def note(self, name: str, value: float, how: str) -> float:
        """List among the inputs a value that the file does not hold."""
        self._used[name] = UsedValue(name, value, how)
        return value

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def bridges_of(self, node: int) -> list[int]:
        """Indexes into the ship's channels, in the order of the node's inputs."""
        indexes = [index for index, channel in enumerate(self.ship.channel) if channel.node == node]
        if not 1 <= len(indexes) <= MAX_BRIDGES:
            raise InputError(
                f"{self.file.origin}: node {node} has {len(indexes)} bridges. Give it from 1 to {MAX_BRIDGES} "
                "[[channel]] entries."
            )
        return indexes

    def mcr_torque_knm(self) -> float:
        """The torque at MCR, as given or from power and speed."""
        key, engine = KEYS.engine.mcr_torque_knm, self.ship.engine
        if not self.has(key):
            self.require(KEYS.engine.mcr_power_kw, KEYS.engine.mcr_speed_rpm, cure=f", or give {key}")
        elif not (engine.mcr_power_kw and engine.mcr_speed_rpm):
            return self.number(key)
        from_power_knm = self.number(KEYS.engine.mcr_power_kw) / (self.number(KEYS.engine.mcr_speed_rpm) * math.pi / 30)
        if not self.has(key):
            return self.derived(key, from_power_knm, "from power and speed")
        if abs(self.number(key) / from_power_knm - 1) > 0.02:
            self.warn(
                f"{key} is {self.number(key):.5g}, but MCR power and speed give {from_power_knm:.5g}. "
                "The torque was used; check the ship file."
            )
        return self.number(key)

    def _look_up(self, key: str) -> Any:
        if key in self._measured:
            return self._measured[key].value
        found: Any = self.ship
        for part in key.replace("]", "").replace("[", ".").split("."):
            if found is None:
                break
            found = found[int(part) - 1] if part.isdigit() else getattr(found, part)
        return found

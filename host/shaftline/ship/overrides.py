"""Options that stand in for keys of the ship file, under the same limits."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from ..base.errors import InputError
from .file import ShipFile
from .model import Ship
from .particulars import Particulars, UsedValue
from .paths import Key

Options = Mapping[Key[float], tuple[str, float | None]]  # by the key it replaces: the option's name and its value


class OverriddenParticulars(Particulars):
    def __init__(self, ship_file: ShipFile | None, options: Options) -> None:
        super().__init__(ship_file or ShipFile(Ship(), "", "the command line"))
        self._given: dict[str, tuple[str, float]] = {
            key: (option, value) for key, (option, value) in options.items() if value is not None
        }
        for key, (option, value) in self._given.items():
            section, name = key.split(".")
            try:
                Ship.model_validate({section: {name: value}})
            except ValidationError as error:
                complaint = error.errors()[0]["msg"].replace("Input ", "")
                raise InputError(f"{option} is {value:g}, but {complaint}. Check its unit.") from None

    @property
    def used(self) -> list[UsedValue]:
        return [
            UsedValue(used.key, used.value, self._given[used.key][0]) if used.key in self._given else used
            for used in super().used
        ]

    def is_option(self, key: Key[float]) -> bool:
        return key in self._given

    def warn_of_idle_options(self) -> None:
        used = {used.key for used in self.used}
        for key, (option, _) in self._given.items():
            if key not in used:
                self.warn(f"{option} has no bearing on this result.")

    def _look_up(self, key: str) -> Any:
        return self._given[key][1] if key in self._given else super()._look_up(key)

"""What every section of the ship file has in common, and how a key is declared.

A key's type gives its range, and the end of its name its unit. After a change, run `python -m shaftline.ship.generate`.
"""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

Template = Literal["live", "comment"]
Name = Annotated[str, Field(min_length=1, max_length=200)]
# The bounds are far outside real use. They catch a value given in another unit.
DiameterMm = Annotated[float, Field(ge=2, le=5000)]
BoreMm = Annotated[float, Field(ge=0, le=5000)]
StrengthMpa = Annotated[float, Field(ge=20, le=3000)]
ModulusGpa = Annotated[float, Field(ge=1, le=1000)]
SpeedRpm = Annotated[float, Field(ge=1, le=100_000)]


class Section(BaseModel):
    """A TOML table. A key that only some commands need is optional here and demanded by `Particulars`."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True)


class KeyConflictError(ValueError):
    """Raised by a section's validator when `key` contradicts another of its keys."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


def optional(
    help: str,
    *,
    default: float | str | bool | None = None,
    otherwise: str | None = None,
    example: float | str | bool | None = None,
    template: Template | None = None,
) -> Any:
    """A key that may be left out. `Particulars.value` then gives `default`, and the result lists it.

    `otherwise` says in words what stands in, where that is worked out or holds only for some commands.
    `template` puts the key into the file that `init` writes, with `example` or else with its default.
    """
    return Field(None, description=help, json_schema_extra=_notes(default, otherwise, example, template))


def required(help: str, *, example: float | str | None = None, template: Template | None = None) -> Any:
    return Field(description=help, json_schema_extra=_notes(None, None, example, template))


def preset(help: str, value: object) -> Any:
    """A key whose absence means `value`, which is too plain to list among a result's defaults."""
    return Field(value, description=help)


def table(help: str, section: type[Section]) -> Any:
    # An absent table is constructed, not validated: that spares building a second validator for it.
    return Field(default_factory=section.model_construct, description=help)


def _notes(
    default: float | str | None, otherwise: str | None, example: float | str | None, template: Template | None
) -> dict[str, Any]:
    notes = {"usual": default, "otherwise": otherwise, "example": example, "template": template}
    return {name: note for name, note in notes.items() if note is not None}

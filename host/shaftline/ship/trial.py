"""The sections that describe a sea trial: its conditions, and how well its inputs are known."""

from datetime import date as Date
from typing import Annotated

from pydantic import Field

from .section import Name, Section, optional

_Metres = Annotated[float, Field(ge=0, le=12_000)]
_Percent = Annotated[float, Field(ge=0, le=50)]


class TrialConditions(Section):
    """Printed in the report; nothing is calculated from them."""

    date: Date | Name | None = optional("Of the trial")
    place: Name | None = optional("Of the trial")
    draught_fore_m: _Metres | None = optional("During the trial")
    draught_aft_m: _Metres | None = optional("During the trial")
    water_depth_m: _Metres | None = optional("During the trial")
    wind: Name | None = optional("In words")
    sea_state: Annotated[int, Field(ge=0, le=9)] | Name | None = optional("A number, or words")
    engineer: Name | None = optional("Who measured")
    surveyor: Name | None = optional("Who attended")
    notes: Annotated[str, Field(max_length=10_000)] | None = optional("Anything else that the report should say")


class Uncertainty(Section):
    instrument_percent: _Percent | None = optional(
        "Of the node and its leads, or of another instrument",
        default=0.35,
        otherwise="0.35; 1 for another maker's file",
    )
    gauge_factor_percent: _Percent | None = optional("From the gauges' packet", default=0.5)
    gauge_angle_deg: Annotated[float, Field(ge=0, le=20)] | None = optional(
        "How far the gauges may lie from 45°", default=2.0
    )
    shear_modulus_percent: _Percent | None = optional("Of the shaft's steel", default=3.0)
    diameter_mm: Annotated[float, Field(ge=0, le=20)] | None = optional("Of each diameter", default=0.1)
    zero_microstrain: Annotated[float, Field(ge=0, le=1000)] | None = optional(
        "The least drift of the zero that is assumed", default=1.5
    )
    speed_percent: _Percent | None = optional("Of the shaft's speed", default=0.1)

"""The sections that describe the bridges, the speed pickup and their simulation."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from shaftline_node import budget

from .section import KeyConflictError, Name, Section, SpeedRpm, optional, preset, required

MAX_NODES = 8
_NodeNumber = Annotated[int, Field(ge=1, le=MAX_NODES)]
_Column = Annotated[str, Field(min_length=1, max_length=500)]
_ZeroMvPerV = Annotated[float, Field(ge=-50, le=50)]


class Channel(Section):
    """One bridge. A node's bridges are listed in the order of its inputs."""

    name: Name = required("What results call it", example="torque", template="live")
    measures: Literal["torque", "bending", "thrust"] = required(
        "What the bridge is wired for", example="torque", template="live"
    )
    node: _NodeNumber = preset("Which --node carries it", 1)
    shaft: Name | None = optional("For twin screws: the name of the shaft that this bridge is on")
    position: Name | None = optional("In words, for the report")
    gauge_factor: Annotated[float, Field(ge=0.5, le=200)] | None = optional(
        "From the gauges' packet", example=2.1, template="live"
    )
    gauge_resistance_ohm: Annotated[float, Field(ge=50, le=10_000)] | None = optional(
        "Of one gauge", default=350.0, example=350, template="live"
    )
    lead_resistance_ohm: Annotated[float, Field(ge=0, le=100)] | None = optional(
        "Of each of the four leads", default=0.0
    )
    zero_mv_per_v: _ZeroMvPerV | None = optional(
        "The output with no load; `calibrate` measures it", default=0.0, example=0.083, template="comment"
    )
    zero_span_s: Annotated[list[Annotated[float, Field(ge=0)]], Field(min_length=2, max_length=2)] | None = optional(
        "In place of a zero: [start, end] of some seconds at rest"
    )
    inverted: bool | None = optional("True if torque ahead reads negative", default=False, template="comment")

    @model_validator(mode="after")
    def _has_one_zero(self) -> Self:
        if self.zero_span_s and self.zero_mv_per_v is not None:
            raise KeyConflictError("zero_span_s", "cannot stand beside zero_mv_per_v; keep one of them")
        if self.zero_span_s and self.zero_span_s[0] >= self.zero_span_s[1]:
            raise KeyConflictError("zero_span_s", "must be [start, end], the earlier time first")
        return self


class Pickup(Section):
    magnets: Annotated[int, Field(ge=1, le=60)] | None = optional(
        "Evenly spaced around the shaft", default=1, example=1, template="live"
    )
    inverted: bool | None = optional("True if speed ahead reads negative", default=False, template="comment")
    node: _NodeNumber | None = optional("Which --node carries it", otherwise="the bridge's")
    position: Name | None = optional("In words, for the report")


class Columns(Section):
    time: _Column | None = optional('As `--time`: `"t:ms"`')
    torque: _Column | None = optional('As `--torque`: `"CH1:100 kNm"`, `"CH1:4..20 mA = 0..800 kNm"`')
    stress: _Column | None = optional("As `--stress`")
    strain: _Column | None = optional("As `--strain`")
    bridge: _Column | None = optional("As `--bridge`")
    power: _Column | None = optional("As `--power`")
    speed: _Column | None = optional('As `--speed`: `"n:-1 rpm"`')
    angle: _Column | None = optional("As `--angle`")
    pulses: _Column | None = optional('As `--pulses`: `"CH2:60"`')
    direction: _Column | None = optional("As `--direction`")
    pitch: _Column | None = optional("As `--pitch`")


class Simulator(Section):
    critical_speed_rpm: SpeedRpm | None = optional(
        "Of the three-mass line that stands in for [drivetrain]", otherwise="55 % of MCR speed"
    )
    misfiring_cylinder: Annotated[int, Field(ge=1, le=24)] | None = optional(
        "It compresses but gets no fuel. Needs the engine's harmonics or pressure curves", otherwise="none"
    )
    sample_rate_hz: Literal[500, 1000, 2000, 4000] | None = optional(
        "As for `flash`", default=budget.DEFAULT_SAMPLE_RATE_HZ
    )
    gain: Literal[1, 2, 4, 8, 16, 32, 64, 128] | None = optional("As for `flash`", default=budget.DEFAULT_GAIN)
    zero_mv_per_v: _ZeroMvPerV | None = optional("The bridge's true offset", otherwise="the channel's")
